"""The picture of a model that opens a sheet."""

from xlstruct.model import Model
from xlstruct.report.chart import Chart
from xlstruct.report.drawing.canvas import FULL, Canvas


def model_picture(model: Model, width: int = FULL, max_height: int = 300) -> Chart:
    """The structure with its supports, names and main dimensions."""
    canvas = Canvas(model, width=width, max_height=max_height)
    canvas.describe()
    return canvas.chart()
