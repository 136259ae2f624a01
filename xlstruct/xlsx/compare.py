"""Comparing the sheets that we wrote in a workbook with a fresh rendering, cell by cell."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import chain, islice
from typing import Any

import numpy as np

from xlstruct.inputs.cells import CellError
from xlstruct.model import Fault
from xlstruct.report.table import Labels, Table
from xlstruct.xlsx import marks
from xlstruct.xlsx.archive import refusing_damage
from xlstruct.xlsx.areas import ROWS, Area, Position, address
from xlstruct.xlsx.cells import Cells
from xlstruct.xlsx.compare_cells import CellPairs
from xlstruct.xlsx.compare_charts import Difference, are_as_drawn, chart_differences, stale_copies
from xlstruct.xlsx.dependence import Cell, dependents
from xlstruct.xlsx.drawings import charts_on, data_columns, shapes_on
from xlstruct.xlsx.formulas import tokens
from xlstruct.xlsx.graft import tab_names
from xlstruct.xlsx.leftovers import MISSING, NOTE
from xlstruct.xlsx.package import FilePath, Package
from xlstruct.xlsx.record import Record, drop_downs, hidden_columns
from xlstruct.xlsx.references import Block
from xlstruct.xlsx.workbook import Tab, Workbook

VARIES = "XS_Varies"  # begins the sheet-scoped names of cells that differ from run to run
MOST_ON_A_SHEET = 1000  # differences that are sought
NO_RESULTS = Fault("This workbook holds no results. Analyse it first.")

_MOST_IN_CHART_DATA = 3  # one point moved may shift all the rest
_SCALE_OF_ERRORS = 1e3  # so that errors may differ by 1e-9, a tenth of the least limit
_ROWS_AT_ONCE = 10_000
_NO_NUMBER = CellError("#NUM!")


def differences(
    path: FilePath, rendered: bytes, rows: Mapping[str, Table] | None = None
) -> list[Fault]:
    """Every stored value, formula or chart of our sheets in `path` that `rendered` does not have.

    `rows` has, by rendered tab, the look-up tables that were rendered without their rows.
    """
    book = Workbook.open(path)
    fresh = Workbook(Package(rendered, "The rendered workbook"))
    if not book.ours:
        return [NO_RESULTS]
    names = tab_names(book, fresh)
    pairs = {tab: book.ours.get(marks.mark_name(tab.name)) for tab in fresh.tabs}
    free = {(tab, position) for tab in fresh.tabs for position in _free_cells(fresh, tab)}
    unsettled = _following(book, fresh, pairs, free)
    faults = []
    for tab, stored in pairs.items():
        if stored is None:
            faults.append(Fault("This sheet of results is missing.", sheet=tab.name))
            continue
        skipped, unvalued = ({at for where, at in of if where == tab} for of in (free, unsettled))
        sheet = _Comparison(book, stored, fresh, tab, names, skipped, unvalued)
        table = (rows or {}).get(tab.name)
        with refusing_damage(book.package.label):
            found = chain(sheet.page() if table is None else sheet.lookup(table), sheet.drawings())
            faults += [
                Fault(message, sheet=stored.name, cell=address(position))
                for position, message in islice(found, MOST_ON_A_SHEET)
            ]
    return faults + [
        Fault("A fresh analysis does not give this sheet.", sheet=tab.name)
        for tab in book.ours.values()
        if tab not in pairs.values() and next(book.bands(tab)).values.get((0, 0)) != NOTE
    ]


def stored_summary(path: FilePath) -> list[Any] | None:
    """The first column of our Summary, if there is one; None if there are no results at all."""
    book = Workbook.open(path)
    if not book.ours:
        return None
    tab = book.ours.get(marks.mark_name("Summary"))
    values = book.cells(tab).values if tab else {}
    return [values[at] for at in sorted(values) if at[1] == 0]


def _free_cells(fresh: Workbook, tab: Tab) -> Iterator[Position]:
    """The date and the version, and the drop-downs that a reader may set."""
    yield from drop_downs(fresh, tab)
    for name in fresh.names:
        if name.scope == tab and name.name.startswith(VARIES):
            areas = (token.body for token in tokens(name.formula) if token.kind == "area")
            yield from (position for area in areas for position in Area.parse(area).positions())


def _following(
    book: Workbook, fresh: Workbook, pairs: Mapping[Tab, Tab | None], free: set[Cell]
) -> set[Cell]:
    """The formulas whose values follow a free cell that does differ."""
    # A look-up table may be long, and its one free cell, the date, is read by no formula.
    tables = {table.tab for table in fresh.tables}
    changed = [
        Block(tab, Area(*at, *at))
        for tab, at in free
        if tab not in tables
        and (stored := pairs[tab])
        and book.cells(stored).values.get(at) != fresh.cells(tab).values.get(at)
    ]
    if not changed:
        return set()
    from xlstruct.xlsx.survey import Survey

    survey = Survey(fresh)
    cells = [(tab, position) for tab in fresh.tabs for position in fresh.cells(tab).formulas]
    reads = {cell: f.reads | f.may_read for cell in cells for f in [survey.translate(cell)]}
    return {cell for cell, _ in dependents(reads, changed, lambda cell: Area(*cell[1], *cell[1]))}


@dataclass
class _Comparison:
    """Of one sheet."""

    book: Workbook
    stored: Tab
    fresh: Workbook
    tab: Tab
    names: Mapping[str, str]  # of the rendered tabs, in `book`
    skipped: set[Position]
    unvalued: set[Position]  # formulas whose values need not agree

    def page(self) -> Iterator[Difference]:
        old, new = self.book.cells(self.stored), self.fresh.cells(self.tab)
        found = self._cells(old, new, _largest(new))
        fresh_charts = charts_on(self.fresh.package, self.tab.part)
        hidden = hidden_columns(self.fresh, self.tab)
        if not (fresh_charts and hidden):
            yield from found
            return
        record = Record.stored(self.book.global_names, marks.mark_name(self.tab.name))
        hidden = data_columns(fresh_charts, hidden)
        if record and (drawn := record.chart_data) and drawn.left == hidden.left:
            hidden = hidden._replace(right=max(hidden.right, drawn.right))
        in_data = []
        for at, message in found:
            if hidden.holds(at):
                in_data.append((at, f"{message} The charts are drawn from this hidden cell."))
            else:
                yield at, message
        charts = charts_on(self.book.package, self.stored.part)
        altered = [*chart_differences(charts, fresh_charts), *in_data[:_MOST_IN_CHART_DATA]]
        is_settled = not any(map(hidden.holds, self.unvalued))
        if altered and not are_as_drawn(charts, old, record, with_values=is_settled):
            yield from altered
        elif is_settled:
            yield from stale_copies(charts, old)

    def lookup(self, table: Table) -> Iterator[Difference]:
        """A band of rows at a time."""
        head = self.fresh.cells(self.tab)
        first = next(t.area.top for t in self.fresh.tables if t.tab == self.tab) + 1
        numbers = (c.values for c in table.columns if not isinstance(c.values, Labels))
        largest = max((float(abs(v[np.isfinite(v)]).max(initial=0)) for v in numbers), default=0.0)
        if table.name == "Checks":
            largest = max(largest, _SCALE_OF_ERRORS)

        def expected(top: int, end: int) -> Cells:
            values = {at: value for at, value in head.values.items() if top <= at[0] < end}
            formulas = {at: one for at, one in head.formulas.items() if top <= at[0] < end}
            return Cells(values | _body(table, first, range(top, end)), formulas)

        top = 0
        for band in self.book.bands(self.stored):
            end = max(top, 1 + max((at[0] for at in (*band.values, *band.formulas)), default=-1))
            yield from self._cells(band, expected(top, end), largest)
            top = end
        for start in range(top, min(first + len(table), ROWS), _ROWS_AT_ONCE):
            yield from self._cells(Cells(), expected(start, start + _ROWS_AT_ONCE), largest)

    def drawings(self) -> Iterator[Difference]:
        """One may cover a result with another."""
        corners = shapes_on(self.book.package, self.stored.part)
        if not charts_on(self.fresh.package, self.tab.part):
            corners += [chart.corner for chart in charts_on(self.book.package, self.stored.part)]
        return ((at, "A picture, shape or chart has been put here.") for at in corners)

    def _cells(self, stored: Cells, fresh: Cells, largest: float) -> Iterator[Difference]:
        if (stored.values, stored.formulas) == (fresh.values, fresh.formulas):
            return
        pairs = CellPairs(stored, fresh, self.stored.name, self.names, largest)
        kept = self._kept_columns()
        places = {*stored.values, *stored.formulas, *fresh.values, *fresh.formulas}
        for at in sorted(places - self.skipped):
            if kept and kept.holds(at) and (at[0] == kept.top or stored.values.get(at) == MISSING):
                continue
            if message := pairs.difference(at, by_value=at not in self.unvalued):
                yield at, message

    def _kept_columns(self) -> Area | None:
        """The columns of #N/A that stand in for ones which the user's formulas name."""
        widths = {table.name: len(table.columns) for table in self.fresh.tables}
        tables = (t for t in self.book.tables if t.tab == self.stored and t.name in widths)
        return next((t.area._replace(left=t.area.left + widths[t.name]) for t in tables), None)


def _largest(cells: Cells) -> float:
    return max((abs(v) for v in cells.values.values() if isinstance(v, float)), default=0.0)


def _body(table: Table, first: int, rows: range) -> dict[Position, Any]:
    """What those rows of the sheet hold, where the table's first is `first`."""
    rows = range(max(rows.start, first), max(min(rows.stop, first + len(table)), first))
    part, cells = slice(rows.start - first, rows.stop - first), dict[Position, Any]()
    for number, column in enumerate(table.columns):
        if isinstance(column.values, Labels):
            names, index = column.values.names, column.values.index[part].tolist()
            cells |= {(r, number): names[n] for r, n in zip(rows, index, strict=True) if n >= 0}
        else:
            pairs = zip(rows, column.values[part].astype(float).tolist(), strict=True)
            cells |= {(r, number): _NO_NUMBER if math.isinf(v) else v for r, v in pairs if v == v}
    return cells
