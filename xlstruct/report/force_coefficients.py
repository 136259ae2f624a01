"""Force coefficients: with t = N/L as each bar's unknown, the joints' equations need no cosines."""

from typing import TYPE_CHECKING

from xlstruct.analysis.truss import plan_joints, truss_of
from xlstruct.report.formula import Cell, Expr
from xlstruct.report.outcome import Outcome
from xlstruct.report.parts.truss import pictures
from xlstruct.report.parts.truss.answer import answer_first, place_answer, place_force_pictures
from xlstruct.report.parts.truss.data import TrussData
from xlstruct.report.parts.truss.exchange import place_joints
from xlstruct.report.parts.truss.findings import MOST_JOINTS, Findings
from xlstruct.report.parts.truss.steps import place_check, place_opening
from xlstruct.report.sheet import Sheet
from xlstruct.report.working import Flow, Working

if TYPE_CHECKING:
    from xlstruct.report.study import Study


def report(study: "Study") -> Outcome:
    truss = truss_of(study.solution.equilibrium, in_space=True)
    plan = plan_joints(truss) if truss.ground <= MOST_JOINTS else None
    findings = Findings("force coefficients", truss, plan, study.solution)
    return findings.outcome(lambda: _sheet(findings))


def _sheet(findings: Findings) -> Sheet:
    sheet, plan = Working("Force coefficients"), findings.plan
    with answer_first(sheet, findings) as answer:
        if answer and plan:
            statics, done = place_opening(sheet, plan, per_length=True)
            axes = "XYZ"[: plan.truss.axes]
            sheet.step(
                "Joint by joint",
                "A bar's force coefficient t is its tension over its length. Along each axis the "
                "bar pulls on a joint with t times its projection, measured from that joint to its "
                f"far end ({statics.data.length}); a load or a reaction has its direction "
                "cosines in their place. The unknowns that each joint finds are bold.",
                ",   ".join(f"Σ t Δ{axis} + P_{{{axis.lower()}}} = 0" for axis in axes),
            )
            if any(step.kind == "joint" for step in plan.steps):
                sheet.chart(pictures.order_picture(plan))
            coefficients = place_joints(sheet, statics, plan, done)
            forces = _place_forces(sheet, statics.data, coefficients)
            verdict = place_check(sheet, statics.data, coefficients)
            place_answer(answer, statics.data, forces)
            place_force_pictures(answer, findings, statics.data.cases)
            answer.result("Equilibrium check at every joint", verdict)
    return sheet.sheet()


def _place_forces(
    flow: Flow, data: TrussData, found: dict[int, list[Expr]]
) -> dict[int, list[Expr]]:
    forces = dict(found)
    flow.step("Bar forces", "Each coefficient times its bar's length.", "N = t L")
    count = len(data.cases)
    table = flow.table(
        ["Bar", ("L", data.length), *data.headers * 2],
        groups=[("", 2), (f"t ({data.force}/{data.length})", count), (f"N ({data.force})", count)],
    )
    for bar, name in enumerate(data.model.members.names):
        length, coefficients = Cell(data.lengths[bar]), [Cell(t) for t in found[bar]]
        forces[bar] = [Cell(t * length) for t in coefficients]
        table.row(name, length, *coefficients, *forces[bar])
    return forces
