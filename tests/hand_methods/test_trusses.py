"""Joints, sections and force coefficients: closed forms, the solver, and LibreOffice."""

from dataclasses import replace

import numpy as np
import pytest

from tests.hand_methods import trusses
from tests.hand_methods.trusses import pratt, random_truss
from tests.support.cases import load_case, records_of, rows_of, study_of, with_settings
from tests.support.office import assert_recomputes, changed
from xlstruct.analysis.truss import order, plan_joints, plan_sections, truss_of
from xlstruct.analysis.truss.cuts import bars_cut
from xlstruct.model import ModelError
from xlstruct.templates.truss_by_hand import TEMPLATE

METHODS = ("joints", "sections", "force coefficients")


def sheet_of(tables, method):
    outcome = study_of(tables).outcome(method)
    assert not outcome.failures
    assert all(check.holds and check.name.startswith(method) for check in outcome.checks)
    (sheet,) = outcome.sheets()
    return replace(sheet, charts=())  # which would take LibreOffice most of its time


def every_bar(tables):
    return with_settings(tables, Bars_to_cut=", ".join(row[0] for row in tables["Members"][1:]))


def truss_for(tables):
    return truss_of(study_of(tables).solution.equilibrium, in_space=True)


def text_of(sheet):
    return " ".join(entry.value for entry in sheet.entries if isinstance(entry.value, str))


def assert_agrees(sheet, value, tables):
    """Each bar at both ends, and each reaction, in every loading."""
    solution = study_of(tables).solution
    model, compared = solution.model, 0
    for index, loading in enumerate(model.loading_names):
        for (bar, end), force in np.ndenumerate(solution.end_forces[index, ..., 0]):
            name, node = model.members.names[bar], model.nodes.names[model.members.ends[bar, end]]
            key = f"N {name} at {node} {loading}"
            key = key if key in sheet.keys else f"N {name} {loading}"
            assert value(key) == pytest.approx(force, abs=1e-6), key
        for (support, axis), force in np.ndenumerate(solution.reactions[index, :, :3]):
            key = f"F{'xyz'[axis]} at {model.nodes.names[model.supports.node[support]]} {loading}"
            if key in sheet.keys:
                assert value(key) == pytest.approx(force, abs=1e-6), key
                compared += 1
    assert compared


@pytest.mark.parametrize("method", METHODS)
def test_a_pratt_truss_has_the_forces_of_the_beam_that_it_stands_for(method):
    sheet = sheet_of(every_bar(pratt()), method)
    # Reactions of 25; M is 135 at mid-span and 120 one panel off; V is 15 in the second panel.
    assert sheet.value("N U2-U3 P") == pytest.approx(-135 / 4)
    assert sheet.value("N L2-L3 P") == pytest.approx(120 / 4)
    assert sheet.value("N U1-L2 P") == pytest.approx(15 * 5 / 4)
    assert sheet.value("N L3-U3 P") == pytest.approx(0, abs=1e-12)


def test_zero_force_bars_are_marked():
    text = text_of(sheet_of(pratt(), "joints"))
    assert "Zero-force bars in case P, as analysed: L3-U3." in text
    assert text.count(" zero-force ") == 2  # its row, and the key to the drawing


def test_a_three_hinged_truss_takes_its_thrust_from_the_hinge():
    level, uneven = trusses.three_hinged(0.0), trusses.three_hinged(1.0)
    assert sheet_of(level, "joints").value("Fx at A P") == pytest.approx(60 * 12 / (4 * 6))
    assert sheet_of(uneven, "joints").value("Fx at A P") == pytest.approx(60 * 12 / (4 * 5.5))
    for tables, together in ((level, 1), (uneven, 2), (trusses.linked(), 1)):
        steps = plan_joints(truss_for(tables)).steps
        found = [len(step.unknown) for step in steps if step.kind == "reactions"]
        assert (sum(found), max(found)) == (4, together)


def test_a_compound_truss_takes_one_section_and_no_substitute():
    plan = plan_joints(truss_for(trusses.fink()))
    assert [step.kind for step in plan.steps].count("section") == 1
    assert not plan.removed
    # Moments about the ridge: 35 × 8 - 10 × (6 + 4 + 2) = 4 N.
    assert sheet_of(trusses.fink(), "joints").value("N G-G2 P") == pytest.approx(40)


def test_a_complex_truss_takes_a_substitute_and_then_two_unknowns_at_a_time():
    plan = plan_joints(truss_for(trusses.hexagon()))
    assert len(plan.removed) == 1
    assert max(len(step.unknown) for step in plan.steps) == 2
    assert abs(plan.forces[:, plan.truss.substitutes]).max() < 1e-12


def test_with_no_substitute_to_be_had_the_joints_are_solved_together(monkeypatch):
    monkeypatch.setattr(order, "_MOST_SUBSTITUTES", 0)
    sheet = sheet_of(trusses.hexagon(), "joints")
    assert "the rest are found together" in text_of(sheet)
    assert_agrees(sheet, sheet.value, trusses.hexagon())


def test_a_tripod_shares_its_load_equally():
    sheet = sheet_of(trusses.tripod(), "force coefficients")
    assert [sheet.value(f"N T-{foot} P") for foot in "ABC"] == pytest.approx([-12 * 5 / 4] * 3)


def test_each_cut_leaves_one_unknown_and_a_k_truss_needs_a_chord_first():
    truss = truss_for(trusses.k_truss())
    names = truss.model.members.names
    for bar, cuts in (("U1-U2", 1), ("M1-U2", 2)):
        steps = [s for s in plan_sections(truss, [names.index(bar)]).steps if s.kind == "section"]
        assert [len(bars_cut(truss, step.equations[0])) for step in steps] == [4] * cuts
        assert [len(step.unknown) for step in steps] == [1] * cuts


def test_a_chord_is_cut_straight_across_its_panel():
    truss = truss_for(pratt())
    names = truss.model.members.names
    (equation,) = plan_sections(truss, [names.index("L1-L2")]).steps[-1].equations
    assert {names[bar] for bar in bars_cut(truss, equation)} == {"L1-L2", "U1-U2", "U1-L2"}


def test_the_only_rigid_end_at_a_joint_is_a_pin_unless_a_couple_acts_there():
    tables = trusses.truss(
        {"A": (0, 0), "B": (8, 0), "C": (4, 3)},
        "A-B B-C C-A",
        {"A": "pinned", "B": "roller"},
        [("C", "down", 60)],
    )
    members = [row | {"Type": None, "Release": "end"} for row in records_of(tables["Members"])]
    tables |= {"Members": rows_of(members), "Sections": [["Section", "E", "I"], ["Bar", 2e8, 1e-5]]}
    assert sheet_of(tables, "joints").value("N A-B P") == pytest.approx(40)
    tables["Loads"].append(["P", "moment", "C", "Z", 5])
    (failure,) = study_of(tables).outcome("joints").failures
    assert "C-A is not a straight, pin-ended bar" in failure


def test_by_default_the_bars_cut_have_the_greatest_tension_and_compression():
    keys = sheet_of(pratt(), "sections").keys
    assert sorted(key for key in keys if key.startswith("N ")) == ["N L2-L3 P", "N U2-U3 P"]


def test_a_bar_that_does_not_exist_is_refused_at_its_setting():
    with pytest.raises(ModelError, match=r"Settings!B3.*L9-U9"):
        study_of(with_settings(pratt(), Bars_to_cut="L1-U1, L9-U9"))


@pytest.mark.parametrize("seed", range(9))
def test_random_plane_trusses_agree_with_the_solver(seed):
    tables = random_truss(seed, splits=(0, 3, 8)[seed % 3], extra_supports=seed % 4 // 2)
    for method in ("joints", "force coefficients"):
        sheet = sheet_of(tables, method)
        assert sheet.value("balanced") == "OK"
        assert_agrees(sheet, sheet.value, tables)


@pytest.mark.parametrize("seed", range(4))
def test_every_bar_of_a_random_simple_truss_has_its_section(seed):
    tables = every_bar(random_truss(seed + 20))
    sheet = sheet_of(tables, "sections")
    assert_agrees(sheet, sheet.value, tables)


@pytest.mark.parametrize("seed", range(6))
def test_random_space_trusses_agree_with_the_solver(seed):
    tables = random_truss(seed, space=True, splits=seed % 3 * 2, extra_supports=seed % 2)
    sheet = sheet_of(tables, "force coefficients")
    assert_agrees(sheet, sheet.value, tables)


def test_libreoffice_recomputes_each_sheet_and_follows_changed_data():
    plane, space = random_truss(1, splits=8), random_truss(2, space=True, splits=2)
    jobs = [
        (plane, "joints"),
        (every_bar(random_truss(22)), "sections"),
        (space, "force coefficients"),
    ]
    assert plan_joints(truss_for(plane)).removed
    sheets = [sheet_of(*job) for job in jobs]
    others = [sheet_of(TEMPLATE.rows(), "sections"), sheet_of(trusses.three_hinged(), "joints")]
    edits = {"load 0": 50.0, "load 2 end": 9.0, "factor ULS L": 0.9}
    values = assert_recomputes(
        [[sheet] for sheet in sheets + others], also=[[changed(s, edits)] for s in sheets]
    )
    for (tables, _), sheet, found in zip(jobs, sheets, values[-3:], strict=True):
        loads = records_of(tables["Loads"])
        loads[0]["Value"], loads[2]["End value"] = 50.0, 9.0
        combination = [tables["Combinations"][0], ["ULS", 1.35, 0.9]]
        edited = tables | {"Loads": rows_of(loads), "Combinations": combination}
        assert_agrees(sheet, lambda key, s=sheet, v=found: v.of(s, key), edited)


@pytest.mark.parametrize("method", METHODS)
def test_a_long_truss_gets_its_results_and_its_check_without_the_working(method):
    outcome = study_of(pratt(60)).outcome(method)
    assert [check.holds for check in outcome.checks] == [True]
    assert "more than 80 joints" in outcome.notes[0]
    assert -10 * 3 * 60**2 / 8 / 4 in [
        round(entry.value, 6) for entry in outcome.sheets()[0].entries if type(entry.value) is float
    ]


@pytest.mark.parametrize("method", METHODS)
def test_strains_alone_give_no_force(method):
    tables = pratt(4) | {"Loads": [["Type", "Member", "Value"], ["temperature", "L0-L1", 30]]}
    sheet = sheet_of(every_bar(tables), method)
    assert sheet.value("N L0-L1 1") == 0
    assert "without force" in text_of(sheet)


@pytest.mark.parametrize(
    ("tables", "method", "words"),
    [
        (lambda: load_case("force/fixed_portal_sway")["tables"], "joints", "force method"),
        (lambda: load_case("shapes/grillage_on_corner_supports")["tables"], "sections", "a grid"),
        (
            lambda: load_case("force/cross_braced_panel_load_and_lack_of_fit")["tables"],
            "force coefficients",
            "indeterminate to degree 1",
        ),
        (trusses.tripod, "joints", "'force coefficients' suits"),
        (trusses.hexagon, "sections", "'joints' finds it"),
    ],
)
def test_a_model_that_does_not_suit_is_told_which_method_does(tables, method, words):
    (failure,) = study_of(tables()).outcome(method).failures
    assert words in failure


def test_the_check_fails_when_the_working_is_wrong(monkeypatch):
    from xlstruct.analysis.truss import Equation

    of_loads = Equation.of_loads
    monkeypatch.setattr(Equation, "of_loads", lambda *given: 1.001 * of_loads(*given))
    for method in METHODS:
        outcome = study_of(pratt(4)).outcome(method)
        assert not outcome.checks[0].holds
    assert "Do not use them" in text_of(outcome.sheets()[0])
