"""Writes a sheet's charts as native scatter charts, with their data beside the printed part.

Fixed labels are the custom labels of one series. A label that follows the drop-down is a series of
one point that shows its own name, the only kind that LibreOffice as well as Excel keeps up to date.
"""

import re
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from xlsxwriter.chart_scatter import ChartScatter

from xlstruct.model import Floats
from xlstruct.report.chart import Chart, Texts
from xlstruct.xlsx import chart_xml
from xlstruct.xlsx.chart_data import Block, ChartData
from xlstruct.xlsx.chart_xml import Plotted, series_xml

EMU_PER_PIXEL = 9525


def write_charts(
    workbook: Any,
    worksheet: Any,
    placed: Sequence[tuple[Chart, int, int, int]],
    *,
    data_column: int,
    picker: tuple[int, int, str] | None = None,
) -> None:
    """`placed` gives each chart's row, column and offset in pixels from that column's left edge.

    `picker` is the row and column of the drop-down cell, and the case that it names at first.
    """
    if not placed:
        return
    data = ChartData(worksheet, data_column)
    cases = next((chart.cases for chart, *_ in placed if chart.cases), ())
    if picker and cases:
        data.pick(cases, *picker)
    for chart, row, column, offset in placed:
        description = " ".join((chart.description or chart.title or "The structure").split())
        options = {"x_offset": offset, "object_position": 2, "description": description}
        native = _Written(_xml(chart, data))
        native.set_size({"width": chart.width, "height": chart.height})
        workbook.charts.append(native)
        worksheet.insert_chart(row, column, native, options)
    data.hide()


def with_fixed_sizes(drawing_xml: str, charts: Sequence[Chart]) -> str:
    """A sheet's drawing with each chart held by one corner, at its own size.

    Held by two it would stretch with the columns, whose width depends on the workbook's font.
    """
    sizes = (
        f'<xdr:ext cx="{c.width * EMU_PER_PIXEL}" cy="{c.height * EMU_PER_PIXEL}"/>' for c in charts
    )
    drawing_xml = re.sub(r"<xdr:to>.*?</xdr:to>", lambda _: next(sizes), drawing_xml)
    return re.sub(r"<(/?)xdr:twoCellAnchor[^>]*>", r"<\1xdr:oneCellAnchor>", drawing_xml)


class _Written(ChartScatter):  # type: ignore[misc]
    """XlsxWriter anchors and packs this chart, but its XML is given."""

    def __init__(self, xml: str) -> None:
        super().__init__()
        self.embedded = True
        self.series = [xml]  # it refuses a chart whose list is empty
        self._xml = xml

    def _assemble_xml_file(self) -> None:
        self.fh.write(self._xml)
        self._xml_close()


def _xml(chart: Chart, data: ChartData) -> str:
    series = [
        series_xml(
            _plotted(*_blocks(chart, one.points, data)), one.pen, chart_xml.typed_name(one.name)
        )
        for one in chart.series
    ]
    for texts in chart.texts:
        series += _labels(chart, texts, data)
    if not series:  # Excel refuses a chart without one
        series.append(series_xml(_plotted(*_blocks(chart, np.zeros((1, 2)), data))))
    named = [index for index, one in enumerate(chart.series) if one.name]
    return chart_xml.chart_space(chart, series, named)


def _labels(chart: Chart, texts: Texts, data: ChartData) -> Iterator[str]:
    x, y = _blocks(chart, texts.points, data)
    if texts.points.ndim == 2:
        labels = chart_xml.typed_labels(texts)
        yield series_xml(_plotted(x, y), labels=labels)
        return
    labels, names = chart_xml.name_as_label(texts), data.texts(texts.texts)
    for index, shown in enumerate(names.values):
        name = chart_xml.name_from_cell(names.one(index).cells, shown)
        yield series_xml(_plotted(x.one(index), y.one(index)), name=name, labels=labels)


def _blocks(chart: Chart, points: Floats, data: ChartData) -> tuple[Block, Block]:
    if points.ndim == 3 and not data.cases:
        raise ValueError(f"The chart {chart.title!r} has several cases, but its sheet no picker.")
    if chart.is_drawing:
        points = np.round(points, 1)
    return data.numbers(points[..., 0]), data.numbers(points[..., 1])


def _plotted(x: Block, y: Block) -> Plotted:
    return Plotted(x.cells, x.values, y.cells, y.values)
