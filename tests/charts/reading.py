"""Reads a Chart back as a checker would see it."""

from functools import cache

import numpy as np

from tests.charts import models
from tests.support.cases import study_of
from xlstruct.report.diagrams import diagram_sheets
from xlstruct.report.drawing.layers import PARKED
from xlstruct.templates import catalogue


def charts_of(solution):
    """By title."""
    return {chart.title: chart for sheet in diagram_sheets(solution) for chart, *_ in sheet.charts}


@cache
def gallery(name):
    """The solution and the charts of an example, or of one of the models here."""
    tables = models.GALLERY[name]() if name in models.GALLERY else catalogue()[name].rows()
    solution = study_of(tables).solution
    return solution, charts_of(solution)


def in_case(points, case):
    return points[case] if points.ndim == 3 else points


def drawn(chart, colour, case=0, width=None):
    """The visible points of the lines in one colour."""
    found = [
        in_case(series.points, case)
        for series in chart.series
        if series.pen.colour == colour and series.pen.width and width in (None, series.pen.width)
    ]
    points = np.vstack([np.zeros((0, 2)), *found])
    return points[points[:, 0] > PARKED]


def labels_of(chart, case=0):
    """(text, centre, its Texts) of the labels on the drawing itself."""
    return [
        (text, point, group)
        for group in chart.texts
        if group.side == "center"
        for text, point in zip(
            group.texts[case if group.points.ndim == 3 else 0],
            in_case(group.points, case),
            strict=True,
        )
        if text
    ]


def words(chart, case=0):
    return sorted(text for text, _, _ in labels_of(chart, case))
