"""Every example is analysed without a warning, is a valid package, and prints."""

import io
import re
from collections import Counter
from functools import cache
from unittest import mock

import numpy as np
import openpyxl
import pytest

from tests.charts.overlaps import faults_in_workbook
from tests.sheets.printing import printed, type_sizes
from tests.support.cases import study_of
from tests.support.office import assert_recomputes
from tests.support.validity import assert_valid_package
from workbooks.make import make
from xlstruct import analyse, templates
from xlstruct.api import check
from xlstruct.cli import main
from xlstruct.report.package import package
from xlstruct.templates.kit import Dimension, Template
from xlstruct.templates.kit.template import is_formula
from xlstruct.xlsx.render import render, tab_names

NAMES = list(templates.catalogue())
# The schemas take seconds a workbook, and these hold every kind of part that we write.
AUDITED = ("blank", "propped-cantilever", "roof-truss", "worksheet-functions")


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    """Each example's path, its troubles, and the sheets that were written into it."""
    folder = tmp_path_factory.mktemp("examples")

    def example(name):
        sheets = []

        def recorded(study):
            sheets.extend(package(study))
            return sheets

        with mock.patch("xlstruct.report.package.package", recorded):
            return folder / f"{name}.xlsx", make(name, folder), sheets

    return cache(example)


@pytest.mark.parametrize("name", NAMES)
def test_an_example_runs_clean_into_a_valid_package(made, name):
    path, troubles, _ = made(name)
    assert troubles == []
    assert_valid_package(path, schemas=name in AUDITED)
    assert faults_in_workbook(path.read_bytes()) == []


@pytest.mark.parametrize("name", NAMES)
def test_no_sheet_is_set_to_print_small(made, name):
    assert min(type_sizes(made(name)[0]).values()) >= 7


def test_libreoffice_prints_every_kind_of_sheet_on_the_pages_planned(made, tmp_path):
    """In one workbook, since LibreOffice takes longer to open a workbook than to print it."""
    kinds = {}
    for name in sorted(NAMES, key=lambda name: made(name)[0].stat().st_size):
        kinds = {sheet.name: sheet for sheet in made(name)[2]} | kinds
    sheets = list(kinds.values())
    (pages,) = printed([render(sheets, detached=True)], tmp_path)
    counts = Counter(page.tab for page in pages)
    assert list(counts) == tab_names(sheets)
    for sheet, (tab, count) in zip(sheets, counts.items(), strict=True):
        assert sheet.table is not None or count == sheet.pages, tab
    assert [page.tab for page in pages if "###" in page.text] == []


def formulas_of(template):
    """Each with its dimensions' values in place of their names, and the value that is stored."""
    values = {label: template.value(value) for label, value, _ in template.dimensions}
    cells = [cell for rows in template.tables.values() for row in rows for cell in row]
    for cell in filter(is_formula, [*cells, *(d.value for d in template.dimensions)]):
        yield re.sub("{(.+?)}", lambda at: f"({values[at[1]]!r})", cell), template.value(cell)


def test_stored_values_are_those_of_the_formulas_and_dimensions_drive_the_nodes():
    book = openpyxl.load_workbook(io.BytesIO(portal := templates.build("portal-frame")))
    for name, value in (("Span", 20), ("Roof_pitch", 45)):
        sheet, cell = next(book.defined_names[name].destinations)
        book[sheet][cell] = value
    every = dict(pair for t in templates.catalogue().values() for pair in formulas_of(t))
    sheet = book.create_sheet("Every")
    for formula in every:
        sheet.append([formula])
    book.save(edited := io.BytesIO())
    values = assert_recomputes([portal], also=[edited.getvalue()])[-1]
    assert [values["Nodes", cell] for cell in ("A7", "B7", "C7")] == ["C", 10, pytest.approx(16)]
    found = [values["Every", f"A{row}"] for row in range(1, len(every) + 1)]
    assert len(found) > 50 and found == pytest.approx(list(every.values()))


def test_the_workbook_holds_the_model_of_its_rows(made):
    from_file = check(made("continuous-beam")[0]).solution.reactions
    from_rows = study_of(templates.catalogue()["continuous-beam"].rows()).solution.reactions
    np.testing.assert_allclose(from_file, from_rows, atol=1e-9)


def test_the_truss_agrees_with_the_method_of_joints(made):
    forces = analyse(made("roof-truss")[0])["EndForces"]
    tie = forces[(forces.Case == "Snow") & (forces.Member == "L0-L1")]
    assert list(tie.N) == pytest.approx([20, 20])  # 10 kip at the eave, on a slope of 1 in 2


def test_the_blank_is_refused_until_it_is_filled(tmp_path, capsys):
    path = tmp_path / "mine.xlsx"
    assert main(["new", "blank", str(path)]) == 0
    assert main(["run", str(path)]) == 2
    assert "Members" in capsys.readouterr().err
    book = openpyxl.load_workbook(path)
    typed = {
        "Nodes": [["1", 0, 0], ["2", 4, 0]],
        "Sections": [["S", 200, 50, 8000]],
        "Members": [["1-2", "1", "2", "S"]],
        "Supports": [["1", "fixed"]],
        "Loads": [[None, "point", "2", None, None, 3]],
    }
    for name, rows in typed.items():
        for row, cells in enumerate(rows, 5):
            for col, cell in enumerate(cells, 1):
                book[name].cell(row, col, cell)
    book.save(path)
    assert main(["run", str(path)]) == 0
    assert analyse(path)["Displacements"].Uy[1] == pytest.approx(-1000 * 3 * 4**3 / (3 * 16000))


def test_tables_have_hints_drop_downs_and_names_as_text():
    sheet = openpyxl.load_workbook(io.BytesIO(templates.build("portal-frame")))["Members"]
    rules = sheet.data_validations.dataValidation
    lists = {str(rule.sqref)[0]: rule.formula1 for rule in rules if rule.type == "list"}
    assert list(sheet.tables) == ["Members"]
    assert lists["B"] == 'INDIRECT("Nodes[Node]")'
    assert lists["E"].startswith('"frame,truss')
    assert {rule.promptTitle for rule in rules} >= {cell.value for cell in sheet[4]}
    assert sheet["A5"].number_format == sheet.column_dimensions["A"].number_format == "@"


def test_a_dimension_never_takes_a_name_that_excel_refuses():
    labels = ["L1", "R", "c", "2nd span", "Loads", "Bay (x)", "bay x"]
    template = Template("", "", {"Loads": []}, dimensions=[Dimension(text, 1) for text in labels])
    assert list(template.defined_names.values()) == [
        "Given_L1", "Given_R", "Given_c", "Given_2nd_span", "Given_Loads", "Bay_x", "Given_bay_x"
    ]  # fmt: skip
