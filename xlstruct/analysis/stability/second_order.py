"""Second-order elastic analysis of each loading: P-Δ and P-δ, with small deflections.

A loading at or above its critical load is not solved. Below it, where the iteration fails from the
linear forces, the load is put on in steps, which either arrives or shows where equilibrium ends.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from xlstruct.analysis.stability.fields import DeflectedDiagrams
from xlstruct.analysis.stability.iteration import Departure, Loading, Openings, settle
from xlstruct.analysis.stability.mesh import NO_FORCE, Mesh
from xlstruct.analysis.stability.one_way import OneWay
from xlstruct.analysis.stability.system import System
from xlstruct.analysis.stability.tangent import stable_tangent
from xlstruct.analysis.stiffness import Solution
from xlstruct.members.shape import centre_line
from xlstruct.model import Floats, Model, Names
from xlstruct.model.settings import M, N, V

AT_CRITICAL = 1 + 1e-7  # a load this near the critical one is at it
_ANGLE = 1.8  # of a piece, for about eight figures between its points
_LEAST_STEP = 1e-3
_MOST_SWITCHES = 40


@dataclass(frozen=True, eq=False)
class SecondOrder:
    """The arrays are those of `Solution`, for the loadings that have a stable equilibrium.

    The states depart from the solution with tendons as self-strains. `linear` may be the one with
    their equivalent loads, which moves alike; the forces here are then resultants, as its own are.
    """

    linear: Solution
    states: Sequence[Departure]
    critical: Sequence[int]  # loadings at or above their critical load
    limits: dict[int, float]  # others whose equilibrium ends, and the factor at which it does

    @property
    def model(self) -> Model:
        return self.linear.model

    @cached_property
    def loadings(self) -> list[int]:
        return [state.loading.index for state in self.states]

    @property
    def names(self) -> Names:
        return tuple(self.linear.names[index] for index in self.loadings)

    @property
    def force_scale(self) -> Floats:
        return self.linear.force_scale[self.loadings]

    @cached_property
    def displacements(self) -> Floats:
        rows = np.array([state.vector[: state.system.rows] for state in self.states])
        return self.linear.displacements[self.loadings] + self._to_global(rows)

    @cached_property
    def reactions(self) -> Floats:
        rows = np.array([s.system.resisting(s.elastic, s.load) for s in self.states])
        equations = self.linear.frame.equations
        added = self._to_global(rows[:, : equations.size] * equations.supported)
        return self.linear.reactions[self.loadings] + added[:, self.model.supports.node]

    @cached_property
    def end_forces(self) -> Floats:
        every = np.arange(len(self.model.members))
        tangent = centre_line(self.model, every[:, None], np.array([0.0, 1.0])).tangent
        x, y = np.array([state.carried for state in self.states]).transpose(2, 0, 1)[..., None]
        forces = self.linear.end_forces[self.loadings]
        forces[..., N] += x * tangent[..., 0] + y * tangent[..., 1]
        forces[..., V] += x * tangent[..., 1] - y * tangent[..., 0]
        forces[..., M] += [state.basic[:, 1:] for state in self.states]
        return forces

    def end_force(self, force: int) -> Floats:
        return self.end_forces[..., force].copy()

    @cached_property
    def diagrams(self) -> DeflectedDiagrams:
        return DeflectedDiagrams.of(self.states, resultant=not len(self.model.loads.primary))

    def _to_global(self, rows: Floats) -> Floats:
        return self.linear.frame.equations.to_global(rows)


def solve_second_order(
    linear: Solution,
    loadings: Sequence[int],
    out_of_plumb: float = 0.0,
    one_way: OneWay | None = None,
    in_turn: Callable[[Sequence[int]], Iterable[int]] = iter,
) -> SecondOrder:
    """`in_turn` gives out the loadings, and may show progress as it does."""
    one_way, base = one_way or OneWay.none(linear), Mesh.of(linear)
    forces = np.array([base.linear_force(index) for index in loadings])
    mesh = base.refined(forces, _ANGLE)
    found = _on_mesh(System(mesh, one_way.sites), in_turn(loadings), out_of_plumb, one_way)
    if not found.states:
        return found
    final = [base.linear_force(s.loading.index) + base.along(s.carried) for s in found.states]
    finer = base.refined(np.array(final), 1.3 * _ANGLE)
    if (np.bincount(finer.pieces.member) > np.bincount(mesh.pieces.member)).any():
        mesh = base.refined(np.vstack([forces, final]), _ANGLE)
        found = _on_mesh(System(mesh, one_way.sites), in_turn(loadings), out_of_plumb, one_way)
    return found


def _on_mesh(
    system: System, loadings: Iterable[int], out_of_plumb: float, one_way: OneWay
) -> SecondOrder:
    mesh, states, critical, limits = system.mesh, [], [], {}
    for index in loadings:
        loading = Loading(mesh, index, out_of_plumb)
        force = AT_CRITICAL * mesh.acting(loading.force)
        if (force < 0).any() and stable_tangent(system, force, one_way.idle(index)) is None:
            critical.append(index)
            continue
        state, reached = _in_steps(system, loading, one_way)
        if state:
            states.append(state)
        else:
            limits[index] = reached
    return SecondOrder(mesh.linear, states, critical, limits)


def _in_steps(system: System, loading: Loading, one_way: OneWay) -> tuple[Departure | None, float]:
    """The state under the full load, if there is one, and the highest factor reached."""
    reached, step, guess = 0.0, 1.0, None
    while step > _LEAST_STEP:
        factor = min(reached + step, 1.0)
        state = _with_slack(system, loading, factor, one_way, guess)
        if state is None:
            step /= 2
        elif factor == 1:
            return state, factor
        else:
            reached, guess = factor, state.carried
    return None, reached


def _with_slack(
    system: System, loading: Loading, factor: float, one_way: OneWay, guess: Floats | None
) -> Departure | None:
    """One-way members are let go or taken up, the worst first, until none is in the wrong state."""
    sense, is_open = one_way.sense, one_way.idle(loading.index)
    if not (loading.force < 0).any():
        is_open = one_way.gaps[loading.index] > 0
    gaps, forces = factor * one_way.gaps[loading.index], factor * one_way.forces(loading.index)
    stiffness = system.equations.elements.stiffness[one_way.member, 0, 0]
    for _ in range(_MOST_SWITCHES + 2 * len(sense)):
        state = settle(system, loading, factor, Openings(is_open, sense * gaps, -forces), guess)
        if state is None:
            return None
        slack = stiffness * (gaps - sense * state.openings)
        margin = np.where(is_open, slack, sense * (forces + state.carried[one_way.member, 0]))
        if (margin >= -10 * NO_FORCE * loading.scale).all():
            return state
        is_open = is_open ^ (np.arange(len(sense)) == margin.argmin())
    return None
