"""Macaulay's method: one expression in bracket terms for the moment, integrated twice.

Reactions, the two constants and the jump at each hinge are the unknowns. At a change of section the
moment so far is expanded about that point, so that EI₀·M/EI is again a sum of bracket terms.
"""

from typing import TYPE_CHECKING

from xlstruct.report.macaulay.working import work
from xlstruct.report.outcome import Outcome
from xlstruct.report.parts.beam.results import report_beam

if TYPE_CHECKING:
    from xlstruct.report.study import Study


def report(study: "Study") -> Outcome:
    return report_beam(study, "macaulay", "Macaulay's method", work)
