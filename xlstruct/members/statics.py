"""The statics of members at the Gauss points of their pieces.

Six points hold a polynomial of the fifth degree, which is the deflection of a prismatic member
under a linearly varying load, so for those members everything here is exact.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from xlstruct.members.loading import about_origin, line_direction, line_value, point_actions, summed
from xlstruct.members.pieces import Pieces
from xlstruct.members.properties import compliance, free_strain
from xlstruct.members.shape import CentreLine
from xlstruct.model import Floats, Ints
from xlstruct.model.settings import M, N, V

NODES, WEIGHTS = np.polynomial.legendre.leggauss(6)
# Values at the nodes to coefficients, and to the integral from -1 up to each node.
TO_COEFFICIENTS = np.linalg.inv(np.vander(NODES, increasing=True))
_POWERS = np.arange(1, 7)
_RUNNING = ((NODES[:, None] ** _POWERS - (-1.0) ** _POWERS) / _POWERS) @ TO_COEFFICIENTS
# Section forces against the section's own axes: both shears point the other way.
SENSE = np.array([1.0, -1.0, -1.0, 1.0, 1.0, 1.0])


def section_forces(line: CentreLine, actions: Floats) -> Floats:
    """(..., 6) forces and moments on a face, in the chord's axes, as N, V, Vz, T, My and M."""
    halves = [line.to_section(actions[..., :3]), line.to_section(actions[..., 3:])]
    return np.concatenate(halves, axis=-1) * SENSE


def chord_actions(line: CentreLine, forces: Floats) -> Floats:
    """The inverse of `section_forces`; it turns strains likewise."""
    signed = forces * SENSE
    return np.concatenate([line.to_chord(signed[..., :3]), line.to_chord(signed[..., 3:])], axis=-1)


@dataclass(frozen=True, eq=False)
class Statics:
    """Arrays here are (cases, pieces, 6 nodes, ...), or lack the cases."""

    pieces: Pieces

    @cached_property
    def line(self) -> CentreLine:
        return self.pieces.line(np.arange(len(self.pieces))[:, None], NODES)

    @cached_property
    def stretch(self) -> Floats:
        """Arc length per unit of t."""
        return self.line.speed * np.diff(self.pieces.bounds) / 2

    @cached_property
    def compliance(self) -> Floats:
        pieces = self.pieces
        return compliance(pieces.model, pieces.member[:, None], self.line.x, self.line.tangent)

    def running(self, per_length: Floats) -> Floats:
        """The integral along the arc from Start up to each node."""
        values = per_length * self.stretch[..., None]
        return _RUNNING @ values + self.pieces.before(WEIGHTS @ values)[:, :, None]

    def total(self, per_length: Floats) -> Floats:
        """(cases, members cut, k): the integral over each member."""
        values = WEIGHTS @ (per_length * self.stretch[..., None])
        return np.add.reduceat(values, self.pieces.first, axis=1)

    @cached_property
    def line_loads(self) -> Floats:
        """Distributed load per length of arc, with its moment about Start."""
        pieces, lines = self.pieces, self.pieces.model.loads.lines
        bounds = pieces.following(lines.member[:, None], lines.span)
        row, piece = _each_piece(bounds[:, 0], bounds[:, 1])
        lines, line = lines.take(row), self.line
        direction = line_direction(pieces.model, lines, line.tangent[piece].swapaxes(0, 1))
        force: Floats = (direction * line_value(lines, line.x[piece].T)[..., None]).swapaxes(0, 1)
        force = summed(force, lines.case, piece, self._shape)
        return np.concatenate([force, np.cross(line.offset, force)], axis=-1)

    @cached_property
    def load_behind(self) -> Floats:
        """The resultant, about Start, of all the load between Start and each node."""
        pieces, points = self.pieces, self.pieces.model.loads.points
        piece = pieces.following(points.member, points.at)
        inside = np.append(pieces.member, -1)[piece] == points.member
        actions, line = point_actions(pieces.model, points.take(inside))
        jumps = summed(
            about_origin(actions, line.offset), points.case[inside], piece[inside], self._shape
        )
        return self.running(self.line_loads) + (jumps + pieces.before(jumps))[:, :, None]

    @cached_property
    def free_strains(self) -> Floats:
        """Of temperature, misfit and primary forces, in the order of the section forces."""
        pieces, model = self.pieces, self.pieces.model
        strains, count = model.loads.strains, len(model.members)
        result = np.zeros((*self._shape, len(NODES), 6))
        if len(strains):
            value = summed(strains.value, strains.case, strains.member, (self._shape[0], count))
            arc = np.bincount(pieces.member, self.stretch @ WEIGHTS, count).astype(float)
            member = pieces.member[:, None]
            result[..., N], result[..., M] = free_strain(
                model, member, self.line.x, value[:, member], arc[member]
            )
        if len(model.loads.primary):
            result += self.primary_forces * self.compliance
        return result

    @cached_property
    def primary_forces(self) -> Floats:
        """The section forces that are internal to a section with a tendon."""
        pieces, primary = self.pieces, self.pieces.model.loads.primary
        bounds = pieces.following(primary.member[:, None], primary.span)
        row, piece = _each_piece(bounds[:, 0], bounds[:, 1])
        x, (axial, a, b, c) = self.line.x[piece], primary.value[row].T[..., None]
        forces = np.zeros((*x.shape, 6))
        forces[..., N], forces[..., M] = axial, a + (b + c * x) * x
        forces[..., V] = (b + 2 * c * x) * self.line.tangent[piece, :, 0]
        return summed(forces, primary.case[row], piece, self._shape)

    def forces(self, at_start: Floats, *, loaded: bool = True) -> Floats:
        """Section forces, given (cases, members, 6) actions on the face at each member's Start."""
        actions = at_start[:, self.pieces.member, None]
        if loaded:
            actions = actions - self.load_behind
        return section_forces(self.line, about_origin(actions, -self.line.offset))

    @property
    def _shape(self) -> tuple[int, int]:
        return len(self.pieces.model.loads.cases), len(self.pieces)


def _each_piece(first: Ints, stop: Ints) -> tuple[Ints, Ints]:
    """(row, piece) for every piece in each row's range."""
    counts = stop - first
    row = np.repeat(np.arange(len(first)), counts)
    return row, np.arange(len(row)) - (np.cumsum(counts) - counts - first)[row]
