"""Workbooks as people keep them: filtered, merged, protected, formatted to the last row."""

import openpyxl
import pytest

from tests.excel.books import open_beam, shown, tabs
from tests.support.engine_cells import Range
from tests.support.engine_sheets import Sheet
from tests.support.udfs import near
from xlstruct import api
from xlstruct.excel import host, native, printing
from xlstruct.excel.commands import press
from xlstruct.excel.reading import read_book, strips
from xlstruct.inputs.cells import CellError
from xlstruct.inputs.reading import read_model

MISSING = CellError("#N/A")


@pytest.mark.parametrize("is_mac", [False, True])
def test_excel_does_not_fill_a_column_with_one_rows_formula(app, monkeypatch, is_mac):
    monkeypatch.setattr(native, "IS_MAC", is_mac)
    options = app.api.AutoCorrect
    for usual in (False, True):
        options.AutoFillFormulasInLists = usual
        with host.working(app):
            assert options.AutoFillFormulasInLists is False
        assert options.AutoFillFormulasInLists is usual


@pytest.mark.usefixtures("few_sheets")
def test_a_filtered_table_shows_every_row_before_it_is_refilled(app, tmp_path):
    import uno

    book = open_beam(app, tmp_path)
    press("analyse", book)
    sheet = book.sheets["XS_Reactions"]
    table, rows = sheet.tables["XS_Reactions"].impl._table, sheet.impl._sheet.Rows
    only_b = uno.createUnoStruct("com.sun.star.sheet.TableFilterField")
    only_b.Field, only_b.StringValue = 1, "B"
    only_b.Operator = uno.Enum("com.sun.star.sheet.FilterOperator", "EQUAL")
    table.AutoFilter = True
    table.FilterDescriptor.FilterFields = (only_b,)
    table.refresh()
    last = table.DataArea.EndRow
    assert not rows.getByIndex(last).IsVisible
    native.unfilter(sheet)
    assert rows.getByIndex(last).IsVisible


def test_a_sheet_formatted_to_its_last_row_is_read_only_where_filled(app, tmp_path, monkeypatch):
    sheet = open_beam(app, tmp_path).sheets["Loads"]
    monkeypatch.setattr(Sheet, "used_range", property(lambda own: own.range("A1:Z1048576")))
    assert list(map(str, strips(sheet))) == ["A1:E3"]
    sheet.range("G900").formula = '=""'
    assert list(map(str, strips(sheet))) == ["A1:G900"]


@pytest.mark.usefixtures("few_sheets")
def test_tables_are_kept_for_formulas_that_protection_hides(app, tmp_path, monkeypatch):
    book = open_beam(app, tmp_path, Mine=[["x"]])
    press("analyse", book)
    book.sheets["Mine"].range("A1").formula = "=MIN(XS_EndForces[M])"
    book.sheets["Mine"].impl._sheet.protect("")
    formulas = Range._formulas

    def refusing(cells):
        assert not cells.sheet._sheet.isProtected(), "Unable to get the Formula property"
        return formulas(cells)

    monkeypatch.setattr(Range, "_formulas", refusing)
    assert "Its formulas are hidden" in press("analyse", book)
    assert shown(book, "Mine", "A1") == near(-45)
    press("clear", book)
    assert shown(book, "Mine", "A1") == MISSING


def test_a_sheet_of_xlwings_settings_cannot_choose_where_a_pdf_goes(app, tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path / "home"))
    book = open_beam(app, tmp_path)
    assert printing._folder(book) == tmp_path
    book.sheets["Loads"].name = "XLWINGS.conf"
    assert printing._folder(book) == tmp_path / "home"


def test_merged_cells_and_formats_are_read_as_in_a_closed_file(app, tmp_path):
    factors = [["Combination", "Dead"], ["U1", 1.35], ["U2", None], ["S", 1]]
    book = open_beam(app, tmp_path, Combinations=factors)
    book.sheets["Combinations"].range("B2:B3").merge()
    book.save(tmp_path / "merged.xlsx")
    edited = openpyxl.load_workbook(tmp_path / "merged.xlsx")
    edited["Nodes"]["B3"].number_format = '0.0" ft"'
    edited.save(tmp_path / "edited.xlsx")
    book = app.books.open(tmp_path / "edited.xlsx")
    for reading in (read_model(read_book(book, tabs(book))), api.check(book.fullname).reading):
        assert reading.model.combinations.factors.tolist() == [[1.35], [1.35], [1]]
        assert [(fault.sheet, fault.cell) for fault in reading.warnings] == [("Nodes", "B3")]
