"""Editing a workbook's own part: its list of tabs and its defined names.

Names and views refer to tabs by position, so they are renumbered when tabs come and go.
"""

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from lxml import etree

from xlstruct.version import FORMAT_VERSION
from xlstruct.xlsx import marks, markup
from xlstruct.xlsx.formulas import tabs_named, with_tabs_renamed
from xlstruct.xlsx.markup import Element, tag
from xlstruct.xlsx.record import Record
from xlstruct.xlsx.workbook import DefinedName, Workbook

_BEFORE_NAMES = ("sheets", "functionGroups", "externalReferences")


class Placed(NamedTuple):
    """One of our sheets, already in the package."""

    mark: str
    name: str
    part: str
    state: str | None = None  # hidden or veryHidden
    record: Record | None = None


def is_our_name(book: Workbook, name: DefinedName) -> bool:
    """Whether a rerun may drop it."""
    if name.scope is not None:
        return name.scope in book.ours.values()
    if marks.is_bookkeeping(name.name):
        return True
    tabs = tabs_named(name.formula)
    on_ours = tabs <= {tab.name.casefold() for tab in book.ours.values()}
    return marks.is_reserved(name.name) and bool(tabs) and on_ours


def list_sheets(
    book: Workbook, placed: Sequence[Placed], rendered: Workbook, renamed: Mapping[str, str]
) -> None:
    """Put `placed` where our old sheets were, with the names of `rendered` and our marks."""
    root = book.package.edit(book.part)
    order = _list_tabs(book, root.find(tag("sheets")), placed)
    _point_views(book, root, order)
    names = markup.child(root, "definedNames", _BEFORE_NAMES)
    replaced = {name.name.casefold() for name in rendered.names if name.scope is None}
    for entry, name in zip(list(root.iter(tag("definedName"))), book.names, strict=True):
        if is_our_name(book, name) or (name.scope is None and name.name.casefold() in replaced):
            entry.getparent().remove(entry)
        elif name.scope is not None:
            entry.set("localSheetId", str(order.index(name.scope.name)))
    for entry, name in zip(rendered.root.iter(tag("definedName")), rendered.names, strict=True):
        if not marks.is_bookkeeping(name.name):
            copy = markup.add(names, "definedName")
            copy.attrib.update(entry.attrib)
            copy.text = with_tabs_renamed(name.formula, renamed)
            if name.scope is not None:
                tab = renamed.get(name.scope.name, name.scope.name)
                copy.set("localSheetId", str(order.index(tab)))
    stamps = {sheet.mark: marks.mark_target(sheet.name) for sheet in placed}
    for sheet in placed:
        stamps |= sheet.record.names(sheet.mark, sheet.name) if sheet.record else {}
    for stamp, formula in {marks.FORMAT_NAME: str(FORMAT_VERSION), **stamps}.items():
        markup.add(names, "definedName", name=stamp, hidden="1").text = formula


def _list_tabs(book: Workbook, sheets: Element, placed: Sequence[Placed]) -> list[str]:
    """A sheet keeps the place that it had. A new one follows the one rendered before it."""
    entries = {entry.get("name"): entry for entry in sheets}
    previous = None
    for sheet in placed:
        entry = entries.get(sheet.name)
        if entry is None:
            entry = _new_entry(sheets, sheet.name)
            if previous is not None:
                previous.addnext(entry)
        if sheet.state:
            entry.set("state", sheet.state)
        entry.set(markup.RELATION_ID, book.package.link(book.part, "worksheet", sheet.part))
        previous = entry
    for name in {tab.name for tab in book.ours.values()} - {sheet.name for sheet in placed}:
        sheets.remove(entries[name])
    return [entry.get("name") for entry in sheets]


def add_tab(book: Workbook, name: str, part: str) -> None:
    """A sheet for the user. It goes last, so no other is renumbered."""
    entry = _new_entry(book.package.edit(book.part).find(tag("sheets")), name)
    entry.set(markup.RELATION_ID, book.package.link(book.part, "worksheet", part))


def _new_entry(sheets: Element, name: str) -> Element:
    last_id = max(int(entry.get("sheetId", 0)) for entry in sheets)
    details = {"name": name, "sheetId": str(last_id + 1)}
    return etree.SubElement(sheets, tag("sheet"), details, {"r": markup.RELATIONS})


def _point_views(book: Workbook, root: Element, order: Sequence[str]) -> None:
    """Keep the same tab in front. If it has gone, bring forward the first that shows."""
    sheets = root.find(tag("sheets"))
    visible = [n for n, entry in enumerate(sheets) if entry.get("state", "visible") == "visible"]
    if not visible:
        del sheets[0].attrib["state"]
        visible = [0]
    moved = {str(n): order.index(tab.name) for n, tab in enumerate(book.tabs) if tab.name in order}
    for view in root.iter(tag("workbookView")):
        for attribute in ("activeTab", "firstSheet"):
            old = view.get(attribute, "0")
            new = moved[old] if moved.get(old) in visible else visible[0]
            if str(new) != old:
                view.set(attribute, str(new))
    ids = {entry.get("sheetId") for entry in sheets}
    for view in root.iter(tag("customWorkbookView")):
        if view.get("activeSheetId") not in ids:
            view.set("activeSheetId", sheets[visible[0]].get("sheetId"))


def drop_calculation_chain(book: Workbook) -> None:
    """It lists formula cells, and one that has gone brings on a repair. Excel remakes it."""
    book.package.unlink(book.part, book.package.links(book.part, "calcChain"))


def calculate_on_opening(book: Workbook) -> None:
    root = book.package.edit(book.part)
    markup.child(root, "calcPr", (*_BEFORE_NAMES, "definedNames")).set("fullCalcOnLoad", "1")


def code_name(book: Workbook, part: str) -> str | None:
    """What the workbook's macros call a sheet."""
    if book.related("vbaProject") is None:
        return None
    found = re.search(rb'<sheetPr[^>]*? codeName="([^"]+)"', next(book.package.chunks(part), b""))
    return found[1].decode() if found else None
