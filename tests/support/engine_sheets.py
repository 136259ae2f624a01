"""Sheets of the LibreOffice engine for xlwings, with their notes and their pages."""

import re
from types import SimpleNamespace

from tests.support.engine_cells import SHEET_IN_OFFICE, Range, both_systems
from tests.support.engine_names import Collection
from tests.support.engine_tables import Table
from xlstruct.xlsx.areas import Area

_NOTES = 8  # among the kinds of content that can be cleared


class Sheets(Collection):
    def __init__(self, book):
        super().__init__(lambda: [Sheet(book, n) for n in book._tabs.ElementNames])
        self._book = book

    @property
    def active(self):
        return self(self._book._view.ActiveSheet.Name)

    def add(self, before=None, after=None, name=None):
        name = name or f"Sheet{len(self) + 100}"
        self._book._tabs.insertNewByName(name, after.index if after else 0)
        return self(name)


class Sheet:
    def __init__(self, book, name):
        self.book, self._name, self._document = book, name, book._document

    @property
    def _sheet(self):
        return self.book._tab(self._name)

    @property
    def api(self):
        return both_systems(ProtectContents=self._sheet.isProtected, FilterMode=lambda: False)

    @property
    def name(self):
        return self._name

    @name.setter
    def name(self, name):
        assert not self.book._tabs.hasByName(name), f"There is a sheet {name} already"
        self._sheet.Name = self._name = name
        self.book._tab.cache_clear()

    @property
    def index(self):
        return self.book._tabs.ElementNames.index(self._name) + 1

    @property
    def visible(self):
        return self._sheet.IsVisible

    @visible.setter
    def visible(self, shows):
        self._sheet.IsVisible = bool(shows)

    @property
    def used_range(self):
        cursor = self._sheet.createCursor()
        cursor.gotoStartOfUsedArea(False)
        cursor.gotoEndOfUsedArea(True)
        return Range.at(self, cursor.RangeAddress)

    @property
    def tables(self):
        book, index = self.book, self.index - 1
        names = [n for n in book._ranges.ElementNames if book._table(n).DataArea.Sheet == index]
        return Collection(lambda: [Table(self, name) for name in names])

    @property
    def charts(self):
        charts = self._sheet.Charts

        def chart(name):
            return SimpleNamespace(name=name, delete=lambda: charts.removeByName(name))

        return Collection(lambda: list(map(chart, charts.ElementNames)))

    @property
    def cells(self):
        return Range(self, Area(0, 0, self.book._rows - 1, 255))

    @property
    def shapes(self):
        kinds = {"OLE2Shape": "chart", "CaptionShape": "comment"}
        found = (kinds.get(s.ShapeType.rpartition(".")[2], "picture") for s in self._sheet.DrawPage)
        shapes = [SimpleNamespace(type=kind) for kind in found]
        return Collection(lambda: shapes)

    @property
    def notes(self):
        notes = self._sheet.Annotations
        return [Note(self, notes.getByIndex(index)) for index in range(notes.Count)]

    @property
    def pivot_tables(self):
        return Collection(lambda: self._sheet.DataPilotTables.ElementNames)

    @property
    def page_setup(self):
        return PageSetup(self)

    def range(self, arg1, arg2=None):
        if isinstance(arg1, Range):
            return Range(self, Area(*arg1._area[:2], *arg2._area[2:]))
        return Range(self, Area.parse(arg1))

    def activate(self):
        assert self.visible, "Excel activates no hidden sheet"
        self.book._view.setActiveSheet(self._sheet)

    def clear(self):
        self.used_range.clear()

    def delete(self):
        assert any(s.visible for s in self.book.sheets if s.name != self.name), "The last sheet"
        # LibreOffice 7.4 also drops the tables of the sheet before the one that it deletes.
        self.book._tabs.moveByName(self._name, 0)
        self.book._tabs.removeByName(self._name)
        self.book._tab.cache_clear()
        self.book._table.cache_clear()

    def copy(self, before, after):
        target, name = after.book, self._name
        target._links += self._outward_formulas()
        if target._tabs.hasByName(name):
            self.name = f"{name[:27]} (2)"
        target._tabs.importSheet(self._document, self._name, after.index)
        self._copy_page(target._tab(self._name), target._document)
        for table in self.tables:
            area = table.range._cells.RangeAddress
            area.Sheet = after.index
            target._ranges.addNewByName(table.name, area)
        if self._name != name:
            self.name = name

    def _copy_page(self, sheet, document):
        """LibreOffice leaves the page's setup behind."""
        sheet.setPrintAreas(self._sheet.PrintAreas)
        page = document.StyleFamilies.getByName("PageStyles").getByName(sheet.PageStyle)
        page.ScaleToPagesX, page.ScaleToPagesY = 1, 0

    def _outward_formulas(self):
        names = (rf"\b{re.escape(name)}\b" for name in self.book._names.ElementNames)
        outward = re.compile("|".join([*names, r"\[", SHEET_IN_OFFICE.pattern]))
        texts = (text for row in self.used_range._cells.FormulaArray for text in row)
        formulas = (text for text in texts if text.startswith(("=", "{=")))
        return [text for text in formulas if outward.search(re.sub(r'"[^"]*"', "", text))]


class Note:
    def __init__(self, sheet, note):
        self._sheet, self._note = sheet, note

    @property
    def text(self):
        return self._note.String

    @property
    def location(self):
        return Range.at(self._sheet, self._note.Parent.RangeAddress)

    def delete(self):
        self._note.Parent.clearContents(_NOTES)


class PageSetup:
    def __init__(self, sheet):
        self._sheet = sheet

    def _set_print_area(self, address):
        self._sheet._sheet.setPrintAreas((self._sheet.range(address)._cells.RangeAddress,))

    print_area = property(fset=_set_print_area)
