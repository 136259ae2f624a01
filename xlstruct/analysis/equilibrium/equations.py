"""One equation for each freedom of each node:

    matrix @ unknown member forces = loads + reactions

A row is `node * width + freedom`, among the structure's own freedoms and in the axes of the node's
support. The transpose of the matrix turns movements into deformations.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from xlstruct.members.basic import basic_forces_of, face_actions, nodal_actions
from xlstruct.members.elements import Elements
from xlstruct.members.loading import summed
from xlstruct.model import Fault, Flags, Floats, Ints, Model, NodeLoads
from xlstruct.model.arrays import zeros_by_entry
from xlstruct.model.geometry import support_axes


@dataclass(frozen=True, eq=False)
class Equations:
    elements: Elements

    @property
    def model(self) -> Model:
        return self.elements.model

    @property
    def width(self) -> int:
        """Freedoms a node."""
        return len(self.model.structure.freedoms)

    @property
    def size(self) -> int:
        return len(self.model.nodes) * self.width

    @cached_property
    def member_rows(self) -> Ints:
        """(members, 2 * width): the rows of each member's two nodes."""
        first = np.ascontiguousarray(self.model.members.ends.T) * self.width
        return (first[:, None] + np.arange(self.width)[:, None]).reshape(2 * self.width, -1).T

    @cached_property
    def member_matrices(self) -> Floats:
        """(members, 2 * width, k): the columns of all the basic forces, released or not."""
        model = self.model
        freedoms, kept = model.structure.freedoms, basic_forces_of(model.structure)
        actions = nodal_actions(model.lengths, model.axes, model.structure)
        angle = np.zeros(len(model.nodes))
        angle[model.supports.node] = model.supports.angle
        angle = angle[model.members.ends]
        turn = support_axes(angle[angle != 0])[:, freedoms][:, :, freedoms]
        actions[angle != 0] = turn @ actions[angle != 0]
        return actions.reshape(len(angle), 2 * self.width, len(kept))

    @cached_property
    def unknowns(self) -> tuple[Ints, Ints]:
        """The member and the basic force of each column of `matrix`."""
        member, basic = np.nonzero(self.elements.releases.unknown)
        return member, basic

    @cached_property
    def matrix(self) -> sparse.csc_array:
        return self.columns_of(np.arange(len(self.model.members)))

    def columns_of(self, member: Ints) -> sparse.csc_array:
        """The columns of `matrix` that belong to some members."""
        kept, releases = basic_forces_of(self.model.structure), self.elements.releases
        columns = (self.member_matrices[member] @ releases.basis[member][:, kept]).mT
        which, basic = np.nonzero(releases.unknown[member])
        matrix = columns_at(columns[which, basic], self.member_rows[member[which]], self.size)
        matrix.eliminate_zeros()
        return matrix

    def basic_forces(self, unknown: Floats, *, loaded: bool = True) -> Floats:
        """(cases, members, 6), from (cases, columns) values of the unknown forces."""
        releases = self.elements.releases
        spread = np.zeros((len(unknown), *releases.unknown.shape))
        spread[:, releases.unknown] = unknown
        forces = np.einsum("mij,cmj->cmi", releases.basis, spread)
        return forces + releases.imposed if loaded else forces

    @cached_property
    def held(self) -> Flags:
        return self._of_supports(self.model.supports.held)

    @cached_property
    def springs(self) -> Floats:
        return self._of_supports(self.model.supports.spring) * ~self.held

    @property
    def supported(self) -> Flags:
        """Rows that have a reaction."""
        return self.held | (self.springs > 0)

    @cached_property
    def loads(self) -> Floats:
        """(cases, rows): nodal loads, and member loads as passed on with no unknown force."""
        model, releases = self.model, self.elements.releases
        faces = self.elements.simple_span
        if releases.coupled.any():
            faces = faces + face_actions(model.lengths, releases.imposed)
        return self.to_rows(self.at_nodes(model.loads.nodal) + self.from_members(faces))

    @cached_property
    def settlements(self) -> Floats:
        """(cases, rows): the movement of the ground under each support or spring."""
        return self.to_rows(self.at_nodes(self.model.loads.settlements)) * self.supported

    def at_nodes(self, loads: NodeLoads) -> Floats:
        """(cases, nodes, 6)."""
        shape = (len(self.model.loads.cases), len(self.model.nodes))
        return summed(loads.value, loads.case, loads.node, shape)

    def from_members(self, faces: Floats) -> Floats:
        """(cases, nodes, 6): what (cases, members, 2, 6) face actions apply to the nodes."""
        model = self.model
        total = zeros_by_entry((len(faces), len(model.nodes)), (6,))
        nodes, by_end = model.members.ends.T.ravel(), faces.transpose(3, 0, 2, 1)
        for freedom in model.structure.freedoms:
            half, axis = divmod(freedom, 3)
            along = np.zeros(by_end.shape[1:])
            for local, cosine in enumerate(model.axes[:, :, axis].T):
                if cosine.any():
                    along += by_end[3 * half + local] * cosine
            along[:, 1] *= -1
            total[..., freedom] = _gathered(along, nodes, len(model.nodes))
        return total

    def deformations(self, movements: Floats, *, sizes: bool = False) -> Floats:
        """(cases, k, members), from (cases, rows). With `sizes`, no term cancels another."""
        matrices = self.member_matrices.transpose(1, 2, 0)
        at_ends = movements.take(self.member_rows.T, axis=1)
        return np.einsum("ikm,cim->ckm", abs(matrices) if sizes else matrices, at_ends)

    def nodal_forces(self, basic: Floats) -> Floats:
        """(cases, rows): what the nodes apply to members with (cases, k, members) basic forces."""
        at_ends = np.einsum("ikm,ckm->cim", self.member_matrices.transpose(1, 2, 0), basic)
        return _gathered(at_ends, self.member_rows.T.ravel(), self.size)

    def member_stiffness(self, basic: Floats) -> Floats:
        """(members, 2 * width, 2 * width), from (members, k, k) on the basic forces."""
        matrices = self.member_matrices.transpose(1, 2, 0)
        half = np.einsum("ikm,klm->ilm", matrices, np.ascontiguousarray(basic.transpose(1, 2, 0)))
        return np.einsum("ilm,jlm->ijm", half, matrices).transpose(2, 0, 1)

    def to_rows(self, values: Floats) -> Floats:
        """(cases, rows), from (cases, nodes, 6) in global axes."""
        supports, values = self.model.supports, values.copy()
        turn = support_axes(supports.angle)
        values[:, supports.node] = np.einsum("sij,csj->csi", turn, values[:, supports.node])
        return values[..., self.model.structure.freedoms].reshape(len(values), self.size)

    def to_global(self, rows: Floats) -> Floats:
        """(cases, nodes, 6) in global axes, from (cases, rows)."""
        supports, shape = self.model.supports, (len(rows), len(self.model.nodes))
        values = np.zeros((*shape, 6))
        values[..., self.model.structure.freedoms] = rows.reshape(*shape, self.width)
        turn = support_axes(supports.angle)
        values[:, supports.node] = np.einsum("sji,csj->csi", turn, values[:, supports.node])
        return values

    def _of_supports(self, values: Flags | Floats) -> np.ndarray:
        spread = np.zeros((len(self.model.nodes), 6), dtype=values.dtype)
        spread[self.model.supports.node] = values
        return spread[:, self.model.structure.freedoms].ravel()


@dataclass(frozen=True, eq=False)
class Equilibrium:
    """The equations of a stable structure: its `active` rows are independent."""

    equations: Equations
    idle: Flags  # (rows,): one row for each rotation that nothing resists; it reads 0 = 0
    undetermined: Flags  # (nodes, 6): global rotations that those leave without a value
    warnings: tuple[Fault, ...] = ()

    @property
    def active(self) -> Flags:
        return ~self.idle

    @property
    def free(self) -> Flags:
        """Rows whose movement is unknown; those on springs are among them."""
        return ~self.idle & ~self.equations.held

    @property
    def indeterminacy(self) -> int:
        unknown = self.equations.elements.releases.unknown.sum() + self.equations.supported.sum()
        return int(unknown - self.active.sum())


def _gathered(values: Floats, places: Ints, size: int) -> Floats:
    """(cases, size): each case's values added up at their places."""
    total = np.empty((len(values), size))
    for case, of_case in enumerate(values):
        total[case] = np.bincount(places, of_case.ravel(), size)
    return total


def columns_at(values: Floats, rows: Ints, size: int) -> sparse.csc_array:
    """A sparse matrix whose j-th column has `values[j]` in `rows[j]`."""
    count, depth = values.shape
    starts = np.arange(0, count * depth + 1, depth)
    return sparse.csc_array((values.ravel().copy(), rows.ravel().copy(), starts), (size, count))
