"""Sketches of a truss: its loads, a free body, the order of its joints, and its forces."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from xlstruct.analysis.truss import Equation, Plan, Truss
from xlstruct.analysis.truss.cuts import bars_cut
from xlstruct.model import Floats, Model
from xlstruct.report.chart import Chart
from xlstruct.report.drawing import Canvas, pens
from xlstruct.report.parts.load_sketches import sketch_canvas
from xlstruct.report.parts.showing import headers_of
from xlstruct.report.parts.truss.wording import force_name

_FURTHEST = 0.6  # of the truss's size: a centre further off than that is not drawn


def reactions_picture(truss: Truss) -> Chart:
    """The supports give way to their reactions, each in its positive sense."""
    model = truss.model
    canvas = sketch_canvas(
        model, "The truss as a free body, with its reactions in their positive senses"
    )
    canvas.members()
    canvas.node_names()
    _draw_reactions(canvas, truss, truss.reactions)
    canvas.member_names()
    return canvas.chart()


def order_picture(plan: Plan) -> Chart:
    truss, model = plan.truss, plan.truss.model
    joints = [int(step.equations[0].body.argmax()) for step in plan.steps if step.kind == "joint"]
    names = list(model.nodes.names)
    for number, node in enumerate(joints, 1):
        names[node] += f" ({number})"
    numbered = replace(model, nodes=replace(model.nodes, names=tuple(names)))
    canvas = sketch_canvas(numbered, "The order in which the joints are taken")
    canvas.members(~np.isin(truss.bars, plan.removed))
    canvas.supports()
    canvas.node_names()
    if plan.removed:
        canvas.members(plan.removed, pens.DASHED)
        canvas.member_texts(plan.removed, [f"X{i + 1}" for i in range(len(plan.removed))])
        for bar in truss.substitutes:
            canvas.stroke(model.nodes.xyz[truss.ends[bar]], pens.HIGHLIGHT)
        canvas.caption("Dashed: taken out. Orange: its substitute.")
    return canvas.chart()


def body_picture(truss: Truss, equation: Equation, cases: Sequence[int], title: str) -> Chart:
    """The body in black, with its loads, and a tension in each bar that is cut."""
    model, xyz = truss.model, truss.model.nodes.xyz
    cut = [bar for bar in bars_cut(truss, equation) if bar in truss.bars]
    centre = equation.centre
    if centre is not None and np.linalg.norm(xyz - centre, axis=1).min() > _FURTHEST * model.size:
        centre = None
    canvas = sketch_canvas(model if centre is None else _with_room_for(model, centre), title)
    inside = equation.body[model.members.ends].all(axis=1)
    canvas.members(~inside, pens.FAINT)
    canvas.members(inside)
    for bar in cut:
        sense, place = equation.senses(truss)[bar], xyz[truss.ends[bar]]
        near, far = place if sense > 0 else place[::-1]
        edge = near + 0.3 * (far - near)
        canvas.stroke([near, edge], pens.MEMBER)
        canvas.force(edge, far - near, force_name(truss, bar), leaving=True)
    canvas.cuts(cut, model.lengths[cut] * (0.5 - 0.2 * equation.senses(truss)[cut]))
    canvas.node_names(np.arange(truss.ground))
    _draw_reactions(canvas, truss, [r for r in truss.reactions if equation.body[truss.ends[r, 0]]])
    for node in np.flatnonzero(equation.body).tolist():
        load = max(truss.loads[list(cases), node], key=np.linalg.norm)
        if abs(load).max() > 1e-9 * abs(truss.loads).max():
            outward = (xyz[node] - xyz.mean(axis=0)) @ load > 0
            canvas.force(xyz[node], load, "P", pens.LOAD, leaving=bool(outward))
    if centre is not None:
        _draw_centre(canvas, truss, equation, centre)
    return canvas.chart()


def force_picture(model: Model, forces: Floats, loading: int, abreast: bool) -> Chart:
    """`forces` is (cases, bars)."""
    (name,) = headers_of([model.loading_names[loading]])
    canvas = sketch_canvas(
        model, f"Bar forces: {name} ({model.settings.units.force})", abreast=abreast
    )
    canvas.bar_forces(model.loading_factors[loading] @ forces)
    canvas.supports()
    return canvas.chart()


def _draw_reactions(canvas: Canvas, truss: Truss, reactions: Sequence[int]) -> None:
    for force in reactions:
        point, name = truss.model.nodes.xyz[truss.ends[force, 0]], force_name(truss, force)
        # An arrow that would lie over the truss leaves the node in place of arriving at it.
        inward = (truss.model.nodes.xyz.mean(axis=0) - point) @ truss.directions[force]
        leaving = bool(inward < -1e-9)
        text = name.partition(" ")[0]
        canvas.force(point, truss.directions[force], text, pens.REACTION, leaving=leaving)


def _draw_centre(canvas: Canvas, truss: Truss, equation: Equation, centre: Floats) -> None:
    for guide in equation.guides:
        canvas.stroke([truss.model.nodes.xyz[truss.ends[guide, 0]], centre], pens.LIMIT)
    canvas.dots(centre, pens.PLASTIC_HINGE)
    if equation.node < 0:
        canvas.text(centre, "O", pens.NODE_NAME)
    canvas.caption("The red dot is the moment centre.")


def _with_room_for(model: Model, point: Floats) -> Model:
    nodes = model.nodes
    return replace(
        model, nodes=replace(nodes, names=(*nodes.names, ""), xyz=np.vstack([nodes.xyz, point]))
    )
