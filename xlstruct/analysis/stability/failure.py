"""Second-order elastic-plastic analysis, hinge by hinge, until the structure has no stiffness.

An open hinge holds its plastic moment and adds no stiffness. One that turns back shuts and keeps
its rotation, and one under a distributed load follows the peak of the moment. The structure fails
where, with its open hinges as pins, it is a mechanism or at its critical load.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from enum import Enum

import numpy as np

from xlstruct.analysis.stability.iteration import Departure, Loading
from xlstruct.analysis.stability.mesh import Mesh
from xlstruct.analysis.stability.roots import lowest_roots
from xlstruct.analysis.stability.stage import OVERSHOOT, Change, Ending, Point, Stage
from xlstruct.analysis.stability.yielding import Faces, Hinge
from xlstruct.analysis.stiffness import Solution
from xlstruct.model import AnalysisError, Floats, Model

_ANGLE = 0.9  # of a piece, under the linear forces at the Rankine load
_FURTHEST = 50.0  # times the Rankine load
_PATIENCE = 12  # changes of the hinges with no rise in the load
_NEARBY = 0.05  # of a member's length: a moving hinge's past rotations so near are merged


class Cause(Enum):
    MECHANISM = "its hinges, taken as pins, make a mechanism"
    DETERIORATED = "its last hinge brings the critical load below the load that it carries"
    PEAK = "no set of open hinges carries any more"
    BUCKLES = "it loses its stiffness before another hinge forms"


@dataclass(frozen=True, eq=False)
class Event:
    factor: float
    hinge: Hinge
    stage: Stage  # just after it; kept bare of its cached matrices
    carried: Floats

    @property
    def unloads(self) -> bool:
        return not self.hinge.is_open

    def critical_factor(self) -> float:
        """With the open hinges as pins and the present axial forces scaled; NaN for none."""
        stage = replace(self.stage)
        if stage.mechanism is not None:
            return 0.0
        force = stage.loading.force + stage.mesh.along(self.carried) / self.factor
        force *= abs(force) > 1e-8 * stage.loading.scale
        found = lowest_roots(stage.system, force, stage.is_open, 1).factors
        return float(found[0]) if len(found) else np.nan


@dataclass(eq=False)
class Failure:
    stage: Stage
    events: list[Event] = field(default_factory=list)
    path: list[Departure] = field(default_factory=list)
    cause: Cause = Cause.BUCKLES
    overstress: float = 0.0  # the most that any section is past its capacity at the end

    @property
    def factor(self) -> float:
        return float(self.path[-1].factor)


def rankine(collapse: float, critical: float) -> float:
    """Merchant's 1/λ = 1/λp + 1/λc. A NaN is a limit that does not exist."""
    softness = float(np.nansum([1 / collapse if collapse else np.inf, 1 / critical]))
    return 1 / softness if softness else np.nan


def has_forces(model: Model, loading: int) -> bool:
    """False where a loading holds only temperature, misfit, settlement or prestress."""
    loads, factors = model.loads, model.loading_factors[loading]
    return any(factors[kind.case].any() for kind in (loads.nodal, loads.points, loads.lines))


def follow_to_failure(
    linear: Solution,
    index: int,
    faces: Faces,
    typical: float,
    critical: float,
    lean: float = 0.0,
    reached: Callable[[float], None] = lambda factor: None,
) -> Failure:
    """`typical` is the Rankine factor, and `reached` is told the factor at the end of each stage.

    Raises AnalysisError where no failure is reached.
    """
    base = Mesh.of(linear)
    mesh = base.refined(typical * base.linear_force(index)[None], _ANGLE)
    stage = Stage(Loading(mesh, index, lean), faces, [])
    found = _follow(stage, typical, critical, reached)
    if found.overstress > 5 * OVERSHOOT:
        # Near a deteriorated critical load, the moment shed by moving a hinge is much amplified.
        with suppress(AnalysisError):
            return _follow(replace(stage, overshoot=OVERSHOOT / 20), typical, critical, reached)
    return found


def _follow(
    stage: Stage, typical: float, critical: float, reached: Callable[[float], None]
) -> Failure:
    found = Failure(stage)
    ceiling, factor, carried = float(np.fmin(critical, _FURTHEST * typical)), 0.0, None
    recent: list[float] = []
    model = stage.mesh.model
    is_self_strain = not has_forces(model, stage.base.index)
    for _ in range(400 + 40 * len(model.members)):
        start = found.stage.solve(factor, carried)
        if start is None:
            found.cause = Cause.DETERIORATED
            return found
        ending = found.stage.advance(start, typical, ceiling)
        last = ending.points[-1]
        factor, carried = last.factor, last.state.carried
        found.path += _lightened([point.state for point in ending.points])
        reached(factor)
        found.overstress = max(float(last.excess.value.max(initial=0)), 0.0)
        if factor > 0.99 * _FURTHEST * typical:
            raise AnalysisError(
                f"tension keeps stiffening the structure, which still stands at {_FURTHEST:g} "
                "times the Rankine load."
            )
        if ending.change is Change.NO_STIFFNESS or not _Changes(found, last).apply(ending):
            return found
        if is_self_strain and len(found.stage.hinges) > 4 + 2 * len(model.members):
            raise AnalysisError(
                "it only strains the structure, whose hinges keep forming to take that up; combine "
                "it with loads."
            )
        recent = [*recent[-_PATIENCE:], factor]
        if len(recent) > _PATIENCE and factor < recent[0] * (1 + 1e-5) and _recurs(found.events):
            found.cause = Cause.PEAK
            return found
    raise AnalysisError("its hinges keep opening and shutting without the load rising.")


def _lightened(states: Sequence[Departure]) -> list[Departure]:
    """The states of one stage without its cached matrices, which would add up to gigabytes."""
    mesh = replace(states[0].system.mesh)
    system, loading = replace(states[0].system, mesh=mesh), replace(states[0].loading, mesh=mesh)
    return [replace(state, system=system, loading=loading) for state in states]


def _recurs(events: Sequence[Event]) -> bool:
    """Whether one place has shut three times lately."""
    places = [(e.hinge.site.member, round(e.hinge.site.u, 2)) for e in events if e.unloads]
    return bool(places) and places[-_PATIENCE:].count(places[-1]) >= 3


class _Changes:
    """What happens to the hinges at one point of the path."""

    def __init__(self, found: Failure, point: Point) -> None:
        self.found, self.point = found, point
        pairs = zip(found.stage.hinges, point.state.openings.tolist(), strict=True)
        self.hinges = [replace(hinge, opening=opening) for hinge, opening in pairs]

    def apply(self, ending: Ending) -> bool:
        """False where the structure has become a mechanism."""
        if ending.change is Change.UNLOADS:
            self._shut(ending.which[0])
            return True
        settled: set[int] = set()
        for spot in ending.which:
            (owner,) = self.point.excess.owners([spot], self.hinges)
            if owner is None or self._returns(owner, spot):
                number = 1 + max((hinge.number for hinge in self.hinges), default=0)
                settled.add(number)
                self._form(self.point.excess.hinge(spot, number), spot == ending.which[0])
            elif self.hinges[owner].number not in settled:
                settled.add(self.hinges[owner].number)
                self._move(owner, spot)
            if self.found.stage.mechanism is not None:
                self.found.cause = Cause.MECHANISM
                return False
        return True

    def _returns(self, index: int, spot: int) -> bool:
        """Whether a hinge would jump back along a length of uniform moment, which needs two."""
        old = self.hinges[index]
        new = self.point.excess.hinge(spot, old.number)
        is_far = new.site.member == old.site.member and abs(new.site.u - old.site.u) > 2 * _NEARBY
        return bool(old.site.bending) and is_far and _trail(self.hinges, new) is not None

    def _form(self, hinge: Hinge, is_first: bool) -> None:
        stage = replace(self.found.stage, hinges=[*self.hinges, hinge])
        turning_back = None
        if stage.mechanism is not None and not self._topples(stage, stage.mechanism):
            # A joint that spins between its hinges, say, is no failure unless the load drives it.
            openings = stage.mechanism[stage.system.first_site :]
            openings = openings / openings[-1]
            if openings.min() < -1e-6 and not self._has_just_shut(hinge):
                turning_back = int(openings.argmin())
            if not is_first and turning_back is not None:
                return
        self._record(stage, hinge)
        if turning_back is not None:
            self._shut(turning_back)

    def _has_just_shut(self, hinge: Hinge) -> bool:
        """If so, the mechanism cannot do without it."""
        last = self.found.events[-1:]
        return any(
            event.unloads
            and event.hinge.site.member == hinge.site.member
            and abs(event.hinge.site.u - hinge.site.u) < 1e-6
            and self.point.factor < event.factor * (1 + 1e-5)
            for event in last
        )

    def _topples(self, stage: Stage, mechanism: Floats) -> bool:
        """Whether the axial forces push the mechanism over."""
        state, model = self.point.state, stage.mesh.model
        force = state.factor * stage.loading.force + stage.mesh.along(state.carried)
        work = (force * stage.mesh.weight) @ (stage.system.slopes @ mechanism) ** 2
        per_opening = [abs(h.site.bending) + abs(h.site.axial) / model.size for h in stage.hinges]
        turn = abs(mechanism[stage.system.first_site :] * per_opening).max()
        return bool(work < -1e-7 * state.factor * stage.loading.scale * model.size * turn**2)

    def _shut(self, index: int) -> None:
        hinges = list(self.hinges)
        hinges[index] = replace(hinges[index], is_open=False)
        self._record(replace(self.found.stage, hinges=hinges), hinges[index])

    def _move(self, index: int, spot: int) -> None:
        old, hinges = replace(self.hinges[index], is_open=False), list(self.hinges)
        hinges[index] = self.point.excess.hinge(spot, old.number)
        trail = _trail(hinges, old)
        if trail is None:
            hinges.append(old)
        else:
            hinges[trail] = hinges[trail].merged(old)
        self.hinges, self.found.stage = hinges, replace(self.found.stage, hinges=hinges)

    def _record(self, stage: Stage, hinge: Hinge) -> None:
        self.hinges, self.found.stage = list(stage.hinges), stage
        self.found.events.append(
            Event(self.point.factor, hinge, replace(stage), self.point.state.carried)
        )


def _trail(hinges: Sequence[Hinge], left: Hinge) -> int | None:
    """The shut hinge that holds what a moving one has left behind it so far."""
    for index, hinge in enumerate(hinges):
        is_own = (hinge.number, hinge.site.member) == (left.number, left.site.member)
        if is_own and not hinge.is_open and abs(hinge.site.u - left.site.u) < _NEARBY:
            return index
    return None
