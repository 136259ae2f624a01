"""The Summary and the title blocks, and their warning that the inputs have changed."""

import math
from dataclasses import replace
from datetime import datetime

import openpyxl
import pytest
from openpyxl.worksheet.table import Table

from tests.support.cases import study_of
from tests.support.office import assert_recomputes, stored
from xlstruct.api import run
from xlstruct.report.freshness import CHANGED
from xlstruct.report.outcome import Check
from xlstruct.report.package import package

TABLES = {
    "Settings": [["Setting", "Value"], ["Project", "=B & <Co>"], ["Job", 1207], ["Checker", None]],
    "Nodes": [
        ["Node", "X", "Y", "Remark"],
        ["AB", 0, 0, datetime(2020, 1, 2)],
        ["C", 6, 0, "prop"],
    ],
    "Sections": [["Section", "E", "A", "I"], ["S", 2e8, 0.01, 1e-4]],
    "Members": [["Member", "Start", "End", "Section", "Release"], ["M", "AB", "C", "S", None]],
    "Supports": [["Node", "Type"], ["AB", "fixed"], ["C", "roller"]],
    "Loads": [["Type", "Member", "Value", "From"], ["distributed", "M", 12, None]],
}
EDITS = {
    "a number": ("Nodes", "B3", 6.001),
    "letters swapped": ("Nodes", "A2", "BA"),
    "a tiny I beside a huge E": ("Sections", "D2", 1.000001e-4),
    "a number cleared": ("Nodes", "B2", None),
    "a blank made zero": ("O'Neil's loads", "D2", 0),
    "a blank filled": ("Members", "E2", "end"),
    "an error": ("Sections", "B2", "=1/0"),
    "a row far below": ("Nodes", "A40", "D"),
    "a row under an Excel Table": ("O'Neil's loads", "A3", "point"),
    "a column added": ("Supports", "C1", "Ky"),
    "a header renamed": ("Nodes", "D1", "Z"),
    "a setting": ("Settings", "B4", "JS"),
    "a header's unit": ("Sections", "B1", "E [MPa]"),
    "two values swapped": ("Nodes", "B3", 0, "C3", 6),
}


@pytest.fixture(scope="module")
def analysed(tmp_path_factory):
    book = openpyxl.Workbook()
    book.active.title = "Summary"
    for name, rows in TABLES.items():
        sheet = book.create_sheet("O'Neil's loads" if name == "Loads" else name)
        for row in rows:
            sheet.append(row)
    sheet.add_table(Table(displayName="Loads", ref="A1:D2"))
    sheet["C3"] = "a note under the table"
    book["Settings"]["B2"].data_type = "s"
    path = tmp_path_factory.mktemp("package") / "beam.xlsx"
    book.save(path)
    run(path)
    return path


def edited(path, name, sheet, *cells):
    book = openpyxl.load_workbook(path)
    for cell, value in zip(cells[::2], cells[1::2], strict=True):
        book[sheet][cell] = value
    book.save(path.with_stem(name))
    return path.with_stem(name)


def trimmed(path, kept):
    """A copy with fewer sheets and no charts, which is quicker to recompute."""
    book = openpyxl.load_workbook(path)
    for sheet in book.worksheets:
        sheet._charts.clear()
        if sheet.title not in kept:
            book.remove(sheet)
    book.defined_names.clear()
    book.save(path.with_stem("trimmed"))
    return path.with_stem("trimmed")


def test_every_sheet_says_when_an_input_has_changed(analysed):
    ours = {"Summary (XS)", "Input", "XS_Reactions"}
    small = trimmed(analysed, {*ours, *TABLES, "O'Neil's loads"})
    remark = edited(small, "remark", "Nodes", "D3", "not an input")
    edits = [edited(small, name, *edit) for name, edit in EDITS.items()]
    fresh, remarked, *stale = assert_recomputes([analysed], also=[remark, *edits])
    for values in (stored(analysed), fresh, remarked):
        assert CHANGED not in values.values()
    for name, values in zip(EDITS, stale, strict=True):
        assert {values[tab, "A4"] for tab in ours} == {CHANGED}, name


def test_the_input_is_recorded_in_the_models_units():
    tables = {**TABLES, "Sections": [["Section", "E [GPa]", "I [cm^4]"], ["S", 210, 8356]]}
    rows = {}
    for entry in package(study_of(tables))[1].entries:
        if entry.value not in (None, ""):
            rows.setdefault(entry.row, []).append(entry.value)
    for expected in (
        ["S", 2.1e8, pytest.approx(8.356e-5)],
        ["C", "free", "held", "free"],
        ["1", "M", "global Y", 0, 6, -12],
        ["Force unit", "kN", " ", "Axial deformation", "no, since A is blank"],
    ):
        assert expected in rows.values()


def test_the_summary_opens_with_a_failed_check():
    study = study_of(TABLES)
    checks = [Check("sway", "1", 1e-9, 1e-6), Check("sway", "2", math.nan, 1e-6)]
    study.outcomes["stiffness"] = replace(study.outcomes["stiffness"], checks=checks)
    texts = [entry.value for entry in package(study)[0].entries]
    assert texts[0].startswith("Check failed: sway, case 2")
    assert "FAIL" in texts
    assert not any("checks hold" in str(text) for text in texts)


def test_the_summary_links_to_every_sheet_and_each_has_the_title_block(analysed):
    book = openpyxl.load_workbook(analysed)
    ours = book.worksheets[len(TABLES) + 1 :]
    summary, *rest = ours
    cells = [cell for row in summary.iter_rows() for cell in row]
    targets = [cell.hyperlink.location.split("!")[0].strip("'") for cell in cells if cell.hyperlink]
    assert targets == [sheet.title for sheet in rest]
    for sheet in ours:
        (project,) = (cell for cell in sheet[2][:2] if "=B & <Co>" in str(cell.value))
        assert project.data_type == "s"
        assert sheet["A4"].data_type == "f"
        assert sheet.print_title_rows.startswith("$1:")
        assert sheet.oddFooter.right.text == "Page &P of &N"


def test_a_deflection_is_summarised_as_a_share_of_its_span():
    supports = [["Node", "Type"], ["AB", "pinned"], ["C", "roller"]]
    settings = [["Setting", "Value"], ["Deflection limit", 360]]
    summary, echo, *_ = package(study_of(TABLES | {"Supports": supports, "Settings": settings}))
    ratio = 384 * 2e8 * 1e-4 / (5 * 12 * 6**3)
    assert {f"1/{ratio:.0f}", "1/360"} <= {entry.value for entry in summary.entries}
    assert not any("weight is included" in str(entry.value) for entry in echo.entries)


def test_the_input_names_self_weight_and_keeps_the_units_of_a_makers_table():
    changes = {
        "Sections": [["Section", "E [GPa]", "I [cm^4]", "Weight"], ["S", 210, 8356, 0.42]],
        "Loads": [
            ["Type", "Member", "Value"],
            ["self weight", None, 1.35],
            ["distributed", "M", 1],
        ],
        "Settings": [["Setting", "Value"], ["Deflection limit", 360]],
    }
    shown = [entry.value for entry in package(study_of(TABLES | changes))[1].entries]
    assert [shown.count(value) for value in ("self weight × 1.35", 8356, "1 in 360")] == [1, 1, 1]


def test_beams_and_columns_have_their_own_governing_moments_and_uplift_is_given():
    tables = {
        "Nodes": [["Node", "X", "Y"], ["A", 0, 0], ["B", 0, 4], ["C", 8, 4]],
        "Sections": TABLES["Sections"],
        "Members": [TABLES["Members"][0], ["AB", "A", "B", "S"], ["BC", "B", "C", "S", "start"]],
        "Supports": [["Node", "Type"], ["A", "fixed"], ["C", "roller"]],
        "Loads": [
            ["Case", "Type", "Node", "Member", "Direction", "Value"],
            ["Dead", "distributed", None, "BC", "down", 2],
            ["Wind", "distributed", None, "BC", "Y", 1],
            ["Wind", "point", "B", None, "X", -50],
        ],
    }
    found = {line.label: line.value for line in study_of(tables).headlines}
    labels = ["sagging moment", "hogging moment", "moment in a column", "uplift, Fy"]
    assert [found[f"Greatest {label}"] for label in labels] == pytest.approx([16, -8, 200, -4])


def test_sideways_bending_in_space_is_a_governing_value():
    study = study_of(
        TABLES
        | {
            "Settings": [["Setting", "Value"], ["Structure", "space"]],
            "Sections": [["Section", "E", "I", "Iy"], ["S", 2e8, 1e-4, 1e-5]],
            "Supports": [["Node", "Type"], ["AB", "fixed"]],
            "Loads": [["Type", "Member", "Direction", "Value"], ["distributed", "M", "Z", 1]],
        }
    )
    (line,) = (line for line in study.headlines if line.label.endswith("member, along z"))
    assert line.value == pytest.approx(6**4 / (8 * 2e3))
