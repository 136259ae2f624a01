"""Evaluating every formula of a closed workbook, and storing the values with all else preserved."""

import math
from collections import defaultdict
from collections.abc import Mapping

from xlstruct.model import Fault
from xlstruct.report.title_block import STATUS_ROW
from xlstruct.xlsx import marks, markup
from xlstruct.xlsx.archive import refusing_damage
from xlstruct.xlsx.areas import Position, address
from xlstruct.xlsx.calculation import Calculation, Outcome
from xlstruct.xlsx.cells import Functions, Value
from xlstruct.xlsx.dependence import Cell
from xlstruct.xlsx.markup import tag
from xlstruct.xlsx.package import SPREADSHEET_TYPE, FilePath
from xlstruct.xlsx.patching import Patch, patched
from xlstruct.xlsx.saving import save_workbook
from xlstruct.xlsx.workbook import Tab, Workbook

_DYNAMIC = "XLDAPR"  # the kind of metadata that marks an array formula as one that spills
_DYNAMIC_METADATA = f"""<metadata xmlns="{markup.MAIN}"
 xmlns:xda="http://schemas.microsoft.com/office/spreadsheetml/2017/dynamicarray"
><metadataType name="{_DYNAMIC}" minSupportedVersion="120000" copy="1" pasteAll="1" pasteValues="1"
 merge="1" splitFirst="1" rowColShift="1" clearFormats="1" clearComments="1" assign="1" coerce="1"
 cellMeta="1"/><futureMetadata name="{_DYNAMIC}" count="1"><bk><extLst><ext
 uri="{{bdbb8cdc-fa1e-496e-a857-3c3f30c029c3}}"><xda:dynamicArrayProperties fDynamic="1"
 fCollapsed="0"/></ext></extLst></bk></futureMetadata></metadata>""".encode()


def recalculate(
    path: FilePath, output: FilePath | None = None, functions: Functions | None = None
) -> list[Fault]:
    """Recalculate `path`, with `functions` beside the built-in ones, into `output` or in place.

    Returns a Fault for each formula that was not evaluated, which keeps its stored value, and for
    each array that has no room. Raises ModelError if the file cannot be read or written.
    """
    book = Workbook.open(path)
    tabs = list(filter(book.has_formulas, book.tabs))
    book.make_room(tabs)
    formulas = [(tab, position) for tab in tabs for position in book.cells(tab).formulas]
    outcome = Calculation(book, functions).run(formulas)
    with refusing_damage(book.package.label):
        store(book, outcome)
    save_workbook(book, path, output)
    messages = {cell: f"This formula {remark}." for cell, remark in outcome.remarks.items()}
    for cell, reason in outcome.failures.items():
        messages[cell] = f"This formula {reason}. It keeps its stored value."
    return located(book, messages)


def fill_in(book: Workbook, functions: Functions | None = None) -> None:
    """Store values for the user's formulas that have none, or only a script's placeholder."""
    wanted = [
        (tab, position)
        for tab in book.theirs
        if book.has_formulas(tab)
        for position in book.cells(tab).formulas
        if book.lacks_value(tab, position)
    ]
    if wanted:
        outcome = Calculation(book, functions, book.lacks_value).run(wanted)
        with refusing_damage(book.package.label):
            store(book, outcome)


def summary_status(path: FilePath, functions: Functions | None = None) -> Value | None:
    """What the line under our Summary's title block comes to, if it can be evaluated."""
    book, position = Workbook.open(path), (STATUS_ROW, 0)
    tab = book.ours.get(marks.mark_name("Summary"))
    if tab is None or position not in book.cells(tab).formulas:
        return None
    calculation = Calculation(book, functions, lambda on, at: on == tab or book.lacks_value(on, at))
    return calculation.run([(tab, position)]).values.get((tab, position), {}).get(position)


def located(book: Workbook, messages: Mapping[Cell, str]) -> list[Fault]:
    cells = sorted(messages, key=lambda cell: (book.tabs.index(cell[0]), cell[1]))
    return [Fault(messages[tab, at], sheet=tab.name, cell=address(at)) for tab, at in cells]


def store(book: Workbook, outcome: Outcome) -> None:
    """Write the values that differ from those stored. A sheet with none stays byte for byte."""
    patches: dict[Tab, dict[Position, Patch]] = defaultdict(dict)
    for (tab, _), values in outcome.values.items():
        for position, value in values.items():
            # Where one spill has shrunk, another may have grown.
            if value is not None or position not in patches[tab]:
                patches[tab][position] = Patch(value)
    metadata = ""
    for (tab, position), area in outcome.spills.items():
        formula = book.cells(tab).formulas[position]
        if (formula.kind, formula.area) != ("dynamic", area):
            metadata = metadata or _dynamic_record(book)
            patches[tab][position] = Patch(patches[tab][position].value, area, metadata)
    for tab, wanted in patches.items():
        stored = book.cells(tab).values
        changes = {
            position: patch
            for position, patch in wanted.items()
            if patch.spill or not _same(patch.value, stored.get(position))
        }
        if changes:
            book.package.write(tab.part, patched(book.package.read(tab.part), changes))


def _same(new: object, old: object) -> bool:
    """LibreOffice stores 15 figures."""
    if isinstance(new, float) and isinstance(old, float):
        return math.isclose(new, old, rel_tol=5e-15)
    return type(new) is type(old) and new == old


def _dynamic_record(book: Workbook) -> str:
    """The number of the cell metadata that marks a spill, added to the workbook if need be."""
    package, part = book.package, book.related("sheetMetadata")
    if part is None:
        empty = f'<metadata xmlns="{markup.MAIN}"/>'.encode()
        part = package.add("xl/metadata.xml", SPREADSHEET_TYPE.format("sheetMetadata"), empty)
        package.link(book.part, "sheetMetadata", part)
    names = [entry.get("name") for entry in package.tree(part).iter(tag("metadataType"))]
    kind = str([*names, _DYNAMIC].index(_DYNAMIC) + 1)
    for number, block in enumerate(package.tree(part).iterfind(f"{tag('cellMetadata')}/*"), 1):
        if [dict(record.attrib) for record in block] == [{"t": kind, "v": "0"}]:
            return str(number)
    root = package.edit(part)
    earlier = ("metadataTypes", "metadataStrings", "mdxMetadata", "futureMetadata")
    records = markup.child(root, "cellMetadata", earlier)
    if _DYNAMIC not in names:
        declaration, future = markup.parse(_DYNAMIC_METADATA)
        types = markup.child(root, "metadataTypes", ())
        types.append(declaration)
        types.set("count", str(len(types)))
        records.addprevious(future)
    markup.add(markup.add(records, "bk"), "rc", t=kind, v="0")
    records.set("count", str(len(records)))
    return str(len(records))
