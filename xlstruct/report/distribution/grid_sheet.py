"""The distribution sheet of a rectangular grid: the plane one, with torsion beside the bending."""

from functools import cached_property

import numpy as np

from xlstruct.analysis.hand_frame import HandFrame
from xlstruct.analysis.hand_frame.grid import RX, UY
from xlstruct.analysis.hand_frame.joints import RZ
from xlstruct.members.basic import TORQUE
from xlstruct.report.chart import Chart
from xlstruct.report.distribution.sheet import Writer
from xlstruct.report.drawing import Canvas, Ordinates
from xlstruct.report.formula import Cell, Expr, as_expr
from xlstruct.report.parts.frame.fixed_end import FixedEnd
from xlstruct.report.parts.frame.loads import FrameLoads
from xlstruct.report.parts.frame.member_constants import MemberConstants
from xlstruct.report.parts.frame.member_data import number, tidy
from xlstruct.report.parts.frame.statics import FrameStatics, forces_and_moments
from xlstruct.report.parts.lean_table import Row, lean_table
from xlstruct.report.parts.sparse import ZERO, is_zero, negated, weighted
from xlstruct.report.tabulation import Header
from xlstruct.report.working import Flow


class GridConstants(MemberConstants):
    """With GJ as well, under keys such as "GJ AB"."""

    def __init__(self, flow: Flow, frame: HandFrame) -> None:
        super().__init__(flow, frame)
        members, sections, rows = self.model.members, self.model.sections, list[Row]()
        for end in np.flatnonzero(frame.twists & frame.joints.resists)[::2].tolist():
            member = frame.member_of(end)
            name, section, length = (
                members.names[member],
                members.section[member],
                self.lengths[member],
            )
            given = sections.G[section] * sections.J[section]
            rigidity = self._datum(number(given), f"GJ {name}")
            # The factor is 1 unless the section varies; GJ is then that at Start.
            stiffness = Cell(tidy(frame.near[end] * length.number / given) * rigidity / length)
            self.near |= dict.fromkeys((end, end + 1), stiffness)
            self.across |= dict.fromkeys((end, end + 1), -stiffness)
            rows.append([name, rigidity, stiffness])
        headers: list[Header] = ["Member", ("GJ", f"{self.moment}²"), ("GJ/L", self.per_radian)]
        lean_table(flow, headers, rows, "Torsion")

    def carry_over(self, end: int) -> Expr:
        return as_expr(-1) if self.frame.twists[end] else super().carry_over(end)

    def modified(self, end: int) -> Expr:
        return ZERO if self.frame.twists[end] else super().modified(end)

    def _is_beam(self) -> bool:
        return False


class GridStatics(FrameStatics):
    backward = "toward −X or +Z"

    def _place_supports(self, flow: Flow) -> None:
        model, constants, supports = self._model, self._constants, self._model.supports
        rows, forces = list[Row](), list[Expr]()
        for support, node in enumerate(supports.node.tolist()):
            holds, name = (
                supports.held[support] | (supports.spring[support] > 0),
                model.nodes.names[node],
            )
            cells = [
                Cell(self._reaction(node, freedom), f"{symbol} {name} {self._case}")
                if holds[freedom]
                else None
                for symbol, freedom in (("Fy", UY), ("Mx", RX), ("Mz", RZ))
            ]
            forces += [cell for cell in cells[:1] if cell is not None]
            rows.append([name, *cells])
        headers: list[Header] = ["Node", ("Fy", constants.force)]
        headers += [("Mx", constants.moment), ("Mz", constants.moment)]
        title = "Reactions on the structure, right-handed"
        lean_table(flow, headers, rows, title, forces_and_moments(rows))
        self._check(flow, [[], forces])

    def _reaction(self, node: int, freedom: int) -> Expr:
        frame, joints = self._frame, self._frame.joints
        ends = np.flatnonzero(joints.node[: joints.member_ends] == node).tolist()
        if freedom != UY:
            acting = (self._moments.get(end, ZERO) for end in ends if frame.freedom(end) == freedom)
            return self._loads.couple(node, freedom) - sum(acting, ZERO)
        shears = weighted(
            ((1 - 2 * (end % 2)) * tidy(self._model.axes[end // 2, 1, UY]), self._shears[end // 2])
            for end in ends
            if end // 2 in self._shears
        )
        return shears - self._loads.node_forces.get(node, (ZERO, ZERO))[UY]


class GridWriter(Writer):
    title = "Moment distribution of a grid"
    shear = "In each member, ψ(M_{AB} + M_{BA}) is the shear that its end moments cause:"
    statics_kind = GridStatics

    @cached_property
    def _twisting(self) -> list[int]:
        """The Start of each member that carries torque."""
        return np.flatnonzero(self.frame.twists & self.frame.joints.bends)[::2].tolist()

    def _constants(self) -> MemberConstants:
        self.flow.chart(_axes_sketch(self.frame))
        return GridConstants(self.flow, self.frame)

    def _sways_in_words(self) -> str:
        return (
            "Each node that can deflect is a sway. A prop R holds it while the joints are "
            "balanced. In a unit sway one node rises by 1: its members bend, and none twists."
        )

    def _stiffnesses_in_words(self) -> str:
        words = (
            "Each node is two joints, which turn about Z and about X. At each, the members along "
            "that axis twist, with K = GJ/L and COF = −1, and the others bend, with K = 4EI/L and "
            "COF = 1/2 if they are uniform."
        )
        if self.found.factors.released_once.any():
            words += " Toward an end that is free to turn, K is 3EI/L in bending and 0 in torsion."
        return words

    def _fixed_end(self, loads: FrameLoads) -> FixedEnd:
        fixed, rows = super()._fixed_end(loads), list[Row]()
        for start in self._twisting:
            torques = self._torques(loads, start)
            if not all(map(is_zero, torques)):
                cells = [Cell(torque) for torque in torques]
                fixed.moments.update(enumerate(cells, start))
                rows.append([self.frame.model.members.names[self.frame.member_of(start)], *cells])
        if rows:
            self.flow.text(
                "A clockwise torque C at a from Start and b from End gives −Cb/L and −Ca/L. A "
                "support that turns by θ gives GJθ/L there, and its opposite at the far end:"
            )
        headers: list[Header] = ["Member"]
        headers += [(f"At {side}", self.constants.moment) for side in ("Start", "End")]
        lean_table(self.flow, headers, rows, "Fixed-end torques")
        return fixed

    def _torques(self, loads: FrameLoads, start: int) -> tuple[Expr, Expr]:
        frame, joints, member = self.frame, self.frame.joints, self.frame.member_of(start)
        heading, span = tidy(frame.model.axes[member, 0].sum()), loads.simple_span(member)
        at_end = ZERO
        if not is_zero(applied := span.carried(3)):
            if frame.model.members.is_prismatic[member] and start in self.constants.near:
                at_end = span.carried_area(3) / span.length
            else:
                at_end = loads.block.linear(-loads.unit_elements.clamped_forces[:, member, TORQUE])
        first, last = (
            ZERO if joints.turns[joints.joint[end]] else loads.ground_rotation_at(end)
            for end in (start, start + 1)
        )
        twist = weighted([(self.constants.near.get(start, 0), weighted([(1, first), (-1, last)]))])
        return (
            weighted([(heading, applied), (-heading, at_end), (1, twist)]),
            weighted([(heading, at_end), (1, negated(twist))]),
        )

    def _more_diagrams(self, loads: FrameLoads) -> None:
        flow, model, diagrams = self.flow, self.frame.model, self.results.diagrams
        if self._twisting:
            title = f"Torque, case {loads.name} ({self.constants.moment})"
            canvas, scale = Canvas(model, title, max_height=240), self.frame.load_size[loads.case]
            canvas.structure()
            canvas.diagram(Ordinates.of(diagrams, "T", loads.case, force_scale=scale), "T")
            canvas.caption("Right-handed about each member's own x, for the data as analysed.")
            flow.chart(canvas.chart())


def _axes_sketch(frame: HandFrame) -> Chart:
    canvas = Canvas(frame.model, "The grid and its axes", max_height=240)
    canvas.describe()
    return canvas.chart()
