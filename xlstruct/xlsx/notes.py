"""The sheet Your notes, which takes what a user has typed on a sheet that is to be replaced.

Left where it was, a note might stand beside another quantity, and a formula read one. So each is
listed as text, with where it stood. The sheet is the user's, and later runs only add rows to it.
"""

import io
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

import xlsxwriter

from xlstruct.inputs.cells import CellError
from xlstruct.model import Fault, ModelError
from xlstruct.xlsx.areas import Position, address
from xlstruct.xlsx.strays import Content

NOTES_TAB = "Your notes"
HEADING = "Moved here from the sheets of results, which each run replaces"
FIRST_ROW = 3
DRAWN_ON = (
    "Each run replaces this sheet, and would lose the picture, shape or chart that you have put "
    "on it. Move that to a sheet of your own, or delete it."
)

_WIDTHS = {"Sheet": 22, "Cell": 8, "Beside": 36, "Your entry": 60, "Its value": 18}
_STILL_READ = " You refer to this sheet: mend any formula that read those cells."
_MOST_NAMED = 8
_MOST_MOVED = 100_000  # from one sheet


class Note(NamedTuple):
    sheet: str
    cell: str
    beside: str  # how our row began
    entry: str
    value: str = ""  # of a formula


def notes_of(tab: str, cells: Mapping[Position, Content], places: Sequence[Position]) -> list[Note]:
    """Raises ModelError if they are too many to list."""
    if len(places) > _MOST_MOVED:
        message = (
            f"Each run replaces this sheet, and would lose the {len(places):,} cells that you "
            "have filled on it. Move them to a sheet of your own, or delete them."
        )
        raise ModelError(Fault(message, sheet=tab, cell=address(places[0])))
    theirs, rows = set(places), {row for row, _ in places}
    beside: dict[int, str] = {}
    for at in sorted(at for at in cells if at[0] in rows and at not in theirs):
        if isinstance(cells[at].value, str):
            beside.setdefault(at[0], cells[at].value[:100])
    return [Note(tab, address(at), beside.get(at[0], ""), *_texts(cells[at])) for at in places]


def _texts(content: Content) -> tuple[str, str]:
    value = content.value
    if isinstance(value, CellError):
        text = value.text
    elif isinstance(value, float):
        text = f"{value:.15g}"
    else:
        text = "" if value is None else str(value).removesuffix(" 00:00:00")
    return (content.formula, text) if content.formula else (text, "")


def candidates(tabs: Iterable[str]) -> list[str]:
    """The tabs that may be the sheet of notes, which has HEADING in its first cell."""
    return [tab for tab in tabs if tab.startswith(NOTES_TAB)]


def empty_sheet(tab: str) -> bytes:
    """A workbook of that sheet alone. Its columns are formatted as text, so =B3 is no formula."""
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, {"in_memory": True}) as book:
        sheet = book.add_worksheet(tab)
        text = book.add_format({"num_format": "@", "text_wrap": True, "valign": "top"})
        sheet.write_string(0, 0, HEADING, book.add_format({"bold": True, "font_size": 13}))
        for column, (header, width) in enumerate(_WIDTHS.items()):
            sheet.set_column(column, column, width, text)
            sheet.write(FIRST_ROW - 1, column, header, book.add_format({"bold": 1, "bottom": 1}))
        sheet.freeze_panes(FIRST_ROW, 0)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
    return stream.getvalue()


def warnings(notes: Sequence[Note], tab: str, is_read: Callable[[str], bool]) -> Iterator[Fault]:
    """`is_read` tells whether a formula of the user's refers to a sheet by address."""
    for sheet in dict.fromkeys(note.sheet for note in notes):
        cells = list(dict.fromkeys(note.cell for note in notes if note.sheet == sheet))
        more = f" and {len(cells) - _MOST_NAMED:,} more" * (len(cells) > _MOST_NAMED)
        message = (
            f"Each run replaces this sheet, so what you put in {', '.join(cells[:_MOST_NAMED])}"
            f"{more} has been moved to the sheet {tab}."
        )
        yield Fault(message + _STILL_READ * is_read(sheet), sheet=sheet)
