"""A mechanism: plastic flow at some points, and the movements of the nodes that go with it."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import linalg

from xlstruct.analysis.plastic.inequalities import Inequalities, Points, critical_points
from xlstruct.analysis.plastic.places import Places
from xlstruct.analysis.plastic.program import Optimum
from xlstruct.analysis.plastic.strength import Kind, Strength
from xlstruct.members.piecewise import evaluate
from xlstruct.members.properties import property_at
from xlstruct.model import Columns, Floats, Ints

_MOST_FOR_DENSE_ALGEBRA = 450  # unknown forces
_AT_YIELD = 1e-7


@dataclass(frozen=True, eq=False)
class Hinges(Columns):
    """Hinges, yielded bars and slack bars. Rotation is signed as M, and extension as N."""

    member: Ints
    x: Floats  # NaN where a straight member yields along its axis
    kind: Ints
    rotation: Floats
    extension: Floats
    piece: Ints
    t: Floats

    def of(self, polynomials: Floats) -> Floats:
        """The values here of (..., pieces, powers) diagrams."""
        return evaluate(polynomials[..., self.piece, :], self.t)


def hinges_at(strength: Strength, points: Points, rotation: Floats, extension: Floats) -> Hinges:
    member, kind = strength.member[points.limit], strength.limits.kind[points.limit]
    placed = (kind == Kind.HINGE) | strength.model.members.is_curved[member]
    x = np.where(placed, strength.x(points), np.nan)
    return Hinges(member, x, kind, rotation, extension, *strength.on_piece(points))


def capacities(strength: Strength, piece: Ints, t: Floats) -> tuple[Floats, Floats]:
    """Mp and Np; at a step, on the piece's own side of it."""
    pieces = strength.pieces
    member = pieces.member[piece]
    stepped = np.isfinite(strength.model.members.step[member])
    x = pieces.line(piece, np.where(stepped, 0.0, t)).x
    return property_at(pieces.model, "Mp", member, x), property_at(pieces.model, "Np", member, x)


@dataclass(frozen=True, eq=False)
class Mechanism:
    """Scaled so that the largest rotation is 1; failing that, the largest extension."""

    strength: Strength
    points: Points
    flow: Floats
    movements: Floats  # (rows of the equilibrium equations,)
    freedoms: int = 1  # more where several mechanisms give the same factor

    @cached_property
    def hinges(self) -> Hinges:
        """Flow on two faces of the yield surface at one section is one hinge."""
        strength, points = self.strength, self.points
        rotation = self.flow * strength.limits.bending[points.limit]
        each = hinges_at(strength, points, rotation, self.flow * points.of(strength.limits.axial))
        place = np.stack([each.piece, each.t.round(9), each.kind], axis=1)
        _, first, group = np.unique(place, axis=0, return_index=True, return_inverse=True)
        turn, stretch = (np.bincount(group, p).astype(float) for p in (rotation, each.extension))
        return replace(each.take(first), rotation=turn, extension=stretch)

    @property
    def dissipation(self) -> float:
        return float(self.flow @ self.points.of(self.strength.limits.capacity))

    @cached_property
    def work(self) -> Floats:
        """Of each case."""
        free = self.points.of(self.strength.limits.free.swapaxes(0, 1))
        return self.strength.equilibrium.equations.loads @ self.movements + free @ self.flow

    @cached_property
    def node_movements(self) -> Floats:
        """(nodes, 6), global."""
        return self.strength.equilibrium.equations.to_global(self.movements[None])[0]

    @cached_property
    def misfit(self) -> float:
        """How far the flow is from fitting the movements, relative to its size."""
        strength = self.strength
        rows = _unit_rows(strength, self.points) * self.flow[:, None]
        gaps = strength.equilibrium.equations.matrix.T @ self.movements - rows.sum(axis=0)
        sizes = force_sizes(strength)
        return float(abs(gaps * sizes).max(initial=0) / (abs(rows * sizes).max(initial=0) or 1.0))

    def normalised(self) -> "Mechanism":
        turn, stretch = abs(self.hinges.rotation).max(), abs(self.hinges.extension).max()
        size = turn if turn > 1e-9 * stretch / self.strength.model.size else stretch
        # Under repeated loads a section may yield to and fro, and so not move at all.
        limits = self.strength.limits
        each = abs(limits.bending[self.points.limit]) + abs(self.points.of(limits.axial))
        size = size if size > 1e-9 * (self.flow * each).max() else (self.flow * each).max()
        return replace(self, flow=self.flow / size, movements=self.movements / size)


def force_sizes(strength: Strength) -> Floats:
    """A typical value of each unknown force at collapse."""
    model, limits = strength.model, strength.limits
    length = float(np.median(model.lengths))
    as_moments = 1 / np.maximum(abs(limits.bending), abs(limits.axial[:, 0]) / length)
    # A huge strength, typed so that a member never yields, says nothing of the forces.
    modest = as_moments[as_moments <= 1e3 * as_moments.min(initial=np.inf)]
    moment = float(np.median(modest)) if len(limits) else 1.0
    return np.where(strength.equilibrium.equations.unknowns[1] == 0, moment / length, moment)


def _unit_rows(strength: Strength, points: Points) -> Floats:
    """(points, unknowns), dense."""
    rows = np.zeros((len(points), strength.unknowns + 1))
    places = np.arange(len(points))[:, None], strength.columns[strength.member[points.limit]]
    np.add.at(rows, places, evaluate(strength.limits.unit[points.limit], points.t[:, None]))
    return rows[:, :-1]


def mechanism_of(places: Places, optimum: Optimum) -> Mechanism:
    """The program's own multipliers, with those at neighbouring knots made one hinge."""
    strength, points, flow = places.strength, optimum.points, optimum.flow
    inside = (abs(points.t) < 1) | places.is_whole[points.limit]
    _, first, group = np.unique(
        3 * points.limit + np.where(inside, 0, points.t), return_index=True, return_inverse=True
    )
    total = np.bincount(group, flow).astype(float)
    movements = np.zeros(strength.equilibrium.equations.size)
    movements[strength.rows] = optimum.movements
    centres = Points(points.limit[first], np.bincount(group, flow * points.t) / total)
    merged = Mechanism(strength, centres, total, movements)
    return (
        merged if merged.misfit < 1e-8 else Mechanism(strength, points, flow, movements)
    ).normalised()


def evenest_mechanism(places: Places, limits: Inequalities, variables: Floats) -> Mechanism | None:
    """Hinged at the exact peaks; of several that tie, the mix with the least sum of squares.

    That mix is symmetric where the structure is, and shows every part that collapses. None for a
    large structure, or where the peaks do not quite make a mechanism.
    """
    from scipy.optimize import nnls

    strength = places.strength
    if not 0 < strength.unknowns <= _MOST_FOR_DENSE_ALGEBRA:
        return None
    points, excess = critical_points(limits.excess(variables))
    points, excess = points.take(excess > -_AT_YIELD), excess[excess > -_AT_YIELD]
    points = points.take(places.leaders(points, excess, places.hinges(points), faces=True))
    capacity, sizes = points.of(limits.capacity), force_sizes(strength)
    if not capacity.any():
        return None
    matrix, rows = strength.matrix.toarray() * sizes, _unit_rows(strength, points) * sizes
    norms = np.linalg.norm(matrix, axis=1)
    basis, triangle = linalg.qr((matrix / norms[:, None]).T)
    gaps = (rows @ basis[:, len(matrix) :]).T  # the work of each self-stress, which must be none
    weighted = np.vstack([1e6 * gaps, capacity, 1e-1 * np.eye(len(points))])
    flow = nnls(weighted, np.eye(len(weighted))[len(gaps)], maxiter=30 * len(points))[0]
    used = flow > 1e-6 * flow.max()
    values, modes = np.linalg.svd(np.vstack([gaps[:, used], np.zeros(used.sum())]))[1:]
    modes = modes[(values > 1e-8).sum() :]
    flow = modes.T @ (modes @ flow[used])
    if not len(modes) or flow.min() <= 0:
        return None
    movements = np.zeros(strength.equilibrium.equations.size)
    strains = flow @ rows[used] @ basis[:, : len(matrix)]
    if len(matrix):
        movements[strength.rows] = linalg.solve_triangular(triangle[: len(matrix)], strains) / norms
    return Mechanism(strength, points.take(used), flow, movements, len(modes)).normalised()


def movements_along(
    strength: Strength, hinges: Hinges, nodes: Floats, member: Ints, x: Floats
) -> Floats:
    """(points, 3), global. Each member is kinked at its hinges, then moved to fit its nodes."""
    model, count = strength.model, len(x)
    member, x = np.append(member, np.arange(len(model.members))), np.append(x, model.lengths)
    position = strength.pieces.geometry(*strength.pieces.locate(member, x)).position
    moved = np.zeros((len(x), 3))
    places = strength.pieces.geometry(hinges.piece, hinges.t)
    for i in np.flatnonzero(np.isfinite(hinges.x)):
        beyond = (member == hinges.member[i]) & (x > hinges.x[i])
        arm = position[beyond] - places.position[i]
        moved[beyond] += hinges.rotation[i] * np.cross(places.axes[i, 2], arm)
        moved[beyond] += hinges.extension[i] * places.axes[i, 0]
    start, end = nodes[model.members.ends.T]
    chord, left = model.axes[:, 0], (end - start)[:, :3] - moved[count:]
    turn = np.cross(chord, left) / model.lengths[:, None]
    turn += chord * (start[:, 3:] * chord).sum(axis=1, keepdims=True)
    stretch = chord * ((left * chord).sum(axis=1) / model.lengths)[:, None]
    arm = position - model.nodes.xyz[model.members.start[member]]
    moved += start[member, :3] + np.cross(turn[member], arm) + stretch[member] * x[:, None]
    return moved[:count]
