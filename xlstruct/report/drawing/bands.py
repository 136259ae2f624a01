"""Distributed loads, as bands of arrows. Those on one member in one direction are summed."""

import numpy as np

from xlstruct.model import Axes, Flags, Floats, Ints, LineLoads
from xlstruct.report.drawing import pens, symbols
from xlstruct.report.drawing.labels import MOST_TRIED, Wanted
from xlstruct.report.drawing.paper import Paper
from xlstruct.report.drawing.spots import beside, either, half_sizes
from xlstruct.report.drawing.sums import grouped, once_each, summed
from xlstruct.report.drawing.vectors import across, dot, spread, unit
from xlstruct.report.drawing.view import View, axes_on
from xlstruct.report.drawing.wording import Words, figures

ARROW_PITCH = 20.0
MOST_ARROWS = 90
_SHARES = np.array([0.5, 0.4, 0.6, 0.28, 0.72])  # of a stretch, for its label
_HEAD_ROOM = 4.0  # pixels more, between a label and arrows that run along their member


def _stretches(rows: LineLoads, factors: Floats) -> tuple[LineLoads, Ints, Floats]:
    """Overlapping loads cut into stretches: those, the band of each, and (sets, stretches, 2).

    A band is all the loads on one member in one direction.
    """
    _, band = grouped(rows.member, rows.axis, rows.axes)
    first, stop = grouped(np.repeat(band, 2), rows.span.ravel())
    stops, (begin, end) = rows.span.ravel()[first], stop.reshape(-1, 2).T
    row, index = spread(end - begin)
    stretch = begin[row] + index
    span = np.stack([stops[stretch], stops[stretch + 1]], axis=1)
    t = (span - rows.span[row, :1]) / np.diff(rows.span[row])
    value = rows.value[row, :1] + t * np.diff(rows.value[row])
    parts = rows.take(row)
    parts = LineLoads(parts.case, parts.row, value, parts.member, span, parts.axis, parts.axes)
    first, values = summed(parts, factors, stretch)
    return parts.take(first), band[row][first], values


def draw_bands(paper: Paper, view: View, rows: LineLoads, factors: Floats) -> None:
    if not len(rows):
        return
    rows, band, values = _stretches(rows, factors)
    sizes = abs(values).max(axis=2)
    peak = sizes.max(axis=1, keepdims=True)
    shown = sizes > 1e-9 * peak
    heights, lifts, covered = _heights(view, rows, band, values, shown)
    lengths = np.diff(rows.span)[:, 0] * (view.lengths / view.model.lengths)[rows.member]
    pitch = max(ARROW_PITCH, lengths.sum() / MOST_ARROWS)
    counts = np.rint(lengths / pitch).astype(int).clip(1 if lengths.min() < 30 else 2) + 1
    stretch, index = spread(counts)
    t = index / (counts[stretch] - 1)
    height = heights[:, stretch, 0] * (1 - t) + heights[:, stretch, 1] * t
    tails, tips = _band(view, rows.take(stretch), t, height, lifts[:, stretch])
    head = float(np.clip(0.2 * view.depth, 3.0, 5.0))
    paper.lines(pens.LINE_LOAD, symbols.arrows(tails, tips, head), shown[:, stretch])
    outline = np.where(shown[:, stretch, None], tails, np.inf)
    bends = (index == 0) | (t == 1) | view.model.members.is_curved[rows.member[stretch]]
    bends &= ~_directions(view, rows, rows.span.mean(axis=1))[2][stretch, 0]
    gaps = np.flatnonzero(index[bends] == 0)[1:]
    paper.path(pens.LINE_LOAD, np.insert(outline[:, bends], gaps, np.nan, axis=1))
    texts = _intensities(view, rows, values, shown)
    if view.is_dense or (len(rows) > 6 and np.percentile(view.lengths[rows.member], 75) < 56):
        texts = once_each(paper, texts)
    _label_bands(paper, view, rows, texts, heights, lifts, covered)


def _label_bands(
    paper: Paper,
    view: View,
    rows: LineLoads,
    texts: Words,
    heights: Floats,
    lifts: Floats,
    covered: Flags,
) -> None:
    """Along the top of each band; or across the member, as for a band with another above it."""
    if not any(map(any, texts)):
        return
    kept = np.flatnonzero([any(column) for column in zip(*texts, strict=True)])[:MOST_TRIED]
    texts = [[row[index] for index in kept.tolist()] for row in texts]
    stretch, t = np.repeat(kept, len(_SHARES)), np.tile(_SHARES, len(kept))
    places = rows.take(stretch)
    x = places.span[:, 0] + t * np.diff(places.span)[:, 0]
    height = heights[:, stretch, 0] * (1 - t) + heights[:, stretch, 1] * t + 1e-6
    tails, _ = _band(view, places, t, height, lifts[:, stretch])
    on_member = np.broadcast_to(view.at(places.member, x), tails.shape)
    normal = across(unit(view.direction(places.member, x, 0)))
    normal = normal * np.where(dot(normal, tails - on_member) < 0, -1.0, 1.0)[..., None]
    tails = tails + _HEAD_ROOM * normal * _directions(view, places, x)[2]
    tails, on_member, normal = (
        a.reshape(len(a), len(kept), -1, 2) for a in (tails, on_member, normal)
    )
    font = pens.font_of(pens.LOAD)
    half, costs = half_sizes(texts, font), 6 * abs(_SHARES - 0.5)
    above = costs + 6.0 * covered[:, kept, None]
    spots = either(
        *(
            beside(tails + up * normal, normal, half, above + up / 4, level=False)
            for up in (0, 6, 16)
        ),
        beside(on_member, -normal, half, costs + 3.5, level=False),
    )
    paper.wanted.append(Wanted(texts, font, half, spots, rank=1))


def _heights(
    view: View, rows: LineLoads, band: Ints, values: Floats, shown: Flags
) -> tuple[Floats, Floats, Flags]:
    """Signed pixels at the ends of each stretch; how far its band is lifted over earlier ones on
    that side of the member; and whether a later one lies over it.

    Heights are to scale within a band; between bands they follow the root, so that none vanishes.
    """
    full = float(np.clip(0.55 * view.depth, 7.0, 24.0))
    opens = np.flatnonzero(np.r_[True, np.diff(band) != 0])
    largest = np.maximum.reduceat(abs(values).max(axis=2) * shown, opens, axis=1)
    share = largest / np.maximum(largest.max(axis=1, keepdims=True), 1e-300)
    tall = full * np.maximum(np.sqrt(share), 0.5) * (largest > 0)
    gain = tall / np.where(largest > 0, largest, 1.0)
    direction, tangent, lengthwise = _directions(view, rows, rows.span.mean(axis=1))
    side = (
        values * (dot(direction, across(tangent)) * ~lengthwise[:, 0])[:, None] * shown[..., None]
    )
    member = rows.member[opens]
    first, last = np.searchsorted(member, member), np.searchsorted(member, member, "right") - 1
    lifts, covered = np.zeros(tall.shape), np.zeros(tall.shape, dtype=bool)
    for sign in (1, -1):
        room = (tall + 3.0) * np.logical_or.reduceat((sign * side > 0).any(axis=2), opens, axis=1)
        total = np.cumsum(room, axis=1)
        below = total - room
        lifts = np.maximum(lifts, (below - below[:, first]) * (room > 0))
        covered |= (room > 0) & (total[:, last] > total)
    return values * gain[:, band, None], lifts[:, band], covered[:, band]


def _band(
    view: View, rows: LineLoads, t: Floats, height: Floats, lift: Floats
) -> tuple[Floats, Floats]:
    """The tails and tips of arrows a fraction t along their stretches."""
    x = rows.span[:, 0] + t * np.diff(rows.span)[:, 0]
    direction, tangent, lengthwise = _directions(view, rows, x)
    on_member, side = view.at(rows.member, x), across(tangent)
    inward = np.where((side * on_member).sum(axis=1, keepdims=True) > -1, -side, side)
    toward = np.sign(height)[..., None] * direction
    tips = on_member + np.where(lengthwise, 5.0 * inward, -toward * (1.5 + lift[..., None]))
    return tips - np.where(lengthwise, 11.0 * toward, height[..., None] * direction), tips


def _directions(view: View, rows: LineLoads, x: Floats) -> tuple[Floats, Floats, Flags]:
    """Of the load and of the member, as seen; and whether the load would hide in the line."""
    axes = axes_on(view.model, rows.member, x)
    local = axes[np.arange(len(rows)), rows.axis]
    is_local = (rows.axes == Axes.LOCAL)[:, None]
    direction = unit(view.vectors(np.where(is_local, local, np.eye(3)[rows.axis])))
    tangent = unit(view.vectors(axes[:, 0]))
    lengthwise = abs((direction * tangent).sum(axis=1, keepdims=True)) > 0.97
    follows = ~view.model.members.is_curved[rows.member, None] | is_local
    return direction, tangent, lengthwise & follows


def _intensities(view: View, rows: LineLoads, values: Floats, shown: Flags) -> list[list[str]]:
    units = view.model.settings.units
    per = f" {units.force}/{units.length}"
    suffixes = [per + " projected" * (axes == Axes.PROJECTED) for axes in rows.axes.tolist()]
    # The arrows give the sense, unless it changes along the stretch.
    values = np.where(values.prod(axis=2, keepdims=True) < 0, values, abs(values))
    return [
        [
            " to ".join(dict.fromkeys(map(figures, ends))) + suffix if acts else ""
            for ends, acts, suffix in zip(pairs, flags, suffixes, strict=True)
        ]
        for pairs, flags in zip(values.tolist(), shown.tolist(), strict=True)
    ]
