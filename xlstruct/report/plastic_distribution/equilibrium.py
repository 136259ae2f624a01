"""Joint and sway equilibrium on the sheet: first moments that satisfy it, and the proof."""

from collections.abc import Mapping
from dataclasses import dataclass

from xlstruct.report.formula import Cell, Expr
from xlstruct.report.functions import MAX, MAXABS, SUM
from xlstruct.report.parts.cycles.schemes import joint_couples
from xlstruct.report.parts.cycles.table import EndTable, Scheme
from xlstruct.report.parts.frame.fixed_end import place_fixed_end_moments
from xlstruct.report.parts.frame.loads import FrameLoads
from xlstruct.report.parts.frame.member_data import tidy
from xlstruct.report.parts.frame.sketches import props_sketch
from xlstruct.report.parts.frame.sway_geometry import SwayGeometry
from xlstruct.report.parts.sparse import ZERO
from xlstruct.report.plastic_distribution.data import Members
from xlstruct.report.working import Flow

Moments = Mapping[int, Expr]
_SWAY_EQUATION = "−Σψ(M_{AB} + M_{BA}) = ΣPu"


@dataclass(frozen=True, eq=False)
class _Trial:
    moments: Moments
    resists: list[Cell]  # the load that they carry along each sway


class Statics:
    """It places what every loading shares: the joints' shares, and a trial set for each sway."""

    def __init__(self, flow: Flow, data: Members, scheme: Scheme) -> None:
        self._flow, self._data, self._scheme = flow, data, scheme
        self._geometry = SwayGeometry(data)
        self._turning = {key: joint for key, joint in scheme.joints.items() if joint.turns}
        self._shares = self._place_shares()
        self._trials = self._place_sways() if self._geometry.sways else []

    def place_start(self, loads: FrameLoads) -> Moments:
        """Under the step that the caller has opened."""
        flow, scheme, couples = self._flow, self._scheme, joint_couples(loads)
        fixed = place_fixed_end_moments(flow, loads).moments
        table = scheme.table(flow, f"Joints balanced ({scheme.unit})")
        if couples:
            firsts = {key: scheme.joints[key].ends[0] for key in couples}
            row = table.row("Joint couple", {firsts[key]: c for key, c in couples.items()})
            couples = {key: row[end] for key, end in firsts.items()}
        balanced = self._balanced(table, "FEM", fixed, couples, "Balanced")
        return self._corrected(loads, balanced) if self._trials else balanced

    def place_proof(self, loads: FrameLoads, moments: Moments, scale: Expr, case: str) -> Cell:
        """`scale` is a moment against which round-off is judged."""
        flow, data, geometry = self._flow, self._data, self._geometry
        couples, gaps = joint_couples(loads), list[Expr]()
        if self._turning:
            headers = [(words, data.moment) for words in ("ΣM", "Couple C", "ΣM − C")]
            table = flow.table(["Joint", *headers], title="Joints: ΣM = C", formats="table")
            for key, joint in self._turning.items():
                total, couple = (
                    Cell(SUM([moments[e] for e in joint.ends])),
                    Cell(couples.get(key, 0)),
                )
                gaps.append(table.row(joint.name, total, couple, total - couple)[-1])
        if geometry.sways:
            headers = [(words, data.force) for words in ("Moments", "Loads", "Difference")]
            table = flow.table(
                ["Sway", *headers], title=f"Sways: {_SWAY_EQUATION}", formats="table"
            )
            for sway in geometry.sways:
                inner = Cell(geometry.internal_work(sway, moments, {}))
                outer = Cell(geometry.load_work(sway, loads))
                gap = table.row(sway.name, inner, outer, inner - outer)[-1]
                gaps.append(gap / MAXABS(sway.rotations.values()))
        label = "The moments are in equilibrium with the loads"
        verdict = flow.check(label, MAXABS(gaps), 0, tolerance=1e-8, scale=MAX(scale))
        verdict.key = f"equilibrium {case}"
        return verdict

    def _place_shares(self) -> dict[int, Cell]:
        if not self._turning:
            return {}
        resists, weights = self._data.frame.joints.resists, self._data.weights
        self._flow.step(
            "Shares at the joints",
            "Stiffness plays no part. What is out of balance at a joint is shared by strength, and "
            "nothing is carried over.",
            "Balance = −Share × (ΣM − C),    Share = M_{p}/ΣM_{p}",
        )
        table = self._scheme.table(self._flow, f"Strengths ({self._scheme.unit}) and shares")
        mp = table.row("M_{p}", weights)
        shares: dict[int, Expr] = {}
        for joint in self._turning.values():
            ends = [end for end in joint.ends if resists[end]]
            shares |= {end: mp[end] / SUM([mp[other] for other in ends]) for end in ends}
        row = table.row("Share", shares, "factors")
        return {end: row[end] for end in shares}

    def _place_sways(self) -> list[_Trial]:
        flow, data, geometry = self._flow, self._data, self._geometry
        count = len(geometry.sways)
        flow.step(
            "Sways",
            f"The frame can sway in {count} independent way{'s' * (count > 1)}. By virtual work "
            "through each, the end moments must carry the loads P, which move by u:",
            _SWAY_EQUATION,
        )
        flow.chart(props_sketch(data.frame, "Δ"))
        geometry.place(flow)
        flow.heading("Trial moments for each sway")
        flow.text("The members that turn take −M_{p}ψ/ψ_{max}, and the joints are then balanced:")
        table = self._scheme.table(flow, f"Trial moments ({data.moment})")
        trials = []
        for sway, turns in zip(geometry.sways, data.plastic.chord_rotations, strict=True):
            first = {e: -tidy(x) * data.weights[e] for e, x in enumerate(turns) if tidy(x)}
            moments = self._balanced(table, f"Sway {sway.name}", first, {}, f"Trial {sway.name}")
            resists = [Cell(geometry.internal_work(each, moments, {})) for each in geometry.sways]
            trials.append(_Trial(moments, resists))
        flow.matrix(
            zip(*(trial.resists for trial in trials), strict=True),
            [f"Sway {sway.name}" for sway in geometry.sways],
            [f"Trial {sway.name}" for sway in geometry.sways],
            title=f"The load that each trial carries, −Σψ(M_{{AB}} + M_{{BA}}) ({data.force})",
        )
        return trials

    def _balanced(
        self, table: EndTable, label: str, moments: Moments, couples: Moments, total: str
    ) -> Moments:
        rows, balances = [table.row(label, moments)], dict[int, Expr]()
        for key, joint in self._turning.items():
            if key in couples or any(end in moments for end in joint.ends):
                left = SUM([rows[0][end] for end in joint.ends]) - couples.get(key, 0)
                balances |= {e: -self._shares[e] * left for e in joint.ends if e in self._shares}
        if balances:
            rows.append(table.row("Balance", balances))
        return table.row(total, {e: SUM([row[e] for row in rows]) for e in table.ends}, total=True)

    def _corrected(self, loads: FrameLoads, balanced: Moments) -> Moments:
        flow, geometry, force = self._flow, self._geometry, self._data.force
        flow.heading("Sway equilibrium")
        loads.place_node_forces(flow)
        flow.text("The trial moments, times factors c, carry what the balanced moments leave:")
        headers = [(words, force) for words in ("Loads ΣPu", "Carried", "Left")]
        table, left = flow.table(["Sway", *headers], formats="table"), []
        for sway in geometry.sways:
            work = Cell(geometry.load_work(sway, loads))
            carried = Cell(geometry.internal_work(sway, balanced, {}))
            left.append(table.row(sway.name, work, carried, work - carried)[-1])
        names = [f"c_{{{sway.name}}}" for sway in geometry.sways]
        matrix = list(zip(*(trial.resists for trial in self._trials), strict=True))
        if len(names) == 1:
            factors = [flow.result("Factor on the trial", left[0] / matrix[0][0], symbol=names[0])]
        else:
            factors = flow.solve(matrix, left, names)
        ends = self._scheme.table(flow, f"Sways corrected ({self._scheme.unit})")
        rows = [ends.row("Balanced", balanced)]
        for name, c, trial in zip(names, factors, self._trials, strict=True):
            scaled = {end: c * trial.moments.get(end, ZERO) for end in ends.ends}
            rows.append(ends.row(f"{name} × trial", scaled))
        return ends.row("Start", {e: SUM([row[e] for row in rows]) for e in ends.ends}, total=True)
