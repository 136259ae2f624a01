"""Drawings of the elastic envelope and the residual forces."""

import numpy as np

from xlstruct.analysis.plastic.collapse import Collapse
from xlstruct.analysis.plastic.inequalities import Points, highest
from xlstruct.analysis.plastic.shakedown import Shakedown
from xlstruct.members.piecewise import evaluate
from xlstruct.model import Floats
from xlstruct.report.chart import Chart
from xlstruct.report.drawing import pens
from xlstruct.report.parts.plastic import pictures
from xlstruct.report.parts.plastic.collapses import MOST_WORKED_MEMBERS
from xlstruct.report.parts.plastic.columns import moment_unit, tidy

_PENS = pens.DIAGRAMS["M"], pens.THRUST  # of the greatest and the least


def envelope_pictures(found: Shakedown, limit: Collapse) -> tuple[list[Chart], list[Chart]]:
    """Of the envelope; and of the residual forces, alone and with the envelope on them."""
    strength, model = found.strength, found.strength.model
    residual = strength.forces(limit.unknown, np.zeros(len(found.ranges)))
    if model.members.is_bar.all():
        canvas = pictures.canvas_for(model, f"Residual forces ({model.settings.units.force})")
        canvas.supports()
        canvas.bar_forces(residual[1, strength.pieces.first, 0])
        canvas.caption("Tension is positive.")
        pictures.name_few_nodes(canvas)
        return [], [canvas.chart()]
    small = len(model.members) <= MOST_WORKED_MEMBERS
    piece, t = pictures.sampled(strength, 25 if small else 7)
    # With the exact peaks, since they are what gets a label.
    elastic_t = highest(limit.limits.terms[:, -1])[0]
    peaks = Points(np.tile(np.arange(len(elastic_t)), 2), np.append(elastic_t, limit.usage[0]))
    more = np.stack(strength.on_piece(peaks), axis=1)
    places = np.unique(np.vstack([np.stack([piece, t], axis=1), more]).round(9), axis=0)
    piece, t = places[:, 0].astype(int), places[:, 1]
    ends = evaluate(found.elastic_forces[0][:, piece], t) * found.ranges.T[..., None]
    envelope = np.array([ends.max(axis=0).sum(axis=0), ends.min(axis=0).sum(axis=0)])
    locked = tidy(evaluate(residual[0, piece], t), abs(envelope).max())

    def picture(title: str, curves: Floats, *, limits: bool = False) -> Chart:
        canvas = pictures.canvas_for(model, f"{title} ({moment_unit(model)})")
        canvas.structure()
        peak = float(abs(curves).max())
        caption = pictures.TENSION_SIDE
        if limits:
            peak, caption = pictures.draw_limits(canvas, strength, peak)
        canvas.caption(caption + " Blue: the greatest. Red: the least." * (len(curves) > 1))
        pictures.name_few_nodes(canvas)
        for curve, pen, sign in zip(curves, _PENS, (1, -1), strict=False):
            drawn = pictures.ordinates(strength, piece, t, tidy(curve, peak))
            drawn = drawn.bound(sign) if len(curves) > 1 else drawn
            canvas.diagram(drawn, "M", pen=pen, peak=peak or None, hatch=len(curves) == 1)
        return canvas.chart()

    at_limit = locked + limit.factor * envelope
    return [picture("Elastic envelope at λ = 1", envelope)], [
        picture("Residual moments", locked[None]),
        picture("Residual moments plus the envelope at the limit", at_limit, limits=True),
    ]
