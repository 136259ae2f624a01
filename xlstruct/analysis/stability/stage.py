"""Raising the load on a structure with a fixed set of hinges, until something changes.

The response is not linear, so the next event is closed in on by secants through solved states,
kept within a bracket.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto
from functools import cached_property

import numpy as np

from xlstruct.analysis.stability.iteration import Departure, Loading, Openings, settle
from xlstruct.analysis.stability.mesh import Mesh
from xlstruct.analysis.stability.system import System
from xlstruct.analysis.stability.tangent import Tangent
from xlstruct.analysis.stability.yielding import Excess, Faces, Hinge, Rows
from xlstruct.model import AnalysisError, Flags, Floats

AT_YIELD = 1e-6  # of the capacity
OVERSHOOT = 1e-4  # the most that a peak beside a hinge passes Mp before the hinge is moved to it
_PROBE = 1e-3  # of the factor: the first step, which gives the rates
_LONGEST_STEP = 0.1
_CLOSE = 1e-7  # of the factor
_STEADY = 1e-4  # a margin that grows more slowly is fixed by statics
_SECANT_STEPS = 20
_MOST_STEPS = 400


class Change(Enum):
    YIELDS = auto()
    UNLOADS = auto()
    NO_STIFFNESS = auto()


@dataclass(frozen=True, eq=False)
class Point:
    """A solved state. A margin is the excess beyond what calls for a change."""

    state: Departure
    excess: Excess
    margin: Floats
    window: Floats  # how near zero a margin must come

    @property
    def factor(self) -> float:
        return self.state.factor

    def at_yield(self, rising: Flags) -> list[int]:
        """The spots that have reached their limit, the furthest first."""
        spots = np.flatnonzero(
            (self.margin > self.window) | (rising & (self.margin > -self.window))
        )
        order = np.argsort(-np.round(self.margin[spots] / AT_YIELD / 4), kind="stable")
        return spots[order].tolist()


@dataclass(frozen=True, eq=False)
class Ending:
    change: Change
    points: list[Point]  # the path to it
    which: Sequence[int] = ()  # the spots that yield, the first ahead; or the hinge that unloads


@dataclass(frozen=True, eq=False)
class Stage:
    base: Loading
    faces: Faces
    hinges: Sequence[Hinge]
    overshoot: float = OVERSHOOT

    @cached_property
    def mesh(self) -> Mesh:
        kinks = [hinge.site for hinge in self.hinges if hinge.site.bending]
        member = np.array([site.member for site in kinks], dtype=int)
        return self.base.mesh.cut_at(member, np.array([site.u for site in kinks]))

    @cached_property
    def system(self) -> System:
        return System(self.mesh, [hinge.site for hinge in self.hinges])

    @cached_property
    def loading(self) -> Loading:
        return replace(self.base, mesh=self.mesh)

    @cached_property
    def rows(self) -> Rows:
        return Rows(self.mesh, self.faces, self.base.index)

    @cached_property
    def is_open(self) -> Flags:
        return np.array([hinge.is_open for hinge in self.hinges], dtype=bool)

    @cached_property
    def mechanism(self) -> Floats | None:
        """A movement that strains nothing with the open hinges as pins, if there is one."""
        unloaded = Tangent(self.system, 0 * self.mesh.weight, self.is_open)
        return None if not self.is_open.any() or unloaded.is_stable else unloaded.softest_mode()

    def solve(self, factor: float, guess: Floats | None) -> Point | None:
        start = np.array([hinge.opening for hinge in self.hinges])
        wanted = 1 - factor * np.array([hinge.linear for hinge in self.hinges])
        sites = Openings(self.is_open, start, wanted)
        state = settle(self.system, self.loading, factor, sites, guess)
        if state is None:
            return None
        excess = self.rows.excess(state)
        owned = np.zeros(len(excess.value), dtype=bool)
        spots = np.flatnonzero(excess.value > -10 * OVERSHOOT).tolist()
        owned[spots] = [owner is not None for owner in excess.owners(spots, self.hinges)]
        window = np.where(owned, 0.4 * self.overshoot, AT_YIELD)
        return Point(state, excess, excess.value - 0.6 * self.overshoot * owned, window)

    def advance(self, start: Point, typical: float, ceiling: float) -> Ending:
        """`typical` is a factor near that of failure; at `ceiling` the structure has buckled."""
        points, latest, size = [start], start, max(typical, start.factor)
        # What is known to happen by `high`, should the bracket close on it.
        high, at_high = ceiling, Ending(Change.NO_STIFFNESS, points)
        target = start.factor + _PROBE * size
        for count in range(_MOST_STEPS):
            low = points[-1]
            if high - low.factor <= _CLOSE * high:
                return at_high
            # Secants crawl where a spot passes from one peak to another, so halve in between.
            crawls = count > _SECANT_STEPS and count % 2 and high < ceiling
            if crawls or not low.factor < target < high:
                target = (low.factor + high) / 2
            point = self.solve(target, low.state.carried * target / (low.factor or np.inf))
            if point is None:
                high, at_high = target, Ending(Change.NO_STIFFNESS, points)
            elif (closing := self._closing(low, point)) is not None:
                high, at_high = target, Ending(Change.UNLOADS, points, [closing])
                if target - low.factor < 1.5 * _PROBE * size:
                    return at_high
            else:
                rates = (point.margin - latest.margin) / (target - latest.factor)
                rising, latest = rates * size > _STEADY, point
                spots = point.at_yield(rising)
                if (point.margin > point.window).any():
                    high, at_high = target, Ending(Change.YIELDS, points, spots)
                elif spots:
                    return Ending(Change.YIELDS, [*points, point], spots)
                else:
                    points.append(point)
                step = (-point.margin[rising] / rates[rising]).min(initial=np.inf)
                target = _within_reach(target + float(step), points[-1].factor, size)
        raise AnalysisError("the search for the next hinge does not converge.")

    def _closing(self, before: Point, after: Point) -> int | None:
        """The hinge that turns back the most."""
        if not len(self.hinges):
            return None
        change = after.state.openings - before.state.openings
        noise = 1e-5 * abs(change).max() + 1e-9 * abs(after.state.openings).max()
        return int(change.argmin()) if change.min() < -noise else None


def _within_reach(target: float, low: float, size: float) -> float:
    """Past the last sound state, and not so far as to leave a gap in the curve."""
    return min(max(target, low + _CLOSE * size), low + _LONGEST_STEP * max(size, low))
