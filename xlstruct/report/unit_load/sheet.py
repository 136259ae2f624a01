"""The sheet of unit-load deflections: the real forces, the unit loads' forces, and their work."""

from collections.abc import Sequence

import numpy as np

from xlstruct.analysis.unit_load import VirtualWork
from xlstruct.model import Model, Structure
from xlstruct.model.requests.unit_load import Deflection
from xlstruct.report.formula import Cell, Operand, as_expr
from xlstruct.report.functions import SUM
from xlstruct.report.parts.showing import Superposition, keyed, left_out_note, worked_cases
from xlstruct.report.parts.virtual_work import pictures, wording
from xlstruct.report.parts.virtual_work.calculation import Calculation
from xlstruct.report.parts.virtual_work.products import Product, WorkTables
from xlstruct.report.parts.virtual_work.releases import place_releases
from xlstruct.report.parts.virtual_work.size import why_brief
from xlstruct.report.sheet import Sheet
from xlstruct.report.stiffness.tables import shown_unit
from xlstruct.report.working import Flow, Working

MOST_WORKED = 6  # deflections
MOST_SHARES = 12  # members listed where the working is not shown

_PURPOSE = (
    "Small letters are the unit load's forces, and capitals the real ones. The unit load acts on "
    "the real structure, so a member's share says what stiffening it achieves: 10% more rigidity "
    "removes about a tenth of its elastic terms. A negative share opposes the deflection."
)


def unit_load_sheet(
    model: Model, wanted: Sequence[Deflection], work: VirtualWork, *, agrees: bool
) -> Sheet:
    """Keys are the deflection and the loading, such as "Tip Live"."""
    sheet = Working("Unit load", "Deflections by unit load")
    cases, worked = worked_cases(model), wanted[:MOST_WORKED]
    sheet.section("Answer")
    answer, checks = sheet.reserve(), sheet.reserve()
    if reason := why_brief(work.forces):
        answer.text(f"This sheet gives the shares without each integral: {reason}.")
        values = [
            [_largest_shares(sheet, model, work, case, i, d) for case in cases]
            for i, d in enumerate(worked)
        ]
        loadings = Superposition(sheet, model, cases)
    else:
        values, loadings = _in_full(sheet, checks, model, worked, work, cases)
    table = answer.table(
        ["Deflection", "Movement", "Unit", *loadings.headers], labels=3, formats="rows"
    )
    for deflection, by_case in zip(worked, values, strict=True):
        unit, scale = shown_unit(model, "Rz" if deflection.is_rotation else "Uy")
        cells = keyed(loadings, [as_expr(x) * scale for x in by_case], deflection.name)
        table.row(deflection.name, deflection.describe(model), unit, *cells)
    turning = "anticlockwise" if model.structure is Structure.PLANE else "right-handed about them"
    answer.note(f"Movements are positive along the global axes, with Y up; rotations {turning}.")
    if agrees:
        answer.note("As analysed, these agree with the stiffness method's; see XS_Checks.")
    else:
        answer.warning("These differ from the stiffness method's. Do not use them; see XS_Checks.")
    if note := left_out_note(model, cases, "XS_UnitLoad"):
        answer.note(note)
    if len(wanted) > len(worked):
        answer.note(f"The first {len(worked)} deflections are worked here. All are in XS_UnitLoad.")
    return sheet.sheet()


def _in_full(
    sheet: Flow,
    answer: Flow,
    model: Model,
    worked: Sequence[Deflection],
    work: VirtualWork,
    cases: list[int],
) -> tuple[list[list[Operand]], Superposition]:
    solution, real = work.forces, len(model.loads.cases)
    shown = [*cases, *range(real, real + len(worked))]
    calculation = Calculation(solution, shown, real)
    calculation.given(sheet)
    loadings = Superposition(sheet, model, cases)
    place_releases(sheet, solution)
    calculation.statics(sheet)
    calculation.compatibility(sheet)
    calculation.superposition(sheet)
    sheet.step(
        "Diagrams", f"Under the real loads, and under each unit load. {wording.pictures(model)}"
    )
    sheet.charts(
        *pictures.case_diagrams(solution, solution.model, solution.final.basic, shown, "under")
    )
    sheet.step("Virtual work", _PURPOSE)
    tables, real_states = WorkTables(sheet, calculation.data), calculation.final[: len(cases)]
    values: list[list[Operand]] = []
    for deflection, virtual in zip(worked, calculation.final[len(cases) :], strict=True):
        values.append([])
        for state in real_states:
            product = Product(deflection.name, "", _unit(model, deflection), virtual, state)
            values[-1].append(tables.shares(_title(model, deflection, state.name), product))
    tables.state_equations()
    calculation.finish(answer)
    return values, loadings


def _largest_shares(
    sheet: Flow, model: Model, work: VirtualWork, case: int, index: int, deflection: Deflection
) -> Operand:
    shares, total = work.members[case, index], float(work.values[case, index])
    largest = np.argsort(-abs(shares), kind="stable")[:MOST_SHARES]
    rows = [(model.members.names[member], float(shares[member])) for member in largest]
    rows += [
        ("Other members", float(np.delete(shares, largest).sum())),
        ("Supports", float(work.supports[case, index].sum())),
    ]
    table = sheet.table(
        ["Member", ("Work", _unit(model, deflection)), ("Share", "%")],
        title=_title(model, deflection, model.loads.cases[case]),
    )
    for name, share in rows:
        table.row(name, share, Cell(100 * share / total, decimals=1) if total else None)
    return table.total(deflection.name, SUM(table.column(1)))[1]


def _title(model: Model, deflection: Deflection, case: str) -> str:
    return f"{deflection.name}, case {case}: {deflection.describe(model)}"


def _unit(model: Model, deflection: Deflection) -> str:
    return "rad" if deflection.is_rotation else model.settings.units.length
