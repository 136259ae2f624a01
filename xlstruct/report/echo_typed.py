"""The settings, and the methods' own tables, for the Input sheet: these are echoed as typed."""

import re
from collections.abc import Iterator
from dataclasses import fields
from typing import Any

from xlstruct.inputs.cells import Grid
from xlstruct.inputs.layout import Field
from xlstruct.inputs.reading import Reading
from xlstruct.model import Model, TitleBlock

EchoColumn = tuple[str, str, Any]  # header, unit, values

_FROM_MODEL = ("Settings", "Nodes", "Sections", "Members", "Supports", "Loads", "Combinations")
_IN_TITLE_BLOCK = {field.name for field in fields(TitleBlock)}
_WITH_UNIT = re.compile(r"(.+?)\s*\[(.+)\]")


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
                found.setdefault(name, _setting(_as_shown(field, table.layout.grid)[0]))
    return found


def typed_tables(reading: Reading) -> Iterator[tuple[str, list[EchoColumn]]]:
    for name, table in reading.tables.items():
        if name not in _FROM_MODEL and len(table):
            given = [*table.layout.fields.values(), *table.layout.others]
            grid = table.layout.grid
            yield name, [(*_name_and_unit(f.header), _as_shown(f, grid)) for f in given]


def _axial_deformation(model: Model) -> str:
    kept, frame = model.inextensible, ~model.members.is_bar
    if not kept.any():
        return "yes"
    if not model.settings.axial_deformation:
        return "no" if frame.all() else "in truss members only"
    if kept.all():
        return "no, since A is blank"
    return "only where a section has A"


def _name_and_unit(header: Any) -> tuple[str, str]:
    found = _WITH_UNIT.fullmatch(text := str(header or ""))
    return (found[1], found[2]) if found else (text, "")


def _as_shown(field: Field, grid: Grid | None) -> list[float | str | None]:
    """A percentage stays one, since 100% of a length is not 1."""
    percentages = grid.percentages if grid else ()
    return [
        f"{100 * cell:.12g}%"
        if type(cell) in (int, float) and (row, field.column) in percentages
        else cell
        if cell is None or isinstance(cell, str | int | float)
        else str(cell)
        for cell, row in zip(field.cells, field.rows, strict=True)
    ]


def _setting(value: Any) -> str:
    return f"{value:.15g}" if isinstance(value, float) else str(value).removesuffix(" 00:00:00")
