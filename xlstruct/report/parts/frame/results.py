"""What the methods that find end moments report alike: tables, checks and headlines."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, ClassVar

import numpy as np

from xlstruct.analysis.distribution.sway import moment_scale
from xlstruct.analysis.hand_frame import HandFrame
from xlstruct.analysis.hand_frame.simplified import Simplified
from xlstruct.analysis.stiffness import Solution
from xlstruct.members.diagrams import Diagrams
from xlstruct.members.piecewise import Extremes
from xlstruct.model import Floats, Ints
from xlstruct.report.drawing import figures
from xlstruct.report.outcome import Check, Headline
from xlstruct.report.stiffness.tables import key_columns
from xlstruct.report.table import Column
from xlstruct.report.ties import first_greatest

if TYPE_CHECKING:
    from xlstruct.report.study import Study

NO_TABLE = "XS_EndForces (by the stiffness method)"
_NOTICEABLE = 0.005  # of the largest moment
_ROUND_OFF = 1e-11


@dataclass(frozen=True, eq=False)
class FrameResults:
    method: str
    study: "Study"
    frame: HandFrame
    moments: Floats  # (loadings, ends)
    sways: Floats  # (loadings, sways)
    table_name: str  # the look-up table that has every loading
    simplified: Simplified | None = None  # where the frame may not be the model as typed
    cautions: tuple[str, ...] = ()  # for the sheet and the Summary

    convention: ClassVar[str] = (
        "End moments act on the member and are clockwise positive; AB is the end at A of the "
        "member from A to B. Frame members keep their length."
    )
    assumption: ClassVar[str] = "without axial strain"  # of the method, and so of its reference

    @cached_property
    def solution(self) -> Solution:
        """By the stiffness method, on that assumption."""
        return self.study.inextensible_solution

    @property
    def changes(self) -> Sequence[str]:
        """How the frame differs from the model as typed."""
        return self.simplified.changes if self.simplified else ()

    @cached_property
    def ends(self) -> Ints:
        """Those of the members that bend, or twist."""
        joints = self.frame.joints
        return np.flatnonzero(joints.bends[: joints.member_ends])

    @cached_property
    def listed(self) -> Ints:
        """Those that have a row in a look-up table."""
        return self.ends[~self.frame.twists[self.ends]]

    @cached_property
    def diagrams(self) -> Diagrams:
        """Only M is complete."""
        return Diagrams(self.frame.elements, self.frame.basic_forces(self.moments, self.sways))

    @cached_property
    def extremes(self) -> Extremes:
        return self.diagrams["M"].extremes()

    @cached_property
    def reference(self) -> Floats:
        """(loadings, member ends): by the stiffness method."""
        return self._end_moments(self.solution)

    @cached_property
    def scale(self) -> Floats:
        """(loadings,): the largest moment."""
        floor = 1e-6 * self.solution.force_scale * self.frame.model.size
        return np.maximum(moment_scale(self.frame, self.reference), floor)

    @cached_property
    def errors(self) -> Floats:
        return (
            abs(self.moments[:, self.ends] - self.reference[:, self.ends]).max(axis=1) / self.scale
        )

    def checks(self, limits: Floats | float, what: str = "end moments") -> list[Check]:
        name = ", ".join(
            filter(None, (f"{self.method}: {what} against the stiffness method", self.assumption))
        )
        cases, each = self.frame.model.loads.cases, np.broadcast_to(limits, self.errors.shape)
        rows = zip(cases, self.errors.tolist(), each.tolist(), strict=True)
        return [Check(name, *row) for row in rows]

    def key_columns(self) -> list[Column]:
        model = self.frame.model
        return key_columns(
            model.loads.cases,
            Member=(model.members.names, self.listed // 2),
            Node=(model.nodes.names, self.frame.joints.node[self.listed]),
        )

    def cleaned(self, moments: Floats) -> Floats:
        """(loadings, ends) with round-off put to zero."""
        size = np.maximum(self.scale, abs(self.frame.fixed_end).max(axis=1))
        return np.where(abs(moments) <= _ROUND_OFF * size[:, None], 0.0, moments)

    def moment_column(self, header: str, moments: Floats) -> Column:
        units = self.frame.model.settings.units
        values = self.cleaned(moments)[:, self.listed] * units.moment_scale
        return Column(header, values.ravel(), units.moment)

    @cached_property
    def redrawn(self) -> tuple[list[str], Floats]:
        """The typed ends that the frame lacks, by name, and their (loadings, those) moments."""
        if not (self.simplified and self.changes):
            return [], self.moments[:, :0]
        (ends, moments), typed = self.simplified.other_moments(self.diagrams), self.simplified.typed
        nodes = [typed.nodes.names[node] for node in typed.members.ends.ravel()[ends]]
        names = [f"{typed.members.names[e // 2]} at {n}" for e, n in zip(ends, nodes, strict=True)]
        return names, self.cleaned(moments)

    def headlines(self) -> Sequence[Headline]:
        units, (names, redrawn) = self.frame.model.settings.units, self.redrawn
        moments = np.hstack([self.cleaned(self.moments)[:, self.listed], redrawn])
        among = self.study.model.envelope_loadings(service=False)
        sizes = abs(moments[among])
        # The first of equals, so that round-off does not send two methods to different ends.
        row, index = np.argwhere(sizes >= (1 - 1e-9) * sizes.max())[0]
        value = float(moments[among[row], index] * units.moment_scale)
        beyond = int(index) - len(self.listed)
        where = names[beyond] if beyond >= 0 else self._where(self.listed[index])
        case = self.study.model.loading_names[among[row]]
        return [Headline(f"Largest end moment by {self.method}", value, units.moment, where, case)]

    @cached_property
    def area_effect(self) -> tuple[float, str]:
        """The most that the real areas change an end moment, over the largest, and in words."""
        solution = self.study.solution
        if solution is self.solution:
            return 0.0, ""
        real = self._end_moments(solution)
        scale = np.maximum(self.scale, abs(real).max(axis=1))
        change = abs(real - self.reference) / scale[:, None]
        loading, end = np.unravel_index(first_greatest(change), change.shape)
        share, units = float(change[loading, end]), self.frame.model.settings.units
        if share < 1e-4:
            return share, "The members' real areas change no end moment by 0.01% of the largest."
        before, after = self.cleaned(np.stack([self.reference, real]))[:, loading, end]
        percent = figures(float(f"{100 * share:.2g}"))
        return share, (
            f"The members' real areas change the end moments by up to "
            f"{percent}% of the largest: in case {solution.names[loading]}, "
            f"{self._where(int(end))} goes from "
            f"{figures(before)} to {figures(after)} {units.force}·{units.length}."
        )

    def notes(self) -> list[str]:
        share, words = self.area_effect
        opening = f"The analysis '{self.method}' neglects axial strain. "
        return self._notes_on_the_frame() + [opening + words] * (share >= _NOTICEABLE)

    def _notes_on_the_frame(self) -> list[str]:
        redrawn = (f"The analysis '{self.method}' redraws the frame. {x}" for x in self.changes)
        return [*redrawn, *self.cautions]

    def _end_moments(self, solution: Solution) -> Floats:
        return (self.simplified or self.frame).end_moments(solution.basic_forces)

    def _where(self, end: int) -> str:
        model = self.frame.model
        return (
            f"{model.members.names[end // 2]} at {model.nodes.names[self.frame.joints.node[end]]}"
        )
