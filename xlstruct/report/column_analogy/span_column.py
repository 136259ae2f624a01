"""The analogous column of one straight span, which may be several members, and the load on it."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from xlstruct.analysis.straight_runs import Run
from xlstruct.members.properties import property_at
from xlstruct.report.chart import Chart
from xlstruct.report.drawing import Curve, Note, figures, graph, pens
from xlstruct.report.formula import Cell, Expr
from xlstruct.report.functions import SUM
from xlstruct.report.parts.lean_table import Row, lean_table
from xlstruct.report.parts.load_block import LoadBlock
from xlstruct.report.parts.loop.strips import Free, Strip, StripLoads
from xlstruct.report.parts.simple_span import SimpleSpan
from xlstruct.report.parts.sparse import ZERO, in_cell, is_zero, linear, row_in_cells, shown
from xlstruct.report.parts.stretches import stretches_of
from xlstruct.report.tabulation import Header
from xlstruct.report.working import Flow

Pair = tuple[Expr, Expr]


@dataclass(frozen=True, eq=False)
class _Part:
    strip: Strip
    index: int  # of its member in the run
    edges: Pair  # from the span's first node


class SpanColumn:
    """`place_section` comes first: it finds the area, the centroid and the second moment."""

    area: Cell
    centroid: Cell  # from the first node
    inertia: Cell

    def __init__(self, run: Run, lengths: Sequence[Cell]) -> None:
        self.run, self.model, self._lengths = run, run.model, lengths
        units = self.model.settings.units
        self._force, self._length = units.force, units.length
        self._moment = f"{units.force}·{units.length}"
        self._axes = self.model.axes[min(run.members)]
        self._signs = (self.model.axes[run.members, 1] @ self._axes[1]).round().tolist()
        self._places = [ZERO, lengths[run.members[0]]]  # of the nodes
        for member in run.members[1:]:
            self._places.append(Cell(self._places[-1] + lengths[member]))
        self.parts = [part for index in range(len(run.members)) for part in self._parts_of(index)]

    @property
    def edges(self) -> Pair:
        """x of its two ends, from the centroid."""
        return -self.centroid, self._places[-1] - self.centroid

    def place_section(self, flow: Flow) -> None:
        length, inertia = self._length, f"{self._length}/{self._force}"
        if len(self.run.members) > 1:
            nodes = (self.model.nodes.names[node] for node in self.run.nodes)
            places: list[Row] = list(zip(nodes, self._places, strict=True))
            lean_table(flow, ["Node", ("x", length)], places, f"Nodes along {self.run.name}")
        headers: list[Header] = ["Part", ("a", f"1/({self._moment})"), ("x", length)]
        headers += [("ax", f"1/{self._force}"), ("i", inertia), ("a(x − x̄)² + i", inertia)]
        table, rows = flow.table(headers, title=f"Member {self.run.name}"), []
        for part in self.parts:
            strip, size = part.strip, part.strip.reduced_length()
            area = Cell(size / strip.stretch.rigidity)
            if strip.closed:
                x, spread = Cell((part.edges[0] + part.edges[1]) / 2), strip.length**2 / 12
            else:
                share = (strip.f(1, 2) + strip.f(2, 2)) / size
                x = Cell(part.edges[0] + strip.length * share)
                spread = strip.length**2 * (strip.f(2, 2) / size - share**2)
            rows.append((area, x, Cell(area * x), Cell(area * spread)))
        self.area, moment = (Cell(SUM([row[i] for row in rows])) for i in (0, 2))
        self.centroid = Cell(moment / self.area)
        for part, (a, x, ax, own) in zip(self.parts, rows, strict=True):
            table.row(part.strip.name, a, x, ax, own, a * (x - self.centroid) ** 2 + own)
        self.inertia = Cell(SUM(table.column(5)))
        table.total("A, x̄ and I", self.area, self.centroid, moment, None, self.inertia)

    def is_loaded(self, block: LoadBlock) -> bool:
        return any(
            x.member in self.run.members or x.node in self.run.nodes[1:-1] for x in block.loads
        )

    def place_load(self, flow: Flow, loads: StripLoads, case: str) -> Pair:
        """The fixed-end moments, clockwise."""
        ends, rows = self._place_node_moments(flow, loads.block, case), list[list[Expr]]()
        for part in self.parts:
            ordinates = row_in_cells(part.strip.between(*ends[part.index]))
            free = part.strip.free(loads)
            free = Free([ZERO, *row_in_cells(free.areas[1:])], free.strains)
            a, b = map(Cell, part.strip.loads([ZERO, *ordinates], free)[1:])
            moment = a * (part.edges[0] - self.centroid) + b * (part.edges[1] - self.centroid)
            rows.append([*ordinates, *free.areas[1:], a, b, Cell(a + b), Cell(moment)])
        load, moment = (Cell(SUM([row[i] for row in rows])) for i in (-2, -1))
        headers: list[Header] = ["Part", ("M_{a}", self._moment), ("M_{b}", self._moment)]
        headers += [("A_{a}", f"{self._moment}²"), ("A_{b}", f"{self._moment}²")]
        headers += [("P_{a}", "rad"), ("P_{b}", "rad"), ("P", "rad"), ("Px", self._length)]
        pairs = zip(self.parts, rows, strict=True)
        listed: list[Row] = [[part.strip.name, *map(shown, row)] for part, row in pairs]
        listed.append(["Sum", *[None] * 6, load, moment])
        lean_table(flow, headers, listed, f"Case {case}, member {self.run.name}")
        first, last = (
            flow.result(f"Stress at {node}", load / self.area + moment * x / self.inertia,
                        self._moment, symbol="M_{i}")
            for node, x in zip(self.end_names, self.edges, strict=True)
        )  # fmt: skip
        facing = float(np.sign(self._axes[2, 2]))
        return -facing * first, facing * last

    @property
    def end_names(self) -> list[str]:
        return [self.model.nodes.names[self.run.nodes[i]] for i in (0, -1)]

    def outline(self, width: int) -> Chart:
        along, rigidity = [], []
        for part in self.parts:
            stretch, member = part.strip.stretch, np.array([part.strip.member])
            x = np.linspace(stretch.start.number, stretch.end.number * (1 - 1e-9), 25)
            own = property_at(self.model, "E", member, x) * property_at(self.model, "I", member, x)
            rigidity += own.tolist()[:: 1 if part.strip.forward else -1]
            along += np.linspace(part.edges[0].number, part.edges[1].number, 25).tolist()
        widths = [0, *(rigidity[0] / x for x in rigidity), 0]
        start, centroid = self.end_names[0], self.centroid.number
        return graph(
            f"Width of the column, {self.run.name}",
            f"x from {start} ({self._length})",
            f"EI at {start} / EI",
            [Curve([0, *along, along[-1]], widths, pen=pens.SHAPE)],
            notes=[Note(centroid, 0.0, f"centroid, {figures(centroid)}")],
            width=width,
            height=200,
        )

    def _parts_of(self, index: int) -> list[_Part]:
        member, forward = self.run.members[index], bool(self.run.forward[index])
        length, (before, after), parts = self._lengths[member], self._places[index:][:2], []
        for own in stretches_of(self.model, member, length, axial=False):
            strip = Strip(self.model, own, length, forward, self._signs[index])
            edges = (before + own.start, before + own.end)
            parts.append(
                _Part(strip, index, edges if forward else (after - own.end, after - own.start))
            )
        return parts if forward else parts[::-1]

    def _place_node_moments(self, flow: Flow, block: LoadBlock, case: str) -> list[Pair]:
        """The simple span's moments at the two ends of each member."""
        inner, span = self.run.nodes[1:-1], self._places[-1]
        if not inner:
            return [(ZERO, ZERO)]
        places = [Cell(x) for x in self._places[1:-1]]
        forces = [in_cell(self._force_at(block, index)) for index in range(1, len(inner) + 1)]
        couples = [in_cell(linear([self._axes[2, 2]], [block.at_node(n, 5)])) for n in inner]
        triples = list(zip(places, forces, couples, strict=True))
        reaction = Cell(sum((f * (span - x) + c for x, f, c in triples), ZERO) / span)
        rows, moments = list[Row](), [ZERO]
        for index, (node, (x, force, couple)) in enumerate(zip(inner, triples, strict=True)):
            before = Cell(
                reaction * x - sum((f * (x - at) + c for at, f, c in triples[:index]), ZERO)
            )
            after = None if is_zero(couple) else Cell(before - couple)
            moments += [before, before if after is None else after]
            rows.append(
                [self.model.nodes.names[node], x, shown(force), shown(couple), before, after]
            )
        headers: list[Header] = ["Node", ("x", self._length), ("F", self._force)]
        headers += [(name, self._moment) for name in ("Couple", "M_{s}", "M_{s} past it")]
        title = f"Case {case}, member {self.run.name}: loads F passed to its inner nodes"
        lean_table(flow, headers, rows, title)
        flow.result(f"Reaction to them at {self.end_names[0]}", reaction, self._force)
        return list(zip(moments[::2], [*moments[1::2], ZERO], strict=True))

    def _force_at(self, block: LoadBlock, index: int) -> Expr:
        """On a node of the run, in the sense that makes the span sag."""
        node = self.run.nodes[index]
        total = linear(-self._axes[1, :2], [block.at_node(node, axis) for axis in (0, 1)])
        for beside in (index - 1, index):
            member = self.run.members[beside]
            start, end = SimpleSpan(block.on_member(member), self._lengths[member]).end_shears()
            passed = start if self.model.members.start[member] == node else -end
            total += self._signs[beside] * passed
        return total
