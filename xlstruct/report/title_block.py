"""The rows that head every printed page, fitted to whatever columns the sheet has."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import date
from typing import NamedTuple

from xlstruct.model import TitleBlock
from xlstruct.report.lettering import height_of, line_count, room_in, text_width
from xlstruct.report.page import page_height
from xlstruct.report.sheet import COLUMN_WIDTH, ROW_HEIGHT, Entry, Stamp, Style, page_columns

STATUS_ROW = 3  # left for the words that say that the inputs have changed
_LABEL, _VALUE, _FIRST_VALUE = 52, 100, 150  # least widths, in pixels
_SPACE = 2.7
_ABOVE_TEXT = (10, 1, 1)  # each row's height, over that of its text
_SLACK = 12  # of a page's height, for rounding
_titles: ContextVar[TitleBlock | None] = ContextVar("titles", default=None)


class Field(NamedTuple):
    """Where labels have no cells of their own, `pairs` holds each with its text."""

    entry: Entry
    pairs: Sequence[tuple[str, str]] = ()


class TitleRows(NamedTuple):
    fields: list[Field]
    heights: list[int]
    date_column: int


def dated(day: date | None) -> str:
    return f"{day.day} {day:%b %Y}" if day else ""


@contextmanager
def titled(titles: TitleBlock) -> Iterator[None]:
    """Sheets that are laid out meanwhile leave room for these titles on each page."""
    token = _titles.set(titles)
    try:
        yield
    finally:
        _titles.reset(token)


def room_under_title(title: str, landscape: bool) -> int:
    columns = range(page_columns(landscape))
    stamp = Stamp(_titles.get() or TitleBlock())
    used = sum(title_rows(title, stamp, [COLUMN_WIDTH] * len(columns), columns).heights)
    return max(page_height(landscape) - used - _SLACK, page_height(landscape) // 2)


def title_rows(title: str, stamp: Stamp, widths: Sequence[int], columns: range) -> TitleRows:
    """The title block of the page that has these columns."""
    t = stamp.titles
    rows = (
        [("", title), ("Date", dated(stamp.day))],
        [("Project", t.project), ("Job", t.job), ("Revision", t.revision)],
        [("Title", t.title), ("Engineer", t.engineer), ("Checker", t.checker)],
    )
    edges = _edges(widths, columns)
    fields = list(_in_columns(rows, edges) if edges else _in_zones(rows, _zones(widths, columns)))
    lines = [1, 1, 1]
    for number, (entry, pairs) in enumerate(fields):
        room = room_in(sum(widths[entry.col : entry.col + entry.span]), entry.style)
        if (needed := line_count(str(entry.value), room)) > 1:
            fields[number] = Field(entry._replace(style=entry.style._replace(wrap=True)), pairs)
            lines[entry.row] = max(lines[entry.row], needed)
    date_column = max(entry.col for entry, _ in fields if not entry.row)
    heights = [height_of(n) + n * extra for n, extra in zip(lines, _ABOVE_TEXT, strict=True)]
    return TitleRows(fields, [*heights, ROW_HEIGHT], date_column)


def _edges(widths: Sequence[int], columns: range) -> list[int]:
    """Where the three labels and their values start, and the end; none if there is no room."""
    edges = [columns.stop]
    for least in (_VALUE, _LABEL, _VALUE, _LABEL):
        starts = (c for c in reversed(columns) if sum(widths[c : edges[0]]) >= least)
        edges.insert(0, next(starts, columns.start))
    first, rest = widths[columns.start], sum(widths[columns.start + 1 : edges[0]])
    if edges[0] == columns.start or first + rest < _LABEL + _FIRST_VALUE:
        return []
    has_label = _LABEL - 8 <= first <= 1.5 * COLUMN_WIDTH and rest >= _FIRST_VALUE
    return [columns.start, columns.start + has_label, *edges]


_Rows = Sequence[Sequence[tuple[str, str]]]


def _in_columns(rows: _Rows, edges: list[int]) -> Iterator[Field]:
    (_, title), _ = rows[0]
    yield Field(Entry(0, edges[0], title, Style("title"), span=edges[4] - edges[0]))
    for row, (pairs, rules) in enumerate(zip(rows, ("", "t", "b"), strict=True)):
        for place, (label, text) in enumerate(pairs, 3 - len(pairs)):
            if not label:
                continue
            left, middle, right = edges[2 * place : 2 * place + 3]
            style = Style(indent=int(place > 0), rules=rules)
            value = Entry(row, middle, text, style, span=right - middle)
            if left == middle:
                yield _labelled(value, [(label, text)])
            else:
                style = Style("note", "right" if place else "left", rules=rules)
                yield from (Field(Entry(row, left, label, style, span=middle - left)), Field(value))


def _zones(widths: Sequence[int], columns: range) -> list[range]:
    """Up to three stretches of columns, each wide enough for a label and its value."""
    zones: list[range] = []
    stop = columns.stop
    for start in reversed(columns):
        sides = sum(widths[columns.start : start]), sum(widths[start:stop])
        if len(zones) < 2 and min(sides) >= _LABEL + _VALUE:
            zones.insert(0, range(start, stop))
            stop = start
    return [range(columns.start, stop), *zones]


def _in_zones(rows: _Rows, zones: list[range]) -> Iterator[Field]:
    heading, *lower = rows
    above = [range(zones[0].start, zones[-1].start), zones[-1]] if zones[1:] else zones
    for row, (pairs, places) in enumerate([(heading, above), *((pairs, zones) for pairs in lower)]):
        for place, zone in enumerate(places):
            style = Style(
                "plain" if row or place else "title",
                indent=int(place > 0),
                rules=("", "t", "b")[row],
            )
            own = pairs[place:] if zone is places[-1] else [pairs[place]]
            yield _labelled(Entry(row, zone.start, "", style, span=len(zone)), own)


def _labelled(entry: Entry, pairs: Sequence[tuple[str, str]]) -> Field:
    """Each pair has a line, and spaces take its label to the width of a column."""
    spaced = [
        ("\n" * bool(n) + label + " " * round((_LABEL + 8 - text_width(label)) / _SPACE), text)
        if label
        else ("", text)
        for n, (label, text) in enumerate(pairs)
    ]
    return Field(entry._replace(value="".join(label + text for label, text in spaced)), spaced)
