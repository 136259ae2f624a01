"""The spots at which a label may stand, and what each costs: round a point, or beside a line."""

from dataclasses import dataclass

import numpy as np

from xlstruct.model import Flags, Floats
from xlstruct.report.chart import Font
from xlstruct.report.drawing.ink import CLEARANCE
from xlstruct.report.drawing.vectors import across, dot, length
from xlstruct.report.drawing.wording import Words, text_width

PADDING = 1.5  # pixels at each end of a label
FIRMNESS = 2.2
ANGLE_STEP = 5  # degrees; labels at one angle can share a series
_NEIGHBOURS = 4  # of a point, itself among them
_TURNS = np.radians([0, 45, -45, 90, -90, 135, -135, 180] * 3 + [22, -22, 67, -67])
_GAPS = np.array([4.2] * 8 + [8.5] * 8 + [15.0] * 8 + [5.0] * 4)


@dataclass(frozen=True, eq=False)
class Spots:
    """Arrays that broadcast to (sets, labels, spots), and points with a further axis of 2.

    A label's centre is its anchor, which is zoomed with the drawing, plus its offset, which is not.
    """

    anchors: Floats
    offsets: Floats
    costs: Floats  # infinite where a spot is of no use
    angles: Floats | float = 0.0  # of the writing, in degrees anticlockwise
    on_line: Flags | bool = False  # meant to break the line that it names


def half_sizes(texts: Words, font: Font) -> Floats:
    """(sets, labels, 2): half the width and height of each, with a little room."""
    widths = np.array([[text_width(text, font.size) for text in row] for row in texts])
    return np.stack(np.broadcast_arrays(widths / 2 + PADDING, 0.72 * font.size), axis=-1)


def around(
    anchors: Floats, away: Floats, half: Floats, firmness: float = FIRMNESS, margin: float = 0.0
) -> Spots:
    """Level, with a side or corner to the anchor. A radian from `away` costs `firmness`."""
    angle = np.arctan2(away[..., 1:], away[..., :1]) + _TURNS
    toward = np.stack([np.cos(angle), np.sin(angle)], axis=-1)
    offsets = toward * (_GAPS[:, None] + margin) + np.clip(2.5 * toward, -1, 1) * half[:, :, None]
    costs = firmness * abs(_TURNS) + (0.3 + 0.1 * firmness) * _GAPS
    return Spots(anchors[:, :, None], offsets, costs)


def misread(centres: Floats, half: Floats, own: Floats, rivals: Floats) -> Flags:
    """Spots that are nearer one of (sets or 1, n, 2) rivals than their own (sets, labels) point."""
    own = own[:, :, None]
    nearest = length(own - rivals[:, None]).argsort(axis=2)[..., :_NEIGHBOURS]
    others = np.take_along_axis(rivals[:, None], nearest[..., None], axis=2)
    core = 0.7 * half[:, :, None]

    def gap(points: Floats) -> Floats:
        return length((abs(centres - points) - core).clip(0))

    gaps = [gap(others[:, :, [index]]) for index in range(others.shape[2])]
    return np.minimum.reduce(gaps) < gap(own) - 1.0


def writing_angle(along: Floats) -> Floats:
    """Parallel to a direction, and read from below or from the right."""
    degrees = np.degrees(np.arctan2(along[..., 1], along[..., 0]))
    angle = (ANGLE_STEP * np.rint(degrees / ANGLE_STEP) + 90) % 180 - 90
    return np.where(angle <= -80, 90.0, angle)


def reaches(half: Floats, angle: Floats, along: Floats) -> tuple[Floats, Floats]:
    """How far a label reaches along a line, and how far from it its centre must stand."""
    writing = np.stack([np.cos(np.radians(angle)), np.sin(np.radians(angle))], axis=-1)
    cos, sin = abs(dot(writing, along)), abs(dot(across(writing), along))
    width, height = half[..., 0], half[..., 1]
    return np.maximum(width * cos + height * sin, CLEARANCE), CLEARANCE + np.maximum(
        width - 4.0, 0.0
    ) * sin


def beside(anchors: Floats, normal: Floats, half: Floats, costs: Floats, *, level: bool) -> Spots:
    """On the side of a line to which `normal` points, at any of (sets, labels, spots) anchors."""
    along = across(normal)
    angles = writing_angle(along) * (not level)
    _, clear = reaches(half[:, :, None], angles, along)
    return Spots(anchors, normal * clear[..., None], costs, angles)


def either(*choices: Spots) -> Spots:
    """All the spots of several choices for the same labels."""
    shapes = [np.broadcast_shapes(one.anchors.shape, one.offsets.shape) for one in choices]
    lead = np.broadcast_shapes(*(shape[:2] for shape in shapes))

    def joined(name: str, *tail: int) -> Floats:
        parts = [
            np.broadcast_to(getattr(one, name), (*lead, shape[2], *tail))
            for one, shape in zip(choices, shapes, strict=True)
        ]
        return np.concatenate(parts, axis=2)

    return Spots(
        joined("anchors", 2), joined("offsets", 2), joined("costs"), joined("angles"),
        joined("on_line") > 0,
    )  # fmt: skip
