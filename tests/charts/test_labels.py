"""Labels can be read, and can be told whose they are."""

import numpy as np
import pytest

from tests.charts import models
from tests.charts.overlaps import Lettering, faults_in_workbook, strokes
from tests.charts.reading import charts_of, drawn, gallery, labels_of, words
from xlstruct.report.drawing import (
    Canvas,
    Curve,
    Note,
    Ordinates,
    graph,
    labels,
    model_picture,
    pens,
)
from xlstruct.report.working import Working
from xlstruct.templates import catalogue
from xlstruct.xlsx.render import render

EXAMPLES = [name for name in catalogue() if name != "blank"]
OWN_FONTS = (pens.VALUE, pens.MEMBER_NAME)


@pytest.mark.parametrize("name", [*EXAMPLES, *models.GALLERY])
def test_labels_are_whole_apart_and_off_the_lines_in_every_case(name):
    solution, charts = gallery(name)
    count, on_lines = 0, []
    for chart in [model_picture(solution.model), *charts.values()]:
        for case in range(max(len(chart.cases), 1)):
            found = Lettering.on(chart, case)
            assert found.overlapping() == [], chart.title
            assert found.clipped(chart.width, chart.height) == [], chart.title
            count += len(found.texts)
            # A member's own label may be set in a break in it.
            breaks = {text for text, _, group in labels_of(chart, case) if group.font in OWN_FONTS}
            on_lines += set(found.crossed(strokes(chart, case))) - breaks
    # The greatest values are written even where there is no clear spot.
    assert count > 5 and len(on_lines) <= 0.015 * count, on_lines


def test_the_measure_finds_each_fault():
    level, upright = ("123.4", (50, 50), 8, 0), ("567.8", (60, 58), 8, 90)
    assert Lettering.of([level, upright]).overlapping() == [("123.4", "567.8")]
    assert (
        Lettering.of([("123.4", (50, 50), 8, 45), ("567.8", (58, 42), 8, 45)]).overlapping() == []
    )
    assert Lettering.of([level, upright]).clipped(100, 65) == ["567.8"]
    assert Lettering.of([level, upright]).crossed(np.array([[[0, 66], [99, 66.0]]])) == ["567.8"]


def test_a_workbook_has_overlaps_only_if_placing_ignores_them(monkeypatch):
    def written():
        work, canvas = Working("Sheet"), Canvas(gallery("portal")[0].model)
        for text in ("first", "second"):
            canvas.text((0, 0, 0), text)
        work.chart(canvas.chart())
        return render([work.sheet()])

    assert faults_in_workbook(written()) == []
    monkeypatch.setattr(labels, "clashes", lambda box, taken: False)
    assert faults_in_workbook(written()) == [("first", "second")]


def _on_chart(chart, model):
    """The nodes, from the extent of the members as drawn."""
    members, xy = drawn(chart, pens.INK), model.nodes.xyz[:, :2]
    return members.min(axis=0) + (xy - xy.min(axis=0)) * np.ptp(members[:, 0]) / np.ptp(xy[:, 0])


@pytest.mark.parametrize(
    "name", ["multi-storey-frame", "two-storey-frame", "trestle", "welded-truss"]
)
def test_a_moment_belongs_to_the_nearest_member_that_it_is_parallel_to(name):
    solution, charts = gallery(name)
    chart, model = charts["Bending moment M (kN·m)"], solution.model
    start, end = _on_chart(chart, model)[model.members.ends.T]
    lengths = np.linalg.norm(end - start, axis=1)
    along = (end - start) / lengths[:, None]
    for case in range(len(solution.names)):
        for text, centre, group in labels_of(chart, case):
            writing = [np.cos(np.radians(group.angle)), np.sin(np.radians(group.angle))]
            share = (((centre - start) * along).sum(axis=1) / lengths).clip(0, 1)
            apart = np.linalg.norm(start + (share * lengths)[:, None] * along - centre, axis=1)
            member = np.where(abs(along @ writing) > 0.97, apart, np.inf).argmin()
            nearby = (share[member] + np.linspace(-45, 45, 169) / lengths[member]).clip(0, 1)
            moments = solution.diagrams["M"].at(
                np.full(169, member), nearby * model.lengths[member]
            )
            assert abs(moments[case] / float(text) - 1).min() < 0.01, (case, text)


def test_every_end_of_a_two_storey_frame_has_its_moment():
    solution, charts = gallery("two-storey-frame")
    case = solution.names.index("ULS")
    shown = np.array(words(charts["Bending moment M (kN·m)"], case), dtype=float)
    ends = solution.end_forces[case, :, :, 5].ravel()
    assert sum(np.isclose(shown, end, rtol=1e-3).any() for end in ends) == len(ends) - 1  # a pin


def test_the_moment_at_a_ridge_is_written_once():
    shown = words(gallery("pitched-portal")[1]["Bending moment M (kN·m)"], -1)
    assert shown.count("25.65") == 1


def test_the_name_of_a_node_is_nearest_to_that_node():
    model = gallery("flat truss")[0].model
    chart = model_picture(model)
    nodes = _on_chart(chart, model)
    named = [(text, at) for text, at, group in labels_of(chart) if group.font == pens.NODE_NAME]
    assert len(named) == len(nodes)
    for text, at in named:
        assert model.nodes.names[np.linalg.norm(nodes - at, axis=1).argmin()] == text


def test_the_picture_of_a_tower_grows_until_its_nodes_can_be_named():
    model = models.solved(models.frame(1, 15)).model
    assert set(model.nodes.names) <= set(words(model_picture(model)))


def test_a_beams_peak_that_a_line_hems_in_is_written_within_its_diagram():
    canvas = Canvas(models.solved(models.simple_beam()).model)
    canvas.members()
    member, x = np.zeros(25, dtype=int), np.linspace(0, 6, 25)
    limit = Ordinates(member, x, np.full(25, 11.0))
    canvas.diagram(limit, peak=11, pen=pens.LIMIT, labels=False, hatch=False)
    canvas.diagram(Ordinates(member, x, x * (6 - x)), peak=11)
    chart = canvas.chart()
    ((text, (_, y), _),) = labels_of(chart)
    assert text == "9" and drawn(chart, pens.BLUE)[:, 1].min() < y < drawn(chart, pens.INK)[0, 1]


def test_a_note_on_a_graph_is_not_written_beyond_another_curve():
    curves = [Curve([0, 1, 4], [0, 1.6, 1.72]), Curve([0, 5], [1.8, 1.8]), Curve([0, 1], [0, 2.2])]
    (label,) = graph("", "x", "y", curves, notes=[Note(4, 1.72, "failure at 1.72")]).texts
    assert label.points[0, 1] < 1.72


def test_the_label_of_an_arrow_does_not_cross_to_the_next_arrow():
    """Lines hem in the left arrow on its left and beyond its tip, and the right has room."""
    canvas = Canvas(gallery("portal")[0].model)
    for y in np.arange(2, 6, 0.2):
        canvas.stroke([(0, y, 0), (9.9 if y < 3.7 else 20, y, 0)])
    for x, text in ((10, "left"), (10.3, "right")):
        canvas.force((x, 2, 0), (0, 1, 0), text, leaving=True)
    chart = canvas.chart()
    between = drawn(chart, pens.PURPLE)[[0, 5], 0].mean()
    at = {text: centre[0] for text, centre, _ in labels_of(chart)}
    assert at["left"] < between < at["right"]


def test_a_peak_that_is_not_its_members_extreme_is_labelled():
    """Lifted in the middle, the beam sags most at R²/2w within each loaded end."""
    tables = models.simple_beam()
    tables["Loads"] = [["Type", "Member", "Value", "From", "To"]]
    tables["Loads"] += [["distributed", "AB", 30, 0, 2], ["distributed", "AB", 24, 4, 6]]
    tables["Loads"] += [["point", "AB", -40, 3, None]]
    left, right = 60 * 5 / 6 + 48 / 6 - 20, 60 / 6 + 48 * 5 / 6 - 20
    shown = words(charts_of(models.solved(tables))["Bending moment M (kN·m)"])
    assert {f"{left**2 / 60:.4g}", f"{right**2 / 48:.4g}"} <= set(shown)
