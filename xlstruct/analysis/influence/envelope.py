"""The envelopes of M and V under a vehicle, and the absolute greatest and least moment.

A member's section forces follow from its basic forces, so one shape for each of those gives the
influence line of any section. At each section the vehicle's worst is exact. The worst section is
found by dividing, again and again, every stretch that could still hold it.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from xlstruct.analysis.influence.route import Route
from xlstruct.analysis.influence.shapes import MOST_AT_ONCE, deflect, dislocation, section_traces
from xlstruct.analysis.influence.trains import SIGNS, extremes
from xlstruct.analysis.stiffness.frame import Frame
from xlstruct.members.basic import basic_forces_of
from xlstruct.model import Floats, Ints
from xlstruct.model.requests.influence import Effect, Vehicle
from xlstruct.model.settings import M, V

_BLOCK = 5_000  # intervals searched at once, to stay within the processor's cache
_WORK = 3_000_000  # sections × pieces × loads², past which stations are thinned
_DIVISIONS, _MOST_CELLS = 12, 24
_FINEST = 5e-7  # of a member: the spacing of sections at which the search ends
_FEWEST_STATIONS = 3
_TWINS = 1e-12  # peaks this near differ only by round-off, which differs between machines


@dataclass(frozen=True, eq=False)
class Envelope:
    frame: Frame
    route: Route
    vehicle: Vehicle

    @cached_property
    def members(self) -> Ints:
        """Those along the path that bend."""
        passed = self.route.passed
        return passed[~self.route.model.members.is_bar[passed]]

    @cached_property
    def count(self) -> int:
        """Stations on each member: those of the settings, or fewer on a very long path."""
        affordable = _WORK // max(len(self.members) * self._intervals * self._loads, 1)
        return min(self.route.model.settings.stations, max(affordable, _FEWEST_STATIONS))

    @property
    def is_too_long(self) -> bool:
        return _FEWEST_STATIONS * len(self.members) * self._intervals * self._loads > 20 * _WORK

    def stations(self, count: int) -> tuple[Ints, Floats]:
        """Indices into `members`, and distances from Start, in the order of the path."""
        lengths = self.route.model.lengths[self.members]
        ends = self.route.position(self.members[:, None], lengths[:, None] * [0.0, 1.0])
        share = np.linspace(0, 1, count)
        x = lengths[:, None] * np.where(ends[:, :1] > ends[:, 1:], share[::-1], share)
        return np.repeat(np.arange(len(lengths)), count), x.ravel()

    @cached_property
    def moments(self) -> Floats:
        """(2, stations): the greatest and the least."""
        return self.at(*self.stations(self.count), M)

    @cached_property
    def shears(self) -> Floats:
        return self.at(*self.stations(self.count), V)

    def at(self, index: Ints, x: Floats, force: int) -> Floats:
        """(2, sections): the greatest and the least of a section force."""
        model, (shapes, at_nodes) = self.route.model, self._shapes
        member = self.members[index]
        shares = dislocation(model, member, x, force)[:, basic_forces_of(model.structure)]
        found, step = [], max(1, _BLOCK // self._intervals)
        for first in range(0, len(x), step):
            part = slice(first, first + step)
            traces = section_traces(
                self.route,
                np.einsum("sb,sbpt->spt", shares[part], shapes[index[part]]),
                np.einsum("sb,sbn->sn", shares[part], at_nodes[index[part]]),
                member[part],
                x[part],
                force,
            )
            values = extremes(traces, self.vehicle)
            found.append(np.where(abs(values) > 1e-10 * self._weight * traces.scale, values, 0.0))
        return np.hstack(found)

    @cached_property
    def worst_sections(self) -> tuple[Effect, Effect]:
        """Where the moment is greatest of all, and where it is least."""
        index, x = self.stations(self.count)
        shape = (len(self.members), self.count)
        searches = [
            _Search(index[:: self.count], x.reshape(shape), sign * values.reshape(shape))
            for sign, values in zip(SIGNS, self.moments, strict=True)
        ]
        rounds = math.ceil(-math.log(_FINEST * (self.count - 1), _DIVISIONS))
        for left in reversed(range(rounds)):
            cells = [search.divided(self._curvature) for search in searches]
            if not left:
                cells = [(index, self._rounded(index, x)) for index, x in cells]
            index, x = (np.concatenate(part) for part in zip(*cells, strict=True))
            values = self.at(np.repeat(index, x.shape[1]), x.ravel(), M).reshape(2, *x.shape)
            greatest, least = values[0, : len(cells[0][0])], -values[1, len(cells[0][0]) :]
            searches = [_Search(*cells[0], greatest), _Search(*cells[1], least)]
        sections = [
            Effect("M", member=int(self.members[index]), at=at)
            for index, at in (search.best() for search in searches)
        ]
        return sections[0], sections[1]

    def _rounded(self, index: Ints, x: Floats) -> Floats:
        """To the last figure that the search can tell, so that a peak at 9 is found at 9."""
        lengths = self.route.model.lengths[self.members[index], None]
        steps = 10.0 ** -np.ceil(np.log10(_FINEST * lengths))
        return np.where(x < lengths, np.minimum(np.rint(x * steps) / steps, lengths), x)

    @property
    def _loads(self) -> int:
        return max(len(self.vehicle.axles) + 2 * len(self.vehicle.patches), 1)

    @property
    def _intervals(self) -> int:
        return (len(self.route.knots) + 1) * self._loads

    @cached_property
    def _weight(self) -> float:
        vehicle = self.vehicle
        spread = sum(w * n for w, _, n in vehicle.patches) + vehicle.lane * self.route.length
        return sum(force for force, _ in vehicle.axles) + spread

    @cached_property
    def _curvature(self) -> Floats:
        """(members,): how sharply the envelope can peak; four times a simple span's 2W/L + w."""
        vehicle, model = self.vehicle, self.route.model
        axles = sum(force for force, _ in vehicle.axles)
        spread = vehicle.lane + sum(patch[0] for patch in vehicle.patches)
        lengths, rise = model.lengths[self.members], abs(model.members.rise[self.members])
        return 4 * (2 * axles / lengths + spread + 8 * self._weight * rise / lengths**2)

    @cached_property
    def _shapes(self) -> tuple[Floats, Floats]:
        """(members, basic forces, ...): the path's shape, and its nodes', for each deformation."""
        model = self.route.model
        kept = basic_forces_of(model.structure)
        member, basic = np.repeat(self.members, len(kept)), np.tile(kept, len(self.members))
        step, found = max(1, MOST_AT_ONCE // (len(model.members) + 6 * len(self.route.knots))), []
        for first in range(0, len(member), step):
            part = slice(first, first + step)
            cuts = np.zeros((len(member[part]), len(model.members), 6))
            cuts[np.arange(len(cuts)), member[part], basic[part]] = 1.0
            nothing = np.zeros((len(cuts), self.frame.equations.size))
            found.append(deflect(self.frame, self.route, nothing, nothing, cuts))
        shapes = np.concatenate([one.coefficients for one in found])
        at_nodes = np.concatenate([one.at_nodes for one in found])
        lead = (len(self.members), len(kept))
        return shapes.reshape(*lead, *shapes.shape[1:]), at_nodes.reshape(*lead, -1)


@dataclass(frozen=True, eq=False)
class _Search:
    """Rows of evenly spaced sections, each within one member."""

    index: Ints  # (rows,)
    x: Floats  # (rows, points)
    value: Floats

    def divided(self, curvature: Floats) -> tuple[Ints, Floats]:
        """New rows, across the cells that a peak of this curvature could lift above the best."""
        width, best = abs(np.diff(self.x)), self.value.max()
        step = abs(np.diff(self.value))
        lift = curvature[self.index, None] * width**2 / 8
        bulge = lift * (1 - step / (4 * lift)).clip(0) ** 2
        bound = np.maximum(self.value[:, 1:], self.value[:, :-1]) + bulge
        # A peak may also be a corner, which rises no more steeply than the cell beside it.
        rises = np.pad(np.diff(self.value), ((0, 0), (1, 1)), constant_values=np.nan)
        corner = np.minimum(self.value[:, :-1] + rises[:, :-2], self.value[:, 1:] - rises[:, 2:])
        bound = np.fmax(bound, corner).ravel()
        order = np.argsort(-bound, kind="stable")[:_MOST_CELLS]
        hopeful = order[bound[order] >= best - _TWINS * abs(best)]
        row, cell = np.divmod(np.sort(hopeful), width.shape[1])
        low, high = self.x[row, cell], self.x[row, cell + 1]
        return self.index[row], np.linspace(low, high, _DIVISIONS + 1, axis=1)

    def best(self) -> tuple[int, float]:
        """Of twin peaks, the first along the path."""
        peaks = self.value.max(axis=1)
        row = int(np.argmax(peaks >= peaks.max() - _TWINS * abs(peaks.max())))
        return int(self.index[row]), float(self.x[row, self.value[row].argmax()])
