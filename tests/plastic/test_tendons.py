"""A bonded tendon is a self-strain: it moves the hinges, and leaves the collapse load alone."""

from functools import cache
from math import sqrt

import numpy as np
import pytest

from tests.plastic.frames import EI, MP, SECTION, SPAN, beam, portal, tables_of, udl
from tests.support.cases import look_up, study_of, value
from tests.support.udfs import call

ALL = "plastic, hinges, shakedown, plastic design, plastic distribution"
P, E = 100.0, 0.02
SECONDARY = 1.5 * P * E
PROPPED = (6 + 4 * sqrt(2)) * MP / SPAN**2
HEADER = ["Tendon", "Case", "Members", "Force", "Profile", "Start e", "Mid e", "End e"]
LOADED = [["Combination", "W", "P"], ["U", 1, 1]]


def two_spans(e=E, low=1.0):
    nodes = {"A": (0, 0), "B": (SPAN, 0), "C": (2 * SPAN, 0)}
    supports = {"A": "pinned", "B": "roller", "C": "roller"}
    return tables_of(nodes, ["AB", "BC"], supports, [udl("AB"), udl("BC")], Analyses=ALL) | {
        "Tendons": [HEADER[:6], ["T", "P", "AB, BC", P, "straight", e]],
        "Combinations": LOADED,
        "Ranges": [["Case", "Min", "Max"], ["W", 1, 1], ["P", low, 1]],
    }


@cache
def solved(e=E, low=1.0):
    study = study_of(two_spans(e, low))
    assert not study.failures
    return study


def test_the_secondary_moment_delays_the_hinge_over_the_support():
    study, hogging = solved(), SPAN**2 / 8 - SECONDARY
    assert look_up(study.table("Hinges").rows(), "Factor") == pytest.approx(
        [MP / hogging, PROPPED, PROPPED]
    )
    turn = -(PROPPED * hogging - MP) * 2 * SPAN / (3 * EI)
    assert value(study, "HingeRotations", "Rotation", Order=1) == pytest.approx(turn)
    (sheet,) = study.outcome("hinges").sheets()
    assert sheet.value("self-strain 1") == pytest.approx(SECONDARY)


def test_a_larger_secondary_moment_puts_the_first_hinges_in_the_spans():
    e = 0.08
    reaction = SPAN / 2 - (SPAN**2 / 8 - 1.5 * P * e) / SPAN
    first = solved(e).table("Hinges").rows()[1]
    assert first[2:5] == [pytest.approx(2 * MP / reaction**2), "AB", pytest.approx(reaction)]


def test_no_method_finds_another_collapse_load():
    study = solved()
    assert value(study, "Collapse", "Factor") == pytest.approx(PROPPED)
    assert value(study, "Shakedown", "Factor") == pytest.approx(PROPPED)
    assert value(study, "PlasticDesign", "Lightest Mp") == pytest.approx(MP / PROPPED)
    (sheet,) = study.outcome("plastic distribution").sheets()
    assert sheet.value("bound U") == pytest.approx(PROPPED)
    tables = [rows for name, rows in two_spans().items() if name != "Settings"]
    assert call("xsCollapse", "U", *tables) == pytest.approx(PROPPED)


@pytest.mark.parametrize("method", ALL.split(", "))
def test_each_sheet_says_what_mp_must_include(method):
    (sheet,) = solved().outcome(method).sheets()
    assert any("include the tendons' strength" in str(entry.value) for entry in sheet.entries)


def test_the_residual_moment_makes_up_for_the_secondary_one():
    (sheet,) = solved().outcome("shakedown").sheets()
    assert sheet.value("M end AB") == pytest.approx(PROPPED * (SPAN**2 / 8 - SECONDARY) - MP)


def test_prestress_that_varies_counts_in_shakedown():
    # The span is at its worst with the tendon's force on, and the support with it off.
    x = np.linspace(0.3, 0.5, 200_001)
    expected = (MP * (1 + x) / (SPAN**2 * x * (1 - x) / 2 + SECONDARY * x)).min()
    found = solved(low=0.0).table("Shakedown").rows()[1]
    assert found == pytest.approx([expected, 2 * MP / SECONDARY, expected])


def test_a_straight_tendon_acts_as_a_gradient_and_a_misfit():
    section = SECTION | {"A": 1e-3, "Alpha": 1e-5, "Depth": 0.5}
    loads, more = [udl("BC"), udl("AB", 0.5, Direction="X")], {"sections": [section]}
    strains = [
        {"Case": "P", "Type": "gradient", "Member": "BC", "Value": P * E / EI * 0.5 / 1e-5},
        {"Case": "P", "Type": "misfit", "Member": "BC", "Value": -P * 8 / 2e5},
    ]
    more["Analyses"] = "hinges, shakedown"
    tendon = {"Tendons": [HEADER[:6], ["T", "P", "BC", P, "straight", E]]}
    stressed, heated = (
        study_of(tables | {"Combinations": LOADED})
        for tables in (portal(loads, **more) | tendon, portal(loads + strains, **more))
    )
    for name in ("Hinges", "HingeRotations", "CollapseDisplacements", "Shakedown"):
        ours, theirs = (
            [cell for row in study.table(name).rows() for cell in row if isinstance(cell, float)]
            for study in (stressed, heated)
        )
        assert ours == pytest.approx(theirs, rel=1e-5, abs=1e-9)


@pytest.mark.parametrize(
    ("ends", "profile", "first"),
    [
        (("pinned", "roller"), ["straight", E, None, E], None),
        (("fixed", "fixed"), ["parabolic", -2 * E, E, -2 * E], None),
        (("fixed", "fixed"), ["straight", E, None, E], MP / (P * E)),
        (("fixed", "roller"), ["straight", E, None, E], MP / SECONDARY),
    ],
    ids=["determinate", "concordant", "built in", "propped"],
)
def test_prestress_alone_collapses_nothing(ends, profile, first):
    tables = beam(*ends, sections=[SECTION | {"A": 1e-2}], Analyses=ALL)
    study = study_of(tables | {"Tendons": [HEADER, ["T", "P", "AB", P, *profile]]})
    assert not study.failures
    assert value(study, "Collapse", "Factor", Case="P") is None
    factors = look_up(study.table("Hinges").rows(), "Factor", Case="P")
    assert factors == pytest.approx([first] * len(factors))
    assert bool(factors) == bool(first)
    assert any("under P: no outside force acts" in note for note in study.notes)
