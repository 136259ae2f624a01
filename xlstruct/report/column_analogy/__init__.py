"""The column analogy: the indeterminate moments are the stresses in a short column under M_s/EI.

The column's section is the loop's outline, 1/EI wide. A straight member clamped at both ends is
such a loop too, which gives the constants of one that is not prismatic, in any plane structure.
"""

from dataclasses import replace
from typing import TYPE_CHECKING

from xlstruct.analysis.loop import find_loop
from xlstruct.model import AnalysisError
from xlstruct.report.column_analogy.column import work
from xlstruct.report.column_analogy.constants import report_constants, varying_spans
from xlstruct.report.outcome import Outcome
from xlstruct.report.parts.loop.calculation import LoopMethod
from xlstruct.report.parts.loop.results import report_loop

if TYPE_CHECKING:
    from xlstruct.report.study import Study


def report(study: "Study") -> Outcome:
    spans = varying_spans(study.model)
    try:
        whole = report_loop(
            study, LoopMethod("column analogy", False, work), find_loop(study.model)
        )
    except AnalysisError as error:
        if not spans:
            raise
        whole = Outcome(
            notes=[
                "The analysis 'column analogy' gives only the constants of the members that are "
                f"not prismatic. For the whole structure {error}"
            ]
        )
    if not spans:
        return whole
    constants = report_constants(spans)
    return replace(
        whole,
        sheets=lambda: [*whole.sheets(), *constants.sheets()],
        checks=[*whole.checks, *constants.checks],
        notes=[*whole.notes, *constants.notes],
    )
