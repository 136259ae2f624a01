"""A loop's given values on a sheet: coordinates, members, springs and loads."""

from collections.abc import Sequence

import numpy as np

from xlstruct.analysis.loop import Gauge, Loop
from xlstruct.report.formula import Cell, Expr, Given, as_expr
from xlstruct.report.functions import ABS, SQRT
from xlstruct.report.parts.load_block import load_block
from xlstruct.report.parts.loop.strips import Strip, StripLoads, place_integrals
from xlstruct.report.parts.showing import Superposition
from xlstruct.report.parts.stretches import has_closed_form, place_members, stretches_of
from xlstruct.report.working import Flow

Pair = tuple[Expr, Expr]


class LoopData:
    """Keys are "X B", "Y B", "EI AB" and, for a spring, "k Mz at A" or "k M in AB at B"."""

    def __init__(self, flow: Flow, loop: Loop, cases: Sequence[int]) -> None:
        self.loop, self.model = loop, loop.model
        model, units = loop.model, loop.model.settings.units
        self.force, self.length = units.force, units.length
        self.moment = f"{units.force}·{units.length}"
        self.guards: list[Expr] = []  # lengths, each at least 0 while the working keeps its form
        names = [model.nodes.names[node] for node in loop.nodes]
        way = "–".join(names) if len(names) < 9 else f"from {names[0]} by {names[1]} to {names[-1]}"
        flow.step(
            "Data",
            "Change a coloured value, and the rest of this sheet follows; other sheets and the "
            f"drawings do not. X and Y are measured from {names[0]}. Going {way}, M is positive "
            "where it puts the right-hand face in tension: the inside of a bay or ring. Frame "
            "members keep their length, and shear strain is neglected.",
        )
        self.sketch = flow.reserve()
        closed = np.array([has_closed_form(model, m) for m in range(len(model.members))])
        self.xy = self._place_nodes(flow, live=bool(closed.all()))
        self.lengths = [self._length(m, live=bool(closed.all())) for m in range(len(closed))]
        self.strips: list[list[Strip]] = []  # of each member of the loop, in order
        self._place_members(flow)
        self.springs = self._place_springs(flow)
        self.names = [model.loads.cases[case] for case in cases]
        self.cases = [
            StripLoads(load_block(flow, model, case, self.lengths, movable=closed))
            for case in cases
        ]
        for load in (x for case in self.cases for x in case.block.loads if x.member >= 0):
            places = [x for x in dict.fromkeys((load.start, load.end)) if isinstance(x, Given)]
            self._guard_order(places, self.lengths[load.member])
        self.loadings = Superposition(flow, model, cases)

    def arms(self, gauge: Gauge, origin: Pair | None = None) -> tuple[Expr, Expr, Expr]:
        """What the gauge reads under a plane of moment 1, x or y, measured from an origin."""
        if gauge.direction is not None:
            x, y = gauge.direction.round(15).tolist()
            return as_expr(0), as_expr(y), as_expr(-x + 0.0)
        (x, y), (x0, y0) = self.xy[gauge.node], origin or (0, 0)
        return as_expr(1), x - x0, y - y0

    def faces(self, index: int) -> tuple[Gauge, Gauge, Gauge]:
        """The tension along a member's chord at its End, and the moments on its two faces."""
        loop, forward = self.loop, self.loop.forward(index)
        along = self.model.axes[loop.members[index], 0, :2] * (1 if forward else -1)
        a, b = (Gauge("", 2 * index + 1 + side, loop.nodes[index + side]) for side in (0, 1))
        end = b if forward else a
        return Gauge("", end.station, end.node, -along), a, b

    def _place_nodes(self, flow: Flow, live: bool) -> dict[int, Pair]:
        model, loop = self.model, self.loop
        table = flow.table(
            ["Node", ("X", self.length), ("Y", self.length)], title="Nodes", formats="table"
        )
        found: dict[int, Pair] = {}
        for node in dict.fromkeys([*loop.nodes, *loop.hung.values()]):
            name, make = model.nodes.names[node], Given if live and found else Cell
            offset = model.nodes.xyz[node] - model.nodes.xyz[loop.nodes[0]]
            x, y, _ = np.where(abs(offset) < 1e-14 * model.size, 0.0, offset).tolist()
            found[node] = make(x, f"X {name}"), make(y, f"Y {name}")
            table.row(name, *found[node])
        return found

    def _length(self, member: int, live: bool) -> Cell:
        if not live:
            return Cell(self.model.lengths[member])
        (xa, ya), (xb, yb) = (self.xy[node] for node in self.model.members.ends[member].tolist())
        length = Cell(SQRT((xb - xa) ** 2 + (yb - ya) ** 2))
        cos, sin, _ = self.model.axes[member, 0].round(15).tolist()
        # The loads are resolved, and the releases chosen, for the directions as analysed.
        self.guards += [-ABS(xb - xa - cos * length), -ABS(yb - ya - sin * length)]
        return length

    def _guard_order(self, places: Sequence[Expr], length: Expr) -> None:
        if places:
            self.guards += [
                b - a for a, b in zip([as_expr(0), *places], [*places, length], strict=True)
            ]

    def _place_members(self, flow: Flow) -> None:
        loop, model, listed = self.loop, self.model, []
        for index, member in enumerate(loop.members):
            length, forward = self.lengths[member], loop.forward(index)
            own = stretches_of(model, member, length, axial=True)
            listed += own
            self._guard_order([x.start for x in own[1:]], length)
            strips = [Strip(model, x, length, forward, loop.sign(index)) for x in own]
            self.strips.append(strips if forward else strips[::-1])
        place_members(flow, model, listed, self.lengths)
        if loop.hung:
            table = flow.table(["Overhang", ("L", self.length)])
            for member in loop.hung:
                table.row(model.members.names[member], self.lengths[member])
            flow.note("An overhang only brings its loads to the node that carries it.")
        place_integrals(flow, model, [x for strips in self.strips for x in strips])

    def _place_springs(self, flow: Flow) -> dict[Gauge, Cell]:
        springs: dict[Gauge, Cell] = {
            x: Given(x.stiffness, f"k {x.label}")
            for x in self.loop.gauges
            if 0 < x.stiffness < np.inf
        }
        if springs:
            table = flow.table(["Spring", "k", "Unit"], title="Springs", formats="typed")
            for gauge, cell in springs.items():
                turns = gauge.direction is None
                table.row(
                    gauge.label,
                    cell,
                    f"{self.moment}/rad" if turns else f"{self.force}/{self.length}",
                )
        return springs
