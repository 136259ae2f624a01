"""Moment distribution: its look-up table, its check and its sheet."""

from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from xlstruct.analysis.distribution import Distribution, distribute
from xlstruct.analysis.distribution.halves import HalfCycles
from xlstruct.analysis.hand_frame import HandFrame, hand_frame
from xlstruct.analysis.hand_frame.grid import grid_frame
from xlstruct.analysis.hand_frame.mirror import (
    Mirror,
    find_mirror,
    with_hinges_on_both_sides,
    with_paired_sways,
)
from xlstruct.analysis.hand_frame.truss import is_rigid_truss, truss_frame, with_rigid_joints
from xlstruct.model import AnalysisError, Model, Structure
from xlstruct.model.requests.distribution import DistributionRequest
from xlstruct.report.distribution.results import GridResults, TrussResults
from xlstruct.report.outcome import Outcome
from xlstruct.report.parts.cycles.limits import limits, stopped_early
from xlstruct.report.parts.frame.results import FrameResults
from xlstruct.report.table import Column, Table

if TYPE_CHECKING:
    from xlstruct.report.sheet import Sheet
    from xlstruct.report.study import Study


def report(study: "Study") -> Outcome:
    model, request = study.model, study.model.request(DistributionRequest)
    frame, mirror, kind, what = _view_of(model, request)
    found = distribute(frame, request, mirror)
    results = kind("distribution", study, frame, found.moments, found.sways, "XS_Distribution")
    return Outcome(
        tables={"Distribution": partial(_table, found, results)},
        sheets=lambda: [_sheet(found, results)],
        checks=results.checks(limits(request, found.error), what),
        headlines=results.headlines,
        notes=results.notes(),
        warnings=stopped_early(request, found.cycles.longest, found.error),
    )


def _view_of(
    model: Model, request: DistributionRequest
) -> tuple[HandFrame, Mirror | None, type[FrameResults], str]:
    """The structure as the method sees it, the class of its results, and what is checked."""
    is_plane = model.structure == Structure.PLANE
    if request.half and (request.secondary or not is_plane):
        raise AnalysisError(
            "Half structure is for plane beams and frames whose members keep their length; clear "
            "that setting to distribute over the whole structure."
        )
    if model.structure == Structure.GRID:
        return grid_frame(model), None, GridResults, "end moments and torques"
    if is_plane and request.secondary:
        return truss_frame(with_rigid_joints(model)), None, TrussResults, "secondary moments"
    if is_plane and request.secondary is None and not request.half and is_rigid_truss(model):
        return truss_frame(model), None, TrussResults, "secondary moments"
    if is_plane and model.members.is_bar.all():
        raise AnalysisError(
            "a pin-jointed truss has no end moments; the force method suits it, or set Secondary "
            "moments to yes for those that rigid joints would have."
        )
    frame = hand_frame(model)
    if not request.half:
        return frame, None, FrameResults, "end moments"
    mirror = find_mirror(frame) or find_mirror(hand_frame(with_hinges_on_both_sides(model)))
    if mirror is None:
        raise AnalysisError(
            "Half structure needs members, releases and fixed ends that are symmetric about a "
            "vertical axis; clear that setting to distribute over the whole structure."
        )
    mirror = with_paired_sways(mirror)
    return mirror.frame, mirror, FrameResults, "end moments from half the structure"


def _sheet(found: Distribution, results: FrameResults) -> "Sheet":
    from xlstruct.report.distribution import grid_sheet, half_sheet, sheet, truss_sheet

    if isinstance(results, TrussResults):
        return truss_sheet.truss_sheet(found, results)
    if isinstance(results, GridResults):
        return sheet.distribution_sheet(found, results, grid_sheet.GridWriter)
    is_halved = isinstance(found.cycles, HalfCycles)
    return sheet.distribution_sheet(found, results, half_sheet.HalfWriter if is_halved else None)


def _table(found: Distribution, results: FrameResults) -> Table:
    factors, units = found.factors, found.frame.model.settings.units

    def repeated(header: str, values: np.ndarray, unit: str = "") -> Column:
        return Column(header, np.tile(values[results.listed] + 0.0, len(found.moments)), unit)

    columns = [
        *results.key_columns(),
        repeated("Stiffness", factors.stiffness * units.moment_scale, f"{units.moment}/rad"),
        repeated("DF", factors.distribution),
        repeated("COF", factors.carry_over),
        results.moment_column("FEM", found.frame.fixed_end),
        results.moment_column("Moment", found.moments),
    ]
    if isinstance(results, GridResults):
        columns.append(results.moment_column("Torque", found.moments[:, found.frame.twists]))
    return Table(
        "Distribution", "Moment distribution: end moments on the member, clockwise", columns
    )
