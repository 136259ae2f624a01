"""The table of one step: the known forces on a free body, their sums, and the forces found.

Every equation reads Σ c × force = 0. A coefficient c is a direction cosine, a projection or
a lever arm, and each state (a load case, or a unit force in a bar taken out) has a column.
"""

from collections.abc import Sequence
from itertools import chain

import numpy as np

from xlstruct.analysis.truss import Equation, Step
from xlstruct.analysis.truss.bodies import NOTHING
from xlstruct.report.formula import Cell, Expr, as_expr, combine
from xlstruct.report.functions import MINVERSE, MMULT, SUMPRODUCT
from xlstruct.report.parts.precision import figures_by_unit
from xlstruct.report.parts.sparse import ZERO, cross, is_zero, row_in_cells, shown
from xlstruct.report.parts.truss.data import TrussData
from xlstruct.report.parts.truss.wording import force_name, symbol
from xlstruct.report.tabulation import Header, TableBuilder
from xlstruct.report.working import Flow

Vector = Sequence[Expr]
_AXES = [[as_expr(int(i == j)) for j in range(3)] for i in range(3)]
_MOST_SPELT_OUT = 6  # terms of a sum


class Statics:
    """`values` has, for each force found so far, a value for each of `states`."""

    def __init__(self, data: TrussData) -> None:
        self.data, self.truss = data, data.truss
        self.states = list(data.headers)
        self.values: dict[int, list[Expr]] = {}

    def take_out(self, bars: Sequence[int], names: Sequence[str]) -> None:
        """Add a state for a unit tension in each bar, which under the loads now has none."""
        cases = len(self.states)
        self.states += [f"{name} = 1" for name in names]
        for values in self.values.values():
            values += [ZERO] * len(bars)
        for i, bar in enumerate(bars):
            self.values[bar] = [as_expr(int(s == cases + i)) for s in range(len(self.states))]

    def place_body(self, flow: Flow, step: Step, title: str) -> None:
        if step.kind == "together":
            nodes = self.truss.model.nodes.names
            symbols = [
                f"{symbol(self.truss, e)} at {nodes[e.body.argmax()]}" for e in step.equations
            ]
        else:
            symbols = [symbol(self.truss, equation) for equation in step.equations]
        if len(set(symbols)) < len(symbols):
            symbols = [f"{text} ({number})" for number, text in enumerate(symbols, 1)]
        centres = [self._centre(flow, equation) for equation in step.equations]
        units = [self._unit(step, equation) for equation in step.equations]
        headers = [(f"c in {text}", unit) for text, unit in zip(symbols, units, strict=True)]
        self._fill(self._table(flow, headers, title), step, symbols, centres)

    def place_joint(self, flow: Flow, step: Step, number: int) -> None:
        axes = ["xyz"[int(equation.way.argmax())] for equation in step.equations]
        headers = [f"Δ{axis.upper()}" if self.data.per_length else f"c_{{{axis}}}" for axis in axes]
        name = self.truss.model.nodes.names[step.equations[0].body.argmax()]
        table = self._table(flow, headers, f"({number})  Joint {name}")
        symbols = [symbol(self.truss, equation) for equation in step.equations]
        self._fill(table, step, symbols, [None] * len(axes))

    def _unit(self, step: Step, equation: Equation) -> str:
        per_length = self.data.per_length and step.kind != "reactions"
        length = self.data.length
        return ("", length, f"{length}²")[per_length + (equation.centre is not None)]

    def _table(self, flow: Flow, coefficients: Sequence[Header], title: str) -> TableBuilder:
        headers = ["Force", "Unit", *coefficients, *self.states, "From"]
        return flow.table(headers, title=title, labels=2)

    def _fill(
        self,
        table: TableBuilder,
        step: Step,
        symbols: Sequence[str],
        centres: Sequence[Vector | None],
    ) -> None:
        known, rows = [], []
        for name, unit, coefficients, values in self._known(step, centres):
            if not all(map(is_zero, coefficients)) and not all(map(is_zero, values)):
                known.append((row_in_cells(coefficients), row_in_cells(values)))
                rows.append(table.row(name, unit, *map(shown, chain(*known[-1]))))
        sums = []
        for i, (text, centre) in enumerate(zip(symbols, centres, strict=True)):
            states = range(len(self.states))
            sums.append([Cell(_sum([(c[i], v[s]) for c, v in known])) for s in states])
            unit = self.data.force + ("" if centre is None else f"·{self.data.length}")
            blanks = [None] * len(symbols)
            rows.append(table.row(f"Known {text}", unit, *blanks, *sums[-1], rule=not i))
        matrix = [row_in_cells(self._coefficients(step, centres, force)) for force in step.unknown]
        boxes = [[x if isinstance(x, Cell) else Cell(None) for x in column] for column in matrix]
        solved = _solved([list(row) for row in zip(*boxes, strict=True)], sums)
        for force, column, (found, used) in zip(step.unknown, boxes, solved, strict=True):
            source = (
                f"{symbols[used]} = 0" if used >= 0 else "both" if len(symbols) == 2 else "together"
            )
            rows.append(table.row(*self._label(force), *column, *found, source, strong=True))
            self.values[force] = list(found)
        figures_by_unit(rows, 1)

    def _known(
        self, step: Step, centres: Sequence[Vector | None]
    ) -> list[tuple[str, str, list[Expr], list[Expr]]]:
        data, names, rows = self.data, self.truss.model.nodes.names, []
        unloaded = [ZERO] * (len(self.states) - len(data.loads))
        for node in np.flatnonzero(np.any([e.body for e in step.equations], axis=0)).tolist():
            for axis in range(self.truss.axes):
                coefficients = [
                    self._share(e, centre, node, _AXES[axis]) if e.body[node] else ZERO
                    for e, centre in zip(step.equations, centres, strict=True)
                ]
                values = [*(case[node][axis] for case in data.loads), *unloaded]
                name = f"P_{{{'xyz'[axis]}}} at {names[node]}"
                rows.append((name, data.force, coefficients, values))
        for force in sorted(step.known, key=lambda force: force not in self.truss.reactions):
            coefficients = self._coefficients(step, centres, force)
            rows.append((*self._label(force), coefficients, self.values[force]))
        return rows

    def _label(self, force: int) -> tuple[str, str]:
        data, name = self.data, force_name(self.truss, force)
        if data.per_length and force not in self.truss.reactions:
            return f"t in {name}", f"{data.force}/{data.length}"
        return name, data.force

    def _coefficients(self, step: Step, centres: Sequence[Vector | None], force: int) -> list[Expr]:
        found, (start, end) = [], self.truss.ends[force].tolist()
        for equation, centre in zip(step.equations, centres, strict=True):
            sense = int(equation.body[start]) - int(equation.body[end])
            share = self._share(
                equation, centre, start if sense >= 0 else end, self.data.lines[force]
            )
            found.append(sense * share)
        return found

    def _share(self, equation: Equation, centre: Vector | None, node: int, line: Vector) -> Expr:
        """Of a unit force along a line through a node."""
        if centre is not None:
            pairs = zip(self.data.coordinates.points[node], centre, strict=True)
            arm = [a - b if a.number != b.number else ZERO for a, b in pairs]
            share = cross(arm, line, int(equation.way.argmax()))
        elif equation.guides:
            guide = equation.guides[0]
            along, is_long = self.data.lines[guide], guide in self.data.lengths
            share = cross(along, line, 2) * (1 if along[0].number > 0 else -1)
            share /= self.data.lengths[guide] if is_long and self.data.per_length else 1
        else:
            share = line[int(equation.way.argmax())]
        size = equation.reach(self.truss) * max(abs(part.number) for part in line)
        return share if abs(share.number) > NOTHING * size else ZERO

    def _centre(self, flow: Flow, equation: Equation) -> Vector | None:
        points = self.data.coordinates.points
        if equation.centre is None or equation.node >= 0:
            return None if equation.centre is None else points[equation.node]
        p, q = (points[self.truss.ends[guide, 0]] for guide in equation.guides)
        u, v = (self.data.lines[guide] for guide in equation.guides)
        along = cross([b - a for a, b in zip(p, q, strict=True)], v, 2) / cross(u, v, 2)
        table = flow.table(["Centre", *((axis, self.data.length) for axis in "XY")])
        return [*table.row("O", p[0] + u[0] * along, p[1] + u[1] * along)[1:], ZERO]


def _sum(terms: list[tuple[Expr, Expr]]) -> Expr:
    terms = [pair for pair in terms if not any(map(is_zero, pair))]
    if len(terms) > _MOST_SPELT_OUT:
        return SUMPRODUCT(*zip(*terms, strict=True))
    return combine(terms)


def _solved(matrix: list[list[Cell]], sums: list[list[Cell]]) -> list[tuple[list[Cell], int]]:
    """For each unknown of matrix × x + sums = 0: its values, and the one equation that gave them.

    That is -1 for those that must be found together.
    """
    found: dict[int, tuple[list[Cell], int]] = {}
    rows, states = list(range(len(matrix))), range(len(sums[0]))

    def open_in(row: int) -> list[int]:
        return [j for j, x in enumerate(matrix[row]) if j not in found and x.number]

    def rest(row: int, state: int) -> Expr:
        held = [j for j in found if matrix[row][j].number]
        return sums[row][state] + combine((matrix[row][j], found[j][0][state]) for j in held)

    while ready := [row for row in rows if len(open_in(row)) == 1]:
        row, (j,) = ready[0], open_in(ready[0])
        found[j] = [Cell(-rest(row, state) / matrix[row][j]) for state in states], row
        rows.remove(row)
    left = [j for j in range(len(matrix)) if j not in found]
    if len(left) == 2:
        (a, b), (c, d) = ([matrix[row][j] for j in left] for row in rows)
        pairs = [(rest(rows[0], state), rest(rows[1], state)) for state in states]
        found[left[0]] = [Cell((b * q - d * p) / (a * d - b * c)) for p, q in pairs], -1
        found[left[1]] = [Cell((c * p - a * q) / (a * d - b * c)) for p, q in pairs], -1
    elif left:
        inverse = MINVERSE(matrix)
        by_state = [MMULT(inverse, [[row[state]] for row in sums]).items() for state in states]
        found |= {j: ([Cell(-x[j][0]) for x in by_state], -1) for j in left}
    return [found[j] for j in range(len(matrix))]
