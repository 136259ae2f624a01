"""A table of working, built a row at a time.

Each of its columns takes as many of the sheet's as its text needs. One too wide for the page is
broken into bands, between its groups, with the row labels repeated.
"""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from functools import cache, partial
from itertools import groupby
from typing import Literal, TypeAlias

from xlstruct.report.formula import Cell, Given, Operand
from xlstruct.report.lettering import BOLD, INDENT, columns_for, text_width, wrapped
from xlstruct.report.lines import Line, Piece, caption, fitted, gap, placed, text_of
from xlstruct.report.number_formats import exact_formats, is_number, shared_formats
from xlstruct.report.sheet import Align, Role, Style

Header: TypeAlias = str | tuple[str, str]
Formats: TypeAlias = Literal["columns", "rows", "table", "matrix", "typed"]
VERDICTS = ("OK", "FAIL")
_ONE_COLUMN = 53  # pixels of a header
_KEPT_WHOLE = 26  # rows of a table that is better not split between pages


@dataclass(frozen=True)
class _Row:
    cells: list[Cell]
    like: str | None = None
    strong: bool = False
    rule: bool = False
    is_total: bool = False
    subheading: str = ""


class TableBuilder:
    def __init__(
        self,
        headers: Sequence[Header],
        page: int,
        title: str = "",
        groups: Sequence[tuple[str, int]] = (),
        labels: int = 1,
        formats: Formats = "columns",
        fill: bool = False,
    ) -> None:
        self._headers = [(h, "") if isinstance(h, str) else h for h in headers]
        self._page, self._title, self._formats, self._fill = page, title, formats, fill
        self._labels = min(labels, len(headers))
        self._grouped = bool(groups)
        # The number and name of each column's group; one that has none stands alone.
        self._groups = [(i, name) for i, (name, count) in enumerate(groups) for _ in range(count)]
        self._groups += [(-1 - i, "") for i in range(len(headers) - len(self._groups))]
        self._rows: list[_Row] = []

    def row(
        self,
        *items: "Operand | None",
        like: str | None = None,
        strong: bool = False,
        rule: bool = False,
    ) -> list[Cell]:
        """Rows `like` the same thing share one number format."""
        self._rows.append(_Row(self._cells(items), like, strong, rule))
        return list(self._rows[-1].cells)

    def total(self, *items: "Operand | None", like: str | None = None) -> list[Cell]:
        self._rows.append(_Row(self._cells(items), like, strong=True, rule=True, is_total=True))
        return list(self._rows[-1].cells)

    def subheading(self, text: str) -> None:
        self._rows.append(_Row([], subheading=text))

    def column(self, index: int) -> list[Cell]:
        """Its cells so far, totals left out."""
        return [row.cells[index] for row in self._rows if row.cells and not row.is_total]

    def lines(self) -> list[Line]:
        columns = [[r.cells[i] for r in self._rows if r.cells] for i in range(len(self._headers))]
        numeric = [any(map(is_number, cells)) for cells in columns]
        spans, formats = self._spans(columns, numeric), self._number_formats()
        lines = [gap(6)]
        for number, band in enumerate(self._bands(spans)):
            starts = [sum(spans[i] for i in band[:n]) for n in range(len(band))]
            slots = [
                _Slot(i, start, spans[i], numeric[i], self._opens_group(i))
                for i, start in zip(band, starts, strict=True)
            ]
            lines += [*self._band(slots, formats, is_first=not number), gap()]
        return lines

    def _cells(self, items: Sequence["Operand | None"]) -> list[Cell]:
        spare = len(self._headers) - len(items)
        if spare < 0:
            raise ValueError(f"A row of {len(items)} items under {len(self._headers)} headers")
        return [placed(item) for item in (*items, *[None] * spare)]

    def _opens_group(self, i: int) -> bool:
        return (
            self._grouped
            and i > 0
            and self._groups[i] != self._groups[i - 1]
            and any(name for _, name in self._groups[i - 1 : i + 1])
        )

    def _number_formats(self) -> dict[Cell, str]:
        sets: dict[Hashable, list[Cell]] = defaultdict(list)
        for r, row in enumerate(self._rows):
            shared = row.like or {"rows": (r,), "table": "all", "matrix": "all"}.get(self._formats)
            for c, cell in enumerate(row.cells):
                if is_number(cell):
                    sets[shared if shared and c >= self._labels else c].append(cell)
        choose = partial(shared_formats, mixed=self._formats == "matrix")
        return {
            cell: code
            for cells in sets.values()
            for cell, code in zip(
                cells,
                exact_formats(cells) if self._formats == "typed" else choose(cells),
                strict=True,
            )
        }

    def _spans(self, columns: list[list[Cell]], numeric: list[bool]) -> list[int]:
        """Room for all text on one line; then the widest columns wrap, if that avoids a break."""
        wanted = [self._span(i, *pair) for i, pair in enumerate(zip(columns, numeric, strict=True))]
        least = [min(span, 2) for span in wanted]
        if self._formats == "typed":
            unwrapped = [
                max(s, min(_on_one_line(h), 2))
                for s, (h, _) in zip(wanted, self._headers, strict=True)
            ]
            wanted = unwrapped if sum(unwrapped) <= self._page else wanted
        if sum(least) > self._page:
            return [min(span, 3) for span in wanted]
        while sum(wanted) > self._page:
            wanted[wanted.index(max(wanted))] -= 1
        if self._fill:
            wanted[0] += self._page - sum(wanted)
        return wanted

    def _span(self, i: int, cells: list[Cell], is_numeric: bool) -> int:
        header, unit = self._headers[i]
        indent = INDENT if i and not is_numeric else 0
        word = max(map(text_width, [*header.split(), *unit.split(), ""]))
        is_long = len(wrapped(header, _ONE_COLUMN)) > 3
        for_header = max(columns_for(word * BOLD + indent), 1 + is_long)
        if self._formats == "matrix" and i >= self._labels:
            for_header = 1
        widest = max((text_width(text_of(cell)) for cell in cells), default=0.0)
        return min(max(columns_for(widest * BOLD + indent), min(for_header, 3)), self._page - 1)

    def _bands(self, spans: list[int]) -> list[list[int]]:
        labels = list(range(self._labels))
        while sum(spans[i] for i in labels) > self._page - 3 and sum(spans) > self._page:
            labels.pop()
        self._labels = len(labels)
        room = self._page - sum(spans[i] for i in labels)
        bands: list[list[int]] = [[]]
        for _, members in groupby(range(len(labels), len(spans)), self._groups.__getitem__):
            group = list(members)
            for part in [group] if sum(spans[i] for i in group) <= room else [[i] for i in group]:
                if bands[-1] and sum(spans[i] for i in bands[-1] + part) > room:
                    bands.append([])
                bands[-1] += part
        return [labels + band for band in bands]

    def _band(self, slots: list["_Slot"], formats: dict[Cell, str], is_first: bool) -> list[Line]:
        header = self._header(slots)
        continued = [caption(f"{self._title} (continued)", self._page)] if self._title else []
        repeated = continued + header
        body = []
        for number, row in enumerate(self._rows, 1):
            rules = "t" * row.rule + "b" * (number == len(self._rows))
            if row.subheading:
                width = slots[-1].start + slots[-1].span
                line = fitted([Piece(0, row.subheading, Style(bold=True), width)], keep=True)
            else:
                line = self._body_line(row, slots, formats, rules, is_first)
                ends = number < 3 or number >= len(self._rows) - 2
                line.keep = number < len(self._rows) and (ends or self._rows[number].is_total)
                line.cling = number < len(self._rows) <= _KEPT_WHOLE
            line.header = repeated
            body.append(line)
        if is_first and self._title:
            return [caption(self._title, self._page), *header, *body]
        return repeated + body

    def _body_line(
        self, row: _Row, slots: list["_Slot"], formats: dict[Cell, str], rules: str, is_first: bool
    ) -> Line:
        pieces = []
        for slot in slots:
            cell = row.cells[slot.index]
            role: Role = "given" if isinstance(cell, Given) else "plain"
            role = "status" if cell.value in VERDICTS else role
            style = slot.style(role, rules, formats.get(cell, "General"), row.strong)
            if not is_first and slot.index < self._labels:
                cell = Cell(cell if cell.formula is not None or role == "given" else cell.value)
            pieces.append(Piece(slot.start, cell, style, slot.span))
        return fitted(pieces)

    def _header(self, slots: list["_Slot"]) -> list[Line]:
        has_units = any(self._headers[slot.index][1] for slot in slots)
        rows: list[list[Piece]] = []
        if self._grouped:
            rows.append([])
            for (_, name), members in groupby(slots, lambda slot: self._groups[slot.index]):
                group = list(members)
                style = group[0].style("header", "", bold=True)._replace(align="center", indent=0)
                rows[0].append(Piece(group[0].start, name, style, sum(s.span for s in group)))
        for part in (0, 1) if has_units else (0,):
            rules = "b" if part == has_units else ""
            texts = [self._headers[slot.index][part] for slot in slots]
            rows.append(
                [
                    Piece(slot.start, text, slot.style("header", rules, bold=not part), slot.span)
                    for slot, text in zip(slots, texts, strict=True)
                ]
            )
        return [fitted(row, keep=True, extra=1) for row in rows if any(p.content for p in row)]


@dataclass(frozen=True)
class _Slot:
    """Where one column of the table lies in one band."""

    index: int
    start: int
    span: int
    numeric: bool
    opens_group: bool

    def style(self, role: Role, rules: str, code: str = "General", bold: bool = False) -> Style:
        align: Align = "right" if self.numeric and self.start else "left"
        indent = int(align == "left" and self.start > 0)
        return _style(role, align, code, bold, False, indent, rules + "l" * self.opens_group)


def _on_one_line(header: str) -> int:
    return columns_for(text_width(header) * BOLD + INDENT * (" " in header))


_style = cache(Style)
