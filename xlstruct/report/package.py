"""The set of sheets for one study, in the order in which a checker reads them."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import date
from typing import TYPE_CHECKING

from xlstruct.model import ModelError
from xlstruct.report.echo import input_sheet
from xlstruct.report.freshness import status_cell, watching
from xlstruct.report.lookup import lookup_sheet
from xlstruct.report.sheet import Sheet, Stamp
from xlstruct.report.summary import summary_sheet
from xlstruct.report.table import Table
from xlstruct.report.title_block import titled

if TYPE_CHECKING:
    from xlstruct.report.study import Study

MOST_RESULTS = 500_000  # EndForces has two rows for each, and a sheet holds 1,048,576
MOST_PIECES = 750_000  # the diagrams take about 2 kB for each
MOST_CELLS = 16_000_000  # keeps the file under the size that we read back


def package(study: "Study", day: date | None = None) -> list[Sheet]:
    """The Summary, the input, the diagrams and working, then the look-up tables."""
    day = day or date.today()
    tables = tables_that_fit(study, study.tables)
    with titled(study.model.settings.title_block):
        echo = input_sheet(study.reading)
        contents = _named_apart([echo, *study.sheets(), *map(lookup_sheet, tables)])
        summary = watching(summary_sheet(study, contents, day), study.reading)
    stamp = Stamp(study.model.settings.title_block, day, status_cell(summary))
    return [replace(sheet, stamp=stamp) for sheet in (summary, *contents)]


def tables_that_fit(study: "Study", build: Callable[[], list[Table]]) -> list[Table]:
    """Raises ModelError; where the model's size shows it, before any table is built."""
    remedy = (
        "Use fewer combinations or members, or call xlstruct.analyse from Python, which writes no "
        "workbook."
    )
    for noun, count, most in (
        ("Members", len(study.model.members), MOST_RESULTS),
        ("Lengths of member between loads", len(study.solution.diagrams.pieces), MOST_PIECES),
    ):
        if (results := count * len(study.solution.names)) > most:
            raise ModelError(
                f"{noun}, times cases and combinations, come to {results:,}, and a workbook takes "
                f"{most:,}. {remedy}"
            )
    tables = build()
    cells = sum(len(table) * len(table.columns) for table in tables)
    if cells > MOST_CELLS:
        raise ModelError(
            f"The results fill {cells:,} cells, and the limit is {MOST_CELLS:,}. {remedy}"
        )
    return tables


def _named_apart(sheets: Sequence[Sheet]) -> list[Sheet]:
    """Links go by name, so no two sheets may share one."""
    seen, named = {"Summary"}, []
    for sheet in sheets:
        name, number = sheet.name, 1
        while name in seen:
            number += 1
            name = f"{sheet.name} {number}"
        seen.add(name)
        named.append(replace(sheet, name=name))
    return named
