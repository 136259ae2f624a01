"""The conjugate beam: under the load M/EI, its shear is the slope and its moment the deflection.

An indeterminate beam's conjugate has too few supports, and the redundants are those that keep it in
equilibrium all the same.
"""

from typing import TYPE_CHECKING

from xlstruct.report.conjugate_beam.working import work
from xlstruct.report.outcome import Outcome
from xlstruct.report.parts.beam.results import report_beam

if TYPE_CHECKING:
    from xlstruct.report.study import Study


def report(study: "Study") -> Outcome:
    return report_beam(study, "conjugate beam", "Conjugate beam", work)
