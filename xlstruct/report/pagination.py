"""Where a sheet's pages break.

Pages are filled in turn with runs of lines that must stay together. A last page that would then be
nearly empty takes some more from the page before it.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from xlstruct.report.lines import Line, caption

Run = list[Line]
Page = list[Run]

_MOST_LEFT_EMPTY = 0.4  # of a page, for the sake of lines that cling together
_LEAST_FILLED = 0.25  # of a last page


def paginated(lines: Sequence[Line], height: int, columns: int) -> list[Line]:
    """The lines with `opens_page` set, and each split table's header repeated."""
    repeat = _Repeats(lines := _without_double_gaps(lines), columns)
    result: list[Line] = []
    for part in _parts(_unbreakable(lines, height)):
        pages = _filled(part, height, repeat)
        if len(pages) > 1:
            pages[-2:] = _evened(pages[-2], pages[-1], height, repeat)
        for page in pages:
            top, *rest = [*repeat.above(page[0]), *(line for run in page for line in run)]
            result += [replace(top, opens_page=bool(result)), *rest]
    return result


class _Repeats:
    """What opens a page that begins within a table: what the table is, and its header."""

    def __init__(self, lines: Iterable[Line], columns: int) -> None:
        self._columns, self._headings, heading = columns, dict[int, str](), ""
        for line in lines:
            if line.header:
                self._headings.setdefault(id(line.header), heading)
            elif line.role in ("step", "heading"):
                heading = line.text

    def above(self, run: Run) -> list[Line]:
        header = list(run[0].header)
        if header and header[0].role == "header" and (heading := self._headings[id(run[0].header)]):
            return [caption(f"{heading} (continued)", self._columns), *header]
        return header

    def height(self, page: Page) -> int:
        return _height(self.above(page[0])) + sum(map(_height, page))


def _height(lines: Iterable[Line]) -> int:
    return sum(line.height for line in lines)


def _is_blank(run: Run) -> bool:
    return all(line.is_gap for line in run)


def _without_double_gaps(lines: Sequence[Line]) -> list[Line]:
    kept: list[Line] = []
    for line in lines:
        if not line.is_gap:
            kept.append(line)
        elif kept and kept[-1].is_gap:
            before = kept[-1]
            opens_page = before.opens_page or line.opens_page
            kept[-1] = replace(
                before, height=max(before.height, line.height), opens_page=opens_page
            )
        elif kept:
            kept.append(replace(line, keep=kept[-1].keep, cling=kept[-1].cling))
    return kept[:-1] if kept and kept[-1].is_gap else kept


def _unbreakable(lines: Sequence[Line], page: int) -> Iterator[Run]:
    """A run taller than a page is cut, but never in a chart."""
    run: Run = []
    height = 0
    for line in lines:
        needed = max([line.height, *(chart.height for chart, _ in line.charts)])
        under_chart = not (line.pieces or line.charts or line.is_gap)
        if run and (line.opens_page or (height + needed > page and not under_chart)):
            yield run
            run, height = [], 0
        run.append(line)
        height += line.height
        if not line.keep:
            yield run
            run, height = [], 0
    if run:
        yield run


def _parts(runs: Iterable[Run]) -> list[list[Run]]:
    """The stretches between the breaks that the author asked for."""
    parts: list[list[Run]] = []
    for run in runs:
        if run[0].opens_page or not parts:
            parts.append([])
        parts[-1].append(run)
    return parts


def _clinging(runs: Iterable[Run]) -> list[list[Run]]:
    groups: list[list[Run]] = []
    for run in runs:
        if not (groups and groups[-1][-1][-1].cling):
            groups.append([])
        groups[-1].append(run)
    return groups


def _filled(runs: Sequence[Run], height: int, repeat: _Repeats) -> list[Page]:
    pages: list[Page] = [[]]
    room = height
    for group in _clinging(runs):
        whole = sum(map(_height, group))
        moves_whole = whole <= height and room <= _MOST_LEFT_EMPTY * height
        for number, run in enumerate(group):
            needed = whole if moves_whole and not number else _height(run)
            if needed > room and pages[-1] and not _is_blank(run):
                pages.append([])
                room = height - _height(repeat.above(run))
            pages[-1].append(run)
            room -= _height(run)
    return pages


def _evened(before: Page, last: Page, height: int, repeat: _Repeats) -> list[Page]:
    """The break moves up, if it can to a heading, and otherwise not into a table."""
    least = _LEAST_FILLED * height
    if repeat.height(last) >= least:
        return [before, last]
    choices: list[tuple[bool, int, int, list[Page]]] = []
    for cut in range(len(before) - 1, 0, -1):
        upper, lower = before[:cut], before[cut:] + last
        if repeat.height(upper) < 2 * least or repeat.height(lower) > height:
            break
        if repeat.height(lower) >= least and not _is_blank(opening := lower[0]):
            in_table = bool(opening[0].header) + upper[-1][-1].cling
            choices.append((opening[0].role != "step", in_table, len(choices), [upper, lower]))
    return min(choices)[-1] if choices else [before, last]
