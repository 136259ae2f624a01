"""Drawings of a loop: its loads, the released structure, its elastic centre and its moments."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from xlstruct.analysis.loop import Gauge, Loop
from xlstruct.members.diagrams import Diagrams
from xlstruct.model import Floats
from xlstruct.report.chart import Chart
from xlstruct.report.drawing import FULL, HALF, Canvas, Ordinates, pens
from xlstruct.report.parts.loop.section import LoopSection


def _canvas(loop: Loop, title: str, count: int) -> Canvas:
    return Canvas(loop.model, title, width=HALF if count > 1 else FULL, max_height=300)


def released_sketch(loop: Loop, cuts: Sequence[Gauge]) -> Chart:
    model = loop.model
    held, spring = model.supports.held.copy(), model.supports.spring.copy()
    for gauge in (x for x in cuts if x.support >= 0):
        held[gauge.support, gauge.freedom], spring[gauge.support, gauge.freedom] = False, 0.0
    if loop.closed:  # of two pins, one may be taken as a roller
        acting = np.zeros_like(held)
        acting[tuple(zip(*loop.restraints, strict=True))] = True
        held &= acting
    released = replace(model, supports=replace(model.supports, held=held, spring=spring))
    canvas = Canvas(released, "The released structure", max_height=260)
    canvas.structure()
    canvas.node_names()
    canvas.member_names()
    canvas.dimensions()
    if loop.closed and cuts:
        member = loop.members[-1]
        share = 0.95 if loop.forward(len(loop.members) - 1) else 0.05
        canvas.cuts(member, share * model.lengths[member], ["cut" if len(cuts) == 3 else "release"])
    return canvas.chart()


def centre_sketch(
    section: LoopSection, title: str, axes: Sequence[tuple[str, Floats]], *, arms: bool
) -> Chart:
    """`axes` are named directions from O. With `arms` they are forces on the end of a rigid arm."""
    loop, model = section.data.loop, section.data.model
    centre = model.nodes.xyz[loop.nodes[0]] + [*(x.number for x in section.centre), 0.0]
    canvas = Canvas(model, title, max_height=280)
    members = np.array(loop.members)
    is_bar = model.members.is_bar[members]
    canvas.members(members[~is_bar], pens.MEMBER if arms else pens.HIGHLIGHT)
    if is_bar.any():
        canvas.members(members[is_bar], pens.FAINT)
    canvas.releases()
    canvas.dots(model.nodes.xyz[[x.node for x in section.hinges]], pens.HINGE)
    if arms:
        canvas.stroke([model.nodes.xyz[loop.nodes[0]], centre], pens.DASHED)
    canvas.dots(centre)
    for name, direction in axes:
        if direction[2]:
            canvas.moment(centre, direction, name)
        else:
            canvas.force(centre, direction, name, pens.ACTION if arms else pens.THIN, leaving=True)
    canvas.text(centre, "O", pens.NODE_NAME)
    canvas.node_names(list(dict.fromkeys(loop.nodes)) if len(loop.nodes) < 12 else None)
    return canvas.chart()


def moment_sketches(
    loop: Loop, diagrams: Diagrams, cases: Sequence[int], force_scale: Floats
) -> list[Chart]:
    charts, units = [], loop.model.settings.units
    for case in cases:
        title = f"M, case {loop.model.loads.cases[case]} ({units.force}·{units.length})"
        canvas = _canvas(loop, title, len(cases))
        canvas.structure()
        canvas.node_names()
        canvas.diagram(Ordinates.of(diagrams, "M", case, force_scale=force_scale[case]), "M")
        charts.append(canvas.chart())
    return charts
