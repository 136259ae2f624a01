"""A sheet before it is laid out: lines of pieces, with no row numbers yet."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, Protocol

from xlstruct.report.chart import Chart
from xlstruct.report.formula import Cell, Operand
from xlstruct.report.lettering import header_lines, height_of, line_count, room_in
from xlstruct.report.sheet import COLUMN_WIDTH, ROW_HEIGHT, Style


class Piece(NamedTuple):
    col: int
    content: Cell | str | None
    style: Style = Style()
    span: int = 1
    link: str = ""


@dataclass(eq=False)
class Line:
    pieces: Sequence[Piece] = ()
    height: int = ROW_HEIGHT
    keep: bool = False  # on the same page as the next line
    cling: bool = False  # likewise, unless that would leave much of a page empty
    header: Sequence["Line"] = ()  # repeated above it, if it opens a page
    charts: Sequence[tuple[Chart, int]] = ()  # each with its distance from the left
    opens_page: bool = False
    is_gap: bool = False
    is_picker: bool = False  # its last piece is the drop-down cell

    @property
    def role(self) -> str:
        return self.pieces[0].style.role if self.pieces else ""

    @property
    def text(self) -> str:
        return text_of(self.pieces[0].content) if self.pieces else ""


class Block(Protocol):
    """Something that may still be growing, and gives its lines when the sheet is finished."""

    def lines(self) -> list[Line]: ...


def gap(height: int = 8) -> Line:
    return Line(height=height, is_gap=True)


def caption(text: str, span: int) -> Line:
    """The line above a table."""
    return fitted([Piece(0, text, Style(bold=True), span)], keep=True, extra=2)


def placed(item: "Operand | None") -> Cell:
    """The cell that shows `item`: itself if it has no place yet, or else a new one."""
    cell = item if isinstance(item, Cell) and not item.placed else Cell(item)
    cell.placed = True
    return cell


def text_of(content: Cell | str | None) -> str:
    value = content.value if isinstance(content, Cell) else content
    return value if isinstance(value, str) else ""


def fitted(pieces: Sequence[Piece], *, keep: bool = False, extra: int = 0) -> Line:
    """A line as tall as its text needs. Text that fits is neither wrapped nor merged."""
    most, final = 1, []
    for piece in pieces:
        style, text, lines = piece.style, text_of(piece.content), 1
        if text:
            width = piece.span * COLUMN_WIDTH
            lines = line_count(text, room_in(width, style))
            if style.role == "header":
                lines = max(lines, len(header_lines(text, width, style)))
        most = max(most, lines)
        if lines > 1:
            final.append(piece._replace(style=style._replace(wrap=True)))
        elif piece.span == 1 or style.align != "left" or piece.link or style.role == "given":
            final.append(piece)
        else:
            final.append(piece._replace(span=1))
            if style.rules or style.role == "header":
                rest = style._replace(rules=style.rules.replace("l", ""))
                final += [Piece(piece.col + i, None, rest) for i in range(1, piece.span)]
    return Line(final, height_of(most) + extra * most, keep)
