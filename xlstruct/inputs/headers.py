"""Telling which column a header means, and which headers are slips rather than strangers."""

import re
from collections.abc import Container, Mapping, Sequence
from functools import lru_cache
from typing import Any

from xlstruct.inputs.schema import Column, Kind, TableSpec
from xlstruct.inputs.spelling import is_slip, keyword, within_edits, words
from xlstruct.inputs.units import parse_unit
from xlstruct.inputs.values import as_label

_BRACKETED = re.compile(r"([^\[({]+)[\[({](.*)[\])}]")
_BREAK = re.compile(r",? in |, ?| ?/ ?|[ _]")
_TOTAL = re.compile(r"((sub|grand)[ -]?)?totals?\b.*|sum:?|[Σ∑]", re.IGNORECASE)
_LONGEST = 80
# Common beside a model, and a letter or two from a real column or setting.
_STRANGERS = frozenset(
    keyword(word)
    for word in (
        "Note", "Notes", "Code", "Mode", "Date", "Ref", "Grade", "Height", "Base", "Size", "Line",
        "Side", "Steel", "Stop", "Cost", "Check", "Client", "Area", "Zone", "Role", "Level", "ID",
        "No", "Location", "Span", "Status", "Shape", "Time", "Version",
    )
)  # fmt: skip
_UPWARD = ("elevation", "elev", "height")  # ignoring one of these would flatten the structure
# Too common to suggest a column by appearing in a longer header, or asked for wherever needed.
_COMMON = frozenset({"type", "start", "node", "member", "section", "depth", "weight", "g"})


@lru_cache(maxsize=4096)
def match(spec: TableSpec, header: str) -> tuple[Column | None, str]:
    """The column that a header names, and the text of its unit."""
    if len(header) > _LONGEST:
        return None, ""
    if header == "#":
        header = "No"
    if bracketed := _BRACKETED.fullmatch(header):
        column = spec.by_keyword.get(keyword(bracketed[1]))
        if column and column.kind is Kind.NUMBER:
            return column, bracketed[2].strip(" -–")
        return spec.by_keyword.get(keyword(header), column), ""
    if column := spec.by_keyword.get(keyword(header)):
        return column, "%" if "%" in header else ""
    for gap in _BREAK.finditer(header):
        column, unit = spec.by_keyword.get(keyword(header[: gap.start()])), header[gap.end() :]
        if column and column.kind is Kind.NUMBER and not unit.isdigit() and parse_unit(unit):
            return column, unit
    return None, ""


def matched(spec: TableSpec, row: Sequence[Any]) -> set[str]:
    """The names of the columns that a row would head."""
    found = (match(spec, as_label(cell))[0] for cell in row if isinstance(cell, str) and cell)
    return {column.name for column in found if column}


def fits(spec: TableSpec, row: Sequence[Any]) -> bool:
    """Whether a row could be the table's whole header."""
    found = matched(spec, row)
    if any(column.required and column.name not in found for column in spec.columns):
        return False
    return len(found) > 1 or (spec.open_ended and sum(bool(as_label(cell)) for cell in row) > 1)


def likeness(spec: TableSpec, row: Sequence[Any]) -> int:
    """How well a header suits a table: its own names count for more than other names."""
    typed = {keyword(as_label(cell)) for cell in row}
    return sum(3 if keyword(name) in typed else 2 for name in matched(spec, row))


def is_total(label: Any) -> bool:
    return isinstance(label, str) and bool(_TOTAL.fullmatch(label.strip()))


def objection(spec: TableSpec, header: str, present: Container[str]) -> str | None:
    """The remedy for an unknown header that must not be ignored; None for an unrelated one."""
    label = _without_unit(header)
    typed = keyword(label)
    if remedy := _remedy(spec.doubtful, label):
        return remedy
    if spec.name == "Nodes" and typed in _UPWARD and "Y" not in present:
        return "Did you mean 'Y', which is upward? If not, add a Y column too."
    if typed in _STRANGERS:
        return None
    absent_first = sorted(spec.columns, key=lambda column: column.name in present)
    for column in absent_first:
        if column.listed and _resembles(label, column, column.name in present):
            return f"Did you mean '{column.name}'? If not, give it a name less like that one."
    return None


def suspicion(spec: TableSpec, header: str) -> str | None:
    """The remedy for a header that may be meant as input, or may only feed the user's formulas."""
    return _remedy(spec.suspect, _without_unit(header))


def _without_unit(header: str) -> str:
    bracketed = _BRACKETED.fullmatch(header[:_LONGEST])
    return bracketed[1] if bracketed else header[:_LONGEST]


def _remedy(remedies: Mapping[str, str], label: str) -> str | None:
    return next((text for name, text in remedies.items() if keyword(name) == keyword(label)), None)


def _resembles(label: str, column: Column, is_present: bool) -> bool:
    typed, meant = keyword(label), keyword(column.name)
    if is_present:
        return len(meant) >= 4 and within_edits(typed, meant, 1)
    if any(is_slip(typed, keyword(spelt)) for spelt in (column.name, *column.aliases)):
        return True
    if meant in _COMMON or column.kind is Kind.TEXT:
        return False
    if len(meant) <= 3:  # Ag for A, Kzr for Krz, "X position" for X
        longer = typed.startswith(meant) and len(typed) == len(meant) + 1
        return longer or sorted(typed) == sorted(meant) or meant in words(label)
    is_shortened = typed[:3] == meant[:3] and re.match(".*".join(typed[:12]), meant)  # Dirn, Rel
    return bool(is_shortened) or words(column.name) <= words(label)
