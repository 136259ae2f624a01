"""The order in which hinges form, read from the elastic-plastic path."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from xlstruct.analysis.plastic.inequalities import Points
from xlstruct.analysis.plastic.path import NEAR, Path, State, Yielding
from xlstruct.analysis.plastic.strength import Kind, Strength
from xlstruct.analysis.stiffness.frame import Frame
from xlstruct.members.diagrams import Diagrams
from xlstruct.members.elements import build_elements
from xlstruct.members.piecewise import evaluate
from xlstruct.members.shape import centre_line, parameter
from xlstruct.model import AnalysisError, Floats, Ints

MOST_UNKNOWNS = 4000  # the response to each is kept, so the memory grows as the square


@dataclass(eq=False)
class Event:
    """A hinge that forms, or a bar that yields. One that unloads and forms again is two events."""

    factor: float
    state: int  # in which it formed
    member: int
    x: float  # NaN where a straight member yields along its axis
    kind: Kind
    piece: int
    t: float
    moment: float
    axial: float
    final_member: int  # where it has travelled to
    final_x: float
    closed: float = np.nan  # the factor at which it began to unload
    rotation: float = 0.0  # signed as M, when the last hinge forms
    extension: float = 0.0


@dataclass(frozen=True, eq=False)
class Sequence:
    strength: Strength
    case: int
    events: list[Event]
    factor: float  # at collapse; NaN where there is none
    factors: Floats  # (states,)
    movements: Floats  # (states, nodes, 6), global
    states: list[State]

    @property
    def last(self) -> int:
        """The state in which the last hinge forms."""
        return self.events[-1].state if self.events else 0

    @property
    def final_movements(self) -> Floats:
        """(nodes, 6) when the last hinge forms; NaN where undetermined, or nothing collapses."""
        lever = np.repeat([1.0, self.strength.model.size], 3)
        moved = self.movements[self.last]
        kinks = max((abs(event.rotation) for event in self.events), default=0.0)
        noise = 1e-9 * max(abs(moved * lever).max(), kinks * lever[-1]) / lever
        blank = self.strength.equilibrium.undetermined | np.isnan(self.factor)
        return np.where(blank, np.nan, np.where(abs(moved) < noise, 0.0, moved))

    def has_travelled(self, event: Event) -> bool:
        moved = abs(event.final_x - event.x) > 1e-3 * self.strength.model.lengths[event.member]
        return bool(moved) or event.final_member != event.member

    def section_forces(self, state: int) -> Floats:
        """(2, pieces, powers): M and N."""
        loading = np.eye(len(self.strength.model.loads.cases))[self.case]
        return self.strength.forces(self.states[state].forces, self.factors[state] * loading)

    def deflections(self, member: int, x: float) -> Floats:
        """(states,): of a point along the chord's y. The member may have no release but hinges.

        It is bent and kinked from Start onward, then moved as a whole to fit between its nodes.
        """
        strength, model = self.strength, self.strength.model
        twice, places = np.array([member] * 2), np.array([x, model.lengths[member]])
        along = centre_line(model, twice, parameter(model, twice, places)).offset[:, 0]

        factors = np.outer(self.factors, np.eye(len(model.loads.cases))[self.case])
        staged = model.with_loads(model.loads.factored(("",) * len(factors), factors))
        forces = np.array([state.forces for state in self.states])
        basic = strength.equilibrium.equations.basic_forces(forces, loaded=False)
        bent = Diagrams(build_elements(staged), basic, 0 * self.movements)["D"].at(twice, places)

        kinks = np.zeros_like(bent)
        for number, state in enumerate(self.states):
            for points, amounts in state.laid:
                line, limits = strength.pieces.line(*strength.on_piece(points)), strength.limits
                lift = limits.bending[points.limit] * (along[:, None] - line.offset[:, 0])
                lift += points.of(limits.axial) * line.tangent[:, 1]
                before = (strength.member[points.limit] == member) & (line.x <= places[:, None])
                kinks[number] += (lift * before) @ amounts
        share, own = along[0] / along[1], bent + np.cumsum(kinks, axis=0)
        ends = self.movements[:, model.members.ends[member], :3] @ model.axes[member, 1]
        return ends @ np.array([1 - share, share]) + own[:, 0] - share * own[:, 1]


@dataclass(eq=False)
class _Ledger:
    """Knows a hinge from one state to the next by its being close to where it was."""

    path: Path
    events: list[Event] = field(default_factory=list)
    points: Points = field(default_factory=lambda: Points(np.zeros(0, dtype=int), np.zeros(0)))
    owners: Ints = field(default_factory=lambda: np.zeros(0, dtype=int))
    pending: Floats = field(default_factory=lambda: np.zeros((0, 2)))  # rotation and extension
    previous: float = 0.0

    def enter(self, number: int, state: State, yielding: Yielding) -> None:
        self._add_flow(state)
        places = self.path.places
        plastic = ~self.path.is_slack[yielding.points.limit]
        points, labels = yielding.points.take(plastic), yielding.labels[plastic]
        index, distance = places.nearest(points, self.points)
        known = distance < 1.5 * NEAR
        owner = np.full(len(yielding.labels), -1)
        owner[labels[known]] = self.owners[index[known]]
        leaders = places.leaders(points, yielding.excess[plastic], labels)
        member, x = self._where(points.take(leaders))
        for leader, on, at in zip(leaders.tolist(), member.tolist(), x.tolist(), strict=True):
            if owner[labels[leader]] < 0:
                owner[labels[leader]] = len(self.events)
                self._open(number, state, points.take(np.array([leader])), on, at)
            event = self.events[owner[labels[leader]]]
            event.final_member, event.final_x = on, at
        for gone in np.setdiff1d(self.owners, owner[labels]).tolist():
            self.events[gone].closed = self.previous
        self.points, self.owners, self.previous = points, owner[labels], state.factor

    def _where(self, points: Points) -> tuple[Ints, Floats]:
        strength = self.path.places.strength
        whole = self.path.places.is_whole[points.limit]
        return strength.member[points.limit], np.where(whole, np.nan, strength.x(points))

    def _open(self, number: int, state: State, point: Points, member: int, x: float) -> None:
        strength, factors = self.path.places.strength, self.path.places.factors
        piece, t = strength.on_piece(point)
        forces = strength.forces(state.forces, state.factor * factors)
        moment, axial = evaluate(forces[:, piece[0]], t).tolist()
        kind = Kind(strength.limits.kind[point.limit[0]])
        for event, (rotation, extension) in zip(self.events, self.pending.tolist(), strict=True):
            event.rotation, event.extension = rotation, extension
        self.events.append(
            Event(
                state.factor,
                number,
                member,
                x,
                kind,
                int(piece[0]),
                float(t[0]),
                moment,
                axial,
                member,
                x,
            )
        )
        self.pending = np.vstack([self.pending, np.zeros(2)])

    def _add_flow(self, state: State) -> None:
        limits = self.path.places.strength.limits
        for points, amounts in state.laid:
            index, distance = self.path.places.nearest(points, self.points)
            flow = np.stack([limits.bending[points.limit], points.of(limits.axial)], axis=1)
            known = distance < 1.5 * NEAR
            np.add.at(self.pending, self.owners[index[known]], (amounts[:, None] * flow)[known])


def require_few_unknowns(strength: Strength) -> None:
    if strength.unknowns > MOST_UNKNOWNS:
        raise AnalysisError(
            f"it follows up to {MOST_UNKNOWNS:,} member forces and this model has "
            f"{strength.unknowns:,}; the analysis 'plastic' gives the collapse load."
        )


def follow(
    strength: Strength, frame: Frame, case: int, reached: Callable[[float], None] = lambda _: None
) -> Sequence:
    """One case, with everything in it scaled by the load factor, from nothing to collapse."""
    path = Path(strength, frame, case)
    ledger, states = _Ledger(path), list[State]()
    for number, (state, yielding) in enumerate(path.states()):
        ledger.enter(number, state, yielding)
        states.append(state)
        reached(state.factor)
    return Sequence(
        strength,
        case,
        ledger.events,
        states[-1].factor if path.collapsed else np.nan,
        np.array([state.factor for state in states]),
        frame.equations.to_global(np.array([path.movements(state) for state in states])),
        states,
    )
