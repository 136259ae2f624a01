"""Which formulas an evaluation needs, each translated for the evaluator."""

import re
from collections.abc import Callable, Collection, Iterable
from functools import cache

from xlstruct.xlsx.areas import Area, Position
from xlstruct.xlsx.dependence import Cell, Unvisited
from xlstruct.xlsx.evaluator import is_built_in
from xlstruct.xlsx.references import Block, Scope
from xlstruct.xlsx.signatures import GIVE_ARRAYS
from xlstruct.xlsx.spills import Spills
from xlstruct.xlsx.translation import Translation, Translator
from xlstruct.xlsx.workbook import Tab, Workbook

_HIDDEN_ROW = re.compile(rb'row [^>]*hidden="[1t]')


class Survey:
    """`add_in` are the names of the add-in functions; `spill_of` gives the cells of an array."""

    def __init__(
        self,
        book: Workbook,
        add_in: Iterable[str] = (),
        spill_of: Callable[[Cell], Area] | None = None,
    ) -> None:
        self._book, self._scope = book, Scope(book)
        self._add_in: Collection[str] = {name.upper() for name in add_in}
        self._spill_of = spill_of or Spills(book).area
        self._has_hidden_rows = cache(lambda tab: _HIDDEN_ROW.search(book.package.read(tab.part)))

    def translate(self, cell: Cell, number: int = 0) -> Translation:
        """`number` is how the formula names itself when it calls back."""
        tab, position = cell
        formula = self._book.cells(tab).formulas[position]
        translator = Translator(self._scope, cell, number, self._add_in, self._spill_of)
        result = translator.translate(formula.text, intersect=formula.kind == "normal")
        if formula.kind == "dataTable":
            result.failure = "is a what-if data table"
        unknown = [n for n in result.functions if n not in self._add_in and not is_built_in(n)]
        if unknown:
            result.failure = f"calls {min(unknown)}, a function that is not available here"
        if result.functions & {"SUBTOTAL", "AGGREGATE"} and any(map(self._skips, result.reads)):
            result.failure = "is a subtotal over hidden rows or other subtotals"
        return result

    def _skips(self, block: Block) -> bool:
        """Whether Excel's SUBTOTAL might leave out some of these cells."""
        return bool(self._has_hidden_rows(block.tab)) or any(
            block.area.holds(position) and re.search("SUBTOTAL|AGGREGATE", formula.source, re.I)
            for position, formula in self._book.cells(block.tab).formulas.items()
        )

    def gather(
        self, wanted: Iterable[Cell], is_stale: Callable[[Tab, Position], bool]
    ) -> dict[Cell, Translation]:
        """The formulas wanted and the stale ones that they read, numbered in this order."""
        unvisited = cache(lambda tab: Unvisited(self._book.cells(tab).formulas))
        waiting, formulas = list(wanted), dict[Cell, Translation]()
        reached: set[Tab] = set()
        for cell in waiting:
            if cell in formulas:
                continue
            formula = formulas[cell] = self.translate(cell, len(formulas))
            for tab, area in formula.reads | formula.may_read:
                found = unvisited(tab).take(area)
                if tab not in reached:
                    reached.add(tab)
                    found += self._possible_arrays(tab)
                waiting += [(tab, at) for at in found if is_stale(tab, at)]
        return formulas

    def _possible_arrays(self, tab: Tab) -> list[Position]:
        """A formula that may fill cells other than its own, where any range may read them."""
        names = "|".join(map(re.escape, [*GIVE_ARRAYS, *self._add_in]))
        spilling = re.compile(rf"\{{|#|\b(?:{names})\(", re.IGNORECASE)
        formulas = self._book.cells(tab).formulas
        return [
            at
            for at, formula in formulas.items()
            if formula.area or spilling.search(formula.source)
        ]
