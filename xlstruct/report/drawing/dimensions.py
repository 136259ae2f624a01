"""Chains of dimensions under and beside a plane structure; the axes beside any other."""

import numpy as np

from xlstruct.model import Floats
from xlstruct.report.drawing import pens, symbols
from xlstruct.report.drawing.paper import Paper
from xlstruct.report.drawing.vectors import length
from xlstruct.report.drawing.view import View
from xlstruct.report.drawing.wording import figures, text_width

_AWAY = np.array([[0.0, -1.0], [1.0, 0.0]])  # from the structure to the chain along X, and Y
_STANDOFF = (38.0, 48.0)
_AXIS_LENGTH, _AXES_ROOM = 26.0, 70.0


def draw_dimensions(paper: Paper, view: View) -> None:
    if not view.is_plane:
        _draw_axes(paper, view)
        return
    step = view.model.members.step
    stepped = np.flatnonzero(np.isfinite(step))
    points = np.vstack([view.nodes, view.at(stepped, step[stepped])])
    for axis in (0, 1):
        edges = np.array([-0.5, 0.5]) * view.extent[axis]
        beyond = abs(edges[:, None] - points[:, axis]).min(axis=1) > 1.0  # an arch's crown
        stops = np.unique(np.round(np.r_[points[:, axis], edges[beyond]], 6))
        if len(stops) > 1:
            _draw_chain(paper, view, axis, stops)


def _draw_chain(paper: Paper, view: View, axis: int, stops: Floats) -> None:
    """Only the overall dimension, where the parts have no room."""
    steps, unit = np.diff(stops), view.model.settings.units.length
    texts = [f"{figures(step / view.scale)} {unit}" for step in steps.tolist()]
    needs = [10.0 if axis else text_width(text, pens.CAPTION.size) for text in texts]
    if len(steps) > 1 and (steps < np.array(needs) + 6).any():
        stops, overall = stops[[0, -1]], f"{figures(steps.sum() / view.scale)} {unit}"
        is_even = len(set(texts)) == 1 and not axis
        texts = [f"{len(steps)} × {texts[0]} = {overall}" if is_even else overall]
    away = _AWAY[axis]
    points = np.tile(away * (view.extent[1 - axis] / 2 + _STANDOFF[axis]), (len(stops), 1))
    points[:, axis] = stops
    paper.path(pens.DIMENSION, points[[0, -1]])
    paper.lines(pens.DIMENSION, points[:, None] + np.array([[-4.0], [4.0]]) * away)
    paper.label((points[1:] + points[:-1]) / 2, away, [texts], pens.CAPTION, rank=3)


def _draw_axes(paper: Paper, view: View) -> None:
    """In the emptiest corner, and beyond it if need be."""
    corners = view.extent / 2 * np.array([[-1, -1], [1, -1], [-1, 1], [1, 1]])
    room = length(corners[:, None] - view.nodes).min(axis=1).clip(None, _AXES_ROOM)
    origin = corners[room.argmax()]
    origin[0] += np.copysign(_AXES_ROOM - room.max(), origin[0])
    toward = view.vectors(np.eye(3))
    tips = origin + _AXIS_LENGTH * toward
    paper.lines(pens.DIMENSION, symbols.arrows(origin, tips, 5.0))
    paper.label(tips, toward, [["X", "Y", "Z"]], pens.CAPTION, rank=3)
