"""The moments of a balancing, against ±Mp."""

import numpy as np

from xlstruct.analysis.balancing import PlasticFrame
from xlstruct.analysis.balancing.steps import Run
from xlstruct.members.diagrams import Diagrams
from xlstruct.model import Floats
from xlstruct.report.chart import Chart
from xlstruct.report.drawing import Ordinates, pens
from xlstruct.report.parts.plastic.columns import moment_unit
from xlstruct.report.parts.plastic.pictures import canvas_for, drawn_places, name_few_nodes

_GOVERNS = 0.999


def moments_picture(
    frame: PlasticFrame, diagrams: Diagrams, case: int, run: Run, state: int, title: str
) -> Chart:
    """`diagrams` are those of the run's moments in that state, and are drawn at their bound."""
    model = frame.model
    points, ratios = run.usage.peaks(run.moments[state])
    bound = 1 / float(ratios.max()) if run.ratio else 1.0
    title += f" of {model.loads.cases[case]}" + f", times {bound:#.4g}" * bool(run.ratio)
    canvas = canvas_for(model, f"{title} ({moment_unit(model)})")
    canvas.structure()
    found = diagrams["M"].select([case]).extremes()
    peak = float(np.nanmax([*frame.mp, bound * found.max.max(), -bound * found.min.min()]))
    ordinates = Ordinates.of(diagrams, "M", case, force_scale=frame.hand.load_size[case])
    canvas.diagram(ordinates, "M", peak=peak / bound, scale=bound)
    for sign in (1.0, -1.0):
        limit = _limit(frame, sign)
        canvas.diagram(limit, "M", pen=pens.LIMIT, peak=peak, labels=False, hatch=False)
    caption = "On the tension side, for the data as analysed. Dashed: ±Mp."
    if run.ratio:
        worst = points.take(bound * ratios > _GOVERNS)
        member = run.usage.member[worst.limit]
        x = drawn_places(model, member, run.usage.x(worst))
        canvas.hinges(_apart(canvas.at(member, x), model.size))
        caption += " Dots: sections at Mp."
    name_few_nodes(canvas)
    canvas.caption(caption)
    return canvas.chart()


def _limit(frame: PlasticFrame, sign: float) -> Ordinates:
    model, points = frame.model, list[tuple[float, float, float]]()
    for member, (first, last) in enumerate(frame.mp.reshape(-1, 2).tolist()):
        step, length = model.members.step[member], model.lengths[member]
        parts = [(0, first, length, last)]
        if np.isfinite(step):
            parts = [(0, first, step, first), (step, last, length, last)]
        for a, at_a, b, at_b in parts:
            if np.isfinite(at_a + at_b):
                points += [(member, a, at_a), (member, b, at_b)]
    members, x, values = np.reshape(points, (-1, 3)).T
    return Ordinates(members.astype(int), x, sign * values)


def _apart(points: Floats, size: float) -> Floats:
    """One of each cluster: a taper has many pieces near its peak."""
    near = np.linalg.norm(points[:, None] - points, axis=2) < 0.015 * size
    return points[~np.tril(near, -1).any(axis=1)]
