"""Plastic collapse: its tables, its checks and its sheets."""

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from xlstruct.analysis.plastic.collapse import Collapse
from xlstruct.model import Model, Structure
from xlstruct.report.outcome import Headline, Outcome
from xlstruct.report.parts.plastic.collapses import (
    bound_checks,
    collapses,
    factors_of,
    standing,
    validate,
)
from xlstruct.report.parts.plastic.columns import force_columns, place_column
from xlstruct.report.parts.plastic.wording import assumptions, no_collapse, overloads
from xlstruct.report.table import Column, Labels, Table

if TYPE_CHECKING:
    from xlstruct.report.sheet import Sheet
    from xlstruct.report.study import Study

__all__ = ["TAKES_SLACK_MEMBERS", "report", "validate"]

TAKES_SLACK_MEMBERS = True
Found = Sequence[Collapse | None]


def report(study: "Study") -> Outcome:
    strength, found = collapses(study)
    model, names = strength.model, strength.model.loads.cases

    def sheets() -> Sequence["Sheet"]:
        from xlstruct.report.plastic.sheet import collapse_sheets

        return collapse_sheets(strength, found)

    return Outcome(
        tables={
            "Collapse": partial(_collapse_table, model, found),
            "Mechanism": partial(_mechanism_table, model, found),
        },
        sheets=sheets,
        checks=[
            check
            for name, collapse in zip(names, found, strict=True)
            if collapse
            for check in bound_checks("plastic", name, collapse)
        ],
        headlines=partial(_headlines, model, found),
        notes=assumptions(strength, 8) + no_collapse(strength, standing(found)),
        warnings=overloads(model, factors_of(found)),
    )


def _collapse_table(model: Model, found: Found) -> Table:
    lower = factors_of(found)
    upper = np.array([collapse.upper if collapse else np.nan for collapse in found])
    columns = [Column("Case", Labels.of(model.loads.cases))]
    columns += [Column("Factor", lower), Column("Lower", lower), Column("Upper", upper)]
    return Table("Collapse", "Load factors at plastic collapse; blank where there is none", columns)


def _mechanism_table(model: Model, found: Found) -> Table:
    parts = [np.zeros((7, 0))]
    for case, collapse in enumerate(found):
        if collapse:
            hinges = collapse.mechanism.hinges
            own = [np.full(len(hinges), case), hinges.member, hinges.x, hinges.rotation]
            parts.append(np.array([*own, hinges.extension, *hinges.of(collapse.forces)]))
    cases, member, x, rotation, extension, moment, axial = np.hstack(parts)
    columns = [
        Column("Case", Labels(model.loads.cases, cases.astype(int))),
        Column("Member", Labels(model.members.names, member.astype(int))),
        place_column(model, x),
        Column("Rotation", rotation),
        *force_columns(model, moment, axial),
    ]
    if model.structure is not Structure.GRID:
        columns.append(Column("Extension", extension, model.settings.units.length))
    return Table("Mechanism", "The hinges and yielded bars of each collapse mechanism", columns)


def _headlines(model: Model, found: Found) -> list[Headline]:
    loadings = model.envelope_loadings(service=False)
    factors = factors_of(found)[loadings]
    if np.isnan(factors).all():
        return [Headline("Collapse load factor", "none")]
    case = loadings[np.nanargmin(factors)]
    return [
        Headline("Collapse load factor", float(np.nanmin(factors)), case=model.loads.cases[case])
    ]
