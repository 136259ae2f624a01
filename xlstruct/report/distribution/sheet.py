"""The calculation sheet of moment distribution.

Each case has its propped table. The sway tables come once, after the first of those, and every
case is corrected with them.
"""

from collections.abc import Mapping
from dataclasses import dataclass

from xlstruct.analysis.distribution import Distribution
from xlstruct.report.formula import Cell, Expr
from xlstruct.report.functions import MINVERSE, MMULT, SUM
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
from xlstruct.report.parts.frame.answer import DATA_NOTE, place_worked_answer
from xlstruct.report.parts.frame.fixed_end import FixedEnd, place_fixed_end_moments
from xlstruct.report.parts.frame.loads import FrameLoads
from xlstruct.report.parts.frame.member_constants import MemberConstants
from xlstruct.report.parts.frame.results import FrameResults
from xlstruct.report.parts.frame.statics import FrameStatics
from xlstruct.report.parts.frame.sway_geometry import Sway, SwayGeometry, Tie
from xlstruct.report.parts.lean_table import Row, lean_table
from xlstruct.report.parts.showing import Superposition
from xlstruct.report.sheet import Sheet
from xlstruct.report.tabulation import Header
from xlstruct.report.working import Flow, Working

_TABLE = "XS_Distribution"
_ARBITRARY = 100.0


def distribution_sheet(
    found: Distribution, results: FrameResults, writer: "type[Writer] | None" = None
) -> Sheet:
    writer = writer or Writer
    sheet = Working("Distribution", writer.title, landscape=writer.width(found) > ENDS_UPRIGHT)
    releases = len(found.factors.cycled) if found.request.one_at_a_time else 1
    cases = cases_to_work(sheet, results, found.cycles, releases, len(found.frame.sways), _TABLE)
    if cases:
        writer(sheet, found, results, cases).write()
    return sheet.sheet()


@dataclass(frozen=True, eq=False)
class _Swayed:
    size: Expr  # the arbitrary sway
    moments: Mapping[int, Expr]
    props: list[Cell]


class Writer:
    """The half structure and the grid each replace a few of its steps."""

    title = "Moment distribution"
    shear = "For an upright column, ψ(M_{AB} + M_{BA}) is its shear:"

    def __init__(
        self, flow: Flow, found: Distribution, results: FrameResults, cases: list[int]
    ) -> None:
        self.flow, self.found, self.results, self.frame = flow, found, results, found.frame
        self.answer = flow.reserve()
        flow.step("Data", DATA_NOTE)
        self.constants = self._constants()
        self.loads = [FrameLoads(flow, self.constants, case) for case in cases]
        self.superposition = Superposition(flow, results.study.model, cases)
        self.geometry = SwayGeometry(self.constants)
        self.scheme = scheme_of(found, self.constants)
        self.swayed: list[_Swayed] = []
        self.history: dict[str, list[float]] = {}

    @staticmethod
    def width(found: Distribution) -> int:
        """The columns of a table of cycles."""
        return int(found.frame.joints.bends.sum())

    def write(self) -> None:
        if self.geometry.sways:
            self._props()
        finals = [self._case(loads) for loads in self.loads]
        place_worked_answer(self.answer, self.results, self.superposition, finals, _TABLE)

    def _constants(self) -> MemberConstants:
        return MemberConstants(self.flow, self.frame)

    def _fixed_end(self, loads: FrameLoads) -> FixedEnd:
        self.flow.chart(sketches.loads_sketch(self.frame, loads.case))
        return place_fixed_end_moments(self.flow, loads)

    def _statics(
        self,
        loads: FrameLoads,
        moments: Mapping[int, Expr],
        ties: Mapping[Tie, Expr],
        fixed: FixedEnd,
    ) -> None:
        FrameStatics(loads, moments, ties, fixed.hung).place(self.flow, self.results.extremes)
        self.flow.chart(sketches.moment_sketch(self.frame, self.results.diagrams, loads.case))

    def _sways_in_words(self) -> str:
        count = len(self.geometry.sways)
        return (
            f"With its members keeping their length, the structure can still sway in {count} "
            f"independent way{'s' * (count > 1)}. A prop R holds each while the joints are "
            "balanced. In a unit sway one prop moves by 1 and any others stay still."
        )

    def _props(self) -> None:
        self.flow.step("Sways", self._sways_in_words())
        self.flow.chart(sketches.props_sketch(self.frame, "R"))
        self.geometry.place(self.flow)

    def _case(self, loads: FrameLoads) -> Mapping[int, Expr]:
        flow, name = self.flow, self.frame.model.loads.cases[loads.case]
        of_case = f", case {name}" if len(self.results.moments) > 1 else ""
        flow.step(f"Fixed-end moments{of_case}", "Every joint is clamped, pinned ends too.")
        fixed = self._fixed_end(loads)
        is_propped = bool(self.geometry.sways)
        flow.step(
            f"{'Propped distribution' if is_propped else 'Distribution'}{of_case}", *self._rules()
        )
        moments = self._table(f"Case {name}", loads.case, fixed.moments, joint_couples(loads))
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
            factors = self._correction(props, of_case)
            sizes = self._true_sways(factors, name)
            moments = self._superposed(moments, factors, of_case)
        flow.step(f"Shears, span moments and reactions{of_case}", "These follow by statics.")
        ties = self.geometry.final_ties(moments, hinged, sizes)
        self._statics(loads, moments, ties, fixed)
        return moments

    def _rules(self) -> tuple[str, str]:
        if self.history:
            return "", ""
        request, words = self.found.request, "K is 4EI/L for a uniform member"
        if self.found.factors.released_once.any():
            words += ", or 3EI/L toward a pinned end, which is released first and stays free"
        return f"{words}. {order_in_words(request)}", BALANCE_RULE

    def _table(
        self, name: str, index: int, fixed_end: Mapping[int, Expr], couples: Mapping[int, Expr]
    ) -> Mapping[int, Expr]:
        found = self.found
        table = place_settled(
            self.flow, self.scheme, found.request, fixed_end, found.cycles,
            couples=couples, order=found.order(index), name=name,
        )  # fmt: skip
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
            chosen = flow.given(
                "Largest fixed-end moment, chosen",
                _ARBITRARY,
                constants.moment,
                key=f"arbitrary {sway.name}",
            )
            per_unit = self.geometry.fixed_end(sway, 1)[int(abs(unit_moments).argmax())]
            size = flow.result(
                "Sway that gives it", chosen / abs(per_unit), constants.length, symbol=symbol
            )
            fixed_end = self._arbitrary_moments(sway, size)
            table = len(self.results.moments) + index
            moments = self._table(f"Sway {sway.name}", table, fixed_end, {})
        else:
            flow.text("This sway bends no member, so there is nothing to distribute.")
            size = flow.given("Sway, chosen", 0.001, constants.length, symbol=symbol)
        flow.heading("Prop forces")
        props = self.geometry.place_prop_forces(
            flow, moments, self.geometry.swayed_ties(sway, size)
        )
        return _Swayed(size, moments, props)

    def _arbitrary_moments(self, sway: Sway, size: Expr) -> dict[int, Expr]:
        constants, rows = self.constants, list[Row]()
        cells: dict[int, Expr] = {
            e: Cell(m) for e, m in self.geometry.fixed_end(sway, size).items()
        }
        for end in list(cells)[::2]:
            formula = "−6EIδΔ/L²" if constants.is_plain(end) else "−(k + k_{12})δΔ/L"
            formula += " + meΔ" * (end in constants.spread)
            name = self.frame.model.members.names[end // 2]
            rows.append([name, formula, sway.across.get(end // 2), cells[end], cells[end + 1]])
        headers: list[Header] = ["Member", "Formula", "Across δ"]
        headers += [(f"At {side}", constants.moment) for side in ("Start", "End")]
        lean_table(self.flow, headers, rows, "Arbitrary fixed-end moments")
        return cells

    def _correction(self, props: list[Cell], of_case: str) -> list[Cell]:
        flow, names = self.flow, [sway.name for sway in self.geometry.sways]
        flow.step(
            f"Sway equations{of_case}",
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
        matrix, loads = [row[1:-1] for row in rows], [row[-1] for row in rows]
        if len(names) == 1:
            return [Cell(-loads[0] / matrix[0][0])]
        solution = MMULT(MINVERSE(matrix), [[cell] for cell in loads])
        return [Cell(-factor) for (factor,) in solution.items()]

    def _true_sways(self, factors: list[Cell], case: str) -> list[Expr]:
        length, sizes = self.constants.length, list[Expr]()
        headers: list[Header] = ["Sway", "Factor c", ("Arbitrary Δ", length), ("True cΔ", length)]
        table = self.flow.table(headers, title="Correction factors")
        for sway, factor, swayed in zip(self.geometry.sways, factors, self.swayed, strict=True):
            sizes.append(Cell(factor * swayed.size, f"sway {sway.name} {case}"))
            table.row(sway.name, factor, swayed.size, sizes[-1])
        return sizes

    def _superposed(
        self, propped: Mapping[int, Expr], factors: list[Cell], of_case: str
    ) -> Mapping[int, Expr]:
        self.flow.step(f"Final moments{of_case}", equation="M = M (propped) + Σ c_{j} M (sway j)")
        table = self.scheme.table(self.flow, f"Superposition ({self.constants.moment})")
        rows = [table.row("Propped", propped)]
        for sway, factor, swayed in zip(self.geometry.sways, factors, self.swayed, strict=True):
            if swayed.moments:
                scaled = {end: factor * moment for end, moment in swayed.moments.items()}
                rows.append(table.row(f"c_{{{sway.name}}} × sway {sway.name}", scaled))
        sums = {end: SUM([row[end] for row in rows]) for end in self.scheme.ends}
        return table.row("Final", sums, total=True)
