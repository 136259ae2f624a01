"""Reading a sheet's cells: stored values, formulas, and which numbers are dates or percentages.

One regular expression picks out the filled cells, which is several times faster than a tree and
skips cells that are only formatted. It relies on the spelling that spreadsheet programs use, so a
sheet spelt otherwise (prefixes, comments, addresses left out) is first parsed and respelt.
"""

import math
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from functools import lru_cache
from typing import Any, NamedTuple
from xml.parsers import expat

from lxml import etree

from xlstruct.inputs.cells import CellError
from xlstruct.xlsx import markup
from xlstruct.xlsx.areas import COLUMNS, ROWS, Area, Position, address, column_index
from xlstruct.xlsx.formulas import shifted

MOST_CELLS = 5_000_000  # values and formulas held at once; each takes about 250 bytes
SUFFIX = "suffix:"  # begins the kind of a number format that adds text; the text follows

Value = float | str | bool | CellError
Functions = Mapping[str, Callable[..., Any]]  # add-in functions, by name
FunctionSource = Functions | Callable[[], Functions] | None  # a callable is called only at need

_FILLED = re.compile(
    r'<c r="([A-Z]{1,3})([0-9]{1,7})"([^>/]*)>(?:<v>([^<]+)</v></c>|(.*?)</c>)', re.DOTALL
)
FORMULA = re.compile(r"<f\b([^>]*?)(?:/>|>([^<]*)</f>)")
_VALUE = re.compile(r"<v\b[^>]*?(?:/>|>([^<]*)</v>)")
_TEXT = re.compile(r"<t(?: [^>/]*)?>([^<]*)</t>")
_MERGED = re.compile(r"""<(?:\w+:)?mergeCell\s+ref=["']([A-Z]+[0-9]+:[A-Z]+[0-9]+)["']""")
_PHONETIC = re.compile(r"<rPh\b.*?</rPh>", re.DOTALL)
_ATTRIBUTE = re.compile(r"""([\w:]+)\s*=\s*["']([^"']*)["']""")
_ODD_SPELLING = re.compile(
    r'<(?:[!?]|c(?=[\s>/])(?! r="[A-Z]{1,3}[0-9]{1,7}")|row(?=[\s>/])(?! r="[0-9])'
    r"|/\w+\s|\w+:[cv]\b)"
)


class Formula(NamedTuple):
    source: str  # without "=", and for a shared formula as its first cell has it
    offset: Position = (0, 0)  # from that first cell
    kind: str = "normal"  # or array, dynamic (an array that spills), dataTable
    area: Area | None = None  # the cells that an array fills

    @property
    def text(self) -> str:
        return shifted(self.source, *self.offset) if any(self.offset) else self.source


@dataclass
class Cells:
    """A formula saved with no value has no entry in `values`. Dates are serial numbers."""

    values: dict[Position, Value] = field(default_factory=dict)
    formulas: dict[Position, Formula] = field(default_factory=dict)
    formats: dict[Position, str] = field(default_factory=dict)  # date, time or percentage
    suffixes: dict[Position, str] = field(default_factory=dict)  # the ft of a format 0.0" ft"
    merged: list[Area] = field(default_factory=list)


@lru_cache(maxsize=4096)
def attributes(text: str) -> Mapping[str, str]:
    return dict(_ATTRIBUTE.findall(text))


def sheet_text(data: bytes) -> str:
    """A sheet's XML in the usual spelling. Raises ValueError if it is broken."""
    start, end = data.find(b"<sheetData>"), data.rfind(b"</sheetData>")
    declared = re.search(rb"encoding=.([\w-]+)", data[:80])
    if not 0 <= start < end or (declared and declared[1].lower() != b"utf-8"):
        return _respelt(data)
    text = data.decode()
    filled = text[: _end_of_content(text)]
    if "<!" in filled or _ODD_SPELLING.search(filled, filled.find("<sheetData>")):
        return _respelt(data)
    try:
        parser = expat.ParserCreate()
        parser.Parse(filled, False)
    except expat.ExpatError as error:
        raise ValueError(f"broken XML: {error}") from None
    return text


def _end_of_content(text: str) -> int:
    """Where the last filled cell ends: rows past it are only formatted."""
    end = text.rfind("</sheetData>")
    last = max(text.rfind(mark, 0, end) for mark in ("</v", "</is", "<f", ":v>", ":is>"))
    closing = text.find("</row>", max(last, 0), end)
    return max(end if closing < 0 else closing, 0)


def _respelt(data: bytes) -> str:
    root = markup.parse(data)
    old = root.find(markup.tag("sheetData"))
    if old is None:
        raise ValueError("a sheet has no cells")
    rows = []
    number = 0
    for row in old.iterchildren(markup.tag("row")):
        number = int(row.get("r", number + 1))
        column = -1
        for cell in row.iterchildren(markup.tag("c")):
            column = Area.parse(cell.get("r")).left if cell.get("r") else column + 1
            cell.set("r", address((number - 1, column)))
        row.set("r", str(number))
        rows.append(_plain(row))
    slot = etree.Comment("cells")
    root.replace(old, slot)
    namespace = "" if root.nsmap.get(None) == markup.MAIN else f' xmlns="{markup.MAIN}"'
    body = f"<sheetData{namespace}>{''.join(rows)}</sheetData>"
    return markup.serialise(root).decode().replace("<!--cells-->", body)


def _plain(element: markup.Element) -> str:
    """With no prefixes, and the address first. Attributes of other namespaces are only hints."""
    name = markup.local_name(element)
    pairs = sorted(element.items(), key=lambda pair: pair[0] != "r")
    head = "".join(f' {key}="{markup.escape(value)}"' for key, value in pairs if "{" not in key)
    head += ' xml:space="preserve"' if name == "t" else ""
    inside = "".join(map(_plain, element)) if len(element) else markup.escape(element.text or "")
    return f"<{name}{head}>{inside}</{name}>"


def read_cells(
    data: bytes, strings: Sequence[str], formats: Mapping[str, str], epoch: datetime
) -> Cells:
    """`formats` tells what each style's number format is. Raises ValueError or LookupError."""
    text = sheet_text(data)
    merged = _MERGED.findall(text, max(text.rfind("</sheetData>"), 0))
    cells = Cells(merged=list(map(Area.parse, merged)))
    shared: dict[str, tuple[str, Position]] = {}
    kinds: dict[str, tuple[str, str | None]] = {}
    for found in _FILLED.finditer(text, 0, _end_of_content(text)):
        letters, digits, head, stored, inside = found.groups()
        position = row, column = int(digits) - 1, column_index(letters)
        if not (0 <= row < ROWS and column < COLUMNS):
            raise ValueError(f"{letters}{digits} is off the sheet")
        if head not in kinds:
            kinds[head] = (
                attributes(head).get("t", "n"),
                formats.get(attributes(head).get("s", "0")),
            )
        kind, number_format = kinds[head]
        if stored is None:
            if formula := FORMULA.search(inside):
                cells.formulas[position] = _formula(formula, head, position, shared)
            stored = _stored_text(inside, kind)
        if number_format and number_format.startswith(SUFFIX):
            cells.suffixes[position] = number_format.removeprefix(SUFFIX)
        elif number_format:
            cells.formats[position] = number_format
        if stored is not None:
            cells.values[position] = _value(stored, kind, strings, epoch)
            if kind == "d":
                cells.formats[position] = "date"
    return cells


def _stored_text(inside: str, kind: str) -> str | None:
    if kind == "inlineStr" and "<is" in inside:
        return "".join(_TEXT.findall(_PHONETIC.sub("", inside) if "<rPh" in inside else inside))
    found = _VALUE.search(inside)
    if found is None:
        return None
    return found[1] or ("" if kind == "str" else None)


def _value(stored: str, kind: str, strings: Sequence[str], epoch: datetime) -> Value:
    if kind == "n":
        try:
            number = float(stored)
        except ValueError:
            number = math.nan
        return number if math.isfinite(number) else CellError("#NUM!")
    if kind == "s":
        if not 0 <= int(stored) < len(strings):
            raise ValueError("a cell's text is missing")
        return strings[int(stored)]
    if kind == "b":
        return markup.is_true(stored.strip())
    if kind == "e":
        return CellError(stored)
    if kind == "d":
        dated = stored if "-" in stored[:5] else f"{epoch.date()}T{stored.lstrip('T')}"
        return (datetime.fromisoformat(dated).replace(tzinfo=None) - epoch) / timedelta(days=1)
    return markup.decode_controls(markup.unescape(stored))


def _formula(
    found: re.Match[str], head: str, position: Position, shared: dict[str, tuple[str, Position]]
) -> Formula:
    details, text = attributes(found[1]), markup.unescape(found[2] or "").removeprefix("=")
    kind = details.get("t", "normal")
    if kind == "shared":
        if text:
            shared[details.get("si", "")] = text, position
        text, (row, column) = shared.get(details.get("si", ""), ("", position))
        return Formula(text, (position[0] - row, position[1] - column))
    if kind == "normal":
        return Formula(text)
    area = Area.parse(details.get("ref") or address(position))
    if area.size > MOST_CELLS:
        raise ValueError(f"an array formula fills {area}")
    return Formula(text, kind="dynamic" if "cm" in attributes(head) else kind, area=area)


def as_shown(value: Any, number_format: str | None, epoch: datetime) -> Any:
    """A number formatted as a date or a time becomes one."""
    if number_format not in ("date", "time") or not isinstance(value, float):
        return value
    try:
        moment = epoch + timedelta(milliseconds=round(value * 86_400_000))
    except OverflowError:
        return value
    return moment.time() if number_format == "time" and 0 <= value < 1 else moment
