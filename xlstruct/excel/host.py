"""Borrowing the running spreadsheet, and leaving it as it was found.

A sheet is always fetched by its name: on a Mac, one that came from a loop stands for a position,
and means another sheet once a tab is added or removed.
"""

import secrets
import tempfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

from xlstruct.excel import native
from xlstruct.xlsx.areas import ROWS, Area, address

_WHILE_WORKING = {
    "screen_updating": False,
    "calculation": "manual",
    "display_alerts": False,
    "enable_events": False,
}


@contextmanager
def working(app: Any) -> Iterator[Callable[[str], None]]:
    """Yields a function that shows a stage. Each setting is restored even if another cannot be."""

    def progress(stage: str) -> None:
        app.status_bar = f"xlstruct: {stage}..."

    with ExitStack() as restore:
        restore.callback(setattr, app, "status_bar", False)
        for setting, value in _WHILE_WORKING.items():
            restore.callback(setattr, app, setting, getattr(app, setting))
            setattr(app, setting, value)
        # Or one load's formula for From would become every load's.
        if native.fills_columns(app):
            restore.callback(native.set_fills_columns, app, True)
            native.set_fills_columns(app, False)
        yield progress


@contextmanager
def scratch_path(suffix: str) -> Iterator[Path]:
    """Its name is its own, since Excel cannot have two workbooks of one name open."""
    parent = native.exchange_folder()
    with tempfile.TemporaryDirectory(dir=parent, ignore_cleanup_errors=True) as folder:
        yield Path(folder, f"xlstruct-{secrets.token_hex(4)}{suffix}")


@contextmanager
def opened(app: Any, package: bytes, suffix: str = ".xlsx") -> Iterator[Any]:
    """A temporary workbook, closed unsaved."""
    with scratch_path(suffix) as path:
        path.write_bytes(package)
        book = app.books.open(str(path), update_links=False)
        try:
            yield book
        finally:
            book.close()


@contextmanager
def new_book(app: Any) -> Iterator[Any]:
    """An unsaved workbook, which keeps only the sheets that are put into it."""
    book = app.books.add()
    blanks = tab_names(book)
    try:
        yield book
    except BaseException:
        book.close()
        raise
    for tab in blanks:
        book.sheets[tab].delete()


def tab_names(book: Any) -> list[str]:
    return [sheet.name for sheet in book.sheets]


def is_old_format(book: Any) -> bool:
    """The sheets of an .xls workbook are short, and stay so until it is saved anew and reopened."""
    return bool(book.sheets[0].cells.shape[0] < ROWS)


def defined_names(book: Any) -> list[tuple[str, str]]:
    return [(name.name, str(name.refers_to)) for name in book.names]


def area_of(block: Any) -> Area:
    top, left, (rows, columns) = block.row - 1, block.column - 1, block.shape
    return Area(top, left, top + rows - 1, left + columns - 1)


def cell(sheet: Any, row: int, column: int) -> Any:
    """Counted from 0."""
    return sheet.range(address((row, column)))


def block(sheet: Any, area: Area) -> Any:
    return sheet.range(str(area))


def enter_formula(target: Any, formula: str) -> None:
    """As if typed. Where arrays spill, the older property would put an @ into the formula."""
    try:
        target.formula2 = formula
    except Exception:  # Excel 2019 and earlier; the error's type differs by system
        target.formula = formula


def formula_of(target: Any) -> str:
    """The text that `enter_formula` would put back unchanged."""
    try:
        formula = target.formula2
    except Exception:
        formula = None
    return formula if isinstance(formula, str) else target.formula


def go_to(book: Any, tab: str, where: str = "A1") -> None:
    sheet = book.sheets[tab]
    sheet.visible = True
    sheet.activate()
    sheet.range(where).select()
