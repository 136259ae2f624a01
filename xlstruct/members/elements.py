"""Every member described by its basic forces and their flexibility.

    deformations = flexibility @ basic forces + load deformations

Springs, shear, taper and curvature each change the flexibility, releases choose the unknown
forces, and so every load works with every one of them. Prismatic members take closed forms, and
the rest are integrated.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from xlstruct.members import prismatic
from xlstruct.members.basic import (
    AXIAL,
    M_END,
    M_START,
    basic_forces_of,
    face_actions,
    simple_span_actions,
)
from xlstruct.members.loading import ALONG_CHORD, about_origin, point_actions, summed
from xlstruct.members.pieces import cut
from xlstruct.members.properties import compliance
from xlstruct.members.releases import Releases, find_releases, torsionless
from xlstruct.members.shape import centre_line, parameter
from xlstruct.members.statics import Statics, section_forces
from xlstruct.model import Fault, Flags, Floats, Model, ModelError, Place


@dataclass(frozen=True, eq=False)
class Elements:
    model: Model
    flexibility: Floats  # (members, 6, 6), end springs included
    load_deformations: Floats  # (cases, members, 6) of a simple span
    load_resultants: Floats  # (cases, members, 6) about Start, in the chord's axes
    simple_span: Floats  # (cases, members, 2, 6): the loads' actions on a simple span's faces
    releases: Releases

    @cached_property
    def keeps_length(self) -> Flags:
        """Members whose axial force is the reaction to a constraint."""
        straight = ~self.model.members.is_curved
        return self.model.inextensible & straight & self.releases.unknown[:, AXIAL]

    @cached_property
    def stiffness(self) -> Floats:
        """(members, k, k) on the structure's own basic forces; none along a constraint."""
        kept = basic_forces_of(self.model.structure)
        constrained = np.outer(np.equal(kept, AXIAL), self.keeps_length)
        elastic = (self.releases.unknown.T[kept] & ~constrained).T
        reduced = self.flexibility.transpose(1, 2, 0)[np.ix_(kept, kept)].transpose(2, 0, 1)
        coupled = self.releases.coupled
        basis = self.releases.basis[coupled][:, kept][:, :, kept]
        reduced[coupled] = basis.mT @ reduced[coupled] @ basis
        both = elastic[:, :, None] & elastic[:, None, :]
        np.copyto(reduced, np.eye(len(kept)), where=~both)
        matrix = _inverse(reduced)
        matrix *= both
        matrix[coupled] = basis @ matrix[coupled] @ basis.mT
        return matrix

    @cached_property
    def initial_deformations(self) -> Floats:
        """(cases, members, 6): under the loads, with every unknown force at zero."""
        coupled = self.releases.coupled
        if not coupled.any():
            return self.load_deformations
        deformations = self.load_deformations.copy()
        imposed = self.releases.imposed[:, coupled]
        deformations[:, coupled] += np.einsum("mij,cmj->cmi", self.flexibility[coupled], imposed)
        return deformations

    @cached_property
    def clamped_forces(self) -> Floats:
        """(cases, members, 6): the basic forces with both nodes held."""
        kept, forces = basic_forces_of(self.model.structure), self.releases.imposed.copy()
        strained = self.initial_deformations[..., kept]
        forces[..., kept] -= np.einsum("mij,cmj->cmi", self.stiffness, strained)
        return forces

    def faces(self, basic: Floats) -> Floats:
        """(cases, members, 2, 6): the actions on the faces at the nodes, in the chord's axes."""
        faces = face_actions(self.model.lengths, basic)
        faces += self.simple_span
        return faces

    @cached_property
    def end_loads(self) -> Floats:
        """(cases, members, 2, 6): point loads at the very ends, in the chord's axes."""
        model, points = self.model, self.model.loads.points
        u = parameter(model, points.member, points.at)
        at_end = np.minimum(u, 1 - u) < 2e-12
        points, slot = points.take(at_end), (2 * points.member + (u > 0.5))[at_end]
        cases, count = len(model.loads.cases), len(model.members)
        total = summed(point_actions(model, points)[0], points.case, slot, (cases, 2 * count))
        return total.reshape(cases, count, 2, 6)

    def end_forces(self, basic: Floats) -> Floats:
        """(cases, members, 2, 6): the section forces just inside each end."""
        inside = self.faces(basic)
        if len(self.model.loads.points):
            inside += self.end_loads * np.array([[-1.0], [1.0]])
        curved = np.flatnonzero(self.model.members.is_curved)
        on_curves = inside[:, curved]
        inside[..., 1:3] *= -1
        if len(curved):
            ends = centre_line(self.model, curved[:, None], np.array([0.0, 1.0]))
            inside[:, curved] = section_forces(ends, on_curves)
        return inside


def _inverse(matrices: Floats) -> Floats:
    """Of symmetric matrices; cofactors are several times quicker than LAPACK on 3 × 3."""
    if matrices.shape[-1] != 3:
        return np.linalg.inv(matrices)
    (a, b, c), (_, d, e), (_, _, f) = matrices.transpose(1, 2, 0)
    first = (d * f - e * e, c * e - b * f, b * e - c * d)
    mixed = b * c - a * e
    cofactors = np.array(
        [first, (first[1], a * f - c * c, mixed), (first[2], mixed, a * d - b * b)]
    )
    return (cofactors / (a * first[0] + b * first[1] + c * first[2])).transpose(2, 0, 1)


def build_elements(model: Model) -> Elements:
    """Raises ModelError where a member cannot carry its own load."""
    members, lengths = model.members, model.lengths
    soft = compliance(model, np.arange(len(members)), 0 * lengths, ALONG_CHORD)
    flexibility = prismatic.flexibility(lengths, soft)
    resultants, deformations = prismatic.load_effects(model, soft)
    varying = ~members.is_prismatic
    varying[model.loads.primary.member] = True
    if varying.any():
        flexibility[varying], resultants[:, varying], deformations[:, varying] = _integrated(
            model, varying
        )
    for end, basic in enumerate((M_START, M_END)):
        spring = members.spring[:, end]
        flexibility[:, basic, basic] += 1 / np.where(spring > 0, spring, np.inf)
    _refuse_torque_without_torsion(model)
    simple_span = simple_span_actions(lengths, resultants)
    releases = find_releases(model, simple_span)
    return Elements(model, flexibility, deformations, resultants, simple_span, releases)


def _integrated(model: Model, chosen: Flags) -> tuple[Floats, Floats, Floats]:
    """The flexibility, load resultants and load deformations of the chosen members."""
    statics, points = Statics(cut(model, chosen)), model.loads.points
    actions, line = point_actions(model, points)
    shape = (len(model.loads.cases), len(chosen))
    resultants = summed(about_origin(actions, line.offset), points.case, points.member, shape)
    resultants[:, chosen] += statics.total(statics.line_loads)
    unit = statics.forces(face_actions(model.lengths, np.eye(6)[:, None])[:, :, 0], loaded=False)
    loaded = statics.forces(simple_span_actions(model.lengths, resultants)[:, :, 0])

    def deformations(strains: Floats) -> Floats:
        return statics.total(np.einsum("bpgs,cpgs->cpgb", unit, strains))

    return (
        deformations(unit * statics.compliance).swapaxes(0, 1),
        resultants[:, chosen],
        deformations(loaded * statics.compliance + statics.free_strains),
    )


def _refuse_torque_without_torsion(model: Model) -> None:
    points = model.loads.points
    if not len(points):
        return
    points = points.take(torsionless(model)[points.member])
    moment = abs(point_actions(model, points)[0][:, 3:])
    twisted = points.take(moment[:, 0] > 1e-9 * moment.sum(axis=1))
    if len(twisted):
        raise ModelError(
            Fault(
                f"This moment twists member {model.members.names[member]}, which carries no "
                "torque: a mechanism. Make it a frame member with J and G, or load a node.",
                Place("Loads", row if row >= 0 else None, "Value"),
            )
            for member, row in zip(twisted.member, twisted.row.tolist(), strict=True)
        )
