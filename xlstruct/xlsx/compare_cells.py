"""Whether a stored cell agrees with a fresh one.

A save by a spreadsheet program respells formulas and rounds values to 15 figures, so formulas are
compared as tokens. Numbers are compared to seven figures, which iterated results keep from one
machine to another.
"""

import math
import re
from collections.abc import Mapping
from typing import Any, NamedTuple

from xlstruct.inputs.cells import CellError
from xlstruct.xlsx.areas import Position
from xlstruct.xlsx.cells import Cells
from xlstruct.xlsx.formulas import tokens, with_tabs_renamed

_FIGURES = 1e-7
_ROUND_OFF, _MOST_ROUND_OFF = 1e-12, 1e-7  # as a share of a sheet's largest number, and at most
# In an Excel without dynamic arrays, the ribbon puts a long array formula into such a name.
_WATCH = re.compile(r"XS_Watch_\d+")
# Round-off differs between machines. It can resize a chart, and so change a page of the contents;
# and it is all that a check's error below 1E-09 holds.
_PAGE = re.compile(r"page \d+")
_NO_ERROR = re.compile(r"< 1E-12|\d\.\dE-1\d")


class CellPairs(NamedTuple):
    stored: Cells
    fresh: Cells
    tab: str  # as it is now called
    names: Mapping[str, str]  # what each rendered tab is now called
    largest: float  # of the sheet's numbers

    def difference(self, at: Position, *, by_value: bool) -> str | None:
        """Without `by_value`, only a formula's text counts."""
        old, new = self.stored.values.get(at), self.fresh.values.get(at)
        had, has = (
            c.formulas[at].text if at in c.formulas else "" for c in (self.stored, self.fresh)
        )
        if isinstance(old, CellError) and had in (
            old.text,
            "NA()",
        ):  # as LibreOffice saves a plain error
            had = had if has else ""
        has = had if has and _WATCH.fullmatch(had) else with_tabs_renamed(has, self.names)
        if had != has and not _is_same(_meaning(had, self.tab), _meaning(has, self.tab)):
            return _holds(_shown(had, old), _shown(has, new))
        round_off = min(_ROUND_OFF * max(self.largest, 1.0), _MOST_ROUND_OFF)
        if not by_value or _agree(old, new, round_off) or (had and old is None):
            return None
        return _holds(_shown("", old), _shown("", new))


def _holds(old: str, new: str) -> str:
    return f"Holds {old}, but a fresh analysis gives {new}."


def _meaning(formula: str, tab: str) -> list[Any]:
    """LibreOffice writes TRUE as TRUE(), and a cell that holds TRUE as that formula."""
    parts: list[Any] = []
    for token in tokens(re.sub(r"\b(TRUE|FALSE)\(\)", r"\1", formula)):
        sheet = "" if token.sheet == tab else token.sheet.casefold()
        if token.kind == "number":
            parts.append(float(token.body))
        elif token.kind == "text":
            parts.append(token.body)
        elif token.kind == "area":
            corners = dict.fromkeys(token.body.replace("$", "").upper().split(":"))
            parts.append((sheet, *corners))
        elif token.kind != "space":
            parts.append((sheet, token.body.upper().removeprefix("_XLFN.")))
    return [] if parts in ([("", "TRUE")], [("", "FALSE")]) else parts


def _is_same(old: list[Any], new: list[Any]) -> bool:
    return len(old) == len(new) and all(
        math.isclose(a, b, rel_tol=_FIGURES) if type(a) is type(b) is float else a == b
        for a, b in zip(old, new, strict=True)
    )


def _agree(old: Any, new: Any, round_off: float) -> bool:
    if isinstance(old, float | bool) and isinstance(new, float | bool):
        return math.isclose(old, new, rel_tol=_FIGURES, abs_tol=round_off)
    # LibreOffice trims the text that a formula has stored.
    old, new = (v.strip() or None if isinstance(v, str) else v for v in (old, new))
    if isinstance(old, str) and isinstance(new, str) and old != new:
        return any(kind.fullmatch(old) and kind.fullmatch(new) for kind in (_PAGE, _NO_ERROR))
    return bool(old == new)


def _shown(formula: str, value: Any) -> str:
    if formula:
        return f"={formula}"
    if isinstance(value, CellError):
        return value.text
    if isinstance(value, float):
        return f"{value:.12g}"
    return "nothing" if value in (None, "") else f'"{str(value)[:200]}"'
