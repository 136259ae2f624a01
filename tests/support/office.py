"""LibreOffice as an independent judge of our sheets: to recompute them, and to print them.

A book is a list of Sheets, the bytes of an .xlsx, or a path. Each function starts LibreOffice once,
with a private profile, so give it many books at a time.
"""

import atexit
import io
import math
import re
import shutil
import subprocess
import tempfile
import zipfile
from dataclasses import replace
from functools import cache
from pathlib import Path

import openpyxl
import pytest

from xlstruct.report.ranges import address
from xlstruct.xlsx.render import render, tab_names

_STORED = re.compile(rb"(<f[ >][^<]*</f>|<f [^<]*/>)<v(?:>[^<]*</v>|/>)")
_ALWAYS_RECALCULATE = """<oor:items xmlns:oor="http://openoffice.org/2001/registry">
<item oor:path="/org.openoffice.Office.Calc/Formula/Load">
<prop oor:name="OOXMLRecalcMode" oor:op="fuse"><value>0</value></prop></item></oor:items>"""


class Values(dict):
    """Cell values by (tab, address); a blank is None."""

    def __missing__(self, key):
        return None

    def of(self, sheet, key):
        entry = sheet.entry(key)
        return self[tab_names([sheet])[0], address(entry.row, entry.col)]


def changed(sheet, values):
    """A copy of the sheet with other numbers in some keyed cells, as if typed over."""
    entries = list(sheet.entries)
    for key, value in values.items():
        assert not sheet.entry(key).formula, f"{key} is a formula, not a given value"
        entries[sheet.keys[key]] = sheet.entry(key)._replace(value=value)
    return replace(sheet, entries=entries)


def stored(book):
    return _read(_bytes(book), data_only=True)


def recompute(books):
    """The values that LibreOffice finds from the formulas alone."""
    with tempfile.TemporaryDirectory() as folder:
        stripped = [_without_values(_bytes(book)) for book in books]
        return [stored(path) for path in _convert(stripped, "xlsx", Path(folder), fresh=True)]


def assert_recomputes(books, also=(), tolerance=1e-8):
    """Every formula of `books` gives its stored value. Returns their values, then `also`'s."""
    books = list(books)
    packages = [_bytes(book) for book in books]
    results = recompute([*packages, *also])
    for number, (book, package) in enumerate(zip(books, packages, strict=True)):
        faults = _differences(book, package, results[number], tolerance)
        assert not faults, f"book {number}: {len(faults)} cells differ\n" + "\n".join(faults[:15])
    return results


def _differences(book, package, after, tolerance):
    before, contents = stored(package), _read(package, data_only=False)
    formulas = {
        key: getattr(content, "text", content)
        for key, content in contents.items()
        if content != before[key]
    }
    differing = {key for key in formulas if not _agree(before[key], after[key], tolerance)}
    sizes = _sizes(book) if differing else {}

    def is_round_off(key):
        """A value that should vanish is judged against the terms that made it."""
        old, new = before[key], after[key]
        if not (_is_number(old) and _is_number(new)):
            return False
        terms = list(_terms(key[0], formulas[key]))
        if differing.intersection(terms) and abs(old - new) < 1e-6:
            return True  # handed down from a cell that is judged in its own right
        if key in sizes:
            return abs(old - new) <= 1e-2 * tolerance * sizes[key]
        largest = max((abs(before[term]) for term in terms if _is_number(before[term])), default=0)
        return abs(old - new) <= 1e-4 * tolerance * max(largest, 1.0)

    return [
        f"{key[0]}!{key[1]} {formula[:120]}: stored {before[key]!r}, recomputed {after[key]!r}"
        for key, formula in formulas.items()
        if key in differing and not is_round_off(key)
    ]


def _agree(old, new, tolerance):
    if _is_number(old) and _is_number(new):
        return math.isclose(old, new, rel_tol=tolerance)
    # Charts mark their gaps with #N/A; any other error is a fault, stored or not.
    is_error = re.fullmatch(r"#(NUM!|DIV/0!|VALUE!|REF!|NAME\?)", str(old))
    return (old or None) == (new or None) and not is_error


def _sizes(book):
    """Known only while the book is still a list of Sheets."""
    if isinstance(book, bytes | str | Path):
        return {}
    return {
        (tab, address(entry.row, entry.col)): entry.size
        for tab, sheet in zip(tab_names(book), book, strict=True)
        for entry in sheet.entries
    }


def _terms(tab, formula):
    """The cells that a formula reads, but for those that it divides by."""
    pattern = r"(?<![/A-Z:])[A-Z]{1,3}\d+(?::[A-Z]{1,3}\d+)?\b(?!\()"
    for area in re.findall(pattern, formula.replace("$", "")):
        for row in openpyxl.utils.rows_from_range(area):
            yield from ((tab, cell) for cell in row)


def _is_number(value):
    return isinstance(value, int | float)


def _bytes(book):
    if isinstance(book, str | Path):
        return Path(book).read_bytes()
    return book if isinstance(book, bytes) else render(book, detached=True)


def _read(package, data_only):
    workbook = openpyxl.load_workbook(io.BytesIO(package), read_only=True, data_only=data_only)
    return Values(
        ((sheet.title, cell.coordinate), cell.value)
        for sheet in workbook.worksheets
        for row in sheet.iter_rows()
        for cell in row
        if cell.value is not None
    )


def _without_values(package):
    output = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(package)) as source, zipfile.ZipFile(output, "w") as target:
        for name in source.namelist():
            part = source.read(name)
            target.writestr(name, _STORED.sub(rb"\1", part) if "worksheets/" in name else part)
    return output.getvalue()


@cache
def _profile(fresh):
    """Kept while this process lives, since LibreOffice takes seconds to set one up."""
    profile = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
    atexit.register(profile.cleanup)
    if fresh:
        Path(profile.name, "user").mkdir()
        Path(profile.name, "user/registrymodifications.xcu").write_text(_ALWAYS_RECALCULATE)
    return profile


def _convert(packages, kind, folder, fresh):
    if not shutil.which("soffice"):
        pytest.skip("LibreOffice is not installed")
    with tempfile.TemporaryDirectory() as scratch:
        profile = Path(_profile(fresh).name)
        sources = [Path(scratch, f"book{number}.xlsx") for number in range(len(packages))]
        for source, package in zip(sources, packages, strict=True):
            source.write_bytes(package)
        command = ["soffice", f"-env:UserInstallation={profile.as_uri()}", "--headless"]
        for start in range(0, len(sources), 200):  # it passes over files beyond about 250
            batch = ["--convert-to", kind, "--outdir", folder, *sources[start : start + 200]]
            subprocess.run([*command, *batch], check=True, capture_output=True, timeout=300)
    return [folder / f"{source.stem}.{kind}" for source in sources]
