"""Stiffnesses, carry-over factors and fixed-end moments of non-prismatic members, checked."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from xlstruct.model import Floats, Loads, Model, Structure
from xlstruct.report.column_analogy.constants_sheet import Constants
from xlstruct.report.outcome import Check, Outcome
from xlstruct.report.parts import bending_only
from xlstruct.report.parts.loop.strips import bare_elements
from xlstruct.report.parts.showing import worked_cases
from xlstruct.report.sheet import Sheet
from xlstruct.report.working import Working

MOST_MEMBERS = 12
_TITLE = "Member constants"


def varying_members(model: Model) -> list[int]:
    """The straight frame members that are tapered or stepped, in a plane structure."""
    members = model.members
    varying = ~(members.is_prismatic | members.is_curved | members.is_bar)
    return np.flatnonzero(varying & (model.structure is Structure.PLANE)).tolist()


def report_constants(model: Model, members: Sequence[int]) -> Outcome:
    notes = [
        f"The analysis 'column analogy' gives the constants of the first {MOST_MEMBERS} of the "
        f"{len(members)} members that are not prismatic."
    ] * (len(members) > MOST_MEMBERS)
    members = members[:MOST_MEMBERS]
    model = _under_own_loads(model, members)
    of_stiffness, of_moments = _errors(model, members)

    def sheets() -> list[Sheet]:
        sheet, cases = (
            Working(_TITLE, "Member constants, by the column analogy"),
            worked_cases(model),
        )
        sheet.section("Answer")
        answer = sheet.reserve()
        constants = Constants(sheet, model, members, cases)
        constants.place_answer(answer)
        error = float(of_moments.max(initial=of_stiffness))
        bending_only.place_verdict(answer, model, cases, error, notes)
        return [sheet.sheet()]

    name = "column analogy: {} of non-prismatic members against the stiffness method"
    checks = [Check(name.format("stiffness and carry-over"), "", of_stiffness, bending_only.LIMIT)]
    checks += bending_only.checks_of(name.format("fixed-end moments"), model, of_moments)
    return Outcome(sheets=sheets, checks=checks, notes=notes)


def _under_own_loads(model: Model, members: Sequence[int]) -> Model:
    loads = model.loads
    points = loads.points.take(np.isin(loads.points.member, members))
    lines = loads.lines.take(np.isin(loads.lines.member, members))
    strains = loads.strains.take(np.isin(loads.strains.member, members))
    strains = replace(strains, value=strains.value * (0, 1, 0))
    return replace(model, loads=Loads(loads.cases, points=points, lines=lines, strains=strains))


def _errors(model: Model, members: Sequence[int]) -> tuple[float, Floats]:
    """Against the stiffness method's own members: of the stiffnesses, and of each loading."""
    ours = Constants(Working(_TITLE), model, members, range(len(model.loads.cases)))
    elements, at = bare_elements(model), list(members)
    found = np.array([[x.number for x in row[:3]] for row in ours.stiffnesses])
    matrix = elements.stiffness[at]
    wanted = np.stack([matrix[:, 1, 1], matrix[:, 2, 2], -matrix[:, 1, 2]], axis=1)
    moments = np.array([[[x.number for x in pair] for pair in case] for case in ours.fixed_end])
    clamped = elements.clamped_forces[:, at, 1:3] * (1, -1) * model.axes[at, 2, 2, None]
    differences = np.tensordot(model.loading_factors, moments.reshape(clamped.shape) - clamped, 1)
    spans = abs(elements.load_resultants[:, at, :2]).max(axis=2) * model.lengths[at]
    scale = abs(model.loading_factors) @ np.maximum(abs(clamped).max(axis=2), spans).max(axis=1)
    return float(abs(found / wanted - 1).max()), bending_only.relative(
        abs(differences).max(axis=(1, 2)), scale
    )
