"""The look-up tables of ordinates, of each vehicle's extremes, and of its envelopes."""

import numpy as np

from xlstruct.model import Floats
from xlstruct.model.settings import M, V
from xlstruct.report.influence.results import Passage, Results
from xlstruct.report.parts.effects import ordinate_unit
from xlstruct.report.stiffness.tables import shown_unit, tidy_places
from xlstruct.report.table import Column, Labels, Table


def influence_table(results: Results) -> Table:
    model, lines = results.model, [line.line for line in results.lines]
    rows = [line.tabulated(line.stations(model.settings.stations)) for line in results.lines]
    owner = np.repeat(np.arange(len(rows)), [len(s) for s, _ in rows])
    scales = np.array([shown_unit(model, line.effect.name)[1] for line in lines])
    positions, ordinates = (np.concatenate(part) for part in zip(*rows, strict=True))
    columns = [
        Column("Line", Labels([line.name for line in lines], owner)),
        Column("Position", tidy_places(positions), model.settings.units.length),
        Column("Ordinate", ordinates * scales[owner]),
        Column("Unit", Labels([ordinate_unit(model, line.effect) for line in lines], owner)),
    ]
    return Table("Influence", "Effect of a unit load down, with two rows at a jump", columns)


def moving_table(results: Results) -> Table:
    model, lines = results.model, [line.line for line in results.moving]
    units, scales = zip(*(shown_unit(model, line.effect.name) for line in lines), strict=True)
    both = list(zip(*map(results.crossings, results.moving), strict=True))
    columns = [Column("Line", Labels.of([line.name for line in lines]))]
    for name, crossings in zip(("Max", "Min"), both, strict=True):
        columns.append(Column(name, np.array([one.value for one in crossings]) * scales))
    columns.append(Column("Unit", Labels.of(units)))
    columns.append(Column("Vehicle", Labels.of([v.name for v in (n.vehicle for n in lines) if v])))
    for name, crossings in zip(("Max", "Min"), both, strict=True):
        fronts = np.array([one.front for one in crossings])
        heading = np.where(np.isnan(fronts), -1, [one.heading < 0 for one in crossings])
        columns.append(Column(f"{name} front", fronts.round(10) + 0.0, model.settings.units.length))
        columns.append(Column(f"{name} heading", Labels(("forward", "back"), heading)))
    return Table("Moving", "Exact greatest and least effect of each line's vehicle", columns)


def envelope_rows(passage: Passage, count: int) -> Floats:
    """Member, x, position, Mmax, Mmin, Vmax and Vmin at the stations and the worst sections."""
    envelope = passage.envelope
    index, x = envelope.stations(count)
    if count == envelope.count:
        values = np.vstack([envelope.moments, envelope.shears])
    else:
        values = np.vstack([envelope.at(index, x, force) for force in (M, V)])
    for effect in (trial.line.line.effect for trial in passage.worst if trial.crossing.value):
        within, at = np.flatnonzero(envelope.members == effect.member), np.array([effect.at])
        if abs(x[index == within] - at).min() > 1e-6 * envelope.route.model.lengths[effect.member]:
            more = np.vstack([envelope.at(within, at, force) for force in (M, V)])
            index, x, values = np.append(index, within), np.append(x, at), np.hstack([values, more])
    member = envelope.members[index]
    position = envelope.route.position(member, x)
    return np.vstack([member, x, position, values])[:, np.lexsort([position, index])]


def envelope_table(results: Results) -> Table:
    model, passages = results.model, results.passages
    parts = [envelope_rows(passage, passage.envelope.count) for passage in passages]
    owner = np.repeat(np.arange(len(parts)), [part.shape[1] for part in parts])
    member, x, position, *values = np.hstack(parts)
    columns = [
        Column("Line", Labels([passage.name for passage in passages], owner)),
        Column("Vehicle", Labels([passage.envelope.vehicle.name for passage in passages], owner)),
        Column("Member", Labels(model.members.names, member.astype(int))),
        Column("x", tidy_places(x), model.settings.units.length),
        Column("Position", tidy_places(position), model.settings.units.length),
    ]
    for name, value in zip(("Mmax", "Mmin", "Vmax", "Vmin"), values, strict=True):
        unit, scale = shown_unit(model, name[0])
        columns.append(Column(name, scale * value, unit))
    title = "Envelopes of each vehicle on each path, under the first line that has both"
    return Table("MovingEnvelope", title, columns)
