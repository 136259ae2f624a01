"""The data block of a beam or rigid frame: its members and its springs to ground."""

from collections.abc import Mapping
from enum import Enum, auto

import numpy as np

from xlstruct.analysis.hand_frame import HandFrame
from xlstruct.analysis.hand_frame.pieced import runs_of
from xlstruct.inputs.core import SPRINGS
from xlstruct.model.settings import V
from xlstruct.report.formula import Cell, Given
from xlstruct.report.parts.frame.end_names import end_names
from xlstruct.report.parts.frame.pieces import place_pieces
from xlstruct.report.parts.lean_table import lean_table
from xlstruct.report.parts.stretches import place_variations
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


class MemberData:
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
        self.per_radian = f"{self.moment}/rad"
        self.makes = [self._make(member) for member in range(len(self.model.members))]
        self.lengths: list[Cell] = []
        self.rigidity: dict[int, Cell] = {}  # EI, or EA of a bar
        self.shear: dict[int, Cell] = {}
        self.alpha: dict[int, Cell] = {}
        self.depth: dict[int, Cell] = {}
        self.connections: dict[int, Cell] = {}  # by end
        self.ground: dict[tuple[int, int], Cell] = {}  # springs, by support and freedom
        self._place_members(flow)
        whole = (m for m in range(len(self.makes)) if m not in runs_of(self.model))
        place_variations(flow, self.model, whole)
        self._place_springs(flow)
        place_pieces(flow, self.model)

    def of_make(self, make: Make) -> list[int]:
        return [member for member, found in enumerate(self.makes) if found == make]

    def is_plain(self, end: int) -> bool:
        return end < 2 * len(self.makes) and self.makes[end // 2] == Make.PLAIN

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
        # A checker needs the slopes, to resolve the loads and follow the sways.
        slopes = (abs(model.axes[:, 0]) > 1e-9).sum(axis=1).max() > 1
        rows = []
        for member, name in enumerate(model.members.names):
            length, make = float(model.lengths[member]), self.makes[member]
            self.lengths.append(self._datum(length, f"L {name}") if is_beam else Cell(length))
            if make != Make.OVERHANG:
                self._give(member, member in heated, member in graded)
            rigidity, is_bar = self.rigidity.get(member), model.members.is_bar[member]
            rows.append([
                name, *(model.nodes.names[node] for node in model.members.ends[member]),
                *(number(x) if slopes else None for x in model.chords[member, :2]),
                self.lengths[member], float(model.members.rise[member]) or None,
                None if is_bar else rigidity, rigidity if is_bar else None,
                self.shear.get(member), *(self.connections.get(2 * member + i) for i in (0, 1)),
                self.alpha.get(member), self.depth.get(member),
            ])  # fmt: skip
        headers: list[Header] = [
            "Member", *SIDES, *((x, self.length) for x in ("ΔX", "ΔY", "L", "Rise")),
            ("EI", f"{self.moment}²"), ("EA", self.force),
            ("GA_{s}", self.force), *((f"{side} spring", self.per_radian) for side in SIDES),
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
        run = runs_of(self.model).get(member)
        used = run.model.members.section[run.members] if run else [section]
        is_live = closed_form or not (baked or any(map(self._shears, used)))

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
        supports, rows = self.model.supports, []
        symbols = {freedom: SPRINGS[freedom] for freedom in self.model.structure.freedoms}
        for support in np.flatnonzero(supports.spring[:, list(symbols)].any(axis=1)).tolist():
            name = self.model.nodes.names[supports.node[support]]
            for freedom, symbol in symbols.items():
                if stiffness := supports.spring[support, freedom]:
                    self.ground[support, freedom] = self._datum(stiffness, f"{symbol} {name}")
            rows.append([name, *(self.ground.get((support, i)) for i in symbols)])
        unit = f"{self.force}/{self.length}"
        headers: list[Header] = ["Node"]
        headers += [(symbol, unit if i < 3 else self.per_radian) for i, symbol in symbols.items()]
        lean_table(flow, headers, rows, "Springs to ground")
