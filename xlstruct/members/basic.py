"""The six basic forces of a member, from which statics gives all the rest.

They are section forces on the faces at the nodes, in the chord's axes: the axial force and torque
at End, and the bending moments at both ends. With all six at zero the member is a simple span,
held along and about its chord at Start.
"""

import numpy as np

from xlstruct.model import Floats, Structure
from xlstruct.model.arrays import zeros_by_entry

BASIC_FORCES = ("N", "M start", "M end", "T", "My start", "My end")
AXIAL, M_START, M_END, TORQUE, MY_START, MY_END = range(6)


def basic_forces_of(structure: Structure) -> list[int]:
    """Which of the six a kind of structure has."""
    return {
        Structure.PLANE: [AXIAL, M_START, M_END],
        Structure.GRID: [M_START, M_END, TORQUE],
        Structure.SPACE: list(range(6)),
    }[structure]


def face_actions(lengths: Floats, basic: Floats) -> Floats:
    """(..., members, 2, 6): what (..., members, 6) basic forces put on the faces at both ends."""
    faces = zeros_by_entry(np.broadcast_shapes(basic.shape[:-1], lengths.shape), (2, 6))
    faces[..., 0] = basic[..., AXIAL, None]
    faces[..., 1] = ((basic[..., M_START] - basic[..., M_END]) / lengths)[..., None]
    faces[..., 2] = ((basic[..., MY_END] - basic[..., MY_START]) / lengths)[..., None]
    faces[..., 3] = basic[..., TORQUE, None]
    faces[..., 4] = basic[..., MY_START:]
    faces[..., 5] = basic[..., M_START:TORQUE]
    return faces


def simple_span_actions(lengths: Floats, resultant: Floats) -> Floats:
    """(..., members, 2, 6): the same, for a simple span under a load's resultant about Start."""
    faces = zeros_by_entry(resultant.shape[:-1], (2, 6))
    faces[..., 1, 1] = -resultant[..., 5] / lengths
    faces[..., 1, 2] = resultant[..., 4] / lengths
    faces[..., 0, :4] = faces[..., 1, :4] + resultant[..., :4]
    return faces


def nodal_actions(lengths: Floats, axes: Floats, structure: Structure = Structure.SPACE) -> Floats:
    """(members, 2, freedoms, basic forces): the global forces that each node applies, per unit.

    Its transpose turns the nodes' movements into the member's deformations.
    """
    x, y, z = axes.transpose(1, 2, 0)
    shear_y, shear_z, none = y / lengths, z / lengths, np.zeros(3)
    # The force at End, which Start balances; then the moments at Start and at End.
    parts = {
        AXIAL: (x, none, none),
        M_START: (shear_y, -z, none),
        M_END: (-shear_y, none, z),
        TORQUE: (none, -x, x),
        MY_START: (-shear_z, -y, none),
        MY_END: (shear_z, none, y),
    }
    kept, freedoms = basic_forces_of(structure), structure.freedoms
    matrix = np.empty((2, len(freedoms), len(kept), len(lengths)))
    for column, (force, *moments) in enumerate(parts[basic] for basic in kept):
        for end, actions in enumerate(([*-force, *moments[0]], [*force, *moments[1]])):
            for row, freedom in enumerate(freedoms):
                matrix[end, row, column] = actions[freedom]
    return matrix.transpose(3, 0, 1, 2)
