"""Labels that belong to a whole member, and the forces in bars."""

import numpy as np

from xlstruct.model import Floats, Ints
from xlstruct.report.chart import Font, Pen
from xlstruct.report.drawing import pens
from xlstruct.report.drawing.labels import MOST_TRIED, Wanted
from xlstruct.report.drawing.paper import Paper
from xlstruct.report.drawing.peaks import by_importance
from xlstruct.report.drawing.spots import Spots, beside, either, half_sizes
from xlstruct.report.drawing.vectors import across, distances, dot, unit
from xlstruct.report.drawing.view import View
from xlstruct.report.drawing.wording import Words, worded

_SHARES = np.array([0.5, 0.42, 0.58, 0.33, 0.67, 0.24, 0.76])  # of the length
_OPEN = 45.0  # pixels from any other member, where a label cannot be taken for that one's
_MOST_COMPARED = 400  # members
_WIDEST_LEVEL = (10.0, 18.0)  # half a label that may stand level: among diagonals, and without
_FURTHER = 8.0  # pixels, to clear the outline of a section


def draw_bar_forces(paper: Paper, view: View, which: Ints, force: Floats, *, zeros: bool) -> None:
    """`force` is (sets, bars). Compression is thick and red, tension thin and blue."""
    ends = view.nodes[view.model.members.ends[which]]
    loaded = abs(force) > 1e-9 * abs(force).max(axis=1, keepdims=True, initial=0.0)
    thinned = 1.0 if view.spacing > 20 else 0.5
    for pen, sign in ((pens.TENSION, 1), (pens.COMPRESSION, -1)):
        paper.lines(Pen(pen.colour, pen.width * thinned), ends, loaded & (sign * force > 0))
    paper.lines(pens.FAINT, ends, ~loaded)
    order = by_importance(force * loaded)[:, : 24 if view.usual_length < 28 else MOST_TRIED]
    value = np.take_along_axis(force * loaded, order, axis=1)
    texts = worded(value, (value != 0) | (zeros & loaded.any(axis=1, keepdims=True)))
    label_members(paper, view, which[order], texts, pens.VALUE, essential=2, level=False)


def label_members(
    paper: Paper,
    view: View,
    which: Ints,
    texts: Words,
    font: Font,
    *,
    rank: int = 0,
    essential: int = MOST_TRIED,
    level: bool = True,
) -> None:
    """`which` is (n,) or (sets, n). Beside each member, or else in a break in it.

    Labels run along their members, unless all are short enough to stand `level`.
    """
    if not any(map(any, texts)):
        return
    which, texts = np.atleast_2d(which)[:, :MOST_TRIED], [row[:MOST_TRIED] for row in texts]
    members, index = np.unique(which, return_inverse=True)
    x = view.model.lengths[members, None] * _SHARES
    stations = (*outward(view, members[:, None], x), _room(view, members, x))
    anchors, normal, room = (part[index.reshape(which.shape)] for part in stations)
    half = half_sizes(texts, font)
    is_square = view.is_chain or bool(abs(normal).min(axis=-1).max() < 0.2)
    level = level and view.is_plane and bool(half[..., 0].max() <= _WIDEST_LEVEL[is_square])
    costs = _costs(room)
    further = np.where((room > 20) | view.is_chain, costs + 2.5, np.inf)
    breaks = (room > half[..., :1]) & (view.lengths[which, None] > 2 * half[..., :1] + 12)
    spots = either(
        beside(anchors, normal, half, costs, level=level),
        beside(anchors, -normal, half, costs + 0.8, level=level),
        beside(anchors + _FURTHER * normal, normal, half, further, level=level),
        Spots(anchors, np.zeros(2), np.where(breaks, costs + 4.0, np.inf), on_line=True),
    )
    paper.wanted.append(Wanted(texts, font, half, spots, rank, essential))


def outward(view: View, member: Ints, x: Floats) -> tuple[Floats, Floats]:
    """Points on members, and the normals there that face away from the middle of the drawing.

    Those of level members face up, but for the lowest.
    """
    points, normal = view.at(member, x), across(unit(view.direction(member, x, 0)))
    is_floor = (abs(normal[..., 0]) < 0.05) & (points[..., 1] > 1 - view.extent[1] / 2)
    inward = np.where(is_floor, normal[..., 1], dot(normal, points + np.array([0.01, 0.1]))) < 0
    return points, np.where(inward[..., None], -normal, normal)


def most_open(view: View, members: Ints) -> Floats:
    """The distance along each member to its middle, unless another member crosses near there."""
    x = view.model.lengths[members, None] * _SHARES
    return x[np.arange(len(x)), _costs(_room(view, members, x)).argmin(axis=1)]


def _costs(room: Floats) -> Floats:
    return 6 * abs(_SHARES - 0.5) + 7 * (1 - room / _OPEN).clip(0) ** 2


def _room(view: View, members: Ints, x: Floats) -> Floats:
    """From points on members to the nearest chord of another."""
    ends = view.model.members.ends
    others = np.arange(len(ends)) if len(ends) <= _MOST_COMPARED else members
    apart = distances(view.at(members[:, None], x), view.nodes[ends[others]])
    return np.where(members[:, None, None] == others, 1e3, apart).min(axis=-1)
