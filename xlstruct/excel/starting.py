"""New model: a template's sheets go into the open workbook, or into a new one if they would clash.

Formulas and names are taken out before the sheets are copied and entered afterwards, or they would
arrive as links to the temporary workbook.
"""

import re
from collections.abc import Iterator
from typing import Any

from xlstruct.excel import host, native
from xlstruct.inputs.catalogue import catalogue
from xlstruct.xlsx.areas import Area
from xlstruct.xlsx.cells import Formula
from xlstruct.xlsx.package import Package
from xlstruct.xlsx.workbook import Workbook

_FILE_PREFIX = re.compile(r"_xl(fn|ws|pm)\.")


def start_model(book: Any, package: bytes) -> Any:
    """Returns the workbook that took the sheets."""
    template = Workbook(Package(package, "The template"))
    if _has_room(book, template):
        _insert(book, template, package)
    else:
        with host.new_book(book.app) as book:
            _insert(book, template, package)
    host.go_to(book, template.tabs[0].name)
    return book


def insert_sheets(book: Any, package: bytes) -> None:
    _insert(book, Workbook(Package(package, "The template")), package)


def _has_room(book: Any, template: Workbook) -> bool:
    """A workbook holds one model."""
    tabs = host.tab_names(book)
    tables = [table.name for tab in tabs for table in book.sheets[tab].tables]
    used = [*tabs, *tables, *(name for name, _ in host.defined_names(book))]
    parts: list[Any] = [*template.tabs, *template.tables, *template.names]
    needed = {part.name.casefold() for part in parts}
    return not (
        native.has_fixed_tabs(book)
        or host.is_old_format(book)
        or any(name.casefold() in needed for name in used)
        or any(map(catalogue().find, [*tabs, *tables]))
    )


def _insert(book: Any, template: Workbook, package: bytes) -> None:
    names = [name for name in template.names if name.scope is None]
    formulas = list(_formulas(template))
    with host.opened(book.app, package) as source:
        for tab, area, _ in formulas:
            host.block(source.sheets[tab], area).value = 0
        for name in names:
            source.names[name.name].delete()
        for sheet in template.tabs:
            source.sheets[sheet.name].copy(after=book.sheets[host.tab_names(book)[-1]])
    for name in names:
        book.names.add(name.name, f"={name.formula}")
    for tab, area, formula in formulas:
        _enter(book.sheets[tab], area, formula)
    book.app.calculate()


def _formulas(template: Workbook) -> Iterator[tuple[str, Area, Formula]]:
    for tab in template.tabs:
        for position, formula in template.cells(tab).formulas.items():
            yield tab.name, formula.area or Area(*position, *position), formula


def _enter(sheet: Any, area: Area, formula: Formula) -> None:
    text = "=" + _FILE_PREFIX.sub("", formula.text)
    if formula.kind == "array":
        host.block(sheet, area).formula_array = text
    elif formula.kind == "dynamic":
        host.block(sheet, area).value = None
        host.enter_formula(host.cell(sheet, area.top, area.left), text)
    else:
        host.block(sheet, area).formula = text
