"""Warnings of slips that leave a valid model and give a plausible wrong answer."""

import numpy as np

from xlstruct.inputs.context import Context
from xlstruct.inputs.nearness import nodes_on_members
from xlstruct.inputs.spelling import quoted
from xlstruct.model import Axes, Flags, Floats, Ints, MemberType, Model, Structure
from xlstruct.model.geometry import PLUMB

_USUAL_E = (2.0, 1300.0)  # GPa: from plastics and masonry to diamond
_USUAL_E_OVER_G = (1.0, 50.0)  # timber is about 16
_DEEPEST, _THICKEST_BAR = 0.3, 0.08  # of the structure's size
_NEARLY_PLUMB = 1 / 50
_GREATEST_ALPHA = 1e-3  # plastics reach 2e-4
_GREATEST_DENSITY = 400e3  # N/m³: five times that of steel


def warn_of_slips(context: Context, model: Model) -> None:
    units = context.units
    gigapascals = model.sections.E * units.newtons / units.metres**2 / 1e9
    _warn_of_sections(context, model, gigapascals)
    _warn_of_sizes(context, model, gigapascals)
    _warn_of_nodes(context, model)
    _warn_of_doubled_members(context, model)
    _warn_of_leaning_members(context, model)


def _marked(count: int, rows: Ints) -> Flags:
    marked = np.zeros(count, dtype=bool)
    marked[rows] = True
    return marked


def _warn_of_sections(context: Context, model: Model, gigapascals: Floats) -> None:
    table, sections, units = context.table("Sections"), model.sections, context.units
    used = _marked(len(sections), np.r_[model.members.section, model.members.end_section])
    unusual = (gigapascals < _USUAL_E[0]) | (gigapascals > _USUAL_E[1])
    table.warn(used & unusual, "E", lambda row: (
        f"E is {sections.E[row]:.4g} {units.force}/{units.length}², or {gigapascals[row]:.3g} GPa, "
        "far outside the range of structural materials. Unless it is a relative value, give its "
        "unit, as in 200 GPa or 29000 ksi."
    ))  # fmt: skip
    ratio = sections.E / sections.G
    unusual = (ratio < _USUAL_E_OVER_G[0]) | (ratio > _USUAL_E_OVER_G[1])
    table.warn(used & unusual, "G", lambda row: (
        f"E is {ratio[row]:.3g} times G, where 2 to 20 is usual. Check their units."
    ))  # fmt: skip
    if model.structure is Structure.PLANE:
        table.warn(used & (sections.Iy > sections.I * (1 + 1e-9)), "Iy", (
            "Iy is above I, and a plane structure bends with I. European tables call the strong "
            "axis y: for bending about that axis, put its value under I."
        ))  # fmt: skip


def _warn_of_sizes(context: Context, model: Model, gigapascals: Floats) -> None:
    """Of properties that no real section has: typed in cm⁴ or kg/m, say, with no unit."""
    table, sections, units = context.table("Sections"), model.sections, context.units
    members, length = model.members, units.length
    # An unusual E has its own warning, and suggests that all the values are relative.
    real = (gigapascals >= _USUAL_E[0]) & (gigapascals <= _USUAL_E[1])
    frames = _marked(len(sections), members.section[~members.is_bar]) & real
    bars = _marked(len(sections), members.section[members.is_bar]) & real
    # One huge section is a rigid member; a slip of the unit makes all of them huge.
    depth = np.fmax((12 * sections.I) ** 0.25, np.sqrt(12 * sections.I / sections.A))
    if (depth[frames] > _DEEPEST * model.size).all():
        table.warn(frames, "I", lambda row: (
            f"I is {sections.I[row]:.4g} {length}⁴, which is far too great for a structure "
            f"{model.size:.5g} {length} across. Unless it is a relative value, give its unit, as "
            "in I [cm4] or I [in4]."
        ))  # fmt: skip
    if not frames.any() and (np.sqrt(sections.A[bars]) > _THICKEST_BAR * model.size).all():
        table.warn(bars, "A", lambda row: (
            f"A is {sections.A[row]:.4g} {length}², in a structure {model.size:.5g} {length} "
            "across. Unless it is a relative value, give its unit, as in A [mm2] or A [in2]."
        ))  # fmt: skip
    used = frames | bars
    table.warn(used & (sections.alpha > _GREATEST_ALPHA), "Alpha", lambda row: (
        f"Alpha is {sections.alpha[row]:.4g}, where steel's is 0.000012 per °C. Type it in full, "
        "or head it Alpha [10^-6/°C]."
    ))  # fmt: skip
    table.warn(used & (sections.depth > model.size), "Depth", lambda row: (
        f"Depth is {sections.depth[row]:.4g} {length}, more than the whole structure. Give its "
        "unit, as in Depth [mm]."
    ))  # fmt: skip
    area = np.where(np.isnan(sections.A), np.sqrt(12 * sections.I), sections.A)
    density = sections.weight / area * units.newtons / units.metres**3
    table.warn(used & (density > _GREATEST_DENSITY), "Weight", lambda row: (
        f"Weight is {sections.weight[row]:.4g} {units.force}/{length}, far more than such a "
        "section weighs. Give its unit, as in Weight [kg/m] or Weight [lb/ft]."
    ))  # fmt: skip


def _warn_of_nodes(context: Context, model: Model) -> None:
    table, names, count = context.table("Nodes"), model.nodes.names, len(model.nodes)
    table.warn(~_marked(count, model.members.ends.ravel()), "Node", lambda row: (
        f"No member joins node {quoted(names[row])}. Join it, or remove it."
    ))  # fmt: skip
    near = nodes_on_members(model)
    if near is None:
        context.note("The nodes are too unevenly spread to be searched for missed joints.")
        return
    node, member, twin = near
    doubled = twin >= 0
    later, earlier = np.maximum(node, twin)[doubled], np.minimum(node, twin)[doubled]
    twins = dict(zip(later.tolist(), earlier.tolist(), strict=True))
    table.warn(_marked(count, later), "Node", lambda row: (
        f"Nodes {quoted(names[twins[row]])} and {quoted(names[row])} are at the same place but are "
        "not joined. Use one node if their members meet."
    ))  # fmt: skip
    crossed = dict(zip(node[~doubled].tolist(), member[~doubled].tolist(), strict=True))
    table.warn(_marked(count, node[~doubled]), "Node", lambda row: (
        f"Node {quoted(names[row])} lies on member {quoted(model.members.names[crossed[row]])} but "
        "does not join it. Split the member there if they meet."
    ))  # fmt: skip


def _warn_of_doubled_members(context: Context, model: Model) -> None:
    members = model.members
    low, high = np.minimum(members.start, members.end), np.maximum(members.start, members.end)
    # A tie beside a strut, or under an arch, is no slip.
    line = (low * len(model.nodes) + high) * len(MemberType) + members.type
    _, first, which = np.unique(line, return_index=True, return_inverse=True)
    twin = first[which]
    doubled = (twin != np.arange(len(members))) & (members.rise == members.rise[twin])
    context.table("Members").warn(doubled, "Member", lambda row: (
        f"Members {quoted(members.names[twin[row]])} and {quoted(members.names[row])} join the "
        "same nodes, so both carry load. Remove one if it is a repeat."
    ))  # fmt: skip


def _warn_of_leaning_members(context: Context, model: Model) -> None:
    """Only a plumb member has its z along Z, so the least lean can turn its axes right round."""
    members, loads, sections = model.members, model.loads, model.sections
    along, _, across = model.chords.T / model.lengths
    lean = np.hypot(along, across)
    nearly = (lean > PLUMB) & (lean < _NEARLY_PLUMB)
    if not nearly.any():
        return
    kept = along / np.where(nearly, lean, 1.0)  # the cosine between its z and a plumb member's
    in_own_axes = [
        loads.points.member[loads.points.axes == Axes.LOCAL],
        loads.lines.member[(loads.lines.axes == Axes.LOCAL) & (loads.lines.axis > 0)],
        loads.strains.member[loads.strains.value[:, 1] != 0],
    ]
    matters = _marked(len(members), np.concatenate(in_own_axes)) & (kept < 0.99)
    if model.structure is Structure.SPACE:
        unequal = ~members.is_bar & (sections.Iy != sections.I)[members.section]
        matters |= unequal & (abs(kept) < 0.99)
    context.table("Members").warn(nearly & matters, "Member", lambda row: (
        f"Member {quoted(members.names[row])} leans by 1 in {1 / lean[row]:,.0f}, so its y and z "
        f"are turned {np.degrees(np.arccos(kept[row])):.0f}° from those of a plumb member, and "
        "its section and local loads turn with them. If it is meant to be plumb, align its nodes."
    ))  # fmt: skip
