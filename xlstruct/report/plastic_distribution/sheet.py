"""The calculation sheet of plastic moment distribution.

The chosen changes are given values and all else is a formula, so the sheet stays in equilibrium,
and its bound stays safe, whatever is typed into them.
"""

from collections.abc import Sequence
from functools import cached_property, partial

import numpy as np

from xlstruct.analysis.balancing import Balancing, Step
from xlstruct.analysis.wording import listed
from xlstruct.members.diagrams import Diagrams
from xlstruct.report.drawing import figures
from xlstruct.report.formula import Cell, Expr, Given, combine
from xlstruct.report.functions import AND, IF, MAX, MAXABS
from xlstruct.report.number_formats import decimals_for
from xlstruct.report.parts.frame.loads import FrameLoads
from xlstruct.report.parts.frame.member_data import tidy
from xlstruct.report.parts.plastic.pictures import loads_picture
from xlstruct.report.plastic_distribution.answer import (
    MOST_ENDS,
    MOST_LOADS,
    MOST_SWAYS,
    NONE,
    finite,
    place_answer,
    place_results_alone,
)
from xlstruct.report.plastic_distribution.data import Members, scheme_of
from xlstruct.report.plastic_distribution.equilibrium import Moments, Statics
from xlstruct.report.plastic_distribution.pictures import moments_picture
from xlstruct.report.plastic_distribution.spans import Spans, Stressed
from xlstruct.report.sheet import Sheet
from xlstruct.report.tabulation import Header
from xlstruct.report.working import Flow, Working

MOST_WORKED = 3
_MOST_NAMED = 8  # sections, in a line of the steps


def balancing_sheet(found: Balancing, collapse: Sequence[float], assumed: list[str]) -> Sheet:
    """`collapse` has each loading's collapse factor, for comparison; inf where there is none."""
    model, ends, sways = found.frame.model, len(found.frame.mp), len(found.frame.hand.sways)
    counts = np.bincount(np.append(model.loads.points.case, model.loads.lines.case))
    is_long = ends > MOST_ENDS or sways > MOST_SWAYS or counts.max(initial=0) > MOST_LOADS
    sheet = Working("Plastic distribution", "Plastic moment distribution")
    answer, chosen = sheet.reserve(), _worked(found)
    if is_long:
        place_answer(answer, found, collapse, {})
        place_results_alone(sheet, found, chosen[0])
    else:
        place_answer(answer, found, collapse, _Writer(sheet, found, chosen).write(collapse))
    sheet.section("Assumptions")
    sheet.bullets(assumed)
    return sheet.sheet()


def _worked(found: Balancing) -> list[int]:
    """The governing loading, that of the setting Diagram case, and then the next worst."""
    model = found.frame.model
    worst, *rest = np.argsort([-run.ratio for run in found.runs], kind="stable").tolist()
    rest.sort(key=lambda case: model.loads.cases[case] != model.settings.diagram_case)
    return [worst, *(case for case in rest if found.runs[case].ratio)][:MOST_WORKED]


class _Writer:
    def __init__(self, flow: Flow, found: Balancing, cases: list[int]) -> None:
        self.flow, self.found, self.frame = flow, found, found.frame
        flow.step(
            "Data",
            "A combination's loads include their factors. End moments act on the member and are "
            "clockwise; AB is the end at A of the member from A to B. Change a coloured value and "
            "the working follows, still in equilibrium; run the analysis again for the best bound.",
        )
        self.data, self.scheme = Members(flow, self.frame), scheme_of(self.frame)
        self.loads = [FrameLoads(flow, self.data, case) for case in cases]
        self.statics = Statics(flow, self.data, self.scheme)

    @cached_property
    def first_diagrams(self) -> Diagrams:
        return self.frame.statics(self.frame.start)[0]

    def write(self, collapse: Sequence[float]) -> dict[int, tuple[Cell, Cell]]:
        """The greatest M/Mp and the bound of each loading."""
        return {loads.case: self._loading(loads, collapse[loads.case]) for loads in self.loads}

    def _loading(self, loads: FrameLoads, collapse: float) -> tuple[Cell, Cell]:
        flow, case, run = self.flow, loads.case, self.found.runs[loads.case]
        name, spans = self.frame.model.loads.cases[case], Spans(self.data, loads)
        flow.step(
            f"Starting moments, {name}",
            "Any moments in equilibrium will do. These are the fixed-end moments of uniform "
            f"members, balanced once{' and corrected for sway' * bool(self.frame.hand.sways)}.",
        )
        flow.chart(loads_picture(self.frame.model, case))
        states = [self.statics.place_start(loads)]
        if run.steps:
            flow.chart(
                moments_picture(self.frame, self.first_diagrams, case, run, 0, "Starting moments")
            )
            states = self._changes(name, states[0], run.steps)
        stressed = [
            spans.stressed(cells, partial(run.usage.peak_between, values))
            for cells, values in zip(states, run.moments, strict=True)
        ]
        labels = ["Start", *(f"After {step}" for step in range(1, len(states)))]
        if run.steps:
            self._progress(labels, stressed, bool(spans.inner))
        if spans.inner:
            self._spans(name, spans, labels, stressed)
        flow.step(
            f"Proof of equilibrium, {name}",
            "Each member is in equilibrium, since its moment is that of the simple span plus the "
            "line between its end moments. The joints and any sways are tested below.",
        )
        scale = MAX(MAXABS(states[0].values()), MAXABS(states[-1].values()), self.data.mp.values())
        holds = self.statics.place_proof(loads, states[-1], scale, name).eq("OK")
        if spans.assumed:
            label = "The loads keep the order and sense for which the sections were chosen"
            holds = AND(holds, flow.result(label, IF(AND(spans.assumed), "OK", "FAIL")).eq("OK"))
        flow.step(
            f"Lower bound, {name}",
            "Every moment grows with the loads, until the worst section reaches M_{p}.",
        )
        return self._bound(case, stressed[-1], holds, collapse)

    def _changes(self, name: str, start: Moments, steps: list[Step]) -> list[Moments]:
        self.flow.step(
            f"Balancing, {name}",
            "Each step eases the worst sections, until another is as bad. The coloured changes are "
            "chosen. The black ones follow, so that the changes add up to nothing at each joint "
            "and do no work in any sway. A fixed support takes whatever comes to it.",
        )
        table = self.scheme.table(self.flow, f"End moments ({self.scheme.unit})")
        states: list[Moments] = [table.row("Start", start)]
        for number, step in enumerate(steps, 1):
            chosen = {
                end: Given(amount, f"step {number} {self.data.names[end]} {name}")
                for end, amount in zip(step.chosen.tolist(), step.amounts.tolist(), strict=True)
            }
            changes: dict[int, Expr] = dict(chosen)
            for end, factors in zip(step.following.tolist(), step.factors, strict=True):
                changes[end] = combine(zip(map(tidy, factors), chosen.values(), strict=True))
            row = table.row(f"Step {number}", changes)
            sums = {end: states[-1][end] + row[end] for end in table.ends}
            is_last = number == len(steps)
            states.append(table.row(f"After {number}", sums, rule=True, total=is_last))
        # The small changes are read against the moments, so they show the same decimals.
        decimals = decimals_for(max(abs(moment.number) for moment in start.values()), 5)
        for cell in (cell for cells in table.rows for cell in cells[1:]):
            cell.decimals = decimals
        return states

    def _spans(
        self, name: str, spans: Spans, labels: list[str], states: list[list[Stressed]]
    ) -> None:
        flow, data = self.flow, self.data
        flow.step(
            f"Moments within the spans, {name}",
            "They are sagging positive. M_{0} and V_{0} are those of the simple span, and x is "
            "measured from the member's Start.",
            "M = M_{0} + M_{AB} − (M_{AB} + M_{BA})x/L",
        )
        if (data.frame.facing[[section.member for section in spans.inner]] < 0).any():
            flow.note(
                "In a member drawn leftward, the end moments enter with their signs reversed."
            )
        if stretches := [section for section in spans.inner if section.stretch]:
            varies = any(s.stretch and s.stretch.slope is not None for s in stretches)
            flow.text(
                "Under a line load w the peak moves with the end moments, so it is found afresh "
                "each time, where the shear is zero or else at the nearer end of the loaded "
                "stretch. The table gives the values at the stretch's far end b"
                f"{', with k the slope of the load' * varies}. With s = b − x:"
            )
            flow.equation(
                f"V_{{0}} − (M_{{AB}} + M_{{BA}})/L + ws{' − ks²/2' * varies} = 0,    "
                f"M_{{0}}(x) = M_{{0}} − V_{{0}}s − ws²/2{' + ks³/6' * varies}"
            )
        if any(data.tapers(section.member) for section in stretches):
            flow.warning(
                "Where M_{p} tapers, x is the place of the greatest M/M_{p} for the data as "
                "analysed. It does not follow a change: run the analysis again."
            )
        spans.place(flow)
        headers: list[Header] = [""]
        headers += [("x", data.length), ("M", data.moment)] * len(spans.inner)
        groups = [("Section", 1), *((section.name, 2) for section in spans.inner)]
        table = flow.table(headers, title="Span moments", groups=groups)
        for label, state in zip(labels, states, strict=True):
            inner = [at for at in state if at.section.free is not None]
            table.row(label, *(x for at in inner for x in (at.x, at.moment)))

    def _progress(self, labels: list[str], states: list[list[Stressed]], inner: bool) -> None:
        headers = ["Moments", "Greatest M/M_{p}", "Lower bound", "Worst sections, as analysed"]
        title = "What each step gains" + " (the span moments are worked below)" * inner
        table = self.flow.table(headers, title=title)
        for label, state in zip(labels, states, strict=True):
            ratio = Cell(MAX([at.ratio for at in state]))
            worst = [at.section.name for at in state if at.ratio.number > 0.999 * ratio.number]
            table.row(label, ratio, _inverse(ratio), listed(worst, _MOST_NAMED))

    def _bound(
        self, case: int, state: list[Stressed], holds: Expr, collapse: float
    ) -> tuple[Cell, Cell]:
        flow, data, name = self.flow, self.data, self.frame.model.loads.cases[case]
        headers: list[Header] = ["Section", "Member", ("x", data.length), ("M", data.moment)]
        headers += [("M_{p}", data.moment), "|M|/M_{p}"]
        table = flow.table(headers, title="The final moments, sagging positive")
        greatest = max((at.ratio.number for at in state), default=0.0)
        for at in state:
            moment, mp = Cell(at.moment, f"M {at.section.name} {name}"), Cell(at.mp)
            table.row(
                at.section.name, data.model.members.names[at.section.member], at.x, moment, mp,
                Cell(abs(moment) / mp, decimals=3), strong=at.ratio.number > 0.999 * greatest > 0,
            )  # fmt: skip
        ratio = flow.result(
            "Greatest M/M_{p}", MAX(table.column(5)), symbol="r", key=f"ratio {name}"
        )
        bound = flow.result(
            "Lower bound on the load factor", IF(holds, _inverse(ratio), "FAIL"),
            symbol="λ = 1/r", key=f"bound {name}", strong=True,
        )  # fmt: skip
        flow.result("Collapse factor, as analysed", finite(collapse), symbol="λ_{c}")
        run, axial = self.found.runs[case], self.found.axial_usage[case]
        if axial.any() and run.ratio:
            flow.note(
                f"As analysed, the greatest N/N_{{p}} at this bound is "
                f"{figures(axial.max() * run.bound)}, in "
                f"{data.model.members.names[axial.argmax()]}. Axial forces are not worked here, "
                "and do not follow a change."
            )
        flow.chart(moments_picture(self.frame, self.found.diagrams, case, run, -1, "Final moments"))
        return ratio, bound


def _inverse(ratio: Expr) -> Expr:
    return IF(ratio > 1e-9, 1 / ratio, NONE)
