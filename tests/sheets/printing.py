"""What a workbook's page setup promises, and what LibreOffice then prints."""

import re
import subprocess
from typing import NamedTuple

from tests.support.office import _convert
from xlstruct.xlsx.areas import column_index
from xlstruct.xlsx.pdf import show_only
from xlstruct.xlsx.workbook import Workbook

SHORTER_SIDES = {False: 8.27, True: 11.0}  # inches across A4 upright, and Letter on its side
DIGIT = 5.58 / 72  # inches, in 11 pt Calibri: the unit of a column's width


class Page(NamedTuple):
    tab: str
    text: str


def type_sizes(path):
    """At what size each of our sheets prints its 9 pt type, on the narrower paper."""
    book, sizes = Workbook.open(path), {"": 9}
    for area in (name for name in book.names if name.name == "_xlnm.Print_Area"):
        xml = book.package.read(area.scope.part).decode()
        last = column_index(re.search(r":\$([A-Z]+)", area.formula)[1]) + 1
        spans = re.findall(r'<col min="(\d+)" max="(\d+)" width="([\d.]+)"', xml)
        width = DIGIT * sum(
            len(range(int(a), min(int(b), last) + 1)) * float(w) for a, b, w in spans
        )
        margins = re.search(r'<pageMargins left="([\d.]+)" right="([\d.]+)"', xml).groups()
        room = SHORTER_SIDES['orientation="landscape"' in xml] - sum(map(float, margins))
        fixed = re.search(r'<pageSetup [^>]*scale="(\d+)"', xml)
        scale = min(room / width, 1) if "fitToPage" in xml else int(fixed[1]) / 100 if fixed else 1
        sizes[area.scope.name] = 9 * scale
    return sizes


def pages_set(book, tab):
    """Of a sheet of working, which breaks its own pages; otherwise None."""
    found = book.tab(tab)
    if found in book.ours.values() and not tab.startswith("XS_"):
        return book.package.read(found.part).count(b"<brk ") + 1
    return None


def showing(book, tabs, paper=b"1"):
    """The package on Letter, the shorter paper, with the other tabs hidden and their charts cut."""
    for tab in book.tabs:
        xml = book.package.read(tab.part).replace(b'paperSize="9"', b'paperSize="%s"' % paper)
        book.package.write(
            tab.part, xml if tab.name in tabs else re.sub(b"<drawing [^>]*>", b"", xml)
        )
    show_only(book, tabs)
    return book.package.to_bytes()


def printed(books, folder):
    return [pages_of(pdf) for pdf in _convert(books, "pdf", folder, fresh=False)]


def pages_of(pdf):
    texts = subprocess.check_output(["pdftotext", "-layout", pdf, "-"], text=True).split("\f")[:-1]
    return [Page(re.search(r"(\S.*?) +Page \d+ of", text)[1], text) for text in texts]
