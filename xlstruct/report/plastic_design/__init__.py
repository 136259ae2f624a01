"""Plastic design: the strengths needed, those of least weight, and the interaction diagram."""

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from xlstruct.analysis.plastic.design import MOST_UNKNOWNS, Design, Sizing, least_weight, sizing_of
from xlstruct.analysis.plastic.program import InfeasibleError
from xlstruct.model import Floats, Ints
from xlstruct.report.outcome import Check, Headline, Outcome
from xlstruct.report.parts.plastic.collapses import LIMIT, collapses, factors_of, validate
from xlstruct.report.parts.plastic.wording import assumptions
from xlstruct.report.stiffness.tables import shown_unit
from xlstruct.report.table import Column, Labels, Table

if TYPE_CHECKING:
    from xlstruct.report.sheet import Sheet
    from xlstruct.report.study import Study

__all__ = ["TAKES_SLACK_MEMBERS", "report", "validate"]

TAKES_SLACK_MEMBERS = True


def report(study: "Study") -> Outcome:
    strength, found = collapses(study)
    sizing, loadings = sizing_of(strength), strength.model.envelope_loadings(service=False)
    factors = np.nan_to_num(factors_of(found)[loadings], nan=np.inf)
    level = float(factors.min()) or 1.0
    scales, failures = _least_weight(sizing, loadings, level) if level < np.inf else (None, [])
    final = None
    if scales is not None:
        proved = study.in_turn("Least weight", loadings.tolist())
        final = np.array([sizing.factor_with(scales, i, level) for i in proved])
    design = Design(sizing, loadings, factors, scales, final)
    checks = [
        Check(
            "plastic design: lower bound against upper bound",
            strength.model.loads.cases[i],
            collapse.gap,
            LIMIT,
        )
        for i in loadings.tolist()
        if (collapse := found[i])
    ]
    if scales is not None and final is not None:
        # Where the members that are not designed suffice, the factor stays above 1.
        needed = np.nansum(scales * sizing.given) > 0
        error = abs(1 - final.min()) if needed else max(1 - final.min(), 0.0)
        checks.append(Check("plastic design: least weight collapses at 1", "", error, LIMIT))

    def sheets() -> Sequence["Sheet"]:
        from xlstruct.report.plastic_design.sheet import design_sheet

        return [design_sheet(design, study.whole_section.model)]

    return Outcome(
        tables={"PlasticDesign": partial(_table, design)},
        sheets=sheets,
        checks=checks,
        headlines=partial(_headlines, design),
        notes=assumptions(strength, 8),
        failures=failures,
    )


def _least_weight(sizing: Sizing, loadings: Ints, level: float) -> tuple[Floats | None, list[str]]:
    if sizing.strength.unknowns * len(loadings) > MOST_UNKNOWNS:
        reason = f"it takes {MOST_UNKNOWNS:,} member forces in all; keep fewer combinations"
    else:
        try:
            return least_weight(sizing, loadings, level), []
        except InfeasibleError:
            reason = "bars yield or go slack whatever Mp is chosen; strengthen or add bars"
    return None, [f"The design of least weight was not done: {reason}."]


def _table(design: Design) -> Table:
    sizing, model = design.sizing, design.sizing.strength.model
    used = np.union1d(model.members.section, model.members.end_section)
    unit, scale = shown_unit(model, "M")
    needed = 1 / design.lowest if 0 < design.lowest < np.inf else np.nan
    least = (
        np.nan
        if design.scales is None
        else np.where(np.isnan(sizing.given), 1.0, design.scales)[used]
    )
    columns = [Column("Section", Labels(model.sections.names, used))]
    for name, values, shown in (
        ("Mp", model.sections.Mp[used] * scale, unit),
        ("Np", model.sections.Np[used], model.settings.units.force),
    ):
        scaled = {
            name: values,
            f"Required {name}": values * needed,
            f"Lightest {name}": values * least,
        }
        columns += [Column(header, column, shown) for header, column in scaled.items()]
    columns.append(
        Column("Case", Labels([design.governing], np.full(len(used), -int(np.isnan(needed)))))
    )
    return Table(
        "PlasticDesign", "Strengths needed in the given ratios, and for least weight", columns
    )


def _headlines(design: Design) -> list[Headline]:
    if not 0 < design.lowest < np.inf:
        return []
    return [
        Headline(
            "Strength needed, as a share of that given", 1 / design.lowest, case=design.governing
        )
    ]
