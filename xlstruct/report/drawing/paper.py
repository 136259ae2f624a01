"""Strokes and labels in pixels, gathered by pen and then fitted into a chart.

Arrays lead with an axis of sets: one set, or one for each case of the drop-down. NaN is a gap
between strokes, the same in every set, and a stroke that a set lacks is infinite.
"""

import textwrap
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from xlstruct.model import Flags, Floats
from xlstruct.report.chart import Axis, Chart, Fit, Font, Pen, Texts
from xlstruct.report.drawing import pens
from xlstruct.report.drawing.labels import MOST_TRIED, Wanted, place
from xlstruct.report.drawing.layers import layered
from xlstruct.report.drawing.spots import FIRMNESS, around, half_sizes
from xlstruct.report.drawing.wording import Words, shortened_apart, text_width

END_ROOM = 19.0  # for labels above and below the strokes
SIDE_ROOM = 22.0
TITLE_LINE = 17
CAPTION_LINE = 14
TITLE_SIZE = 10.0
MOST_ENLARGED = 1.25


@dataclass(eq=False)
class Paper:
    """With `keep_scale` nothing is enlarged and x = 0 is the middle, so that charts stack."""

    width: int
    max_height: int
    title: str = ""
    cases: Sequence[str] = ()
    keep_scale: bool = False
    strokes: dict[Pen, list[Floats]] = field(default_factory=dict)
    wanted: list[Wanted] = field(default_factory=list)
    captions: list[str] = field(default_factory=list)

    def path(self, pen: Pen, points: Floats) -> None:
        """(n, 2) or (sets, n, 2) points, with their own gaps."""
        if points.size:
            points = points.reshape(-1, *points.shape[-2:])
            gap = np.full((len(points), 1, 2), np.nan)
            parts = [points, gap] if pen.width else [points]
            self.strokes.setdefault(pen, []).extend(parts)

    def lines(self, pen: Pen, strokes: Floats, shown: Flags | None = None) -> None:
        """(k, n, 2) or (sets, k, n, 2): k strokes of n points; `shown` is (sets, k)."""
        strokes = strokes if strokes.ndim == 4 else strokes[None]
        if shown is not None:
            strokes = np.where(shown[..., None, None], strokes, np.inf)[:, shown.any(axis=0)]
        if strokes.size:
            gaps = np.full((*strokes.shape[:2], 1, 2), np.nan)
            joined = np.concatenate([strokes, gaps], axis=2)
            self.path(pen, joined.reshape(len(strokes), -1, 2)[:, :-1])

    def label(
        self,
        anchors: Floats,
        away: Floats,
        texts: Words,
        font: Font,
        *,
        rank: int = 0,
        essential: int = MOST_TRIED,
        firmness: float = FIRMNESS,
        dotted: bool = False,
        owners: Floats | None = None,
    ) -> None:
        """Round points. Anchors and the directions preferred broadcast to (sets, n, 2).

        Each keeps nearer its owner, by default its anchor, than those of others in its font.
        """
        if any(map(any, texts)):
            shape = (len(texts), len(texts[0]), 2)
            given = (anchors, away, anchors if owners is None else owners)
            anchors, away, owners = (np.broadcast_to(a, shape)[:, :MOST_TRIED] for a in given)
            texts = [row[:MOST_TRIED] for row in texts]
            half = half_sizes(texts, font)
            spots = around(anchors, away, half, firmness, margin=2.0 * dotted)
            self.wanted.append(Wanted(texts, font, half, spots, rank, essential, dotted, owners))

    def caption(self, text: str) -> None:
        if text not in self.captions:
            self.captions.append(text)

    def fit(self) -> Fit:
        """The bounds of what is drawn, and the greatest zoom that leaves room for the labels."""
        points = [part.reshape(-1, 2) for parts in self.strokes.values() for part in parts]
        points += [group.spots.anchors[:, :, 0].reshape(-1, 2) for group in self.wanted]
        x, y = np.concatenate([*points, np.zeros((1, 2))]).T
        x, y = x[np.isfinite(x)], y[np.isfinite(x)]
        left, right, bottom, top = float(x.min()), float(x.max()), float(y.min()), float(y.max())
        if self.keep_scale:
            left, right, side = min(left, -right), max(right, -left), 2.0
        else:
            side = self._side_room(left, right)
        height = max(self.max_height - sum(self._margins()) - 2 * END_ROOM, 40.0)
        zoom = min(
            (self.width - 2 * side) / max(right - left, 1.0),
            height / max(top - bottom, 1.0),
            1.0 if self.keep_scale else MOST_ENLARGED,
        )
        return Fit(zoom, left, right, bottom, top, side)

    def chart(self, fit: Fit | None = None) -> Chart:
        """Cropped to what is drawn, with x = 0 as near the middle as that allows."""
        fit = fit or self.fit()
        (head, foot), zoom = self._margins(), fit.zoom
        body = int((fit.top - fit.bottom) * zoom + 2 * END_ROOM)
        middle = max(self.width / 2, fit.side - zoom * fit.left)
        middle = min(middle, self.width - fit.side - zoom * fit.right)
        shift = np.array([middle, (body - zoom * (fit.bottom + fit.top)) / 2])
        drawn = {pen: _joined(parts) * zoom + shift for pen, parts in self.strokes.items()}
        labels, dots = self._labels(drawn, body, zoom, shift) if self.wanted else ([], {})
        lift, height = np.array([0.0, foot]), body + head + foot
        texts = [replace(group, points=group.points + lift) for group in labels]
        series = layered({pen: points + lift for pen, points in (drawn | dots).items()})
        x, y, title = Axis(0, self.width), Axis(0, height), "\n".join(self._titles())
        return Chart(
            self.width, height, x, y, series, texts + self._notes(height), title, self.cases
        )

    def _labels(
        self, drawn: dict[Pen, Floats], height: int, zoom: float, shift: Floats
    ) -> tuple[list[Texts], dict[Pen, Floats]]:
        """And the dots of those that have one."""
        ink = [_ink(pen, points) for pen, points in drawn.items() if not pens.is_hatching(pen)]
        hatching = [points for pen, points in drawn.items() if pens.is_hatching(pen)]
        box = (self.width, height)
        labels, placed = place(self.wanted, ink, box, zoom, shift, hatching=hatching)
        dots = [
            np.where(shown[..., None], group.spots.anchors[:, :, 0], np.inf)[:, shown.any(axis=0)]
            for group, shown in placed.items()
            if group.dotted and shown.any()
        ]
        return labels, {pens.PEAK: _joined(dots) * zoom + shift} if dots else {}

    def _side_room(self, left: float, right: float) -> float:
        """Wider where a label wants to stand out beyond the strokes."""
        room = SIDE_ROOM
        for group in self.wanted:
            x, offset = group.spots.anchors[:, :, 0, 0], group.spots.offsets[:, :, 0, 0]
            angles = np.asarray(group.spots.angles)
            is_level = (angles[..., 0] if angles.ndim else angles) == 0
            beyond = np.maximum(left - x - offset, x + offset - right) + group.half[..., 0]
            room = max(room, float((beyond * is_level).max()) + 3)
        return min(room, 0.14 * self.width)

    def _margins(self) -> tuple[int, int]:
        """The heights of the title and of the captions."""
        lines = len(self._titles()) + self._case_is_crowded_out()
        return TITLE_LINE * lines + 4, CAPTION_LINE * len(self._caption_lines())

    def _titles(self) -> list[str]:
        return self._wrapped(self.title, TITLE_SIZE, 0.8)

    def _caption_lines(self) -> list[str]:
        return [line for text in self.captions for line in self._wrapped(text, 8.0, 0.95)]

    def _wrapped(self, text: str, size: float, share: float) -> list[str]:
        letters = len(text) * share * self.width / max(text_width(text, size), 1.0)
        return textwrap.wrap(text, max(int(letters), 8))

    @cached_property
    def _case_names(self) -> list[str]:
        return [f"Case: {name}" for name in shortened_apart(self.cases, 36)]

    def _case_is_crowded_out(self) -> bool:
        """Whether the case needs a line of its own, under the title."""
        if not (self.title and self.cases):
            return False
        longest = max(text_width(name, pens.CASE.size) for name in self._case_names)
        return text_width(self._titles()[0], TITLE_SIZE) + longest + 24 > self.width

    def _notes(self, height: int) -> list[Texts]:
        """The captions, and the name of the case."""
        notes = []
        if captions := self._caption_lines():
            rows = CAPTION_LINE * (np.arange(len(captions))[::-1] + 0.6)
            points = np.stack([np.ones(len(rows)), rows], axis=1)
            notes.append(Texts(points, [captions], pens.CAPTION, "right"))
        if self.cases:
            level = height - 11.0 - TITLE_LINE * len(self._titles()) * self._case_is_crowded_out()
            corner = np.tile([self.width - 2.0, level], (len(self.cases), 1, 1))
            names = [[name] for name in self._case_names]
            notes.append(Texts(corner if len(names) > 1 else corner[0], names, pens.CASE, "left"))
        return notes


def _ink(pen: Pen, points: Floats) -> Floats:
    """Strokes that labels should avoid; a marker counts as a small cross."""
    if pen.width:
        return points
    cross = np.array([[-1, -1], [1, 1], [-1, 1], [1, -1], [np.nan, np.nan]]) * pen.marker_size / 2
    return (points[:, :, None] + cross).reshape(len(points), -1, 2)


def _joined(parts: list[Floats]) -> Floats:
    sets = max(map(len, parts))
    points = np.concatenate([np.broadcast_to(p, (sets, *p.shape[1:])) for p in parts], axis=1)
    return points[:, :-1] if np.isnan(points[0, -1, 0]) else points
