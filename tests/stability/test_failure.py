"""Failure loads against closed forms, a fine mesh, and the rigid-plastic limit."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import optimize

from tests.stability.fine_mesh import failure_factor
from tests.stability.frames import (
    EI,
    EULER,
    FIXED,
    FREE,
    HELD,
    PINNED,
    I,
    L,
    along,
    at,
    column,
    portal,
    sound,
    split,
    tables_of,
)
from tests.support.cases import load_case, records_of, rows_of, study_of, value, with_settings
from tests.support.structures import FORCE_LOADS, random_frame
from xlstruct.analysis.plastic.collapse import plastic_strength
from xlstruct.analysis.stability.failure import Cause, follow_to_failure
from xlstruct.analysis.stability.yielding import Faces
from xlstruct.report import failure as failure_report

MP = {"Mp": 150.0}


def limits(tables):
    return records_of(sound(with_settings(tables, Analyses="failure")).table("Failure").rows())[0]


def followed(tables):
    study, found = study_of(tables), limits(tables)
    faces, critical = Faces.of(plastic_strength(study.model)), found["Critical"] or np.nan
    return follow_to_failure(study.solution, 0, faces, found["Rankine"], critical)


def test_a_cantilever_fails_at_its_first_hinge():
    def moment(factor):
        k = np.sqrt(factor * 500 / EI)
        return factor * 10 * np.tan(k * L) / k - 150

    found = limits(column(FIXED, FREE, [at("B", 500), at("B", 10, "X")], section=MP))
    assert found["Factor"] == pytest.approx(optimize.brentq(moment, 0.1, 3.1), rel=1e-6)
    assert found["Rankine"] == pytest.approx(1 / (1 / 3 + 500 / (EULER / 4)))


def test_a_beam_column_hinges_within_its_span():
    def moment(factor):
        return 10 * EI / 1000 * (1 / np.cos(np.sqrt(factor * 1000 / EI) * L / 2) - 1) - 150

    found = followed(column(PINNED, HELD, [at("B", 1000), along("AB", 10, "X")], section=MP))
    assert found.factor == pytest.approx(optimize.brentq(moment, 0.1, 6), rel=1e-6)
    assert [event.hinge.x for event in found.events] == pytest.approx([L / 2])


def test_with_no_axial_force_it_is_the_collapse_load():
    found = limits(column(FIXED, HELD, [along("AB", 10, "X")], section=MP))
    collapse = (6 + 4 * np.sqrt(2)) * 150 / (10 * L**2)
    assert [found["Rankine"], found["Factor"]] == pytest.approx([collapse] * 2, rel=1e-5)
    assert found["Critical"] is None


@pytest.mark.parametrize("section", [MP, {}])
def test_a_straight_column_fails_at_its_critical_load(section):
    found = limits(column(PINNED, HELD, [at("B", 1000)], section=section))
    assert [found["Rankine"], found["Factor"]] == pytest.approx([EULER / 1000] * 2, rel=1e-6)


@pytest.mark.parametrize("area", [None, 0.01])
def test_a_stocky_column_squashes(area):
    found = limits(column(PINNED, HELD, [at("B", 1000)], section={"Np": 2500, "A": area, **MP}))
    assert found["Factor"] == pytest.approx(2.5, rel=1e-6)


def test_three_bars_yield_in_turn():
    bars = {name: {"Type": "truss"} for name in ("AD", "BD", "CD")}
    nodes = {"A": (-3, 4), "B": (0, 4), "C": (3, 4), "D": (0, 0)}
    sections = {"S": {"A": 10.0, "Np": 100}}
    found = followed(tables_of(nodes, bars, dict.fromkeys("ABC", PINNED), [at("D", 100)], sections))
    assert found.events[0].factor == pytest.approx(1 + 2 * 0.8**3, rel=1e-5)
    assert found.factor == pytest.approx(2.6, rel=1e-5)


def test_where_nothing_fails_the_factors_are_blank():
    found = limits(column(FIXED, FREE, [at("B", 5, "Y")], section=MP))
    assert found["Rankine"] is found["Factor"] is None


@pytest.mark.parametrize(("feet", "thrust"), [(FIXED, 100), (FIXED, 900), (PINNED, 300)])
def test_a_portal_agrees_with_a_fine_mesh(feet, thrust):
    nodes = {"A": (0, 0), "B": (0, L), "M": (3, L), "C": (8, L), "D": (8, 0)}
    members = {"AB": {}, "BM": {"Section": "B"}, "MC": {"Section": "B"}, "DC": {}}
    sections = {"S": {"I": I, "A": 0.01, "Mp": 150}, "B": {"I": 2 * I, "A": 0.01, "Mp": 190}}
    loads = [at("B", thrust), at("C", thrust), at("M", 100), at("B", 40, "X")]
    tables = tables_of(nodes, members, {"A": feet, "D": feet}, loads, sections)
    found = limits(tables)
    assert found["Factor"] == pytest.approx(failure_factor(tables, found["Collapse"]), rel=2e-4)
    assert found["Factor"] < 0.98 * found["Collapse"]


def test_hinges_that_form_together_deteriorate_the_frame_together():
    tables = load_case("stability/two_storey_subframe_deteriorated_failure")["tables"]
    found = followed(tables)
    assert found.cause is Cause.DETERIORATED and len(found.events) == 2
    # With the beam pinned, each column spans 240 in between ends that cannot turn.
    clamped = 4 * np.pi**2 * 29000 * 60 / 240**2 / (333.9 + 3.75 / 2)
    assert found.events[-1].critical_factor() == pytest.approx(clamped / 4, rel=2e-3)


@pytest.mark.parametrize("seed", [0, 1, 2, 5, 15])
def test_a_frame_too_stiff_to_deflect_fails_at_its_collapse_load(seed):
    tables = random_frame(seed, area=seed % 3 > 0, loads=FORCE_LOADS, springs=False)
    stiff = [s | {"E": 1e5 * s["E"], "G": 1e5 * s["G"]} for s in records_of(tables["Sections"])]
    found = limits(tables | {"Sections": rows_of(stiff)})
    assert found["Factor"] == pytest.approx(found["Collapse"], rel=2e-4)


@pytest.mark.parametrize("seed", [1, 4])
def test_splitting_the_members_changes_no_failure_load(seed):
    tables = random_frame(seed)
    assert limits(split(tables, 0.3713))["Factor"] == pytest.approx(
        limits(tables)["Factor"], rel=2e-4
    )


def test_axial_force_reduces_the_plastic_moment_where_that_is_asked_for():
    def usage(factor):
        k = np.sqrt(factor * 500 / EI)
        return factor * 10 * np.tan(k * L) / k / 150 + factor * 500 / 2000 - 1

    loads = [at("B", 500), at("B", 10, "X")]
    tables = column(FIXED, FREE, loads, section={"Np": 2000, **MP}, Reduce_Mp="linear")
    assert limits(tables)["Factor"] == pytest.approx(optimize.brentq(usage, 0.1, 3.1), rel=1e-6)


def test_too_large_a_frame_has_the_rankine_load_alone(monkeypatch):
    monkeypatch.setattr(failure_report, "FOLLOWED", replace(failure_report.FOLLOWED, members=2))
    study = study_of(portal([at("B", 500), at("B", 10, "X")], section=MP, Analyses="failure"))
    assert "only the Rankine load" in study.failures[0]
    assert value(study, "Failure", "Factor") is None and value(study, "Failure", "Rankine") > 0


def pitched(foot, support, sections, thrusts, spread):
    nodes = {"A": (0, 0), "B": (0, 4), "C": (4, 5.5), "D": (8, 4), "E": (8, foot)}
    members = {"AB": {}, "BC": {"Section": "T"}, "CD": {"Section": "T"}, "DE": {}}
    loads = [at("B", thrusts[0]), at("D", thrusts[1]), along("AB", spread[0], "X")]
    loads += [along("BC", spread[1], "down"), along("CD", spread[2], "down")]
    sections = {
        name: dict(zip(("I", "Mp", "A"), values, strict=True), E=2e8)
        for name, values in zip("ST", sections, strict=True)
    }
    return tables_of(nodes, members, {"A": support, "E": FIXED}, loads, sections)


HARD = {
    "a hinge moves near the deteriorated critical load": pitched(
        0.893506, PINNED, [(3.514563e-5, 76.13623, None), (4.799114e-5, 120.3401, None)],
        (34.52381, 268.8928), (0.427405, 5.02827, 10.41466),
    ),
    "a peak passes from one end of a member to the other": pitched(
        0.769786, FIXED, [(8.125668e-5, 62.89787, 5e-3), (2.401598e-5, 138.8403, 5e-3)],
        (285.2639, 159.7835), (3.266969, 8.293364, 13.18083),
    ),
}  # fmt: skip


@pytest.mark.parametrize("name", HARD)
def test_a_hard_search_gives_the_load_of_the_split_frame(name):
    whole, parts = (limits(tables)["Factor"] for tables in (HARD[name], split(HARD[name], 0.3713)))
    assert whole == pytest.approx(parts, rel=2e-4)


@pytest.mark.parametrize(
    ("loads", "phrases"),
    [
        ([at("B", 500), at("B", 10, "X")], []),
        ([at("B", 500), at("B", 40, "X")], ["less than 1"]),
        ([at("B", 40, "X")], ["slope at failure"]),
    ],
)
def test_an_early_failure_and_a_large_slope_earn_warnings(loads, phrases):
    section = {"Mp": 3000 if "slope at failure" in phrases else 150}
    study = sound(column(FIXED, FREE, loads, section=section, Analyses="failure"))
    messages = [fault.message for fault in study.outcome("failure").warnings]
    assert len(messages) == len(phrases)
    assert all(phrase in message for phrase, message in zip(phrases, messages, strict=True))


def test_hinges_that_only_take_up_a_temperature_are_not_followed_for_ever():
    heat = [{"Type": "gradient", "Member": name, "Value": 30} for name in ("AB", "BC", "DC")]
    section = {**MP, "A": 0.01, "Alpha": 1.2e-5, "Depth": 0.3}
    study = study_of(portal(heat, section=section, Analyses="failure"))
    assert ["only strains the structure" in failure for failure in study.failures] == [True]
    assert records_of(study.table("Failure").rows())[0]["Factor"] is None
