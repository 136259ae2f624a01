"""Displaced shapes, magnified until they can be seen, and the line of thrust."""

import numpy as np

from xlstruct.members.diagrams import Diagrams
from xlstruct.model import Floats, Ints
from xlstruct.report.chart import Pen
from xlstruct.report.drawing import pens
from xlstruct.report.drawing.movements import label_movements
from xlstruct.report.drawing.paper import Paper
from xlstruct.report.drawing.sampling import stations
from xlstruct.report.drawing.view import CURVE_SEGMENTS, View, axes_on, points_on

ROUND_OFF = 1e-12  # of the structure's size
FURTHEST_THRUST = 0.4  # likewise; further out the line says nothing about the arch


def shape_depth(view: View) -> float:
    """Pixels for the largest movement. A tall frame sways as a whole, so it gets more."""
    wide, high = view.extent
    most = 36.0 if view.is_beam else min(0.4 * high, 36.0)
    return float(max(min(0.055 * max(wide, high), most), 12.0))


def draw_displaced(
    paper: Paper, view: View, member: Ints, x: Floats, movement: Floats, pen: Pen
) -> Floats:
    """`movement` is (sets, points, 3). Returns the magnification of each set."""
    largest = np.linalg.norm(movement, axis=-1).max(axis=1, initial=0.0)
    moves = largest > ROUND_OFF * view.model.size
    factor = shape_depth(view) / view.scale / np.where(moves, largest, np.inf)
    pixels = view.pixels(points_on(view.model, member, x) + factor[:, None, None] * movement)
    apart = abs(np.diff(pixels, axis=1)).max(axis=(0, 2)) > 0.01
    gaps = np.flatnonzero((np.diff(member) != 0) & apart) + 1
    keep = np.r_[True, apart]
    paper.path(pen, np.insert(pixels[:, keep], np.cumsum(keep)[gaps] - 1, np.nan, axis=1))
    return factor


def draw_deflected(
    paper: Paper, view: View, diagrams: Diagrams, loadings: Ints, labels: bool
) -> Floats:
    curves = [diagrams[name].select(loadings) for name in ("Dx", "Dy", "Dz")]
    fewest = CURVE_SEGMENTS // 2 if view.model.members.is_curved.any() else 1
    _, member, x, after = stations(diagrams, curves, 2 * shape_depth(view), fewest)
    movement = np.stack([curve.at(member, x, after) for curve in curves], axis=-1)
    factor = draw_displaced(paper, view, member, x, movement, pens.SHAPE)
    if labels:
        label_movements(paper, view, curves, factor)
    return factor


def draw_thrust(paper: Paper, view: View, diagrams: Diagrams, loadings: Ints) -> None:
    """Where the resultant crosses each section of a curved member in compression: at -M/N."""
    model = view.model
    moment, thrust = (diagrams[name].select(loadings) for name in "MN")
    _, member, x, after = stations(diagrams, [moment], view.depth, CURVE_SEGMENTS)
    curved = model.members.is_curved[member]
    member, x, after = member[curved], x[curved], after[curved]
    bending, force = moment.at(member, x, after), -thrust.at(member, x, after)
    near = force * FURTHEST_THRUST * model.size > abs(bending)
    offset = np.where(near, bending / np.where(near, force, 1.0), 0.0)
    normal = axes_on(model, member, x)[:, 1]
    pixels = view.pixels(points_on(model, member, x) + offset[..., None] * normal)
    shown = near[:, 1:] & near[:, :-1] & after[:-1]
    paper.lines(pens.THRUST, np.stack([pixels[:, :-1], pixels[:, 1:]], axis=2), shown)
