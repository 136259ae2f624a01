"""A truss sheet's data: geometry, loads, and the loads on bars shared out to the joints."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from xlstruct.analysis.truss import Truss
from xlstruct.report.formula import Cell, Expr
from xlstruct.report.functions import MAXABS
from xlstruct.report.parts.coordinates import DATA_NOTE, Coordinates
from xlstruct.report.parts.lean_table import lean_table
from xlstruct.report.parts.load_block import STRAINS, Load, LoadBlock, load_block
from xlstruct.report.parts.load_sketches import load_sketches
from xlstruct.report.parts.showing import Superposition
from xlstruct.report.parts.simple_span import SimpleSpan
from xlstruct.report.parts.sparse import ZERO, in_cell, is_zero, linear
from xlstruct.report.parts.truss.wording import force_name
from xlstruct.report.tabulation import Header
from xlstruct.report.working import Flow

_ACROSS = -np.eye(6)[1]


@dataclass(frozen=True, eq=False)
class Share:
    """What a load on a bar passes to its Start and End, along one direction."""

    load: Load
    amounts: list[Cell]
    direction: list[float]  # global


class TrussData:
    """It places the steps Data and Loads at the joints.

    With `per_length` the unknown of a bar is its force over its length.
    """

    def __init__(
        self, flow: Flow, truss: Truss, cases: Sequence[int], *, per_length: bool = False
    ) -> None:
        model = self.model = truss.model
        self.truss, self.cases, self.per_length = truss, cases, per_length
        self.force, self.length = model.settings.units.force, model.settings.units.length
        flow.step("Data", DATA_NOTE)
        flow.charts(*load_sketches(model, cases))
        self.coordinates = Coordinates(flow, model)
        self.lengths: dict[int, Cell] = {}
        self.lines: dict[int, list[Expr]] = {}  # what a unit of each unknown puts on its first node
        self.place_bars(flow, truss.bars, "Bars")
        for force, (support, axis) in zip(truss.reactions, truss.restraints.tolist(), strict=True):
            self.lines[force] = self.coordinates.node_axes(int(model.supports.node[support]))[axis]
        lengths = [self.lengths[bar] for bar in truss.bars]
        blocks = [load_block(flow, model, case, lengths) for case in cases]
        self.loadings = Superposition(flow, model, cases)
        self.headers = self.loadings.headers[: len(cases)]
        if any(load.kind in ("settlement", *STRAINS) for b in blocks for load in b.loads):
            flow.text(
                "A determinate truss takes up settlement, temperature and misfit without force."
            )
        self.shares = [list(filter(None, map(self._share, block.loads))) for block in blocks]
        self.loads = [self._at_joints(*pair) for pair in zip(blocks, self.shares, strict=True)]
        self._place_joint_loads(flow)
        loads = [x for case in self.loads for node in case for x in node if not is_zero(x)]
        self.greatest_load = Cell(MAXABS(loads))  # the equilibrium check places it

    def place_bars(self, flow: Flow, bars: range, title: str) -> None:
        ends, names = self.truss.ends[bars].tolist(), [force_name(self.truss, b) for b in bars]
        chords = self.coordinates.place_chords(
            flow, ends, names, title, cosines=not self.per_length
        )
        for bar, chord in zip(bars, chords, strict=True):
            self.lengths[bar] = chord.length
            self.lines[bar] = chord.projections if self.per_length else chord.cosines

    def _share(self, load: Load) -> Share | None:
        if load.member < 0 or load.kind in STRAINS:
            return None
        axes, length = self.model.axes[load.member], self.lengths[load.member]
        if load.kind == "moment":
            direction = np.cross(load.direction[3:] @ axes, axes[0])
            amounts = [-load.value / length, load.value / length]
        else:
            direction = load.direction[:3] @ axes
            start, end = SimpleSpan([replace(load, direction=_ACROSS)], length).end_shears()
            amounts = [start, -end]
        return Share(load, [Cell(x) for x in amounts], direction.round(14).tolist())

    def _at_joints(self, block: LoadBlock, shares: list[Share]) -> list[list[Expr]]:
        """(nodes, 3)."""
        totals = [[block.at_node(node, i) for i in range(3)] for node in range(self.truss.ground)]
        for share in shares:
            for node, amount in zip(self.truss.ends[share.load.member], share.amounts, strict=True):
                for axis, part in enumerate(share.direction):
                    totals[node][axis] += linear([part], [amount])
        return [[in_cell(total) for total in node] for node in totals]

    def _place_joint_loads(self, flow: Flow) -> None:
        purpose = "Each is positive along its global axis, so a load that acts down is negative."
        if any(self.shares):
            purpose += (
                " A load on a bar goes to the bar's two joints as on a simple span, by the lever "
                "rule; the force then found in that bar is the mean along it."
            )
        flow.step("Loads at the joints", purpose)
        for name, shares in zip(self.loadings.names, self.shares, strict=False):
            self._place_shares(flow, name, shares)
        axes = [
            axis
            for axis in range(self.truss.axes)
            if not all(is_zero(node[axis]) for case in self.loads for node in case)
        ]
        rows = [
            (name, [case[node][axis] for case in self.loads for axis in axes])
            for node, name in enumerate(self.model.nodes.names)
        ]
        rows = [(name, loads) for name, loads in rows if not all(map(is_zero, loads))]
        if not rows:
            flow.text("No joint is loaded, so no bar has a force.")
            return
        table = flow.table(
            ["Joint", *[(f"P_{{{'xyz'[axis]}}}", self.force) for axis in axes] * len(self.cases)],
            groups=[("", 1), *((header, len(axes)) for header in self.headers)],
            title="All the load at each joint" if any(self.shares) else "",
            formats="table",
        )
        for name, loads in rows:
            table.row(name, *loads)

    def _place_shares(self, flow: Flow, case: str, shares: list[Share]) -> None:
        headers: list[Header] = ["Load", "Bar", ("To Start", self.force), ("To End", self.force)]
        headers += [f"Along {axis}" for axis in "XYZ"]
        rows = [
            [
                share.load.name,
                self.model.members.names[share.load.member],
                *share.amounts,
                *(part or None for part in share.direction),
            ]
            for share in shares
        ]
        lean_table(flow, headers, rows, f"Case {case}: loads on bars")

    def end_excess(self, case: int, bar: int, end: int) -> Expr:
        """The axial force just inside an end, less the mean. `case` counts the worked cases."""
        total = ZERO
        for share in self.shares[case]:
            load = share.load
            if load.member == bar and load.direction[0] and not self._is_at_an_end(load):
                total += linear([(1 - 2 * end) * load.direction[0]], [share.amounts[end]])
        return total

    def _is_at_an_end(self, load: Load) -> bool:
        place = load.start.number / self.model.lengths[load.member]
        return bool(load.kind == "point" and min(place, 1 - place) < 1e-11)
