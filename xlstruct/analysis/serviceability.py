"""The deflection of a span from its chord, and the drift of a storey.

Movement is taken across the chord, in the vertical plane. A cantilever has no chord that stays
put, so its movement is taken from its root, the root's rotation included.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from xlstruct.analysis.pattern import Patterned
from xlstruct.analysis.stiffness import Solution
from xlstruct.analysis.wording import listed
from xlstruct.members.pieces import Pieces
from xlstruct.members.piecewise import Piecewise
from xlstruct.members.statics import NODES, TO_COEFFICIENTS
from xlstruct.model import Flags, Floats, Ints, Model
from xlstruct.model.geometry import member_axes
from xlstruct.model.requests.serviceability import Span, Storey

_SAMPLED = np.linspace(-1, 1, 41)  # only to choose a pattern, whose extreme is then exact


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


class _Relative(NamedTuple):
    """Movement from the chords, piece by piece along the spans."""

    pieces: Pieces
    coefficients: Floats  # (loadings, pieces, terms)
    span: Ints  # of each piece
    ends: Floats  # (loadings, spans, 2): the chord's own movement


def _chords(model: Model, spans: Sequence[Span]) -> tuple[Ints, Floats, Floats]:
    """End nodes, origins and vectors."""
    ends = np.array([(span.nodes[0], span.nodes[-1]) for span in spans])
    return ends, model.nodes.xyz[ends[:, 0]], np.diff(model.nodes.xyz[ends], axis=1)[:, 0]


def _relative(solution: Solution, spans: Sequence[Span], is_tip: Flags) -> _Relative:
    ends, origin, chord = _chords(solution.model, spans)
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
    pieces = Pieces(solution.model, whole.member[piece], whole.bounds[piece])
    return _Relative(pieces, relative, span, moved)


def span_deflections(solution: Solution, spans: Sequence[Span], is_tip: Flags) -> Deflections:
    """`is_tip` (spans, 2) marks the free end of each cantilever."""
    relative, whole = _relative(solution, spans, is_tip), solution.diagrams.pieces
    found = Piecewise(relative.pieces, relative.coefficients).extremes()
    member, owner = (x[relative.pieces.first] for x in (relative.pieces.member, relative.span))
    upward = found.max > -found.min
    peak, x = np.where(upward, found.max, found.min), np.where(upward, found.x_max, found.x_min)
    starts = np.searchsorted(owner, np.arange(len(spans)))
    worst = np.array([np.lexsort((-abs(row), owner))[starts] for row in peak])
    peak, x = np.take_along_axis(peak, worst, 1), np.take_along_axis(x, worst, 1)
    _, origin, chord = _chords(solution.model, spans)
    offset = whole.geometry(*whole.locate(member[worst], x)).position - origin
    length = np.linalg.norm(chord, axis=1)
    share = np.einsum("lsi,si->ls", offset, chord) / length**2
    cantilever = is_tip[:, 0] | is_tip[:, 1]
    return Deflections(length, cantilever, peak, share, relative.ends, member[worst], x)


def worst_patterns(patterned: Patterned, spans: Sequence[Span], is_tip: Flags) -> Model:
    """With a case for each placing, in any of the loadings, that is the worst for some span."""
    names, factors = patterned.names, patterned.factors
    relative = _relative(patterned.solution, spans, is_tip)
    samples = Piecewise(relative.pieces, relative.coefficients).sample(_SAMPLED)
    sizes = patterned.bounds(samples) * np.array([1, -1])[:, None, None, None]
    parts, rows = patterned.terms(samples)[1], {}
    for span in range(len(spans)):
        own = relative.span == span
        side, loading, *at = np.unravel_index(sizes[:, :, own].argmax(), sizes[:, :, own].shape)
        factor = factors[loading, patterned.case]
        added = (-1.0) ** side * factor * parts[:, own][:, at[0], at[1]]
        loaded = added > 1e-9 * abs(added).max()
        on = listed([patterned.spans[i] for i in np.flatnonzero(loaded)], 4) or "no span"
        case = patterned.solution.model.loads.cases[patterned.case]
        name = f"{names[loading]}, {case} on {on}" if factor else names[loading]
        rows[(*factors[loading], *(factor * loaded))] = name
    model = patterned.solution.model
    return model.with_loads(model.loads.factored(tuple(rows.values()), np.array(list(rows))))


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
