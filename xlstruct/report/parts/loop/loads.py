"""The elastic load M/EI round a loop, with its sum and its moments about the elastic centre.

By virtual work these are also the gaps that the moments open at that centre. Temperature, misfit,
settlement and the springs each add their own kink or stretch.
"""

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from xlstruct.analysis.loop import Gauge
from xlstruct.report.formula import Cell, Expr, combine
from xlstruct.report.functions import SUM
from xlstruct.report.parts.lean_table import lean_table
from xlstruct.report.parts.loop.data import LoopData
from xlstruct.report.parts.loop.section import LoopSection
from xlstruct.report.parts.loop.strips import Free, Strip, StripLoads, place_strip_equations
from xlstruct.report.parts.sparse import ZERO, is_zero, row_in_cells
from xlstruct.report.tabulation import Header
from xlstruct.report.working import Flow

Reader = Callable[[Gauge], Expr]
Row = tuple[str, Sequence[Expr]]  # a part, with its P, Px and Py


def explain(flow: Flow, data: LoopData) -> None:
    strips, loads = [x for each in data.strips for x in each], data.model.loads
    flow.text(
        "A part of length s runs from a to b. M_{a} and M_{b} are ordinates of the straight line "
        "between its member's end moments. The member's own loads add the simple span's diagram, "
        "whose area, shared between the ends by the lever rule, is A_{a} and A_{b}: each is wL³/24 "
        "under a uniform load. So the part's M/EI is equivalent to P_{a} and P_{b} at its ends."
    )
    place_strip_equations(flow, strips)
    flow.equation(
        "P = P_{a} + P_{b},    Px = P_{a}x_{a} + P_{b}x_{b},    Py = P_{a}y_{a} + P_{b}y_{b}"
    )
    stretches = loads.strains.value[:, ::2].any() or any(x.is_bar or x.is_curved for x in strips)
    sentences = {
        "A chord that lengthens by e, through curvature, temperature, misfit or a tie's tension N, "
        "is a couple about that chord: it adds −e sin β to Px and e cos β to Py, where β is the "
        "chord's slope from a to b.": stretches,
        "A gradient adds κs/2 to each end, with κ = −αΔt/depth.": loads.strains.value[:, 1].any(),
        "A spring adds its force over k.": data.springs,
        "A support's rotation is a load at that point, and its movement a couple.": len(
            loads.settlements
        )
        and not data.loop.closed,
    }
    if text := " ".join(sentence for sentence, applies in sentences.items() if applies):
        flow.text(text)


class LoopLoad:
    """Places the tables of one case. `sums` are P, Px and Py."""

    def __init__(self, flow: Flow, section: LoopSection, case: int, read: Reader) -> None:
        self.section, self.data, self.loads = section, section.data, section.data.cases[case]
        self._free: dict[Strip, Free] = {}
        name = self.data.names[case]
        rows = [*self._place_strips(flow, name, read), *self._others(read)]
        self.sums = place_sums(
            flow, self.data, rows, f"Case {name}: the loads, and their moments about O"
        )

    def again(self, read: Reader) -> list[Row]:
        """The same rows under other moments."""
        rows: list[Row] = []
        for index, strips in enumerate(self.data.strips):
            for strip in strips:
                loads = strip.loads(self._ordinates(index, strip, read), self._free[strip])
                rows.append((strip.name, self._moments(index, strip, loads)))
        return [*rows, *self._others(read)]

    def _ordinates(self, index: int, strip: Strip, read: Reader) -> list[Expr]:
        axial, first, last = self.data.faces(index)
        ends = (ZERO, ZERO) if strip.is_bar else strip.between(read(first), read(last))
        return [read(axial) if strip.is_bar or strip.is_curved else ZERO, *ends]

    def _place_strips(self, flow: Flow, name: str, read: Reader) -> list[Row]:
        data, listed, rows = self.data, [], list[Row]()
        for index, strips in enumerate(data.strips):
            for strip in strips:
                free = strip.free(self.loads)
                forces, areas = (
                    row_in_cells(self._ordinates(index, strip, read)),
                    row_in_cells(free.areas),
                )
                self._free[strip] = Free(areas, free.strains)
                loads = row_in_cells(strip.loads(forces, self._free[strip]))
                shown = [x[i] for x in (forces, areas, loads) for i in (1, 2, 0)]
                if any(x is not ZERO for x in shown):
                    listed.append([strip.name, *(None if x is ZERO else x for x in shown)])
                rows.append((strip.name, self._moments(index, strip, loads)))
        moment, length = data.moment, data.length
        headers: list[Header] = ["Part", ("M_{a}", moment), ("M_{b}", moment), ("N", data.force)]
        headers += [("A_{a}", f"{moment}²"), ("A_{b}", f"{moment}²"), ("A_{n}", f"{moment}³")]
        headers += [("P_{a}", "rad"), ("P_{b}", "rad"), ("e", length)]
        lean_table(flow, headers, listed, f"Case {name}: M_{{s}}/EI on each part")
        return rows

    def _moments(self, index: int, strip: Strip, loads: Sequence[Expr]) -> list[Expr]:
        axial, first, last = (
            self.data.arms(x, self.section.centre) for x in self.data.faces(index)
        )
        moments = [
            combine(zip(loads, (axial[i], *strip.between(first[i], last[i])), strict=True))
            for i in (1, 2)
        ]
        return [loads[1] + loads[2], *moments]

    def _others(self, read: Reader) -> Iterator[Row]:
        data = self.data
        for gauge in data.loop.gauges:
            arms = data.arms(gauge, self.section.centre)
            if gauge in data.springs:
                yield (
                    f"Spring, {gauge.label}",
                    [read(gauge) / data.springs[gauge] * x for x in arms],
                )
            moved = _settlement(gauge, self.loads)
            if not is_zero(moved):
                yield f"Settlement, {gauge.label}", [-gauge.sense * moved * x for x in arms]


def place_sums(flow: Flow, data: LoopData, rows: Sequence[Row], title: str) -> list[Cell]:
    table = flow.table(
        ["Part", ("P", "rad"), ("Px", data.length), ("Py", data.length)], title=title
    )
    for name, values in rows:
        table.row(name, *(0.0 if is_zero(x) else x for x in values))
    return table.total("Sum", *(SUM(table.column(i)) for i in (1, 2, 3)))[1:]


def _settlement(gauge: Gauge, loads: StripLoads) -> Expr:
    if gauge.support < 0 or not gauge.stiffness:
        return ZERO
    way = np.eye(6)[5] if gauge.direction is None else gauge.direction.round(15)
    return combine(
        (share, loads.block.at_node(gauge.node, freedom, settlement=True))
        for freedom, share in enumerate(way.tolist())
    )
