"""Which sheets make the printed set, in a closed file or an open workbook.

Ours are printed, and those of the user's that call a worksheet function, since they too hold
results. A hidden sheet is never printed.
"""

import re
from collections.abc import Collection, Mapping, Sequence

from xlstruct.report.lookup import UNPRINTED
from xlstruct.report.sheet import page_columns
from xlstruct.xlsx import marks
from xlstruct.xlsx.areas import Position
from xlstruct.xlsx.formulas import tokens

NOTHING_TO_PRINT = "holds no results to print. Analyse it first."
SUMMARY = marks.mark_name("Summary")
_PAGE_NUMBER = re.compile(r"page \d+")


def is_printed(mark: str) -> bool:
    return mark != marks.mark_name(UNPRINTED)


def wrong_page_numbers(
    summary: Mapping[Position, object], ours: Mapping[str, str], tabs: Sequence[str]
) -> list[Position]:
    """The cells of the contents to leave blank when `tabs` are printed, in that order.

    They count from the Summary, so they hold only if the set opens with the sheets that they list.
    """
    cells = sorted(
        (row, column)
        for (row, column), text in summary.items()
        if column == page_columns(False) - 1 and _PAGE_NUMBER.fullmatch(str(text))
    )
    listed = [SUMMARY, *(marks.mark_name(str(summary.get((row, 0)))) for row, _ in cells)]
    return [] if [ours.get(mark) for mark in listed] == list(tabs[: len(listed)]) else cells


def calls(formula: str, functions: Collection[str]) -> bool:
    if "xs" not in formula.lower():
        return False
    called = (token.body[:-1] for token in tokens(formula) if token.kind == "function")
    names = {name.rpartition(".")[2].casefold() for name in called}
    return any(function.casefold() in names for function in functions)
