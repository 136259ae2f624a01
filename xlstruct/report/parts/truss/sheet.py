"""The steps that open and close every truss sheet, and the sheet of results alone."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager

import numpy as np

from xlstruct.analysis.truss import Plan, Step, Truss
from xlstruct.report.formula import Cell, Expr, combine
from xlstruct.report.functions import IF, MAX, MAXABS, MIN
from xlstruct.report.parts.showing import headers_of, keyed, left_out_note, worked_cases
from xlstruct.report.parts.sparse import is_zero
from xlstruct.report.parts.truss import pictures, wording
from xlstruct.report.parts.truss.data import TrussData
from xlstruct.report.parts.truss.equations import Statics
from xlstruct.report.parts.truss.findings import LIMIT, Findings
from xlstruct.report.tabulation import VERDICTS
from xlstruct.report.working import Flow

Forces = Mapping[int, Sequence[Expr]]  # for each bar and reaction, a value for each worked case
_NIL = 1e-9  # of the greatest force
_MOST_LISTED = 600
_TABLES = "XS_EndForces and XS_Reactions"


@contextmanager
def answer_first(sheet: Flow, findings: Findings) -> Iterator[Flow | None]:
    """The place for the answer; or None where it is already given, without the working."""
    model = findings.truss.model
    sheet.section("Answer")
    answer = sheet.reserve()
    if not model.loads.cases:
        answer.text("There are no loads, so no bar has a force.")
    elif findings.why_brief:
        _place_results_alone(answer, findings)
    yield answer if model.loads.cases and not findings.why_brief else None
    if not (findings.errors <= LIMIT).all():
        answer.warning("These forces differ from the stiffness method's. Do not use them.")
    elif model.loads.cases:
        answer.note("As analysed, these forces agree with the stiffness method's; see XS_Checks.")
    if note := left_out_note(model, worked_cases(model), _TABLES):
        answer.note(note)


def place_opening(flow: Flow, plan: Plan, *, per_length: bool = False) -> tuple[Statics, int]:
    """Up to the reactions. Also returns how many of the plan's steps that has taken."""
    truss, cases = plan.truss, worked_cases(plan.truss.model)
    _place_count(flow, truss)
    statics = Statics(TrussData(flow, truss, cases, per_length=per_length))
    done = next((i for i, s in enumerate(plan.steps) if s.kind != "reactions"), len(plan.steps))
    purpose = (
        "Each equation is chosen to hold as few unknown reactions as it can. A force's coefficient "
        "c is the part of it that acts along the direction, or its lever arm, "
        + ("anticlockwise positive." if truss.axes == 2 else "by the right-hand rule.")
    )
    if not done:
        purpose = "No free body gives a reaction by itself, so they are found with the bars."
    flow.step("Reactions", purpose, "Σ c × force = 0" if done else "")
    flow.chart(pictures.reactions_picture(truss))
    if truss.model.supports.angle.any():
        flow.note("A reaction with a prime acts along the turned axis of its support.")
    for step in plan.steps[:done]:
        place_free_body(flow, statics, step, f"To find {wording.force_names(truss, step.unknown)}")
    return statics, done


def place_free_body(flow: Flow, statics: Statics, step: Step, heading: str = "") -> None:
    if heading:
        flow.heading(heading)
    for equation in step.equations:
        if step.kind != "together" and not wording.is_whole(equation):
            title = f"Free body for {wording.force_names(statics.truss, step.unknown, 3)}"
            flow.chart(pictures.body_picture(statics.truss, equation, statics.data.cases, title))
    statics.place_body(flow, step)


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
    holds = MAXABS(sums) <= LIMIT * data.greatest_load
    return flow.result("Every joint balances", IF(holds, *VERDICTS), key="balanced")


def place_answer(flow: Flow, data: TrussData, forces: Forces, *, marks: bool = True) -> None:
    """Keys are such as "N AB ULS" and "Fy at B ULS"."""
    truss, loadings = data.truss, data.loadings
    rows = {
        force: keyed(loadings, values, "N " * (force in truss.bars) + _name(data, force))
        for force, values in sorted(forces.items())
    }
    bars = [force for force in rows if force in truss.bars]
    table = flow.table(
        ["Bar", *loadings.headers, *["Acts as"] * marks],
        title=f"Bar forces N, tension positive ({data.force})",
        formats="table",
    )
    greatest = Cell(MAXABS([cell for bar in bars for cell in rows[bar]]))
    nil = _NIL * MAX(greatest, data.greatest_load)
    for bar in bars:
        table.row(_name(data, bar), *rows[bar], *([_nature(rows[bar], nil)] if marks else []))
    if marks:
        _place_zero_bars(flow, data, {bar: rows[bar] for bar in bars}, nil)
        flow.result("Greatest force in a bar, tie or strut", greatest, data.force)
    if reactions := [force for force in rows if force in truss.reactions]:
        title = f"Reactions ({data.force})"
        table = flow.table(["Reaction", *loadings.headers], title=title, formats="table")
        for force in reactions:
            table.row(_name(data, force), *rows[force])
    _place_end_forces(flow, data, {bar: rows[bar] for bar in bars})


def place_force_pictures(flow: Flow, findings: Findings, cases: Sequence[int]) -> None:
    model, forces = findings.truss.model, findings.forces[:, findings.truss.bars]
    flow.step("The forces drawn", "Ties are blue, struts red and heavier, zero-force bars grey.")
    flow.charts(*(pictures.force_picture(model, forces, c, len(cases) > 1) for c in cases))


def _name(data: TrussData, force: int) -> str:
    return wording.force_name(data.truss, force)


def _nature(cells: Sequence[Cell], nil: Expr) -> Expr:
    pulled, pushed = MAX(cells) > nil, MIN(cells) < -nil
    return IF(pulled, IF(pushed, "tie or strut", "tie"), IF(pushed, "strut", "zero-force"))


def _place_zero_bars(flow: Flow, data: TrussData, rows: dict[int, list[Cell]], nil: Expr) -> None:
    for case, name in enumerate(data.loadings.names[: len(data.cases)]):
        idle = [bar for bar, cells in rows.items() if abs(cells[case].number) <= nil.number]
        if idle:
            names = wording.force_names(data.truss, idle, 30) if len(idle) < len(rows) else "all"
            flow.text(f"Zero-force bars in case {name}, as analysed: {names}.")


def _place_end_forces(flow: Flow, data: TrussData, rows: dict[int, list[Cell]]) -> None:
    """Of bars that are loaded along their length."""
    table, cases = None, range(len(data.cases))
    for bar, means in rows.items():
        excess = [[data.end_excess(case, bar, end) for case in cases] for end in (0, 1)]
        if all(map(is_zero, excess[0])):
            continue
        table = table or flow.table(
            ["Bar", "At", *data.loadings.headers],
            title=f"Ends of bars loaded along their length, whose mean N is above ({data.force})",
            labels=2,
            formats="table",
        )
        for node, extras in zip(data.truss.ends[bar], excess, strict=True):
            name, at = _name(data, bar), data.model.nodes.names[node]
            values = [mean + extra for mean, extra in zip(means, extras, strict=False)]
            table.row(name, at, *keyed(data.loadings, values, f"N {name} at {at}"))
    if any(data.shares):
        flow.note("A bar that is loaded between its joints may bend too; see XS_Extremes.")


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


def _place_results_alone(flow: Flow, findings: Findings) -> None:
    truss, model = findings.truss, findings.truss.model
    flow.text(f"This sheet gives results without the working: {findings.why_brief}.")
    if len(findings.found) > _MOST_LISTED:
        flow.text(f"The forces are in {_TABLES}.")
        return
    cases = worked_cases(model)
    forces = findings.forces[cases]
    forces = np.where(abs(forces) > _NIL * abs(forces).max(axis=1, keepdims=True), forces, 0.0)
    table = flow.table(
        ["Force", *headers_of(model.loads.cases[case] for case in cases)],
        title=f"Mean bar forces, tension positive, and reactions ({model.settings.units.force})",
        formats="table",
    )
    for force in findings.found:
        table.row(wording.force_name(truss, force), *forces[:, force].tolist())
