"""The structure's given values. Each is made when a formula first needs it, and only those show."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from xlstruct.inputs.core import SPRINGS
from xlstruct.members.basic import AXIAL, M_END, M_START, MY_END, MY_START, TORQUE, face_actions
from xlstruct.members.loading import ALONG_CHORD
from xlstruct.members.pieces import cut
from xlstruct.members.properties import compliance
from xlstruct.members.statics import Statics
from xlstruct.model import REACTIONS, SECTION_FORCES, Floats, Model, Structure
from xlstruct.model.settings import MY, M, N, T, V
from xlstruct.report.formula import Cell, Expr, Given
from xlstruct.report.parts.lean_table import lean_table
from xlstruct.report.parts.member_axes import place_member_axes
from xlstruct.report.parts.precision import four_figures
from xlstruct.report.parts.sparse import ZERO
from xlstruct.report.tabulation import Header
from xlstruct.report.working import Flow

# The section forces that strain a member, each with the property that resists it.
RIGIDITIES = {M: "EI", MY: "EIy", N: "EA", V: "GAs", T: "GJ"}
ORDINATES = {
    AXIAL: "N",
    M_START: "M_{a}",
    M_END: "M_{b}",
    TORQUE: "T",
    MY_START: "My_{a}",
    MY_END: "My_{b}",
}
_STRAIGHT = {
    M: [M_START, M_END], MY: [MY_START, MY_END], N: [AXIAL], V: [M_START, M_END], T: [TORQUE],
}  # fmt: skip
_COLUMNS = (*RIGIDITIES.values(), "α", "Depth", "k_{a}", "k_{b}")


class Data:
    """Keys are the property and the name: "L AB", "EI AB", "Ky B"."""

    def __init__(self, model: Model, *, live_lengths: bool, integrates: bool) -> None:
        self.integrates = integrates  # false where the sheet is statics alone
        self.model, self.live_lengths = model, live_lengths
        members, units = model.members, model.settings.units
        self.force, self.length = units.force, units.length
        self.moment = f"{units.force}·{units.length}"
        make = Given if live_lengths else Cell
        self.lengths: list[Cell] = [
            make(x, f"L {name}")
            for x, name in zip(model.lengths.tolist(), members.names, strict=True)
        ]
        # A curved member's I is quoted without its secant, which its integrals allow for.
        quoted = replace(
            model, members=replace(members, secant=members.secant & members.is_prismatic)
        )
        self._soft = compliance(quoted, np.arange(len(members)), 0 * model.lengths, ALONG_CHORD)
        self._cells: dict[tuple[str, int], Cell] = {}
        self._springs: dict[tuple[int, int], Cell] = {}
        self._integrals: dict[tuple[int, int, int, int], Cell] = {}

    def strains(self, force: int, member: int) -> bool:
        return bool(self._soft[member, force] > 0)

    def ordinates_in(self, force: int, member: int) -> list[int]:
        """Those that give rise to a section force."""
        if self.model.members.is_prismatic[member]:
            return _STRAIGHT[force]
        return [b for b in ORDINATES if self._shape_integrals[member, force, b, b]]

    def rigidity(self, force: int, member: int) -> Cell:
        """At Start, where the section varies."""
        return self._given(RIGIDITIES[force], member, 1 / self._soft[member, force])

    def alpha(self, member: int) -> Cell:
        return self._given(
            "α", member, self.model.sections.alpha[self.model.members.section[member]]
        )

    def depth(self, member: int) -> Cell:
        return self._given(
            "Depth", member, self.model.sections.depth[self.model.members.section[member]]
        )

    def end_spring(self, member: int, end: int) -> Cell:
        return self._given(("k_{a}", "k_{b}")[end], member, self.model.members.spring[member, end])

    def support_spring(self, support: int, freedom: int) -> Cell:
        if (support, freedom) not in self._springs:
            key = f"{SPRINGS[freedom]} {self.support_name(support)}"
            self._springs[support, freedom] = Given(
                self.model.supports.spring[support, freedom], key
            )
        return self._springs[support, freedom]

    def support_name(self, support: int) -> str:
        return self.model.nodes.names[self.model.supports.node[support]]

    def reaction_label(self, support: int, freedom: int, *, own_axes: bool = False) -> str:
        """Along a turned support's `own_axes`, it has a prime."""
        prime = "′" if own_axes and freedom < 2 and self.model.supports.angle[support] else ""
        return f"{REACTIONS[freedom]}{prime} at {self.support_name(support)}"

    def units_along(self, freedom: int) -> tuple[str, str]:
        """Of the force, and of the movement."""
        return (self.force, self.length) if freedom < 3 else (self.moment, "rad")

    def unit_of(self, column: str) -> str:
        """Of a member's property."""
        units = {"EA": self.force, "GAs": self.force, "α": "per degree", "Depth": self.length}
        return units.get(column, f"{self.moment}/rad" if column[0] == "k" else f"{self.moment}²")

    def integral(self, force: int, member: int, first: int, second: int) -> Expr:
        """∫ of a section force under two unit ordinates, on a member that is not prismatic."""
        value = self._shape_integrals[member, force, first, second]
        key = (member, force, min(first, second), max(first, second))
        return self._integrals.setdefault(key, Cell(value)) if value else ZERO

    def unit_shapes(self, statics: Statics) -> Floats:
        """(6 ordinates, pieces, nodes, 6): the section forces under a unit of each."""
        faces = face_actions(self.model.lengths, np.eye(6)[:, None])
        return statics.forces(faces[:, :, 0], loaded=False)

    def weights(self, statics: Statics) -> Floats:
        """(pieces, nodes, 6): the rigidity at Start over that at each point; 1 where neglected."""
        soft = self._soft[statics.pieces.member, None]
        return np.divide(
            statics.compliance, soft, out=np.ones_like(statics.compliance), where=soft > 0
        )

    @cached_property
    def _shape_integrals(self) -> Floats:
        statics = Statics(cut(self.model))
        shapes, weights = self.unit_shapes(statics), self.weights(statics)
        values = np.array([statics.total(shape * shapes * weights) for shape in shapes]).transpose(
            2, 3, 0, 1
        )
        size = np.sqrt(np.einsum("mfii->mfi", values))
        return values * (abs(values) > 1e-11 * size[..., None] * size[..., None, :])

    def place(self, flow: Flow) -> None:
        """Call it last, when every formula has been written."""
        members, nodes = self.model.members, self.model.nodes.names
        headers: list[Header] = ["Member", "Start a", "End b", ("L", self.length)]
        headers += [("Angle to X", "degrees"), ("Rise", self.length)]
        headers += [(column, self.unit_of(column)) for column in _COLUMNS]
        rows = [
            [
                name,
                *(nodes[node] for node in members.ends[member]),
                self.lengths[member],
                angle,
                float(members.rise[member]) if members.is_curved[member] else None,
                *(self._cells.get((column, member)) for column in _COLUMNS),
            ]
            for member, (name, angle) in enumerate(zip(members.names, self._angles(), strict=True))
        ]
        lean_table(flow, headers, rows, "Members")
        if self.model.structure is not Structure.PLANE:
            place_member_axes(flow, self.model)
        if self._springs:
            table = flow.table(
                ["Support", "Spring", "Stiffness", "Unit"], title="Springs to ground"
            )
            for (support, freedom), cell in sorted(self._springs.items()):
                unit = "/".join(self.units_along(freedom))
                table.row(self.support_name(support), SPRINGS[freedom], cell, unit)
        if not members.is_prismatic.all():
            self._place_integrals(flow)

    def _angles(self) -> list[Cell | None]:
        """Only in a plane with a sloping member, along which loads must be resolved."""
        x, y, _ = self.model.axes[:, 0].T
        if self.model.structure is not Structure.PLANE or (abs(x * y) < 1e-12).all():
            return [None] * len(x)
        return [Cell(angle, decimals=2) for angle in np.degrees(np.arctan2(y + 0.0, x)).tolist()]

    def _place_integrals(self, flow: Flow) -> None:
        flow.note(
            "A curved, tapered or stepped member is quoted by its chord and its section at Start, "
            "and its N acts along the chord. Its integrals are taken along the true centre line by "
            "Gauss's rule, each point weighted by the rigidity at Start over the rigidity there."
        )
        if not self._integrals:
            return
        headers = ["Member", "Integral", "Under a unit of", "and of", "Value", "Unit"]
        table = flow.table(headers, title="Integrals of unit ordinates", formats="matrix")
        for (member, force, first, second), cell in sorted(self._integrals.items()):
            name, symbol = self.model.members.names[member], SECTION_FORCES[force].lower()
            power = 1 + 2 * (force >= T) - (first != AXIAL) - (second != AXIAL)
            unit = ("1/{}", "", "{}", "{}²", "{}³")[power + 1].format(self.length)
            four_figures([cell])
            table.row(
                name, f"∫{symbol}·{symbol} ds", ORDINATES[first], ORDINATES[second], cell, unit
            )

    def _given(self, name: str, member: int, value: float) -> Cell:
        if (name, member) not in self._cells:
            key = f"{name} {self.model.members.names[member]}"
            self._cells[name, member] = Given(float(f"{value:.15g}"), key)
        return self._cells[name, member]
