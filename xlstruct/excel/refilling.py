"""Giving a look-up table new contents in place, since deleting it would break the user's formulas.

Cells are copied from the rendered sheet and never typed, so that a name such as 1-2 stays text.
Excel ties a formula to a column's position and follows its renaming, so a column that the user's
formulas name stays where it is, whatever comes and goes around it.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from itertools import groupby
from typing import Any

from xlstruct.excel import host, native
from xlstruct.excel.uses import Uses
from xlstruct.model import Fault
from xlstruct.report.sheet import TABLE_TOP
from xlstruct.xlsx.areas import Area
from xlstruct.xlsx.leftovers import NOTE
from xlstruct.xlsx.record import Record

MISSING = "#N/A"
_WIDEST_TITLE = 24  # columns; clearing a part of a merged cell is refused


def can_refill(sheet: Any, name: str) -> bool:
    return any(table.name == name for table in sheet.tables)


def arrange(old: Sequence[str], new: Sequence[str], is_used: Callable[[str], bool]) -> list[str]:
    """The new headers in their order, as far as the used ones can keep their places."""
    pinned = {place: header for place, header in enumerate(old) if is_used(header)}
    kept = {header.casefold() for header in pinned.values()}
    free = [header for header in new if header.casefold() not in kept]
    headers: list[str] = []
    while free or len(headers) <= max(pinned, default=-1):
        place = len(headers)
        headers.append(pinned.get(place) or (free.pop(0) if free else f"(unused {place + 1})"))
    return headers


def refill(sheet: Any, rendered: Any, name: str, uses: Uses) -> Iterator[Fault]:
    """Yields a warning for each column that is used but no longer given."""
    table, source = sheet.tables[name], host.area_of(rendered.tables[name].range)
    native.unfilter(sheet)
    has_totals, table.show_totals, table.show_headers = table.show_totals, False, True
    before = host.area_of(table.range)
    old, new = _headers(sheet, before), _headers(rendered, source)
    headers = arrange(old, new, lambda header: uses.need_column(name, header))
    rows = source.bottom - source.top
    after = before._replace(bottom=before.top + rows, right=before.left + len(headers) - 1)
    _resize(sheet, table, before, after)
    # Excel numbers a header that another column still has, so the outgoing ones go first.
    for column, (was, now) in enumerate(zip(old, headers, strict=False), after.left):
        if was != now:
            host.cell(sheet, after.top, column).value = f"(unused {column - after.left + 1})"
    page = max(host.area_of(rendered.used_range).right, source.right)
    _copy_title(sheet, rendered, after, page)
    host.cell(sheet, after.top, 0).row_height = host.cell(rendered, source.top, 0).row_height
    places = {header.casefold(): place for place, header in enumerate(new)}
    origins = [places.get(header.casefold()) for header in headers]
    for first, last in _runs(origins):
        target = after._replace(left=after.left + first, right=after.left + last)
        if (origin := origins[first]) is not None:
            columns = source._replace(left=origin, right=origin + last - first)
            _copy_columns(rendered, columns, sheet, target)
        else:
            host.block(sheet, _body(target)).value = MISSING
    for header, origin in zip(headers, origins, strict=True):
        if origin is None and uses.need_column(name, header):
            message = f"You refer to {name}[{header}], which this analysis does not give."
            yield Fault(f"{message} It now holds #N/A.", sheet=sheet.name)
    table.show_totals = has_totals
    right = max(after.right, page)
    sheet.page_setup.print_area = str(Area(0, 0, after.bottom + bool(has_totals), right))


def set_up_page(sheet: Any, rendered: Any, breaks: Sequence[int]) -> None:
    """The table's new columns may need other pages. `breaks` are the columns that begin them."""
    with suppress(Exception):  # the results matter more than how they print
        native.copy_page_setup(rendered, sheet, [host.cell(sheet, 0, column) for column in breaks])


def empty_table(sheet: Any) -> Record:
    """Its text is kept, so that a SUMIFS finds its row and gives #N/A instead of 0."""
    native.unfilter(sheet)
    records = []
    for table in sheet.tables:
        area = host.area_of(table.range)
        body = area._replace(
            top=area.top + bool(table.show_headers), bottom=area.bottom - bool(table.show_totals)
        )
        columns = zip(*native.values(host.block(sheet, body)), strict=True)
        is_text = [any(isinstance(cell, str) for cell in column) for column in columns]
        for keep, run in groupby(enumerate(is_text, body.left), lambda pair: pair[1]):
            places = [place for place, _ in run]
            if not keep:
                host.block(sheet, body._replace(left=places[0], right=places[-1])).value = MISSING
        _clear_above(sheet, area)
        if area.top:
            host.cell(sheet, 0, 0).value = NOTE
        # Where the headers are not shown, each column is known by its place.
        headers = _headers(sheet, area) if table.show_headers else map(str, range(len(is_text)))
        kinds = zip(headers, is_text, strict=True)
        records.append(Record.emptied(NOTE, kinds, body.bottom - body.top + 1))
    return records[0]


def empty_working(sheet: Any) -> Record:
    used = host.area_of(sheet.used_range)
    while len(sheet.charts):
        sheet.charts[0].delete()
    sheet.clear()
    host.block(sheet, used).value = MISSING
    host.block(sheet, Area(0, 0, 0, used.right)).clear()
    host.cell(sheet, 0, 0).value = NOTE
    return Record.emptied(NOTE, (), 0)


def _headers(sheet: Any, area: Area) -> list[str]:
    return list(map(str, native.values(host.block(sheet, area._replace(bottom=area.top)))[0]))


def _body(area: Area) -> Area:
    return area._replace(top=area.top + 1)


def _resize(sheet: Any, table: Any, before: Area, after: Area) -> None:
    host.block(sheet, _body(before)).clear()
    if after != before:
        table.resize(host.block(sheet, after))
    if after.right < before.right:
        host.block(sheet, before._replace(left=after.right + 1)).clear()


def _clear_above(sheet: Any, table: Area) -> None:
    right = max(host.area_of(sheet.used_range).right, _WIDEST_TITLE)
    if table.top:
        host.block(sheet, Area(0, 0, table.top - 1, right)).clear()


def _copy_title(sheet: Any, rendered: Any, table: Area, right: int) -> None:
    """The title block and the description, where the user has left room for them."""
    _clear_above(sheet, table)
    if table.top >= TABLE_TOP:
        title = Area(0, 0, TABLE_TOP - 2, right)
        host.block(rendered, title).copy(host.cell(sheet, 0, 0))
        for row in range(title.bottom + 1):
            host.cell(sheet, row, 0).row_height = host.cell(rendered, row, 0).row_height
        _copy_widths(rendered, sheet, range(table.right + 1, right + 1), 0)


def _runs(origins: Sequence[int | None]) -> Iterator[tuple[int, int]]:
    """The first and last of each stretch of columns that can be filled in one go."""
    shifts = [None if origin is None else origin - place for place, origin in enumerate(origins)]
    for _, run in groupby(range(len(shifts)), shifts.__getitem__):
        places = list(run)
        yield places[0], places[-1]


def _copy_columns(rendered: Any, source: Area, sheet: Any, target: Area) -> None:
    """Header and body apart: a copy of a whole table would be pasted as another table."""
    above = int(target.top > 0)  # the unit
    head = source._replace(top=source.top - above, bottom=source.top)
    host.block(rendered, head).copy(host.cell(sheet, target.top - above, target.left))
    host.block(rendered, _body(source)).copy(host.cell(sheet, target.top + 1, target.left))
    _copy_widths(rendered, sheet, range(source.left, source.right + 1), target.left - source.left)


def _copy_widths(rendered: Any, sheet: Any, columns: range, shift: int) -> None:
    for column in columns:
        width = host.cell(rendered, 0, column).column_width
        host.cell(sheet, 0, column + shift).column_width = width
