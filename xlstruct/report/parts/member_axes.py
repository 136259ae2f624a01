"""The axes of each member of a grid or space structure, which no sketch can show."""

import numpy as np

from xlstruct.model import Floats, Model, Structure
from xlstruct.report.parts.lean_table import Row, lean_table
from xlstruct.report.working import Flow


def place_member_axes(flow: Flow, model: Model) -> None:
    """A bar needs only its x, and so does a member of a grid, whose y is up."""
    members, rows = model.members, list[Row]()
    for name, axes, is_bar in zip(members.names, model.axes, members.is_bar, strict=True):
        count = 1 if is_bar or model.structure is Structure.GRID else 3
        rows.append([name, *map(_direction, axes[:count]), *[None] * (3 - count)])
    title = "Member axes, in global X, Y and Z; x runs from Start to End"
    lean_table(flow, ["Member", "Axis x", "Axis y", "Axis z"], rows, title)


def _direction(unit: Floats) -> str:
    (along, *others) = np.flatnonzero(abs(unit) > 1e-9).tolist()
    if not others:
        return f"toward {'+' if unit[along] > 0 else '−'}{'XYZ'[along]}"
    return f"({', '.join(f'{x:g}' for x in unit.round(4) + 0.0)})".replace("-", "−")
