"""The drawing kit: structures, loads, diagrams and graphs, as charts."""

from xlstruct.report.drawing import pens
from xlstruct.report.drawing.canvas import FULL, HALF, THIRD, Canvas
from xlstruct.report.drawing.graphs import Curve, Note, graph
from xlstruct.report.drawing.ordinates import Ordinates
from xlstruct.report.drawing.picture import model_picture
from xlstruct.report.drawing.scales import at_one_scale
from xlstruct.report.drawing.wording import figures

__all__ = [
    "FULL", "HALF", "THIRD", "Canvas", "Curve", "Note", "Ordinates", "at_one_scale", "figures",
    "graph", "model_picture", "pens",
]  # fmt: skip
