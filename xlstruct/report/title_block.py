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
    """`label` goes before the text in the same cell, where it has no cell of its own."""

    entry: Entry
    label: str = ""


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
    if edges := _edges(widths, columns):
        fields, date_column = list(_in_columns(rows, edges)), edges[-2]
    else:
        fields, date_column = list(_in_one_cell(rows, columns)), columns.start
    lines = [1, 1, 1]
    for number, (entry, label) in enumerate(fields):
        room = room_in(sum(widths[entry.col : entry.col + entry.span]), entry.style)
        if (needed := line_count(f"{label}{entry.value}", room)) > 1:
            fields[number] = Field(entry._replace(style=entry.style._replace(wrap=True)), label)
            lines[entry.row] = max(lines[entry.row], needed)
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
                yield Field(value, label + " " * round((COLUMN_WIDTH - text_width(label)) / _SPACE))
            else:
                style = Style("note", "right" if place else "left", rules=rules)
                yield from (Field(Entry(row, left, label, style, span=middle - left)), Field(value))


def _in_one_cell(rows: _Rows, columns: range) -> Iterator[Field]:
    styles = (Style("title"), Style(rules="t"), Style(rules="b"))
    for row, (pairs, style) in enumerate(zip(rows, styles, strict=True)):
        text = (" " * 8).join(f"{label}: {text}" if label else text for label, text in pairs)
        yield Field(Entry(row, columns.start, text, style, span=len(columns)))
