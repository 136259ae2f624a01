"""Ranges of the LibreOffice engine for xlwings."""

import datetime
import re
from functools import cached_property
from types import SimpleNamespace

from xlwings import base_classes

from xlstruct.xlsx.areas import Area

_DATE, _EVERYTHING = 2, 1023
_EPOCH = datetime.datetime(1899, 12, 30)
SHEET_IN_OFFICE = re.compile(r"\$('(?:[^']|'')+'|\w+)\.")


def in_excel_syntax(formula):
    return SHEET_IN_OFFICE.sub(r"\1!", formula).replace(";", ",")


def _count():
    import uno

    return uno.Enum("com.sun.star.sheet.GeneralFunction", "COUNT")  # of values of every kind


class both_systems:
    """An `.api` that answers to COM's `HasArray` and to AppleScript's `has_array.get()`."""

    def __init__(self, on_set=None, **getters):
        vars(self).update(_getters=getters, _on_set=on_set)

    def __getattr__(self, name):
        if name[0].isupper():
            return self._getters[name]()
        getter = self._getters[name.title().replace("_", "")]
        return SimpleNamespace(
            get=getter, set=lambda value: self._on_set(), get_address=lambda: getter().Address
        )

    def __setattr__(self, name, value):
        assert name in self._getters
        self._on_set()


class Range:
    max_cells_per_read = base_classes.DEFAULT_MAX_CELLS_PER_READ
    max_cells_per_write = base_classes.DEFAULT_MAX_CELLS_PER_WRITE

    def __init__(self, sheet, area):
        self.sheet, self._area = sheet, area
        top, left, bottom, right = area
        self.row, self.column, self.shape = top + 1, left + 1, (bottom - top + 1, right - left + 1)

    @cached_property
    def _cells(self):
        top, left, bottom, right = self._area
        return self.sheet._sheet.getCellRangeByPosition(left, top, right, bottom)

    @staticmethod
    def at(sheet, at):
        return Range(sheet, Area(at.StartRow, at.StartColumn, at.EndRow, at.EndColumn))

    def __call__(self, row, column):
        position = (self._area.top + row - 1, self._area.left + column - 1)
        return Range(self.sheet, Area(*position, *position))

    @property
    def api(self):
        def array():
            cursor = self.sheet._sheet.createCursorByRange(self._cells)
            cursor.collapseToCurrentArray()
            return SimpleNamespace(Address=str(Range.at(self.sheet, cursor.RangeAddress)._area))

        return both_systems(
            HasArray=lambda: bool(self._cells.ArrayFormula),
            CurrentArray=array,
            Filled=lambda: self._cells.computeFunction(_count()),
            StringValue=lambda: self._lone([list(map(str, row)) for row in self._values()]),
        )

    @property
    def raw_value(self):
        return self._lone(self._values())

    @raw_value.setter
    def raw_value(self, value):
        self._refuse_protection()
        if value == "#N/A":  # Excel reads this text as the error
            self._cells.setFormulaArray((("=NA()",) * self.shape[1],) * self.shape[0])
        else:
            rows = value if isinstance(value, list) else [[value] * self.shape[1]] * self.shape[0]
            self._cells.setDataArray(tuple(map(tuple, rows)))
            if value == "":
                self._cells.clearContents(23)
        self._refuse_repeated_headers()

    @property
    def formula(self):
        return self._lone(self._formulas())

    @formula.setter
    def formula(self, text):
        self._refuse_protection()
        self._cell(0, 0).FormulaLocal = text

    @property
    def formula2(self):
        assert self.sheet.book.app._has_dynamic_arrays, "No such property before Excel 2021"
        return self.formula

    @formula2.setter
    def formula2(self, text):
        """Only a formula that works on arrays need be one here."""
        assert self.sheet.book.app._has_dynamic_arrays, "No such property before Excel 2021"
        if "SUM(IF(" in text:
            self._enter_array(text)
        else:
            self.formula = text

    def _set_formula_array(self, text):
        assert len(text) <= 255, "Excel takes no longer array formula from a program"
        self._enter_array(text)

    formula_array = property(fset=_set_formula_array)

    def merge(self, across):
        self._cells.merge(True)

    @property
    def merge_area(self):
        cursor = self.sheet._sheet.createCursorByRange(self._cells)
        cursor.collapseToMergedArea()
        return Range.at(self.sheet, cursor.RangeAddress)

    @property
    def merge_cells(self):
        """None for a mixture, as in Excel."""
        if not self._cells.getIsMerged() and self.merge_area._area == self._area:
            return False
        first = self._cell(0, 0).RangeAddress
        whole = Range.at(self.sheet, first).merge_area._area
        return True if whole.size > 1 and whole.holds(self._area[2:]) else None

    @property
    def number_format(self):
        keys = {part.NumberFormat for part in self._cells.UniqueCellFormatRanges}
        formats = self.sheet._document.NumberFormats
        return formats.getByKey(keys.pop()).FormatString if len(keys) == 1 else None

    @property
    def column_width(self):
        return self._cells.Columns.Width

    @column_width.setter
    def column_width(self, width):
        self._cells.Columns.Width = width

    @property
    def row_height(self):
        return self._cells.Rows.Height

    @row_height.setter
    def row_height(self, height):
        self._cells.Rows.Height = height

    def clear(self):
        self._refuse_protection()
        self._cells.merge(False)
        self._cells.clearContents(_EVERYTHING - 128)  # all but the drawings

    def select(self):
        assert self.sheet.name == self.sheet.book.sheets.active.name, "Only on the active sheet"
        self.sheet.book.app._selected = (self.sheet.book.name, self.sheet.name, str(self._area))

    def copy(self, destination):
        target = destination.impl
        source, view = (
            self.sheet.book._view,
            target.sheet.book._view,
        )
        active = view.ActiveSheet
        source.select(self._cells)
        view.select(target._cells)
        view.insertTransferable(source.getTransferable())
        view.setActiveSheet(active)
        target._refuse_repeated_headers()

    def _cell(self, row, column):
        return self._cells.getCellByPosition(column, row)

    def _lone(self, rows):
        return rows[0][0] if self.shape == (1, 1) else rows

    def _values(self):
        rows = list(map(list, self._cells.DataArray))
        for i, row in enumerate(rows):
            for j in (j for j, value in enumerate(row) if value is None):
                shown = self._cell(i, j).String
                row[j] = ValueError(shown if shown.startswith("#") else "#VALUE!") if shown else ""
        for at in self._cells.queryContentCells(_DATE).RangeAddresses:
            for row, column in Range.at(self.sheet, at)._area.positions():
                i, j = row - self._area.top, column - self._area.left
                rows[i][j] = _EPOCH + datetime.timedelta(rows[i][j])
        return rows

    def _formulas(self):
        def converted(text):
            formula = text[1:-1] if text.startswith("{=") else text
            return in_excel_syntax(formula) if formula.startswith("=") else text

        return [list(map(converted, row)) for row in self._cells.FormulaArray]

    def _enter_array(self, text):
        if self._cells.ArrayFormula:
            self._cells.setArrayFormula("")
        self.formula = text
        self._cells.setArrayFormula(self._cell(0, 0).Formula)

    def _refuse_protection(self):
        assert not self.sheet._sheet.isProtected(), "The sheet is protected"

    def _refuse_repeated_headers(self):
        if self._area.top > 6 or not self.sheet.name.startswith("XS_"):
            return
        for table in self.sheet.tables:
            area = table.range._area
            row = Range(self.sheet, area._replace(bottom=area.top))._cells.DataArray[0]
            headers = [str(header).lower() for header in row if header != ""]
            assert len(set(headers)) == len(headers), f"Excel would rename one of {row}"
