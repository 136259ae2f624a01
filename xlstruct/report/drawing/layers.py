"""From strokes to series that Excel and LibreOffice draw alike.

A stroke that a case lacks is infinite on paper. It is parked outside the axes in the chart,
because no formula can return a gap.
"""

from dataclasses import replace

import numpy as np

from xlstruct.model import Flags, Floats
from xlstruct.report.chart import Pen, Series
from xlstruct.report.drawing import pens

PARKED = -50.0
HAIR = 0.8  # LibreOffice takes points within about 1/1000 of the plot for the same


def layered(drawn: dict[Pen, Floats]) -> list[Series]:
    """Hatching, lines, then markers. A hollow marker is a white one on a larger dark one.

    LibreOffice gives markers no border, and draws the first series on top where Excel draws the
    last, so the white one comes both first and last.
    """
    series, whites = [], []
    for pen in sorted(drawn, key=lambda pen: (pen.marker is not None, not pens.is_hatching(pen))):
        points = np.round(drawn[pen], 1)
        points = np.where(np.isinf(points), PARKED, points) if pen.marker else _continued(points)
        points = points if len(points) > 1 else points[0]
        series.append(Series(points, replace(pen, hollow=False)))
        if pen.hollow:
            white = Pen("#FFFFFF", 0, marker=pen.marker, marker_size=pen.marker_size - 2)
            whites.append(Series(points, white))
    return [*whites, *series, *whites]


def _continued(points: Floats) -> Floats:
    """LibreOffice drops the first segment of a stroke that starts where the last one ended.

    Such strokes are joined where they meet in every set, and otherwise set a hair apart.
    """
    points = without_idle_gaps(points)
    starts = np.flatnonzero(np.isnan(points[0, :-1, 0])) + 1
    drawn = np.where(np.isfinite(points[..., 0]), np.arange(points.shape[1]), 0)
    last = np.maximum.accumulate(drawn, axis=1)[:, starts - 1]
    ends = np.take_along_axis(points, last[..., None], axis=1)
    meets = _meet(points[:, starts], ends, HAIR - 0.05)
    points[:, starts, 0] = np.where(meets, ends[..., 0] + HAIR, points[:, starts, 0])
    return np.where(np.isinf(points), PARKED, points)


def without_idle_gaps(points: Floats) -> Floats:
    """Of (sets, n, 2) points, drops each gap across which, in every set, nothing changes."""
    gaps = np.flatnonzero(np.isnan(points[0, 1:-1, 0])) + 1
    round_off = 1e-9 * abs(points[0]).max(axis=0, where=np.isfinite(points[0]), initial=0.0)
    before, after = points[:, gaps - 1], points[:, gaps + 1]
    missing = np.isinf(before[..., 0]) & np.isinf(after[..., 0])
    idle = gaps[(_meet(before, after, round_off) | missing).all(axis=0)]
    return np.delete(points, np.concatenate([idle, idle + 1]), axis=1)


def _meet(first: Floats, second: Floats, within: Floats | float) -> Flags:
    """Points that are missing meet nothing."""
    with np.errstate(invalid="ignore"):
        close = abs(first - second) <= within
    return close[..., 0] & close[..., 1]
