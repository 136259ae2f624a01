"""What can be told from a parsed formula alone: whether a part of it may be an array."""

from collections.abc import Container, Sequence

from xlstruct.xlsx import signatures
from xlstruct.xlsx.areas import COLUMNS, ROWS
from xlstruct.xlsx.formulas import Token
from xlstruct.xlsx.references import Block
from xlstruct.xlsx.syntax import Item


def may_be_array(items: Sequence[Item], intersect: bool, add_in: Container[str]) -> bool:
    """With `intersect`, a range stands for one of its cells."""
    return has_colon(items) or any(_is_array(item, intersect, add_in) for item in items)


def _is_array(item: Item, intersect: bool, add_in: Container[str]) -> bool:
    if isinstance(item, Block):
        return item.area.size > 1 and not intersect
    if isinstance(item, Token):
        return item.kind in ("array", "name")
    name, arguments = item
    if name in signatures.GIVE_ARRAYS or name in ("OFFSET", "INDIRECT") or name in add_in:
        return True
    if name == "INDEX" and any(a in ([], [Token("number", "", "0")]) for a in arguments[1:]):
        return True
    passes = name in ("", "ROW", "COLUMN") or name in signatures.PASS_ARRAYS_ON
    single = range(len(arguments)) if passes else signatures.ONE_VALUE_AT.get(name, ())
    return any(may_be_array(a, intersect, add_in) for i, a in enumerate(arguments) if i in single)


def has_colon(items: Sequence[Item]) -> bool:
    return any(isinstance(item, Token) and item.body == ":" for item in items)


def is_whole_lines(item: Item) -> bool:
    """The evaluator cuts these short when it hands them to a function of ours."""
    return isinstance(item, Block) and (
        item.area.bottom == ROWS - 1 or item.area.right == COLUMNS - 1
    )
