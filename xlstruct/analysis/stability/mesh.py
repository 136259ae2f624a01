"""Gauss points along the members, and the linear solution at them.

The pieces of the linear diagrams are cut further, by the angle kh = h√(N/EI) that a piece spans:
evenly in compression, and in tension ever more finely toward the ends, where the bending is.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.polynomial import legendre

from xlstruct.analysis.stiffness import Solution
from xlstruct.members.pieces import Pieces
from xlstruct.members.piecewise import crossings, evaluate
from xlstruct.members.properties import compliance
from xlstruct.members.shape import CentreLine
from xlstruct.model import AnalysisError, Flags, Floats, Ints, MemberType, Model, Structure
from xlstruct.model.settings import M, V

ORDER = 8
NODES, WEIGHTS = legendre.leggauss(ORDER)
# Values at the nodes to coefficients in t, and to those of the integral from -1.
TO_COEFFICIENTS = np.linalg.inv(np.vander(NODES, increasing=True))
TO_INTEGRAL = np.polynomial.polynomial.polyint(TO_COEFFICIENTS, lbnd=-1)
RUNNING = np.vander(NODES, ORDER + 1, increasing=True) @ TO_INTEGRAL

NO_FORCE = 1e-9  # of a loading's typical force: an axial force below it is round-off
_MOST_CUTS = 24  # of one piece
_TICKS = 2**36


def require_plane(model: Model) -> None:
    """Raises AnalysisError where the stability methods do not suit the model."""
    if model.structure != Structure.PLANE:
        raise AnalysisError(
            f"it is for plane structures, and this is a {model.structure.value} structure."
        )
    if not model.loading_names:
        raise AnalysisError("there are no loads.")


def factored_loadings(model: Model) -> list[int]:
    """The combinations, or else the cases, as indices into the model's loading names."""
    count = len(model.loading_names)
    return list(range(count - (len(model.combinations) or count), count))


@dataclass(frozen=True, eq=False)
class Mesh:
    """Values at the points are flat arrays, piece by piece."""

    linear: Solution
    pieces: Pieces

    @classmethod
    def of(cls, linear: Solution) -> "Mesh":
        return cls(linear, linear.diagrams.pieces)

    @property
    def model(self) -> Model:
        return self.linear.model

    @cached_property
    def member(self) -> Ints:
        return np.repeat(self.pieces.member, ORDER)

    @cached_property
    def first(self) -> Ints:
        """Each member's first point."""
        return self.pieces.first * ORDER

    @cached_property
    def u(self) -> Floats:
        low, high = self.pieces.bounds.T[..., None]
        return ((low * (1 - NODES) + high * (1 + NODES)) / 2).ravel()

    @cached_property
    def line(self) -> CentreLine:
        count = len(self.pieces)
        return self.pieces.line(np.repeat(np.arange(count), ORDER), np.tile(NODES, count))

    @cached_property
    def stretch(self) -> Floats:
        """Arc length per unit of t."""
        return self.line.speed * np.repeat(np.diff(self.pieces.bounds)[:, 0] / 2, ORDER)

    @cached_property
    def weight(self) -> Floats:
        return self.stretch * np.tile(WEIGHTS, len(self.pieces))

    @cached_property
    def compliance(self) -> Floats:
        """(points, 6)."""
        return compliance(self.model, self.member, self.line.x, self.line.tangent)

    @property
    def has_no_inertia(self) -> Flags:
        """(members,): bars that are taken to stay straight."""
        return self.compliance[self.first, M] == 0

    def total(self, values: Floats) -> Floats:
        """(..., members): the integral along each."""
        return np.add.reduceat(values * self.weight, self.first, axis=-1)

    def polynomial(self, values: Floats) -> Floats:
        """(loadings, pieces, ORDER + 1) coefficients, from (loadings, points) values."""
        coefficients = values.reshape(len(values), len(self.pieces), ORDER) @ TO_COEFFICIENTS.T
        return np.concatenate([coefficients, 0 * coefficients[..., :1]], axis=-1)

    def integral(self, values: Floats) -> Floats:
        """The same, of the integral from each member's Start."""
        scaled = (values * self.stretch).reshape(len(values), len(self.pieces), ORDER)
        coefficients = scaled @ TO_INTEGRAL.T
        coefficients[..., 0] += self.pieces.before(scaled @ WEIGHTS)
        return coefficients

    def linear_values(self, name: str, loading: int) -> Floats:
        parent, t = self._parents
        return evaluate(self.linear.diagrams[name].coefficients[loading, parent, None], t).ravel()

    def linear_force(self, loading: int) -> Floats:
        """N, without round-off."""
        force = self.linear_values("N", loading)
        return force * (abs(force) > NO_FORCE * self.linear.force_scale[loading])

    def linear_slope(self, loading: int) -> Floats:
        turned = self.linear_values("Rz", loading) * self.model.axes[self.member, 2, 2]
        shear = self.linear_values("V", loading)
        if len(self.model.loads.primary):
            shear = shear + self.linear_values("primary V", loading)
        return turned - shear * self.compliance[:, V]

    def acting(self, force: Floats) -> Floats:
        """The axial force that affects stiffness: a slack tie does not buckle under its weight."""
        return np.where(self._in_tie, np.maximum(force, 0), force) if self._in_tie.any() else force

    def along(self, vector: Floats) -> Floats:
        """N at the points, of (..., members, 2) forces in the chords' axes."""
        x, y = self.line.tangent[:, :2].T
        return vector[..., self.member, 0] * x + vector[..., self.member, 1] * y

    def across(self, vector: Floats) -> Floats:
        """V of the same."""
        x, y = self.line.tangent[:, :2].T
        return vector[..., self.member, 0] * y - vector[..., self.member, 1] * x

    def cut_at(self, member: Ints, u: Floats) -> "Mesh":
        if not len(member):
            return self
        pieces, every = self.pieces, np.arange(len(self.model.members))
        member = np.concatenate([pieces.member, every, member])
        u = np.concatenate([pieces.bounds[:, 0], np.ones(len(every)), u])
        keys = 2 * _TICKS * member.astype(np.int64) + np.rint(u * _TICKS).astype(np.int64)
        kept = np.unique(keys, return_index=True)[1]
        member, u = member[kept], u[kept]
        opens = np.flatnonzero(u < 1)
        bounds = np.stack([u[opens], u[opens + 1]], axis=1)
        return Mesh(self.linear, Pieces(self.model, member[opens], bounds))

    def cut_where_force_changes_sign(self, loading: int) -> "Mesh":
        """So that compression over however short a length has points of its own."""
        coefficients = self.polynomial(self.linear_force(loading)[None])[0, :, :5]
        roots = crossings(coefficients)
        piece, slot = np.nonzero(abs(roots) < 1 - 1e-4)
        return self._cut_pieces(piece, (1 + roots[piece, slot]) / 2)

    def refined(self, forces: Floats, angle: float) -> "Mesh":
        """So that no piece spans more than `angle` under any of (loadings, points) axial forces."""
        forces = self.acting(forces)
        softened = np.maximum(1 + forces * self.compliance[:, V], 1e-3)
        squares = (forces * self.compliance[:, M] / softened).reshape(len(forces), -1, ORDER)
        spans = self.weight.reshape(-1, ORDER).sum(axis=1) / angle
        pushed = spans * np.sqrt(np.maximum(-squares.min(axis=(0, 2)), 0))
        pulled = spans * np.sqrt(np.maximum(squares.max(axis=(0, 2)), 0))
        # As a varying thrust nears G·As, the waves shorten quickly along the piece.
        softening = np.log(np.minimum(softened, 1)).reshape(squares.shape)
        crowded = np.expm1(np.ptp(softening, axis=2).max(axis=0))
        even = np.ceil(np.max([pushed, np.minimum(pulled, 4), crowded], axis=0).clip(1, _MOST_CUTS))
        steps = np.arange(1, _MOST_CUTS)
        piece, slot = np.nonzero(steps < even[:, None])
        layers = 2.0 ** (steps - 1)
        taut, layer = np.nonzero(layers < (pulled / np.maximum(even, 1.5) / 1.5)[:, None])
        near = layers[layer] / pulled[taut]
        shares = np.concatenate([steps[slot] / even[piece], near, 1 - near])
        return self._cut_pieces(np.concatenate([piece, taut, taut]), shares)

    def _cut_pieces(self, piece: Ints, share: Floats) -> "Mesh":
        low, high = self.pieces.bounds[piece].T
        return self.cut_at(self.pieces.member[piece], low + share * (high - low))

    @cached_property
    def _in_tie(self) -> Flags:
        return self.model.members.type[self.member] == MemberType.TENSION

    @cached_property
    def _parents(self) -> tuple[Ints, Floats]:
        """The piece of the linear diagrams that holds each piece, and the points' t in it."""
        coarse, pieces = self.linear.diagrams.pieces, self.pieces
        middles = 2 * pieces.member + pieces.bounds.mean(axis=1)
        parent = np.searchsorted(2 * coarse.member + coarse.bounds[:, 0], middles, "right") - 1
        low, high = coarse.bounds[parent].T[..., None]
        return parent, (2 * self.u.reshape(-1, ORDER) - low - high) / (high - low)
