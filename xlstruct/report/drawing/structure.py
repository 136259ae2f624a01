"""Members, supports and releases, as engineers draw them."""

from collections.abc import Iterator

import numpy as np

from xlstruct.model import Flags, Floats, Ints, Structure
from xlstruct.model.geometry import support_axes
from xlstruct.model.settings import MY, VZ, M, N, T, V
from xlstruct.report.chart import Pen
from xlstruct.report.drawing import pens, symbols
from xlstruct.report.drawing.paper import Paper
from xlstruct.report.drawing.vectors import unit
from xlstruct.report.drawing.view import CURVE_SEGMENTS, View

SMALLEST_DETAILED = 14.0  # pixels of member, below which hinges would hide it
_SUPPORT_PITCH = 4.0  # pixels: the width of the smallest symbol


def draw_members(paper: Paper, view: View, which: Ints, pen: Pen) -> None:
    members = view.model.members
    curved = members.is_curved[which]
    straight = view.nodes[members.ends[which[~curved]]]
    paper.lines(pen, _merged(straight) if len(straight) > 8 else straight)
    paper.lines(pen, view.at(*view.along(which[curved])).reshape(-1, CURVE_SEGMENTS + 1, 2))


def _merged(segments: Floats) -> Floats:
    """Segments that continue one another in a straight line become one."""
    step = np.round(segments[:, 1] - segments[:, 0], 6)
    backward = (step[:, 0] < 0) | ((step[:, 0] == 0) & (step[:, 1] < 0))
    segments = np.where(backward[:, None, None], segments[:, ::-1], segments)
    start, along = segments[:, 0], unit(segments[:, 1] - segments[:, 0])
    offset = np.round(along[:, 0] * start[:, 1] - along[:, 1] * start[:, 0], 2)
    slope = np.round(along[:, 1], 5)
    order = np.lexsort([(start * along).sum(axis=1), offset, slope])
    segments, slope = segments[order], slope[order]
    touches = abs(segments[1:, 0] - segments[:-1, 1]).max(axis=1) < 1e-6
    opens = np.r_[True, ~touches | (slope[1:] != slope[:-1])]
    return np.stack([segments[opens, 0], segments[np.roll(opens, -1), 1]], axis=1)


def draw_supports(paper: Paper, view: View) -> None:
    """Supports that are alike, and alike in their surroundings, are worked out once."""
    supports = view.model.supports
    exists = np.isin(np.arange(6), view.model.structure.freedoms)
    held, sprung = supports.held & exists, (supports.spring > 0) & exists
    axes = unit(view.vectors(support_axes(supports.angle)[:, :3, :3]))
    kinds = np.column_stack([held, sprung, supports.angle, view.crowding[supports.node].round(3)])
    alike: dict[bytes, list[int]] = {}
    for row, kind in enumerate(kinds):
        alike.setdefault(kind.tobytes(), []).append(row)
    for rows in alike.values():
        row, nodes = rows[0], _apart(view, supports.node[rows])
        for shape, options in _parts(view, held[row], sprung[row], exists, axes[row]):
            ground = _ground_side(view, nodes[0], shape, options)
            paper.lines(pens.SUPPORT, symbols.placed(shape, view.nodes[nodes], ground, view.symbol))


def _apart(view: View, nodes: Ints) -> Ints:
    """One of the nodes whose symbols would lie on top of each other."""
    cells = np.rint(view.nodes[nodes] / _SUPPORT_PITCH) @ np.array([1, 1j])
    return nodes[np.sort(np.unique(cells, return_index=True)[1])]


def _ground_side(view: View, node: Ints, shape: Floats, options: Floats) -> Floats:
    """Underneath if it can be; but a wall faces a member that does not rise from it."""
    crowding = view.crowded(node, options)
    if shape is symbols.FIXED or shape is symbols.GUIDED:
        is_clear = view.is_plane and crowding[0] < -0.45
    else:
        is_clear = crowding[0] < 0.8 or (not view.is_plane and options[0, 1] < -0.99)
    return options[0 if is_clear and options[0, 1] < -0.3 else crowding.argmin()]


def _parts(
    view: View, held: Flags, sprung: Flags, exists: Flags, axes: Floats
) -> Iterator[tuple[Floats, Floats]]:
    """The shapes of one support, each with the directions in which its ground may lie."""
    sides = np.stack([-axes, axes], axis=1)
    anywhere = sides[[1, 0] if view.is_plane else [1, 0, 2]].reshape(-1, 2)
    stays, clamped = (held == exists)[:3].all(), (held == exists)[3:].all()
    if stays and clamped:
        yield symbols.FIXED, anywhere
    elif stays:
        on_plan = view.model.structure is not Structure.PLANE
        yield symbols.PINNED, sides[1, :1] if on_plan else anywhere
    else:
        for axis in np.flatnonzero(held[:3]):
            yield symbols.GUIDED if clamped else symbols.ROLLER, sides[axis]
    if held[3:].any() and not (clamped and held[:3].any()):
        yield symbols.NO_ROTATION, anywhere
    for axis in np.flatnonzero(sprung[:3]):
        yield symbols.SPRING, sides[axis]
    if sprung[3:].any():
        yield symbols.ROTATION_SPRING, sides[0]


def draw_plain_nodes(paper: Paper, view: View) -> None:
    """A dot on each node that nothing else shows: between two members in line, and unsupported."""
    bend = np.zeros(view.nodes.shape)
    np.add.at(bend, view.model.members.ends, view.end_directions)
    plain = (view.degrees == 2) & (abs(bend).max(axis=1) < 0.15)
    plain[view.model.supports.node] = False
    plain[view.model.members.ends[view.model.members.released.any(axis=-1)]] = False
    if view.usual_length >= SMALLEST_DETAILED:
        paper.path(pens.NODE, view.nodes[plain])


def draw_releases(paper: Paper, view: View) -> None:
    """A hinge is on its node where the whole joint is pinned, and otherwise just inside the end."""
    members, inward = view.model.members, view.end_directions
    if view.usual_length < SMALLEST_DETAILED:
        return
    ends = view.nodes[members.ends]
    hinged = members.released[..., M] | members.is_bar[:, None]
    if view.model.structure is Structure.SPACE:
        hinged = hinged | members.released[..., MY]
    rigid_ends = np.bincount(members.ends[~hinged], minlength=len(view.nodes))
    all_ends = view.degrees
    clamped = np.zeros(len(view.nodes), dtype=bool)
    clamped[view.model.supports.node] = view.model.supports.held[:, 3:].any(axis=1)
    clamped &= np.bincount(members.ends[~members.is_bar].ravel(), minlength=len(clamped)) > 0
    pin = ((rigid_ends == 0) | ((rigid_ends == 1) & (all_ends == 2))) & (all_ends > 0) & ~clamped
    pen = pens.HINGE if view.usual_length > 40 else pens.SMALL_HINGE
    paper.path(pen, view.nodes[pin])
    several = (all_ends - rigid_ends > 1)[members.ends, None]
    paper.path(pen, (ends + np.where(several, 12.0, 7.5) * inward)[hinged & ~pin[members.ends]])
    sprung = np.isfinite(members.spring) & ~hinged
    marks = (
        (symbols.SPIRAL + np.array([1.5, 0.0]), sprung),
        (symbols.AXIAL_RELEASE, members.released[..., N]),
        (symbols.SHEAR_RELEASE, members.released[..., [V, VZ]].any(axis=-1)),
        (symbols.TORSION_RELEASE, members.released[..., T]),
    )
    for shape, where in marks:
        paper.lines(pens.SUPPORT, symbols.placed(shape, ends[where], inward[where], 6.0))
