"""The values written on a deflected shape: its peaks along each axis, each beside a dot."""

import numpy as np

from xlstruct.members.piecewise import Extremes, Piecewise, evaluate
from xlstruct.model import Flags, Floats, Ints
from xlstruct.report.drawing import pens
from xlstruct.report.drawing.paper import Paper
from xlstruct.report.drawing.peaks import label_budget
from xlstruct.report.drawing.vectors import length, unit
from xlstruct.report.drawing.view import View, points_on
from xlstruct.report.drawing.wording import figures

SMALLEST_LABELLED = 0.04  # of the largest movement
_APART = 48.0  # pixels between dots, so that a value is seen to belong to one


def label_movements(paper: Paper, view: View, curves: list[Piecewise], factor: Floats) -> None:
    """`curves` are along X, Y and Z, and `factor` is the magnification of each set."""
    axes = [axis for axis in view.model.structure.freedoms if axis < 3]
    found = [_peaks(view, curves[axis].extremes(), axis) for axis in axes]
    member, x, value = (np.hstack(part) for part in zip(*found, strict=True))
    rows, size = np.arange(len(value))[:, None], abs(value) * (factor > 0)[:, None]
    value = value * (size > SMALLEST_LABELLED * size.max(axis=1, keepdims=True))
    # The largest along each axis comes before the lesser peaks of any.
    axis, place = np.divmod(np.arange(value.shape[1]), value.shape[1] // len(axes))
    order = np.lexsort([-size, (value == 0) + 0.5 * (place > 0)])
    most = max(label_budget(view) // (3 if view.is_beam else 8), 2) + 2
    order = order[:, : max(int((value != 0).sum(axis=1).max()), 1)]
    member, x, value, axis = (
        member[rows, order],
        x[rows, order],
        value[rows, order],
        np.array(axes)[axis[order]],
    )
    piece, t = curves[0].pieces.locate(member.ravel(), x.ravel(), True)
    piece, t = piece.reshape(x.shape), t.reshape(x.shape)
    moved = np.stack([evaluate(curve.coefficients[rows, piece], t) for curve in curves], axis=-1)
    points = view.pixels(points_on(view.model, member, x) + factor[:, None, None] * moved)
    kept = _set_apart(points, axis, value != 0, most)
    away = np.sign(value)[..., None] * unit(view.vectors(np.eye(3)))[axis]
    texts = _texts(view, axis, value * kept)
    paper.label(
        points, away, texts, pens.font_of(pens.SHAPE), essential=1, firmness=4.0, dotted=True
    )


def _set_apart(points: Floats, axis: Ints, wanted: Flags, most: int) -> Flags:
    """The first that are far from those before them, or share a dot with one along another axis."""
    apart = length(points[:, :, None] - points[:, None])
    crowds = (apart < _APART) & ((apart > 4.0) | (axis[:, :, None] == axis[:, None]))
    kept = np.zeros(wanted.shape, dtype=bool)
    for index in range(wanted.shape[1]):
        is_free = ~(crowds[:, index] & kept).any(axis=1) & (kept.sum(axis=1) < most)
        kept[:, index] = wanted[:, index] & is_free
    return kept


def _texts(view: View, axis: Ints, value: Floats) -> list[list[str]]:
    names = ("Ux ", "" if view.is_beam else "Uy ", "Uz ")
    values = (value * view.model.settings.units.deflection_scale).tolist()
    return [
        [names[along] + figures(one) if one else "" for along, one in zip(*case, strict=True)]
        for case in zip(axis.tolist(), values, strict=True)
    ]


def _peaks(view: View, found: Extremes, axis: int) -> tuple[Ints, Floats, Floats]:
    """Member, x and value, largest first, of the overall extremes and those within spans."""
    model = view.model
    lengths, crosswise = np.tile(model.lengths, 2), np.tile(abs(model.axes[:, 0, axis]) < 0.7, 2)
    value = np.hstack([np.maximum(found.max, 0), np.minimum(found.min, 0)])
    x = np.hstack([found.x_max, found.x_min])
    wanted = (x > 1e-6 * lengths) & (x < (1 - 1e-6) * lengths) & crosswise
    wanted &= axis == 1  # of a sway, the greatest each way is enough
    if view.is_beam and axis == 1:  # the tip of an overhang, or a hinge between two spans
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
