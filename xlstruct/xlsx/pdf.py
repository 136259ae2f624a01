"""Printing sheets of a closed workbook to PDF, through LibreOffice.

LibreOffice prints every sheet that shows, so it is given a copy with the others hidden. It runs
with a profile of its own, apart from any window that the user has open.
"""

import os
import shutil
import subprocess
import tempfile
from collections.abc import Collection, Sequence
from pathlib import Path

from xlstruct.model import ModelError
from xlstruct.xlsx.areas import address
from xlstruct.xlsx.cells import Functions
from xlstruct.xlsx.markup import tag
from xlstruct.xlsx.package import FilePath
from xlstruct.xlsx.print_set import NOTHING_TO_PRINT, SUMMARY, calls, is_printed, wrong_page_numbers
from xlstruct.xlsx.recalc import fill_in
from xlstruct.xlsx.saving import save_bytes
from xlstruct.xlsx.workbook import Tab, Workbook

_LONGEST_SECONDS = 600
_INSTALLED_AT = (
    "/Applications/LibreOffice.app/Contents/MacOS/soffice",
    r"%ProgramFiles%\LibreOffice\program\soffice.exe",
    r"%ProgramFiles(x86)%\LibreOffice\program\soffice.exe",
)


def find_libreoffice() -> str | None:
    places = ("soffice", "libreoffice", *map(os.path.expandvars, _INSTALLED_AT))
    return next(filter(None, map(shutil.which, places)), None)


def require_pdf_name(output: FilePath) -> None:
    if Path(output).suffix.lower() != ".pdf":
        raise ModelError(f"{output} is no name for a PDF. Give one that ends in .pdf.")


def print_pdf(path: FilePath, output: FilePath, functions: Functions | None = None) -> None:
    """Raises ModelError if there is nothing to print, or no LibreOffice to print it."""
    require_pdf_name(output)
    book = Workbook.open(path)
    # LibreOffice believes a script's 0 in an input formula, and would print that inputs changed.
    fill_in(book, functions)
    calling = [tab for tab in book.theirs if _keep_results_of_calls(book, tab, functions or ())]
    chosen = _chosen(book, calling)
    _drop_wrong_page_numbers(book, chosen)
    show_only(book, chosen)
    program = find_libreoffice()
    if program is None:
        raise ModelError(
            "Printing a closed workbook needs LibreOffice, which was not found. Install it, or "
            "open the workbook in Excel and press Export PDF on the xlstruct tab."
        )
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        # LibreOffice puts the file's name wherever a header or footer asks for it.
        copy = Path(folder, Path(path).name)
        copy.write_bytes(book.package.to_bytes())
        save_bytes(output, _convert(program, copy))


def _keep_results_of_calls(book: Workbook, tab: Tab, functions: Collection[str]) -> bool:
    """Whether the tab has any calls. LibreOffice lacks our functions, and would print #NAME?."""
    if not tab.has_cells or b"xs" not in book.package.read(tab.part).lower():
        return False
    formulas = book.cells(tab).formulas
    cells = {address(at) for at, formula in formulas.items() if calls(formula.source, functions)}
    if cells:
        for formula in list(book.package.edit(tab.part).iter(tag("f"))):
            if (cell := formula.getparent()).get("r") in cells:
                cell.remove(formula)
    return bool(cells)


def _chosen(book: Workbook, calling: Sequence[Tab]) -> set[str]:
    states = {e.get("name"): e.get("state", "visible") for e in book.root.iter(tag("sheet"))}
    tabs = [*calling, *(tab for mark, tab in book.ours.items() if is_printed(mark))]
    chosen = {tab.name for tab in tabs if states[tab.name] == "visible"}
    if not chosen:
        raise ModelError(f"{book.package.label} {NOTHING_TO_PRINT}")
    return chosen


def _drop_wrong_page_numbers(book: Workbook, chosen: set[str]) -> None:
    if (summary := book.ours.get(SUMMARY)) is None:
        return
    ours = {mark: tab.name for mark, tab in book.ours.items()}
    order = [tab.name for tab in book.tabs if tab.name in chosen]
    if wrong := set(map(address, wrong_page_numbers(book.cells(summary).values, ours, order))):
        for cell in list(book.package.edit(summary.part).iter(tag("c"))):
            if cell.get("r") in wrong:
                cell.getparent().remove(cell)


def show_only(book: Workbook, chosen: set[str]) -> None:
    root = book.package.edit(book.part)
    for entry in root.iter(tag("sheet")):
        entry.set("state", "visible" if entry.get("name") in chosen else "hidden")
    first = next(index for index, tab in enumerate(book.tabs) if tab.name in chosen)
    for view in root.iter(tag("workbookView")):
        view.set("activeTab", str(first))
    # A hidden sheet is printed all the same if it has a print area.
    for entry, name in zip(list(root.iter(tag("definedName"))), book.names, strict=True):
        if name.name == "_xlnm.Print_Area" and name.scope and name.scope.name not in chosen:
            entry.getparent().remove(entry)


def _convert(program: str, copy: Path) -> bytes:
    folder = copy.parent / "printed"
    profile = f"-env:UserInstallation={(copy.parent / 'profile').as_uri()}"
    command = [program, profile, "--headless", "--convert-to", "pdf", "--outdir", folder, copy]
    try:
        done = subprocess.run(
            list(map(str, command)), capture_output=True, timeout=_LONGEST_SECONDS
        )
    except (OSError, subprocess.TimeoutExpired) as error:
        reason = getattr(error, "strerror", "it took too long")
    else:
        if printed := next(folder.glob("*.pdf"), None):
            return printed.read_bytes()
        reason = done.stderr.decode(errors="replace").strip()[-200:] or "it gave no reason"
    raise ModelError(f"LibreOffice could not print {copy.name} ({reason}). Print it from Excel.")
