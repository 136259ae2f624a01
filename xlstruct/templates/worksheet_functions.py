"""A sheet built on the worksheet functions, which recalculates as its blue cells are edited."""

from collections.abc import Sequence
from typing import Any

from xlstruct.templates.kit import Dimension, FreeSheet, Template

_MODEL = ",".join(
    f"{table}[#All]" for table in ("Settings", "Nodes", "Sections", "Members", "Supports", "Loads")
)
_FIGURES = "0.00"


class _Writer:
    """Rows are numbered as on the sheet, to be read beside the formulas."""

    def __init__(self, sheet: Any, looks: Any) -> None:
        self.sheet, self.looks = sheet, looks

    def heading(self, row: int, heading: str, note: str) -> None:
        self.sheet.write_string(row - 1, 0, heading, self.looks.heading)
        self.sheet.write_string(row, 0, note, self.looks.note)

    def header(self, row: int, *texts: str) -> None:
        self.sheet.write_row(row - 1, 0, texts, self.looks.column_header("right"))

    def given(self, row: int, label: str, values: Sequence[Any], code: str = "General") -> None:
        self.sheet.write_string(row - 1, 0, label, self.looks.cell("right", given=False))
        self.sheet.write_row(row - 1, 1, values, self.looks.cell("right", code))

    def formula(self, row: int, column: int, formula: str, code: str = _FIGURES) -> None:
        look = self.looks.cell("right", code, given=False)
        self.sheet.write_formula(row - 1, column, formula, look, "")

    def spill(self, row: int, formula: str, rows: int, codes: Sequence[str]) -> None:
        """A formula in column A that fills a header and `rows` more, a column for each code."""
        header = self.looks.column_header("right")
        self.sheet.write_row(row - 1, 0, [None] * len(codes), header)
        for column, code in enumerate(codes):
            look = self.looks.cell("right", code, given=False)
            self.sheet.write_column(row, column, [None] * rows, look)
        self.sheet.write_dynamic_array_formula(row - 1, 0, row - 1, 0, formula, header, "")


def _write(sheet: Any, looks: Any) -> None:
    sheet.set_column_pixels(0, 5, 112)
    sheet.set_row_pixels(0, 30)
    sheet.fit_to_pages(1, 1)
    sheet.write_string(0, 0, "Worksheet functions", looks.title)
    note = "Edit the blue cells. Needs the add-in in Excel for Windows, or xlstruct recalc."
    sheet.write_string(1, 0, note, looks.note)
    for part in (_beam, _member, _frame):
        part(_Writer(sheet, looks))


def _beam(out: _Writer) -> None:
    out.heading(
        4,
        "1  A continuous beam in one formula",
        "xsBeam. Loads in kN and kN/m, distances in m, moments in kN·m, sagging positive.",
    )
    out.given(6, "Span (m)", [6, 8, 5])
    out.given(7, "EI (kN·m²)", [30000, 45000, 30000], "#,##0")
    out.given(8, "Support", ["fixed", "roller", "roller", "pinned"])
    out.header(10, "Span", "Type", "Value", "From", "To")
    loads = [["AB", "udl", 12], ["BC", "udl", 12], ["BC", "point", 60, 3], ["CD", "udl", 18, 0, 4]]
    for row, load in enumerate([*loads, []], 10):
        out.sheet.write_row(row, 0, [*load, *[None] * (5 - len(load))], out.looks.cell("right"))
    out.spill(17, "=xsBeam(B6:D6,B7:D7,B8:E8,A10:E15)", 4, ["General", *[_FIGURES] * 4])


def _member(out: _Writer) -> None:
    note = "xsStiffness and xsFixedEnd. E in kN/m², I in m⁴, FEM in kN·m, clockwise positive."
    out.heading(23, "2  A haunched member, for moment distribution", note)
    out.given(25, "Length (m)", [8])
    out.given(26, "Load (kN/m)", [20])
    out.given(27, "E", [30_000_000], "#,##0")
    out.given(28, "I", [0.002])
    out.given(29, "End I", [0.016])
    out.spill(31, "=xsStiffness(B25,A27:B29)", 2, ["General", "#,##0", "0.000"])
    out.spill(35, '=xsFixedEnd(B25,"udl",B26,"","","",A27:B29)', 2, ["General", *[_FIGURES] * 3])


def _frame(out: _Writer) -> None:
    note = "xsTable, xsForce and xsDeflection, on the next sheets' tables. Reactions in kN, kN·m."
    out.heading(39, "3  A portal frame, solved once for all these cells", note)
    out.spill(41, f'=xsTable("Reactions",{_MODEL})', 4, ["General"] * 2 + [_FIGURES] * 3)
    out.given(47, "Member, case", ["BC", "Dead"])
    out.header(48, "Along it", "V (kN)", "M (kN·m)", "D (mm)")
    for row, share in enumerate((0, 0.25, 0.5, 0.75, 1), 49):
        out.sheet.write_string(row - 1, 0, f"{share:.0%}", out.looks.cell("right", "@"))
        out.formula(row, 1, f'=xsForce($B$47,$A{row},"V",$C$47,{_MODEL})')
        out.formula(row, 2, f'=xsForce($B$47,$A{row},"M",$C$47,{_MODEL})')
        out.formula(row, 3, f"=xsDeflection($B$47,$A{row},$C$47,{_MODEL})")


TEMPLATE = Template(
    label="Worksheet functions",
    purpose="A beam, a haunched member and a portal frame, each solved by formulas",
    dimensions=[Dimension("Span", 8, "m"), Dimension("Height", 4, "m")],
    tables={
        "Nodes": [
            ["Node", "X", "Y"],
            ["A", 0, 0],
            ["B", 0, "={Height}"],
            ["C", "={Span}", "={Height}"],
            ["D", "={Span}", 0],
        ],
        "Sections": [["Section", "E [GPa]", "I [cm^4]"], ["IPE 360", 210, 16270]],
        "Members": [
            ["Member", "Start", "End", "Section"],
            ["AB", "A", "B", "IPE 360"],
            ["BC", "B", "C", "IPE 360"],
            ["DC", "D", "C", "IPE 360"],
        ],
        "Supports": [["Node", "Type"], ["A", "fixed"], ["D", "fixed"]],
        "Loads": [
            ["Case", "Type", "Node", "Member", "Direction", "Value"],
            ["Dead", "distributed", None, "BC", "down", 15],
            ["Wind", "point", "B", None, "X", 20],
        ],
    },
    notes=["The Functions sheet reads this model through its formulas, with no need to analyse."],
    sheets=[FreeSheet("Functions", _write)],
)
