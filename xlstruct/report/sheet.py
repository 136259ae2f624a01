"""A finished sheet, described without any Excel library. Rows and columns count from 0.

Every sheet is a grid of equal columns under a title block. Sizes are in pixels.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Literal, NamedTuple

from xlstruct.model import TitleBlock
from xlstruct.report.chart import Chart
from xlstruct.report.formula import Value
from xlstruct.report.table import Table

COLUMN_WIDTH = 62
ROW_HEIGHT = 16
TITLE_ROWS = 4
TABLE_TOP = TITLE_ROWS + 2  # a look-up table's header, under its description and its units

Role = Literal[
    "plain", "given", "title", "step", "heading", "header", "unit", "note", "warning", "equation",
    "link", "status",
]  # fmt: skip
Align = Literal["left", "center", "right"]


def page_columns(landscape: bool) -> int:
    """As many as fit across both A4 and Letter."""
    return 15 if landscape else 11


class Style(NamedTuple):
    role: Role = "plain"
    align: Align = "left"
    number_format: str = "General"
    bold: bool = False
    wrap: bool = False
    indent: int = 0
    rules: str = ""  # any of t, b and l: a line on top, at the bottom, on the left


class Entry(NamedTuple):
    """A cell. A formula has no "=" in front, and `value` is what it gives; NaN is an error."""

    row: int
    col: int
    value: Value
    style: Style = Style()
    formula: str = ""
    span: int = 1  # columns merged
    link: str = ""  # the name of a sheet
    markup: bool = False  # _{...} and ^{...} are sub- and superscripts
    size: float = 0.0  # of the terms behind a formula's value, for judging round-off


@dataclass(frozen=True)
class Stamp:
    """What the title blocks of one package share."""

    titles: TitleBlock = field(default_factory=TitleBlock)
    day: date | None = None
    status: tuple[str, str] | None = None  # the sheet and cell that say if inputs have changed


@dataclass(frozen=True, eq=False)
class Sheet:
    """Its own rows start at TITLE_ROWS. Entries right of the page are hidden."""

    name: str
    title: str
    entries: Sequence[Entry] = ()
    heights: Sequence[int] = ()  # of each of its own rows
    landscape: bool = False
    breaks: Sequence[int] = ()  # rows that open a page
    charts: Sequence[tuple[Chart, int, int, int]] = ()  # row, column, offset to the right
    picker: tuple[int, int, str] | None = None  # the drop-down cell, and the case that it names
    keys: Mapping[str, int] = field(default_factory=dict)  # indices into `entries`
    table: Table | None = None  # of a look-up sheet
    widths: Sequence[int] = ()  # of a look-up sheet's columns, which alone are unequal
    codes: Sequence[str] = ()  # their number formats
    bands: Sequence[range] = ()  # the columns of each page across; each repeats those before all
    stamp: Stamp = Stamp()
    outside: Sequence[tuple[int, int, str]] = ()  # array formulas on the user's sheets, giving 0
    varying: Sequence[str] = ()  # keys of cells that differ from one run to the next

    @property
    def column_widths(self) -> Sequence[int]:
        return self.widths or [COLUMN_WIDTH] * page_columns(self.landscape)

    @property
    def pages(self) -> int:
        """Of a sheet of working; a look-up table's are left to the spreadsheet."""
        return len(self.breaks) + 1

    def entry(self, key: str) -> Entry:
        return self.entries[self.keys[key]]

    def value(self, key: str) -> Value:
        return self.entry(key).value
