"""The Nodes and Supports tables."""

import numpy as np

from xlstruct.inputs.context import Context
from xlstruct.inputs.core import SPRINGS
from xlstruct.inputs.spelling import quoted
from xlstruct.inputs.table import InputTable
from xlstruct.model import MOVEMENTS, Flags, Nodes, Structure, Supports

# What each Type holds: fixed, pinned, roller, free.
_HELD = np.array([[1] * 6, [1, 1, 1, 0, 0, 0], [0, 1, 0, 0, 0, 0], [0] * 6], dtype=bool)
_FLAT = 1e-9  # of the structure's size


def read_nodes(context: Context) -> Nodes:
    table, structure = context.table("Nodes"), context.structure
    context.nodes = table.unique_names("Node")
    xyz = np.stack([table.numbers(axis, default=0.0) for axis in "XYZ"], axis=1)
    if structure is not Structure.SPACE and len(table):
        across, plane = (2, "X-Y") if structure is Structure.PLANE else (1, "X-Z")
        known = np.nan_to_num(xyz)
        level = 0.0 if (known[:, across] == 0).any() else known[0, across]
        table.refuse(
            abs(xyz[:, across] - level) > _FLAT * np.ptp(known, axis=0).max(),
            "XYZ"[across],
            f"This node is out of the {plane} plane, in which a {structure.value} structure lies. "
            f"Clear {'XYZ'[across]}, or change Structure in Settings.",
        )
        xyz[:, across] = 0.0
    return Nodes(context.nodes.names, xyz)


def freedoms(structure: Structure) -> Flags:
    """Which of the six movements exist."""
    return np.array([freedom in structure.freedoms for freedom in range(6)])


def read_supports(context: Context) -> Supports:
    table, structure = context.table("Supports"), context.structure
    node = table.indices("Node", context.nodes, required=True)
    repeated = node >= 0
    repeated[np.unique(node, return_index=True)[1]] = False
    table.refuse(repeated, "Node", lambda row: (
        f"Node {quoted(context.nodes.names[node[row]])} is repeated. Give it one row of Supports."
    ))  # fmt: skip
    kind = table.choices("Type", default="free")
    held = _HELD[np.where(kind < 0, 0, kind)]
    spring = np.zeros((len(table), 6))
    exists = freedoms(structure)
    for i, (movement, column) in enumerate(zip(MOVEMENTS, SPRINGS, strict=True)):
        held[:, i] = table.flags(movement, default=held[:, i]) & exists[i]
        stiffness = table.numbers(column, default=0.0)
        table.refuse(stiffness < 0, column, f"{column} is negative. Give a positive stiffness.")
        table.refuse((stiffness > 0) & ~exists[i], column, (
            f"A {structure.value} structure has no {movement} for {column} to resist. Clear it, "
            "or change Structure in Settings."
        ))  # fmt: skip
        table.warn((stiffness > 0) & held[:, i], column, (
            f"{column} does nothing, since the support holds {movement}. For a spring, put no "
            f"under {movement}."
        ))  # fmt: skip
        spring[:, i] = np.where(held[:, i], 0.0, stiffness)
    _warn_of_reactions_as_rotations(table, structure, held)
    idle = ~held.any(axis=1) & (spring == 0).all(axis=1)
    table.warn(idle, "Type", "This support holds nothing. Give it a Type, a direction or a spring.")
    angle = table.numbers("Angle", default=0.0)
    if structure is Structure.GRID:
        table.refuse(angle != 0, "Angle", "Angle would turn the support out of the grid. Clear it.")
    return Supports(node, held, spring, angle)


def _warn_of_reactions_as_rotations(table: InputTable, structure: Structure, held: Flags) -> None:
    """To many engineers Rx is the reaction along X."""
    for axis, name in enumerate("xyz"):
        exists = axis in structure.freedoms, axis + 3 in structure.freedoms
        if exists == (True, False) and table.has(f"R{name}") and not table.has(f"U{name}"):
            table.warn(table.flags(f"R{name}") & ~held[:, axis], f"R{name}", (
                f"R{name} is the rotation about {name.upper()}, which a {structure.value} "
                f"structure lacks. To hold the node along {name.upper()}, use U{name}."
            ))  # fmt: skip
