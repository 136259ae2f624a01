"""The working is live, and agrees with the look-up tables."""

from dataclasses import replace

import pytest

from tests.influence.models import at_node, axles, beam, section, with_lines
from tests.support.cases import look_up, records_of, study_of, write_workbook
from tests.support.office import assert_recomputes, changed
from xlstruct.api import run
from xlstruct.templates import catalogue


def test_the_working_recomputes_and_follows_its_givens():
    bridge = study_of(catalogue()["haunched-bridge"].rows())
    lines, passage = bridge.outcome("influence").sheets()
    (patterns,) = bridge.outcome("pattern").sheets()
    moving, envelope, patterned = (
        bridge.table(name).rows() for name in ("Moving", "MovingEnvelope", "PatternEnvelope")
    )
    for name, greatest, least, *_ in moving[1:]:
        assert lines.value(f"{name} Greatest") == pytest.approx(greatest)
        assert lines.value(f"{name} Least") == pytest.approx(least)
    assert passage.value("Greatest") == pytest.approx(max(look_up(envelope, "Mmax")))
    for quantity in "MV":
        assert patterns.value(f"Least {quantity}") == pytest.approx(
            min(look_up(patterned, f"{quantity}min"))
        )

    vehicle = [*axles([30, 50], [0, 2]), {"Lane": 4}]
    span = study_of(with_lines(beam([10]), [section("M", "AB", 5)], vehicle))
    simple = span.outcome("influence").sheets()[0]
    heavier = changed(simple, {"T axle 2": 70.0, "T lane": 6.0})
    undrawn = [replace(sheet, charts=()) for sheet in (lines, passage, patterns, heavier)]
    *_, values = assert_recomputes([undrawn[:3]], also=[undrawn[3:]])
    assert values.of(simple, "L0 Greatest") == pytest.approx(70 * 2.5 + 30 * 1.5 + 6 * 12.5)


def test_a_model_with_no_loads_runs_from_file_to_file(tmp_path):
    effects = [at_node("Fy", "B"), section("N", "AB", 1)]
    tables = with_lines(beam([6, 6]), effects, [{"Distributed": 5, "Length": 3}])
    tables["Influence"][1][0] = "<a&b> _{x}"
    study = run(write_workbook(tables, tmp_path / "model.xlsx"), tmp_path / "out.xlsx")
    assert not study.failures
    assert look_up(study.table("Moving").rows(), "Max", Line="L1") == [0]
    assert (tmp_path / "out.xlsx").exists()
    assert all(len(table) for table in study.tables())
    assert len(study.table("Reactions")) == 0


def test_an_envelope_labels_only_the_largest_value_over_a_short_span():
    study = study_of(with_lines(beam([12, 0.6, 12]), [at_node("Fy", "B")], axles([100], [0])))
    rows = records_of(study.table("MovingEnvelope").rows())
    peak = max(row["Vmax"] for row in rows)
    (chart,) = [c for c, *_ in study.outcome("influence").sheets()[1].charts if " V " in c.title]
    words = [word for group in chart.texts for row in group.texts for word in row]
    positive = sorted(float(word) for word in words if word[:1].isdigit())
    assert positive == pytest.approx([100, peak], rel=1e-3)


def test_a_sloping_path_says_how_it_is_measured():
    def said(tables):
        (sheet,) = study_of(tables).outcome("influence").sheets()
        return any("not in plan" in str(entry.value) for entry in sheet.entries)

    level = with_lines(beam([6]), [at_node("Fy", "B")])
    assert not said(level)
    assert said(level | {"Nodes": [["Node", "X", "Y"], ["A", 0, 0], ["B", 6, 2]]})
