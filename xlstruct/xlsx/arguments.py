"""The arguments of a built-in function, as the evaluator must see them to answer as Excel does."""

from collections.abc import Sequence

from xlstruct.xlsx import signatures
from xlstruct.xlsx.areas import COLUMNS, ROWS, Area
from xlstruct.xlsx.corrections import (
    DOUBTED,
    ERRORS_AS_TEXT,
    NOT_BLANK,
    NUMBERS,
    ROUNDED,
    names_an_error,
)
from xlstruct.xlsx.formulas import Token
from xlstruct.xlsx.references import Block, CannotEvaluate
from xlstruct.xlsx.shapes import is_whole_lines
from xlstruct.xlsx.syntax import Group, Item, only_block

_LITERALS = ("number", "text", "truth")


def corrected(name: str, arguments: list[list[Item]], index: int, text: str, number: int) -> str:
    """`text` is that argument as written, and `number` the formula's. Raises CannotEvaluate."""
    items, criteria = arguments[index], signatures.CRITERIA_AT.get(name, ())
    if not items:
        return text
    if name in signatures.SEE_FIFTEEN_FIGURES:
        return f"{ROUNDED}({text})"
    if name == "SUMPRODUCT" and only_block([items]) and not is_whole_lines(items[0]):
        return f"{NUMBERS}({text})"
    if (name, index) == ("MATCH", 2):  # it would take FALSE for 1
        return f"({text})+0"
    if index + 1 in criteria and any(map(_names_an_error, arguments[index + 1 : index + 2])):
        if any(map(is_whole_lines, items)):
            raise CannotEvaluate("tests whole columns or rows against an error")
        return f"{ERRORS_AS_TEXT}({text})"
    if _literal(items) is not None or any(map(is_whole_lines, items)):
        return text
    if index in criteria:
        return f'{DOUBTED}({number},"criterion",{text})'
    if name in signatures.EXACT_AT and index == 0:
        place = signatures.EXACT_AT[name]
        if len(arguments) > place and _literal(arguments[place]) in ("", "0", "FALSE"):
            return f"{NOT_BLANK}({text})"
    if name in signatures.LOOK_UP and index == 0:
        return f'{DOUBTED}({number},"key",{text})'
    return text


def _literal(items: Sequence[Item]) -> str | None:
    """A number, a text in its quotes, TRUE or FALSE; or "" for nothing."""
    if len(items) == 1 and isinstance(items[0], Token) and items[0].kind in _LITERALS:
        return items[0].body.upper()
    return None if items else ""


def _names_an_error(items: Sequence[Item]) -> bool:
    return names_an_error((_literal(items) or "").strip('"'))


def with_ranges_matched(group: Group) -> list[list[Item]]:
    """SUMIF takes only the corner of the range to sum, and its shape from the range tested."""
    if group.name not in ("SUMIF", "AVERAGEIF") or len(group.arguments) != 3:
        return group.arguments
    tested, summed = only_block(group.arguments[:1]), only_block(group.arguments[2:])
    if not (tested and summed):
        return group.arguments
    (top, left, bottom, right), (row, column) = tested.area, summed.area[:2]
    end = min(row + bottom - top, ROWS - 1), min(column + right - left, COLUMNS - 1)
    return [*group.arguments[:2], [Block(summed.tab, Area(row, column, *end))]]
