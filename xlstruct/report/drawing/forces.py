"""The outline and hatching of a diagram of a section force."""

from functools import cached_property

import numpy as np

from xlstruct.members.shape import centre_line
from xlstruct.model import Flags, Floats, Ints
from xlstruct.report.chart import Pen
from xlstruct.report.drawing import pens
from xlstruct.report.drawing.ordinates import Ordinates
from xlstruct.report.drawing.paper import Paper
from xlstruct.report.drawing.sampling import member_ends
from xlstruct.report.drawing.vectors import spread
from xlstruct.report.drawing.view import View

# The member's axis along which a positive value is drawn, and the sense: M and My toward tension.
SIDES = {"N": (1, 1), "V": (1, 1), "T": (1, 1), "M": (1, -1), "Vz": (2, 1), "My": (2, 1)}
VISIBLE = 0.3  # pixels
HATCH_PITCH = 8.0
MOST_HATCHES = 170
MOST_OUTLINED = 1000  # members; more would be a blur, and slow to open


def peak_of(ordinates: Ordinates) -> Floats:
    """(sets, 1): the largest size in each set."""
    values = np.hstack([ordinates.sets, np.nan_to_num(ordinates.marked().value)])
    return abs(values).max(axis=1, keepdims=True, initial=0.0)


class DiagramPlot:
    """One diagram, drawn so that `peak` (sets, 1) stands the view's depth from its member."""

    def __init__(self, view: View, ordinates: Ordinates, quantity: str, peak: Floats) -> None:
        self.view, self.ordinates, self.peak = view, _following_curves(view, ordinates), peak
        self.quantity = quantity
        self.axis, sense = SIDES[quantity]
        self.gain = sense * view.depth / np.where(peak > 0, peak, np.inf)

    def tips(self, member: Ints, x: Floats, value: Floats) -> tuple[Floats, Floats]:
        """Points on the members, and on the outline."""
        base = self.view.at(member, x)
        offset = (value * self.gain)[..., None] * self.view.direction(member, x, self.axis)
        return np.broadcast_to(base, offset.shape), base + offset

    @cached_property
    def _depths(self) -> Floats:
        """How far the diagram stands from each member in any set, in pixels."""
        depths, ordinates = np.zeros(len(self.view.lengths)), self.ordinates
        np.maximum.at(depths, ordinates.member, abs(ordinates.sets * self.gain).max(axis=0))
        return depths

    def outline(self, paper: Paper, pen: Pen) -> None:
        drawn = self._depths > VISIBLE
        if drawn.sum() > MOST_OUTLINED:
            drawn[np.argsort(-self._depths)[MOST_OUTLINED:]] = False
            paper.caption(f"Drawn on the {MOST_OUTLINED:,} members where it is largest.")
        keep = drawn[self.ordinates.member]
        if not keep.any():
            return
        member = self.ordinates.member[keep]
        base, tips = self.tips(member, self.ordinates.x[keep], self.ordinates.sets[:, keep])
        # Each member's stroke leaves its line at the start, returns at the end, then has a gap.
        opens = np.r_[True, np.diff(member) != 0]
        closes = np.roll(opens, -1)
        slot = np.arange(len(member)) + 3 * np.cumsum(opens) - 2
        points = np.full((len(tips), slot[-1] + 2, 2), np.nan)
        points[:, slot] = tips
        points[:, slot[opens] - 1] = base[:, opens]
        points[:, slot[closes] + 1] = base[:, closes]
        if len(points) == 1:  # where it is zero, the member itself is left to show
            zero = np.ones(points.shape[1], dtype=bool)
            zero[slot] = self.ordinates.sets[0, keep] == 0
            points = _without_flats(points[0], zero)[None]
        repeats = (abs(np.diff(points, axis=1)) < 0.05).all(axis=(0, 2))
        paper.path(pen, points[:, np.r_[True, ~repeats]])

    def hatch(self, paper: Paper, pen: Pen) -> None:
        lengths = self.view.lengths * (self._depths > 1.0)
        pitch = max(HATCH_PITCH, lengths.sum() / MOST_HATCHES)
        if pitch > 3.5 * HATCH_PITCH or not lengths.any():
            return
        counts = np.rint(lengths / pitch).astype(int)
        member, index = spread(counts)
        x = centre_line(self.view.model, member, (index + 0.5) / counts[member]).x
        base, tips = self.tips(member, x, self.ordinates.interpolated(member, x))
        seen = (abs(tips - base) > 1.0).any(axis=(0, 2))
        paper.lines(pens.hatching(pen), np.stack([base, tips], axis=2)[:, seen])


def _without_flats(points: Floats, zero: Flags) -> Floats:
    """A polyline with gaps in place of its segments between two zeros."""
    drawn = ~(zero[:-1] & zero[1:])
    used = np.r_[drawn, False] | np.r_[False, drawn]
    gaps = np.flatnonzero(~drawn[np.flatnonzero(used)[:-1]]) + 1
    return np.insert(points[used], gaps, np.nan, axis=0)


def _following_curves(view: View, ordinates: Ordinates) -> Ordinates:
    """Adds stations on curved members that have too few to follow the curve."""
    counts = np.bincount(ordinates.member, minlength=len(view.lengths))
    member, x = view.along(
        np.flatnonzero(view.model.members.is_curved & (counts > 0) & (counts < 30))
    )
    if not len(member):
        return ordinates
    inner = ~member_ends(member)
    value = np.hstack([ordinates.sets, ordinates.interpolated(member[inner], x[inner])])
    member, x = np.r_[ordinates.member, member[inner]], np.r_[ordinates.x, x[inner]]
    order = np.lexsort([x, member])
    return Ordinates(member[order], x[order], value[:, order], ordinates.marked())
