"""From a block of cells to its columns, without the rows that are there only for the eye."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import reduce
from operator import iconcat
from typing import Any

from xlstruct.inputs import core, limits
from xlstruct.inputs.blocks import Block
from xlstruct.inputs.cells import Grid, Source
from xlstruct.inputs.field import Field
from xlstruct.inputs.headers import is_total, match, objection, suspicion
from xlstruct.inputs.log import Log
from xlstruct.inputs.schema import Kind, TableSpec
from xlstruct.inputs.spelling import keyword, quoted
from xlstruct.inputs.titles import TitleUnit, units_in_titles
from xlstruct.inputs.units import Unreadable, parse_unit, plain
from xlstruct.inputs.values import address, as_label, is_blank, is_number, is_used
from xlstruct.model import Fault

_VAGUE = {keyword(word) for word in core.VAGUE} | {""}


@dataclass
class Layout:
    """A table as it was typed."""

    spec: TableSpec
    grid: Grid | None = None
    corner: str | None = None
    rows: Sequence[int] = ()
    fields: dict[str, Field] = field(default_factory=dict)
    others: list[Field] = field(default_factory=list)  # of an open-ended table
    title_units: Sequence[TitleUnit] = ()
    whole: bool = True  # False where a fault kept it, or a column of it, from being read


def lay_out(block: Block, source: Source, log: Log) -> Layout:
    spec, grid = block.spec, block.grid
    top, left = grid.top + block.header, grid.left + block.left
    layout = Layout(spec, grid, address(top, left), title_units=units_in_titles(block, source))
    try:
        rows, body = _body(block)
        headers = _headers(block, len(body))
    except Unreadable as fault:
        log.faults.append(block.fault(str(fault)))
        return replace(layout, whole=False)
    columns = _columns(body, block.left, len(headers))
    fields = [
        Field(header, "", cells, rows, left + i, address(top, left + i))
        for i, (header, cells) in enumerate(zip(headers, columns, strict=True))
    ]
    layout.rows = rows
    assign(layout, fields, log, "column")
    _take_units_row(layout)
    _drop_spare_rows(layout, log)
    _spread_merged(layout)
    for column in spec.columns:
        if column.required and column.name not in layout.fields:
            layout.whole = False
            log.faults.append(block.fault(f"{spec.name} has no {column.name} column. Add one."))
    return layout


def _body(block: Block) -> tuple[Sequence[int], Sequence[Sequence[Any]]]:
    """The sheet's rows under the header, and their cells."""
    grid, name, first = block.grid, block.spec.name, block.header + (not block.headless)
    body = grid.rows[first : block.bottom]
    rows = range(grid.top + first, grid.top + first + len(body))
    most = limits.LOADS if name == "Loads" else limits.ROWS
    if len(body) <= most:
        return rows, body
    filled = [i for i, row in enumerate(body) if row and is_used(row)]
    if len(filled) > most:
        raise Unreadable(
            f"{name} has {len(filled):,} rows; the limit is {most:,}. Split the model."
        )
    return [rows[i] for i in filled], [body[i] for i in filled]


def _headers(block: Block, rows: int) -> list[str]:
    width = block.right - block.left
    if width > limits.COLUMNS or width * rows > limits.CELLS:
        raise Unreadable(
            f"{block.spec.name} spans {width:,} columns, which is too wide. Move whatever else is "
            "in its header row."
        )
    if block.headless:
        return ["Setting", "Value"]
    headers = [as_label(cell) for cell in block.grid.rows[block.header][block.left : block.right]]
    # On a plain sheet, the next column may hold entries whose header was forgotten.
    return headers if block.grid.table or block.spec.name == "Settings" else [*headers, ""]


def _columns(body: Sequence[Sequence[Any]], left: int, count: int) -> list[Sequence[Any]]:
    widths = set(map(len, body))
    if len(widths) != 1 or max(widths) > 2 * (left + count):
        gaps = [None] * count
        body = [[*row[left : left + count], *gaps][:count] for row in body]
        left, widths = 0, {count}
    # Slices of one flat list: many times quicker than zip(*body).
    flat: list[Any] = reduce(iconcat, body, [])
    width = widths.pop()
    return [flat[i::width] if i < width else [None] * len(body) for i in range(left, left + count)]


def assign(layout: Layout, fields: Sequence[Field], log: Log, noun: str) -> None:
    """Give each field to its column; refuse or note those that have none."""
    spec, sheet = layout.spec, layout.grid.sheet if layout.grid else None
    unknown = []
    for one in sorted(fields, key=lambda one: keyword(one.header) in _VAGUE):
        column, unit = match(spec, one.header)
        if column and column.name not in layout.fields:
            layout.fields[column.name] = replace(one, unit=unit)
        elif column and keyword(one.header) not in _VAGUE and not spec.open_ended:
            twin = quoted(layout.fields[column.name].header)
            message = f"{quoted(one.header)} and {twin} both give {column.name}. Remove one."
            log.faults.append(Fault(message, None, sheet, one.header_cell))
        else:
            unknown.append(one)
    for one in unknown:
        if spec.open_ended:
            layout.others.append(one)
        elif not one.header:
            if not all(is_blank(cell) for cell in one.cells if cell is not None):
                message = f"This column of {spec.name} has no header and is ignored. Give it one."
                log.warnings.append(Fault(message, None, sheet, one.header_cell))
        elif remedy := objection(spec, one.header, layout.fields):
            message = f"{quoted(one.header)} is not a {noun} of {spec.name}. {remedy}"
            log.faults.append(Fault(message, None, sheet, one.header_cell))
        elif remedy := suspicion(spec, one.header):
            message = f"The {noun} {quoted(one.header)} is ignored. {remedy}"
            log.warnings.append(Fault(message, None, sheet, one.header_cell))
        else:
            log.notes.append(f"{spec.name}: the {noun} {quoted(one.header)} is ignored.")


def _take_units_row(layout: Layout) -> None:
    """Units may stand in a row of their own, under the header."""
    if not layout.rows:
        return
    units = {}
    for name, one in layout.fields.items():
        typed = plain(as_label(one.cells[0])).strip("[]() ").removesuffix("-")
        is_measure = layout.spec.by_name[name].kind is Kind.NUMBER
        is_unit = parse_unit(typed) and (not typed[0].isdigit() or typed.startswith(("10^", "1/")))
        if is_measure and is_unit and not one.unit:
            units[name] = typed
        elif keyword(typed) not in ("", "unit", "units"):
            return
    for name, unit in units.items():
        one = layout.fields[name]
        layout.fields[name] = replace(one, unit=unit, header_cell=address(one.rows[0], one.column))
    if units:
        _keep(layout, range(1, len(layout.rows)))


def _drop_spare_rows(layout: Layout, log: Log) -> None:
    """Blank rows, totals, remarks and repeats of the header."""
    fields = sorted([*layout.fields.values(), *layout.others], key=lambda one: one.column)
    if not layout.rows or not fields:
        return
    count = len(layout.rows)
    spare = set()
    for row in [count - 1] if _is_dense(layout) else range(count):
        filled = [one for one in fields if not is_blank(one.cells[row])]
        if not filled or (len(filled) > 1 and all(str(f.cells[row]) == f.header for f in filled)):
            spare.add(row)
        elif what := _aside(layout, filled, row):
            spare.add(row)
            if len(log.notes) < limits.LISTED:
                log.notes.append(f"{layout.spec.name}: row {layout.rows[row] + 1} is {what}.")
    if spare:
        _keep(layout, [row for row in range(count) if row not in spare])


def _is_dense(layout: Layout) -> bool:
    """Whether the required columns, and two at least, have no gap: then no row need be searched."""
    columns, full = layout.spec.by_name, 0
    for name in sorted(layout.fields, key=lambda name: not columns[name].required):
        if full >= 2 and not columns[name].required:
            break
        is_full = layout.fields[name].is_full
        if not is_full and columns[name].required:
            return False
        full += is_full
    return full >= 2


def _aside(layout: Layout, filled: Sequence[Field], row: int) -> str | None:
    label, spec = filled[0].cells[row], layout.spec
    if not isinstance(label, str) or spec.name == "Settings":
        return None
    # A combination, or a member between numbered nodes, may well be called Total.
    if is_total(label) and not spec.open_ended and all(is_number(f.cells[row]) for f in filled[1:]):
        cells = {spec.by_name[name]: one.cells[row] for name, one in layout.fields.items()}
        words = [cell for column, cell in cells.items() if column.kind is not Kind.NUMBER]
        lacking = any(column.required and is_blank(cell) for column, cell in cells.items())
        if lacking or not any(map(is_number, words)):
            return "taken as a total and ignored"
    # A node with only a name lies at the origin, so there it takes more words to make a remark.
    if len(filled) == 1 and len(label.split()) > (2 if spec.name == "Nodes" else 1):
        return f"taken as a remark and ignored: {quoted(label)}"
    return None


def _spread_merged(layout: Layout) -> None:
    """A merged cell stores its value once, but is read as applying to every row that it covers.

    Across columns that holds only of factors, which are all of one kind.
    """
    merged = layout.grid.merged() if layout.grid and layout.spec.name != "Settings" else ()
    if not merged:
        return
    cells = {one.column: list(one.cells) for one in (*layout.fields.values(), *layout.others)}
    factors = {one.column for one in layout.others}
    for top, left, bottom, right in merged:
        first, end = bisect_left(layout.rows, top), bisect_right(layout.rows, bottom)
        if left in cells and first < end and layout.rows[first] == top:
            across = [column for column in factors if left < column <= right and left in factors]
            for column in (left, *across):
                cells[column][first:end] = [cells[left][first]] * (end - first)
    layout.fields = {n: replace(one, cells=cells[one.column]) for n, one in layout.fields.items()}
    layout.others = [replace(one, cells=cells[one.column]) for one in layout.others]


def _keep(layout: Layout, kept: Sequence[int]) -> None:
    rows = layout.rows = [layout.rows[i] for i in kept]

    def cut(one: Field) -> Field:
        return replace(one, cells=[one.cells[i] for i in kept], rows=rows)

    layout.fields = {name: cut(one) for name, one in layout.fields.items()}
    layout.others = [cut(one) for one in layout.others]
