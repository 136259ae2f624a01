"""Answering the evaluator's calls to add-in functions, such as the xs ones."""

from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

from xlstruct.xlsx.areas import Position
from xlstruct.xlsx.cells import Functions, Value
from xlstruct.xlsx.corrections import Rows, as_rows
from xlstruct.xlsx.evaluator import cell_value
from xlstruct.xlsx.references import Block
from xlstruct.xlsx.translation import Call
from xlstruct.xlsx.workbook import Workbook


class AddIns:
    def __init__(self, book: Workbook, functions: Functions | None) -> None:
        self._book = book
        self.functions = {name.upper(): call for name, call in (functions or {}).items()}
        self._percentages = cache(self._find_percentages)

    def answer(self, call: Call, values: Sequence[Any]) -> Rows:
        """Raises whatever the function does."""
        result = self.functions[call.name](*map(self._argument, call.arguments, values))
        return _returned(result, lambda value: cell_value(value, self._book.epoch))

    def _argument(self, kind: Block | str, value: Any) -> Any:
        """A cell that shows 50% is passed as that text: along a member, that is not 0.5."""
        if not isinstance(kind, Block):
            return None if kind == "omitted" else value
        if kind.area.size > 1 and any(map(kind.area.meets, self._book.cells(kind.tab).merged)):
            # A value merged over several cells would arrive in the first alone.
            raise ValueError("a range holds merged cells; unmerge them, and fill in each")
        rows = as_rows(value)
        for i, j in self._percentages(kind):
            if i < len(rows) and j < len(rows[i]) and isinstance(rows[i][j], float):
                rows[i][j] = f"{rows[i][j] * 100!r}%"
        return rows if isinstance(value, list) else rows[0][0]

    def _find_percentages(self, block: Block) -> list[Position]:
        """Counted from the block's corner."""
        area, formats = block.area, self._book.cells(block.tab).formats
        within = area.positions() if area.size < len(formats) else filter(area.holds, formats)
        found = (at for at in within if formats.get(at) == "percentage")
        return [(row - area.top, column - area.left) for row, column in found]


def _returned(result: Any, convert: Callable[[Any], Value | None]) -> Rows:
    """What a function returns, as a rectangle. A flat list is a row, and a gap is empty text."""
    result = result.tolist() if hasattr(result, "tolist") else result
    if not isinstance(result, list | tuple):
        result = [result]
    rows = result if result and isinstance(result[0], list | tuple) else [result]
    width = max(1, *map(len, rows))
    cells = ([*map(convert, row), *[None] * (width - len(row))] for row in rows)
    return [["" if value is None else value for value in row] for row in cells]
