"""The look of each role, as XlsxWriter formats."""

from typing import Any

from xlstruct.report.sheet import Style

INK, GREY, RED, GREEN, BLUE = "#1F3864", "#595959", "#C00000", "#2E7D32", "#0033CC"
_RULE = "#8C96A8"
_ROLES: dict[str, dict[str, Any]] = {
    "plain": {},
    "given": {"font_color": BLUE},
    "title": {"font_size": 13, "bold": True, "font_color": INK},
    "step": {"font_size": 11, "bold": True, "font_color": INK},
    "heading": {"font_size": 10, "bold": True, "font_color": INK},
    "header": {"bg_color": "#E9EDF4", "valign": "bottom"},
    "unit": {"font_color": GREY},
    "note": {"font_color": GREY},
    "warning": {"font_color": RED, "bold": True},
    "equation": {"font_size": 10, "italic": True},
    "link": {"font_color": "#0563C1", "underline": 1},
    "status": {"font_color": GREEN, "bold": True},
}


class Formats:
    """One format for each style in a workbook."""

    def __init__(self, workbook: Any) -> None:
        self._workbook = workbook
        self._made: dict[tuple[Style, int], Any] = {}
        self.failed = workbook.add_format({"font_color": RED, "bold": True})

    def of(self, style: Style, script: int = 0) -> Any:
        """`script` is 1 for a superscript and 2 for a subscript."""
        made = self._made.get((style, script))
        if made is None:
            properties = _properties(style) | {"font_script": script}
            if script:  # spreadsheets shrink these below what a printout can show
                properties["font_size"] += 2
            made = self._made[style, script] = self._workbook.add_format(properties)
        return made


def _properties(style: Style) -> dict[str, Any]:
    properties = {
        "font_name": "Calibri",
        "font_scheme": "none",  # or the user's theme would change the font, and so the fit
        "font_size": 9,
        "bold": style.bold,
        "align": style.align,
        "valign": "vcenter",
        "text_wrap": style.wrap,
        "indent": style.indent,
        "num_format": style.number_format,
    } | _ROLES[style.role]
    for side in ("top", "bottom", "left"):
        if side[0] in style.rules:
            properties |= {side: 1, f"{side}_color": _RULE}
    return properties
