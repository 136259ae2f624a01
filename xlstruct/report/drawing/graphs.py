"""A plain x-y graph, with titled axes that end on round numbers."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import cycle

import numpy as np
from numpy.typing import ArrayLike

from xlstruct.model import Floats
from xlstruct.report.chart import Axis, Chart, Pen, Series, Texts
from xlstruct.report.drawing import pens
from xlstruct.report.drawing.canvas import FULL
from xlstruct.report.drawing.labels import Wanted, place
from xlstruct.report.drawing.layers import without_idle_gaps
from xlstruct.report.drawing.spots import around, half_sizes

# Roughly what the title, axes and legend leave to the plot.
MARGINS = np.array([85.0, 100.0])
_LABEL_ROOM = 28.0  # pixels above or below a point


@dataclass(frozen=True, eq=False)
class Curve:
    """NaN is a gap. A named curve is in the legend."""

    x: ArrayLike
    y: ArrayLike
    name: str = ""
    pen: Pen | None = None
    markers: bool = False


@dataclass(frozen=True)
class Note:
    """A marked point with a label."""

    x: float
    y: float
    text: str


def graph(
    title: str,
    x_title: str,
    y_title: str,
    curves: Sequence[Curve],
    *,
    notes: Sequence[Note] = (),
    width: int = FULL,
    height: int = 300,
    log_y: bool = False,
) -> Chart:
    """On a log scale, values that are not positive are left out."""
    series = [_series(curve, pen, log_y) for curve, pen in zip(curves, cycle(pens.CURVES))]
    notes = [n for n in notes if math.isfinite(n.x + n.y) and (n.y > 0 or not log_y)]
    noted = np.array([[note.x, note.y] for note in notes], dtype=float).reshape(-1, 2)
    points = np.vstack([noted, *(one.points for one in series)])
    points = points[np.isfinite(points[:, 0])]
    x = _linear_axis(points[:, 0], x_title, max(width // 80, 3), 0.0)
    if log_y:
        y = _log_axis(points[:, 1], y_title)
    else:
        y = _linear_axis(points[:, 1], y_title, max(height // 50, 3), 0.1 if notes else 0.02)
    chart = Chart(width, height, x, y, [one for one in series if len(one.points)], (), title)
    if not notes:
        return chart
    dots = Series(noted, pens.NODE)
    texts = _labels(chart, noted, [note.text for note in notes])
    return replace(chart, series=[*chart.series, dots], texts=texts)


def _series(curve: Curve, default: Pen, log_y: bool) -> Series:
    points = np.stack([np.ravel(curve.x), np.ravel(curve.y)], axis=1).astype(float)
    points[~np.isfinite(points).all(axis=1) | (log_y & (points[:, 1] <= 0))] = np.nan
    pen = curve.pen or default
    if curve.markers and not pen.marker:
        pen = replace(pen, marker="circle", marker_size=4)
    return Series(without_idle_gaps(points[None])[0], pen, curve.name)


def _linear_axis(values: Floats, title: str, steps: int, headroom: float) -> Axis:
    """From zero, unless the values lie far from it."""
    low, high = (float(values.min()), float(values.max())) if len(values) else (0.0, 1.0)
    if low == high or high - low > 0.25 * max(abs(low), abs(high)):
        low, high = min(low, 0.0), max(high, 0.0)
    span = (high - low) or 1.0
    low -= headroom * span * (low < -1e-9 * span)
    high += headroom * span * (high > 1e-9 * span)
    power = 10.0 ** math.floor(math.log10(span / steps))
    step = next(power * n for n in (1, 2, 5, 10) if power * n * steps >= span * 0.999)
    first, last = math.floor(low / step + 1e-6), math.ceil(high / step - 1e-6)
    decimals = max(-math.floor(math.log10(step) + 1e-9), 0)
    number_format = f"0.{'0' * decimals}".rstrip(".") if 1e-6 < step < 1e6 else "0.0E+0"
    low, high = (float(f"{n * step:.12g}") for n in (first, max(last, first + 1)))
    return Axis(low, high, title, True, False, step, number_format)


def _log_axis(values: Floats, title: str) -> Axis:
    powers = np.log10(values) if len(values) else np.zeros(1)
    first, last = math.floor(powers.min()), math.floor(powers.max()) + 1
    number_format = "General" if first >= -4 and last <= 7 else "0E+0"
    return Axis(10.0**first, 10.0**last, title, True, True, None, number_format)


def _labels(chart: Chart, noted: Floats, texts: list[str]) -> list[Texts]:
    """Placed in pixels, as on a drawing, and brought back to the axes."""

    def straightened(points: Floats) -> Floats:
        return np.stack([points[:, 0], np.log10(points[:, 1])], axis=1) if chart.y.log else points

    low, high = straightened(np.array([[chart.x.low, chart.y.low], [chart.x.high, chart.y.high]]))
    box = np.maximum(np.array([chart.width, chart.height]) - MARGINS, 40.0)
    gain = box / (high - low)
    ink = [((straightened(one.points) - low) * gain)[None] for one in chart.series]
    anchors = (straightened(noted) - low) * gain
    sides = _open_sides(anchors, np.where(noted[:, 1] < 0, -1.0, 1.0), ink)
    away = np.stack([np.zeros(len(noted)), sides], axis=1)
    anchors = anchors + 2 * away
    half = half_sizes([texts], pens.VALUE)
    wanted = Wanted([texts], pens.VALUE, half, around(anchors[None], away[None], half))
    placed = []
    for group in place([wanted], ink, (box[0], box[1]), gridded=True)[0]:
        points = group.points / gain + low
        if chart.y.log:
            points[:, 1] = 10.0 ** points[:, 1]
        placed.append(replace(group, points=points))
    return placed


def _open_sides(points: Floats, sides: Floats, curves: list[Floats]) -> Floats:
    """Up (1) or down (-1) as asked, unless a label there would seem to be another curve's."""
    joined = np.concatenate([np.empty((0, 4)), *(np.c_[one[0, :-1], one[0, 1:]] for one in curves)])
    x0, y0, x1, y1 = joined[abs(joined[:, 2] - joined[:, 0]) > 0].T
    share = (points[:, :1] - x0) / (x1 - x0)
    gap = (y0 + share * (y1 - y0) - points[:, 1:]) * sides[:, None]
    near = (abs(share - 0.5) <= 0.5) & (abs(gap) > 1) & (abs(gap) < _LABEL_ROOM)
    return np.where((near & (gap > 0)).any(axis=1) & ~(near & (gap < 0)).any(axis=1), -sides, sides)
