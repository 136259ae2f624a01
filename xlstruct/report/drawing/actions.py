"""Arrows for forces and moments, with their values. Arrays are (sets, arrows, ...)."""

from itertools import pairwise

import numpy as np

from xlstruct.model import Flags, Floats, Ints
from xlstruct.report.chart import Pen
from xlstruct.report.drawing import pens, symbols
from xlstruct.report.drawing.paper import Paper
from xlstruct.report.drawing.sums import once_each
from xlstruct.report.drawing.vectors import across, distances, unit
from xlstruct.report.drawing.view import View
from xlstruct.report.drawing.wording import Words, worded

STAGGER, _ASIDE = 14.0, 7.0  # pixels
_MOST_COMPARED = 100_000  # pairs of an arrow and a member


def arrow_length(view: View) -> float:
    return float(np.clip(0.5 * view.spacing, 18.0, 40.0))


def draw_forces(
    paper: Paper,
    view: View,
    points: Floats,
    directions: Floats,
    texts: Words,
    pen: Pen,
    *,
    shown: Flags | None = None,
    leaving: Flags | bool = False,
    standoff: float = 2.0,
    as_moments: bool = False,
    members: Flags | None = None,
) -> None:
    """Arrows that end at their points, or start there where `leaving`. Directions are as seen.

    One that would be lost in the line of one of the `members` is drawn beside it.
    """
    leaves = np.asarray(leaving)[..., None]
    outward = np.where(leaves, directions, -directions)
    lengths = arrow_length(view) + STAGGER * _is_staggered(points, directions, texts)[:, None]
    near, far = points + outward * standoff, points + outward * (standoff + lengths)
    if members is not None:
        above = across(directions) * np.where(directions[..., :1] < 0, -_ASIDE, _ASIDE)
        aside = above * _lies_along(view, members, near, far)[..., None]
        near, far = near + aside, far + aside
    shape = symbols.double_arrows if as_moments else symbols.arrows
    paper.lines(pen, shape(np.where(leaves, near, far), np.where(leaves, far, near)), shown)
    paper.label(far, outward, texts, pens.font_of(pen), owners=(near + 2 * far) / 3)


def _lies_along(view: View, members: Flags, near: Floats, far: Floats) -> Flags:
    lines = view.nodes[view.model.members.ends[members & ~view.model.members.is_curved]]
    if not 0 < len(lines) * near.size <= _MOST_COMPARED:
        return np.zeros(near.shape[:-1], dtype=bool)
    apart = np.maximum(*(distances(near + share * (far - near), lines) for share in (0.2, 0.6)))
    return apart.min(axis=-1) < 1.0


def _is_staggered(points: Floats, directions: Floats, texts: Words) -> Flags:
    """Every second of a close row of labelled upright arrows, so that their labels clear."""
    labelled = np.array([any(column) for column in zip(*texts, strict=True)])
    is_upright = abs(directions[..., 1]).reshape(-1, directions.shape[-2])[0] > 0.9
    row = np.flatnonzero(np.broadcast_to(labelled & is_upright, len(points)))
    row = row[np.argsort(points[row, 0], kind="stable")]
    staggered = np.zeros(len(points), dtype=bool)
    for left, right in pairwise(row.tolist()):
        x, y = abs(points[right] - points[left])
        staggered[right] = x < 36.0 and y < STAGGER and not staggered[left]
    return staggered


def draw_moments(
    paper: Paper,
    view: View,
    points: Floats,
    axes: Floats,
    texts: Words,
    pen: Pen,
    shown: Flags | None = None,
) -> None:
    """`axes` are global. In a plane a moment is an arc, and otherwise a double-headed arrow."""
    if not view.is_plane:
        seen = unit(view.vectors(axes))
        draw_forces(
            paper, view, points, seen, texts, pen, shown=shown, leaving=True, as_moments=True
        )
        return
    radius = 0.4 * arrow_length(view)
    paper.lines(pen, symbols.turning_arrows(points, np.sign(axes[..., 2]), radius), shown)
    corner = unit(np.array([0.6, 1.0]))
    paper.label(points + radius * corner, corner, texts, pens.font_of(pen))


def draw_components(
    paper: Paper,
    view: View,
    points: Floats,
    axes: Floats,
    values: Floats,
    pen: Pen,
    *,
    nodes: Ints | None = None,
    movements: bool = False,
    standoff: float = 2.0,
) -> None:
    """An arrow for each of `values` (sets, n, 6) that is not zero, along `axes` (n, 3, 3)."""
    units = view.model.settings.units
    wording = [("", 1.0, units.force), ("", units.moment_scale, units.moment)]
    if movements:
        wording = [("Δ ", units.deflection_scale, units.deflection), ("θ ", 1.0, "rad")]
    sizes = abs(values) / np.repeat([1.0, view.model.size ** (-1 if movements else 1)], 3)
    acts = sizes > 1e-9 * sizes.max(axis=(1, 2), keepdims=True, initial=0.0)
    every = np.ones(len(view.lengths), dtype=bool)
    for kind, (before, scale, name) in enumerate(wording):
        row, axis = np.nonzero(acts[..., 3 * kind : 3 * kind + 3].any(axis=0))
        if not len(row):
            continue
        value, shown = values[:, row, 3 * kind + axis], acts[:, row, 3 * kind + axis]
        directions = np.where(value < 0, -1.0, 1.0)[..., None] * axes[row, axis]
        texts = worded(abs(value) * scale, shown, before, f" {name}")
        texts = once_each(paper, texts) if view.is_dense else texts
        if kind:
            draw_moments(paper, view, points[row], directions, texts, pen, shown)
            continue
        seen = unit(view.vectors(directions))
        leaving = nodes is not None and _leaves(view, nodes[row], seen, is_far=standoff >= 5)
        draw_forces(
            paper, view, points[row], seen, texts, pen,
            shown=shown, leaving=leaving, standoff=standoff, members=every,
        )  # fmt: skip


def _leaves(view: View, nodes: Ints, seen: Floats, *, is_far: bool) -> Flags:
    """Arrows that start at their nodes, to keep off members. `is_far` is beyond a support."""
    behind, ahead = (view.crowded(nodes, way) for way in (-seen, seen))
    if is_far:
        return ((behind > ahead) & (ahead < 0.9)) | ((behind == ahead) & (seen[..., 1] < 0))
    return ((behind > 0.9) & (ahead < 0.9)) | ((behind > 0.55) & (ahead < 0.1))
