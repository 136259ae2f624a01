"""The direction from which a grid or a space structure is seen.

Isometric, unless that puts nodes behind other nodes or members: then the view among a few others
that hides least. In all of them Y is up, X runs down to the right and Z down to the left.
"""

from weakref import WeakKeyDictionary

import numpy as np

from xlstruct.model import Floats, Ints, Model
from xlstruct.report.drawing.vectors import distances

ISOMETRIC = (45.0, 35.264)  # degrees: the turn about Y, and the tilt
_VIEWS = [ISOMETRIC] + [
    (turn, tilt) for tilt in (35.264, 25.0, 16.0, 48.0, 60.0) for turn in (33.0, 24.0, 14.0, 57.0)
]
_CLEAR = 0.04  # of the width of the picture
_MOST_COMPARED = 80  # members
_chosen: WeakKeyDictionary[Model, Floats] = WeakKeyDictionary()


def axonometric(model: Model) -> Floats:
    """(3, 2): from global axes to right and up."""
    if model not in _chosen:
        nodes, ends = np.unique(model.members.ends[:_MOST_COMPARED], return_inverse=True)
        projections = [_projection(*view) for view in _VIEWS]
        hidden = [_hidden(model.nodes.xyz[nodes] @ p, ends.reshape(-1, 2)) for p in projections]
        # Another view must be clearly better than those before it.
        _chosen[model] = projections[np.argmin(hidden + 0.01 * np.arange(len(hidden)))]
    return _chosen[model]


def _projection(turn: float, tilt: float) -> Floats:
    (cos, level), (sin, up) = np.cos(np.radians([turn, tilt])), np.sin(np.radians([turn, tilt]))
    return np.array([[cos, 0.0, -sin], [-sin * up, level, -cos * up]]).T


def _hidden(flat: Floats, ends: Ints) -> float:
    """Grows with each node that is seen close to a member that does not end there."""
    width = max(float((np.ptp(flat, axis=0) * [1.0, 1.5]).max()), 1e-300)
    nearness = (1 - distances(flat, flat[ends]) / (_CLEAR * width)).clip(0)
    nearness[ends.T, np.arange(len(ends))] = 0.0
    return float((nearness**2).sum())
