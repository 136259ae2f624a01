"""Functions that formualizer lacks, or that it answers otherwise than Excel does.

Each takes and returns the evaluator's values: scalars, or rows of them.
"""

import math
import re
from collections.abc import Callable
from functools import partial, wraps
from typing import Any

from xlstruct.inputs.cells import CellError

Rows = list[list[Any]]

ROUNDED, FIRST, NUMBERS = "XLSTRUCT_ROUNDED", "XLSTRUCT_FIRST", "XLSTRUCT_NUMBERS"
ADDED, NOT_BLANK, ERRORS_AS_TEXT = "XLSTRUCT_ADDED", "XLSTRUCT_NOT_BLANK", "XLSTRUCT_ERRORS_AS_TEXT"
DOUBTED = "XLSTRUCT_DOUBTED"  # passes a value on, and reports one that DOUBTS names
_CANCELLED = 2.0**-49  # of a term: less than its fifteenth figure
_ERROR_CRITERION = re.compile(r"(=|<>)?#(N/A|NAME\?|(DIV/0|NULL|NUM|REF|VALUE)!)", re.IGNORECASE)
_LARGEST_UNIT_MATRIX = 2000
_WRONG_KIND, _NO_NUMBER, _ABSENT = CellError("#VALUE!"), CellError("#NUM!"), CellError("#N/A")


def as_rows(value: Any) -> Rows:
    return value if isinstance(value, list) else [[value]]


def _on_each(function: Callable[[Any], Any], value: Any) -> Any:
    if isinstance(value, list):
        return [[function(item) for item in row] for row in value]
    return function(value)


def _rounded(value: Any) -> Any:
    return float(f"{value:.15g}") if isinstance(value, float) else value


def _added(left: Any, right: Any) -> Any:
    if isinstance(left, list) or isinstance(right, list):
        rows = as_rows(left), as_rows(right)
        height, width = max(map(len, rows)), max(len(one[0]) for one in rows)
        return [
            [_added(*(_element(one, row, column) for one in rows)) for column in range(width)]
            for row in range(height)
        ]
    if isinstance(left, CellError) or isinstance(right, CellError):
        return left if isinstance(left, CellError) else right
    total = left + right
    is_exact = left.is_integer() and right.is_integer() and abs(left) < 1e15
    return 0.0 if abs(total) < _CANCELLED * abs(left) and not is_exact else total


def _element(rows: Rows, row: int, column: int) -> Any:
    """A single row or column is repeated to fit the other array."""
    row, column = row * (len(rows) > 1), column * (len(rows[0]) > 1)
    return rows[row][column] if row < len(rows) and column < len(rows[0]) else _ABSENT


def names_an_error(criterion: Any) -> bool:
    """COUNTIF and its like take "#N/A" for the error, where the evaluator takes it for text."""
    return isinstance(criterion, CellError) or bool(_ERROR_CRITERION.fullmatch(str(criterion)))


def _numbers(value: Any) -> Rows:
    """SUMPRODUCT counts text as 0, even text that spells a number."""
    return [[v if isinstance(v, float | CellError) else 0.0 for v in row] for row in as_rows(value)]


def _passing_errors(function: Callable[..., Any]) -> Callable[..., Any]:
    @wraps(function)
    def call(*arguments: Any) -> Any:
        values = (value for argument in arguments for row in as_rows(argument) for value in row)
        error = next((value for value in values if isinstance(value, CellError)), None)
        return error or function(*arguments)

    return call


def _multiple(up: bool, number: Any, step: Any) -> Any:
    """Rounding the quotient first keeps CEILING(0.1*3, 0.1) at 0.3."""
    number, step = float(number or 0), float(step or 0)
    if step == 0:
        return 0.0 if up or number == 0 else CellError("#DIV/0!")
    if step < 0 < number:
        return _NO_NUMBER
    quotient = _rounded(number / step)
    return _rounded((math.ceil(quotient) if up else math.floor(quotient)) * step)


def _multiple_of_size(up: bool, number: Any, step: Any = 1.0, by_size: Any = False) -> Any:
    mirrored = bool(by_size) and float(number or 0) < 0
    return _multiple(up != mirrored, number, abs(float(step))) if step else 0.0


def _matrix(operation: str, *arguments: Any) -> Any:
    import numpy as np

    matrices = [as_rows(argument) for argument in arguments]
    if not all(isinstance(value, float) for rows in matrices for row in rows for value in row):
        return _WRONG_KIND
    if len(matrices[0][0]) != len(matrices[-1]):
        return _WRONG_KIND
    try:
        return getattr(np if operation == "matmul" else np.linalg, operation)(*matrices).tolist()
    except np.linalg.LinAlgError:
        return _NO_NUMBER


def _unit_matrix(size: float) -> Rows | CellError:
    if not 1 <= size <= _LARGEST_UNIT_MATRIX:
        return _WRONG_KIND
    return [[float(row == column) for column in range(int(size))] for row in range(int(size))]


# Where the evaluator may differ from Excel and is not corrected. Reasons follow "This formula".
DOUBTS: dict[str, tuple[Callable[[Any], bool], str]] = {
    "key": (lambda key: key is None, "looks up a blank cell, which programs match differently"),
    "criterion": (names_an_error, "takes an error from a cell as its criterion"),
}
CORRECTIONS: dict[str, Callable[..., Any]] = {
    ROUNDED: partial(_on_each, _rounded),
    ADDED: _added,
    NOT_BLANK: partial(_on_each, lambda key: _ABSENT if key is None else key),
    ERRORS_AS_TEXT: partial(_on_each, lambda v: v.text if isinstance(v, CellError) else v),
    FIRST: lambda value: as_rows(value)[0][0],
    NUMBERS: _numbers,
    "CEILING": _passing_errors(partial(_multiple, True)),
    "FLOOR": _passing_errors(partial(_multiple, False)),
    "CEILING.MATH": _passing_errors(partial(_multiple_of_size, True)),
    "FLOOR.MATH": _passing_errors(partial(_multiple_of_size, False)),
    "MMULT": _passing_errors(partial(_matrix, "matmul")),
    "MINVERSE": _passing_errors(partial(_matrix, "inv")),
    "MDETERM": _passing_errors(partial(_matrix, "det")),
    "MUNIT": _passing_errors(_unit_matrix),
}
