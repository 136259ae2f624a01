"""The exact greatest and least effect of a vehicle that crosses a path both ways.

Between the positions at which some load passes a knot of the influence line, the effect is one
polynomial in the position of the vehicle's front. Its extremes lie at the ends of those intervals,
at roots of its derivative, or with an axle standing on a jump. A lane load covers every stretch of
the sign that adds to them.
"""

from dataclasses import dataclass

import numpy as np

from xlstruct.analysis.influence.lines import InfluenceLine
from xlstruct.analysis.influence.traces import (
    AFTER,
    BEFORE,
    NEAR,
    ON,
    SIDES,
    Traces,
    fitting,
)
from xlstruct.members.piecewise import crossings, derivative, evaluate
from xlstruct.model import Floats, Ints
from xlstruct.model.requests.influence import Vehicle

SIGNS = (1.0, -1.0)  # toward the greatest, then the least
_SIGNS, _HEADINGS = np.array(SIGNS)[:, None], np.array([1.0, -1.0])


@dataclass(frozen=True, eq=False)
class Crossing:
    """A vehicle where it does its worst to one line. Positions are along the path."""

    value: float
    front: float  # NaN where the vehicle does best to stay off the path
    heading: int  # 1 along the path, -1 against it
    axles: Floats  # (axles, 3): force, position, ordinate
    sides: Ints  # (axles,): on which side of its position each stands
    patches: Floats  # (patches, 4): force per length, from, to, area; cut off at the path's ends
    lanes: Floats  # (stretches, 4): the same, for the lane load


def extremes(traces: Traces, vehicle: Vehicle) -> Floats:
    """(2, rows): the greatest and the least effect."""
    value = _search(traces, vehicle)[0]
    return value + vehicle.lane * traces.areas() if vehicle.lane else value


def cross(line: InfluenceLine, vehicle: Vehicle) -> tuple[Crossing, Crossing]:
    """The positions that give the greatest effect, and the least."""
    found = _search(line.trace, vehicle)[..., 0].T.tolist()
    greatest, least = (
        _placed(line, vehicle, sign, front, int(heading), int(side))
        for sign, (_, front, heading, side) in zip(SIGNS, found, strict=True)
    )
    return greatest, least


def _placed(
    line: InfluenceLine, vehicle: Vehicle, sign: float, front: float, heading: int, side: int
) -> Crossing:
    trace, is_on = line.trace, not np.isnan(front)
    force, offset = np.array(vehicle.axles if is_on else ()).reshape(-1, 2).T
    s = front - heading * offset
    if side == ON:
        choices = trace.standing(s[None])[0]
        column = np.nan_to_num(sign * choices, nan=-np.inf).argmax(axis=1)
    else:
        choices, column = trace.sides(s[None])[0], np.full(len(s), side + 1)
    ordinates = line.tidied(choices[np.arange(len(s)), column])
    intensity, lead, length = np.array(vehicle.patches if is_on else ()).reshape(-1, 3).T
    ends = np.sort(front - heading * np.array([lead, lead + length]), axis=0).clip(0, trace.length)
    area = trace.integrals(ends[1:], ends[1:])[0] - trace.integrals(ends[:1], ends[:1])[0]
    lanes = line.stretches[(sign * line.stretches[:, 2] > 0) & (vehicle.lane > 0)]
    value = force @ ordinates + intensity @ area + vehicle.lane * lanes[:, 2].sum()
    return Crossing(
        float(value) + 0.0,
        front,
        heading,
        np.stack([force, s, ordinates], axis=1),
        SIDES[column],
        np.stack([intensity, *ends, area], axis=1),
        np.insert(lanes, 0, vehicle.lane, axis=1),
    )


def _search(traces: Traces, vehicle: Vehicle) -> Floats:
    """(4, 2, rows): the value, front, heading and side of the greatest and of the least."""
    best = np.zeros((4, 2, len(traces)))
    best[1], best[2] = np.nan, 1.0
    weight = sum(axle[0] for axle in vehicle.axles) + sum(w * n for w, _, n in vehicle.patches)
    if not weight:
        return best
    noise = 1e-12 * weight * traces.scale
    found = [_while_moving(traces, vehicle, noise)]
    if vehicle.axles and traces.jumps.size:
        found.append(_on_jumps(traces, vehicle))
    for one in found:
        best = np.where(_SIGNS * (one[0] - best[0]) > noise, one, best)
    return best


def _while_moving(traces: Traces, vehicle: Vehicle, noise: float) -> Floats:
    """As `_search`, among the intervals of both headings."""
    offsets = [offset for _, offset in vehicle.axles]
    offsets += [edge for _, lead, length in vehicle.patches for edge in (lead, lead + length)]
    breaks = traces.knots[:, None, :, None] + _HEADINGS[:, None, None] * np.unique(offsets)
    breaks = np.sort(breaks.reshape(len(traces), 2, -1))
    half = np.diff(breaks).reshape(len(traces), -1) / 2
    middle = breaks[..., :-1].reshape(half.shape) + half
    heading = np.repeat(_HEADINGS, half.shape[1] // 2)
    nodes, fit = fitting(traces.coefficients.shape[-1] + bool(vehicle.patches))
    fronts = middle + half * nodes[:, None, None]
    values = _under_patches(traces, vehicle, heading, fronts, middle)
    for force, offset in vehicle.axles:
        values += force * traces.values(fronts - heading * offset, middle - heading * offset)
    values *= 2 * half > NEAR * traces.length
    peak, t = _peaks(values, fit)
    first = (peak >= peak.max(axis=2, keepdims=True) - noise).argmax(axis=2)
    rows = np.arange(len(traces))
    at = np.arange(2)[:, None], rows, first
    front = middle[rows, first] + t[at] * half[rows, first]
    return np.array([_SIGNS * peak[at], front, heading[first], np.where(t[at] > 0, BEFORE, AFTER)])


def _peaks(values: Floats, fit: Floats) -> tuple[Floats, Floats]:
    """(2, rows, intervals) each: the peak toward each sign, and its t, of (nodes, ...) values.

    Only an interval that could pass its row's best value so far is searched for a root.
    """
    signs, polynomials = _SIGNS[..., None], np.tensordot(fit.T, values, 1)
    start, end = signs * values[0], signs * values[-1]
    peak, t = np.maximum(start, end), np.where(end > start, 1.0, -1.0)
    so_far = np.array([values.max(axis=0).max(axis=1), -values.min(axis=0).min(axis=1)])
    swing = abs(polynomials[1:]).sum(axis=0)
    hopeful = np.nonzero((signs * polynomials[0] + swing >= so_far[..., None]) & (swing > 0))
    curves = _SIGNS[hopeful[0]] * polynomials[:, hopeful[1], hopeful[2]].T
    tried = np.hstack([t[hopeful][:, None], crossings(derivative(curves))])
    heights = evaluate(curves[:, None], tried)
    best = np.arange(len(tried)), heights.argmax(axis=1)
    peak[hopeful], t[hopeful] = heights[best], tried[best]
    return peak, t


def _on_jumps(traces: Traces, vehicle: Vehicle) -> Floats:
    """As `_search`, with an axle on a jump. Each axle that is on one takes its worst side."""
    forces, offsets = np.array(vehicle.axles).T
    fronts = traces.jumps[:, None, :, None] + _HEADINGS[:, None, None] * offsets
    fronts, rows = fronts.reshape(len(traces), -1), np.arange(len(traces))
    heading = np.repeat(_HEADINGS, fronts.shape[1] // 2)
    spread = _under_patches(traces, vehicle, heading, fronts, fronts)
    places = fronts[..., None] - np.outer(heading, offsets)
    sides = traces.standing(places.reshape(len(traces), -1))
    found = np.full((4, 2, len(traces)), float(ON))
    for index, (sign, worse) in enumerate(zip(SIGNS, (np.fmax, np.fmin), strict=True)):
        worst = worse(worse(sides[..., 0], sides[..., 1]), sides[..., 2])
        values = spread + worst.reshape(places.shape) @ forces
        noise = 1e-12 * abs(values).max(axis=1, keepdims=True)
        best = (sign * values >= (sign * values).max(axis=1, keepdims=True) - noise).argmax(axis=1)
        found[:3, index] = values[rows, best], fronts[rows, best], heading[best]
    return found


def _under_patches(
    traces: Traces, vehicle: Vehicle, heading: Floats, fronts: Floats, within: Floats
) -> Floats:
    values = np.zeros(fronts.shape)
    for intensity, lead, length in vehicle.patches:
        for sense, back in ((heading, heading * lead), (-heading, heading * (lead + length))):
            values += sense * intensity * traces.integrals(fronts - back, within - back)
    return values
