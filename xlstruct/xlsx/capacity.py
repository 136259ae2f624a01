"""Refusing, before any sheet is written, a model that is too large for a workbook."""

from collections.abc import Iterable

import numpy as np

from xlstruct.inputs import limits
from xlstruct.inputs.reading import Reading
from xlstruct.model import ModelError
from xlstruct.report.package import tables_that_fit
from xlstruct.report.study import Study
from xlstruct.report.table import Labels, Table
from xlstruct.xlsx.archive import FEWER_RESULTS, MOST_UNPACKED_BYTES, too_large

_CELL_BYTES = 50  # round a name, at least


def refuse_large_model(reading: Reading) -> None:
    """Every member is drawn, and the Summary keeps a copy of every input cell."""
    cells = sum(len(table) * len(table.layout.fields) for table in reading.tables.values())
    for count, most, noun in (
        (len(reading.model.members), limits.MEMBERS_WRITTEN, "members"),
        (cells, limits.INPUT_CELLS_WRITTEN, "cells of input"),
    ):
        if count > most:
            raise ModelError(
                f"The model has {count:,} {noun}, and a workbook of results takes {most:,}. "
                "Split it, or call xlstruct.analyse from Python, which writes no workbook."
            )


def refuse_large_results(label: str, study: Study) -> None:
    """What a run would refuse, so far as the stiffness method's tables show it."""
    outcome = study.outcome("stiffness")
    builders = [build for name, build in outcome.tables.items() if name not in outcome.left_out]
    refuse_unreadable_size(label, tables_that_fit(study, lambda: [build() for build in builders]))


def refuse_unreadable_size(label: str, tables: Iterable[Table]) -> None:
    """Where the names alone would pass what we read back, say so before a row is written."""
    names = (c.values for table in tables for c in table.columns if isinstance(c.values, Labels))
    size = 0
    for labels in names:
        lengths = [len(name.encode(errors="replace")) + _CELL_BYTES for name in labels.names]
        size += int(np.array([*lengths, 0])[labels.index].sum())
    if size > MOST_UNPACKED_BYTES:
        raise too_large(f"With its results, {label}", FEWER_RESULTS)
