"""One number format for each column of a look-up table."""

import re
from collections import defaultdict

import numpy as np

from xlstruct.report.number_formats import SCIENTIFIC, fixed, format_for, scientific_above
from xlstruct.report.table import Column, Labels, Table

_WRITTEN_OUT = 1e12  # a column is as wide as it needs, so a moment in N·mm has no power of ten
_LOAD_FACTORS = ("Buckling", "Collapse", "Failure")


def number_formats(table: Table) -> list[str]:
    """Four figures on a column's largest value. A greatest value and its least are shown alike."""
    alike: dict[str, list[Column]] = defaultdict(list)
    for column in table.columns:
        alike[_stem(column)].append(column)
    sizes = {stem: max(map(largest, columns)) for stem, columns in alike.items()}
    by_unit: dict[str, float] = defaultdict(float)
    for column in table.columns:
        by_unit[column.unit] = max(by_unit[column.unit], sizes[_stem(column)])
    # A table of flexibilities may hold nothing but small numbers.
    round_off = 0.0 if table.name == "Flexibility" else 1e-12 * max(0.1, *sizes.values())
    codes = []
    for column in table.columns:
        size = sizes[_stem(column)]
        if isinstance(column.values, Labels) or column.values.dtype.kind in "iu":
            codes.append("General")
        elif table.name == "Checks":
            codes.append(scientific_above(1e-12).replace("0.000E", "0.0E"))
        elif (least := _least_of_mixed_units(table, column)) < size / 100:
            is_whole = least >= 1000 and size < _WRITTEN_OUT
            codes.append(fixed(0) if is_whole else scientific_above(least * 1e-10))
        elif table.name in _LOAD_FACTORS and (factors := column.values[column.values > 0]).size:
            codes.append(format_for(max(float(factors.min()), 0.1)))  # the least is what governs
        elif size <= max(round_off, 1e-9 * by_unit[column.unit] * bool(column.unit)):
            codes.append(fixed(0))
        elif size >= 1e5:
            codes.append(fixed(0) if size < _WRITTEN_OUT else scientific_above(size * 1e-10))
        else:
            code = format_for(min(_guiding_size(c, size) for c in alike[_stem(column)]))
            codes.append(scientific_above(size * 1e-10) if code == SCIENTIFIC else code)
    return codes


def _stem(column: Column) -> str:
    return re.sub("([Mm]ax|[Mm]in)$", "", column.header)


def _guiding_size(column: Column, size: float) -> float:
    """A column with large values still gives its small ones a decimal more."""
    if isinstance(column.values, Labels) or not 100 <= size < 1e5:
        return size
    sizes = np.abs(column.values)
    return size / 10 if ((sizes > 0.01) & (sizes < (10 if size < 1000 else 100))).any() else size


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
