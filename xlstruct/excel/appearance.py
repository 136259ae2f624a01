"""What an open sheet's cells look like: their number formats, and which of them are merged.

A range answers for all its cells at once unless they differ, so it is halved until they do not.
"""

from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from typing import Any

from xlstruct.excel import host
from xlstruct.xlsx.areas import Area, Position
from xlstruct.xlsx.cells import SUFFIX
from xlstruct.xlsx.formats import format_kind


class Formats:
    """Asked for only where a number is read."""

    def __init__(self, sheet: Any, rows: int) -> None:
        self._rows = rows
        self._code = cache(lambda area: host.block(sheet, area).number_format)
        self._kind = cache(format_kind)

    def kind(self, position: Any) -> str:
        """As a closed file's reader names it; "" for a plain format."""
        row, column = map(int, position)
        top, bottom = 0, max(self._rows - 1, row)
        while (code := self._code(Area(top, column, bottom, column))) is None and top < bottom:
            middle = (top + bottom) // 2
            top, bottom = (top, middle) if row <= middle else (middle + 1, bottom)
        return self._kind(code or "") or ""


class Percentages:
    def __init__(self, formats: Formats) -> None:
        self._formats = formats

    def __contains__(self, position: Any) -> bool:
        return self._formats.kind(position) == "percentage"


class Suffixes(Mapping[Position, str]):
    """The text that each cell's format adds to a number, "" for most."""

    def __init__(self, formats: Formats, rows: Sequence[Sequence[Any]]) -> None:
        self._formats, self._rows = formats, rows
        self._size = sum(map(len, rows))

    def __getitem__(self, position: Position) -> str:
        row, column = position
        cells = self._rows[row] if row < len(self._rows) else ()
        is_number = column < len(cells) and isinstance(cells[column], int | float)
        kind = self._formats.kind(position) if is_number else ""
        return kind.removeprefix(SUFFIX) if kind.startswith(SUFFIX) else ""

    def __iter__(self) -> Iterator[Position]:
        return ((r, c) for r, row in enumerate(self._rows) for c in range(len(row)))

    def __len__(self) -> int:
        return self._size


def merged_areas(sheet: Any, within: Area) -> list[Area]:
    """Each one that meets `within`, whole."""
    found: list[Area] = []
    waiting = [within]
    while waiting:
        area = waiting.pop()
        if any(known.holds(area[:2]) and known.holds(area[2:]) for known in found[-8:]):
            continue
        if host.block(sheet, area).merge_cells is False:  # a mixture is neither True nor False
            continue
        if area.size == 1:
            found.append(host.area_of(host.block(sheet, area).merge_area))
        else:
            waiting += _halves(area)
    return sorted(set(found))


def _halves(area: Area) -> tuple[Area, Area]:
    """Into rows first: a title merged across a page is then soon found."""
    if area.top < area.bottom:
        middle = (area.top + area.bottom) // 2
        return area._replace(bottom=middle), area._replace(top=middle + 1)
    middle = (area.left + area.right) // 2
    return area._replace(right=middle), area._replace(left=middle + 1)
