"""The charts as written to a workbook, with the drop-down recomputed by LibreOffice."""

import io
import re
import zipfile
from dataclasses import replace
from functools import partial

import numpy as np
import openpyxl
import pytest
from lxml import etree
from openpyxl.utils import get_column_letter, range_boundaries

from tests.charts import models
from tests.charts.reading import in_case
from tests.support.office import assert_recomputes
from tests.support.validity import assert_valid_package
from xlstruct.report.diagrams import diagram_sheets
from xlstruct.report.drawing import Canvas, Curve, Note, graph
from xlstruct.report.working import Working
from xlstruct.xlsx.render import render

C = {"c": "http://schemas.openxmlformats.org/drawingml/2006/chart"}
CASES = ("ab", "a*", "1", "=B", "<O'Neil & 🌬>")


def parts(package, pattern):
    with zipfile.ZipFile(io.BytesIO(package)) as archive:
        names = [name for name in archive.namelist() if re.fullmatch(pattern, name)]
        return [etree.fromstring(archive.read(name)) for name in names]


def chart_parts(package):
    return parts(package, r"xl/charts/chart\d+\.xml")


def plotted(values, tab, series, part):
    """The values of the cells to which a series refers, on that tab."""
    _, cells = series.findtext(f"c:{part}//c:f", namespaces=C).split("!")
    column, top, _, bottom = range_boundaries(cells)
    rows = range(top, bottom + 1)
    return [values.get((tab, f"{get_column_letter(column)}{row}")) for row in rows]


def with_picked(sheet, names):
    """A copy of the sheet for each name, as written but for its drop-down cell."""
    copies = [replace(sheet, name=f"Pick{index}") for index in range(len(names))]
    book = openpyxl.load_workbook(io.BytesIO(render(copies, detached=True)))
    for copy, name in zip(copies, names, strict=True):
        cell = book[copy.name].cell(sheet.picker[0] + 1, sheet.picker[1] + 1)
        cell.value = name
        if isinstance(name, str):
            cell.data_type = "s"
    book.save(stream := io.BytesIO())
    return stream.getvalue()


def with_chart(sheet, title):
    """And no other, since each is slow to recompute and to audit."""
    return replace(sheet, charts=[placed for placed in sheet.charts if title in placed[0].title])


@pytest.fixture(scope="module")
def beam():
    return with_chart(diagram_sheets(models.solved(models.simple_beam(cases=CASES)))[0], "moment")


@pytest.fixture(scope="module")
def slanted():
    canvas = Canvas(models.solved(models.triangle_truss()).model)
    canvas.bar_forces(np.array([1.0, 2.0, 3.0]))
    return canvas.chart()


def test_the_drop_down_switches_strokes_labels_and_the_name_of_the_case(beam):
    picks = [*enumerate(CASES), (2, 1), (0, None)]
    truss = diagram_sheets(models.solved(models.triangle_truss()))
    ((chart, *_),) = beam.charts
    bars = replace(with_chart(truss[0], "Bar forces"), name="Truss")
    picked = with_picked(beam, [name for _, name in picks])
    values = assert_recomputes([[beam, bars]], also=[picked])[-1]
    written = chart_parts(render([beam]))[0].findall(".//c:ser", C)
    for index, (case, _) in enumerate(picks):
        read = partial(plotted, values, f"Pick{index}")
        for series, xml in zip(chart.series, written, strict=False):
            cells = np.array([read(xml, "xVal"), read(xml, "yVal")], float)
            np.testing.assert_allclose(cells.T, in_case(series.points, case), atol=0.051)
        shown = [read(xml, "tx")[0].strip() for xml in written[len(chart.series) :]]
        assert shown == [f"{10 * (case + 1) * 6**2 / 8:.0f}", f"Case: {CASES[case]}"]


def test_the_drop_down_lists_every_case_and_the_data_are_off_the_page(beam):
    sheet = openpyxl.load_workbook(io.BytesIO(render([beam]))).active
    (rule,) = sheet.data_validations.dataValidation
    names = [row[0] for row in sheet[rule.formula1.replace("$", "")]]
    assert [(cell.value, cell.data_type) for cell in names] == [(name, "s") for name in CASES]
    assert names[0].column > range_boundaries(sheet.print_area.split("!")[1])[2]


def test_charts_leave_no_switch_to_a_default_that_differs_between_programs(beam, slanted):
    work = Working("Truss")
    work.chart(slanted)
    for chart in chart_parts(render([beam, work.sheet()])):

        def values(tag, chart=chart):
            return [found.get("val") for found in chart.iterfind(f".//c:{tag}", C)]

        assert values("smooth") == ["0"] * len(chart.findall(".//c:ser", C))
        assert values("plotVisOnly") == values("varyColors") == values("roundedCorners") == ["0"]
        assert values("dispBlanksAs") == ["gap"]
        for label in chart.xpath(".//c:dLbl | .//c:dLbls", namespaces=C):
            shown = label.xpath("*[starts-with(local-name(), 'show')]/@val")
            assert sorted(shown) == ["0"] * 5 + ["1"]


def test_a_chart_keeps_its_size_whatever_the_width_of_the_columns(beam):
    (drawing,) = parts(render([beam]), r"xl/drawings/drawing\d+\.xml")
    sizes = [
        (int(e.get("cx")), int(e.get("cy"))) for e in drawing.iterfind("{*}oneCellAnchor/{*}ext")
    ]
    assert sizes == [(9525 * chart.width, 9525 * chart.height) for chart, *_ in beam.charts]


def test_a_label_that_rises_to_the_right_has_a_negative_rotation(slanted):
    """DrawingML turns clockwise, in 60,000ths of a degree. The rafters are at 36.9 degrees."""
    work = Working("Truss")
    work.chart(slanted)
    (chart,) = chart_parts(render([work.sheet()]))
    turns = {
        label.findtext(".//{*}t"): int(label.find(".//{*}bodyPr").get("rot")) / 60000
        for label in chart.iterfind(".//c:dLbl", C)
    }
    assert turns == {"1": 0, "2": -35, "3": 35}


def test_names_stay_text_in_titles_and_legends():
    work = Working("O'Neil", "Graph")
    curves = [Curve([0, 1], [0, 1], name) for name in ("=a!B1", "<a&b>")]
    work.chart(replace(graph("x\x01<y>", "x", "y", curves), description='"quoted"'))
    (chart,) = chart_parts(render([work.sheet()]))
    assert chart.xpath(".//c:ser/c:tx/c:v/text()", namespaces=C) == ["=a!B1", "<a&b>"]
    assert chart.findtext(".//c:title//{*}t", namespaces=C) == "x <y>"
    assert chart.findtext(".//c:f", namespaces=C).startswith("'O''Neil'!")


def test_the_charts_meet_the_schema(beam, slanted, tmp_path):
    work = Working("Graph", "Graph")
    curves = [Curve([1, 2], [1, 10], "named", markers=True), Curve([1, 2], [5, 5])]
    work.chart(graph("t", "x", "y", curves, notes=[Note(1, 1, "here")], log_y=True))
    work.chart(slanted)
    path = tmp_path / "charts.xlsx"
    path.write_bytes(render([beam, work.sheet()], detached=True))
    assert_valid_package(path)
