"""Small shapes in pixels: arrows, and the parts from which supports are made."""

import numpy as np

from xlstruct.model import Floats
from xlstruct.report.drawing.vectors import across, unit

GAP = [np.nan, np.nan]


def placed(shape: Floats, origin: Floats, direction: Floats, size: float | Floats) -> Floats:
    """A shape of (along, across) points at each origin: (..., points, 2)."""
    along, side = direction[..., None, :], across(direction)[..., None, :]
    return origin[..., None, :] + size * (shape[:, :1] * along + shape[:, 1:] * side)


_HEAD = np.array([[0, 0], [-1, 0.3], [-1, -0.3], [0, 0]])


def arrows(tails: Floats, tips: Floats, head: float = 7.0) -> Floats:
    """(..., 5, 2). A short arrow has a smaller head."""
    tails, tips = np.broadcast_arrays(tails, tips)
    size = np.minimum(head, 0.7 * np.linalg.norm(tips - tails, axis=-1))[..., None, None]
    heads = placed(_HEAD, tips, unit(tips - tails), size)
    return np.concatenate([tails[..., None, :], heads], axis=-2)


def double_arrows(tails: Floats, tips: Floats) -> Floats:
    """A moment as a vector, by the right-hand rule."""
    first = arrows(tails, tips - 7.0 * unit(tips - tails))
    return np.concatenate([first, arrows(tails, tips)[..., 1:, :]], axis=-2)


def turning_arrows(centres: Floats, sense: Floats, radius: float) -> Floats:
    """Arcs over their centres, anticlockwise where `sense` is 1 and clockwise where it is -1."""
    angles = np.pi / 2 + sense[..., None] * np.radians(np.linspace(-115, 125, 13))
    arcs = centres[..., None, :] + radius * np.stack([np.cos(angles), np.sin(angles)], axis=-1)
    heads = placed(_HEAD, arcs[..., -1, :], unit(arcs[..., -1, :] - arcs[..., -3, :]), 6.0)
    return np.concatenate([arcs, heads[..., 1:, :]], axis=-2)


def _ground(at: float, half: float = 1.4) -> list[list[float]]:
    """A line with hatching behind it, in one stroke."""
    points = []
    for side in np.linspace(-half, half, 5).tolist():
        points += [[at, side], [at + 0.6, side - 0.5], [at, side]]
    return points[1:]


def _wheels(at: float) -> list[list[float]]:
    turns = np.linspace(0, 2 * np.pi, 7)
    wheel = 0.3 * np.stack([np.cos(turns), np.sin(turns)], axis=1)
    return [*(wheel + np.array([at, -0.5])).tolist(), GAP, *(wheel + np.array([at, 0.5])).tolist()]


def _spiral() -> Floats:
    turns = np.linspace(0, 3.5 * np.pi, 22)
    radius = 0.25 + 0.75 * turns / turns[-1]
    return np.stack([radius * np.sin(-turns), radius * np.cos(turns)], axis=1)


# In half-widths of a support, with the first coordinate pointing from the node to the ground.
_TRIANGLE = [[0, 0], [1.5, 0.9], [1.5, -0.9], [0, 0]]
_ZIGZAG = [[0, 0], [0.7, 0], *([0.95 + 0.45 * i, 0.6 * (-1) ** i] for i in range(5)), [3, 0]]
FIXED = np.array(_ground(0.0, 1.6))
PINNED = np.array([*_TRIANGLE, GAP, *_ground(1.5)])
ROLLER = np.array([*_TRIANGLE, GAP, *_wheels(1.8), GAP, *_ground(2.1)])
GUIDED = np.array([[0, -1.3], [0, 1.3], GAP, *_wheels(0.35), GAP, *_ground(0.7)])
NO_ROTATION = 0.7 * np.array([[-1, -1], [-1, 1], [1, 1], [1, -1], [-1, -1]])
SPRING = np.array([*_ZIGZAG, [3.5, 0], GAP, *_ground(3.5, 1.0)])
SPIRAL = _spiral()
ROTATION_SPRING = np.array([*(1.7 * SPIRAL).tolist(), [2.4, 0], GAP, *_ground(2.4, 0.8)])

# Along a member, from one of its ends.
SHEAR_RELEASE = np.array([[1.2, -1], [1.2, 1], GAP, [1.8, -1], [1.8, 1]])
AXIAL_RELEASE = np.array([[2.6, 0.55], [1, 0.55], [1, -0.55], [2.6, -0.55]])
TORSION_RELEASE = np.array([[1.6, -0.7], [3, 0.7], GAP, [1.6, 0.7], [3, -0.7]])
CUT = np.array([[-0.7, -1], [-0.1, 1], GAP, [0.1, -1], [0.7, 1]])
