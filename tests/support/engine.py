"""An xlwings engine on LibreOffice, so that the real Book API drives a real spreadsheet.

It has only the members that the ribbon calls; a test holds each against xlwings' Windows and Mac
engines. Where Excel is stricter than LibreOffice, the engine is strict too: a sheet copied with a
formula that reads another sheet leaves a link, and a table's headers may not repeat.
"""

from contextlib import suppress
from functools import cache
from itertools import count
from pathlib import Path
from types import SimpleNamespace

import xlwings

from tests.support.engine_cells import both_systems
from tests.support.engine_names import Collection, Names
from tests.support.engine_sheets import Sheets
from tests.support.spreadsheet import properties
from xlstruct.xlsx.areas import ROWS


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
        with suppress(Exception):  # in a workbook never saved, 7.4 may then fail to print at all
            self._store(path, "calc_pdf_Export")
        for sheet, areas in hidden:
            sheet.setPrintAreas(areas)
        if not (Path(path).exists() and Path(path).stat().st_size):
            self._store(path, "calc_pdf_Export")

    def _store(self, path, kind):
        self._document.storeToURL(Path(path).as_uri(), properties(FilterName=kind))
