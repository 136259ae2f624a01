"""How far a shallow truss or arch has gone toward snapping through.

Small-deflection theory misses that a shallow structure loses the rise by which it carries its load.
The mark of that is a feedback: added axial forces, acting on the slopes that the structure already
has, bring about more of the same forces. The share that returns is the greatest eigenvalue of that
map. For two bars or an arch it is the share of the rise that is lost, and they snap through at
about a quarter. The overturning forces of a swaying frame cancel, and return nothing.
"""

from dataclasses import dataclass

import numpy as np

from xlstruct.analysis.stability.buckling import Buckling
from xlstruct.analysis.stability.iteration import Departure, carried_forces
from xlstruct.analysis.stability.system import System
from xlstruct.analysis.stability.tangent import Tangent
from xlstruct.model import Flags, Floats

_MATERIAL = 0.1  # of the rise: results are then wrong by 5% or more
_SHALLOW = 3.0  # times the slope: the members then rise at less than about 1 in 3
_TAKES_PART = 0.3  # of the greatest load Nφ of the forces that return
_PASSES = 10


@dataclass(frozen=True, eq=False)
class Flattening:
    share: float
    members: Flags  # those that flatten
    slope: float  # the greatest in them


def flattening_of(state: Departure) -> Flattening | None:
    """None where it is not material, or is only that of any frame with such large slopes."""
    found = _flattening(state.system, state.slope, state.force)
    return found if found.share > max(_MATERIAL, found.slope) else None


def flattening_at_buckling(buckling: Buckling) -> Flattening | None:
    """Under the linear movements at the critical factor.

    A stocky frame's critical factor is far past any load that it will carry, and there its linear
    slopes are huge. That is no snap-through, which comes while the slopes are still small.
    """
    if not len(buckling.factors):
        return None
    slope = buckling.lowest * buckling.system.mesh.linear_slope(buckling.loading)
    found = _flattening(buckling.system, slope, buckling.force)
    return found if found.share > max(_MATERIAL / 2, _SHALLOW * found.slope) else None


def _flattening(system: System, slope: Floats, force: Floats) -> Flattening:
    """By Arnoldi's method, starting from the compressions."""
    mesh, count = system.mesh, len(system.mesh.model.members)
    unloaded = Tangent(system, 0 * slope, np.zeros(len(system.sites), dtype=bool))
    basis: list[Floats] = []
    returned: list[Floats] = []
    trial, size = np.minimum(force, 0), np.linalg.norm(force)
    while len(basis) < _PASSES and (left := np.linalg.norm(trial)) > 1e-6 * size:
        basis.append(trial / left)
        returned.append(_forces_of(unloaded, basis[-1] * slope))
        trial, size = returned[-1], np.linalg.norm(returned[-1])
        for _ in range(2):  # the second time for round-off
            trial = trial - np.array(basis) @ trial @ basis
    if not basis:
        return Flattening(0.0, np.zeros(count, dtype=bool), 0.0)
    values, shapes = np.linalg.eig(np.array(basis) @ np.array(returned).T)
    greatest = int(np.argmax(values.real))
    loads = np.maximum.reduceat(abs(shapes[:, greatest] @ np.array(basis) * slope), mesh.first)
    members = loads >= _TAKES_PART * loads.max()
    return Flattening(float(values[greatest].real), members, abs(slope[members[mesh.member]]).max())


def _forces_of(unloaded: Tangent, load: Floats) -> Floats:
    """The axial forces that a load Nφ sets up."""
    system = unloaded.system
    pushes = -system.resisting(np.zeros(system.stiffness.shape[0]), load)
    (moved,), (tension,) = unloaded.solve(pushes[None])
    elastic = system.stiffness @ (system.deformations @ moved)
    elastic[system.held_lengths] += tension
    basic = (elastic - system.clamping @ load).reshape(-1, 3)
    return system.mesh.along(carried_forces(system.mesh, basic, load))
