"""What one cell holds, when its column is not uniform enough to be taken whole."""

import datetime
import re
from collections.abc import Sequence
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np

from xlstruct.inputs import limits
from xlstruct.inputs.cells import CellError
from xlstruct.inputs.spelling import quoted, tidy
from xlstruct.inputs.units import Unreadable

_ERROR = re.compile(r"#(N/A|(NULL|DIV/0|VALUE|REF|NUM|SPILL|CALC)!|NAME\?)")
_DATES = (datetime.date, datetime.time, datetime.timedelta, np.datetime64)
_DASHES = ("-", "–", "—")


def address(row: int, column: int) -> str:
    """A1 notation, from a row and column counted from 0."""
    letters = ""
    while column >= 0:
        column, letter = divmod(column, 26)
        letters, column = chr(ord("A") + letter) + letters, column - 1
    return f"{letters}{row + 1}"


def is_blank(cell: Any) -> bool:
    """Empty, or holding only spaces, a dash or the NaN that pandas uses for a gap."""
    if isinstance(cell, str):
        return not cell or (not cell[0].isalnum() and tidy(cell) in ("", *_DASHES))
    if isinstance(cell, float | np.floating):
        return cell != cell
    return cell is None or type(cell).__name__ in ("NAType", "NaTType")


def is_used(row: Sequence[Any]) -> bool:
    return not all(map(is_blank, row))


def is_number(cell: Any) -> bool:
    return isinstance(cell, Real | Decimal) and not isinstance(cell, bool)


def as_number(cell: Any) -> float:
    try:
        value = float(cell)
    except (OverflowError, ValueError):
        value = np.inf
    if not abs(value) <= limits.LARGEST:
        raise Unreadable(f"The number is too large. Keep it below {limits.LARGEST:g}.")
    return value


def as_text(cell: Any) -> str:
    """A cell as it reads; 1.0 is "1"."""
    if is_blank(cell):
        return ""
    if isinstance(cell, CellError) or (isinstance(cell, str) and _ERROR.fullmatch(cell.strip())):
        shown = cell.text if isinstance(cell, CellError) else cell.strip()
        raise Unreadable(f"The cell has no value ({shown}). Mend its formula, or type the value.")
    if isinstance(cell, str):
        return tidy(cell)
    if isinstance(cell, bool | np.bool_):
        return str(cell).upper()
    if is_number(cell):
        value = as_number(cell)
        return str(int(cell)) if value.is_integer() else f"{value:.15g}"
    if isinstance(cell, _DATES):
        return str(cell).removesuffix(" 00:00:00")
    raise Unreadable(f"A cell cannot hold a {type(cell).__name__}. Give a number or text.")


def as_entry(cell: Any) -> str:
    """As `as_text`, where a date can only be Excel's idea of what was typed."""
    if isinstance(cell, _DATES):
        raise Unreadable(
            f"The cell holds a date or time ({as_text(cell)}), which Excel makes of entries such "
            "as 1-2. Format the cell as Text, then type it again."
        )
    return as_text(cell)


def as_name(cell: Any) -> str:
    name = as_entry(cell)
    if len(name) > limits.NAME_LENGTH:
        raise Unreadable(f"{quoted(name)} is too long. Keep to {limits.NAME_LENGTH} characters.")
    return name


def as_label(cell: Any) -> str:
    """A header or caption; nothing where the cell cannot be one."""
    try:
        return as_text(cell)
    except Unreadable:
        return ""
