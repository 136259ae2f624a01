import random
import re
import zipfile
from datetime import datetime, time

import pytest

from tests.files.books import (
    as_if_saved_by_excel,
    parts,
    rendered,
    repack,
    replace,
    scripted,
    users,
    values,
    written,
)
from tests.support.validity import assert_valid_package
from xlstruct.inputs.cells import CellError
from xlstruct.model import ModelError
from xlstruct.xlsx import archive
from xlstruct.xlsx.compare import differences
from xlstruct.xlsx.graft import write_results
from xlstruct.xlsx.read import read_source
from xlstruct.xlsx.recalc import recalculate

SHEET = "xl/worksheets/sheet1.xml"
COMPOUND = bytes.fromhex("d0cf11e0a1b11ae1") + bytes(600)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "model.xlsx"


def rows(path, **options):
    return [list(row) for row in read_source(path, **options).sheets[0].rows]


@pytest.mark.parametrize("from_1904", [False, True])
def test_each_kind_of_cell(path, from_1904):
    def fill(book):
        book.date_1904 = from_1904
        sheet = book.add_worksheet()
        sheet.write_row("A1", [1.5, " <a&b>\r\n_x0041_ 柱", True])
        sheet.write_formula("D1", "=1/0", None, "#DIV/0!")
        sheet.write_rich_string("F1", "M", book.add_format({"bold": 1}), "p")
        formats = ["d-mmm", "h:mm", "0.0%", '0.0" mm"', '0"%"', "[Red]0.00E+00"]
        numbers = [datetime(2024, 1, 2), time(1, 2), 0.5, 3, 4, 5]
        for column, (code, number) in enumerate(zip(formats, numbers, strict=True)):
            sheet.write(2, column, number, book.add_format({"num_format": code}))

    buffer = written(fill, path)
    if from_1904:
        assert b"date1904" in parts(buffer)["xl/workbook.xml"]
    assert rows(path) == [
        [1.5, " <a&b>\r\n_x0041_ 柱", True, CellError("#DIV/0!"), None, "Mp"],
        [],
        [datetime(2024, 1, 2), time(1, 2), 0.5, 3, 4, 5],
    ]
    percentages = read_source(path).sheets[0].percentages
    assert [column for column in range(6) if (2, column) in percentages] == [2]


def test_tables_come_without_totals_and_always_with_a_header(path):
    def fill(book):
        sheet = book.add_worksheet("Model")
        columns = [{"header": "Node"}, {"header": "X", "total_function": "sum"}]
        common = {"columns": columns, "data": [["A", 1], ["B", 2]]}
        sheet.add_table("B3:C6", {"name": "Nodes", "total_row": True, **common})
        sheet.add_table("E3:F4", {"name": "Bare", "header_row": False, **common})

    nodes, bare = read_source(written(fill, path)).tables
    assert (nodes.table, nodes.sheet, nodes.top, nodes.left) == ("Nodes", "Model", 2, 1)
    assert (bare.top, bare.left) == (1, 4)
    for grid in (nodes, bare):
        assert list(map(list, grid.rows)) == [["Node", "X"], ["A", 1], ["B", 2]]


def test_formulas_with_no_value_are_evaluated_never_blank(path):
    first = {"A1": "=Other!A1*2", "B1": "=FOO()", "C1": "=IFERROR(B1,0)", "D1": "=xsOne()"}
    scripted(path, Model=first, Other={"A1": "=B1+1", "B1": 2})
    ((doubled, unknown, hidden, own),) = rows(path, functions=lambda: {"xsOne": lambda: 1})
    assert (doubled, own) == (6, 1)
    assert "FOO" in unknown.text
    assert "Model!B1" in hidden.text


def test_a_placeholder_zero_is_no_value_but_excels_zero_is(path):
    written(lambda book: book.add_worksheet().write_row("A1", [3, "=A1*2", "=FOO()"]), path)
    ((_, doubled, unknown),) = rows(path)
    assert (doubled, type(unknown)) == (6, CellError)
    assert rows(as_if_saved_by_excel(path)) == [[3, 0, 0]]
    replace(path, "xl/workbook.xml", "<calcPr ", '<calcPr calcMode="manual" calcOnSave="0" ')
    assert rows(path) == [[3, 6, 0]]


@pytest.mark.parametrize(
    "respell",
    [
        lambda xml: re.sub(r' r="\w+"', "", xml),
        lambda xml: re.sub(r"<(/?)(?=\w)", r"<\1x:", xml).replace("xmlns=", "xmlns:x="),
        lambda xml: re.sub(r'<c (r="\w+")([^>]*)>', r"<c\2 \1>", xml),
        lambda xml: xml.replace('"', "'").replace("><", ">\n<"),
        lambda xml: xml.replace("</row>", '<!-- <c r="Z1"><v>9</v></c> --></row>'),
        lambda xml: xml.replace("<v>2</v>", "<v><![CDATA[2]]></v>"),
    ],
)
def test_xml_spelt_as_other_programs_do(path, respell):
    written(lambda book: book.add_worksheet().write_row("A1", ["a", 2, "=B1*2"]), path)
    contents = parts(path)
    repack(path, contents | {SHEET: respell(contents[SHEET].decode())})
    assert rows(path) == [["a", 2, 4]]
    recalculate(path)
    assert list(values(path).values()) == ["a", 2, 4]


def test_results_go_into_a_bare_workbook_with_prefixes_and_no_styles(path):
    contents = parts(written(lambda book: book.add_worksheet().write("A1", 1), path))
    del contents["xl/styles.xml"]
    xml = contents["xl/workbook.xml"].decode()
    contents["xl/workbook.xml"] = re.sub(r"<(/?)(?=\w)", r"<\1x:", xml).replace(
        "xmlns=", "xmlns:x="
    )
    write_results(repack(path, contents), rendered())
    assert_valid_package(path, schemas=False)
    assert values(path)["Summary!B3"] == 80


def test_an_unrelated_sheet_is_not_parsed_nor_are_formatted_rows_kept(path):
    scripted(path, Model={"A1": 1}, Other={"A1": 2})
    replace(path, "xl/worksheets/sheet2.xml", "<v>", "<v><")
    empty = "".join(f'<row r="{r}"><c r="A{r}" s="0"/></row>' for r in range(1_048_000, 1_048_577))
    replace(path, SHEET, "</sheetData>", empty + "</sheetData>")
    assert rows(path) == [[1]]
    with pytest.raises(ModelError, match=r"Sheet Other of model\.xlsx is damaged"):
        list(read_source(path).sheets[1].rows)


def test_a_cell_in_the_far_corner(path):
    grid = read_source(scripted(path, Model={"A1": 1, "XFD1048576": 2})).sheets[0]
    assert (len(grid.rows), grid.rows[-1][-1]) == (1_048_576, 2)


def _xlsb(path):
    contents = parts(users(path))
    repack(path, contents | {"_rels/.rels": contents["_rels/.rels"].replace(b"k.xml", b"k.bin")})


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda path: None, "does not exist"),
        (lambda path: path.mkdir(), "folder"),
        (lambda path: path.touch(), "is empty"),
        (lambda path: path.write_text("Node,X\nA,0\n"), "not an Excel workbook"),
        (lambda path: path.write_bytes(COMPOUND), r"old \.xls"),
        (lambda p: p.write_bytes(COMPOUND + "EncryptedPackage".encode("utf-16-le")), "password"),
        (lambda path: path.write_bytes(users(path).read_bytes()[:3000]), "truncated"),
        (lambda path: repack(path, {"mimetype": "", "content.xml": ""}), r"\.ods"),
        (lambda path: repack(path, {"a.txt": ""}), "zip file, but not"),
        (_xlsb, r"\.xlsb"),
        (lambda p: replace(users(p), "xl/workbook.xml", "spreadsheetml/2006", "ooxml"), "Strict"),
        (
            lambda p: replace(users(p), "xl/workbook.xml", "<workbook ", "<!DOCTYPE a><workbook "),
            "DTD",
        ),
    ],
)
def test_what_is_no_workbook_is_named(path, make, words):
    make(path)
    with pytest.raises(ModelError, match=words):
        read_source(path)


def test_the_unpacked_size_is_limited(path, monkeypatch):
    monkeypatch.setattr(archive, "MOST_UNPACKED_BYTES", 10**6)
    with zipfile.ZipFile(users(path), "a", zipfile.ZIP_DEFLATED) as package:
        package.writestr("xl/media/large.bin", bytes(10**6))
    with pytest.raises(ModelError, match="too large"):
        read_source(path)


def damage(path, contents, whole, chance):
    if chance.random() < 0.2:
        data = bytearray(whole)
        for _ in range(chance.randint(1, 4)):
            data[chance.choice([1, -1]) * chance.randrange(1500)] = chance.randrange(256)
        return path.write_bytes(data)
    name = chance.choice([n for n in contents if re.search("sheet|book|table|style|Types|Str", n)])
    data = contents[name]
    junk = [
        b"",
        b"-1",
        b"0",
        b"99999999999",
        b"nan",
        b"A0",
        b"A1:XFD1048576",
        b"(((",
        b"../..",
        b"s",
    ]
    piece = chance.choice(
        [rb'(?<==")[^"]*', rb"(?<=>)[^<]+", rb"<[^<]*/>", rb' \w+="[^"]*"', rb"."]
    )
    start, end = chance.choice([found.span() for found in re.finditer(piece, data)] or [(0, 0)])
    changed = contents | {name: data[:start] + chance.choice(junk) + data[end:]}
    if chance.random() < 0.05:
        del changed[name]
    return repack(path, changed)


def test_a_damaged_package_is_refused_or_read(path, seeds=range(40)):
    results = rendered()
    write_results(users(path, ["=SUM(XS_Reactions[Fy])*Span", "=XS_Collapse[Factor]"]), results)
    contents, whole, refused = parts(path), path.read_bytes(), 0
    for seed in seeds:
        damage(path, contents, whole, random.Random(seed))
        try:
            source = read_source(path)
            for grid in (*source.tables, *source.sheets):
                list(grid.rows)
            write_results(path, results, path.with_name("out.xlsx"))
            differences(path, results)
            recalculate(path)
        except ModelError:
            refused += 1
    assert 0 < refused < len(seeds)
