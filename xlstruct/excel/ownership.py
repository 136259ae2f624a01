"""Which sheets of an open workbook are ours, by the marks that a closed file carries too."""

from collections.abc import Iterable
from itertools import takewhile
from typing import Any

from xlstruct.excel import host, native
from xlstruct.inputs.catalogue import catalogue
from xlstruct.model import Fault, ModelError
from xlstruct.version import FORMAT_VERSION
from xlstruct.xlsx import marks
from xlstruct.xlsx.record import Record, record_names


def our_tabs(book: Any) -> dict[str, str]:
    """By their marks, less any that the user has made their own."""
    names = host.defined_names(book)
    marks.check_format(names)
    tabs, ours = host.tab_names(book), dict[str, str]()
    for mark, tab in marks.marked_tabs(names).items():
        if tab in tabs and tab not in ours.values() and not _is_taken_over(book.sheets[tab], mark):
            ours[mark] = tab
    return ours


def their_tabs(book: Any, ours: dict[str, str]) -> list[str]:
    return [tab for tab in host.tab_names(book) if tab not in ours.values()]


def _is_taken_over(sheet: Any, mark: str) -> bool:
    is_input = sheet.name.casefold() in map(str.casefold, catalogue().tables)
    return (
        (is_input and marks.mark_name(sheet.name) != mark)
        or any(not marks.is_reserved(table.name) for table in sheet.tables)
        or len(sheet.pivot_tables) > 0
    )


def set_mark(book: Any, mark: str, tab: str) -> None:
    _define(book, mark, marks.mark_target(tab))


def set_record(book: Any, mark: str, tab: str, record: Record) -> None:
    forget_record(book, mark)
    try:
        for name, formula in record.names(mark, tab).items():
            _define(book, name, formula)
    except Exception:  # an Excel that takes no long name from a program must still get its results
        forget_record(book, mark)


def forget_record(book: Any, mark: str) -> None:
    for name in takewhile(book.names.__contains__, record_names(mark)):
        book.names[name].delete()


def stamp_format(book: Any) -> None:
    _define(book, marks.FORMAT_NAME, str(FORMAT_VERSION))


def forget(book: Any, name: str) -> None:
    if name in book.names:
        book.names[name].delete()


def _define(book: Any, name: str, formula: str) -> None:
    forget(book, name)
    book.names.add(name, f"={formula}")
    native.hide_name(book, name)


def refuse_old_format(book: Any) -> None:
    if host.is_old_format(book):
        raise ModelError(
            "This workbook is in the old .xls format, which cannot take the sheets of results. "
            "Save it as an Excel Workbook (.xlsx, or .xlsm if it has macros), then close it and "
            "open it again."
        )


def refuse_protection(book: Any, tabs: Iterable[str] = ()) -> None:
    """Before anything changes, so that no work is left half done."""
    faults = [
        Fault("This sheet is protected. Press Unprotect Sheet on the Review tab.", sheet=tab)
        for tab in tabs
        if native.is_protected(book.sheets[tab])
    ]
    if native.has_fixed_tabs(book):
        remedy = "Turn off Protect Workbook on the Review tab."
        faults.append(Fault(f"No sheet can be added to this workbook, or removed. {remedy}"))
    if faults:
        raise ModelError(faults)
