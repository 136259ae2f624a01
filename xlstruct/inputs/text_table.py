"""An input table, read a typed column at a time.

Each reader returns a value for every row and logs a fault for every cell that it cannot take, so
that reading goes on and all faults are told at once. A cell gets only its first fault.
"""

import re
import unicodedata
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import repeat
from typing import Any, TypeVar

import numpy as np

from xlstruct.inputs import limits
from xlstruct.inputs.layout import Layout
from xlstruct.inputs.log import Conventions, Log
from xlstruct.inputs.names import BLANK, FAULTY, NameIndex
from xlstruct.inputs.spelling import did_you_mean, either, keyword, name_key, quoted
from xlstruct.inputs.units import Unreadable
from xlstruct.inputs.values import address, as_entry, as_name, as_text, is_blank
from xlstruct.model import Fault, Flags, Ints, Names, Place

Value = TypeVar("Value")
Rows = Flags | int | None  # a mask, one row, or the header
Message = str | Callable[[int], str]

_SIMPLE = {str, int, float, type(None)}  # hashable, and equal only where they read the same
# In a column joined by line ends: stray spaces, blanks, errors, dashes, and 1.0 for 1.
_UNTIDY = ("  ", " \n", "\n ", "\n\n", "\n#", "\n-\n", "\n–\n", "\n—\n")
_POINT_NOUGHT = re.compile(r"\n-?\d+\.0+\n")
_SEPARATOR = re.compile("[,;]")
_TICKS = ("✓", "✔", "×", "☑")


class TextTable:
    """The readers of names, choices and lists."""

    def __init__(self, layout: Layout, log: Log, conventions: Conventions) -> None:
        self.layout, self.name = layout, layout.spec.name
        self._log, self._conventions = log, conventions
        self._faulty: dict[str, Flags] = {}

    def __len__(self) -> int:
        return len(self.layout.rows)

    def has(self, column: str) -> bool:
        return column in self.layout.fields

    def cells(self, column: str) -> Sequence[Any]:
        return self.layout.fields[column].cells if self.has(column) else (None,) * len(self)

    def types(self, column: str) -> set[type]:
        return self.layout.fields[column].types if self.has(column) else {type(None)}

    def is_empty(self, column: str) -> bool:
        return self.types(column) <= {type(None)}

    def filled(self, column: str) -> Flags:
        if self.is_empty(column):
            return np.zeros(len(self), dtype=bool)
        return ~np.array(self._each(column, is_blank, False), dtype=bool)

    def faulty(self, column: str) -> Flags:
        """The cells that have been refused."""
        if column not in self._faulty:
            self._faulty[column] = np.zeros(len(self), dtype=bool)
        return self._faulty[column]

    def locate(self, fault: Fault) -> Fault:
        place, layout = fault.place or Place(self.name), self.layout
        field = layout.fields.get(place.column or "")
        row = 0 if self.name == "Settings" and field else place.row
        cell = field.header_cell if field else layout.corner
        if self.name != "Settings":  # a column that was left out is shown by the row's first cell
            field = field or next(iter(layout.fields.values()), None)
        if field and row is not None and 0 <= row < len(self):
            cell = address(field.rows[row], field.column)
        return replace(fault, sheet=layout.grid.sheet if layout.grid else None, cell=cell)

    def refuse(self, rows: Rows, column: str | None, message: Message) -> None:
        if isinstance(rows, np.ndarray) and not rows.any():
            return
        if rows is not None and column is not None:
            faulty = self.faulty(column)
            if isinstance(rows, np.ndarray):
                rows = rows & ~faulty
            elif faulty[rows]:
                return
            faulty[rows] = True
        self._tell(self._log.faults, rows, column, message)

    def warn(self, rows: Rows, column: str | None, message: Message) -> None:
        self._tell(self._log.warnings, rows, column, message)

    def require(self, blank: Flags, column: str) -> None:
        if self.has(column):
            self.refuse(blank, column, f"{column} is blank. Fill it in.")
        elif blank.any() and not self.layout.spec.by_name[column].required:
            self.refuse(None, column, f"{self.name} has no {column} column. Add one.")

    def texts(self, column: str) -> Names:
        return tuple(self._each(column, as_text, ""))

    def names(self, column: str, default: str = "", required: bool = False) -> Names:
        names = self._clean_names(column) or tuple(self._each(column, as_name, ""))
        if (required or default) and "" in names:
            if required:
                self.require(np.array([not name for name in names]), column)
            return tuple(name or default for name in names)
        return names

    def unique_names(self, column: str) -> NameIndex:
        """The names that this table gives its rows."""
        noun, clean = column.lower(), self._clean_names(column)
        if clean:
            index = NameIndex(noun, self.name, clean, self.cells(column), self.layout.whole)
            lines = self.layout.fields[column].lines
            is_one_case = lines.isascii() and lines in (lines.upper(), lines.lower())
            if index.is_each_typed_once if is_one_case else _differ_beyond_case(lines):
                return index
        names = self.names(column, required=True)
        first: dict[str, int] = {}
        twin = [first.setdefault(name_key(n), row) if n else row for row, n in enumerate(names)]
        self.refuse(
            np.array(twin, dtype=int) != np.arange(len(self)),
            column,
            lambda row: (
                f"The name {quoted(names[row])} is repeated from row "
                f"{self.layout.rows[twin[row]] + 1}. Give each {noun} its own; letter case "
                "does not tell names apart."
            ),
        )
        return NameIndex(noun, self.name, names, whole=self.layout.whole)

    def groups(self, column: str, default: str = "") -> tuple[NameIndex, Ints]:
        """Names that may repeat: each once, in order of appearance, and which one each row has."""
        found: dict[str, tuple[int, str]] = {}

        def group(cell: Any) -> int:
            name = as_name(cell) or default
            return found.setdefault(name_key(name), (len(found), name))[0] if name else BLANK

        rows = self._codes(column, group)
        names = tuple(name for _, name in found.values())
        whole = self.layout.whole and not (rows == FAULTY).any()
        return NameIndex(column.lower(), self.name, names, whole=whole), rows

    def indices(self, column: str, index: NameIndex, required: bool = False) -> Ints:
        """The row that each name has in another table; -1 where blank, -2 where faulty."""
        rows = np.full(len(self), BLANK if self.is_empty(column) else FAULTY)
        if not self.is_empty(column) and self.types(column) <= _SIMPLE:
            found = map(index.as_typed.get, self.cells(column), repeat(FAULTY))
            rows = np.fromiter(found, dtype=int, count=len(self))
        if (rows == FAULTY).any():
            rows = self._codes(column, index.look_up)
        if required:
            self.require(rows == BLANK, column)
        return rows

    def choices(self, column: str, default: str | None = None, required: bool = False) -> Ints:
        """The index of each choice; -1 where blank with no default, -2 where faulty."""
        declared = self.layout.spec.by_name[column]

        def choose(cell: Any) -> int:
            typed = as_entry(cell)
            if not typed:
                return BLANK if default is None else declared.choices.index(default)
            word = "yes" if typed in _TICKS else keyword(name_key(typed))
            # A sign or a decimal point changes the meaning: -Y is not Y, nor 0.1 a tick.
            if word in declared.options and not re.search(
                r"^\W*[-−–.]|[-−–]\W*$|\s[-−–]\w$", typed
            ):
                return declared.options[word]
            signed = word in declared.options
            hint = "It takes no sign. " if signed else did_you_mean(typed, declared.choices, 0.7)
            raise Unreadable(
                f"{column} cannot be {quoted(typed)}. {hint}Use {either(declared.choices)}."
            )

        chosen = self._codes(column, choose)
        if required:
            self.require(chosen == BLANK, column)
        return chosen

    def flags(self, column: str, default: bool | Flags = False) -> Flags:
        chosen = self.choices(column)
        return np.where(chosen < 0, default, chosen == 0)

    def lists(self, column: str) -> list[Names]:
        return self._each(column, _as_list, ())

    def index_lists(self, column: str, index: NameIndex) -> list[tuple[int, ...]]:
        """Empty where blank or faulty."""

        def look_up(cell: Any) -> tuple[int, ...]:
            typed = as_entry(cell)
            if not typed:
                return ()
            parts: Names = (typed,) if index.find(typed) >= 0 else _as_list(cell)
            rows = tuple(map(index.look_up, parts))
            return () if FAULTY in rows else rows

        return self._each(column, look_up, ())

    def _clean_names(self, column: str) -> Names:
        """The whole column, where no cell needs tidying; otherwise nothing."""
        cells, types = self.cells(column), self.types(column)
        if types and types <= {int, float}:
            whole = all(abs(cell) < 1e15 and cell == int(cell) for cell in cells)
            return tuple(map(str, map(int, cells))) if whole else ()
        if types != {str} or max(map(len, cells)) > limits.NAME_LENGTH:
            return ()
        field = self.layout.fields[column]
        if any(map(field.holds, _UNTIDY)) or _POINT_NOUGHT.search(field.lines):
            return ()
        is_clean = "".join(cells).isprintable() and unicodedata.is_normalized("NFC", field.lines)
        return tuple(cells) if is_clean else ()

    def _codes(self, column: str, read: Callable[[Any], int]) -> Ints:
        if self.is_empty(column):
            return np.full(len(self), read(None) if len(self) else BLANK)
        return np.fromiter(self._each(column, read, FAULTY), dtype=int, count=len(self))

    def _each(self, column: str, read: Callable[[Any], Value], faulty: Value) -> list[Value]:
        """Read every cell, each distinct one only once."""
        cells = self.cells(column)
        keys = cells if self.types(column) <= _SIMPLE else range(len(cells))
        values: dict[Any, Value] = {}
        faults: dict[Any, str] = {}
        for key in dict.fromkeys(keys):
            try:
                values[key] = read(key if keys is cells else cells[key])
            except Unreadable as fault:
                values[key], faults[key] = faulty, str(fault)
        if faults:
            rows = np.array([key in faults for key in keys])
            self.refuse(rows, column, lambda row: faults[keys[row]])
        if len(values) == 1:
            return [*values.values()] * len(cells)
        return list(map(values.__getitem__, keys))

    def _tell(self, told: list[Fault], rows: Rows, column: str | None, message: Message) -> None:
        found = np.flatnonzero(rows).tolist() if isinstance(rows, np.ndarray) else [rows]
        for count, row in enumerate(found[: limits.LISTED], 1):
            text = message if isinstance(message, str) else message(row or 0)
            if count == limits.LISTED < len(found):
                text += f" The same goes for {len(found) - count:,} more rows."
            place = Place(self.name, None if row is None else int(row), column)
            told.append(self.locate(Fault(text, place)))


def _differ_beyond_case(lines: str) -> bool:
    names = lines[1:-1].casefold().split("\n")
    return len(set(names)) == len(names)


def _as_list(cell: Any) -> Names:
    return tuple(part.strip() for part in _SEPARATOR.split(as_entry(cell)) if part.strip())
