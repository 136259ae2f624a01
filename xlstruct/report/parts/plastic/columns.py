"""Columns of places and forces for the look-up tables, without round-off."""

import numpy as np

from xlstruct.model import Floats, Model, Structure
from xlstruct.report.stiffness.tables import shown_unit, tidy_places
from xlstruct.report.table import Column


def tidy(values: Floats, size: float = 0.0) -> Floats:
    """With round-off put to zero."""
    size = max(size, np.fmax.reduce(abs(values), axis=None, initial=0.0))
    return np.where(abs(values) < 1e-9 * size, 0.0, values)


def place_column(model: Model, x: Floats, header: str = "x") -> Column:
    places = np.where(np.isnan(x), np.nan, tidy_places(np.nan_to_num(x)))
    return Column(header, places, model.settings.units.length)


def force_columns(model: Model, moment: Floats, axial: Floats) -> list[Column]:
    unit, scale = shown_unit(model, "M")
    size = abs(np.append(moment, axial * model.size)).max(initial=0)
    columns = [Column("M", tidy(moment, size) * scale, unit)]
    if model.structure is not Structure.GRID:
        columns.append(Column("N", tidy(axial, size / model.size), model.settings.units.force))
    return columns


def moment_unit(model: Model) -> str:
    """The working is in the model's own units, so that its formulas need no conversion."""
    return f"{model.settings.units.force}·{model.settings.units.length}"
