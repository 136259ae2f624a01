"""Putting sheets into an open workbook, in place of those of the last run.

They are rendered as for a closed file, opened as a temporary workbook and copied across one by one
(Excel will not copy a group of sheets that holds a table). A formula that crosses sheets would
arrive as a link to that workbook, so those are left out of the copy and entered afterwards.
"""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from xlstruct.excel import host, ownership, refilling
from xlstruct.excel.rescue import Rescue
from xlstruct.excel.uses import Uses
from xlstruct.model import Fault, ModelError
from xlstruct.report.sheet import Sheet
from xlstruct.report.title_block import STATUS_ROW
from xlstruct.xlsx import marks
from xlstruct.xlsx.package import Package
from xlstruct.xlsx.record import Record
from xlstruct.xlsx.render import render, tab_names
from xlstruct.xlsx.workbook import Workbook

_LONGEST_ARRAY_FORMULA = 255  # that Excel takes from a program
# A name would take such an address for one on the active sheet.
_LOCAL_RANGE = re.compile(r"(?<=[(,=*+-])\$[A-Z]+\$\d+")


class Publisher:
    """Raises ModelError, before any change, where the workbook cannot take sheets."""

    def __init__(self, book: Any, progress: Callable[[str], None] = lambda stage: None) -> None:
        self.book, self.progress = book, progress
        self.ours = ownership.our_tabs(book)
        self.theirs = ownership.their_tabs(book, self.ours)
        ownership.refuse_protection(book, self.ours.values())
        self.uses = Uses(book, list(self.ours.values()), self.theirs)
        self.warnings: list[Fault] = []
        self._drawn_on: list[str] = []

    def publish(self, sheets: Sequence[Sheet], *, keep_others: bool = False) -> list[str]:
        """Returns their tabs. A failure midway clears the results, so old and new never mix."""
        ownership.refuse_old_format(self.book)
        self._refuse_clashes(sheets)
        given = list(map(marks.mark_name, tab_names(sheets)))
        self._rescue([mark for mark in self.ours if mark in given or not keep_others])
        sheets = self._as_named_here(sheets, given)
        self.progress("Writing sheets")
        package = render(sheets, detached=True)
        with host.opened(self.book.app, package) as rendered:
            try:
                self._place(rendered, dict(zip(given, sheets, strict=True)))
                self._record(package, given, sheets)
                if not keep_others:
                    self._retire([mark for mark in self.ours if mark not in given])
            except BaseException:
                for mark in [mark for mark in self.ours if mark in given or not keep_others]:
                    with suppress(Exception):
                        self._retire([mark])
                raise
        self.book.app.calculate()
        return [sheet.name for sheet in sheets]

    def retire(self, wanted: Sequence[str]) -> None:
        """Delete these sheets, or empty those that the user's formulas read."""
        self._rescue(wanted)
        self._retire(wanted)

    def _rescue(self, wanted: Sequence[str]) -> None:
        rescue = Rescue(self.book, {mark: self.ours[mark] for mark in wanted})
        self._drawn_on = rescue.drawn_on
        self.warnings += rescue.move_notes(self.uses.need_sheet)

    def _record(self, package: bytes, given: Sequence[str], sheets: Sequence[Sheet]) -> None:
        rendered = Workbook(Package(package, "The rendered workbook"))
        for mark, tab, sheet in zip(given, rendered.tabs, sheets, strict=True):
            ownership.set_record(self.book, mark, sheet.name, Record.of(rendered, tab, sheet.table))

    def _retire(self, wanted: Sequence[str]) -> None:
        for mark in wanted:
            ownership.forget_record(self.book, mark)
            tab = self.ours[mark]
            sheet = self.book.sheets[tab]
            tables = [table.name for table in sheet.tables]
            is_read = self.uses.need_sheet(tab) or any(map(self.uses.need_table, tables))
            if is_read or (tables and (self.uses.has_charts or tab in self._drawn_on)):
                record = (refilling.empty_table if tables else refilling.empty_working)(sheet)
                ownership.set_record(self.book, mark, tab, record)
                message = (
                    "This sheet stays, with #N/A, since a formula or chart of yours may read it."
                )
                self.warnings.append(Fault(message, sheet=tab))
                continue
            if not any(self.book.sheets[t].visible for t in host.tab_names(self.book) if t != tab):
                self.book.sheets.add(after=sheet)  # a workbook must show a sheet
            self.book.sheets[tab].delete()
            ownership.forget(self.book, mark)
            del self.ours[mark]
        if not self.ours:
            ownership.forget(self.book, marks.FORMAT_NAME)

    def _refuse_clashes(self, sheets: Sequence[Sheet]) -> None:
        wanted = {
            f"XS_{sheet.table.name}".casefold() for sheet in sheets if sheet.table is not None
        }
        faults = [
            Fault(f"The results need the name of your table {table.name}. Rename it.", sheet=tab)
            for tab in self.theirs
            for table in self.book.sheets[tab].tables
            if table.name.casefold() in wanted
        ]
        faults += [
            Fault(f"The results need the name {name}. Rename it in the Name Manager.")
            for name, _ in host.defined_names(self.book)
            if name.casefold() in wanted
        ]
        if faults:
            raise ModelError(faults)

    def _as_named_here(self, sheets: Sequence[Sheet], given: Sequence[str]) -> list[Sheet]:
        """A tab keeps any name that the user gave it, and a new one takes a free name."""
        taken, names = host.tab_names(self.book), {}
        for sheet, tab, mark in zip(sheets, tab_names(sheets), given, strict=True):
            names[sheet.name] = self.ours.get(mark) or marks.free_name(tab, taken)
            taken.append(names[sheet.name])
        return [_renamed(sheet, names) for sheet in sheets]

    def _place(self, rendered: Any, sheets: dict[str, Sheet]) -> None:
        replaced, previous = [], None
        try:
            for number, (mark, sheet) in enumerate(sheets.items(), 1):
                self.progress(f"Sheet {number} of {len(sheets)}")
                source = rendered.sheets[number - 1]
                if sheet.stamp.status:
                    host.cell(source, STATUS_ROW, 0).value = None
                table = f"XS_{sheet.table.name}" if sheet.table is not None else ""
                old = self.book.sheets[sheet.name] if mark in self.ours else None
                if old is not None and refilling.can_refill(old, table):
                    self.warnings += refilling.refill(old, source, table, self.uses)
                    refilling.set_up_page(old, source, [band.start for band in sheet.bands[1:]])
                else:
                    replaced += [sheet.name] * (old is not None)
                    self._copy(source, mark, sheet.name, previous)
                previous = sheet.name
        finally:
            self.warnings += self.uses.restore(replaced)
        ownership.stamp_format(self.book)
        for sheet in sheets.values():
            self._join_up(sheet)

    def _copy(self, source: Any, mark: str, tab: str, previous: str | None) -> None:
        sheets, is_there = self.book.sheets, mark in self.ours
        neighbour = tab if is_there else previous or host.tab_names(self.book)[-1]
        arrived = source.copy(after=sheets[neighbour]).name
        if is_there:
            sheets[arrived].visible = sheets[tab].visible
            sheets[tab].delete()
        if arrived != tab:
            sheets[arrived].name = tab
        self.ours[mark] = tab
        ownership.set_mark(self.book, mark, tab)

    def _join_up(self, sheet: Sheet) -> None:
        target = self.book.sheets[sheet.name]
        for row, column, formula in sheet.outside:
            _enter_array(target, row, column, f"={formula}")
        if sheet.stamp.status:
            tab, where = sheet.stamp.status
            prefix = "" if tab == sheet.name else f"{marks.quoted(tab)}!"
            host.cell(target, STATUS_ROW, 0).formula = f"={prefix}{where}"


def _renamed(sheet: Sheet, names: dict[str, str]) -> Sheet:
    entries = [e._replace(link=names.get(e.link, "")) if e.link else e for e in sheet.entries]
    status = sheet.stamp.status and (names[sheet.stamp.status[0]], sheet.stamp.status[1])
    stamp = replace(sheet.stamp, status=status)
    return replace(sheet, name=names[sheet.name], entries=entries, stamp=stamp)


def _enter_array(sheet: Any, row: int, column: int, formula: str) -> None:
    """A long one goes in as a dynamic array formula, or in an older Excel through a name."""
    cell = host.cell(sheet, row, column)
    if len(formula) <= _LONGEST_ARRAY_FORMULA:
        with suppress(Exception):  # the limit is on its R1C1 form, which may be longer
            cell.formula_array = formula
            return
    with suppress(Exception):
        cell.formula2 = formula
        return
    tab, name = marks.quoted(sheet.name), f"XS_Watch_{row}"
    sheet.book.names.add(f"{tab}!{name}", _LOCAL_RANGE.sub(lambda at: f"{tab}!{at[0]}", formula))
    cell.formula_array = f"={name}"
