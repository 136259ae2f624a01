"""Telling the cells that a user has typed on one of our sheets from those that we wrote.

Each row is matched with a row of the record: first one that is the same, wherever it has moved to,
then the most alike nearby. What the match does not account for is the user's.
"""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator, Mapping
from typing import Any, NamedTuple

from xlstruct.inputs.cells import CellError
from xlstruct.xlsx.areas import Area, Position
from xlstruct.xlsx.record import ANY, Record, code
from xlstruct.xlsx.strays_columns import Row, realigned
from xlstruct.xlsx.strays_table import find_table, table_strays

_NEARBY = 20  # unmatched rows, above and below
_FEW = 2  # unmatched rows: a drop-down's, and one that was edited
_NO_VALUES = (CellError("#N/A"), CellError("#NUM!"))


class Content(NamedTuple):
    value: Any
    formula: str = ""  # with its =

    @property
    def code(self) -> str:
        return code(self.value, bool(self.formula))

    @property
    def is_no_value(self) -> bool:
        """What we write for a value that is missing or infinite. LibreOffice makes it a formula."""
        return self.value in _NO_VALUES and self.formula in ("", "=NA()", f"={self.value.text}")


def strays(record: Record, cells: Mapping[Position, Content], table: Area | None) -> list[Position]:
    """`table` is where the sheet's look-up table now lies, with its header."""
    errors = {at for at, content in cells.items() if content.is_no_value}
    codes = {
        at: content.code
        for at, content in sorted(cells.items())
        if at not in errors and not (record.hidden and record.hidden.holds(at))
    }
    table = table or find_table(record, codes)
    rows: dict[int, Row] = defaultdict(dict)
    for at, one in codes.items():
        if not (table and (table.holds(at) or (at[0] < table.top and one in record.units))):
            rows[at[0]][at[1]] = one
    in_table = table_strays(record, codes, table, errors) if table else ()
    return sorted([*_off_the_record(record, rows), *in_table])


def _off_the_record(record: Record, rows: dict[int, Row]) -> Iterator[Position]:
    written = {
        number: {column: one for column, one in enumerate(line.split(",")) if one}
        for number, line in enumerate(record.rows)
        if line
    }
    written = realigned(written, rows.values())
    _match(rows, written, lambda number, row: (number, *row.items()))
    _match(rows, written, lambda number, row: tuple(row.items()))  # rows were inserted or deleted
    for number in rows.keys() & written.keys():  # rows that were only added to
        if written[number].items() <= rows[number].items():
            yield from ((number, column) for column in rows[number].keys() - written[number].keys())
            del rows[number], written[number]
    if len(written) > _FEW:  # then cells were shifted sideways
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
        (-_likeness(row, written[other]), abs(other - number), number, other)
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


def _likeness(row: Row, written: Row) -> int:
    """A cell that is as written counts twice what one does that has replaced a formula."""
    return len(row) - len(_unexplained(row, written)) + len(row.items() & written.items())


def _unexplained(row: Row, written: Row) -> Row:
    return {column: one for column, one in row.items() if written.get(column) not in (one, ANY)}
