"""Array types, and a base for dataclasses whose arrays share their first axis."""

from dataclasses import dataclass, fields, replace
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating[Any]]
Ints = NDArray[np.integer[Any]]
Flags = NDArray[np.bool_]
Names = tuple[str, ...]


def zeros_by_entry(many: tuple[int, ...], each: tuple[int, ...]) -> Floats:
    """Of shape (*many, *each), stored so that one entry of all the small arrays lies together.

    Arithmetic on one force of every member is then several times quicker.
    """
    stored = np.zeros((*each, *many))
    return stored.transpose(*range(len(each), stored.ndim), *range(len(each)))


@dataclass(frozen=True, eq=False)
class Columns:
    """A table held as one array (or tuple of names) a column."""

    def __len__(self) -> int:
        return len(getattr(self, fields(self)[0].name))

    def take(self, rows: Ints | Flags) -> Self:
        """The chosen rows, by index or by mask."""
        index = np.flatnonzero(rows) if rows.dtype == bool else rows
        chosen: dict[str, Any] = {}
        for field in fields(self):
            column = getattr(self, field.name)
            if isinstance(column, tuple):
                chosen[field.name] = tuple(column[i] for i in index)
            else:
                chosen[field.name] = column.take(index, axis=0)
        return replace(self, **chosen)

    def joined(self, other: Self) -> Self:
        """These rows, then the other's."""
        both: dict[str, Any] = {}
        for field in fields(self):
            ours, theirs = getattr(self, field.name), getattr(other, field.name)
            is_names = isinstance(ours, tuple)
            both[field.name] = ours + theirs if is_names else np.concatenate([ours, theirs])
        return replace(self, **both)
