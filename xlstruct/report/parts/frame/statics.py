"""Statics once the end moments are known: shears, axial forces, reactions and span moments.

Where the joints leave the axial forces undetermined, they are those of one very large EA, which
make ΣH²L least.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence

import numpy as np

from xlstruct.analysis.hand_frame import HandFrame
from xlstruct.analysis.hand_frame.joints import RZ
from xlstruct.members.piecewise import Extremes
from xlstruct.model import Floats
from xlstruct.report.formula import Cell, Expr, combine
from xlstruct.report.functions import IF, MAX, MAXABS, MIN, SUM
from xlstruct.report.parts.frame.loads import FrameLoads, Passed, along
from xlstruct.report.parts.frame.member_data import tidy
from xlstruct.report.parts.frame.sway_geometry import Tie
from xlstruct.report.parts.lean_table import Row, lean_table
from xlstruct.report.parts.load_block import STRAINS
from xlstruct.report.parts.sparse import ZERO, in_cell, is_zero, negated, shown, weighted
from xlstruct.report.tabulation import Formats, Header
from xlstruct.report.working import Flow

_UNLOADED = Passed((ZERO, ZERO), (ZERO, ZERO))


class FrameStatics:
    """Keys are such as "V AB Start Dead", "N AB End Dead" and "Fy B Dead".

    The reactions must balance the loads to within `tolerance`.
    """

    backward = "leftward"

    def __init__(
        self,
        loads: FrameLoads,
        moments: Mapping[int, Expr],
        ties: Mapping[Tie, Expr],
        hung: Mapping[int, Expr],
        tolerance: float = 1e-6,
    ) -> None:
        self._tolerance = tolerance
        self._loads, self._moments, self._ties = loads, moments, ties
        self._frame, self._model, self._constants = loads.frame, loads.model, loads.constants
        self._case, self._has_backward = loads.name, bool(loads.frame.facing.min() < 0)
        known = {tie.member: force for tie, force in ties.items() if tie.member >= 0} | dict(hung)
        self._axial = {member: in_cell(force) for member, force in known.items()}
        self._shears: dict[int, Expr] = {}  # due to the end moments
        self._start_shears: dict[int, Cell] = {}

    def place(self, flow: Flow, extremes: Extremes) -> None:
        """`extremes` of M say where the span moments are wanted."""
        self._loads.place_node_forces(flow)
        self._place_shears(flow)
        self._place_span_moments(flow, extremes)
        self._place_supports(flow)

    def _place_supports(self, flow: Flow) -> None:
        unbalanced = self._place_node_sums(flow)
        self._place_axial_forces(flow, unbalanced)
        self._place_reactions(flow, unbalanced)

    def _place_shears(self, flow: Flow) -> None:
        constants, rows = self._constants, []
        for member, name in enumerate(self._model.members.names):
            if 2 * member not in self._moments:
                continue
            first, last = (Cell(self._moments[2 * member + side]) for side in (0, 1))
            shear = Cell(-self._frame.facing[member] * (first + last) / constants.lengths[member])
            passed = self._loads.passed.get(member, _UNLOADED).y
            simple = in_cell(negated(passed[0])), in_cell(passed[1])
            start = Cell(simple[0] + shear, f"V {name} Start {self._case}")
            end = Cell(simple[1] + shear, f"V {name} End {self._case}")
            self._shears[member], self._start_shears[member] = shear, start
            rows.append([name, first, last, shear, *map(shown, simple), start, end])
        force = constants.force
        headers: list[Header] = [
            "Member",
            *((f"M {s}", constants.moment) for s in ("Start", "End")),
        ]
        headers += [("From M", force), ("V_{0} Start", force), ("V_{0} End", force)]
        headers += [("V Start", force), ("V End", force)]
        flow.heading("End shears")
        flow.text(
            "V_{0} is the shear in the simple span. The end moments add −(M Start + M End)/L."
            + f" That sign is reversed in a member drawn {self.backward}." * self._has_backward
            + " In a curved member V is across the chord." * bool(self._model.members.rise.any())
        )
        lean_table(flow, headers, rows, formats=forces_and_moments(rows))

    def _place_span_moments(self, flow: Flow, extremes: Extremes) -> None:
        model, case, rows = self._model, self._loads.case, list[Row]()
        round_off = 1e-9 * self._frame.load_size[case] * model.size
        for member in self._start_shears:
            if member not in self._loads.passed and not model.members.rise[member]:
                continue
            for x, peak in ((extremes.x_max, extremes.max), (extremes.x_min, extremes.min)):
                is_inside = 1e-6 < x[case, member] / model.lengths[member] < 1 - 1e-6
                if is_inside and abs(peak[case, member]) > round_off:
                    cells = self._span_moment(member, x[case, member], peak[case, member])
                    rows.append([model.members.names[member], *cells])
        if rows:
            flow.heading("Span moments")
            flow.text(
                "Under a uniform load w alone the peak lies at x = V Start/w; otherwise x is where "
                "it lay for the data as analysed. "
                + f"M Start changes sign in a member drawn {self.backward}. " * self._has_backward
                + "With sagging positive:"
            )
            flow.equation("M = M Start + x V Start − the moment of the loads before x")
        headers: list[Header] = ["Member", ("x", self._constants.length)]
        lean_table(flow, [*headers, ("M", self._constants.moment)], rows)

    def _span_moment(self, member: int, x: float, peak: float) -> tuple[Cell, Cell]:
        if self._model.members.rise[member]:
            return Cell(x), Cell(peak)
        span, shear = self._loads.simple_span(member), self._start_shears[member]
        loads = [load for load in span.loads if load.kind not in STRAINS]
        under = [load for load in loads if abs(load.start.number - x) < 1e-9 * span.length.number]
        place = Cell(under[0].start if under else x)
        if all(load.whole and load.end_value is load.value for load in loads):
            line = combine((tidy(-load.direction[1]), load.value) for load in loads)
            place = Cell(IF(line.eq(0), 0, MIN(MAX(shear / line, 0), span.length)))
        start = self._frame.facing[member] * self._moments[2 * member]
        before = start + span.moment(place, start_shear=shear)
        after = before - combine((tidy(load.direction[RZ]), load.value) for load in under)
        moment = min(before, after, key=lambda side: abs(side.number - peak))
        return place, Cell(moment, f"span {self._model.members.names[member]} {self._case}")

    def _place_node_sums(self, flow: Flow) -> dict[int, list[Expr]]:
        """The force on each node, but for its support and the members that keep their length."""
        model = self._model
        sums: dict[int, list[Expr]] = defaultdict(lambda: [ZERO, ZERO])
        sums.update((node, list(pair)) for node, pair in self._loads.node_forces.items())
        for member, ends in enumerate(model.members.ends.tolist()):
            forces = [self._axial.get(member, ZERO), self._shears.get(member, ZERO)]
            for node, sign in zip(ends, (1, -1), strict=True):
                for axis in (0, 1):
                    sums[node][axis] += along(model.axes[member, :2, axis] * (sign, -sign), forces)
        tips = set(self._frame.joints.node[list(self._frame.joints.overhangs)].tolist())
        cells = {n: list(map(in_cell, pair)) for n, pair in sorted(sums.items()) if n not in tips}
        is_pulled = not all(map(is_zero, self._axial.values()))
        flow.heading("Axial forces and reactions")
        flow.text(
            "The loads and shears leave these forces at the nodes"
            + ", with the pull of any bars, curved members and overhangs" * is_pulled
            + ". The reactions and the axial forces balance them:"
        )
        force = self._constants.force
        rows = [[model.nodes.names[node], *map(shown, pair)] for node, pair in cells.items()]
        lean_table(flow, ["Node", ("Along X", force), ("Along Y", force)], rows, formats="table")
        return cells

    def _place_axial_forces(self, flow: Flow, unbalanced: dict[int, list[Expr]]) -> None:
        frame, axes = self._frame, self._frame.sways.axes
        springs = {(tie.node, tie.axis): force for tie, force in self._ties.items()}
        rows, shares = _axial_shares(frame, list(unbalanced))
        loads = [
            along(axes[node, axis], unbalanced[node]) - springs.get((node, axis), ZERO)
            for node, axis in rows
        ]
        for member, share in zip(np.flatnonzero(frame.rigid).tolist(), shares, strict=True):
            used = np.flatnonzero(abs(share) > 1e-12)
            self._axial[member] = in_cell(weighted((tidy(share[i]), loads[i]) for i in used))
        self._list_axial_forces(flow)

    def _list_axial_forces(self, flow: Flow) -> None:
        members, force, rows = self._model.members, self._constants.force, list[Row]()
        passed = [self._loads.passed.get(member, _UNLOADED).x for member in range(len(members))]
        varies = members.rise.any() or not all(is_zero(x) for pair in passed for x in pair)
        for member, (name, (first, last)) in enumerate(zip(members.names, passed, strict=True)):
            mean = self._axial[member]
            if all(map(is_zero, (mean, first, last))):
                continue
            start, end = (f"N {name} {side} {self._case}" for side in ("Start", "End"))
            if members.rise[member]:
                rows.append([name, mean, None, None])
            elif varies:
                rows.append([name, mean, Cell(mean + first, start), Cell(mean - last, end)])
            else:
                assert isinstance(mean, Cell)
                mean.key = start
                rows.append([name, mean])
        symbols = ("H", "N Start", "N End") if varies else ("N",)
        title = "Axial forces, tension positive" + "; H is the mean of N" * bool(varies)
        lean_table(flow, ["Member", *((x, force) for x in symbols)], rows, title, "table")

    def _place_reactions(self, flow: Flow, unbalanced: dict[int, list[Expr]]) -> None:
        model, constants, supports = self._model, self._constants, self._model.supports
        rows, forces = list[Row](), [list[Expr](), list[Expr]()]
        for support, node in enumerate(supports.node.tolist()):
            holds = supports.held[support] | (supports.spring[support] > 0)
            acts = holds[:2] @ abs(self._frame.sways.axes[node]) > 0
            name, cells = model.nodes.names[node], list[Cell | None]([None] * 3)
            for axis in np.flatnonzero(acts).tolist():
                pull = unbalanced.get(node, [ZERO, ZERO])[axis] + self._pull(node, axis)
                cells[axis] = reaction = Cell(negated(pull), f"F{'xy'[axis]} {name} {self._case}")
                forces[axis].append(reaction)
            if holds[RZ]:
                ends = np.flatnonzero(model.members.ends.ravel() == node).tolist()
                moment = sum((self._moments.get(end, ZERO) for end in ends), ZERO)
                cells[2] = Cell(self._loads.couple(node) - moment, f"Mz {name} {self._case}")
            rows.append([name, *cells])
        headers: list[Header] = ["Node", ("Fx", constants.force), ("Fy", constants.force)]
        title = "Reactions on the structure, Mz anticlockwise"
        lean_table(
            flow, [*headers, ("Mz", constants.moment)], rows, title, forces_and_moments(rows)
        )
        self._check(flow, forces)

    def _pull(self, node: int, axis: int) -> Expr:
        """On a node, from the members that keep their length."""
        model = self._model
        member, side = np.nonzero((model.members.ends == node) & self._frame.rigid[:, None])
        factors = (1 - 2 * side) * model.axes[member, 0, axis]
        return weighted(
            (tidy(f), self._axial[int(m)]) for f, m in zip(factors, member, strict=True)
        )

    def _check(self, flow: Flow, reactions: list[list[Expr]]) -> None:
        loads = [[pair[axis] for pair in self._loads.node_forces.values()] for axis in (0, 1)]
        loads = [[load for load in column if not is_zero(load)] for column in loads]
        sizes = [*loads[0], *loads[1], *reactions[0], *reactions[1]]
        # Under settlement alone there may be no force at all but round-off.
        floor = float(f"{max(x.size for x in sizes) * 1e-4:.1g}")
        gap = SUM([abs(SUM(loads[axis], reactions[axis])) for axis in (0, 1)])
        label, scale = "The reactions balance the loads", MAX(MAXABS(sizes), floor)
        flow.check(label, gap, 0, tolerance=self._tolerance, scale=scale)


def forces_and_moments(rows: Sequence[Row]) -> Formats:
    """They share their decimals, unless the moments are in the thousands, as in N and mm."""
    sizes = (abs(x.number) for row in rows for x in row if isinstance(x, Expr))
    return "columns" if max(sizes, default=0) > 1e3 else "table"


def _axial_shares(frame: HandFrame, nodes: list[int]) -> tuple[list[tuple[int, int]], Floats]:
    """The node equations that are used, and (rigid members, those): H per unit force in each."""
    model, axes = frame.model, frame.sways.axes
    used = np.zeros((len(model.nodes), 2), dtype=bool)
    used[nodes] = True
    used[model.supports.node] &= ~model.supports.held[:, :2]
    used.ravel()[frame.sways.props] = False
    member = np.flatnonzero(frame.rigid)
    matrix = np.zeros((len(model.nodes), 2, len(member)))
    for side, sign in enumerate((-1, 1)):
        node = model.members.ends[member, side]
        pull = np.einsum("mij,mj->mi", axes[node], model.axes[member, 0, :2])
        matrix[node, :, np.arange(len(member))] = sign * pull
    weights = model.lengths[member] ** -0.5
    shares = weights[:, None] * np.linalg.pinv(matrix[used] * weights)
    return [(node, axis) for node, axis in np.argwhere(used).tolist()], shares
