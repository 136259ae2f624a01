"""The Settings table, turned so that each setting is a column of one row."""

from dataclasses import fields, replace

from xlstruct.inputs import limits
from xlstruct.inputs.context import Context
from xlstruct.inputs.field import Field
from xlstruct.inputs.layout import Layout, assign
from xlstruct.inputs.spelling import did_you_mean, either, keyword, quoted
from xlstruct.inputs.table import InputTable
from xlstruct.inputs.units import (
    FORCE_UNITS,
    LENGTH,
    LENGTH_UNITS,
    MOMENT,
    Quantity,
    parse_unit,
)
from xlstruct.inputs.values import address, is_number
from xlstruct.methods import METHODS
from xlstruct.model import Settings, Structure, TitleBlock, Units

_OTHER_NAMES = {
    "linear": "stiffness", "elastic": "stiffness", "flexibility": "force",
    "momentdistribution": "distribution", "hardycross": "distribution", "collapse": "plastic",
    "pdelta": "second order", "2ndorder": "second order", "elasticcenter": "elastic centre",
}  # fmt: skip


def read_settings(context: Context) -> Settings:
    table = _turned(context)
    context.conventions.units = _units(table)
    context.structure = list(Structure)[max(table.choices("Structure")[0], 0)]
    context.analyses = _analyses(context)
    titles = (table.texts(field.name.capitalize())[0] for field in fields(TitleBlock))
    return Settings(
        TitleBlock(*titles),
        context.structure,
        context.units,
        context.analyses,
        bool(table.flags("Axial deformation", default=True)[0]),
        int(table.whole_numbers("Stations", Settings.stations, 2, limits.STATIONS)[0]),
    )


def with_diagram_case(context: Context, settings: Settings) -> Settings:
    row = context.settings.indices("Diagram case", context.loadings)[0]
    return replace(settings, diagram_case=context.loadings.names[row]) if row >= 0 else settings


def _turned(context: Context) -> InputTable:
    listed, spec = context.settings, context.known.settings_spec
    layout = Layout(spec, listed.layout.grid, listed.layout.corner, rows=(0,))
    typed = []
    if listed.has("Setting") and listed.has("Value"):
        labels, values = listed.layout.fields["Setting"], listed.layout.fields["Value"]
        filled, units = listed.filled("Value"), listed.texts("Unit")
        for index, (label, row) in enumerate(
            zip(listed.texts("Setting"), labels.rows, strict=True)
        ):
            if keyword(label) in ("force", "length") and is_number(values.cells[index]):
                context.note(f"Settings: the setting {quoted(label)} is ignored.")
            elif filled[index] and not label:
                listed.refuse(index, "Setting", "This value has no Setting. Name it, or clear it.")
            elif filled[index] or keyword(label) in spec.by_keyword:
                cell = address(row, labels.column)
                value = values.cells[index]
                if is_number(value) and parse_unit(units[index]):
                    value = f"{value} {units[index]}"
                typed.append(Field(label, "", (value,), (row,), values.column, cell))
    assign(layout, typed, context.log, "setting")
    return context.put(layout)


def _units(table: InputTable) -> Units:
    force = _chosen(table, "Force unit", "kN")
    length = _chosen(table, "Length unit", "m")
    units = Units(force, length, newtons=FORCE_UNITS[force], metres=LENGTH_UNITS[length])
    deflection, per_length = _shown(table, "Deflection unit", LENGTH, units, length)
    moment, per_moment = _shown(table, "Moment unit", MOMENT, units, f"{force}·{length}")
    return replace(
        units,
        deflection=deflection,
        moment=moment,
        deflection_scale=per_length,
        moment_scale=per_moment,
    )


def _chosen(table: InputTable, setting: str, default: str) -> str:
    index = table.choices(setting)[0]
    return table.layout.spec.by_name[setting].choices[index] if index >= 0 else default


def _shown(
    table: InputTable, setting: str, quantity: Quantity, units: Units, default: str
) -> tuple[str, float]:
    """The name of a unit for results, and how many of it make one of the model's."""
    typed = table.texts(setting)[0]
    unit = parse_unit(typed)
    if unit and unit.powers == quantity.powers:
        usual = {f"{f}·{n}": a * b for f, a in FORCE_UNITS.items() for n, b in LENGTH_UNITS.items()}
        sizes = LENGTH_UNITS if quantity is LENGTH else usual
        alike = [
            name for name in sizes if keyword(name) == keyword(typed) and sizes[name] == unit.size
        ]
        return (alike[0] if alike else typed), float(f"{1 / quantity.scale(unit, units):.15g}")
    if typed:
        message = f"{quoted(typed)} is not a unit of {quantity.name}. Use {quantity.example}."
        table.refuse(0, setting, message)
    return default, 1.0


def _analyses(context: Context) -> tuple[str, ...]:
    table = context.settings
    known = {word: name for word, name in _OTHER_NAMES.items() if name in METHODS}
    known |= {keyword(name): name for name in METHODS}
    chosen = ["stiffness"]
    unknown: list[str] = []
    for typed in table.lists("Analyses")[0]:
        word = keyword(typed)
        name = known.get(word) or known.get(word.removesuffix("method").removesuffix("analysis"))
        if name:
            chosen.append(name)
        elif len(unknown) < limits.LISTED:
            unknown.append(f"There is no analysis {quoted(typed)}. {did_you_mean(typed, METHODS)}")
    if unknown:
        table.refuse(0, "Analyses", f"{''.join(unknown)}Use {either(list(METHODS))}.")
    for other in context.tables.values():
        runs = other.layout.spec.runs
        if runs and len(other):
            chosen.append(runs)
            if runs not in METHODS:
                other.refuse(None, None, f"This version cannot use {other.name}. Remove the table.")
    return tuple(dict.fromkeys(chosen))
