"""How a sheet opens on the screen, and how it prints."""

from typing import Any

from xlstruct.report.lookup import band_scale
from xlstruct.report.page import MARGINS
from xlstruct.report.sheet import ROW_HEIGHT, TABLE_TOP, TITLE_ROWS, Sheet
from xlstruct.xlsx import render_tables
from xlstruct.xlsx.render_styles import GREY, INK

_A4 = 9


def plain_page(worksheet: Any, colour: str) -> None:
    """What the sheets of results and of input share: one page wide, with no grid."""
    worksheet.set_tab_color(colour)
    worksheet.hide_gridlines(2)
    worksheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
    worksheet.set_paper(_A4)
    worksheet.set_margins(**MARGINS)
    worksheet.set_footer("&L&8&A&R&8Page &P of &N", {"margin": 0.35})
    worksheet.fit_to_pages(1, 0)


def last_row(sheet: Sheet) -> int:
    if sheet.table is not None:
        return render_tables.last_row(sheet.table)
    return TITLE_ROWS + max(len(sheet.heights) - 1, 0)


def set_up_page(worksheet: Any, sheet: Sheet) -> None:
    is_lookup = sheet.table is not None
    plain_page(worksheet, GREY if is_lookup else INK)
    if is_lookup:
        worksheet.set_default_row(ROW_HEIGHT * 0.75)
    if sheet.landscape:
        worksheet.set_landscape()
    top = TABLE_TOP + 1 if is_lookup else TITLE_ROWS
    worksheet.freeze_panes(top, 0)
    worksheet.repeat_rows(0, top - 1)
    worksheet.print_area(0, 0, last_row(sheet), len(sheet.column_widths) - 1)
    worksheet.set_h_pagebreaks(list(sheet.breaks))
    if sheet.bands[1:]:
        # Excel ignores a break between columns while it fits a sheet to pages.
        worksheet.set_print_scale(int(100 * band_scale(sheet)))
        worksheet.set_v_pagebreaks([band.start for band in sheet.bands[1:]])
        worksheet.print_across()
        if keys := sheet.bands[0].start:
            worksheet.repeat_columns(0, keys - 1)
