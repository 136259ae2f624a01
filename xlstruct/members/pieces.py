"""Members cut into pieces on which every diagram is one polynomial.

A piece ends wherever a load of any case starts, stops or acts, so that cases superpose coefficient
by coefficient. Curved and tapered members are cut finely enough for about ten figures. Within a
piece, t runs from -1 to 1.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from xlstruct.members.shape import CentreLine, centre_line, parameter, tangent_to_axes
from xlstruct.model import Flags, Floats, Ints, Model

_TICKS = 2**38  # places on a member closer than 1/_TICKS of it are one place
_NEAR = 16  # ticks within which a point asked for is at a break
_CURVE_PIECES = 32
_TAPER_GROWTH = 1.08  # most that a linearly varying property changes over a piece


@dataclass(frozen=True, eq=False)
class Points:
    x: Floats  # along the chord
    position: Floats  # (..., 3), global
    axes: Floats  # (..., 3, 3), whose rows are the tangent, y and z in global components


@dataclass(frozen=True, eq=False)
class Pieces:
    """Sorted by member, then by distance from Start."""

    model: Model
    member: Ints
    bounds: Floats  # (pieces, 2), in the centre line's parameter u

    def __len__(self) -> int:
        return len(self.member)

    @cached_property
    def span(self) -> Floats:
        """(pieces, 2): distances along the chord."""
        return centre_line(self.model, self.member[:, None], self.bounds).x

    @cached_property
    def first(self) -> Ints:
        """Each member's first piece."""
        return np.flatnonzero(self.bounds[:, 0] == 0)

    @cached_property
    def last(self) -> Ints:
        return np.append(self.first[1:], len(self)) - 1

    @cached_property
    def _starts(self) -> Ints:
        return _key(self.member, self.bounds[:, 0])

    def line(self, piece: Ints, t: Floats) -> CentreLine:
        low, high = self.bounds[piece, 0], self.bounds[piece, 1]
        return centre_line(self.model, self.member[piece], (low * (1 - t) + high * (1 + t)) / 2)

    def geometry(self, piece: Ints, t: Floats) -> Points:
        line = self.line(piece, t)
        member = np.broadcast_to(self.member[piece], line.x.shape)
        chord_axes = self.model.axes[member]
        start = self.model.nodes.xyz[self.model.members.start[member]]
        turned = np.stack([line.to_chord(unit) for unit in np.eye(3)], axis=-2)
        offset = np.einsum("...i,...ij->...j", line.offset, chord_axes)
        return Points(line.x, start + offset, turned @ chord_axes)

    def locate(self, member: Ints, x: Floats, after: bool | Flags = True) -> tuple[Ints, Floats]:
        """The piece and t of points; at a break, the piece after it or the one before."""
        u = parameter(self.model, member, x)
        key = _key(member, u) + np.where(after, _NEAR, -_NEAR)
        piece = np.searchsorted(self._starts, np.maximum(key, _key(member, 0 * u)), "right") - 1
        low, high = self.bounds[piece, 0], self.bounds[piece, 1]
        return piece, np.clip((2 * u - low - high) / (high - low), -1.0, 1.0)

    def following(self, member: Ints, x: Floats) -> Ints:
        """The first piece that starts at or past a load's place; at End, the next member's."""
        return np.searchsorted(self._starts, _key(member, parameter(self.model, member, x)))

    def before(self, increments: Floats) -> Floats:
        """For (cases, pieces, ...), the sum over the earlier pieces of the same member."""
        total = np.zeros_like(increments)
        piece, last = self.first, self.last
        while (more := piece < last).any():
            piece, last = piece[more] + 1, last[more]
            total[:, piece] = total[:, piece - 1] + increments[:, piece - 1]
        return total


def _key(member: Ints, u: Floats) -> Ints:
    return 2 * _TICKS * np.asarray(member, dtype=np.int64) + np.rint(u * _TICKS).astype(np.int64)


def cut(model: Model, chosen: Flags | None = None) -> Pieces:
    """The pieces of the chosen members, or of all."""
    members, loads = model.members, model.loads
    chosen = np.ones(len(members), dtype=bool) if chosen is None else chosen
    whole = np.flatnonzero(chosen)
    spread = (loads.lines, loads.primary)
    loaded = np.concatenate([loads.points.member, *(np.repeat(kind.member, 2) for kind in spread)])
    places = np.concatenate([loads.points.at, *(kind.span.ravel() for kind in spread)])
    owners = [whole, whole, loaded[chosen[loaded]]]
    cuts = [0.0 * whole, np.ones(len(whole)), parameter(model, loaded, places)[chosen[loaded]]]
    for index in np.flatnonzero(chosen & ~members.is_prismatic):
        cuts.append(_shape_breaks(model, int(index)))
        owners.append(np.full(len(cuts[-1]), index))
    member, u = np.concatenate(owners), np.concatenate(cuts)
    _, kept = np.unique(_key(member, u), return_index=True)
    member, u = member[kept], u[kept]
    opens = np.flatnonzero(u < 1)
    return Pieces(model, member[opens], np.stack([u[opens], u[opens + 1]], axis=1))


def _shape_breaks(model: Model, index: int) -> Floats:
    members, length = model.members, model.lengths[index]
    breaks: list[Floats] = [np.zeros(1)]
    if members.rise[index]:
        steepness = np.clip(np.ceil(3 * abs(members.rise[index]) / length), 1, 8)
        count = _CURVE_PIECES * (1 if members.circular[index] else int(steepness))
        breaks += [np.linspace(0, 1, count + 1), tangent_to_axes(model, index)]
    if members.section[index] != members.end_section[index]:
        step = members.step[index]
        places = length * _taper_breaks(model, index) if np.isnan(step) else np.array([step])
        breaks.append(parameter(model, np.array([index]), places))
    return np.concatenate(breaks)


def _taper_breaks(model: Model, index: int) -> Floats:
    """Fractions of the length, closer together toward the slender end."""
    members, breaks = model.members, [np.linspace(0, 1, 9)]
    power = members.taper[index]
    laws = {"I": power, "Iy": power, "J": power, "A": 1, "As": 1, "E": 1, "G": 1, "depth": 1}
    ratios = [1.0]
    for name, exponent in laws.items():
        values = getattr(model.sections, name)
        ratio = values[members.end_section[index]] / values[members.section[index]]
        ratios += [ratio ** (1 / exponent)] if ratio > 0 else []
    for ratio in (min(ratios), max(ratios)):
        count = int(np.ceil(abs(np.log(ratio)) / np.log(_TAPER_GROWTH)))
        if count > 1:
            breaks.append((np.geomspace(1, ratio, count + 1)[1:-1] - 1) / (ratio - 1))
    return np.concatenate(breaks)
