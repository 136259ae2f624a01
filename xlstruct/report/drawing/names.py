"""The names of nodes and members, where there is room to tell whose they are."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from xlstruct.model import Ints
from xlstruct.report.drawing import pens
from xlstruct.report.drawing.bars import label_members
from xlstruct.report.drawing.labels import MOST_TRIED, Wanted
from xlstruct.report.drawing.paper import Paper
from xlstruct.report.drawing.spots import around, half_sizes, misread
from xlstruct.report.drawing.view import COMPASS, View
from xlstruct.report.drawing.wording import LONGEST_NAME, shortened_apart

MOST_NAMED = 130
_LONGEST_ALONG = 2 * LONGEST_NAME  # letters of a name that runs along its member
_SHORTEST_WITH_NODES, _SHORTEST_NAMED = 16.0, 34.0  # pixels of member


def name_nodes(paper: Paper, view: View, nodes: Ints, *, chosen: bool) -> None:
    """Those that were `chosen` are named however crowded the drawing is."""
    if not len(nodes) or (not chosen and _is_crowded(view, nodes, _SHORTEST_WITH_NODES)):
        return
    nodes = nodes[:MOST_TRIED]
    crowding = view.crowding[nodes]
    # A support is mostly under its node, so the name of one keeps well above.
    upward = np.where(np.isin(nodes, view.model.supports.node), 1.3, 0.05)[:, None]
    cost = crowding.clip(0.2) ** 3 + 0.01 * crowding - upward * COMPASS[:, 1].clip(None, 0.5)
    away = COMPASS[cost.argmin(axis=1)]
    names = [_fitted(view, view.model.nodes.names, nodes, LONGEST_NAME)]
    half = half_sizes(names, pens.NODE_NAME)
    spots = around((view.nodes[nodes] + 2.0 * away)[None], away[None], half)
    essential = len(nodes) if chosen or not view.is_dense else 0
    wrong = misread(spots.anchors + spots.offsets, half, view.nodes[None, nodes], view.nodes[None])
    spots = replace(spots, costs=np.where(wrong, np.inf, spots.costs))
    paper.wanted.append(Wanted(names, pens.NODE_NAME, half, spots, 2, essential))


def name_members(paper: Paper, view: View, members: Ints, *, chosen: bool) -> None:
    if chosen or not _is_crowded(view, members, _SHORTEST_NAMED):
        names = _fitted(view, view.model.members.names, members, _LONGEST_ALONG)
        essential = len(members) * chosen
        label_members(paper, view, members, [names], pens.MEMBER_NAME, rank=3, essential=essential)


def has_room_for_names(view: View) -> bool:
    return view.usual_length >= _SHORTEST_NAMED


def _fitted(view: View, names: Sequence[str], which: Ints, longest: int) -> list[str]:
    """Shortened to about the length of a member."""
    letters = int(np.clip(view.usual_length / 6, 7, longest))
    return shortened_apart([names[index] for index in which], letters)


def _is_crowded(view: View, named: Ints, shortest: float) -> bool:
    return len(named) > MOST_NAMED or view.usual_length < shortest
