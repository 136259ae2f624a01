"""The faults of one sheet: its cells, tables, merges and links. `book` is a validity_book.Book."""

import math
import re

from openpyxl.utils import coordinate_to_tuple, get_column_letter, range_boundaries

from tests.support.validity_terms import MAIN, NAME, REL, repeated, text_of

ERRORS = {"#DIV/0!", "#N/A", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!", "#SPILL!", "#CALC!"}


def overlap(a, b):
    return a[0] <= b[2] and b[0] <= a[2] and a[1] <= b[3] and b[1] <= a[3]


def sheet_faults(book, name, sheet):
    styles, dxfs = book.count("cellXfs"), book.count("dxfs")
    texts, last_row = {}, 0
    for row in sheet.iter(MAIN + "row"):
        number, last_column = int(row.get("r", last_row + 1)), 0
        if not last_row < number <= 1_048_576:
            yield f"row {number} repeated or out of order"
        last_row = number
        for cell in row:
            at = cell.get("r") or f"{get_column_letter(last_column + 1)}{number}"
            in_row, column = coordinate_to_tuple(at)
            if in_row != number or not last_column < column <= 16_384:
                yield f"cell {at} repeated or out of order"
            last_column = column
            yield from (f"{at}: {fault}" for fault in cell_faults(book, name, at, cell, texts))
    for element in sheet.iter(MAIN + "c", MAIN + "row", MAIN + "col"):
        if int(element.get("s", element.get("style", 0))) >= styles:
            yield f"style index out of range at {element.get('r')}"
    tables = [table for owner, table in book.tables if owner == name]
    for tree in (sheet, *tables):
        if any(int(n) >= dxfs for n in tree.xpath("//@dxfId | //@dataDxfId | //@headerRowDxfId")):
            yield "dxf index out of range"
    for formula in sheet.iter(MAIN + "formula", MAIN + "formula1", MAIN + "formula2"):
        yield from book.formula_faults(formula.text or "0")
    for link in sheet.iter(MAIN + "hyperlink"):
        if link.get(REL + "id") is None:
            yield from book.reference_faults(link.get("location", ""))
    blocks = [range_boundaries(e.get("ref")) for e in (*sheet.iter(MAIN + "mergeCell"), *tables)]
    if any(overlap(a, b) for n, a in enumerate(blocks) for b in blocks[:n]):
        yield "merged cells or tables overlap"
    for table in tables:
        yield from table_faults(book, table, texts)


def cell_faults(book, sheet, at, cell, texts):
    kind, value, formula = cell.get("t", "n"), cell.findtext(MAIN + "v"), cell.find(MAIN + "f")
    if formula is not None:
        book.formula_cells.add((sheet, at))
        if formula.text:
            yield from book.formula_faults(formula.text)
        if formula.get("t") == "array" and formula.get("ref").split(":")[0] != at:
            yield "array formula is not at the corner of its cells"
    if cell.get("cm") and not book.has_metadata:
        yield "cell metadata is missing"
    if kind == "inlineStr":
        texts[at] = text_of(cell)
    elif not value:
        return
    elif kind == "s" and int(value) >= len(book.strings):
        yield "shared string out of range"
    elif kind == "s":
        texts[at] = book.strings[int(value)]
    elif kind == "e" and value not in ERRORS:
        yield f"unknown error {value}"
    elif kind == "b" and value not in ("0", "1"):
        yield f"{value} is no truth value"
    elif kind == "n" and not (re.fullmatch(r"[-+.\dEe]+", value) and math.isfinite(float(value))):
        yield f"{value} is no number"
    if len(texts.get(at, "")) > 32_767:
        yield "text too long"


def table_faults(book, table, texts):
    name = table.get("displayName")
    left, top, right, bottom = range_boundaries(table.get("ref"))
    headers = book.columns[name.casefold()]
    yield from repeated(f"header in {name}", headers)
    if not NAME.match(name):
        yield f"illegal name {name!r}"
    if len(headers) != right - left + 1:
        yield f"table {name} has the wrong number of columns"
    if table.get("headerRowCount") != "0":
        if headers != [texts.get(f"{get_column_letter(c)}{top}") for c in range(left, right + 1)]:
            yield f"table {name}'s headers differ from its cells"
        if bottom == top:
            yield f"table {name} has no row under its header"
