"""Statics of an open structure as formulas of its lengths: a beam, a portal, an arcade.

With no closed ring of members, any lengths make a structure. The reactions follow from overall
equilibrium and one equation a release, and every ordinate from the forces on one side of it.
"""

from collections.abc import Sequence

import numpy as np

from xlstruct.analysis.force import ForceSolution
from xlstruct.analysis.force.choice import pivots
from xlstruct.members.basic import AXIAL, M_START, MY_START, TORQUE
from xlstruct.model import REACTIONS, Floats
from xlstruct.model.geometry import support_axes
from xlstruct.model.requests.force import Redundant
from xlstruct.report.formula import Cell, Expr, as_expr
from xlstruct.report.functions import MINVERSE, MMULT
from xlstruct.report.parts.end_forces import chord_forces
from xlstruct.report.parts.precision import share_figures
from xlstruct.report.parts.showing import headers_of
from xlstruct.report.parts.sparse import ZERO, in_cell, is_zero, linear
from xlstruct.report.parts.virtual_work.branches import branches_of
from xlstruct.report.parts.virtual_work.data import Data
from xlstruct.report.parts.virtual_work.spans import Spans
from xlstruct.report.parts.virtual_work.states import State
from xlstruct.report.working import Flow

Table = list[list[Expr]]


class Tree:
    def __init__(self, solution: ForceSolution, data: Data) -> None:
        self.solution, self.data, self.model = solution, data, solution.model
        supports = self.model.supports
        acting = supports.held | (supports.spring > 0)
        self.unknowns = np.argwhere(acting).tolist()
        self.root = int(supports.node[np.argmax(acting.sum(axis=1))])
        self.branches = branches_of(self.model, self.root)
        self.conditions = solution.released.conditions
        # Lengths and loads with no relation between them show what vanishes whatever the data.
        self._rng = np.random.default_rng(0)
        self._any_lengths = [as_expr(x * self._rng.uniform(0.8, 1.2)) for x in self.model.lengths]

    def states(
        self, flow: Flow, loadings: Sequence[tuple[str, Spans]]
    ) -> tuple[list[State], list[State]]:
        """Place the equations; return the loaded states and the elastic unit states."""
        choice, lengths = self.solution.choice, self.data.lengths
        matrix = self._matrix(lengths)
        rows = self._independent(_numbers(matrix))
        general = _numbers(self._matrix(self._any_lengths))[rows]
        first = len(matrix) - len(choice.redundants)
        sides = [
            self._known(lengths, s.joint_loads, s.offsets(self.solution.released))
            for _, s in loadings
        ]
        cells = [[Cell(matrix[i][j]) for j in range(len(rows))] for i in rows]
        known = [[Cell(side[i]) for i in rows] for side in sides]
        self._place(flow, rows, cells, headers_of(name for name, _ in loadings), known)

        inverse, loaded, units = MINVERSE(cells), [], []
        for (name, spans), side in zip(loadings, known, strict=True):
            joints, offsets = (
                self._any(spans.joint_loads),
                self._any([spans.offsets(self.solution.released)])[0],
            )
            values = np.linalg.solve(
                general, _numbers([self._known(self._any_lengths, joints, offsets)])[0, rows]
            )
            found = [x for (x,) in MMULT(inverse, [[cell] for cell in side]).items()]
            loaded.append(self._state(name, found, values, joints, spans))
        for index in choice.elastic.tolist():
            column = rows.index(first + index)
            found = [row[column] for row in inverse.items()]
            name = choice.redundants[index].name
            units.append(
                self._state(name, found, np.linalg.inv(general)[:, column], self._unloaded(), None)
            )
        return loaded, units

    def _state(
        self, name: str, found: list[Expr], general: Floats, any_joints: Table, spans: Spans | None
    ) -> State:
        own = [as_expr(x) for x in general]
        reactions, basic = (
            self._reactions(own),
            self._carry(self._any_lengths, self._with(any_joints, own))[0],
        )
        lever = self.solution.system.lever
        levers = np.repeat([1.0, lever], 3)
        size = max(abs(_numbers(rows) / levers).max() for rows in (reactions, any_joints))
        floor = 1e-10 * size

        def kept(rows: Table, pattern: Table, scale: Floats) -> Table:
            acts = abs(_numbers(pattern)) > floor * scale
            return [
                [in_cell(x) if a else ZERO for x, a in zip(row, flags, strict=True)]
                for row, flags in zip(rows, acts, strict=True)
            ]

        live = kept(self._reactions(found), reactions, levers)
        joints = [list(row) for row in (spans.joint_loads if spans else self._unloaded())]
        for node, row in zip(self.model.supports.node, live, strict=True):
            joints[node] = [
                load + reaction for load, reaction in zip(joints[node], row, strict=True)
            ]
        ordinates = self._carry(self.data.lengths, joints)[0]
        return State(name, kept(ordinates, basic, np.repeat([1.0, lever], [1, 5])), live, spans)

    def _carry(self, lengths: Sequence[Expr], joints: Table) -> tuple[Table, list[Expr]]:
        """The ordinates, from the free ends inward, and the resultant about the root."""
        model, carried = self.model, [list(row) for row in joints]
        basic = [[ZERO] * 6 for _ in lengths]
        for member, far in self.branches:
            axes, near = model.axes[member] * (2 * far - 1), 1 - far
            near_node, far_node = model.members.ends[member, [near, far]]
            force, moment = carried[far_node][:3], carried[far_node][3:]
            arms = np.cross(axes[0], np.eye(3)).T
            moved = [
                m + lengths[member] * linear(arm, force)
                for m, arm in zip(moment, arms, strict=True)
            ]
            basic[member][AXIAL], basic[member][TORQUE] = (
                linear(axes[0], force),
                linear(axes[0], moment),
            )
            for end, about in ((far, moment), (near, moved)):
                basic[member][M_START + end] = linear(axes[2], about)
                basic[member][MY_START + end] = linear(axes[1], about)
            carried[near_node] = [
                a + b for a, b in zip(carried[near_node], force + moved, strict=True)
            ]
        return basic, carried[self.root]

    def _left_sides(self, lengths: Sequence[Expr], joints: Table, own: list[Expr]) -> list[Expr]:
        basic, resultant = self._carry(lengths, self._with(joints, own))
        supports = self.model.supports.node.tolist()

        def value(force: Redundant) -> Expr:
            if force.member < 0:
                return self._reactions(own)[supports.index(force.node)][force.force]
            return chord_forces(basic[force.member], lengths[force.member], force.end(self.model))[
                force.force
            ]

        return [
            *(resultant[f] for f in self.model.structure.freedoms),
            *map(value, self.conditions),
        ]

    def _matrix(self, lengths: Sequence[Expr]) -> Table:
        units = [
            [as_expr(x) for x in row] for row in np.eye(len(self.unknowns), dtype=int).tolist()
        ]
        columns = [self._left_sides(lengths, self._unloaded(), unit) for unit in units]
        return [list(row) for row in zip(*columns, strict=True)]

    def _known(self, lengths: Sequence[Expr], joints: Table, offsets: list[Expr]) -> list[Expr]:
        sides = self._left_sides(lengths, joints, [ZERO] * len(self.unknowns))
        padded = [ZERO] * (len(sides) - len(offsets)) + offsets
        return [ZERO - (side + offset) for side, offset in zip(sides, padded, strict=True)]

    def _independent(self, matrix: Floats) -> list[int]:
        """A joint at which every member is hinged makes one equation repeat the others."""
        if len(matrix) == len(self.unknowns):
            return list(range(len(matrix)))
        width, releases = self.solution.system.equations.width, len(self.solution.system.releases)
        weights = np.ones(len(matrix))
        weights[width : width + releases] = 1e-3
        scaled = matrix * self.solution.system.scales(
            [Redundant(0, -1, f) for _, f in self.unknowns]
        )
        scaled /= np.maximum(np.linalg.norm(scaled, axis=1, keepdims=True), 1e-300)
        return sorted(pivots(scaled, weights, len(self.unknowns)).tolist())

    def _reactions(self, own: Sequence[Expr]) -> Table:
        """Global, from the unknowns in their supports' own axes."""
        rows = [[ZERO] * 6 for _ in self.model.supports.node]
        for (support, freedom), value in zip(self.unknowns, own, strict=True):
            rows[support][freedom] = value
        axes = support_axes(self.model.supports.angle)
        return [
            [linear(column, row) for column in turn.T] for turn, row in zip(axes, rows, strict=True)
        ]

    def _with(self, joints: Table, own: list[Expr]) -> Table:
        loads = [list(row) for row in joints]
        for node, row in zip(self.model.supports.node, self._reactions(own), strict=True):
            loads[node] = [load + reaction for load, reaction in zip(loads[node], row, strict=True)]
        return loads

    def _unloaded(self) -> Table:
        return [[ZERO] * 6 for _ in self.model.nodes.names]

    def _any(self, rows: Table) -> Table:
        return [
            [ZERO if is_zero(x) else as_expr(self._rng.uniform(1, 2)) for x in row] for row in rows
        ]

    def _place(
        self,
        flow: Flow,
        rows: list[int],
        cells: list[list[Cell]],
        names: list[str],
        known: list[list[Cell]],
    ) -> None:
        model, root = self.model, self.model.nodes.names[self.root]
        labels = [
            f"Σ{REACTIONS[f]} = 0" if f < 3 else f"Σ{REACTIONS[f]} about {root} = 0"
            for f in model.structure.freedoms
        ]
        labels += [f"{force.describe(model)} = {force.name or 0}" for force in self.conditions]
        headers = [self.data.reaction_label(s, f, own_axes=True) for s, f in self.unknowns]
        table = flow.table(
            ["Equation", *headers, *names],
            title="Equations for the reactions",
            groups=[("", 1), ("Coefficient of", len(headers)), ("Right side", len(names))],
            formats="matrix",
        )
        for place, row in enumerate(rows):
            table.row(labels[row], *cells[place], *(side[place] for side in known))
        for group in (*cells, *known):
            share_figures(group)
        if model.supports.angle.any():
            flow.note("A reaction with a prime acts along the turned axis of its support.")


def _numbers(rows: Table) -> Floats:
    return np.array([[x.number for x in row] for row in rows], dtype=float)
