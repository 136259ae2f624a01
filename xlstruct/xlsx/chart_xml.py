"""The XML of a scatter chart, with every switch written out.

XlsxWriter leaves out what Excel 2007 took as off. In a workbook from any later program the same
silence means on: smoothed lines, blanks as zeros, hidden data unplotted, every kind of label. Our
charts are grafted into such workbooks, so they leave nothing to a default.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from xml.sax.saxutils import escape, quoteattr

from xlstruct.report.chart import Axis, Chart, Font, Pen, Texts

EMU_PER_POINT = 12700
ANGLE_UNITS = -60000  # to a degree anticlockwise
TITLE = Font("#222222", 10.0, bold=True)
AXIS_TITLE = Font("#444444", 9.0)
SMALL = Font("#444444", 8.0)
NO_PEN = Pen(width=0)

_NAMESPACES = (
    'xmlns:c="http://schemas.openxmlformats.org/drawingml/2006/chart" '
    'xmlns:a="http://schemas.openxmlformats.org/drawingml/2006/main"'
)
_DASHES = {"solid": "solid", "dash": "dash", "square_dot": "sysDash", "dash_dot": "dashDot"}
_SIDES = {"center": "ctr", "above": "t", "below": "b", "left": "l", "right": "r"}
_SHOWABLE = ("LegendKey", "Val", "CatName", "SerName", "Percent", "BubbleSize")
_UNWRITABLE = re.compile(r"[\x00-\x1f\ud800-\udfff\ufffe\uffff]")
# Labels are placed as single lines with no margins.
_LABEL_FORM = 'vert="horz" wrap="none" lIns="0" tIns="0" rIns="0" bIns="0" anchor="ctr"'
_X_ID, _Y_ID = 50010001, 50010002


@dataclass(frozen=True)
class Plotted:
    """The cells of a series, as references and the values that they hold."""

    x_cells: str
    x: Sequence[float | None]
    y_cells: str
    y: Sequence[float | None]


def chart_space(chart: Chart, series: Sequence[str], in_legend: Sequence[int]) -> str:
    """`series` are from `series_xml`, in the order of drawing."""
    numbered = "".join(
        f"<c:ser>{_set(idx=index, order=index)}{body}</c:ser>" for index, body in enumerate(series)
    )
    whole = _layout('<c:layoutTarget val="inner"/>', x=0, y=0, w=1, h=1)
    plot = (
        f"{whole if chart.is_drawing else '<c:layout/>'}"
        f"<c:scatterChart>{_set(scatterStyle='lineMarker', varyColors=0)}{numbered}"
        f"{_set(axId=_X_ID)}{_set(axId=_Y_ID)}</c:scatterChart>"
        f"{_axis(chart.x, chart.y, upright=False)}{_axis(chart.y, chart.x, upright=True)}"
        f"{_clear()}"
    )
    corner = _layout(x=3 / chart.width, y=2 / chart.height) if chart.is_drawing else ""
    title = _title(chart.title, TITLE, layout=corner)
    return (
        '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
        f"<c:chartSpace {_NAMESPACES}>{_set(roundedCorners=0)}<c:chart>{title}"
        f"{_set(autoTitleDeleted=int(not title))}<c:plotArea>{plot}</c:plotArea>"
        f"{_legend(len(series), in_legend)}{_set(plotVisOnly=0, dispBlanksAs='gap')}</c:chart>"
        f"{_white()}</c:chartSpace>"
    )


def series_xml(plotted: Plotted, pen: Pen = NO_PEN, name: str = "", labels: str = "") -> str:
    """`name` and `labels` are XML from the functions below."""
    marker = _set(symbol=pen.marker or "none")
    if pen.marker:
        fill, rim = _fill("#FFFFFF" if pen.hollow else pen.colour), _line(Pen(pen.colour, 0.5))
        marker += f"{_set(size=pen.marker_size)}<c:spPr>{fill}{rim}</c:spPr>"
    return (
        f"{name}<c:spPr>{_line(pen)}</c:spPr><c:marker>{marker}</c:marker>{labels}"
        f"<c:xVal>{_numbers(plotted.x_cells, plotted.x)}</c:xVal>"
        f'<c:yVal>{_numbers(plotted.y_cells, plotted.y)}</c:yVal><c:smooth val="0"/>'
    )


def typed_name(name: str) -> str:
    return f"<c:tx><c:v>{_text(name)}</c:v></c:tx>" if name else ""


def name_from_cell(cell: str, shown: str) -> str:
    cache = f'<c:strCache><c:ptCount val="1"/><c:pt idx="0"><c:v>{_text(shown)}</c:v></c:pt>'
    return f"<c:tx><c:strRef><c:f>{escape(cell)}</c:f>{cache}</c:strCache></c:strRef></c:tx>"


def typed_labels(texts: Texts) -> str:
    body, backing, manner = _label_style(texts, "Val")
    labels = "".join(
        f'<c:dLbl><c:idx val="{index}"/>{_rich(text, texts.font, body)}{backing}{manner}</c:dLbl>'
        for index, text in enumerate(texts.texts[0])
    )
    return f"<c:dLbls>{labels}{backing}{_lettering(texts.font, body)}{manner}</c:dLbls>"


def name_as_label(texts: Texts) -> str:
    body, backing, manner = _label_style(texts, "SerName")
    return f"<c:dLbls>{backing}{_lettering(texts.font, body)}{manner}</c:dLbls>"


def _label_style(texts: Texts, shown: str) -> tuple[str, str, str]:
    body = f'<a:bodyPr rot="{texts.angle * ANGLE_UNITS}" {_LABEL_FORM}/>'
    backing = _white() if texts.backed else _clear()
    return body, backing, _set(dLblPos=_SIDES[texts.side]) + _showing(shown)


def _numbers(cells: str, values: Sequence[float | None]) -> str:
    points = "".join(
        [f'<c:pt idx="{i}"><c:v>{v}</c:v></c:pt>' for i, v in enumerate(values) if v is not None]
    )
    return (
        f"<c:numRef><c:f>{escape(cells)}</c:f><c:numCache><c:formatCode>General</c:formatCode>"
        f'<c:ptCount val="{len(values)}"/>{points}</c:numCache></c:numRef>'
    )


def _axis(axis: Axis, other: Axis, *, upright: bool) -> str:
    scaling = _set(logBase=10) if axis.log else ""
    scaling += _set(orientation="minMax", max=axis.high, min=axis.low)
    parts = [
        f"{_set(axId=_Y_ID if upright else _X_ID)}<c:scaling>{scaling}</c:scaling>",
        _set(delete=int(not axis.visible), axPos="l" if upright else "b"),
    ]
    if axis.visible:
        grid = _line(Pen("#E3E3E3", 0.5))
        body = '<a:bodyPr rot="-5400000" vert="horz"/>' if upright else "<a:bodyPr/>"
        parts += [f"<c:majorGridlines><c:spPr>{grid}</c:spPr></c:majorGridlines>"]
        parts += [_title(axis.title, AXIS_TITLE, body)]
    parts += [
        f'<c:numFmt formatCode={quoteattr(axis.number_format)} sourceLinked="0"/>',
        _set(majorTickMark="none", minorTickMark="none", tickLblPos="low"),
        f"<c:spPr>{_line(Pen('#808080', 0.75))}</c:spPr>{_lettering(SMALL)}",
        _set(crossAx=_X_ID if upright else _Y_ID, crosses="min" if other.log else "autoZero"),
        _set(crossBetween="midCat") + (_set(majorUnit=axis.step) if axis.step else ""),
    ]
    return f"<c:valAx>{''.join(parts)}</c:valAx>"


def _title(text: str, font: Font, body: str = "<a:bodyPr/>", layout: str = "") -> str:
    """One with a layout lies over the plot."""
    if not text:
        return ""
    return f"<c:title>{_rich(text, font, body)}{layout}{_set(overlay=int(bool(layout)))}</c:title>"


def _legend(count: int, shown: Sequence[int]) -> str:
    if not shown:
        return ""
    hidden = "".join(
        f"<c:legendEntry>{_set(idx=index, delete=1)}</c:legendEntry>"
        for index in range(count)
        if index not in shown
    )
    return f"<c:legend>{_set(legendPos='b')}{hidden}{_set(overlay=0)}{_lettering(SMALL)}</c:legend>"


def _layout(target: str = "", **fractions: float) -> str:
    placing = f"{target}{_set(xMode='edge', yMode='edge', **fractions)}"
    return f"<c:layout><c:manualLayout>{placing}</c:manualLayout></c:layout>"


def _rich(text: str, font: Font, body: str) -> str:
    paragraphs = "".join(
        f'<a:p><a:pPr algn="l">{_font("defRPr", font)}</a:pPr>'
        f"<a:r>{_font('rPr', font)}<a:t>{_text(line)}</a:t></a:r></a:p>"
        for line in text.split("\n")
    )
    return f"<c:tx><c:rich>{body}<a:lstStyle/>{paragraphs}</c:rich></c:tx>"


def _lettering(font: Font, body: str = "<a:bodyPr/>") -> str:
    paragraph = f'<a:p><a:pPr>{_font("defRPr", font)}</a:pPr><a:endParaRPr lang="en-US"/></a:p>'
    return f"<c:txPr>{body}<a:lstStyle/>{paragraph}</c:txPr>"


@lru_cache(maxsize=256)
def _font(tag: str, font: Font) -> str:
    style = f'sz="{round(font.size * 100)}" b="{font.bold:d}" i="{font.italic:d}"'
    return f'<a:{tag} {style}>{_fill(font.colour)}<a:latin typeface="Calibri"/></a:{tag}>'


@lru_cache(maxsize=256)
def _line(pen: Pen) -> str:
    if not pen.width:
        return "<a:ln><a:noFill/></a:ln>"
    style = f'{_fill(pen.colour)}<a:prstDash val="{_DASHES[pen.dash]}"/><a:round/>'
    return f'<a:ln w="{round(pen.width * EMU_PER_POINT)}" cap="flat">{style}</a:ln>'


def _fill(colour: str) -> str:
    return f'<a:solidFill><a:srgbClr val="{colour.removeprefix("#")}"/></a:solidFill>'


def _white() -> str:
    return f"<c:spPr>{_fill('#FFFFFF')}{_line(NO_PEN)}</c:spPr>"


def _clear() -> str:
    return f"<c:spPr><a:noFill/>{_line(NO_PEN)}</c:spPr>"


def _showing(shown: str) -> str:
    return "".join(f'<c:show{kind} val="{kind == shown:d}"/>' for kind in _SHOWABLE)


def _set(**values: object) -> str:
    return "".join(f'<c:{tag} val="{value}"/>' for tag, value in values.items())


def _text(text: str) -> str:
    return escape(_UNWRITABLE.sub(" ", text))
