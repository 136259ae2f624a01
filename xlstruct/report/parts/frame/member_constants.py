"""The stiffness of each member end of a beam or rigid frame, as a formula in its data.

A plain member has 4EI/L and 2EI/L. Shear, a semi-rigid connection or a taper changes the end
rotations of the simple span, and the stiffnesses are their inverse. A curved member, or one with a
shear release, takes factors on EI/L that were found by integration.
"""

from collections.abc import Mapping

from xlstruct.analysis.hand_frame import HandFrame
from xlstruct.report.formula import Cell, Expr, Operand, as_expr
from xlstruct.report.parts.frame.member_data import Make, MemberData, number
from xlstruct.report.parts.lean_table import Row, lean_table
from xlstruct.report.tabulation import Header
from xlstruct.report.working import Flow


class MemberConstants(MemberData):
    def __init__(
        self, flow: Flow, frame: HandFrame, twins: Mapping[str, str] | None = None
    ) -> None:
        super().__init__(flow, frame, twins)
        self.near: dict[int, Expr] = {}  # by end: its moment per radian, the far end fixed
        self.across: dict[int, Expr] = {}  # by end: the moment that then arises at the far end
        self.spread: dict[int, Expr] = {}  # by end: its moment per unit extension of the chord
        self.thrust: dict[int, Expr] = {}  # by member: H per unit extension, its ends hinged
        self._plain()
        self._place_flexible(flow)
        self._place_integrated(flow)

    def carry_over(self, end: int) -> Expr:
        """From this end to the far one, which is fixed."""
        if end not in self.across:
            return as_expr(0)
        return as_expr(1) / 2 if self.is_plain(end) else self.across[end] / self.near[end]

    def modified(self, end: int) -> Expr:
        """The stiffness of an end whose far end is pinned."""
        if self.is_plain(end):
            return 3 * self.rigidity[end // 2] / self.lengths[end // 2]
        return self.near[end] - self.across[end] ** 2 / self.near[end ^ 1]

    def displaced(self, end: int, across: Operand, extension: Operand = 0) -> Expr:
        """The fixed-end moment when the ends move apart, `across` turning the chord clockwise."""
        length = self.lengths[end // 2]
        if self.is_plain(end):
            return -6 * self.rigidity[end // 2] * across / length**2
        turning = -(self.near[end] + self.across[end]) * across / length
        return turning + self.spread.get(end, 0) * as_expr(extension)

    def _plain(self) -> None:
        joints = self.frame.joints
        for end, support in enumerate(joints.springs.tolist(), joints.member_ends):
            self.near[end] = self.ground[support, self.frame.freedom(end)]
        for member in self.of_make(Make.PLAIN):
            for end in (2 * member, 2 * member + 1):
                self.near[end] = 4 * self.rigidity[member] / self.lengths[member]
                self.across[end] = 2 * self.rigidity[member] / self.lengths[member]
        for member in self.of_make(Make.BAR):
            if self.frame.stiffness[member, 0, 0]:
                self.thrust[member] = self.rigidity[member] / self.lengths[member]

    def _place_flexible(self, flow: Flow) -> None:
        rows: list[Row] = []
        for member in self.of_make(Make.FLEXIBLE):
            ends = (2 * member, 2 * member + 1)
            *own, mutual = self._rotations(member)
            first, last = (
                Cell(rotation + (1 / self.connections[end] if end in self.connections else 0))
                for end, rotation in zip(ends, own, strict=True)
            )
            mixed = Cell(mutual)
            determinant = first * last - mixed**2
            near = [Cell(last / determinant), Cell(first / determinant)]
            across = Cell(mixed / determinant)
            self.near.update(zip(ends, near, strict=True))
            self.across.update(dict.fromkeys(ends, across))
            rows.append([self.model.members.names[member], first, last, mixed, *near, across])
        if rows:
            flow.heading("Members with shear flexibility, semi-rigid ends or a varying section")
            flow.text(
                "A unit moment at one end of the simple span turns that end through f_{1} or f_{2} "
                "and the other back through f_{12}. Where the section varies, the factors on L/EI "
                "come from integration, and EI is that at Start."
            )
            flow.equation("f_{1} = L/3EI + 1/GA_{s}L + 1/spring,    f_{12} = L/6EI − 1/GA_{s}L")
            flow.equation(
                "k_{1} = f_{2}/D,    k_{2} = f_{1}/D,    k_{12} = f_{12}/D,    "
                "D = f_{1}f_{2} − f_{12}²"
            )
        headers: list[Header] = ["Member"]
        headers += [(f"f_{{{i}}}", f"1/({self.moment})") for i in (1, 2, 12)]
        lean_table(flow, headers + [(f"k_{{{i}}}", self.per_radian) for i in (1, 2, 12)], rows)

    def _rotations(self, member: int) -> list[Expr]:
        """f1, f2 and f12 of the member between its connections."""
        length, rigidity = self.lengths[member], self.rigidity[member]
        if self._prismatic(member):
            shear = 1 / (self.shear[member] * length) if member in self.shear else 0
            own = length / (3 * rigidity) + shear
            return [own, own, length / (6 * rigidity) - shear]
        rotations = self.frame.elements.flexibility[member, [1, 2, 1], [1, 2, 2]]
        rotations[:2] -= 1 / self.model.members.spring[member]
        return [number(x * rigidity.number / length.number) * length / rigidity for x in rotations]

    def _place_integrated(self, flow: Flow) -> None:
        rows = [self._integrated(member) for member in self.of_make(Make.INTEGRATED)]
        if rows:
            flow.heading("Members whose constants come from integration")
            flow.text(
                "An end turned through a radian takes k_{1} or k_{2} and puts k_{12} on the other. "
                "A unit spread of the chord gives end moments m_{1} and m_{2} with the ends fixed, "
                "and a tension k_{H} with them hinged. Each is a factor on EI over a power of L."
            )
        headers: list[Header] = ["Member", *((f"k_{{{i}}}", self.per_radian) for i in (1, 2, 12))]
        headers += [("m_{1}", self.force), ("m_{2}", self.force)]
        lean_table(flow, [*headers, ("k_{H}", f"{self.force}/{self.length}")], rows)

    def _integrated(self, member: int) -> Row:
        stiffness, ends = self.frame.stiffness[member], (2 * member, 2 * member + 1)
        length, rigidity = self.lengths[member], self.rigidity[member]
        is_bar = self.model.members.is_bar[member]

        def scaled(value: float, power: int) -> Cell:
            factor = number(value * length.number**power / rigidity.number)
            return Cell(factor * rigidity / length**power)

        if not is_bar:
            self.near.update((end, scaled(stiffness[i, i], 1)) for i, end in enumerate(ends, 1))
            self.across.update(dict.fromkeys(ends, scaled(stiffness[1, 2], 1)))
        if not self.frame.rigid[member] and (is_bar or self.model.members.rise[member]):
            hinged = stiffness[0, 0] - self.frame.thrust_per_moment[member] @ stiffness[1:, 0]
            self.thrust[member] = scaled(hinged, 1 if is_bar else 3)
            if not is_bar:
                self.spread.update((e, scaled(stiffness[i, 0], 2)) for i, e in enumerate(ends, 1))
        return [
            self.model.members.names[member], *map(self.near.get, ends), self.across.get(ends[0]),
            *map(self.spread.get, ends), self.thrust.get(member),
        ]  # fmt: skip
