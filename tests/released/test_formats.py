"""A workbook saved with each format version still opens whole. Never write these files again.

Each is a propped cantilever, 6 m under 8 kN/m, with a sheet of the user's that reads the results.
"""

import shutil
from pathlib import Path

import pytest

from xlstruct.cli import main
from xlstruct.version import FORMAT_VERSION
from xlstruct.xlsx.record import Record
from xlstruct.xlsx.strays import Content, strays
from xlstruct.xlsx.workbook import Workbook


@pytest.mark.parametrize("version", range(1, FORMAT_VERSION + 1))
def test_a_rerun_replaces_our_sheets_and_serves_the_users_formulas(version, tmp_path):
    path = shutil.copy(Path(__file__).with_name(f"format-{version}.xlsx"), tmp_path)
    before = Workbook.open(path)
    assert all(Record.stored(before.global_names, mark) for mark in before.ours)
    assert main(["run", str(path)]) == 0
    book = Workbook.open(path)
    assert book.theirs == before.theirs  # so nothing of ours was taken for a note
    assert [tab.name for tab in book.tabs if tab.name.startswith("Summary")] == ["Summary"]
    old, new = (one.cells(one.tab("Mine")) for one in (before, book))
    assert new.values[0, 1] == pytest.approx(3 * 8 * 6 / 8)
    assert new.formulas == old.formulas != {}


def test_a_sheets_record_of_format_1_still_tells_a_note_from_our_cells():
    stored = (
        '"eJw9jDEKgDAQBP+ytleoWGjAl4hINMEI5wXUYBH8u4mF7TAzEYe/T6gBrekaKqjHSFg8h10Sjg8hyHZ'
        "lI3G2sl4OqkyK00fGFeG0mr+FBmHOvb9l+h81wW3GWIGSwPy8BtAkRQ==\"&COLUMNS('Summary'!$N:$Z)"
    )
    record = Record.stored({"XS_Record1_Summary": stored}, "XS_Sheet_Summary")
    row = [Content("Moment"), Content(45.0), Content(90.0, "=2*B1"), Content("Agreed")]
    cells = {(0, column): content for column, content in enumerate(row)} | {(0, 13): Content(1.0)}
    assert strays(record, cells, None) == [(0, 3)]
