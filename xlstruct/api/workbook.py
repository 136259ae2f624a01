"""Check, analyse or verify a closed workbook."""

import gc
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from os import PathLike
from pathlib import Path
from typing import Any

from xlstruct.inputs.cells import Source
from xlstruct.inputs.reading import read_model
from xlstruct.model import Fault
from xlstruct.report.added import methods_named, with_methods
from xlstruct.report.study import Progress, Study
from xlstruct.report.table import Table

FilePath = str | PathLike[str]


def read_workbook(path: FilePath) -> Source:
    from xlstruct.xlsx.read import read_source

    return read_source(Path(path), _worksheet_functions)


def check(path: FilePath, progress: Progress = lambda stage: None) -> Study:
    """Raises ModelError with every fault; changes nothing."""
    from xlstruct.xlsx.capacity import refuse_large_model, refuse_large_results

    progress("Reading")
    reading = read_model(read_workbook(path))
    refuse_large_model(reading)
    progress("Solving")
    study = Study(reading, progress)
    study.validate()
    refuse_large_results(Path(path).name, study)
    return study


def run(
    path: FilePath, output: FilePath | None = None, progress: Progress = lambda stage: None
) -> Study:
    """Write the results into the workbook, or into a copy. On ModelError no file has changed."""
    from xlstruct.xlsx.graft import write_results
    from xlstruct.xlsx.saving import check_writable

    if Path(path).is_file():  # else reading says what is wrong
        check_writable(output or path)
    study, rendered, rows = _rendered(path, progress)
    progress("Saving")
    study.saving_warnings += write_results(
        Path(path), rendered, Path(output or path), _worksheet_functions, rows
    )
    return study


def verify(path: FilePath, progress: Progress = lambda stage: None) -> list[Fault]:
    """The stored results and working that differ from a fresh analysis."""
    from xlstruct.xlsx.compare import NO_RESULTS, differences, stored_summary

    if (summary := stored_summary(Path(path))) is None:
        check(path, progress)
        return [NO_RESULTS]
    added = methods_named(summary)
    rendered, rows = _rendered(path, progress, added)[1:]
    progress("Comparing")
    return differences(Path(path), rendered, rows)


def is_stale(path: FilePath) -> bool:
    """Whether the Summary says that inputs have changed, once it is calculated."""
    from xlstruct.report.freshness import CHANGED
    from xlstruct.xlsx.recalc import summary_status

    return summary_status(Path(path), _worksheet_functions()) == CHANGED


@contextmanager
def _collecting_seldom() -> Iterator[None]:
    """Sheets are many small objects that all stay alive, so searching them for cycles is waste."""
    usual = gc.get_threshold()
    gc.set_threshold(200_000, 50, 50)
    try:
        yield
    finally:
        gc.set_threshold(*usual)


@_collecting_seldom()
def _rendered(
    path: FilePath, progress: Progress, added: Sequence[str] = ()
) -> tuple[Study, bytes, dict[str, Table]]:
    """The look-up tables come apart, by tab: their rows are written or compared a few at a time."""
    from xlstruct.report.package import package
    from xlstruct.xlsx.capacity import refuse_large_model, refuse_unreadable_size
    from xlstruct.xlsx.render import render, tab_names

    progress("Reading")
    source = read_workbook(path)
    taken = [grid.sheet for grid in source.sheets]
    reading = with_methods(read_model(source), added)
    refuse_large_model(reading)
    progress("Solving")
    study = Study(reading, progress)
    sheets = package(study)
    tabs = zip(tab_names(sheets, taken), sheets, strict=True)
    rows = {tab: sheet.table for tab, sheet in tabs if sheet.table is not None}
    refuse_unreadable_size(Path(path).name, rows.values())
    progress("Writing sheets")
    return study, render(sheets, taken, with_rows=False), rows


def _worksheet_functions() -> Mapping[str, Callable[..., Any]]:
    """For an input cell that calls one and was saved with no value."""
    import xlstruct_udfs

    return xlstruct_udfs.functions()
