"""The data block of a beam or rigid frame, and the stiffness of each member end as a formula.

A plain member has 4EI/L and 2EI/L. Shear, a semi-rigid connection or a taper changes the end
rotations of the simple span, and the stiffnesses are their inverse. A curved member, or one with a
shear release, takes factors on EI/L that were found by integration.
"""

from collections.abc import Mapping
from enum import Enum, auto

import numpy as np

from xlstruct.analysis.hand_frame import HandFrame
from xlstruct.inputs.core import SPRINGS
from xlstruct.model.settings import V
from xlstruct.report.formula import Cell, Expr, Given, Operand, as_expr
from xlstruct.report.parts.frame.end_names import end_names
from xlstruct.report.parts.lean_table import Row, lean_table
from xlstruct.report.tabulation import Header
from xlstruct.report.working import Flow

SIDES = ("Start", "End")


class Make(Enum):
    PLAIN = auto()
    FLEXIBLE = auto()
    INTEGRATED = auto()
    BAR = auto()
    OVERHANG = auto()


def number(value: float) -> float:
    """Without the round-off that would clutter a formula."""
    return float(f"{value:.13g}") if abs(value) > 1e-300 else 0.0


def tidy(factor: float) -> float:
    """The same, for a factor of order one."""
    return number(factor) if abs(factor) > 1e-12 else 0.0


class MemberConstants:
    """It places its tables on `flow`. Given cells have keys such as "EI AB" and "Ky B".

    Keys that `twins` maps to one key share a given value, which keeps a symmetric frame so.
    """

    def __init__(
        self, flow: Flow, frame: HandFrame, twins: Mapping[str, str] | None = None
    ) -> None:
        self._twins, self._shared = twins or {}, dict[str, Cell]()
        self.frame, self.model, self.names = frame, frame.model, end_names(frame)
        units = self.model.settings.units
        self.force, self.length = units.force, units.length
        self.moment = f"{units.force}·{units.length}"
        self.makes = [self._make(member) for member in range(len(self.model.members))]
        self.lengths: list[Cell] = []
        self.rigidity: dict[int, Cell] = {}  # EI, or EA of a bar
        self.shear: dict[int, Cell] = {}
        self.alpha: dict[int, Cell] = {}
        self.depth: dict[int, Cell] = {}
        self.connections: dict[int, Cell] = {}  # by end
        self.ground: dict[tuple[int, int], Cell] = {}  # springs, by support and freedom
        self.near: dict[int, Expr] = {}  # by end: its moment per radian, the far end fixed
        self.across: dict[int, Expr] = {}  # by end: the moment that then arises at the far end
        self.spread: dict[int, Expr] = {}  # by end: its moment per unit extension of the chord
        self.thrust: dict[int, Expr] = {}  # by member: H per unit extension, its ends hinged
        self._place_members(flow)
        self._place_springs(flow)
        self._plain()
        self._place_flexible(flow)
        self._place_integrated(flow)

    def of_make(self, make: Make) -> list[int]:
        return [member for member, found in enumerate(self.makes) if found == make]

    def is_plain(self, end: int) -> bool:
        return end < 2 * len(self.makes) and self.makes[end // 2] == Make.PLAIN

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

    def _datum(self, value: float, key: str, live: bool = True) -> Cell:
        shared = self._twins.get(key, key)
        if (first := self._shared.get(shared)) is not None:
            return Cell(first * number(value / first.number))
        cell = Given(value, key) if live else Cell(value)
        if value:
            self._shared[shared] = cell
        return cell

    def _make(self, member: int) -> Make:
        members, section = self.model.members, self.model.members.section[member]
        if not self.frame.spans[member]:
            return Make.OVERHANG
        if members.is_bar[member]:
            return Make.BAR if self._prismatic(member) else Make.INTEGRATED
        if members.rise[member] or members.released[member, :, V].any():
            return Make.INTEGRATED
        is_plain = np.isinf(members.spring[member]).all() and not self._shears(section)
        return Make.PLAIN if is_plain and self._prismatic(member) else Make.FLEXIBLE

    def _prismatic(self, member: int) -> bool:
        members = self.model.members
        return not members.rise[member] and members.section[member] == members.end_section[member]

    def _shears(self, section: int) -> bool:
        return bool(self.model.sections.As[section] * self.model.sections.G[section] > 0)

    def _is_beam(self) -> bool:
        """Straight and loaded only across, so that no constant on the sheet depends on a length."""
        model, line = self.model, self.model.axes[0, 0]
        return bool(
            abs(np.cross(model.axes[:, 0], line)).max() < 1e-12
            and model.members.is_prismatic.all()
            and Make.INTEGRATED not in self.makes
            and not self.frame.elements.load_resultants[..., 0].any()
            and not (model.loads.nodal.value[:, :3] @ line).any()
        )

    def _place_members(self, flow: Flow) -> None:
        model, strains = self.model, self.model.loads.strains
        is_beam = self._is_beam()
        heated = set(strains.member[strains.value[:, :2].any(axis=1)].tolist())
        graded = set(strains.member[strains.value[:, 1] != 0].tolist())
        rows = []
        for member, name in enumerate(model.members.names):
            length, make = float(model.lengths[member]), self.makes[member]
            self.lengths.append(self._datum(length, f"L {name}") if is_beam else Cell(length))
            if make != Make.OVERHANG:
                self._give(member, member in heated, member in graded)
            rigidity, is_bar = self.rigidity.get(member), model.members.is_bar[member]
            rows.append([
                name, *(model.nodes.names[node] for node in model.members.ends[member]),
                self.lengths[member], None if is_bar else rigidity, rigidity if is_bar else None,
                self.shear.get(member), *(self.connections.get(2 * member + i) for i in (0, 1)),
                self.alpha.get(member), self.depth.get(member),
            ])  # fmt: skip
        headers: list[Header] = [
            "Member", *SIDES, ("L", self.length), ("EI", f"{self.moment}²"), ("EA", self.force),
            ("GA_{s}", self.force), *((f"{side} spring", self.moment) for side in SIDES),
            ("α", "1/degree"), ("Depth d", self.length),
        ]  # fmt: skip
        lean_table(flow, headers, rows, "Members")

    def _give(self, member: int, heated: bool, graded: bool) -> None:
        """A value is a constant where the integration behind the member's factors has used it."""
        members, sections, make = self.model.members, self.model.sections, self.makes[member]
        name, section = members.names[member], members.section[member]
        closed_form = self._prismatic(member) and make != Make.INTEGRATED
        springs = [] if members.is_bar[member] else members.spring[member].tolist()
        baked = make == Make.INTEGRATED and (members.is_bar[member] or np.isfinite(springs).any())
        is_live = closed_form or not (baked or self._shears(section))

        def cell(symbol: str, value: float, live: bool) -> Cell:
            return self._datum(number(value), f"{symbol} {name}", live)

        symbol = "A" if members.is_bar[member] else "I"
        rigidity = sections.E[section] * getattr(sections, symbol)[section]
        self.rigidity[member] = cell(f"E{symbol}", rigidity, is_live)
        if self._shears(section) and springs:
            self.shear[member] = cell(
                "GAs", sections.G[section] * sections.As[section], closed_form
            )
        for side, spring in enumerate(springs):
            if np.isfinite(spring):
                key = f"{SIDES[side]} spring"
                self.connections[2 * member + side] = cell(key, spring, make != Make.INTEGRATED)
        if heated and closed_form:
            self.alpha[member] = cell("alpha", sections.alpha[section], True)
        if graded and closed_form and springs:
            self.depth[member] = cell("depth", sections.depth[section], True)

    def _place_springs(self, flow: Flow) -> None:
        supports, joints, rows = self.model.supports, self.frame.joints, []
        symbols = {freedom: SPRINGS[freedom] for freedom in self.model.structure.freedoms}
        for support in np.flatnonzero(supports.spring[:, list(symbols)].any(axis=1)).tolist():
            name = self.model.nodes.names[supports.node[support]]
            for freedom, symbol in symbols.items():
                if stiffness := supports.spring[support, freedom]:
                    self.ground[support, freedom] = self._datum(stiffness, f"{symbol} {name}")
            rows.append([name, *(self.ground.get((support, i)) for i in symbols)])
        for end, support in enumerate(joints.springs.tolist(), joints.member_ends):
            self.near[end] = self.ground[support, self.frame.freedom(end)]
        unit = f"{self.force}/{self.length}"
        headers: list[Header] = ["Node"]
        headers += [(symbol, unit if i < 3 else self.moment) for i, symbol in symbols.items()]
        lean_table(flow, headers, rows, "Springs to ground")

    def _plain(self) -> None:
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
        headers += [(f"f_{{{i}}}", f"1/{self.moment}") for i in (1, 2, 12)]
        lean_table(flow, headers + [(f"k_{{{i}}}", self.moment) for i in (1, 2, 12)], rows)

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
        headers: list[Header] = ["Member", *((f"k_{{{i}}}", self.moment) for i in (1, 2, 12))]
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
