"""The force method against printed values, closed forms and the stiffness method."""

from dataclasses import replace

import numpy as np
import pytest

from tests.force.models import EI, beam, edited, every_kind, udl
from tests.support.cases import (
    assert_case_agrees,
    case_names,
    model_of,
    records_of,
    rows_of,
    study_of,
    value,
    with_settings,
)
from xlstruct.analysis.equilibrium import build_equilibrium
from xlstruct.analysis.force import StaticSystem, solve_forces
from xlstruct.analysis.force.choice import pivots
from xlstruct.analysis.stiffness import solve
from xlstruct.model import REACTIONS, SECTION_FORCES
from xlstruct.model.requests.force import Redundant
from xlstruct.report import force as force_report

ARCH = "shapes/fixed_pinned_parabolic_arch_two_redundants"


def redundant(study, name, column="Value", case="1"):
    return value(study, "Redundants", column, Case=case, Redundant=name)


def flexibility(study, row, column=None):
    return value(study, "Flexibility", column or row, Redundant=row)


@pytest.mark.parametrize("name", [*case_names("force"), ARCH])
def test_cases(name):
    assert_case_agrees(name)


def test_agrees_with_the_stiffness_method_on_random_structures():
    for seed in range(301):
        model = model_of(every_kind(seed))
        theirs, ours = solve(model), solve_forces(build_equilibrium(model))
        scale = theirs.case_force_scale.max() * model.size
        assert abs(ours.final.basic - theirs.case_basic_forces).max() < 1e-8 * scale, seed
        assert abs(ours.final.reactions - theirs.case_reactions).max() < 1e-8 * scale, seed
        assert ours.compatibility_errors.max() < 1e-10, seed


def any_sound_choice(model, seed):
    """Rows of a Redundants table, drawn from every kind of force."""
    system, rng = StaticSystem(build_equilibrium(model)), np.random.default_rng(seed)
    forces = [Redundant(n, -1, f) for n in model.supports.node for f in model.structure.freedoms]
    for member, ends in enumerate(model.members.ends):
        kinds = [0] if model.members.is_bar[member] else model.structure.section_forces
        forces += [Redundant(node, member, force) for node in ends for force in kinds]
    values = system.measures(forces) @ system.self_stresses
    chosen = [forces[i] for i in pivots(values, rng.uniform(0.1, 1, len(forces)), values.shape[1])]
    return [
        {
            "Redundant": f"R{i}",
            "Node": model.nodes.names[force.node],
            "Member": model.members.names[force.member] if force.member >= 0 else None,
            "Force": (REACTIONS if force.member < 0 else SECTION_FORCES)[force.force],
        }
        for i, force in enumerate(chosen)
    ]


@pytest.mark.parametrize("seed", range(14))
def test_any_typed_redundant_is_the_force_that_it_names(seed):
    tables = with_settings(every_kind(seed), Moment_unit="kN·mm", Deflection_unit="mm")
    typed = any_sound_choice(model_of(tables), seed)
    study = study_of(tables | {"Redundants": rows_of(typed)})
    assert not study.failures
    matrix = np.array([row[1:] for row in study.table("Flexibility").rows()[1:]])
    for case in study.model.loading_names:
        gaps, values = (
            np.array([redundant(study, r["Redundant"], c, case) for r in typed])
            for c in ("Gap", "Value")
        )
        named = [
            value(study, "EndForces", r["Force"], Case=case, Member=r["Member"], Node=r["Node"])
            if r["Member"]
            else value(study, "Reactions", r["Force"], Case=case, Node=r["Node"])
            for r in typed
        ]
        assert values == pytest.approx(named, rel=1e-7, abs=1e-6)
        assert (abs(gaps + matrix @ values) <= 1e-9 * abs(matrix) @ abs(values) + 1e-15).all()


def test_a_spring_as_redundant_adds_its_give_and_its_ground_settles():
    loads = [udl("AB"), {"Type": "settlement", "Node": "B", "Value": 0.01}]
    typed = [{"Redundant": "R", "Node": "B", "Force": "Fy"}]
    study = study_of(beam([6], ["fixed", {"Ky": 500}], loads, Redundants=typed))
    assert flexibility(study, "R") == pytest.approx(6**3 / (3 * EI) + 1 / 500)
    assert redundant(study, "R", "Gap") == pytest.approx(-10 * 6**4 / (8 * EI) + 0.01)


def test_settlement_of_a_retained_support_carries_the_released_structure_with_it():
    loads = [{"Type": "settlement", "Node": "A", "Direction": "RZ", "Value": 0.002}]
    typed = [{"Redundant": "R", "Node": "B", "Force": "Fy"}]
    study = study_of(beam([6], ["fixed", "roller"], loads, Redundants=typed))
    assert redundant(study, "R", "Gap") == pytest.approx(0.012)


def test_a_shear_as_redundant():
    typed = [{"Redundant": "V", "Member": "AB", "Node": "B", "Force": "V"}]
    study = study_of(beam([6], ["fixed", "roller"], [udl("AB")], Redundants=typed))
    assert redundant(study, "V") == pytest.approx(-3 * 10 * 6 / 8)
    assert redundant(study, "V", "Gap") == pytest.approx(10 * 6**4 / (8 * EI))


@pytest.mark.parametrize("listed", [("Mz",), ("Mz", "Fx")])
def test_an_axial_redundant_may_be_listed_or_left_out(listed):
    pull = {"Type": "point", "Member": "AB", "Direction": "X", "Value": 30, "From": 2}
    typed = [{"Redundant": force, "Node": "A", "Force": force} for force in listed]
    study = study_of(beam([6], ["fixed", "pinned"], [udl("AB"), pull], Redundants=typed))
    assert not study.failures
    assert study.table("Flexibility").headers == ["Redundant", *listed]
    assert redundant(study, "Mz") == pytest.approx(45)
    if "Fx" in listed:
        assert (flexibility(study, "Fx"), redundant(study, "Fx", "Gap")) == (0, 0)
        assert redundant(study, "Fx") == pytest.approx(-20)


def test_a_sloping_beam_whose_reactions_each_hold_some_axial_force():
    typed = [{"Redundant": force, "Node": "B", "Force": force} for force in ("Fx", "Fy", "Mz")]
    tables = beam([4], ["fixed", "fixed"], [udl("AB")], Redundants=typed)
    study = study_of(edited(tables, "Nodes", lambda node: {"Y": 0.75 * node["X"]}))
    assert not study.failures
    found = [redundant(study, force) for force in ("Fx", "Fy", "Mz")]
    assert found == pytest.approx([0, 25, -8 * 25 / 12], abs=1e-9)
    (sheet,) = study.outcome("force").sheets()
    assert [sheet.value(f"{f} 1") for f in ("Fx", "Fy", "Mz")] == pytest.approx(found, abs=1e-9)


def test_a_determinate_structure_has_no_redundants():
    study = study_of(beam([6], ["pinned", "roller"], [udl("AB")]))
    assert not study.failures
    assert not records_of(study.table("Redundants").rows())
    assert study.outcome("force").sheets()[0].value("Fy at B 1") == pytest.approx(30)


def test_the_check_fails_when_the_two_methods_differ(monkeypatch):
    def spoilt(*arguments):
        solution = solve_forces(*arguments)
        return replace(solution, values=solution.values * 1.0001)

    monkeypatch.setattr(force_report, "solve_forces", spoilt)
    checks = study_of(beam([6], ["fixed", "roller"], [udl("AB")])).outcome("force").checks
    assert [check.holds for check in checks] == [False, False]
