"""The yield condition of a whole structure, as limits on its unknown member forces.

A limit is one face of the yield surface along one piece of one member. A tie or strut has one
more, of no capacity, that keeps its mean force to the sign it can carry. Torsion, shear, springs
and supports never yield.
"""

from dataclasses import dataclass, replace
from enum import IntEnum
from functools import cached_property

import numpy as np
from scipy import sparse

from xlstruct.analysis.equilibrium import Equilibrium
from xlstruct.analysis.plastic.inequalities import Inequalities, Points
from xlstruct.members.basic import basic_forces_of
from xlstruct.members.pieces import Pieces
from xlstruct.model import Columns, Flags, Floats, Ints, Model

_ENDLESS = 1e10


class Kind(IntEnum):
    HINGE = 0
    AXIAL = 1
    SLACK = 2


@dataclass(frozen=True, eq=False)
class Limits(Columns):
    """Each reads `bending`·M + `axial`·N ≤ `capacity`; those two also give its plastic flow."""

    piece: Ints
    span: Floats  # (limits, 2): the part of the piece that it covers, in the piece's t
    kind: Ints
    face: Floats  # (limits, 2): m and n
    bending: Floats
    axial: Floats  # (limits, powers)
    capacity: Floats  # (limits, powers)
    unit: Floats  # (limits, forces, powers): under a unit of each of the member's unknown forces
    free: Floats  # (limits, cases, powers): under the loads, with every unknown force at zero


@dataclass(frozen=True, eq=False)
class Strength:
    """Its variables are the unknown forces of the equilibrium equations, then the load factor."""

    equilibrium: Equilibrium
    pieces: Pieces
    limits: Limits
    unit: Floats  # (2, pieces, forces, powers): M and N under a unit of each unknown force
    free: Floats  # (2, pieces, cases, powers): M and N under the loads

    @property
    def model(self) -> Model:
        return self.pieces.model

    @property
    def unknowns(self) -> int:
        return len(self.equilibrium.equations.unknowns[0])

    @cached_property
    def member(self) -> Ints:
        """Of each limit."""
        return self.pieces.member[self.limits.piece]

    @cached_property
    def columns(self) -> Ints:
        """(members, forces): the variable of each; a released force has no terms, so any serves."""
        unknown = self.equilibrium.equations.elements.releases.unknown
        number = np.maximum(np.cumsum(unknown) - 1, 0).reshape(unknown.shape)
        return number[:, basic_forces_of(self.model.structure)]

    @cached_property
    def rows(self) -> Ints:
        """The equations with no reaction in them. A spring never yields, so it is a support."""
        return np.flatnonzero(self.equilibrium.active & ~self.equilibrium.equations.supported)

    @cached_property
    def matrix(self) -> sparse.csr_array:
        return self.equilibrium.equations.matrix.tocsr()[self.rows]

    def under(self, load: Floats) -> Inequalities:
        """With (limits, powers) `load` as the term of the load factor."""
        columns = self.columns[self.member]
        factor = np.full((len(columns), 1), self.unknowns)
        terms = np.concatenate([self.limits.unit, load[:, None]], axis=1)
        return Inequalities(np.hstack([columns, factor]), terms, self.limits.capacity)

    def on_piece(self, points: Points) -> tuple[Ints, Floats]:
        low, high = self.limits.span[points.limit].T
        return self.limits.piece[points.limit], (low * (1 - points.t) + high * (1 + points.t)) / 2

    def x(self, points: Points) -> Floats:
        """Distances from Start."""
        return self.pieces.line(*self.on_piece(points)).x

    def share(self, points: Points) -> Floats:
        """Fractions of the way along the centre line."""
        piece, t = self.on_piece(points)
        low, high = self.pieces.bounds[piece].T
        return (low * (1 - t) + high * (1 + t)) / 2

    def forces(self, unknown: Floats, factors: Floats) -> Floats:
        """(2, pieces, powers): M and N, from the unknown forces and a factor on each case."""
        own = np.append(unknown, 0.0)[self.columns[self.pieces.member]]
        return np.einsum("qpfk,pf->qpk", self.unit, own) + factors @ self.free

    def elastic_demand(self, unknown: Floats) -> Floats:
        """(limits, cases, powers), from (cases, unknowns) forces."""
        own = np.pad(unknown, ((0, 0), (0, 1)))[:, self.columns[self.member]]
        return np.einsum("lfk,clf->lck", self.limits.unit, own) + self.limits.free

    def with_limits(self, limits: Limits) -> "Strength":
        return replace(self, limits=limits)

    @cached_property
    def load_sizes(self) -> Floats:
        """(cases,): the sum of the loads as forces, with no regard to their signs."""
        loads, per_force = self.model.loads, np.repeat([1.0, 1 / self.model.size], 3)
        spread = abs(loads.lines.value).mean(axis=1) * np.diff(loads.lines.span)[:, 0]
        sizes = np.zeros(len(loads.cases))
        np.add.at(sizes, loads.lines.case, spread)
        for rows in (loads.nodal, loads.points):
            np.add.at(sizes, rows.case, abs(rows.value) @ per_force)
        return sizes

    def endless(self, force: float) -> float:
        """A factor past which only the round-off of loads of this size can be causing yield."""
        demand = abs(self.limits.bending) * self.model.size + abs(self.limits.axial[:, 0])
        least = float(force * demand.min(initial=np.inf)) if force else 0.0
        return _ENDLESS / least if least else np.inf

    @cached_property
    def never_yields(self) -> Flags:
        """(members,)."""
        yields = self.member[self.limits.kind != Kind.SLACK]
        return ~np.isin(np.arange(len(self.model.members)), yields)
