"""What only a real spreadsheet program can show: marks after its save, printing, and answers."""

import subprocess
from pathlib import Path

import openpyxl
import pytest
import xlsxwriter

from tests.files.books import parts, rendered, tabs, users, values
from tests.inputs.tables import frame
from tests.support.office import _convert, recompute
from tests.support.validity import assert_valid_package
from xlstruct.api import run
from xlstruct.model import ModelError
from xlstruct.report.freshness import CHANGED
from xlstruct.xlsx import pdf
from xlstruct.xlsx.compare import differences
from xlstruct.xlsx.graft import write_results
from xlstruct.xlsx.read import read_source
from xlstruct.xlsx.recalc import recalculate

pytestmark = pytest.mark.filterwarnings("ignore:Sparkline")
needs_libreoffice = pytest.mark.skipif(not pdf.find_libreoffice(), reason="no LibreOffice")


@pytest.fixture
def book(tmp_path):
    formula = '=SUMIFS(XS_Reactions[Fy],XS_Reactions[Node],"B")'
    path = users(tmp_path / "model.xlsx", [formula], first="Summary")
    write_results(path, rendered())
    return path


@needs_libreoffice
def test_a_rerun_after_libreoffice_has_saved(book, tmp_path):
    (saved,) = _convert([book.read_bytes()], "xlsx", tmp_path, fresh=True)
    assert [grid.sheet for grid in read_source(saved).sheets] == ["Summary", "Notes"]
    assert differences(saved, rendered()) == []
    write_results(saved, rendered((1.0, 2.0)))
    assert_valid_package(saved, schemas=False)
    assert tabs(saved) == tabs(book)
    assert values(saved)["Notes!A1"] == 2
    assert sum("charts/chart" in name for name in parts(saved)) == 2


@needs_libreoffice
def test_only_our_sheets_are_printed(book, tmp_path):
    before = book.read_bytes()
    pdf.print_pdf(book, tmp_path / "set.pdf")
    text = subprocess.check_output(["pdftotext", tmp_path / "set.pdf", "-"], text=True)
    assert all(words in text for words in ("80.000 kN", "Factor"))
    assert not any(words in text for words in ("Mine", "A note"))
    assert book.read_bytes() == before


@needs_libreoffice
def test_a_scripts_placeholder_is_not_printed_as_a_changed_input(tmp_path):
    path = tmp_path / "script.xlsx"
    with xlsxwriter.Workbook(path) as script:
        for name, rows in frame(load={"Value": "=3*2.5"}).items():
            sheet = script.add_worksheet(name)
            for index, row in enumerate(rows):
                sheet.write_row(index, 0, row)
    run(path)
    pdf.print_pdf(path, tmp_path / "set.pdf")
    text = subprocess.check_output(["pdftotext", tmp_path / "set.pdf", "-"], text=True)
    assert "-7.5" in text and CHANGED not in text


def test_printing_says_what_it_lacks(book, tmp_path, monkeypatch):
    monkeypatch.setattr(pdf, "find_libreoffice", lambda: None)
    output = tmp_path / "set.pdf"
    for arguments, words in {
        (book, output): "needs LibreOffice",
        (book, book): r"ends in \.pdf",
        (users(tmp_path / "new.xlsx"), output): "no results",
    }.items():
        with pytest.raises(ModelError, match=words):
            pdf.print_pdf(*arguments)


def test_everyday_formulas_give_what_libreoffice_gives(tmp_path):
    formulas = Path(__file__).with_name("formulas.txt").read_text().splitlines()
    book = openpyxl.Workbook()
    for formula in formulas:
        book.active.append(["=" + formula])
    data = book.create_sheet("D")
    data.append(["a", 1.5, 1, "1", True, 1, 10])
    data.append(["b", 2, "#N/A", 1, None, 2, 25])
    data.append(["b", -7, 3, "1.2D+1.6L", None, 3, 30])
    data.append(["c", 4, 4, None, None, 4, 45])
    data.append(["a", 0, 5, "x", None, 5, 50])
    path = tmp_path / "formulas.xlsx"
    book.save(path)
    (theirs,) = recompute([path])
    assert recalculate(path) == []
    ours = values(path)
    for row, formula in enumerate(formulas, 1):
        expected = theirs["Sheet", f"A{row}"]
        if type(expected) in (int, float):
            expected = pytest.approx(expected, rel=1e-12)
        assert ours.get(f"Sheet!A{row}") == expected, formula
