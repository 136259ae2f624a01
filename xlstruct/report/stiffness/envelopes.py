"""The greatest and least results over the combinations, each with the one that governs."""

import numpy as np

from xlstruct.model import REACTIONS, Floats, Ints
from xlstruct.report.stiffness.tables import ResultTables
from xlstruct.report.table import Column, Labels, Table
from xlstruct.report.ties import first_greatest


def governing(values: Floats, loadings: Ints, suffix: str) -> Ints:
    """For (loadings, items), which of the chosen loadings gives each item's max or min."""
    if not len(loadings):
        return np.zeros(0, dtype=int)
    size = values[loadings] if suffix == "max" else -values[loadings]
    return loadings[first_greatest(size, 0)]


def envelope_table(results: ResultTables) -> Table:
    model, names = results.model, results.solved.names
    member = np.arange(len(model.members) if names else 0)
    columns = [Column("Member", Labels(model.members.names, member))]
    for name, peak in results.peaks.items():
        loadings = model.envelope_loadings(service=name == "D")
        for suffix, value, x in (("max", peak.max, peak.x_max), ("min", peak.min, peak.x_min)):
            worst = governing(value, loadings, suffix)
            columns.append(Column(name + suffix, value[worst, member], results.unit(name)))
            if name == "M":
                columns.append(Column(f"xM{suffix}", x[worst, member], model.settings.units.length))
            columns.append(Column(f"{name}{suffix} case", Labels(names, worst)))
    return Table("Envelope", f"Greatest and least values {_over(results)}", columns)


def reaction_envelope_table(results: ResultTables) -> Table:
    model, names = results.model, results.solved.names
    states = np.unique(model.combinations.service).tolist() or [False]
    count = len(model.supports) if names else 0
    support = np.repeat(np.arange(count), len(states))
    columns = [
        Column("Node", Labels(model.nodes.names, model.supports.node[support])),
        Column("Limit state", Labels(("strength", "service"), np.tile(states, count).astype(int))),
    ]
    for freedom in model.structure.freedoms:
        name = REACTIONS[freedom]
        values = results.shown(name, results.solved.reactions[..., freedom])
        for suffix in ("max", "min"):
            by_state = [
                governing(values, model.envelope_loadings(service=s), suffix) for s in states
            ]
            worst = np.stack(by_state, axis=1).ravel()
            columns.append(Column(name + suffix, values[worst, support], results.unit(name)))
            columns.append(Column(f"{name}{suffix} case", Labels(names, worst)))
    over = "each limit state's combinations" if len(model.combinations) else "the load cases"
    return Table("ReactionEnvelope", f"Greatest and least reactions over {over}", columns)


def _over(results: ResultTables) -> str:
    kinds = set(results.model.combinations.service.tolist())
    if len(kinds) == 2:
        return "over the strength combinations; for D, over the service ones"
    return "over the combinations" if kinds else "over the load cases"
