"""Sheets become a stand-alone .xlsx, through XlsxWriter. Every formula is stored with its value."""

import io
import math
import re
import zipfile
from collections.abc import Iterable, Sequence
from typing import Any

import xlsxwriter
from xlsxwriter.worksheet import Worksheet

from xlstruct.report.lettering import MARKUP, header_lines
from xlstruct.report.ranges import absolute, address, quoted
from xlstruct.report.sheet import COLUMN_WIDTH, TITLE_ROWS, Entry, Sheet, Style
from xlstruct.report.title_block import STATUS_ROW, Field, title_rows
from xlstruct.xlsx import render_tables
from xlstruct.xlsx.charts import with_fixed_sizes, write_charts
from xlstruct.xlsx.marks import free_name
from xlstruct.xlsx.render_page import last_row, set_up_page
from xlstruct.xlsx.render_styles import Formats

_NEEDS_ARRAY = re.compile(r"MMULT\(|MINVERSE\(")
_UNSEEN = ";;;"  # a number format
# XlsxWriter takes a result of "" for no result, so this stands in until it has finished.
_NO_TEXT = "\ue000"


def render(
    sheets: Sequence[Sheet],
    taken: Iterable[str] = (),
    *,
    detached: bool = False,
    with_rows: bool = True,
) -> bytes:
    """`taken` are the user's own tabs. If `detached`, 0 stands for each formula that reads them.

    Without rows, each look-up table has one blank row, for `render_tables.with_body` to replace.
    """
    tabs = tab_names(sheets, taken)
    links = {sheet.name: tab for sheet, tab in reversed(list(zip(sheets, tabs, strict=True)))}
    stream = io.BytesIO()
    workbook = xlsxwriter.Workbook(stream, {"in_memory": True})
    formats = Formats(workbook)
    for sheet, tab in zip(sheets, tabs, strict=True):
        _Page(workbook, formats, links, sheet, tab).write(detached)
    workbook.close()
    return _finished(stream, sheets, with_rows)


def tab_names(sheets: Sequence[Sheet], taken: Iterable[str] = ()) -> list[str]:
    """Legal names that differ from each other and from those `taken`."""
    theirs, tabs = list(taken), list[str]()
    seen: set[str] = set()
    for sheet in sheets:
        stem = re.sub(r"[\[\]:*?/\\\x00-\x1f]", "-", sheet.name)[:31].strip("' ") or "Sheet"
        name, number = stem, 1
        while name.casefold() in seen or name.casefold() == "history":
            number += 1
            name = f"{stem[: 30 - len(str(number))]} {number}"
        seen.add(name.casefold())
        tabs.append(free_name(name, [*theirs, *tabs]))
    return tabs


class _Worksheet(Worksheet):  # type: ignore[misc]
    def _prepare_formula(self, formula: str, expand_future_functions: bool = False) -> str:
        """Ours use no function that needs a prefix, and searching for one is slow."""
        return formula.removeprefix("=")


class _Page:
    """Writes one sheet."""

    def __init__(
        self, workbook: Any, formats: Formats, links: dict[str, str], sheet: Sheet, tab: str
    ) -> None:
        self.workbook, self.formats, self.links, self.sheet = workbook, formats, links, sheet
        self.worksheet, self.tab = workbook.add_worksheet(tab, _Worksheet), tab
        self.columns = len(sheet.column_widths)

    def write(self, detached: bool) -> None:
        sheet, worksheet = self.sheet, self.worksheet
        for col, width in enumerate(sheet.column_widths):
            worksheet.set_column_pixels(col, col, width)
        self._title_block()
        for row, height in enumerate(sheet.heights, TITLE_ROWS):
            worksheet.set_row_pixels(row, height)
        for entry in sheet.entries:
            self._entry(entry)
        for row, col, formula in sheet.outside:
            if detached:
                worksheet.write_number(row, col, 0)
            else:
                worksheet.write_array_formula(row, col, row, col, formula, None, 0)
        for number, key in enumerate(sheet.varying, 2):
            self._mark_varying(*sheet.entry(key)[:2], str(number))
        if sheet.table is not None:
            render_tables.write_head(worksheet, sheet.table, sheet.codes, self.formats)
        self._colour_failures()
        self._beside_the_page()
        set_up_page(worksheet, sheet)

    def _title_block(self) -> None:
        sheet = self.sheet
        bands = sheet.bands or [range(self.columns)]
        blocks = [title_rows(sheet.title, sheet.stamp, sheet.column_widths, b) for b in bands]
        for row, heights in enumerate(zip(*(block.heights for block in blocks), strict=True)):
            self.worksheet.set_row_pixels(row, max(heights))
        for number, block in enumerate(blocks):
            for field in block.fields:
                self._field(field)
            self._mark_varying(0, block.date_column, f"_{number}" if number else "")
        for col in range(bands[0].start):
            self._entry(Entry(1, col, None, Style(rules="t")))
            self._entry(Entry(2, col, None, Style(rules="b")))
        if sheet.stamp.status:
            self._status(*sheet.stamp.status, [band.start for band in bands if band.start])

    def _field(self, field: Field) -> None:
        entry, pairs = field
        self._entry(entry)
        look, grey = map(self.formats.of, (entry.style, entry.style._replace(role="note")))
        parts = [part for label, text in pairs for part in ((grey, label), (look, text or " "))]
        runs = [item for part in parts if part[1] for item in part]
        if len(runs) > 2:
            self.worksheet.write_rich_string(entry.row, entry.col, *runs, look)

    def _status(self, name: str, cell: str, bands: Sequence[int]) -> None:
        """In a key column, which every band repeats, it would be cut short: the bands show it."""
        formula = cell if name == self.sheet.name else f"{quoted(self.links[name])}!{cell}"
        style = Style("warning", number_format=_UNSEEN if bands else "General")
        self._entry(Entry(STATUS_ROW, 0, "", style, formula))
        for col in bands:
            self._entry(Entry(STATUS_ROW, col, "", Style("warning"), address(STATUS_ROW, 0)))

    def _mark_varying(self, row: int, col: int, suffix: str = "") -> None:
        """Tells `verify` that the cell may differ between runs."""
        cell = absolute(row, col, row, col).partition(":")[0]
        self.workbook.define_name(
            f"{quoted(self.tab)}!XS_Varies{suffix}", f"={quoted(self.tab)}!{cell}"
        )

    def _entry(self, entry: Entry) -> None:
        row, col, value, style, formula, span, link, markup, _ = entry
        worksheet, look = self.worksheet, self.formats.of(style)
        if span > 1:
            worksheet.merge_range(row, col, row, col + span - 1, "", look)
        is_error = isinstance(value, float) and not math.isfinite(value)
        if formula:
            stored = "#NUM!" if is_error else _NO_TEXT if value == "" else value
            if _NEEDS_ARRAY.search(formula):
                worksheet.write_array_formula(row, col, row, col, formula, look, stored)
            else:
                worksheet.write_formula(row, col, formula, look, stored)
        elif value is None or value == "":
            if style.rules or style.role == "header":
                worksheet.write_blank(row, col, None, look)
        elif link in self.links:
            worksheet.write_url(row, col, f"internal:{quoted(self.links[link])}!A1", look, value)
        elif isinstance(value, str):
            if style.wrap and style.role == "header":
                value = "\n".join(header_lines(value, span * COLUMN_WIDTH, style))
            self._text(row, col, value, style, markup)
        elif isinstance(value, bool):
            worksheet.write_boolean(row, col, value, look)
        elif is_error:
            worksheet.write_string(row, col, "-∞" if value < 0 else "∞", look)
        else:
            worksheet.write_number(row, col, value + 0, look)

    def _text(self, row: int, col: int, text: str, style: Style, markup: bool) -> None:
        look = self.formats.of(style)
        runs: list[Any] = []
        if markup and "{" in text:
            parts = MARKUP.split(text)
            for i in range(0, len(parts), 3):
                runs += [look, parts[i]] if parts[i] else []
                if parts[i + 1 :]:
                    runs += [self.formats.of(style, 1 + (parts[i + 1] == "_")), parts[i + 2]]
        elif text.startswith("<r>") and text.endswith("</r>"):
            runs = [look, text[0], look, text[1:]]  # XlsxWriter would take it for its own XML
        if len(runs) > 2:
            self.worksheet.write_rich_string(row, col, *runs, look)
        else:
            self.worksheet.write_string(row, col, runs[1] if runs else text, look)

    def _colour_failures(self) -> None:
        sheet = self.sheet
        in_table = sheet.table is not None and "Status" in sheet.table.headers
        if in_table or any(entry.style.role == "status" for entry in sheet.entries):
            rule = {"type": "cell", "criteria": "==", "value": '"FAIL"'}
            self.worksheet.conditional_format(
                TITLE_ROWS,
                0,
                last_row(sheet),
                self.columns - 1,
                rule | {"format": self.formats.failed},
            )

    def _beside_the_page(self) -> None:
        """Hidden columns: the sheet's own, then the charts' data."""
        sheet = self.sheet
        used = [entry.col for entry in sheet.entries] + [col for _, col, _ in sheet.outside]
        last = max([self.columns, *used])
        if last > self.columns:
            self.worksheet.set_column(self.columns + 1, last, None, None, {"hidden": True})
        if sheet.charts:
            write_charts(
                self.workbook,
                self.worksheet,
                sheet.charts,
                data_column=last + 1,
                picker=sheet.picker,
            )


def _finished(stream: io.BytesIO, sheets: Sequence[Sheet], with_rows: bool) -> bytes:
    """With the look-up tables' rows. It is soon unpacked, so is compressed only to save memory."""
    tables = {n: sheet.table for n, sheet in enumerate(sheets, 1) if sheet.table is not None}
    bodies = {f"xl/worksheets/sheet{n}.xml": table for n, table in tables.items() if with_rows}
    extents = {f"xl/tables/table{n}.xml": table for n, table in enumerate(tables.values(), 1)}
    drawn = [[chart for chart, *_ in sheet.charts] for sheet in sheets if sheet.charts]
    drawings = {f"xl/drawings/drawing{n}.xml": charts for n, charts in enumerate(drawn, 1)}
    is_huge = sum(len(table) * len(table.columns) for table in bodies.values()) > 2_000_000
    method, output = zipfile.ZIP_DEFLATED if is_huge else zipfile.ZIP_STORED, io.BytesIO()
    with (
        zipfile.ZipFile(stream) as source,
        zipfile.ZipFile(output, "w", method, compresslevel=1) as target,
    ):
        for name in source.namelist():
            part = source.read(name).replace(f"<v>{_NO_TEXT}</v>".encode(), b"<v></v>")
            if name in bodies:
                with target.open(name, "w") as member:
                    for piece in render_tables.with_body(part.decode(), bodies[name]):
                        member.write(piece.encode())
            elif name in drawings:
                target.writestr(name, with_fixed_sizes(part.decode(), drawings[name]))
            elif name in extents:
                target.writestr(name, render_tables.with_extent(part.decode(), extents[name]))
            else:
                target.writestr(name, part)
    return output.getvalue()
