"""Shapes against closed forms and against fine strips, and the catalogue against printed tables."""

import math

import numpy as np
import pytest

from tests.support.udfs import call
from xlstruct.sections.american import w_shapes
from xlstruct.sections.catalogue import rolled_section


def section(*arguments):
    return {name: value for name, value, _ in call("xsSection", *arguments)}


def test_rectangle():
    found = section("rectangle 100x200", None, 300, -0.4 * 300 * 20000)
    assert found["Shape factor"] == pytest.approx(1.5, rel=1e-12)
    assert found["I"] == pytest.approx(100 * 200**3 / 12)
    assert found["Mp"] == pytest.approx(300 * 100 * 200**2 / 4)
    assert found["Reduced Mp"] == pytest.approx((1 - 0.4**2) * found["Mp"], rel=1e-12)
    # Timoshenko's coefficients for sides of 1 and 2.
    assert section("rectangle 1x1")["J"] == pytest.approx(0.1406, abs=5e-5)
    assert found["J"] / (200 * 100**3) == pytest.approx(0.229, abs=5e-4)


def test_circle_and_tube():
    angle = 0.5  # of the neutral axis, from the centre
    n = (2 * angle + math.sin(2 * angle)) / math.pi
    found = section("circle 2", None, 1, n * math.pi)
    assert found["Shape factor"] == pytest.approx(16 / (3 * math.pi), rel=1e-12)
    assert found["Reduced Mp"] == pytest.approx(4 / 3 * math.cos(angle) ** 3, rel=1e-12)
    tube = section("tube 168.3x8")
    assert tube["Plastic modulus"] == pytest.approx((168.3**3 - 152.3**3) / 6, rel=1e-12)
    assert tube["J"] == pytest.approx(math.pi * (168.3**4 - 152.3**4) / 32)
    assert tube["I"] == pytest.approx(tube["J"] / 2, rel=1e-12)


def test_an_i_section_loses_the_middle_of_its_web():
    found = section("I 400x200x8x12", None, 1, 8 * 100)
    assert found["Mp"] == pytest.approx(200 * 12 * 388 + 8 * 376**2 / 4)
    assert found["Mp"] - found["Reduced Mp"] == pytest.approx(8 * 100**2 / 4)


def test_a_t_is_stronger_in_one_sense_under_axial_force():
    # Two plates of 100 x 20, the centroid 80 above the bottom; tension below 60, or above 110.
    found = section("T 120x100x20x20", None, 1, 1600)
    assert (found["Centroid"], found["Plastic axis"]) == pytest.approx((80, 100))
    assert found["Mp"] == pytest.approx(2000 * 60)
    assert found["Reduced Mp, sagging"] == pytest.approx(2 * 1200 * (114 - 80))
    assert found["Reduced Mp, hogging"] == pytest.approx(2 * 1200 * (80 - 30))
    assert found["Reduced Mp"] == found["Reduced Mp, sagging"]
    stack = section("plates", [[100, 20], [20, 100]], 1, 1600)
    assert (stack["I"], stack["Reduced Mp"]) == pytest.approx((found["I"], found["Reduced Mp"]))


def test_a_thin_box_twists_as_bredt_says():
    assert section("box 201x101x1")["J"] == pytest.approx(4 * 20000**2 / 600, rel=1e-3)
    assert section("box 100x100x30")["J"] == ""


def edges(kind, y, h, b, tw, tf, r):
    """Of the steel at each height: (left, right) pairs."""
    inset = h - y - tf if kind == "T" else np.minimum(y, h - y) - tf
    fillet = r - np.sqrt(r**2 - (r - inset.clip(0, r)) ** 2)
    if kind == "channel":
        return [(0 * y, np.where(inset < 0, b, tw + fillet))]
    if kind == "box":
        half = np.where(inset < 0, 0, b / 2 - tw)
        return [(-b / 2 + 0 * y, -half), (half, b / 2 + 0 * y)]
    half = np.where(inset < 0, b / 2, tw / 2 + fillet)
    return [(-half, half)]


@pytest.mark.parametrize("kind", ["I", "T", "channel", "box"])
@pytest.mark.parametrize("seed", range(3))
def test_against_fine_strips(kind, seed):
    rng = np.random.default_rng(seed)
    sizes = rng.integers([150, 90, 4, 6, 3], [500, 300, 20, 30, 25]).tolist()
    n, dy = rng.uniform(-0.9, 0.9), 1 / 400
    y = np.arange(dy / 2, sizes[0], dy)
    a, first, second = (
        sum(right**k - left**k for left, right in edges(kind, y, *sizes)) * dy / k
        for k in (1, 2, 3)
    )
    area, arm = a.sum(), y - a @ y / a.sum()

    def modulus(n):
        tension = ((area * (1 + n) / 2 - np.cumsum(a) + a) / a).clip(0, 1)
        return -((2 * tension - 1) * a) @ arm

    found = section(kind, [sizes[: 4 if kind == "box" else 5]], 1, n * area)
    names = ("A", "I", "Iy", "Plastic modulus", "Reduced Mp, sagging", "Reduced Mp, hogging")
    weak = second.sum() - first.sum() ** 2 / area
    wanted = area, a @ arm**2, weak, modulus(0), modulus(n), modulus(-n)
    assert [found[name] for name in names] == pytest.approx(wanted, rel=2e-6)


# A, I, the elastic and plastic moduli, Iy and J, from the European, British and AISC tables.
PRINTED = {
    ("IPE 300", "cm"): (53.8, 8360, 557, 628, 604, 19.9),
    ("ipe600", "cm"): (156, 92100, 3070, 3510, 3390, 165),
    ("HE 300 B", "cm"): (149, 25200, 1680, 1870, 8560, 189),
    ("HEA 200", "cm"): (53.8, 3690, 389, 430, 1340, 21.0),
    ("UPE 200", "cm"): (29.0, 1910, 191, 220, 187, ""),
    ("UB 457x191x67", "cm"): (85.5, 29400, 1300, 1470, 1450, 37.1),
    ("305 × 165 × 40 UB", "cm"): (51.3, 8500, 560, 623, 764, 14.7),
    ("UKC 254x254x73", "cm"): (93.1, 11400, 898, 992, 3910, 57.6),
    ("UC 305x305x118", "cm"): (150, 27700, 1760, 1960, 9060, 161),
    ("UC 356x406x634", "cm"): (808, 275000, 11600, 14200, 98100, 13700),
    ("W14x90", None): (26.5, 999, 143, 157, 362, 4.06),
    ("W360X134", "in"): (26.5, 999, 143, 157, 362, 4.06),
    ("W16x36", None): (10.6, 448, 56.5, 64.0, 24.5, 0.545),
    ("W36x231", None): (68.2, 15600, 854, 963, 940, 28.7),
    ("W36x232", None): (68.0, 15000, 809, 936, 468, 39.6),
    ("W6x15", None): (4.43, 29.1, 9.72, 10.8, 9.32, 0.101),
    ("W6x16", None): (4.74, 32.1, 10.2, 11.7, 4.43, 0.223),
}


@pytest.mark.parametrize(("name", "unit"), PRINTED)
def test_catalogue_against_printed_tables(name, unit):
    found, (*printed, torsion) = section(name, None, None, None, unit), PRINTED[name, unit]
    ours = [found[key] for key in ("A", "I", "Elastic modulus", "Plastic modulus", "Iy")]
    assert ours == pytest.approx(printed, rel=0.011)
    assert found["J"] == (pytest.approx(torsion, rel=0.05) if torsion else "")


def test_every_american_name_has_its_own_section_of_that_weight():
    shapes = list(w_shapes())
    assert len({rolled_section(name).name for name, *_ in shapes}) == len(shapes) == 288
    for name, _, mass in shapes:
        area = section(name, None, None, None, "m")["A"]
        assert 7850 * area == pytest.approx(mass, rel=0.03), name


@pytest.mark.parametrize(
    "text",
    [
        "rectangle 200x400 mm",
        "Rect 20 × 40cm",
        "rectangle 0.2 m X 400 mm",
        "plates 200x100, 200x300 mm",
    ],
)
def test_ways_to_type_a_shape(text):
    assert section(text, None, None, None, "m")["I"] == pytest.approx(0.2 * 0.4**3 / 12)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["W14x91"], "W14x90"),
        (["RHS 200x100x8"], "no known shape"),
        (["rectangle 200"], "width x depth"),
        (["rectangle 200x-5"], "positive"),
        (["rectangle 200 mm x 400"], "Only some"),
        (["rectangle 2x4 kN"], "not a unit of a length"),
        (["tube 8x168"], "thicker"),
        (["I 8x12x400x200"], "as wide as"),
        (["plates 200x20x10x400"], "told apart"),
        (["IPE 300", 5], "own dimensions"),
        (["circle 10", None, None, 5], "yield_stress"),
        (["circle 10", None, 1, 80], "Np = 78.5398"),
    ],
)
def test_faults(arguments, words):
    assert words in call("xsSection", *arguments)
