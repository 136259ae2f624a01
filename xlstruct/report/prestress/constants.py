"""The members' lengths and rigidities on the prestress sheet, and the work that they give."""

import numpy as np

from xlstruct.model import Model, Structure
from xlstruct.report.formula import Cell, Given, Operand, combine
from xlstruct.report.parts.lean_table import Row, lean_table
from xlstruct.report.working import Flow


class Constants:
    """Its cells have keys such as "EI AB"."""

    def __init__(self, flow: Flow, model: Model, members: list[int]) -> None:
        self.model, sections, units = model, model.sections, model.settings.units
        headers = [
            ("L", units.length),
            ("EI", f"{units.force}·{units.length}²"),
            ("EA", units.force),
        ]
        rows: list[Row] = []
        self.lengths: dict[int, Cell] = {m: Given(float(model.lengths[m])) for m in members}
        self.bending: dict[int, Cell] = {}
        self.axial: dict[int, Cell] = {}
        self.plain: set[int] = set()  # whose integrals have a closed form
        for member in members:
            section, name = model.members.section[member], model.members.names[member]
            is_bar, young = model.members.is_bar[member], sections.E[section]
            if not model.members.is_prismatic[member] or (sections.As[section] > 0 and not is_bar):
                rows.append([name, self.lengths[member], None, None])
                continue
            self.plain.add(member)
            if not is_bar:
                rigidity = float(young * sections.I[section]) * _secant(model, member)
                self.bending[member] = Given(rigidity, f"EI {name}")
            if not model.inextensible[member] and model.structure is not Structure.GRID:
                self.axial[member] = Given(float(young * sections.A[section]), f"EA {name}")
            rows.append(
                [name, self.lengths[member], self.bending.get(member), self.axial.get(member)]
            )
        lean_table(flow, ["Member", *headers], rows)
        if len(self.plain) < len(members):
            flow.note(
                "Members shown with no EI or EA vary in section, curve or deform in shear. Their "
                "integrals are numerical, and the formulas hold the weights that were found."
            )
        elif len(self.axial) < len(members):
            flow.note("Members shown with no EA keep their length.")

    def work(self, member: int, first: list[Operand], second: list[Operand]) -> Operand:
        """Of one state's end moments and axial force on another's."""
        length = self.lengths[member]
        near = combine([(first[0], second[0]), (first[1], second[1])])
        across = combine([(first[0], second[1]), (first[1], second[0])])
        terms: list[Operand] = []
        if member in self.bending and (near.number or across.number):
            terms.append(length * (2 * near + across) / (6 * self.bending[member]))
        if member in self.axial and (axial := combine([(first[2], second[2])])).number:
            terms.append(length * axial / self.axial[member])
        return combine((1, term) for term in terms)


def _secant(model: Model, member: int) -> float:
    level = float(np.hypot(*model.axes[member, 0, ::2]))
    return 1 / level if model.members.secant[member] and level else 1.0
