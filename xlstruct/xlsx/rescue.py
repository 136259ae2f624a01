"""Saving what a user has put on our sheets in a closed workbook, before those are replaced."""

import re
from collections.abc import Iterator, Sequence
from functools import partial

from xlstruct.model import Fault, ModelError
from xlstruct.xlsx import contents, marks, notes
from xlstruct.xlsx.areas import Area, Position, address, column_letters
from xlstruct.xlsx.bands import row_range
from xlstruct.xlsx.cells import as_shown
from xlstruct.xlsx.drawings import charts_on, shapes_on
from xlstruct.xlsx.package import Package
from xlstruct.xlsx.patching import Patch, patched
from xlstruct.xlsx.record import Record, code
from xlstruct.xlsx.strays import Content, strays
from xlstruct.xlsx.strays_table import find_table, our_part
from xlstruct.xlsx.transplant import Transplant
from xlstruct.xlsx.uses import Uses
from xlstruct.xlsx.workbook import Tab, Workbook

_LONG = 2_000_000  # bytes of a table's sheet, past which its rows are not searched for entries


def rescue(book: Workbook, uses: Uses) -> list[Fault]:
    """Returns warnings. Raises ModelError for a drawing, which cannot be listed as a cell can."""
    records = {tab: Record.stored(book.global_names, mark) for mark, tab in book.ours.items()}
    if drawn := [fault for tab in records for fault in _drawn_on(book, tab, records[tab])]:
        raise ModelError(drawn)
    found = [
        note for tab, record in records.items() if record for note in typed_on(book, tab, record)
    ]
    if not found:
        return []
    return list(notes.warnings(found, _list(book, found), lambda tab: tab.casefold() in uses.tabs))


def _drawn_on(book: Workbook, tab: Tab, record: Record | None) -> Iterator[Fault]:
    corners = shapes_on(book.package, tab.part)
    if record:
        charts = charts_on(book.package, tab.part)
        # One of theirs may stand in for one of ours, which all plot the hidden columns.
        theirs = [c for c in charts if record.seals and record.hidden and c.avoids(record.hidden)]
        corners += [chart.corner for chart in theirs or charts[record.charts :]]
    return (Fault(notes.DRAWN_ON, sheet=tab.name, cell=address(at)) for at in corners)


def typed_on(book: Workbook, tab: Tab, record: Record) -> list[notes.Note]:
    table = next((t for t in book.tables if t.tab == tab), None)
    whole, wanted = table.headed if table else None, None
    if record.columns and book.package.size(tab.part) > _LONG:
        head = next(book.bands(tab)).values
        if whole := whole or find_table(record, {at: code(value) for at, value in head.items()}):
            columns = range(whole.left, whole.right + 1)
            headers = table.columns if table else [head.get((whole.top, n)) for n in columns]
            wanted = partial(_reaches_beyond, our_part(record, whole, headers))
    cells: dict[Position, Content] = {}
    for band in book.bands(tab, wanted):
        for at in band.values.keys() | band.formulas.keys():
            value = as_shown(band.values.get(at), band.formats.get(at), book.epoch)
            if at in band.formulas:
                cells[at] = Content(value, f"={band.formulas[at].text}")
            elif value != "":
                cells[at] = Content(value)
    if table and table.totals_rows:  # which Excel filled
        totals = table.area._replace(top=table.area.bottom)
        cells = {at: content for at, content in cells.items() if not totals.holds(at)}
    return notes.notes_of(tab.name, cells, strays(record, cells, whole))


def _reaches_beyond(table: Area, band: bytes) -> bool:
    """Whether it has a formula, or fills more than the rows and columns within the table."""
    first, last = row_range(band)
    if not table.top < first <= last < table.bottom or b"</f>" in band:
        return True
    columns = "|".join(map(column_letters, range(table.left, table.right + 1)))
    return bool(re.search(rf'<c r="(?!(?:{columns})\d)[^>/]*>'.encode(), band))


def _list(book: Workbook, found: Sequence[notes.Note]) -> str:
    """Returns the name of the sheet that has them."""
    names = [tab.name for tab in book.tabs]
    for tab in filter(None, map(book.tab, notes.candidates(names))):
        cells = book.cells(tab)
        if cells.values.get((0, 0)) == notes.HEADING:
            name, part = tab.name, tab.part
            top = max(notes.FIRST_ROW, *(row + 1 for row, _ in (*cells.values, *cells.formulas)))
            break
    else:
        name, top = marks.free_name(notes.NOTES_TAB, names), notes.FIRST_ROW
        empty = Workbook(Package(notes.empty_sheet(name), "The sheet of notes"))
        part = Transplant(book, empty, {}).sheet(empty.tabs[0], None)
        contents.add_tab(book, name, part)
    patches = {
        (row, column): Patch(text, typed=True)
        for row, note in enumerate(found, top)
        for column, text in enumerate(note)
        if text
    }
    book.package.write(part, patched(book.package.read(part), patches))
    return name
