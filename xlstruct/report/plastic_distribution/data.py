"""The data block of a balancing, and the columns that its tables share."""

import math
from functools import cached_property

from xlstruct.analysis.balancing import PlasticFrame
from xlstruct.report.formula import Cell, Expr, Given
from xlstruct.report.functions import MAX
from xlstruct.report.parts.cycles.table import Joint, Scheme
from xlstruct.report.parts.frame.end_names import column_names, joint_name
from xlstruct.report.parts.frame.member_constants import MemberConstants
from xlstruct.report.parts.frame.member_data import SIDES
from xlstruct.report.parts.lean_table import Row, lean_table
from xlstruct.report.tabulation import Header
from xlstruct.report.working import Flow


def scheme_of(frame: PlasticFrame) -> Scheme:
    hand, units = frame.hand, frame.model.settings.units
    joints = {
        key: Joint(joint_name(hand, key), ends, bool(hand.joints.turns[key]))
        for key, ends in hand.joints.columns.items()
    }
    return Scheme(joints, column_names(hand), {}, {}, {}, f"{units.force}·{units.length}")


class Members(MemberConstants):
    """Members with Mp in the place of EI. Its keys are "Mp AB", and "Mp AB End" where it varies."""

    def __init__(self, flow: Flow, frame: PlasticFrame) -> None:
        self.plastic = frame
        self.mp: dict[int, Cell] = {}  # by end; one that never yields is left out
        self.steps: dict[int, Cell] = {}  # by member
        super().__init__(flow, frame.hand)

    @cached_property
    def weights(self) -> dict[int, Expr]:
        """By end: what moments are shared by."""
        strongest = MAX(list(dict.fromkeys(self.mp.values())))
        return {end: self.mp.get(end, strongest) for end in range(len(self.plastic.mp))}

    def tapers(self, member: int) -> bool:
        first, last = (self.mp.get(2 * member + side) for side in (0, 1))
        return first is not last and member not in self.steps

    def mp_at(self, member: int, x: Expr, *, past_step: bool) -> Expr:
        first, last = self.mp[2 * member], self.mp[2 * member + 1]
        if not self.tapers(member):
            return last if past_step else first
        return first + (last - first) * x / self.lengths[member]

    def _place_members(self, flow: Flow) -> None:
        members, rows = self.plastic.model.members, list[Row]()
        for member, name in enumerate(members.names):
            self.lengths.append(Cell(float(self.model.lengths[member])))
            self.rigidity[member] = Cell(1.0)  # on no sheet: with forces alone, EI cancels out
            first, last = self.plastic.mp[2 * member : 2 * member + 2].tolist()
            varies = abs(first - last) > 0
            if math.isfinite(first):
                self.mp[2 * member] = self.mp[2 * member + 1] = Given(first, f"Mp {name}")
            if varies:
                self.mp[2 * member + 1] = Given(last, f"Mp {name} End")
                if math.isfinite(members.step[member]):
                    self.steps[member] = Cell(float(members.step[member]))
            rows.append([
                name, *(self.model.nodes.names[node] for node in members.ends[member]),
                self.lengths[member], self.mp.get(2 * member),
                self.mp.get(2 * member + 1) if varies else None, self.steps.get(member),
            ])  # fmt: skip
        headers: list[Header] = ["Member", *SIDES, ("L", self.length), ("M_{p}", self.moment)]
        headers += [("M_{p} at End", self.moment), ("Step at", self.length)]
        lean_table(flow, headers, rows, "Members")
        if len(self.mp) < 2 * len(rows):
            flow.note("A section with no M_{p} never yields. It shares moments as the strongest.")
