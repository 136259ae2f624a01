"""The working: LibreOffice recomputes it, its own checks hold, and it follows its data."""

from functools import cache

import numpy as np
import pytest

from tests.stability.frames import (
    EULER,
    FIXED,
    FREE,
    HELD,
    PINNED,
    SLIDING,
    I,
    L,
    along,
    at,
    column,
    portal,
    scaled,
    sound,
)
from tests.support.cases import case_names, load_case, with_settings
from tests.support.office import assert_recomputes, changed
from tests.support.structures import random_frame
from xlstruct.templates import catalogue

METHODS = ("buckling", "second order", "failure")
SWAY = [at("B", 300), at("C", 500), at("B", 20, "X"), along("BC", 12)]
INSIDE = {"Type": "point", "Member": "BC", "Value": 30, "From": 2}
COUPLE = {"Type": "moment", "Node": "C", "Value": 25}
BRACE = {"members": {"AC": {"Type": "truss", "Section": "T"}}, "sections": {"T": {"A": 1e-4}}}
TENDON = {
    "Tendons": [["Tendon", "Members", "Force", "Start e", "End e"], ["T", "BC", 900, 0.1, -0.05]],
    "Combinations": [["Combination", "D", "Prestress"], ["Both", 1, 1]],
}
# Each has its matrix and its distribution on the sheets.
WORKED = [
    catalogue()["sway-portal"].rows(),
    portal([*SWAY, INSIDE, COUPLE], PINNED, {"A": 5e-3}),
    portal(SWAY, members={"BC": {"Start": "C", "End": "B", "Release": "start"}}, Out_of_plumb=200),
    portal(SWAY, **BRACE),
    column(FIXED, FREE, [at("B", 500), along("AB", 3, "X")]),
    column(FIXED, HELD, [at("B", 1.5 * EULER), along("AB", 3, "X")]),
    portal([load | {"Case": "D"} for load in SWAY], section={"A": 5e-3}) | TENDON,
]
OTHERS = [
    catalogue()["frame-to-failure"].rows(),
    column(FIXED, SLIDING),
    column(PINNED, {"Kx": 100}, member={"Type": "truss"}, section={"A": 1e-3, "I": None}),
    column({**PINNED, "Krz": 3e3}, FREE, member={"Start spring": 5e3}),
    portal(SWAY, section={"Mp": 150}, members={"BC": {"Rise": 1.5}, "AB": {"End section": "T"}},
           sections={"T": {"I": 3 * I, "Mp": 250}}, Analyses=", ".join(METHODS)),
    with_settings(scaled(random_frame(1), 3), Analyses=", ".join(METHODS)),
]  # fmt: skip


def sheets_of(tables):
    study = sound(tables)
    return [s for name in METHODS if name in study.outcomes for s in study.outcome(name).sheets()]


@cache
def worked(index):
    return sheets_of(WORKED[index])


def verdicts(sheets):
    return [e.value for sheet in sheets for e in sheet.entries if e.value in ("OK", "FAIL")]


@pytest.mark.parametrize("index", range(len(WORKED)))
def test_the_determinant_and_the_distribution_confirm_the_analysis(index):
    buckling, second_order = worked(index)
    assert verdicts([buckling]) == ["OK"]
    assert set(verdicts([second_order])) == {"OK"}


@pytest.mark.parametrize("name", case_names("stability"))
def test_no_check_fails_on_the_sheets_of_the_cases(name):
    tables = with_settings(load_case(name)["tables"], Analyses="buckling")
    assert "FAIL" not in verdicts(sheets_of(tables))


def test_libreoffice_recomputes_the_working_and_it_follows_its_data():
    books = [*map(worked, range(len(WORKED))), *map(sheets_of, OTHERS)]
    strut, failure = books[4][0], books[len(WORKED)][-1]
    sway = books[0][1]
    also = [
        [changed(strut, {"factor": EULER / 500})],
        [changed(strut, {"factor": 0.0})],
        [changed(failure, {"collapse Design": 2.0, "critical Design": 8.0})],
        [changed(sway, {"sway AB": 0.05})],
    ]
    *_, at_euler, unloaded, rankine, spoilt = assert_recomputes(books, also=also)
    assert [at_euler.of(strut, k) for k in ("s AB", "c AB")] == pytest.approx([np.pi**2 / 4, 1])
    assert [unloaded.of(strut, k) for k in ("s AB", "determinant")] == pytest.approx([4, 1])
    assert [book.of(strut, "Le AB") for book in (at_euler, unloaded)] == pytest.approx([2 * L] * 2)
    assert rankine.of(failure, "rankine Design") == pytest.approx(1.6)
    assert "FAIL" in spoilt.values()


def test_a_low_factor_keeps_its_figures_beside_a_high_one():
    loads = [at("B", EULER / 2.6) | {"Case": "Heavy"}, at("B", EULER / 1035) | {"Case": "Light"}]
    (sheet,) = sheets_of(column(PINNED, HELD, loads, Analyses="buckling"))
    assert sheet.entry("mode 1 Heavy").style.number_format.endswith("0.000")


def test_one_chart_holds_the_four_curves():
    chart = sheets_of(OTHERS[0])[-1].charts[0][0]
    names = [series.name for series in chart.series if series.name]
    assert names == ["Linear elastic", "Second-order elastic", "Rigid-plastic", "Elastic-plastic"]
