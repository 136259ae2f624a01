"""The secondary moments, by the force method, in live formulas."""

from dataclasses import dataclass

import numpy as np

from xlstruct.analysis.force import solve_forces
from xlstruct.analysis.prestress import Prestress, free_deformations
from xlstruct.members.basic import AXIAL, M_END, M_START
from xlstruct.model import Floats, Model, Structure
from xlstruct.report.formula import Cell, Expr, Given, Operand, combine
from xlstruct.report.parts.lean_table import Row, lean_table
from xlstruct.report.prestress.constants import Constants
from xlstruct.report.prestress.primary import LiveStretch
from xlstruct.report.working import Flow

_MOST_REDUNDANTS = 8
_MOST_MEMBERS = 20
_ORDER = [M_START, M_END, AXIAL]
_BENT = (
    "With nothing to restrain it, each part turns its member's ends by θ (sagging positive) and "
    "lengthens it by Δ. On a uniform member, Simpson's rule is exact.",
    "θ_{Start} = ∫ M_{1} (1 − x/L) dx / EI,   θ_{End} = ∫ M_{1} (x/L) dx / EI,   Δ = −P l / EA",
)
_SHORTENED = ("With nothing to restrain it, each part lengthens its bar by Δ.", "Δ = −P l / EA")


@dataclass(frozen=True, eq=False)
class Secondary:
    """By member."""

    lengths: dict[int, Cell]
    forces: dict[int, list[Operand]]  # M at Start, M at End, and N


def place_secondary(flow: Flow, case: Prestress, stretches: list[LiveStretch]) -> Secondary:
    equilibrium = case.solution.equilibrium
    if equilibrium.indeterminacy > 3 * _MOST_REDUNDANTS:
        return _stated(flow, case)
    solved = solve_forces(equilibrium)
    elastic = solved.choice.elastic
    if not 0 < len(elastic) <= _MOST_REDUNDANTS:
        return _stated(flow, case)
    units = solved.units.basic[elastic][..., _ORDER]
    units[abs(units) < 1e-11 * abs(units).max(axis=(1, 2), keepdims=True)] = 0.0
    members = np.union1d(np.flatnonzero(units.any(axis=(0, 2))), case.stretches.member).tolist()
    if len(members) > _MOST_MEMBERS:
        return _stated(flow, case)
    redundants = [solved.choice.redundants[i] for i in elastic]
    names, shown = [f"X{i + 1}" for i in range(len(elastic))], case.model.settings.units

    flow.step("Free deformation of the members", *(_BENT if len(case.beams) else _SHORTENED))
    constants = Constants(flow, case.model, members)
    free = _place_deformations(flow, case, stretches, constants)
    work = "(m_{Start} θ_{Start} + m_{End} θ_{End} + n Δ)" if len(case.beams) else "n Δ"
    bends = not case.model.members.is_bar[members].all()
    listed = "; ".join(
        f"{n} is {r.describe(case.model)}" for n, r in zip(names, redundants, strict=True)
    )
    flow.step(
        "Redundants",
        f"{listed}. A unit of each gives the {'end moments m and ' * bends}axial forces n below. "
        "The redundants close the gaps δ that the free deformation opens.",
        f"δ_{{i}} = Σ {work},   Σ f_{{ij}} X_{{j}} + δ_{{i}} = 0",
    )
    states = _place_states(flow, case.model, names, units, members)
    flexibility = _flexibility(
        flow, constants, states, solved.flexibility[np.ix_(elastic, elastic)]
    )
    gaps = [
        Cell(combine(pair for m, turns in free for pair in zip(state[m], turns, strict=True)))
        for state in states
    ]
    rows = [[*row, gap] for row, gap in zip(flexibility, gaps, strict=True)]
    title = f"Flexibility f and gaps δ, in {shown.force}, {shown.length} and radians"
    flow.matrix(rows, names, [*names, "δ"], title=title)
    in_units = [f"{shown.force}·{shown.length}" if r.is_moment else shown.force for r in redundants]
    values = flow.solve(flexibility, gaps, names, units=in_units, negate=True)

    if bends:
        text = "M_{2} varies linearly along each straight member."
        text += " In a curved one, n and N_{2} act along the chord, and bend it too." * bool(
            case.model.members.is_curved[members].any()
        )
        flow.step("Secondary forces", text, "M_{2} = Σ m X,   N_{2} = Σ n X")
    else:
        flow.step("Secondary forces", "Tension is positive.", "N_{2} = Σ n X")
    forces: dict[int, list[Operand]] = {
        m: [
            combine((state[m][k], x) for state, x in zip(states, values, strict=True))
            for k in range(3)
        ]
        for m in members
    }
    if len(solved.choice.axial):
        flow.note("Members that keep their length share N_{2} as the stiffness analysis finds.")
        for member in members:
            forces[member][2] = float(case.secondary_axial[member])
    return Secondary(constants.lengths, _place_forces(flow, case.model, forces))


def _place_deformations(
    flow: Flow, case: Prestress, stretches: list[LiveStretch], constants: Constants
) -> list[tuple[int, list[Operand]]]:
    stretching, turning = free_deformations(
        case.solution, case.stretches.member, case.stretches.span
    )
    unit = case.model.settings.units.length
    turns = [("θ_{Start}", "rad"), ("θ_{End}", "rad")] * bool(len(case.beams))
    table = flow.table(["Part", "Member", *turns, ("Δ", unit)])
    found: list[tuple[int, list[Operand]]] = []
    for i, stretch in enumerate(stretches):
        member = stretch.member
        if member in constants.plain:
            rigidity = constants.axial.get(member)
            change: Operand = 0 if rigidity is None else -stretch.force * stretch.length / rigidity
        else:
            change = -stretch.force * float(stretching[i])
        cells = [*map(Cell, _turns(stretch, constants, turning[i])), Cell(change)]
        shown = cells if len(case.beams) else cells[2:]
        table.row(stretch.number, case.model.members.names[member], *shown)
        found.append((member, [*cells] if len(case.beams) else [0, 0, cells[2]]))
    return found


def _turns(stretch: LiveStretch, constants: Constants, weights: Floats) -> list[Operand]:
    """Of the member's two ends."""
    member = stretch.member
    if constants.model.members.is_bar[member]:
        return [0, 0]
    if member not in constants.plain:
        return [combine(zip(w, stretch.moments, strict=True)) for w in weights.tolist()]
    (first, middle, last), a, b = stretch.moments, stretch.first, stretch.last
    L = constants.lengths[member]
    weight = stretch.length / (6 * constants.bending[member] * L)
    return [
        weight * (first * (L - a) + 2 * middle * (2 * L - a - b) + last * (L - b)),
        weight * (first * a + 2 * middle * (a + b) + last * b),
    ]


def _place_states(
    flow: Flow, model: Model, names: list[str], units: Floats, members: list[int]
) -> list[dict[int, list[Operand]]]:
    table = flow.table(["Member", "", *names], labels=2)
    states: list[dict[int, list[Operand]]] = [{m: [0, 0, 0] for m in members} for _ in names]
    for member in members:
        for k, label in enumerate(("m at Start", "m at End", "n")):
            if units[:, member, k].any():
                cells = [Given(value) if value else None for value in units[:, member, k].tolist()]
                table.row(model.members.names[member], label, *cells)
                for state, cell in zip(states, cells, strict=True):
                    state[member][k] = 0 if cell is None else cell
    return states


def _flexibility(
    flow: Flow, constants: Constants, states: list[dict[int, list[Operand]]], found: Floats
) -> list[list[Cell]]:
    model, members = constants.model, list(constants.lengths)
    has_springs = model.supports.spring.any() or np.isfinite(model.members.spring).any()
    if model.structure is not Structure.PLANE or has_springs or len(constants.plain) < len(members):
        flow.note(
            "The flexibilities f are given, and do not follow the members' data above. Add force "
            "to the Analyses setting to see them worked."
        )
        return [[Given(value) for value in row] for row in found.tolist()]
    bending = "∫ m_{i} m_{j} dx / EI + " * bool(constants.bending)
    flow.equation(f"f_{{ij}} = Σ ({bending}n_{{i}} n_{{j}} L / EA)")

    def work(first: dict[int, list[Operand]], second: dict[int, list[Operand]]) -> Expr:
        return combine((1, constants.work(m, first[m], second[m])) for m in members)

    return [[Cell(work(first, second)) for second in states] for first in states]


def _stated(flow: Flow, case: Prestress) -> Secondary:
    model, members = case.model, np.unique(case.stretches.member).tolist()
    effect = "moment" if len(case.beams) else "force"
    flow.step(
        "Secondary forces",
        "The structure has too many redundants or members to work here, so these are given by the "
        "stiffness analysis and do not follow a change to the tendons above."
        if not case.is_concordant or (len(case.bars) and case.secondary_axial.any())
        else f"As they are given above, these tendons cause no secondary {effect}.",
    )
    ends = case.secondary[:, M_START : M_END + 1] * (not case.is_concordant) + 0.0
    values = np.c_[ends, case.secondary_axial].tolist()
    forces: dict[int, list[Operand]] = {m: [Given(value) for value in values[m]] for m in members}
    lengths: dict[int, Cell] = {m: Given(float(model.lengths[m])) for m in members}
    return Secondary(lengths, _place_forces(flow, model, forces, lengths))


def _place_forces(
    flow: Flow,
    model: Model,
    forces: dict[int, list[Operand]],
    lengths: dict[int, Cell] | None = None,
) -> dict[int, list[Operand]]:
    units = model.settings.units
    moment = f"{units.force}·{units.length}"
    headers = [("M_{2} at Start", moment), ("M_{2} at End", moment), ("N_{2}", units.force)]
    rows: list[Row] = []
    placed: dict[int, list[Operand]] = {}
    for member, values in forces.items():
        placed[member] = [value if isinstance(value, Given) else Cell(value) for value in values]
        name, length = model.members.names[member], lengths[member] if lengths else None
        if model.members.is_bar[member]:
            rows.append([name, None, None, placed[member][2], None])
        else:
            rows.append([name, *placed[member], length])
    lean_table(flow, ["Member", *headers, ("L", units.length)], rows)
    return placed
