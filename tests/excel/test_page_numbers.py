"""The contents of a set printed from an open workbook."""

import re
import subprocess

from tests.excel.books import open_beam
from xlstruct import api
from xlstruct.excel import native, printing


def test_page_numbers_that_a_hidden_sheet_makes_wrong_are_not_printed(app, tmp_path):
    open_beam(app, tmp_path).close()
    api.run(tmp_path / "beam.xlsx")
    book = app.books.open(tmp_path / "beam.xlsx")
    column = book.sheets["Summary"].range("K1:K200")
    before = native.values(column)

    def numbers():
        text = subprocess.check_output(["pdftotext", "-", "-"], input=printing.printed(book))
        return re.findall(rb"page \d+", text)

    assert len(numbers()) == 3
    book.sheets["Input"].visible = False
    assert numbers() == []
    assert native.values(column) == before
