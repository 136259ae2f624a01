"""What the user's formulas, names and charts read from our sheets."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field

from xlstruct.xlsx import marks, markup
from xlstruct.xlsx.areas import Area, Position
from xlstruct.xlsx.bands import filled_bands
from xlstruct.xlsx.contents import is_our_name
from xlstruct.xlsx.formulas import FORMULA_ELEMENT, table_parts, tokens
from xlstruct.xlsx.workbook import Workbook

_HOLDS_FORMULAS = ("drawing", "chart", "chartEx", "table")


@dataclass
class Uses:
    """Names are case-folded, except those of columns."""

    tabs: set[str] = field(default_factory=set)
    tables: dict[str, set[str]] = field(default_factory=dict)  # with the columns named
    names: set[str] = field(default_factory=set)
    cells: set[tuple[str, Position]] = field(default_factory=set)  # read singly, by address

    def __bool__(self) -> bool:
        return bool(self.tabs or self.tables or self.names)


def find_uses(book: Workbook) -> Uses:
    tabs = {tab.name.casefold() for tab in book.ours.values()}
    uses = Uses()
    for token in (token for formula in set(_formulas(book)) for token in tokens(formula)):
        if token.sheet.casefold() in tabs:
            uses.tabs.add(token.sheet.casefold())
            if token.kind == "area" and ":" not in token.body:
                with suppress(ValueError):  # a name, such as ZZZ1
                    uses.cells.add((token.sheet.casefold(), Area.parse(token.body)[:2]))
        if token.kind == "name" and marks.is_reserved(token.body):
            uses.names.add(token.body.casefold())
            uses.tables.setdefault(token.body.casefold(), set())
        if token.kind == "table" and marks.is_reserved(token.body):
            table, _, columns = table_parts(token.body)
            uses.tables.setdefault(table.casefold(), set()).update(columns)
        if token.kind == "text" and marks.is_reserved(token.body[1:]):  # for INDIRECT
            uses.names.add(token.body)
    return uses


def _formulas(book: Workbook) -> Iterator[str]:
    """A part in which none of our names occurs, as most are, is not searched further."""
    for name in book.names:
        if not is_our_name(book, name):
            yield name.formula
    # Only the plain runs of a tab's name are sure to be spelt the same in any XML.
    runs = (re.findall("[A-Za-z0-9 ]+", tab.name) or ["!"] for tab in book.ours.values())
    words = {word.lower().encode() for word in (marks.PREFIX, *(max(r, key=len) for r in runs))}
    parts = [tab.part for tab in book.theirs if tab.part]
    for part in parts:
        linked = (link.part for link in book.package.links(part) if link.kind in _HOLDS_FORMULAS)
        parts += [other for other in linked if other in book.package and other not in parts]
        for band in filled_bands(book.package.chunks(part)):
            lowered = band.lower() if b"f>" in band or b"ormula" in band else b""
            if any(word in lowered for word in words):
                found = FORMULA_ELEMENT.findall(band.decode(errors="replace"))
                yield from (markup.unescape(formula) for _, formula in found)
