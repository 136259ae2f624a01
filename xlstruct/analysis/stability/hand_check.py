"""A second-order result, set up for checking by moment distribution with stability functions.

The axial forces and the movements of the joints are taken from the analysis, as the last trial of a
hand calculation would be. The distribution must then give back the end moments, and those must
balance the loads in every sway. End 2m is the Start of member m; moments are clockwise.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from xlstruct.analysis.stability.classical import independent_movements, plain_members
from xlstruct.analysis.stability.functions import StabilityFunctions
from xlstruct.analysis.stability.insides import chord_rotations
from xlstruct.analysis.stability.iteration import Departure
from xlstruct.analysis.stability.mesh import Mesh
from xlstruct.analysis.stability.tangent import Tangent
from xlstruct.model import Flags, Floats, Ints, Model
from xlstruct.model.settings import M

MOST_ENDS, MOST_CYCLES = 30, 25
TOLERANCE = 1e-3  # of the largest moment
_RZ = 5


@dataclass(frozen=True, eq=False)
class HandCheck:
    state: Departure

    @property
    def mesh(self) -> Mesh:
        return self.state.system.mesh

    @property
    def model(self) -> Model:
        return self.mesh.model

    @cached_property
    def obstacle(self) -> str:
        """Why the check cannot be made; empty where it can."""
        members, supports = self.model.members, self.model.supports
        if not self.is_rigid.any():
            return "no member has a rigid joint"
        if self.is_rigid.sum() > MOST_ENDS or len(members) > MOST_ENDS:
            return f"it is written out for up to {MOST_ENDS} member ends"
        if not plain_members(self.mesh, self.state.force)[~members.is_bar].all():
            return "s and c are for straight uniform members with a constant N and no shear strain"
        if np.isfinite(members.spring).any() or supports.spring[:, _RZ].any():
            return "the frame has rotational springs"
        if (self._linear_rows[2::3] * self.mesh.linear.frame.equations.held[2::3]).any():
            return "a support is turned by a settlement"
        if not self.cycles:
            return f"at this load the distribution does not settle in {MOST_CYCLES} cycles"
        return ""

    @cached_property
    def is_rigid(self) -> Flags:
        """(ends,)."""
        members = self.model.members
        return (~members.released[..., M] & ~members.is_bar[:, None]).ravel()

    @cached_property
    def node(self) -> Ints:
        return self.model.members.ends.ravel()

    @cached_property
    def turns(self) -> Flags:
        """(nodes,)."""
        return ~self.mesh.linear.frame.equations.held[2::3]

    @cached_property
    def is_pin(self) -> Flags:
        """(ends,): alone at a joint that turns, so released once and for all."""
        count = np.bincount(self.node[self.is_rigid], minlength=len(self.turns))
        return self.is_rigid & (self.turns & (count == 1))[self.node]

    @cached_property
    def toward_pin(self) -> Flags:
        return (self.is_pin | ~self.is_rigid)[np.arange(len(self.node)) ^ 1]

    @cached_property
    def thrust(self) -> Floats:
        """(members,): the mean compression."""
        return -self.mesh.total(self.state.force) / self.mesh.total(np.ones(len(self.mesh.u)))

    @cached_property
    def across(self) -> Floats:
        """(members,): how far End moves across the chord from Start, turning it clockwise."""
        rows = self._linear_rows + self.state.vector[: self.state.system.rows]
        moved = -(chord_rotations(self.mesh) * rows[self._member_rows]).sum(axis=1)
        moved *= self._facing * self.model.lengths
        return moved * (abs(moved) > 1e-10 * abs(rows).max())

    @cached_property
    def moments(self) -> Floats:
        """(ends,): of the analysis."""
        linear = self.mesh.linear.basic_forces[self.state.loading.index, :, 1:3]
        return self._clockwise(linear + self.state.basic[:, 1:])

    @cached_property
    def fixed_end(self) -> Floats:
        """(ends,): of the members' own loads, with the nodes held and the hinges left free."""
        state, mesh, system = self.state, self.mesh, self.state.system
        rows = np.pad(self._linear_rows, (0, system.size - system.rows))
        tangent = Tangent(system, mesh.acting(state.force), np.zeros(len(system.sites), dtype=bool))
        load = tangent.clamped_load(state.loading.slope - system.slopes @ rows, 0.0)
        linear = mesh.linear.superposed(mesh.linear.elements.clamped_forces)[state.loading.index]
        moments = self._clockwise(linear[:, 1:3] - (system.clamping @ load).reshape(-1, 3)[:, 1:])
        return moments * (abs(moments) > 1e-10 * state.loading.scale * self.model.size)

    @cached_property
    def uniform_loads(self) -> Floats:
        """(members,): w, turning it clockwise about Start; NaN where it has any other load."""
        model, linear, index = self.model, self.mesh.linear, self.state.loading.index
        loads, acts = model.loads, model.loading_factors[index] != 0
        lines, faces = loads.lines, linear.superposed(linear.elements.load_resultants)[index]
        whole = np.ptp(lines.span, axis=1) > (1 - 1e-12) * model.lengths[lines.member]
        values = -faces[:, 1] * self._facing / model.lengths
        for rows, is_other in (
            (lines, ~whole | (lines.value[:, 0] != lines.value[:, 1])),
            (loads.points, True),
            (loads.strains, loads.strains.value[:, 1] != 0),
            (loads.primary, loads.primary.value[:, 1:].any(axis=1)),
        ):
            values[rows.member[acts[rows.case] & is_other]] = np.nan
        return values

    @cached_property
    def couples(self) -> Floats:
        """(nodes,)."""
        return -self._loads[2::3] * self.turns

    @cached_property
    def lean_moments(self) -> Floats:
        """(members,): the vertical force in each, times the offset that the lean gives it."""
        state = self.state
        return self._facing * self.mesh.total(
            state.loading.leaning(1.0, state.carried) + 0 * state.load
        )

    @cached_property
    def sways(self) -> tuple[Ints, Floats, Floats]:
        """Each sway's leading row, its (sways, members) δ, and the work of the loads in it."""
        equations = self.mesh.linear.frame.equations
        free = np.flatnonzero(~equations.supported & (np.arange(equations.size) % 3 < 2))
        stretches = np.zeros((len(self.model.members), equations.size))
        np.put_along_axis(stretches, self._member_rows, equations.member_matrices[..., 0], axis=1)
        leading, basis = independent_movements(stretches[:, free])
        modes = np.zeros((len(leading), equations.size))
        modes[:, free] = basis.T
        across = -(chord_rotations(self.mesh) * modes[:, self._member_rows]).sum(axis=2)
        across *= self._facing * self.model.lengths
        return free[leading], across * (abs(across) > 1e-11), modes @ self._loads

    @cached_property
    def cycles(self) -> int:
        """How many leave no carry-over that matters; 0 where they do not settle."""
        model, far = self.model, np.arange(len(self.node)) ^ 1
        rigidity = 1 / np.where(
            self.mesh.has_no_inertia, 1, self.mesh.compliance[self.mesh.first, M]
        )
        functions = StabilityFunctions(
            np.repeat(self.thrust * model.lengths**2 / rigidity, 2) / np.pi**2
        )
        plain = np.repeat(rigidity / model.lengths, 2) * self.is_rigid
        stiffness = plain * np.where(self.toward_pin, functions.pinned, functions.s)
        total = np.bincount(self.node, stiffness, len(self.turns))[self.node]
        if (abs(total) <= 1e-6 * plain)[self.is_rigid & self.turns[self.node]].any():
            return 0
        shares = stiffness * self.turns[self.node] / np.where(total, total, 1.0)
        turning = np.where(self.is_rigid[far], functions.sway, functions.pinned)
        moments = self.fixed_end - plain * turning * np.repeat(self.across / model.lengths, 2)
        size = abs(self.moments).max()
        for cycle in range(MOST_CYCLES + 1):
            unbalance = np.bincount(self.node, moments, len(self.turns)) - self.couples
            balance = -shares * unbalance[self.node] * (self.is_pin if not cycle else 1)
            carried = (balance * functions.c * ~self.toward_pin)[far]
            moments += balance + carried
            left = abs(carried * self.turns[self.node]).max()
            if cycle and left <= 0.1 * TOLERANCE * size:
                return cycle
        return 0

    @cached_property
    def _facing(self) -> Floats:
        return self.model.axes[:, 2, 2]

    @property
    def _member_rows(self) -> Ints:
        return self.state.system.equations.member_rows

    @cached_property
    def _linear_rows(self) -> Floats:
        linear = self.mesh.linear
        return linear.superposed(linear.response.movements)[self.state.loading.index]

    @cached_property
    def _loads(self) -> Floats:
        linear = self.mesh.linear
        return linear.superposed(linear.frame.equations.loads)[self.state.loading.index]

    def _clockwise(self, sagging: Floats) -> Floats:
        return (sagging * self._facing[:, None] * [1.0, -1.0]).ravel()
