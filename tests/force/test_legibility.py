"""What a checker needs from the printed page: every figure, and every diagram that does work."""

import re
from collections import defaultdict

import pytest

from tests.force.models import beam, udl
from tests.support.cases import study_of, value, with_settings


def sheet_of(tables):
    (sheet,) = study_of(tables).outcome("force").sheets()
    return sheet


def printed(entry):
    code = entry.style.number_format
    if "E+" in code or code == "General":
        return float(f"{entry.value:.3e}")
    return round(entry.value, len(code.partition(".")[2]))


def bent(structure="grid"):
    """Two arms of 4 m at right angles, clamped at their far ends, with 12 kN on the corner."""
    return {
        "Settings": [["Setting", "Value"], ["Analyses", "force"], ["Structure", structure]],
        "Nodes": [["Node", "X", "Z"], ["A", 0, 0], ["B", 4, 0], ["C", 4, 4]],
        "Sections": [["Section", "E", "G", "I", "Iy", "J"], ["S", 2e8, 1e8, 1e-4, 5e-5, 1e-4]],
        "Members": [["Member", "Start", "End", "Section"], ["AB", "A", "B", "S"],
                    ["CB", "C", "B", "S"]],
        "Supports": [["Node", "Type"], ["A", "fixed"], ["C", "fixed"]],
        "Loads": [["Type", "Node", "Value"], ["point", "B", 12]],
    }  # fmt: skip


@pytest.mark.parametrize(("force", "length"), [("kN", "mm"), ("MN", "mm"), ("kip", "in")])
def test_a_force_keeps_its_figures_beside_a_moment(force, length):
    typed = [
        {"Redundant": "P", "Node": "C", "Force": "Fy"},
        {"Redundant": "Q", "Node": "A", "Force": "Mz"},
    ]
    loads = [udl("AB", 1e-3), udl("BC", 1e-3)]
    tables = beam([6100, 4700], ["fixed", "roller", "roller"], loads, Redundants=typed)
    sheet = sheet_of(with_settings(tables, Force_unit=force, Length_unit=length))
    numbers = [e for e in sheet.entries if type(e.value) is float and abs(e.value) > 1e-9 * e.size]
    assert len(numbers) > 100
    assert [printed(e) for e in numbers] == pytest.approx([e.value for e in numbers], rel=0.01)


def test_a_grid_s_torsion_is_drawn_and_its_ordinates_repeated():
    sheet = sheet_of(bent())
    assert abs(sheet.value("T AB A 1")) == pytest.approx(12 * 4 / 4 / (1 + 2))
    titles = {chart.title for chart, *_ in sheet.charts}
    assert {"m under X1 = 1", "t under X1 = 1", "T under Case 1 (kN·m)"} <= titles
    assert "t" in {entry.value for entry in sheet.entries}


def test_in_space_each_axis_of_bending_has_its_column_and_its_drawings():
    sheet = sheet_of(bent("space"))
    assert {"Bending", "Bending y"} <= {entry.value for entry in sheet.entries}
    titles = [chart.title for chart, *_ in sheet.charts]
    assert any(title.startswith("my under") for title in titles)
    assert not any(title.startswith("My under") for title in titles)  # the load gives none


def test_in_space_the_members_axes_are_given():
    entries = sheet_of(bent("space")).entries
    assert [e.value for e in entries if str(e.value).startswith("toward")] == [
        f"toward {axis}" for axis in ("+X", "+Y", "+Z", "−Z", "+Y", "+X")
    ]


def test_a_funicular_arch_does_not_deflect_by_round_off():
    tables = beam([40], ["pinned", "pinned"], [udl("AB", Direction="projected down")]) | {
        "Members": [["Member", "Start", "End", "Section", "Rise"], ["AB", "B", "A", "S", 8]],
        "Deflections": [["Deflection", "Movement", "Member", "At"], ["d", "Uy", "AB", 10]],
    }
    study = study_of(tables)
    assert value(study, "UnitLoad", "Value", Deflection="d") == 0
    assert not study.failures


def tables_of_work(sheet):
    """(term, row) for each row of virtual work, by header, with the figures that are printed."""
    lines = defaultdict(dict)
    for entry in sheet.entries:
        lines[entry.row][entry.col] = entry
    headers = {}
    for _, line in sorted(lines.items()):
        first, words = line[min(line)], {col: entry.value for col, entry in line.items()}
        if first.style.role == "header" and (first.value or "Sum" in words.values()):
            headers = words if "Sum" not in words.values() else {}
        terms = [word for word in headers.values() if word in BY_CALCULATOR]
        if terms and first.style.role == "plain" and not first.style.bold:
            row = defaultdict(float)
            for col, entry in line.items():
                if type(entry.value) in (int, float):
                    row[re.sub(r"[_{}]", "", headers[col])] += printed(entry)
            if terms[0] in row:
                yield terms[0], row


BY_CALCULATOR = {
    "Bending": lambda x: [
        x["ma"] * (2 * x["Ma"] + x["Mb"]) * x["L"] / (6 * x["EI"]),
        x["mb"] * (x["Ma"] + 2 * x["Mb"]) * x["L"] / (6 * x["EI"]),
        x["ma"] * x["Aa"] / x["EI"],
        x["mb"] * x["Ab"] / x["EI"],
    ],
    "Axial": lambda x: [x["n"] * x["N"] * x["L"] / x["EA"], x["n"] * x["A(N, N)"] / x["EA"]],
    "Springs": lambda x: [x["r"] * x["R"] / x["k"]],
    "Temp.": lambda x: [x["n"] * x["e"]],
    "Misfit": lambda x: [x["n"] * x["e"]],
    "Gradient": lambda x: [x["ma"] * x["θa"], x["mb"] * x["θb"]],
    "Settlement": lambda x: [-x["r"] * x["s"]],
    "In span": lambda x: [x["Ma"] * x["A′a"] / x["EI"], x["Mb"] * x["A′b"] / x["EI"], x["y0"]],
}


def test_each_row_of_virtual_work_can_be_repeated_from_its_printed_figures():
    strains = {"temperature": 30, "gradient": 15, "misfit": 0.002}
    loads = [
        udl("AB"),
        udl("BC", 3, Direction="X"),
        {"Type": "settlement", "Node": "B", "Value": 0.01},
    ]
    loads += [{"Type": kind, "Member": "AB", "Value": size} for kind, size in strains.items()]
    wanted = [{"Deflection": "d", "Movement": "Uy", "Member": "AB", "At": 2}]
    tables = beam([6, 4], ["fixed", "roller", {"Ux": "yes", "Ky": 900}], loads, Deflections=wanted)
    tables["Sections"] = [
        ["Section", "E", "A", "I", "Alpha", "Depth"],
        ["S", 2e8, 5e-3, 8e-5, 1e-5, 0.3],
    ]
    (sheet,) = study_of(tables).outcome("unit load").sheets()
    rows = list(tables_of_work(sheet))
    assert {term for term, _ in rows} == set(BY_CALCULATOR)
    for term, row in rows:
        parts = BY_CALCULATOR[term](row)
        assert sum(parts) == pytest.approx(row[term], abs=0.015 * sum(map(abs, parts)) + 1e-12), row


def test_many_redundants_take_a_row_for_each_product_and_one_table_of_axial_forces():
    tables = beam([6, 4, 5], ["fixed", "roller", "roller", "fixed"], [udl("AB")])
    tables["Sections"] = [["Section", "E", "A", "I"], ["S", 2e8, 5e-3, 8e-5]]
    sheet = sheet_of(tables)
    texts = [entry.value for entry in sheet.entries if isinstance(entry.value, str)]
    assert not any(": the gap at" in text for text in texts)
    assert sum(text.startswith("Axial: n in each state") for text in texts) == 1
    rows = [row for term, row in tables_of_work(sheet) if term == "Bending"]
    assert len(rows) >= 10
    for row in rows:
        assert sum(BY_CALCULATOR["Bending"](row)) == pytest.approx(row["Bending"], rel=0.01)
