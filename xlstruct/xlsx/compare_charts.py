"""Comparing a stored sheet's charts, and the hidden cells that they plot, with a fresh rendering.

Round-off, which differs between machines, may decide where a label goes or which of two equal
peaks is marked. So charts that differ from the fresh ones still pass if their digests show them to
be as they were drawn, in the run whose every number is compared.
"""

import math
from collections.abc import Iterator, Sequence

from xlstruct.xlsx import markup
from xlstruct.xlsx.areas import Position, address
from xlstruct.xlsx.cells import Cells
from xlstruct.xlsx.drawings import Drawn
from xlstruct.xlsx.record import Record
from xlstruct.xlsx.seals import HiddenData, seals

Difference = tuple[Position, str]

_REMEDY = "Analyse again to draw it afresh."


def are_as_drawn(
    charts: Sequence[Drawn], cells: Cells, record: Record | None, *, with_values: bool
) -> bool:
    """Without `with_values`, the data's formulas may show another choice in the drop-down."""
    if record is None:
        return False
    found = seals(charts, HiddenData.stored(cells, record.chart_data))
    return found == record.seals if with_values else found[:1] == record.seals[:1]


def chart_differences(stored: Sequence[Drawn], fresh: Sequence[Drawn]) -> Iterator[Difference]:
    if len(stored) != len(fresh):
        message = f"The sheet has {len(stored)} charts, but a fresh analysis gives {len(fresh)}."
        yield (0, 0), message
        return
    for old, new in zip(stored, fresh, strict=True):
        parts = zip(("series", "words", "axes"), old.meaning, new.meaning, strict=True)
        if altered := [what for what, had, has in parts if had != has]:
            what = " and ".join(altered)
            yield old.corner, f"The chart here has other {what} than a fresh one. {_REMEDY}"


def stale_copies(charts: Sequence[Drawn], cells: Cells) -> Iterator[Difference]:
    """A chart is shown from its own copy of its cells until something recalculates."""
    for chart in charts:
        for at, copy in chart.copies():
            if at in cells.values and not _is_copy(markup.unescape(copy), cells.values[at]):
                message = f"The chart here shows {copy}, which {address(at)} does not hold."
                yield chart.corner, f"{message} {_REMEDY}"
                break


def _is_copy(copy: str, value: object) -> bool:
    if not isinstance(value, float):
        return copy.split() == str(value).split()
    try:
        return math.isclose(float(copy), value, rel_tol=1e-9)
    except ValueError:
        return False
