"""An awkward model on paper: long names and titles, and tables wider than a page."""

import re
from collections import Counter

import openpyxl
import pytest

import xlstruct_udfs
from tests.sheets.printing import pages_of, printed, type_sizes
from xlstruct import templates
from xlstruct.api import run, verify
from xlstruct.report.freshness import CHANGED
from xlstruct.xlsx import pdf
from xlstruct.xlsx.workbook import Workbook

NODES = [f"North wing, gridline {i}" for i in range(3)]
CASE = "Imposed load with accompanying snow drift"
TABLES = {
    "Settings": [
        ["Setting", "Value"],
        ["Structure", "space"],
        ["Project", "Redevelopment of the former goods yard and engine sheds, " * 4],
        ["Checker", "Independent checking office, category 3"],
    ],
    "Nodes": [["Node", "X", "Y", "Z"], *([name, 4 * i, 0, i % 2] for i, name in enumerate(NODES))],
    "Sections": [
        ["Section", "E", "A", "I", "Iy", "J", "G"],
        ["S", 2e8, 0.01, 1e-4, 1e-4, 1e-4, 8e7],
    ],
    "Members": [
        ["Member", "Start", "End", "Section"],
        *([n, n, NODES[1], "S"] for n in NODES[::2]),
    ],
    "Supports": [["Node", "Type"], *([name, "fixed"] for name in NODES[::2])],
    "Loads": [["Case", "Type", "Node", "Value"], *[[CASE, "point", NODES[1], 1]] * 90],
}


@pytest.fixture(scope="module")
def awkward(tmp_path_factory):
    book = openpyxl.Workbook()
    for name, rows in TABLES.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path := tmp_path_factory.mktemp("printing") / "awkward.xlsx")
    run(path)
    return path


def test_wide_tables_are_not_shrunk(awkward):
    assert min(type_sizes(awkward).values()) >= 7
    assert verify(awkward) == []


def test_every_page_has_its_titles_its_keys_and_the_warning(awkward, tmp_path):
    book = Workbook.open(awkward)
    nodes = book.tab("Nodes").part
    book.package.write(nodes, book.package.read(nodes).replace(b"<v>8</v>", b"<v>9</v>"))
    ours = [tab.name for tab in book.ours.values()]
    for tab in book.ours.values():  # so that LibreOffice works them out
        book.package.write(
            tab.part, re.sub(rb"(</f>)<v>0?</v>", rb"\1", book.package.read(tab.part))
        )
    breaks = {tab: book.package.read(book.tab(tab).part).count(b"<brk ") for tab in ours}
    pdf.show_only(book, set(ours))
    (pages,) = printed([book.package.to_bytes()], tmp_path)
    counts = Counter(page.tab for page in pages)
    assert counts["XS_Envelope"] > 1
    assert all(counts[tab] == breaks[tab] + 1 for tab in ours if not tab.startswith("XS_"))
    for page in pages:
        assert all(words in page.text for words in (CHANGED, "Redevelopment", "Independent"))
        assert page.text.count("Inputs have") == 1 and "###" not in page.text
    envelope = [page.text for page in pages if page.tab == "XS_Envelope"]
    assert all(NODES[2] in text for text in envelope)
    assert len(re.findall(CASE, " ".join(envelope))) == 2 * 14
    contents = " ".join(page.text for page in pages if page.tab == "Summary")
    tabs = [page.tab for page in pages]
    assert re.search(rf"Diagrams of loads.* page {tabs.index('Diagrams') + 1}\n", contents)
    assert f"from page {tabs.index('XS_Structure') + 1}\n" in contents


@pytest.mark.skipif(not pdf.find_libreoffice(), reason="LibreOffice is not installed")
def test_a_sheet_that_calls_our_functions_is_printed_with_its_values(tmp_path):
    path = tmp_path / "functions.xlsx"
    path.write_bytes(templates.build("worksheet-functions"))
    xlstruct_udfs.recalculate(path)
    pdf.print_pdf(path, tmp_path / "set.pdf", xlstruct_udfs.functions())
    (page,) = pages_of(tmp_path / "set.pdf")
    assert page.tab == "Functions" and "#" not in page.text
    assert re.search(r"Dead +A +24.00 +60.00 +-32.00", page.text)
