"""The deflection of a span from its chord, and the drift of a storey.

Movement is taken across the chord, in the vertical plane. A cantilever has no chord that stays
put, so its movement is taken from its root, the root's rotation included.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from xlstruct.analysis.stiffness import Solution
from xlstruct.members.pieces import Pieces
from xlstruct.members.piecewise import Piecewise
from xlstruct.members.statics import NODES, TO_COEFFICIENTS
from xlstruct.model import Flags, Floats, Ints
from xlstruct.model.geometry import member_axes
from xlstruct.model.requests.serviceability import Span, Storey


@dataclass(frozen=True, eq=False)
class Deflections:
    """Arrays of (loadings, spans) describe the point that is furthest from the chord."""

    length: Floats  # (spans,)
    cantilever: Flags  # (spans,)
    deflection: Floats  # from the chord
    share: Floats  # of the way along the chord
    ends: Floats  # (loadings, spans, 2): the chord's own movement
    member: Ints
    x: Floats


def span_deflections(solution: Solution, spans: Sequence[Span], is_tip: Flags) -> Deflections:
    """`is_tip` (spans, 2) marks the free end of each cantilever."""
    model = solution.model
    ends = np.array([(span.nodes[0], span.nodes[-1]) for span in spans])
    origin, chord = model.nodes.xyz[ends[:, 0]], np.diff(model.nodes.xyz[ends], axis=1)[:, 0]
    across = member_axes(chord, np.zeros(len(spans)))[:, 1]
    along = chord / (chord**2).sum(axis=1, keepdims=True)
    anchors = np.where(is_tip, ends[:, ::-1], ends)
    moved = np.einsum("lsei,si->lse", solution.displacements[:, anchors, :3], across)

    whole = solution.diagrams.pieces
    member = np.concatenate([span.members for span in spans])
    owner = np.repeat(np.arange(len(spans)), [len(span.members) for span in spans])
    piece = np.concatenate([np.arange(int(whole.first[m]), int(whole.last[m]) + 1) for m in member])
    span = np.repeat(owner, (whole.last - whole.first + 1)[member])
    offset = whole.geometry(piece[:, None], NODES).position - origin[span, None]
    share = np.einsum("pgi,pi->pg", offset, along[span]) @ TO_COEFFICIENTS.T
    relative = -np.diff(moved)[:, span] * share
    relative[..., 0] -= moved[:, span, 0]
    for axis, name in enumerate(("Dx", "Dy", "Dz")):
        relative += solution.diagrams[name].coefficients[:, piece] * across[span, axis, None]
    found = Piecewise(Pieces(model, whole.member[piece], whole.bounds[piece]), relative).extremes()

    upward = found.max > -found.min
    peak, x = np.where(upward, found.max, found.min), np.where(upward, found.x_max, found.x_min)
    starts = np.searchsorted(owner, np.arange(len(spans)))
    worst = np.array([np.lexsort((-abs(row), owner))[starts] for row in peak])
    peak, x = np.take_along_axis(peak, worst, 1), np.take_along_axis(x, worst, 1)
    offset = whole.geometry(*whole.locate(member[worst], x)).position - origin
    share = np.einsum("lsi,si->ls", offset, along)
    length = np.linalg.norm(chord, axis=1)
    return Deflections(length, is_tip[:, 0] | is_tip[:, 1], peak, share, moved, member[worst], x)


def storey_movements(solution: Solution, storeys: Sequence[Storey]) -> tuple[Floats, Floats]:
    """Heights, and (loadings, storeys, 2) sideways movements of the bottom and the top.

    In space they are taken in the direction of the drift.
    """
    ends = np.array([(storey.bottom, storey.top) for storey in storeys])
    sideways = solution.displacements[:, ends][..., [0, 2]]
    drift = sideways[:, :, 1] - sideways[:, :, 0]
    angle = np.arctan2(drift[..., 1] * np.copysign(1, drift[..., 0]), abs(drift[..., 0]))
    moved = np.einsum("lsei,ils->lse", sideways, np.array([np.cos(angle), np.sin(angle)]))
    return np.diff(solution.model.nodes.xyz[ends, 1])[:, 0], moved
