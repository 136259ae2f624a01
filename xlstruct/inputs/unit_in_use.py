"""Units shown by a number format, a title or a setting, in which a column was not read."""

from dataclasses import dataclass

import numpy as np

from xlstruct.inputs.log import Log
from xlstruct.inputs.measures import is_bare
from xlstruct.inputs.spelling import quoted
from xlstruct.inputs.text_table import TextTable
from xlstruct.inputs.units import FORCE, LENGTH, MOMENT, Quantity, Unit, parse_unit
from xlstruct.model import Fault, Flags, Floats, Units

_PLAINLY_SMALL = 0.1  # a settlement of 0.02 is in m or ft, not mm or in


@dataclass(frozen=True)
class UnitInUse:
    """That of a column's bare numbers."""

    table: TextTable
    column: str
    quantity: Quantity
    factor: float  # the model's value for a 1
    units: Units

    def doubt_formats(self, rows: Flags) -> None:
        field, grid = self.table.layout.fields[self.column], self.table.layout.grid
        if not (grid and (suffixes := grid.suffixes())):
            return
        shown: dict[int, str] = {}
        for row in np.flatnonzero(rows).tolist():
            text = suffixes.get((field.rows[row], field.column), "")
            unit = parse_unit(text) if text else None
            fits = unit and self.quantity.fits(unit) and not is_bare(unit, self.quantity)
            if unit and fits and self._differs(unit):
                shown[row] = text
        self.table.warn(np.isin(np.arange(len(rows)), list(shown)), self.column, lambda row: (
            f"The cell's format shows {quoted(shown[row])}, but a format sets no unit, and the "
            f"number was read in another. If that unit is meant, put [{shown[row]}] in the header."
        ))  # fmt: skip

    def doubt_titles(self, log: Log) -> None:
        """Refuse another unit just over the header, and warn of one in a title."""
        layout = self.table.layout
        field = layout.fields[self.column]
        if field.unit or not layout.grid:
            return
        for title in layout.title_units:
            if title.column == field.column and self.quantity.fits(title.unit):
                message = (
                    "A unit above the header is not read. Put it in the header, as in "
                    f"{self.column} [{title.text}], or in a row under it."
                )
                if self._differs(title.unit):
                    log.faults.append(Fault(message, None, layout.grid.sheet, title.cell))
                return
        general = [title for title in layout.title_units if title.column is None]
        fitting = [title for title in general if self.quantity.fits(title.unit)]
        implying = [title for title in general if self._implies_another(title.unit)]
        if all(self._differs(title.unit) for title in fitting) and (doubted := fitting or implying):
            named = " and ".join(title.text for title in general if title.cell == doubted[0].cell)
            message = (
                f"This title names {named}, but a title sets no unit: bare numbers are read in "
                f"{self.units.force} and {self.units.length}. Put units in their headers."
            )
            log.warnings.append(Fault(message, None, layout.grid.sheet, doubted[0].cell))

    def doubt_result_units(self, rows: Flags, values: Floats) -> None:
        """Moment unit and Deflection unit are for results, but are easily taken for more."""
        units = self.units
        if self.table.layout.fields[self.column].unit:
            return
        if self.quantity is MOMENT and abs(units.moment_scale - 1) > 1e-9:
            read, setting, shown = f"{units.force}·{units.length}", "Moment unit", units.moment
        elif self.quantity is LENGTH and self.column == "Value" and units.deflection_scale != 1:
            read, setting, shown = units.length, "Deflection unit", units.deflection
            rows = rows & (abs(values) >= _PLAINLY_SMALL)
        else:
            return
        if not rows.any():
            return
        self.table.warn(int(rows.argmax()), self.column, (
            f"This has no unit, so it is read in {read}: the {setting}, {shown}, is for results "
            "only. Give its unit, after the number or in the header."
        ))  # fmt: skip

    def _differs(self, unit: Unit) -> bool:
        return abs(self.quantity.scale(unit, self.units) - self.factor) > 1e-9 * self.factor

    def _implies_another(self, unit: Unit) -> bool:
        """A title that says "in mm" speaks for areas and moments too."""
        return any(
            power and base.fits(unit) and abs(base.scale(unit, self.units) - 1) > 1e-9
            for base, power in zip((FORCE, LENGTH), self.quantity.powers, strict=False)
        )
