"""The names that one table gives, for other tables to refer to."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

from xlstruct.inputs.spelling import did_you_mean, name_key, quoted, tidy
from xlstruct.inputs.units import Unreadable
from xlstruct.inputs.values import as_name
from xlstruct.model import Names

BLANK, FAULTY = -1, -2
_COMPARISONS = 50_000  # spent on suggestions, so that many faults in a large model stay quick


class NameIndex:
    def __init__(
        self,
        noun: str,
        table: str,
        names: Names = (),
        cells: Sequence[Any] = (),
        whole: bool = True,
    ) -> None:
        self.noun, self.table, self.names = noun, table, names
        self.whole = whole  # False where the table could not be read: then no name is unknown
        self._cells = cells or names
        self._comparisons = 0

    def __len__(self) -> int:
        return len(self.names)

    @cached_property
    def as_typed(self) -> dict[Any, int]:
        """From a cell that is typed just as the name was, which is nearly every one."""
        index: dict[Any, int] = dict(zip(self._cells, range(len(self)), strict=True))
        index[None] = index[""] = BLANK
        return index

    @property
    def is_each_typed_once(self) -> bool:
        return len(self.as_typed) == len(self) + 2  # the two kinds of blank

    @cached_property
    def _by_key(self) -> dict[str, int]:
        return {name_key(name): row for row, name in reversed(list(enumerate(self.names))) if name}

    def find(self, name: str) -> int:
        """Its row, or -1."""
        return self._by_key.get(name_key(tidy(name)), BLANK)

    def look_up(self, cell: Any) -> int:
        name = as_name(cell)
        row = self._by_key.get(name_key(name), BLANK)
        if row >= 0 or not name:
            return row
        if not self.whole:
            return FAULTY
        self._comparisons += len(self)
        guess = did_you_mean(name, self.names) if self._comparisons <= _COMPARISONS else ""
        raise Unreadable(
            f"There is no {self.noun} {quoted(name)}. {guess}Use a name from {self.table}."
        )
