"""An xlwings engine on LibreOffice, so that the real Book API drives a real spreadsheet.

It has only the members that the ribbon calls; a test holds each against xlwings' Windows and Mac
engines. Where Excel is stricter than LibreOffice, the engine is strict too: a sheet copied with a
formula that reads another sheet leaves a link, and a table's headers may not repeat.
"""

import re
from functools import cache
from itertools import count
from pathlib import Path
from types import SimpleNamespace

import xlwings

from tests.support.engine_cells import SHEET_IN_OFFICE, Range, Table, both_systems
from tests.support.engine_names import Collection, Names
from tests.support.spreadsheet import properties
from xlstruct.xlsx.areas import ROWS, Area

_NOTES = 8


def start(desktop):
    """An xlwings App. Private members of its `impl` record what a test watches."""
    return xlwings.App(impl=App(desktop))


class Engine:
    name, type = "libreoffice", "desktop"

    def __init__(self, app):
        self._app = app

    @property
    def apps(self):
        return [self._app]

    @staticmethod
    def prepare_xl_data_element(value, options):
        return "" if value is None else value

    @staticmethod
    def clean_value_data(data, datetime_builder, empty_as, number_builder, err_to_str):
        def clean(value):
            if isinstance(value, Exception):
                return str(value) if err_to_str else None
            return empty_as if value == "" else value

        return [list(map(clean, row)) for row in data]


class Corrections:
    """Excel's AutoCorrect options, under their names on both systems."""

    AutoFillFormulasInLists = True

    @property
    def Automatically_fill_formulas(self):
        return SimpleNamespace(
            get=lambda: self.AutoFillFormulasInLists,
            set=lambda fills: setattr(self, "AutoFillFormulasInLists", fills),
        )


class App:
    pid, version = 1, "LibreOffice"
    screen_updating = display_alerts = enable_events = True

    def __init__(self, desktop):
        self._desktop, self._books, self._numbers = desktop, [], count(1)
        self._calculation, self._stages, self._selected = "automatic", [False], None
        self._has_dynamic_arrays = True
        self._engine = Engine(self)
        self._corrections = Corrections()

    @property
    def api(self):
        return SimpleNamespace(
            AutoCorrect=self._corrections,
            autocorrect_object=self._corrections,
            WorksheetFunction=SimpleNamespace(CountA=lambda block: block.Filled),
        )

    @property
    def engine(self):
        return self._engine

    @property
    def books(self):
        return Books(self)

    @property
    def status_bar(self):
        return self._stages[-1]

    @status_bar.setter
    def status_bar(self, text):
        self._stages.append(text)

    @property
    def calculation(self):
        return self._calculation

    @calculation.setter
    def calculation(self, mode):
        self._calculation = mode
        for book in self._books:
            book._document.enableAutomaticCalculation(mode != "manual")

    def calculate(self):
        for book in self._books:
            book._document.calculateAll()

    def activate(self, steal_focus):
        pass

    def quit(self):
        for book in list(self._books):
            book.close()

    def _load(self, url, fullname):
        document = self._desktop.loadComponentFromURL(url, "_blank", 0, properties(Hidden=True))
        document.enableAutomaticCalculation(self._calculation != "manual")
        document.UndoManager.lock()
        self._books.append(Book(self, document, fullname))
        return self._books[-1]


class Books(Collection):
    def __init__(self, app):
        super().__init__(lambda: app._books)
        self.app = app

    def add(self):
        return self.app._load("private:factory/scalc", f"Book{next(self.app._numbers)}")

    def open(self, fullname, *options):
        return self.app._load(Path(fullname).as_uri(), fullname)


class Book:
    def __init__(self, app, document, fullname):
        self.app, self._document, self.fullname = app, document, fullname
        self.name, self._links, self._hidden_names = Path(fullname).name, [], set()
        self._rows = ROWS  # an .xls workbook has fewer
        # Python inspects each UNO object that it meets, which is slow, so they are kept.
        self._tabs, self._ranges = document.Sheets, document.DatabaseRanges
        self._names, self._view = document.NamedRanges, document.CurrentController
        self._tab, self._table = cache(self._tabs.getByName), cache(self._ranges.getByName)

    @property
    def api(self):
        def named(name):
            return both_systems(lambda: self._hidden_names.add(name), Visible=None)

        api = both_systems(ProtectStructure=self._document.isProtected)
        vars(api).update(Names=named, named_items={n: named(n) for n in self._names.ElementNames})
        return api

    @property
    def sheets(self):
        return Sheets(self)

    @property
    def names(self):
        return Names(self)

    def activate(self):
        pass

    def close(self):
        self.app._books.remove(self)
        self._document.close(True)

    def save(self, path, password=None):
        self._store(path, "Calc MS Excel 2007 XML")

    def to_pdf(self, path, quality):
        # LibreOffice would print a hidden sheet that has a print area.
        hidden = [(s, s.PrintAreas) for s in self._document.Sheets if not s.IsVisible]
        for sheet, _ in hidden:
            sheet.setPrintAreas(())
        self._store(path, "calc_pdf_Export")
        for sheet, areas in hidden:
            sheet.setPrintAreas(areas)

    def _store(self, path, kind):
        self._document.storeToURL(Path(path).as_uri(), properties(FilterName=kind))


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
