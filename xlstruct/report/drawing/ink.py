"""A map of where a drawing's strokes are, for keeping labels off them.

The strokes are traced into a grid of cells, with a bit for each case, and thickened by half the
height of a label. A label then lies clear if a few points along its middle do.
"""

from collections.abc import Sequence

import numpy as np

from xlstruct.model import Floats, Ints
from xlstruct.report.drawing.vectors import spread

CELL = 1.9  # pixels
CLEARANCE = 8.6  # a label whose middle is so far from a stroke always lies clear of it
_RIM = 4  # cells round the map, into which the strokes thicken
_PITCH = 7.0  # pixels between the points tried along a label
_END = 4.0  # from a label's end to the first of them


class InkMap:
    """Of (sets or 1, n, 2) strokes within `box`, whose corner is the origin."""

    def __init__(self, strokes: Sequence[Floats], box: tuple[float, float], sets: int) -> None:
        self.shape = (int(box[0] / CELL) + 2 * _RIM, int(box[1] / CELL) + 2 * _RIM)
        bits = np.zeros((-(-sets // 8), self.shape[0] * self.shape[1]), dtype=np.uint8)
        for switched in (False, True):
            if chosen := [points for points in strokes if (len(points) > 1) == switched]:
                case, x, y = _traced(chosen)
                if switched:
                    mask = (1 << (case & 7)).astype(np.uint8)
                    np.bitwise_or.at(bits.ravel(), self._cells(x, y, case), mask)
                else:
                    bits[:, self._cells(x, y)] = 255
        self.bits = _thickened(bits, self.shape[1])

    def under(self, centres: Floats, along: Floats, half_width: Floats) -> Floats:
        """The length of each of (sets or 1, ...) labels that lies on a stroke, in pixels."""
        reach = np.maximum(half_width - _END, 0.5)
        count = int(2 * reach.max() / _PITCH) + 2
        steps = np.linspace(-1, 1, count, dtype=np.float32).reshape(-1, *[1] * (centres.ndim - 1))
        x, y = (
            centres[..., i].astype(np.float32) + steps * (reach * along[..., i]).astype(np.float32)
            for i in (0, 1)
        )
        if len(centres) == 1:  # the same in every case, so clear of them all
            inked = self.bits[:, self._cells(x, y)].any(axis=0)
        else:
            case = np.arange(len(centres), dtype=np.int32).reshape(-1, *[1] * (centres.ndim - 2))
            mask = (1 << (case & 7)).astype(np.uint8)
            inked = (self.bits.take(self._cells(x, y, case)) & mask) > 0
        return inked.sum(axis=0, dtype=np.uint8) * (2 * half_width / count)

    def _cells(self, x: Floats, y: Floats, case: Ints | int = 0) -> Ints:
        column, row = (
            (values / CELL + _RIM).clip(0, size - 1).astype(np.int32)
            for values, size in zip((x, y), self.shape, strict=True)
        )
        return ((case >> 3) * self.shape[0] + column) * self.shape[1] + row


def _traced(strokes: list[Floats]) -> tuple[Ints, Floats, Floats]:
    """The case, x and y of points along the strokes, two cells apart at most."""
    gap = np.full((len(strokes[0]), 1, 2), np.nan)
    points = np.concatenate([part for stroke in strokes for part in (stroke, gap)], axis=1)
    drawn = np.isfinite(points[..., 0])
    case, first = np.nonzero(drawn[:, :-1] & drawn[:, 1:])
    start = points[case, first]
    step = points[case, first + 1] - start
    counts = (np.hypot(*step.T) / (2 * CELL)).astype(int) + 2
    owner, index = spread(counts)
    share = index / (counts - 1)[owner]
    x, y = (start[:, i][owner] + share * step[:, i][owner] for i in (0, 1))
    return case[owner], x, y


def _thickened(bits: Ints, column: int) -> Ints:
    """By three cells all round: a square and two diamonds add up to an octagon."""
    for shifts in ((1,), (column,), (1, column), (1, column)):
        grown = bits.copy()
        for shift in shifts:
            grown[:, shift:] |= bits[:, :-shift]
            grown[:, :-shift] |= bits[:, shift:]
        bits = grown
    return bits
