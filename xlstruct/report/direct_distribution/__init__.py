"""Direct distribution: its check and its sheet."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from xlstruct.analysis.distribution.direct import direct_distribution
from xlstruct.analysis.hand_frame import hand_frame
from xlstruct.report.outcome import Outcome
from xlstruct.report.parts.frame.results import FrameResults

if TYPE_CHECKING:
    from xlstruct.report.sheet import Sheet
    from xlstruct.report.study import Study

_LIMIT = 1e-6  # nothing is iterated, so only round-off is left


def report(study: "Study") -> Outcome:
    found = direct_distribution(frame := hand_frame(study.model))
    sways = np.zeros((len(found.moments), len(frame.sways)))
    results = FrameResults("direct distribution", study, frame, found.moments, sways)

    def sheets() -> Sequence["Sheet"]:
        from xlstruct.report.direct_distribution.sheet import direct_sheet

        return [direct_sheet(found, results)]

    return Outcome(
        sheets=sheets,
        checks=results.checks(_LIMIT),
        headlines=results.headlines,
        notes=results.notes(),
    )
