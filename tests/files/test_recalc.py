import signal
from datetime import datetime

import openpyxl
import pytest

from tests.files.books import as_if_saved_by_excel, parts, replace, scripted, users, values, written
from tests.support.validity import assert_valid_package
from xlstruct.inputs.cells import CellError
from xlstruct.xlsx.read import read_values
from xlstruct.xlsx.recalc import recalculate

SHEET = "xl/worksheets/sheet1.xml"


def count(n):
    return [["n", "square"], *([k, k * k] for k in range(1, int(n) + 1))]


FUNCTIONS = {"xsCount": count, "xsTwice": lambda x: 2 * x}


@pytest.fixture
def path(tmp_path):
    return tmp_path / "book.xlsx"


def recalc(path, functions=FUNCTIONS):
    return {fault.cell: fault.message for fault in recalculate(path, None, functions)}


def test_formulas_give_excels_answers(path):
    expected = {
        "=Span*2": 12,
        "=Local+'O''Neil'!Local": 7,
        "=SUM(T[Load])": 30,
        "=SUM(T[[#All],[Load]:[a'#b]])": 63,
        "=T[[#Totals],[Load]]": 30,
        "=T[[#Headers],[a'#b]]": "a#b",
        "=ROWS(T)": 2,
        "=SUM(Data!C:C)": 60,
        "=Above": 60,
        "=0.1+0.2=0.3": True,
        '="x"&0.1*3&Z99': "x0.3",
        "=-2^2": 4,
        '=IF(Z99="",1,2)+Z99': 1,
        "=1/0": "#DIV/0!",
        "=IFERROR(A14,5)": 5,
        '=INDIRECT("Data!B"&1)+SUM(OFFSET(Data!B2,0,0,2))': 19,
        "=_xlfn.LET(_xlpm.x,3,_xlpm.x*2)": 6,
        "=SUMPRODUCT({1,2;3,4})": 10,
        '="<a&b>"': "<a&b>",
        "=YEAR(DATE(2024,12,31)+1)": 2025,
        "=SUM(Data!B2:INDEX(Data!B2:B3,2))": 13,
        "=Data!F1:F40+1": 23,
        "=_xlfn.SINGLE(Data!F1:F40)": 23,
        '=COUNTIF(Data!F1:F40,">"&38)': 2,
        "=0.3-0.1-0.2": 0,
        "=(0.3-0.1-0.2)*10^17<-1": True,  # only the last step is rounded
        "=2*-3--1+50%-1": -5.5,
        "=10^15-1-(10^15-2)": 1,
        "=MATCH(Z99,{1,0},0)": "#N/A",
        '=IFERROR(VLOOKUP(Z99,{0,7},2,FALSE),"none")': "none",
        '=COUNTIFS(A13:A15,"#DIV/0!")': 1,
        '=SUMIF(A13:A15,"<>#DIV/0!",Data!F1:F3)': 4,
        "=[1]!xsTwice(1)+_xludf.xsTwice(2)+'C:\\My files\\xlstruct.xlam'!XSTWICE(3)": 12,
    }

    def fill(book):
        sheet, data, odd = map(book.add_worksheet, ("Sheet", "Data", "O'Neil"))
        for row, formula in enumerate(expected):
            sheet.write_formula(row, 0, formula)
        data.write_column("B1", [6, "=B1", "=B2+1"])
        data.write_column("F1", range(1, 41))
        columns = [
            {"header": "Load", "total_function": "sum"},
            {"header": "a#b", "formula": "=[@Load]/10"},
        ]
        data.add_table("C5:D8", {"name": "T", "columns": columns, "total_row": True})
        data.write_column("C6", [10, 20])
        odd.write_row("A1", [3, 4])
        book.define_name("Span", "=Data!$B$1")
        book.define_name("Above", "=Sheet!A1048576")
        book.define_name("Local", "='O''Neil'!$A$1")
        book.define_name("'O''Neil'!Local", "='O''Neil'!$B$1")

    assert recalc(written(fill, path)) == {}
    stored = values(path)
    assert {f: stored.get(f"Sheet!A{row}") for row, f in enumerate(expected, 1)} == expected


def test_shared_formulas_are_filled_down(path):
    written(lambda book: book.add_worksheet().write_column("A1", [1, "=A1+$A$1", "=X", "=X"]), path)
    replace(path, SHEET, "<f>A1", '<f t="shared" ref="A2:A4" si="0">A1')
    replace(path, SHEET, "<f>X</f>", '<f t="shared" si="0"/>')
    assert recalc(path) == {}
    assert list(values(path).values()) == [1, 2, 3, 4]
    assert parts(path)[SHEET].count(b't="shared"') == 3


def test_all_else_is_preserved(path):
    before = parts(users(path, ["=Span+1"]))
    recalculate(path, path.with_name("out.xlsx"))
    after = parts(path.with_name("out.xlsx"))
    assert parts(path) == before
    notes = "xl/worksheets/sheet2.xml"
    assert {name for name in after if after[name] != before.get(name)} == {notes, SHEET}
    assert after[notes] == before[notes].replace(b"<v>-1</v>", b"<v>7</v>")
    assert after[SHEET] == before[SHEET].replace(b'"F2"><v>0', b'"F2"><v>2')


def test_a_spill_is_stored_and_grows_shrinks_and_is_blocked(path):
    cells = {
        "A1": 2,
        "C1": "=xsCount(A1)",
        "A2": "=SUM(D2:D9)",
        "A3": "=ROWS(_xlfn.ANCHORARRAY(C1))",
    }
    scripted(path, S={**cells, "D7": "in the way"})

    def spilled(old, new):
        replace(path, SHEET, f'<v>{old}</v></c><c r="C1"', f'<v>{new}</v></c><c r="C1"')
        faults = recalc(path)
        assert_valid_package(path, schemas=new == 2)
        stored = read_values(path)["S"]
        return faults, [stored.get(f"D{row}") for row in range(2, 6)], stored["A2"], stored["A3"]

    assert spilled(2, 2) == ({}, [1, 4, None, None], 5, 3)
    assert spilled(2, 4) == ({}, [1, 4, 9, 16], 30, 5)
    assert openpyxl.load_workbook(path)["S"]["C1"].value.ref == "C1:D5"
    assert spilled(4, 1) == ({}, [1, None, None, None], 1, 2)
    faults, column, *_ = spilled(1, 6)
    assert ("C1:D7" in faults["C1"], column) == (True, [None] * 4)
    assert (values(path)["S!C1"], values(path)["S!D7"]) == ("#SPILL!", "in the way")
    assert spilled(6, 3) == ({}, [1, 4, 9, None], 14, 4)


def test_a_spill_follows_an_input_edited_with_openpyxl(path):
    scripted(path, S={"A1": 3, "C1": "=xsCount(A1)"})
    for n in (3, 5, 1):
        book = openpyxl.load_workbook(path)
        book["S"]["A1"] = n
        book.save(path)
        assert recalc(path) == {}
        assert len(values(path)) == 1 + 2 * (n + 1)


def test_spills_feed_one_another_and_may_be_large(path):
    scripted(path, S={"A1": "=xsCount(D3*5000)", "D1": "=xsCount(G2)", "G1": "=SEQUENCE(2)"})
    assert recalc(path) == {}
    assert read_values(path)["S"]["B10001"] == 10**8


def test_merged_cells_and_other_spills_block(path):
    def fill(book):
        sheet = book.add_worksheet("S")
        sheet.write("A1", "=xsCount(2)")
        sheet.merge_range("B3:C3", None)
        sheet.write("F1", "=xsCount(2)")
        sheet.write("E2", "=xsCount(2)")

    assert recalc(written(fill, path)).keys() == {"A1", "E2"}


def test_a_fixed_array_keeps_its_cells(path):
    def fill(book):
        sheet = book.add_worksheet("S")
        sheet.write_array_formula("A1:A3", "{=C1:C2*2}")
        sheet.write_array_formula("B1", "{=SUM(IF(C1:C2>1,C1:C2))}")
        sheet.write_column("C1", [1, 2])
        sheet.write_array_formula("D1:E2", "{=xsCount(3)}")

    faults = recalc(written(fill, path))
    assert [values(path)[f"S!{at}"] for at in ("A1", "A2", "A3", "B1")] == [2, 4, "#N/A", 2]
    assert list(faults) == ["D1"]
    assert "D1:E4" in faults["D1"]


def test_what_cannot_be_evaluated_keeps_its_value_and_so_do_its_dependents(path):
    reasons = {
        "=FOO(1)": "FOO",
        "=IFERROR(A1,0)": "depends on S!A1",
        "=SUM(A1:A2)": "depends on S!A1",
        "=IFERROR([1]Loads!A1,0)": "another workbook",
        "=Nothing*2": "Nothing",
        "=A7": "circular",
        "=A6": "circular",
        "=xsTwice()": "XSTWICE, which failed",
        "=ISERROR(A8)": "depends on S!A8",
        "=SUM(Gone[X])": "Gone",
        "=1+*2": "can be read",
        '=IFERROR(CELL("filename"),"")': "CELL",
        "=SUM(S:T!C1)": "range of sheets",
        "=SUBTOTAL(109,C1:C30)": "hidden rows",
        "=OFFSET(Other!C1,0,0,2)": "one value",
        "=SUM(1,2": "can be read",
        "=IFERROR(LOOKUP(Z9,{0,1}),0)": "blank cell",
        '=COUNTIF(C1:C2,"#N"&"/A")': "criterion",
        '=COUNTIF(C:C,"#N/A")': "whole columns",
    }

    def fill(book):
        sheet = book.add_worksheet("S")
        for row, formula in enumerate([*reasons, "=1+1"]):
            sheet.write_formula(row, 0, formula, None, 99)
        book.add_worksheet("Other")
        sheet.set_row(25, options={"hidden": True})

    faults = recalc(as_if_saved_by_excel(written(fill, path)))
    assert list(values(path).values()) == [99] * len(reasons) + [2]
    for row, words in enumerate(reasons.values(), 1):
        assert words in faults[f"A{row}"]


def test_an_interrupt_within_a_function_stops_all_and_changes_nothing(path):
    before, calls = scripted(path, S={"A1": "=xsStop()", "A2": "=xsStop()"}).read_bytes(), []

    def stop():
        calls.append(1)
        signal.raise_signal(signal.SIGINT)

    with pytest.raises(KeyboardInterrupt):
        recalc(path, {"xsStop": stop})
    assert (len(calls), path.read_bytes()) == (1, before)


def test_what_a_function_is_given_and_may_return(path):
    given = []

    def fill(book):
        sheet = book.add_worksheet("S")
        sheet.write_row("A1", [1, "a", None, "=NA()"])
        sheet.write("A2", 0.5, book.add_format({"num_format": "0%"}))
        sheet.write("A4", "=xsSpy(A1:D2,,A1,C1,TRUE,{1,2})")

    def spy(*arguments):
        given.append(arguments)
        return [[None, float("nan"), float("inf"), datetime(1900, 3, 1), -0.0]]

    assert recalc(written(fill, path), {"xsSpy": spy}) == {}
    block = [[1, "a", None, CellError("#N/A")], ["50.0%", None, None, None]]
    assert given == [(block, None, 1, None, True, [[1, 2]])]
    stored = read_values(path)["S"]
    assert [stored[f"{column}4"] for column in "ABCDE"] == ["", "", CellError("#NUM!"), 61, 0]
