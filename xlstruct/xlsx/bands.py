"""A sheet's XML a few rows at a time, so that a sheet of any length fits in memory.

It is cut where a row begins with its number, which is how spreadsheet programs spell one. A sheet
that is spelt otherwise comes whole.
"""

from collections.abc import Iterable, Iterator

_ROW = b'<row r="'
_CONTENT = (b"</v", b"</is", b"<f", b":v", b":is", b":f")


def bands(chunks: Iterable[bytes]) -> Iterator[bytes]:
    """They join into the whole. The first has all that is above the cells, the last all below."""
    waiting: list[bytes] = []
    for chunk in chunks:
        cut = waiting[-1].rfind(_ROW) if waiting else 0
        if cut > 0:
            yield b"".join([*waiting[:-1], waiting[-1][:cut]])
            waiting = [waiting[-1][cut:]]
        waiting.append(chunk)
    yield b"".join(waiting)


def filled_bands(chunks: Iterable[bytes]) -> Iterator[bytes]:
    """Less those whose cells are only formatted. The rest still join into a sheet."""
    last = None
    for number, band in enumerate(bands(chunks)):
        if last is not None and (number == 1 or _has_content(last)):
            yield last
        last = band
    yield last or b""


def _has_content(band: bytes) -> bool:
    # Looking for one byte is far quicker than for several.
    return any(mark[-1:] in band and mark in band for mark in _CONTENT)


def row_range(band: bytes) -> tuple[int, int]:
    """Its first row and its last, counted from 0."""
    starts = (band.find(_ROW) + len(_ROW), band.rfind(_ROW) + len(_ROW))
    first, last = (int(band[start : start + 8].partition(b'"')[0]) - 1 for start in starts)
    return first, last


def entries_in(band: bytes) -> int:
    """How many values and formulas it holds."""
    return band.count(b"</v>") + band.count(b"</is>") + band.count(b"</f>")


def as_sheets(parts: Iterable[bytes]) -> Iterator[bytes]:
    """Each of a sheet's bands as a sheet of its own."""
    parts = iter(parts)
    first = next(parts)
    head, opening, first_rows = first.partition(b"<sheetData>")
    if not opening:
        yield b"".join([first, *parts])
        return
    rows = first_rows
    for band in parts:
        yield head + opening + rows + b"</sheetData></worksheet>"
        rows = band
    yield head + opening + rows
