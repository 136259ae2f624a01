"""Axial forces that compatibility cannot find, as the limit of one very large EA."""

from collections.abc import Sequence

import numpy as np

from xlstruct.analysis.force import ForceSolution
from xlstruct.members.basic import AXIAL
from xlstruct.model.settings import N
from xlstruct.report.formula import Cell, Expr, combine
from xlstruct.report.parts.showing import headers_of
from xlstruct.report.parts.sparse import ZERO, is_zero
from xlstruct.report.parts.virtual_work import wording
from xlstruct.report.parts.virtual_work.data import Data
from xlstruct.report.parts.virtual_work.ordinates import place_states
from xlstruct.report.parts.virtual_work.states import State, constants
from xlstruct.report.working import Flow


def place_axial(
    flow: Flow, solution: ForceSolution, data: Data, bent: Sequence[State]
) -> tuple[list[State], list[list[Expr]]]:
    """The states that strain nothing, and how much of each is to be added to each of `bent`."""
    names = [solution.choice.redundants[i].name for i in solution.choice.axial]
    found = solution.axial_states
    states = [constants(*each) for each in zip(names, found.basic, found.reactions, strict=True)]
    members = np.flatnonzero(found.basic[..., AXIAL].any(axis=0)).tolist()
    areas = [[_area(data, state, member) for state in bent] for member in members]
    flow.step("Axial forces in members that keep their length", wording.axial(names))
    if all(is_zero(area) for row in areas for area in row):
        flow.text("No load acts along those members, so there is nothing to add.")
        return states, [[ZERO] * len(names) for _ in bent]
    flow.equation("Σ_{k} (Σ n_{i} n_{k} L) Y_{k} + Σ n_{i} ∫N dx = 0")
    place_states(flow, data, "States that strain nothing", states, [f"{n} = 1" for n in names])
    cases = headers_of(state.name for state in bent)
    table = flow.table(["Member", *((case, data.moment) for case in cases)], title="∫N dx, so far")
    cells = [
        table.row(data.model.members.names[member], *row)[1:]
        for member, row in zip(members, areas, strict=True)
    ]
    rows = _place_equations(flow, data, states, members, cases, cells)
    matrix, amounts = [row[: len(names)] for row in rows], []
    for column, case in enumerate(cases, len(names)):
        known = [row[column] for row in rows]
        solved = flow.solve(matrix, known, names, units=data.force, title=case, negate=True)
        amounts.append(list[Expr](solved))
    return states, amounts


def _area(data: Data, state: State, member: int) -> Expr:
    own = state.spans.get(member, ("area", N, AXIAL)) if state.spans else ZERO
    return state.basic[member][AXIAL] * data.lengths[member] + own


def _place_equations(
    flow: Flow,
    data: Data,
    states: list[State],
    members: list[int],
    cases: list[str],
    areas: list[list[Cell]],
) -> list[list[Cell]]:
    names = [state.name for state in states]
    groups = [("", 1), ("Σ n n L", len(names)), ("Σ n ∫N dx", len(cases))]
    table = flow.table(["", *names, *cases], groups=groups, formats="matrix")
    units = [[state.basic[member][AXIAL] for member in members] for state in states]
    stretches = [[n * data.lengths[m] for n, m in zip(u, members, strict=True)] for u in units]
    columns = [*stretches, *zip(*areas, strict=True)]
    return [
        table.row(name, *(combine(zip(unit, column, strict=True)) for column in columns))[1:]
        for name, unit in zip(names, units, strict=True)
    ]
