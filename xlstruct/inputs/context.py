"""What the reader of one table may know of the others."""

from functools import cache

import numpy as np

from xlstruct.inputs.catalogue import Catalogue
from xlstruct.inputs.cells import Source
from xlstruct.inputs.figures import decimal_marks
from xlstruct.inputs.finding import find_blocks
from xlstruct.inputs.layout import Layout, lay_out
from xlstruct.inputs.log import Conventions, Log
from xlstruct.inputs.measures import read_figure, scale
from xlstruct.inputs.names import NameIndex
from xlstruct.inputs.schema import Kind
from xlstruct.inputs.table import InputTable
from xlstruct.inputs.units import Quantity, unit_for
from xlstruct.model import Floats, Ints, Model, Structure, Units


class Unfinished(Exception):
    """A reader needs the model, and faults already logged have kept it from being built."""


class Context:
    """Filled in as reading goes: settings, nodes, sections, members, then the loadings."""

    def __init__(self, source: Source, known: Catalogue) -> None:
        self.known, self.log = known, Log()
        self.conventions = Conventions(decimal_marks=cache(self._decimal_marks))
        self.blocks = find_blocks(source, known, self.log)
        self.tables: dict[str, InputTable] = {}
        for name, spec in known.tables.items():
            block = self.blocks.get(name)
            absent = Layout(spec, whole=name not in self.blocks)
            self.put(lay_out(block, source, self.log) if block else absent)
        self.structure = Structure.PLANE
        self.analyses: tuple[str, ...] = ()
        self.nodes = self.sections = self.members = NameIndex("name", "its table", whole=False)
        self.cases = self.loadings = self.nodes
        self.lengths: Floats = np.zeros(0)
        self.built: Model | None = None

    def put(self, layout: Layout) -> InputTable:
        table = self.tables[layout.spec.name] = InputTable(layout, self.log, self.conventions)
        return table

    def table(self, name: str) -> InputTable:
        """With no rows, where the workbook has no such table."""
        return self.tables[name]

    @property
    def settings(self) -> InputTable:
        """One row, with a column for each setting."""
        return self.tables["Settings"]

    @property
    def units(self) -> Units:
        return self.conventions.units

    @property
    def sound(self) -> bool:
        return not self.log.faults

    @property
    def model(self) -> Model:
        """The model of the core tables. Where they have faults, this ends the caller's reading."""
        if self.built is None:
            raise Unfinished
        return self.built

    def lengths_of(self, members: Ints) -> Floats:
        """NaN where the member is blank or faulty."""
        return pick(self.lengths, members)

    def measure(self, text: str, quantity: Quantity) -> float:
        """A number that is part of a cell, in the model's units. Raises ValueError."""
        value, unit = read_figure(text, self.conventions.decimal_marks)
        return value * scale(unit_for(unit, quantity) if unit else None, quantity, self.conventions)

    def note(self, text: str) -> None:
        self.log.notes.append(text)

    def _decimal_marks(self) -> set[str]:
        texts: set[str] = set()
        for table in self.tables.values():
            layout = table.layout
            kinds = layout.spec.by_name
            measured = [f for name, f in layout.fields.items() if kinds[name].kind is Kind.NUMBER]
            for field in (*measured, *layout.others):
                texts.update(cell for cell in field.cells if isinstance(cell, str))
        return decimal_marks(texts)


def pick(values: Floats, rows: Ints) -> Floats:
    """The values at these rows; NaN for a row that is blank or faulty."""
    padded = np.concatenate([values, np.full((2, *values.shape[1:]), np.nan)])
    return padded[rows]
