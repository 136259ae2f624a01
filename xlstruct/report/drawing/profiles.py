"""Steps, tapers and haunches, as an outline round each line of members whose section changes.

The depth is exaggerated. It follows the sections' Depth, or without that the cube root of I.
"""

import numpy as np

from xlstruct.members.properties import property_at
from xlstruct.model import Flags, Floats, Ints, Model
from xlstruct.report.drawing import pens
from xlstruct.report.drawing.paper import Paper
from xlstruct.report.drawing.vectors import across, dot, unit
from xlstruct.report.drawing.view import View

DEEPEST, SHALLOWEST = 7.5, 2.5  # pixels each side of the centre line
LEAST_CONTRAST = 3.5  # pixels between those of the least and the greatest section
_SEGMENTS = 12
_MOST_MEMBERS = 300
_SHORTEST_SPLICED = 80.0  # pixels of member, below which changes at busy joints are not shown


def draw_profiles(paper: Paper, view: View) -> None:
    model = view.model
    if view.is_dense or view.usual_length < 20 or len(model.members) > _MOST_MEMBERS:
        return
    members = np.flatnonzero(_in_a_changing_line(view))
    if not len(members):
        return
    lengths, step = model.lengths[members, None], model.members.step[members, None]
    x = lengths * np.linspace(0, 1, _SEGMENTS + 1)
    step = np.where(np.isnan(step), lengths, step)
    x = np.sort(np.hstack([x, step - 1e-9 * lengths, step]), axis=1)
    depth = _depths(model, members[:, None], x)
    if np.ptp(depth) <= 1e-6 * depth.max():
        return
    least = np.clip(DEEPEST * depth.min() / depth.max(), SHALLOWEST, DEEPEST - LEAST_CONTRAST)
    half = np.interp(depth, [depth.min(), depth.max()], [least, DEEPEST])[..., None]
    centre = view.at(members[:, None], x)
    side = half * across(unit(view.direction(members[:, None], x, 0)))
    upper, lower = centre + side, (centre - side)[:, ::-1]
    paper.lines(pens.PROFILE, np.concatenate([upper, lower, upper[:, :1]], axis=1))
    paper.caption("The grey outline shows where the section changes; its depth is not to scale.")


def _depths(model: Model, member: Ints, x: Floats) -> Floats:
    depth = property_at(model, "depth", member, x)
    if np.isfinite(depth).all() and np.ptp(depth) > 0.02 * depth.max():
        return depth
    return np.cbrt(np.nan_to_num(property_at(model, "I", member, x)))


def _in_a_changing_line(view: View) -> Flags:
    """Frame members that vary, or continue one of another section; and all in line with those."""
    members = view.model.members
    first, second = _continuing_ends(view.model)
    shown = (view.degrees[members.ends.ravel()[first]] == 2) | (
        view.usual_length > _SHORTEST_SPLICED
    )
    sections = np.stack([members.section, members.end_section], axis=1).ravel()
    changes = (members.section != members.end_section) & ~members.is_bar
    changes[first[shown & (sections[first] != sections[second])] // 2] = True
    while (spreads := changes[first // 2] != changes[second // 2]).any():
        changes[first[spreads] // 2] = changes[second[spreads] // 2] = True
    return changes


def _continuing_ends(model: Model) -> tuple[Ints, Ints]:
    """Pairs of frame members' ends that meet in a straight line. End 2m + 1 is member m's End."""
    ends = np.flatnonzero(np.repeat(~model.members.is_bar, 2))
    node = model.members.ends.ravel()[ends]
    inward = model.axes[ends // 2, 0] * (1 - 2 * (ends % 2))[:, None]
    first, second = np.nonzero(np.triu(node[:, None] == node, 1))
    in_line = dot(inward[first], inward[second]) < -0.995
    return ends[first[in_line]], ends[second[in_line]]
