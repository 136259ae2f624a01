"""Rewriting a stored formula for the evaluator, and finding the cells that it reads.

Where the evaluator is known to differ from Excel, the formula is put in a form that it gets right.
What cannot be put so is refused here, before IFERROR can hide it.
"""

import re
from collections.abc import Callable, Container, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

from xlstruct.xlsx import signatures
from xlstruct.xlsx.areas import WHOLE_SHEET, Area, Position
from xlstruct.xlsx.arguments import corrected, with_ranges_matched
from xlstruct.xlsx.corrections import (
    ADDED,
    FIRST,
    ROUNDED,
)
from xlstruct.xlsx.evaluator import EACH, OMITTED
from xlstruct.xlsx.formulas import Token
from xlstruct.xlsx.marks import quoted
from xlstruct.xlsx.references import Block, CannotEvaluate, Scope
from xlstruct.xlsx.shapes import has_colon, is_whole_lines, may_be_array
from xlstruct.xlsx.syntax import Group, Item, Parser, only_block
from xlstruct.xlsx.workbook import Tab

_COMPARING_OR_JOINING = frozenset(("=", "<>", "<", ">", "<=", ">=", "&"))
_LONGEST = 200_000  # characters, once names are written out


class Call(NamedTuple):
    """A call to an add-in function. An argument is its cells, "omitted" or "computed"."""

    name: str
    arguments: Sequence[Block | str]


@dataclass
class Translation:
    text: str = ""
    reads: set[Block] = field(default_factory=set)
    may_read: set[Block] = field(default_factory=set)  # through OFFSET and INDIRECT
    measures: set[Block] = field(default_factory=set)  # for their size or place alone
    functions: set[str] = field(default_factory=set)
    calls: list[Call] = field(default_factory=list)
    failure: str | None = None


class Translator:
    """For the formula of one cell. Each add-in call gets two leading arguments, `number` and its
    own index, by which the caller can tell which call it is answering."""

    def __init__(
        self,
        scope: Scope,
        cell: tuple[Tab, Position],
        number: int,
        add_in: Container[str],
        spill_of: Callable[[tuple[Tab, Position]], Area],
    ) -> None:
        self._parser = Parser(scope, cell, add_in)
        self._tabs, self._position = scope.book.tabs, cell[1]
        self._number, self._add_in, self._spill_of = number, add_in, spill_of
        self._result = Translation()

    def translate(self, formula: str, *, intersect: bool) -> Translation:
        """With `intersect`, a range where one value is wanted means its cell in line with this."""
        items = self._parser.parse(formula)
        self._result.failure = self._parser.failure
        self._result.text = self._whole(items, intersect)
        return self._result

    def _whole(self, items: Sequence[Item], intersect: bool) -> str:
        """Where a formula's last step all but cancels, Excel gives 0."""
        at = _last_sum(items)
        if at is None or (not intersect and any(map(is_whole_lines, items))):
            return self._write(items, intersect)
        left, right = (self._write(part, intersect) for part in (items[:at], items[at + 1 :]))
        return f"{ADDED}(0+({left}),0{items[at]}({right}))"

    def _fail(self, reason: str) -> None:
        self._result.failure = self._result.failure or reason

    def _write(self, items: Sequence[Item], intersect: bool = False) -> str:
        """Excel compares and joins numbers at 15 figures, so those operands are rounded."""
        if len(items) == 1 and isinstance(items[0], Block):
            return self._item(items[0], intersect)
        if has_colon(items):
            intersect = False
            self._may_read_around(items)
        pieces: list[str] = []
        operand: list[Item] = []
        for item in items:
            if isinstance(item, Token) and item.body in _COMPARING_OR_JOINING:
                pieces += [self._operand(operand, intersect, rounded=True), item.body]
                operand = []
            else:
                operand.append(item)
        text = "".join([*pieces, self._operand(operand, intersect, rounded=bool(pieces))])
        if len(text) > _LONGEST:
            self._fail("is too long")
        return text[:_LONGEST]

    def _operand(self, items: Sequence[Item], intersect: bool, *, rounded: bool) -> str:
        text = "".join(self._item(item, intersect) for item in items)
        literal = len(items) == 1 and isinstance(items[0], Token)
        as_it_is = literal or not items or any(map(is_whole_lines, items))
        return f"{ROUNDED}({text})" if rounded and not as_it_is else text

    def _item(self, item: Item, intersect: bool) -> str:
        if isinstance(item, Block):
            return self._block(item.in_line_with(self._position) if intersect else item)
        if isinstance(item, Group):
            return self._group(item, intersect)
        if item.kind == "array":
            self._result.functions.add("{")
        if item.kind == "name" and not self._result.functions & {"LET", "LAMBDA"}:
            self._fail(f"uses the unknown name {item.body}")
        return item.body

    def _block(self, block: Block | None) -> str:
        if block is None:
            return "#VALUE!"
        self._result.reads.add(block)
        return _written(block.tab.name, block.area)

    def _group(self, group: Group, intersect: bool) -> str:
        name, block = group.name, only_block(group.arguments)
        if name == "SINGLE":
            return (
                self._item(block, True) if block else f"{FIRST}({self._write(group.arguments[0])})"
            )
        if not name:
            return f"({','.join(self._write(items, intersect) for items in group.arguments)})"
        self._result.functions.add(name)
        if name in self._add_in:
            return self._add_in_call(group)
        if name == "ANCHORARRAY" and block:
            return self._block(Block(block.tab, self._spill_of((block.tab, block.area[:2]))))
        if name in ("ROW", "COLUMN", "ROWS", "COLUMNS") and block:
            self._result.measures.add(block)
        if name in ("ROW", "COLUMN") and block:
            return _line_numbers(name, block.area, intersect)
        if name in ("ROWS", "COLUMNS") and block:  # which may hold this cell, yet not be circular
            top, left, bottom, right = block.area
            return str(bottom - top + 1 if name == "ROWS" else right - left + 1)
        if name == "OFFSET":
            self._may_read_around(group.arguments[0])
        elif name == "INDIRECT":
            self._result.may_read |= {Block(tab, WHOLE_SHEET) for tab in self._tabs}
        return self._built_in_call(name, with_ranges_matched(group), intersect)

    def _add_in_call(self, group: Group) -> str:
        given = [] if group.arguments == [[]] else group.arguments
        texts = [self._write(items) for items in given]
        kinds = [only_block([items]) or ("computed" if items else "omitted") for items in given]
        self._result.calls.append(Call(group.name, kinds))
        return (
            f"{group.name}({','.join([f'{self._number},{len(self._result.calls) - 1}', *texts])})"
        )

    def _built_in_call(self, name: str, arguments: list[list[Item]], intersect: bool) -> str:
        single = signatures.ONE_VALUE_AT.get(name, ())
        chooses = name in signatures.PASS_ARRAYS_ON
        texts = [
            self._corrected(name, arguments, n, self._write(items, intersect and is_single))
            for n, items in enumerate(arguments)
            for is_single in [n in single or chooses]
        ]
        if name == "TEXT" and re.search("[0#]E[+-]", texts[-1], re.IGNORECASE):
            self._fail("uses TEXT with a scientific format")
        trusted = single or name in signatures.TAKE_ARRAYS or name.startswith("_XLPM.")
        if not trusted and any(may_be_array(items, False, self._add_in) for items in arguments):
            self._fail(f"gives a range to {name}, which is not available here")
        given = ",".join(text or f'"{OMITTED}"' for text in texts)
        plain, each = f"{name}({','.join(texts)})", f'{EACH}("{name}",{given})'
        singles = (items for n, items in enumerate(arguments) if n in single)
        if any(may_be_array(items, intersect, self._add_in) for items in singles):
            return each
        if name in signatures.CONDITIONAL:  # it would pass over an error among the cells it picks
            summed = texts[signatures.CONDITIONAL[name] if len(texts) > 2 else 0]
            return f"IF(ISERROR(SUM({summed})),{each},{plain})"
        return plain

    def _corrected(self, name: str, arguments: list[list[Item]], index: int, text: str) -> str:
        try:
            return corrected(name, arguments, index, text, self._number)
        except CannotEvaluate as reason:
            self._fail(str(reason))
            return text

    def _may_read_around(self, items: Sequence[Item]) -> None:
        for item in items:
            if isinstance(item, Block):
                self._result.may_read.add(Block(item.tab, WHOLE_SHEET))
            elif isinstance(item, Group):
                self._may_read_around(item.arguments[0])


@lru_cache(maxsize=1024)
def _written(tab: str, area: Area) -> str:
    return f"{quoted(tab)}!{area.shortest()}"


def _last_sum(items: Sequence[Item]) -> int | None:
    """Where the + or - stands that is applied last, if one is."""
    signs = {n: i.body for n, i in enumerate(items) if isinstance(i, Token) and i.kind == "sign"}
    if not _COMPARING_OR_JOINING.isdisjoint(signs.values()):
        return None
    between = [n for n in signs if 0 < n < len(items) - 1 and signs.get(n - 1, "%") == "%"]
    return max((n for n in between if signs[n] in "+-"), default=None)


def _line_numbers(name: str, area: Area, intersect: bool) -> str:
    first, last = (area.top, area.bottom) if name == "ROW" else (area.left, area.right)
    if first == last or intersect:
        return str(first + 1)
    shape = f"{last - first + 1},1" if name == "ROW" else f"1,{last - first + 1}"
    return f"SEQUENCE({shape},{first + 1})"
