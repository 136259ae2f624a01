"""The limits of a model, fitted as polynomials to its forces and strengths at the Gauss points."""

from dataclasses import replace

import numpy as np

from xlstruct.analysis.equilibrium import Equilibrium
from xlstruct.analysis.plastic import surface
from xlstruct.analysis.plastic.strength import Kind, Limits, Strength
from xlstruct.members.basic import basic_forces_of, face_actions
from xlstruct.members.pieces import Pieces, cut
from xlstruct.members.properties import property_at
from xlstruct.members.statics import NODES, TO_COEFFICIENTS, WEIGHTS, Statics
from xlstruct.model import AnalysisError, Flags, Floats, Ints, MemberType, Structure
from xlstruct.model.settings import M, N

_NOISE = 1e-12


def build_strength(equilibrium: Equilibrium, *, first_yield: bool = False) -> Strength:
    """With `first_yield`, Mp is divided by the shape factor, and any reduction of it is linear.

    Raises AnalysisError for a space frame.
    """
    elements, model = equilibrium.equations.elements, equilibrium.equations.model
    if model.structure is Structure.SPACE and not model.members.is_bar.all():
        raise AnalysisError(
            "a section has one Mp, so it takes plane structures, grids and space trusses, and "
            "not space frames."
        )
    statics = Statics(cut(model))
    pieces, kept = statics.pieces, basic_forces_of(model.structure)
    basis = elements.releases.basis[..., kept].transpose(2, 0, 1)
    unit = statics.forces(face_actions(model.lengths, basis)[:, :, 0], loaded=False)
    free = statics.forces(elements.faces(elements.releases.imposed)[:, :, 0])
    # From here on: (M and N, pieces, forces or cases, Gauss points).
    unit, free = (forces[..., [M, N]].transpose(3, 1, 0, 2) for forces in (unit, free))
    mp, squash, shape = (
        property_at(model, name, pieces.member[:, None], statics.line.x)
        for name in ("Mp", "Np", "shape_factor")
    )
    limits = _yield_limits(
        pieces, unit, free, mp / shape if first_yield else mp, squash, first_yield
    )
    if model.members.may_go_slack.any():
        limits = limits.joined(_slack_limits(statics, unit, free, squash))
    limits = limits.take(
        np.flatnonzero(limits.unit.any(axis=(1, 2)) | limits.free.any(axis=(1, 2)))
    )
    return _trimmed(Strength(equilibrium, pieces, limits, _fitted(unit), _fitted(free)))


def _fitted(values: Floats) -> Floats:
    """Coefficients from values at the Gauss points, without the round-off of the fit."""
    coefficients = values @ TO_COEFFICIENTS.T
    noise = _NOISE * abs(values).max(axis=-1, keepdims=True)
    return np.where(abs(coefficients) > noise, coefficients, 0.0)


def _faces(pieces: Pieces, bends: Flags, stretches: Flags, linear: bool) -> tuple[Ints, Floats]:
    """The piece and the face of every limit, in the order of the pieces."""
    model, members = pieces.model, pieces.model.members.take(pieces.member)
    both = bends & stretches & ~members.is_bar
    sets = [(bends & ~both, surface.BENDING), (stretches & ~both, surface.AXIAL)]
    sort = np.where(members.section == members.end_section, members.section, -1)
    for section in np.unique(sort[both]).tolist():
        faces = surface.faces(model, section, first_yield=linear)
        sets.append((both & (sort == section), faces))
    piece = np.concatenate([np.repeat(np.flatnonzero(on), len(faces)) for on, faces in sets])
    face = np.concatenate([np.tile(faces, (on.sum(), 1)) for on, faces in sets])
    order = np.argsort(piece, kind="stable")
    return piece[order], face[order]


def _yield_limits(
    pieces: Pieces, unit: Floats, free: Floats, mp: Floats, squash: Floats, linear: bool
) -> Limits:
    has_axial = pieces.model.structure is not Structure.GRID
    stretches = np.isfinite(squash[:, 0]) & has_axial
    piece, face = _faces(pieces, np.isfinite(mp[:, 0]), stretches, linear)
    m, n = face[:, :1], face[:, 1:]
    capacity = np.where(m != 0, mp[piece], squash[piece])
    scale = capacity.mean(axis=1, keepdims=True)
    bending = m / scale
    axial = np.where(n != 0, n * capacity / squash[piece], 0.0) / scale

    def demand(forces: Floats) -> Floats:
        return _fitted(bending[:, None] * forces[0, piece] + axial[:, None] * forces[1, piece])

    kind = np.where(m[:, 0] != 0, Kind.HINGE, Kind.AXIAL)
    whole = np.tile([-1.0, 1.0], (len(piece), 1))
    return Limits(
        piece, whole, kind, face, bending[:, 0], _fitted(axial), _fitted(capacity / scale),
        demand(unit), demand(free),
    )  # fmt: skip


def _slack_limits(statics: Statics, unit: Floats, free: Floats, squash: Floats) -> Limits:
    pieces, model = statics.pieces, statics.pieces.model
    member = np.flatnonzero(model.members.may_go_slack)
    piece, count = pieces.first[member], len(member)
    wrong = np.where(model.members.type[member] == MemberType.TENSION, -1.0, 1.0)
    typical = np.nan_to_num(np.fmax.reduce(model.sections.Mp) / model.size, nan=1.0)
    scale = np.nan_to_num(squash[piece, 0], nan=np.fmax(np.fmax.reduce(model.sections.Np), typical))
    constant = np.eye(len(NODES))[0]

    def mean(forces: Floats) -> Floats:
        total = np.add.reduceat((forces[1] * statics.stretch[:, None]) @ WEIGHTS, pieces.first)
        return (total[member] * (wrong / scale / model.lengths[member])[:, None])[
            ..., None
        ] * constant

    return Limits(
        piece, np.tile([-1.0, 1.0], (count, 1)), np.full(count, Kind.SLACK),
        np.outer(wrong, [0.0, 1.0]), np.zeros(count), np.outer(wrong / scale, constant),
        np.zeros((count, len(NODES))), mean(unit), mean(free),
    )  # fmt: skip


def _trimmed(strength: Strength) -> Strength:
    """Without the powers that no limit uses: most frames need only three."""
    limits = strength.limits
    parts = {name: getattr(limits, name) for name in ("axial", "capacity", "unit", "free")}
    used = np.any([part.reshape(-1, len(NODES)).any(axis=0) for part in parts.values()], axis=0)
    powers = max(np.flatnonzero(used).max(initial=0) + 1, 3)
    return strength.with_limits(replace(limits, **{k: v[..., :powers] for k, v in parts.items()}))
