"""The moments of a balancing, against ±Mp."""

import numpy as np

from xlstruct.analysis.balancing import PlasticFrame
from xlstruct.analysis.balancing.steps import Run
from xlstruct.analysis.plastic.limits import build_strength
from xlstruct.members.diagrams import Diagrams
from xlstruct.model import Floats
from xlstruct.report.chart import Chart
from xlstruct.report.drawing import Ordinates
from xlstruct.report.parts.plastic.columns import moment_unit
from xlstruct.report.parts.plastic.pictures import (
    canvas_for,
    draw_limits,
    drawn_places,
    name_few_nodes,
)
from xlstruct.report.parts.plastic.wording import named

_GOVERNS = 0.999


def moments_picture(
    frame: PlasticFrame, diagrams: Diagrams, case: int, run: Run, state: int, title: str
) -> Chart:
    """`diagrams` are those of the run's moments in that state, and are drawn at their bound."""
    model = frame.model
    points = run.usage.sections(run.moments[state])
    ratios = run.usage.ratios(points, run.moments[state])
    bound = 1 / float(ratios.max()) if run.ratio else 1.0
    title += f" ({moment_unit(model)}) of {named(model, case)}" + f", times {bound:#.4g}" * bool(
        run.ratio
    )
    canvas = canvas_for(model, title)
    canvas.structure()
    found = diagrams["M"].select([case]).extremes()
    greatest = bound * float(max(found.max.max(), -found.min.min()))
    peak, caption = draw_limits(canvas, build_strength(frame.equilibrium), greatest)
    ordinates = Ordinates.of(diagrams, "M", case, force_scale=frame.hand.load_size[case])
    canvas.diagram(ordinates, "M", peak=peak / bound or None, scale=bound)
    if run.ratio:
        worst = points.take(bound * ratios > _GOVERNS)
        member = run.usage.member[worst.limit]
        x = drawn_places(model, member, run.usage.x(worst))
        canvas.hinges(_apart(canvas.at(member, x), model.size))
        caption += " Dots: sections at Mp."
    name_few_nodes(canvas)
    canvas.caption(f"{caption} As analysed.")
    return canvas.chart()


def _apart(points: Floats, size: float) -> Floats:
    """One of each cluster: a taper has many pieces near its peak."""
    near = np.linalg.norm(points[:, None] - points, axis=2) < 0.015 * size
    return points[~np.tril(near, -1).any(axis=1)]
