"""Printing the set to PDF through Excel, from an open workbook or a closed one."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import count
from pathlib import Path
from typing import Any

from xlstruct.excel import host, native, ownership
from xlstruct.excel.reading import strips
from xlstruct.model import ModelError
from xlstruct.report.sheet import page_columns
from xlstruct.xlsx.areas import Area
from xlstruct.xlsx.package import FilePath
from xlstruct.xlsx.pdf import require_pdf_name
from xlstruct.xlsx.print_set import NOTHING_TO_PRINT, SUMMARY, calls, is_printed, wrong_page_numbers
from xlstruct.xlsx.saving import save_bytes
from xlstruct.xlsx.workbook import Workbook

_SUMMARY_ROWS = 2000  # more than any Summary prints


def export_pdf(book: Any) -> Path:
    """Beside the workbook, under a name that no file has yet: an earlier print may be signed."""
    pdf = printed(book)
    folder, stem = _folder(book), Path(book.name).stem
    paths = (folder / (f"{stem} ({n}).pdf" if n > 1 else f"{stem}.pdf") for n in count(1))
    path = next(path for path in paths if not path.exists())
    save_bytes(path, pdf)
    return path


def print_with_excel(path: FilePath, output: FilePath) -> bool:
    """Print a closed workbook in an Excel of its own. False where there is no Excel to start."""
    require_pdf_name(output)
    closed = Workbook.open(path)
    # Excel runs a workbook's macros unasked when a program opens it.
    if closed.package.links(closed.part, "vbaProject") or Path(path).suffix.lower() != ".xlsx":
        return False
    app = _start_excel()
    if app is None:
        return False
    try:
        app.display_alerts = False
        with host.opened(app, Path(path).read_bytes()) as book:
            pdf = printed(book)
    except ModelError:
        raise
    except Exception as error:
        raise ModelError(f"Excel could not print {path} ({error}).") from error
    finally:
        app.quit()
    save_bytes(output, pdf)
    return True


def _start_excel() -> Any:
    if sys.platform not in ("win32", "darwin"):
        return None
    import xlwings

    try:
        return xlwings.App(visible=False, add_book=False)
    except Exception:  # not installed; the error's type differs by system
        return None


def printed(book: Any) -> bytes:
    ours = ownership.our_tabs(book)
    tabs = [tab for tab in ownership.their_tabs(book, ours) if _calls_ours(book.sheets[tab])]
    tabs += [tab for mark, tab in ours.items() if is_printed(mark)]
    tabs = [tab for tab in tabs if book.sheets[tab].visible]
    if not tabs:
        raise ModelError(f"This workbook {NOTHING_TO_PRINT}")
    ownership.refuse_protection(book)  # the other sheets are hidden while it prints
    book.app.calculate()
    active = book.sheets.active.name
    with host.scratch_path(".pdf") as path, _without_wrong_page_numbers(book, ours, tabs):
        # xlwings would leave out a tab that starts with #, and none can start with a slash.
        book.to_pdf(str(path), include=tabs, exclude_start_string="/")
        if active in host.tab_names(book):
            book.sheets[active].activate()
        return path.read_bytes()


@contextmanager
def _without_wrong_page_numbers(book: Any, ours: dict[str, str], tabs: list[str]) -> Iterator[None]:
    """They are blank only while the set prints. A protected Summary is left as it is."""
    if ours.get(SUMMARY) not in tabs or native.is_protected(sheet := book.sheets[ours[SUMMARY]]):
        yield
        return
    rows = native.values(host.block(sheet, Area(0, 0, _SUMMARY_ROWS, page_columns(False) - 1)))
    cells = {(r, c): value for r, row in enumerate(rows) for c, value in enumerate(row)}
    wrong = wrong_page_numbers(cells, ours, [tab for tab in host.tab_names(book) if tab in tabs])
    try:
        for at in wrong:
            host.cell(sheet, *at).value = None
        yield
    finally:
        for at in wrong:
            host.cell(sheet, *at).value = cells[at]


def _calls_ours(sheet: Any) -> bool:
    import xlstruct_udfs

    functions = xlstruct_udfs.functions()
    try:
        return any(
            isinstance(text, str) and text.startswith("=") and calls(text, functions)
            for area in strips(sheet)
            for row in native.as_rows(host.block(sheet, area).formula)
            for text in row
        )
    except Exception:  # the error's type differs by system
        if not native.is_protected(sheet):
            raise
        return False  # its formulas are hidden


def _folder(book: Any) -> Path:
    """Documents, for a workbook that is unsaved or on a server."""
    # For a workbook on a server, xlwings would look in whatever folder such a sheet names.
    is_configured = "xlwings.conf" in map(str.casefold, host.tab_names(book))
    try:
        saved = Path() if is_configured else Path(book.fullname)
    except Exception:  # xlwings could not turn a OneDrive address into a path
        saved = Path()
    if saved.is_absolute() and saved.parent.is_dir():
        return saved.parent
    documents = Path.home() / "Documents"
    return documents if documents.is_dir() else Path.home()
