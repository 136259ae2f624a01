"""The method of joints: reactions from free bodies, then two unknown forces at a time.

Where no joint is ready, a compound truss takes a section, and a complex one a substitute bar.
"""

from typing import TYPE_CHECKING

from xlstruct.analysis.truss import plan_joints, truss_of
from xlstruct.report.outcome import Outcome
from xlstruct.report.parts.truss import pictures
from xlstruct.report.parts.truss.answer import answer_first, place_answer, place_force_pictures
from xlstruct.report.parts.truss.exchange import place_joints
from xlstruct.report.parts.truss.findings import MOST_JOINTS, Findings
from xlstruct.report.parts.truss.steps import place_check, place_opening
from xlstruct.report.sheet import Sheet
from xlstruct.report.working import Working

if TYPE_CHECKING:
    from xlstruct.report.study import Study


def report(study: "Study") -> Outcome:
    truss = truss_of(study.solution.equilibrium)
    plan = plan_joints(truss) if truss.ground <= MOST_JOINTS else None
    findings = Findings("joints", truss, plan, study.solution)
    return findings.outcome(lambda: _sheet(findings))


def _sheet(findings: Findings) -> Sheet:
    sheet, plan = Working("Method of joints"), findings.plan
    with answer_first(sheet, findings) as answer:
        if answer and plan:
            statics, done = place_opening(sheet, plan)
            sheet.step(
                "Joint by joint",
                "Each joint is taken when it has at most two unknown forces, shown bold. Every bar "
                "is taken to be in tension, pulling on the joint, so c_{x} and c_{y} are the "
                "cosines of its direction away from the joint.",
                "ΣF_{x} = Σ c_{x} × force = 0,   ΣF_{y} = Σ c_{y} × force = 0",
            )
            sheet.chart(pictures.order_picture(plan))
            forces = place_joints(sheet, statics, plan, done)
            verdict = place_check(sheet, statics.data, forces)
            place_answer(answer, statics.data, forces)
            place_force_pictures(answer, findings, statics.data.cases)
            answer.result("Equilibrium check at every joint", verdict)
    return sheet.sheet()
