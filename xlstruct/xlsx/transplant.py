"""Copying a rendered sheet, with its tables, drawings and charts, into another package.

The sheet is rewritten as text, in one pass. Its strings go inline, so the user's shared strings
stay as they are and a rerun leaves none behind.
"""

import re
from collections.abc import Iterator, Mapping
from functools import cache
from itertools import chain, count

from xlstruct.report.table import Table
from xlstruct.xlsx import markup
from xlstruct.xlsx.archive import Stream
from xlstruct.xlsx.formulas import FORMULA_ELEMENT, with_tabs_renamed
from xlstruct.xlsx.package import links_part, relative_target
from xlstruct.xlsx.render_tables import with_body
from xlstruct.xlsx.styles import merge_styles
from xlstruct.xlsx.workbook import Tab, Workbook

_BATCH_BYTES = 200_000
_LONG = 5000  # rows of a table that is made only as it is saved
# What follows a cell's address: its style, and its index if it is a shared string.
_CELL_HEAD = re.compile(r'(<c r="\w+")((?: s="\d+")?(?: cm="\d+")?(?: t="s"><v>\d+</v>)?)')
_STRING = re.compile("<si>(.*?)</si>", re.DOTALL)
_LINE_STYLE = re.compile(r'(<(?:row [^>]*? s|col [^>]*? style)=")(\d+)')
_CONDITIONAL_STYLE = re.compile(r'(?<=[dD]xfId=")\d+(?="[^<>]*>)')
_LINK = re.compile(r'(<hyperlink [^>]*?location=")([^"]+)')


class Transplant:
    """`renamed` maps the rendered tabs that will have another name to that name."""

    def __init__(self, book: Workbook, rendered: Workbook, renamed: Mapping[str, str]) -> None:
        self._target, self._source = book.package, rendered.package
        strings = rendered.related("sharedStrings")
        self._strings = _STRING.findall(self._source.read(strings).decode()) if strings else []
        self._renamed = renamed
        self._styles = merge_styles(book, rendered)
        self._copies: dict[str, str] = {}
        self._cell_head = cache(self._new_cell_head)
        # A slicer knows its table by id, so a table that is replaced keeps the one it had.
        self._table_ids = {t.name: book.package.tree(t.part).get("id", "") for t in book.tables}

    def sheet(self, tab: Tab, code_name: str | None, rows: Table | None = None) -> str:
        """Returns the new part's name. `code_name` is what the user's macros call the sheet.

        `rows` are those of a look-up table that was rendered without them.
        """
        text = "".join(self._rewritten(tab, code_name))
        if rows is None:
            return self._add(tab.part, text)

        def pieces() -> Iterator[bytes]:
            return map(str.encode, with_body(text, rows))

        return self._add(tab.part, pieces if len(rows) > _LONG else b"".join(pieces()))

    def _rewritten(self, tab: Tab, code_name: str | None) -> Iterator[str]:
        data = self._source.read(tab.part)
        start = data.index(b"<sheetData")
        end = max(data.rfind(b"</sheetData>"), start)
        # Two selected sheets open as a group, and the user's next edit would land on both.
        head = data[:start].decode().replace(' tabSelected="1"', "")
        if code_name:
            head = _with_code_name(head, code_name)
        tail = self._conditional(data[end:].decode())
        for text in chain([head], _whole_rows(data, start, end), [tail]):
            pieces = _CELL_HEAD.split(text)
            pieces[2::3] = map(self._cell_head, pieces[2::3])
            restyled = _LINE_STYLE.sub(self._line_style, "".join(pieces))
            yield self._references(restyled)

    def _new_cell_head(self, old: str) -> str:
        style, string = re.search(r's="(\d+)"', old), re.search(r"<v>(\d+)", old)
        new = f' s="{self._styles.cells[int(style[1]) if style else 0]}"'
        return f'{new} t="inlineStr"><is>{self._strings[int(string[1])]}</is>' if string else new

    def _line_style(self, found: re.Match[str]) -> str:
        return f"{found[1]}{self._styles.cells[int(found[2])]}"

    def _conditional(self, text: str) -> str:
        indices = self._styles.conditional
        return _CONDITIONAL_STYLE.sub(lambda found: str(indices[int(found[0])]), text)

    def _references(self, text: str) -> str:
        def rename(found: re.Match[str]) -> str:
            formula = with_tabs_renamed(markup.unescape(found[2]), self._renamed)
            return found[1] + markup.escape(formula)

        return _LINK.sub(rename, FORMULA_ELEMENT.sub(rename, text)) if self._renamed else text

    def _add(self, part: str, content: str | bytes | Stream) -> str:
        data = content.encode() if isinstance(content, str) else content
        copy = self._copies[part] = self._target.add(part, self._source.content_type(part), data)
        if links_part(part) in self._source:
            self._target.write(links_part(copy), self._source.read(links_part(part)))
            entries = {entry.get("Id"): entry for entry in self._target.edit(links_part(copy))}
            for link in self._source.links(part):
                if link.part in self._source:  # a drawing's link to a cell is no part
                    linked = self._copies.get(link.part) or self._attach(link.kind, link.part)
                    entries[link.id].set("Target", relative_target(copy, linked))
        return copy

    def _attach(self, kind: str, part: str) -> str:
        data = self._source.read(part)
        if kind == "table":
            table = markup.parse(self._conditional(data.decode()).encode())
            table.set("id", self._table_id(table.get("displayName")))
            return self._add(part, markup.serialise(table))
        return self._add(part, self._references(data.decode()) if kind == "chart" else data)

    def _table_id(self, name: str) -> str:
        used = set(self._table_ids.values())
        return self._table_ids.setdefault(
            name, next(str(n) for n in count(1) if str(n) not in used)
        )


def _whole_rows(data: bytes, start: int, end: int) -> Iterator[str]:
    """A few at a time, since a long sheet split into cells would fill the memory."""
    while start < end:
        stop = data.find(b"<row ", start + _BATCH_BYTES, end)
        stop = end if stop < 0 else stop
        yield data[start:stop].decode()
        start = stop


def _with_code_name(head: str, code_name: str) -> str:
    attribute = f' codeName="{code_name}"'
    head = re.sub(r' codeName="[^"]*"', "", head)
    if "<sheetPr" in head:
        return head.replace("<sheetPr", "<sheetPr" + attribute, 1)
    return head.replace("<dimension", f"<sheetPr{attribute}/><dimension", 1)
