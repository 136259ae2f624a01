"""The failure load: Merchant's Rankine formula, and the second-order elastic-plastic analysis."""

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from xlstruct.analysis.stability.checks import deflected_errors
from xlstruct.analysis.stability.failure import follow_to_failure, has_forces
from xlstruct.analysis.stability.fields import DeflectedDiagrams
from xlstruct.analysis.stability.stage import OVERSHOOT
from xlstruct.analysis.stability.yielding import Faces
from xlstruct.methods import Reach
from xlstruct.model import AnalysisError, Fault, Model, Place
from xlstruct.model.requests.stability import StabilityRequest
from xlstruct.report.failure.limits import Limits
from xlstruct.report.outcome import Check, Headline, Outcome
from xlstruct.report.parts import stability
from xlstruct.report.parts.plastic.collapses import collapses
from xlstruct.report.parts.stability_snap import snap_before_buckling, snap_in
from xlstruct.report.parts.tendons import tendon_notes
from xlstruct.report.table import Column, Labels, Table

if TYPE_CHECKING:
    from xlstruct.report.sheet import Sheet
    from xlstruct.report.study import Study

FOLLOWED = Reach(200, with_twenty=70, growth=2, instead="only the Rankine load is given")
_SHAPE_LIMIT = 1e-4


def report(study: "Study") -> Outcome:
    study = study.whole_section
    loadings, model = stability.loadings_of(study), study.model
    (strength, collapsed), lean = collapses(study), model.request(StabilityRequest).out_of_plumb
    faces, found, failures, remarks = Faces.of(strength), [], [], []
    too_large = FOLLOWED.refusal(len(model.members), len(loadings))
    for loading, collapse in zip(study.in_turn("Failure", loadings), collapsed, strict=True):
        limits = Limits(
            stability.buckling_of(study, loading), collapse.factor if collapse else np.nan
        )
        found.append(limits)
        if _is_prestress_alone(model, loading):
            remarks.append(
                f"{limits.name} holds only tendons, which bring no structure down, so it is not "
                "followed to failure. Add it to the loads in Combinations."
            )
        elif limits.rankine > 0 and not too_large:
            shown = study.at_factor(f"Failure: {limits.name}")
            try:
                limits.failure = follow_to_failure(
                    study.solution, loading, faces, limits.rankine, limits.critical, lean, shown
                )
            except AnalysisError as error:
                failures.append(f"Under {limits.name} no failure load was found: {error}")
    if too_large:
        failures.append(f"The elastic-plastic failure load was not followed: {too_large}")
    last = [limits.failure.path[-1] for limits in found if limits.failure]
    snaps = snap_before_buckling([limits.buckling for limits in found])
    snaps += snap_in(model, last, "by the failure load, so that factor is too high")

    def sheets() -> Sequence["Sheet"]:
        from xlstruct.report.failure.sheet import failure_sheet

        return [failure_sheet(found, [*failures, *remarks, *snaps])]

    return Outcome(
        tables={"Failure": partial(_table, found)},
        sheets=sheets,
        checks=[check for limits in found for check in _checks(limits)],
        headlines=partial(_headlines, found),
        notes=[
            *stability.assumptions(model),
            *tendon_notes(model),
            stability.lean_note(model),
            "On the way to failure, yield is confined to hinges, with no strain hardening and no "
            "residual stress, and the loads rise in proportion.",
        ],
        warnings=[
            *_warnings(model, found, never_yields=bool(strength.never_yields.all())),
            *map(Fault, [*remarks, *snaps]),
        ],
        failures=failures,
    )


def _is_prestress_alone(model: Model, loading: int) -> bool:
    has_tendons = model.loading_factors[loading, model.loads.primary.case].any()
    return bool(has_tendons) and not has_forces(model, loading)


def _checks(limits: Limits) -> list[Check]:
    checks = stability.root_checks("failure", limits.buckling)
    if limits.failure is None:
        return checks
    balance, curvature = deflected_errors(DeflectedDiagrams.of(limits.failure.path[-1:]))
    return checks + [
        Check(f"failure: {name}", limits.name, float(error), limit)
        for name, error, limit in (
            ("no section past its capacity", limits.failure.overstress, 10 * OVERSHOOT),
            ("equilibrium of each member as deflected", balance[0], _SHAPE_LIMIT),
            ("deflected shape against M/EI and the hinges", curvature[0], _SHAPE_LIMIT),
        )
    ]


def _warnings(model: Model, found: Sequence[Limits], *, never_yields: bool) -> list[Fault]:
    warnings = stability.unchecked_warnings(model, [one.buckling.unchecked for one in found])
    if never_yields:
        message = "No section has an Mp or Np, so the failure load is that of elastic instability."
        warnings.append(Fault(message, Place("Sections", column="Mp")))
    if failed := [one.name for one in found if one.factor < 1 - OVERSHOOT]:
        warnings.append(
            Fault(
                f"The failure factor is less than 1 under {', '.join(failed)}: the structure fails "
                "before it carries that load."
            )
        )
    # With no hinge, failure is at a critical load, where any slope is magnified without limit.
    slopes = {
        one.name: float(abs(one.failure.path[-1].slope).max())
        for one in found
        if one.failure and one.failure.events
    }
    return warnings + stability.slope_warnings(slopes, "a slope at failure")


def _headlines(found: Sequence[Limits]) -> list[Headline]:
    lines = []
    for label, factors in (
        ("Rankine load factor", [limits.rankine for limits in found]),
        ("Elastic-plastic failure factor", [limits.factor for limits in found]),
    ):
        if not np.isnan(factors).all():
            worst = int(np.nanargmin(factors))
            lines.append(Headline(label, factors[worst], case=found[worst].name))
    return lines or [Headline("Failure load factor", "none", where="nothing collapses or buckles")]


def _table(found: Sequence[Limits]) -> Table:
    columns = [Column("Case", Labels.of([limits.name for limits in found]))]
    columns += [
        Column(header, np.array([getattr(limits, header.lower()) for limits in found]))
        for header in ("Collapse", "Critical", "Rankine", "Factor")
    ]
    return Table("Failure", "Load factors; Factor is the second-order elastic-plastic one", columns)
