"""What people do to the sheets of results: a rerun loses none of it, and `verify` misses none."""

import re

import openpyxl
import pytest

from tests.files.books import parts, rendered, repack, replace, tabs, users, values
from tests.support.cases import load_case, write_workbook
from tests.support.validity import assert_valid_package
from xlstruct import api
from xlstruct.inputs.cells import CellError
from xlstruct.model import ModelError
from xlstruct.xlsx import archive, rescue, transplant
from xlstruct.xlsx import notes as notes_sheet
from xlstruct.xlsx.areas import Area, address
from xlstruct.xlsx.compare import differences
from xlstruct.xlsx.drawings import Drawn
from xlstruct.xlsx.graft import write_results
from xlstruct.xlsx.package import Package
from xlstruct.xlsx.patching import Patch, patched
from xlstruct.xlsx.record import Record, code
from xlstruct.xlsx.strays import Content, strays
from xlstruct.xlsx.workbook import Workbook

pytestmark = pytest.mark.filterwarnings("ignore:Sparkline")


@pytest.fixture(scope="module")
def analysed(tmp_path_factory):
    """The workbook's bytes, and what a fresh analysis renders."""
    tables = load_case("traps/peak_moment_of_a_combination")["tables"]
    path = write_workbook(tables, tmp_path_factory.mktemp("edits") / "beam.xlsx")
    _, *fresh = api.workbook._rendered(path, print)
    write_results(path, fresh[0], rows=fresh[1])
    return path.read_bytes(), *fresh


@pytest.fixture
def beam(analysed, tmp_path):
    (path := tmp_path / "beam.xlsx").write_bytes(analysed[0])
    return path


def type_in(path, tab, **cells):
    book = Workbook.open(path)
    part = book.tab(tab).part
    patches = {Area.parse(at)[:2]: Patch(value, typed=True) for at, value in cells.items()}
    repack(path, parts(path) | {part: patched(book.package.read(part), patches)})


def notes(path):
    rows = openpyxl.load_workbook(path)["Your notes"].iter_rows(min_row=4, values_only=True)
    return [(sheet, cell, entry) for sheet, cell, _, entry, _ in rows]


@pytest.mark.parametrize("is_long", [False, True])
def test_loose_cells_are_moved_once_with_a_warning(beam, analysed, is_long, monkeypatch):
    if is_long:  # as a table of a million rows is written and searched
        monkeypatch.setattr(archive, "_CHUNK_BYTES", 2000)
        monkeypatch.setattr(transplant, "_LONG", 0)
        monkeypatch.setattr(rescue, "_LONG", 0)

    def rerun():
        return list(map(str, write_results(beam, analysed[1], rows=analysed[2])))

    type_in(beam, "Summary", A400="=B <&> checked")
    type_in(beam, "Diagrams", ZZ3=2.5)
    type_in(beam, "XS_Stations", Z20="beside", A90="under")
    assert [w.partition(":")[0] for w in rerun()] == ["Summary", "Diagrams", "XS_Stations"]
    assert rerun() == []
    type_in(beam, "Summary", A400="again")
    assert "A400 has been moved to the sheet Your notes" in rerun()[0]
    assert notes(beam) == [
        ("Summary", "A400", "=B <&> checked"),
        ("Diagrams", "ZZ3", "2.5"),
        ("XS_Stations", "Z20", "beside"),
        ("XS_Stations", "A90", "under"),
        ("Summary", "A400", "again"),
    ]
    assert_valid_package(beam, schemas=False)
    assert differences(beam, *analysed[1:]) == []


def test_a_formula_is_listed_with_its_value_and_a_sheet_of_that_name_is_left_alone(tmp_path):
    path = users(tmp_path / "model.xlsx")
    replace(path, "xl/workbook.xml", 'name="Notes"', 'name="Your notes"')
    write_results(path, rendered())
    cell = '<c r="K3"><f>B3*2</f><v>160</v></c></row><row r="4"'
    replace(path, "xl/worksheets/sheet3.xml", '</row><row r="4"', cell)
    write_results(path, rendered())
    assert tabs(path)[-1] == "Your notes (XS)"
    assert [values(path)[f"Your notes (XS)!{column}4"] for column in "BDE"] == [
        "K3",
        "=B3*2",
        "160",
    ]


@pytest.mark.parametrize(("down", "across"), [(0, 0), (2, 0), (0, 1), (3, 2), (0, -1)])
def test_moved_rows_and_columns_hide_no_note_and_make_none(analysed, down, across):
    fresh = Workbook(Package(analysed[1], "fresh"))
    for tab in map(fresh.tab, ("Summary", "Input")):
        record, ours = Record.of(fresh, tab), fresh.cells(tab)
        cells = {
            (row + down * (row > 9), column + across * (column > 0)): Content(value, "=1" * is_live)
            for (row, column), value in ours.values.items()
            for is_live in [(row, column) in ours.formulas]
            if not (record.hidden and record.hidden.holds((row, column)))
            if across >= 0 or column != 1
        }
        record = Record(**vars(record) | {"hidden": None})
        typed = {(500, 0): Content(12.0), **({(10, 0): Content("Note")} if down else {})}
        typed |= {(row, 1): Content("Beside") for row in (2, 30)} if across > 0 else {}
        assert strays(record, cells | typed, None) == sorted(typed)


HEAD, A, B = ["Case", "Node", "Fy"], ["Dead", "A", 30.0], ["Dead", "B", 50.0]
UNITS, NO_NUMBER = [None, None, "kN"], Content(CellError("#NUM!"), "=#NUM!")


@pytest.mark.parametrize(
    ("rows", "table", "typed"),
    [
        ([UNITS, HEAD, B, A], "A2:C4", ""),  # sorted
        ([UNITS, HEAD, B, A], None, ""),  # converted to a range
        ([UNITS, [], A, B], "A2:C4", ""),  # headers not shown
        ([UNITS, HEAD, A, [*B[:2], NO_NUMBER]], "A2:C4", ""),  # saved by LibreOffice
        ([UNITS, ["Case", "Node", "Up"], A, B], "A2:C4", "C2"),
        ([["Mine", None, "kN"], ["Seen"], HEAD, A, B], "A3:C5", "A1 A2"),
        ([UNITS, HEAD, A, [], B], "A2:C5", ""),
        ([UNITS, HEAD, A, [], ["Why?", None, 1.0], B], "A2:C6", "A5 C5"),
        ([UNITS, HEAD, A, B, ["Dead", "Sum", 80.0]], "A2:C5", "A5 B5 C5"),
        ([UNITS, [*HEAD, "Mine"], [*A, "N/A"], [*B[:2], "p. 4", 1.0]], "A2:D4", "D2 D3 C4 D4"),
    ],
)
def test_what_is_typed_in_a_table_is_told_from_its_rows(rows, table, typed):
    record = Record([], {code(header): header != "Fy" for header in HEAD}, [code("kN")], 2)
    cells = {
        (row, column): value if isinstance(value, Content) else Content(value)
        for row, line in enumerate(rows)
        for column, value in enumerate(line)
        if value is not None
    }
    assert list(map(address, strays(record, cells, table and Area.parse(table)))) == typed.split()


def test_a_column_added_to_a_long_table_is_searched(beam, analysed, monkeypatch):
    monkeypatch.setattr(archive, "_CHUNK_BYTES", 2000)
    monkeypatch.setattr(rescue, "_LONG", 0)
    table = next(t for t in Workbook.open(beam).tables if t.name == "XS_Stations")
    wider = table.area._replace(right=table.area.right + 1)
    replace(beam, table.part, str(table.area), str(wider))
    replace(
        beam, table.part, "</tableColumns>", '<tableColumn id="99" name="Mine"/></tableColumns>'
    )
    head, middle = (address((wider.top + down, wider.right)) for down in (0, 15))
    type_in(beam, "XS_Stations", **{head: "Mine", middle: 2.0})
    monkeypatch.setattr(notes_sheet, "_MOST_MOVED", 1)
    with pytest.raises(ModelError, match=f"XS_Stations!{head}: .* the 2 cells"):
        write_results(beam, analysed[1], rows=analysed[2])


@pytest.mark.parametrize("formula", ["=SUM(XS_Collapse[Factor])", "=Collapse!B3"])
def test_notes_on_a_sheet_that_stays_as_not_available_are_moved_once(tmp_path, formula):
    path = users(tmp_path / "model.xlsx", [formula])
    write_results(path, rendered())
    type_in(path, "Collapse", B3="before")
    for typed in ({"B3": "over", "D9": 4.0}, {"D9": "again"}, {}):
        write_results(path, rendered(collapse=False))
        assert values(path)["Notes!A1"] == "#N/A"
        type_in(path, "Collapse", **typed)
    write_results(path, rendered())
    assert [entry for *_, entry in notes(path)] == ["before", "over", "4", "again"]
    assert_valid_package(path, schemas=False)


def test_a_chart_of_the_users_in_place_of_one_of_ours_is_refused(beam, analysed):
    book = Workbook.open(beam)
    (drawing,) = book.package.links(book.tab("Diagrams").part, "drawing")
    part = book.package.links(drawing.part, "chart")[0].part
    edited = re.sub(r"(?<=<c:f>)[^<]*", "Nodes!$B$2:$B$3", book.package.read(part).decode())
    with pytest.raises(ModelError, match=r"Diagrams!A\d+: .* chart"):
        write_results(repack(beam, parts(beam) | {part: edited}), analysed[1], rows=analysed[2])


def test_a_chart_means_the_same_however_a_program_spells_it():
    ours = '<c:tx><c:v>A &amp; B</c:v></c:tx><c:f>S!$P$1</c:f><c:max val="4"/>'
    named = ours.replace("<c:v>A &amp; B</c:v>", "<c:strRef><c:f>&quot;A &amp; B&quot;</c:f>")
    for xml in (ours, ours.replace("c:", ""), named, ours.replace("$P$1", "$P$1:$P$1")):
        assert Drawn((0, 0), xml).meaning == (["$P$1"], "A&B", ["4"])


def test_a_picture_is_refused_by_a_rerun_and_reported_by_verify(beam, analysed):
    book = Workbook.open(beam)
    (drawing,) = book.package.links(book.tab("Diagrams").part, "drawing")
    corner = "<xdr:from><xdr:col>1</xdr:col><xdr:row>8</xdr:row></xdr:from>"
    anchor = f"<xdr:oneCellAnchor>{corner}<xdr:pic/></xdr:oneCellAnchor></xdr:wsDr>"
    before = replace(beam, drawing.part, "</xdr:wsDr>", anchor).read_bytes()
    with pytest.raises(ModelError, match=r"Diagrams!B9: .* picture"):
        write_results(beam, analysed[1], rows=analysed[2])
    assert beam.read_bytes() == before
    assert [fault.cell for fault in differences(beam, *analysed[1:])] == ["B9"]


@pytest.mark.parametrize(
    ("kind", "old", "new", "words"),
    [
        ("worksheet", r"(?<=<t>\+)0", "9", "hidden cell"),  # a case that is not shown
        ("worksheet", r"(?<=/10</f><v>)", "1", "hidden cell"),
        ("worksheet", r"/10(?=</f>)", "/11", "hidden cell"),
        ("chart", r"(?<=<a:t>)", "Not ", "other words"),
        ("chart", r"(?=</c:f>)", "0", "other series"),
        ("chart", r'(?<=<c:max val=")', "1", "other axes"),
        ("chart", r'(?<=<c:pt idx="0"><c:v>)', "1", "does not hold"),
        ("drawing", r"<xdr:oneCellAnchor>.*?</xdr:oneCellAnchor>", "", "charts, but"),
    ],
)
def test_an_edited_diagram_is_found(beam, analysed, kind, old, new, words):
    book = Workbook.open(beam)
    part = book.tab("Diagrams").part
    for step in {"worksheet": (), "drawing": ["drawing"], "chart": ["drawing", "chart"]}[kind]:
        part = book.package.links(part, step)[0].part
    edited = re.sub(old, new, book.package.read(part).decode(), count=1)
    faults = differences(repack(beam, parts(beam) | {part: edited}), *analysed[1:])
    assert faults and all(f.sheet == "Diagrams" and words in f.message for f in faults)


def test_a_label_that_another_machines_round_off_would_move_is_no_difference(beam, analysed):
    fresh = Workbook(Package(analysed[1], "fresh"))
    part = fresh.tab("Diagrams").part
    fresh.package.write(part, fresh.package.read(part).replace(b"/10</f>", b"/10+1</f>"))
    assert differences(beam, fresh.package.to_bytes(), analysed[2]) == []


def test_a_long_table_is_compared_in_bands(beam, analysed, monkeypatch):
    monkeypatch.setattr(archive, "_CHUNK_BYTES", 2000)
    type_in(beam, "XS_Stations", E30=1e6, A12=None)
    part = Workbook.open(beam).tab("XS_Stations").part
    cut, _, last = parts(beam)[part].rpartition(b'<row r="')
    repack(beam, parts(beam) | {part: cut + last[last.index(b"</sheetData>") :]})
    first, second, *rest = (fault.cell for fault in differences(beam, *analysed[1:]))
    assert (first, second, rest[0]) == ("A12", "E30", "A" + last.decode().partition('"')[0])
