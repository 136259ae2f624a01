"""Results that the user's formulas read, but that this run does not give.

Dropping such a table, column or sheet would break those formulas for good, and keeping its numbers
would pass old results for new. So it stays, with #N/A for its values, until it is given again or
nothing reads it.
"""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from xlstruct.inputs.cells import CellError
from xlstruct.model import Fault, ModelError
from xlstruct.xlsx import marks, markup
from xlstruct.xlsx.areas import Area, Position, address
from xlstruct.xlsx.contents import Placed
from xlstruct.xlsx.markup import tag
from xlstruct.xlsx.package import SPREADSHEET_TYPE
from xlstruct.xlsx.patching import Patch, patched
from xlstruct.xlsx.record import Record
from xlstruct.xlsx.rescue import typed_on
from xlstruct.xlsx.uses import Uses
from xlstruct.xlsx.workbook import ExcelTable, Tab, Workbook

NOTE = "The last analysis did not give these results. They stay, as #N/A, since you refer to them."
MISSING = CellError("#N/A")

_EMPTY_SHEET = (
    f'{markup.DECLARATION}<worksheet xmlns="{markup.MAIN}" xmlns:r="{markup.RELATIONS}">'
    '<dimension ref="A1"/><sheetData></sheetData>{}</worksheet>'
)


class Leftover(NamedTuple):
    sheet: Placed
    warning: Fault


def keep_sheets(
    book: Workbook, rendered: Workbook, uses: Uses, taken: Sequence[str]
) -> Iterator[Leftover]:
    """Add to the package an emptied copy of each old sheet that is still needed."""
    given_sheets = {marks.mark_name(tab.name) for tab in rendered.tabs}
    lost = uses.tables.keys() - {table.name.casefold() for table in rendered.tables}
    for mark, tab in book.ours.items():
        tables = [t for t in book.tables if t.tab == tab and t.name.casefold() in lost]
        name, record = tab.name, Record.stored(book.global_names, mark)
        if mark in given_sheets and tables:
            name = marks.free_name(tables[0].name[: marks.LONGEST_TAB], taken)
            mark = marks.mark_name(name)
        elif mark in given_sheets or not (tables or name.casefold() in uses.tabs):
            continue
        what = ", ".join(table.name for table in tables) or "this sheet"
        message = f"You refer to {what}, which this analysis does not give. It now holds #N/A."
        texts = _kept_texts(book, tab, tables, record)
        sheet = Placed(mark, name, _emptied(book, tab, tables, texts), None, _record(tables, texts))
        yield Leftover(sheet, Fault(message, sheet=name))


def _kept_texts(
    book: Workbook, tab: Tab, tables: Sequence[ExcelTable], record: Record | None
) -> dict[Position, str]:
    """A table keeps our text, so that a SUMIFS finds its row and gives #N/A instead of 0."""
    moved = typed_on(book, tab, record) if record and tables else []
    theirs = {Area.parse(note.cell)[:2] for note in moved}
    return {
        at: value
        for table in tables
        for at, value in book.cells(tab).values.items()
        if isinstance(value, str) and table.area.holds(at)
        if at not in theirs or at[0] == table.headed.top
    }


def _record(tables: Sequence[ExcelTable], texts: Mapping[Position, str]) -> Record:
    if not tables:
        return Record.emptied(NOTE, (), 0)
    top, left, bottom, _ = tables[0].headed
    named = {column for row, column in texts if top < row <= bottom}
    columns = ((header, n in named) for n, header in enumerate(tables[0].columns, left))
    return Record.emptied(NOTE, columns, bottom - top)


def _emptied(
    book: Workbook, tab: Tab, tables: Sequence[ExcelTable], texts: Mapping[Position, str]
) -> str:
    package, cells = book.package, book.cells(tab)
    patches = dict.fromkeys([*cells.values, *cells.formulas], Patch(MISSING, typed=True))
    patches |= {at: Patch(text, typed=True) for at, text in {(0, 0): NOTE, **texts}.items()}
    part = package.add("xl/worksheets/sheet1.xml", SPREADSHEET_TYPE.format("worksheet"), b"")
    copies = [
        package.add(table.part, SPREADSHEET_TYPE.format("table"), package.read(table.part))
        for table in tables
    ]
    links = [f'<tablePart r:id="{package.link(part, "table", copy)}"/>' for copy in copies]
    tail = f'<tableParts count="{len(links)}">{"".join(links)}</tableParts>' if links else ""
    package.write(part, patched(_EMPTY_SHEET.format(tail).encode(), patches))
    return part


def keep_columns(book: Workbook, uses: Uses) -> Iterator[Fault]:
    """Widen each of our tables by the columns that the user names and it lacks."""
    for table in book.tables:
        headers = {header.casefold() for header in table.columns}
        named = {
            name.casefold(): name for name in sorted(uses.tables.get(table.name.casefold(), ()))
        }
        lacking = [name for key, name in named.items() if key not in headers]
        if lacking and table.tab in book.ours.values():
            what = ", ".join(f"{table.name}[{name}]" for name in lacking)
            _widen(book, table, lacking, what)
            message = f"You refer to {what}, which this analysis does not give. It now holds #N/A."
            yield Fault(message, sheet=table.tab.name)


def _widen(book: Workbook, table: ExcelTable, headers: Sequence[str], what: str) -> None:
    top, _, bottom, right = table.area
    added = Area(top, right + 1, bottom, right + len(headers))
    sheet = book.package.read(table.tab.part)
    if any(map(added.holds, Workbook(book.package).cells(table.tab).values)):
        raise ModelError(f"This analysis does not give {what}. Remove the formulas that read it.")
    patches = {
        (row, column): Patch(headers[column - added.left] if row == top else MISSING, typed=True)
        for row, column in added.positions()
    }
    book.package.write(table.tab.part, patched(sheet, patches))
    root = book.package.edit(table.part)
    for element in (root, *root.iter(tag("autoFilter"))):
        element.set("ref", str(table.area._replace(right=added.right)))
    columns = markup.child(root, "tableColumns", ("autoFilter", "sortState"))
    for header in headers:
        last = max((int(column.get("id", 0)) for column in columns), default=0)
        markup.add(columns, "tableColumn", id=str(last + 1), name=markup.encode_controls(header))
    columns.set("count", str(len(columns)))


def emptied_cells(before: Workbook, after: Workbook, uses: Uses) -> Iterator[Fault]:
    """A formula reads an empty cell as 0 and says nothing, so the user is told what it held."""
    for name, position in sorted(uses.cells):
        old, new = before.tab(name), after.tab(name)
        value = before.cells(old).values.get(position) if old else None
        if new and value is not None and position not in after.cells(new).values:
            message = (
                f"You refer to this cell, which held {value} and is now empty. Each run replaces "
                "this sheet: keep your own entries on yours, and look results up in the XS_ tables."
            )
            yield Fault(message, sheet=new.name, cell=address(position))
