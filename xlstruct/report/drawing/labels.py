"""Places labels so that none covers another, or a stroke.

Each label has several spots (see `spots`). In order of importance, each takes its cheapest spot
that is clear of the strokes and of the labels before it, or else is left out. Only an essential
label may lie on strokes, where it has no clear spot. A label on lines is backed in white, so that
none can pass for a minus sign or hide one.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from xlstruct.model import Flags, Floats
from xlstruct.report.chart import Font, Texts
from xlstruct.report.drawing.boxes import Box, clashes
from xlstruct.report.drawing.ink import InkMap
from xlstruct.report.drawing.spots import PADDING, Spots, misread
from xlstruct.report.drawing.wording import Words

MOST_TRIED = 240  # of one group
MOST_SWITCHED = 200  # a label that follows the drop-down is a series, and Excel allows 255
_MOST_NUDGED = 12.0  # pixels, in from the side of the chart
_ON_HATCHING = 0.13  # for each pixel
_ON_INK = 100.0  # dearer than any clear spot
_MISREAD = 200.0  # and this dearer still


@dataclass(frozen=True, eq=False)
class Wanted:
    """Labels that await a place, the most important first. A blank text is no label."""

    texts: Words  # (sets, n)
    font: Font
    half: Floats  # (sets, n, 2), from `half_sizes`
    spots: Spots
    rank: int = 0  # the lowest is placed first
    essential: int = MOST_TRIED  # so many of the first may lie on strokes
    dotted: bool = False  # each that finds a place gets a dot at its anchor
    owners: Floats | None = None  # (sets, n, 2): points of what they name, for labels round points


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
    hatching: Sequence[Floats] = (),
    gridded: bool = False,
) -> tuple[list[Texts], dict[Wanted, Flags]]:
    """Labels within `box`, whose corner is the origin, clear of (sets or 1, n, 2) strokes.

    The zoom and shift bring the anchors to where the strokes are. Labels may lie on `hatching`,
    though they would sooner not. Also returns which of each group were placed.
    """
    sets = max([*map(len, strokes), *map(len, hatching), *(len(one.texts) for one in wanted)])
    ink, shade = InkMap(strokes, box, sets), InkMap(hatching, box, sets) if hatching else None
    page = _Page([[] for _ in range(sets)], gridded or bool(hatching))
    placed = {}
    for group in sorted(wanted, key=lambda group: group.rank):
        centres = group.spots.anchors * zoom + shift + group.spots.offsets
        costs, spots = _priced(group, centres, ink, shade, box)
        if group.owners is not None:
            own, rivals = (
                points * zoom + shift for points in (group.owners, _rivals(group, wanted))
            )
            costs += _MISREAD * misread(centres, group.half, own, rivals)
        placed[group] = page.add(group, costs, spots)
    return [_texts(style, rows) for style, rows in page.rows.items() if any(rows)], placed


def _rivals(group: Wanted, wanted: Sequence[Wanted]) -> Floats:
    """The owners of all labels in the group's font. Those of blanks are put far away."""
    sets = len(group.texts)
    owners = [
        np.where(other.half[..., :1] > PADDING, other.owners, 1e6)[
            np.arange(sets) % len(other.texts)
        ]
        for other in wanted
        if other.font == group.font and other.owners is not None
    ]
    return np.concatenate(owners, axis=1)


def _priced(
    group: Wanted, centres: Floats, ink: InkMap, shade: InkMap | None, box: tuple[float, float]
) -> tuple[Floats, Floats]:
    """(sets, labels, spots): each spot's cost; and its Box, angle and ink along a last axis."""
    spots, width, height = group.spots, group.half[..., :1], group.half[..., 1:]
    cos, sin = np.cos(np.radians(spots.angles)), np.sin(np.radians(spots.angles))
    reach_x, reach_y = width * cos + height * abs(sin), width * abs(sin) + height * cos
    x, y = centres[..., 0].clip(reach_x, box[0] - reach_x), centres[..., 1]
    nudge = abs(x - centres[..., 0])
    lie = (np.stack([x, y], axis=-1), np.stack([cos, sin], axis=-1), width)
    under = ink.under(*lie)
    blots = (under > 0) & ~np.asarray(spots.on_line)
    usable = (nudge < _MOST_NUDGED) & (y >= reach_y) & (y <= box[1] - reach_y)
    usable[:, group.essential :] &= ~blots[:, group.essential :]
    costs = np.where(usable, spots.costs + 0.2 * nudge + blots * (_ON_INK + under), np.inf)
    if shade:  # within another member's diagram, a value would seem to be that one's
        costs += _ON_HATCHING * shade.under(*lie)
    bounds = (x - reach_x, x + reach_x, y - reach_y, y + reach_y)
    columns = (*bounds, x, y, width, height, cos, sin, spots.angles, under)
    return costs, np.moveaxis(np.array(np.broadcast_arrays(*columns)), 0, -1)


@dataclass(eq=False)
class _Page:
    """The labels placed so far: their boxes in each set, and their rows by style."""

    taken: list[list[Box]]
    backs_all: bool
    rows: dict[_Style, list[list[tuple[float, float, str]]]] = field(default_factory=dict)
    series: int = 0  # of labels that follow the drop-down

    def add(self, group: Wanted, costs: Floats, spots: Floats) -> Flags:
        """Label by label, so that every set gets its most important ones."""
        order = costs.argsort(axis=2, kind="stable").tolist()
        counts, sets = np.isfinite(costs).sum(axis=2).tolist(), len(group.texts)
        placed = np.zeros(costs.shape[:2], dtype=bool)
        # A label that is the same in every set must clear the labels of them all.
        pages = self.taken if sets > 1 else [[box for taken in self.taken for box in taken]]
        for label, texts in enumerate(zip(*group.texts, strict=True)):
            for case, text in enumerate(texts):
                for spot in order[case][label][: counts[case][label] if text else 0]:
                    *outline, angle, ink = spots[case, label, spot].tolist()
                    if clashes(box := Box._make(outline), pages[case]):
                        continue
                    style = _Style(group.font, int(angle), self.backs_all or ink > 0, sets)
                    if self._write(style, case, (box.x, box.y, text)):
                        placed[case, label] = True
                        for taken in [pages[case]] if sets > 1 else pages + self.taken:
                            taken.append(box)
                    break
        return placed

    def _write(self, style: _Style, case: int, label: tuple[float, float, str]) -> bool:
        """Unless it would need one series too many."""
        rows = self.rows.get(style) or self.rows.setdefault(style, [[] for _ in range(style.sets)])
        if style.sets > 1 and len(rows[case]) == max(map(len, rows)):
            if self.series == MOST_SWITCHED:
                return False
            self.series += 1
        rows[case].append(label)
        return True


def _texts(style: _Style, rows: list[list[tuple[float, float, str]]]) -> Texts:
    count = max(map(len, rows))
    padded = [row + [(0.0, 0.0, "")] * (count - len(row)) for row in rows]
    points = np.array([[label[:2] for label in row] for row in padded])
    texts = [[label[2] for label in row] for row in padded]
    points = points if len(rows) > 1 else points[0]
    return Texts(points, texts, style.font, angle=style.angle, backed=style.backed)
