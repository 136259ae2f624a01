"""What every input sheet needs: a cell, a drop-down and the page."""

import re
from typing import Any

from xlstruct.inputs.catalogue import catalogue
from xlstruct.inputs.schema import Column, Kind
from xlstruct.templates.kit.looks import Looks
from xlstruct.templates.kit.template import Template, is_formula
from xlstruct.xlsx.render_page import plain_page

_PERCENTAGE = re.compile(r"\d+(\.\d+)?%")
_LONGEST_LIST = 255  # characters in a drop-down, and in a hint
_TAB_COLOUR = "#E0A030"


class Page:
    def __init__(self, workbook: Any, looks: Looks, template: Template, name: str) -> None:
        self.sheet, self.looks, self.template = workbook.add_worksheet(name), looks, template
        plain_page(self.sheet, _TAB_COLOUR)

    def title(self, title: str, note: str) -> None:
        self.sheet.set_row_pixels(0, 30)
        self.sheet.write_string(0, 0, title, self.looks.title)
        self.sheet.write_string(1, 0, note, self.looks.note)

    def enter(self, row: int, col: int, cell: Any, align: str, code: str = "General") -> None:
        if is_formula(cell):
            value = self.template.value(cell)
            is_long = isinstance(value, float) and abs(value) > 0.1 and value != round(value, 6)
            look = self.looks.cell(align, "0.000" if is_long else "General", given=False)
            self.sheet.write_formula(row, col, self.template.formula(cell), look, value)
        elif cell is None:
            self.sheet.write_blank(row, col, None, self.looks.cell(align, code))
        elif code != "@" and isinstance(cell, str) and _PERCENTAGE.fullmatch(cell):
            look = self.looks.cell(align, "0.0#%" if "." in cell else "0%")
            self.sheet.write_number(row, col, float(cell[:-1]) / 100, look)
        elif code == "@" or isinstance(cell, str):
            self.sheet.write_string(row, col, str(cell), self.looks.cell(align, code))
        else:
            self.sheet.write_number(row, col, cell, self.looks.cell(align, code))

    def hint(self, row: int, col: int, column: Column) -> None:
        """Shown while the cell is selected."""
        rule = {"input_title": column.name[:32], "input_message": column.hint[:_LONGEST_LIST]}
        self.sheet.data_validation(row, col, row, col, {"validate": "any", **rule})

    def drop_down(self, top: int, bottom: int, col: int, column: Column) -> None:
        """It offers and never forbids: other spellings, and lists, are understood too."""
        source: list[str] | str
        if column.choices and len(",".join(column.choices)) <= _LONGEST_LIST:
            source = list(column.choices)
        elif column.kind is Kind.NAME and column.refers and column.refers in self.template.tables:
            # As text, the reference grows with its table and links no copied sheet to this file.
            key = catalogue().tables[column.refers].columns[0].name
            source = f'=INDIRECT("{column.refers}[{key}]")'
        else:
            return
        rule = {"validate": "list", "source": source, "show_error": False}
        self.sheet.data_validation(top, col, bottom, col, rule)

    def add_table(self, name: str, top: int, rows: int, columns: list[dict[str, Any]]) -> None:
        options = {"name": name, "columns": columns, "style": None, "autofilter": False}
        self.sheet.set_row_pixels(top, 22)
        self.sheet.add_table(top, 0, top + rows, len(columns) - 1, options)


def number_format(column: Column) -> str:
    """Names are text, or Excel would make a date of 1-2."""
    return "@" if column.is_name or column.kind is Kind.TEXT else "General"
