"""The hinge-by-hinge analysis against closed forms, small steps and the linear program."""

from math import sqrt

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.optimize import brentq, nnls

from tests.plastic.frames import (
    EI,
    MP,
    SECTION,
    SPAN,
    beam,
    point,
    random_plastic_frame,
    tables_of,
    udl,
)
from tests.support.cases import look_up, model_of, records_of, study_of, value
from xlstruct.analysis.plastic.collapse import collapse_of, plastic_strength
from xlstruct.analysis.plastic.sequence import follow
from xlstruct.analysis.stiffness.frame import Frame


def sequence_of(tables):
    strength = plastic_strength(model_of(tables))
    return follow(strength, Frame(strength.equilibrium), 0)


def test_a_built_in_beam():
    study = study_of(beam("fixed", "fixed"))
    rows = records_of(study.table("Hinges").rows())
    found = [(row["Order"], row["Factor"], row["x"]) for row in rows]
    assert np.array(found) == pytest.approx(
        np.array([(1, 12, 0), (2, 12, SPAN), (3, 16, SPAN / 2)])
    )
    turn = -MP * SPAN / (6 * EI)
    assert look_up(study.table("HingeRotations").rows(), "Rotation") == pytest.approx(
        [turn, turn, 0]
    )
    deflections = sequence_of(beam("fixed", "fixed")).deflections(0, SPAN / 2)
    assert deflections == pytest.approx(-MP * SPAN**2 / EI * np.array([0, 1 / 32, 1 / 12]))


def test_a_joint_of_two_members_counts_once_and_one_on_a_fixed_support_twice():
    nodes, loads = {"A": (0, 0), "B": (SPAN, 0), "C": (2 * SPAN, 0)}, [udl("AB"), udl("CB")]
    for middle, count in (("roller", 3), ("fixed", 4)):
        tables = tables_of(nodes, ["AB", "CB"], {"A": "pinned", "B": middle, "C": "roller"}, loads)
        assert len(study_of(tables).table("Hinges")) == count


def test_the_load_factor_scales_a_settlement():
    sink = {"Type": "settlement", "Node": "B", "Value": 0.01}
    study = study_of(beam("fixed", "fixed", [udl("AB"), sink]))
    first = MP / (SPAN**2 / 12 + 6 * EI * 0.01 / SPAN**2)
    assert value(study, "Hinges", "Factor", Order=1) == pytest.approx(first)
    assert value(study, "CollapseDisplacements", "Uy", Node="B") == pytest.approx(-0.16)


def test_a_hinge_travels_along_the_span():
    """On a soft spring the span yields first, and statics then fixes where its hinge is."""
    spring = 800.0
    softness = SPAN / (3 * EI) + 1 / spring

    def gap(w):
        """At the spring, which plastic rotation must close."""
        return -softness * (sqrt(2 * w * MP) * SPAN - w * SPAN**2 / 2) - w * SPAN**3 / (24 * EI)

    def turning(w):
        return (gap(w + 1e-6) - gap(w - 1e-6)) / 2e-6 * SPAN / sqrt(2 * MP / w)

    first, last = brentq(gap, 8, 11.6), 6 + 4 * sqrt(2)
    span, wall = sequence_of(beam("roller", {"Type": "pinned", "Krz": spring})).events
    assert (span.factor, wall.factor) == pytest.approx((first, last), rel=1e-7)
    assert (span.x, span.final_x) == pytest.approx((sqrt(2 * MP / first), sqrt(2 * MP / last)))
    assert span.x - span.final_x > 0.05 * SPAN
    assert span.rotation == pytest.approx(quad(turning, first, last)[0], rel=1e-4)


def small_steps(places, loads, factor, steps=1500):
    """The kinks of a built-in beam, by projecting onto yield after each small rise in load."""
    at = np.concatenate([[0.0], places, [1.0]])
    free = np.minimum.outer(at, places) * (1 - np.maximum.outer(at, places)) @ loads
    ends = np.outer(1 - at, places * (1 - places) ** 2) + np.outer(at, places**2 * (1 - places))
    elastic = SPAN * (free - ends @ loads)
    relief = EI / SPAN * (4 - 6 * np.add.outer(at, at) + 12 * np.outer(at, at))
    both = np.hstack([np.eye(len(at)), -np.eye(len(at))])
    lower = np.linalg.cholesky(both.T @ relief @ both + 1e-4 * np.eye(2 * len(at)))
    kinks = np.zeros(len(at))
    for level in factor * (1 - np.linspace(1, 0, steps) ** 4):
        excess = (level * elastic - relief @ kinks) @ both - MP
        kinks += both @ nnls(lower.T, np.linalg.solve(lower, excess))[0]
    return at * SPAN, kinks


@pytest.mark.parametrize("seed", [20, 35, 57, 67])
def test_hinges_that_unload_keep_their_rotation(seed):
    rng = np.random.default_rng(seed)
    places, loads = np.sort(rng.choice(np.arange(1, 20), 6, replace=False)) / 20, rng.normal(size=6)
    typed = [point("AB", load, From=SPAN * at) for at, load in zip(places, loads, strict=True)]
    sequence = sequence_of(beam("fixed", "fixed", typed))
    assert any(np.isfinite(event.closed) for event in sequence.events)
    x, kinks = small_steps(places, loads, sequence.factor * (1 - 1e-6))
    ours = [sum(e.rotation for e in sequence.events if abs(e.x - at) < 1e-6) for at in x]
    assert ours == pytest.approx(kinks, abs=0.01 * abs(kinks).max())


@pytest.mark.parametrize("first", range(0, 300, 50))
def test_it_ends_at_the_factor_of_the_linear_program(first):
    for seed in range(first, first + 50):
        strength = plastic_strength(model_of(random_plastic_frame(seed)))
        collapse = collapse_of(strength, 0)
        assert max(collapse.gap, collapse.imbalance, collapse.mechanism.misfit) < 1e-6, seed
        ours = follow(strength, Frame(strength.equilibrium), 0).factor
        assert ours == pytest.approx(collapse.factor, rel=1e-6), seed


def test_the_deflection_of_an_arch_is_the_same_with_a_node_at_its_crown():
    load = {"Direction": "projected down"}
    whole = beam("fixed", "fixed", [udl("AB", To=5, **load), point("AB", 1, From=5)], {"Rise": 2})
    nodes = {"A": (0, 0), "C": (5, 2), "B": (SPAN, 0)}
    halves = [("AC", {"Rise": 0.5}), ("CB", {"Rise": 0.5})]
    loads = [udl("AC", **load), point("C", 1)]
    one, two = map(
        sequence_of, (whole, tables_of(nodes, halves, dict.fromkeys("AB", "fixed"), loads))
    )
    assert one.deflections(0, 5.0)[one.last] == pytest.approx(
        two.movements[two.last, 1, 1], rel=1e-3
    )


@pytest.mark.parametrize("members", [["AB", "BC", "CD"], ["BC", "DC", "BA"], ["CD", "AB", "CB"]])
@pytest.mark.parametrize("area", [None, 0.005])
def test_a_symmetric_portal_on_pins_does_not_sway(members, area):
    """Its two eaves hinges make a sway mechanism in which the load does no work."""
    nodes, feet = (
        {"A": (0, 0), "B": (0, 2), "C": (8, 2), "D": (8, 0)},
        dict.fromkeys("AD", "pinned"),
    )
    load = udl("BC" if "BC" in members else "CB")
    study = study_of(tables_of(nodes, members, feet, [load], [SECTION | {"A": area}]))
    left, right = (value(study, "CollapseDisplacements", "Ux", Node=node) for node in "BC")
    assert left + right == pytest.approx(0, abs=1e-10)
    if not area:
        turn = -MP * (8 / 6 - 2 / 3) / EI
        rotations = look_up(study.table("HingeRotations").rows(), "Rotation")
        assert rotations == pytest.approx([turn, turn, 0])
