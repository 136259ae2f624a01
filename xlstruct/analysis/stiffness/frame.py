"""A structure's stiffness, factorised once and used for any loads.

Member forces are accumulated from the corrections of an iterative refinement and not worked back
from the final movements, so the nodes balance even beside a very stiff member.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from xlstruct.analysis.equilibrium import Equilibrium
from xlstruct.analysis.equilibrium.equations import Equations
from xlstruct.analysis.stiffness.assembly import Assembly, Solver
from xlstruct.analysis.stiffness.constraints import Constraints, length_constraints
from xlstruct.members.basic import AXIAL, basic_forces_of
from xlstruct.members.loading import mean_tension
from xlstruct.model import Fault, Flags, Floats, ModelError, Place
from xlstruct.model.arrays import zeros_by_entry

_MOST_REFINEMENTS = 12
_CONVERGED = 1e-9
_BALANCED = 1e-10
_LARGE = 1500  # rows


@dataclass(frozen=True, eq=False)
class Response:
    movements: Floats  # (cases, rows)
    forces: Floats  # (cases, members, 6): basic forces, less those that the releases impose
    reactions: Floats  # (cases, rows)
    force_scale: Floats  # (cases,): the size of force against which round-off is judged
    error: Floats  # (cases,): an estimate of the relative error
    locked: Flags  # (cases, members): they keep their length, and cannot take up what is imposed


@dataclass(frozen=True, eq=False)
class Frame:
    equilibrium: Equilibrium

    @property
    def equations(self) -> Equations:
        return self.equilibrium.equations

    @cached_property
    def constraints(self) -> Constraints:
        return length_constraints(self.equations)

    @cached_property
    def solver(self) -> Solver:
        equations, constraints = self.equations, self.constraints
        stiffness = equations.elements.stiffness
        if len(constraints.member):
            stiffness = stiffness.copy()
            stiffness[constraints.member, AXIAL, AXIAL] = constraints.penalty
        blocks = equations.member_stiffness(stiffness)
        try:
            return Assembly(self.equilibrium).factorise(blocks, equations.springs)
        except np.linalg.LinAlgError:
            member = int(np.argmax(blocks.diagonal(axis1=1, axis2=2).max(axis=1)))
            message = (
                "The stiffnesses differ too widely for any figure to be trusted, or the structure "
                f"is all but a mechanism. Member {equations.model.members.names[member]} is the "
                "stiffest: soften very stiff members, and stiffen very soft springs."
            )
            raise ModelError(Fault(message, Place("Members", member, "Section"))) from None

    def respond_to_loads(self, dislocations: Floats | None = None) -> Response:
        """To the model's own cases, with any further (cases, members, 6) free deformations."""
        equations, member = self.equations, self.constraints.member
        deformations = equations.elements.initial_deformations
        if dislocations is not None:
            deformations = deformations + dislocations
        # However large its EA, a member with both nodes held has no mean tension.
        held = -mean_tension(equations.model)[:, member] if len(member) else 0.0
        return self.respond(equations.loads, equations.settlements, deformations, held)

    def respond(
        self, loads: Floats, settlements: Floats, deformations: Floats, held: Floats | float = 0.0
    ) -> Response:
        """To (cases, rows) loads and ground movements, and (cases, members, 6) free deformations.

        `held` is the axial force of each member that keeps its length while its nodes are held.
        Raises ModelError if the matrix cannot be factorised.
        """
        equations, constraints = self.equations, self.constraints
        kept = basic_forces_of(equations.model.structure)
        cases, count = deformations.shape[:2]
        # Deformations and forces are (cases, k, members) here; the axial one comes first.
        initial = deformations.transpose(2, 0, 1)[kept].swapaxes(0, 1)
        rigid, free_stretch = constraints.member, initial[:, 0, constraints.member]
        stiffness = np.ascontiguousarray(equations.elements.stiffness.transpose(1, 2, 0))
        movements = settlements * equations.held
        strained = equations.deformations(movements) - initial if movements.any() else -initial
        forces = _times(stiffness, strained)
        forces[:, 0, rigid] += held
        clamped = self._largest_force(forces)
        if len(rigid):  # a stretch that they pass on may only move the structure as a whole
            passed_on = abs(strained[:, 0, rigid]).max(axis=1)
            clamped = np.maximum(clamped, constraints.bending * passed_on)
        change = reach = scale = np.zeros_like(clamped)
        reactions = equations.nodal_forces(forces) - loads
        for refinement in range(_MOST_REFINEMENTS if cases else 0):
            unbalanced = equations.springs * (settlements - movements) - reactions
            if len(rigid):
                stretch = movements @ constraints.columns - free_stretch
                step, tension = constraints.correct(self.solver, unbalanced, stretch, reach)
                forces[:, 0, rigid] += tension
            elif refinement and (left := self._negligible_error(unbalanced, reach, scale)):
                change = np.full_like(change, left)
                break
            else:
                step = self.solver(unbalanced)
            movements = movements + step
            forces += _times(stiffness, equations.deformations(step))
            reactions = equations.nodal_forces(forces) - loads
            scale = np.maximum(self._largest_force(forces), 1e-3 * clamped)
            reach = np.maximum(self._largest_movement(movements), self._least_reach(scale))
            change = _ratio(self._largest_movement(step), reach)
            if refinement and (change < _CONVERGED).all():
                break

        cancelled = _times(abs(stiffness), equations.deformations(abs(movements), sizes=True))
        error = np.maximum(change, _ratio(1e-16 * self._largest_force(cancelled), scale))
        basic, locked = zeros_by_entry((cases, count), (6,)), np.zeros((cases, count), dtype=bool)
        basic[..., kept] = forces.mT
        if len(rigid):
            stretch = abs(movements @ constraints.columns - free_stretch)
            imposed = np.maximum(abs(free_stretch).max(axis=1), self._largest_movement(settlements))
            limit = np.where(imposed > 0, 1e-9 * np.maximum(imposed, reach), np.inf)
            locked[:, rigid] = stretch > limit[:, None]
        return Response(movements, basic, reactions * equations.supported, scale, error, locked)

    def _negligible_error(self, unbalanced: Floats, reach: Floats, scale: Floats) -> float | None:
        """On a large structure, one solve for all the cases can show that none needs refining."""
        if self.equations.size < _LARGE:
            return None
        if (abs(unbalanced * self.equilibrium.free).max(axis=1) > _BALANCED * scale).any():
            return None
        together = _ratio(unbalanced, reach[:, None]).sum(axis=0, keepdims=True)
        error = float(self._largest_movement(self.solver(together))[0])
        return error if error < _CONVERGED else None

    def _largest_force(self, forces: Floats) -> Floats:
        """Moments are divided by the model's size."""
        model = self.equations.model
        is_force = np.equal(basic_forces_of(model.structure), AXIAL)
        return (abs(forces).max(axis=2) / np.where(is_force, 1.0, model.size)).max(axis=1)

    def _largest_movement(self, movements: Floats) -> Floats:
        model = self.equations.model
        lever = np.where(np.array(model.structure.freedoms) < 3, 1.0, model.lengths.min())
        lever = np.tile(lever, len(model.nodes))
        return np.multiply(abs(movements), lever, order="C").max(axis=1)

    def _least_reach(self, force: Floats) -> Floats:
        """Where constraints allow no movement at all, what the large EA alone would give."""
        penalty = self.constraints.penalty
        return force / penalty.min() if len(penalty) else 0 * force


def _times(stiffness: Floats, deformations: Floats) -> Floats:
    return np.einsum("jkm,ckm->cjm", stiffness, deformations)


def _ratio(part: Floats, whole: Floats) -> Floats:
    return part / np.where(whole > 0, whole, 1.0)
