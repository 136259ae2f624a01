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
from xlstruct.xlsx.marks import mark_name
from xlstruct.xlsx.print_set import wrong_page_numbers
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
    assert re.search(rf"XS_Checks .* page {tabs.index('XS_Checks')}\n", contents)  # no XS_Structure


@pytest.mark.parametrize(
    ("tabs", "are_wrong"),
    [
        (["Summary", "Record", "XS_Checks", "Mine"], False),
        (["Mine", "Summary", "Record", "XS_Checks"], True),
        (["Summary", "XS_Checks"], True),
        (["Record", "Summary", "XS_Checks"], True),
    ],
)
def test_page_numbers_hold_only_if_the_set_opens_with_the_listed_sheets(tabs, are_wrong):
    summary = {(8, 0): "Input", (8, 10): "page 3", (9, 0): "XS_Checks", (9, 10): "page 4"}
    names = {"Summary": "Summary", "Input": "Record", "XS_Checks": "XS_Checks"}
    ours = {mark_name(name): tab for name, tab in names.items()}
    assert wrong_page_numbers(summary, ours, tabs) == [(8, 10), (9, 10)] * are_wrong


def test_the_copy_that_is_printed_loses_only_page_numbers_that_are_wrong(awkward, monkeypatch):
    def numbers_in(_, copy):
        book = Workbook.open(copy)
        texts = map(str, book.cells(book.tab("Summary")).values.values())
        return " ".join(text for text in texts if text.startswith("page ")).encode()

    monkeypatch.setattr(pdf, "find_libreoffice", lambda: "soffice")
    monkeypatch.setattr(pdf, "_convert", numbers_in)
    output, hidden = awkward.with_suffix(".pdf"), awkward.with_name("hidden.xlsx")
    pdf.print_pdf(awkward, output)
    assert output.read_text().count("page") == 3
    book = Workbook.open(awkward)
    pdf.show_only(book, {tab.name for tab in book.tabs} - {"Input"})
    hidden.write_bytes(book.package.to_bytes())
    pdf.print_pdf(hidden, output)
    assert output.read_text() == ""


@pytest.mark.skipif(not pdf.find_libreoffice(), reason="LibreOffice is not installed")
def test_a_sheet_that_calls_our_functions_is_printed_with_its_values(tmp_path):
    path = tmp_path / "functions.xlsx"
    path.write_bytes(templates.build("worksheet-functions"))
    xlstruct_udfs.recalculate(path)
    pdf.print_pdf(path, tmp_path / "set.pdf", xlstruct_udfs.functions())
    (page,) = pages_of(tmp_path / "set.pdf")
    assert page.tab == "Functions" and "#" not in page.text
    assert re.search(r"Dead +A +24.00 +60.00 +-32.00", page.text)
