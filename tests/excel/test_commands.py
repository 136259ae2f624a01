"""Each command of the ribbon, through xlwings, on a running LibreOffice."""

import subprocess

import openpyxl
import pytest

from tests.excel.books import BEAM, open_beam, shown, table_rows, tabs
from tests.support.cases import study_of
from tests.support.udfs import near
from xlstruct import api, templates
from xlstruct.excel import analysing, host, native, printing, publishing, selftest
from xlstruct.excel.commands import names, press
from xlstruct.excel.reading import read_book
from xlstruct.inputs.cells import CellError
from xlstruct.inputs.reading import read_model
from xlstruct.methods import METHODS
from xlstruct.model import ModelError
from xlstruct.report.freshness import CHANGED
from xlstruct.xlsx.read import read_values

MISSING = CellError("#N/A")


def text_of(pdf):
    return subprocess.run(["pdftotext", pdf, "-"], capture_output=True, text=True).stdout


def test_analyse_writes_the_sheets_of_a_run_and_prints_them(app, tmp_path):
    book = open_beam(app, tmp_path, Summary=[["My own summary"]])
    app.calculation = "manual"
    assert "no results to print" in press("pdf", book)
    assert press("analyse", book) == ""
    assert app.calculation == "manual"
    assert "xlstruct: Solving..." in app.impl._stages
    assert app.impl._selected == ("beam.xlsx", "Summary (XS)", "A1")
    assert "XS_Sheet_Summary" in book.impl._hidden_names

    api.run(tmp_path / "beam.xlsx", tmp_path / "closed.xlsx")
    book.save(tmp_path / "open.xlsx")
    closed, opened = (read_values(tmp_path / f"{name}.xlsx") for name in ("closed", "open"))
    assert list(opened) == list(closed)
    for tab, cells in closed.items():
        filled = [{k: v for k, v in c.items() if v not in ("", None)} for c in (cells, opened[tab])]
        assert filled[1] == pytest.approx(filled[0], abs=1e-9), tab
    assert len(book.sheets["Diagrams"].charts) > 2

    (tmp_path / "beam.pdf").write_text("signed")
    assert press("pdf", book) == f"Wrote {tmp_path / 'beam (2).pdf'}"
    assert (tmp_path / "beam.pdf").read_text() == "signed"
    printed = text_of(tmp_path / "beam (2).pdf")
    assert "Governing values" in printed and "My own summary" not in printed
    assert all(sheet.visible for sheet in book.sheets)

    assert press("clear", book) == ""
    assert tabs(book) == [*BEAM, "Summary"]
    assert not [name for name, _ in host.defined_names(book) if name.startswith("XS_")]
    assert press("clear", book) == "This workbook holds no results."


@pytest.mark.usefixtures("few_sheets")
def test_formulas_survive_tables_that_grow_shrink_and_change_their_columns(app, tmp_path):
    open_beam(app, tmp_path, Mine=[["x"]]).close()
    api.run(tmp_path / "beam.xlsx")  # the ribbon takes over the sheets of a closed run
    book = app.books.open(tmp_path / "beam.xlsx")
    book.sheets["Summary"].name = "Front page"
    mine, before = book.sheets["Mine"], tabs(book)
    mine.range("A1").formula = '=SUMIFS(XS_Reactions[Fy],XS_Reactions[Node],"B")'
    mine.range("A2").formula = "=MIN(XS_EndForces[M])"
    mine.range("A3").formula = "='Front page'!B3"
    mine.range("A4").formula_array = "=LEN('Front page'!B3)"
    book.names.add("Heading", "='Front page'!$B$3")
    book.sheets["Settings"].range("B2:B4").value = [[5], ["space"], ["Second"]]
    book.sheets["Loads"].range("A4:D4").value = [["Live", "distributed", "1-2", 16]]
    assert press("analyse", book) == ""
    # One span loaded adds 5wL/8 to the middle reaction.
    assert mine.range("A1:A4").value == near([75 + 60, -45, "Second", 6])
    assert book.names["Heading"].refers_to_range.value == "Second"
    assert [tab for tab in tabs(book) if tab != "Envelope diagrams"] == before
    assert table_rows(book, "XS_Reactions")[0][2:] == ["Fx", "Fy", "Fz", "Mx", "My", "Mz"]
    assert [shown(book, "XS_Reactions", cell) for cell in ("B3", "H6")] == ["Second", "kN·m"]
    assert len(table_rows(book, "XS_Stations")) == 1 + 2 * 2 * 5

    mine.range("A5").formula = "=SUM(XS_Reactions[Fz])"
    book.sheets["Settings"].range("B2:B3").value = [[3], ["plane"]]
    book.sheets["Loads"].range("A4:D4").value = None
    app.impl._has_dynamic_arrays = False
    assert "XS_Reactions[Fz], which this analysis does not give" in press("analyse", book)
    assert [shown(book, "Mine", f"A{row}") for row in (1, 2)] == near([75, -45])
    assert shown(book, "Mine", "A5") == MISSING
    expected = study_of(BEAM).table("Stations").rows()
    assert table_rows(book, "XS_Stations") == near(expected)
    sheet = book.sheets["XS_Stations"]
    assert not any(
        map(any, native.values(sheet.range("A14:L40")) + native.values(sheet.range("H6:L13")))
    )
    assert shown(book, "XS_Stations", "A4") is None
    book.sheets["Sections"].range("D2").value = 3e-4
    assert shown(book, "XS_Stations", "A4") == CHANGED

    assert "stays, with #N/A" in press("clear", book)
    assert tabs(book) == [*BEAM, "Mine", "Front page", "XS_Reactions", "XS_EndForces"]
    assert [shown(book, "Mine", cell) for cell in ("A2", "A3")] == [MISSING] * 2
    assert isinstance(shown(book, "Mine", "A1"), CellError)


@pytest.mark.usefixtures("few_sheets")
def test_notes_are_moved_and_a_drawing_is_refused(app, tmp_path):
    open_beam(app, tmp_path).close()
    api.run(tmp_path / "beam.xlsx")
    book = app.books.open(tmp_path / "beam.xlsx")
    summary, reactions = book.sheets["Summary"], book.sheets["XS_Reactions"]
    summary.impl._sheet.Rows.insertByIndex(8, 1)
    summary.range("A9").value = "Ask Kim"
    reactions.range("Z8").formula = "=D8*2"
    summary.impl._sheet.Annotations.insertNew(
        summary.range("B3").impl._cell(0, 0).CellAddress, "OK"
    )
    assert "A9, B3 has been moved to the sheet Your notes" in press("analyse", book)
    shape = book.impl._document.createInstance("com.sun.star.drawing.RectangleShape")
    book.sheets["Input"].impl._sheet.DrawPage.add(shape)
    assert "Input: Each run replaces this sheet" in press("clear", book)
    book.sheets["Input"].impl._sheet.DrawPage.remove(shape)
    book.sheets["Input"].range("A300").value = 7
    book.sheets["Nodes"].range("H1").formula = "=SUM(XS_Reactions[Fy])"
    assert "A300" in press("clear", book)
    assert tabs(book) == [*BEAM, "XS_Reactions", "Your notes"]
    reactions.range("Z7").value = "Left over"  # beside the headers of a table that stays as #N/A
    assert ["Z7" in press("clear", book) for _ in range(2)] == [True, False]
    assert [row[:2] + row[3:] for row in book.sheets["Your notes"].used_range.value[3:]] == [
        ["Summary", "A9", "Ask Kim", None],
        ["Summary", "B3", "Comment: OK", None],
        ["XS_Reactions", "Z8", "=D8*2", "45"],
        ["Input", "A300", "7", None],
        ["XS_Reactions", "Z7", "Left over", None],
    ]


@pytest.mark.usefixtures("few_sheets")
def test_each_method_adds_itself_to_the_settings(app, tmp_path, monkeypatch):
    book, asked = open_beam(app, tmp_path), []

    def validate(study):
        asked.append(study.model.settings.analyses)
        raise ModelError("Far enough.")

    with monkeypatch.context() as patch:
        patch.setattr(analysing.Study, "validate", validate)
        for method in METHODS:
            press(f"method:{method}", book)
    assert [set(analyses) for analyses in asked] == [{"stiffness", name} for name in METHODS]
    monkeypatch.setattr(native, "IS_MAC", True)
    assert press("method:distribution", book) == ""
    header, *rows = table_rows(book, "XS_Distribution")
    assert [row[header.index("Moment")] for row in rows] == pytest.approx([0, 45, -45, 0], abs=1e-3)


@pytest.mark.usefixtures("few_sheets")
def test_a_methods_sheets_verify_though_settings_does_not_list_it(app, tmp_path):
    book, path = open_beam(app, tmp_path), tmp_path / "pressed.xlsx"
    assert press("method:macaulay", book) == ""
    book.save(path)
    assert api.verify(path) == []
    book.sheets["Macaulay's method"].range("A9").value = "Altered"
    book.save(path)
    assert [(f.sheet, f.cell) for f in api.verify(path)] == [("Macaulay's method", "A9")]
    book.sheets["Macaulay's method"].delete()
    book.save(path)
    assert "is missing" in str(api.verify(path))
    api.run(path)  # which does as Settings says
    assert api.verify(path) == []


@pytest.mark.usefixtures("few_sheets")
def test_a_failure_midway_leaves_no_results_and_restores_the_settings(app, tmp_path, monkeypatch):
    open_beam(app, tmp_path).close()
    api.run(tmp_path / "beam.xlsx")
    book = app.books.open(tmp_path / "beam.xlsx")

    def refill(*arguments):
        assert (app.calculation, app.screen_updating) == ("manual", False)
        raise OSError("Excel is busy")

    monkeypatch.setattr(publishing.refilling, "refill", refill)
    assert "OSError: Excel is busy" in press("analyse", book)
    assert tabs(book) == list(BEAM)
    assert app.calculation == "automatic"


@pytest.mark.parametrize("is_mac", [False, True])
def test_check_goes_to_the_first_fault_and_lists_the_rest(app, tmp_path, monkeypatch, is_mac):
    monkeypatch.setattr(native, "IS_MAC", is_mac)
    book = open_beam(app, tmp_path)
    assert press("check", book) == "No faults in 3 nodes and 2 members."
    book.sheets["Nodes"].range("B3").formula = "=1/0"
    book.sheets["Members"].range("D2").value = "T"
    for command in ("check", "analyse"):
        message = press(command, book)
        assert all(part in message for part in ("2 faults", "Nodes!B3", "#DIV/0!", "Members!D2"))
        assert app.impl._selected == ("beam.xlsx", "Nodes", "B3")
        assert tabs(book) == list(BEAM)


def test_many_faults_get_a_sheet_until_they_are_mended(app, tmp_path):
    wrong = [["Dead", "distributed", f"Missing {n}", 1] for n in range(30)]
    book = open_beam(app, tmp_path, Loads=BEAM["Loads"] + wrong)
    message = press("check", book)
    assert len(message) < 1000 and message.endswith("The sheet Faults lists them all.")
    assert "Missing 29" in str(book.sheets["Faults"].used_range.value)
    book.sheets["Loads"].range("A4:D33").value = None
    assert press("check", book).startswith("No faults")
    assert tabs(book) == list(BEAM)


@pytest.mark.usefixtures("few_sheets")
def test_what_would_harm_the_workbook_is_refused_before_any_change(app, tmp_path):
    book = open_beam(app, tmp_path)
    book.impl._document.protect("")
    assert "Protect Workbook" in press("analyse", book)
    assert press("check", book).startswith("No faults")
    book.impl._document.unprotect("")
    book.impl._rows, rows = 65_536, book.impl._rows
    assert "old .xls format" in press("analyse", book)
    book.impl._rows = rows
    book.names.add("XS_Reactions", "=Nodes!$A$1")
    assert "The results need the name XS_Reactions" in press("analyse", book)
    book.names.add("XS_Format", "=99")
    assert "A newer xlstruct" in press("clear", book)
    assert tabs(book) == list(BEAM)
    assert "no command" in press("new:castle", book)


def test_new_model_fills_an_unsaved_workbook_and_never_a_second_time(app):
    book = app.books.add()
    assert press("new:continuous-beam", book) == ""
    assert app.impl._selected == (book.name, "Model", "A1")
    book.names["Left_span"].refers_to_range.value = 10
    app.calculation = "manual"
    book.names["Middle_span"].refers_to_range.value = 5
    model = read_model(read_book(book, tabs(book))).model
    assert list(model.nodes.xyz[:, 0]) == [0, 10, 15, 20]
    assert model.loads.points.at == pytest.approx([0.4 * 5])  # typed as 40%

    before = tabs(book)
    assert press("new:blank", book) == ""
    assert tabs(book) == before
    assert tabs(app.books[1]) == ["Model", *templates.catalogue()["blank"].tables]


def test_a_totals_row_is_left_out_and_a_date_is_no_name(app, tmp_path):
    (tmp_path / "frame.xlsx").write_bytes(templates.build("portal-frame"))
    book = app.books.open(tmp_path / "frame.xlsx")
    book.sheets["Nodes"].tables["Nodes"].show_totals = True
    book.sheets["Nodes"].range("A10:B10").value = [["Total", 18]]
    assert press("check", book) == "No faults in 5 nodes and 4 members."
    cell = book.sheets["Members"].range("A5")
    cell.value = 46024
    cell.impl._cells.NumberFormat = 36  # a date
    assert "Members!A5" in press("check", book)


@pytest.mark.usefixtures("few_sheets")
def test_a_result_sheet_with_a_table_of_the_users_is_kept(app, tmp_path):
    open_beam(app, tmp_path).close()
    api.run(tmp_path / "beam.xlsx")
    book = app.books.open(tmp_path / "beam.xlsx")
    area = book.sheets["Input"].range("P1:Q3").impl._cells.RangeAddress
    book.impl._ranges.addNewByName("Mine", area)
    book.sheets["Summary"].impl._sheet.protect("")
    assert "Summary: This sheet is protected" in press("clear", book)
    book.sheets["Summary"].impl._sheet.unprotect("")
    assert "Summary: This sheet stays" in press("clear", book)  # Input's title block reads it
    assert tabs(book) == [*BEAM, "Summary", "Input"]
    assert "O'Neil <&>" in str(book.sheets["Input"].used_range.value).replace("\\", "")


def test_every_method_and_template_has_a_command():
    wanted = [*(f"method:{m}" for m in METHODS), *(f"new:{t}" for t in templates.catalogue())]
    assert set(names()) == {"check", "analyse", "clear", "pdf", "help", "selftest", *wanted}


def test_help_opens_a_workbook_of_its_own(app):
    book = app.books.add()
    assert press("help", book) == ""
    guide = app.books[1]
    assert (tabs(book), tabs(guide)) == (["Sheet1"], ["Help", "Input tables", "Functions"])
    assert "End value" in str(guide.sheets["Input tables"].used_range.value)
    assert "xsBeam(" in str(guide.sheets["Functions"].used_range.value)


def test_self_test_passes_the_ribbon_and_fails_functions_that_are_not_loaded(app):
    message = press("selftest", app.books.add())
    assert len(app.books) == 2
    rows = [[cell for cell in row if cell] for row in app.books[1].sheets[0].used_range.value]
    results = {row[0]: row[-1] for row in rows if row and row[-1] in ("PASS", "FAIL")}
    assert {name for name, result in results.items() if result == "FAIL"} == {
        name for name in results if name.startswith("xs")
    }
    assert results["Middle reaction, 5wL/4"] == "PASS" and results["xsBeam"] == "FAIL"
    assert "FAILED" in message


def test_self_test_formulas_pass_where_the_functions_are_loaded(app, tmp_path, monkeypatch):
    """LibreOffice loads no add-in, so `recalculate` stands in for it."""

    import xlstruct_udfs

    book, copy = app.books.add(), openpyxl.Workbook()
    sheet = book.sheets[0]

    def enter(cell, formula):
        copy.active.cell(cell.row, cell.column, formula)

    def calculate():
        for row, cells in enumerate(sheet.range("C1:L60").value, 1):
            for column, value in enumerate(cells, 3):
                copy.active.cell(row, column, value)
        copy.save(tmp_path / "copy.xlsx")
        assert xlstruct_udfs.recalculate(tmp_path / "copy.xlsx") == []
        for where, value in read_values(tmp_path / "copy.xlsx")["Sheet"].items():
            if where.startswith("A"):
                sheet.range(where).value = value

    monkeypatch.setattr(host, "enter_formula", enter)
    monkeypatch.setattr(app.impl, "calculate", calculate)
    trials = list(selftest._functions(book, print))
    assert len(trials) > 10 and [trial for trial in trials if not trial.passed] == []


@pytest.mark.usefixtures("few_sheets")
def test_a_closed_workbook_is_printed_and_left_alone(app, tmp_path, monkeypatch):
    open_beam(app, tmp_path).close()
    path, pdf = tmp_path / "beam.xlsx", tmp_path / "out.pdf"
    monkeypatch.setattr(printing, "_start_excel", lambda: None)
    assert printing.print_with_excel(path, pdf) is False
    monkeypatch.setattr(printing, "_start_excel", lambda: app)
    with pytest.raises(ModelError, match="Analyse it first"):
        printing.print_with_excel(path, pdf)
    api.run(path)
    before = path.read_bytes()
    assert printing.print_with_excel(path, pdf) is True
    assert "Governing values" in text_of(pdf)
    assert (path.read_bytes(), len(app.books)) == (before, 0)
    app.display_alerts = True  # it was an Excel of our own, and has quit
