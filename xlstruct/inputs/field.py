"""One column of cells, with quick answers about all of them at once."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from xlstruct.inputs.values import is_blank


@dataclass(frozen=True)
class Field:
    """Rows and columns are the sheet's, counted from 0."""

    header: str
    unit: str
    cells: Sequence[Any]
    rows: Sequence[int]
    column: int
    header_cell: str

    @cached_property
    def lines(self) -> str:
        """The cells between line ends, which is quick to search; nothing unless all are text."""
        if self.cells and type(self.cells[0]) is str:
            with suppress(TypeError):
                return "\n" + "\n".join(self.cells) + "\n"
        return ""

    @cached_property
    def types(self) -> set[type]:
        return {str} if self.lines else set(map(type, self.cells))

    def holds(self, text: str) -> bool:
        """Whether it is in `lines`. Looking for single characters first is many times quicker."""
        return all(sign in self.lines for sign in text) and text in self.lines

    @property
    def is_full(self) -> bool:
        """Whether no cell is empty or repeats the header."""
        gaps = ("", " ", "-", self.header)
        if self.lines:
            return not any(self.holds(f"\n{gap}\n") for gap in gaps)
        try:
            typed = set(self.cells)
        except TypeError:
            return False
        has_nan = float in self.types and any(map(is_blank, typed))
        return typed.isdisjoint((None, *gaps)) and not has_nan
