"""The readers of numbers: units by header, by cell and by kind of row, and places on a member."""

import re
from collections.abc import Mapping
from contextlib import suppress

import numpy as np

from xlstruct.inputs import limits
from xlstruct.inputs.measures import Figures, header_unit, is_bare, read_figures, scale
from xlstruct.inputs.text_table import TextTable
from xlstruct.inputs.unit_in_use import UnitInUse
from xlstruct.inputs.units import (
    DIVISOR,
    LENGTH,
    RATIO,
    Quantity,
    Unit,
    Unreadable,
    unit_for,
)
from xlstruct.model import Fault, Flags, Floats, Ints, Place

# A length such as 3.6056, typed to four figures, may overshoot the member by this share.
_HAIR = 5e-4
_ROUND_OFF = 1e-12
_DIVIDEND = re.compile(r"^\s*(1|l|h|span|length|height)\s*/\s*(?=\d)", re.IGNORECASE)


class InputTable(TextTable):
    def numbers(self, column: str, default: float = np.nan, required: bool = False) -> Floats:
        """In the model's units, angles in radians. NaN where faulty."""
        if not required and not self.has(column):
            return np.full(len(self), default, dtype=float)
        quantity = self.layout.spec.by_name[column].quantity or RATIO
        values = self.measures(column, {quantity: np.ones(len(self), dtype=bool)})
        blank = np.isnan(values) & ~self.faulty(column)
        if required:
            self.require(blank, column)
        values[blank] = default
        return values

    def whole_numbers(self, column: str, default: int, low: int, high: int) -> Ints:
        values = self.numbers(column)
        sound = (values >= low) & (values <= high) & (values == np.round(values))
        message = f"{column} must be a whole number from {low:,} to {high:,}."
        self.refuse(~sound & ~np.isnan(values), column, message)
        return np.where(sound, values, default).astype(int)

    def measures(
        self, column: str, kinds: Mapping[Quantity, Flags], factors: Flags | None = None
    ) -> Floats:
        """Numbers whose kind differs by row. The header's unit does not apply to `factors`."""
        if self.is_empty(column):
            return np.full(len(self), np.nan)
        figures = self._figures(column)
        if factors is not None:
            for row in np.flatnonzero(factors).tolist():
                figures.units.setdefault(row, "1")
            kinds = {**kinds, RATIO: factors}
        return self._converted(column, figures, kinds)

    def match_units(self, first: str, second: str, quantity: Quantity) -> None:
        """Where one of a pair of columns is headed with a unit, the other's could be either."""
        for headed, bare in ((first, second), (second, first)):
            if not self.has(headed) or self.is_empty(bare) or self.layout.fields[bare].unit:
                continue
            unit = self.layout.fields[headed].unit
            with suppress(Unreadable):
                if (
                    unit == "%"
                    or scale(header_unit(unit, quantity), quantity, self._conventions) != 1
                ):
                    figures = self._figures(bare)
                    rows = abs(figures.values) > 0
                    rows[list(figures.units)] = False
                    rows &= ~self._formatted_as_percentage(bare, rows)
                    message = (
                        f"{headed} is in {unit}, but {bare} has no unit. Put one in its header."
                    )
                    self.refuse(rows, bare, message)

    def positions(self, column: str, lengths: Floats) -> Floats:
        """Distances along members of these lengths, typed as such or as percentages."""
        if self.is_empty(column):
            return np.full(len(self), np.nan)
        figures = self._figures(column)
        share = self._shares(column, figures)
        is_share = ~np.isnan(share)
        at = np.where(
            is_share, share * lengths, self._converted(column, figures, {LENGTH: ~is_share})
        )
        off = (at < -_ROUND_OFF * lengths) | (at > (1 + _HAIR) * lengths)
        unit = self._conventions.units.length
        self.refuse(off, column, lambda row: (
            f"{column} is {at[row]:.6g} {unit}, which is off the member. Give a distance from 0 to "
            f"its length, {lengths[row]:.6g} {unit}, or a percentage."
        ))  # fmt: skip
        at = np.where(at > (1 - _ROUND_OFF) * lengths, lengths, at)
        return np.where(off, np.nan, np.where(at < _ROUND_OFF * lengths, 0.0, at))

    def _figures(self, column: str) -> Figures:
        marks = self._conventions.decimal_marks
        cells = self.cells(column)
        if self.layout.spec.by_name[column].quantity is DIVISOR:
            cells = [_DIVIDEND.sub("", cell) if isinstance(cell, str) else cell for cell in cells]
        figures = read_figures(cells, self.types(column), marks)
        self._refuse_each(column, figures.faults)
        return figures

    def _formatted_as_percentage(self, column: str, rows: Flags) -> Flags:
        field, grid = self.layout.fields[column], self.layout.grid
        shown = np.zeros(len(self), dtype=bool)
        if grid and grid.percentages:
            for row in np.flatnonzero(rows).tolist():
                is_text = isinstance(field.cells[row], str)
                shown[row] = not is_text and (field.rows[row], field.column) in grid.percentages
        return shown

    def _shares(self, column: str, figures: Figures) -> Floats:
        """The fractions of a length; NaN where a cell gives none."""
        typed = np.full(len(self), self.layout.fields[column].unit == "%")
        for row, unit in figures.units.items():
            typed[row] = unit == "%"
        formatted = self._formatted_as_percentage(column, ~np.isnan(figures.values))
        return np.where(formatted, figures.values, np.where(typed, figures.values / 100, np.nan))

    def _converted(self, column: str, figures: Figures, kinds: Mapping[Quantity, Flags]) -> Floats:
        values = figures.values.copy()
        has_own = np.zeros(len(self), dtype=bool)
        has_own[list(figures.units)] = True
        faults: dict[int, str] = {}
        for quantity, chosen in kinds.items():
            rows = chosen & ~np.isnan(values)
            if self.layout.fields[column].unit == "%":
                rows &= ~self._formatted_as_percentage(column, rows)
            if (bare := rows & ~has_own).any():
                factor = self._header_scale(column, quantity, bare)
                values[bare] *= factor
                reading = UnitInUse(self, column, quantity, factor, self._conventions.units)
                reading.doubt_formats(bare)
                reading.doubt_titles(self._log)
                reading.doubt_result_units(bare, values)
            for row in np.flatnonzero(rows & has_own).tolist():
                try:
                    values[row] *= self._cell_scale(column, row, figures.units[row], quantity)
                except Unreadable as fault:
                    values[row], faults[row] = np.nan, str(fault)
        self._refuse_each(column, faults)
        huge = abs(values) > limits.LARGEST
        self.refuse(huge, column, f"The number is too large. Keep it below {limits.LARGEST:g}.")
        return np.where(huge, np.nan, values)

    def _cell_scale(self, column: str, row: int, text: str, quantity: Quantity) -> float:
        unit = unit_for(text, quantity)
        if is_bare(unit, quantity):  # 2×10^8 is still in the header's unit
            headed = header_unit(self.layout.fields[column].unit, quantity)
            return unit.size * self._scale(column, row, headed, quantity)
        return self._scale(column, row, unit, quantity)

    def _header_scale(self, column: str, quantity: Quantity, rows: Flags) -> float:
        try:
            unit = header_unit(self.layout.fields[column].unit, quantity)
        except Unreadable as fault:
            if self.layout.spec.by_name[column].quantity is None:
                remedy = "Type this row's own unit after its number."
                self.refuse(rows, column, f"In the header, {fault} {remedy}")
            else:
                self.refuse(None, column, f"{column}: {fault}")
                self.faulty(column)[rows] = True
            return np.nan
        return self._scale(column, int(rows.argmax()), unit, quantity)

    def _scale(self, column: str, row: int, unit: Unit | None, quantity: Quantity) -> float:
        if quantity.powers[3] and is_bare(unit, quantity):
            self._conventions.bare_degrees.append(self.locate(Fault(
                f"{column} has no unit, and the workbook names a scale of temperature that is not "
                f"usual with {self._conventions.units.force}. Give its unit: {quantity.example}.",
                Place(self.name, row, column),
            )))  # fmt: skip
        return scale(unit, quantity, self._conventions)

    def _refuse_each(self, column: str, faults: Mapping[int, str]) -> None:
        if faults:
            rows = np.zeros(len(self), dtype=bool)
            rows[list(faults)] = True
            self.refuse(rows, column, faults.__getitem__)
