"""The working for a non-prismatic member's constants: its analogous section, and loads on it.

A unit rotation of one end is a unit load on that edge of the analogous column.
"""

from collections.abc import Sequence

import numpy as np

from xlstruct.analysis.straight_runs import Run
from xlstruct.report.column_analogy.span_column import SpanColumn
from xlstruct.report.drawing import FULL, HALF
from xlstruct.report.formula import Cell, Expr, Given
from xlstruct.report.functions import IF, MIN
from xlstruct.report.parts.load_block import load_block
from xlstruct.report.parts.loop.strips import StripLoads, place_integrals, place_strip_equations
from xlstruct.report.parts.showing import Superposition
from xlstruct.report.parts.sparse import ZERO, is_zero
from xlstruct.report.parts.stretches import has_closed_form, place_members
from xlstruct.report.tabulation import VERDICTS, Header
from xlstruct.report.working import Flow


class Constants:
    """Keys are "K AB A", "COF AB A" (from A to the far end) and "FEM AB A Dead"."""

    def __init__(self, flow: Flow, spans: Sequence[Run], cases: Sequence[int]) -> None:
        self.flow, self.model = flow, spans[0].model
        units = self.model.settings.units
        self.length, self.moment = units.length, f"{units.force}·{units.length}"
        self._place_data(spans, cases)
        flow.step(
            "The analogous sections",
            "Each is as long as its member and 1/EI wide. A part of length s has the area a = "
            "∫dx/EI, at x from the first end, and its own second moment i: as²/12 where it is "
            "uniform.",
        )
        self.sketch = flow.reserve()
        for column in self.columns:
            column.place_section(flow)
        self.stiffnesses = self._place_stiffnesses()
        self.fixed_end = self._place_fixed_end_moments()

    def place_answer(self, answer: Flow) -> None:
        loadings, width = self.loadings, HALF if len(self.columns) > 1 else FULL
        self.sketch.charts(*(column.outline(width) for column in self.columns))
        headers: list[Header] = ["Member", "End", ("K", f"{self.moment}/rad"), "COF"]
        headers += [(name, self.moment) for name in loadings.headers]
        groups = [("", 4), ("Fixed-end moment", len(loadings.names))]
        table = answer.table(headers, groups=groups, labels=2)
        for index, (column, row) in enumerate(zip(self.columns, self.stiffnesses, strict=True)):
            for end, node in enumerate(column.end_names):
                key = f"{column.run.name} {node}"
                factors = Cell(row[end], f"K {key}"), Cell(row[3 + end], f"COF {key}")
                moments = loadings.of([case[index][end] for case in self.fixed_end])
                pairs = zip(moments, loadings.names, strict=True)
                cells = (Cell(moment, f"FEM {key} {name}") for moment, name in pairs)
                table.row(column.run.name, node, *factors, *cells)
        answer.note(
            "End moments act on the member, clockwise. COF is from this end to the far one."
        )
        least = MIN([x for x in self.guards if not is_zero(x)])
        holds = IF(least >= -1e-9 * self.model.size, *VERDICTS)
        answer.result("Every load and step lies on its member", holds, key="order")

    def _place_data(self, spans: Sequence[Run], cases: Sequence[int]) -> None:
        flow, model = self.flow, self.model
        flow.step(
            "Data",
            "Each member is taken alone, clamped at its first end (a) and its last (b), whatever "
            "its releases. "
            + "Members that run straight on through an unsupported node are one, named with +. "
            * any(len(span.members) > 1 for span in spans)
            + "Change a coloured value, and the rest of this sheet follows. Shear strain is "
            "neglected.",
        )
        closed = np.zeros(len(model.members), dtype=bool)
        for span in spans:
            closed[span.members] = [has_closed_form(model, member) for member in span.members]
        rows = zip(model.lengths.tolist(), model.members.names, closed, strict=True)
        lengths = [(Given if live else Cell)(x, f"L {name}") for x, name, live in rows]
        self.columns = [SpanColumn(span, lengths) for span in spans]
        strips = [part.strip for column in self.columns for part in column.parts]
        place_members(flow, model, [strip.stretch for strip in strips], lengths)
        place_integrals(flow, model, strips)
        self.loads = [
            StripLoads(load_block(flow, model, case, lengths, movable=closed)) for case in cases
        ]
        self.loadings = Superposition(flow, model, cases)
        self.guards = [strip.length for strip in strips]
        for load in (x for case in self.loads for x in case.block.loads if x.member >= 0):
            self.guards += [load.start, load.end - load.start, lengths[load.member] - load.end]

    def _place_stiffnesses(self) -> list[list[Cell]]:
        self.flow.step(
            "Stiffness and carry-over",
            "A unit rotation is a unit load on that edge of the column, and the stresses at the "
            "two edges are the end moments. The edges lie c_{a} and c_{b} from the centroid.",
            "K_{a} = 1/A + c_{a}²/I,    K_{b} = 1/A + c_{b}²/I,    "
            "K_{ab} = c_{a}c_{b}/I − 1/A,    COF = K_{ab}/K",
        )
        headers: list[Header] = ["Member", ("c_{a}", self.length), ("c_{b}", self.length)]
        headers += [(f"K_{{{x}}}", f"{self.moment}/rad") for x in ("a", "b", "ab")]
        table = self.flow.table([*headers, "COF_{a}", "COF_{b}"])
        rows = []
        for column in self.columns:
            a, b = Cell(column.centroid), Cell(column.edges[1])
            near, far = (Cell(1 / column.area + c**2 / column.inertia) for c in (a, b))
            across = Cell(a * b / column.inertia - 1 / column.area)
            shares = across / near, across / far
            rows.append(table.row(column.run.name, a, b, near, far, across, *shares)[3:])
        return rows

    def _place_fixed_end_moments(self) -> list[list[Sequence[Expr]]]:
        flow = self.flow
        if any(case.block.loads for case in self.loads):
            flow.step(
                "Fixed-end moments",
                "The load on the column is the simple span's M_{s}/EI, with the curvature of any "
                "gradient. On each part, M_{a} and M_{b} come from the loads passed to any inner "
                "nodes, and A_{a} and A_{b} are the area of its member's own diagram, shared by "
                "the lever rule. The sagging moment at an end is minus the stress there.",
            )
            place_strip_equations(flow, [x.strip for own in self.columns for x in own.parts])
            flow.equation("M_{i} = P/A + ΣPx·x/I,    with x from the centroid")
        return [
            [
                column.place_load(flow, case, name)
                if column.is_loaded(case.block)
                else (ZERO, ZERO)
                for column in self.columns
            ]
            for case, name in zip(self.loads, self.loadings.names, strict=False)
        ]
