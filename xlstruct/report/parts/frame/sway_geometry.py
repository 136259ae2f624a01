"""The sways of a frame on a sheet: their geometry, and the force in each prop by virtual work.

A tie is whatever resists a sway by stretching: a bar, a spring to ground, or the chord of a curved
member.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from xlstruct.analysis.hand_frame import HandFrame
from xlstruct.model import Floats
from xlstruct.report.formula import Cell, Expr, Operand, combine
from xlstruct.report.functions import SUM
from xlstruct.report.parts.frame.loads import FrameLoads
from xlstruct.report.parts.frame.member_constants import MemberConstants
from xlstruct.report.parts.frame.member_data import tidy
from xlstruct.report.parts.lean_table import Row, lean_table
from xlstruct.report.parts.sparse import ZERO, in_cell, is_zero, negated, shown, weighted
from xlstruct.report.tabulation import Header
from xlstruct.report.ties import first_greatest
from xlstruct.report.working import Flow

_MOST_ITEMISED = 4  # sways; with more, a prop force is one formula


@dataclass(frozen=True, eq=False)
class Tie:
    name: str
    stiffness: Expr
    stretch: Floats  # (sways,)
    member: int = -1
    node: int = -1  # of a spring, which acts along `axis` of the node's support
    axis: int = 0
    per_moment: dict[int, float] = field(default_factory=dict)  # by end, of a curved member


@dataclass(frozen=True, eq=False)
class Sway:
    """What a unit of one sway does; whatever it leaves still is left out."""

    name: str
    movements: dict[tuple[int, int], Cell]  # by node and global axis
    across: dict[int, Cell]  # by member: End relative to Start, clockwise
    rotations: dict[int, Cell]  # by member: ψ
    stretches: dict[Tie, Cell]


class SwayGeometry:
    def __init__(self, constants: MemberConstants, frame: HandFrame | None = None) -> None:
        """`frame` is that of the constants, with other sways."""
        self.constants, self.model = constants, constants.model
        self.frame = frame or constants.frame
        self.ties = [*self._member_ties(), *self._spring_ties()]
        self.sways = [self._sway(index) for index in range(len(self.frame.sways))]

    def place(self, flow: Flow) -> None:
        """The movements, chord rotations and stretches of every unit sway."""
        model, nodes, members = self.model, list[Row](), list[Row]()
        for sway in self.sways:
            for node in dict.fromkeys(node for node, _ in sway.movements):
                moved = (sway.movements.get((node, axis)) for axis in (0, 1))
                nodes.append([sway.name, model.nodes.names[node], *moved])
            for member, rotation in sway.rotations.items():
                name = model.members.names[member]
                members.append([sway.name, name, sway.across[member], rotation, None])
            members += [[sway.name, tie.name, None, None, e] for tie, e in sway.stretches.items()]
        title = "Movements of the nodes, per unit of each sway"
        lean_table(flow, ["Sway", "Node", "u along X", "u along Y"], nodes, title, "table")
        headers: list[Header] = ["Sway", "Member", "Across δ"]
        headers += [("ψ = δ/L", f"1/{self.constants.length}"), "Stretch e"]
        lean_table(flow, headers, members, "Chord rotations, clockwise, per unit of each sway")

    def fixed_end(self, sway: Sway, size: Operand) -> dict[int, Expr]:
        """By end, for a sway of this size with the joints clamped."""
        constants, moments = self.constants, {}
        stretches = {tie.member: cell for tie, cell in sway.stretches.items() if tie.per_moment}
        for member in sorted({*sway.across, *stretches}):
            across, stretch = (
                sway.across.get(member, ZERO) * size,
                stretches.get(member, ZERO) * size,
            )
            for end in (2 * member, 2 * member + 1):
                if end in constants.near:
                    moments[end] = constants.displaced(end, across, stretch)
        return moments

    def place_fixed_end(self, flow: Flow, sway: Sway, size: Expr) -> dict[int, Expr]:
        """The same, as a table."""
        constants, rows = self.constants, list[Row]()
        cells: dict[int, Expr] = {e: Cell(m) for e, m in self.fixed_end(sway, size).items()}
        for end in list(cells)[::2]:
            formula = "−6EIδΔ/L²" if constants.is_plain(end) else "−(k + k_{12})δΔ/L"
            formula += " + meΔ" * (end in constants.spread)
            name = self.model.members.names[end // 2]
            rows.append([name, formula, sway.across.get(end // 2), cells[end], cells[end + 1]])
        headers: list[Header] = ["Member", "Formula", "Across δ"]
        headers += [(f"At {side}", constants.moment) for side in ("Start", "End")]
        lean_table(flow, headers, rows, "Arbitrary fixed-end moments")
        return cells

    def place_size(self, flow: Flow, sway: Sway, typical: float, what: str = "Sway") -> Cell:
        """An arbitrary one, whose largest fixed-end moment is a round number near `typical`."""
        constants, moments = self.constants, self.frame.sway_fixed_end[int(sway.name) - 1]
        chosen = flow.given(
            "Largest fixed-end moment, chosen",
            _round_moment(typical),
            constants.moment,
            key=f"arbitrary {sway.name}",
        )
        per_unit = self.fixed_end(sway, 1)[int(first_greatest(abs(moments)))]
        label, symbol = f"{what} that gives it", f"Δ_{{{sway.name}}}"
        return flow.result(label, chosen / abs(per_unit), constants.length, symbol=symbol)

    def place_hinged_forces(self, flow: Flow, loads: FrameLoads) -> dict[Tie, Expr]:
        """The tension in each tie of the propped frame, with no end moments."""
        forces = {tie: in_cell(self._hinged(tie, loads)) for tie in self.ties}
        rows: list[Row] = [[tie.name, h] for tie, h in forces.items() if not is_zero(h)]
        title = "Tension in bars, springs and curved members, while propped and with ends hinged"
        lean_table(flow, ["Of", ("H_{0}", self.constants.force)], rows, title)
        return forces

    def load_work(self, sway: Sway, loads: FrameLoads) -> Expr:
        forces = loads.node_forces
        return combine(
            (forces[node][axis], moved)
            for (node, axis), moved in sway.movements.items()
            if node in forces
        )

    def internal_work(
        self, sway: Sway, moments: Mapping[int, Expr], hinged: Mapping[Tie, Expr]
    ) -> Expr:
        """-Σψ(M + M) + ΣHe. An end or a tie that is left out carries nothing."""
        bending = weighted(
            (-rotation, _both(moments, member)) for member, rotation in sway.rotations.items()
        )
        return bending + combine(
            (self._tension(tie, moments, hinged), stretch)
            for tie, stretch in sway.stretches.items()
        )

    def place_prop_forces(
        self,
        flow: Flow,
        moments: Mapping[int, Expr],
        hinged: Mapping[Tie, Expr],
        loads: FrameLoads | None = None,
    ) -> list[Cell]:
        """The force that each prop applies to the frame, along its sway."""
        constants, sways = self.constants, self.sways
        works = [negated(self.load_work(sway, loads)) if loads else ZERO for sway in sways]
        props: list[Header] = [(f"R_{{{sway.name}}}", constants.force) for sway in sways]
        if len(sways) > _MOST_ITEMISED:
            totals = [
                self.internal_work(s, moments, hinged) + w
                for s, w in zip(sways, works, strict=True)
            ]
            return flow.table(["", *props], formats="table").row("Prop force", *totals)[1:]
        force = "M_{AB}+M_{BA}" + ", or H" * bool(self.ties)
        unit = constants.moment + f", or {constants.force}" * bool(self.ties)
        table = flow.table(["From", (force, unit), *props])
        for member in sorted({member for sway in sways for member in sway.rotations}):
            if not is_zero(total := in_cell(_both(moments, member))):
                terms = [shown(negated(sway.rotations.get(member, ZERO) * total)) for sway in sways]
                table.row(self.model.members.names[member], total, *terms)
        for tie in self.ties:
            tension = in_cell(self._tension(tie, moments, hinged))
            terms = [shown(tension * sway.stretches.get(tie, ZERO)) for sway in sways]
            if any(term is not None for term in terms):
                table.row(tie.name, tension, *terms)
        if not all(map(is_zero, works)):
            table.row("Loads, −ΣPu", None, *map(shown, works))
        totals = [SUM(table.column(2 + index)) for index in range(len(sways))]
        return table.total("Prop force", None, *totals)[2:]

    def swayed_ties(self, sway: Sway, size: Operand) -> dict[Tie, Expr]:
        """Their tensions with no end moments, in a sway of this size."""
        return {tie: tie.stiffness * stretch * size for tie, stretch in sway.stretches.items()}

    def final_ties(
        self, moments: Mapping[int, Expr], hinged: Mapping[Tie, Expr], sizes: Sequence[Operand]
    ) -> dict[Tie, Expr]:
        """Their tensions once the sways have their true sizes."""
        forces = {}
        for tie in self.ties:
            pairs = zip(self.sways, sizes, strict=True)
            stretch = combine((sway.stretches.get(tie, ZERO), size) for sway, size in pairs)
            forces[tie] = self._tension(tie, moments, hinged) + tie.stiffness * stretch
        return forces

    def _tension(self, tie: Tie, moments: Mapping[int, Expr], hinged: Mapping[Tie, Expr]) -> Expr:
        bending = weighted((f, moments.get(end, ZERO)) for end, f in tie.per_moment.items())
        return hinged.get(tie, ZERO) + bending

    def _hinged(self, tie: Tie, loads: FrameLoads) -> Expr:
        if tie.member >= 0:
            return loads.hinged_thrust(tie.member)
        moved = loads.movement({tie.node: self.frame.sways.axes[tie.node, tie.axis]})
        return tie.stiffness * (moved - loads.settlement(tie.node, tie.axis))

    def _member_ties(self) -> list[Tie]:
        frame, constants, ties = self.frame, self.constants, []
        for member in np.flatnonzero(frame.spans & ~frame.rigid).tolist():
            factors = frame.thrust_per_moment[member] * self.model.lengths[member]
            per_moment = {
                2 * member + side: tidy(factor) and float(frame.thrust_per_moment[member, side])
                for side, factor in enumerate(factors)
                if 2 * member in constants.spread
            }
            stiffness, stretch = (
                constants.thrust.get(member, ZERO),
                frame.sway_deformations[:, member, 0],
            )
            name = self.model.members.names[member]
            ties.append(Tie(name, stiffness, stretch, member, per_moment=per_moment))
        return ties

    def _spring_ties(self) -> list[Tie]:
        sways, ties = self.frame.sways, []
        for (support, axis), stiffness in self.constants.ground.items():
            if axis < 2:
                node = int(self.model.supports.node[support])
                name = f"Spring K{'xy'[axis]} at {self.model.nodes.names[node]}"
                stretch = sways.modes[:, node] @ sways.axes[node, axis]
                ties.append(Tie(name, stiffness, stretch, node=node, axis=axis))
        return ties

    def _sway(self, index: int) -> Sway:
        mode, lengths = self.frame.sways.modes[index], self.constants.lengths
        moving = np.argwhere(abs(mode) > 1e-12).tolist()
        movements = {(node, axis): Cell(tidy(mode[node, axis])) for node, axis in moving}
        shifts = -self.frame.sway_deformations[index, :, 1] * self.model.lengths
        turned = np.flatnonzero((shifts != 0) & ~self.model.members.is_bar).tolist()
        across = {member: Cell(tidy(shifts[member])) for member in turned}
        rotations = {member: Cell(cell / lengths[member]) for member, cell in across.items()}
        stretches = {t: Cell(tidy(t.stretch[index])) for t in self.ties if tidy(t.stretch[index])}
        return Sway(str(index + 1), movements, across, rotations, stretches)


def _both(moments: Mapping[int, Expr], member: int) -> Expr:
    return moments.get(2 * member, ZERO) + moments.get(2 * member + 1, ZERO)


def _round_moment(typical: float) -> float:
    """The customary 100, or the power of ten nearest to moments of quite another size."""
    return 100.0 if typical < 1e-3 or 5 <= typical <= 2000 else 10.0 ** round(math.log10(typical))
