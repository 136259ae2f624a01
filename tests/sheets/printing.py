"""What a workbook's page setup promises, and what LibreOffice then prints."""

import io
import re
import subprocess
import zipfile
from typing import NamedTuple

from tests.support.office import _convert
from xlstruct.xlsx.areas import column_index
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


def printed(books, folder):
    """The pages of each package on Letter, the shorter paper."""
    on_letter = []
    for book in books:
        with (
            zipfile.ZipFile(io.BytesIO(book)) as old,
            zipfile.ZipFile(copy := io.BytesIO(), "w") as new,
        ):
            for name in old.namelist():
                new.writestr(name, old.read(name).replace(b'paperSize="9"', b'paperSize="1"'))
        on_letter.append(copy.getvalue())
    return [pages_of(pdf) for pdf in _convert(on_letter, "pdf", folder, fresh=False)]


def pages_of(pdf):
    texts = subprocess.check_output(["pdftotext", "-layout", pdf, "-"], text=True).split("\f")[:-1]
    return [Page(re.search(r"(\S.*?) +Page \d+ of", text)[1], text) for text in texts]
