"""The largest model that each method takes, and progress on the way. See benchmarks/limits.py."""

from dataclasses import replace
from pathlib import Path

import pytest

from tests.stability.frames import L, at, portal
from tests.support.cases import study_of
from xlstruct.analysis.plastic import program, sequence
from xlstruct.methods import METHODS, Reach
from xlstruct.report import study as studies
from xlstruct.report.parts.plastic import collapses

LIMITED = [name for name, method in METHODS.items() if method.reach]


def frame(analyses="stiffness", combinations=2):
    tables = portal([at("B", 500), at("B", 10, "X")], section={"Mp": 100}, Analyses=analyses)
    (case,) = study_of(tables).model.loads.cases
    rows = [[f"C{n}", 1 + n / 10] for n in range(combinations)]
    return tables | {"Combinations": [["Combination", case], *rows]}


def test_twice_the_members_take_a_quarter_of_the_loadings_and_never_less_than_one():
    reach = Reach(1000, with_twenty=100, growth=2)
    for members, most in ((50, 80), (100, 20), (200, 5), (1000, 1)):
        assert not reach.refusal(members, most)
        assert f"up to {most} of the {most + 1} " in reach.refusal(members, most + 1)
    assert "up to 1,000 members, and this model has 1,001" in reach.refusal(1001, 1)
    assert not Reach(1000).refusal(1000, 2000)


def test_a_method_past_its_reach_is_never_begun_and_the_others_run(monkeypatch):
    for name in LIMITED:
        method = METHODS[name]
        monkeypatch.setitem(METHODS, name, replace(method, reach=replace(method.reach, members=2)))
        monkeypatch.setattr(f"xlstruct.report.{method.module}.report", None)
    study = study_of(frame(", ".join([*LIMITED, "force"])))
    assert len(study.failures) == len(LIMITED) and "Redundants" in study.table_names
    for name, said in zip(LIMITED, study.failures, strict=True):
        assert said.startswith(f"The analysis '{name}' was not done: it takes up to 2 members")


def test_combinations_count_as_the_loadings(monkeypatch):
    reach = Reach(3, with_twenty=1, growth=2)
    monkeypatch.setitem(METHODS, "buckling", replace(METHODS["buckling"], reach=reach))
    assert not study_of(frame("buckling", 2)).failures
    assert "up to 2 of the 3 combinations" in study_of(frame("buckling", 3)).failures[0]


def test_hinges_counts_its_unknowns_before_any_collapse_is_solved(monkeypatch):
    monkeypatch.setattr(sequence, "MOST_UNKNOWNS", 8)
    monkeypatch.setattr(collapses, "collapse_of", None)
    assert "up to 8 member forces and this model has 9" in study_of(frame("hinges")).failures[0]


def test_a_linear_program_that_takes_too_long_is_given_up(monkeypatch):
    monkeypatch.setattr(program, "MOST_SECONDS", 0.0)
    monkeypatch.setitem(program._OPTIONS, "presolve", False)  # which alone would solve a portal
    assert "not solved in 0 s" in study_of(frame("plastic")).failures[0]


def test_long_methods_show_each_loading_and_the_factor_reached(monkeypatch):
    monkeypatch.setattr(studies, "_SECONDS_APART", 0)
    shown = []
    study = studies.Study(study_of(frame(combinations=1)).reading, shown.append)
    for name in ("hinges", "buckling", "second order", "failure"):
        study.outcome(name)
    for stage in ("Collapse", "Hinges", "Buckling", "Second order", "Failure"):
        assert f"{stage}: loading 1 of 1" in shown
    assert f"Hinges: C0 at {4 * 100 / (10 * L):.4g}" in shown  # a sway mechanism: 4 Mp / (H L)
    assert any(stage.startswith("Failure: C0 at ") for stage in shown)


@pytest.mark.parametrize("name", LIMITED)
def test_the_manual_states_each_reach(name):
    page = Path(__file__).parents[1] / "docs" / "methods" / "README.md"
    rows = page.read_text(encoding="utf-8").split("## Size")[1].splitlines()
    cells = next(row for row in rows if row.startswith("|") and f"`{name}`" in row).split("|")
    reach = METHODS[name].reach
    assert cells[2].strip() == f"{reach.members:,}"
    assert cells[3].strip() == f"{min(reach.with_twenty or reach.members, reach.members):,}"
