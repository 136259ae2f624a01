"""The look-up tables of reactions, displacements, end forces and extremes, for any solution."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

import numpy as np

from xlstruct.analysis.stiffness import Solution
from xlstruct.members.piecewise import Extremes, Piecewise
from xlstruct.model import MOVEMENTS, REACTIONS, SECTION_FORCES, Floats, Ints, Model, Names
from xlstruct.report.table import Column, Labels, Table

_ROUND_OFF = 1e-11  # of a loading's typical value; anything smaller is shown as 0
_MOMENTS = {"Mx", "My", "Mz", "M", "T"}
_FORCES = {"Fx", "Fy", "Fz", "N", "V", "Vz"}


class HasDiagrams(Protocol):
    def __getitem__(self, name: str, /) -> Piecewise: ...


class Solved(Protocol):
    """What the tables need of a solution, linear or not. See `Solution` for the shapes."""

    @property
    def model(self) -> Model: ...
    @property
    def names(self) -> Names: ...
    @property
    def force_scale(self) -> Floats: ...
    @property
    def reactions(self) -> Floats: ...
    @property
    def displacements(self) -> Floats: ...
    @property
    def diagrams(self) -> HasDiagrams: ...
    def end_force(self, force: int) -> Floats: ...


def shown_unit(model: Model, quantity: str) -> tuple[str, float]:
    """The unit in which the tables give a quantity, and the factor that converts to it."""
    units = model.settings.units
    if quantity in _FORCES:
        return units.force, 1.0
    if quantity in _MOMENTS:
        return units.moment, units.moment_scale
    return ("rad", 1.0) if quantity.startswith("R") else (units.deflection, units.deflection_scale)


def tidy_places(x: Floats) -> Floats:
    """Distances rounded to 12 figures, so that a look-up on 1.8 finds 0.3 × 6."""
    return x.round(11 - int(np.log10(max(x.max(initial=0), 1e-30))))


def key_columns(loadings: Names, **keys: tuple[Sequence[str], Ints]) -> list[Column]:
    """Case, and further key columns whose rows repeat for each loading."""
    count = len(next(iter(keys.values()))[1])
    case = np.repeat(np.arange(len(loadings), dtype=np.int16), count)
    columns = [Column("Case", Labels(loadings, case))]
    for header, (names, index) in keys.items():
        narrow = index.astype(np.int16 if len(names) < 2**15 - 1 else np.int32)
        columns.append(Column(header, Labels(names, np.tile(narrow, len(loadings)))))
    return columns


def structure_table(solution: Solution) -> Table:
    degree = np.array([solution.equilibrium.indeterminacy])
    return Table("Structure", "Degree of static indeterminacy", [Column("Indeterminacy", degree)])


@dataclass(frozen=True, eq=False)
class ResultTables:
    solved: Solved
    prefix: str = ""  # of each table's name
    kind: str = ""  # added to each title

    @property
    def model(self) -> Model:
        return self.solved.model

    @property
    def section_forces(self) -> list[str]:
        return [SECTION_FORCES[force] for force in self.model.structure.section_forces]

    def shown(self, quantity: str, values: Floats) -> Floats:
        """(loadings, ...) values in the tables' unit, with round-off put to zero."""
        return self._convert(quantity, np.array(values, order="C"))

    def _convert(self, quantity: str, values: Floats) -> Floats:
        """In place and a loading at a time, which keeps a long table in the processor's cache."""
        if quantity in _FORCES | _MOMENTS:
            typical = self.solved.force_scale * (self.model.size if quantity in _MOMENTS else 1)
        else:
            typical = self._movement_scale / (self.model.size if quantity.startswith("R") else 1)
            others = tuple(range(1, values.ndim))
            typical = np.fmax(typical, np.fmax.reduce(abs(values), others, initial=0))
        scale = shown_unit(self.model, quantity)[1]
        for row, noise in zip(values, _ROUND_OFF * typical, strict=True):
            row[abs(row) <= noise] = 0.0
            if scale != 1:
                row *= scale
        return values

    def column(self, quantity: str, values: Floats) -> Column:
        return Column(quantity, self.shown(quantity, values).ravel(), self.unit(quantity))

    def unit(self, quantity: str) -> str:
        return shown_unit(self.model, quantity)[0]

    def reactions(self) -> Table:
        model, values = self.model, self.solved.reactions
        columns = key_columns(self.solved.names, Node=(model.nodes.names, model.supports.node))
        columns += [self.column(REACTIONS[i], values[..., i]) for i in model.structure.freedoms]
        return self._table("Reactions", "Reactions on the structure, in global axes", columns)

    def displacements(self) -> Table:
        model, values = self.model, self.solved.displacements
        nodes = (model.nodes.names, np.arange(len(model.nodes)))
        columns = key_columns(self.solved.names, Node=nodes)
        columns += [self.column(MOVEMENTS[i], values[..., i]) for i in model.structure.freedoms]
        return self._table("Displacements", "Movements of the nodes, in global axes", columns)

    def end_forces(self) -> Table:
        model = self.model
        columns = key_columns(
            self.solved.names,
            Member=(model.members.names, np.repeat(np.arange(len(model.members)), 2)),
            Node=(model.nodes.names, model.members.ends.ravel()),
        )
        for force in model.structure.section_forces:
            name = SECTION_FORCES[force]
            values = self._convert(name, self.solved.end_force(force))
            columns.append(Column(name, values.ravel(), self.unit(name), shared=False))
        return self._table("EndForces", "Section forces just inside each end", columns)

    @cached_property
    def peaks(self) -> dict[str, Extremes]:
        """Of each quantity that the structure has, in the tables' units and order."""
        present = [*self.section_forces, "D"]
        peaks: dict[str, Extremes] = {}
        for name in (name for name in ("M", "V", "N", "D", "T", "Vz", "My") if name in present):
            found = self.solved.diagrams[name].extremes()
            greatest, least = self.shown(name, np.stack([found.max, found.min], 1)).swapaxes(0, 1)
            is_felt = (greatest != 0) | (least != 0)  # round-off alone has no place
            x_max, x_min = (tidy_places(x) * is_felt for x in (found.x_max, found.x_min))
            peaks[name] = Extremes(greatest, x_max, least, x_min)
        return peaks

    def extremes(self) -> Table:
        members, length = self.model.members, self.model.settings.units.length
        columns = key_columns(self.solved.names, Member=(members.names, np.arange(len(members))))
        for name, peak in self.peaks.items():
            for suffix, value, x in (("max", peak.max, peak.x_max), ("min", peak.min, peak.x_min)):
                columns.append(Column(name + suffix, value.ravel(), self.unit(name)))
                if name == "M":
                    columns.append(Column(f"xM{suffix}", x.ravel(), length))
        return self._table("Extremes", "Exact greatest and least values in each member", columns)

    @cached_property
    def _movement_scale(self) -> Floats:
        """(loadings,): where members that keep their length allow none, a little of the usual."""
        model, sections = self.model, self.model.sections
        lever = np.repeat([1.0, model.lengths.min()], 3)
        moved = np.fmax.reduce(abs(self.solved.displacements) * lever, axis=(1, 2), initial=0)
        if not model.inextensible.any():
            return moved
        softness = model.lengths**3 / (sections.E * sections.I)[model.members.section]
        return np.maximum(moved, 1e-4 * self.solved.force_scale * np.nanmin(softness))

    def _table(self, name: str, title: str, columns: list[Column]) -> Table:
        return Table(self.prefix + name, title + self.kind, columns)
