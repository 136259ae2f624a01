"""Bringing up to date the stored values of the user's formulas that read our results.

Excel is told to recalculate on opening, but Protected View, previews, LibreOffice and scripts all
show what is stored.
"""

from xlstruct.model import Fault
from xlstruct.xlsx.areas import WHOLE_SHEET, Area
from xlstruct.xlsx.calculation import Calculation, Outcome
from xlstruct.xlsx.cells import Functions
from xlstruct.xlsx.dependence import Cell, dependents
from xlstruct.xlsx.recalc import located, store
from xlstruct.xlsx.references import Block
from xlstruct.xlsx.survey import Survey
from xlstruct.xlsx.workbook import Workbook


def refresh(book: Workbook, functions: Functions | None) -> list[Fault]:
    """A formula that cannot be evaluated here loses its old value, and gets a warning."""

    def fills(cell: Cell) -> Area:
        return book.cells(cell[0]).formulas[cell[1]].area or Area(*cell[1], *cell[1])

    survey = Survey(book, functions or ())
    formulas = {
        (tab, position): survey.translate((tab, position))
        for tab in book.theirs
        if book.has_formulas(tab)
        for position in book.cells(tab).formulas
    }
    ours = [Block(tab, WHOLE_SHEET) for tab in book.ours.values()]
    surely = dict(
        dependents({cell: f.reads | f.measures for cell, f in formulas.items()}, ours, fills)
    )
    maybe = dict(
        dependents({c: f.reads | f.measures | f.may_read for c, f in formulas.items()}, ours, fills)
    )
    theirs = set(book.theirs)
    calculation = Calculation(
        book,
        functions,
        lambda tab, at: (tab, at) in maybe or (tab in theirs and book.lacks_value(tab, at)),
    )
    outcome = calculation.run(maybe)
    values = {cell: new for cell, new in outcome.values.items() if cell in maybe}
    values |= {c: dict.fromkeys(fills(c).positions()) for c in outcome.failures if c in surely}
    store(book, Outcome(values, {c: area for c, area in outcome.spills.items() if c in maybe}))
    warnings = {
        cell: f"This formula {reason}, so it is not brought up to date until Excel opens the file."
        for cell, reason in outcome.failures.items()
        if cell in maybe
    }
    return located(book, warnings)
