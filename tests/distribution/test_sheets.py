"""The working: its lines, its formulas as LibreOffice computes them, and its limits of size."""

import pytest

from tests.distribution.frames import (
    METHODS,
    assert_sheet_agrees,
    awkward_frame,
    beam,
    changed_rows,
    sheet_of,
    texts,
    udl,
    with_other_data,
)
from tests.support.cases import load_case, study_of, with_settings
from tests.support.office import assert_recomputes
from tests.support.structures import FORCE_LOADS, random_frame
from tests.support.udfs import call
from xlstruct.templates import catalogue


def test_libreoffice_recomputes_the_sheets_and_follows_changed_data():
    examples = catalogue()
    models = [examples[n].rows() for n in ("pitched-portal", "three-span-beam")]
    models += [
        load_case("shapes/portal_with_parabolic_roof")["tables"],
        load_case("distribution/beam_on_five_springs")["tables"],
        with_settings(random_frame(4, bays=1, storeys=1), Release_order="largest first"),
        awkward_frame(3),
        with_settings(random_frame(8, bays=1, storeys=1), Modified_stiffness="no"),
    ]
    worked = [(t, sheet_of(study_of(t), method)) for t in models for method in METHODS]
    edits = [with_other_data(tables, sheet) for tables, sheet in worked]
    books = [[sheet for _, sheet in worked]]
    for number, sheet in enumerate([*books[0], *(sheet for _, sheet in edits)]):
        object.__setattr__(sheet, "name", f"Sheet {number}")
    values = assert_recomputes(books, also=[[sheet for _, sheet in edits]])[-1]
    for (tables, sheet), tolerance in zip(edits, [1e-3, 1e-8] * len(models), strict=True):
        assert_sheet_agrees(sheet, tables, tolerance, lambda key, s=sheet: values.of(s, key))


def test_the_pitched_portal_has_the_steps_of_a_textbook():
    sheet = sheet_of(study_of(catalogue()["pitched-portal"].rows()), "distribution")
    steps = [text.split(".  ")[1] for text in texts(sheet) if text[:1].isdigit() and ".  " in text]
    assert steps == [
        "Data", "Sways", "Fixed-end moments", "Propped distribution", "Sway 1", "Sway 2",
        "Sway equations", "Final moments", "Shears, span moments and reactions",
    ]  # fmt: skip
    assert {"∓wL²/12", "−6EIδΔ/L²", "Stiffness K", "Balance 1", "Sum"} <= set(texts(sheet))
    assert any("real areas change the end moments by up to" in text for text in texts(sheet))


def test_every_fixed_end_value_has_its_unit_and_the_propped_frame_its_movements():
    tables = random_frame(0, bays=1, storeys=1, springs=False, bars=False, releases=False)
    sheet = sheet_of(study_of(tables), "distribution")
    at = {(entry.row, entry.col): entry.value for entry in sheet.entries}
    units = {"−6EIΔ/L²": "m", "−Pab²/L², +Pa²b/L²": "kN", "±EIαΔt/d": "degrees"}
    rows = [(e.row, e.value) for e in sheet.entries if e.value in units]
    assert len({formula for _, formula in rows}) > 1
    for row, formula in rows:
        assert units[formula] in [value for (r, _), value in at.items() if r == row]
    assert any(text.startswith("Movements from settlement") for text in texts(sheet))


def test_every_number_in_the_cycles_is_a_formula():
    sheet = sheet_of(study_of(catalogue()["two-storey-frame"].rows()), "distribution")
    labels = ("Stiffness", "DF", "COF", "FEM", "Balance", "Carry", "Release", "Sum", "Final")
    rows = {e.row for e in sheet.entries if e.col == 0 and str(e.value).startswith(labels)}
    numbers = [e for e in sheet.entries if e.row in rows and isinstance(e.value, float) and e.value]
    assert len(numbers) > 300
    assert all(entry.formula for entry in numbers)


def test_joints_released_one_at_a_time_go_largest_first():
    loads = [udl("AB", 1), udl("BC", 5), udl("CD", 30)]
    tables = beam(
        [6] * 3, ["fixed", "roller", "roller", "fixed"], loads, Release_order="largest first"
    )
    found = [t for t in texts(sheet_of(study_of(tables), "distribution")) if t[:8] == "Balance "]
    assert found[1:3] == ["Balance C", "Balance B"]


@pytest.mark.parametrize("method", METHODS)
def test_span_moments_and_sways_have_their_closed_forms(method):
    sheet = sheet_of(study_of(beam([8], ["fixed", "roller"], [udl("AB")])), method)
    assert sheet.value("span AB 1") == pytest.approx(9 * 12 * 8**2 / 128)
    middle = {"Type": "point", "Node": "B", "Value": 48}
    sheet = sheet_of(study_of(beam([5, 5], ["pinned", None, "roller"], [middle])), method)
    assert sheet.value("sway 1 1") == pytest.approx(-48 * 10**3 / (48 * 20_000))


@pytest.mark.parametrize("method", METHODS)
def test_axial_load_between_two_pins_is_shared_by_stiffness(method):
    push = {"Type": "point", "Member": "AB", "Direction": "X", "Value": 10, "From": 1}
    sheet = sheet_of(
        study_of(beam([4, 6], ["pinned", "roller", "pinned"], [push, udl("BC")])), method
    )
    assert [sheet.value(f"Fx {node} 1") for node in "AC"] == pytest.approx([-9, -1])


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("spans", "supports", "load"),
    [
        ([3], ["fixed", None], udl("AB")),
        ([3, 2], [None, None, "fixed"], {"Type": "moment", "Node": "A", "Value": 5}),
        ([6], ["pinned", "roller"], {"Type": "settlement", "Node": "B", "Value": 0.01}),
        ([6], ["fixed", "roller"], {"Type": "gradient", "Member": "AB", "Value": 20}),
        ([6], ["fixed", "roller"], {"Type": "point", "Node": "B", "Value": 20}),
        ([6], ["fixed", {"Type": "roller", "Angle": 30}], udl("AB")),
        ([6, 4], ["fixed", "roller", "roller"], udl("AB") | {"From": 2, "End value": 0}),
        ([6], ["fixed", {"Rz": "yes"}], udl("AB")),
        (
            [6],
            [{"Type": "pinned", "Krz": 9e3}, {"Ky": 500}],
            {"Type": "settlement", "Node": "A", "Direction": "RZ", "Value": 0.01},
        ),
    ],
)
def test_simple_beams(method, spans, supports, load):
    tables = beam(spans, supports, [load])
    study = study_of(tables)
    assert not study.failures
    sheet = sheet_of(study, method)
    assert_sheet_agrees(sheet, tables, 1e-4)
    assert "FAIL" not in texts(sheet)


@pytest.mark.parametrize("method", METHODS)
def test_loads_at_the_very_ends_of_a_member_reach_the_supports(method):
    loads = [
        {"Type": kind, "Member": "AB", "Value": 10, "From": place}
        for kind in ("point", "moment")
        for place in (0, 6)
    ]
    sheet = sheet_of(study_of(beam([6], ["fixed", "roller"], loads)), method)
    found = [sheet.value(f"{key} 1") for key in ("Fy A", "Fy B", "Mz A")]
    assert found == pytest.approx([12.5, 7.5, -5])


def test_a_gerber_beam_has_its_statical_moments():
    tables = beam([6, 2, 4], ["pinned", "roller", None, "roller"], [udl("CD")])
    study = study_of(changed_rows(tables, "Members", CD={"Release": "start"}))
    assert [sheet_of(study, m).value("M AB B 1") for m in METHODS] == pytest.approx([48, 48])


@pytest.mark.parametrize("method", METHODS)
def test_a_large_frame_gets_its_results_and_the_reason(method):
    tables = random_frame(1, bays=2, storeys=21, bars=False, releases=False, loads=FORCE_LOADS)
    study = study_of(tables)
    sheet = sheet_of(study, method)
    assert any("are left out" in text for text in texts(sheet))
    assert "M M0 N0.0 D" in sheet.keys
    assert all(check.holds for check in study.outcome(method).checks)


def test_the_worksheet_function_spills_the_cycles():
    rows = call("xsDistribute", [[6, 6, 6]], 1000, None, 10)
    assert [row[0] for row in rows[5:10]] == [
        "FEM",
        "Release pins",
        "Carry-over",
        "Balance 1",
        "Carry-over 1",
    ]
    assert rows[-1][1:] == pytest.approx([0, 36, -36, 36, -36, 0], abs=0.0036)
    short = call("xsDistribute", [[6, 6, 6]], 1000, None, 10, 1, "full")
    assert short[-2] == pytest.approx(["Balance 1", 30, 0, 0, 0, 0, -30])


def test_the_worksheet_function_corrects_for_a_spring():
    # The spring is as stiff as the simple span, 48EI/L³, so it takes half of 5wL/8.
    rows = call("xsDistribute", [[5, 5]], 1000, [["pinned", 48, "roller"]], 8)
    assert [row[0] for row in rows[-3:]] == ["Propped", "Sway correction", "Sum"]
    assert rows[-1][2] == pytest.approx(-(100 - 25 * 10 / 4))
    assert "whole number" in call("xsDistribute", 5, 1000, None, 8, 2.5)
