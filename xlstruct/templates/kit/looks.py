"""The formats of the input sheets, in the colours of the calculation sheets."""

from typing import Any

from xlstruct.xlsx.render_styles import BLUE, GREY, INK


class Looks:
    def __init__(self, workbook: Any) -> None:
        self._workbook = workbook
        self._made: dict[tuple[tuple[str, Any], ...], Any] = {}
        self.title = self.of(font_size=15, bold=True, font_color=INK)
        self.heading = self.of(font_size=11, bold=True, font_color=INK)
        self.note = self.of(font_size=9, font_color=GREY)
        self.aside = self.of(font_size=8, font_color=GREY, indent=1)
        self.paragraph = self.of(text_wrap=True, valign="top")
        self.label = self.of(indent=1)
        self.header = self.column_header("left")

    def of(self, **properties: Any) -> Any:
        key = tuple(sorted(properties.items()))
        if key not in self._made:
            usual = {"font_name": "Calibri", "font_size": 10, "valign": "vcenter"}
            self._made[key] = self._workbook.add_format(usual | properties)
        return self._made[key]

    def column_header(self, align: str) -> Any:
        return self.of(bold=True, font_color="#FFFFFF", bg_color=INK, **_aligned(align))

    def hint(self, align: str) -> Any:
        return self.of(
            font_size=8, font_color=GREY, text_wrap=True, valign="bottom", align=align, indent=1
        )

    def cell(
        self, align: str, code: str = "General", *, given: bool = True, ruled: bool = True
    ) -> Any:
        """Typed values are blue, and formulas black."""
        colour = BLUE if given else "#000000"
        rule = {"bottom": 1, "bottom_color": "#D5DAE3"} if ruled else {}
        return self.of(font_color=colour, num_format=code, **_aligned(align), **rule)


def _aligned(align: str) -> dict[str, Any]:
    """LibreOffice keeps an indent on the right in only some cells of a column."""
    return {"align": align, "indent": int(align == "left")}
