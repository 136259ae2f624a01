"""What the structural tests of a package, a workbook and a sheet share."""

import posixpath
import re
from collections import Counter

MAIN = "{http://schemas.openxmlformats.org/spreadsheetml/2006/main}"
REL = "{http://schemas.openxmlformats.org/officeDocument/2006/relationships}"
NAME = re.compile(r"(?![A-Za-z]{1,3}\d+$|[RrCc]$)(?:[^\W\d]|\\)[\w.\\?]{0,254}$")


def repeated(what, items):
    counts = Counter(str(item).casefold() for item in items)
    return (f"repeated {what} {item}" for item, count in counts.items() if count > 1)


def links(trees, part):
    """id -> (kind, part), with None for a target outside the package."""
    folder, name = posixpath.split(part)
    found = {}
    for entry in trees.get(posixpath.join(folder, "_rels", name + ".rels"), ()):
        target = posixpath.normpath(posixpath.join("/", folder, entry.get("Target")))[1:]
        outside = entry.get("TargetMode") == "External" or entry.get("Target").startswith("#")
        found[entry.get("Id")] = entry.get("Type").rpartition("/")[2], None if outside else target
    return found


def text_of(element):
    text = "".join(t.text or "" for t in element.iter(MAIN + "t"))
    return decoded(text)


def decoded(text):
    return re.sub("_x([0-9A-Fa-f]{4})_", lambda found: chr(int(found[1], 16)), text)
