"""The axial or torsion terms of many flexibility coefficients, from one table of the unit states.

Such a force is uniform along a member, so a coefficient is a plain sum of products down two of the
table's columns.
"""

from collections.abc import Sequence

from xlstruct.members.basic import AXIAL, TORQUE
from xlstruct.model.settings import N, T
from xlstruct.report.formula import Cell, Expr
from xlstruct.report.parts.precision import share_figures
from xlstruct.report.parts.sparse import ZERO, is_zero
from xlstruct.report.parts.virtual_work.data import RIGIDITIES, Data
from xlstruct.report.parts.virtual_work.states import State
from xlstruct.report.tabulation import Header
from xlstruct.report.working import Flow

UNIFORM_TERMS = {"Axial": (N, AXIAL, "n"), "Torsion": (T, TORQUE, "t")}


class UniformForces:
    """It places its table on `flow`. The members are prismatic, and the states have no loads."""

    def __init__(
        self, flow: Flow, data: Data, term: str, members: Sequence[int], states: Sequence[State]
    ) -> None:
        force, ordinate, symbol = UNIFORM_TERMS[term]
        ratio, unit = f"L/{RIGIDITIES[force]}", data.force if force == N else data.moment
        states = [s for s in states if not all(is_zero(s.basic[m][ordinate]) for m in members)]
        headers: list[Header] = [
            "Member",
            (ratio, f"{data.length if force == N else 'rad'}/{unit}"),
        ]
        headers += [(f"{state.name} = 1", unit) for state in states]
        title = f"{term}: {symbol} in each state. A coefficient is Σ {symbol} × {symbol} × {ratio}"
        table = flow.table(headers, title=f"{title}, down its two columns", formats="matrix")
        self._rows: list[tuple[Cell, dict[State, Cell]]] = []
        for member in members:
            forces = {state: state.basic[member][ordinate] for state in states}
            cells = {state: Cell(x) for state, x in forces.items() if not is_zero(x)}
            flexibility = Cell(data.lengths[member] / data.rigidity(force, member))
            table.row(data.model.members.names[member], flexibility, *map(cells.get, states))
            self._rows.append((flexibility, cells))
        for state in states:
            share_figures(cells[state] for _, cells in self._rows if state in cells)

    def work(self, first: State, second: State) -> Expr:
        shared = (row for row in self._rows if first in row[1] and second in row[1])
        return sum((cells[first] * cells[second] * ratio for ratio, cells in shared), ZERO)
