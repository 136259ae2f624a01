"""The hand check of a second-order result: moment distribution with the stability functions."""

from collections import Counter
from collections.abc import Mapping

import numpy as np

from xlstruct.analysis.stability.hand_check import TOLERANCE, HandCheck
from xlstruct.model.settings import M
from xlstruct.report.formula import Cell, Expr, Given, as_expr, combine
from xlstruct.report.functions import MAXABS, SUM
from xlstruct.report.parts.cycles.table import Joint, Scheme, place_cycles
from xlstruct.report.parts.frame.member_data import tidy
from xlstruct.report.parts.lean_table import Row, lean_table
from xlstruct.report.parts.stability_functions import LiveFunctions, place_functions
from xlstruct.report.tabulation import Header
from xlstruct.report.working import Flow

_LONGEST_HEADER = 7


class DistributionCheck:
    def __init__(self, flow: Flow, check: HandCheck) -> None:
        self.flow, self.check, self.model = flow, check, check.model
        self.units = self.model.settings.units
        self.moment = f"{self.units.force}·{self.units.length}"
        self.ends: list[int] = np.flatnonzero(check.is_rigid).tolist()
        self.lengths: list[Cell] = []
        self.thrusts: list[Cell] = []
        self.across: list[Cell] = []
        self.plain: dict[int, Cell] = {}  # EI/L
        self.functions: dict[int, LiveFunctions] = {}

    def place(self, name: str) -> None:
        flow = self.flow
        flow.step(
            f"Hand check by moment distribution, loading {name}",
            "The thrust P and the sway δ of each member are taken from the analysis, as the last "
            "trial of a hand calculation would be. δ is the movement of End across the member, "
            "from Start, positive where it turns the member clockwise.",
        )
        if self._has_tendons:
            flow.text(
                "Here P and the moments are those on member and tendon together: the results "
                "above, less the tendons' primary forces. The tendons enter as a free curvature, "
                "whose fixed-end moments are under Load."
            )
        self._members()
        flow.step("Stability functions")
        live = {self.model.members.names[member]: one for member, one in self.functions.items()}
        place_functions(flow, live, self.units.force)
        flow.step(
            "Fixed-end moments",
            "Moments act on the member, clockwise positive. Where the member is released at its "
            "far end, Load is multiplied by (1 + c) and Sway by (1 − c). A pinned support is "
            "clamped here, and let go in the distribution.",
            "Load: ∓fwL²/12        Sway: −s(1 + c)(EI/L)δ/L",
        )
        fixed_end = self._fixed_end()
        flow.step(
            "Moment distribution",
            "The stiffness is sEI/L and the carry-over factor c. Toward a pinned end the stiffness "
            "is s(1 − c²)EI/L, and nothing is carried over.",
        )
        moments, largest = self._distribute(fixed_end)
        self._sways(moments, largest)

    @property
    def _has_tendons(self) -> bool:
        factors = self.model.loading_factors[self.check.state.loading.index]
        return bool(factors[self.model.loads.primary.case].any())

    def _members(self) -> None:
        check, model, units = self.check, self.model, self.units
        headers: list[Header] = ["Member", ("L", units.length), ("EI", f"{self.moment}²")]
        headers += [("EI/L", self.moment), ("P", units.force), ("δ", units.length)]
        table = self.flow.table(headers)
        for member, name in enumerate(model.members.names):
            length = Given(float(model.lengths[member]))
            force = float(check.thrust[member])
            thrust = Given(force * (abs(force) > 1e-9 * check.state.loading.scale), f"P {name}")
            across, rigidity = Given(float(check.across[member]), f"sway {name}"), None
            if check.is_rigid[2 * member : 2 * member + 2].any():
                softness = check.mesh.compliance[check.mesh.first[member], M]
                rigidity = Given(float(1 / softness), f"EI {name}")
                self.plain[member] = Cell(rigidity / length)
                self.functions[member] = LiveFunctions.of(name, thrust, rigidity, length)
            table.row(name, length, rigidity, self.plain.get(member), thrust, across)
            self.lengths.append(length)
            self.thrusts.append(thrust)
            self.across.append(across)

    def _names(self) -> dict[int, str]:
        nodes = [self.model.nodes.names[node] for node in self.check.node]
        dash = "" if all(len(name) == 1 and name.isalpha() for name in nodes) else "–"
        names = {end: f"{nodes[end]}{dash}{nodes[end ^ 1]}" for end in self.ends}
        repeats, members = Counter(names.values()), self.model.members.names
        return {
            end: name if repeats[name] < 2 else members[end // 2] for end, name in names.items()
        }

    def _column_names(self) -> dict[int, str]:
        """Under the name of their joint, long names give way to "to B", to stay narrow."""
        names, nodes = self._names(), self.model.nodes.names
        if all(len(name) <= _LONGEST_HEADER for name in names.values()):
            return names
        return {
            end: name.replace(f"{nodes[self.check.node[end]]}–", "to ", 1)
            for end, name in names.items()
        }

    def _fixed_end(self) -> dict[int, Expr]:
        check, names, rows = self.check, self._names(), list[Row]()
        totals: dict[int, Expr] = {}
        loads: dict[int, Cell] = {}
        for end in self.ends:
            member, is_hinged = end // 2, not check.is_rigid[end ^ 1]
            live, length, w = self.functions[member], self.lengths[member], None
            own: Cell | None = None
            if check.fixed_end[end] and np.isnan(check.uniform_loads[member]):
                own = Given(float(check.fixed_end[end]))
            elif check.fixed_end[end]:
                w = loads.setdefault(member, Given(float(check.uniform_loads[member])))
                moment = (live.f if end % 2 else -live.f) * w * length**2 / 12
                own = Cell(moment * (1 + live.sc / live.s) if is_hinged else moment)
            turning = _pinned(live) if is_hinged else live.s + live.sc
            swayed = Cell(-turning * self.plain[member] * self.across[member] / length)
            totals[end] = Cell(swayed if own is None else own + swayed)
            rows.append([names[end], w, own, swayed, totals[end]])
        headers: list[Header] = ["End", ("w", f"{self.units.force}/{self.units.length}")]
        headers += [(label, self.moment) for label in ("Load", "Sway", "FEM")]
        lean_table(self.flow, headers, rows)
        if np.isnan(check.uniform_loads[np.flatnonzero(check.fixed_end) // 2]).any():
            self.flow.note("Where there is no w, the load's moment is found by integration.")
        return totals

    def _scheme(self) -> Scheme:
        check, joints = self.check, {}
        for node in np.unique(check.node[self.ends]).tolist():
            ends = sorted(
                (e for e in self.ends if check.node[e] == node), key=lambda e: check.node[e ^ 1]
            )
            name, turns = self.model.nodes.names[node], bool(check.turns[node])
            joints[node] = Joint(name, ends, turns, bool(check.is_pin[ends[0]]))
        stiffness, carry_over = {}, {}
        for end in self.ends:
            live = self.functions[end // 2]
            stiffness[end] = (_pinned(live) if check.toward_pin[end] else live.s) * self.plain[
                end // 2
            ]
            if not check.toward_pin[end]:
                carry_over[end] = live.sc / live.s
        far = {end: end ^ 1 for end in carry_over}
        return Scheme(joints, self._column_names(), far, stiffness, carry_over, self.moment)

    def _distribute(self, fixed_end: Mapping[int, Expr]) -> tuple[Mapping[int, Expr], Cell]:
        check, scheme = self.check, self._scheme()
        couples = {n: Given(float(check.couples[n])) for n in scheme.joints if check.couples[n]}
        title = f"End moments ({self.moment})"
        done = place_cycles(
            self.flow, scheme, fixed_end, check.cycles, couples=couples, title=title
        )
        table = scheme.table(self.flow, f"Beside the analysis ({self.moment})")
        by_hand = table.row("By hand", done.moments)
        analysed = table.row("Analysis", {end: float(check.moments[end]) for end in self.ends})
        gaps = table.row("Difference", {e: by_hand[e] - analysed[e] for e in self.ends}, rule=True)
        sizes = [*analysed.values(), *fixed_end.values()]
        largest = self.flow.result("Largest moment, fixed-end or final", MAXABS(sizes), self.moment)
        label = f"They agree within {100 * TOLERANCE:g}% of it"
        self.flow.check(label, MAXABS(list(gaps.values())), 0, tolerance=TOLERANCE, scale=largest)
        return by_hand, largest

    def _sways(self, moments: Mapping[int, Expr], largest: Cell) -> None:
        leading, across, works = self.check.sways
        if not len(leading):
            return
        flow, names, force = self.flow, self.model.nodes.names, self.units.force
        is_leaning = bool(self.check.state.loading.lean)
        flow.step(
            "Sway equilibrium",
            "Each member's shear Q follows from its end moments and its P-Δ moment"
            + ", with M_{0} from the initial lean" * is_leaning
            + ". By virtual work through each unit sway, in which the member moves across by d, "
            "the shears must balance the loads. That confirms the δ taken above.",
            f"Q = −(M_{{1}} + M_{{2}} + Pδ{' + M_{0}' * is_leaning})/L,    ΣQd = work of the loads",
        )
        headers: list[Header] = ["Member", ("M_{1} + M_{2}", self.moment), ("Pδ", self.moment)]
        headers += [*[("M_{0}", self.moment)] * is_leaning, ("Q", force)]
        sways = [f"U{'xy'[row % 3]} {names[row // 3]}" for row in leading.tolist()]
        table, shears = flow.table([*headers, *(f"d, {name}" for name in sways)]), {}
        for member in np.flatnonzero(across.any(axis=0)).tolist():
            ends = [moments[end] for end in (2 * member, 2 * member + 1) if end in moments]
            parts = [Cell(sum(ends, as_expr(0))), Cell(self.thrusts[member] * self.across[member])]
            parts += [Given(float(self.check.lean_moments[member]))] * is_leaning
            shears[member] = Cell(-SUM(parts) / self.lengths[member])
            shifts = [tidy(value) or None for value in across[:, member]]
            table.row(self.model.members.names[member], *parts, shears[member], *shifts)
        table = flow.table(
            ["Sway", ("ΣQd", force), ("Loads", force), ("Difference", force)], formats="table"
        )
        gaps = []
        for name, shifts_of_sway, work in zip(sways, across, works.tolist(), strict=True):
            inner = Cell(combine((tidy(shifts_of_sway[m]), shear) for m, shear in shears.items()))
            outer = Given(work * (abs(work) > 1e-11 * self.check.state.loading.scale))
            gaps.append(table.row(name, inner, outer, inner - outer)[-1])
        reach = float(f"{(2 * abs(across) / self.model.lengths).sum(axis=1).max():.2g}")
        flow.check(
            "Every sway balances", MAXABS(gaps), 0, tolerance=TOLERANCE, scale=largest * reach
        )


def _pinned(live: LiveFunctions) -> Expr:
    return live.s - live.sc**2 / live.s
