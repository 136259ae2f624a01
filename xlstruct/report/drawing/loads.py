"""The loads of cases and combinations. Loads at one place are summed."""

import numpy as np

from xlstruct.model import Axes, Floats
from xlstruct.report.drawing import pens
from xlstruct.report.drawing.actions import draw_components
from xlstruct.report.drawing.bands import draw_bands
from xlstruct.report.drawing.bars import label_members
from xlstruct.report.drawing.paper import Paper
from xlstruct.report.drawing.sums import once_each, summed
from xlstruct.report.drawing.view import View, axes_on
from xlstruct.report.drawing.wording import worded

MOST_LOADED_PLACES = 600


def draw_loads(paper: Paper, view: View, factors: Floats) -> None:
    """`factors` is (sets, cases)."""
    loads = view.model.loads
    used = np.asarray(factors.any(axis=0))
    lines = loads.lines.take(used[loads.lines.case])
    points = loads.points.take(used[loads.points.case])
    members = len(np.unique(np.r_[lines.member, points.member]))
    spots = len(np.unique(points.member + 1j * points.at))
    stretches = len(np.unique(lines.member[:, None] + 1j * lines.span)) // 2
    if max(members, spots, stretches) > MOST_LOADED_PLACES:
        paper.caption("The loads on members are too many to draw: see the Loads table.")
    else:
        draw_bands(paper, view, lines, factors)
        _draw_point_loads(paper, view, factors)
    for kind, pen in ((loads.nodal, pens.LOAD), (loads.settlements, pens.ACTION)):
        if not len(kind):
            continue
        first, values = summed(kind, factors, kind.node)
        if values.any(axis=(0, 2)).sum() > MOST_LOADED_PLACES:
            paper.caption("The loads on nodes are too many to draw: see the Loads table.")
            continue
        nodes, moved = kind.node[first], kind is loads.settlements
        axes = np.broadcast_to(np.eye(3), (len(nodes), 3, 3))
        draw_components(
            paper, view, view.nodes[nodes], axes, values, pen,
            nodes=nodes, movements=moved, standoff=3 * view.symbol + 2 if moved else 2.0,
        )  # fmt: skip
    _write_strains(paper, view, factors)


def _draw_point_loads(paper: Paper, view: View, factors: Floats) -> None:
    rows = view.model.loads.points
    if len(rows):
        first, values = summed(rows, factors, rows.member, rows.at, rows.axes)
        member, x, is_local = rows.member[first], rows.at[first], rows.axes[first] == Axes.LOCAL
        axes = np.where(is_local[:, None, None], axes_on(view.model, member, x), np.eye(3))
        draw_components(paper, view, view.at(member, x), axes, values, pens.LOAD)


def _write_strains(paper: Paper, view: View, factors: Floats) -> None:
    rows, units = view.model.loads.strains, view.model.settings.units
    if not len(rows):
        return
    first, values = summed(rows, factors, rows.member)
    wording = (
        ("ΔT ", 1.0, "°"),
        ("gradient ", 1.0, "°"),
        ("misfit ", units.deflection_scale, f" {units.deflection}"),
    )
    kinds = [
        worded(value * scale, value != 0, before, after)
        for value, (before, scale, after) in zip(np.moveaxis(values, -1, 0), wording, strict=True)
    ]
    texts = [
        [", ".join(filter(None, parts)) for parts in zip(*case, strict=True)]
        for case in zip(*kinds, strict=True)
    ]
    texts = once_each(paper, texts) if view.is_dense else texts
    label_members(paper, view, rows.member[first], texts, pens.font_of(pens.ACTION), rank=2)
