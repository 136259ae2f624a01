"""Prestress against closed forms, and its concordant profiles typed back in."""

from itertools import pairwise

import numpy as np
import pytest

from tests.prestress.beams import awkward_beam, beam, portal, tendon
from tests.support.cases import look_up, records_of, rows_of, study_of, value, with_settings
from xlstruct.model import ModelError
from xlstruct.model.requests.prestress import Tendons
from xlstruct.report.study import Study

STRAIGHT = [tendon("AB, BC", "straight", 0.2)]


def solved(tables):
    study = study_of(tables)
    assert not study.failures
    return study


def at(study, column, member, x):
    return value(study, "Prestress", column, Member=member, x=x)


def test_two_equal_spans_with_a_straight_tendon():
    study = solved(beam([10, 10], STRAIGHT))
    found = [
        at(study, c, "AB", 10)
        for c in ("Primary", "Secondary", "Resultant", "Thrust", "Concordant")
    ]
    assert found == pytest.approx([-200, 1.5 * 200, 100, -0.1, -0.1])
    assert value(study, "Reactions", "Fy", Node="B") == pytest.approx(-3 * 200 / 10)
    assert value(study, "EndForces", "N", Member="BC", Node="C") == pytest.approx(-1000)
    assert not study.warnings


@pytest.mark.parametrize(("profile", "factor"), [("parabolic", 1), ("kinked", 0.75)])
@pytest.mark.parametrize("backward", [(), ("AB",), ("AB", "BC")])
def test_draped_in_each_span(profile, factor, backward):
    # The uplift is 8Ph/L² along the span, or 4Ph/L at its middle; wL²/8 and 3WL/16 follow.
    rows = [tendon("AB", profile, 0, 0.3, -0.2), tendon("BC", profile, -0.2, 0.3, 0)]
    for row in rows:
        if row["Members"] in backward:
            row["Start e"], row["End e"] = row["End e"], row["Start e"]
    study = solved(beam([12, 12], rows, reversed_=backward))
    assert value(study, "EndForces", "M", Member="AB", Node="B") == pytest.approx(factor * 400)
    assert at(study, "Secondary", "BC", 6) == pytest.approx((factor * 400 - 200) / 2)
    assert not study.warnings


@pytest.mark.parametrize("backward", [(), ("AB",), ("BC",), ("AB", "CD")])
@pytest.mark.parametrize("path", ["AB, BC, CD", "CD, BC, AB"])
def test_one_parabola_over_several_members_balances_a_load(backward, path):
    loads = [["Case", "Type", "Member", "Value"]]
    loads += [["Dead", "distributed", m, 8 * 1000 * 0.3 / 144] for m in ("AB", "BC", "CD")]
    tables = beam(
        [3, 5, 4], [tendon(path, "parabolic", 0, 0.3, 0)], reversed_=backward, Loads=loads,
        supports={"A": "pinned", "D": "roller"},
        Combinations=[["Combination", "Dead", "Prestress"], ["Both", 1, 1]],
    )  # fmt: skip
    study = solved(tables)
    assert look_up(study.table("Stations").rows(), "M", Case="Both") == pytest.approx(
        [0] * 33, abs=1e-9
    )
    assert set(look_up(study.table("Prestress").rows(), "Secondary")) == {0}


def test_a_tendon_anchored_within_a_clamped_span():
    # Its mean curvature is cancelled: the secondary moment is Pe times the share that it covers.
    row = tendon("AB", "straight", 0.2, From=2, To="80%")
    study = solved(beam([10], [row], supports={"A": "fixed", "B": {"Type": "roller", "Rz": "yes"}}))
    assert at(study, "Secondary", "AB", 0) == pytest.approx(0.6 * 200)
    assert look_up(study.table("Prestress").rows(), "Resultant", x=2) == pytest.approx([120, -80])
    assert at(study, "Thrust", "AB", 1) is None


def test_a_tendon_acts_inside_a_release():
    study = solved(beam([10, 10], STRAIGHT, members={"AB": {"Release": "end"}}))
    assert look_up(study.table("EndForces").rows(), "M") == pytest.approx([-200] * 4)


def test_a_pinned_portal_resists_both_bending_and_shortening():
    study = solved(portal([tendon("BC", "straight", 0.2)], "pinned"))
    gap = 6 * 200 * 15 / 0.04 + 1000 * 15 / 0.5
    thrust = gap / ((2 * 6**3 / 3 + 36 * 15) / 0.04 + 15 / 0.5)
    assert at(study, "Secondary", "BC", 7.5) == pytest.approx(6 * thrust)
    assert at(study, "Thrust", "BC", 7.5) == pytest.approx((200 - 6 * thrust) / (1000 - thrust))
    assert at(study, "Concordant", "BC", 7.5) == pytest.approx(-0.04 / (0.5 * 6))


def test_a_tendon_keeps_its_side_round_corners():
    study = solved(portal([tendon("AB, BC, DC", "straight", 0.2)]))
    assert [at(study, "e", m, 0) for m in ("AB", "BC", "DC")] == pytest.approx([0.2, 0.2, -0.2])


@pytest.mark.parametrize("structure", ["grid", "space"])
def test_a_skew_beam_in_a_grid_or_in_space(structure):
    tables = with_settings(beam([10, 10], STRAIGHT), Structure=structure)
    tables["Nodes"] = [["Node", "X", "Z"], ["A", 0, 0], ["B", 6, 8], ["C", 12, 16]]
    tables["Sections"] = [["Section", "E", "Shape"], ["S", 3e7, "rectangle 0.5x1"]]
    if structure == "space":
        tables["Supports"] = [
            ["Node", "Type", "Kx"],
            ["A", "pinned"],
            ["B", "roller"],
            ["C", "roller", 1],
        ]
    assert at(solved(tables), "Secondary", "AB", 10) == pytest.approx(300)


@pytest.mark.parametrize("seed", range(6))
def test_the_concordant_profile_has_no_secondary_moment(seed):
    tables = awkward_beam(seed)
    study = solved(tables)
    assert max(map(abs, look_up(study.table("Prestress").rows(), "Secondary"))) > 0.1
    dense = records_of(solved(with_settings(tables, Stations=1001)).table("Prestress").rows())
    rows = []
    for member in ("AB", "BC", "CD"):
        points = [p for p in dense if p["Member"] == member]
        # Within a length of one force and no kink, three points fix the parabola.
        for first, middle, last in parabolas(points, study, member):
            e = (p["Concordant"] for p in (first, middle, last))
            places = {
                "From": first["x"],
                "At": middle["x"],
                "To": last["x"],
                "Force": middle["Force"],
            }
            rows.append(tendon(member, "parabolic", *e, Tendon=len(rows) + 1, **places))
    again = solved(tables | {"Tendons": rows_of(rows)})
    assert np.abs(again.solution.reactions).max() < 1e-5


def parabolas(points, study, member):
    stretches = study.model.request(Tendons).stretches
    spans = stretches.span[stretches.member == study.model.members.names.index(member)]
    breaks = np.unique(spans.round(9))
    for low, high in pairwise(breaks):
        inside = [p for p in points if low + 1e-7 < p["x"] < high - 1e-7]
        first = [p for p in points if abs(p["x"] - low) < 1e-7][-1]
        last = next(p for p in points if abs(p["x"] - high) < 1e-7)
        between = {key: (first[key] + last[key]) / 2 for key in ("x", "Force", "Concordant")}
        yield first, inside[len(inside) // 2] if inside else between, last


def test_a_fixed_portal_has_no_concordant_profile():
    study = solved(portal([tendon("BC", "parabolic", 0, 0.3, 0)]))
    assert set(look_up(study.table("Prestress").rows(), "Concordant")) == {None}


def test_the_check_fails_if_an_equivalent_load_is_wrong():
    reading = study_of(beam([10, 10], [tendon("AB, BC", "parabolic", 0, 0.3, 0)])).reading
    reading.model.loads.lines.value[0] *= 1.0001
    assert any("Check failed: prestress" in failure for failure in Study(reading).failures)


def test_the_hand_methods_take_the_case():
    rows = [
        tendon("AB, BC", "kinked", 0.1, 0.3, -0.1, At=4),
        tendon("BC", "parabolic", 0.1, 0.3, 0, Tendon="U"),
    ]
    tables = beam([10, 8, 6], rows, reversed_=["BC"], members={"AB": {"Start spring": 1e5}})
    study = solved(with_settings(tables, Analyses="force, distribution, slope deflection"))
    assert len(study.sheets()) >= 5


def test_tendons_are_not_patterned():
    with pytest.raises(ModelError, match="some spans alone"):
        study_of(with_settings(beam([10, 10], STRAIGHT), Pattern_case="Prestress"))


@pytest.mark.parametrize(
    ("rows", "more", "words"),
    [
        (
            STRAIGHT,
            {"supports": {"A": "pinned", "B": "roller", "C": "pinned"}},
            "100% of the tendons'",
        ),
        ([tendon("AB", "straight", 200)], {}, "check its unit"),
        ([tendon("AB", "kinked", 0, 0.5, 0, At=0.5)], {}, "1 in 2"),
        (
            [tendon("AB", "straight", 0.2), tendon("BC", "straight", -0.2)],
            {},
            "different eccentricity",
        ),
    ],
)
def test_warnings(rows, more, words):
    (warning,) = [w for w in solved(beam([10, 10], rows, **more)).warnings if w.sheet == "Tendons"]
    assert words in warning.message and warning.cell


@pytest.mark.parametrize(
    ("row", "more", "words"),
    [
        (tendon("AB", "straight", 0.2, Force=-5), {}, "positive force"),
        (tendon("AB", "parabolic", 0.2), {}, "needs Mid e"),
        (tendon("AB", "straight", 0.2) | {"Mid e": 0.1}, {}, "no Mid e"),
        (tendon("AB", "straight", 0.2, From=6, To=4), {}, "not past From"),
        (tendon("AB", "kinked", 0, 0.2, 0, From=6, At=4), {}, "not between"),
        (tendon("AB, CD", "straight", 0.2), {}, "end to end"),
        (tendon("AB, AB", "straight", 0.2), {}, "end to end"),
        (tendon("XY", "straight", 0.2), {}, "no member"),
        (tendon("AB", "straight", 0.2), {"members": {"AB": {"Rise": 1}}}, "is curved"),
        (tendon("AB", "straight", 0), {"members": {"AB": {"Type": "tension"}}}, "misfit"),
        (tendon("AB", "straight", 0.2), {"members": {"AB": {"Type": "truss"}}}, "concentric"),
        (tendon("AB", "straight", 0, To=4), {"members": {"AB": {"Type": "truss"}}}, "end to end"),
        (
            tendon("AB", "straight", 0.2, Case="1"),
            {"Loads": [["Type", "Member", "Value"], ["distributed", "AB", 1]]},
            "already a case",
        ),
    ],
)
def test_refusals(row, more, words):
    with pytest.raises(ModelError) as refusal:
        study_of(beam([10, 10, 10], [row], **more))
    (fault,) = refusal.value.faults
    assert words in fault.message and fault.sheet == "Tendons" and fault.cell.endswith("2")
