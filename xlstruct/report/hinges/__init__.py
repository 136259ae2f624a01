"""The hinge-by-hinge analysis: its tables, its check against the linear program, and its sheets."""

from collections.abc import Sequence as Many
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from xlstruct.analysis.plastic.sequence import Sequence, follow, require_few_unknowns
from xlstruct.analysis.stiffness.frame import Frame
from xlstruct.model import MOVEMENTS, Floats, Model, Structure
from xlstruct.report.outcome import Check, Headline, Outcome
from xlstruct.report.parts.plastic.collapses import (
    LIMIT,
    collapses,
    factors_of,
    standing,
    strength_of,
    validate,
)
from xlstruct.report.parts.plastic.columns import force_columns, place_column, tidy
from xlstruct.report.parts.plastic.wording import assumptions, no_collapse, overloads, place_on
from xlstruct.report.stiffness.tables import key_columns, shown_unit
from xlstruct.report.table import Column, Labels, Table

if TYPE_CHECKING:
    from xlstruct.report.sheet import Sheet
    from xlstruct.report.study import Study

__all__ = ["TAKES_SLACK_MEMBERS", "report", "validate"]

TAKES_SLACK_MEMBERS = True


def report(study: "Study") -> Outcome:
    require_few_unknowns(strength_of(study))
    strength, found = collapses(study)
    model, names, frame = strength.model, strength.model.loads.cases, Frame(strength.equilibrium)
    sequences = [
        follow(strength, frame, case, study.at_factor(f"Hinges: {names[case]}"))
        for case in study.in_turn("Hinges", range(len(names)))
    ]
    programs = factors_of(found)

    def sheets() -> Many["Sheet"]:
        from xlstruct.report.hinges.sheet import hinge_sheets

        return hinge_sheets(sequences, programs)

    title = "hinges: final factor against the linear program"
    return Outcome(
        tables={
            "Hinges": partial(_hinges_table, model, sequences),
            "CollapseDisplacements": partial(_displacements_table, model, sequences),
            "HingeRotations": partial(_rotations_table, model, sequences),
        },
        sheets=sheets,
        checks=[
            Check(title, name, _difference(sequence.factor, factor), LIMIT)
            for name, sequence, factor in zip(names, sequences, programs.tolist(), strict=True)
        ],
        headlines=partial(_headlines, model, sequences),
        notes=assumptions(strength, 8) + no_collapse(strength, standing(found)),
        warnings=overloads(model, programs),
    )


def _difference(ours: float, theirs: float) -> float:
    if np.isnan(ours) or np.isnan(theirs):
        return float(np.isnan(ours) != np.isnan(theirs))
    return abs(ours - theirs) / (theirs or 1.0)


def _values(sequences: Many[Sequence], name: str) -> Floats:
    return np.array(
        [getattr(event, name) for one in sequences for event in one.events], dtype=float
    )


def _keys(model: Model, sequences: Many[Sequence]) -> list[Column]:
    counts = [len(sequence.events) for sequence in sequences]
    case = np.repeat(np.arange(len(counts)), counts)
    order = np.concatenate([np.arange(1, count + 1) for count in counts])
    return [Column("Case", Labels(model.loads.cases, case)), Column("Order", order)]


def _hinges_table(model: Model, sequences: Many[Sequence]) -> Table:
    values = partial(_values, sequences)
    columns = [
        *_keys(model, sequences),
        Column("Factor", values("factor")),
        Column("Member", Labels(model.members.names, values("member").astype(int))),
        place_column(model, values("x")),
        *force_columns(model, values("moment"), values("axial")),
        Column("Unloads", values("closed")),
    ]
    return Table("Hinges", "Hinges and yielded bars, in the order in which they form", columns)


def _rotations_table(model: Model, sequences: Many[Sequence]) -> Table:
    values, (unit, scale) = partial(_values, sequences), shown_unit(model, "Ux")
    columns = [
        *_keys(model, sequences),
        Column("Member", Labels(model.members.names, values("final_member").astype(int))),
        place_column(model, values("final_x")),
        Column("Rotation", tidy(values("rotation")), "rad"),
    ]
    if model.structure is not Structure.GRID:
        columns.append(Column("Extension", tidy(values("extension")) * scale, unit))
    title = "Plastic rotations and extensions when the last hinge forms, and where each then is"
    return Table("HingeRotations", title, columns)


def _displacements_table(model: Model, sequences: Many[Sequence]) -> Table:
    columns = key_columns(model.loads.cases, Node=(model.nodes.names, np.arange(len(model.nodes))))
    moved = np.array([sequence.final_movements for sequence in sequences])
    for axis in model.structure.freedoms:
        unit, scale = shown_unit(model, MOVEMENTS[axis])
        columns.append(Column(MOVEMENTS[axis], moved[..., axis].ravel() * scale, unit))
    return Table(
        "CollapseDisplacements", "Movements of the nodes when the last hinge forms", columns
    )


def _headlines(model: Model, sequences: Many[Sequence]) -> list[Headline]:
    loadings = model.envelope_loadings(service=False).tolist()
    firsts = [(sequences[case].events[0], case) for case in loadings if sequences[case].events]
    if not firsts:
        return []
    event, case = min(firsts, key=lambda first: first[0].factor)
    where = place_on(model, event.member, event.x)
    label = (
        "Load factor at the first hinge" if np.isfinite(event.x) else "Load factor at first yield"
    )
    return [Headline(label, event.factor, where=where, case=model.loads.cases[case])]
