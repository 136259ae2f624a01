"""Evaluating a closed workbook's formulas.

The formulas wanted, and those that they need, go to the evaluator with the stored values of the
cells that they read. Each hands its whole result back, so arrays are spilled here, by Excel's
rules, and evaluation is repeated until no spilled cell changes. A formula that fails takes with it
all that depend on it: none is given a value made from a stale one.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from xlstruct.inputs.cells import CellError
from xlstruct.xlsx.add_ins import AddIns
from xlstruct.xlsx.archive import refusing_damage
from xlstruct.xlsx.areas import Area, Position, address
from xlstruct.xlsx.cells import Functions, Value
from xlstruct.xlsx.corrections import DOUBTED, DOUBTS, Rows, as_rows
from xlstruct.xlsx.dependence import Cell, Unvisited, dependents
from xlstruct.xlsx.evaluator import CIRCULAR, EXCEL_ERRORS, Evaluator, cell_value
from xlstruct.xlsx.references import Block
from xlstruct.xlsx.signatures import GIVE_ARRAYS, PARTLY_KNOWN
from xlstruct.xlsx.spills import BLOCKED, Spills, extent, fitted
from xlstruct.xlsx.survey import Survey
from xlstruct.xlsx.syntax import UNREADABLE
from xlstruct.xlsx.translation import Translation
from xlstruct.xlsx.workbook import Tab, Workbook

_RESULT = "XLSTRUCT_RESULT"
_MOST_PASSES = 100
_TRUSTED_ERRORS = frozenset(EXCEL_ERRORS.values()) - {"#NAME?"}


@dataclass
class Outcome:
    """`values` has None for a cell that a spill has left. Reasons complete "This formula ..."."""

    values: dict[Cell, dict[Position, Value | None]] = field(default_factory=dict)
    spills: dict[Cell, Area] = field(default_factory=dict)  # of the formulas that spill
    failures: dict[Cell, str] = field(default_factory=dict)
    remarks: dict[Cell, str] = field(default_factory=dict)  # evaluated, but not all shown


class Calculation:
    """One evaluation. `is_stale` tells which formulas' stored values cannot be used."""

    def __init__(
        self,
        book: Workbook,
        functions: Functions | None = None,
        is_stale: Callable[[Tab, Position], bool] = lambda tab, position: True,
    ) -> None:
        self._book, self._is_stale = book, is_stale
        self._add_ins, self._spills = AddIns(book, functions), Spills(book)
        self._survey = Survey(book, self._add_ins.functions, self._spills.area)
        self._cells: list[Cell] = []
        self._numbers: dict[Cell, int] = {}
        self._formulas: dict[Cell, Translation] = {}
        self._fresh: dict[Cell, Rows] = {}
        self._raising: dict[Cell, str] = {}
        self._outcome = Outcome()

    def run(self, wanted: Iterable[Cell]) -> Outcome:
        with refusing_damage(self._book.package.label):
            self._formulas = self._survey.gather(wanted, self._is_stale)
            self._cells = list(self._formulas)
            self._numbers = {cell: number for number, cell in enumerate(self._cells)}
            self._evaluate()
            self._spread_failures()
        return self._outcome

    def _evaluate(self) -> None:
        evaluator = self._loaded_evaluator()
        for cell, formula in self._formulas.items():
            self._set_formula(evaluator, cell, formula)
        evaluated = [cell for cell in self._cells if cell not in self._outcome.failures]
        results: dict[Cell, Rows] = {}
        for _ in range(_MOST_PASSES):
            if reason := evaluator.evaluate():
                self._outcome.failures |= dict.fromkeys(evaluated, f"was not reached ({reason})")
                return
            results |= self._fresh
            self._fresh = {}
            moved = self._spill(evaluator, results)
            if not moved:
                break
        for cell in evaluated:
            value = evaluator.value(cell[0].name, cell[1])
            if cell in moved or value == CIRCULAR:
                self._outcome.failures[cell] = "is part of a circular reference"
            elif cell not in results and value == CellError("#VALUE!"):
                # The evaluator gave up part way, which it also does for what it has not built.
                self._outcome.failures[cell] = "uses something that is not available here"
            elif cell not in self._outcome.failures:
                self._record(cell, results.get(cell, [[value]]))

    def _loaded_evaluator(self) -> Evaluator:
        evaluator = Evaluator([tab.name for tab in self._book.tabs], self._book.epoch)
        evaluator.register(_RESULT, self._take_result)
        evaluator.register(DOUBTED, self._doubt)
        for name in self._add_ins.functions:
            evaluator.register(name, self._call_add_in)
        areas: dict[Tab, set[Area]] = defaultdict(set)
        for formula in self._formulas.values():
            for tab, area in formula.reads | formula.may_read:
                areas[tab].add(area)
        for tab, read in areas.items():
            values = self._book.cells(tab).values
            unvisited = Unvisited(values)
            evaluator.set_values(tab.name, {p: values[p] for a in read for p in unvisited.take(a)})
        return evaluator

    def _set_formula(self, evaluator: Evaluator, cell: Cell, formula: Translation) -> None:
        text = f"{_RESULT}({self._numbers[cell]},{formula.text})"
        if formula.failure or not evaluator.set_formula(cell[0].name, cell[1], text):
            self._outcome.failures[cell] = formula.failure or UNREADABLE

    def _call_add_in(self, number: float, index: float, *values: Any) -> Any:
        cell = self._cells[int(number)]
        call = self._formulas[cell].calls[int(index)]
        try:
            return self._add_ins.answer(call, values)
        except Exception as error:
            self._raising[cell] = f"calls {call.name}, which failed ({error})"
            return CellError("#VALUE!")

    def _doubt(self, number: float, kind: str, value: Any) -> Any:
        is_doubtful, reason = DOUBTS[kind]
        if any(is_doubtful(item) for row in as_rows(value) for item in row):
            self._raising[self._cells[int(number)]] = reason
        return value

    def _take_result(self, number: float, value: Any) -> Any:
        cell = self._cells[int(number)]
        self._outcome.failures.pop(cell, None)
        if cell in self._raising:
            self._outcome.failures[cell] = self._raising.pop(cell)
        rows = [[cell_value(item, self._book.epoch) for item in row] for row in as_rows(value)]
        rows = [[0.0 if item is None else item for item in row] for row in rows if row]
        self._fresh[cell] = rows or [[CellError("#CALC!")]]
        return self._shown(cell, self._fresh[cell])[0][0]

    def _spills_freely(self, cell: Cell) -> bool:
        formula, translation = self._book.cells(cell[0]).formulas[cell[1]], self._formulas[cell]
        if formula.kind == "array":
            # openpyxl, which names no program, saves a spill as a fixed array.
            return bool(translation.calls) and not self._book.setting("fileVersion", "appName")
        meant = bool(translation.calls or translation.functions & GIVE_ARRAYS)
        return formula.kind == "dynamic" or (meant and self._book.saved_by != "excel")

    def _shown(self, cell: Cell, rows: Rows) -> Rows:
        if not self._spills_freely(cell):
            return fitted(rows, self._spills.stored_area(cell))
        return [[BLOCKED]] if self._spills.is_blocked(cell, extent(cell[1], rows)) else rows

    def _spill(self, evaluator: Evaluator, results: Mapping[Cell, Rows]) -> set[Cell]:
        """Fill the cells of each array. Returns the formulas for which that changed anything."""
        moved = set()
        for cell, rows in sorted(results.items(), key=lambda item: item[0]):
            before = self._spills.area(cell)
            if cell in self._outcome.failures or before.size == len(rows) == len(rows[0]) == 1:
                continue
            shown = self._shown(cell, rows)
            if changes := self._spills.place(cell, shown):
                evaluator.set_values(cell[0].name, changes)
                moved.add(cell)
            if (evaluator.value(cell[0].name, cell[1]) == BLOCKED) != (shown[0][0] == BLOCKED):
                self._set_formula(evaluator, cell, self._formulas[cell])
                moved.add(cell)
        for cell, old in self._formulas.items() if moved else ():
            if "ANCHORARRAY" not in old.functions:
                continue
            if (new := self._survey.translate(cell, self._numbers[cell])).text != old.text:
                self._formulas[cell] = new
                for tab, area in new.reads - old.reads:
                    evaluator.set_values(tab.name, self._spills.filled(tab, area))
                self._set_formula(evaluator, cell, new)
        return moved

    def _record(self, cell: Cell, rows: Rows) -> None:
        outcome, (tab, position) = self._outcome, cell
        formula, calls = self._book.cells(tab).formulas[position], self._formulas[cell].calls
        shown, whole = self._shown(cell, rows), extent(position, rows)
        area, spills = extent(position, shown), self._spills_freely(cell)
        errors = {value.text for row in rows for value in row if isinstance(value, CellError)}
        if errors - _TRUSTED_ERRORS or (errors and self._formulas[cell].functions & PARTLY_KNOWN):
            outcome.failures[cell] = "uses something that is not available here"
        elif whole.size > 1 and not (spills or formula.area or calls):
            outcome.failures[cell] = "gives a range where one value is wanted"
        else:
            values: dict[Position, Any] = dict.fromkeys(self._spills.stored_area(cell).positions())
            values |= zip(area.positions(), (value for row in shown for value in row), strict=True)
            outcome.values[cell] = values
            if spills and (formula.area or whole.size > 1):
                outcome.spills[cell] = area
            if spills and area != whole:
                outcome.remarks[cell] = f"cannot spill: clear {whole} of all but the formula"
            elif (
                calls and formula.area and (whole.bottom > area.bottom or whole.right > area.right)
            ):
                outcome.remarks[cell] = f"shows only part of its result: enter it over {whole}"

    def _spread_failures(self) -> None:
        def fills(cell: Cell) -> Area:
            old, new = self._spills.stored_area(cell), self._spills.area(cell)
            return Area(*cell[1], max(old.bottom, new.bottom), max(old.right, new.right))

        outcome = self._outcome
        sources = [Block(cell[0], fills(cell)) for cell in outcome.failures]
        reads = {cell: formula.reads | formula.may_read for cell, formula in self._formulas.items()}
        for cell, (tab, area) in dependents(reads if sources else {}, sources, fills):
            if outcome.values.pop(cell, None) is not None:
                source = f"{tab.name}!{address(area[:2])}"
                outcome.failures[cell] = f"depends on {source}, which could not be evaluated"
                outcome.spills.pop(cell, None)
                outcome.remarks.pop(cell, None)
