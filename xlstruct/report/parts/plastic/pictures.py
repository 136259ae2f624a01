"""Drawings of mechanisms, and of moments against their limits."""

from collections.abc import Sequence

import numpy as np

from xlstruct.analysis.plastic.collapse import Collapse
from xlstruct.analysis.plastic.mechanism import Hinges, capacities, movements_along
from xlstruct.analysis.plastic.strength import Kind, Strength
from xlstruct.members.piecewise import evaluate
from xlstruct.model import Floats, Ints, Model
from xlstruct.report.chart import Chart, Pen
from xlstruct.report.drawing import FULL, Canvas, Ordinates, pens
from xlstruct.report.parts.plastic.collapses import MOST_WORKED_MEMBERS
from xlstruct.report.parts.plastic.columns import moment_unit
from xlstruct.report.parts.plastic.wording import named

TENSION_SIDE = "Moments on the tension side."
_CURVE_POINTS = 25
_MOST_NUMBERED = 40
_MOST_NAMED = 12  # nodes among the values of a diagram, or members among numbered hinges
_FEW, _MANY = 5, 14  # members
_LOW, _HIGH = 290, 620  # pixels
_SMALL_HINGE = Pen(pens.RED, 0, marker="circle", marker_size=3)
_INSET = 0.07  # of the length: at a joint of several members, a hinge is drawn within its own


def canvas_for(model: Model, title: str, width: int = FULL) -> Canvas:
    """Low for a few members, so that two pictures share a page; high for many storeys."""
    count = len(model.members)
    height = _LOW if count <= _FEW else _HIGH if count > _MANY else None
    return Canvas(model, title, width=width, max_height=height if width == FULL else None)


def loads_picture(
    model: Model, case: int, width: int = FULL, *, forces_only: bool = False
) -> Chart:
    title = f"Loads of {named(model, case)}"
    if forces_only:
        model = model.with_loads(model.loads.forces_only())
    canvas = canvas_for(model, title, width)
    canvas.sections()
    canvas.structure()
    canvas.loads(case)
    canvas.node_names()
    canvas.member_names()
    if case in model.loads.primary.case:
        canvas.caption("The tendons act too, and are drawn on their own sheet.")
    return canvas.chart()


def drawn_places(model: Model, member: Ints, x: Floats) -> Floats:
    """Where to mark hinges along their members; a bar short of its middle, where bars cross."""
    length = model.lengths[member]
    crowded = np.bincount(model.members.ends.ravel())[model.members.ends[member]] > 2
    low, high = (_INSET * length[:, None] * crowded).T
    return np.where(np.isnan(x), 0.4 * length, np.clip(x, low, length - high))


def mechanism_picture(
    strength: Strength,
    hinges: Hinges,
    nodes: Floats,
    title: str,
    width: int = FULL,
    *,
    numbered: bool = True,
) -> Chart:
    """`nodes` is (nodes, 6): their movements. At full width the nodes are named."""
    model = strength.model
    canvas = canvas_for(model, title, width)
    marks = drawn_places(model, hinges.member, hinges.x)
    every, curved = np.arange(len(model.members)), np.flatnonzero(model.members.is_curved)
    member = np.concatenate(
        [hinges.member, hinges.member, every, every, curved.repeat(_CURVE_POINTS)]
    )
    along = np.outer(model.lengths[curved], np.linspace(0, 1, _CURVE_POINTS)).ravel()
    x = np.concatenate([marks, np.nan_to_num(hinges.x), 0.0 * every, model.lengths, along])
    order = np.lexsort((x, member))
    member, x = member[order], x[order]
    moved = movements_along(strength, hinges, nodes, member, x)
    size = abs(moved).max(axis=1)
    canvas.members(np.unique(member[size > 1e-6 * size.max()]), pens.FAINT)
    canvas.supports()
    drawn = canvas.displaced(member, x, moved)
    at = drawn[np.argsort(order)[: len(hinges)]]
    if len(hinges) > _MOST_NUMBERED * (width / FULL) ** 1.5:
        canvas.dots(at, _SMALL_HINGE)
    else:
        words = {Kind.HINGE: "", Kind.AXIAL: " (yields)", Kind.SLACK: " (slack)"}
        kinds = enumerate(hinges.kind.tolist(), 1)
        canvas.hinges(at, [f"{number}{words[kind]}" * numbered for number, kind in kinds])
    if width == FULL and len(model.members) <= MOST_WORKED_MEMBERS:
        canvas.node_names()
    return canvas.chart()


def sampled(strength: Strength, count: int = 13) -> tuple[Ints, Floats]:
    """Pieces and t, close enough together to draw a diagram."""
    pieces = strength.pieces
    counts = np.where(pieces.model.members.is_prismatic[pieces.member], count, 3)
    piece = np.repeat(np.arange(len(pieces)), counts)
    index = np.arange(len(piece)) - (np.cumsum(counts) - counts)[piece]
    return piece, 2 * index / (counts[piece] - 1) - 1


def ordinates(strength: Strength, piece: Ints, t: Floats, value: Floats) -> Ordinates:
    """A repeated x would be labelled as a jump, so it is kept only where there is one."""
    member, x = strength.pieces.member[piece], strength.pieces.line(piece, t).x
    jumps = abs(np.diff(value)) > 1e-6 * abs(value).max(initial=0)
    kept = np.ones(len(t), dtype=bool)
    kept[1:] = (np.diff(member) != 0) | (np.diff(piece) == 0) | jumps
    return Ordinates(member[kept], x[kept], value[kept])


def forces_picture(collapse: Collapse) -> Chart:
    """Moments between dashed lines at ±Mp, and the forces in any bars."""
    strength, model = collapse.strength, collapse.strength.model
    bars, crowded = model.members.is_bar, len(model.members) > MOST_WORKED_MEMBERS
    shown = [f"moments ({moment_unit(model)})"] * (not bars.all())
    shown += [f"bar forces ({model.settings.units.force})"] * bool(bars.any())
    canvas = canvas_for(model, f"At collapse: {' and '.join(shown)}")
    canvas.members(~bars, pens.FAINT if crowded else pens.MEMBER)
    canvas.supports()
    canvas.releases()
    if not bars.all():
        moments = Ordinates.of(collapse.diagrams(), "M", 0).only(~bars)
        peak = float(abs(moments.value).max())
        peak, caption = (peak, TENSION_SIDE) if crowded else draw_limits(canvas, strength, peak)
        canvas.caption(caption)
        canvas.diagram(moments, "M", peak=peak or None)
    if bars.any():
        canvas.bar_forces(evaluate(collapse.forces[1, strength.pieces.first], np.array(0.0)), bars)
    if bars.all():
        canvas.caption("Tension is positive.")
    name_few_nodes(canvas)
    return canvas.chart()


def name_few_nodes(canvas: Canvas) -> None:
    if len(canvas.model.nodes) <= _MOST_NAMED:
        canvas.node_names()


def draw_limits(canvas: Canvas, strength: Strength, greatest: float) -> tuple[float, str]:
    """±Mp, but not where it would dwarf the rest. Returns the value to scale to, and a caption."""
    piece, t = sampled(strength, 2)
    mp, member = capacities(strength, piece, t)[0], strength.pieces.member[piece]
    bends = np.isfinite(mp) & ~strength.model.members.is_bar[member]
    dwarfs = np.isin(member, member[mp > 2.5 * greatest])
    shown = bends & ~dwarfs
    piece, t, mp = piece[shown], t[shown], mp[shown]
    peak = float(mp.max(initial=greatest))
    for sign in (1.0, -1.0):
        limit = ordinates(strength, piece, t, sign * mp)
        canvas.diagram(limit, "M", pen=pens.LIMIT, peak=peak, labels=False, hatch=False)
    left_out = ", where it is near enough to show" * bool((bends & dwarfs).any())
    return peak, f"{TENSION_SIDE} Dashed: ±Mp{left_out}."


def order_picture(model: Model, member: Ints, x: Floats, texts: Sequence[str], title: str) -> Chart:
    canvas = canvas_for(model, title)
    canvas.structure()
    at = canvas.at(member, drawn_places(model, member, x))
    canvas.hinges(at[:_MOST_NUMBERED], texts[:_MOST_NUMBERED])
    if len(at) > _MOST_NUMBERED:
        canvas.dots(at[_MOST_NUMBERED:], _SMALL_HINGE)
    canvas.node_names()
    if len(at) <= _MOST_NAMED:
        canvas.member_names(np.unique(member))
    return canvas.chart()
