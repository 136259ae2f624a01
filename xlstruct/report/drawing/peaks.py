"""The values written on a diagram: which of them, and where each may stand.

A value is written parallel to its own member, and follows its outline. At a joint it moves along
that member, away from the others.
"""

from dataclasses import dataclass, fields, replace
from typing import Self

import numpy as np

from xlstruct.model import Flags, Floats, Ints
from xlstruct.report.chart import Font
from xlstruct.report.drawing.forces import DiagramPlot
from xlstruct.report.drawing.labels import MOST_TRIED, Wanted
from xlstruct.report.drawing.paper import Paper
from xlstruct.report.drawing.spots import Spots, either, half_sizes, reaches, writing_angle
from xlstruct.report.drawing.vectors import across, dot, length, unit
from xlstruct.report.drawing.view import View
from xlstruct.report.drawing.wording import worded

SMALLEST_LABELLED = 0.02  # of the peak
PIXELS_PER_LABEL = 3600.0
SWITCHED_LABELS = 1100  # over all the cases of a drop-down, to bound the time; but 28 to 64 in each
ALIKE, NEARBY = 0.02, 30.0  # values within this share and so many pixels are one label
# Pixels from an end to its label's near edge, after a first spot that is centred on the end.
_INWARD = np.array([0.0, 1.5, 5.0, 9.0, 14.0, 19.0, 25.0])
_ASIDE = np.array([0.0, 8.0, -8.0, 16.0, -16.0, 24.0, -24.0])  # from a peak to its label's middle
_FURTHER = 5.0  # a second row of spots, for rounding a corner
_SHORTEST_BARE = 55.0  # pixels of member, and between members, for a value to cross its member


@dataclass(frozen=True, eq=False)
class _Values:
    """Arrays are (sets, values). A value of 0 is none."""

    member: Ints
    x: Floats
    value: Floats
    lean: Floats  # 1 or -1: the way along the member in which it holds; 0 for both ways

    def take(self, order: Ints) -> Self:
        rows = np.arange(len(order))[:, None]
        return type(self)(*(getattr(self, field.name)[rows, order] for field in fields(self)))

    def first(self, count: int, kept: Flags) -> Self:
        """The first of those that are kept, in their order."""
        kept = kept & (self.value != 0)
        count = min(count, int(kept.sum(axis=1).max()))
        order = np.argsort(~kept, axis=1, kind="stable")[:, :count]
        return replace(self, value=self.value * kept).take(order)


def label_budget(view: View) -> int:
    """How many values a drawing can carry and still be read."""
    if view.is_beam:
        return int(view.extent[0] / 16) + 2
    if view.is_dense:
        return int(np.clip(view.spacing - 10, 6, 24))
    return int(np.prod(view.extent + 110) / PIXELS_PER_LABEL) + 4


def by_importance(value: Floats, weight: Floats | float = 1.0) -> Ints:
    """Largest first, but the greatest and the least of all before any other."""
    rank, every = abs(value) * weight, np.arange(len(value))
    for extreme in (value.argmax(axis=1), value.argmin(axis=1)):
        rank[every, extreme] *= 1e6
    return np.argsort(-rank, axis=1, kind="stable")


def label_peaks(paper: Paper, plot: DiagramPlot, font: Font, scale: float, share: float) -> None:
    """Labels show the values times `scale`; a `share` below 1 asks for fewer."""
    view, sets = plot.view, len(plot.ordinates.sets)
    most = min(max(int(share * label_budget(view)), 2), MOST_TRIED)
    most = min(most, 64, max(SWITCHED_LABELS // sets, 28)) if sets > 1 else most
    values = _marked(plot, 5 * most)
    values = values.first(most + most // 2, _is_first_of_its_kind(values))
    if not values.value.any():
        return
    values = _merged(plot, values, most)
    texts = worded(values.value * scale, values.value != 0)
    half = half_sizes(texts, font)
    essential = most if view.is_beam and view.usual_length > _SHORTEST_BARE else 2
    paper.wanted.append(Wanted(texts, font, half, _spots(plot, values, half), 0, essential))


def _marked(plot: DiagramPlot, most: int) -> _Values:
    """The most important marks. A value that holds along a stretch moves to its middle."""
    ordinates, lengths = plot.ordinates, plot.view.model.lengths
    marks = ordinates.marked()
    value = np.nan_to_num(marks.value)
    value = value * ((abs(value) >= SMALLEST_LABELLED * plot.peak) & (plot.peak > 0))
    in_span = abs(marks.x / lengths[marks.member] - 0.5) < 0.4  # smaller, but wanted as much
    # Of equal values, that nearest the middle of the drawing is likeliest to have room.
    outward = length(plot.view.nodes[plot.view.model.members.ends].mean(axis=1))[marks.member]
    order = by_importance(value * (1 - 1e-10 * outward), np.where(in_span, 1.8, 1.0))[:, :most]
    rows = np.arange(len(order))[:, None]
    member, value = marks.member[order], value[rows, order]
    x = ordinates.middles(member, marks.x[rows, order], value, 1e-9 * plot.peak)
    step = 1e-6 * lengths[member]
    before, after = (abs(ordinates.own(member, x + way * step) - value) for way in (-1, 1))
    lean = np.sign(before - after) * (abs(before - after) > 1e-3 * plot.peak)
    lean = np.where(x < step, 1.0, np.where(x > lengths[member] - step, -1.0, lean))
    return _Values(member, x, value, lean)


def _is_first_of_its_kind(values: _Values) -> Flags:
    """An end is often its member's extreme as well."""
    keys = np.stack([values.value.astype(np.float32), values.x.astype(np.float32), values.member])
    order, rows = np.lexsort(keys), np.arange(len(values.x))[:, None]
    first = np.ones(order.shape, dtype=bool)
    first[rows, order[:, 1:]] = np.diff(keys[:, rows, order]).any(axis=0)
    return first


def _merged(plot: DiagramPlot, values: _Values, most: int) -> _Values:
    """Of values that all but repeat each other along one line, or round one knee, the largest.

    Where they are the same, its label belongs to both sides of the joint.
    """
    view, value = plot.view, values.value
    alike = abs(value[:, :, None] - value[:, None]) < ALIKE * abs(value[:, None])
    case, later, earlier = np.nonzero(alike & np.tri(value.shape[1], k=-1, dtype=bool))
    base, tips = plot.tips(values.member, values.x, value)
    along = unit(view.direction(values.member, values.x, 0))
    one, other = (case, later), (case, earlier)
    same = abs(value[one] - value[other]) <= 1e-4 * abs(value[one])
    same &= abs(base[one] - base[other]).max(axis=-1) < 0.1
    in_line = abs(dot(along[one], along[other])) > 0.9
    nearby = NEARBY * (3 if plot.quantity == "N" else 1)  # it has no peaks worth telling apart
    step = tips[one] - tips[other]
    echoes = (abs(step).max(axis=-1) < nearby) & (in_line | (same & view.is_chain))
    echoes &= same | ((later > 1) & (abs(dot(step, across(along[one]))) < 0.27 * nearby))
    kept, lean = np.ones(value.shape, dtype=bool), values.lean.copy()
    kept[case[echoes], later[echoes]] = False
    shared = echoes & same & (values.member[one] != values.member[other])
    lean[case[shared], earlier[shared]] = 0.0
    return replace(values, lean=lean).first(most, kept)


def _spots(plot: DiagramPlot, values: _Values, half: Floats) -> Spots:
    """Along the outline, a little further out, within a beam's, and on the member's bare side."""
    view, member, lean = plot.view, values.member, values.lean[..., None]
    base, tips = plot.tips(member, values.x, values.value)
    along = unit(view.direction(member, values.x, 0))
    out = across(along) * np.where(dot(across(along), tips - base) < 0, -1.0, 1.0)[..., None]
    angles = _angles(plot, values, along)
    reach, clear = (part[..., None] for part in reaches(half, angles, along))
    slides = np.where(lean == 0, _ASIDE, lean * (reach + _INWARD) * (np.arange(len(_INWARD)) > 0))
    highest, lowest = _heights(plot, values, out, slides, reach)
    depth, costs = dot(tips - base, out)[..., None], _slide_costs(view, values, slides, reach)
    is_roomy = (view.lengths[member] > _SHORTEST_BARE) & (view.spacing > _SHORTEST_BARE)

    def row(start: Floats, height: Floats, gap: Floats, cost: Floats) -> Spots:
        anchors = start[:, :, None] + height[..., None] * out[:, :, None]
        offsets = slides[..., None] * along[:, :, None] + gap[..., None] * out[:, :, None]
        return Spots(anchors, offsets, costs + cost, angles[..., None])

    climb = (highest - depth).clip(0)
    rows = [
        row(tips, highest - depth, clear, 0.12 * climb),
        row(tips, highest - depth, clear + _FURTHER, 0.12 * climb + 1.2),
        row(base, lowest, -clear, np.where(is_roomy[..., None], 2.6 + 0.1 * depth, np.inf)),
    ]
    if view.is_beam:
        is_deep = (lean == 0) & (depth > 2 * clear + 2 * _FURTHER)
        rows.append(row(tips, 0 * highest, -clear - _FURTHER, np.where(is_deep, 1.5, np.inf)))
    return either(*rows)


def _angles(plot: DiagramPlot, values: _Values, along: Floats) -> Floats:
    """On a chain a moment is the same on both sides of a knee, so a column's can stand level."""
    view, angles = plot.view, writing_angle(along)
    if not view.is_chain:
        return angles
    at_end = abs(values.x / view.model.lengths[values.member] - 0.5) > 0.499
    is_column = (abs(angles) > 60) & (plot.quantity == "M")
    return np.where(is_column | (at_end & (values.lean == 0)), 0.0, angles)


def _heights(
    plot: DiagramPlot, values: _Values, out: Floats, slides: Floats, reach: Floats
) -> tuple[Floats, Floats]:
    """How far the member and its outline stand out, each way, under the label at each slide."""
    view, member = plot.view, values.member[..., None]
    lengths = view.model.lengths[member]
    pixels = np.concatenate([slides - reach, slides, slides + reach], axis=-1)
    x = values.x[..., None] + pixels * lengths / np.maximum(view.lengths[member], 1.0)
    value = plot.ordinates.own(member, x.clip(1e-7 * lengths, (1 - 1e-7) * lengths))
    rise = dot(view.direction(values.member, values.x, plot.axis), out) * plot.gain
    heights = np.split(value * rise[..., None], 3, axis=-1)
    peak = (values.value * rise)[..., None] * (abs(slides) < reach + 2)
    return np.maximum.reduce([*heights, peak]).clip(0), np.minimum.reduce(heights).clip(None, 0)


def _slide_costs(view: View, values: _Values, slides: Floats, reach: Floats) -> Floats:
    """A value stays in its own part of the member, and over a joint only if that is its alone."""
    member, at_end = values.member, values.lean != 0
    costs = 0.14 * np.where(at_end[..., None], _INWARD, abs(_ASIDE))
    share = values.x / view.model.lengths[member]
    node = np.where(share < 0.5, view.model.members.start[member], view.model.members.end[member])
    is_alone = (view.degrees[node] == 1) & (abs(share - 0.5) > 0.499)
    crowded = 0.6 if view.is_beam else 2.5 if view.is_chain else 6.0
    costs[..., 0] = at_end * np.where(is_alone, -0.1 if view.is_beam else 0.5, crowded)
    furthest = np.where(at_end | (abs(share - 0.5) > 0.499), 0.38, 0.2) * view.lengths[member]
    return np.where(
        abs(slides) <= np.maximum(furthest[..., None], reach + _INWARD[1] + 0.1), costs, np.inf
    )
