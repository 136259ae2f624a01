"""The XML of a workbook: its namespaces, safe parsing, and the way that it escapes text."""

import re
from collections.abc import Iterable, Iterator, Sequence
from html import unescape as _unescape_html
from typing import Any

from lxml import etree

from xlstruct.model import ModelError

MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
RELATIONS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
RELATION_ID = f"{{{RELATIONS}}}id"
DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'

MOST_TREE_BYTES = 50_000_000  # parsed, it may take twenty times that

Element = Any  # lxml ships no type annotations

_PLAINLY = {"resolve_entities": False, "remove_comments": True, "remove_pis": True}
_ENTITY = re.compile(r"&(?:#(x?)(\w+)|\w+);")
_CODED = re.compile(r"_x([0-9A-Fa-f]{4})_")
_NEEDS_CODE = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")


def parse(data: bytes) -> Element:
    """Raises ValueError for broken XML. No workbook has a DTD, so one is refused unread."""
    if len(data) > MOST_TREE_BYTES:
        raise ModelError(
            f"A part of this workbook, such as its styles, is over {MOST_TREE_BYTES // 10**6} MB. "
            "Move the model into a new workbook."
        )
    parser = etree.XMLParser(**_PLAINLY)
    try:
        root = etree.fromstring(data, parser)
    except etree.XMLSyntaxError as error:
        raise ValueError(f"broken XML at line {error.lineno}") from None
    if root.getroottree().docinfo.doctype:
        raise ValueError("XML with a DTD")
    return root


def each(chunks: Iterable[bytes], name: str) -> Iterator[Element]:
    """The elements of that name in a long list, each dropped once it has been seen."""
    parser = etree.XMLPullParser(["end"], tag=tag(name), **_PLAINLY)
    try:
        for chunk in chunks:
            parser.feed(chunk)
            found = [element for _, element in parser.read_events()]
            if found and found[0].getroottree().docinfo.doctype:
                raise ValueError("XML with a DTD")
            yield from found
            for element in found[:-1]:
                element.getparent().remove(element)
        parser.close()
    except etree.XMLSyntaxError as error:
        raise ValueError(f"broken XML at line {error.lineno}") from None


def serialise(root: Element) -> bytes:
    return DECLARATION.encode() + etree.tostring(root, encoding="UTF-8")


def tag(name: str) -> str:
    return f"{{{MAIN}}}{name}"


def local_name(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def add(parent: Element, name: str, /, **attributes: str) -> Element:
    """Append an element in its parent's namespace."""
    return etree.SubElement(parent, parent.tag.removesuffix(local_name(parent)) + name, attributes)


def child(parent: Element, name: str, after: Sequence[str]) -> Element:
    """The child of that name. If missing, it is made after those that the schema puts first."""
    found = parent.find(tag(name))
    if found is None:
        earlier = [index for index, other in enumerate(parent) if local_name(other) in after]
        found = add(parent, name)
        parent.insert(max(earlier, default=-1) + 1, found)
    return found


def is_true(attribute: str | None) -> bool:
    return attribute in ("1", "true")


def escape(text: str) -> str:
    """For an element's text or an attribute."""
    text = text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
    return text.replace('"', "&quot;")


def unescape(text: str) -> str:
    return _ENTITY.sub(_character, text) if "&" in text else text


def _character(entity: re.Match[str]) -> str:
    if entity[2]:
        return chr(int(entity[2], 16 if entity[1] else 10))
    return _unescape_html(entity[0])


def encode_controls(text: str) -> str:
    """A cell's text holds the characters that XML forbids as _x000D_ and the like."""
    return _NEEDS_CODE.sub(lambda found: f"_x{ord(found[0]):04X}_", text)


def decode_controls(text: str) -> str:
    if "_x" not in text:
        return text
    units = _CODED.sub(lambda found: chr(int(found[1], 16)), text)
    return units.encode("utf-16", "surrogatepass").decode("utf-16", "replace")


def rich_text(item: Element) -> str:
    """The text of a shared or inline string, less its phonetic guides."""
    if len(item) == 1 and not len(item[0]):  # nearly always
        return decode_controls(item[0].text or "")
    runs = (run for run in item.iter(tag("t")) if run.getparent().tag != tag("rPh"))
    return decode_controls("".join(run.text or "" for run in runs))
