"""What the Input sheet takes from the tables as typed, such as settings and the methods' tables."""

from collections.abc import Iterator
from dataclasses import fields
from typing import Any

import numpy as np

from xlstruct.inputs.cells import Grid
from xlstruct.inputs.field import Field
from xlstruct.inputs.load_rows import SELF_WEIGHT
from xlstruct.inputs.reading import Reading
from xlstruct.inputs.units import FORCE, LENGTH, LINE_LOAD, MOMENT
from xlstruct.model import Model, Structure, TitleBlock

EchoColumn = tuple[str, str, Any]  # header, unit, values

_FROM_MODEL = ("Settings", "Nodes", "Members", "Supports", "Loads", "Combinations")
_ONE_IN = ("Out of plumb", "Deflection limit", "Drift limit")
_IN_TITLE_BLOCK = {field.name for field in fields(TitleBlock)}


def settings_in_effect(reading: Reading) -> dict[str, str]:
    """Those that every model has, as they act; then any others that were given."""
    model = reading.model
    settings, units = model.settings, model.settings.units
    found = {
        "Structure": settings.structure.value,
        "Analyses": ", ".join(settings.analyses),
        "Force unit": units.force,
        "Length unit": units.length,
        "Moment unit": units.moment,
        "Deflection unit": units.deflection,
        "Axial deformation": _axial_deformation(model),
        "Stations": str(settings.stations),
    }
    if table := reading.tables.get("Settings"):
        named = [*table.layout.fields.items(), *((f.header, f) for f in table.layout.others)]
        for name, field in named:
            if field.cells[0] not in (None, "") and name.lower() not in _IN_TITLE_BLOCK:
                typed = _as_shown(field, table.layout.grid)[0]
                is_divisor = isinstance(typed, int | float) and typed > 1 and not field.unit
                value = "1 in " * (name in _ONE_IN and is_divisor) + _setting(typed)
                found.setdefault(name, f"{value} {field.unit}".strip())
    return found


def typed_tables(reading: Reading) -> Iterator[tuple[str, list[EchoColumn]]]:
    """A column that names no unit is given the one in which it was read."""
    force, length = reading.model.settings.units.force, reading.model.settings.units.length
    usual = {
        FORCE: force,
        LENGTH: length,
        MOMENT: f"{force}·{length}",
        LINE_LOAD: f"{force}/{length}",
    }
    for name, table in reading.tables.items():
        if name in _FROM_MODEL or not len(table):
            continue
        layout, columns = table.layout, list[EchoColumn]()
        # A checker ticks a section against its maker's table, in that table's units.
        if name == "Sections" and not any(field.unit for field in layout.fields.values()):
            continue
        for header, field in layout.fields.items():
            quantity, cells = layout.spec.by_name[header].quantity, _as_shown(field, layout.grid)
            has_numbers = any(isinstance(cell, int | float) for cell in cells)
            unit = field.unit or (usual.get(quantity, "") if quantity and has_numbers else "")
            columns.append((header, unit, cells))
        yield name, columns + [(f.header, "", _as_shown(f, layout.grid)) for f in layout.others]


def self_weights(reading: Reading) -> list[str]:
    """For each distributed load: that it is self weight, and with what factor; or nothing."""
    model, table = reading.model, reading.tables.get("Loads")
    lines, sections = model.loads.lines, np.r_[model.members.section, model.members.end_section]
    labels = np.full(len(lines), "", dtype=object)
    for row in np.flatnonzero(table.choices("Type") == SELF_WEIGHT) if table else ():
        if (values := lines.value[lines.row == row].ravel()).size:
            factor = -values[abs(values).argmax()] / model.sections.weight[sections].max()
            labels[lines.row == row] = f"self weight × {factor + 0:.6g}".removesuffix(" × 1")
    return list(labels)


def _axial_deformation(model: Model) -> str:
    if model.structure is Structure.GRID:
        return "none in a grid"
    kept, frame = model.inextensible, ~model.members.is_bar
    if not kept.any():
        return "yes"
    if not model.settings.axial_deformation:
        return "no" if frame.all() else "in truss members only"
    if kept.all():
        return "no, since A is blank"
    return "only where a section has A"


def _as_shown(field: Field, grid: Grid | None) -> list[float | str | None]:
    """A percentage stays one, since 100% of a length is not 1."""
    percentages = grid.percentages if grid else ()

    def shown(cell: Any, at: tuple[int, int]) -> float | str | None:
        if type(cell) not in (int, float):
            return cell if cell is None else str(cell)
        return f"{100 * cell:.12g}%" if at in percentages else cell

    pairs = zip(field.cells, field.rows, strict=True)
    return [shown(cell, (row, field.column)) for cell, row in pairs]


def _setting(value: Any) -> str:
    return f"{value:.15g}" if isinstance(value, float) else str(value).removesuffix(" 00:00:00")
