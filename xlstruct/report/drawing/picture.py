"""The picture of a model that opens a sheet."""

from xlstruct.model import Model
from xlstruct.report.chart import Chart
from xlstruct.report.drawing.canvas import Canvas
from xlstruct.report.drawing.names import MOST_NAMED, has_room_for_names

_HEIGHTS = (300, 370, 440)  # pixels; the last leaves the governing values on the Summary's page


def model_picture(model: Model) -> Chart:
    """The structure with its supports, names and main dimensions. It grows to fit the names."""
    for height in _HEIGHTS:
        canvas = Canvas(model, max_height=height)
        if len(model.nodes) > MOST_NAMED or has_room_for_names(canvas.view):
            break
    canvas.describe()
    return canvas.chart()
