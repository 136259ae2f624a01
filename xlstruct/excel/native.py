"""What xlwings does not offer alike on both systems: COM on Windows, AppleScript on a Mac.

No other module touches `.api`.
"""

import sys
from collections.abc import Sequence
from contextlib import suppress
from decimal import Decimal
from pathlib import Path
from typing import Any

from xlstruct.inputs.cells import CellError

IS_MAC = sys.platform == "darwin"

_ERRORS = frozenset(("#DIV/0!", "#N/A", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!"))
_PAGE_SETUP = (
    "Orientation", "Zoom", "FitToPagesWide", "FitToPagesTall", "PrintTitleColumns", "Order",
)  # fmt: skip
_MAC_PAGE_SETUP = (
    "page_orientation", "zoom", "fit_to_pages_wide", "fit_to_pages_tall", "print_title_columns",
    "order",
)  # fmt: skip
_COM_ERRORS = range(-2146826288, -2146826200)  # xlwings leaves the newer ones, such as #SPILL!


def as_rows(cells: Any) -> list[list[Any]]:
    """Both systems give a scalar for one cell, and a Mac may give a flat list for one row."""
    if not isinstance(cells, list | tuple):
        return [[cells]]
    return list(map(list, cells)) if isinstance(cells[0], list | tuple) else [list(cells)]


def values(block: Any) -> list[list[Any]]:
    """A range's rows, with None for a blank and a CellError for an error."""
    if IS_MAC:
        # An error arrives as a blank, and xlwings' err_to_str fails there on a block of rows.
        rows = zip(block.options(ndim=2).value, as_rows(block.api.string_value.get()), strict=True)
        return [list(map(_from_mac, row, shown)) for row, shown in rows]
    found = block.options(ndim=2, err_to_str=True).value
    if any(isinstance(cell, Decimal) for row in found for cell in row):
        # A cell formatted as currency arrives rounded to four decimals.
        found = [
            [
                exact if isinstance(cell, Decimal) else cell
                for cell, exact in zip(*pair, strict=True)
            ]
            for pair in zip(found, as_rows(block.api.Value2), strict=True)
        ]
    return [list(map(_from_windows, row)) for row in found]


def _from_mac(cell: Any, shown: Any) -> Any:
    return CellError(shown) if cell is None and str(shown).startswith("#") else cell


def _from_windows(cell: Any) -> Any:
    if type(cell) is int and cell in _COM_ERRORS:
        return CellError("an error")
    return CellError(cell) if isinstance(cell, str) and cell in _ERRORS else cell


def is_empty(block: Any) -> bool:
    """Asked of Excel, so that no cell is fetched. Hidden and filtered cells count."""
    app = block.sheet.book.app
    if IS_MAC:
        return bool(app.api.evaluate(name=f"COUNTA({block.api.get_address(external=True)})") == 0)
    return bool(app.api.WorksheetFunction.CountA(block.api) == 0)


def hide_name(book: Any, name: str) -> None:
    if IS_MAC:  # where a Name has no .api
        book.api.named_items[name].visible.set(False)
    else:
        book.api.Names(name).Visible = False


def has_fixed_tabs(book: Any) -> bool:
    return bool(book.api.protect_structure.get() if IS_MAC else book.api.ProtectStructure)


def is_protected(sheet: Any) -> bool:
    return bool(sheet.api.protect_contents.get() if IS_MAC else sheet.api.ProtectContents)


def unfilter(sheet: Any) -> None:
    """Clearing and pasting pass over the rows that a filter hides."""
    for table in sheet.tables:  # the sheet's own command sees a table only from a cell within it
        if table.show_autofilter:
            table.autofilter.clear()
    if IS_MAC and sheet.api.filter_mode.get():
        sheet.api.show_all_data()
    elif not IS_MAC and sheet.api.FilterMode:
        sheet.api.ShowAllData()


def copy_page_setup(source: Any, sheet: Any, breaks: Sequence[Any]) -> None:
    """With a page break left of each of the cells `breaks`. Excel refuses without a printer."""
    if IS_MAC:
        from appscript import k

        for name in _MAC_PAGE_SETUP:
            setting = getattr(sheet.api.page_setup_object, name)
            setting.set(getattr(source.api.page_setup_object, name).get())
        sheet.api.reset_all_page_breaks()
        for cell in breaks:
            cell.api.entire_column.page_break.set(k.page_break_manual)
        return
    old, new = sheet.api.PageSetup, source.api.PageSetup
    for name in _PAGE_SETUP:
        if getattr(old, name) != (wanted := getattr(new, name)):  # each change is slow
            setattr(old, name, wanted)
    sheet.api.ResetAllPageBreaks()
    for cell in breaks:
        sheet.api.VPageBreaks.Add(cell.api)


def fills_columns(app: Any) -> bool:
    """Whether a formula entered in one cell of a table is copied down its column."""
    if IS_MAC:
        return app.api.autocorrect_object.Automatically_fill_formulas.get() is True
    return bool(app.api.AutoCorrect.AutoFillFormulasInLists)


def set_fills_columns(app: Any, fills: bool) -> None:
    if IS_MAC:
        app.api.autocorrect_object.Automatically_fill_formulas.set(fills)
    else:
        app.api.AutoCorrect.AutoFillFormulasInLists = fills


def comments(sheet: Any) -> list[Any]:
    """Its notes, and its threads where Excel tells of them: on Windows, from Microsoft 365 on."""
    threads = []
    with suppress(Exception):  # the error's type differs by system
        threads = list(sheet.comments)
    return [*sheet.notes, *threads]


def array_address(cell: Any) -> str | None:
    """The cells of the Ctrl+Shift+Enter formula that this one belongs to."""
    if IS_MAC:
        return cell.api.current_array.get_address() if cell.api.has_array.get() else None
    return cell.api.CurrentArray.Address if cell.api.HasArray else None


def exchange_folder() -> Path | None:
    """Where Excel for Mac may read and write without asking; None for the usual place."""
    folder = Path.home() / "Library/Group Containers/UBF8T346G9.Office"
    return folder if IS_MAC and folder.is_dir() else None
