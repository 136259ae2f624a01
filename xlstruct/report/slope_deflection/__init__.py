"""Slope deflection: its look-up table, its check and its sheet."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from xlstruct.analysis.hand_frame import hand_frame
from xlstruct.analysis.slope_deflection import slope_deflection
from xlstruct.report.outcome import Outcome
from xlstruct.report.parts.frame.results import FrameResults
from xlstruct.report.table import Table

if TYPE_CHECKING:
    from xlstruct.report.sheet import Sheet
    from xlstruct.report.study import Study

LIMIT = 1e-6


def report(study: "Study") -> Outcome:
    found = slope_deflection(hand_frame(study.model))
    results = FrameResults(
        "slope deflection", study, found.frame, found.moments, found.sways, "XS_SlopeDeflection"
    )

    def table() -> Table:
        columns = [*results.key_columns(), results.moment_column("Moment", found.moments)]
        title = "Slope deflection: end moments on the member, clockwise"
        return Table("SlopeDeflection", title, columns)

    def sheets() -> Sequence["Sheet"]:
        from xlstruct.report.slope_deflection.sheet import slope_deflection_sheet

        return [slope_deflection_sheet(results)]

    return Outcome(
        tables={"SlopeDeflection": table},
        sheets=sheets,
        checks=results.checks(LIMIT),
        headlines=results.headlines,
        notes=results.notes(),
    )
