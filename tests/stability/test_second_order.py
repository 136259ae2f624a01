"""Second-order results against closed forms, a fine mesh, and the same structure split up."""

from dataclasses import replace

import numpy as np
import pytest

from tests.stability.fine_mesh import FineMesh
from tests.stability.frames import (
    EI,
    EULER,
    FIXED,
    FREE,
    HELD,
    PINNED,
    SLIDING,
    E,
    I,
    L,
    along,
    at,
    column,
    factors,
    numbers,
    portal,
    scaled,
    sound,
    split,
    tables_of,
)
from tests.support.cases import (
    look_up,
    records_of,
    rows_of,
    study_of,
    value,
    with_settings,
    write_workbook,
)
from tests.support.structures import FORCE_LOADS, LOAD_TYPES, random_frame
from xlstruct.analysis.stability.checks import deflected_errors, joint_errors
from xlstruct.analysis.stability.second_order import solve_second_order
from xlstruct.cli import main
from xlstruct.model import ModelError

BAR = {"T": {"A": 5e-4}}


def largest(study, quantity):
    return max(
        abs(value(study, "SecondOrderExtremes", quantity + end, Member="AB"))
        for end in ("max", "min")
    )


@pytest.mark.parametrize("ratio", [0.3, 0.999, -2.0, -2e3])
def test_a_uniformly_loaded_beam_column(ratio):
    thrust = ratio * EULER
    study = sound(column(PINNED, HELD, [at("B", thrust), along("AB", 2.0, "X")]))
    u = np.pi / 2 * np.sqrt(complex(ratio))
    moment = (2.0 * EI / thrust * (1 / np.cos(u) - 1)).real
    assert largest(study, "M") == pytest.approx(moment, rel=1e-6)
    assert largest(study, "D") == pytest.approx((moment - 2.0 * L**2 / 8) / thrust, rel=1e-6)
    assert value(study, "Amplification", "Mratio") == pytest.approx(
        moment / (2 * L**2 / 8), rel=1e-6
    )


def test_a_point_load_within_a_clamped_member_past_the_euler_load():
    load = {"Type": "point", "Member": "AB", "Direction": "X", "Value": 8.0, "From": "50%"}
    study, u = sound(column(FIXED, SLIDING, [at("B", 3 * EULER), load])), np.pi / 2 * np.sqrt(3)
    assert largest(study, "M") == pytest.approx(L * np.tan(u / 2) / (u / 2), rel=1e-8)


def test_a_temperature_gradient_bows_a_strut_further():
    loads = [at("B", EULER / 2), {"Type": "gradient", "Member": "AB", "Value": 20}]
    study = sound(column(PINNED, HELD, loads, section={"Alpha": 1e-5, "Depth": 0.4}))
    assert largest(study, "M") == pytest.approx(
        EI * 5e-4 * (1 / np.cos(np.pi / 8**0.5) - 1), rel=1e-8
    )


def test_a_tilted_foot_and_a_lean_give_the_same_moment():
    thrust, u = 0.16 * EULER, 0.4 * np.pi
    tilt = {"Type": "settlement", "Node": "A", "Direction": "RZ", "Value": -0.005}
    for tables in (
        column(FIXED, FREE, [at("B", thrust), tilt]),
        *(column(FIXED, FREE, [at("B", thrust)], Out_of_plumb=x) for x in (200, "0.5%", "1/200")),
    ):
        moment = value(sound(tables), "SecondOrderReactions", "Mz")
        assert moment == pytest.approx(thrust * 0.005 * L * np.tan(u) / u, rel=1e-8)


@pytest.mark.parametrize(("way", "on_left"), [(1, 200), (-1, 200), (-1, 0)])
def test_the_lean_is_that_of_a_frame_drawn_leaning_with_its_side_load(way, on_left):
    """With load on the right column alone, its spreading is the greater movement."""
    nodes = {"A": (0, 0), "B": (0, 4), "C": (5, 6), "D": (10, 4), "F": (10, 0)}
    loads = [at("C", 60), at("B", on_left), at("D", 200), at("B", way * 0.5, "X")]

    def moments(lean, **settings):
        leaning = {name: (x + lean * y, y) for name, (x, y) in nodes.items()}
        members = {name: {} for name in ("AB", "BC", "DC", "DF")}
        tables = tables_of(leaning, members, {"A": FIXED, "F": FIXED}, loads, **settings)
        return numbers(sound(tables), "SecondOrderReactions", "Mz")

    # Drawing it leaning also alters the rafters' lengths, which is left over.
    plumb = moments(0).sum()
    added = moments(0, Out_of_plumb=1e4).sum() - plumb
    assert added == pytest.approx(moments(way * 1e-4).sum() - plumb, rel=0.01)


@pytest.mark.parametrize("area", [None, 3e-3, 5e-3, 0.01])
def test_a_frame_with_no_slope_at_all_leans_toward_x(area):
    tables = portal([at("B", 500), at("C", 500)], PINNED, {"A": area}, Out_of_plumb=200)
    study = sound(with_settings(tables, Analyses="second order"))
    assert value(study, "SecondOrderDisplacements", "Ux", Node="B") > 1e-3


@pytest.mark.parametrize("typed", [-200, 5, 0.5, "steep"])
def test_a_senseless_lean_is_refused(typed):
    with pytest.raises(ModelError, match="Settings!B"):
        study_of(column(FIXED, FREE, Out_of_plumb=typed))


def test_a_sway_portal_near_its_critical_load_agrees_with_a_fine_mesh():
    tables = portal([at("B", 900), at("C", 900), at("B", 20, "X")], PINNED, {"A": 2e-3})
    assert 1 < factors(tables)[0] < 1.2
    mesh = FineMesh(tables, 16)
    moved, actions = mesh.second_order()
    study = sound(tables)
    assert value(study, "SecondOrderDisplacements", "Ux", Node="B") == pytest.approx(
        moved[mesh.rows["B", 0]], rel=1e-5
    )
    ours = [value(study, "SecondOrderEndForces", name, Member="AB", Node="B") for name in "NVM"]
    assert ours == pytest.approx(actions[15, 3:] * [1, -1, 1], rel=1e-5)


@pytest.mark.parametrize("seed", range(8))
def test_splitting_the_members_changes_no_result(seed):
    tables = random_frame(seed, area=seed % 2, loads=LOAD_TYPES if seed % 2 else FORCE_LOADS)
    tables = with_settings(tables, Analyses="second order", Out_of_plumb=300)
    tables = scaled(tables, min(0.3 * factors(tables)[0], 40))
    whole, parts = sound(tables), sound(split(tables, 0.3713))
    for table, name in (("Reactions", "Mz"), ("Reactions", "Fx"), ("Displacements", "Ux")):
        ours, theirs = (numbers(study, f"SecondOrder{table}", name) for study in (whole, parts))
        assert theirs[: len(ours)] == pytest.approx(ours, abs=1e-7 * abs(ours).max())
    for name in ("Mmax", "Dmax", "Nmax", "Vmax"):
        pair = [
            value(parts, "SecondOrderExtremes", name, Member=f"M0 {s}") for s in ("start", "end")
        ]
        assert max(pair) == pytest.approx(
            value(whole, "SecondOrderExtremes", name, Member="M0"), rel=1e-6
        )


@pytest.mark.parametrize("ratio", [1.0, 1.5, 4.2, 1e6])
def test_at_or_above_the_critical_load_there_are_no_numbers(ratio):
    loads = [at("B", EULER) | {"Case": "P"}, along("AB", 1.0, "X") | {"Case": "P"}]
    combinations = {"Combinations": [["Combination", "P"], ["Safe", 0.5], ["Over", ratio]]}
    study = study_of(column(PINNED, HELD, loads) | combinations)
    (sentence,) = study.failures
    assert "Over" in sentence and f"critical factor {1 / ratio:.4g}" in sentence
    for table in study.outcome("second order").tables:
        assert set(look_up(study.table(table).rows(), "Case")) == {"Safe"}


def test_the_command_exits_1_past_the_critical_load(tmp_path, capsys):
    book = write_workbook(column(FIXED, FREE, [at("B", EULER / 2)]), tmp_path / "model.xlsx")
    assert main(["run", str(book)]) == 1
    assert "critical factor 0.5" in capsys.readouterr().err


@pytest.mark.parametrize(("share", "stands"), [(0.249, True), (0.26, False)])
def test_a_shallow_truss_snaps_below_its_critical_load(share, stands):
    """With small deflections, P = k·v·(1 − v/rise), whose peak is a quarter of k·rise."""
    rise, length = 0.1, np.hypot(5, 0.1)
    stiffness, reach = 2 * E * 5e-4 * rise**2 / length**3, rise * length**2 / 25
    bar = {"Type": "truss", "Section": "T"}
    study = study_of(tables_of(
        {"A": (0, 0), "B": (5, rise), "C": (10, 0)}, {"AB": bar, "BC": bar},
        {"A": PINNED, "C": PINNED}, [at("B", share * stiffness * reach)], BAR,
    ))  # fmt: skip
    if stands:
        sag = -value(study, "SecondOrderDisplacements", "Uy", Node="B")
        assert sag == pytest.approx(reach * (1 - np.sqrt(1 - 4 * share)) / 2, rel=1e-6)
    else:
        assert "no stable equilibrium past 0.96" in study.failures[0]
        assert "snaps through sooner" in study.failures[0]


def braced(loads, ties=("AC", "DB"), kind="tension", **settings):
    members = {name: {"Type": kind, "Section": "T"} for name in ties} | {"BC": {"Release": "both"}}
    return portal(loads, PINNED, {"A": 0.01}, members, BAR, **settings)


def test_a_slack_tie_gives_no_stiffness():
    loads = [at("B", 2000), at("C", 2000), at("B", 40, "X")]
    crossed, single = sound(braced(loads)), sound(braced(loads, ["AC"], "truss"))
    for table, name in (("Buckling", "Factor"), ("SecondOrderDisplacements", "Ux")):
        assert numbers(crossed, table, name) == pytest.approx(
            numbers(single, table, name), rel=1e-8
        )
    assert value(crossed, "SecondOrderExtremes", "Nmin", Member="DB") == 0


@pytest.mark.parametrize(("side", "misfit", "changes"), [(4.5, 0.002, "AC"), (16, -0.003, "DB")])
def test_ties_tighten_and_slacken_as_the_frame_sways_further(side, misfit, changes):
    def solved(ties, kind):
        loads = [at("B", 1500), at("C", 1500), at("B", side, "X")]
        loads += [{"Type": "misfit", "Member": name, "Value": misfit} for name in ties]
        members = {name: {"Type": kind, "Section": "T"} for name in ties}
        return sound(
            portal(loads, FIXED, {"A": 0.1}, members, {"T": {"A": 5e-5 if misfit > 0 else 1e-4}})
        )

    ours, theirs = solved(["AC", "DB"], "tension"), solved(["AC"], "truss")
    sways = [numbers(study, "SecondOrderDisplacements", "Ux") for study in (ours, theirs)]
    assert sways[0] == pytest.approx(sways[1], rel=1e-7)
    forces = [value(ours, f"{t}Extremes", "Nmax", Member=changes) for t in ("", "SecondOrder")]
    assert min(forces) == 0 < max(forces)


def test_a_frame_that_is_loose_in_its_ties_gets_a_sentence():
    study = study_of(braced([at("B", 2000), at("C", 2000)]))
    assert len(study.failures) == 2 and all("free to move" in text for text in study.failures)


def test_the_checks_catch_a_spoilt_solution():
    study = study_of(portal([at("B", 900), at("C", 900), at("B", 20, "X")]))
    solved = solve_second_order(study.solution, [0])
    (state,) = solved.states
    for change, check in (
        ({"elastic": 1.01 * state.elastic}, joint_errors),
        ({"load": 1.01 * state.load}, lambda s: deflected_errors(s.diagrams)[0]),
        ({"vector": 1.01 * state.vector}, lambda s: deflected_errors(s.diagrams)[1]),
    ):
        assert check(solved)[0] < 1e-10
        assert check(replace(solved, states=[replace(state, **change)]))[0] > 1e-6


def test_a_very_stiff_beam_loses_no_figures():
    loads = [at("B", 2000), at("C", 2000), at("B", 20, "X")]
    tables = portal(
        loads, members={"BC": {"Section": "R"}}, sections={"R": {"I": 1e8 * I, "A": 1e4}}
    )
    assert factors(tables)[0] == pytest.approx(EULER / 2000, rel=1e-4)
    assert numbers(sound(tables), "SecondOrderReactions", "Fx").sum() == pytest.approx(-20)


def test_newtons_and_millimetres_give_the_same_answer():
    tables = portal([at("B", 900), at("C", 900), at("B", 20, "X")])
    units = {"X": "m", "Y": "m", "E": "kPa", "I": "m4", "Value": "kN"}
    other = with_settings(tables, Force_unit="N", Length_unit="mm")
    for name in ("Nodes", "Sections", "Loads"):
        records = records_of(tables[name])
        other[name] = rows_of(
            [{f"{k} [{units[k]}]" if k in units else k: v for k, v in r.items()} for r in records]
        )
    assert factors(other) == pytest.approx(factors(tables), rel=1e-9)
    sways = [numbers(sound(t), "SecondOrderDisplacements", "Ux") for t in (tables, other)]
    assert sways[1] == pytest.approx(1000 * sways[0], rel=1e-8)
