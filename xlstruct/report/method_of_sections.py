"""The method of sections: each bar asked for, from one cut and one equation."""

from typing import TYPE_CHECKING

from xlstruct.analysis.truss import Step, Truss, plan_sections, truss_of
from xlstruct.analysis.truss.cuts import bars_cut
from xlstruct.model.requests.method_of_sections import SectionsRequest
from xlstruct.report.outcome import Outcome
from xlstruct.report.parts.truss.answer import answer_first, place_answer
from xlstruct.report.parts.truss.findings import Findings
from xlstruct.report.parts.truss.steps import place_free_body, place_opening
from xlstruct.report.parts.truss.wording import force_name, force_names
from xlstruct.report.sheet import Sheet
from xlstruct.report.ties import first_greatest
from xlstruct.report.working import Working

if TYPE_CHECKING:
    from xlstruct.report.study import Study


def report(study: "Study") -> Outcome:
    truss = truss_of(study.solution.equilibrium)
    asked = study.model.request(SectionsRequest).bars
    bars = list(asked) or _most_loaded(truss)
    findings = Findings("sections", truss, plan_sections(truss, bars), study.solution)
    return findings.outcome(lambda: _sheet(findings, bars, was_asked=bool(asked)))


def _most_loaded(truss: Truss) -> list[int]:
    """The bars with the greatest tension and compression; of equals, the first."""
    model = truss.model
    factors = model.loading_factors[model.envelope_loadings(service=False)]
    forces = factors @ truss.all_at_once[:, truss.bars]
    forces = (forces / (abs(forces).max(initial=0) or 1)).round(9)
    peaks = [(sign * forces).max(axis=0, initial=0) for sign in (1, -1)]
    return list(dict.fromkeys(int(first_greatest(peak)) for peak in peaks if peak.any())) or [0]


def _sheet(findings: Findings, bars: list[int], *, was_asked: bool) -> Sheet:
    sheet, plan, truss = Working("Method of sections"), findings.plan, findings.truss
    with answer_first(sheet, findings) as answer:
        if answer and plan:
            statics, done = place_opening(sheet, plan)
            for step in plan.steps[done:]:
                (bar,) = step.unknown
                why = "" if bar in bars else ", which a later cut needs"
                sheet.step(f"Bar {force_name(truss, bar)}{why}", _reasoning(truss, step))
                place_free_body(sheet, statics, step)
            wanted = {f: x for f, x in statics.values.items() if f in bars or f in truss.reactions}
            place_answer(answer, statics.data, wanted, marks=False)
            if not was_asked:
                answer.note(
                    "These bars have the greatest tension and compression. To choose others, list "
                    "them in the setting Bars to cut."
                )
    return sheet.sheet()


def _reasoning(truss: Truss, step: Step) -> str:
    (equation,) = step.equations
    cut = bars_cut(truss, equation)
    words = f"Cut {force_names(truss, cut)}, and take each to be in tension."
    if idle := [bar for bar in cut if bar not in (*step.unknown, *step.known)]:
        how = "at right angles to the direction of resolving"
        how = how if equation.centre is None else "through the moment centre"
        verbs = ("acts", "drops") if len(idle) == 1 else ("act", "drop")
        words += f" {force_names(truss, idle)} {verbs[0]} {how}, and so {verbs[1]} out."
    if known := [bar for bar in cut if bar in step.known]:
        words += f" The cuts above gave {force_names(truss, known)}."
    return words
