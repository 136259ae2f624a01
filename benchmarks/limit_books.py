"""Workbooks at the limits. They are written as plain XML, since some have millions of cells."""

import zipfile
from itertools import chain, islice

from harness import regular_frame

from xlstruct.methods import METHODS
from xlstruct.xlsx.areas import column_letters

_OFFICE = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
_PACKAGE = "http://schemas.openxmlformats.org/package/2006"
_MAIN = 'xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"'
_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.{}+xml"
_LAST_ROW = 1_048_576
LOADS = ["Case", "Type", "Member", "Value", "From"]


def write(path, tables, formatted=0, more_parts=()):
    """A row is a list, or a dict by column. Nodes has `formatted` columns formatted to the end."""
    numbers = range(1, len(tables) + 1)
    sheets = "".join(
        f'<sheet name="{name}" sheetId="{n}" r:id="r{n}"/>' for n, name in enumerate(tables, 1)
    )
    types = [("workbook", "sheet.main"), *((f"sheet{n}", "worksheet") for n in numbers)]
    overrides = "".join(
        f'<Override PartName="/xl/{part}.xml" ContentType="{_TYPE.format(kind)}"/>'
        for part, kind in types
    )
    parts = {
        "[Content_Types].xml": [
            f'<Types xmlns="{_PACKAGE}/content-types"><Default Extension="rels" ContentType='
            f'"application/vnd.openxmlformats-package.relationships+xml"/>{overrides}</Types>'
        ],
        "_rels/.rels": _links("officeDocument", ["xl/workbook.xml"]),
        "xl/_rels/workbook.xml.rels": _links("worksheet", [f"sheet{n}.xml" for n in numbers]),
        "xl/workbook.xml": [
            f'<workbook {_MAIN} xmlns:r="{_OFFICE}"><sheets>{sheets}</sheets></workbook>'
        ],
        **{
            f"xl/sheet{n}.xml": _sheet(rows, formatted * (name == "Nodes"))
            for n, (name, rows) in enumerate(tables.items(), 1)
        },
        **dict(more_parts),
    }
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, pieces in parts.items():
            with archive.open(name, "w", force_zip64=True) as part:
                pieces = iter(pieces)
                while batch := "".join(islice(pieces, 100)):
                    part.write(batch.encode())


def _links(kind, targets):
    links = (
        f'<Relationship Id="r{n}" Type="{_OFFICE}/{kind}" Target="{target}"/>'
        for n, target in enumerate(targets, 1)
    )
    return [f'<Relationships xmlns="{_PACKAGE}/relationships">', *links, "</Relationships>"]


def _sheet(rows, formatted):
    yield f"<worksheet {_MAIN}><sheetData>"
    number = 0
    for number, row in enumerate(rows, 1):
        cells = row.items() if isinstance(row, dict) else enumerate(row)
        filled = (_cell(f"{column_letters(c)}{number}", v) for c, v in cells if v is not None)
        yield f'<row r="{number}">{"".join(filled)}</row>'
    empty = "".join(f'<c r="{column_letters(c)}#" s="0"/>' for c in range(formatted))
    for last in range(number + 1, _LAST_ROW + 1) if formatted else ():
        yield f'<row r="#">{empty}</row>'.replace("#", str(last))
    yield "</sheetData></worksheet>"


def _cell(address, value):
    if not isinstance(value, str):
        return f'<c r="{address}"><v>{value}</v></c>'
    if value.startswith("="):
        return f'<c r="{address}"><f>{value[1:]}</f></c>'
    return f'<c r="{address}" t="inlineStr"><is><t>{value}</t></is></c>'


def beam(spans=1, cases=1, combinations=0, prefix="M", **settings):
    """Continuous, with the first span loaded in each case."""
    return {
        "Settings": [["Setting", "Value"], *map(list, settings.items())],
        "Nodes": [["Node", "X"], *([n, 6 * n] for n in range(spans + 1))],
        "Sections": [["Section", "E", "A", "I", "Mp"], ["S", 2e8, 0.01, 2e-4, 400]],
        "Members": [
            ["Member", "Start", "End", "Section"],
            *([f"{prefix}{n}", n, n + 1, "S"] for n in range(spans)),
        ],
        "Supports": [["Node", "Type"], *([n, "pinned"] for n in range(spans + 1))],
        "Loads": [LOADS, *([f"L{n}", "distributed", f"{prefix}0", 10] for n in range(cases))],
        "Combinations": [
            ["Combination", *(f"L{n}" for n in range(min(cases, 3)))],
            *([f"C{n}", *[1 + n / 1000] * min(cases, 3)] for n in range(combinations)),
        ],
    }


def point_loads(count, combinations=0, places=None):
    """On one span, each at a place of its own unless there are fewer `places`."""
    places = places or count
    loads = (["L0", "point", "M0", 0.001, 6 * (n % places + 0.5) / places] for n in range(count))
    return beam(combinations=combinations) | {"Loads": chain([LOADS], loads)}


def self_weight(members, rows):
    loads = [["Case", "Type", "Value"], *[["L0", "self weight", 0.001]] * rows]
    sections = [["Section", "E", "A", "I", "Weight"], ["S", 2e8, 0.01, 2e-4, 1]]
    return beam(members) | {"Loads": loads, "Sections": sections}


def many_nodes(count):
    return beam() | {"Nodes": chain([["Node", "X"]], ([n, n] for n in range(count)))}


def many_members(count):
    rows = ([n, 0, 1, "S"] for n in range(count))
    return beam() | {"Members": chain([["Member", "Start", "End", "Section"]], rows)}


def wide_nodes(columns, rows=2):
    """With the last column far to the right."""
    cells = ({0: n, columns - 1: 6 * n} for n in range(rows))
    return beam() | {"Nodes": chain([{0: "Node", columns - 1: "X"}], cells)}


def with_values(count):
    """A sheet of numbers that an input's formula reads."""
    rows = [[1] * 10] * (count // 10)
    tables = beam() | {"Data": rows}
    tables["Loads"][1][3] = "=SUM(Data!A1:J9)/9"
    return tables


def influence_lines(spans, lines):
    path = ", ".join(f"M{n}" for n in range(spans))
    rows = ([f"I{n}", "M", "M0", 6 * n / lines, path] for n in range(lines))
    header = ["Line", "Effect", "Member", "At", "Path"]
    return beam(spans, Stations=1001) | {"Influence": [header, *rows]}


def frame(bays, storeys, combinations=1, **settings):
    factors = [[1 + n / 1000, 1, 0.5] for n in range(combinations)]
    return regular_frame(bays, storeys, factors, **settings)


def space_beam(spans, combinations):
    sections = [["Section", "E", "A", "I", "Iy", "J", "G"], ["S", 2e8, 0.01, 2e-4, 1e-4, 1e-5, 8e7]]
    tables = beam(spans, 1, combinations, Structure="space") | {"Sections": sections}
    tables["Supports"][1][1] = "fixed"
    return tables


def truss(panels, diagonals="truss"):
    """Simply supported every ten panels, with crossed ties or single diagonals."""
    bars = [(f"B{n}", f"T{n}", "truss") for n in range(panels + 1)]
    for n in range(panels):
        bars += [(f"{c}{n}", f"{c}{n + 1}", "truss") for c in "BT"]
        bars += [(f"B{n}", f"T{n + 1}", diagonals)]
        bars += [(f"T{n}", f"B{n + 1}", diagonals)] * (diagonals == "tension")
    nodes = [[f"{c}{n}", 3 * n, 3 * (c == "T")] for n in range(panels + 1) for c in "BT"]
    rollers = ([f"B{n}", "roller"] for n in (*range(10, panels, 10), panels))
    return {
        "Nodes": [["Node", "X", "Y"], *nodes],
        "Sections": [["Section", "E", "A", "Np"], ["S", 2e8, 0.01, 2000]],
        "Members": [
            ["Member", "Start", "End", "Type", "Section"],
            *([f"M{n}", *bar, "S"] for n, bar in enumerate(bars)),
        ],
        "Supports": [["Node", "Type"], ["B0", "pinned"], *rollers],
        "Loads": [["Type", "Node", "Value"], *(["point", f"T{n}", 10] for n in range(panels))],
    }


def by_every_method(tables):
    """But those that need tables of their own."""
    needy = ("influence", "prestress", "model test", "pattern", "unit load", "shakedown")
    analyses = ", ".join(name for name in METHODS if name not in needy)
    return tables | {"Settings": [["Setting", "Value"], ["Analyses", analyses]]}
