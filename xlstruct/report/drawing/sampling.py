"""Where to sample exact diagrams, so that a polygon follows them and no peak or jump is missed."""

from dataclasses import replace

import numpy as np

from xlstruct.members.diagrams import Diagrams
from xlstruct.members.piecewise import Piecewise, crossings, derivative, evaluate
from xlstruct.model import SECTION_FORCES, Flags, Floats, Ints
from xlstruct.report.drawing.vectors import spread

NEGLIGIBLE = 1e-7  # of the typical force, as where a token J stands for none
MOST_SEGMENTS = 16  # to a piece
TOLERANCE = 0.4  # pixels between a curve and its polygon
_PROBES = np.linspace(-1.0, 1.0, 5)


def without_round_off(
    diagrams: Diagrams, quantity: str, loadings: Ints, force_scale: float | Floats = 0.0
) -> Piecewise:
    """A diagram is drawn to the scale of its own peak, so one of pure round-off is made zero."""
    curve = diagrams[quantity].select(loadings)
    if quantity not in SECTION_FORCES:
        return curve
    arms = np.repeat([1.0, diagrams.pieces.model.size], 3)
    basic = diagrams.basic_forces
    typical = abs(basic / arms[[0, 3, 3, 3, 3, 3]]).max(axis=(1, 2))
    typical = (typical if diagrams.factors is None else abs(diagrams.factors) @ typical)[loadings]
    floor = NEGLIGIBLE * np.maximum(typical, force_scale) * arms[SECTION_FORCES.index(quantity)]
    real = abs(curve.coefficients).max(axis=(1, 2)) > floor
    return replace(curve, coefficients=curve.coefficients * real[:, None, None])


def member_ends(member: Ints) -> Flags:
    changes = member[1:] != member[:-1]
    return np.r_[True, changes] | np.r_[changes, True]


def stations(
    diagrams: Diagrams, curves: list[Piecewise], depth: float, fewest: int = 1
) -> tuple[Ints, Ints, Floats, Flags]:
    """Piece, member, x and side of points that include both ends of every piece.

    A polygon of n sides misses a parabola by its sag over n², which sets each piece's n.
    """
    pieces = diagrams.pieces
    probed = np.stack([curve.sample(_PROBES) for curve in curves])
    chord = probed[..., :1] + (probed[..., -1:] - probed[..., :1]) * (_PROBES + 1) / 2
    peak = np.maximum(abs(probed).max(axis=(0, 2, 3)), 1e-300)[:, None]
    sag = (abs(probed - chord).max(axis=(0, 3)) / peak).max(axis=0)
    segments = np.ceil(np.sqrt(sag * depth / TOLERANCE) - 1e-3)
    share = np.bincount(pieces.member)[pieces.member]
    segments = np.maximum(segments, np.ceil(fewest / share)).clip(1, MOST_SEGMENTS).astype(int)
    piece, index = spread(segments + 1)
    last = index == segments[piece]
    start, end = pieces.span[piece].T
    x = np.where(last, end, start + (end - start) * index / segments[piece])
    return piece, pieces.member[piece], x, ~last


def jumps(piece: Ints, member: Ints, value: Floats) -> Flags:
    """(sets, points): on either side of a jump between two pieces of one member."""
    meets = (np.diff(piece) != 0) & (np.diff(member) == 0)
    jump = meets & (abs(np.diff(value, axis=1)) > 1e-4 * abs(value).max(axis=1, keepdims=True))
    return np.pad(jump, ((0, 0), (1, 0))) | np.pad(jump, ((0, 0), (0, 1)))


def crests(curve: Piecewise) -> tuple[Ints, Floats, Floats]:
    """Member, and (sets, n) x and value, of smooth peaks that may not be a member's extremes.

    Those are on members of several pieces, or beyond a parabola. NaN is no peak.
    """
    pieces, size = curve.pieces, abs(curve.coefficients)
    peak = size.max(axis=(1, 2), keepdims=True)
    is_wavy = (size[..., 3:] > 1e-6 * peak).any(axis=(0, 2))
    chosen = np.flatnonzero(is_wavy | (np.bincount(pieces.member)[pieces.member] > 1))
    polynomials = curve.coefficients[:, chosen, None]
    slopes = derivative(polynomials)
    if not len(chosen) or slopes.shape[-1] < 2:
        return np.zeros(0, dtype=int), np.zeros((len(peak), 0)), np.zeros((len(peak), 0))
    t = crossings(slopes.reshape(-1, slopes.shape[-1])).reshape(len(peak), len(chosen), -1)
    value = evaluate(polynomials, t)
    is_crest = (t < 1) & (np.sign(value) * evaluate(derivative(slopes), t) < -1e-5 * peak)
    piece, slot = np.nonzero(is_crest.any(axis=0))
    x = pieces.line(chosen[piece], t[:, piece, slot]).x
    return pieces.member[chosen[piece]], x, np.where(is_crest, value, np.nan)[:, piece, slot]
