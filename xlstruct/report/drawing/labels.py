"""Places labels so that none covers another, or a stroke.

Each label has several spots (see `spots`). In order of importance, each takes its cheapest spot
that is clear of the strokes and of the labels before it, or else is left out. Only an essential
label may lie on strokes, where it has no clear spot. A label on lines is backed in white, so that
none can pass for a minus sign or hide one.
"""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from xlstruct.model import Floats
from xlstruct.report.chart import Font, Texts
from xlstruct.report.drawing.ink import InkMap
from xlstruct.report.drawing.spots import Spots
from xlstruct.report.drawing.wording import Words

MOST_TRIED = 240  # of one group
MOST_SWITCHED = 200  # a label that follows the drop-down is a series, and Excel allows 255
_ON_INK = 100.0  # dearer than any clear spot


@dataclass(frozen=True, eq=False)
class Wanted:
    """Labels that await a place, the most important first. A blank text is no label."""

    texts: Words  # (sets, n)
    font: Font
    half: Floats  # (sets, n, 2), from `half_sizes`
    spots: Spots
    rank: int = 0  # the lowest is placed first
    essential: int = MOST_TRIED  # so many of the first may lie on strokes


class Box(NamedTuple):
    """A label's outline, and half the width and height of the level box round it."""

    x: float
    y: float
    reach_x: float
    reach_y: float
    half_width: float
    half_height: float
    cos: float
    sin: float


class _Style(NamedTuple):
    """What the labels of one `Texts` share."""

    font: Font
    angle: int
    backed: bool
    sets: int


def place(
    wanted: Sequence[Wanted],
    strokes: Sequence[Floats],
    box: tuple[float, float],
    zoom: float = 1.0,
    shift: Floats | float = 0.0,
    *,
    hatched: bool = True,
) -> list[Texts]:
    """Labels within `box`, whose corner is the origin, clear of (sets or 1, n, 2) strokes.

    The zoom and shift bring the anchors to where the strokes are. `hatched` says that there are
    faint lines as well, on which labels may lie.
    """
    sets = max([*map(len, strokes), *(len(group.texts) for group in wanted)])
    ink, page = InkMap(strokes, box, sets), _Page([[] for _ in range(sets)], hatched)
    for group in sorted(wanted, key=lambda group: group.rank):
        centres = group.spots.anchors * zoom + shift + group.spots.offsets
        page.add(group, *_priced(group, centres, ink, box))
    return [_texts(style, rows) for style, rows in page.rows.items()]


def _priced(
    group: Wanted, centres: Floats, ink: InkMap, box: tuple[float, float]
) -> tuple[Floats, Floats]:
    """(sets, labels, spots): each spot's cost; and its Box, angle and ink along a last axis."""
    spots, width, height = group.spots, group.half[..., :1], group.half[..., 1:]
    cos, sin = np.cos(np.radians(spots.angles)), np.sin(np.radians(spots.angles))
    reach_x, reach_y = width * cos + height * abs(sin), width * abs(sin) + height * cos
    x, y = centres[..., 0], centres[..., 1]
    under = ink.under(centres, np.stack([cos, sin], axis=-1), width)
    blots = (under > 0) & ~np.asarray(spots.on_line)
    usable = (x >= reach_x) & (x <= box[0] - reach_x) & (y >= reach_y) & (y <= box[1] - reach_y)
    usable[:, group.essential :] &= ~blots[:, group.essential :]
    costs = np.where(usable, spots.costs + blots * (_ON_INK + under), np.inf)
    columns = (x, y, reach_x, reach_y, width, height, cos, sin, spots.angles, under)
    return costs, np.stack(np.broadcast_arrays(*columns), axis=-1)


@dataclass(eq=False)
class _Page:
    """The labels placed so far: their boxes in each set, and their rows by style."""

    taken: list[list[Box]]
    hatched: bool
    rows: dict[_Style, list[list[tuple[float, float, str]]]] = field(default_factory=dict)
    series: Counter[_Style] = field(default_factory=Counter)

    def add(self, group: Wanted, costs: Floats, spots: Floats) -> None:
        """Label by label, so that every set gets its most important ones."""
        order, sets = costs.argsort(axis=2, kind="stable").tolist(), len(group.texts)
        counts = np.isfinite(costs).sum(axis=2).tolist()
        for label, texts in enumerate(zip(*group.texts, strict=True)):
            for case, text in enumerate(texts):
                if not text:
                    continue
                pages = [self.taken[case]] if sets > 1 else self.taken
                for spot in order[case][label][: counts[case][label]]:
                    *outline, angle, ink = spots[case, label, spot].tolist()
                    box = Box(*outline)
                    if any(_clashes(box, taken) for taken in pages):
                        continue
                    # A slanting label goes bare if it can: its backing might not turn with it.
                    backed = ink > 0 or (self.hatched and angle % 90 == 0)
                    style = _Style(group.font, int(angle), backed, sets)
                    if self._write(style, case, (box.x, box.y, text)):
                        for taken in pages:
                            taken.append(box)
                    break

    def _write(self, style: _Style, case: int, label: tuple[float, float, str]) -> bool:
        """Unless it would need one series too many."""
        rows = self.rows.get(style) or [[] for _ in range(style.sets)]
        if style.sets > 1 and len(rows[case]) == self.series[style]:
            if self.series.total() == MOST_SWITCHED:
                return False
            self.series[style] += 1
        rows[case].append(label)
        self.rows[style] = rows
        return True


def _clashes(box: Box, taken: list[Box]) -> bool:
    x, y, reach_x, reach_y = box[:4]
    for other in taken:
        near = abs(x - other[0]) < reach_x + other[2] and abs(y - other[1]) < reach_y + other[3]
        if near and not (_is_beyond(box, other) or _is_beyond(other, box)):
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


def _texts(style: _Style, rows: list[list[tuple[float, float, str]]]) -> Texts:
    count = max(map(len, rows))
    padded = [row + [(0.0, 0.0, "")] * (count - len(row)) for row in rows]
    points = np.array([[label[:2] for label in row] for row in padded])
    texts = [[label[2] for label in row] for row in padded]
    points = points if len(rows) > 1 else points[0]
    return Texts(points, texts, style.font, angle=style.angle, backed=style.backed)
