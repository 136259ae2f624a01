"""Measures how labels lie, by plain geometry that shares nothing with their placing."""

import io
import re
import unicodedata
import zipfile
from dataclasses import dataclass

import numpy as np
from lxml import etree

from tests.charts.reading import in_case, labels_of

# Calibri's advance widths, in ems; those of letters are averages.
EMS = {**dict.fromkeys("0123456789", 0.507), **dict.fromkeys(" .,·il", 0.24), "-": 0.306, "m": 0.8}
HEIGHT = 0.75  # ems, of a figure with a little to spare


@dataclass
class Lettering:
    """A drawing's labels as rectangles."""

    texts: list
    centres: np.ndarray
    axes: np.ndarray  # (labels, 2, 2): along the writing and across it
    halves: np.ndarray

    @classmethod
    def of(cls, labels):
        """From (text, centre, size in points, angle in degrees)."""
        texts, centres, sizes, angles = zip(*labels, strict=True) if labels else [()] * 4
        cos, sin = np.cos(np.radians(angles)), np.sin(np.radians(angles))
        ems = np.reshape([(sum(map(_ems, text)), HEIGHT) for text in texts], (-1, 2))
        axes = np.moveaxis([[cos, sin], [-sin, cos]], -1, 0)
        return cls(
            list(texts), np.reshape(centres, (-1, 2)), axes, ems * np.c_[list(sizes)] * 2 / 3
        )

    @classmethod
    def on(cls, chart, case=0):
        return cls.of([(t, p, g.font.size, g.angle) for t, p, g in labels_of(chart, case)])

    @property
    def corners(self):
        signs = np.array([[1, 1], [1, -1], [-1, -1], [-1, 1]])
        return self.centres[:, None] + (signs * self.halves[:, None]) @ self.axes

    def overlapping(self):
        """Pairs of texts that no side of either rectangle separates."""
        seen = self._in_each_frame(self.corners)
        beyond = (seen.min(axis=2) >= self.halves[:, None]) | (
            seen.max(axis=2) <= -self.halves[:, None]
        )
        apart = beyond.any(axis=2)
        return [
            (self.texts[a], self.texts[b]) for a, b in np.argwhere(np.triu(~(apart | apart.T), 1))
        ]

    def clipped(self, width, height):
        outside = ((self.corners < 0) | (self.corners > (width, height))).any(axis=(1, 2))
        return [self.texts[index] for index in np.flatnonzero(outside)]

    def crossed(self, segments):
        """Texts through which any of (n, 2, 2) segments passes."""
        seen, halves = self._in_each_frame(segments), self.halves[:, None]
        beyond = ((seen.min(axis=2) >= halves) | (seen.max(axis=2) <= -halves)).any(axis=2)
        start, step = seen[:, :, 0], seen[:, :, 1] - seen[:, :, 0]
        aside = abs(start[..., 0] * step[..., 1] - start[..., 1] * step[..., 0])
        beyond |= aside >= (abs(step[..., ::-1]) * halves).sum(axis=2)
        return [self.texts[index] for index in np.flatnonzero(~beyond.all(axis=1))]

    def _in_each_frame(self, shapes):
        """(labels, shapes, points, 2)."""
        return (shapes - self.centres[:, None, None]) @ self.axes.swapaxes(1, 2)[:, None]


def _ems(letter):
    is_wide = unicodedata.east_asian_width(letter) in "WF"
    return EMS.get(letter, 1.0 if is_wide else 0.58 if letter.isupper() else 0.47)


def strokes(chart, case=0):
    """(n, 2, 2): the segments of every line heavier than hatching."""
    lines = [in_case(one.points, case) for one in chart.series if one.pen.width > 0.5]
    segments = np.concatenate([np.stack([line[:-1], line[1:]], axis=1) for line in lines])
    return segments[(segments >= 0).all(axis=(1, 2))]


def faults_in_workbook(package):
    """Labels that overlap or are clipped, in every drawing of a workbook as it opens."""
    with zipfile.ZipFile(io.BytesIO(package)) as archive:
        names = [name for name in archive.namelist() if re.search(r"charts/[^/]*\.xml$", name)]
        roots = [etree.fromstring(archive.read(name)) for name in names]
    faults = []
    for root in roots:
        if {one.get("val") for one in root.iterfind(".//{*}valAx/{*}delete")} == {"1"}:
            size = [float(one.get("val")) for one in root.iterfind(".//{*}scaling/{*}max")]
            found = Lettering.of([x for one in root.iterfind(".//{*}ser") for x in _written(one)])
            faults += found.overlapping() + found.clipped(*size)
    return faults


def _written(series):
    manner = series.find("{*}dLbls")
    if manner is None or manner.find("{*}dLblPos").get("val") != "ctr":
        return []
    size = int(manner.find("{*}txPr//{*}defRPr").get("sz")) / 100
    angle = -int(manner.find("{*}txPr/{*}bodyPr").get("rot")) / 60000
    texts = [one.findtext(".//{*}t") for one in manner.iterfind("{*}dLbl")]
    texts = texts or [series.findtext("{*}tx//{*}v").strip()]
    x, y = ([float(v.text) for v in series.iterfind(f"{{*}}{a}Val//{{*}}v")] for a in "xy")
    return [(text, at, size, angle) for text, *at in zip(texts, x, y, strict=True) if text]
