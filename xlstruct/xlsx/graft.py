"""Putting rendered sheets into the user's workbook, in place of those of the last run.

The sheets are copied part by part into the user's zip package. Only the lists that must know of
them are edited: tabs, names, styles, relationships and content types.
"""

from collections.abc import Iterator, Mapping

from xlstruct.model import Fault, ModelError
from xlstruct.report.table import Table
from xlstruct.xlsx import contents, leftovers, marks
from xlstruct.xlsx.archive import refusing_damage
from xlstruct.xlsx.cells import FunctionSource
from xlstruct.xlsx.comments import attach_comments, find_comments
from xlstruct.xlsx.contents import Placed
from xlstruct.xlsx.markup import tag
from xlstruct.xlsx.package import FilePath, Package
from xlstruct.xlsx.record import Record
from xlstruct.xlsx.rescue import rescue
from xlstruct.xlsx.saving import save_workbook
from xlstruct.xlsx.transplant import Transplant
from xlstruct.xlsx.uses import Uses, find_uses
from xlstruct.xlsx.workbook import Workbook


def write_results(
    source: FilePath,
    rendered: bytes,
    output: FilePath | None = None,
    functions: FunctionSource = None,
    rows: Mapping[str, Table] | None = None,
) -> list[Fault]:
    """Write `source` with the sheets of the workbook `rendered` to `output`, or over itself.

    `rows` has, by rendered tab, the look-up tables that were rendered without their rows.
    The user's formulas that read the results are evaluated again, with `functions`.
    Returns warnings. Raises ModelError, with no file changed, if it cannot be done safely.
    """
    book = Workbook.open(source)
    ours = Workbook(Package(rendered, "The rendered workbook"))
    if clashes := list(_clashes(book, ours)):
        raise ModelError(clashes)
    with refusing_damage(book.package.label):
        uses = find_uses(book)
        if warnings := rescue(book, uses):
            book = Workbook(book.package)
        for tab in filter(None, map(book.tab, {name for name, _ in uses.cells})):
            book.cells(tab)  # read while the old sheet is still there
        warnings += _graft(book, ours, uses, rows or {})
        if uses:
            warnings += _serve_users_formulas(book, uses, functions)
    if book.package.links("", "origin"):
        warnings.append(Fault("The workbook's digital signature no longer holds. Sign it again."))
    save_workbook(book, source, output)
    return warnings


def tab_names(book: Workbook, rendered: Workbook) -> dict[str, str]:
    """What each rendered tab is called in `book`: as it is now, if it is there already."""
    taken = [tab.name for tab in book.tabs]
    names = {}
    for tab in rendered.tabs:
        old = book.ours.get(marks.mark_name(tab.name))
        names[tab.name] = old.name if old else marks.free_name(tab.name, taken)
        taken.append(names[tab.name])
    return names


def _clashes(book: Workbook, rendered: Workbook) -> Iterator[Fault]:
    """Renaming ours instead would leave the user's formulas reading old results unawares."""
    tables = {table.name.casefold() for table in rendered.tables}
    wanted = tables | {name.name.casefold() for name in rendered.names if name.scope is None}
    for table in book.tables:
        if table.tab in book.theirs and table.name.casefold() in wanted:
            message = (
                f"The table {table.name} is on a sheet of yours, and the results need its name. "
                "Rename the table. If this is an old sheet of results, move anything of your own "
                "off it, or delete it."
            )
            yield Fault(message, sheet=table.tab.name, cell=str(table.area))
    stamped = any(name.name == marks.FORMAT_NAME for name in book.names)
    for name in book.names:
        if name.scope is None and name.name.casefold() in (tables if stamped else wanted):
            yield Fault(
                f"The results need the name {name.name}, which this workbook uses already. "
                "Rename it in the Name Manager."
            )


def _graft(
    book: Workbook, rendered: Workbook, uses: Uses, rows: Mapping[str, Table]
) -> list[Fault]:
    names = tab_names(book, rendered)
    renamed = {old: new for old, new in names.items() if old != new}
    transplant = Transplant(book, rendered, renamed)
    code_names = {mark: contents.code_name(book, tab.part) for mark, tab in book.ours.items()}
    taken = [*names.values(), *(tab.name for tab in book.tabs)]
    kept = list(leftovers.keep_sheets(book, rendered, uses, taken))
    comments = {mark: find_comments(book.package, tab) for mark, tab in book.ours.items()}
    staying = {*map(marks.mark_name, names), *(leftover.sheet.mark for leftover in kept)}
    spare = [part for mark in staying for part in comments.get(mark) or () if part]
    book.package.unlink(book.part, [tab.link for tab in book.ours.values()], spare)
    contents.drop_calculation_chain(book)
    placed = []
    for tab, entry in zip(rendered.tabs, rendered.root.iter(tag("sheet")), strict=True):
        mark = marks.mark_name(tab.name)
        part = transplant.sheet(tab, code_names.get(mark), rows.get(tab.name))
        record = Record.of(rendered, tab, rows.get(tab.name))
        placed.append(Placed(mark, names[tab.name], part, entry.get("state"), record))
    placed += [leftover.sheet for leftover in kept]
    for sheet in placed:
        if found := comments.get(sheet.mark):
            attach_comments(book.package, sheet.part, found)
    contents.list_sheets(book, placed, rendered, renamed)
    return [leftover.warning for leftover in kept] + [
        Fault("This analysis does not give this sheet. Its comments went with it.", sheet=tab.name)
        for mark, tab in book.ours.items()
        if comments[mark] and mark not in staying
    ]


def _serve_users_formulas(before: Workbook, uses: Uses, functions: FunctionSource) -> list[Fault]:
    from xlstruct.xlsx.refresh import refresh

    warnings = list(leftovers.keep_columns(Workbook(before.package), uses))
    book = Workbook(before.package)
    warnings += leftovers.emptied_cells(before, book, uses)
    contents.calculate_on_opening(book)
    return warnings + refresh(book, functions() if callable(functions) else functions)
