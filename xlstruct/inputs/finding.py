"""Finding each input table among the user's Excel Tables and sheets.

An Excel Table of the right name comes first, then a sheet of that name, then either under one of
the table's other names, then a block of cells with the name written above it. What looks meant as
a table but is not read is never passed over in silence.
"""

from itertools import islice

from xlstruct.inputs import core
from xlstruct.inputs.blocks import Block, Survey, is_totals_row
from xlstruct.inputs.catalogue import Catalogue
from xlstruct.inputs.cells import Grid, Source
from xlstruct.inputs.headers import matched
from xlstruct.inputs.log import Log
from xlstruct.inputs.schema import TableSpec
from xlstruct.inputs.spelling import is_slip, keyword, quoted
from xlstruct.inputs.values import address, as_label, is_blank, is_used
from xlstruct.model import Fault

_TITLE_ROWS = 5


def find_blocks(source: Source, known: Catalogue, log: Log) -> dict[str, Block | None]:
    """The block of each table that is there; None for one that is there but cannot be read."""
    finder = _Finder(source, known, log)
    for by_own_name in (True, False):
        for grids in (source.tables, source.sheets):
            earlier = set(finder.found)
            for grid in grids:
                spec = known.find(_name(grid))
                if spec and spec.name not in earlier and _has_own_name(grid, spec) == by_own_name:
                    finder.take(spec, grid)
    finder.take_captioned()
    for grid in (*source.tables, *source.sheets):
        finder.question(grid)
    for block in finder.blocks():
        finder.look_beneath(block)
    return finder.found


class _Finder:
    def __init__(self, source: Source, known: Catalogue, log: Log) -> None:
        self.source, self.known, self.log = source, known, log
        self.survey = Survey(source, known)
        self.found: dict[str, Block | None] = {}

    def blocks(self) -> list[Block]:
        return [block for block in self.found.values() if block]

    def take(self, spec: TableSpec, grid: Grid) -> None:
        block, first = self.survey.block(spec, grid), self.found.get(spec.name)
        if not _has_own_name(grid, spec) and not (block and block.is_whole):
            return
        if block and first:
            self.log.faults.append(block.fault(
                f"{quoted(_name(grid))} and {quoted(_name(first.grid))} are both the {spec.name} "
                "table. Join them, or rename one."
            ))  # fmt: skip
        elif block:
            self.found[spec.name] = block
        elif spec.name == "Settings":
            self.log.notes.append(f"{quoted(_name(grid))} holds no setting and is ignored.")
        elif any(sum(not is_blank(cell) for cell in row) > 1 for row in grid.rows):
            self.found.setdefault(spec.name, None)
            headers = ", ".join(column.name for column in spec.columns[:4])
            self._refuse(grid, f"{spec.name} has no header row. Head it {headers} and so on.")

    def take_captioned(self) -> None:
        """On the sheets in use first. A bulky one is searched only for a table that is needed."""
        used = {block.grid.sheet for block in self.blocks()}
        for sheet in sorted(self.source.sheets, key=lambda sheet: sheet.sheet not in used):
            complete = all(name in self.found for name in core.NEEDED)
            if sheet.bulky and complete and sheet.sheet not in used:
                self.log.notes.append(
                    f"{quoted(sheet.sheet)} is large, and was not searched for input."
                )
                continue
            for block in self.survey.captioned(sheet):
                if block.spec.name not in self.found:
                    self.found[block.spec.name] = self.survey.bounded(block)
                elif not self._is_read(block):
                    self._warn_of_second(block, f"This second {block.spec.name} table")

    def question(self, grid: Grid) -> None:
        """Refuse or warn of a table or sheet that was not read, but looks like an input table."""
        name, typed = _name(grid), keyword(_name(grid))
        if any(block.grid is grid for block in self.blocks()):
            return
        for spec in self.known.tables.values():
            alike = any(word in typed or is_slip(typed, word) for word in spec.keywords)
            suspect = alike or self._is_unnamed(spec, grid)
            block = self.survey.block(spec, grid) if suspect else None
            if not block or not block.is_whole or self._is_read(block):
                continue
            if spec.name in self.found:
                self._warn_of_second(block, quoted(name))
            else:
                self.found[spec.name] = None
                self.log.faults.append(block.fault(
                    f"{quoted(name)} is not the name of an input table. Did you mean "
                    f"'{spec.name}'? Rename it so, or change its headers."
                ))  # fmt: skip
            return
        if not grid.bulky and (meant := self._seems_meant_for(grid)):
            self.log.warnings.append(Fault(
                f"{quoted(name)} is not an input table, and is not read. If it belongs to the "
                f"model, put its entries in a table named {meant}.",
                None, grid.sheet, address(grid.top, grid.left),
            ))  # fmt: skip

    def _seems_meant_for(self, grid: Grid) -> str | None:
        """The table that an unread sheet suggests, by its name or by its header."""
        if any(block.grid.sheet == grid.sheet for block in self.blocks()) and not grid.table:
            return None
        typed = keyword(_name(grid))
        if any(word in typed for word in core.OWN_WORK):
            return None
        topics = [table for word, table in core.TOPICS.items() if word in typed]
        if "Settings" in topics and self.survey.block(self.known.tables["Settings"], grid):
            return "Settings"
        for row in islice(filter(is_used, grid.rows), _TITLE_ROWS):
            labels = {keyword(as_label(cell)) for cell in row} - {""}
            if len(labels) < 2:
                continue
            if topics and matched(self.known.tables["Loads"], row) & {"Node", "Member"}:
                return topics[0]
            if "combination" in labels and "Combinations" not in self.found:
                return "Combinations"
        return None

    def look_beneath(self, block: Block) -> None:
        """An Excel Table does not always grow to take in a row typed under it."""
        grid = block.grid
        sheet = next((sheet for sheet in self.source.sheets if sheet.sheet == grid.sheet), None)
        corners = {(table.sheet, table.top, table.left) for table in self.source.tables}
        adjoins_another = (grid.sheet, grid.top + block.bottom, grid.left) in corners
        if not grid.table or sheet is None or adjoins_another:
            return
        row, left = grid.top + block.bottom - sheet.top, grid.left - sheet.left
        if row < 0 or left < 0 or row >= len(sheet.rows):
            return
        cells = sheet.rows[row][left : left + block.right]
        if sum(not is_blank(cell) for cell in cells) > 1 and not is_totals_row(cells):
            self.log.warnings.append(block.fault(
                f"This row is outside the Excel Table {grid.table} and is not read. Drag the "
                "table's corner over it if it belongs to the model.", block.bottom,
            ))  # fmt: skip

    def _is_unnamed(self, spec: TableSpec, grid: Grid) -> bool:
        """An Excel Table beside the others, headed just as a missing one would be."""
        beside = {block.grid.sheet for block in self.blocks()}
        if spec.name in self.found or not grid.table or self.known.find(grid.table):
            return False
        if (self.source.sheets and grid.sheet not in beside) or not grid.rows:
            return False
        typed = {keyword(as_label(cell)) for cell in grid.rows[0]}
        marks = [column for column in spec.columns if column.required]
        return any(not mark.refers for mark in marks) and {keyword(m.name) for m in marks} <= typed

    def _is_read(self, block: Block) -> bool:
        return any(map(block.shares_header, self.blocks()))

    def _warn_of_second(self, block: Block, subject: str) -> None:
        self.log.warnings.append(block.fault(
            f"{subject} is not read: a model has one {block.spec.name} table. Move its rows there "
            "if they belong to the model."
        ))  # fmt: skip

    def _refuse(self, grid: Grid, message: str) -> None:
        self.log.faults.append(Fault(message, None, grid.sheet, address(grid.top, grid.left)))


def _name(grid: Grid) -> str:
    return grid.table or grid.sheet


def _has_own_name(grid: Grid, spec: TableSpec) -> bool:
    return keyword(_name(grid)) == spec.keywords[0]
