"""Check model, Analyse and Clear results. Each returns what its message box says."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from xlstruct.excel import host, ownership
from xlstruct.excel.pages import FAULTS_TAB, faults_sheet
from xlstruct.excel.publishing import Publisher
from xlstruct.excel.reading import read_book
from xlstruct.inputs.reading import read_model
from xlstruct.model import Fault, ModelError
from xlstruct.report.added import with_methods
from xlstruct.report.package import package
from xlstruct.report.study import Progress, Study
from xlstruct.xlsx.capacity import refuse_large_model, refuse_large_results
from xlstruct.xlsx.marks import mark_name

_LONGEST_MESSAGE = 900  # a message box holds about 1,000 characters
_FAULTS_MARK = mark_name(FAULTS_TAB)


def check(book: Any, progress: Progress) -> str:
    try:
        study = _study(book, progress)
        refuse_large_results(book.name, study)
    except ModelError as error:
        return _point_out(book, f"The model has {_counted(error.faults, 'fault')}.", error.faults)
    found = map(study.reading.locate, study.outcome("stiffness").warnings)
    warnings = list(dict.fromkeys([*study.reading.warnings, *found]))
    size = f"{_counted(study.model.nodes, 'node')} and {_counted(study.model.members, 'member')}"
    heading = f"No faults in {size}." + f" {_counted(warnings, 'warning')}:" * bool(warnings)
    return _point_out(book, heading, [*warnings, *map(Fault, study.reading.notes)])


def analyse(book: Any, progress: Progress, method: str | None = None) -> str:
    """Runs what Settings lists, and `method` too. With nothing amiss, the Summary says it all."""
    try:
        study = _study(book, progress, method)
        sheets = package(study)
    except ModelError as error:
        heading = f"Nothing was analysed: the model has {_counted(error.faults, 'fault')}."
        return _point_out(book, heading, error.faults)
    publisher = Publisher(book, progress)
    host.go_to(book, publisher.publish(sheets)[0])
    lines = [*study.failures, *(f"Warning: {w}" for w in (*publisher.warnings, *study.warnings))]
    return listed("The results are written, but note:", lines, "See the Summary.") if lines else ""


def clear(book: Any, progress: Progress) -> str:
    publisher = Publisher(book, progress)
    if not publisher.ours:
        return "This workbook holds no results."
    publisher.retire(list(publisher.ours))
    book.app.calculate()
    lines = list(map(str, publisher.warnings))
    return listed("The results are cleared.", lines) if lines else ""


def listed(heading: str, lines: Sequence[str], rest: str = "") -> str:
    """As many of the lines as a message box holds."""
    text = heading
    for shown, line in enumerate(lines):
        if len(text) + len(line) + 2 > _LONGEST_MESSAGE:
            return f"{text}\n\nAnd {len(lines) - shown:,} more. {rest}".rstrip()
        text += f"\n\n{line}"
    return text


def _study(book: Any, progress: Progress, method: str | None = None) -> Study:
    progress("Reading")
    reading = read_model(read_book(book, ownership.their_tabs(book, ownership.our_tabs(book))))
    if method:
        reading = with_methods(reading, [method])
    refuse_large_model(reading)
    progress("Solving")
    study = Study(reading, progress)
    study.validate()
    return study


def _point_out(book: Any, heading: str, faults: Sequence[Fault]) -> str:
    """Goes to the first cell at fault. A list too long for the message gets a sheet."""
    lines, rest = list(map(str, faults)), ""
    with suppress(ModelError):  # a protected workbook can still be checked
        if not listed(heading, lines).endswith(lines[-1] if lines else heading):
            tab = Publisher(book).publish([faults_sheet(faults)], keep_others=True)[0]
            rest = f"The sheet {tab} lists them all."
        elif _FAULTS_MARK in ownership.our_tabs(book):
            Publisher(book).retire([_FAULTS_MARK])
    tabs = host.tab_names(book)
    if first := next((fault for fault in faults if fault.sheet in tabs), None):
        with suppress(Exception):  # a locked sheet may refuse, and the message matters more
            host.go_to(book, str(first.sheet), first.cell or "A1")
    return listed(heading, lines, rest)


def _counted(items: Any, noun: str) -> str:
    return f"{len(items):,} {noun}{'s' * (len(items) != 1)}"
