"""The forces that a hand method found in a truss, and their check against the stiffness method."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from xlstruct.analysis.stiffness import Solution
from xlstruct.analysis.truss import Plan, Truss
from xlstruct.members.basic import AXIAL
from xlstruct.model import Floats
from xlstruct.report.outcome import Check, Outcome

if TYPE_CHECKING:
    from xlstruct.report.sheet import Sheet

LIMIT = 1e-7
MOST_JOINTS = 80
_MOST_TOGETHER = 30


@dataclass(frozen=True, eq=False)
class Findings:
    method: str
    truss: Truss
    plan: Plan | None  # None where all the joints were solved at once
    reference: Solution  # for the check alone

    @property
    def forces(self) -> Floats:
        """(cases, forces)."""
        return self.plan.forces if self.plan else self.truss.all_at_once

    @property
    def found(self) -> list[int]:
        return self.plan.found if self.plan else list(range(len(self.truss.ends)))

    @property
    def why_brief(self) -> str:
        """Empty where the working is short enough to follow."""
        if self.plan is None or self.truss.ground > MOST_JOINTS:
            return f"the truss has more than {MOST_JOINTS} joints"
        if max(len(step.unknown) for step in self.plan.steps) > _MOST_TOGETHER:
            return f"more than {_MOST_TOGETHER} equations must be solved together"
        return ""

    @cached_property
    def errors(self) -> Floats:
        """(loadings,): in the forces found, against a typical force."""
        truss, theirs = self.truss, self.reference
        at_supports = theirs.case_reactions[:, truss.restraints[:, 0], :3]
        expected = np.hstack(
            [
                theirs.case_basic_forces[..., AXIAL] + truss.end_shares,
                (at_supports * truss.directions[truss.reactions]).sum(axis=2),
            ]
        )
        apart = theirs.superposed(self.forces[:, self.found] - expected[:, self.found])
        error = abs(apart).max(axis=1, initial=0)
        return error / np.maximum(theirs.force_scale, np.where(error > 0, error, 1.0))

    def outcome(self, sheet: Callable[[], "Sheet"]) -> Outcome:
        name = f"{self.method}: forces against the stiffness method"
        pairs = zip(self.truss.model.loading_names, self.errors.tolist(), strict=True)
        notes: Sequence[str] = [
            f"The sheet of '{self.method}' gives results without the working: {self.why_brief}."
        ]
        return Outcome(
            sheets=lambda: [sheet()],
            checks=[Check(name, case, error, LIMIT) for case, error in pairs],
            notes=notes if self.why_brief else (),
        )
