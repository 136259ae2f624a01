"""How much room text takes in 9 pt Calibri, estimated on the generous side."""

import re
import unicodedata
from functools import cache, lru_cache

from xlstruct.report.sheet import COLUMN_WIDTH, ROW_HEIGHT, Style

MARKUP = re.compile(r"([_^])\{([^{}]+)\}")
PADDING, INDENT = 6, 9
BOLD = 1.04  # times as wide as plain type
_TYPE_SCALE = {"title": 1.55, "step": 1.25, "heading": 1.12, "equation": 1.15, "header": BOLD}
_BETWEEN_HEADERS = 3
_FURTHER_LINE = 16
_TALLEST_ROW = 540
_LETTER_WIDTHS = (
    (" iljI.,:;'|!·", 3.1), ("frtJ()[]-/²³⁴", 4.2), ("csvxyzL", 5.2), ("aegkEFSTYZ", 6.0),
    ("mwMW%@", 10.2),
)  # fmt: skip


@cache
def _letter_width(letter: str) -> float:
    for letters, width in _LETTER_WIDTHS:
        if letter in letters:
            return width
    if unicodedata.east_asian_width(letter) in "WF":
        return 13.0
    return 7.6 if letter.isupper() or ord(letter) > 0x2000 else 6.3


@lru_cache(maxsize=65536)
def text_width(text: str) -> float:
    return sum(map(_letter_width, MARKUP.sub(r"\2", text)))


def columns_for(width: float) -> int:
    return -int(-(width + PADDING) // COLUMN_WIDTH)


def line_count(text: str, room: float) -> int:
    """Lines that the text wraps to in a width of `room`."""
    if "\n" not in text and text_width(text) <= room:
        return 1
    return sum(int(text_width(line) // room) + 1 for line in wrapped(text, room))


def wrapped(text: str, room: float) -> list[str]:
    """Broken at its spaces; a word wider than `room` has a line to itself."""
    lines = []
    for paragraph in text.split("\n"):
        words, used = list[str](), 0.0
        for word in paragraph.split(" "):
            if words and used + text_width(word) > room:
                lines.append(" ".join(words))
                words, used = [], 0.0
            words.append(word)
            used += text_width(word) + text_width(" ")
        lines.append(" ".join(words))
    return lines


def room_in(width: float, style: Style) -> float:
    """What a cell leaves for its text, in terms of plain 9 pt type."""
    scale = _TYPE_SCALE.get(style.role, BOLD if style.bold else 1.0)
    return (width - PADDING - INDENT * style.indent) / scale


def header_lines(text: str, width: float, style: Style) -> list[str]:
    """A header is broken sooner than it need be, or it would run into its neighbour."""
    return wrapped(text, room_in(width - _BETWEEN_HEADERS * (style.align == "right"), style))


def height_of(lines: int) -> int:
    return min(ROW_HEIGHT + _FURTHER_LINE * (lines - 1), _TALLEST_ROW)
