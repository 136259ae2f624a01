"""A structural test of a written workbook: the faults for which Excel offers to repair a file.

openxml-audit checks the schemas. The rest is what it lets through, checked here without any of
xlstruct's own readers.
"""

import re
import zipfile

from lxml import etree
from openxml_audit import OpenXmlValidator, ValidationSeverity

from tests.support.validity_book import Book
from tests.support.validity_terms import REL, links, repeated


def assert_valid_package(path, *, schemas=True):
    """`schemas=False` leaves out openxml-audit, which takes most of the time."""
    faults = package_faults(path, schemas=schemas)
    assert not faults, f"{path} has {len(faults)} faults:\n" + "\n".join(faults[:25])


def package_faults(path, *, schemas=True):
    with zipfile.ZipFile(path) as archive:
        names = archive.namelist()
        parts = {name: archive.read(name) for name in names if not name.endswith("/")}
    faults = list(repeated("part", names))
    trees = {}
    for name, data in parts.items():
        try:
            if name.endswith((".xml", ".rels")):
                trees[name] = etree.fromstring(data)
        except etree.XMLSyntaxError as error:
            faults.append(f"{name}: broken XML: {error}")
    faults = faults or list(link_faults(parts, trees)) or list(Book(trees).faults())
    return faults + (list(schema_faults(path)) if schemas else [])


def schema_faults(path):
    for error in OpenXmlValidator().validate(path).errors:
        # The SDK holds a font's children to an order that Excel does not, nor openpyxl.
        font_order = "/font" in error.path.replace("x:", "") and "lement" in error.description
        if error.severity == ValidationSeverity.ERROR and not font_order:
            yield f"{error.part_uri} {error.path}: {error.description}"


def link_faults(parts, trees):
    types = trees["[Content_Types].xml"]
    overrides = [entry.get("PartName")[1:] for entry in types if entry.get("PartName")]
    defaults = {entry.get("Extension") for entry in types}
    yield from repeated("content type", overrides)
    yield from (f"content type for missing part {name}" for name in overrides if name not in parts)
    reached = {"[Content_Types].xml"}
    for part in ("", *parts):
        related = links(trees, part)
        for _, target in related.values():
            reached.add(target)
            if target and target not in parts:
                yield f"{part}: relationship to missing part {target}"
        if part.endswith(".rels"):
            yield from repeated(f"relationship in {part}", (e.get("Id") for e in trees[part]))
        elif part in trees:
            for used in trees[part].xpath("//@r:id | //@r:embed", namespaces={"r": REL[1:-1]}):
                if used and used not in related:
                    yield f"{part}: no relationship {used}"
        needs_own_type = re.search(r"/(sheet|table|chart|drawing)\d+\.xml$", part)
        has_default = part.rpartition(".")[2] in defaults and not needs_own_type
        if part and part not in overrides and not has_default:
            yield f"{part}: no content type"
    yield from (f"orphan part {p}" for p in parts if p not in reached and not p.endswith(".rels"))
