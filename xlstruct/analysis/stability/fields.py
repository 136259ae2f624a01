"""Diagrams and movements all along the members, as polynomials on the pieces of a mesh."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from xlstruct.analysis.stability.insides import slides
from xlstruct.analysis.stability.iteration import Departure
from xlstruct.analysis.stability.system import System
from xlstruct.members.diagrams import Diagrams
from xlstruct.members.pieces import Pieces
from xlstruct.members.piecewise import Piecewise
from xlstruct.model import Floats
from xlstruct.model.settings import N

_NOISE = 1e-12


def movement_polynomials(
    system: System, vectors: Floats, carried: Floats | None = None
) -> dict[str, Floats]:
    """Dx, Dy and D of (vectors, size), by integrating slope and strain from each Start."""
    mesh, model = system.mesh, system.mesh.model
    nodes = system.equations.to_global(vectors[:, : system.rows])[..., :2]
    ends = np.einsum("mij,cmej->eicm", model.axes[:, :2, :2], nodes[:, model.members.ends])
    slope, (along, up) = (system.slopes @ vectors.T).T, mesh.line.tangent.T[:2]
    strain = 0 * slope if carried is None else mesh.along(carried) * mesh.compliance[:, N]
    # Whatever else lengthens the chord, such as slack, is spread evenly along it.
    rest = ends[1, 0] - ends[0, 0] - mesh.total(strain * along - slope * up)
    spread = (rest / mesh.total(np.ones(len(along))))[:, mesh.member]
    x = mesh.integral(strain * along - slope * up + spread)
    y = mesh.integral(strain * up + slope * along)
    member = mesh.pieces.member
    x[..., 0] += ends[0, 0][:, member]
    from_end = ends[1, 1] - mesh.total(strain * up + slope * along)
    y[..., 0] += np.where(slides(model)[:, 0], from_end, ends[0, 1])[:, member]
    axes = model.axes[member, :, :, None]
    return {"D": y, **{"D" + "xyz"[i]: x * axes[:, 0, i] + y * axes[:, 1, i] for i in range(3)}}


def force_polynomials(name: str, states: Sequence[Departure]) -> Floats:
    """The whole N, V or M of each state. N and V are along and across the undeflected member."""
    mesh = states[0].system.mesh
    carried = np.array([state.carried for state in states])
    values = np.array([s.factor * mesh.linear_values(name, s.loading.index) for s in states])
    if name != "M":
        return mesh.polynomial(values + (mesh.along if name == "N" else mesh.across)(carried))
    x, y = mesh.line.offset.T[:2]
    at_start = np.array([state.basic[mesh.member, 1] for state in states])
    values += at_start + carried[:, mesh.member, 0] * y - carried[:, mesh.member, 1] * x
    return mesh.polynomial(values) + mesh.integral(np.array([state.load for state in states]))


@dataclass(frozen=True, eq=False)
class DeflectedDiagrams(Diagrams):
    """N, V, M, D, Dx, Dy and Dz of states that share a system, a loading each."""

    states: Sequence[Departure] = field(default=(), kw_only=True)
    resultant: bool = field(default=False, kw_only=True)  # with the tendons' primary forces

    @classmethod
    def of(cls, states: Sequence[Departure], *, resultant: bool = False) -> "DeflectedDiagrams":
        linear = states[0].system.mesh.linear
        basic = np.array([s.factor * linear.basic_forces[s.loading.index] for s in states])
        basic[..., :3] += [state.basic for state in states]
        return cls(linear.elements, basic, states=states, resultant=resultant)

    @cached_property
    def pieces(self) -> Pieces:
        return self.states[0].system.mesh.pieces

    def __getitem__(self, name: str) -> Piecewise:
        if name not in self._built:
            terms = self._force(name) if name in ("N", "V", "M") else self._movement(name)
            # Round-off in the higher terms would only slow the search for extremes.
            noise = _NOISE * abs(terms).max(axis=2, keepdims=True)
            self._built[name] = Piecewise(self.pieces, terms * (abs(terms) > noise))
        return self._built[name]

    def _force(self, name: str) -> Floats:
        whole = force_polynomials(name, self.states)
        has_primary = self.resultant and len(self.elements.model.loads.primary)
        return whole + self._linear(f"primary {name}") if has_primary else whole

    def _movement(self, name: str) -> Floats:
        return self._linear(name) + self._added_movements[name]

    def _linear(self, name: str) -> Floats:
        mesh = self.states[0].system.mesh
        linear = [s.factor * mesh.linear_values(name, s.loading.index) for s in self.states]
        return mesh.polynomial(np.array(linear))

    @cached_property
    def _added_movements(self) -> dict[str, Floats]:
        vectors = np.array([state.vector for state in self.states])
        carried = np.array([state.carried for state in self.states])
        return movement_polynomials(self.states[0].system, vectors, carried)
