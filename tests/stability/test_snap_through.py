"""The warning of snap-through, against von Mises's two bars and the shallow arch."""

import re

import numpy as np
import pytest

from tests.stability.frames import FIXED, PINNED, E, I, along, at, portal, scaled, sound, tables_of
from tests.support.cases import value, with_settings
from tests.support.structures import random_frame
from xlstruct.templates import catalogue

AREA, SPAN = 1e-3, 10.0
BAR = {"Type": "truss"}
NODES = {"A": (0, 0), "B": (SPAN / 2, 0.25), "C": (SPAN, 0)}


def von_mises():
    """The limit load of the two bars, with large deflections."""
    length = np.hypot(*NODES["B"])
    return 2 * E * AREA * (1 - (SPAN / 2 / length) ** (2 / 3)) ** 1.5


def two_bars(load, section=None, **settings):
    sections = {"S": {"A": AREA, **(section or {})}}
    supports = dict.fromkeys("AC", PINNED)
    return tables_of(NODES, {"AB": BAR, "BC": BAR}, supports, [at("B", load)], sections, **settings)


def snaps(study, method):
    return [w.message for w in study.outcome(method).warnings if "snap through" in w.message]


def share(message):
    return int(re.search(r"about (\d+)%", message)[1]) / 100


def test_factors_above_the_true_limit_come_with_a_warning():
    study = sound(two_bars(von_mises(), Analyses="buckling, failure"))
    assert value(study, "Failure", "Critical") == pytest.approx(3 * 3**0.5, rel=0.01)
    assert value(study, "Failure", "Factor") == pytest.approx(3 * 3**0.5 / 4, rel=0.01)
    (critical,) = snaps(study, "buckling")
    assert "AB, BC would lose all of the rise" in critical
    assert share(snaps(study, "failure")[1]) == pytest.approx(0.5, abs=0.01)
    for method in ("buckling", "failure"):
        (sheet,) = study.outcome(method).sheets()
        assert any("snap through" in str(entry.value) for entry in sheet.entries)


@pytest.mark.parametrize(("part", "is_warned"), [(0.4, False), (0.5, True), (1.2, True)])
def test_second_order_is_warned_of_from_half_the_true_limit(part, is_warned):
    study = sound(two_bars(part * von_mises(), Analyses="second order"))
    sag = -value(study, "SecondOrderDisplacements", "Uy", Node="B")
    shares = [share(message) for message in snaps(study, "second order")]
    assert shares == pytest.approx([sag / 0.25] * is_warned, abs=0.006)


@pytest.mark.parametrize(("part", "is_warned"), [(0.2, False), (2.0, True)])
def test_bars_that_buckle_first_are_not_warned_of(part, is_warned):
    # Their Euler load is reached, in a linear analysis, at this part of the true limit.
    inertia = part * von_mises() / (2 * 0.05) * (SPAN / 2) ** 2 / (np.pi**2 * E)
    study = sound(two_bars(1.0, {"I": inertia}, Analyses="buckling"))
    assert bool(snaps(study, "buckling")) == is_warned


def test_it_is_found_beside_a_limp_column_that_has_the_first_mode():
    nodes = NODES | {"D": (12, 0), "E": (12, 5)}
    members = {"AB": BAR, "BC": BAR, "DE": {"Section": "Post"}}
    loads = [at("B", von_mises()), at("E", 800), at("E", 300, "X")]
    sections = {"S": {"A": AREA}, "Post": {"I": I}}
    supports = {"A": PINNED, "C": PINNED, "D": FIXED}
    study = sound(tables_of(nodes, members, supports, loads, sections, Analyses="buckling"))
    assert value(study, "Buckling", "Factor", Mode=1) == pytest.approx(1.974, rel=1e-3)
    assert "AB, BC would" in snaps(study, "buckling")[0]


@pytest.mark.parametrize(("rise", "is_warned"), [(0.5, True), (4, False)])
def test_an_arch(rise, is_warned):
    study = sound(tables_of(
        {"A": (0, 0), "B": (20, 0)}, {"AB": {"Rise": rise}}, dict.fromkeys("AB", PINNED),
        [along("AB", 5)], {"S": {"I": I, "A": 5e-3}},
    ))  # fmt: skip
    assert [bool(snaps(study, m)) for m in ("buckling", "second order")] == [is_warned] * 2


ORDINARY = [
    *(catalogue()[name].rows() for name in ("roof-truss", "hingeless-arch", "sway-portal")),
    portal([at("B", 3800), at("C", 3800), at("B", 20, "X")]),
    scaled(random_frame(21), 3),
    tables_of(
        {"A": (0, 0), "B": (0, 6), "C": (20, 8), "D": (40, 6), "E": (40, 0)},
        {name: {} for name in ("AB", "BC", "CD", "DE")}, dict.fromkeys("AE", FIXED),
        [along("BC", 10), along("CD", 10)], {"S": {"I": 4e-3, "A": 0.02}},
    ),
]  # fmt: skip


@pytest.mark.parametrize("tables", ORDINARY)
def test_ordinary_structures_are_not_warned_of(tables):
    study = sound(with_settings(tables, Analyses="buckling, second order"))
    assert not snaps(study, "buckling") + snaps(study, "second order")


def test_nor_is_a_frame_that_stays_elastic_until_its_slopes_are_large():
    loads = [at("B", 300), at("C", 500), at("B", 20, "X"), along("BC", 12)]
    assert not snaps(sound(portal(loads, Analyses="failure")), "failure")
