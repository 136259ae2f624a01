"""Which sheets make the printed set, in a closed file or an open workbook.

Ours are printed, and those of the user's that call a worksheet function, since they too hold
results. A hidden sheet is never printed.
"""

from collections.abc import Collection

from xlstruct.report.lookup import UNPRINTED
from xlstruct.xlsx import marks
from xlstruct.xlsx.formulas import tokens

NOTHING_TO_PRINT = "holds no results to print. Analyse it first."


def is_printed(mark: str) -> bool:
    return mark != marks.mark_name(UNPRINTED)


def calls(formula: str, functions: Collection[str]) -> bool:
    if "xs" not in formula.lower():
        return False
    called = (token.body[:-1] for token in tokens(formula) if token.kind == "function")
    names = {name.rpartition(".")[2].casefold() for name in called}
    return any(function.casefold() in names for function in functions)
