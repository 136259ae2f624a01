"""Number formats that show about four significant figures, and show round-off as zero."""

import math
from collections.abc import Sequence

from xlstruct.report.formula import Cell, Given

SCIENTIFIC = "0.000E+00;-0.000E+00;0"
ROUND_OFF = 1e-11  # of the terms that made a value
_SMALLEST, _LARGEST = 1e-3, 1e7  # the range of fixed notation, which then fits one column
_MILLIONS = ',,"×10⁶"'  # each comma divides by a thousand


def fixed(decimals: int) -> str:
    return "#,##0." + "0" * decimals if decimals else "#,##0"


def decimals_for(largest: float, figures: int = 4) -> int | None:
    """None where a power of ten is needed."""
    largest = float(f"{largest:.4g}")
    if not _SMALLEST <= largest < _LARGEST:
        return None if largest else figures - 1
    return max(0, figures - 1 - math.floor(math.log10(largest)))


def format_for(largest: float) -> str:
    decimals = decimals_for(largest)
    return _with_power(largest, largest) if decimals is None else fixed(decimals)


def _with_power(size: float, largest: float) -> str:
    """Millions are written as 125.4×10⁶, so that a moment in N·mm can be read as kN·m.

    No other power is written so: in small type, 10⁹ would be taken for it.
    """
    millions = float(f"{largest:.4g}") / 1e6
    if not 1 <= millions < 1e4:
        return SCIENTIFIC
    decimals = max(decimals_for(millions) or 0, int(size < 999.9e6))
    return fixed(decimals) + _MILLIONS if size * 10**decimals >= 1e7 else fixed(0)


def scientific_above(floor: float) -> str:
    """Anything smaller than about `floor` shows as 0."""
    power = min(max(math.ceil(math.log10(floor)), -28), -1)
    limit = f"{10.0**power:.{-power}f}"
    return f"[>={limit}]0.000E+00;[<=-{limit}]-0.000E+00;0"


def is_number(cell: Cell) -> bool:
    return type(cell.value) in (int, float) and math.isfinite(cell.number)


def shared_formats(cells: Sequence[Cell], *, mixed: bool = False) -> list[str]:
    """A format for each of some numbers that are read together: the same one, where it will do.

    A given value keeps its figures however small it is, and so does any value if the cells are of
    `mixed` dimensions, as in a matrix.
    """
    sizes = [abs(cell.number) if cell.decimals is None else 0.0 for cell in cells]
    largest = max((x for x, c in zip(sizes, cells, strict=True) if x > _floor(c)), default=0.0)
    if largest < 1e5 and all(isinstance(cell.value, int) for cell in cells):
        return ["General" if c.decimals is None else _asked_for(c, c.decimals) for c in cells]
    decimals = decimals_for(largest)
    if decimals is not None and decimals < 2 and any(largest * 1e-3 < x < 10 for x in sizes):
        decimals += 1
    return [_own_format(cell, largest, decimals, mixed) for cell in cells]


def exact_formats(cells: Sequence[Cell]) -> list[str]:
    """For values that someone typed: all their figures, as far as a column has room."""
    sizes = [abs(cell.number) for cell in cells]
    room = 7 - len(str(int(max(sizes, default=0))))
    needed = [
        next((n for n in range(room + 1) if abs(round(x, n) - x) <= 1e-12 * x), None) for x in sizes
    ]
    typed = max((n for n in needed if n is not None), default=0)
    derived = [x for x, n in zip(sizes, needed, strict=True) if n is None]
    if not derived:
        return [fixed(typed)] * len(cells)
    if room >= 0 and min(derived) * 10 ** min(room, 4) >= 1000:
        five_figures = 4 - math.floor(math.log10(min(derived)))
        return [fixed(max(typed, min(five_figures, room, 3 + (min(derived) < 1))))] * len(cells)
    return shared_formats(cells, mixed=True)


def _floor(cell: Cell, largest: float = 0.0) -> float:
    """Below this a value is round-off. A constant has no terms, so is judged by its neighbours."""
    is_result = cell.formula is None and not isinstance(cell, Given)
    return max(1e-15, largest * 1e-14) if is_result else cell.size * ROUND_OFF


def _asked_for(cell: Cell, decimals: int) -> str:
    """Unless that would be too wide for a column."""
    fits = len(f"{abs(cell.number):,.{decimals}f}") <= 9
    return fixed(decimals) if fits else format_for(abs(cell.number))


def _own_format(cell: Cell, largest: float, decimals: int | None, mixed: bool) -> str:
    if cell.decimals is not None:
        return _asked_for(cell, cell.decimals)
    size, floor = abs(cell.number), _floor(cell, largest)
    if size <= floor:
        if decimals is None:
            return scientific_above(floor) if floor else SCIENTIFIC
        return fixed(decimals)
    if decimals is None:
        return format_for(size) if isinstance(cell, Given) or mixed else _with_power(size, largest)
    shown = size * 10**decimals
    if isinstance(cell, Given) or mixed:
        is_exact = abs(shown - round(shown)) < 1e-9 * shown
        if shown < 100 and not is_exact:
            return format_for(size)
    return fixed(decimals)


def to_figures(value: float, figures: int) -> float:
    """Rounded twice, so that round-off does not settle whether 22.5 goes up or down."""
    return float(f"{float(f'{value:.6g}'):.{figures}g}")
