"""Section forces and movements all along the members.

Forces follow from each member's basic forces by statics. Movements follow by integrating the
strains from Start, once the openings of any releases there are known.
"""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from xlstruct.members.basic import nodal_actions
from xlstruct.members.elements import Elements
from xlstruct.members.pieces import Pieces, cut
from xlstruct.members.piecewise import Piecewise
from xlstruct.members.releases import end_force_matrix
from xlstruct.members.shape import centre_line
from xlstruct.members.statics import TO_COEFFICIENTS, Statics, chord_actions
from xlstruct.model import SECTION_FORCES, Floats

_GLOBAL = ("Dx", "Dy", "Dz", "Rx", "Ry", "Rz")


@dataclass(frozen=True, eq=False)
class Diagrams:
    """By name: a section force, D (along the chord's y), or the global Dx to Dz and Rx to Rz.

    Where tendons are self-strains, "primary M" and the like are what the section forces leave out.
    """

    elements: Elements
    basic_forces: Floats  # (cases, members, 6)
    node_movements: Floats | None = None  # (cases, nodes, 6), global; None gives forces alone
    factors: Floats | None = None  # (loadings, cases); None gives the cases
    _built: dict[str, Piecewise] = field(default_factory=dict, init=False, repr=False)

    @cached_property
    def pieces(self) -> Pieces:
        return cut(self.elements.model)

    def __getitem__(self, name: str) -> Piecewise:
        if name not in self._built:
            diagram = Piecewise(self.pieces, self._at_nodes(name) @ TO_COEFFICIENTS.T)
            self._built[name] = diagram if self.factors is None else diagram.combined(self.factors)
        return self._built[name]

    def _at_nodes(self, name: str) -> Floats:
        if name in SECTION_FORCES:
            return self._forces[..., SECTION_FORCES.index(name)]
        if name.startswith("primary "):
            return self._statics.primary_forces[..., SECTION_FORCES.index(name.split()[1])]
        if name == "D":
            return self._movements[..., 1]
        half, axis = divmod(_GLOBAL.index(name), 3)
        direction = self.elements.model.axes[self.pieces.member, :, axis]
        return np.einsum("cpgi,pi->cpg", self._movements[..., 3 * half : 3 * half + 3], direction)

    @cached_property
    def _statics(self) -> Statics:
        return Statics(self.pieces)

    @cached_property
    def _forces(self) -> Floats:
        return self._statics.forces(self.elements.faces(self.basic_forces)[:, :, 0])

    @cached_property
    def _movements(self) -> Floats:
        """(cases, pieces, nodes, 6), in the chord's axes."""
        statics = self._statics
        strains: Floats = self._forces * statics.compliance + statics.free_strains
        strains = chord_actions(statics.line, strains)
        start = self._start_movements()[:, self.pieces.member, None]
        rotation = start[..., 3:] + statics.running(strains[..., 3:])
        slope = strains[..., :3] + np.cross(rotation, statics.line.tangent)
        return np.concatenate([start[..., :3] + statics.running(slope), rotation], axis=-1)

    def _start_movements(self) -> Floats:
        """(cases, members, 6): of each member's own Start, past its spring and releases."""
        if self.node_movements is None:
            raise ValueError("These diagrams were built from forces alone.")
        elements, model = self.elements, self.elements.model
        at_nodes = self.node_movements[:, model.members.ends]
        pairs = at_nodes[:, :, 0].reshape(*at_nodes.shape[:2], 2, 3)
        start = (pairs @ model.axes.mT).reshape(*at_nodes.shape[:2], 6)
        spring = model.members.spring[:, 0]
        start[..., 5] += self.basic_forces[..., 1] / np.where(spring > 0, spring, np.inf)

        member = np.flatnonzero(elements.releases.released[:, 0].any(axis=1))
        actions = nodal_actions(model.lengths[member], model.axes[member])
        gaps = np.einsum("meib,cmei->cmb", actions, at_nodes[:, member])
        gaps -= np.einsum(
            "mij,cmj->cmi", elements.flexibility[member], self.basic_forces[:, member]
        )
        gaps -= elements.load_deformations[:, member]
        conditions = end_force_matrix(model, member) * elements.releases.released[member, ..., None]
        opening = np.linalg.pinv(conditions.reshape(-1, 12, 6).mT)[:, :6]
        at_start = centre_line(model, member, np.zeros(len(member)))
        start[:, member] += chord_actions(at_start, np.einsum("msb,cmb->cms", opening, gaps))
        return start
