"""The last steps of the force method: end forces, the compatibility check and the answer."""

from collections import defaultdict
from collections.abc import Sequence

from xlstruct.analysis.force import ForceSolution
from xlstruct.model import SECTION_FORCES
from xlstruct.report.formula import Cell, Expr, Operand
from xlstruct.report.functions import ABS, AND, IF, MAXABS, SUM
from xlstruct.report.parts.end_forces import at_section, chord_forces
from xlstruct.report.parts.precision import figures_by_unit
from xlstruct.report.parts.showing import Superposition, keyed
from xlstruct.report.parts.sparse import ZERO, is_zero
from xlstruct.report.parts.virtual_work.calculation import Calculation
from xlstruct.report.parts.virtual_work.equations import unit_of
from xlstruct.report.parts.virtual_work.states import State
from xlstruct.report.parts.virtual_work.work import parts_of
from xlstruct.report.tabulation import VERDICTS
from xlstruct.report.working import Flow

_CLOSED = 1e-8


def place_end_forces(flow: Flow, calculation: Calculation, loadings: Superposition) -> None:
    """Keys are such as "M AB B ULS": force, member, node and loading."""
    model, data, members = calculation.model, calculation.data, calculation.model.members
    only_bars = members.is_bar.all() and not len(model.loads.lines) + len(model.loads.points)
    forces = model.structure.section_forces[:1] if only_bars else model.structure.section_forces
    headers = [(SECTION_FORCES[f], data.force if f < 3 else data.moment) for f in forces]
    table = flow.table(
        ["Member", *([] if only_bars else ["Node"]), *headers * len(loadings.names)],
        title="Bar forces" if only_bars else "Section forces just inside each end",
        groups=[("", 1 if only_bars else 2), *((name, len(forces)) for name in loadings.headers)],
        labels=1 if only_bars else 2,
    )
    for member, name in enumerate(members.names):
        for end in (0,) if only_bars else (0, 1):
            node = model.nodes.names[members.ends[member, end]]
            by_case = [_end_forces(calculation, state, member, end) for state in calculation.final]
            columns = [
                keyed(
                    loadings,
                    [values[f] for values in by_case],
                    f"{SECTION_FORCES[f]} {name} {node}",
                )
                for f in forces
            ]
            table.row(
                name,
                *([] if only_bars else [node]),
                *(cell for row in zip(*columns, strict=True) for cell in row),
            )


def _end_forces(calculation: Calculation, state: State, member: int, end: int) -> list[Expr]:
    own = chord_forces(state.basic[member], calculation.data.lengths[member], end)
    span = state.spans.chord_forces(member, end, inside=True) if state.spans else [ZERO] * 6
    return at_section(
        calculation.model, member, end, [a + b for a, b in zip(own, span, strict=True)]
    )


def place_check(flow: Flow, calculation: Calculation) -> Cell:
    """The verdict on all the cases."""
    flow.step(
        "Compatibility check",
        "The same integrals, taken with the final forces, must leave no gap at any redundant.",
    )
    verdicts = []
    headers = [(x.name, calculation.gap_unit(i)) for i, x in enumerate(calculation.units)]
    for state, gaps, values in zip(
        calculation.final, calculation.gaps, calculation.values, strict=True
    ):
        columns = [_work_by_row(calculation, unit, state) for unit in calculation.units]
        table = flow.table(
            ["Member", *headers],
            title=f"Case {state.name}: work of each unit state on the final strains",
        )
        for row in sorted(
            {row for column in columns for row in column}, key=lambda row: (row[0] < 0, row)
        ):
            table.row(row[1], *(column.get(row) for column in columns))
        totals = table.total("Gap left", *(SUM(list(column.values())) for column in columns))[1:]
        closed = []
        for i, (total, column) in enumerate(zip(totals, columns, strict=True)):
            size = MAXABS([gaps[i], *column.values()]) + ABS(
                calculation.flexibility[i][i] * values[i]
            )
            # Where symmetry leaves only round-off, it is judged against the terms behind it.
            floor = float(f"{1e-11 * total.size:.1g}")
            closed.append(IF(ABS(total) <= _CLOSED * size + floor, *VERDICTS))
        verdicts += [cell.eq(VERDICTS[0]) for cell in table.row("Closed", *closed)[1:]]
    return flow.result("Every gap is closed", IF(AND(verdicts), *VERDICTS), key="closed")


def _work_by_row(
    calculation: Calculation, unit: State, final: State
) -> dict[tuple[int, str], Cell]:
    totals: dict[tuple[int, str], Expr] = defaultdict(lambda: ZERO)
    for part in parts_of(calculation.data, unit, final):
        totals[part.member, part.name] += part.value
    return {row: Cell(total) for row, total in totals.items()}


def place_redundants(
    flow: Flow,
    solution: ForceSolution,
    loadings: Superposition,
    by_case: Sequence[Sequence[Operand]],
) -> None:
    table, rows = flow.table(["Redundant", "Force", "Unit", *loadings.headers], labels=3), []
    for index, force in enumerate(solution.choice.redundants[: solution.choice.listed]):
        cells = keyed(loadings, [values[index] for values in by_case], force.name)
        about = force.describe(solution.model), unit_of(solution, force)
        rows.append(table.row(force.name, *about, *cells))
    figures_by_unit(rows, 2)


def place_answer(flow: Flow, calculation: Calculation, loadings: Superposition) -> None:
    """Keys are such as "X1 ULS" and "Fy at B ULS"."""
    solution, model, data = calculation.solution, calculation.model, calculation.data
    if solution.choice.listed:
        place_redundants(flow, solution, loadings, calculation.answers)
    table, placed = flow.table(["Reaction", "Unit", *loadings.headers], labels=2), []
    rows = [(s, f) for s in range(len(model.supports)) for f in model.structure.freedoms]
    for support, freedom in rows:
        by_case = [state.reactions[support][freedom] for state in calculation.final]
        if (model.supports.held[support, freedom] and not model.supports.angle[support]) or not all(
            map(is_zero, by_case)
        ):
            label = data.reaction_label(support, freedom)
            unit = data.force if freedom < 3 else data.moment
            placed.append(table.row(label, unit, *keyed(loadings, by_case, label)))
    figures_by_unit(placed, 1, keep_small=False)
