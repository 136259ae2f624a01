"""Small operations on arrays of points in the plane of a drawing."""

import numpy as np

from xlstruct.model import Floats, Ints


def length(vectors: Floats) -> Floats:
    return np.sqrt(dot(vectors, vectors))


def dot(first: Floats, second: Floats) -> Floats:
    return np.einsum("...i,...i->...", first, second)


def unit(vectors: Floats) -> Floats:
    """Of length one; a zero vector stays zero."""
    return vectors / np.maximum(length(vectors), 1e-300)[..., None]


def across(vectors: Floats) -> Floats:
    """Turned a quarter anticlockwise."""
    return np.stack([-vectors[..., 1], vectors[..., 0]], axis=-1)


def distances(points: Floats, segments: Floats) -> Floats:
    """(..., n): from each of (..., 2) points to each of (n, 2, 2) segments."""
    offset, step = points[..., None, :] - segments[:, 0], segments[:, 1] - segments[:, 0]
    share = (dot(offset, step) / np.maximum(dot(step, step), 1e-300)).clip(0, 1)
    return length(offset - share[..., None] * step)


def spread(counts: Ints) -> tuple[Ints, Ints]:
    """For `counts[i]` items of each owner i: every item's owner, and its index within it."""
    owner = np.repeat(np.arange(len(counts)), counts)
    return owner, np.arange(len(owner)) - (np.cumsum(counts) - counts)[owner]
