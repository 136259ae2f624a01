"""The parts of the kit that methods draw with."""

import numpy as np
import pytest

from tests.charts import models
from tests.charts.reading import drawn, words
from tests.support.structures import random_frame
from xlstruct.report.drawing import (
    HALF,
    THIRD,
    Canvas,
    Curve,
    Note,
    Ordinates,
    at_one_scale,
    figures,
    graph,
    pens,
)
from xlstruct.report.drawing.paper import Paper


@pytest.fixture(scope="module")
def portal():
    return models.solved(models.pitched_portal()).model


@pytest.mark.parametrize(
    ("value", "text"),
    [(-0.0, "0"), (45.0, "45"), (-138.44, "-138.4"), (999.97, "1000"), (123456.7, "123457"),
     (0.99996, "1"), (0.00005576, "0.0000558"), (2.5e8, "250E6"), (-1.1714e9, "-1171E6"),
     (9.9996e9, "1E10"), (np.nan, "")],
)  # fmt: skip
def test_figures(value, text):
    assert figures(value) == text


def test_plain_ordinates_are_labelled_at_peaks_and_on_both_sides_of_a_jump():
    canvas = Canvas(models.solved(models.simple_beam()).model)
    x, value = np.array([0, 1, 2, 2, 4, 5, 6.0]), np.array([0, 4, 8, -3, -6, -2, 0.0])
    canvas.diagram(Ordinates(np.zeros(7, dtype=int), x, value))
    assert words(canvas.chart()) == ["-3", "-6", "8"]


def test_supports_too_close_to_tell_apart_share_a_symbol():
    def points(bays):
        canvas = Canvas(models.solved(models.frame(bays, 1)).model)
        canvas.supports()
        return len(drawn(canvas.chart(), pens.SUPPORT.colour))

    assert points(39) == 10 * points(3)
    assert points(600) < 40 * points(3)


def test_diagrams_given_one_peak_share_a_scale():
    model = models.solved(models.simple_beam()).model
    canvas = Canvas(model)
    canvas.members()
    canvas.diagram(Ordinates.linear(model, np.array([[10, 10]])), "M", peak=40)
    canvas.diagram(Ordinates.linear(model, np.array([[40, 40]])), "M", peak=40, pen=pens.LIMIT)
    chart = canvas.chart()
    assert np.ptp(drawn(chart, pens.GREY)[:, 1]) == pytest.approx(
        4 * np.ptp(drawn(chart, pens.BLUE)[:, 1]), abs=0.5
    )


def test_a_sway_is_magnified_by_the_factor_that_the_canvas_reports(portal):
    canvas = Canvas(portal, width=THIRD)
    canvas.members()
    movements = np.zeros((5, 3))
    movements[1:4, 0] = 0.01
    canvas.swayed(movements)
    chart = canvas.chart()
    frame, swayed = drawn(chart, pens.INK), drawn(chart, pens.BLUE)
    shift = (swayed[:, 0].max() - frame[:, 0].max()) * 20 / np.ptp(frame[:, 0])
    assert shift == pytest.approx(0.01 * canvas.magnification, rel=0.02)
    assert chart.width == THIRD


@pytest.mark.parametrize("sense", [1, -1])
def test_a_moment_arrow_turns_right_handed_about_its_axis(portal, sense):
    canvas = Canvas(portal)
    canvas.moment(portal.nodes.xyz[2], (0, 0, sense))
    first, second = np.diff(drawn(canvas.chart(), pens.PURPLE)[:3], axis=0)
    assert np.sign(first[0] * second[1] - first[1] * second[0]) == sense


def test_a_force_arrow_points_along_its_direction_and_ends_at_its_point(portal):
    canvas = Canvas(portal)
    canvas.members()
    canvas.force(portal.nodes.xyz[0], (1, 0, 0))
    chart = canvas.chart()
    tail, tip = drawn(chart, pens.PURPLE)[:2]
    assert tip[0] - tail[0] > 15 and tip[1] == tail[1]
    assert tip == pytest.approx(drawn(chart, pens.INK).min(axis=0), abs=3)


def test_an_arrow_along_a_member_is_drawn_beside_it():
    canvas = Canvas(models.solved(models.simple_beam()).model)
    canvas.members()
    canvas.force((0, 0, 0), (1, 0, 0), leaving=True)
    chart = canvas.chart()
    assert drawn(chart, pens.PURPLE)[:, 1].min() > drawn(chart, pens.INK)[0, 1] + 3


def test_sketches_set_together_share_a_scale_and_a_level(portal):
    def frames(charts):
        return np.array([[f(drawn(c, pens.INK), axis=0) for f in (np.min, np.max)] for c in charts])

    charts = []
    for case in range(3):
        canvas = Canvas(portal, "Loads", width=HALF)
        canvas.members()
        canvas.loads(case)
        charts.append(canvas.chart())
    assert np.ptp(np.diff(frames(charts), axis=1), axis=0).max() > 10
    together = at_one_scale(charts)
    assert np.ptp(np.diff(frames(together), axis=1), axis=0).max() < 0.3
    heads = [
        chart.height - top for chart, top in zip(together, frames(together)[:, 1, 1], strict=True)
    ]
    assert np.ptp(heads) < 1
    assert list(map(words, together)) == list(map(words, charts))


def test_no_stroke_starts_where_the_last_one_ended():
    """LibreOffice would leave out its first segment."""
    for seed in range(5):
        model = models.solved(random_frame(seed)).model
        canvas = Canvas(model)
        canvas.structure()
        canvas.diagram(Ordinates.linear(model, np.ones((len(model.members), 2))))
        for series in canvas.chart().series:
            gaps = np.flatnonzero(np.isnan(series.points[:, 0]))
            assert (series.points[gaps - 1] != series.points[gaps + 1]).any(axis=1).all()


def test_strokes_that_all_but_meet_are_set_further_apart_than_libreoffice_resolves():
    paper = Paper(660, 300, keep_scale=True)
    paper.lines(pens.THIN, np.array([[[0.0, 0], [100, 0]], [[100.1, 0], [200, 0]]]))
    (series,) = paper.chart().series
    assert series.points[3, 0] - series.points[1, 0] > 660 / 2000


def test_a_graph_joins_strokes_that_meet_but_for_round_off_and_keeps_a_real_jump():
    x, y = [0, 1, np.nan, 1, 2, np.nan, 2, 3], [0, 0.3, np.nan, 0.1 + 0.2, 1, np.nan, 1.001, 0]
    (series,) = graph("t", "x", "y", [Curve(x, y)]).series
    np.testing.assert_array_equal(series.points[:, 0], [0, 1, 2, np.nan, 2, 3])


def test_a_graph_ends_on_round_numbers_around_its_data():
    chart = graph("t", "x", "y", [Curve([0, 7.3], [-0.42, 1.7])], notes=[Note(7.3, 1.7, "top")])
    assert (chart.x.low, chart.x.high, chart.y.low, chart.y.high) == (0, 8, -1, 2)
    assert words(chart) == ["top"]


def test_a_log_graph_leaves_out_what_is_not_positive():
    chart = graph("t", "x", "y", [Curve([1, 2, 3], [40, 0.02, 0])], log_y=True)
    assert (chart.y.low, chart.y.high) == (0.01, 100)
    assert np.isnan(chart.series[0].points[2]).all()


@pytest.mark.parametrize("y", [[], [0, 0], [5, 5], [np.nan, np.inf]])
def test_a_graph_of_nothing_much_still_has_axes(y):
    chart = graph("t", "x", "y", [Curve(range(len(y)), y)])
    assert chart.x.low < chart.x.high and chart.y.low < chart.y.high
