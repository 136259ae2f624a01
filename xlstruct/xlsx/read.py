"""A closed workbook as the input layer wants it: the user's tables and sheets, as rows of cells.

A sheet is parsed only when its rows are first looked at, so the user's large sheets cost nothing.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import cache, cached_property, partial
from typing import Any

from xlstruct.inputs import limits
from xlstruct.inputs.catalogue import catalogue
from xlstruct.inputs.cells import CellError, Grid, Source
from xlstruct.model import Fault, ModelError
from xlstruct.xlsx.areas import WHOLE_SHEET, Area, Position, address
from xlstruct.xlsx.cells import Cells, Functions, FunctionSource, as_shown
from xlstruct.xlsx.package import FilePath
from xlstruct.xlsx.workbook import ExcelTable, Tab, Workbook

_MOST_SPANNED = 50_000_000  # cells from column A to the last filled one, over all rows
_SPARE_ROWS = 1000  # titles and notes
_BULKY_BYTES = 1_000_000  # about 25,000 cells


def read_source(path: FilePath, functions: FunctionSource = None) -> Source:
    """Read an .xlsx or .xlsm file, leaving out the sheets that we wrote.

    A formula saved with no value is evaluated, with `functions` (or those that it returns) beside
    the built-in ones. Raises ModelError for a file that cannot be read.
    """
    book = Workbook.open(path)

    def grid(tab: Tab, area: Area, table: ExcelTable | None = None) -> Grid:
        header = table.columns if table and not table.header_rows else None
        values = partial(_values, book, tab, area, functions)

        def load() -> list[Sequence[Any]]:
            _refuse_too_many_rows(book, tab, table)
            return _rows(tab, values(), area, header)

        rows = _Rows(load)
        top = area.top - (header is not None)
        cells = cache(partial(book.cells, tab))
        name, bulky = table.name if table else None, book.package.size(tab.part) > _BULKY_BYTES
        return Grid(
            tab.name, rows, top, area.left, _Percentages(cells), name, bulky,
            lambda: cells().merged, lambda: cells().suffixes,
        )  # fmt: skip

    return Source(
        tables=[
            grid(
                table.tab, table.area._replace(bottom=table.area.bottom - table.totals_rows), table
            )
            for table in book.tables
            if table.tab in book.theirs
        ],
        sheets=[grid(tab, WHOLE_SHEET) for tab in book.theirs],
    )


def read_values(path: FilePath) -> dict[str, dict[str, Any]]:
    """The stored values of a workbook, by sheet and then by address: `values["Beam"]["B2"]`."""
    book = Workbook.open(path)
    return {
        tab.name: {
            address(position): as_shown(value, cells.formats.get(position), book.epoch)
            for position, value in cells.values.items()
        }
        for tab in book.tabs
        for cells in [book.cells(tab)]
    }


def _refuse_too_many_rows(book: Workbook, tab: Tab, table: ExcelTable | None) -> None:
    """Far past the limit, say so without parsing them. Nearer, the input layer counts exactly."""
    spec = catalogue().find(table.name if table else tab.name)
    if spec is None or book.package.size(tab.part) < _BULKY_BYTES:
        return
    most = limits.LOADS if spec.name == "Loads" else limits.ROWS
    tables = [one for one in book.tables if one.tab == tab and table in (one, None)]
    rows = sum(band.count(b"</c></row>") for band in book.filled(tab))
    if min([rows, *(one.area.bottom - one.area.top for one in tables)]) > most + _SPARE_ROWS:
        message = f"{spec.name} has more than {most:,} rows, which is the limit. Split the model."
        raise ModelError(Fault(message, sheet=tab.name))


def _values(book: Workbook, tab: Tab, area: Area, functions: FunctionSource) -> dict[Position, Any]:
    cells = book.cells(tab)
    values: dict[Position, Any] = dict(cells.values)
    wanted = [
        (tab, at)
        for at, formula in cells.formulas.items()
        if area.meets(formula.area or Area(*at, *at)) and book.lacks_value(tab, at)
    ]
    if wanted:
        values |= _evaluated(book, tab, wanted, functions() if callable(functions) else functions)
    for position in cells.formats.keys() & values.keys():
        values[position] = as_shown(values[position], cells.formats[position], book.epoch)
    return values


def _evaluated(
    book: Workbook, tab: Tab, wanted: list[tuple[Tab, Position]], functions: Functions | None
) -> dict[Position, Any]:
    from xlstruct.xlsx.calculation import Calculation

    outcome = Calculation(book, functions, book.lacks_value).run(wanted)
    cells = book.cells(tab)
    values: dict[Position, Any] = {}
    for cell in wanted:
        for position, value in outcome.values.get(cell, {}).items():
            if values.get(position) is None:
                values[position] = value
        # A 0 that a spreadsheet program stored is believed; a script's is only a placeholder.
        believed = cell[1] in cells.values and book.saved_by != "script"
        if cell in outcome.failures and not believed:
            error = CellError(f"a formula with no stored value, which {outcome.failures[cell]}")
            area = cells.formulas[cell[1]].area
            values |= dict.fromkeys(area.positions() if area else [cell[1]], error)
    return values


def _rows(
    tab: Tab, values: dict[Position, Any], area: Area, header: Sequence[str] | None
) -> list[Sequence[Any]]:
    filled: dict[int, list[Any]] = {}
    top, left, bottom, right = area
    spanned = 0
    for (row, column), value in values.items():
        if top <= row <= bottom and left <= column <= right and value is not None:
            line = filled.setdefault(row, [])
            gap = column - left - len(line)
            if gap < 0:
                line[column - left] = value
                continue
            if gap:
                line += [None] * gap
                spanned += gap
                if spanned > _MOST_SPANNED:
                    message = "This sheet's cells are spread too widely. Clear those far right."
                    raise ModelError(Fault(message, sheet=tab.name, cell=address((row, column))))
            line.append(value)
    rows: list[Sequence[Any]] = [
        filled.get(row, ()) for row in range(top, max(filled, default=-1) + 1)
    ]
    return [header, *rows] if header else rows


class _Rows(Sequence[Sequence[Any]]):
    def __init__(self, load: Callable[[], list[Sequence[Any]]]) -> None:
        self._load = load

    @cached_property
    def _rows(self) -> list[Sequence[Any]]:
        return self._load()

    def __len__(self) -> int:
        return len(self._rows)

    def __getitem__(self, index: Any) -> Any:
        return self._rows[index]

    def __iter__(self) -> Iterator[Sequence[Any]]:
        return iter(self._rows)


class _Percentages:
    def __init__(self, cells: Callable[[], Cells]) -> None:
        self._cells = cells

    def __contains__(self, position: Any) -> bool:
        return self._cells().formats.get(position) == "percentage"
