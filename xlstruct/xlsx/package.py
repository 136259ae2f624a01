"""A workbook's parts, their content types and their relationships, with changes laid over them.

A part that is not written stays in the file exactly as it came.
"""

import io
import posixpath
import re
from collections.abc import Iterable, Iterator
from itertools import count
from os import PathLike
from pathlib import Path
from typing import BinaryIO, NamedTuple
from urllib.parse import unquote

from xlstruct.xlsx import markup
from xlstruct.xlsx.archive import Archive, Stream, file_bytes, refusing_damage
from xlstruct.xlsx.markup import Element

FilePath = str | PathLike[str]

CONTENT_TYPES = "[Content_Types].xml"
SPREADSHEET_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.{}+xml"
_NO_LINKS = b'<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships"/>'


class Link(NamedTuple):
    id: str
    kind: str  # the last word of the relationship's type: worksheet, table, drawing...
    part: str


def links_part(part: str) -> str:
    folder, name = posixpath.split(part)
    return posixpath.join(folder, "_rels", name + ".rels")


class Package:
    """Parts are named as in the zip, with no leading slash. The package itself is the part ""."""

    def __init__(self, data: bytes, label: str) -> None:
        self.label = label
        self._archive = Archive(data, label)
        self._changes: dict[str, tuple[str, bytes | Stream | None]] = {}
        self._trees: dict[str, Element] = {}
        self._edited: dict[str, str] = {}

    @classmethod
    def open(cls, path: FilePath) -> "Package":
        return cls(file_bytes(Path(path)), Path(path).name)

    def __contains__(self, part: str) -> bool:
        key = part.lower()
        if key in self._changes:
            return self._changes[key][1] is not None
        return key in self._archive.entries

    def size(self, part: str) -> int:
        """Unpacked, as the file had it."""
        entry = self._archive.entries.get(part.lower())
        return entry.file_size if entry else 0

    def read(self, part: str) -> bytes:
        return b"".join(self.chunks(part))

    def chunks(self, part: str) -> Iterator[bytes]:
        """A part that may be large, unpacked a little at a time."""
        if part.lower() in self._edited:
            return iter([markup.serialise(self._trees[part.lower()])])
        data = self._changes.get(part.lower(), (part, None))[1]
        if data is None:
            return self._archive.chunks(part)
        return iter([data]) if isinstance(data, bytes) else data()

    def tree(self, part: str) -> Element:
        """A small part, parsed, for reading."""
        if part.lower() not in self._trees:
            with refusing_damage(self.label):
                self._trees[part.lower()] = markup.parse(self.read(part))
        return self._trees[part.lower()]

    def edit(self, part: str) -> Element:
        """The same tree, which will now be written back."""
        root = self.tree(part)
        self._edited[part.lower()] = part
        return root

    def write(self, part: str, data: bytes | Stream | None) -> None:
        self._changes[part.lower()] = (part, data)
        self._trees.pop(part.lower(), None)
        self._edited.pop(part.lower(), None)

    def save(self, stream: BinaryIO) -> None:
        changes = dict(self._changes)
        changes |= {key: (part, self.read(part)) for key, part in self._edited.items()}
        self._archive.write(stream, dict(changes.values()))

    def to_bytes(self) -> bytes:
        stream = io.BytesIO()
        self.save(stream)
        return stream.getvalue()

    def content_type(self, part: str) -> str:
        types = self.tree(CONTENT_TYPES)
        by_name = (t for t in types if t.get("PartName", "").lower() == "/" + part.lower())
        suffix = part.rpartition(".")[2].lower()
        by_suffix = (t for t in types if t.get("Extension", "").lower() == suffix)
        return next((entry.get("ContentType", "") for entry in (*by_name, *by_suffix)), "")

    def add(self, like: str, content_type: str, data: bytes | Stream) -> str:
        """Add a part named `like`, or renumbered if that is taken. Returns its name."""
        stem, suffix = posixpath.splitext(like)
        part = like
        numbers = count(1)
        while part in self or links_part(part) in self:
            part = f"{re.sub('[0-9]+$', '', stem)}{next(numbers)}{suffix}"
        self.write(part, data)
        self._declare(part, content_type)
        return part

    def _declare(self, part: str, content_type: str | None) -> None:
        types = self.edit(CONTENT_TYPES)
        for entry in list(types):
            if entry.get("PartName", "").lower() == "/" + part.lower():
                types.remove(entry)
        if content_type and self.content_type(part) != content_type:
            markup.add(types, "Override", PartName="/" + part, ContentType=content_type)

    def links(self, part: str, kind: str | None = None) -> list[Link]:
        """What a part refers to inside the package."""
        if links_part(part) not in self:
            return []
        found = [
            Link(e.get("Id", ""), e.get("Type", "").rpartition("/")[2], self._target(part, e))
            for e in self.tree(links_part(part))
            if e.get("TargetMode") != "External"
        ]
        return [link for link in found if kind in (None, link.kind)]

    def _target(self, part: str, relationship: Element) -> str:
        joined = posixpath.join("/", posixpath.dirname(part), relationship.get("Target", ""))
        target = posixpath.normpath(joined).lstrip("/")
        return target if target in self else unquote(target)

    def link(self, part: str, kind: str, target: str, family: str = markup.RELATIONS) -> str:
        """Relate `part` to `target`. Returns the relationship's id."""
        if links_part(part) not in self:
            self.write(links_part(part), _NO_LINKS)
        root = self.edit(links_part(part))
        used = {entry.get("Id") for entry in root}
        name = next(f"rId{n}" for n in count(1) if f"rId{n}" not in used)
        path = relative_target(part, target)
        markup.add(root, "Relationship", Id=name, Type=f"{family}/{kind}", Target=path)
        return name

    def unlink(self, part: str, links: Iterable[Link], spare: Iterable[str] = ()) -> None:
        """Cut these relationships, and drop the parts that only they led to, other than `spare`."""
        cut = {link.id: link.part for link in links}
        if not cut:
            return
        root = self.edit(links_part(part))
        root[:] = [entry for entry in root if entry.get("Id") not in cut]
        for orphan in self._reached(cut.values()) - self._reached(["", *spare]):
            for name in (orphan, links_part(orphan)):
                self.write(name, None)
                self._declare(name, None)

    def _reached(self, starts: Iterable[str]) -> set[str]:
        reached, waiting = set(), list(starts)
        while waiting:
            part = waiting.pop().lower()
            if part not in reached:
                reached.add(part)
                waiting += [link.part for link in self.links(part)]
        return reached


def relative_target(part: str, target: str) -> str:
    return posixpath.relpath("/" + target, "/" + posixpath.dirname(part))
