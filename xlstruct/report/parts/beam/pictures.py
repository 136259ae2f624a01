"""Drawings of a beam: its loads, its moments and its deflected shape."""

import numpy as np

from xlstruct.members.diagrams import Diagrams
from xlstruct.report.chart import Chart
from xlstruct.report.drawing import FULL, HALF, Canvas, Ordinates, figures, pens
from xlstruct.report.parts.beam.data import BeamData


def peak_of(diagrams: Diagrams, loading: int) -> tuple[int, float]:
    """The member and the distance; of equal deflections, the first."""
    found = diagrams["D"].select([loading]).extremes()
    sizes = abs(np.stack([found.max[0], found.min[0]], axis=1))
    member, side = np.argwhere(sizes >= sizes.max() * (1 - 1e-9))[0]
    return int(member), float((found.x_max, found.x_min)[side][0, member])


def load_sketches(data: BeamData) -> list[Chart]:
    charts: list[Chart] = []
    for loading, case in zip(data.loadings.loadings, data.cases, strict=False):
        canvas = Canvas(data.model, f"Case {case.name}", width=FULL)
        if not charts:
            canvas.sections()
        canvas.structure()
        canvas.node_names()
        canvas.loads(loading)
        if not charts:
            canvas.dimensions()
        charts.append(canvas.chart())
    return charts


def moment_sketch(data: BeamData, diagrams: Diagrams, loading: int) -> Chart:
    name = data.model.loading_names[loading]
    canvas = Canvas(data.model, f"M, case {name} ({data.moment})", width=_width(data))
    canvas.structure()
    canvas.diagram(Ordinates.of(diagrams, "M", loading), "M")
    return canvas.chart()


def deflection_sketch(data: BeamData, diagrams: Diagrams, loading: int) -> Chart:
    model, units = data.model, data.model.settings.units
    title = f"y, case {model.loading_names[loading]} ({units.deflection})"
    canvas = Canvas(model, title, width=_width(data))
    canvas.structure(pens.FAINT)
    pieces, t = diagrams.pieces, np.linspace(-1, 1, 13)
    member = np.repeat(pieces.member, len(t))
    x = (pieces.span @ np.array([1 - t, 1 + t]) / 2).ravel()
    values = diagrams["D"].sample(t)[loading].ravel()
    canvas.displaced(member, x, values[:, None] * model.axes[member, 1])
    at, distance = peak_of(diagrams, loading)
    peak = float(diagrams["D"].at(np.array([at]), np.array([distance]))[loading, 0])
    point = canvas.at(at, distance) + canvas.magnification * peak * model.axes[at, 1]
    text = figures(peak * data.line.up[at] * units.deflection_scale)
    canvas.dots(point)
    canvas.text(point, text, pens.font_of(pens.SHAPE))
    return canvas.chart()


def _width(data: BeamData) -> int:
    """Two abreast, unless there are too many values to label."""
    return HALF if all(len(case.points) <= 5 for case in data.cases) else FULL
