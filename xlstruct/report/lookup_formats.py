"""One number format for each column of a look-up table."""

import re

import numpy as np

from xlstruct.report.number_formats import SCIENTIFIC, format_for, scientific_above
from xlstruct.report.table import Column, Labels, Table


def number_formats(table: Table) -> list[str]:
    """Four figures on a column's largest value; a column of round-off follows its like."""
    sizes = [largest(column) for column in table.columns]
    stems = [re.sub("(max|min)$", "", column.header) for column in table.columns]
    by_stem: dict[str, float] = {}  # a greatest value and its least are shown alike
    for stem, size in zip(stems, sizes, strict=True):
        by_stem[stem] = max(by_stem.get(stem, 0.0), size)
    sizes = [by_stem[stem] for stem in stems]
    by_unit: dict[str, float] = {}
    for column, size in zip(table.columns, sizes, strict=True):
        by_unit[column.unit] = max(by_unit.get(column.unit, 0.0), size)
    codes = []
    for column, size in zip(table.columns, sizes, strict=True):
        if isinstance(column.values, Labels) or column.values.dtype.kind in "iu":
            codes.append("General")
        elif table.name == "Checks":
            codes.append(scientific_above(1e-12).replace("0.000E", "0.0E"))
        elif (least := _least_of_mixed_units(table, column)) < size / 100:
            codes.append(scientific_above(least * 1e-10))
        else:
            if column.unit and size < 1e-9 * by_unit[column.unit]:
                size = by_unit[column.unit]
            is_round_off = size < 1e-12 * max(0.1, *sizes) and table.name != "Flexibility"
            code = format_for(0.0 if is_round_off else _guiding_size(column, size))
            codes.append(scientific_above(size * 1e-10) if code == SCIENTIFIC else code)
    return codes


def _guiding_size(column: Column, size: float) -> float:
    """A column that reaches the thousands still gives its small values a decimal."""
    if isinstance(column.values, Labels) or not 100 <= size < 1e5:
        return size
    sizes = np.abs(column.values)
    return max(size / 10, 10) if ((sizes > 0.01) & (sizes < 10)).any() else size


def _least_of_mixed_units(table: Table, column: Column) -> float:
    """Where each row names its own unit, the largest value of the unit that has the smallest."""
    units = [c.values for c in table.columns if c.header.lower().endswith("unit")]
    has_one_unit = column.unit and not re.search(", | or ", column.unit)
    if has_one_unit or isinstance(column.values, Labels):
        return np.inf
    sizes = np.nan_to_num(np.abs(column.values), posinf=0.0)
    if units and isinstance(units[0], Labels):
        kinds = np.unique(units[0].texts().astype(str), return_inverse=True)[1]
        sizes = np.array([sizes[kinds == kind].max() for kind in np.unique(kinds)])
    elif table.name != "Flexibility":
        return np.inf
    return float(sizes[sizes > 1e-11 * sizes.max(initial=0)].min(initial=np.inf))


def largest(column: Column) -> float:
    if isinstance(column.values, Labels):
        return 0.0
    return float(np.abs(column.values[np.isfinite(column.values)]).max(initial=0))
