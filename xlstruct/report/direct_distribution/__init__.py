"""Direct distribution: its check and its sheet."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from xlstruct.analysis.distribution.direct import direct_distribution
from xlstruct.analysis.hand_frame.simplified import simplest_suited
from xlstruct.report.outcome import Outcome
from xlstruct.report.parts.frame.results import NO_TABLE, FrameResults

if TYPE_CHECKING:
    from xlstruct.report.sheet import Sheet
    from xlstruct.report.study import Study

_LIMIT = 1e-6  # nothing is iterated, so only round-off is left


def report(study: "Study") -> Outcome:
    found, simplified = simplest_suited(study.model, direct_distribution)
    sways = np.zeros((len(found.moments), len(found.frame.sways)))
    results = FrameResults(
        "direct distribution", study, found.frame, found.moments, sways, NO_TABLE, simplified
    )

    def sheets() -> Sequence["Sheet"]:
        from xlstruct.report.direct_distribution.sheet import direct_sheet

        return [direct_sheet(found, results)]

    return Outcome(
        sheets=sheets,
        checks=results.checks(_LIMIT),
        headlines=results.headlines,
        notes=results.notes(),
    )
