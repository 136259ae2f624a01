"""A chart, described without any Excel library.

Every chart is an XY scatter. A series is any number of strokes with NaN between them, so a drawing
of any size is a few series. Where a chart has `cases`, coordinates and labels may hold one set for
each, and a drop-down cell picks the set; the gaps then fall at the same points in every set.
"""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from typing import Literal

from xlstruct.model import Floats

Dash = Literal["solid", "dash", "square_dot", "dash_dot"]
Marker = Literal["circle", "square", "diamond", "triangle", "x"]
Side = Literal["center", "above", "below", "left", "right"]


@dataclass(frozen=True)
class Pen:
    """How a series is drawn. Sizes are in points, and a width of 0 draws no line."""

    colour: str = "#000000"
    width: float = 1.0
    dash: Dash = "solid"
    marker: Marker | None = None
    marker_size: int = 5
    hollow: bool = False


@dataclass(frozen=True)
class Font:
    colour: str = "#000000"
    size: float = 8.0
    bold: bool = False
    italic: bool = False


@dataclass(frozen=True, eq=False)
class Series:
    """`points` is (points, 2), or (cases, points, 2). Only a named series is in the legend."""

    points: Floats
    pen: Pen
    name: str = ""


@dataclass(frozen=True, eq=False)
class Texts:
    """Labels in one font, each on the same side of its point.

    Either `points` is (labels, 2) with one row of `texts`, or it is (cases, labels, 2) with a row
    for each case.
    """

    points: Floats
    texts: Sequence[Sequence[str]]
    font: Font = Font()
    side: Side = "center"
    angle: int = 0  # degrees anticlockwise, from -90 to 90
    backed: bool = True  # in white


@dataclass(frozen=True)
class Axis:
    low: float
    high: float
    title: str = ""
    visible: bool = False
    log: bool = False
    step: float | None = None
    number_format: str = "General"


@dataclass(frozen=True)
class Fit:
    """How a drawing fills its chart: its zoom, its bounds before that, and its side room."""

    zoom: float
    left: float
    right: float
    bottom: float
    top: float
    side: float


@dataclass(frozen=True)
class Original:
    """What a drawing needs to be drawn again, at the scale of others of the same `subject`."""

    subject: Hashable
    width: int
    fit: Fit
    draw: Callable[[Fit], "Chart"]


@dataclass(frozen=True, eq=False)
class Chart:
    """`width` and `height` are in pixels. With no visible axis the plot fills the whole chart."""

    width: int
    height: int
    x: Axis
    y: Axis
    series: Sequence[Series]
    texts: Sequence[Texts] = ()
    title: str = ""
    cases: Sequence[str] = ()
    description: str = ""  # alternative text; the title where blank
    original: Original | None = None

    @property
    def is_drawing(self) -> bool:
        return not (self.x.visible or self.y.visible)
