"""Each limit on a file, lowered to suit a small one. benchmarks/limits.py has the real ones."""

import pytest

from tests.files.books import parts, rendered, repack, replace, scripted, users
from xlstruct.inputs import limits
from xlstruct.model import ModelError
from xlstruct.report.table import Column, Labels, Table
from xlstruct.xlsx import archive, capacity, graft, markup, read, workbook
from xlstruct.xlsx.recalc import recalculate
from xlstruct.xlsx.workbook import Workbook

SHEET = "xl/worksheets/sheet1.xml"
COLUMN = {f"A{row}": row for row in range(1, 61)}


@pytest.fixture
def path(tmp_path):
    return tmp_path / "book.xlsx"


@pytest.fixture
def unparsed(monkeypatch):
    monkeypatch.setattr(workbook, "read_cells", lambda *_: pytest.fail("A sheet was parsed"))


def test_values_are_counted_over_all_sheets_before_any_is_parsed(path, monkeypatch, unparsed):
    scripted(path, One=COLUMN | {"B1": "=1"}, Two=COLUMN | {"B1": "=2"})
    monkeypatch.setattr(workbook, "MOST_CELLS", 100)
    with pytest.raises(ModelError, match=r"Two: .* more than 100 values"):
        recalculate(path)


def test_a_table_far_too_long_is_refused_unparsed(path, monkeypatch, unparsed):
    for owner, name, value in (
        (limits, "ROWS", 50),
        (read, "_SPARE_ROWS", 5),
        (read, "_BULKY_BYTES", 0),
    ):
        monkeypatch.setattr(owner, name, value)
    with pytest.raises(ModelError, match="Nodes has more than 50 rows"):
        len(read.read_source(scripted(path, Nodes=COLUMN)).sheets[0].rows)


def test_rows_that_are_only_formatted_are_never_held(path, monkeypatch):
    empty = "".join(f'<row r="{n}"><c r="A{n}" s="0"/></row>' for n in range(61, 5000))
    last = '<row r="5000"><c r="A5000"><v>7</v></c></row>'
    replace(scripted(path, S=COLUMN), SHEET, "</sheetData>", f"{empty}{last}</sheetData>")
    held, read_cells = [], workbook.read_cells
    monkeypatch.setattr(archive, "_CHUNK_BYTES", 1000)
    monkeypatch.setattr(workbook, "read_cells", lambda *a: held.append(len(a[0])) or read_cells(*a))
    book = Workbook.open(path)
    assert list(book.cells(book.tabs[0]).values.values()) == [*COLUMN.values(), 7]
    assert held[0] < len(empty) / 20


def test_results_that_could_not_be_read_back_are_not_written(path, monkeypatch):
    before = users(path).read_bytes()
    size = sum(map(len, parts(path).values()))
    monkeypatch.setattr(archive, "MOST_UNPACKED_BYTES", size + 100)
    with pytest.raises(ModelError, match=r"With its results, book\.xlsx is too large"):
        graft.write_results(path, rendered())
    assert [file.read_bytes() for file in path.parent.iterdir()] == [before]
    monkeypatch.setattr(capacity, "MOST_UNPACKED_BYTES", 1000)
    names = Table("Long", "", [Column("Member", Labels.of(["M" * 200] * 5))])
    with pytest.raises(ModelError, match="shorter names"):
        capacity.refuse_unreadable_size("book.xlsx", [names])


def test_a_huge_style_sheet_is_refused(path, monkeypatch):
    contents = parts(scripted(path, S=COLUMN))
    repack(path, contents | {"xl/styles.xml": contents["xl/styles.xml"] + b" " * 50_000})
    monkeypatch.setattr(markup, "MOST_TREE_BYTES", 50_000)
    with pytest.raises(ModelError, match="such as its styles"):
        read.read_values(path)
