"""From the model's space to pixels: true proportions in a plane, isometric otherwise."""

from functools import cached_property

import numpy as np

from xlstruct.members.shape import CentreLine, centre_line, parameter
from xlstruct.model import Floats, Ints, Model, Structure
from xlstruct.report.drawing.projection import axonometric
from xlstruct.report.drawing.vectors import spread, unit

CURVE_SEGMENTS = 32
COMPASS = np.array([[np.cos(a), np.sin(a)] for a in np.radians(np.arange(0, 360, 45))])


def _centre_line(model: Model, member: Ints, x: Floats) -> CentreLine:
    return centre_line(model, member, parameter(model, member, x))


def _to_global(model: Model, member: Ints, vectors: Floats) -> Floats:
    return np.einsum("...i,...ij->...j", vectors, model.axes[member])


def points_on(model: Model, member: Ints, x: Floats) -> Floats:
    """Global points at distances x along the chords, on the curve where there is one."""
    start = model.nodes.xyz[model.members.start[member]]
    if not model.members.rise[member].any():
        return start + model.axes[member, 0] * x[..., None]
    member, x = np.broadcast_arrays(member, x)
    return start + _to_global(model, member, _centre_line(model, member, x).offset)


def axes_on(model: Model, member: Ints, x: Floats) -> Floats:
    """(..., 3, 3): the tangent, y and z at those points."""
    member, x = np.broadcast_arrays(member, x)
    axes = model.axes[member]
    if not model.members.rise[member].any():
        return axes
    tangent, z = _to_global(model, member, _centre_line(model, member, x).tangent), axes[..., 2, :]
    return np.stack([tangent, np.cross(z, tangent), z], axis=-2)


class View:
    """Pixels have y up, and the middle of the structure at their origin."""

    def __init__(self, model: Model, width: float, height: float) -> None:
        self.model = model
        self.is_plane = model.structure is Structure.PLANE
        self.projection = np.eye(3)[:, :2] if self.is_plane else axonometric(model)
        curved = np.flatnonzero(model.members.is_curved)
        curves = points_on(model, *self.along(curved))
        flat = np.vstack([model.nodes.xyz, curves]) @ self.projection
        extent = np.ptp(flat, axis=0)
        self.middle = (flat.min(axis=0) + flat.max(axis=0)) / 2
        self.scale = 1 / max(extent[0] / width, extent[1] / height, 1e-300)
        self.extent = extent * self.scale
        self.is_beam = self.is_plane and bool(self.extent[1] < 1e-6 * width)
        self.nodes = self.pixels(model.nodes.xyz)
        self.lengths = np.linalg.norm(self.vectors(model.chords), axis=1) * self.scale
        steps = np.diff(self.pixels(curves).reshape(-1, CURVE_SEGMENTS + 1, 2), axis=1)
        self.lengths[curved] = np.linalg.norm(steps, axis=2).sum(axis=1)

    def pixels(self, points: Floats) -> Floats:
        return (points @ self.projection - self.middle) * self.scale

    def vectors(self, vectors: Floats) -> Floats:
        """Projected, but not scaled."""
        return vectors @ self.projection

    def at(self, member: Ints, x: Floats) -> Floats:
        return self.pixels(points_on(self.model, member, x))

    def direction(self, member: Ints, x: Floats, axis: int) -> Floats:
        """A member's tangent, y or z, as it is seen."""
        if not self.model.members.rise[member].any():
            seen = self.vectors(self.model.axes[member, axis])
            return np.broadcast_to(seen, (*np.broadcast_shapes(np.shape(member), np.shape(x)), 2))
        return self.vectors(axes_on(self.model, member, x)[..., axis, :])

    def along(self, curved: Ints) -> tuple[Ints, Floats]:
        """Stations that trace curved members."""
        owner, index = spread(np.full(len(curved), CURVE_SEGMENTS + 1))
        member = curved[owner]
        return member, centre_line(self.model, member, index / CURVE_SEGMENTS).x

    @cached_property
    def degrees(self) -> Ints:
        """How many members meet at each node."""
        return np.bincount(self.model.members.ends.ravel(), minlength=len(self.nodes))

    @cached_property
    def is_chain(self) -> bool:
        """A beam, an arch or a single bay: no more than two members meet anywhere."""
        return bool(self.degrees.max() <= 2)

    @cached_property
    def usual_length(self) -> float:
        return float(np.median(self.lengths))

    @cached_property
    def spacing(self) -> float:
        """The usual clear distance between members, in pixels: a grid's is its panel."""
        if self.is_beam:
            return 1.2 * float(self.extent[0]) ** 0.8
        between = 2 * float(np.prod(self.extent + 30)) / max(float(self.lengths.sum()), 1.0)
        return max(between, 0.3 * float(self.extent.max())) if self.is_chain else between

    @cached_property
    def is_dense(self) -> bool:
        """No room for a label to every member."""
        shortest = 42 if len(self.lengths) < 150 else 70
        return self.spacing < shortest and bool(np.percentile(self.lengths, 75) < shortest)

    @cached_property
    def depth(self) -> float:
        """How far from its member the peak of a diagram is drawn."""
        share = 0.29 if self.is_plane or self.is_chain else 0.22  # isometric diagrams overlap more
        return float(np.clip(min(share * self.spacing, 0.17 * self.extent.max()), 2.0, 52.0))

    @cached_property
    def symbol(self) -> float:
        """Half the width of a support."""
        supports = max(len(self.model.supports), 1)
        return float(np.clip(min(self.spacing / 7, self.extent.max() / supports / 7), 2.0, 7.0))

    @cached_property
    def end_directions(self) -> Floats:
        """(members, 2, 2): from each end into its member."""
        member = np.arange(len(self.model.members))[:, None]
        x = self.model.lengths[:, None] * np.array([0.0, 1.0])
        return unit(self.direction(member, x, 0)) * np.array([[1.0], [-1.0]])

    @cached_property
    def crowding(self) -> Floats:
        """(nodes, 8): for each point of COMPASS, the cosine of its angle to the nearest member."""
        crowding = np.full((len(self.nodes), len(COMPASS)), -1.0)
        cosines = self.end_directions.reshape(-1, 2) @ COMPASS.T
        np.maximum.at(crowding, self.model.members.ends.ravel(), cosines)
        return crowding

    def crowded(self, node: Ints, direction: Floats) -> Floats:
        """`crowding` at the nearest point of the compass."""
        return self.crowding[node, (direction @ COMPASS.T).argmax(axis=-1)]
