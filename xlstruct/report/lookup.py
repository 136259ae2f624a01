"""The sheet that holds one look-up table.

Its columns are as narrow as they need be for it to print legibly on one page across. A table that
cannot is printed in bands, each with the key columns and a title block.
"""

import math
import re
from collections.abc import Sequence
from itertools import compress, takewhile

import numpy as np

from xlstruct.report.lettering import (
    BOLD,
    INDENT,
    PADDING,
    height_of,
    line_count,
    room_in,
    text_width,
)
from xlstruct.report.lookup_formats import largest, number_formats
from xlstruct.report.page import SMALLEST_SCALE, safe_scale, widest
from xlstruct.report.sheet import (
    COLUMN_WIDTH,
    ROW_HEIGHT,
    TITLE_ROWS,
    Entry,
    Sheet,
    Style,
    page_columns,
)
from xlstruct.report.table import Column, Labels, Table

UNPRINTED = "XS_Structure"  # it would give a page to one number, which the Summary has
_NARROWEST, _WIDEST, _WIDEST_KEYS = 48, 560, 360
_TITLE_COLUMNS = 6  # that the title block needs, after the first
_GOOD_SCALE = 0.84  # a table that would print smaller is turned, or tightened
_WIDEST_BAND = 1030
_FOLLOWS_ON = re.compile(r"^xM|min$| case$")  # headers that stay beside the column before


def lookup_sheet(table: Table) -> Sheet:
    """Named as its table, which leaves Redundants or Influence free for the user's own tabs."""
    codes = number_formats(table)
    tight = [
        _width(c, code, i > 0) for i, (c, code) in enumerate(zip(table.columns, codes, strict=True))
    ]
    easy = [
        max(width, COLUMN_WIDTH, _room_for(column.header, column, i > 0))
        for i, (column, width) in enumerate(zip(table.columns, tight, strict=True))
    ]
    landscape, widths, bands = _arranged(table, easy, tight)
    text = table.title + ("" if len(table) else ": none")
    notes = [
        Entry(
            TITLE_ROWS, band.start, text + _part(n, bands), Style("note", wrap=True), span=len(band)
        )
        for n, band in enumerate(bands, 1)
    ]
    note_lines = max(
        line_count(str(note.value), room_in(sum(widths[note.col :][: note.span]), note.style))
        for note in notes
    )
    header_lines = max(
        _header_lines(column, width, i > 0)
        for i, (column, width) in enumerate(zip(table.columns, widths, strict=False))
    )
    return Sheet(
        f"XS_{table.name}",
        re.sub(r"(?<=[a-z])(?=[A-Z])", " ", table.name).capitalize(),
        notes,
        [height_of(note_lines), ROW_HEIGHT, height_of(header_lines)],
        landscape,
        table=table,
        widths=widths,
        codes=codes,
        bands=bands,
    )


def _part(number: int, bands: Sequence[range]) -> str:
    return f" (columns: part {number} of {len(bands)})" if bands[1:] else ""


def _arranged(
    table: Table, easy: list[int], tight: list[int]
) -> tuple[bool, list[int], list[range]]:
    """The first way that fits: whether it is landscape, the widths, and the bands."""
    for landscape, widths, scale in (
        (False, easy, _GOOD_SCALE),
        (False, tight, _GOOD_SCALE),
        (True, easy, _GOOD_SCALE),
        (True, tight, SMALLEST_SCALE),
    ):
        padded = _padded(widths, page_columns(landscape) * COLUMN_WIDTH)
        if sum(padded) <= widest(landscape, scale):
            return landscape, padded, [range(len(padded))]
    starts = _band_starts(table, tight)
    last = tight[: starts[0]] + tight[starts[-1] :]
    spare = max(page_columns(True) * COLUMN_WIDTH - sum(last), 0) // COLUMN_WIDTH
    widths = tight + [COLUMN_WIDTH] * spare
    return True, widths, list(map(range, starts, [*starts[1:], len(widths)]))


def _padded(widths: list[int], page: int) -> list[int]:
    """With blank columns, for the title block to reach across the page."""
    spare = max(round((page - sum(widths)) / COLUMN_WIDTH), _TITLE_COLUMNS + 1 - len(widths), 0)
    return widths + [COLUMN_WIDTH] * spare


def _band_starts(table: Table, widths: list[int]) -> list[int]:
    """As few bands as will do, about equally wide. The key columns come before the first."""
    keys = len(list(takewhile(lambda column: isinstance(column.values, Labels), table.columns)))
    keys = min(keys, len(widths) - 1)
    while keys > 1 and sum(widths[:keys]) > _WIDEST_KEYS:
        keys -= 1
    room = _WIDEST_BAND - sum(widths[:keys])
    groups: list[list[int]] = []
    for i in range(keys, len(widths)):
        follows = groups and _FOLLOWS_ON.search(table.columns[i].header)
        if not (follows and sum(widths[groups[-1][0] : i + 1]) <= room):
            groups.append([])
        groups[-1].append(i)

    def starts_within(most: float) -> list[int]:
        starts = [keys]
        for group in groups[1:]:
            if sum(widths[starts[-1] : group[-1] + 1]) > most:
                starts.append(group[0])
        return starts

    fewest = len(starts_within(room))
    tried = (starts_within(room * share / 10) for share in range(6, 11))
    return next(starts for starts in tried if len(starts) == fewest)


def band_scale(sheet: Sheet) -> float:
    """At which every band of a look-up sheet fits its page."""
    keys = sum(sheet.widths[: sheet.bands[0].start])
    return safe_scale(keys + max(sum(sheet.widths[b.start : b.stop]) for b in sheet.bands))


def _room_for(text: str, column: Column, is_inner: bool) -> int:
    indent = INDENT * (is_inner and isinstance(column.values, Labels))
    return min(math.ceil(text_width(text) * BOLD) + PADDING + indent, _WIDEST)


def _header_lines(column: Column, width: int, is_inner: bool) -> int:
    return line_count(column.header, (width - _room_for("", column, is_inner)) / BOLD + 0.01)


def _width(column: Column, code: str, is_inner: bool) -> int:
    """The least that shows every cell, with the header wrapped."""
    values = column.values
    shown = _names_shown(values) if isinstance(values, Labels) else [_longest_number(column, code)]
    longest = max([*column.header.split(), column.unit, *shown], key=text_width)
    return max(_room_for(longest, column, is_inner), _NARROWEST)


def _names_shown(labels: Labels) -> set[str]:
    """An envelope's labels know every loading, but name only those that govern."""
    is_used = np.zeros(len(labels.names) + 1, dtype=bool)  # the last is for a blank
    is_used[labels.index] = True
    return set(compress(labels.names, is_used.tolist()))


def _longest_number(column: Column, code: str) -> str:
    """With a space before it, to keep it off its neighbour."""
    if "E+" in code:
        return " -0.000E+00"
    return f" -{largest(column):,.{len(code.partition('.')[2])}f}"
