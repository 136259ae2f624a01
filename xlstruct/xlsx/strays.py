"""Telling the cells that a user has typed on one of our sheets from those that we wrote.

Each row is matched with a row of the record: first one that is the same, wherever it has moved to,
then the most alike nearby. What the match does not account for is the user's.
"""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator, Mapping
from typing import Any, NamedTuple

from xlstruct.xlsx.areas import Area, Position
from xlstruct.xlsx.record import ANY, NUMBER, Record, code, with_units

Row = dict[int, str]  # codes, by column

_NEARBY = 20  # unmatched rows, above and below
_FEW = 2  # unmatched rows: a drop-down's, and one that was edited
_MISSING = code("#N/A")


class Content(NamedTuple):
    value: Any
    formula: str = ""  # with its =

    @property
    def code(self) -> str:
        return code(self.value, bool(self.formula))


def strays(record: Record, cells: Mapping[Position, Content], table: Area | None) -> list[Position]:
    """`table` is where the sheet's look-up table now lies, with its header."""
    codes = {
        at: content.code
        for at, content in sorted(cells.items())
        if not (record.hidden and record.hidden.holds(at))
    }
    block = table and with_units(table)
    rows: dict[int, Row] = defaultdict(dict)
    for at, one in codes.items():
        if not (block and block.holds(at)):
            rows[at[0]][at[1]] = one
    found = list(_off_the_record(record, rows))
    if table:
        absent = {at for at, content in cells.items() if code(content.value) == _MISSING}
        found += _in_table(record, {a: c for a, c in codes.items() if a not in absent}, table)
    return sorted(found)


def _off_the_record(record: Record, rows: dict[int, Row]) -> Iterator[Position]:
    written = {
        number: {column: one for column, one in enumerate(line.split(",")) if one}
        for number, line in enumerate(record.rows)
        if line
    }
    _match(rows, written, lambda number, row: (number, *row.items()))
    _match(rows, written, lambda number, row: tuple(row.items()))  # rows were inserted or deleted
    for number in rows.keys() & written.keys():  # rows that were only added to
        added = _unexplained(rows[number], written[number])
        if len(rows[number]) - len(added) == len(written[number]):
            yield from ((number, column) for column in added)
            del rows[number], written[number]
    if len(written) > _FEW:  # then columns were inserted
        _match(rows, written, lambda number, row: tuple(row.values()))
    for number, partner in _pairs(rows, written).items():
        rows[number] = _unexplained(rows[number], written[partner])
    yield from ((number, column) for number, row in rows.items() for column in row)


def _match(
    rows: dict[int, Row], written: dict[int, Row], likeness: Callable[[int, Row], Hashable]
) -> None:
    """Take out of both the rows that are alike."""
    alike = defaultdict(list)
    for number, row in reversed(written.items()):
        alike[likeness(number, row)].append(number)
    for number, row in list(rows.items()):
        if same := alike.get(likeness(number, row)):
            del rows[number], written[same.pop()]


def _pairs(rows: Mapping[int, Row], written: Mapping[int, Row]) -> dict[int, int]:
    """The pairs with most in common go first, and of those the nearest."""
    numbers = sorted(written)
    candidates = sorted(
        (len(_unexplained(row, written[other])) - len(row), abs(other - number), number, other)
        for number, row in rows.items()
        for middle in [bisect_left(numbers, number)]
        for other in numbers[max(middle - _NEARBY, 0) : middle + _NEARBY]
    )
    pairs, taken = {}, set()
    for *_, number, other in candidates:
        if number not in pairs and other not in taken:
            pairs[number] = other
            taken.add(other)
    return pairs


def _unexplained(row: Row, written: Row) -> Row:
    return {column: one for column, one in row.items() if written.get(column) not in (one, ANY)}


def _in_table(record: Record, codes: Mapping[Position, str], table: Area) -> Iterator[Position]:
    """It may have been sorted, and Excel extends it over what is typed next to it."""
    body = {at: one for at, one in codes.items() if table.holds(at) and at[0] > table.top}
    holds_names = {
        column: record.columns.get(codes.get((table.top, column), ""))
        for column in range(table.left, table.right + 1)
    }
    has_grown = table.bottom - table.top > record.length
    numbered = {row for (row, _), one in body.items() if one == NUMBER}
    added_columns = set()
    for (row, column), one in body.items():
        is_added = has_grown and (row > table.top + record.length or row not in numbered)
        if holds_names[column] is None:
            added_columns.add(column)
        elif not (is_added or one == ANY or (one != NUMBER and not holds_names[column])):
            continue
        yield row, column
    heads = ((row, column) for row in (table.top - 1, table.top) for column in added_columns)
    yield from (at for at in heads if at in codes)
