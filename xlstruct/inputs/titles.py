"""Units that are named above a table's header, where they set nothing but look as if they do."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from xlstruct.inputs.blocks import Block
from xlstruct.inputs.cells import Grid, Source
from xlstruct.inputs.units import RATIO, Unit, parse_unit
from xlstruct.inputs.values import address, as_label

_ROWS_ABOVE = 4
_LONGEST = 200
_NAMED = re.compile(r"[\[(]([^\])]+)[\])]|\b(?:in|units?)\b[ :=]+(?=(.+))", re.IGNORECASE)
_BETWEEN = re.compile(r"[,;]|\band\b|&")


@dataclass(frozen=True)
class TitleUnit:
    text: str
    unit: Unit
    cell: str
    column: int | None  # the sheet's, where it stands alone just over a header


def units_in_titles(block: Block, source: Source) -> list[TitleUnit]:
    if block.spec.name == "Settings":
        return []
    found, header = [], block.grid.top + block.header
    for row, column, label in _titles(block, source):
        alone = label.strip("[]() ")
        if unit := _unit(alone):
            over = column if row == header - 1 else None
            found.append(TitleUnit(alone, unit, address(row, column), over))
            continue
        for bracketed, named in _NAMED.findall(label):
            texts = (part.strip(" .") for part in _BETWEEN.split(bracketed or named))
            found += [TitleUnit(t, u, address(row, column), None) for t in texts if (u := _unit(t))]
    return found


def _unit(text: str) -> Unit | None:
    unit = parse_unit(text)
    is_measure = text[:1].isdigit() and not text.startswith(("10^", "1/"))
    return None if not unit or is_measure or unit.powers == RATIO.powers else unit


def _titles(block: Block, source: Source) -> Iterator[tuple[int, int, str]]:
    """The sheet's row and column of each text over the header, as far up as another table."""
    grid = block.grid
    sheet = next((s for s in source.sheets if s.sheet == grid.sheet), grid) if grid.table else grid
    header = grid.top + block.header
    first = header - _ROWS_ABOVE if block.caption is None else grid.top + block.caption
    left, right = grid.left + block.left, grid.left + block.right
    others = [table for table in source.tables if table.sheet == grid.sheet and table.top < header]
    ends = [_end(t) for t in others if t is not grid and t.rows and _overlaps(t, left, right)]
    for row in range(max(first, sheet.top, *ends), min(header, sheet.top + len(sheet.rows))):
        for column, cell in enumerate(sheet.rows[row - sheet.top], sheet.left):
            if left <= column < right and isinstance(cell, str) and len(cell) <= _LONGEST:
                yield row, column, as_label(cell)


def _end(table: Grid) -> int:
    return table.top + len(table.rows)


def _overlaps(table: Grid, left: int, right: int) -> bool:
    return table.left < right and left < table.left + len(table.rows[0])
