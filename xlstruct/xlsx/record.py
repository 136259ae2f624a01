"""What we wrote on a sheet, kept in a hidden name so that later edits can be told from our work.

It has a short code for each cell in view, from which a rerun finds what the user has typed there,
and digests of the charts, from which `verify` finds whether they are as they were drawn. The name
also refers to the sheet's hidden columns, and so follows them when a column is inserted.
"""

import base64
import binascii
import json
import re
import zlib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass
from itertools import count, takewhile
from typing import Any

from xlstruct.inputs.cells import CellError
from xlstruct.report.table import Labels, Table
from xlstruct.xlsx import marks
from xlstruct.xlsx.areas import COLUMNS, ROWS, Area, Position
from xlstruct.xlsx.cells import Cells
from xlstruct.xlsx.drawings import charts_on, data_columns
from xlstruct.xlsx.formulas import tokens
from xlstruct.xlsx.seals import HiddenData, seals
from xlstruct.xlsx.workbook import ExcelTable, Tab, Workbook

ANY, NUMBER = "=", "#"  # the codes of a formula or a drop-down, and of a number

_LONGEST_TEXT, _MOST_TEXTS = 250, 30  # a formula takes 255 characters in a text, and 8,192 in all
_LONGEST_RECORD = 10_000_000  # bytes
_HIDDEN_COLUMNS = re.compile(rb'<col min="(\d+)" max="(\d+)"[^>]*? hidden="1"')
_DROP_DOWN = re.compile(rb'<dataValidation type="list"[^>]*? sqref="([^"]+)"')
_EMPTY_ROW = re.compile(r"<row [^>]*></row>")
_NOT_A_LETTER = re.compile(r"[\W_]+")


@dataclass(frozen=True)
class Record:
    rows: list[str]  # the codes of each row's cells, between commas, less those of the table
    columns: dict[str, bool]  # by the code of each header of the table: whether it holds names
    units: list[str]  # the codes of those above its headers
    length: int  # rows of the table
    charts: int = 0
    seals: Sequence[str] = ()
    own_columns: int = 0  # of the hidden ones, those before the charts' data
    hidden: Area | None = None

    @classmethod
    def of(cls, rendered: Workbook, tab: Tab, rows: Table | None = None) -> "Record":
        """`rows` are those of the sheet's look-up table, if it was rendered without them."""
        table = next((table for table in rendered.tables if table.tab == tab), None)
        if table is None:
            return cls._of_page(rendered, tab)
        cells, (top, left, bottom, right) = _head(rendered, table), table.area
        codes = {at: one for at, one in _codes(cells).items() if not table.area.holds(at)}
        above = [at for at in Area(top - 1, left, top - 1, right).positions() if at in codes]
        units = sorted({codes.pop(at) for at in above})
        return cls(_lines(codes), _columns(table, cells, rows), units, bottom - top)

    @classmethod
    def _of_page(cls, rendered: Workbook, tab: Tab) -> "Record":
        hidden, charts = hidden_columns(rendered, tab), charts_on(rendered.package, tab.part)
        xml, digests, own_columns = rendered.package.read(tab.part).decode(), [], 0
        if hidden and charts:
            plotted = data_columns(charts, hidden)
            data, xml = HiddenData.cut_from(xml, plotted, rendered.strings)
            digests, own_columns = seals(charts, data), plotted.left - hidden.left
        if hidden and (own_columns or not charts):
            xml = HiddenData.cut_from(xml, hidden, rendered.strings)[1]
        codes = _codes(rendered.parsed(tab, _EMPTY_ROW.sub("", xml).encode()))
        codes |= dict.fromkeys(drop_downs(rendered, tab), ANY)
        return cls(_lines(codes), {}, [], 0, len(charts), digests, own_columns, hidden)

    @classmethod
    def emptied(cls, note: str, columns: Iterable[tuple[str, bool]], length: int) -> "Record":
        """Of a sheet that stays as #N/A. `columns` are its table's, and whether each has names."""
        kinds = {code(header): holds_names for header, holds_names in columns}
        return cls([code(note)], kinds, [], length)

    @property
    def chart_data(self) -> Area | None:
        return self.hidden and self.hidden._replace(left=self.hidden.left + self.own_columns)

    def names(self, mark: str, tab: str) -> dict[str, str]:
        """The defined names that store it, with their formulas."""
        content = json.dumps(asdict(self) | {"hidden": None}, separators=(",", ":"))
        text = base64.b64encode(zlib.compress(content.encode())).decode()
        terms = [f'"{text[at : at + _LONGEST_TEXT]}"' for at in range(0, len(text), _LONGEST_TEXT)]
        if self.hidden:
            columns = "$" + self.hidden.shortest().replace(":", ":$")
            terms.append(f"COLUMNS({marks.quoted(tab)}!{columns})")
        formulas = (terms[at : at + _MOST_TEXTS] for at in range(0, len(terms), _MOST_TEXTS))
        return dict(zip(record_names(mark), map("&".join, formulas), strict=False))

    @classmethod
    def stored(cls, names: Mapping[str, str], mark: str) -> "Record | None":
        """From a workbook's defined names. None if it is missing or damaged."""
        present = takewhile(names.__contains__, record_names(mark))
        terms = [token for name in present for token in tokens(names[name])]
        text = "".join(token.body.strip('"') for token in terms if token.kind == "text")
        with suppress(binascii.Error, zlib.error, TypeError, ValueError):
            hidden = next((Area.parse(t.body) for t in terms if t.kind == "area"), None)
            content = zlib.decompressobj().decompress(base64.b64decode(text), _LONGEST_RECORD)
            return cls(**json.loads(content) | {"hidden": hidden})
        return None


def record_names(mark: str) -> Iterator[str]:
    stem = mark.removeprefix(marks.SHEET_PREFIX)
    return (f"{marks.RECORD_PREFIX}{number}_{stem}" for number in count(1))


def code(value: Any, is_formula: bool = False) -> str:
    """Only a text's letters and digits count, since programs trim and respell the rest."""
    if is_formula and not isinstance(value, bool):  # LibreOffice saves TRUE as a formula
        return ANY
    if not isinstance(value, str | CellError):
        return NUMBER
    letters = _NOT_A_LETTER.sub("", value if isinstance(value, str) else value.text)
    return f"{zlib.crc32(letters.encode()) & 0xFFFF:04x}"


def hidden_columns(rendered: Workbook, tab: Tab) -> Area | None:
    """They lie right of the page, and hold the charts' data."""
    found = _HIDDEN_COLUMNS.findall(next(rendered.package.chunks(tab.part)))
    numbers = [int(number) - 1 for pair in found for number in pair]
    return Area(0, min(numbers), ROWS - 1, min(max(numbers), COLUMNS - 1)) if numbers else None


def drop_downs(rendered: Workbook, tab: Tab) -> Iterator[Position]:
    areas = b" ".join(_DROP_DOWN.findall(rendered.package.read(tab.part))).decode().split()
    return (position for area in areas for position in Area.parse(area).positions())


def _codes(cells: Cells) -> dict[Position, str]:
    return {at: code(value, at in cells.formulas) for at, value in cells.values.items()}


def _head(rendered: Workbook, table: ExcelTable) -> Cells:
    """As far as the table's first rows; the rest may be many, and are not recorded."""
    head = Cells()
    for band in rendered.bands(table.tab):
        head.values |= band.values
        head.formulas |= band.formulas
        if any(row > table.area.top for row, _ in band.values):
            break
    return head


def _columns(table: ExcelTable, cells: Cells, rows: Table | None) -> dict[str, bool]:
    top, left, *_ = table.area
    if rows is None:
        named = {at[1] - left for at, v in cells.values.items() if at[0] > top and type(v) is str}
    else:
        named = {n for n, column in enumerate(rows.columns) if isinstance(column.values, Labels)}
    return {code(header): n in named for n, header in enumerate(table.columns)}


def _lines(codes: Mapping[Position, str]) -> list[str]:
    rows: list[list[str]] = [[] for _ in range(max((row for row, _ in codes), default=-1) + 1)]
    for (row, column), one in sorted(codes.items()):
        rows[row] += [""] * (column - len(rows[row])) + [one]
    return list(map(",".join, rows))
