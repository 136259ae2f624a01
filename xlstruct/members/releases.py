"""A release is a linear condition on a member's basic forces; this finds what stays unknown."""

from dataclasses import dataclass

import numpy as np

from xlstruct.members.basic import (
    AXIAL,
    M_END,
    M_START,
    MY_END,
    MY_START,
    TORQUE,
    basic_forces_of,
    face_actions,
)
from xlstruct.members.shape import centre_line
from xlstruct.members.statics import section_forces
from xlstruct.model import Fault, Flags, Floats, Ints, Model, ModelError, Place
from xlstruct.model.arrays import zeros_by_entry
from xlstruct.model.settings import MY, M, N, T

# Releases that simply put one basic force to zero on a straight member: (end, section force).
_PLAIN = {
    (1, N): AXIAL, (0, M): M_START, (1, M): M_END, (1, T): TORQUE, (0, MY): MY_START,
    (1, MY): MY_END,
}  # fmt: skip


@dataclass(frozen=True, eq=False)
class Releases:
    """Basic forces = `basis` @ unknown forces + `imposed`."""

    released: Flags  # (members, 2, 6), with what a bar or a blank J implies
    unknown: Flags  # (members, 6): basic forces that statics of the member alone leaves open
    basis: Floats  # (members, 6, 6); its columns are zero but for the unknown forces
    imposed: Floats  # (cases, members, 6): what the load fixes, past a shear release say
    coupled: Flags  # members whose basis is more than a choice of columns, or with `imposed`


def end_force_matrix(model: Model, member: Ints) -> Floats:
    """(members, 2, 6, 6): the section forces on the faces at the nodes, per unit basic force."""
    faces = face_actions(model.lengths[member], np.eye(6)[:, None])
    ends = centre_line(model, member[:, None], np.array([0.0, 1.0]))
    return np.moveaxis(section_forces(ends, faces), 0, -1)


def torsionless(model: Model) -> Flags:
    """Straight members that can carry no torque to either node."""
    members = model.members
    no_stiffness = ~(model.sections.J[members.section] > 0)
    spins = members.released[:, 0, T] & members.released[:, 1, T]
    return (members.is_bar | no_stiffness | spins) & ~members.is_curved


def find_releases(model: Model, simple_span: Floats) -> Releases:
    """`simple_span` is (cases, members, 2, 6): the loads' actions on the faces of a simple span.

    Raises ModelError where its releases let a member move by itself.
    """
    members, count = model.members, len(model.members)
    released = members.released.copy()
    released[members.is_bar, :, MY:] = True
    released[torsionless(model), :, T] = (False, True)
    released[..., [force not in model.structure.section_forces for force in range(6)]] = False
    unknown = np.zeros((count, 6), dtype=bool)
    unknown[:, basic_forces_of(model.structure)] = True
    others = released.copy()
    for (end, force), basic in _PLAIN.items() if released.any() else ():
        plain = released[:, end, force] & (~members.is_curved | (force == M))
        unknown[plain, basic] = others[plain, end, force] = False
    basis = zeros_by_entry((count,), (6, 6))
    basis[:, range(6), range(6)] = unknown
    coupled = np.asarray(others.any(axis=(1, 2)))
    imposed = zeros_by_entry((len(simple_span), count), (6,))
    releases = Releases(released, unknown, basis, imposed, coupled)
    loose = [
        index
        for index in np.flatnonzero(coupled).tolist()
        if not _eliminate(model, releases, index, others[index], simple_span[:, index])
    ]
    if loose:
        raise ModelError(
            Fault(
                f"Member {members.names[index]} is a mechanism: its releases let it move by "
                "itself. Remove one of them.",
                Place("Members", index, "Member"),
            )
            for index in loose
        )
    return releases


def _eliminate(model: Model, releases: Releases, index: int, chosen: Flags, faces: Floats) -> bool:
    """Spend one unknown force on each chosen release; False if there is none left to spend."""
    member, length = np.array([index]), model.lengths[index]
    conditions = end_force_matrix(model, member)[0][chosen]
    loaded = section_forces(centre_line(model, member, np.array([0.0, 1.0])), faces)[:, chosen]
    as_moments = np.where(np.arange(6) == AXIAL, 1 / length, 1.0)
    basis, imposed = releases.basis[index], releases.imposed[:, index]
    for condition, load in zip(conditions, loaded.T, strict=True):
        row = condition @ basis
        size = abs(row * as_moments)
        pivot = int(np.argmax(size))
        if size[pivot] <= 1e-9 * abs(condition * as_moments).max():
            return False
        spent = basis[:, pivot] / row[pivot]
        imposed -= np.outer(imposed @ condition + load, spent)
        basis -= np.outer(spent, row)
        basis[:, pivot], releases.unknown[index, pivot] = 0.0, False
    return True
