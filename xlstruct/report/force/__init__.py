"""The force method's tables, checks and sheet."""

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from xlstruct.analysis.force import ForceSolution, StaticSystem, choose, solve_forces
from xlstruct.analysis.stiffness import Solution
from xlstruct.model import Floats
from xlstruct.model.requests.force import Redundants
from xlstruct.report.force.tables import flexibility_table, headlines, redundants_table
from xlstruct.report.outcome import Check, Outcome
from xlstruct.report.parts.virtual_work.size import why_brief

if TYPE_CHECKING:
    from xlstruct.report.sheet import Sheet
    from xlstruct.report.study import Study

LIMIT = 1e-7


def validate(study: "Study") -> None:
    if typed := study.model.request(Redundants).chosen:
        choose(StaticSystem(study.solution.equilibrium), typed)


def report(study: "Study") -> Outcome:
    model = study.model
    solution = solve_forces(study.solution.equilibrium, model.request(Redundants).chosen)
    differences = _differences(solution, study.solution)
    checks = [
        Check(f"force: {name}", case, error, LIMIT)
        for name, errors in (
            ("forces against the stiffness method", differences),
            ("compatibility of the final forces", solution.compatibility_errors),
        )
        for case, error in zip(model.loading_names, errors.tolist(), strict=False)
    ]

    def sheets() -> Sequence["Sheet"]:
        from xlstruct.report.force.sheet import force_sheet

        return [force_sheet(solution, float(differences.max(initial=0)))]

    reason = why_brief(solution)
    return Outcome(
        tables={
            "Redundants": partial(redundants_table, solution),
            "Flexibility": partial(flexibility_table, solution),
        },
        sheets=sheets,
        checks=checks,
        headlines=partial(headlines, solution),
        notes=[f"The force method's sheet gives results without each integral: {reason}."]
        if reason
        else [],
    )


def _differences(ours: ForceSolution, theirs: Solution) -> Floats:
    """(loadings,): in the end forces and reactions, against a typical force."""
    lever = np.repeat([1.0, ours.model.size], 3)
    ends = theirs.superposed(ours.elements.end_forces(ours.final.basic))
    reactions = theirs.superposed(ours.final.reactions)
    error = np.maximum(
        abs((ends - theirs.end_forces) / lever).max(axis=(1, 2, 3)),
        abs((reactions - theirs.reactions) / lever).max(axis=(1, 2)),
    )
    return error / np.maximum(theirs.force_scale, np.where(error > 0, error, 1.0))
