"""Whether the outlines of labels overlap. A label may slant."""

import math
from typing import NamedTuple


class Box(NamedTuple):
    """The level bounds of a label, then its own outline."""

    left: float
    right: float
    bottom: float
    top: float
    x: float
    y: float
    half_width: float
    half_height: float
    cos: float
    sin: float


def clashes(box: Box, taken: list[Box]) -> bool:
    left, right, bottom, top = box[:4]
    for other in taken:
        is_near = other[0] < right and other[1] > left and other[2] < top and other[3] > bottom
        if is_near and not (_is_beyond(box, other) or _is_beyond(other, box)):
            return True
    return False


def _is_beyond(box: Box, other: Box) -> bool:
    """Whether the other lies wholly beyond one side of the box."""
    x, y = other.x - box.x, other.y - box.y
    cos = abs(box.cos * other.cos + box.sin * other.sin)
    sin = math.sqrt(max(1 - cos * cos, 0.0))
    lengthwise = box.half_width + other.half_width * cos + other.half_height * sin
    crosswise = box.half_height + other.half_width * sin + other.half_height * cos
    return (
        abs(x * box.cos + y * box.sin) >= lengthwise or abs(y * box.cos - x * box.sin) >= crosswise
    )
