"""What lies over a sheet's cells: its charts, what they plot, and any pictures or shapes."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

from xlstruct.xlsx import markup
from xlstruct.xlsx.areas import Area, Position
from xlstruct.xlsx.package import Package

_BEFORE_PLOTTED = 3  # columns: the cases, the one chosen, and the values of each
_SHAPES = ("{*}sp", "{*}pic", "{*}grpSp", "{*}cxnSp", "{*}contentPart")
# openpyxl saves a chart without the prefix c:, and LibreOffice a series' name as a formula.
_RANGE = re.compile(r'<(?:c:)?f>(?!"|&quot;)([^<]*)')
_ONE_CELL = re.compile(r"^([^:]+):\1$")  # as $P$4:$P$4
_WORDS = re.compile(r"<a:t>([^<]*)")
_NAME = re.compile(r'<(?:c:)?(?:tx><(?:c:)?v>|f>(?="|&quot;))([^<]*)')
_AXIS_END = re.compile(r'<(?:c:)?m(?:in|ax) val="([^"]+)"')
_CACHE = re.compile(r"<(?:c:)?f>([^<]*)</(.*?)</(?:c:)?(?:num|str)Ref>", re.DOTALL)
_POINT = re.compile(r'pt idx="(\d+)"[^>]*>\s*<(?:c:)?v>([^<]*)')


@dataclass(frozen=True)
class Drawn:
    """A chart, by the cell under its corner."""

    corner: Position
    xml: str

    @cached_property
    def meaning(self) -> tuple[list[str], str, list[str]]:
        """What a save leaves as it was: the cells plotted, the words and the ends of the axes."""
        words = markup.unescape("".join(_WORDS.findall(self.xml)))
        names = markup.unescape("".join(_NAME.findall(self.xml))).replace('"', "")
        return (
            [_ONE_CELL.sub(r"\1", cells.rpartition("!")[2]) for cells in _RANGE.findall(self.xml)],
            "".join((words + names).split()),
            sorted(f"{float(end):.6g}" for end in _AXIS_END.findall(self.xml)),
        )

    def avoids(self, area: Area) -> bool:
        """Whether it plots cells, and none of these."""
        try:
            return not any(map(area.meets, map(Area.parse, self.meaning[0] or [str(area)])))
        except ValueError:  # a name, or cells that were deleted
            return False

    def copies(self) -> Iterator[tuple[Position, str]]:
        """The chart's own copy of each cell that it plots, which a preview shows."""
        for cells, points in _CACHE.findall(self.xml):
            with suppress(ValueError):  # a name, which `meaning` tells of
                top, left, *_ = Area.parse(cells.rpartition("!")[2])
                yield from (((top + int(n), left), text) for n, text in _POINT.findall(points))


def charts_on(package: Package, sheet: str) -> list[Drawn]:
    return [
        Drawn(corner, package.read(part).decode(errors="replace"))
        for corner, part in _anchors(package, sheet)
        if part
    ]


def data_columns(charts: Sequence[Drawn], hidden: Area) -> Area:
    """Of a rendered sheet's hidden columns, the charts' own, which come last."""
    plotted = min(Area.parse(cells).left for chart in charts for cells in chart.meaning[0][:3])
    return hidden._replace(left=max(plotted - _BEFORE_PLOTTED, hidden.left))


def shapes_on(package: Package, sheet: str) -> list[Position]:
    """The corners of all but the charts."""
    return [corner for corner, part in _anchors(package, sheet) if not part]


def _anchors(package: Package, sheet: str) -> Iterator[tuple[Position, str | None]]:
    for drawing in package.links(sheet, "drawing"):
        if drawing.part not in package:
            continue
        charts = {link.id: link.part for link in package.links(drawing.part, "chart")}
        for anchor in package.tree(drawing.part):
            row, column = (int(anchor.findtext(f".//{{*}}{n}") or 0) for n in ("row", "col"))
            parts = [charts.get(c.get(markup.RELATION_ID)) for c in anchor.iter("{*}chart")]
            yield from (((row, column), part) for part in parts)
            if next(anchor.iter(*_SHAPES), None) is not None:
                yield (row, column), None
