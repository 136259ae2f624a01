"""Unit-load deflections: their table, their check and their sheet."""

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from xlstruct.analysis.stiffness import Solution
from xlstruct.analysis.unit_load import VirtualWork, deflect, faults_of, unit_actions
from xlstruct.model import AnalysisError, Floats, Model, ModelError
from xlstruct.model.requests.force import Redundants
from xlstruct.model.requests.unit_load import Deflection, Deflections, Point
from xlstruct.report.outcome import Check, Headline, Outcome
from xlstruct.report.parts.virtual_work.size import why_brief
from xlstruct.report.stiffness.tables import key_columns, shown_unit
from xlstruct.report.table import Column, Labels, Table
from xlstruct.report.ties import first_greatest

if TYPE_CHECKING:
    from xlstruct.report.sheet import Sheet
    from xlstruct.report.study import Study

LIMIT = 1e-7
_MOST_HEADLINES = 4
_ROUND_OFF = 1e-12  # of the shares that make a deflection


def validate(study: "Study") -> None:
    if faults := faults_of(study.solution.equilibrium, study.model.request(Deflections).wanted):
        raise ModelError(faults)


def report(study: "Study") -> Outcome:
    model, wanted = study.model, study.model.request(Deflections).wanted
    if not wanted:
        raise AnalysisError("it needs a Deflections table, which names the movements to find.")
    if not model.loads.cases:
        raise AnalysisError("it needs loads, and there are none.")
    validate(study)
    typed = model.request(Redundants).chosen if "force" in model.settings.analyses else ()
    work = deflect(model, wanted, typed)
    errors = _differences(work, wanted, study.solution).tolist()

    def sheets() -> Sequence["Sheet"]:
        from xlstruct.report.unit_load.sheet import unit_load_sheet

        return [unit_load_sheet(model, wanted, work, agrees=all(x <= LIMIT for x in errors))]

    reason = why_brief(work.forces)
    return Outcome(
        tables={"UnitLoad": partial(_table, model, wanted, work)},
        sheets=sheets,
        checks=[
            Check("unit load: deflections against the stiffness method", name, error, LIMIT)
            for name, error in zip(model.loading_names, errors, strict=True)
        ],
        headlines=partial(_headlines, model, wanted, work),
        notes=[f"The unit-load sheet gives the shares without each integral: {reason}."]
        if reason
        else [],
    )


def _units(model: Model, wanted: Sequence[Deflection]) -> tuple[list[str], Floats]:
    pairs = [shown_unit(model, "Rz" if deflection.is_rotation else "Uy") for deflection in wanted]
    return [name for name, _ in pairs], np.array([scale for _, scale in pairs])


def _values(model: Model, work: VirtualWork) -> Floats:
    """(loadings, deflections), with round-off put to zero."""
    values = model.loading_factors @ work.values
    return np.where(
        abs(values) > _ROUND_OFF * (abs(model.loading_factors) @ work.sizes), values, 0.0
    )


def _table(model: Model, wanted: Sequence[Deflection], work: VirtualWork) -> Table:
    (units, scales), values = _units(model, wanted), _values(model, work)
    shares = np.tensordot(model.loading_factors, work.members, axes=1)
    shares /= np.where(values != 0, values, np.inf)[..., None]
    greatest = shares.max(axis=2)
    member = np.argmax(shares >= greatest[..., None] - 1e-9, axis=2)
    counts, each = greatest > 1e-9, np.tile(np.arange(len(wanted)), len(values))
    names = [deflection.name for deflection in wanted]
    columns = [
        *key_columns(model.loading_names, Deflection=(names, np.arange(len(wanted)))),
        Column("Value", (values * scales).ravel(), ", ".join(sorted(set(units)))),
        Column("Unit", Labels(units, each)),
        Column("Member", Labels(model.members.names, np.where(counts, member, -1).ravel())),
        Column("Share", np.where(counts, greatest, np.nan).ravel()),
    ]
    return Table(
        "UnitLoad", "Deflections by virtual work, and the member that gives most of each", columns
    )


def _headlines(model: Model, wanted: Sequence[Deflection], work: VirtualWork) -> list[Headline]:
    loadings, (units, scales) = model.envelope_loadings(service=True), _units(model, wanted)
    values = (_values(model, work) * scales)[loadings]
    worst = first_greatest(abs(values), 0)
    return [
        Headline(
            f"Deflection {deflection.name}",
            float(values[worst[i], i]),
            units[i],
            deflection.describe(model),
            model.loading_names[loadings[worst[i]]],
        )
        for i, deflection in enumerate(wanted[:_MOST_HEADLINES])
    ]


def _differences(work: VirtualWork, wanted: Sequence[Deflection], solution: Solution) -> Floats:
    """(loadings,): against the terms of the sum, or the greatest movement of a node."""
    model = solution.model
    theirs = np.array([
        sum(_movement(solution, point, action) for point, action in unit_actions(model, deflection))
        for deflection in wanted
    ]).T  # fmt: skip
    error = abs(model.loading_factors @ work.values - theirs)
    moved = abs(solution.superposed(solution.case_movements)) * np.repeat([1.0, model.size], 3)
    # Where members that keep their length allow no movement, a little of what bending would give.
    bending = np.median(solution.elements.flexibility[:, 1, 1] * model.lengths**2)
    typical = np.maximum(moved.max(axis=(1, 2)), 1e-4 * bending * solution.force_scale)
    levers = np.array([model.size if deflection.is_rotation else 1.0 for deflection in wanted])
    scale = np.maximum(typical[:, None] / levers, abs(model.loading_factors) @ work.sizes)
    return (error / np.maximum(scale, np.where(error > 0, error, 1.0))).max(axis=1)


def _movement(solution: Solution, point: Point, action: Floats) -> Floats:
    """(loadings,): the stiffness method's, along the action."""
    if point.member < 0:
        return solution.superposed(solution.case_movements[:, point.node] @ action)
    place = np.array([point.member]), np.array([point.at])
    parts = zip(("Dx", "Dy", "Dz", "Rx", "Ry", "Rz"), action, strict=True)
    return np.sum(
        [size * solution.diagrams[name].at(*place)[:, 0] for name, size in parts if size], axis=0
    )
