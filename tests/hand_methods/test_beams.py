"""Macaulay's method and the conjugate beam, against closed forms and the stiffness method."""

from collections import defaultdict
from dataclasses import replace

import pytest

from tests.hand_methods.beam_models import beam, chain, point, random_beam, stable, uniform
from tests.support.cases import study_of, value, with_settings
from tests.support.office import assert_recomputes, changed
from xlstruct import templates
from xlstruct.report.parts.beam import data as beam_data

METHODS = ("macaulay", "conjugate beam")
SIMPLE = {"A": "pinned", "B": "roller"}
each_method = pytest.mark.parametrize("method", METHODS)


def sheet_of(tables, method):
    outcome = study_of(tables).outcome(method)
    assert not outcome.failures
    assert outcome.checks and all(x.holds and x.name.startswith(method) for x in outcome.checks)
    (sheet,) = outcome.sheets()
    assert sheet.value("closure") == sheet.value("order") == "OK"
    assert sheet.value("peaks") == "yes"
    return replace(sheet, charts=())  # which would take LibreOffice most of its time


def tip(node, size=3):
    return {"Type": "point", "Node": node, "Value": size}


# EI is 1000 throughout, and the case is called 1.
CLOSED_FORMS = {
    "simple span": (
        beam([0, 6], SIMPLE, [uniform("AB", 10)]),
        {
            "y peak 1": -5 * 10 * 6**4 / 384e3,
            "x peak 1": 3,
            "θ A 1": -10 * 6**3 / 24e3,
            "R B 1": 30,
        },
    ),
    "point load, drawn leftward": (
        beam([0, 6], SIMPLE, [point("AB", 9, 2)], AB={"Start": "B", "End": "A"}),
        {
            "x peak 1": (32 / 3) ** 0.5,
            "y peak 1": -9 * 2 * 32**1.5 / (9 * 3**0.5 * 6e3),
            "R A 1": 3,
        },
    ),
    "triangular load, fixed ends": (
        beam([0, 6], {"A": "fixed", "B": "fixed"}, [uniform("AB", 0, **{"End value": 10})]),
        {"M A 1": -360 / 30, "M B 1": -360 / 20, "R A 1": 9},
    ),
    "stepped cantilever": (
        beam(
            [0, 4], {"A": "fixed"}, [tip("B")], AB={"Section": "I2", "End section": "I1", "Step": 2}
        ),
        {"y B 1": -3 * 3 * 4**3 / 16e3, "Mz A 1": 12},
    ),
    "two spans": (
        beam([0, 5, 10], SIMPLE | {"C": "roller"}, [uniform("AB", 8), uniform("BC", 8)]),
        {"M B 1": -25, "R B 1": 50, "θ A 1": -8 * 125 / 48e3},
    ),
    "hinge": (
        beam([0, 3, 7], {"A": "fixed", "C": "roller"}, [uniform("BC", 5)], BC={"Release": "start"}),
        {"y B, before 1": -10 * 27 / 3e3, "θ B, after 1": 0.09 / 4 - 5 * 64 / 24e3},
    ),
    "spring prop": (
        beam([0, 3], {"A": "fixed", "B": {"Ky": 1000 / 9}}, [tip("B", 8)]),
        {"R B 1": 4},
    ),
    "settlement": (
        beam(
            [0, 5],
            {"A": "fixed", "B": "fixed"},
            [{"Type": "settlement", "Node": "B", "Value": 0.01}],
        ),
        {"M A 1": -6 * 10 / 25, "y B 1": -0.01},
    ),
    "gradient": (
        beam(
            [0, 5],
            {"A": "fixed", "B": "roller"},
            [{"Type": "gradient", "Member": "AB", "Value": 20}],
        ),
        {"M A 1": 1.5 * 1000 * 1e-5 * 20 / 0.5},
    ),
    "post": (
        chain(
            [(0, 0), (0, 4)],
            {"A": "fixed"},
            [uniform("AB", 2, Direction="X")],
            AB={"Start": "B", "End": "A"},
        ),
        {"y B 1": -2 * 4**4 / 8e3},
    ),
    "rafter on a level roller": (
        chain([(0, 0), (4, 3)], SIMPLE, [uniform("AB", 10)]),
        {"y peak 1": -5 * 8 * 5**4 / 384e3},
    ),
    "couple at a step": (
        beam(
            [0, 4],
            {"A": "fixed"},
            [point("AB", 6, 1, Type="moment")],
            AB={"End section": "I2", "Step": 1},
        ),
        {"θ B 1": 6e-3, "y B 1": 6e-3 * 3.5},
    ),
    "load along the axis alone": (
        beam([0, 4], SIMPLE, [point("AB", 6, 1, Direction="X")]),
        {"y peak 1": 0},
    ),
}


@each_method
@pytest.mark.parametrize("name", CLOSED_FORMS)
def test_closed_forms(method, name):
    tables, wanted = CLOSED_FORMS[name]
    sheet = sheet_of(tables, method)
    assert {key: sheet.value(key) for key in wanted} == pytest.approx(wanted, abs=1e-11)


@pytest.mark.parametrize("seed", range(14))
def test_random_beams_agree_with_the_stiffness_method(seed):
    _, study = stable(random_beam, seed, ", ".join(METHODS))
    for method in METHODS:
        checks = study.outcome(method).checks
        assert [x.case for x in checks] == ["D", "L", "ULS"]
        assert max(x.error for x in checks) < 1e-9


@each_method
def test_a_long_beam_in_millimetres_keeps_its_figures(method):
    names = "ABCDEFGHIJKLMNOPQRSTUVWX"
    loads = [uniform(a + b, 1e-9) for a, b in zip(names[::2], names[1::2], strict=True)]
    tables = beam(range(0, 24 * 6000, 6000), dict.fromkeys(names, "pinned"), loads)
    (check,) = study_of(with_settings(tables, Length_unit="mm")).outcome(method).checks
    assert check.holds


@each_method
def test_the_check_fails_when_the_working_is_wrong(method, monkeypatch):
    monkeypatch.setattr(beam_data.BeamCase, "settlement", lambda *_: 0)
    (check,) = study_of(CLOSED_FORMS["settlement"][0]).outcome(method).checks
    assert not check.holds


@each_method
def test_neglected_shear_strain_is_reported(method):
    tables = beam([0, 6], SIMPLE, [uniform("AB", 10)])
    tables["Sections"] = [["Section", "E", "I", "G", "As"], ["I1", 1000, 1, 400, 6]]
    (note,) = study_of(tables).outcome(method).notes
    assert "deflections by up to 10%" in note  # wL²/8GAs against the whole
    assert sheet_of(tables, method).value("y peak 1") == pytest.approx(-0.16875)


@each_method
def test_a_combination_lists_the_point_under_each_case_s_load(method):
    loads = [point("AB", 6, 2, Case="G"), point("AB", 12, 4, Case="Q"), point("AB", 3, 2, Case="Q")]
    tables = beam([0, 6], SIMPLE, loads) | {
        "Combinations": [["Combination", "G", "Q"], ["U", 1, 2]]
    }
    rows = defaultdict(list)
    for entry in sorted(sheet_of(tables, method).entries, key=lambda entry: entry.col):
        rows[entry.row].append(entry.value)
    under = [row[1:5] for _, row in sorted(rows.items()) if str(row[0]).startswith("P_{1}, ")]
    # The last of them: 12 at x = 2 and 24 at x = 4. EI y is 32/9 a unit there, and 28/9 across.
    assert [(x, moment, y) for x, moment, _, y in under[-2:]] == [
        pytest.approx((2, 32, -(12 * 32 + 24 * 28) / 9e3)),
        pytest.approx((4, 40, -(12 * 28 + 24 * 32) / 9e3)),
    ]


UNSUITED = {
    "do not run end to end": chain([(0, 0), (0, 3), (4, 3)], {"A": "fixed"}, [tip("C")]),
    "AB is tapered": beam([0, 4], SIMPLE, [uniform("AB", 1)], AB={"End section": "I2"}),
    "AB is curved": beam([0, 4], SIMPLE, [uniform("AB", 1)], AB={"Rise": 1}),
    "is inclined": beam([0, 4], {"A": "fixed", "B": {"Ky": 9, "Angle": 30}}, [tip("B")]),
    "inclined roller": chain(
        [(0, 0), (4, 3)], SIMPLE, [{"Type": "misfit", "Member": "AB", "Value": 0.01}]
    ),
}


@each_method
@pytest.mark.parametrize("reason", UNSUITED)
def test_an_unsuited_model_gets_one_sentence(method, reason):
    (sentence,) = study_of(UNSUITED[reason]).outcome(method).failures
    assert reason in sentence and "force" in sentence.split("; use ")[1] and ". " not in sentence


def edited(span, step, inertia, spring, load, at, sinks):
    supports = {"A": "fixed", "B": "roller", "C": {"Ky": spring}}
    loads = [
        uniform("AB", load, From=1, **{"End value": 9}),
        point("BC", 20, at),
        point("BC", 7, 2.5, Type="moment"),
    ]
    loads += [
        {"Type": "settlement", "Node": "B", "Value": sinks},
        {"Type": "gradient", "Member": "BC", "Value": 15},
    ]
    tables = beam(
        [0, span, span + 5],
        supports,
        loads,
        AB={"Section": "I8", "End section": "I2", "Step": step},
        BC={"Start": "C", "End": "B"},
    )
    tables["Sections"][3][1] = inertia
    return tables


def test_libreoffice_recomputes_each_sheet_and_follows_changed_givens():
    before, after = edited(6, 2, 8, 900, 4, 1, 0.01), edited(7, 3, 5, 400, 6, 2, 0.02)
    changes = {
        "L AB": 7,
        "Step AB": 3,
        "EI AB": 5000,
        "Ky C": 400,
        "load 0": 6,
        "load 1 from": 2,
        "load 3": 0.02,
    }
    sheets = [sheet_of(before, method) for method in METHODS]
    others = [stable(random_beam, seed, "stiffness")[0] for seed in (1, 2, 5)]
    others += [templates.catalogue()["stepped-beam"].rows(), CLOSED_FORMS["hinge"][0]]
    books = [sheets, [sheet_of(tables, method) for tables in others for method in METHODS]]
    also = [
        [changed(x, change) for x in sheets]
        for change in (changes, {"load 1 from": 4}, {"load 1 from": 6})
    ]
    *_, new, passed, off = assert_recomputes(books, also=also)
    study = study_of(after)
    for sheet in sheets:
        assert new.of(sheet, "Mz A 1") == pytest.approx(value(study, "Reactions", "Mz", Node="A"))
        assert new.of(sheet, "y C 1") == pytest.approx(
            value(study, "Displacements", "Uy", Node="C")
        )
        assert new.of(sheet, "closure") == "OK"
        assert new.of(sheet, "peaks") == "no"
        assert off.of(sheet, "order") == "FAIL"
    # A load that passes another is within Macaulay's brackets, but not the conjugate beam's parts.
    study = study_of(edited(6, 2, 8, 900, 4, 4, 0.01))
    assert passed.of(sheets[0], "R C 1") == pytest.approx(value(study, "Reactions", "Fy", Node="C"))
    assert [passed.of(sheet, "order") for sheet in sheets] == ["OK", "FAIL"]
