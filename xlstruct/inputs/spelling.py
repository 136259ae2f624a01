"""Comparing what people type with what they may have meant."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from difflib import get_close_matches
from functools import lru_cache

_NOT_A_LETTER = re.compile(r"[\W_]+")
_WHOLE_NUMBER = re.compile(r"(-?\d+)\.0+")
_INVISIBLE = dict.fromkeys([*range(9), *range(14, 28), 0x7F, 0xAD, 0x200B, 0x200E, 0x200F, 0xFEFF])
_LONGEST_QUOTE = 60


def tidy(text: str) -> str:
    """Without stray spaces and invisible characters."""
    return " ".join(unicodedata.normalize("NFC", text).translate(_INVISIBLE).split())


@lru_cache(maxsize=4096)
def keyword(text: str) -> str:
    """What identifies a table, column, setting or choice: its letters and digits."""
    return _NOT_A_LETTER.sub("", unicodedata.normalize("NFKC", text).casefold())


def name_key(name: str) -> str:
    """What identifies a tidy name that the user gave."""
    whole = _WHOLE_NUMBER.fullmatch(name)
    return whole[1] if whole else name.casefold()


def words(text: str) -> set[str]:
    return set(_NOT_A_LETTER.split(text.casefold())) - {""}


def within_edits(a: str, b: str, edits: int) -> bool:
    """Whether so many letters added, dropped, changed or swapped turn one into the other."""
    if a == b:
        return True
    if edits == 0 or abs(len(a) - len(b)) > edits:
        return False
    same = next((i for i, (x, y) in enumerate(zip(a, b, strict=False)) if x != y), None)
    if same is None:
        return True
    a, b = a[same:], b[same:]
    rests = [(a[1:], b), (a, b[1:]), (a[1:], b[1:])]
    if a[:2] == b[1::-1]:
        rests.append((a[2:], b[2:]))
    return any(within_edits(x, y, edits - 1) for x, y in rests)


def is_slip(typed: str, meant: str) -> bool:
    """Whether one keyword is a slip of the hand for another. Short ones are never judged so."""
    return len(meant) >= 4 and within_edits(typed, meant, 2 if len(meant) >= 7 else 1)


def did_you_mean(typed: str, options: Iterable[str], closeness: float = 0.6) -> str:
    """A question naming the closest option, or nothing."""
    by_key = {option.casefold(): option for option in options}
    close = get_close_matches(typed.casefold()[:_LONGEST_QUOTE], by_key, 1, closeness)
    return f"Did you mean {quoted(by_key[close[0]])}? " if close else ""


def quoted(value: object) -> str:
    shown = tidy(str(value))
    return f"'{shown[:_LONGEST_QUOTE]}...'" if len(shown) > _LONGEST_QUOTE else f"'{shown}'"


def either(options: Sequence[str]) -> str:
    return " or ".join(filter(None, [", ".join(options[:-1]), options[-1]]))
