"""A function's arguments, read strictly: what is not plainly the thing wanted is a named fault.

A value is one cell, a flat sequence (one row), or a sequence of rows. It is looked at only when a
reader is called, so that ranges which hit the cache of studies cost nothing here.
"""

import math
from collections.abc import Iterable, Sequence
from typing import Any

from xlstruct.inputs.cells import CellError
from xlstruct.model import ModelError

# COM carries Excel's error number n as this plus n.
_COM_ERROR = -2146828288
_ERRORS = {
    2000: "#NULL!", 2007: "#DIV/0!", 2015: "#VALUE!", 2023: "#REF!", 2029: "#NAME?",
    2036: "#NUM!", 2042: "#N/A", 2045: "#SPILL!", 2050: "#CALC!",
}  # fmt: skip
_NAMES_LISTED = 8


class Argument:
    """One argument as it arrived, and the name by which its faults are reported."""

    __slots__ = ("name", "value")

    def __init__(self, name: str, value: Any) -> None:
        self.name = name
        self.value = value

    def fault(self, message: str) -> ModelError:
        return ModelError(f"{self.name}: {message}")

    def cell(self, value: Any, where: str) -> "Argument":
        """One of its cells, to be read on its own."""
        return Argument(f"{self.name}, {where}", value)

    @property
    def is_blank(self) -> bool:
        return not self.rows()

    def rows(self) -> list[list[Any]]:
        """Its cells, None where blank, without blank rows at the bottom."""
        value = self.value
        if not isinstance(value, list | tuple):
            value = [[value]]
        elif value and not isinstance(value[0], list | tuple):
            value = [value]
        rows = [[_tidy(cell) for cell in row] for row in value]
        while rows and all(cell is None for cell in rows[-1]):
            rows.pop()
        width = max(map(len, rows), default=0)
        return [row + [None] * (width - len(row)) for row in rows]

    def cells(self) -> list[Any]:
        """One row, one column or one cell, without blanks at the end."""
        rows = self.rows()
        if len(rows) > 1 and len(rows[0]) > 1:
            raise self.fault("give one row or one column")
        cells = [cell for row in rows for cell in row]
        while cells and cells[-1] is None:
            cells.pop()
        return cells

    @property
    def size(self) -> int:
        """How many cells it has, blanks included."""
        rows = self.value if isinstance(self.value, list | tuple) else [self.value]
        return sum(len(row) if isinstance(row, list | tuple) else 1 for row in rows)

    def items(self) -> list["Argument"]:
        """The cells of a row or column, each to be read on its own."""
        cells = self.cells()
        if self._is_one_cell():
            return [Argument(self.name, cell) for cell in cells]
        return [self.cell(cell, f"item {n}") for n, cell in enumerate(cells, 1)]

    def number(self, default: float | None = None, *, positive: bool = False) -> float:
        cell = self._single()
        if cell is None:
            if default is None:
                raise self.fault("give a number")
            return default
        number = _as_number(cell)
        if not math.isfinite(number):
            raise self.fault(f"{_shown(cell)} is not a number")
        if positive and number <= 0:
            raise self.fault(f"must be greater than 0, not {number:g}")
        return number

    def numbers(
        self, count: int | None = None, *, positive: bool = False, default: float | None = None
    ) -> list[float]:
        """A list of numbers. Given `count`, a single cell stands for that many."""
        items = self.items()
        if count is not None and self._is_one_cell():
            return [self.number(default, positive=positive)] * count
        if count is not None and default is not None:
            items += [self.cell(None, "")] * (count - len(items))
        if not items:
            raise self.fault("give at least one number")
        numbers = [item.number(default, positive=positive) for item in items]
        if count is not None and len(numbers) != count:
            raise self.fault(f"give one cell or {count} numbers, not {len(numbers)}")
        return numbers

    def distance(self, length: float, default: float | None = None) -> float:
        """A place along a member: a distance from its start, or a percentage of its length."""
        cell = self._single()
        x = self.number(default)
        if isinstance(cell, str) and cell.endswith("%"):
            x *= length
        # A length typed to fewer figures than it has still means the end.
        if not -1e-9 * length <= x <= length * (1 + 1e-6):
            raise self.fault(f"{x:g} is not between 0 and the length, {length:.7g}")
        return min(max(x, 0.0), length)

    def text(self, default: str | None = None) -> str:
        """Text or a name: 1, 1.0 and "1" are the same."""
        cell = self._single()
        if cell is None:
            if default is None:
                raise self.fault("is blank")
            return default
        return f"{cell:.15g}" if isinstance(cell, float) else str(cell)

    def choice(self, options: Iterable[str], default: str | None = None) -> str:
        """The option that was typed, whatever its letter case and spacing."""
        options = list(options)
        typed = self.text(default or "")
        if typed in options:
            return typed
        for option in options:
            if _folded(option) == _folded(typed):
                return option
        start = f'"{typed}" is not known' if typed else "is blank"
        raise self.fault(f"{start}; give one of {', '.join(options)}")

    def index(self, names: Sequence[str]) -> int:
        """Where the name typed is among `names`. Letter case counts only if it tells two apart."""
        typed = self.text()
        if typed in names:
            return names.index(typed)
        alike = [i for i, name in enumerate(names) if name.casefold() == typed.casefold()]
        if len(alike) != 1:
            raise self.fault(f'"{typed}" is not one of {listed(names)}')
        return alike[0]

    def _is_one_cell(self) -> bool:
        value = self.value
        while isinstance(value, list | tuple) and len(value) == 1:
            value = value[0]
        return not isinstance(value, list | tuple)

    def _single(self) -> Any:
        value = self.value
        if not self._is_one_cell():
            raise self.fault("give one cell, not a range")
        while isinstance(value, list | tuple):
            value = value[0]
        cell = _tidy(value)
        if isinstance(cell, CellError):
            raise self.fault(f"holds {cell.text}")
        return cell


OMITTED = Argument("omitted", None)


def transposed(rows: list[list[Any]]) -> list[list[Any]]:
    return [list(column) for column in zip(*rows, strict=True)]


def listed(names: Sequence[str]) -> str:
    return ", ".join(names[:_NAMES_LISTED]) + ("..." if len(names) > _NAMES_LISTED else "")


def _tidy(cell: Any) -> Any:
    if isinstance(cell, str):
        return cell.strip() or None
    if type(cell) is int:
        # Excel's numbers arrive as floats, so an integer this large can only be an error.
        if 2000 <= cell - _COM_ERROR < 2100:
            return CellError(_ERRORS.get(cell - _COM_ERROR, "an error"))
        return float(cell)
    return cell


def _as_number(cell: Any) -> float:
    """NaN for what is no number. Text with a comma is none: 1,500 has two readings."""
    if isinstance(cell, float):
        return cell
    if not isinstance(cell, str) or "_" in cell:
        return math.nan
    try:
        return float(cell[:-1]) / 100 if cell.endswith("%") else float(cell)
    except ValueError:
        return math.nan


def _shown(cell: Any) -> str:
    return str(cell).upper() if isinstance(cell, bool) else f'"{cell}"'


def _folded(text: str) -> str:
    return "".join(text.split()).replace("_", "").casefold()
