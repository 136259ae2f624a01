"""Following the columns of one of our sheets, where a user has inserted or deleted some.

The columns as written are aligned, in order, with those now there, so that they have the most cells
in common. Rows play no part, since they may have moved too.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping

from xlstruct.xlsx.record import ANY, NUMBER

Row = dict[int, str]  # codes, by column

_FARTHEST = 12  # columns that one may have moved
_TEXT_WORTH, _SHIFT_COST = 4, 1.5  # against a number, which is like any other


def realigned(written: Mapping[int, Row], rows: Iterable[Row]) -> dict[int, Row]:
    """The written rows, with each cell in the column where it should now be."""
    old, new = _contents(written.values()), _contents(rows)
    if all(codes <= new[column] for column, codes in old.items()):
        return dict(written)
    moves, shift = _alignment(old, new), 0
    for column in sorted(old):  # one that matches nothing follows its neighbour, if there is room
        shift = moves.get(column, column + shift) - column
        if column + shift not in moves.values():
            moves[column] = column + shift
    return {
        number: dict(sorted((moves[n], one) for n, one in row.items() if n in moves))
        for number, row in written.items()
    }


def _contents(rows: Iterable[Row]) -> dict[int, Counter[str]]:
    """A formula counts as a number, which it becomes if values are pasted over it."""
    columns: dict[int, Counter[str]] = defaultdict(Counter)
    for row in rows:
        for column, one in row.items():
            columns[column][NUMBER if one == ANY else one] += 1
    return columns


def _alignment(old: Mapping[int, Counter[str]], new: Mapping[int, Counter[str]]) -> dict[int, int]:
    # By the last column taken: the best score so far, that column's shift, and all the moves.
    best: dict[int, tuple[float, int, dict[int, int]]] = {-1: (0, 0, {})}
    for column in sorted(old):
        earlier = dict(best)
        for shift in range(-min(column, _FARTHEST), _FARTHEST + 1):
            place = column + shift
            if common := old[column] & new.get(place, Counter()):
                score, last = max(
                    (total - _SHIFT_COST * (shift != before), last)
                    for last, (total, before, _) in earlier.items()
                    if last < place
                )
                score += _TEXT_WORTH * (common.total() - common[NUMBER]) + common[NUMBER]
                if place not in best or score > best[place][0]:
                    best[place] = score, shift, earlier[last][2] | {column: place}
    return max(best.values(), key=lambda entry: entry[0])[2]
