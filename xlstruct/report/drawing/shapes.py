"""Displaced shapes, magnified until they can be seen, and the line of thrust."""

import numpy as np

from xlstruct.members.diagrams import Diagrams
from xlstruct.members.piecewise import Extremes, Piecewise
from xlstruct.model import Flags, Floats, Ints
from xlstruct.report.chart import Pen
from xlstruct.report.drawing import pens
from xlstruct.report.drawing.paper import Paper
from xlstruct.report.drawing.peaks import label_budget
from xlstruct.report.drawing.sampling import stations
from xlstruct.report.drawing.vectors import unit
from xlstruct.report.drawing.view import CURVE_SEGMENTS, View, axes_on, points_on
from xlstruct.report.drawing.wording import figures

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
        largest = abs(movement).max(axis=(1, 2))[:, None]
        smallest = np.where(factor[:, None] > 0, 0.04 * largest, np.inf)
        for axis in (axis for axis in view.model.structure.freedoms if axis < 3):
            _label_peaks(paper, view, curves, axis, factor, smallest)
    return factor


def _label_peaks(
    paper: Paper, view: View, curves: list[Piecewise], axis: int, factor: Floats, smallest: Floats
) -> None:
    """A dot and a value at the peaks of the movement along one axis."""
    owner, at, value = _peaks(view, curves[axis].extremes(), axis)
    value = value * (abs(value) > smallest) * view.model.settings.units.deflection_scale
    most = max(label_budget(view) // (3 if view.is_beam else 8), 2) if axis == 1 else 2
    base = points_on(view.model, owner, at)
    chosen, texts = _first_distinct(view.pixels(base), value, most)
    pick = (np.arange(len(chosen))[:, None], chosen)
    moved = [_own_set(curve.at(owner[pick].ravel(), at[pick].ravel())) for curve in curves]
    points = view.pixels(base[pick] + factor[:, None, None] * np.stack(moved, axis=-1))
    away = np.sign(value[pick])[..., None] * unit(view.vectors(np.eye(3)[axis]))
    name = "" if view.is_beam and axis == 1 else f"U{'xyz'[axis]} "
    named = [[text and name + text for text in row] for row in texts]
    font = pens.font_of(pens.SHAPE)
    paper.label(points, away, named, font, essential=1, firmness=4.0, dotted=True)


def _first_distinct(places: Floats, values: Floats, most: int) -> tuple[Ints, list[list[str]]]:
    """In each set, the first non-zero values that differ in place or size: indices and texts."""
    chosen = np.zeros((len(values), most), dtype=int)
    texts = [[""] * most for _ in values]
    spots = (np.rint(places + 0.123) @ [1.0, 1e4]).tolist()
    for row, numbers in enumerate(values.tolist()):
        seen: set[tuple[float, str]] = set()
        for index, number in enumerate(numbers):
            if len(seen) == most:
                break
            if number == 0:
                continue
            text = figures(number)
            if (spots[row][index], text) not in seen:
                chosen[row, len(seen)], texts[row][len(seen)] = index, text
                seen.add((spots[row][index], text))
    return chosen, texts


def _own_set(values: Floats) -> Floats:
    """From every set at every set's points, each set at its own."""
    every = np.arange(len(values))
    return values.reshape(len(values), len(values), -1)[every, every]


def _peaks(view: View, found: Extremes, axis: int) -> tuple[Ints, Floats, Floats]:
    """Member, x and value, largest first, of the overall extremes and those within spans."""
    model = view.model
    lengths, crosswise = np.tile(model.lengths, 2), np.tile(abs(model.axes[:, 0, axis]) < 0.7, 2)
    value = np.hstack([np.maximum(found.max, 0), np.minimum(found.min, 0)])
    x = np.hstack([found.x_max, found.x_min])
    wanted = (x > 1e-6 * lengths) & (x < (1 - 1e-6) * lengths) & crosswise
    if view.is_beam:  # the tip of an overhang, or a hinge between two spans
        wanted |= _is_peak_at_node(view, x, value)
    every = np.arange(len(value))
    wanted[every, value.argmax(axis=1)] = wanted[every, value.argmin(axis=1)] = True
    order = np.argsort(-abs(value * wanted), axis=1, kind="stable")[:, :40]
    pick = (every[:, None], order)
    return order % len(model.members), x[pick], (value * wanted)[pick]


def _is_peak_at_node(view: View, x: Floats, value: Floats) -> Flags:
    """Whether every member at the node has its own extreme of that sign there."""
    ends, count = view.model.members.ends, len(view.nodes)
    share = x / np.tile(view.model.lengths, 2)
    at_node = abs(share - np.rint(share)) <= 1e-6
    node = np.where(share < 0.5, np.tile(ends[:, 0], 2), np.tile(ends[:, 1], 2))
    slot = node + count * (2 * np.arange(len(x))[:, None] + (value > 0))
    votes = np.bincount(slot.ravel(), (at_node & (value != 0)).ravel())
    return at_node & (votes[slot] == np.bincount(ends.ravel(), minlength=count)[node])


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
