"""The given values of a collapse sheet, and the effect of each load on its own."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from xlstruct.analysis.equilibrium.equations import Equations
from xlstruct.analysis.plastic.mechanism import Hinges
from xlstruct.analysis.plastic.strength import Kind, Strength
from xlstruct.members.diagrams import Diagrams
from xlstruct.members.elements import build_elements
from xlstruct.members.loading import mean_tension
from xlstruct.model import Floats
from xlstruct.report.parts.load_block import LoadBlock, load_block
from xlstruct.report.parts.plastic.columns import tidy
from xlstruct.report.parts.plastic.strengths import Strengths, write_strengths
from xlstruct.report.parts.plastic.wording import self_strains
from xlstruct.report.working import Flow


@dataclass(frozen=True, eq=False)
class Data(Strengths):
    block: LoadBlock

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
        diagram = self._free[quantity]
        values = diagram.at(member, x, t < 0)[:, 0]
        sizes = abs(diagram.coefficients).max(axis=(1, 2))
        return np.where(abs(values) > 1e-11 * sizes, values, 0.0)

    def work(self, hinges: Hinges, movements: Floats) -> Floats:
        """Of a unit of each value, in a mechanism."""
        parts = [self.each_load.loads @ movements]
        for i in range(len(hinges)):
            place, extension = (int(hinges.piece[i]), float(hinges.t[i])), hinges.extension[i]
            parts.append(hinges.rotation[i] * self.free("M", *place))
            if hinges.kind[i] == Kind.SLACK:
                parts.append(extension * mean_tension(self.each_load.model)[:, hinges.member[i]])
            elif extension:
                parts.append(extension * self.free("N", *place))
        work = np.sum(parts, axis=0)
        gross = abs(self.each_load.loads) @ abs(movements) + abs(np.array(parts)).sum(axis=0)
        return tidy(work * (abs(work) > 1e-12 * gross))


def write_data(flow: Flow, strength: Strength, case: int) -> Data:
    model = strength.model
    flow.step("Data", "The strengths, and the loads before they are multiplied by λ.")
    strengths = write_strengths(flow, strength)
    forces = model.with_loads(model.loads.forces_only())
    fixed = np.zeros(len(model.members), dtype=bool)
    block = load_block(flow, forces, case, strengths.lengths, movable=fixed, title="Loads")
    if left_out := self_strains(model, case):
        flow.note(
            f"The loading also has {left_out}, left out here: a self-strain does no work in a "
            "mechanism, so it changes no collapse load."
        )
    return Data(strength, strengths.lengths, strengths.given, block)
