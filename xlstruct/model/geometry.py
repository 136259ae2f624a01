"""The axes of members and supports, as the workbook format defines them."""

import numpy as np

from xlstruct.model.arrays import Flags, Floats

# A member this close to plumb is vertical, so that round-off cannot turn its axes over.
PLUMB = 1e-9


def is_vertical(direction: Floats) -> Flags:
    return np.hypot(direction[:, 0], direction[:, 2]) <= PLUMB


def member_axes(chord: Floats, roll: Floats) -> Floats:
    """(members, 3, 3), whose rows are the local x, y and z in global components."""
    x = np.array(chord.T, order="C")
    x /= np.linalg.norm(x, axis=0)
    z = np.where(is_vertical(x.T), [[0.0], [0.0], [1.0]], [-x[2], np.zeros_like(x[0]), x[0]])
    z /= np.linalg.norm(z, axis=0)
    y = np.array([z[i - 2] * x[i - 1] - z[i - 1] * x[i - 2] for i in range(3)])
    if roll.any():
        cos, sin = np.cos(roll), np.sin(roll)
        y, z = cos * y + sin * z, cos * z - sin * y
    return np.array([x, y, z]).transpose(2, 0, 1)


def support_axes(angle: Floats) -> Floats:
    """(supports, 6, 6), turning global movements or forces into the support's own."""
    cos, sin = np.cos(angle), np.sin(angle)
    # A quarter turn must leave exact zeros.
    cos, sin = np.where(abs(cos) < 1e-15, 0.0, cos), np.where(abs(sin) < 1e-15, 0.0, sin)
    axes = np.zeros((len(angle), 6, 6))
    for x in (0, 3):
        axes[:, x, x] = axes[:, x + 1, x + 1] = cos
        axes[:, x, x + 1], axes[:, x + 1, x] = sin, -sin
        axes[:, x + 2, x + 2] = 1.0
    return axes
