"""A calculation sheet, written from top to bottom.

The author says what comes next, and gets back cells to use in later formulas. Addresses, number
formats, row heights and page breaks are settled when the sheet is finished.
"""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import count

from xlstruct.report.chart import Chart
from xlstruct.report.drawing import at_one_scale
from xlstruct.report.formula import Cell, Given, Operand, as_expr
from xlstruct.report.functions import ABS, IF, MAX, MINVERSE, MMULT, Array, as_array
from xlstruct.report.layout import lay_out
from xlstruct.report.lettering import BOLD, columns_for, text_width
from xlstruct.report.lines import Block, Line, Piece, fitted, gap, placed
from xlstruct.report.number_formats import is_number, shared_formats, to_figures
from xlstruct.report.sheet import COLUMN_WIDTH, Role, Sheet, Style, page_columns
from xlstruct.report.tabulation import VERDICTS, Formats, Header, TableBuilder

_CHART_ROW = 20
_SHORT_LIST = 8  # never split between pages
_LABEL, _SYMBOL = 5, 3  # columns of a result line, before its value and unit


class Flow:
    """A stretch of a sheet. In any text, _{...} is a subscript and ^{...} a superscript."""

    def __init__(self, page: int) -> None:
        self._page = page
        self._items: list[Line | Block] = []

    def reserve(self) -> "Flow":
        """A place kept here, to be filled once the working below has given its answer."""
        flow = Flow(self._page)
        self._items.append(flow)
        return flow

    def step(self, title: str, purpose: str = "", equation: str = "") -> None:
        self._items += [gap(12), _Step(title, self._page), gap(4)]
        if purpose:
            self._paragraph(purpose, Style(), keep=True)
        if equation:
            self.equation(equation)

    def section(self, title: str) -> None:
        """As prominent as a step, with no number."""
        self._items += [gap(12), _banner(title, self._page), gap(4)]

    def heading(self, text: str) -> None:
        self._items.append(gap())
        self._paragraph(text, Style("heading"), keep=True, extra=3)

    def text(self, text: str) -> None:
        self._paragraph(text, Style(), keep=text.endswith(":"))

    def note(self, text: str) -> None:
        self._paragraph(text, Style("note"))

    def warning(self, text: str) -> None:
        self._paragraph(text, Style("warning"))

    def equation(self, text: str) -> None:
        self._paragraph(text, Style("equation", indent=2), keep=True, extra=6)

    def bullets(self, texts: Iterable[str]) -> None:
        listed = list(texts)
        for number, text in enumerate(listed, 1):
            self._paragraph(f"•  {text}", Style(), keep=number < len(listed) <= _SHORT_LIST)

    def page_break(self) -> None:
        self._items.append(Line(height=4, opens_page=True, is_gap=True))

    def link(self, text: str, sheet: str, note: str = "", page: int | None = None) -> None:
        room = self._page - 3 - (page is not None)
        pieces = [Piece(0, text, Style("link"), 3, sheet), Piece(3, note, Style(), room)]
        if page is not None:
            pieces.append(Piece(self._page - 1, f"page {page}", Style(align="right")))
        self._items.append(replace(fitted(pieces), cling=True))

    def record(self, label: str, text: str, key: str) -> None:
        """A line of text that lines up with the links."""
        pieces = [
            Piece(0, label, Style(), 3),
            Piece(3, placed(Cell(text, key)), Style(), self._page - 3),
        ]
        self._items.append(replace(fitted(pieces), cling=True))

    def given(
        self,
        label: str,
        value: Operand,
        unit: str = "",
        *,
        symbol: str = "",
        key: str | None = None,
    ) -> Cell:
        return self.result(label, Given(value), unit, symbol=symbol, key=key)

    def result(
        self,
        label: str,
        operand: Operand,
        unit: str = "",
        *,
        symbol: str = "",
        key: str | None = None,
        strong: bool = False,
        decimals: int | None = None,
    ) -> Cell:
        """One line: what it is, its symbol or equation, its value and its unit."""
        cell = placed(operand)
        cell.key = cell.key if key is None else key
        cell.decimals = cell.decimals if decimals is None else decimals
        role: Role = "given" if isinstance(cell, Given) else "plain"
        code = shared_formats([cell])[0] if is_number(cell) else "General"
        style = Style("status" if cell.value in VERDICTS else role, "right", code, strong)
        end = _LABEL + _SYMBOL
        wide = columns_for(text_width(cell.value) * BOLD) if isinstance(cell.value, str) else 1
        start = end + 1 - min(wide, 4)
        symbol = f"{symbol} =" if symbol else ""
        split = start - min(columns_for(text_width(symbol) * 1.15), start - 3) if symbol else start
        pieces = [
            Piece(0, label, Style(bold=strong), split),
            Piece(start, cell, style, end + 1 - start),
            Piece(end + 1, unit, Style(bold=strong, indent=1), self._page - end - 1),
        ]
        if symbol:
            pieces.append(Piece(split, symbol, Style("equation", "right"), start - split))
        self._items.append(fitted(pieces, extra=2))
        return cell

    def check(
        self,
        label: str,
        a: Operand,
        b: Operand,
        *,
        tolerance: float = 1e-6,
        scale: "Operand | None" = None,
    ) -> Cell:
        """OK while `a` and `b` differ by no more than `tolerance` × `scale`."""
        left, right = as_expr(a), as_expr(b)
        if scale is None:
            terms, value = max(left.size, right.size), max(abs(left.number), abs(right.number))
            sides = [ABS(side) for side in (left, right) if side.parts != ("0",)]
            # A sum that should vanish is judged against the terms that made it.
            vanishes = not value > terms * tolerance
            scale = MAX(sides, [to_figures(terms, 1)] if vanishes else [])
        holds = ABS(left - right) <= tolerance * as_expr(scale)
        return self.result(label, IF(holds, *VERDICTS))

    def table(
        self,
        headers: Sequence[Header],
        *,
        title: str = "",
        groups: Sequence[tuple[str, int]] = (),
        labels: int = 1,
        formats: Formats = "columns",
        fill: bool = False,
    ) -> TableBuilder:
        """`fill` widens the first column until the table is as wide as the page."""
        table = TableBuilder(headers, self._page, title, groups, labels, formats, fill)
        self._keep_introduction()
        self._items.append(table)
        return table

    def matrix(
        self,
        rows: "Array | Iterable[Iterable[Operand | None]]",
        row_names: Sequence[str],
        column_names: Sequence[Header],
        *,
        title: str = "",
        corner: str = "",
        given: bool = False,
    ) -> list[list[Cell]]:
        table = self.table([corner, *column_names], title=title, formats="matrix")
        items = rows.items() if isinstance(rows, Array) else rows
        return [
            table.row(name, *(Given(x) if given and not isinstance(x, Cell) else x for x in row))[
                1:
            ]
            for name, row in zip(row_names, items, strict=True)
        ]

    def solve(
        self,
        matrix: Sequence[Sequence[Cell]],
        rhs: Sequence[Cell],
        names: Sequence[str],
        *,
        units: str | Sequence[str] = "",
        title: str = "",
        negate: bool = False,
        keys: Sequence[str] | None = None,
    ) -> list[Cell]:
        """The live solution of matrix × x = rhs, or of matrix × x + rhs = 0 if `negate`."""
        if not names:
            return []
        solution = MMULT(MINVERSE(matrix), as_array([[cell] for cell in rhs]))
        each_unit = [units] * len(names) if isinstance(units, str) else units
        table = self.table(
            ["Unknown", "Value", "Unit" if any(each_unit) else ""], title=title, formats="matrix"
        )
        each_key: Sequence[str | None] = keys or [None] * len(names)
        return [
            table.row(name, Cell(-x if negate else x, key), unit)[1]
            for name, (x,), unit, key in zip(
                names, solution.items(), each_unit, each_key, strict=True
            )
        ]

    def chart(self, chart: Chart) -> None:
        self.charts(chart)

    def charts(self, *charts: Chart) -> None:
        """Side by side, on as many rows as they need."""
        self._keep_introduction()
        rows: list[list[tuple[Chart, int]]] = []
        left = width = self._page * COLUMN_WIDTH
        for chart in at_one_scale(charts):
            if left + chart.width > width:
                rows.append([])
                left = 0
            rows[-1].append((chart, left))
            left += chart.width + 6
        for row in rows:
            height = max(chart.height for chart, _ in row)
            first = Line(height=_CHART_ROW, keep=True, charts=row)
            rest = [Line(height=_CHART_ROW, keep=True) for _ in range(height // _CHART_ROW - 1)]
            self._items += [gap(4), first, *rest, Line(height=height % _CHART_ROW + 4), gap(4)]

    def picker(self, label: str, opening: str) -> None:
        """The drop-down cell that picks the load case of this sheet's charts."""
        cell = placed(Given(opening, key="picker"))
        style = Style("given", number_format="@", bold=True, rules="b")
        line = fitted([Piece(0, label, Style(bold=True), 2), Piece(2, cell, style, 4)], keep=True)
        line.is_picker = True
        self._items.append(line)

    def lines(self) -> list[Line]:
        return [
            line
            for item in self._items
            for line in ([item] if isinstance(item, Line) else item.lines())
        ]

    def _steps(self) -> list["_Step"]:
        nested = (item._steps() if isinstance(item, Flow) else [item] for item in self._items)
        return [item for items in nested for item in items if isinstance(item, _Step)]

    def _keep_introduction(self) -> None:
        """A paragraph, or a given value, stays on the page of the table or chart that follows."""
        last = self._items[-1] if self._items else None
        if isinstance(last, Line) and (
            len(last.pieces) == 1 or any(isinstance(p.content, Given) for p in last.pieces)
        ):
            last.keep = True

    def _paragraph(self, text: str, style: Style, keep: bool = False, extra: int = 0) -> None:
        self._items.append(fitted([Piece(0, text, style, self._page)], keep=keep, extra=extra))


class Working(Flow):
    def __init__(self, name: str, title: str = "", *, landscape: bool = False) -> None:
        super().__init__(page_columns(landscape))
        self._name, self._title, self._landscape = name, title or name, landscape

    def sheet(self) -> Sheet:
        for step, number in zip(self._steps(), count(1)):
            step.number = number
        return lay_out(self._name, self._title, self.lines(), self._landscape)


class _Step:
    def __init__(self, title: str, page: int) -> None:
        self.title, self.page, self.number = title, page, 0

    def lines(self) -> list[Line]:
        return [_banner(f"{self.number}.  {self.title}", self.page)]


def _banner(text: str, page: int) -> Line:
    return fitted([Piece(0, text, Style("step", rules="b"), page)], keep=True, extra=5)
