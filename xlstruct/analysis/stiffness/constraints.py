"""Members that keep their length, as constraints on the movements.

They share one large EA in the factorised matrix, and conjugate residuals on their axial forces
remove the stretch that it leaves. Starting from zero, that reaches the limit of an ever larger EA,
also where statics leaves the axial forces undetermined.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from xlstruct.analysis.equilibrium.equations import Equations, columns_at
from xlstruct.analysis.stiffness.assembly import Solver
from xlstruct.members.basic import AXIAL, M_END, M_START
from xlstruct.model import Floats, Ints

_MOST_STEPS = 400


@dataclass(frozen=True, eq=False)
class Constraints:
    member: Ints
    columns: sparse.csc_array  # (rows, constraints): the nodal forces of a unit tension
    penalty: Floats  # EA/L of each
    bending: float = 0.0  # a typical stiffness across them

    def correct(
        self, solver: Solver, unbalanced: Floats, stretch: Floats, reach: Floats
    ) -> tuple[Floats, Floats]:
        """The movements and tensions that carry `unbalanced` and take up `stretch`.

        `reach` is each case's size of movement so far, against which a stretch is negligible.
        """
        root = np.sqrt(self.penalty)
        movement = solver(unbalanced - self.forces(self.penalty * stretch))
        residual = root * (stretch + movement @ self.columns)
        floor = 1e-15 * np.maximum(reach, abs(movement @ abs(self.columns)).max(axis=1))
        tension = np.zeros_like(residual)
        step, step_moved, step_stretch = 0 * residual, 0 * movement, 0 * residual
        previous, going = np.ones(len(residual)), np.ones(len(residual), dtype=bool)
        for _ in range(_MOST_STEPS):
            going &= abs(residual / root).max(axis=1) > floor
            if not going.any():
                break
            moved = solver(self.forces(root * residual))
            stretched = root * (moved @ self.columns)
            energy = _dot(residual, stretched)
            # A residual that moves nothing is a stretch that the structure cannot take up.
            going &= energy > 1e-12 * _dot(residual, residual)
            keep = np.where(going, energy / previous, 0.0)[:, None]
            step, step_moved = residual + keep * step, moved + keep * step_moved
            step_stretch = stretched + keep * step_stretch
            previous = np.where(going, energy, 1.0)
            size = (going * energy / np.where(going, _dot(step_stretch, step_stretch), 1.0))[
                :, None
            ]
            tension += size * step
            movement -= size * step_moved
            residual -= size * step_stretch
        return movement, root * (tension + residual)

    def forces(self, tension: Floats) -> Floats:
        return (self.columns @ tension.T).T


def _dot(first: Floats, second: Floats) -> Floats:
    return np.einsum("ci,ci->c", first, second)


def length_constraints(equations: Equations) -> Constraints:
    elements, lengths = equations.elements, equations.model.lengths
    member = np.flatnonzero(elements.keeps_length)
    values = equations.member_matrices[member, :, AXIAL]
    columns = columns_at(values, equations.member_rows[member], equations.size)
    if not len(member):
        return Constraints(member, columns, np.zeros(0))
    # About 12EI/L²: large beside that, but no larger than the factorisation can bear.
    softness = elements.flexibility[member][:, [M_START, M_END], [M_START, M_END]].min(axis=1)
    bending = 4 / (softness * lengths[member])
    rigidity = max(1e4 * float(np.median(bending)), 10 * float(bending.max()))
    typical = float(np.median(bending / lengths[member]))
    return Constraints(member, columns, rigidity / lengths[member], typical)
