"""The outline of a sheet that finds end moments: the answer, the data, then each case in turn."""

from collections.abc import Mapping, Sequence

from xlstruct.report.formula import Expr
from xlstruct.report.parts.frame.answer import place_answer
from xlstruct.report.parts.frame.fixed_end import FixedEnd, place_fixed_end_moments
from xlstruct.report.parts.frame.loads import FrameLoads
from xlstruct.report.parts.frame.member_constants import MemberConstants
from xlstruct.report.parts.frame.results import FrameResults
from xlstruct.report.parts.frame.sketches import loads_sketch, moment_sketch
from xlstruct.report.parts.frame.statics import FrameStatics
from xlstruct.report.parts.frame.sway_geometry import SwayGeometry, Tie
from xlstruct.report.parts.showing import Superposition
from xlstruct.report.working import Flow


class FrameWriter:
    """A method supplies `_prepare`, for what all the cases share, and `_case`."""

    data_note = (
        "Change a coloured value and the working follows. For any other change, and to redraw the "
        "charts, run the analysis again."
    )
    clamping = "Every joint is clamped, pinned ends too."
    loads_kind = FrameLoads
    statics_kind = FrameStatics

    def __init__(self, flow: Flow, results: FrameResults) -> None:
        self.flow, self.results, self.frame = flow, results, results.frame
        self._answer = flow.reserve()
        flow.step("Data", self.data_note)
        self.constants = self._constants()
        self.loads: list[FrameLoads] = []

    def write(self, cases: Sequence[int]) -> None:
        self.loads = [self.loads_kind(self.flow, self.constants, case) for case in cases]
        superposition = Superposition(self.flow, self.results.study.model, cases)
        self._prepare()
        finals = [self._case(loads) for loads in self.loads]
        moments = {
            end: superposition.of([final[end] for final in finals])
            for end in self.results.ends.tolist()
        }
        place_answer(self._answer, self.results, superposition.loadings, moments)

    def _constants(self) -> MemberConstants:
        return MemberConstants(self.flow, self.frame)

    def _prepare(self) -> None:
        raise NotImplementedError

    def _case(self, loads: FrameLoads) -> Mapping[int, Expr]:
        """Its final moments, by end."""
        raise NotImplementedError

    def _step(self, title: str, loads: FrameLoads, purpose: str = "", equation: str = "") -> None:
        """One that each case repeats."""
        of_case = f", case {loads.name}" * (len(self.results.moments) > 1)
        self.flow.step(title + of_case, purpose, equation)

    def _fixed_end(self, loads: FrameLoads) -> FixedEnd:
        self._step("Fixed-end moments", loads, self.clamping)
        self.flow.chart(loads_sketch(self.frame, loads.case))
        return place_fixed_end_moments(self.flow, loads)

    def _statics(
        self,
        loads: FrameLoads,
        moments: Mapping[int, Expr],
        fixed: FixedEnd,
        ties: Mapping[Tie, Expr] | None = None,
        tolerance: float = 1e-6,
    ) -> None:
        """`ties` may be left out where no sway stretches a bar or a spring."""
        self._step("Shears, span moments and reactions", loads, "These follow by statics.")
        if ties is None:
            geometry = SwayGeometry(self.constants)
            hinged = geometry.place_hinged_forces(self.flow, loads)
            ties = geometry.final_ties(moments, hinged, [0] * len(geometry.sways))
        statics = self.statics_kind(loads, moments, ties, fixed.hung, tolerance)
        statics.place(self.flow, self.results.extremes)
        self.flow.chart(moment_sketch(self.frame, self.results.diagrams, loads.case))
        self._more_diagrams(loads)

    def _more_diagrams(self, loads: FrameLoads) -> None:
        """A plane frame has only that of its moments."""
