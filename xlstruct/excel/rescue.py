"""Saving what a user has put on our sheets in an open workbook, before those are replaced."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

from xlstruct.excel import host, native, starting
from xlstruct.excel.reading import strips
from xlstruct.model import Fault, ModelError
from xlstruct.xlsx import marks, notes
from xlstruct.xlsx.areas import Area, Position, address
from xlstruct.xlsx.record import Record
from xlstruct.xlsx.strays import Content, strays
from xlstruct.xlsx.strays_table import our_part

# Excel counts these among a sheet's shapes: a note's box, and a drop-down's arrow.
_NOT_DRAWN = ("chart", "comment", "form_control")
_LONG = 200_000  # cells of a table, past which its rows are not searched for entries


class Rescue:
    """Of `ours`: tabs by their marks. Raises ModelError, before any change, for a drawing."""

    def __init__(self, book: Any, ours: Mapping[str, str]) -> None:
        self._book = book
        names = dict(host.defined_names(book))
        self._records = {tab: Record.stored(names, mark) for mark, tab in ours.items()}
        # A table's sheet is refilled or emptied in place, so what is drawn on it stays.
        self.drawn_on = list(filter(self._is_drawn_on, self._records))
        if lost := [tab for tab in self.drawn_on if not len(book.sheets[tab].tables)]:
            raise ModelError(Fault(notes.DRAWN_ON, sheet=tab) for tab in lost)

    def _is_drawn_on(self, tab: str) -> bool:
        sheet, record = self._book.sheets[tab], self._records[tab]
        if record and len(sheet.charts) > record.charts:
            return True
        return len(sheet.shapes) > len(sheet.charts) and any(
            shape.type not in _NOT_DRAWN for shape in sheet.shapes
        )

    def move_notes(self, is_read: Callable[[str], bool]) -> list[Fault]:
        """Returns warnings. Nothing is taken off a sheet until it is listed."""
        typed, found = dict[str, list[Position]](), list[notes.Note]()
        for tab, record in self._records.items():
            sheet = self._book.sheets[tab]
            if record:
                table = _table_area(sheet)
                cells = _contents(sheet, record, table)
                typed[tab] = strays(record, cells, table)
                found += notes.notes_of(tab, cells, typed[tab])
            found += [notes.Note(tab, _address(c), "", _words(c)) for c in native.comments(sheet)]
        if not found:
            return []
        listed_on = self._list(found)
        for tab in self._records:
            self._take_off(self._book.sheets[tab], typed.get(tab, ()))
        return list(notes.warnings(found, listed_on, is_read))

    def _take_off(self, sheet: Any, places: Sequence[Position]) -> None:
        """From a sheet that may stay, or the next run would list them again."""
        for comment in reversed(native.comments(sheet)):
            comment.delete()
        table = _table_area(sheet)
        headers = table and table._replace(bottom=table.top)
        for position in places:
            if headers and not headers.holds(position):
                cell = host.cell(sheet, *position)
                sheet.range(native.array_address(cell) or address(position)).value = None

    def _list(self, found: Sequence[notes.Note]) -> str:
        book, tabs = self._book, host.tab_names(self._book)
        headed = (
            t for t in notes.candidates(tabs) if book.sheets[t].range("A1").value == notes.HEADING
        )
        tab = next((t for t in headed if not native.is_protected(book.sheets[t])), None)
        if tab is None:
            tab = marks.free_name(notes.NOTES_TAB, tabs)
            starting.insert_sheets(book, notes.empty_sheet(tab))
        sheet = book.sheets[tab]
        top = max(host.area_of(sheet.used_range).bottom + 1, notes.FIRST_ROW)
        area = Area(top, 0, top + len(found) - 1, len(notes.Note._fields) - 1)
        host.block(sheet, area).value = list(map(list, found))
        return tab


def _table_area(sheet: Any) -> Area | None:
    """With the row where the headers are or would be, and less any row of totals."""
    for table in sheet.tables:
        area = host.area_of(table.range)
        top = area.top - (not table.show_headers)
        return area._replace(top=top, bottom=area.bottom - bool(table.show_totals))
    return None


def _contents(sheet: Any, record: Record, table: Area | None) -> dict[Position, Content]:
    cells = {}
    totalled = (host.area_of(t.range) for t in sheet.tables if t.show_totals)
    totals = {at for area in totalled for at in area._replace(top=area.bottom).positions()}
    for area in _searched(sheet, record, table):
        block = host.block(sheet, area)
        rows = zip(native.values(block), native.as_rows(block.formula), strict=True)
        for row, (values, texts) in enumerate(rows, area.top):
            for column, (value, text) in enumerate(zip(values, texts, strict=True), area.left):
                is_formula = isinstance(text, str) and text.startswith("=") and text != value
                if (row, column) not in totals and (is_formula or value is not None):
                    cells[row, column] = Content(value, text if is_formula else "")
    return cells


def _searched(sheet: Any, record: Record, table: Area | None) -> Iterator[Area]:
    """The used cells, less the charts' data and the rows of a long table."""
    passed = record.hidden
    if table and table.size > _LONG:
        passed = table._replace(top=table.top + 1, bottom=table.top + record.length)
        if table.top >= 0 and any(headers := _headers(sheet, table)):
            passed = our_part(record, passed, headers)
    for area in strips(sheet):
        if not (passed and passed.meets(area)):
            yield area
            continue
        around = (
            area._replace(right=passed.left - 1),
            area._replace(left=passed.right + 1),
            Area(area.top, passed.left, passed.top - 1, min(passed.right, area.right)),
            Area(passed.bottom + 1, passed.left, area.bottom, min(passed.right, area.right)),
        )
        yield from (part for part in around if part.top <= part.bottom and part.left <= part.right)


def _headers(sheet: Any, table: Area) -> list[Any]:
    return native.values(host.block(sheet, table._replace(bottom=table.top)))[0]


def _address(comment: Any) -> str:
    return address(host.area_of(comment.location)[:2])


def _words(comment: Any) -> str:
    thread = [comment, *getattr(comment, "replies", ())]
    return "Comment: " + "\n".join(str(one.text) for one in thread)
