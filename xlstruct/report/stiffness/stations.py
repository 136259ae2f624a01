"""Values at equal steps along each member, and on both sides of every jump."""

import numpy as np

from xlstruct.model import Flags, Floats, Ints, Model
from xlstruct.report.stiffness.tables import ResultTables, tidy_places
from xlstruct.report.table import Column, Labels, Table


def stations_table(results: ResultTables) -> Table:
    model, diagrams = results.model, results.solved.diagrams
    member, x, is_station = _places(model)
    sides = np.array([False, True])
    values = {
        name: diagrams[name].at(member[:, None], x[:, None], sides)
        for name in [*results.section_forces, "D"]
    }
    jumps = np.zeros((len(results.solved.names), len(x)), dtype=bool)
    for name in results.section_forces:
        # On a curve, neighbouring pieces agree to about ten figures.
        jumps |= results.shown(name, 1e-3 * np.diff(values[name])[..., 0]) != 0
    jumps &= _under_point_load(model, member, x)
    rows = np.stack([jumps, jumps | is_station], axis=-1)
    loading, point, _ = np.nonzero(rows)
    columns = [
        Column("Case", Labels(results.solved.names, loading)),
        Column("Member", Labels(model.members.names, member[point])),
        Column("x", tidy_places(x)[point], model.settings.units.length),
    ]
    for name, value in values.items():
        columns.append(Column(name, results.shown(name, value)[rows], results.unit(name)))
    title = "Values along each member, with two rows at a jump; XS_Extremes has the peaks"
    return Table("Stations", title, columns)


def _keys(model: Model, member: Ints, x: Floats) -> Ints:
    """Equal for points of one member that coincide."""
    return member * 2**37 + np.rint(x / model.lengths[member] * 2**36).astype(np.int64)


def _under_point_load(model: Model, member: Ints, x: Floats) -> Flags:
    points = model.loads.points
    return np.isin(_keys(model, member, x), _keys(model, points.member, points.at))


def _places(model: Model) -> tuple[Ints, Floats, Flags]:
    """The stations and the point loads' places, in order, and which of them are stations."""
    count, points = model.settings.stations, model.loads.points
    member = np.concatenate([np.repeat(np.arange(len(model.members)), count), points.member])
    x = np.concatenate([np.outer(model.lengths, np.linspace(0, 1, count)).ravel(), points.at])
    _, kept = np.unique(_keys(model, member, x), return_index=True)
    return member[kept], x[kept], kept < count * len(model.members)
