"""Figures for tables that mix dimensions, where a force beside a moment could show as 0."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from xlstruct.report.formula import Cell
from xlstruct.report.number_formats import ROUND_OFF, decimals_for, is_number, shared_formats


def share_figures(cells: Iterable[Cell], *, keep_small: bool = True) -> None:
    """Fix the decimals of some cells of one dimension, whatever else their table holds.

    Those that need scientific notation are left to the table, which then sees no others.
    """
    numbers = [cell for cell in cells if is_number(cell)]
    for cell, code in zip(numbers, shared_formats(numbers, mixed=keep_small), strict=True):
        if "E+" not in code and "×" not in code:
            cell.decimals = len(code.partition(".")[2])


def four_figures(cells: Iterable[Cell]) -> None:
    """Each number to its own four: equations solved from fewer would miss the answer."""
    for cell in filter(is_number, cells):
        if abs(cell.number) > ROUND_OFF * cell.size:
            cell.decimals = decimals_for(abs(cell.number))


def figures_by_unit(rows: Iterable[Sequence[Cell]], unit: int, *, keep_small: bool = True) -> None:
    """For a table whose column `unit` gives the unit of the values to the right of it."""
    groups: dict[tuple[object, int], list[Cell]] = defaultdict(list)
    for row in rows:
        for column, cell in enumerate(row[unit + 1 :]):
            groups[row[unit].value, column].append(cell)
    for cells in groups.values():
        share_figures(cells, keep_small=keep_small)
