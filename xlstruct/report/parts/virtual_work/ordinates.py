"""The released structure's ordinates where its geometry is fixed, and tables of states."""

import math
from collections.abc import Sequence

import numpy as np

from xlstruct.analysis.force import Released
from xlstruct.analysis.wording import joined
from xlstruct.members.basic import AXIAL
from xlstruct.report.formula import Expr
from xlstruct.report.parts.precision import figures_by_unit
from xlstruct.report.parts.sparse import in_cells, is_zero, linear, shown
from xlstruct.report.parts.virtual_work.data import ORDINATES, Data
from xlstruct.report.parts.virtual_work.spans import Spans
from xlstruct.report.parts.virtual_work.states import State
from xlstruct.report.working import Flow

_BAND = 7  # states that fit across the page


def loaded_state(released: Released, name: str, spans: Spans) -> State:
    """Each ordinate is Σ (its value under a unit joint load) × that load."""
    joints, offsets = spans.joint_loads, spans.offsets(released)
    at_joints = [
        (node, f) for node, row in enumerate(joints) for f, x in enumerate(row) if not is_zero(x)
    ]
    at_releases = [index for index, offset in enumerate(offsets) if not is_zero(offset)]
    sources = [joints[node][f] for node, f in at_joints] + [offsets[i] for i in at_releases]
    loads, values = np.zeros((len(sources), len(joints), 6)), np.zeros((len(sources), len(offsets)))
    for row, (node, freedom) in enumerate(at_joints):
        loads[row, node, freedom] = 1.0
    values[range(len(at_joints), len(sources)), at_releases] = -1.0
    unit = released.respond(loads, values)
    basic, reactions = (
        in_cells(
            [linear(factors, sources) for factors in row]
            for row in array.transpose(1, 2, 0).tolist()
        )
        for array in (unit.basic, unit.reactions)
    )
    return State(name, basic, reactions, spans)


def place_states(
    flow: Flow, data: Data, title: str, states: Sequence[State], headers: Sequence[str]
) -> None:
    """A column a state; a row for each reaction and ordinate that acts in any of them."""
    members, is_curved = data.model.members, data.model.members.is_curved.tolist()
    reactions = [
        (
            f"Reaction {data.reaction_label(support, f)}",
            data.force if f < 3 else data.moment,
            [s.reactions[support][f] for s in states],
        )
        for support in range(len(data.model.supports))
        for f in range(6)
    ]
    ordinates = [
        (
            f"{symbol} in {name}" + ", along the chord" * (b == AXIAL and is_curved[member]),
            data.force if b == AXIAL else data.moment,
            [s.basic[member][b] for s in states],
        )
        for member, name in enumerate(members.names)
        for b, symbol in ORDINATES.items()
    ]
    every = reactions + ordinates
    acting = [i for i in range(len(states)) if not all(is_zero(row[2][i]) for row in every)]
    if idle := [header for i, header in enumerate(headers) if i not in acting]:
        flow.text(f"Every reaction and ordinate is zero under {joined(idle)}.")
    # Each band of a wide table lists only its own rows, since a unit state is mostly blank.
    bands = np.array_split(acting, math.ceil(len(acting) / _BAND)) if acting else []
    for number, band in enumerate(bands):
        rows = [(label, unit, [cells[i] for i in band]) for label, unit, cells in every]
        _place_band(flow, title + " (continued)" * bool(number), [headers[i] for i in band], rows)


def _place_band(
    flow: Flow, title: str, headers: list[str], rows: list[tuple[str, str, list[Expr]]]
) -> None:
    rows = [row for row in rows if not all(map(is_zero, row[2]))]
    table = flow.table(["Force", "Unit", *headers], title=title, labels=2)
    placed = [table.row(label, unit, *map(shown, cells)) for label, unit, cells in rows]
    figures_by_unit(placed, 1, keep_small=False)
