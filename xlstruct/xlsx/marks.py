"""How our sheets are told from the user's, in a closed file or an open workbook.

Each of ours has a hidden, workbook-scoped name that points at it. A spreadsheet keeps such a name
through a save and updates it when the tab is renamed. A copy of the tab gets at most a
sheet-scoped twin, so the copy is the user's.
"""

import re
from collections.abc import Iterable

from xlstruct.model import ModelError
from xlstruct.version import FORMAT_VERSION

PREFIX = "XS_"
SHEET_PREFIX = "XS_Sheet_"
RECORD_PREFIX = "XS_Record"
FORMAT_NAME = "XS_Format"
LONGEST_TAB = 31

_BOOKKEEPING = re.compile(rf"{SHEET_PREFIX}|{RECORD_PREFIX}\d+_")
_CLASH_SUFFIX = re.compile(r" \(XS(?: \d+)?\)$")
# LibreOffice may leave a $ before the sheet. A deleted sheet is #REF!, which does not match.
_TARGET = re.compile(r"=?\$?(?:'((?:[^'\[]|'')+)'|([\w.]+))!")


def free_name(name: str, taken: Iterable[str]) -> str:
    """`name`, or where a tab has it already, "name (XS)", "name (XS 2)" and so on."""
    used = {tab.casefold() for tab in taken}
    stem, count = _CLASH_SUFFIX.sub("", name), 0
    while name.casefold() in used:
        count += 1
        suffix = " (XS)" if count == 1 else f" (XS {count})"
        name = stem[: LONGEST_TAB - len(suffix)] + suffix
    return name


def mark_name(rendered_tab: str) -> str:
    """The defined name that identifies a rendered sheet from one run to the next."""
    stem = _CLASH_SUFFIX.sub("", rendered_tab).replace(" ", "_")
    return SHEET_PREFIX + re.sub(r"[^A-Za-z0-9_]", lambda found: f"_{ord(found[0]):x}_", stem)


def mark_target(tab: str) -> str:
    """Whole columns, so that deleting a few rows or columns does not break the mark."""
    return f"{quoted(tab)}!$A:$Z"


def quoted(tab: str) -> str:
    """A tab's name as a formula writes it."""
    return "'" + tab.replace("'", "''") + "'"


def is_reserved(name: str) -> bool:
    return name.upper().startswith(PREFIX)


def is_bookkeeping(name: str) -> bool:
    """A mark, a record of what a sheet was written with, or the format's version."""
    return name == FORMAT_NAME or bool(_BOOKKEEPING.match(name))


def marked_tabs(names: Iterable[tuple[str, str]]) -> dict[str, str]:
    """From (name, what it refers to): each mark, with the tab that it now points at."""
    return {
        name: target[2] or target[1].replace("''", "'")
        for name, refers_to in names
        if name.startswith(SHEET_PREFIX) and "!" not in name
        if (target := _TARGET.match(refers_to))
    }


def check_format(names: Iterable[tuple[str, str]]) -> None:
    """Raise ModelError if a newer xlstruct wrote this workbook's results."""
    for name, refers_to in names:
        stamp = re.fullmatch(r"=?(\d{1,9})", refers_to) if name == FORMAT_NAME else None
        if stamp and int(stamp[1]) > FORMAT_VERSION:
            raise ModelError(
                f"A newer xlstruct wrote this workbook's results (format {stamp[1]}; this version "
                f"knows format {FORMAT_VERSION}). Upgrade xlstruct."
            )
