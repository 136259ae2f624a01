"""How large the charts of a model are, and how its members are shared among them."""

import numpy as np

from xlstruct.model import Flags, Model
from xlstruct.report.drawing import FULL, HALF
from xlstruct.report.drawing.view import View

HEIGHTS = (265, 380, 740)  # pixels, for three, two and one to a page
_MOST_SHARED_OUT = 400  # members
_MARGINS = 100.0
_SHORTEST_FRAME_MEMBER = 85.0  # that has room for a value at each end


def chart_size(model: Model) -> tuple[int, int]:
    """The least height at which the labels have room. Tall structures go in pairs."""
    view = View(model, 1000.0, 1000.0)
    slenderness = view.extent[1] / max(view.extent[0], 1.0)
    width = HALF if slenderness > 1.4 else FULL
    small, medium = (View(model, width - _MARGINS, height - _MARGINS) for height in HEIGHTS[:2])
    is_simple = small.is_chain and small.is_plane and small.extent[0] > 0.6 * (width - _MARGINS)
    if is_simple or _fills_the_page(small):
        return width, HEIGHTS[0]
    if _fills_the_page(medium) or (medium.spacing > 45 and _has_room_at_joints(medium)):
        return width, HEIGHTS[1]
    return (HALF if slenderness > 2.8 else FULL), HEIGHTS[2]


def families(view: View, quantity: str) -> dict[str, Flags]:
    """Members whose diagrams share a chart, by words for its title.

    Where beams cross in an isometric view, their moments and shears would hide each other.
    """
    model = view.model
    direction, bends = abs(model.axes[:, 0]).argmax(axis=1), ~model.members.is_bar
    meeting = np.bincount(model.members.ends[bends].ravel(), minlength=1)
    cross = not view.is_plane and meeting.max() >= 4 and len(np.unique(direction[bends])) > 1
    if not cross or quantity not in ("M", "V") or len(direction) > _MOST_SHARED_OUT:
        return {"": np.ones(len(direction), dtype=bool)}
    names = {0: ", members along X", 2: ", members along Z", 1: ", upright members"}
    return {words: direction == axis for axis, words in names.items() if (direction == axis).any()}


def _fills_the_page(view: View) -> bool:
    """From side to side, so that a taller chart would not make it larger."""
    return bool(view.extent[0] > FULL - _MARGINS - 1)


def _has_room_at_joints(view: View) -> bool:
    lengths = view.lengths[~view.model.members.is_bar]
    if view.is_chain or not len(lengths):
        return True
    return bool(np.median(lengths) > _SHORTEST_FRAME_MEMBER)
