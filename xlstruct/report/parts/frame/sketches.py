"""Sketches for the hand methods: the loads, the props, unit movements and the final moments."""

import numpy as np

from xlstruct.analysis.hand_frame import HandFrame
from xlstruct.members.diagrams import Diagrams
from xlstruct.model import Floats
from xlstruct.report.chart import Chart
from xlstruct.report.drawing import FULL, HALF, Canvas, Ordinates, pens

_MOST_NAMED = 30  # nodes, among the values of a diagram
_POINTS = np.linspace(0, 1, 13)


def loads_sketch(frame: HandFrame, case: int) -> Chart:
    model = frame.model
    title = f"Loads of case {model.loads.cases[case]}"
    canvas = Canvas(model, title, max_height=_height(frame))
    canvas.structure()
    canvas.node_names()
    canvas.loads(case)
    return canvas.chart()


def props_sketch(frame: HandFrame, symbol: str) -> Chart:
    """`symbol` names the arrow of each sway."""
    canvas = Canvas(frame.model, "The independent sways", max_height=_height(frame))
    canvas.structure()
    for sway in range(len(frame.sways)):
        _arrow(canvas, frame, sway, f"{symbol}{sway + 1}")
    canvas.node_names()
    return canvas.chart()


def sway_sketch(frame: HandFrame, sway: int, title: str, *, pins_free: bool = False) -> Chart:
    """With the joints clamped; or all but the pinned ends."""
    canvas = _faint(frame, title)
    turns = np.zeros(len(frame.joints.node))
    _bend(canvas, frame, frame.sways.modes[sway], turns, pins_free)
    _arrow(canvas, frame, sway, f"Δ{sway + 1}")
    canvas.node_names()
    return canvas.chart()


def rotation_sketch(frame: HandFrame, joint: int, title: str) -> Chart:
    """One joint turned clockwise, with the others clamped and the pinned ends free."""
    model, joints, canvas = frame.model, frame.joints, _faint(frame, title)
    turns, moved = (joints.joint == joint) * 1.0, np.zeros((len(model.nodes), 2))
    for end in reversed(joints.overhangs):
        tip, root = joints.node[[end, end ^ 1]]
        turns[joints.node == tip] = turns[end ^ 1]
        x, y, _ = model.nodes.xyz[tip] - model.nodes.xyz[root]
        moved[tip] = moved[root] + turns[end] * np.array([y, -x])
    _bend(canvas, frame, moved, turns, pins_free=True)
    canvas.moment(model.nodes.xyz[joint], (0, 0, -1))
    canvas.node_names()
    return canvas.chart()


def moment_sketch(frame: HandFrame, diagrams: Diagrams, loading: int) -> Chart:
    model, units = frame.model, frame.model.settings.units
    title = f"Bending moment, case {model.loads.cases[loading]} ({units.force}·{units.length})"
    # The values at a joint of three or four members need more room.
    is_crowded = bool(np.bincount(model.members.ends.ravel()).max() > 2)
    canvas = Canvas(model, title, width=FULL, max_height=max(_height(frame) + 40, 380 * is_crowded))
    canvas.structure()
    scale = frame.load_size[loading]
    canvas.diagram(Ordinates.of(diagrams, "M", loading, force_scale=scale), "M")
    if len(model.nodes) <= _MOST_NAMED:
        canvas.node_names()
    canvas.caption("Drawn on the tension side, sagging positive, for the data as analysed.")
    return canvas.chart()


def _height(frame: HandFrame) -> int:
    return 260 if len(frame.model.members) <= 12 else 420


def _faint(frame: HandFrame, title: str) -> Canvas:
    canvas = Canvas(frame.model, title, width=HALF, max_height=_height(frame) - 50)
    canvas.structure(pens.FAINT)
    return canvas


def _arrow(canvas: Canvas, frame: HandFrame, sway: int, text: str) -> None:
    """On the side of the node that faces away from the middle of the frame."""
    xyz, direction = frame.model.nodes.xyz, np.append(frame.sways.direction(sway), 0.0)
    point = xyz[frame.sways.props[sway] // 2]
    outward = (point - xyz.mean(axis=0)) @ direction > 1e-9 * frame.model.size
    canvas.force(point, direction, text, leaving=bool(outward))


def _bend(canvas: Canvas, frame: HandFrame, moved: Floats, turns: Floats, pins_free: bool) -> None:
    """Each member as the cubic through its (nodes, 2) movements and (ends,) clockwise rotations."""
    model, count = frame.model, 2 * len(frame.model.members)
    start, end = np.pad(moved, ((0, 0), (0, 1)))[model.members.ends.T]
    normal = -model.axes[:, 1] * frame.facing[:, None]
    chord = np.einsum("mi,mi->m", end - start, normal) / model.lengths
    bent = (turns[:count].reshape(-1, 2) - chord[:, None]) * ~model.members.is_bar[:, None]
    if pins_free:
        pinned = frame.joints.pinned[:count].reshape(-1, 2)
        bent = np.where(pinned, -bent[:, ::-1] * ~pinned[:, ::-1] / 2, bent)
    # A member that stays straight needs only its ends.
    curves = bent.any(axis=1) | model.members.is_curved
    member, index = np.nonzero(curves[:, None] | np.isin(_POINTS, (0, 1)))
    t, length = _POINTS[index], model.lengths[member]
    bow = length * t * (1 - t) * (bent[member, 0] * (1 - t) - bent[member, 1] * t)
    movement = start[member] + t[:, None] * (end - start)[member] + bow[:, None] * normal[member]
    canvas.displaced(member, t * length, movement)
