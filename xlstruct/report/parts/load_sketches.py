"""The structure under each case's loads."""

from collections.abc import Sequence

import numpy as np

from xlstruct.model import Model, Structure
from xlstruct.report.chart import Chart
from xlstruct.report.drawing import FULL, HALF, Canvas
from xlstruct.report.parts.showing import headers_of

_HALF_WIDTH = 4.5  # typical members across the largest structure that is drawn two abreast


def sketch_canvas(model: Model, title: str, *, abreast: bool = False) -> Canvas:
    """If `abreast`, half the page wide where the structure is simple enough."""
    is_simple = model.size <= _HALF_WIDTH * np.median(model.lengths)
    wide, high, deep = np.ptp(model.nodes.xyz, axis=0)
    height = 400 if high > 1.5 * max(wide, deep) else 280
    if is_simple and abreast:
        is_oblique = model.structure is not Structure.PLANE  # it fills the height, so is given less
        return Canvas(model, title, width=HALF, max_height=height - 40 * is_oblique)
    return Canvas(model, title, width=FULL, max_height=height)


def load_sketches(model: Model, cases: Sequence[int]) -> list[Chart]:
    charts: list[Chart] = []
    is_light = np.bincount(model.loads.lines.case).max(initial=0) < 4
    for case, name in zip(cases, headers_of(model.loads.cases[c] for c in cases), strict=True):
        canvas = sketch_canvas(model, f"Loads: {name}", abreast=len(cases) > 1 and bool(is_light))
        if not charts:
            canvas.sections()
        canvas.structure()
        canvas.node_names()
        canvas.loads(case)
        if not charts and model.structure is not Structure.PLANE:
            canvas.dimensions()  # with the axes, which an oblique view needs
        charts.append(canvas.chart())
    return charts
