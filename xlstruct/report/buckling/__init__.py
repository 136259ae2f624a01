"""Elastic buckling: the critical factors, effective lengths, their check and their sheet."""

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from xlstruct.analysis.stability.buckling import MODES, Buckling
from xlstruct.model import AnalysisError, Fault, Model
from xlstruct.report.outcome import Headline, Outcome
from xlstruct.report.parts import stability
from xlstruct.report.parts.stability_snap import snap_before_buckling
from xlstruct.report.table import Column, Labels, Table

if TYPE_CHECKING:
    from xlstruct.report.sheet import Sheet
    from xlstruct.report.study import Study

TAKES_SLACK_MEMBERS = True


def report(study: "Study") -> Outcome:
    study, found, failures = study.whole_section, [], []
    for loading in study.in_turn("Buckling", stability.loadings_of(study)):
        try:
            found.append(stability.buckling_of(study, loading))
        except AnalysisError as error:
            failures.append(f"The analysis 'buckling' was not done: {error}")
    if not found:
        return Outcome(failures=failures)
    model, snaps = study.solution.model, snap_before_buckling(found)

    def sheets() -> Sequence["Sheet"]:
        from xlstruct.report.buckling.sheet import buckling_sheet

        return [buckling_sheet(found, snaps)]

    notes = stability.assumptions(model)
    notes.append("A critical factor scales all the axial forces of the linear analysis together.")
    if study.slack:
        notes.append("In buckling, a tie or strut that carries nothing gives no stiffness.")
    return Outcome(
        tables={
            "Buckling": partial(_factors_table, model, found),
            "EffectiveLengths": partial(_lengths_table, model, found),
        },
        sheets=sheets,
        checks=[check for one in found for check in stability.root_checks("buckling", one)],
        headlines=partial(_headlines, model, found),
        notes=notes,
        warnings=[*_warnings(model, found), *map(Fault, snaps)],
        failures=failures,
    )


def _warnings(model: Model, found: Sequence[Buckling]) -> list[Fault]:
    warnings = stability.unchecked_warnings(model, [one.unchecked for one in found])
    if buckled := [one.name for one in found if one.lowest <= 1]:
        warnings.append(
            Fault(
                f"The critical factor is 1 or less under {', '.join(buckled)}: the structure "
                "buckles before it carries that load, and the linear results do not hold."
            )
        )
    return warnings


def _headlines(model: Model, found: Sequence[Buckling]) -> list[Headline]:
    lowest = min(found, key=lambda one: np.nan_to_num(one.lowest, nan=np.inf))
    bars = np.any([one.unchecked for one in found], axis=0)
    where = f"not checked, having no I: {stability.named(model, bars)}" if bars.any() else ""
    if len(lowest.factors):
        return [Headline("Elastic critical factor", lowest.lowest, "", where, lowest.name)]
    if not any(one.compression.any() for one in found):
        where = "nothing is in compression"
    return [Headline("Elastic critical factor", "no buckling load", "", where)]


def _factors_table(model: Model, found: Sequence[Buckling]) -> Table:
    case = np.repeat(np.arange(len(found)), MODES)
    factors = [np.append(one.factors, [np.nan] * (MODES - len(one.factors))) for one in found]
    columns = [
        Column("Case", Labels([one.name for one in found], case)),
        Column("Mode", np.tile(np.arange(1, MODES + 1), len(found))),
        Column("Factor", np.concatenate(factors)),
    ]
    bars = [stability.named(model, one.unchecked) for one in found]
    if any(bars):
        is_named = np.array([bool(names) for names in bars])[case]
        columns.append(Column("Unchecked", Labels(bars, np.where(is_named, case, -1))))
    return Table("Buckling", "Elastic critical load factors; blank where there is none", columns)


def _lengths_table(model: Model, found: Sequence[Buckling]) -> Table:
    compression = np.array([one.compression for one in found])
    case, member = np.nonzero(compression)
    force, units = -compression[case, member], model.settings.units
    effective = np.array([one.effective_lengths for one in found])[case, member]
    columns = [
        Column("Case", Labels([one.name for one in found], case)),
        Column("Member", Labels(model.members.names, member)),
        Column("N", force, units.force),
        Column("Ncr", force * np.array([one.lowest for one in found])[case], units.force),
        Column("Le", effective, units.length),
        Column("K", effective / found[0].lengths[member]),
    ]
    return Table("EffectiveLengths", "Effective lengths of compressed members, in mode 1", columns)
