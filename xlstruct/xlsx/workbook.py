"""What a package holds, in a spreadsheet's terms: tabs, tables, defined names and cells."""

from collections.abc import Callable, Iterable, Iterator
from datetime import datetime
from functools import cached_property
from itertools import islice
from typing import NamedTuple

from xlstruct.model import Fault, ModelError
from xlstruct.xlsx import marks, markup
from xlstruct.xlsx.archive import SAVE_AS, refusing_damage
from xlstruct.xlsx.areas import Area, Position
from xlstruct.xlsx.bands import as_sheets, entries_in, filled_bands
from xlstruct.xlsx.cells import MOST_CELLS, Cells, read_cells
from xlstruct.xlsx.formats import format_kinds
from xlstruct.xlsx.markup import Element, tag
from xlstruct.xlsx.package import FilePath, Link, Package

_FEW_BANDS = 8
_SCRIPT_CALC_ID = "124519"  # what XlsxWriter and openpyxl give as the version that last calculated


class Tab(NamedTuple):
    name: str
    link: Link

    @property
    def part(self) -> str:
        return self.link.part

    @property
    def has_cells(self) -> bool:
        return self.link.kind == "worksheet"


class ExcelTable(NamedTuple):
    name: str
    tab: Tab
    part: str
    area: Area
    columns: tuple[str, ...]
    header_rows: int
    totals_rows: int

    @property
    def headed(self) -> Area:
        """Its rows of data and the row above, where the headers are or would be."""
        top, bottom = self.area.top + self.header_rows - 1, self.area.bottom - self.totals_rows
        return self.area._replace(top=top, bottom=bottom)


class DefinedName(NamedTuple):
    name: str
    formula: str
    scope: Tab | None


class Workbook:
    """A view of a package as it stood when asked. After changing the package, take a new one."""

    def __init__(self, package: Package) -> None:
        self.package = package
        self.part = _main_part(package)
        self.root = package.tree(self.part)
        if self.root.tag != tag("workbook"):
            strict = markup.local_name(self.root) == "workbook"
            what = "a Strict Open XML workbook" if strict else "not an Excel workbook"
            raise ModelError(f"{package.label} is {what}. {SAVE_AS}")
        self._cells: dict[Tab, Cells] = {}
        self._entries: dict[Tab, int] = {}
        self._few_bands: dict[Tab, list[bytes]] = {}
        with refusing_damage(package.label):
            self.tabs = self._tabs()
            self.names = self._names()
        self._by_name = {tab.name.casefold(): tab for tab in self.tabs}
        self.global_names = {n.name: n.formula for n in self.names if n.scope is None}
        marks.check_format(self.global_names.items())

    @classmethod
    def open(cls, path: FilePath) -> "Workbook":
        """Raises ModelError, saying what the file is, for any that cannot be read."""
        return cls(Package.open(path))

    def _tabs(self) -> list[Tab]:
        links = {link.id: link for link in self.package.links(self.part)}
        tabs = [
            # Excel writes a sheet with no part for each module of a very old macro project.
            Tab(sheet.attrib["name"], links[key] if key else Link("", "module", ""))
            for sheet in self.root.iterfind(f"{tag('sheets')}/{tag('sheet')}")
            for key in [sheet.get(markup.RELATION_ID)]
        ]
        if not tabs or any(tab.part and tab.part not in self.package for tab in tabs):
            raise ValueError("a sheet is missing")
        return tabs

    def _names(self) -> list[DefinedName]:
        return [
            DefinedName(entry.attrib["name"], entry.text or "", scope and self.tabs[int(scope)])
            for entry in self.root.iter(tag("definedName"))
            for scope in [entry.get("localSheetId") or None]
        ]

    def tab(self, name: str) -> Tab | None:
        return self._by_name.get(name.casefold())

    def setting(self, element: str, attribute: str) -> str | None:
        found = self.root.find(tag(element))
        return None if found is None else found.get(attribute)

    @cached_property
    def tables(self) -> list[ExcelTable]:
        with refusing_damage(self.package.label):
            return [
                _table(tab, link.part, self.package.tree(link.part))
                for tab in self.tabs
                if tab.has_cells
                for link in self.package.links(tab.part, "table")
            ]

    @cached_property
    def ours(self) -> dict[str, Tab]:
        """Our tabs by their marks, less any that the user has made their own."""
        taken = {table.tab for table in self.tables if not marks.is_reserved(table.name)}
        found: dict[str, Tab] = {}
        for mark, name in marks.marked_tabs(self.global_names.items()).items():
            tab = self.tab(name)
            if tab is None or tab in taken or not tab.has_cells:
                continue
            renamed_as_input = marks.mark_name(name) != mark and _names_an_input(name)
            if not renamed_as_input and not self.package.links(tab.part, "pivotTable"):
                found[mark] = tab
                taken.add(tab)
        return found

    @cached_property
    def theirs(self) -> list[Tab]:
        return [tab for tab in self.tabs if tab not in self.ours.values()]

    @cached_property
    def epoch(self) -> datetime:
        from_1904 = markup.is_true(self.setting("workbookPr", "date1904"))
        return datetime(1904, 1, 1) if from_1904 else datetime(1899, 12, 30)

    @cached_property
    def saved_by(self) -> str:
        """excel, script (which calculates nothing) or other."""
        if self.setting("calcPr", "calcId") == _SCRIPT_CALC_ID:
            return "script" if self.setting("calcPr", "fullCalcOnLoad") else "excel"
        return "excel" if self.setting("fileVersion", "appName") == "xl" else "other"

    @cached_property
    def _saved_uncalculated(self) -> bool:
        by_hand = self.setting("calcPr", "calcMode") == "manual"
        return by_hand and not markup.is_true(self.setting("calcPr", "calcOnSave") or "1")

    def lacks_value(self, tab: Tab, position: Position) -> bool:
        """Whether a formula's stored value is missing, may be stale, or may be a placeholder."""
        value = self.cells(tab).values.get(position)
        placeholder = self.saved_by != "excel" and value == 0 and value is not False
        return value is None or placeholder or self._saved_uncalculated

    def related(self, kind: str) -> str | None:
        """The workbook's styles, sharedStrings and so on, if it has them."""
        parts = (link.part for link in self.package.links(self.part, kind))
        return next((part for part in parts if part in self.package), None)

    @cached_property
    def strings(self) -> list[str]:
        part = self.related("sharedStrings")
        items = markup.each(self.package.chunks(part), "si") if part else ()
        strings = list(map(markup.rich_text, islice(items, MOST_CELLS + 1)))
        if len(strings) > MOST_CELLS:
            raise ModelError(
                f"{self.package.label} holds more than {MOST_CELLS:,} different texts. "
                "Move the model into a workbook of its own."
            )
        return strings

    @cached_property
    def _formats(self) -> dict[str, str]:
        part = self.related("styles")
        return format_kinds(self.package.tree(part)) if part else {}

    def has_formulas(self, tab: Tab) -> bool:
        """Without parsing the sheet. It may err toward yes."""
        return tab.has_cells and any(b"f>" in band for band in self.filled(tab))

    def make_room(self, tabs: Iterable[Tab]) -> None:
        """Raise ModelError, before any is parsed, if these would be too much to hold."""
        for tab in (tab for tab in tabs if tab.has_cells and tab not in self._entries):
            for _ in self._counted(tab):
                pass

    def cells(self, tab: Tab) -> Cells:
        if not tab.has_cells:
            return Cells()
        if tab not in self._cells:
            self._cells[tab] = self.parsed(tab, b"".join(self._counted(tab)))
        return self._cells[tab]

    def bands(self, tab: Tab, wanted: Callable[[bytes], object] | None = None) -> Iterator[Cells]:
        """The cells a few rows at a time, and not kept: the first band, and those `wanted`.

        A formula that shares its text with one in an earlier band has none.
        """
        for number, band in enumerate(as_sheets(self.filled(tab))):
            if not number or wanted is None or wanted(band):
                yield self.parsed(tab, band)

    def filled(self, tab: Tab) -> Iterator[bytes]:
        """Its bands that hold anything. A few are kept, so empty rows are unpacked only once."""
        if tab in self._few_bands:
            yield from self._few_bands[tab]
            return
        first: list[bytes] = []
        for band in filled_bands(self.package.chunks(tab.part)):
            first += [band] * (len(first) <= _FEW_BANDS)
            yield band
        if len(first) <= _FEW_BANDS:
            self._few_bands[tab] = first

    def _counted(self, tab: Tab) -> Iterator[bytes]:
        self._entries[tab] = 0
        for band in self.filled(tab):
            self._entries[tab] += entries_in(band)
            if sum(self._entries.values()) > MOST_CELLS:
                del self._entries[tab]
                message = (
                    f"With this one, the sheets that must be read hold more than {MOST_CELLS:,} "
                    "values and formulas. Move what is not needed into another workbook."
                )
                raise ModelError(Fault(message, sheet=tab.name))
            yield band

    def parsed(self, tab: Tab, data: bytes) -> Cells:
        with refusing_damage(f"Sheet {tab.name} of {self.package.label}"):
            return read_cells(data, self.strings, self._formats, self.epoch)


def _main_part(package: Package) -> str:
    if "mimetype" in package and "content.xml" in package:
        raise ModelError(f"{package.label} is an OpenDocument (.ods) file. {SAVE_AS}")
    links = package.links("", "officeDocument")
    if not links:
        raise ModelError(f"{package.label} is a zip file, but not an Excel workbook. {SAVE_AS}")
    if links[0].part.endswith(".bin"):
        raise ModelError(f"{package.label} is a binary (.xlsb) workbook. {SAVE_AS}")
    return links[0].part


def _names_an_input(tab: str) -> bool:
    from xlstruct.inputs.catalogue import catalogue

    return catalogue().find(tab) is not None


def _table(tab: Tab, part: str, root: Element) -> ExcelTable:
    columns = (column.get("name", "") for column in root.iter(tag("tableColumn")))
    return ExcelTable(
        root.get("displayName") or root.attrib["name"],
        tab,
        part,
        Area.parse(root.attrib["ref"]),
        tuple(map(markup.decode_controls, columns)),
        min(int(root.get("headerRowCount", 1)), 1),
        min(int(root.get("totalsRowCount", 0)), 1),
    )
