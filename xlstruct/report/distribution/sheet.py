"""The calculation sheet of moment distribution.

Each case has its propped table. The sway tables come once, after the first of those, and every
case is corrected with them.
"""

from collections.abc import Mapping
from dataclasses import dataclass

from xlstruct.analysis.distribution import Distribution
from xlstruct.report.formula import Cell, Expr
from xlstruct.report.functions import MINVERSE, MMULT, SUM
from xlstruct.report.number_formats import decimals_for
from xlstruct.report.parts.cycles.schemes import joint_couples, scheme_of
from xlstruct.report.parts.cycles.steps import (
    BALANCE_RULE,
    ENDS_UPRIGHT,
    cases_to_work,
    order_in_words,
    place_convergence,
    place_settled,
)
from xlstruct.report.parts.frame import sketches
from xlstruct.report.parts.frame.loads import FrameLoads
from xlstruct.report.parts.frame.results import FrameResults
from xlstruct.report.parts.frame.sway_geometry import Sway, SwayGeometry
from xlstruct.report.parts.frame.writer import FrameWriter
from xlstruct.report.sheet import Sheet
from xlstruct.report.tabulation import Header
from xlstruct.report.working import Flow, Working


def distribution_sheet(
    found: Distribution, results: FrameResults, writer: "type[Writer] | None" = None
) -> Sheet:
    writer = writer or Writer
    sheet = Working("Distribution", writer.title, landscape=writer.width(found) > ENDS_UPRIGHT)
    releases = len(found.factors.cycled) if found.request.one_at_a_time else 1
    cases = cases_to_work(sheet, results, found.cycles.longest, releases, len(found.frame.sways))
    if cases:
        writer(sheet, found, results).write(cases)
    return sheet.sheet()


@dataclass(frozen=True, eq=False)
class _Swayed:
    size: Expr  # the arbitrary sway
    moments: Mapping[int, Expr]
    props: list[Cell]


class Writer(FrameWriter):
    """The half structure and the grid each replace a few of its steps."""

    title = "Moment distribution"
    shear = "For an upright column, ψ(M_{AB} + M_{BA}) is its shear:"

    def __init__(self, flow: Flow, found: Distribution, results: FrameResults) -> None:
        self.found = found
        super().__init__(flow, results)
        self.geometry = SwayGeometry(self.constants)
        self.scheme = scheme_of(found, self.constants)
        self.swayed: list[_Swayed] = []
        self._has_rules = False
        self.history: dict[str, list[float]] = {}

    @staticmethod
    def width(found: Distribution) -> int:
        """The columns of a table of cycles."""
        return int(found.frame.joints.bends.sum())

    def _sways_in_words(self) -> str:
        count = len(self.geometry.sways)
        return (
            f"With its members keeping their length, the structure can still sway in {count} "
            f"independent way{'s' * (count > 1)}. A prop R holds each while the joints are "
            "balanced. In a unit sway one prop moves by 1 and any others stay still."
        )

    def _prepare(self) -> None:
        if self.geometry.sways:
            self.flow.step("Sways", self._sways_in_words())
            self.flow.chart(sketches.props_sketch(self.frame, "R"))
            self.geometry.place(self.flow)

    def _case(self, loads: FrameLoads) -> Mapping[int, Expr]:
        flow, name, fixed = self.flow, loads.name, self._fixed_end(loads)
        is_propped = bool(self.geometry.sways)
        moments = self._propped(loads, fixed.moments)
        if is_propped:
            flow.heading("Prop forces")
            loads.place_node_forces(flow)
        hinged, sizes = self.geometry.place_hinged_forces(flow, loads), list[Expr]()
        if is_propped:
            flow.text(
                f"Each prop force follows by virtual work through its unit sway. {self.shear}"
            )
            flow.equation("R = −Σψ(M_{AB} + M_{BA})" + " + ΣHe" * bool(hinged) + " − ΣPu")
            props = self.geometry.place_prop_forces(flow, moments, hinged, loads)
            self.swayed = self.swayed or [self._sway(sway) for sway in self.geometry.sways]
        if loads is self.loads[0]:
            place_convergence(flow, self.history)
        if is_propped:
            factors = self._correction(props, loads)
            sizes = self._true_sways(factors, name)
            moments = self._superposed(moments, factors, loads)
        self._statics(loads, moments, fixed, self.geometry.final_ties(moments, hinged, sizes))
        return moments

    def _propped(self, loads: FrameLoads, fixed_end: Mapping[int, Expr]) -> Mapping[int, Expr]:
        couples, is_propped = joint_couples(loads), bool(self.geometry.sways)
        title = "Propped distribution" if is_propped else "Distribution"
        if is_propped and not (fixed_end or couples):
            self._step(title, loads, "There is nothing to distribute: the props take the loads.")
            return {}
        self._step(title, loads, *self._rules())
        return self._table(f"Case {loads.name}", loads.case, fixed_end, couples)

    def _rules(self) -> tuple[str, str]:
        """Given once, with the first table."""
        if self._has_rules:
            return "", ""
        self._has_rules = True
        return f"{self._stiffnesses_in_words()} {order_in_words(self.found.request)}", BALANCE_RULE

    def _stiffnesses_in_words(self) -> str:
        pinned = ", or 3EI/L toward a pinned end, which is released first and stays free"
        has_pins = bool(self.found.factors.released_once.any())
        return f"K is 4EI/L for a uniform member{pinned * has_pins}."

    def _table(
        self, name: str, index: int, fixed_end: Mapping[int, Expr], couples: Mapping[int, Expr]
    ) -> Mapping[int, Expr]:
        request, schedule = self.found.request, self.found.schedule(index)
        table = place_settled(self.flow, self.scheme, request, fixed_end, couples, schedule, name)
        self.history[name] = table.unbalance
        return table.moments

    def _sway(self, sway: Sway) -> _Swayed:
        flow, constants, index = self.flow, self.constants, int(sway.name) - 1
        symbol, unit_moments = f"Δ_{{{sway.name}}}", self.frame.sway_fixed_end[index]
        flow.step(
            f"Sway {sway.name}",
            f"Prop {sway.name} is moved by an arbitrary {symbol} with the joints clamped, and the "
            "joints are then balanced.",
        )
        flow.chart(sketches.sway_sketch(self.frame, index, f"Sway {sway.name}, joints clamped"))
        moments: Mapping[int, Expr] = {}
        if abs(unit_moments).max() * self.frame.model.size > 1e-9 * self.frame.near.max():
            size = self.geometry.place_size(flow, sway, float(self.results.scale.max()))
            fixed_end = self.geometry.place_fixed_end(flow, sway, size)
            table, (rules, equation) = len(self.results.moments) + index, self._rules()
            if rules:
                flow.text(rules)
                flow.equation(equation)
            moments = self._table(f"Sway {sway.name}", table, fixed_end, {})
        else:
            flow.text("This sway bends no member, so there is nothing to distribute.")
            size = flow.given("Sway, chosen", 0.001, constants.length, symbol=symbol)
        flow.heading("Prop forces")
        props = self.geometry.place_prop_forces(
            flow, moments, self.geometry.swayed_ties(sway, size)
        )
        return _Swayed(size, moments, props)

    def _correction(self, props: list[Cell], loads: FrameLoads) -> list[Cell]:
        flow, names = self.flow, [sway.name for sway in self.geometry.sways]
        self._step(
            "Sway equations",
            loads,
            "The real structure has no props, so each sway table is scaled by a correction factor "
            "c until the force in every prop is zero.",
            "R (propped) + Σ c_{j} R (sway j) = 0",
        )
        headers = ["Prop", *(f"× c_{{{name}}}" for name in names), "Propped"]
        table = flow.table(headers, title=f"Prop forces ({self.constants.force})", formats="table")
        rows = [
            table.row(f"R_{{{name}}}", *(swayed.props[i] for swayed in self.swayed), props[i])
            for i, name in enumerate(names)
        ]
        matrix, known = [row[1:-1] for row in rows], [row[-1] for row in rows]
        # A fifth figure, since solving them by hand loses one.
        decimals = decimals_for(max(abs(cell.number) for row in rows for cell in row[1:]), 5)
        for cell in (cell for row in rows for cell in row[1:]):
            cell.decimals = decimals
        if len(names) == 1:
            return [Cell(-known[0] / matrix[0][0])]
        solution = MMULT(MINVERSE(matrix), [[cell] for cell in known])
        return [Cell(-factor) for (factor,) in solution.items()]

    def _true_sways(self, factors: list[Cell], case: str) -> list[Expr]:
        length, sizes = self.constants.length, list[Expr]()
        headers: list[Header] = ["Sway", "Factor c", ("Its Δ", length), ("True cΔ", length)]
        table = self.flow.table(headers, title="Correction factors")
        for sway, factor, swayed in zip(self.geometry.sways, factors, self.swayed, strict=True):
            sizes.append(Cell(factor * swayed.size, f"sway {sway.name} {case}"))
            table.row(sway.name, factor, swayed.size, sizes[-1])
        return sizes

    def _superposed(
        self, propped: Mapping[int, Expr], factors: list[Cell], loads: FrameLoads
    ) -> Mapping[int, Expr]:
        self._step("Final moments", loads, equation="M = M (propped) + Σ c_{j} M (sway j)")
        table = self.scheme.table(self.flow, f"Superposition ({self.constants.moment})")
        rows = [table.row("Propped", propped)] if propped else []
        for sway, factor, swayed in zip(self.geometry.sways, factors, self.swayed, strict=True):
            if swayed.moments:
                scaled = {end: factor * moment for end, moment in swayed.moments.items()}
                rows.append(table.row(f"c_{{{sway.name}}} × sway {sway.name}", scaled))
        sums = {end: SUM([row[end] for row in rows]) for end in self.scheme.ends}
        return table.row("Final", sums, total=True)
