"""The steps of working that every truss sheet has: the count, free bodies and the check."""

from collections.abc import Mapping, Sequence

from xlstruct.analysis.truss import Plan, Step, Truss
from xlstruct.report.formula import Cell, Expr, combine
from xlstruct.report.functions import IF, MAXABS
from xlstruct.report.parts.showing import worked_cases
from xlstruct.report.parts.truss import pictures, wording
from xlstruct.report.parts.truss.data import TrussData
from xlstruct.report.parts.truss.equations import Statics
from xlstruct.report.parts.truss.findings import LIMIT
from xlstruct.report.tabulation import VERDICTS
from xlstruct.report.working import Flow

Forces = Mapping[int, Sequence[Expr]]  # for each bar and reaction, a value for each worked case
_LEVER_ARM = "lever arm c = (X − X_{O}) c_{y} − (Y − Y_{O}) c_{x}"


def place_opening(flow: Flow, plan: Plan, *, per_length: bool = False) -> tuple[Statics, int]:
    """Up to the reactions. Also returns how many of the plan's steps that has taken."""
    truss, cases = plan.truss, worked_cases(plan.truss.model)
    _place_count(flow, truss)
    statics = Statics(TrussData(flow, truss, cases, per_length=per_length))
    done = next((i for i, s in enumerate(plan.steps) if s.kind != "reactions"), len(plan.steps))
    purpose = (
        "Each equation is chosen to hold as few unknown reactions as it can. A force's coefficient "
        "c is the part of it that acts along the direction, or its lever arm about the centre O, "
        + (
            "anticlockwise positive. The force acts at X, Y, with cosines c_{x} and c_{y}."
            if truss.axes == 2
            else "by the right-hand rule."
        )
    )
    if not done:
        purpose = "No free body gives a reaction by itself, so they are found with the bars."
    equation = "Σ c × force = 0" + f",   {_LEVER_ARM}" * (truss.axes == 2)
    flow.step("Reactions", purpose, equation if done else "")
    flow.chart(pictures.reactions_picture(truss))
    if truss.model.supports.angle.any():
        flow.note(wording.PRIME)
    for step in plan.steps[:done]:
        place_free_body(flow, statics, step, f"To find {wording.force_names(truss, step.unknown)}")
    return statics, done


def place_free_body(flow: Flow, statics: Statics, step: Step, heading: str = "") -> None:
    if heading:
        flow.heading(heading)
    truss = statics.truss
    if step.kind != "together":
        flow.text(wording.instruction(truss, step.equations))
        title = f"Free body for {wording.force_names(truss, step.unknown, 3)}"
        for equation in (e for e in step.equations if not wording.is_whole(e)):
            flow.chart(pictures.body_picture(truss, equation, statics.data.cases, title))
    is_cut = step.kind == "section"  # its drawing may end the page
    statics.place_body(
        flow, step, f"Equation for {wording.force_names(truss, step.unknown)}" * is_cut
    )


def place_steps(flow: Flow, statics: Statics, steps: Sequence[Step], first: int = 1) -> None:
    """Joints, numbered from `first`, and whatever comes between them."""
    how = {"section": "a section finds", "reactions": "a free body finds"}
    for step in steps:
        if step.kind == "joint":
            statics.place_joint(flow, step, first)
            first += 1
            continue
        names = wording.force_names(statics.truss, step.unknown)
        words = f"{how[step.kind]} {names}" if step.kind in how else "the rest are found together"
        place_free_body(flow, statics, step, f"No joint can be solved yet, so {words}")


def place_check(flow: Flow, data: TrussData, unknowns: Forces) -> Cell:
    """`unknowns` are forces, or forces per length where the data are for those."""
    truss, axes = data.truss, range(data.truss.axes)
    flow.step(
        "Equilibrium check",
        "Every joint must balance under the final forces. That includes the equations that the "
        "working did not use.",
    )
    table = flow.table(
        ["Joint", *[(f"ΣF_{{{'xyz'[axis]}}}", data.force) for axis in axes] * len(data.cases)],
        groups=[("", 1), *((header, len(axes)) for header in data.headers)],
        formats="table",
    )
    sums: list[Cell] = []
    for node, name in enumerate(data.model.nodes.names):
        forces = [force for force in truss.meeting[node] if force in unknowns]
        senses = [1 if truss.ends[force, 0] == node else -1 for force in forces]
        row = [
            loads[node][axis]
            + combine(
                (sense * data.lines[force][axis], unknowns[force][case])
                for force, sense in zip(forces, senses, strict=True)
            )
            for case, loads in enumerate(data.loads)
            for axis in axes
        ]
        sums += table.row(name, *row)[1:]
    flow.result("Greatest load on a joint, for comparison", data.greatest_load, data.force)
    holds = MAXABS(sums) <= LIMIT * data.greatest_load
    return flow.result("Every joint balances", IF(holds, *VERDICTS), key="balanced")


def _place_count(flow: Flow, truss: Truss) -> None:
    flow.step(
        "The truss is determinate",
        "It is no mechanism, and it has as many unknown forces as its joints have equations.",
        f"b + r = {truss.axes}j",
    )
    bars = flow.result("Bars", len(truss.bars), symbol="b")
    reactions = flow.result("Reactions, springs included", len(truss.reactions), symbol="r")
    joints = flow.result("Joints", truss.ground, symbol="j")
    flow.check("The count agrees", bars + reactions, truss.axes * joints)
