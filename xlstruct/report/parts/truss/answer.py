"""The answer at the head of a truss sheet; or the results alone, where there is no working."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import numpy as np

from xlstruct.report.formula import Cell, Expr
from xlstruct.report.functions import IF, MAX, MAXABS, MIN
from xlstruct.report.parts.showing import headers_of, keyed, left_out_note, worked_cases
from xlstruct.report.parts.sparse import is_zero
from xlstruct.report.parts.truss import pictures, wording
from xlstruct.report.parts.truss.data import TrussData
from xlstruct.report.parts.truss.findings import LIMIT, Findings
from xlstruct.report.parts.truss.steps import Forces
from xlstruct.report.working import Flow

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
        if data.model.supports.angle.any():
            flow.note(wording.PRIME)
    _place_end_forces(flow, data, {bar: rows[bar] for bar in bars})


def place_force_pictures(flow: Flow, findings: Findings, cases: Sequence[int]) -> None:
    model, forces = findings.truss.model, findings.forces[:, findings.truss.bars]
    flow.charts(*(pictures.force_picture(model, forces, c, len(cases) > 1) for c in cases))
    flow.note("Ties are blue, struts red and heavier, zero-force bars grey.")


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
