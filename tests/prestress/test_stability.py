"""Tendons in the non-linear methods, against closed forms and a tendon built of bars."""

import numpy as np
import pytest

from tests.prestress.beams import awkward_beam, beam, portal, tendon
from tests.stability.frames import numbers, sound
from tests.support.cases import records_of, rows_of, value, with_settings
from xlstruct.analysis.stiffness import solve

EI = 3e7 * 0.04
EULER = np.pi**2 * EI / 10**2


def loaded(tables, analyses, *loads):
    return with_settings(tables, Analyses=analyses) | {
        "Loads": rows_of([{"Case": "Dead"} | load for load in loads]),
        "Combinations": [["Combination", "Dead", "Prestress"], ["Both", 1, 1]],
    }


def push(node, force, direction="X"):
    return {"Type": "point", "Node": node, "Direction": direction, "Value": force}


@pytest.mark.parametrize("area", ["yes", "no"])
@pytest.mark.parametrize("seed", range(3))
def test_self_strains_and_equivalent_loads_differ_by_the_primary_forces(seed, area):
    tables = with_settings(awkward_beam(seed), Axial_deformation=area)
    tables["Supports"] = rows_of(
        [*records_of(tables["Supports"])[:3], {"Node": "D", "Type": "pinned"}]
    )
    study = sound(tables)
    loads, strains = study.solution, solve(study.whole_section.model)
    assert strains.displacements == pytest.approx(loads.displacements, abs=1e-11)
    assert strains.reactions == pytest.approx(loads.reactions, abs=1e-6)
    places = np.repeat(range(3), 7), np.outer(study.model.lengths, np.arange(1, 8) / 8.1).ravel()
    for name in "NVM":
        both = sum(strains.diagrams[q].at(*places) for q in (name, f"primary {name}"))
        assert both == pytest.approx(loads.diagrams[name].at(*places), abs=1e-6)


def test_a_tendon_past_the_euler_load_does_not_buckle_its_member():
    tables = beam([10], [tendon("AB", "parabolic", 0, 0.3, 0, Force=2 * EULER)])
    study = sound(loaded(tables, "buckling", push("B", -1000)))
    assert value(study, "Buckling", "Factor", Mode=1) == pytest.approx(EULER / 1000)


@pytest.mark.parametrize("area", ["yes", "no"])
def test_the_secondary_force_buckles_a_neighbour(area):
    # Between two abutments, a tendon in one of two equal members puts a tension of P/2 in both.
    # A factor of −1 makes that a thrust.
    supports = {"A": "pinned", "B": "roller", "C": "pinned"}
    tables = beam([10, 10], [tendon("AB", "straight", 0)], supports=supports)
    tables["Combinations"] = [["Combination", "Prestress"], ["Back", -1]]
    study = sound(with_settings(tables, Analyses="buckling", Axial_deformation=area))
    assert value(study, "Buckling", "Factor", Mode=1) == pytest.approx(EULER / 500)


def test_an_outside_thrust_magnifies_the_camber():
    thrust = 0.6 * EULER
    tables = beam([10], [tendon("AB", "straight", 0.2)])
    study = sound(loaded(tables, "second order", push("B", -thrust)))
    secant = 1 / np.cos(np.sqrt(thrust / EI) * 5)
    assert value(study, "Amplification", "M2") == pytest.approx(200 * secant)
    camber = 200 / thrust * (secant - 1) * study.model.settings.units.deflection_scale
    assert value(study, "Amplification", "D2") == pytest.approx(camber)
    assert value(study, "Amplification", "M1") == pytest.approx(200)
    assert numbers(study, "SecondOrderEndForces", "N") == pytest.approx([-thrust - 1000] * 2)


@pytest.mark.parametrize("seed", range(3))
def test_with_no_outside_thrust_second_order_is_linear(seed):
    study = sound(with_settings(awkward_beam(seed), Analyses="second order"))
    for table in ("Reactions", "Displacements", "EndForces"):
        pairs = zip(*(study.table(t).rows() for t in (table, f"SecondOrder{table}")), strict=True)
        assert all(second == pytest.approx(linear, abs=1e-7) for linear, second in pairs)
    for ratio in ("Mratio", "Dratio"):
        assert numbers(study, "Amplification", ratio) == pytest.approx([1] * 3)


def test_the_secondary_moment_delays_the_first_hinge_but_not_collapse():
    # Over the middle support, −wL²/8 + 1.5Pe = −375 + 75.
    down = [{"Type": "distributed", "Member": m, "Value": 30} for m in ("AB", "BC")]
    tables = beam([10, 10], [tendon("AB, BC", "straight", 0.05)])
    study = sound(loaded(tables, "failure, plastic, hinges", *down))
    collapse = (6 + 4 * 2**0.5) * 900 / 3000
    assert value(study, "Collapse", "Factor") == pytest.approx(collapse)
    assert value(study, "Failure", "Factor") == pytest.approx(collapse, rel=1e-4)
    assert numbers(study, "Hinges", "Factor")[0] == pytest.approx(900 / 300)
    (sheet,) = study.outcome("failure").sheets()
    assert sheet.value("event Both 1") == pytest.approx(900 / 300, rel=1e-5)


def test_a_cambered_strut_fails_under_the_moment_of_its_thrust_alone():
    # Mp counts the tendon, so only thrust × camber is set against it.
    tables = beam([10], [tendon("AB", "straight", 0.2)])
    factor = value(sound(loaded(tables, "failure", push("B", -2e4))), "Failure", "Factor")
    secant = 1 / np.cos(np.sqrt(factor * 2e4 / EI) * 5)
    assert factor * 200 * (secant - 1) == pytest.approx(900, rel=1e-5)


def test_prestress_alone_is_not_followed_to_failure():
    study = sound(with_settings(portal([tendon("BC", "straight", 0.2)]), Analyses="failure"))
    assert value(study, "Failure", "Factor") is None
    assert any("holds only tendons" in warning.message for warning in study.warnings)


def with_a_tendon_of_bars(tables, e, force, parts):
    """In BC of the portal: soft bars, much too short, on stiff offsets from the beam."""
    x = np.linspace(0, 15, parts + 1)
    y, beam_nodes = 6 - e(x), ["B", *(f"N{i}" for i in range(1, parts)), "C"]
    nodes = [[n, a, 6] for n, a in zip(beam_nodes[1:-1], x[1:-1].tolist(), strict=True)]
    nodes += [[f"T{i}", *point] for i, point in enumerate(np.c_[x, y].tolist())]
    members = [
        ["Member", "Start", "End", "Section", "Type"],
        ["AB", *"AB", "S"],
        ["DC", *"DC", "S"],
    ]
    members += [[f"O{i}", node, f"T{i}", "Stiff"] for i, node in enumerate(beam_nodes)]
    loads = records_of(tables["Loads"])
    for i, length in enumerate(np.hypot(np.diff(x), np.diff(y)).tolist()):
        members += [[f"B{i}", *beam_nodes[i : i + 2], "S"]]
        members += [[f"W{i}", f"T{i}", f"T{i + 1}", "Wire", "truss"]]
        pull = force * length * parts / 15
        loads += [
            {"Case": "Dead", "Type": "misfit", "Member": f"W{i}", "Value": -pull * length / 30}
        ]
    kept = {k: rows for k, rows in tables.items() if k not in ("Tendons", "Combinations")}
    return kept | {
        "Nodes": tables["Nodes"] + nodes,
        "Sections": [*tables["Sections"], ["Stiff", 3e7, 50, 4], ["Wire", 3e7, 1e-6]],
        "Members": members,
        "Loads": rows_of(loads),
    }


def test_a_portal_agrees_with_one_whose_tendon_is_built_of_bars():
    # A force of half the beam's Euler load would change everything, if it were taken as a thrust.
    force, ordinates = 25000, (0.02, 0.1, 0.04)
    tables = portal([tendon("BC", "parabolic", *ordinates, Force=force)])
    loads = [push("B", 1e5, "down"), push("C", 1e5, "down"), push("B", 300)]
    tables = loaded(tables, "second order, buckling", *loads)
    e = np.polynomial.Polynomial.fit([0, 7.5, 15], ordinates, 2)
    ours, built = sound(tables), sound(with_a_tendon_of_bars(tables, e, force, 30))
    for table, column, rel in (
        ("SecondOrderReactions", "Mz", 3e-3),
        ("SecondOrderReactions", "Fx", 3e-3),
        ("Buckling", "Factor", 3e-3),
    ):
        assert numbers(ours, table, column)[:2] == pytest.approx(
            numbers(built, table, column)[:2], rel=rel
        )
    linear = value(ours, "Reactions", "Mz", Case="Both", Node="D")
    assert abs(value(ours, "SecondOrderReactions", "Mz", Node="D") / linear - 1) > 0.03
