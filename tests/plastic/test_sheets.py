"""The working: LibreOffice gets the stored values, and the formulas follow their data."""

import pytest

from tests.plastic.frames import (
    EI,
    MP,
    SECTION,
    SPAN,
    beam,
    point,
    portal,
    random_plastic_frame,
    tables_of,
    udl,
)
from tests.plastic.mixtures import mixed_model
from tests.support.cases import load_case, model_of, study_of, with_settings
from tests.support.office import assert_recomputes, changed
from tests.support.udfs import call
from xlstruct.analysis.plastic.collapse import collapse_of, plastic_strength
from xlstruct.analysis.plastic.critical import critical_sections
from xlstruct.analysis.plastic.independent import independent_mechanisms
from xlstruct.templates import catalogue

ALL = "plastic, hinges, shakedown, plastic design"


def sheets_of(tables, analyses=ALL):
    study = study_of(with_settings(tables, Analyses=analyses))
    assert not study.failures
    return [sheet for name in analyses.split(", ") for sheet in study.outcome(name).sheets()]


def test_libreoffice_recomputes_the_working():
    books = [
        sheets_of(catalogue()["shakedown-portal"].rows()),
        sheets_of(random_plastic_frame(2), "plastic"),
        sheets_of(mixed_model(3), "plastic, hinges, shakedown"),
    ]
    (plain,) = sheets_of(beam("roller", "fixed"), "plastic")
    stronger, heavier = changed(plain, {"Mp S": 2 * MP}), changed(plain, {"load 0": 4.0})
    repeated = next(sheet for sheet in books[0] if "incremental" in sheet.keys)
    doubled, upset = changed(repeated, {"Mp Frame": 346}), changed(repeated, {"M end AB": 0})
    edits = [[stronger], [heavier], [doubled], [upset]]
    *_, first, second, third, fourth = assert_recomputes(books, also=edits)
    for key in ("incremental", "alternating"):
        assert third.of(doubled, key) == pytest.approx(2 * repeated.value(key))
    assert (repeated.value("joints"), fourth.of(upset, "joints")) == ("OK", "FAIL")
    assert first.of(stronger, "upper") == pytest.approx(2 * plain.value("upper"))
    assert second.of(heavier, "upper") == pytest.approx(plain.value("upper") / 4)
    assert second.of(heavier, "lower") < plain.value("lower") / 3


@pytest.mark.parametrize("seed", range(8))
def test_both_bounds_on_the_sheet_are_the_factor(seed):
    study = study_of(random_plastic_frame(seed))
    (sheet,) = study.outcome("plastic").sheets()
    factor = study.table("Collapse").rows()[1][1]
    assert (sheet.value("upper"), sheet.value("lower")) == pytest.approx((factor, factor))


def test_the_independent_mechanisms_of_a_portal():
    tables = portal([point("BC", 2, From=4), point("B", 2, "X")])
    found = independent_mechanisms(collapse_of(plastic_strength(model_of(tables)), 0))
    assert found.names == ["Beam BC", "Sway at B"]
    assert found.mp @ abs(found.rotations) / found.work == pytest.approx([MP / 2, MP / 2])
    assert sheets_of(tables, "plastic")[0].value("mix") == pytest.approx(6 * MP / 16)


@pytest.mark.parametrize(
    ("tables", "kinds"),
    [
        (catalogue()["plastic-portal"].rows(), ["Beam", "Beam", "Gable", "Sway"]),
        (load_case("plastic/two_bay_portal_collapse")["tables"], ["Beam", "Beam", "Sway", "Joint"]),
    ],
)
def test_the_kinds_of_independent_mechanism(tables, kinds):
    found = independent_mechanisms(collapse_of(plastic_strength(model_of(tables)), 0))
    assert [name.split()[0] for name in found.names] == kinds


def test_xscollapse():
    def collapse(load):
        tables = portal([load])
        return call("xsCollapse", "", *(tables[name] for name in tables if name != "Settings"))

    assert collapse(udl("BC")) == pytest.approx(16 * MP / 64)
    assert collapse(point("B", 10)) == ""


def test_a_span_that_does_not_govern_is_given_its_own_worst_mechanism():
    nodes = {"A": (0, 0), "B": (6, 0), "C": (16, 0)}
    supports = {"A": "pinned", "B": "roller", "C": "roller"}
    tables = tables_of(nodes, ["BA", "BC"], supports, [udl("BA"), udl("BC")])
    found = independent_mechanisms(collapse_of(plastic_strength(model_of(tables)), 0))
    propped = (6 + 4 * 2**0.5) * MP
    assert found.mp @ abs(found.rotations) / found.work == pytest.approx(
        [propped / 36, propped / 100]
    )


@pytest.mark.parametrize(
    "tables",
    [
        beam("pinned", "pinned", [udl("AB", Direction="projected down")], {"Rise": 2}),
        beam("fixed", "roller", [udl("AB", 0.3, Case="D"), udl("AB", -0.1, Case="U")])
        | {"Combinations": [["Combination", "D", "U"], ["W", 1, 3]]}
        | {"Ranges": [["Case", "Min", "Max"], ["D", 1, 1], ["U", 3, 3]]},
    ],
    ids=["funicular arch", "loads that cancel"],
)
def test_round_off_collapses_nothing(tables):
    study = study_of(with_settings(tables, Analyses=ALL))
    assert not study.failures
    assert study.table("Collapse").rows()[1] == ["W", None, None, None]
    assert study.table("Shakedown").rows()[1] == [None] * 3
    assert not len(study.table("Hinges"))


def test_the_deflection_of_a_span_at_collapse_is_stated():
    (sheet,) = sheets_of(beam("fixed", "fixed"), "hinges")
    assert sheet.value("movement") == pytest.approx(-MP * SPAN**2 / (12 * EI))


def test_the_lower_bound_has_a_row_for_every_member_and_hinge():
    arch = beam("pinned", "pinned", [point("AB", 1, From=5)], {"Rise": 2})
    collapse = collapse_of(plastic_strength(model_of(arch)), 0)
    quarter = (2**0.5 - 1) * SPAN / 2
    assert collapse.strength.x(critical_sections(collapse)) == pytest.approx(
        [quarter, SPAN / 2, SPAN - quarter]
    )
    column = tables_of(
        {"A": (0, 0), "B": (0, 4), "C": (3, 4), "D": (0, 6)},
        ["AB", "BC", "BD"],
        {"A": "fixed"},
        [point("C", 1)],
    )
    collapse = collapse_of(plastic_strength(model_of(column)), 0)
    assert set(collapse.strength.member[critical_sections(collapse).limit]) == {0, 1, 2}


def test_a_design_states_the_np_that_its_mp_rely_on():
    tie = {"Section": "T", "E": 2e8, "A": 1e-3, "Np": 50}
    tables = tables_of(
        {"A": (0, 0), "B": (4, 0), "C": (4, 3)},
        ["AB", ("BC", {"Section": "T", "Type": "truss"})],
        {"A": "fixed", "C": "pinned"},
        [point("B", 150)],
        [SECTION, tie],
    )
    (sheet,) = sheets_of(tables, "plastic design")
    assert (sheet.value("required S"), sheet.value("required Np T")) == pytest.approx((200, 100))


@pytest.mark.parametrize("method", ["plastic", "hinges", "shakedown", "plastic distribution"])
@pytest.mark.parametrize(("load", "count"), [(16, 0), (17, 1)])
def test_a_factor_below_one_is_a_warning_and_no_failure(method, load, count):
    tables = beam("fixed", "fixed", [udl("AB", load)], Analyses=method)
    study = study_of(tables | {"Ranges": [["Case", "Min", "Max"], ["W", 1, 1]]})
    assert not study.failures
    assert sum("factor is less than 1" in str(warning) for warning in study.warnings) == count


def test_a_long_distance_is_written_out():
    tables = tables_of(
        {"A": (0, 0), "B": (20220, 0)},
        ["AB"],
        {"A": "pinned", "B": "roller"},
        [udl("AB")],
        Length_unit="mm",
    )
    assert study_of(tables).outcome("hinges").headlines()[0].where == "AB at 10110 mm"
