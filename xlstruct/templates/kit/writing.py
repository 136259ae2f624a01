"""A template as a workbook: a front sheet of dimensions and settings, then a sheet a table."""

import io
import math
from typing import Any

import xlsxwriter

from xlstruct.inputs.catalogue import catalogue
from xlstruct.inputs.headers import match
from xlstruct.report.lettering import text_width
from xlstruct.templates.kit.entry import Page, number_format
from xlstruct.templates.kit.looks import Looks
from xlstruct.templates.kit.tables import write_table
from xlstruct.templates.kit.template import Template

FRONT = "Model"
_WIDTHS = (170, 200, 310)  # pixels
_HOW = (
    "Edit the blue cells here and on the next sheets. Then press Analyse on the xlstruct tab, or "
    "save the file and give it to xlstruct run. X is to the right and Y is up; a load with no "
    "Direction acts down."
)


def write(template: Template) -> bytes:
    stream = io.BytesIO()
    workbook = xlsxwriter.Workbook(stream, {"in_memory": True})
    workbook.set_properties({"title": template.label})
    looks = Looks(workbook)
    for free in template.sheets:
        free.write(Page(workbook, looks, template, free.name).sheet, looks)
    if template.tables or template.dimensions:
        _write_front(workbook, Page(workbook, looks, template, FRONT))
    for name in template.tables:
        write_table(Page(workbook, looks, template, name), name)
    workbook.close()
    return stream.getvalue()


def _write_front(workbook: Any, page: Page) -> None:
    template = page.template
    page.title(template.label, template.purpose)
    for col, width in enumerate(_WIDTHS):
        page.sheet.set_column_pixels(col, col, width)
    row = 3
    for note in (_HOW, *template.notes):
        page.sheet.merge_range(row, 0, row, len(_WIDTHS) - 1, "", page.looks.paragraph)
        page.sheet.write_string(row, 0, note, page.looks.paragraph)
        page.sheet.set_row_pixels(row, 18 * math.ceil(1.2 * text_width(note) / sum(_WIDTHS)) + 6)
        row += 1
    if template.dimensions:
        row = _write_dimensions(workbook, page, row + 1)
    if template.tables:
        _write_settings(page, row + 1)


def _write_dimensions(workbook: Any, page: Page, top: int) -> int:
    """Returns the first free row."""
    page.sheet.write_string(top, 0, "Dimensions", page.looks.heading)
    plain = page.looks.cell("left", given=False)
    for row, (label, value, unit) in enumerate(page.template.dimensions, top + 1):
        page.sheet.write_string(row, 0, label, plain)
        page.enter(row, 1, value, "right")
        page.sheet.write_string(row, 2, unit, page.looks.label)
        workbook.define_name(page.template.defined_names[label], f"={FRONT}!$B${row + 1}")
    return top + 1 + len(page.template.dimensions)


def _write_settings(page: Page, top: int) -> None:
    settings, looks = page.template.all_settings(), page.looks
    page.sheet.write_string(top, 0, "Settings", looks.heading)
    columns = [{"header": text, "header_format": looks.header} for text in ("Setting", "Value")]
    page.add_table("Settings", top + 1, len(settings), columns)
    for row, (name, value) in enumerate(settings.items(), top + 2):
        column = match(catalogue().settings_spec, name)[0]
        if column is None:
            raise ValueError(f"There is no setting {name}")
        page.sheet.write_string(row, 0, name, looks.cell("left", given=False))
        page.enter(row, 1, value, "left", number_format(column))
        page.sheet.write_string(row, 2, column.hint, looks.aside)
        page.drop_down(row, row, 1, column)
    longest = max(text_width(str(value or "")) for value in settings.values())
    page.sheet.set_column_pixels(1, 1, max(_WIDTHS[1], math.ceil(1.2 * longest) + 24))
