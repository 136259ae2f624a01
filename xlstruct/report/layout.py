"""Lines become a sheet: pages are broken, cells get their addresses, formulas their text."""

from collections.abc import Sequence

from xlstruct.report.formula import Cell
from xlstruct.report.lines import Line, Piece, fitted, text_of
from xlstruct.report.pagination import paginated
from xlstruct.report.ranges import address
from xlstruct.report.sheet import COLUMN_WIDTH, TITLE_ROWS, Entry, Sheet, Style, page_columns
from xlstruct.report.title_block import room_under_title

_LONGEST_FORMULA = 8000  # Excel takes 8,192 characters
_MOST_BREAKS = 1023


def lay_out(name: str, title: str, lines: Sequence[Line], landscape: bool) -> Sheet:
    page = page_columns(landscape)
    rows = paginated(lines, room_under_title(title, landscape), page)
    numbered = list(enumerate(rows, TITLE_ROWS))
    writer = _written([(row, piece) for row, line in numbered for piece in line.pieces], page)
    if writer.too_long:
        text = f"Too long for a formula, so given as values: {', '.join(writer.too_long)}."
        rows.append(fitted([Piece(0, text, Style("warning"), page)]))
        writer.add(TITLE_ROWS + len(rows) - 1, rows[-1].pieces[0])
    pickers = (
        (row, piece.col, text_of(piece.content))
        for row, line in numbered
        for piece in (line.pieces[-1:] if line.is_picker else ())
    )
    return Sheet(
        name,
        title,
        writer.entries,
        [line.height for line in rows],
        landscape,
        breaks=[row for row, line in numbered[1:] if line.opens_page][:_MOST_BREAKS],
        charts=[
            (chart, row, *divmod(left, COLUMN_WIDTH))
            for row, line in numbered
            for chart, left in line.charts
        ],
        picker=next(pickers, None),
        keys=writer.keys,
    )


def _written(pieces: Sequence[tuple[int, Piece]], page: int) -> "_Writer":
    """Cells have addresses only meanwhile, so that no other sheet can take them for its own."""
    cells = [(row, p.col, p.content) for row, p in pieces if isinstance(p.content, Cell)]
    for row, col, cell in cells:
        cell.row, cell.col, cell.address = row, col, address(row, col)
    writer = _Writer(page + 1)
    for row, piece in pieces:
        writer.add(row, piece)
    for _, _, cell in cells:
        cell.row, cell.col, cell.address = -1, -1, ""
    return writer


class _Writer:
    """Collects the entries, and the copies that some ranges need, right of the page."""

    def __init__(self, spare_column: int) -> None:
        self.entries: list[Entry] = []
        self.keys: dict[str, int] = {}
        self.too_long: list[str] = []
        self._copies: dict[tuple[tuple[str, ...], ...], str] = {}
        self._left, self._top = spare_column, TITLE_ROWS

    def add(self, row: int, piece: Piece) -> None:
        col, content, style, span, link = piece
        if not isinstance(content, Cell):
            self.entries.append(Entry(row, col, content, style, "", span, link, markup=True))
            return
        formula = "" if content.formula is None else content.formula.text(self._gather)
        if len(formula) > _LONGEST_FORMULA:
            self.too_long.append(content.address)
            formula = ""
        if content.key is not None:
            self.keys[content.key] = len(self.entries)
        self.entries.append(
            Entry(row, col, content.value, style, formula, span, link, not formula, content.size)
        )

    def _gather(self, rows: Sequence[Sequence[Cell]]) -> str:
        sources = tuple(tuple(cell.text(self._gather) for cell in row) for row in rows) or ((),)
        if sources not in self._copies:
            top, left = self._top, self._left
            for i, row in enumerate(rows):
                for j, cell in enumerate(row):
                    is_blank = cell.value is None  # LibreOffice would copy it as a blank
                    value = 0.0 if is_blank else cell.value
                    formula = cell.address + "+0" * is_blank
                    self.entries.append(
                        Entry(top + i, left + j, value, formula=formula, size=cell.size)
                    )
            self._top += len(sources) + 1
            last = address(top + len(sources) - 1, left + max(len(sources[0]) - 1, 0))
            self._copies[sources] = f"{address(top, left)}:{last}"
        return self._copies[sources]
