"""Moment distribution: its look-up table, its check and its sheet."""

from dataclasses import replace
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
from xlstruct.analysis.hand_frame.simplified import Simplified, with_runs_joined
from xlstruct.analysis.hand_frame.truss import (
    is_rigid_truss,
    resembles_truss,
    truss_frame,
    with_rigid_joints,
)
from xlstruct.model import AnalysisError, Model, Structure
from xlstruct.model.requests.distribution import DistributionRequest
from xlstruct.report.distribution.results import GridResults, TrussResults
from xlstruct.report.outcome import Outcome
from xlstruct.report.parts.cycles.limits import limits, stopped_early
from xlstruct.report.parts.frame.results import FrameResults
from xlstruct.report.stiffness.tables import key_columns
from xlstruct.report.table import Column, Table

if TYPE_CHECKING:
    from xlstruct.report.sheet import Sheet
    from xlstruct.report.study import Study

_NO_SECONDARY = (
    "This is triangulated like a truss, but the analysis 'distribution' takes its members to keep "
    "their length, so it leaves out the secondary moments. Those need straight, uniform, evenly "
    "heated bars and no overhang; the stiffness and force methods include them."
)


def report(study: "Study") -> Outcome:
    model, request = study.model, study.model.request(DistributionRequest)
    joined = _joined_truss(model, request)
    frame, mirror, kind, what = _view_of(joined.model if joined else model, request)
    found = distribute(frame, request, mirror)
    is_unasked = kind is FrameResults and request.secondary is None
    cautions = (_NO_SECONDARY,) * (is_unasked and resembles_truss(model))
    results = kind(
        "distribution",
        study,
        frame,
        found.moments,
        found.sways,
        "XS_Distribution",
        joined,
        cautions,
    )
    return Outcome(
        tables={"Distribution": partial(_table, found, results)},
        sheets=lambda: [_sheet(found, results)],
        checks=results.checks(limits(request, found.error), what),
        headlines=results.headlines,
        notes=results.notes(),
        warnings=stopped_early(request, found.cycles.longest, found.error),
    )


def _joined_truss(model: Model, request: DistributionRequest) -> Simplified | None:
    """Where secondary moments are due, with the bars that have a node along them made whole."""
    if model.structure != Structure.PLANE or request.half or request.secondary is False:
        return None
    if not (request.secondary or resembles_truss(model)):
        return None
    joined = with_runs_joined(model)
    return (
        joined if joined.changes and (request.secondary or is_rigid_truss(joined.model)) else None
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
    if results.simplified:
        columns = _by_typed_end(columns[3:], results, results.simplified)
    return Table(
        "Distribution", "Moment distribution: end moments on the member, clockwise", columns
    )


def _by_typed_end(values: list[Column], results: FrameResults, joined: Simplified) -> list[Column]:
    """An end within a bar that was made whole has only its moment, the last of `values`."""
    typed, (inner, moments) = joined.typed, joined.other_moments(results.diagrams)
    ends, cases = np.append(joined.ends[results.listed], inner), typed.loading_names
    order, moments = np.argsort(ends), results.cleaned(moments) * typed.settings.units.moment_scale
    columns = key_columns(
        cases,
        Member=(typed.members.names, ends[order] // 2),
        Node=(typed.nodes.names, typed.members.ends.ravel()[ends[order]]),
    )
    for column in values:
        within = moments if column is values[-1] else np.full_like(moments, np.nan)
        rows = np.hstack([np.asarray(column.values, dtype=float).reshape(len(cases), -1), within])
        columns.append(replace(column, values=rows[:, order].ravel()))
    return columns
