"""Mechanisms, impossible constraints, warnings, and checks that can fail."""

from dataclasses import replace

import numpy as np
import pytest

from tests.support.cases import look_up, rows_of, study_of, value, with_settings
from tests.support.structures import random_frame
from xlstruct.analysis.stiffness.balance import joint_error, overall_error
from xlstruct.model import ModelError

STEEL = {"Section": "S", "E": 2e8, "A": 0.01, "I": 6e-5, "Alpha": 1.2e-5}


def chain(points, supports, loads, section=STEEL, member=lambda k: {}):
    members = [
        {"Member": f"m{k}", "Start": f"n{k}", "End": f"n{k + 1}", "Section": "S", **member(k)}
        for k in range(len(points) - 1)
    ]
    return {
        "Nodes": [["Node", "X", "Y", "Z"], *([f"n{k}", *p] for k, p in enumerate(points))],
        "Sections": rows_of([section]),
        "Members": rows_of(members),
        "Supports": rows_of([{"Node": f"n{k}", **kind} for k, kind in supports.items()]),
        "Loads": rows_of(loads),
    }


FIXED, PINNED, ROLLER = {"Type": "fixed"}, {"Type": "pinned"}, {"Type": "roller"}
UDL = [{"Type": "distributed", "Member": "m0", "Value": 5}]


def warnings_of(tables):
    return " ".join(map(str, study_of(tables).warnings))


def long_truss(panels, missing=None):
    nodes = [
        [f"{side}{k}", 2.0 * k, y] for k in range(panels + 1) for side, y in (("b", 0), ("t", 2))
    ]
    pairs = [(f"b{k}", f"t{k}") for k in range(panels + 1)]
    pairs += [
        (f"{a}{k}", f"{b}{k + 1}")
        for k in range(panels)
        for a, b in ("bb", "tt", "bt")
        if (k, a + b) != (missing, "bt")
    ]
    return {
        "Nodes": [["Node", "X", "Y"], *nodes],
        "Sections": rows_of([STEEL]),
        "Members": [["Member", "Start", "End", "Section", "Type"],
                    *([a + b, a, b, "S", "truss"] for a, b in pairs)],
        "Supports": [["Node", "Type"], ["b0", "pinned"], [f"b{panels}", "roller"]],
        "Loads": [["Type", "Node", "Value"], ["point", f"b{panels // 2}", 1e-3]],
    }  # fmt: skip


@pytest.mark.parametrize("panels", [4, 1000])
def test_a_slender_truss_stands_and_one_without_a_diagonal_does_not(panels):
    study = study_of(long_truss(panels))
    assert not study.failures
    assert value(study, "Structure", "Indeterminacy") == 0
    assert value(study, "Reactions", "Fy", Node="b0") == pytest.approx(5e-4)
    with pytest.raises(ModelError, match=r"mechanism.*along .*Y"):
        study_of(long_truss(panels, missing=1))


def test_a_mechanism_is_named_with_its_cell_and_direction():
    with pytest.raises(ModelError, match=r"Nodes!A2: .*mechanism.*n0, n1 along X\."):
        study_of(chain([(0, 0), (5, 0)], {0: ROLLER, 1: ROLLER}, UDL))


def test_a_soft_spring_is_no_mechanism():
    study = study_of(chain([(0, 0), (5, 0)], {0: {**ROLLER, "Kx": 1e-4}, 1: ROLLER}, UDL))
    assert value(study, "Reactions", "Fy", Node="n0") == pytest.approx(12.5)


def test_a_long_cantilever_of_many_members_keeps_its_figures():
    points = [(k / 100, 0) for k in range(1001)]
    study = study_of(chain(points, {0: FIXED}, [{"Type": "point", "Node": "n1000", "Value": 1}]))
    assert not study.failures
    assert value(study, "Displacements", "Uy", Node="n1000") == pytest.approx(-1000 / 36000, 1e-7)


def test_an_unresisted_rotation_is_blank_unless_it_is_loaded():
    def hinged(loads):
        releases = [{"Release": "end"}, {"Release": "start"}]
        return chain(
            [(0, 0), (4, 0), (8, 0)], {0: FIXED, 2: FIXED}, loads, member=releases.__getitem__
        )

    assert look_up(study_of(hinged(UDL)).table("Displacements").rows(), "Rz") == [0, None, 0]
    with pytest.raises(ModelError, match=r"Loads!C2: .*turns node n1"):
        study_of(hinged([{"Type": "moment", "Node": "n1", "Value": 3}]))


@pytest.mark.parametrize("torsion", [{}, {"J": 1e-5, "G": 8e7}])
def test_the_twist_of_a_skew_beam_in_a_grid_is_no_mechanism(torsion):
    points, load = [(0, 0, 0), (3, 0, 4), (6, 0, 8)], {"Type": "point", "Node": "n1", "Value": 4}
    tables = chain(points, {0: ROLLER, 2: ROLLER}, [load], STEEL | torsion)
    study = study_of(with_settings(tables, Structure="grid"))
    assert not study.failures
    assert value(study, "Extremes", "Mmax", Member="m0") == pytest.approx(10)
    assert value(study, "Extremes", "Dmin", Member="m1") == pytest.approx(-4000 / 48 / 12000)
    assert value(study, "Displacements", "Rx", Node="n0") is None
    assert value(study, "Structure", "Indeterminacy") == 0
    for place in ({"Node": "n1"}, {"Member": "m0", "From": 1}):
        tables["Loads"] = rows_of([{"Type": "moment", "Direction": "X", "Value": 1, **place}])
        with pytest.raises(ModelError, match="mechanism"):
            study_of(with_settings(tables, Structure="grid"))


def test_an_arch_pinned_in_space_swings():
    section = STEEL | {"J": 1e-5, "G": 8e7, "Iy": 1e-5}
    tables = chain([(0, 0), (9, 0)], {0: PINNED, 1: PINNED}, UDL, section, lambda k: {"Rise": 2})
    with pytest.raises(ModelError, match="swing about its chord"):
        study_of(with_settings(tables, Structure="space"))


@pytest.mark.parametrize(
    "load",
    [
        {"Type": "temperature", "Member": "m0", "Value": 20},
        {"Type": "misfit", "Member": "m1", "Value": 1e-5},
        {"Type": "settlement", "Node": "n2", "Direction": "down", "Value": 0.01},
    ],
)
def test_a_stretch_that_cannot_be_taken_up_asks_for_an_area(load):
    tables = chain(
        [(0, 0), (4, 3), (8, 6)], {0: FIXED, 2: FIXED}, [load, *UDL], STEEL | {"A": None}
    )
    with pytest.raises(ModelError, match=r"Sections!C2: .*m0, m1.*area A"):
        study_of(tables)


@pytest.mark.parametrize("drawn", [{}, {"Start": "n1", "End": "n0"}])
def test_a_load_along_members_that_keep_their_length_is_shared_as_by_one_large_area(drawn):
    loads = [
        {"Type": "point", "Member": "m0", "Direction": "X", "Value": 30, "From": "50%"},
        {"Type": "distributed", "Member": "m1", "Direction": "X", "Value": 0, "End value": 9},
    ]
    ends = [drawn, {}].__getitem__
    tables = chain(
        [(0, 0), (4, 0), (6, 0)], {0: FIXED, 2: PINNED}, loads, STEEL | {"A": None}, ends
    )
    shares = [30 * 4 / 6 + 9 / 9, 30 * 2 / 6 + 9 * 8 / 9]
    assert look_up(study_of(tables).table("Reactions").rows(), "Fx") == pytest.approx(
        -np.array(shares)
    )


def test_stretches_that_cancel_are_taken_up():
    loads = [{"Type": "misfit", "Member": f"m{k}", "Value": 0.002 * (-1) ** k} for k in (0, 1)]
    study = study_of(
        chain([(0, 0), (3, 0), (8, 0)], {0: FIXED, 2: FIXED}, loads, STEEL | {"A": None})
    )
    assert value(study, "Displacements", "Ux", Node="n1") == pytest.approx(0.002)
    assert value(study, "Reactions", "Fx", Node="n0") == pytest.approx(0, abs=1e-7)


def test_a_slight_kink_between_members_that_keep_their_length_is_warned_of():
    load = [{"Type": "point", "Node": "n1", "Value": 10}]
    tables = chain([(0, 0), (3, 0.001), (6, 0)], {0: FIXED, 2: FIXED}, load, STEEL | {"A": None})
    assert "very flat arch" in warnings_of(tables)
    assert value(study_of(tables), "Reactions", "Fx", Node="n0") == pytest.approx(15000, rel=1e-6)


@pytest.mark.parametrize(("section", "word"), [({"I": 6e-9}, "more"), ({"I": 6e7}, "less")])
def test_an_implausible_deflection_is_warned_of(section, word):
    beam = ([(0, 0), (6, 0)], {0: FIXED, 1: FIXED}, UDL)
    assert f"far {word} than is usual" in warnings_of(chain(*beam, STEEL | section))
    assert not warnings_of(chain(*beam))


def test_ill_conditioning_is_warned_of_and_then_refused():
    def on_spring(stiffness):
        loads = [{"Type": "point", "Node": "n1", "Direction": "X", "Value": stiffness / 1e3}]
        return chain([(0, 0), (5, 1)], {0: {**ROLLER, "Kx": stiffness}, 1: ROLLER}, loads)

    assert "ill-conditioned" not in warnings_of(on_spring(1.0))
    assert "ill-conditioned" in warnings_of(on_spring(1e-7))
    try:
        assert study_of(on_spring(1e-16)).failures
    except ModelError as error:
        assert "differ too widely" in str(error)


def test_the_equilibrium_checks_notice_a_wrong_force():
    solution = study_of(random_frame(1)).solution
    response = solution.response
    wrong_reaction = replace(
        solution, response=replace(response, reactions=1.001 * response.reactions)
    )
    wrong_member = replace(solution, response=replace(response, forces=1.001 * response.forces))
    assert np.all(overall_error(solution) < 1e-12) and np.all(joint_error(solution) < 1e-12)
    assert np.all(overall_error(wrong_reaction) > 1e-6)
    assert np.all(joint_error(wrong_member) > 1e-6)


@pytest.mark.parametrize(
    "place", [{"Type": "distributed", "Member": "m0"}, {"Type": "point", "Node": "n1"}]
)
def test_loads_that_cancel_leave_zeros_and_no_complaint(place):
    loads = [{**place, "Direction": "Y", "Value": size} for size in (0.1, 0.2, -0.3)]
    study = study_of(chain([(0, 0), (4, 3)], {0: FIXED}, loads))
    assert not study.failures and not study.warnings
    assert value(study, "Reactions", "Mz") == 0


def test_a_settlement_that_only_turns_a_frame_leaves_no_force_and_fails_no_check():
    points = [(0, 0, 0), (0, 3.7, 0), (6.1, 3.7, 0), (6.1, 0, 0)]
    sinks = [{"Type": "settlement", "Node": "n3", "Value": 0.013}]
    study = study_of(chain(points, {0: PINNED, 3: PINNED}, sinks, STEEL | {"A": None}))
    assert not study.failures and not study.warnings
    assert value(study, "Reactions", "Fx", Node="n0") == 0
    assert value(study, "Displacements", "Rz", Node="n1") == pytest.approx(-0.013 / 6.1)
