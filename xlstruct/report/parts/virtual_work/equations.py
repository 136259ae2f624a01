"""The compatibility equations and their live solution, split by symmetry where there is any."""

from collections.abc import Sequence

import numpy as np

from xlstruct.analysis.force import ForceSolution
from xlstruct.analysis.force.pairing import Pairing, pair
from xlstruct.analysis.symmetry import Parity, Symmetry, find_symmetry
from xlstruct.model import Floats
from xlstruct.model.requests.force import Redundant
from xlstruct.report.drawing import figures
from xlstruct.report.formula import Cell, Expr, Operand
from xlstruct.report.functions import MINVERSE, MMULT
from xlstruct.report.parts.precision import (
    figures_by_unit,
    four_figures,
    share_figures,
)
from xlstruct.report.parts.showing import headers_of
from xlstruct.report.parts.sparse import linear
from xlstruct.report.working import Flow


def place_equations(
    flow: Flow,
    solution: ForceSolution,
    cases: Sequence[int],
    flexibility: Sequence[Sequence[Operand]],
    gaps: Sequence[Sequence[Operand]],
    *,
    paired: bool,
) -> list[list[Cell]]:
    """The elastic redundants of each case."""
    model = solution.model
    redundants = [solution.choice.redundants[i] for i in solution.choice.elastic]
    names, case_names = (
        [r.name for r in redundants],
        headers_of(model.loads.cases[case] for case in cases),
    )
    purpose = "The redundants close every gap. f is in the row's unit, per unit of the column's X."
    flow.step("Compatibility", purpose, "δ_{i} + Σ f_{i,j} X_{j} = 0")
    units = ["rad" if r.is_moment else model.settings.units.length for r in redundants]
    matrix, sides = _place_system(flow, names, case_names, flexibility, gaps, units)
    symmetry = find_symmetry(model) if paired and len(names) > 1 else None
    found, sums = _solved(matrix, sides), list[str]()
    if symmetry:
        pairing = pair(solution, symmetry)
        flow.step("Symmetry", _statement(solution, symmetry, pairing, cases))
        found = _split(flow, pairing, names, case_names, matrix, sides)
        sums = [f" = {_sum_of(_set_names(pairing), factors)}" for factors in pairing.sets.T]
    if not cases:
        return []
    table = flow.table(["Redundant", "Unit", *case_names], title="Solution", labels=2)
    rows = [
        table.row(r.name + "".join(sums[i : i + 1]), unit_of(solution, r), *(x[i] for x in found))
        for i, r in enumerate(redundants)
    ]
    figures_by_unit(rows, 1)
    return [list(column) for column in zip(*rows, strict=True)][2:]


def unit_of(solution: ForceSolution, redundant: Redundant) -> str:
    units = solution.model.settings.units
    return f"{units.force}·{units.length}" if redundant.is_moment else units.force


def _place_system(
    flow: Flow,
    names: list[str],
    cases: list[str],
    matrix: Sequence[Sequence[Operand]],
    sides: Sequence[Sequence[Operand]],
    units: Sequence[str] = (),
) -> tuple[list[list[Cell]], list[list[Cell]]]:
    count = len(names)
    labels = [f"{name} ({unit})" for name, unit in zip(names, units, strict=False)] or names
    groups = [("", 1), ("Flexibility f", count), ("Gap δ", len(cases))]
    table = flow.table(["At", *names, *cases], groups=groups, formats="matrix")
    rows = [
        table.row(label, *matrix[i], *(side[i] for side in sides))[1:]
        for i, label in enumerate(labels)
    ]
    gaps = [[row[count + k] for row in rows] for k in range(len(cases))]
    four_figures(cell for row in rows for cell in row)
    return [row[:count] for row in rows], gaps


def _solved(matrix: list[list[Cell]], sides: list[list[Cell]]) -> list[list[Expr]]:
    if len(matrix) == 1:
        return [[-gap / matrix[0][0]] for (gap,) in sides]
    inverse = MINVERSE(matrix)
    return [[-x for (x,) in MMULT(inverse, [[gap] for gap in side]).items()] for side in sides]


def _statement(
    solution: ForceSolution, symmetry: Symmetry, pairing: Pairing, cases: Sequence[int]
) -> str:
    model, parities = symmetry.model, symmetry.parities()
    axis = f"{figures(symmetry.x)} {model.settings.units.length}"
    sentences = [f"The structure is symmetric about X = {axis}."]
    for case in cases:
        opening, parity = f"Case {model.loads.cases[case]} is", parities[case]
        own, other = parity.name.lower(), Parity(-parity).name.lower()
        if parity is Parity.NEITHER:
            sentences.append(f"{opening} the sum of a symmetric and an antisymmetric part.")
        elif pairing.calls_up(solution, case, Parity(-parity)):
            sentences.append(
                f"{opening} {own}, but the released structure does not carry it so: its {other} "
                "sets only put that right."
            )
        else:
            sentences.append(f"{opening} {own}, so any {other} set of redundants is zero.")
    return " ".join(sentences)


def _split(
    flow: Flow,
    pairing: Pairing,
    names: list[str],
    cases: list[str],
    matrix: list[list[Cell]],
    sides: list[list[Cell]],
) -> list[list[Expr]]:
    sets, labels = pairing.sets, _set_names(pairing)
    table = flow.table(["Set", "Kind", "A unit of it is"], title="Paired redundants")
    for label, factors in zip(labels, sets, strict=True):
        table.row(
            label, "symmetric" if label[0] == "S" else "antisymmetric", _holds(names, factors)
        )
    flow.text(
        "A symmetric set does no work on an antisymmetric one, so the equations fall into two "
        "independent groups. The zeros between them stay in the formulas, which therefore still "
        "hold if a change to the data spoils the symmetry:"
    )
    cells = [cell for row in matrix for cell in row]
    grouped = [[linear(np.outer(a, b).ravel(), cells) for b in sets] for a in sets]
    amounts = _solved(
        *_place_system(
            flow, labels, cases, grouped, [[linear(a, side) for a in sets] for side in sides]
        )
    )
    if not cases:
        return []
    table = flow.table(["Set", *cases], title="Amount of each set")
    rows = [
        table.row(label, *(values[i] for values in amounts))[1:] for i, label in enumerate(labels)
    ]
    columns = list(zip(*rows, strict=True))
    for column in columns:
        share_figures(column)
    return [[linear(factors, column) for factors in sets.T] for column in columns]


def _holds(names: list[str], factors: Floats) -> str:
    return ", ".join(
        f"{name} = {figures(x)}" for name, x in zip(names, factors.tolist(), strict=True) if x
    )


def _set_names(pairing: Pairing) -> list[str]:
    names = [f"S{i + 1}" for i in range(len(pairing.symmetric))]
    return names + [f"A{i + 1}" for i in range(len(pairing.antisymmetric))]


def _sum_of(names: list[str], factors: Floats) -> str:
    """Such as S1 − 0.5 A2."""
    terms = (
        f"{'−' if x < 0 else '+'} {f'{figures(abs(x))} ' * (abs(abs(x) - 1) > 1e-9)}{name}"
        for name, x in zip(names, factors.tolist(), strict=True)
        if x
    )
    sign, _, rest = " ".join(terms).partition(" ")
    return sign.strip("+") + rest
