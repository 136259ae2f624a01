"""The elastic-plastic path under proportional load, from one event to the next.

Between events the response is linear, unless a hinge under distributed load travels. Then the step
is kept short and ends with a return to yield at the peak's new place, half the rotation being laid
down at each of the two places. Nothing here knows the answer of the linear program.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from xlstruct.analysis.plastic.flow import Dislocations, Flow
from xlstruct.analysis.plastic.inequalities import Points, critical_points, highest
from xlstruct.analysis.plastic.places import Places
from xlstruct.analysis.plastic.strength import Kind, Strength
from xlstruct.analysis.stiffness.frame import Frame
from xlstruct.model import AnalysisError, Flags, Floats

AT_YIELD = 2e-8  # of a capacity
NEAR = 0.02  # of a member's length: a peak this close to a hinge is that hinge, travelling
_OVERSHOOT = 2e-4  # of a capacity, allowed to a travelling hinge before it is brought back
_SAMPLES = np.array([-1.0, -0.5, 0.0, 0.5, 1.0])
_ENDLESS = 1e7  # times the factor at which the first section yields
_FAR = 5.0  # the same, for a self-strain alone, under which hinges may travel for ever


@dataclass(frozen=True, eq=False)
class State:
    factor: float
    forces: Floats  # (unknowns,)
    dislocations: Floats  # (unknowns,)
    gaps: Floats  # (limits,): the slack in ties and struts
    laid: tuple[tuple[Points, Floats], ...] = ()  # the flow of the step that led here

    @property
    def variables(self) -> Floats:
        return np.append(self.forces, self.factor)


@dataclass(frozen=True, eq=False)
class Yielding:
    """The points at yield in a state, and their flow for a unit rise in the load factor."""

    points: Points
    excess: Floats
    labels: np.ndarray
    leaders: Points
    rate: Flow


class Path:
    def __init__(self, strength: Strength, frame: Frame, case: int) -> None:
        equations = frame.equations
        self.places = Places(strength, np.eye(len(strength.model.loads.cases))[case])
        self.limits = strength.under(strength.limits.free[:, case])
        self.response = Dislocations(frame, self.places.joints)
        elastic = frame.respond_to_loads()
        self.elastic_forces: Floats = elastic.forces[case][equations.unknowns]
        self.elastic_movements: Floats = elastic.movements[case]
        self.elastic = self.limits.demand(np.append(self.elastic_forces, 1.0))
        self.is_slack: Flags = strength.limits.kind == Kind.SLACK
        self.collapsed = False
        # Round-off in a member that carries nothing must not pass for a slow rise toward yield.
        sizes = np.where(equations.unknowns[1] == 0, 1.0, strength.model.size)
        typical = np.append(elastic.force_scale[case] * sizes, 1.0)[self.limits.columns]
        self._noise = 1e-9 * (abs(self.limits.terms).sum(axis=2) * typical).sum(axis=1)
        self._endless = strength.endless(strength.load_sizes[case])
        self._is_strain = not strength.load_sizes[case]

    def movements(self, state: State) -> Floats:
        return state.factor * self.elastic_movements + self.response.movements(state.dislocations)

    def states(self) -> Iterator[tuple[State, Yielding]]:
        """From no load until collapse, or until nothing more can yield."""
        nothing = np.zeros(len(self.elastic_forces))
        state, first = State(0.0, nothing, nothing, np.zeros(len(self.limits))), np.inf
        for _ in range(2000 + 20 * len(self.limits)):
            yielding = self._yielding(state)
            yield state, yielding
            if not self.is_slack[yielding.points.limit].all():
                first = min(first, state.factor)
            following = self._advance(state, yielding)
            if following is None or following.factor > min(_ENDLESS * first, self._endless):
                return
            has_travelled = len(following.laid) > 1
            if self._is_strain and has_travelled and state.factor > _FAR * max(first, 1.0):
                return
            state = following
        raise AnalysisError("the hinges did not settle into a mechanism.")

    def _yielding(self, state: State) -> Yielding:
        points, excess = critical_points(self.limits.excess(state.variables))
        chosen = (excess > -AT_YIELD) | (state.gaps[points.limit] > 0)
        points, excess = points.take(chosen), excess[chosen]
        labels = self.places.hinges(points)
        leaders = points.take(self.places.leaders(points, excess, labels, faces=True))
        least = np.where(state.gaps[leaders.limit] > 0, -np.inf, 0.0)
        rise = leaders.of(self.elastic)
        rise[abs(rise) < 1e-3 * self._noise[leaders.limit]] = 0.0
        rate = self.response.flow(self.limits, leaders, rise, least)
        return Yielding(points, excess, labels, leaders, rate)

    def _advance(self, state: State, yielding: Yielding) -> State | None:
        leaders, rate = yielding.leaders, yielding.rate
        closing = rate.amounts < -1e-7 * abs(rate.amounts).max(initial=0)
        closed = (state.gaps[leaders.limit[closing]] / -rate.amounts[closing]).min(initial=np.inf)
        if rate.is_mechanism and not closing.any():
            self.collapsed = True
            return None
        forces = self.elastic_forces + self.response.forces(rate.dislocations)
        rise = self.limits.demand(np.append(forces, 1.0))
        step = min(self._next_event(state, yielding, rise), closed)
        if step < np.inf and self._travels_late(state, rise, step):
            step /= 2
        while step < np.inf:
            trial = self._returned(state, yielding, step)
            if trial is None:
                # Travelling hinges may near a mechanism without ever quite making one.
                if (step := step / 2) < 1e-9 * state.factor:
                    self.collapsed = True
                    return None
                continue
            points, excess = critical_points(self.limits.excess(trial.variables))
            over = (excess > AT_YIELD) & ~self._is_travelling(points, yielding)
            if not over.any():
                return trial
            before = points.take(over).of(self.limits.excess(state.variables))
            step *= float(np.clip((before / (before - excess[over])).min(), 0.1, 1.0))
        return None

    def _travels_late(self, state: State, rise: Floats, step: float) -> bool:
        """Whether a hinge first leaves its place late in a step.

        Half of the step's flow would then be laid down where little of it belongs.
        """
        now = self.limits.excess(state.variables)
        half, whole = (highest(now + share * step * rise)[1].max() for share in (0.5, 1.0))
        return bool(whole > 50 * AT_YIELD and half < whole / 10)

    def _is_travelling(self, points: Points, yielding: Yielding) -> Flags:
        return self.places.nearest(points, yielding.points, faces=True)[1] < NEAR

    def _next_event(self, state: State, yielding: Yielding, rise: Floats) -> float:
        """The step at which a fresh section yields, or a hinge has travelled far enough."""
        now = self.limits.excess(state.variables)

        def first_among(points: Points) -> float:
            points = points.take(points.of(rise) > self._noise[points.limit])
            allowed = _OVERSHOOT * self._is_travelling(points, yielding)
            steps = np.maximum(allowed - points.of(now), 1e-3 * AT_YIELD) / points.of(rise)
            return float(steps.min(initial=np.inf))

        every = np.repeat(np.arange(len(now)), len(_SAMPLES))
        samples = Points(every, np.tile(_SAMPLES, len(now)))
        step = first_among(samples.joined(critical_points(rise)[0]))
        for _ in range(40 if step < np.inf else 0):
            points, excess = critical_points(now + step * rise)
            shorter = first_among(points.take(excess > 1e-12))
            if shorter >= step * (1 - 1e-13):
                break
            step = shorter
        return step

    def _moved(self, state: State, step: float, points: Points, flow: Flow, share: float) -> State:
        dislocations, amounts = share * flow.dislocations, share * flow.amounts
        gaps = state.gaps.copy()
        np.add.at(gaps, points.limit, amounts * self.is_slack[points.limit])
        return State(
            state.factor + step,
            state.forces + step * self.elastic_forces + self.response.forces(dislocations),
            state.dislocations + dislocations,
            np.where(gaps > 1e-9 * state.gaps, gaps, 0.0),
            (*state.laid, (points, amounts)),
        )

    def _returned(self, start: State, yielding: Yielding, step: float) -> State | None:
        """The state after a step, with every hinge back at yield; None if that is past collapse."""
        start = State(start.factor, start.forces, start.dislocations, start.gaps)
        state = self._moved(start, step, yielding.leaders, yielding.rate, step)
        for attempt in range(12):
            points, excess = critical_points(self.limits.excess(state.variables))
            near = excess > -_OVERSHOOT
            points, excess = points.take(near), excess[near]
            near = self._is_travelling(points, yielding)
            points, excess = points.take(near), excess[near]
            if excess.max(initial=0) <= AT_YIELD / 4:
                return state
            labels = self.places.hinges(points)
            points = points.take(self.places.leaders(points, excess, labels, faces=True))
            if not attempt:
                state = self._moved(start, step, yielding.leaders, yielding.rate, step / 2)
            excess = points.of(self.limits.excess(state.variables))
            spare = state.gaps[points.limit]
            if attempt:
                # Or trimming one hinge would leave the others just short of yield, as if closed.
                spare = np.maximum(spare, _laid_near(points, *state.laid[0]))
            flow = self.response.flow(self.limits, points, excess, -spare)
            if flow.is_mechanism:
                return None
            state = self._moved(state, 0.0, points, flow, 1.0)
        return None


def _laid_near(points: Points, others: Points, amounts: Floats) -> Floats:
    """At each point, the flow of the same hinge among the others."""
    same = (points.limit[:, None] == others.limit) & (abs(points.t[:, None] - others.t) < 0.5)
    return np.asarray(same @ amounts)
