"""The loads of one case as a block of given cells, from which a sheet's formulas start."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from xlstruct.members.loading import line_direction, point_actions
from xlstruct.model import Axes, Flags, Floats, Loads, Model
from xlstruct.report.formula import Cell, Expr, Given, Operand, as_expr, combine
from xlstruct.report.parts.lean_table import lean_table
from xlstruct.report.tabulation import Header
from xlstruct.report.working import Flow

STRAINS = ("temperature", "gradient", "misfit")
_AT_END = 2e-12  # of the length


@dataclass(frozen=True, eq=False)
class Load:
    """`direction` is what a value of 1 applies: (6,), global on a node, else in the chord's axes.

    `node` or `member` is -1. On a curved member the direction of a line load varies along it, so
    use `LoadBlock.unit_model` there.
    """

    kind: str  # point, moment, distributed, settlement, or one of STRAINS
    name: str  # its symbol on the sheet
    node: int
    member: int
    direction: Floats
    value: Cell
    end_value: Cell  # the very same cell where the load is uniform
    start: Expr  # from the member's Start
    end: Expr
    whole: bool = False  # a line load over the whole length


@dataclass(frozen=True, eq=False)
class LoadBlock:
    model: Model
    loads: list[Load]
    _units: list[tuple[Cell, str, Any]]  # each value, and the row of loads that a unit of it is

    def on_member(self, member: int) -> list[Load]:
        return [load for load in self.loads if load.member == member]

    def at_node(self, node: int, freedom: int, *, settlement: bool = False) -> Expr:
        """The load on a node, or its support's movement, along one of the six global axes."""
        return combine(
            (float(load.direction[freedom]), load.value)
            for load in self.loads
            if load.node == node and (load.kind == "settlement") == settlement
        )

    @property
    def values(self) -> list[Cell]:
        """The cell behind each case of `unit_model`."""
        return [cell for cell, _, _ in self._units]

    @cached_property
    def unit_model(self) -> Model:
        """A case for a unit of each value, for effects that have no closed form."""
        loads = Loads(tuple(map(str, range(len(self._units)))))
        for case, (_, field, row) in enumerate(self._units):
            rows = getattr(loads, field).joined(replace(row, case=np.array([case])))
            loads = replace(loads, **{field: rows})
        return self.model.with_loads(loads)

    def linear(self, coefficients: Floats, of: Load | None = None) -> Expr:
        """A formula of the values, from an effect of each case of `unit_model`; or of one load."""
        return combine(
            (float(f"{factor:.14g}"), cell)
            for factor, cell in zip(coefficients, self.values, strict=True)
            if of is None or cell is of.value or cell is of.end_value
        )


@dataclass(frozen=True)
class _Entry:
    kind: str
    field: str  # of Loads
    row: Any  # that one row, with a value of 1
    way: str
    values: tuple[float, ...]
    direction: Floats


def load_block(
    flow: Flow,
    model: Model,
    case: int,
    lengths: Sequence[Operand],
    *,
    title: str = "",
    movable: Flags | None = None,
    given: bool = True,
) -> LoadBlock:
    """Place the loads of a case; `lengths` are the sheet's own cells, one a member.

    Positions are given values on `movable` members (by default the prismatic ones), and constants
    elsewhere. Keys are "load 3", "load 3 end", "load 3 from" and "load 3 to", for row 3 (from 0)
    of Loads.
    """
    movable = model.members.is_prismatic if movable is None else movable
    entries = sorted(_entries(model, case), key=lambda entry: int(entry.row.row[0]))
    repeats, numbers = Counter(int(entry.row.row[0]) for entry in entries), Counter[str]()
    block, rows = LoadBlock(model, [], []), []
    for entry in entries:
        typed = int(entry.row.row[0])
        key = f"load {typed}" if given and repeats[typed] == 1 else None
        symbol = _SYMBOLS[entry.kind]
        numbers[symbol] += 1
        name = f"{symbol}_{{{numbers[symbol]}}}"
        load = _load(model, entry, name, key, lengths, movable if given else None)
        block.loads.append(load)
        if load.end_value is load.value:
            block._units.append((load.value, entry.field, entry.row))
        else:
            for cell, share in zip((load.value, load.end_value), np.eye(2), strict=True):
                block._units.append(
                    (cell, "lines", replace(entry.row, value=entry.row.value * share))
                )
        rows.append(_row(model, entry, load))
    _place(flow, model, rows, title or f"Loads of case {model.loads.cases[case]}")
    return block


_SYMBOLS = {
    "point": "P", "moment": "C", "distributed": "w", "settlement": "s", "temperature": "t",
    "gradient": "Δt", "misfit": "e",
}  # fmt: skip


def _entries(model: Model, case: int) -> Iterator[_Entry]:
    for field in ("nodal", "settlements", "points", "strains"):
        rows = getattr(model.loads, field)
        for index, part in np.argwhere((rows.value != 0) & (rows.case == case)[:, None]).tolist():
            row = rows.take(np.array([index]))
            value, unit = float(row.value[0, part]), np.eye(row.value.shape[1])[[part]]
            if field == "strains":
                yield _Entry(
                    STRAINS[part], field, replace(row, value=unit), "", (value,), np.zeros(6)
                )
                continue
            way, sign = _way(part, int(row.axes[0]) if field == "points" else Axes.GLOBAL, value)
            row = replace(row, value=sign * unit)
            direction = point_actions(model, row)[0][0] if field == "points" else row.value[0]
            kind = "settlement" if field == "settlements" else "moment" if part > 2 else "point"
            yield _Entry(kind, field, row, way, (sign * value,), direction)
    lines = model.loads.lines
    for index in np.flatnonzero(lines.case == case).tolist():
        row = lines.take(np.array([index]))
        way, sign = _way(int(row.axis[0]), int(row.axes[0]), float(row.value.sum()))
        values = tuple(dict.fromkeys((sign * row.value[0] + 0.0).tolist()))
        row = replace(row, value=np.full((1, 2), sign))
        direction = np.append(sign * line_direction(model, row)[0], np.zeros(3))
        yield _Entry("distributed", "lines", row, way, values, direction)


def _way(part: int, axes: int, value: float) -> tuple[str, float]:
    """The direction in words, and the sign that makes a downward load positive."""
    down = part == 1 and axes != Axes.LOCAL and value < 0
    axis = f"local {'xyz'[part % 3]}" if axes == Axes.LOCAL else "down" if down else "XYZ"[part % 3]
    before = "about " if part > 2 else "projected " if axes == Axes.PROJECTED else ""
    return before + axis, -1.0 if down else 1.0


def _load(
    model: Model,
    entry: _Entry,
    name: str,
    key: str | None,
    lengths: Sequence[Operand],
    movable: Flags | None,
) -> Load:
    row, make = entry.row, Cell if movable is None else Given
    values = [
        make(v, key and key + end) for v, end in zip(entry.values, ("", " end"), strict=False)
    ]
    member = int(row.member[0]) if hasattr(row, "member") else -1
    node = int(row.node[0]) if member < 0 else -1

    def place(x: float, suffix: str) -> Expr:
        share = x / model.lengths[member]
        if min(share, 1 - share) < _AT_END:
            return Cell(lengths[member]) if share > 0.5 else as_expr(0)
        return (
            Given(x, key and key + suffix) if movable is not None and movable[member] else Cell(x)
        )

    start = end = as_expr(0)
    whole = False
    if entry.field == "points":
        start = end = place(float(row.at[0]), " from")
    elif entry.field == "lines":
        first, last = row.span[0].tolist()
        whole = bool(1 - (last - first) / model.lengths[member] < _AT_END)
        start = place(first, " from")
        end = as_expr(lengths[member]) if whole else place(last, " to")
    direction = np.where(abs(entry.direction) < 1e-14, 0.0, entry.direction)
    return Load(entry.kind, name, node, member, direction, values[0], values[-1], start, end, whole)


def _row(model: Model, entry: _Entry, load: Load) -> list["Operand | None"]:
    force, length = model.settings.units.force, model.settings.units.length
    unit = {
        "point": force, "moment": f"{force}·{length}", "distributed": f"{force}/{length}",
        "settlement": "rad" if entry.way.startswith("about") else length, "misfit": length,
    }.get(load.kind, "degrees")  # fmt: skip
    on = model.nodes.names[load.node] if load.member < 0 else model.members.names[load.member]
    partial = entry.field == "lines" and not load.whole
    return [
        load.name,
        load.kind,
        on,
        entry.way or None,
        load.value,
        None if load.end_value is load.value else load.end_value,
        unit,
        load.start if partial or entry.field == "points" else None,
        load.end if partial else None,
    ]


def _place(flow: Flow, model: Model, rows: list[list["Operand | None"]], title: str) -> None:
    if not rows:
        flow.text(f"{title}: none.")
        return
    length = model.settings.units.length
    headers: list[Header] = ["Load", "Type", "On", "Direction", "Value", "End value", "Unit"]
    headers += [("From", length), ("To", length)]
    lean_table(flow, headers, rows, title, "typed")
