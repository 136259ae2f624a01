"""The given values of a collapse sheet, and the effect of each load on its own."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from xlstruct.analysis.equilibrium.equations import Equations
from xlstruct.analysis.plastic.strength import Strength
from xlstruct.members.diagrams import Diagrams
from xlstruct.members.elements import build_elements
from xlstruct.members.loading import mean_tension
from xlstruct.model import Floats
from xlstruct.report.formula import Cell, Expr, Given, Operand
from xlstruct.report.parts.load_block import LoadBlock, load_block
from xlstruct.report.parts.plastic.columns import moment_unit
from xlstruct.report.tabulation import Header
from xlstruct.report.working import Flow


@dataclass(frozen=True, eq=False)
class Data:
    strength: Strength
    lengths: list[Cell]
    capacities: dict[tuple[str, int], Cell]  # by "Mp" or "Np", and section
    block: LoadBlock

    def x(self, piece: int, t: float) -> float:
        return float(self.strength.pieces.line(np.array([piece]), np.array([t])).x[0])

    def capacity(self, name: str, piece: int, t: float) -> Expr:
        """Mp or Np at a place."""
        members, member = self.strength.model.members, self.strength.pieces.member[piece]
        first = self.capacities[name, int(members.section[member])]
        last = self.capacities[name, int(members.end_section[member])]
        if first is last:
            return first
        if np.isfinite(members.step[member]):
            return first if self.x(piece, 0.0) < members.step[member] else last
        return first + (last - first) * self.x(piece, t) / self.lengths[member]

    @cached_property
    def each_load(self) -> Equations:
        """With a case for a unit of each value in the table of loads."""
        return Equations(build_elements(self.block.unit_model))

    @cached_property
    def _free(self) -> Diagrams:
        elements = self.each_load.elements
        return Diagrams(elements, elements.releases.imposed)

    def free(self, quantity: str, piece: int, t: float) -> Floats:
        """M or N under a unit of each value, with every unknown force at zero."""
        member, x = self.strength.pieces.member[[piece]], np.array([self.x(piece, t)])
        values = self._free[quantity].at(member, x, t < 0)[:, 0]
        return np.where(abs(values) > 1e-12 * min(self.strength.model.size, 1.0), values, 0.0)

    def mean_axial(self, member: int) -> Floats:
        """The same for the mean N of a bar."""
        return mean_tension(self.each_load.model)[:, member]


def write_data(flow: Flow, strength: Strength, case: int) -> Data:
    model = strength.model
    members, sections, units = model.members, model.sections, model.settings.units
    flow.step("Data", "The strengths, and the loads before they are multiplied by λ.")
    used = np.union1d(members.section, members.end_section).tolist()
    names = [name for name in ("Mp", "Np") if np.isfinite(getattr(sections, name)[used]).any()]
    capacities: dict[tuple[str, int], Cell] = {
        (name, section): Given(value, f"{name} {sections.names[section]}")
        for name in names
        for section in used
        if np.isfinite(value := float(getattr(sections, name)[section]))
    }
    headers: list[Header] = ["Member", "Start", "End", "Section", ("L", units.length)]
    headers += [(name, moment_unit(model) if name == "Mp" else units.force) for name in names]
    table, lengths = flow.table(headers), [Cell(length) for length in model.lengths.tolist()]
    for member, name in enumerate(members.names):
        lead: list[Operand | None] = [name, *(model.nodes.names[n] for n in members.ends[member])]
        length: Cell | None = lengths[member]
        for section in dict.fromkeys(
            (int(members.section[member]), int(members.end_section[member]))
        ):
            own = (capacities.get((which, section)) for which in names)
            table.row(
                *lead, ("" if length is not None else "to ") + sections.names[section], length, *own
            )
            lead, length = [None] * 3, None
    forces = model.with_loads(model.loads.forces_only())
    fixed = np.zeros(len(members), dtype=bool)
    block = load_block(flow, forces, case, lengths, movable=fixed, title="Loads")
    if case in model.loads.settlements.case or case in model.loads.strains.case:
        flow.note(
            "Settlement, temperature and misfit are left out: they do not alter the collapse load."
        )
    return Data(strength, lengths, capacities, block)
