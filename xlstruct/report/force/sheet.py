"""The force method's sheet: in full, or as matrix and results where that would be too long."""

from collections.abc import Sequence

from xlstruct.analysis.force import ForceSolution
from xlstruct.report.force import LIMIT
from xlstruct.report.force.counting import place_count
from xlstruct.report.force.results import (
    place_answer,
    place_check,
    place_end_forces,
    place_redundants,
)
from xlstruct.report.formula import Cell, Given, Operand
from xlstruct.report.parts.showing import Superposition, left_out_note, worked_cases
from xlstruct.report.parts.virtual_work import pictures, wording
from xlstruct.report.parts.virtual_work.calculation import Calculation
from xlstruct.report.parts.virtual_work.equations import place_equations
from xlstruct.report.parts.virtual_work.releases import place_releases
from xlstruct.report.parts.virtual_work.size import why_brief
from xlstruct.report.sheet import Sheet
from xlstruct.report.working import Flow, Working

MOST_IN_MATRIX = 30
MOST_LISTED = 400


def force_sheet(solution: ForceSolution, difference: float) -> Sheet:
    """`difference` is the greatest from the stiffness method's forces, relative."""
    sheet, cases = Working("Force method"), worked_cases(solution.model)
    sheet.section("Answer")
    answer = sheet.reserve()
    if reason := why_brief(solution):
        _brief(sheet, answer, solution, cases, reason)
    else:
        _in_full(sheet, answer, solution, cases)
    if difference > LIMIT:
        answer.warning(
            f"These forces differ from the stiffness method's by {difference:.1g} of a typical "
            "force. Do not use them; see XS_Checks."
        )
    elif cases:
        answer.note("As analysed, these forces agree with the stiffness method's; see XS_Checks.")
    if note := left_out_note(solution.model, cases, "XS_Redundants"):
        answer.note(note)
    return sheet.sheet()


def _in_full(sheet: Flow, answer: Flow, solution: ForceSolution, cases: Sequence[int]) -> None:
    calculation = Calculation(solution, cases, len(solution.model.loads.cases))
    calculation.given(sheet)
    loadings = Superposition(sheet, solution.model, cases)
    place_count(sheet, solution)
    place_releases(sheet, solution)
    calculation.statics(sheet)
    if calculation.redundants:
        sheet.step("Diagrams of the released structure", wording.pictures(solution.model))
        sheet.charts(*pictures.released_diagrams(solution, cases))
    calculation.compatibility(sheet, paired=True)
    if cases:
        calculation.superposition(sheet)
        sheet.step("Final forces", wording.final_forces(solution.model))
        place_end_forces(sheet, calculation, loadings)
        sheet.charts(
            *pictures.case_diagrams(solution, solution.model, solution.final.basic, cases, "under")
        )
        place_answer(answer, calculation, loadings)
    else:
        answer.text("There are no loads, so this sheet finds only the flexibility.")
    if cases and calculation.redundants:
        answer.result("Compatibility check on the final forces", place_check(sheet, calculation))
    calculation.finish(answer)


def _brief(
    sheet: Flow, answer: Flow, solution: ForceSolution, cases: Sequence[int], reason: str
) -> None:
    model, choice = solution.model, solution.choice
    answer.text(
        f"This sheet gives results without each integral: {reason}. The final forces are in "
        "XS_Reactions and XS_EndForces."
    )
    place_count(sheet, solution)
    place_releases(sheet, solution, listing=False)
    if not choice.listed:
        return
    values: list[list[Operand]] = solution.values[list(cases)].tolist()
    elastic = choice.elastic.tolist()
    if 0 < len(elastic) <= MOST_IN_MATRIX and not choice.axial_values[:, elastic].any():
        for row, found in zip(values, _solved_live(sheet, solution, cases), strict=True):
            for index, cell in zip(elastic, found, strict=True):
                row[index] = cell
    else:
        answer.text(
            "The flexibility matrix is in XS_Flexibility, and the gaps are in XS_Redundants."
        )
    if choice.listed > MOST_LISTED or not cases:
        return
    listing = answer if choice.listed <= MOST_IN_MATRIX else sheet
    if listing is sheet:
        sheet.step("Redundants", "They close every gap.", "δ_{i} + Σ f_{i,j} X_{j} = 0")
    place_redundants(listing, solution, Superposition(listing, model, cases), values)


def _solved_live(sheet: Flow, solution: ForceSolution, cases: Sequence[int]) -> list[list[Cell]]:
    """The elastic redundants of each case, from the flexibility and the gaps as given values."""
    elastic, redundants = solution.choice.elastic.tolist(), solution.choice.redundants
    matrix = [[Given(solution.flexibility[i, j]) for j in elastic] for i in elastic]
    names = solution.model.loads.cases
    gaps = [
        [Given(solution.gaps[case, i], f"gap {redundants[i].name} {names[case]}") for i in elastic]
        for case in cases
    ]
    return place_equations(sheet, solution, cases, matrix, gaps, paired=False)
