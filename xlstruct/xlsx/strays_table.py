"""Telling a user's cells from ours within a look-up table, whose rows are not recorded.

It may have been sorted, and Excel extends it over what is typed next to it. So a cell is judged by
its column's kind, and any rows more than we wrote are taken to be those least like ours.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from itertools import takewhile

from xlstruct.xlsx.areas import Area, Position
from xlstruct.xlsx.record import ANY, NUMBER, Record, code

_KEYS = 2  # names that tell a row of ours from a note or a total


def find_table(record: Record, codes: Mapping[Position, str]) -> Area | None:
    """By most of its headers, once it has been converted to a plain range."""
    headers = defaultdict(list)
    for (row, column), one in sorted(codes.items()):
        if one in record.columns:
            headers[row].append(column)
    for row, columns in headers.items():
        if 2 * len(columns) > len(record.columns):
            right = max(columns[-1], columns[0] + len(record.columns) - 1)
            return Area(row, columns[0], row + record.length, right)
    return None


def our_part(record: Record, table: Area, headers: Iterable[object]) -> Area:
    """The table as far as the first column that the user may have added."""
    known = list(takewhile(record.columns.__contains__, map(code, headers)))
    return table._replace(right=table.left + len(known) - 1)


def table_strays(
    record: Record, codes: Mapping[Position, str], table: Area, errors: Collection[Position]
) -> Iterator[Position]:
    """`errors` stand for values of ours, and are not among `codes`."""
    body = {at: one for at, one in codes.items() if table.holds(at) and at[0] > table.top}
    holds_names = _kinds(record, codes, table)
    numbers = [*errors, *(at for at, one in body.items() if one == NUMBER)]
    numbered = {at[0] for at in numbers if table.holds(at) and at[1] in holds_names}
    names = Counter(at[0] for at, one in body.items() if holds_names.get(at[1]) and one != ANY)
    rows = sorted(
        numbered | {row for row, _ in body},
        key=lambda row: (row in numbered, min(names[row], _KEYS), -row),
    )
    added = set(rows[: _rows_added(record, table, len(rows))])
    for (row, column), one in body.items():
        is_ours = column in holds_names and one != ANY and (one == NUMBER or holds_names[column])
        if row in added or not is_ours:
            yield row, column
    for column in {column for _, column in body} | holds_names.keys():
        if codes.get((table.top, column)) not in (None, *record.columns):
            yield table.top, column


def _kinds(record: Record, codes: Mapping[Position, str], table: Area) -> dict[int, bool]:
    """Whether each column of ours holds names. One whose header is gone is known by its place."""
    headers = {n: codes.get((table.top, n), "") for n in range(table.left, table.right + 1)}
    written = zip(headers, record.columns.items(), strict=False)
    renamed = {column: kind for column, (one, kind) in written if one not in headers.values()}
    return renamed | {n: record.columns[one] for n, one in headers.items() if one in record.columns}


def _rows_added(record: Record, table: Area, filled: int) -> int:
    """Of those that are filled. Where they are too few, most of a long table was not read."""
    length = filled if filled >= record.length else table.bottom - table.top
    return max(length - record.length, 0)
