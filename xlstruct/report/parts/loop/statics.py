"""The statics of a loop that has been released until it is determinate: the moment M_s."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from xlstruct.analysis.loop import Gauge
from xlstruct.model import REACTIONS
from xlstruct.model.geometry import support_axes
from xlstruct.report.formula import Cell, Expr, as_expr, combine
from xlstruct.report.functions import SUM
from xlstruct.report.parts.equation_table import place_and_solve
from xlstruct.report.parts.load_block import Load
from xlstruct.report.parts.loop.data import LoopData
from xlstruct.report.parts.loop.strips import FORCES, StripLoads
from xlstruct.report.parts.sparse import is_zero
from xlstruct.report.working import Flow


@dataclass(frozen=True, eq=False)
class Forces:
    """Those of one case, each with its slot and its H, V and C."""

    data: LoopData
    rows: list[tuple[int, Sequence[Expr]]]

    def behind(self, station: float = np.inf) -> list[Expr]:
        taken = [row for slot, row in self.rows if slot < station]
        return [SUM([row[i] for row in taken if not is_zero(row[i])]) for i in range(3)]

    def read(self, gauge: Gauge) -> Expr:
        (h, v, c), (one, x, y) = self.behind(gauge.station), self.data.arms(gauge)
        return x * v - y * h - one * c


def place_statics(flow: Flow, data: LoopData, cuts: Sequence[Gauge]) -> list[Forces]:
    loop, first = data.loop, data.model.nodes.names[data.loop.nodes[0]]
    flow.step(
        "Statics of the released structure",
        f"Each force has components H along X and V along Y, and an anticlockwise moment C about "
        f"{first}. The static moment at a section comes from those that lie before it.",
        "M_{s} = X ΣV − Y ΣH − ΣC",
    )
    cases = [_place_loads(flow, data, *pair) for pair in zip(data.names, data.cases, strict=True)]
    if loop.closed:
        _place_reactions(flow, data, cases)
    if not any(gauge.station for gauge in (*loop.releases, *cuts)):
        return cases
    what = "the forces at the start of the ring" if loop.closed else f"the reactions at {first}"
    flow.text(f"The releases give {what}:")
    equations = []
    for gauge in (*loop.releases, *cuts):
        one, x, y = data.arms(gauge)
        equations.append(
            (f"{gauge.label} = 0", [-y, x, -one], [case.read(gauge) for case in cases])
        )
    unknowns = [(f"{x}_{{{first}}}", data.moment if x == "C" else data.force) for x in "HVC"]
    found = place_and_solve(flow, equations, unknowns, data.loadings.headers[: len(cases)])
    for case, values in zip(cases, found, strict=True):
        case.rows.insert(0, (-1, values))
    return cases


def _place_loads(flow: Flow, data: LoopData, name: str, loads: StripLoads) -> Forces:
    model, forces = data.model, Forces(data, [])
    acting = [x for x in loads.block.loads if x.kind in FORCES]
    acting = [x for x in acting if x.member >= 0 or x.node in data.xy]
    if not acting:
        flow.text(f"Case {name} has no forces.")
        return forces
    headers = [("H", data.force), ("V", data.force), ("C", data.moment)]
    table = flow.table(["Load", "On", *headers], title=f"Case {name}: forces, in order")
    for load in sorted(acting, key=lambda x: data.loop.slot(x.node, x.member)):
        on = model.nodes.names[load.node] if load.member < 0 else model.members.names[load.member]
        values = _resultant(data, loads, load)
        cells = table.row(load.name, on, *(x if not is_zero(x) else 0.0 for x in values))[2:]
        forces.rows.append((data.loop.slot(load.node, load.member), cells))
    return forces


def _resultant(data: LoopData, loads: StripLoads, load: Load) -> list[Expr]:
    model, member = data.model, load.member
    x, y = data.xy[load.node if member < 0 else int(model.members.start[member])]
    axes = np.eye(3) if member < 0 else model.axes[member]
    if member >= 0 and model.members.is_curved[member]:
        effects = loads.elements.load_resultants[:, member]
        sizes = np.column_stack([(effects[:, :3] @ axes)[:, :2], effects[:, 5] * axes[2, 2]])
        sizes[abs(sizes) < 1e-13 * abs(sizes).max(axis=1, keepdims=True)] = 0.0
        h, v, c = (loads.block.linear(size, load) for size in sizes.T)
        return [h, v, c + x * v - y * h]
    a, b, first, last = load.start, load.end, load.value, load.end_value
    size: Expr
    if load.kind != "distributed":
        size, lever = first, first * a
    elif first is last:
        size = first * (b - a)
        lever = size * (a + b) / 2
    else:
        size = (first + last) * (b - a) / 2
        lever = (b - a) * (first * (2 * a + b) + last * (a + 2 * b)) / 6
    way = (load.direction[:3] @ axes).round(15)
    h, v = (combine([(float(share), size)]) for share in way[:2])
    across, couple = (float(load.direction[i] * axes[2, 2]) for i in (1, 5))
    own = combine([(across if member >= 0 else 0, lever), (couple, first)])
    return [h, v, own + x * v - y * h]


def _place_reactions(flow: Flow, data: LoopData, cases: Sequence[Forces]) -> None:
    """A ring's three, which then act on it as loads."""
    model, units, unknowns = data.model, [], []
    for row, freedom in data.loop.restraints:
        node = int(model.supports.node[row])
        (x, y), way = (
            data.xy[node],
            support_axes(model.supports.angle)[row, freedom].round(15).tolist(),
        )
        units.append((node, [as_expr(way[0]), as_expr(way[1]), way[5] + x * way[1] - y * way[0]]))
        turned = "′" * bool(model.supports.angle[row] and freedom < 5)
        label = f"{REACTIONS[freedom]}{turned} at {model.nodes.names[node]}"
        unknowns.append((label, data.moment if freedom == 5 else data.force))
    totals = [case.behind() for case in cases]
    equations = [
        (f"Σ{name} = 0", [unit[i] for _, unit in units], [total[i] for total in totals])
        for i, name in enumerate("HVC")
    ]
    if model.supports.held[:, :2].all(axis=1).sum() == 2:
        flow.text(
            "A force along the side between the two pins only stretches it, and bends nothing. So "
            "one pin is taken as a roller, and the reactions along that side are not the real ones."
        )
    flow.text("Equilibrium of the whole ring gives its reactions:")
    found = place_and_solve(
        flow, equations, unknowns, data.loadings.headers[: len(cases)], "Reactions"
    )
    headers = [("H", data.force), ("V", data.force), ("C", data.moment)]
    table = flow.table(["Case", "Reaction", *headers], title="The reactions, as forces on the ring")
    for name, case, values in zip(data.names, cases, found, strict=True):
        for (node, unit), (label, _), value in zip(units, unknowns, values, strict=True):
            cells = table.row(name, label, *(Cell(value * x) for x in unit))[2:]
            case.rows.append((data.loop.slot(node), cells))
