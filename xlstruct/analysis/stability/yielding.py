"""Plastic hinges on a deflected structure: where it is nearest to yield, and what stands there.

A face of the yield surface reads m·M/Mp + n·N/Np ≤ 1. Each face of each piece is a row, whose
excess is a polynomial, so that a hinge within a span is placed at a root and never at a sample.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from xlstruct.analysis.plastic.inequalities import summits
from xlstruct.analysis.plastic.strength import Kind, Strength
from xlstruct.analysis.stability.fields import force_polynomials
from xlstruct.analysis.stability.iteration import Departure
from xlstruct.analysis.stability.mesh import NODES, ORDER, TO_COEFFICIENTS, Mesh
from xlstruct.analysis.stability.system import Site
from xlstruct.members.piecewise import evaluate
from xlstruct.members.properties import property_at
from xlstruct.model import Floats, Ints, Model
from xlstruct.model.settings import M

_NO_DIP = 2e-3  # of Mp: a peak with no deeper dip between it and a hinge is that hinge, moving
_RZ = 5


@dataclass(frozen=True)
class Hinge:
    """Or a place that yields axially. Its opening times 1 is the work that it has absorbed."""

    site: Site
    x: float
    linear: float  # the share of its capacity that the linear solution uses, at a factor of 1
    number: int  # a hinge that moves keeps it
    opening: float = 0.0
    is_open: bool = True

    def merged(self, other: "Hinge") -> "Hinge":
        """Two shut hinges close together, as one at their centroid."""
        total = self.opening + other.opening
        share = other.opening / total if total > 0 else 0.0
        ours, theirs = (np.array([h.site.u, h.site.bending, h.site.axial]) for h in (self, other))
        site = Site(self.site.member, *(ours + share * (theirs - ours)).tolist())
        return replace(self, site=site, opening=total)


@dataclass(frozen=True, eq=False)
class Faces:
    """Sorted by member."""

    member: Ints
    face: Floats  # (faces, 2): m and n

    @classmethod
    def of(cls, strength: Strength) -> "Faces":
        rows = np.column_stack([strength.member, strength.limits.face])
        rows = np.unique(rows[strength.limits.kind != Kind.SLACK], axis=0)
        return cls(rows[:, 0].astype(int), rows[:, 1:])


@dataclass(frozen=True, eq=False)
class Rows:
    """Sorted by face, then along the member."""

    mesh: Mesh
    faces: Faces
    loading: int

    @cached_property
    def face(self) -> Ints:
        counts = np.bincount(self.mesh.pieces.member)[self.faces.member]
        return np.repeat(np.arange(len(counts)), counts)

    @cached_property
    def member(self) -> Ints:
        return self.faces.member[self.face]

    @cached_property
    def piece(self) -> Ints:
        along = np.arange(len(self.face)) - np.searchsorted(self.face, self.face)
        return self.mesh.pieces.first[self.member] + along

    def excess(self, state: Departure) -> "Excess":
        moment, force = (force_polynomials(name, [state])[0, self.piece] for name in "MN")
        bending, axial = self._shares
        mean = bending.mean(axis=1, keepdims=True)
        # The mean keeps the moment's whole polynomial; only a taper leaves a rest to be fitted.
        rest = (bending - mean) * evaluate(moment[:, None], NODES)
        rest += axial * evaluate(force[:, None], NODES) - 1
        polynomials = mean * moment + np.pad(rest @ TO_COEFFICIENTS.T, ((0, 0), (0, 1)))
        polynomials *= abs(polynomials) > 1e-12
        terms = np.flatnonzero(polynomials.any(axis=0)).max(initial=0) + 1
        ends = np.ones(len(polynomials))
        higher = np.where(evaluate(polynomials, ends) > evaluate(polynomials, -ends), 1.0, -1.0)
        inner = summits(polynomials[:, :terms])
        t = np.stack([-ends, ends, np.where(np.isnan(inner), higher, inner)], axis=1)
        return Excess(self, polynomials, t.ravel(), evaluate(polynomials[:, None], t).ravel())

    def hinge(self, row: int, t: float, number: int) -> Hinge:
        mesh, member, piece = self.mesh, self.member[[row]], self.piece[[row]]
        x = mesh.pieces.line(piece, np.array([t])).x
        linear = (mesh.linear_values(q, self.loading).reshape(-1, ORDER)[piece[0]] for q in "MN")
        bending, axial, moment, force = (
            float(evaluate(TO_COEFFICIENTS @ values, np.array(t)))
            for values in (self._shares[0][row], self._shares[1][row], *linear)
        )
        site = Site(int(member[0]), self.u(row, t), bending, axial)
        return Hinge(site, float(x[0]), bending * moment + axial * force, number)

    def u(self, row: int, t: float) -> float:
        low, high = self.mesh.pieces.bounds[self.piece[row]]
        return float(low * (1 - t) + high * (1 + t)) / 2

    def twin(self, site: Site) -> tuple[int, int] | None:
        """The (member, end) that carries the same moment as a site, across a plain joint."""
        return self._pairs.get((site.member, int(site.u))) if site.u in (0, 1) else None

    @cached_property
    def _pairs(self) -> dict[tuple[int, int], tuple[int, int]]:
        return _twins(self.mesh.model, self.loading)

    @cached_property
    def _shares(self) -> tuple[Floats, Floats]:
        """(rows, points): m/Mp and n/Np."""
        mesh, face = self.mesh, self.faces.face[self.face]
        bending, axial = (
            np.nan_to_num(1 / property_at(mesh.model, name, mesh.member, mesh.line.x))
            for name in ("Mp", "Np")
        )
        return (
            face[:, :1] * bending.reshape(-1, ORDER)[self.piece],
            face[:, 1:] * axial.reshape(-1, ORDER)[self.piece],
        )


@dataclass(frozen=True, eq=False)
class Excess:
    """The share of the capacity that is used, less 1, at three spots of each row.

    They are its two ends, and its summit between them or else the higher end again.
    """

    rows: Rows
    polynomials: Floats
    t: Floats  # (spots,)
    value: Floats

    def hinge(self, spot: int, number: int) -> Hinge:
        return self.rows.hinge(spot // 3, float(self.t[spot]), number)

    def owners(self, spots: Sequence[int], hinges: Sequence[Hinge]) -> list[int | None]:
        """For each spot, the nearest open hinge whose own peak it is, if any."""
        near: dict[int, dict[int, Site]] = defaultdict(dict)  # by member, then by hinge
        for index, hinge in enumerate(hinges):
            if hinge.is_open:
                site = near[hinge.site.member][index] = hinge.site
                if twin := self.rows.twin(site):
                    near[twin[0]][index] = site
        return [self._owner(spot, near[int(self.rows.member[spot // 3])]) for spot in spots]

    def _owner(self, spot: int, sites: Mapping[int, Site]) -> int | None:
        rows, row = self.rows, spot // 3
        member, (m, n) = int(rows.member[row]), rows.faces.face[rows.face[row]]
        peak, owners = rows.u(row, self.t[spot]), []
        for index, site in sites.items():
            if bool(m) != bool(site.bending):
                continue
            if site.member == member:
                place = site.u if (m * site.bending if m else n * site.axial) > 0 else None
            else:
                twin = rows.twin(site)
                place = twin[1] if m and twin and self._at(row, twin[1]) > -1e-6 else None
            if place is not None and self._at(row, (place + peak) / 2) > -_NO_DIP:
                owners.append((abs(place - peak), index))
        return min(owners)[1] if owners else None

    def _at(self, row: int, u: float) -> float:
        """On the same face and member."""
        rows = self.rows
        along = np.flatnonzero(rows.face == rows.face[row])
        bounds = rows.mesh.pieces.bounds[rows.piece[along]]
        which = max(int(np.searchsorted(bounds[:, 0], u, "right")) - 1, 0)
        low, high = bounds[which]
        return float(evaluate(self.polynomials[along[which]], (2 * u - low - high) / (high - low)))


def _twins(model: Model, loading: int) -> dict[tuple[int, int], tuple[int, int]]:
    members, supports, nodal = model.members, model.supports, model.loads.nodal
    couples = nodal.value[:, _RZ] * model.loading_factors[loading, nodal.case]
    held = supports.held[:, _RZ] | (supports.spring[:, _RZ] > 0)
    others = {*nodal.node[couples != 0].tolist(), *supports.node[held].tolist()}
    meeting: dict[int, list[tuple[int, int]]] = {}
    for member, end in np.argwhere(~members.released[..., M] & ~members.is_bar[:, None]).tolist():
        meeting.setdefault(int(members.ends[member, end]), []).append((member, end))
    pairs = [ends for node, ends in meeting.items() if len(ends) == 2 and node not in others]
    return {ends[side]: ends[1 - side] for ends in pairs for side in (0, 1)}
