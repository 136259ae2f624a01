"""Vehicles against closed forms, and against a traverse in small steps by ordinary analyses."""

import numpy as np
import pytest

from tests.influence.models import STRUCTURES, at_node, axles, beam, section, solved, with_lines
from tests.support.cases import look_up, records_of, study_of, with_settings
from tests.support.udfs import call


def moving(tables):
    study = study_of(tables)
    assert not study.failures
    return np.array([[row["Max"], row["Min"]] for row in records_of(study.table("Moving").rows())])


def envelope(tables):
    study = study_of(tables)
    assert not study.failures
    return records_of(study.table("MovingEnvelope").rows())


@pytest.mark.parametrize("gap", [0.3, 1.2, 4.0, 11.0])
def test_two_equal_axles_give_the_absolute_maximum_of_the_books(gap):
    rows = envelope(with_lines(beam([20]), [at_node("Fy", "A")], axles([100, 100], [0, gap])))
    best = max(rows, key=lambda row: row["Mmax"])
    assert best["Mmax"] == pytest.approx(100 * (20 - gap / 2) ** 2 / 40, rel=1e-11)
    assert abs(best["x"] - 10) == pytest.approx(gap / 4, abs=1e-9)


def test_axles_far_apart_leave_one_off_the_span():
    rows = envelope(with_lines(beam([20]), [at_node("Fy", "A")], axles([100, 100], [0, 13])))
    assert max(row["Mmax"] for row in rows) == pytest.approx(500)


def test_a_vehicle_travels_both_ways():
    effects = [at_node("Fy", "A"), at_node("Fy", "B")]
    found = moving(with_lines(beam([10]), effects, axles([20, 80], [0, 4])))
    assert found == pytest.approx(np.array([[92, 0], [92, 0]]))


def test_a_lane_load_covers_the_stretches_that_add():
    effects = [section("V", "AB", 0), section("M", "BC", 0), at_node("Fy", "B")]
    found = moving(with_lines(beam([8, 8]), effects, [{"Lane": 2}]))
    assert found == pytest.approx(np.array([[7, -1], [0, -16], [20, 0]]))


def test_a_distributed_load_of_fixed_length_is_divided_as_the_section_divides_the_span():
    effects = [section("M", "AB", 10), section("V", "AB", 10)]
    tables = with_lines(beam([40]), effects, [{"Distributed": 2, "Length": 10}])
    assert moving(tables) == pytest.approx(np.array([[131.25, 0], [12.5, -2.5]]))
    assert max(row["Mmax"] for row in envelope(tables)) == pytest.approx(20 * (40 / 4 - 10 / 8))
    longer = with_lines(beam([40]), effects[:1], [{"Distributed": 2, "Length": 90}])
    assert moving(longer)[0, 0] == pytest.approx(2 * 10 * 30 / 2)


def test_axles_stand_on_both_ends_of_a_path_at_once():
    tables = with_lines(
        beam([0.1, 0.2], ["fixed", None, None]), [at_node("Fy", "A")], axles([3, 4], [0, 0.3])
    )
    assert moving(tables) == pytest.approx(np.array([[7, 0]]))


@pytest.mark.parametrize("seed", range(5))
def test_no_step_of_a_traverse_passes_the_extremes_and_one_comes_close(seed):
    rng = np.random.default_rng(seed)
    spans = rng.integers(4, 10, 3).astype(float)
    tables = beam(spans, [[None, "fixed", "pinned"][seed % 3], "pinned", "roller", "roller"])
    loads, offsets = rng.uniform(20, 90, 3), np.cumsum([0, *rng.integers(3, 30, 2) / 10])
    effects = [section("M", "BC", 1.7), section("V", "BC", 2.5), at_node("Fy", "C")]
    asked = with_lines(tables, effects, axles(loads, offsets))
    stops = np.cumsum([0, *spans])
    # Steps of 0.1, a hair to either side, so that they stand beside every jump.
    grid = np.arange(round(10 * stops[-1]) + 1) / 10
    steps = []
    for s in (np.clip(grid - 1e-7, 0, None), np.clip(grid + 1e-7, None, stops[-1])):
        span = np.searchsorted(stops[1:-1], s)
        unit = [
            {
                "Case": f"c{i}",
                "Type": "point",
                "Member": ("AB", "BC", "CD")[k],
                "From": x,
                "Value": 1,
            }
            for i, (k, x) in enumerate(zip(span, (s - stops[span]).tolist(), strict=True))
        ]
        solution = solved(tables, unit)
        everywhere = solution.diagrams["M"].at(span, s - stops[span])
        shear = solution.diagrams["V"].at(np.array([1]), np.array([2.5]))
        reaction = solution.reactions[:, -2, 1:2]
        lines = np.hstack([everywhere[:, [round(10 * spans[0]) + 17]], shear, reaction, everywhere])
        train = np.bincount(np.rint(10 * offsets).astype(int), loads)
        steps += [np.apply_along_axis(np.convolve, 0, lines, way) for way in (train, train[::-1])]
    steps = np.vstack(steps)
    rows = envelope(asked)
    ours = np.vstack([moving(asked), [max(r["Mmax"] for r in rows), min(r["Mmin"] for r in rows)]])
    theirs = np.array(
        [
            [*steps[:, :3].max(axis=0), steps[:, 3:].max()],
            [*steps[:, :3].min(axis=0), steps[:, 3:].min()],
        ]
    ).T
    excess = (ours - theirs) * [1, -1]
    assert (excess > -1e-4).all()
    assert (excess < 1e-3 * abs(ours).max(axis=1, keepdims=True)).all()


@pytest.mark.parametrize("name", ["circular", "shear release", "grid"])
def test_an_envelope_is_each_section_s_own_line_and_no_section_passes_the_absolute(name):
    tables, vehicle = STRUCTURES[name], [*axles([30, 50, 45], [0, 1.3, 2.9]), {"Lane": 4}]
    member = tables["Members"][2][0]
    effects = [section(force, member, "30%") for force in "MV"]
    asked = with_lines(tables, effects, vehicle)
    rows = envelope(asked)
    length = max(row["x"] for row in rows if row["Member"] == member)
    (row,) = (r for r in rows if r["Member"] == member and abs(r["x"] - 0.3 * length) < 1e-9)
    own = [row[column] for column in ("Mmax", "Mmin", "Vmax", "Vmin")]
    assert own == pytest.approx(moving(asked).ravel(), rel=1e-8)
    dense = envelope(with_settings(asked, Stations=61))
    for column, worse in (("Mmax", max), ("Mmin", min)):
        assert worse(r[column] for r in dense) == pytest.approx(
            worse(r[column] for r in rows), rel=1e-8
        )


def test_the_table_gives_the_position_that_governs():
    tables = with_lines(beam([10]), [section("M", "AB", 2)], axles([20, 80], [0, 3]))
    rows = study_of(tables).table("Moving").rows()
    assert [look_up(rows, c)[0] for c in ("Max front", "Max heading", "Min front")] == [
        5,
        "forward",
        None,
    ]


def test_worksheet_functions():
    spans = [[6, 6]]
    assert call("xsInfluence", spans, 1, None, "V left", 6, [[3]]) in (
        pytest.approx(-0.59375),
        [[pytest.approx(-0.59375)]],
    )
    assert [
        row[1] for row in call("xsInfluence", 10, 1, None, "V", 4) if row[0] == 4
    ] == pytest.approx([-0.4, 0.6])
    assert call("xsMovingMax", spans, 1, None, "M", None, 0, None, 8)[2][1:3] == pytest.approx(
        [-36, 6]
    )
    assert "x: there is no support" in call("xsInfluence", spans, 1, None, "reaction", 3)
    assert "offsets: measure" in call(
        "xsMovingMax", spans, 1, None, "M", 3, [[1, 1, 1]], [[0, 2, 2]]
    )


def test_xs_table_takes_the_influence_and_vehicles_ranges():
    tables = with_lines(beam([10]), [section("M", "AB", 5)], axles([8], [0]))
    assert call("xsTable", "Moving", *tables.values())[1][:3] == ["L0", pytest.approx(20), 0]


def test_the_functions_take_a_percentage_of_the_whole_beam():
    assert call("xsMovingMax", 10, 1, "", "M", "50%", 100)[1][1:3] == pytest.approx([250, 5])
    ordinates = call("xsInfluence", 10, 1, "", "M", "50%", [["25%", 5, 12]])
    assert np.ravel(ordinates) == pytest.approx([1.25, 2.5, 0])
    assert call("xsMovingMax", [[4, 4]], 1, "", "reaction", "50%", 9)[1][1:3] == pytest.approx(
        [9, 4]
    )
