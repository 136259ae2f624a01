"""Numbers and names as labels show them."""

import math
import unicodedata
from collections.abc import Sequence
from functools import lru_cache
from itertools import takewhile

import numpy as np

from xlstruct.model import Flags, Floats

LONGEST_NAME = 24
PIXELS_PER_POINT = 4 / 3
Words = Sequence[Sequence[str]]  # (sets, labels)


@lru_cache(maxsize=4096)
def figures(value: float) -> str:
    """Four significant figures at most, but every whole digit below ten million.

    Above that come millions, as in the cells, so that a moment in N·mm can be read as kN·m.
    """
    if value == 0 or not math.isfinite(value):
        return "0" if value == 0 else ""
    size = abs(value)
    if 1e7 <= size < 9.9995e9:
        return f"{value / 1e6:.4g}E6"
    if not 1e-6 <= size < 1e7:
        mantissa, exponent = f"{value:.3e}".split("e")
        return f"{mantissa.rstrip('0').rstrip('.')}E{int(exponent)}"
    if size >= 1000:
        return f"{value:.0f}"
    return f"{value:.4g}" if size >= 1 else f"{float(f'{value:.3g}'):.9f}".rstrip("0").rstrip(".")


@lru_cache(maxsize=4096)
def text_width(text: str, size: float) -> float:
    """In pixels; a little generous, since the reader's font may be wider."""
    ems = 0.0
    for letter in text:
        if letter in " .,:;-·'il()/":
            ems += 0.32
        elif letter in "mwMW" or unicodedata.east_asian_width(letter) in "WF":
            ems += 1.0
        else:
            ems += 0.66 if letter.isupper() else 0.54
    return ems * size * PIXELS_PER_POINT


def worded(values: Floats, shown: Flags, before: str = "", after: str = "") -> list[list[str]]:
    """A label for each of (sets, n) values, blank where it is not shown."""
    rows = np.where(shown, values, np.nan).tolist()
    return [[before + figures(v) + after if v == v else "" for v in row] for row in rows]


def shortened(name: str, longest: int = LONGEST_NAME) -> str:
    """A long name loses its middle, since names mostly differ at their ends."""
    name = " ".join(name.split())
    if len(name) <= longest:
        return name
    half = (longest - 1) // 2
    return f"{name[:half]}…{name[-half:]}"


def shortened_apart(names: Sequence[str], longest: int = LONGEST_NAME) -> list[str]:
    """Names that would read alike lose what they share instead, or else stay whole."""
    short = [shortened(name, longest) for name in names]
    if len(set(short)) == len(set(names)):
        return short
    long = [name.split() for name in names if len(name) > longest]
    head = _shared_words(long)
    tail = _shared_words([words[head:][::-1] for words in long])

    def core(name: str) -> str:
        words = name.split()
        kept = " ".join(words[head : len(words) - tail])
        return f"{'…' * bool(head)}{shortened(kept, longest)}{'…' * bool(tail)}"

    cores = [core(name) if len(name) > longest else name for name in names]
    return cores if len(set(cores)) == len(set(names)) else list(names)


def _shared_words(names: list[list[str]]) -> int:
    """How many words they all begin with."""
    return len(list(takewhile(lambda words: len(set(words)) == 1, zip(*names, strict=False))))
