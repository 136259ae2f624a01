"""The chart of the greatest and least values along members, for moving and patterned loads."""

from dataclasses import replace

import numpy as np

from xlstruct.model import Floats, Ints, Model
from xlstruct.report.chart import Chart
from xlstruct.report.drawing import Canvas, Ordinates, pens
from xlstruct.report.drawing.ordinates import Marks
from xlstruct.report.stiffness.tables import shown_unit
from xlstruct.report.ties import first_greatest

_LABEL_ROOM = 48.0  # pixels that a value on an envelope keeps to itself


def envelope_chart(
    model: Model, title: str, quantity: str, member: Ints, x: Floats, bounds: Floats
) -> Chart:
    """`bounds` is (2, points): the greatest and the least."""
    unit, scale = shown_unit(model, quantity)
    canvas = Canvas(model, f"{title} ({unit})", max_height=320)
    canvas.structure()
    order = np.lexsort([x, member])
    both, peak = Ordinates(member[order], x[order], bounds[:, order]), float(abs(bounds).max())
    for sign in (1, -1):
        pen = pens.DIAGRAMS[quantity] if sign > 0 else pens.LEAST
        bound = _uncrowded(canvas, both.bound(sign))
        canvas.diagram(bound, quantity, pen=pen, scale=scale, peak=peak, labels=0.5, hatch=False)
    canvas.node_names()
    side = " Moments are on the tension side." if quantity == "M" else ""
    canvas.caption(f"Greatest in full line, least dashed.{side}")
    return canvas.chart()


def _uncrowded(canvas: Canvas, bound: Ordinates) -> Ordinates:
    """Of the values that lie close together, only the largest is labelled."""
    marks = bound.marked()
    places, size = canvas.view.at(marks.member, marks.x[0]), np.nan_to_num(abs(marks.value[0]))
    kept = np.zeros(len(size), dtype=bool)
    while size.any():
        best = first_greatest(size)
        kept[best] = True
        size[np.linalg.norm(places - places[best], axis=1) < _LABEL_ROOM] = 0.0
    return replace(bound, marks=Marks(marks.member, marks.x, np.where(kept, marks.value, np.nan)))
