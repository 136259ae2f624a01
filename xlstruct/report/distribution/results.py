"""The results of a grid and of a rigid-jointed truss, and what each is checked against."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from xlstruct.analysis.hand_frame.joints import RZ
from xlstruct.analysis.stiffness import Solution, solve
from xlstruct.model import Floats, Model, NodeLoads, Supports
from xlstruct.model.settings import M
from xlstruct.report.drawing import figures
from xlstruct.report.parts.frame.results import FrameResults
from xlstruct.report.ties import first_greatest

_NOTICEABLE = 0.05  # of the largest moment


@dataclass(frozen=True, eq=False)
class GridResults(FrameResults):
    convention = (
        "M is a bending moment and T a torque. Each acts on the member, and is clockwise positive "
        "as seen from +Z at a joint marked (Z), and from +X at one marked (X). AB is the end at A "
        "of the member from A to B."
    )
    assumption = ""

    @cached_property
    def solution(self) -> Solution:
        return self.study.solution


@dataclass(frozen=True, eq=False)
class TrussResults(FrameResults):
    convention = (
        "End moments act on the member and are clockwise positive; AB is the end at A of the "
        "member from A to B. The nodes are taken to move as they would with pinned joints."
    )
    assumption = "with the nodes moved as in the pin-jointed truss"

    @cached_property
    def solution(self) -> Solution:
        """One solution with pins for the movements, and one with the nodes held at those."""
        model = self.frame.model
        moved = np.nan_to_num(solve(_with_pins(model)).displacements) * [1, 1, 0, 0, 0, 0]
        case, node = np.indices(moved.shape[:2]).reshape(2, -1)
        turns = model.loads.settlements
        settlements = replace(turns, value=turns.value * np.eye(6)[RZ]).joined(
            NodeLoads(case, np.full(len(case), -1), moved.reshape(-1, 6), node)
        )
        held = replace(model, supports=_holding(model, [0, 1]))
        return solve(held.with_loads(replace(model.loads, settlements=settlements)))

    @cached_property
    def reference(self) -> Floats:
        return self.frame.end_moments(self.solution.basic_forces)

    @cached_property
    def full(self) -> Floats:
        """(loadings, member ends): by the stiffness method, with no such assumption."""
        as_typed = not self.study.model.members.is_bar.all()
        solution = self.study.solution if as_typed else solve(self.frame.model)
        return self.cleaned(self._end_moments(solution))

    @cached_property
    def area_effect(self) -> tuple[float, str]:
        """How far the full stiffness solution is from these moments, and in words."""
        ours = self.cleaned(self.moments)[:, : self.full.shape[1]]
        change = abs(self.full - ours) / np.maximum(self.scale, abs(self.full).max(axis=1))[:, None]
        loading, end = np.unravel_index(first_greatest(change), change.shape)
        share, units = float(change[loading, end]), self.frame.model.settings.units
        opening = "The full stiffness solution, in which bending carries some of the load, "
        if share < 1e-4:
            return share, opening + "differs by less than 0.01% of the largest moment."
        theirs, own = (figures(float(x[loading, end])).replace("-", "−") for x in (self.full, ours))
        return share, (
            f"{opening}differs by up to {100 * share:.2f}% of the largest moment: in case "
            f"{self.frame.model.loads.cases[loading]}, {self._where(int(end))} has {theirs} "
            f"against {own} {units.force}·{units.length}."
        )

    def notes(self) -> list[str]:
        share, words = self.area_effect
        opening = (
            f"The analysis '{self.method}' gives the secondary moments of a rigid-jointed truss, "
            "from the extensions that its members would have with pinned joints."
        )
        return [opening + f" {words}" * (share >= _NOTICEABLE), *self._notes_on_the_frame()]


def _with_pins(model: Model) -> Model:
    """The joints are held from turning, so that a couple on one does nothing."""
    released = model.members.released.copy()
    released[:, :, M] = True
    members = replace(model.members, released=released, spring=model.members.spring + np.inf)
    return replace(model, members=members, supports=_holding(model, [RZ]))


def _holding(model: Model, freedoms: list[int]) -> Supports:
    """The model's supports, with these freedoms held at every node."""
    count, supports = len(model.nodes), model.supports
    held, spring, angle = np.zeros((count, 6), bool), np.zeros((count, 6)), np.zeros(count)
    held[supports.node], spring[supports.node] = supports.held, supports.spring
    angle[supports.node] = supports.angle
    held[:, freedoms], spring[:, freedoms] = True, 0.0
    return Supports(np.arange(count), held, spring, angle)
