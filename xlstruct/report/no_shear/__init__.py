"""No-shear distribution: its check and its sheet."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from xlstruct.analysis.distribution.no_shear import no_shear
from xlstruct.analysis.hand_frame.simplified import simplest_suited
from xlstruct.model.requests.distribution import DistributionRequest
from xlstruct.report.outcome import Outcome
from xlstruct.report.parts.cycles.limits import limits, stopped_early
from xlstruct.report.parts.frame.results import NO_TABLE, FrameResults

if TYPE_CHECKING:
    from xlstruct.report.sheet import Sheet
    from xlstruct.report.study import Study


def report(study: "Study") -> Outcome:
    request = study.model.request(DistributionRequest)
    found, simplified = simplest_suited(study.model, lambda frame: no_shear(frame, request))
    frame = found.panels.mirror.frame
    # The sways are never found: they would matter only to bars and springs, and none stretches.
    sways = np.zeros((len(found.moments), len(frame.sways)))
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
