"""Critical loads against closed forms, a fine mesh, and the same structure split up."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import optimize, special

from tests.stability.fine_mesh import FineMesh
from tests.stability.frames import (
    EI,
    EULER,
    FIXED,
    FREE,
    GUIDED,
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
    sound,
    split,
    tables_of,
)
from tests.support.cases import study_of, value, with_settings
from tests.support.structures import FORCE_LOADS, LOAD_TYPES, random_frame
from xlstruct.analysis.stability.buckling import buckle
from xlstruct.analysis.stability.checks import bracket_error
from xlstruct.analysis.stability.classical import classical_frame


def root(function, low, high):
    return optimize.brentq(function, low, high, xtol=1e-14)


TAN = [
    (root(lambda u: np.tan(u) - u, (n + 0.01) * np.pi, (n + 0.499) * np.pi) / np.pi) ** 2
    for n in (1, 2, 3)
]


@pytest.mark.parametrize("area", [None, 0.01])
@pytest.mark.parametrize(
    ("foot", "head", "ratios"),
    [
        (PINNED, HELD, [1, 4, 9]),
        (FIXED, FREE, [0.25, 2.25, 6.25]),
        (FIXED, HELD, TAN),
        (FIXED, SLIDING, [4, 4 * TAN[0], 16]),
        (FIXED, GUIDED, [1, 4, 9]),
    ],
)
def test_euler_columns_with_one_member(foot, head, ratios, area):
    study = sound(column(foot, head, section={"A": area}))
    assert numbers(study, "Buckling", "Factor") == pytest.approx(EULER * np.array(ratios), rel=1e-9)
    assert value(study, "EffectiveLengths", "K", Member="AB") == pytest.approx(ratios[0] ** -0.5)


@pytest.mark.parametrize(
    ("foot", "head", "member", "ratio"),
    [
        (FIXED, SLIDING, {"Release": "both"}, 1),
        (FIXED, SLIDING, {"Release": "start"}, TAN[0]),
        (PINNED, HELD, {"Type": "truss"}, 1),
        (PINNED, HELD, {"Type": "compression"}, 1),
        (FIXED, SLIDING, {"End release": "shear"}, 1),
        (FIXED, SLIDING, {"Start release": "shear"}, 1),
        (FIXED, SLIDING, {"End release": "shear, moment"}, 0.25),
    ],
)
def test_releases_and_bars(foot, head, member, ratio):
    tables = column(foot, head, member=member, section={"A": 0.01})
    assert factors(tables)[0] == pytest.approx(ratio * EULER, rel=1e-9)


def test_a_spring_at_the_foot_and_a_semi_rigid_connection_are_alike():
    u = root(lambda u: u * np.tan(u) - 3000 * L / EI, 0.01, 1.5)
    for tables in (
        column({**PINNED, "Krz": 3000}, FREE),
        column(FIXED, FREE, member={"Start spring": 3000}),
    ):
        assert factors(tables)[0] == pytest.approx(u**2 * EI / L**2, rel=1e-9)


def test_a_spring_at_the_head_or_the_member_itself_governs():
    assert factors(column(PINNED, {"Kx": 200})) == pytest.approx(
        [200 * L, EULER, 4 * EULER], rel=1e-9
    )


def test_shear_follows_engesser():
    bending = EULER * np.array([1, 4, 9])
    tables = column(PINNED, HELD, section={"G": 8e7, "As": 2e-4})
    assert factors(tables) == pytest.approx(bending / (1 + bending / 16000), rel=1e-9)


def test_a_column_under_its_own_weight():
    zero = root(lambda x: special.jv(-1 / 3, x), 1, 3)
    tables = column(FIXED, FREE, [along("AB", 1.0)])
    assert factors(tables)[0] == pytest.approx(2.25 * zero**2 * EI / L**3, rel=1e-9)


def test_compression_in_a_very_short_length_is_found():
    load = {"Type": "point", "Member": "AB", "Value": 1.0, "From": 0.01}
    assert factors(column(FIXED, FREE, [load]))[0] == pytest.approx(np.pi**2 * EI / 4e-4, rel=1e-7)
    lifted = column(FIXED, FREE, [along("AB", 1.0), at("B", 0.995 * L, "Y")])
    # Airy's equation: the compressed length is the first zero of Ai, in its own scale.
    airy = -special.ai_zeros(1)[0][0]
    assert factors(lifted)[0] == pytest.approx(airy**3 * EI / (0.005 * L) ** 3, rel=1e-6)


def test_a_taper_with_i_as_the_fourth_power():
    taper = {"End section": "T", "Taper": 4}
    tables = column(PINNED, HELD, member=taper, sections={"T": {"I": 16 * I}})
    assert factors(tables) == pytest.approx(4 * EULER * np.array([1, 4, 9]), rel=1e-9)


def test_an_arch_is_the_limit_of_a_polygon():
    def polygon(count):
        angles = np.linspace(-1, 1, count + 1)
        names = [chr(0x4E00 + k) for k in range(count + 1)]
        nodes = {
            n: (10 * np.sin(a), 10 * np.cos(a)) for n, a in zip(names, angles.tolist(), strict=True)
        }
        members = {names[k] + names[k + 1]: {} for k in range(count)}
        loads = [along(member, 1.0, "projected down") for member in members]
        return tables_of(nodes, members, {names[0]: PINNED, names[-1]: FIXED}, loads, sections)

    sections = {"S": {"I": I, "A": 0.01}}
    arch = tables_of(
        {"A": (0, 0), "B": (20 * np.sin(1), 0)},
        {"AB": {"Rise": 10 * (1 - np.cos(1)), "Curve": "circle"}},
        {"A": PINNED, "B": FIXED}, [along("AB", 1.0, "projected down")], sections,
    )  # fmt: skip
    studies = [sound(tables) for tables in (polygon(32), polygon(64), arch)]
    coarse, fine, curved = (numbers(study, "Buckling", "Factor") for study in studies)
    assert curved == pytest.approx((4 * fine - coarse) / 3, rel=2e-5)
    moments = [numbers(study, "SecondOrderReactions", "Mz")[1] for study in studies]
    assert moments[2] == pytest.approx((4 * moments[1] - moments[0]) / 3, rel=1e-4)


@pytest.mark.parametrize("feet", [PINNED, FIXED])
def test_a_parabolic_arch_agrees_with_a_fine_mesh(feet):
    def polygon(count):
        names, x = [chr(0x4E00 + k) for k in range(count + 1)], np.linspace(0, 20, count + 1)
        nodes = {n: (a, a * (20 - a) / 25) for n, a in zip(names, x.tolist(), strict=True)}
        members = {names[k] + names[k + 1]: {} for k in range(count)}
        loads = [at(name, 20 / count) for name in names[1:-1]]
        tables = tables_of(nodes, members, {names[0]: feet, names[-1]: feet}, loads, sections)
        return FineMesh(tables, 1).critical_factors()

    sections = {"S": {"I": I, "A": 0.01}}
    arch = tables_of(
        {"A": (0, 0), "B": (20, 0)}, {"AB": {"Rise": 4}}, {"A": feet, "B": feet},
        [along("AB", 1.0, "projected down")], sections,
    )  # fmt: skip
    assert factors(arch) == pytest.approx((4 * polygon(64) - polygon(32)) / 3, rel=2e-4)


def test_a_repeated_root_is_given_as_often_as_it_occurs():
    feet, heads = "ABCDE", "FGHIJ"
    nodes = {n: (k % 5, L * (k // 5)) for k, n in enumerate(feet + heads)}
    supports = dict.fromkeys(feet, PINNED) | dict.fromkeys(heads, HELD)
    members = {a + b: {} for a, b in zip(feet, heads, strict=True)}
    tables = tables_of(nodes, members, supports, [at(head, 1.0) for head in heads])
    assert factors(tables) == pytest.approx([EULER] * 3, rel=1e-9)


@pytest.mark.parametrize("inertia", [I, 1e-12])
def test_tension_stiffens(inertia):
    """A strut with a tie in line with it, both pinned at their far ends."""
    tables = tables_of(
        {"A": (0, 0), "B": (0, L), "C": (0, 2 * L)}, {"AB": {}, "BC": {"Section": "T"}},
        {"A": PINNED, "B": HELD, "C": HELD}, [at("B", 2.0), at("C", 1.0, "Y")],
        {"S": {"I": I}, "T": {"I": inertia}},
    )  # fmt: skip

    def stiffness(u):
        v = u * np.sqrt(I / inertia)
        return I * u**2 / (1 - u / np.tan(u)) + inertia * v**2 / (v / np.tanh(v) - 1)

    assert factors(tables)[0] == pytest.approx(
        root(stiffness, 3.1416, 4.49) ** 2 * EI / L**2, rel=1e-8
    )


def test_temperature_and_settlement_buckle_a_held_member():
    section = {"A": 0.01, "Alpha": 1e-5}
    heat = [{"Type": "temperature", "Member": "AB", "Value": 10}]
    sink = [{"Type": "settlement", "Node": "B", "Direction": "down", "Value": 1e-4 * L}]
    for loads in (heat, sink):
        tables = column(PINNED, PINNED, loads, section=section)
        assert factors(tables)[0] == pytest.approx(EULER / (E * 0.01 * 1e-4), rel=1e-9)


def test_an_inclined_roller_pushes_the_head_sideways():
    """The head can only run down the slope, which the column's shortening resists."""
    roller = {"Type": "roller", "Angle": 60}
    tables = column(PINNED, roller, member={"Type": "truss"}, section={"A": 1e-3, "I": None})
    assert factors(tables)[0] == pytest.approx(3 * E * 1e-3, rel=1e-9)


@pytest.mark.parametrize("load", [at("B", 5.0, "Y"), along("AB", 5.0, "X")])
def test_nothing_in_compression_is_an_answer(load):
    study = sound(column(FIXED, FREE, [load], section={"Mp": 100}, Analyses="buckling, failure"))
    assert np.isnan(numbers(study, "Buckling", "Factor")).all()
    assert "no buckling load" in [line.value for line in study.headlines]
    assert study.sheets()


def test_bars_with_no_inertia_are_named_beside_the_factor():
    study = sound(column(PINNED, HELD, member={"Type": "truss"}, section={"A": 1e-3, "I": None}))
    assert study.table("Buckling").rows()[1] == ["1", 1, None, "AB"]
    assert any("AB" in warning.message and warning.cell for warning in study.warnings)
    assert any("AB" in line.where for line in study.outcome("buckling").headlines())


def test_combinations_are_analysed_and_their_cases_are_not():
    loads = [at("B", 1.0) | {"Case": "G"}, at("B", 2.0) | {"Case": "Q"}]
    combinations = [["Combination", "G", "Q"], ["Up", 1, -1], ["Down", 1, 1.5]]
    study = sound(column(PINNED, HELD, loads) | {"Combinations": combinations})
    assert value(study, "Buckling", "Factor", Case="Up", Mode=1) is None
    assert value(study, "Buckling", "Factor", Case="Down", Mode=1) == pytest.approx(EULER / 4)
    assert len(study.table("Buckling")) == 6


def test_a_portal_agrees_with_a_fine_mesh():
    tables = portal([at("B", 300), at("C", 900), at("B", 200, "X")], PINNED, {"A": 2e-3})
    assert factors(tables) == pytest.approx(FineMesh(tables, 30).critical_factors(), rel=1e-5)


@pytest.mark.parametrize("seed", range(8))
def test_splitting_the_members_changes_no_factor(seed):
    tables = random_frame(seed, area=seed % 2, loads=LOAD_TYPES if seed % 2 else FORCE_LOADS)
    assert factors(split(tables, 0.3713)) == pytest.approx(factors(tables), rel=1e-8)


@pytest.mark.parametrize("by_functions", [True, False])
def test_the_count_of_roots_catches_a_wrong_or_missing_one(by_functions):
    found = buckle(study_of(portal([at("B", 1.0), at("C", 2.0)])).solution, 0, count=4)
    frame = classical_frame(found.system.mesh, found.force, found.slack_members)

    def error(claimed):
        return bracket_error(replace(found, factors=claimed), frame if by_functions else None)

    assert error(found.factors[:3]) <= 1e-4
    assert error(found.factors[[0, 2, 3]]) == error(found.factors[:3] * 1.01) == 1


@pytest.mark.parametrize("method", ["buckling", "second order", "failure"])
def test_other_structures_get_a_sentence(method):
    section = {"A": 0.01, "Iy": I, "J": I, "G": 8e7, "Mp": 100}
    tables = with_settings(column(FIXED, FREE, section=section), Structure="space", Analyses=method)
    (sentence,) = study_of(tables).failures
    assert "for plane structures" in sentence


def test_no_root_lies_past_the_shear_stiffness():
    tables = column(FIXED, FREE, [along("AB", 1.0)], section={"G": 8e7, "As": 1e-5})
    assert factors(tables) == pytest.approx([800 / L] * 3, rel=1e-9)


def test_roots_that_crowd_toward_the_shear_stiffness():
    tables = random_frame(102, area=False, loads=FORCE_LOADS)
    assert factors(split(tables, 0.3713)) == pytest.approx(factors(tables), rel=1e-7)
