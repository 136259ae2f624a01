"""How large the charts of a model are, and how its members are shared among them."""

import numpy as np

from xlstruct.model import Flags, Model, Structure
from xlstruct.report.drawing import FULL, HALF
from xlstruct.report.drawing.view import View

HEIGHTS = (265, 380, 740)  # pixels, for three, two and one to a page
_MOST_SHARED_OUT = 400  # members
_DIRECTIONS = {0: ", members along X", 2: ", members along Z", 1: ", upright members"}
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

    Moments and shears would hide each other where beams cross in an isometric view, and axial
    forces too where an arch springs from its deck.
    """
    members = view.model.members
    if quantity in ("M", "V", "N") and len(members) <= _MOST_SHARED_OUT:
        if view.is_plane and _springs_from_a_beam(view):
            return {", curved members": members.is_curved, ", straight members": ~members.is_curved}
        direction = abs(view.model.axes[:, 0]).argmax(axis=1)
        meeting = np.bincount(members.ends[~members.is_bar].ravel(), minlength=1)
        if quantity != "N" and not view.is_plane and meeting.max() >= 4:
            return {words: direction == axis for axis, words in _DIRECTIONS.items()}
    return {"": np.ones(len(members), dtype=bool)}


def _springs_from_a_beam(view: View) -> bool:
    """Whether a curved member meets a straight one, not a bar, at less than 60 degrees."""
    members = view.model.members
    curved, straight = members.is_curved, ~members.is_curved & ~members.is_bar
    meet = members.ends[curved].reshape(-1, 1) == members.ends[straight].ravel()
    rib, deck = (view.end_directions[kind].reshape(-1, 2) for kind in (curved, straight))
    return bool((meet & (rib @ deck.T > 0.5)).any())


def _fills_the_page(view: View) -> bool:
    """From side to side, so that a taller chart would not make it larger."""
    return bool(view.extent[0] > FULL - _MARGINS - 1)


def _has_room_at_joints(view: View) -> bool:
    lengths = view.lengths[~view.model.members.is_bar]
    if view.is_chain or not len(lengths):
        return True
    overlap = 1.5 if view.model.structure is Structure.SPACE else 1.0  # frames behind frames
    return bool(np.median(lengths) > overlap * _SHORTEST_FRAME_MEMBER)
