import errno
import os

import openpyxl
import pytest

from tests.files import books
from tests.files.books import parts, rendered, replace, tabs, users, values
from tests.support.validity import assert_valid_package
from xlstruct.model import ModelError
from xlstruct.xlsx.graft import write_results
from xlstruct.xlsx.read import read_source

LISTS = {"[Content_Types].xml", "xl/workbook.xml", "xl/_rels/workbook.xml.rels", "xl/styles.xml"}
LOOK_UP = '=SUMIFS(XS_Reactions[Fy],XS_Reactions[Node],"B")'

pytestmark = pytest.mark.filterwarnings("ignore:Sparkline")  # openpyxl, reading the result


@pytest.fixture
def book(tmp_path):
    return users(tmp_path / "model.xlsx")


def graft(path, results=None):
    warnings = write_results(path, results or rendered())
    assert_valid_package(path, schemas=False)
    return warnings


def edit(path, change):
    book = openpyxl.load_workbook(path)
    change(book)
    book.save(path)


def rename(path, old, new):
    """As a spreadsheet would, in the tab and in the names that refer to it."""
    replace(path, "xl/workbook.xml", f'name="{old}"', f'name="{new}"')
    replace(path, "xl/workbook.xml", f"'{old}'!", "'" + new.replace("'", "''") + "'!")


def test_the_users_parts_stay_byte_for_byte(book):
    before = parts(book)
    assert graft(book) == []
    after = parts(book)
    assert {name for name in before if after[name] != before[name]} == LISTS
    assert tabs(book) == ["Model", "Notes", "Summary", "Reactions", "Collapse"]
    assert_valid_package(book)


def test_both_sets_of_styles_keep_their_look(book):
    graft(book)
    loaded = openpyxl.load_workbook(book, rich_text=True)
    title, total, given = loaded["Summary"]["A1"], loaded["Summary"]["B3"], loaded["Model"]["D1"]
    assert (title.font.b, title.font.color.rgb, title.fill.fgColor.rgb) == (
        True,
        "FF123456",
        "FFEEEEEE",
    )
    assert (total.number_format, total.border.bottom.style) == ('0.000" kN"', "thin")
    assert (given.font.i, given.number_format) == (True, "0.0 \\m")
    assert loaded["Summary"]["A2"].value[1].font.vertAlign == "subscript"
    (rule,) = next(iter(loaded["Summary"].conditional_formatting)).rules
    assert (rule.dxf.font.color.rgb, rule.dxf.numFmt.formatCode) == ("FFAA0000", "0.0000")
    assert loaded["Reactions"].column_dimensions["B"].number_format == '0.000" kN"'
    assert loaded["Reactions"].print_title_rows == "$2:$2"
    assert loaded.active.title == "Notes"


def test_a_rerun_replaces_our_sheets_and_does_not_grow_the_file(book):
    graft(book)
    first = parts(book)
    graft(book, rendered((1.0, 2.0, 3.0), collapse=False))
    assert tabs(book) == ["Model", "Notes", "Summary", "Reactions"]
    assert values(book)["Summary!B3"] == 6
    graft(book)
    assert {n: len(data) for n, data in parts(book).items()} == {
        n: len(d) for n, d in first.items()
    }


@pytest.mark.parametrize("ours", ["Summary", "Summary (XS)"])
def test_a_users_summary_is_left_alone(tmp_path, ours):
    book = users(tmp_path / "model.xlsx", first="summary")
    before = parts(book)["xl/worksheets/sheet1.xml"]
    for _ in range(2):
        graft(book, rendered(summary=ours))
    assert parts(book)["xl/worksheets/sheet1.xml"] == before
    assert tabs(book) == ["summary", "Notes", "Summary (XS)", "Reactions", "Collapse"]
    assert openpyxl.load_workbook(book)["Reactions"]["A1"].value == "='Summary (XS)'!B3"


def test_a_renamed_tab_keeps_its_name_and_is_referred_to_by_it(book):
    graft(book)
    rename(book, "Reactions", "O'Neil's")
    graft(book, rendered((1.0, 2.0)))
    summary = openpyxl.load_workbook(book)["Summary"]
    assert tabs(book) == ["Model", "Notes", "Summary", "O'Neil's", "Collapse"]
    assert summary["B3"].value == "=SUM('O''Neil''s'!B3:B4)"
    assert summary["A4"].hyperlink.location == "'O''Neil''s'!A1"
    assert values(book)["O'Neil's!B4"] == 2


def test_moved_tabs_stay_put_and_the_users_positions_follow(book):
    graft(book)
    edit(book, lambda b: (b.move_sheet("Collapse", -4), setattr(b, "active", 2)))
    graft(book)
    assert tabs(book) == ["Collapse", "Model", "Notes", "Summary", "Reactions"]
    graft(book, rendered(collapse=False))
    loaded = openpyxl.load_workbook(book)
    assert (loaded.active.title, loaded["Notes"].print_area) == ("Notes", "'Notes'!$A$1:$C$9")


def test_a_copy_of_our_tab_is_the_users(book):
    def copy(loaded):
        twin = loaded.copy_worksheet(loaded["Reactions"])
        twin.title = "Reactions (2)"
        mark = openpyxl.workbook.defined_name.DefinedName
        twin.defined_names.add(mark("XS_Sheet_Reactions", attr_text="'Reactions (2)'!$A:$Z"))

    graft(book)
    edit(book, copy)
    graft(book, rendered((1.0, 2.0)))
    assert (values(book)["Reactions (2)!B4"], values(book)["Reactions!B4"]) == (50, 2)


def test_a_deleted_tab_comes_back(book):
    graft(book)
    edit(book, lambda loaded: loaded.remove(loaded["Summary"]))
    replace(book, "xl/workbook.xml", "'Summary'!$A:$Z", "#REF!$A:$Z")
    graft(book)
    assert sorted(tabs(book)) == ["Collapse", "Model", "Notes", "Reactions", "Summary"]


def test_input_typed_on_our_sheet_is_read_and_kept(book):
    def type_loads(loaded):
        for at, text in {"K1": "Value", "K2": 5}.items():
            loaded["Summary"][at] = text
        loaded["Summary"].add_table(
            openpyxl.worksheet.table.Table(displayName="Loads", ref="K1:K2")
        )

    graft(book)
    edit(book, type_loads)
    graft(book)
    assert [list(grid.rows) for grid in read_source(book).tables][1] == [["Value"], [5]]
    assert "Summary (XS)" in tabs(book)


def test_our_tab_renamed_as_an_input_sheet_becomes_the_users(book):
    graft(book)
    rename(book, "Summary", "Loads")
    assert [grid.sheet for grid in read_source(book).sheets] == ["Model", "Notes", "Loads"]


@pytest.mark.parametrize(
    ("part", "old"), [("xl/tables/table1.xml", '"Nodes"'), ("xl/workbook.xml", '"Span"')]
)
def test_a_name_that_the_results_need_is_refused(book, part, old):
    before = replace(book, part, old, '"xs_reactions"').read_bytes()
    with pytest.raises(ModelError, match=r"xs_reactions.*Rename"):
        graft(book)
    assert book.read_bytes() == before


def test_the_users_formulas_show_the_new_values(tmp_path):
    formulas = [LOOK_UP, "=A1*Span", "=Summary!B3", "=1+1", "=FOO(A1)", "=ROWS(XS_Reactions)"]
    book = users(tmp_path / "model.xlsx", formulas)
    model = parts(book)["xl/worksheets/sheet1.xml"]
    graft(book)
    (warning,) = graft(book, rendered((1.0, 2.0, 4.0)))
    assert [values(book).get(f"Notes!A{row}") for row in range(1, 7)] == [2, 12, 7, -1, None, 3]
    assert (warning.sheet, warning.cell) == ("Notes", "A5")
    assert openpyxl.load_workbook(book)["Notes"]["A1"].value == LOOK_UP
    assert b'fullCalcOnLoad="1"' in parts(book)["xl/workbook.xml"]
    assert parts(book)["xl/worksheets/sheet1.xml"] == model


def test_results_that_are_no_longer_given_read_as_not_available(tmp_path):
    formulas = ['=SUMIFS(XS_Collapse[Factor],XS_Collapse[Case],"ULS")', "=Collapse!B3", LOOK_UP]
    book = users(tmp_path / "model.xlsx", formulas)
    graft(book)
    for _ in range(2):
        warnings = graft(book, rendered(collapse=False, column="Fz"))
        assert [warning.sheet for warning in warnings] == ["Collapse", "Reactions"]
        assert [values(book)[f"Notes!A{row}"] for row in (1, 2, 3)] == ["#N/A"] * 3
    assert_valid_package(book)
    assert graft(book) == []
    assert [values(book)[f"Notes!A{row}"] for row in (1, 2, 3)] == [1.5, 1.5, 50]


def test_a_sheet_that_the_users_chart_reads_is_kept(book):
    graft(book)
    replace(book, "xl/charts/chart1.xml", "Model!$B$2:$B$3", "Collapse!$B$3")
    (warning,) = graft(book, rendered(collapse=False))
    assert (warning.sheet, values(book)["Collapse!B3"]) == ("Collapse", "#N/A")


def test_a_cell_that_the_user_reads_is_not_emptied_unawares(tmp_path):
    book = users(tmp_path / "model.xlsx", ["=Summary!K1*2"])
    graft(book)
    edit(book, lambda loaded: loaded["Summary"].cell(1, 11, 7.5))
    moved, warning = graft(book)
    assert "mend any formula that read those cells" in moved.message
    assert (warning.sheet, warning.cell, "7.5" in warning.message) == ("Summary", "K1", True)


def test_a_checkers_comments_on_our_sheets_are_kept(book):
    def comment(loaded):
        for name in ("Summary", "Reactions", "Collapse"):
            loaded[name]["B3"].comment = openpyxl.comments.Comment("Agreed", "Checker")

    graft(book)
    edit(book, comment)
    graft(book)
    (warning,) = graft(book, rendered(collapse=False))
    loaded = openpyxl.load_workbook(book)
    assert [loaded[name]["B3"].comment.text for name in ("Summary", "Reactions")] == ["Agreed"] * 2
    assert warning.sheet == "Collapse"
    assert_valid_package(book)


def test_the_calculation_chain_is_dropped(book):
    contents = parts(book)
    main = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
    contents["xl/calcChain.xml"] = f'<calcChain xmlns="{main}"><c r="D1" i="1"/></calcChain>'
    books.repack(book, contents)
    kind = "http://schemas.openxmlformats.org/officeDocument/2006/relationships/calcChain"
    link = f'<Relationship Id="rId99" Type="{kind}" Target="calcChain.xml"/></Relationships>'
    replace(book, "xl/_rels/workbook.xml.rels", "</Relationships>", link)
    graft(book)
    assert "xl/calcChain.xml" not in parts(book)


def test_macros_are_kept_and_need_the_right_ending(tmp_path):
    (tmp_path / "vbaProject.bin").write_bytes(b"macros")
    project = str(tmp_path / "vbaProject.bin")
    book = books.written(lambda b: b.add_vba_project(project), tmp_path / "model.xlsm")
    graft(book)
    replace(book, "xl/worksheets/sheet2.xml", "<dimension", '<sheetPr codeName="Front"/><dimension')
    graft(book)
    assert parts(book)["xl/vbaProject.bin"] == b"macros"
    assert openpyxl.load_workbook(book)["Summary"].sheet_properties.codeName == "Front"
    with pytest.raises(ModelError, match=r"ends in \.xlsm"):
        write_results(book, rendered(), tmp_path / "out.xlsx")


def test_a_newer_format_is_refused(book):
    graft(book)
    replace(book, "xl/workbook.xml", 'hidden="1">1<', 'hidden="1">99<')
    for use in (read_source, graft):
        with pytest.raises(ModelError, match="newer xlstruct"):
            use(book)


def test_another_output_leaves_the_source_even_while_it_is_open(book):
    before = book.read_bytes()
    book.with_name("~$model.xlsx").touch()
    write_results(book, rendered(), book.with_name("out.xlsx"))
    assert book.read_bytes() == before
    assert "Summary" in tabs(book.with_name("out.xlsx"))


def test_permissions_and_links_are_kept(book):
    link = book.with_name("link.xlsx")
    link.symlink_to(book)
    book.chmod(0o640)
    graft(link)
    assert link.is_symlink()
    assert (book.stat().st_mode & 0o777, "Summary" in tabs(book)) == (0o640, True)


@pytest.mark.parametrize(
    ("call", "error", "expected", "words"),
    [
        ("fsync", OSError(errno.ENOSPC, "No space left"), ModelError, "disk is full"),
        ("replace", PermissionError(errno.EACCES, "Denied"), ModelError, "open in Excel"),
        ("fsync", KeyboardInterrupt(), KeyboardInterrupt, None),
    ],
)
def test_a_failed_write_leaves_the_original(book, monkeypatch, call, error, expected, words):
    def fail(*_):
        raise error

    before = book.read_bytes()
    monkeypatch.setattr(os, call, fail)
    with pytest.raises(expected, match=words):
        graft(book)
    assert (book.read_bytes(), list(book.parent.iterdir())) == (before, [book])


@pytest.mark.parametrize("lock", ["~$model.xlsx", ".~lock.model.xlsx#", None])
def test_a_locked_or_read_only_file_is_not_written(book, lock):
    before = book.read_bytes()
    if lock:
        book.with_name(lock).touch()
    else:
        book.chmod(0o444)
    with pytest.raises(ModelError, match="is open in" if lock else "read-only"):
        graft(book)
    assert book.read_bytes() == before
