"""Number formats, page breaks, and the rendered look-up tables."""

import io

import numpy as np
import openpyxl
import pytest

from tests.sheets.sample import sample
from xlstruct.report.chart import Axis, Chart
from xlstruct.report.formula import Cell, Given
from xlstruct.report.lookup import lookup_sheet
from xlstruct.report.number_formats import SCIENTIFIC, exact_formats, shared_formats
from xlstruct.report.sheet import TABLE_TOP, TITLE_ROWS
from xlstruct.report.table import Column, Labels, Table
from xlstruct.report.working import Working
from xlstruct.xlsx import render_tables
from xlstruct.xlsx.render import render, tab_names

NAMES = ["=B", "<a&b>", "O'Neil", "#1 [x]", " 1 ", "007", "<r>x</r>", "梁"]


@pytest.mark.parametrize(
    ("values", "expected"),
    [
        ([27.0, -3.14159], "#,##0.00"),
        ([0.0123], "#,##0.00000"),
        ([99.999], "#,##0.0"),
        ([123456.0], "#,##0"),
        ([2.1e8, -3e6], '#,##0.0,,"×10⁶"'),
        ([1.171e9], '#,##0,,"×10⁶"'),
        ([7e13], SCIENTIFIC),
        ([1.5e-5], SCIENTIFIC),
        ([50.0, 1.2e-17], "#,##0.00"),
        ([1, 2], "General"),
    ],
)
def test_a_column_shares_one_format(values, expected):
    assert set(shared_formats([Cell(value) for value in values])) == {expected}


def test_round_off_shows_as_zero_but_a_small_given_value_does_not():
    residue = Cell(Given(1e6) + 0.1 - 1e6 - 0.1)
    assert residue.value != 0
    assert shared_formats([residue]) == ["#,##0.000"]
    assert shared_formats([Given(1000.0), Given(2e-5)])[1] == SCIENTIFIC
    assert exact_formats([Cell(12.125), Cell(3.0)]) == ["#,##0.000"] * 2


def test_one_large_given_value_leaves_the_others_plain():
    assert shared_formats([Given(12.0), Given(2e7)]) == ["#,##0.00", '#,##0.00,,"×10⁶"']
    assert exact_formats([Cell(45.0), Cell(1000 / 3)]) == ["#,##0.00"] * 2


def test_a_small_moment_among_millions_keeps_two_figures():
    cells = [Cell(1.171e9), Cell(1.8e6), Cell(889908.0)]
    assert shared_formats(cells) == ['#,##0,,"×10⁶"', '#,##0.0,,"×10⁶"', "#,##0"]


def test_a_look_up_table_writes_millions_out_and_gives_the_least_factor_its_figures():
    moments = Table("Reactions", "", [Column("Mz", np.array([1.171e9, 0.0]), "N·mm")])
    factors = Table("Buckling", "", [Column("Factor", np.array([2.613, 1035.0, np.nan]))])
    assert [lookup_sheet(table).codes for table in (moments, factors)] == [["#,##0"], ["#,##0.000"]]


def test_headers_are_broken_before_they_touch():
    w = Working("Headers")
    w.table(["Section", "I", "Shape factor"]).row("S", 1.0, 1.5)
    cells = openpyxl.load_workbook(io.BytesIO(render([w.sheet()]))).active.values
    assert any("Shape\nfactor" in row for row in cells)


def test_chosen_decimals_give_way_where_they_would_not_fit():
    cells = [Cell(-4e17, decimals=1), Cell(12.0, decimals=1), Cell(1.5)]
    assert shared_formats(cells) == [SCIENTIFIC, "#,##0.0", "#,##0.000"]


def page_heights(sheet):
    return np.add.reduceat(sheet.heights, np.array([TITLE_ROWS, *sheet.breaks]) - TITLE_ROWS)


def test_pages_repeat_headers_and_strand_no_heading():
    sheet = sample(rows=150)
    first_cells = {entry.row: entry for entry in sheet.entries if entry.col == 0}
    for row in sheet.breaks[-2:]:
        opening = [first_cells[row].value, first_cells[row + 1].value]
        assert opening == ["5.  A long table (continued)", "Member"]
    assert page_heights(sheet).max() <= 870
    for row in sheet.breaks:
        last = first_cells[max(r for r in first_cells if r < row)]
        assert last.style.role not in ("step", "heading", "header")


@pytest.mark.parametrize("rows", range(44, 64, 3))
def test_no_page_is_nearly_empty(rows):
    w = Working("Tables")
    for title, count in (("Long", rows), ("Short", 2)):
        w.section(title)
        table = w.table(["Row"])
        for row in range(count):
            table.row(row)
    assert page_heights(w.sheet()).min() > 200


def test_a_total_never_opens_a_page():
    w = Working("Totals")
    table = w.table(["Row"])
    for _ in range(150):
        table.row("term")
        table.total("sum")
    sheet = w.sheet()
    cells = {entry.row: entry.value for entry in sheet.entries}
    assert len(sheet.breaks) > 4 and {cells[row + 1] for row in sheet.breaks} == {"term"}


def test_no_page_break_cuts_a_chart():
    w = Working("Charts")
    for height in range(100, 800, 70):
        w.step("A chart", "Its purpose.")
        w.charts(*[Chart(325, height, Axis(0, 1), Axis(0, 1), [])] * 3)
    sheet = w.sheet()
    tops = np.cumsum([0, *sheet.heights])
    cuts = tops[np.array(sheet.breaks) - TITLE_ROWS]
    for chart, row, _, _ in sheet.charts:
        top = tops[row - TITLE_ROWS]
        assert not ((top < cuts) & (cuts < top + chart.height)).any()


def test_a_wide_table_breaks_between_groups_and_repeats_its_labels():
    entries = sample().entries
    rows = {entry.value: entry.row for entry in entries if str(entry.value).startswith("Joint")}
    assert rows["Joint A"] == rows["Joint C"] < rows["Joint D"] == rows["Joint E"]
    assert sum(entry.value == "Share" for entry in entries) == 2


def test_look_up_tables_hold_exact_values_and_keep_text_as_text():
    numbers = np.array([1 / 3, -0.0, np.nan, 1e-300, -2e9, 5, 6, 7, 8])
    labels = Labels(NAMES, np.array([*range(8), -1]))
    columns = [Column("Case", labels), Column("=B", numbers, "kN"), Column("case", np.arange(9))]
    empty = Table("Empty", "Nothing", [Column("Case", Labels.of([]))])
    sheets = [lookup_sheet(empty), sample(2, 3), lookup_sheet(Table("Full", "Some", columns))]
    book = openpyxl.load_workbook(io.BytesIO(render(sheets)))
    assert book["XS_Empty"].tables["XS_Empty"].ref == f"A{TABLE_TOP + 1}:A{TABLE_TOP + 2}"
    sheet = book["XS_Full"]
    table = sheet.tables["XS_Full"]
    header, *rows = sheet[table.ref]
    assert [cell.value for cell in header] == table.column_names == ["Case", "=B", "case (2)"]
    assert sheet.cell(TABLE_TOP, 2).value == "kN"
    assert [[cell.value for cell in row] for row in rows] == Table("", "", columns).rows()[1:]
    assert all(cell.data_type != "f" for row in (header, *rows) for cell in row)


def test_a_long_table_keeps_its_order_across_batches(monkeypatch):
    monkeypatch.setattr(render_tables, "_BATCH", 7)
    values = np.random.default_rng(0).integers(0, 9, 30) / 7
    package = render([lookup_sheet(Table("Long", "", [Column("x", values)]))])
    sheet = openpyxl.load_workbook(io.BytesIO(package)).active
    assert [cell.value for (cell,) in sheet[sheet.tables["XS_Long"].ref]] == ["x", *values]


def test_the_drop_down_cell_is_found():
    w = Working("Diagrams")
    w.picker("Load case shown", "1")
    sheet = w.sheet()
    assert sheet.picker == sheet.entry("picker")[:3]


def test_tabs_are_legal_and_distinct():
    sheets = [Working(name).sheet() for name in ("Summary", "a/b", "A/B", "'" + "x" * 40)]
    assert tab_names(sheets, ["summary"]) == ["Summary (XS)", "a-b", "A-B 2", "x" * 30]
