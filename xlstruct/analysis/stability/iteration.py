"""Equilibrium on the deflected shape, with the axial forces iterated to convergence.

The unknown is the departure from the linear solution. Each pass factorises the stiffness under
the latest axial forces and corrects what is out of balance, so round-off is refined away as the
forces settle. Anderson's mixing of the last few passes keeps it quick near the critical load.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from xlstruct.analysis.stability.mesh import NO_FORCE, Mesh
from xlstruct.analysis.stability.system import System
from xlstruct.analysis.stability.tangent import Tangent, stable_tangent
from xlstruct.model import Flags, Floats

_SETTLED = 1e-10
_NEARLY_SETTLED = 1e-7  # accepted where round-off allows no better
_MOST_PASSES = 60
_MOST_RETREATS = 6
_MEMORY = 4
_NO_SLOPE = 1e-12
_NO_LOAD = 1e-7


@dataclass(frozen=True, eq=False)
class Loading:
    """The linear solution of one loading at the points of a mesh, at a factor of 1."""

    mesh: Mesh
    index: int
    out_of_plumb: float = 0.0

    @cached_property
    def force(self) -> Floats:
        return self.mesh.linear_force(self.index)

    @cached_property
    def slope(self) -> Floats:
        return self.mesh.linear_slope(self.index)

    @property
    def scale(self) -> float:
        return float(self.mesh.linear.force_scale[self.index])

    @cached_property
    def lean(self) -> float:
        """With the net side load; with none, toward +X unless the structure sways the other way."""
        if not self.out_of_plumb:
            return 0.0
        side_load = -self.mesh.linear.reactions[self.index, :, 0].sum()
        if abs(side_load) > _NO_LOAD * self.scale:
            return self.out_of_plumb * float(np.sign(side_load))
        moments = self._per_lean(self.force, self._shear) * self.mesh.weight
        noise = abs(moments) @ (1e-7 * abs(self.slope) + _NO_SLOPE)
        return self.out_of_plumb * (-1.0 if moments @ self.slope > noise else 1.0)

    def leaning(self, factor: float, carried: Floats) -> Floats | float:
        """What the lean adds to dM/ds: the vertical force, on the offset that it gives."""
        if not self.lean:
            return 0.0
        force = factor * self.force + self.mesh.along(carried)
        return self.lean * self._per_lean(force, factor * self._shear + self.mesh.across(carried))

    @cached_property
    def _shear(self) -> Floats:
        return self.mesh.linear_values("V", self.index)

    def _per_lean(self, force: Floats, shear: Floats) -> Floats:
        axes, (along, up) = self.mesh.model.axes[self.mesh.member], self.mesh.line.tangent.T[:2]
        rising = along * axes[:, 0, 1] + up * axes[:, 1, 1]
        normal = along * axes[:, 1, 1] - up * axes[:, 0, 1]
        return -axes[:, 2, 2] * rising * (force * rising - shear * normal)


@dataclass(frozen=True, eq=False)
class Departure:
    """What second-order effects and open sites add to `factor` times the linear solution."""

    system: System
    loading: Loading
    factor: float
    vector: Floats
    elastic: Floats  # (members × 3): the basic forces of the deformations alone
    load: Floats  # Nφ at the points, with the lean's share

    @cached_property
    def basic(self) -> Floats:
        """(members, 3)."""
        return (self.elastic - self.system.clamping @ self.load).reshape(-1, 3)

    @cached_property
    def carried(self) -> Floats:
        return carried_forces(self.system.mesh, self.basic, self.load)

    @property
    def force(self) -> Floats:
        """The whole N at the points."""
        return self.factor * self.loading.force + self.system.mesh.along(self.carried)

    @property
    def slope(self) -> Floats:
        """The whole φ at the points."""
        return self.factor * self.loading.slope + self.system.slopes @ self.vector

    @property
    def compressed(self) -> Flags:
        """(members,)."""
        mesh = self.system.mesh
        least = np.minimum.reduceat(mesh.acting(self.force), mesh.first)
        return least < -10 * NO_FORCE * self.loading.scale

    @property
    def openings(self) -> Floats:
        return self.vector[self.system.first_site :]


@dataclass(frozen=True, eq=False)
class Openings:
    """The state of the sites."""

    is_open: Flags
    start: Floats  # the opening of each; one that is shut keeps it
    wanted: Floats  # at an open site, what must be added to the linear force


def carried_forces(mesh: Mesh, basic: Floats, load: Floats) -> Floats:
    """(members, 2): the force that runs through each, in its chord's axes."""
    axial, start, end = basic.T
    return np.stack([axial, (start - end + mesh.total(load)) / mesh.model.lengths], axis=1)


def settle(
    system: System, loading: Loading, factor: float, sites: Openings, guess: Floats | None = None
) -> Departure | None:
    """None where no stable equilibrium is found. `guess` is a near value of `carried`."""
    mesh, vector = system.mesh, np.concatenate([np.zeros(system.first_site), sites.start])
    elastic = system.stiffness @ (system.deformations @ vector)
    state = Departure(system, loading, factor, vector, elastic, 0 * loading.force)
    carried = np.zeros((len(mesh.model.members), 2)) if guess is None else guess
    tried: list[Floats] = []
    gaps: list[Floats] = []
    retreats, previous = 0, np.inf
    for _ in range(_MOST_PASSES):
        force = mesh.acting(factor * loading.force + mesh.along(carried))
        tangent = stable_tangent(system, force, sites.is_open)
        if tangent is None:
            retreats += 1
            if not tried or retreats > _MOST_RETREATS:
                return None
            carried = (carried + tried[-1]) / 2
            continue
        state = _corrected(state, tangent, loading.leaning(factor, carried), sites.wanted)
        gap = state.carried - carried
        scale = max(factor * loading.scale, abs(state.carried).max())
        error = abs(gap).max() / scale if scale else 0.0
        if tried and (error <= _SETTLED or previous / 2 < error <= _NEARLY_SETTLED):
            return state
        tried, gaps, previous = [*tried[-_MEMORY:], carried], [*gaps[-_MEMORY:], gap], error
        carried = _mixed(tried, gaps)
    return None


def _corrected(
    state: Departure, tangent: Tangent, leaning: Floats | float, wanted: Floats
) -> Departure:
    system, linear_slope = state.system, state.factor * state.loading.slope

    def load_of(vector: Floats) -> Floats:
        return tangent.force * (linear_slope + system.slopes @ vector) + leaning

    excess = system.resisting(state.elastic, load_of(state.vector)) + system.diagonal * state.vector
    excess[system.first_site :] += wanted
    stretch = (system.deformations @ state.vector)[None, system.held_lengths]
    reach = abs(linear_slope).max() * system.mesh.model.lengths.min()
    (step,), (tension,) = tangent.solve(-excess[None], stretch, reach)
    elastic = state.elastic + system.stiffness @ (system.deformations @ step)
    elastic[system.held_lengths] += tension
    vector = state.vector + step
    return Departure(system, state.loading, state.factor, vector, elastic, load_of(vector))


def _mixed(tried: list[Floats], gaps: list[Floats]) -> Floats:
    """The combination of the passes so far that leaves the least gap."""
    following = tried[-1] + gaps[-1]
    if len(tried) < 2:
        return following
    moves, changes = (np.diff(rows, axis=0).reshape(len(rows) - 1, -1) for rows in (tried, gaps))
    shares = np.linalg.lstsq(changes.T, gaps[-1].ravel(), rcond=1e-8)[0]
    return following - (shares @ (moves + changes)).reshape(following.shape)
