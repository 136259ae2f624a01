"""The calculation sheet of direct distribution: the actual factors, then one row for each joint."""

from collections.abc import Mapping

from xlstruct.analysis.distribution.direct import Direct
from xlstruct.report.formula import Cell, Expr
from xlstruct.report.functions import MAX, MAXABS, SUM
from xlstruct.report.parts.cycles.schemes import columns_of, joint_couples
from xlstruct.report.parts.cycles.steps import ENDS_UPRIGHT
from xlstruct.report.parts.frame.answer import place_results_alone
from xlstruct.report.parts.frame.loads import FrameLoads
from xlstruct.report.parts.frame.results import FrameResults
from xlstruct.report.parts.frame.sway_geometry import SwayGeometry
from xlstruct.report.parts.frame.writer import FrameWriter
from xlstruct.report.parts.lean_table import Row, lean_table
from xlstruct.report.parts.showing import worked_cases
from xlstruct.report.parts.sparse import ZERO
from xlstruct.report.sheet import Sheet
from xlstruct.report.tabulation import Header
from xlstruct.report.working import Flow, Working

MOST_ENDS = 120  # the table grows with their square


def direct_sheet(found: Direct, results: FrameResults) -> Sheet:
    ends = int(found.frame.joints.bends.sum())
    title = "Direct distribution (Lin's method)"
    sheet = Working("Direct distribution", title, landscape=ends > ENDS_UPRIGHT)
    if ends > MOST_ENDS:
        reason = (
            f"The releases are left out. This structure has {ends:,} member ends, and they are "
            f"shown for up to {MOST_ENDS}."
        )
        place_results_alone(sheet, results, reason)
    else:
        _Writer(sheet, found, results).write(worked_cases(results.study.model))
    return sheet.sheet()


class _Writer(FrameWriter):
    def __init__(self, flow: Flow, found: Direct, results: FrameResults) -> None:
        super().__init__(flow, results)
        self.found, self.joints = found, found.frame.joints
        self.scheme = columns_of(self.constants)
        self.stiffness: dict[int, Cell] = {}  # K′
        self.carry_over: dict[int, Cell] = {}  # C′, of the ends that carry anything over
        self.restraint: dict[int, Cell] = {}  # R, at the far end

    def _prepare(self) -> None:
        flow, constants = self.flow, self.constants
        flow.step(
            "Actual stiffnesses and carry-over factors",
            "The far end of a member is neither fixed nor pinned: it is restrained by R, the sum "
            "of K′ of the other ends there. Each line needs only those above it. For a uniform "
            "member k = 4EI/L at both ends and k_{12} = 2EI/L.",
            "K′ = k − k_{12}²/(k_{far} + R),    C′ = k_{12}R/((k_{far} + R)K′)",
        )
        headers: list[Header] = ["End", "Far end held by"]
        headers += [(x, constants.moment) for x in ("k", "k_{far}", "k_{12}", "R", "K′")]
        rows = [self._factors_of(end, others) for end, others in self.found.beyond.items()]
        lean_table(flow, [*headers, "C′"], rows)
        if not rows:
            flow.text("No joint turns, so the fixed-end moments are final.")

    def _factors_of(self, end: int, others: list[int]) -> Row:
        constants, far = self.constants, int(self.joints.far[end])
        near, name = Cell(constants.near[end]), constants.names[end]
        if far == end:
            self.stiffness[end] = Cell(near)
            return [name, "the ground", near, None, None, None, self.stiffness[end], None]
        across = Cell(constants.across[end])
        if not self.joints.turns[self.joints.joint[far]]:
            self.stiffness[end], self.carry_over[end] = Cell(near), Cell(across / near)
            factors = self.stiffness[end], self.carry_over[end]
            return [name, "a fixed support", near, None, across, None, *factors]
        other = Cell(constants.near[far])
        restraint = Cell(sum((self.stiffness[beyond] for beyond in others), ZERO))
        stiffness = self.stiffness[end] = Cell(near - across**2 / (other + restraint))
        if self.found.carry_over[end]:
            self.restraint[end] = restraint
            self.carry_over[end] = Cell(across * restraint / ((other + restraint) * stiffness))
        held = ", ".join(constants.names[beyond] for beyond in others) or "nothing: a pin"
        return [name, held, near, other, across, restraint, stiffness, self.carry_over.get(end, 0)]

    def _case(self, loads: FrameLoads) -> Mapping[int, Expr]:
        fixed = self._fixed_end(loads)
        self._step(
            "Distribution",
            loads,
            "Each joint is released once, with all the others free to turn. Its balancing moments "
            "are carried over by C′. Where one arrives, the other ends there balance it in the "
            "ratio K′/R and carry it on, all in the same row.",
            "Balance = −DF′ × Unbalance,    Carry-over = C′ × Balance",
        )
        moments = self._table(loads, fixed.moments)
        if len(self.frame.sways):
            self._no_sway(loads, moments)
        self._statics(loads, moments, fixed)
        return moments

    def _table(self, loads: FrameLoads, fixed_end: Mapping[int, Expr]) -> Mapping[int, Expr]:
        scheme, couples = self.scheme, joint_couples(loads)
        table = scheme.table(self.flow, f"Case {loads.name} ({scheme.unit})")
        turning = {key: joint for key, joint in scheme.joints.items() if self.joints.turns[key]}
        stiffness, ratios = table.row("K′", self.stiffness, "stiffness"), dict[int, Expr]()
        for joint in turning.values():
            total = SUM([stiffness[end] for end in joint.ends])
            ratios |= {end: stiffness[end] / total for end in joint.ends if end in self.stiffness}
        shares = table.row("DF′ = K′/ΣK′", ratios, "factors")
        carry = table.row("C′", {e: self.carry_over.get(e, 0) for e in self.stiffness}, "factors")
        first = {key: joint.ends[0] for key, joint in turning.items()}
        if couples:
            placed = table.row("Joint couple", {first[key]: c for key, c in couples.items()})
            couples = {key: placed[first[key]] for key in couples}
        opening = table.row("FEM", {end: fixed_end.get(end, 0.0) for end in scheme.ends}, rule=True)
        unbalanced = {
            first[key]: SUM([opening[end] for end in joint.ends]) - couples.get(key, 0)
            for key, joint in turning.items()
            if key in couples or any(end in fixed_end for end in joint.ends)
        }
        unbalance = table.row("Unbalance", unbalanced) if unbalanced else {}
        rows = [opening]
        for key, joint in turning.items():
            if first[key] in unbalanced:
                sent = {
                    e: Cell(-shares[e] * unbalance[first[key]]) for e in joint.ends if e in ratios
                }
                spread = self._spread(sent, stiffness, carry)
                rows.append(table.row(f"Release {joint.name}", spread, rule=len(rows) == 1))
        return table.row("Sum", {e: SUM([row[e] for row in rows]) for e in scheme.ends}, total=True)

    def _spread(
        self, moments: dict[int, Cell], stiffness: Mapping[int, Cell], carry: Mapping[int, Cell]
    ) -> dict[int, Cell]:
        """From the balancing moments at one joint, to those at every end that they reach."""
        waiting = list(moments)
        while waiting:
            if (end := waiting.pop()) in self.carry_over:
                arrived = moments[end ^ 1] = Cell(carry[end] * moments[end])
                others = self.found.beyond[end]
                for other in others:
                    share = stiffness[other] / self.restraint[end] if len(others) > 1 else 1
                    moments[other] = Cell(-arrived * share)
                waiting += others
        return moments

    def _no_sway(self, loads: FrameLoads, moments: Mapping[int, Expr]) -> None:
        flow, geometry = self.flow, SwayGeometry(self.constants)
        flow.heading("No sway")
        flow.text(
            "This structure could sway, so the moments hold only while props against that would "
            "carry nothing. If changed data make the check fail, use the analysis 'distribution'."
        )
        geometry.place(flow)
        loads.place_node_forces(flow)
        props = geometry.place_prop_forces(
            flow, moments, geometry.place_hinged_forces(flow, loads), loads
        )
        floor = float(f"{self.frame.load_size[loads.case]:.1g}")
        scale = MAX(MAXABS(list(moments.values())) / float(f"{self.frame.model.size:.3g}"), floor)
        flow.check("The props carry nothing", MAXABS(props), 0, scale=scale)
