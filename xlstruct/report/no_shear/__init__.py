"""No-shear distribution: its check and its sheet."""

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING

from xlstruct.analysis.distribution.no_shear import no_shear
from xlstruct.analysis.hand_frame.mirror import with_hinges_on_both_sides
from xlstruct.analysis.hand_frame.simplified import simplest_suited
from xlstruct.model import AnalysisError
from xlstruct.model.requests.distribution import DistributionRequest
from xlstruct.report.outcome import Outcome
from xlstruct.report.parts.cycles.limits import limits, stopped_early
from xlstruct.report.parts.frame.results import NO_TABLE, FrameResults

if TYPE_CHECKING:
    from xlstruct.report.sheet import Sheet
    from xlstruct.report.study import Study


def report(study: "Study") -> Outcome:
    request = study.model.request(DistributionRequest)
    method = partial(no_shear, request=request)
    try:
        found, simplified = simplest_suited(study.model, method)
    except AnalysisError:
        if not study.model.members.released.any():
            raise
        found, simplified = simplest_suited(with_hinges_on_both_sides(study.model), method)
    frame = found.panels.mirror.frame
    # The panels' sways are never found: they would matter only to bars, and stretch none.
    sways = found.spreads @ found.panels.spread
    results = FrameResults("no-shear", study, frame, found.moments, sways, NO_TABLE, simplified)

    def sheets() -> Sequence["Sheet"]:
        from xlstruct.report.no_shear.sheet import no_shear_sheet

        return [no_shear_sheet(found, results)]

    return Outcome(
        sheets=sheets,
        checks=results.checks(limits(request, found.error)),
        headlines=results.headlines,
        notes=results.notes(),
        warnings=stopped_early(request, found.cycles.longest, found.error),
    )
