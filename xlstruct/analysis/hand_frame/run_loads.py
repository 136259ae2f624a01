"""The loads of a plane frame, moved onto members that each stand for a straight run."""

from dataclasses import replace

import numpy as np

from xlstruct.analysis.straight_runs import Run
from xlstruct.model import Axes, Floats, LineLoads, Loads, Model, PointLoads


def strained_unevenly(run: Run) -> bool:
    """Whether its members differ in temperature or gradient, in any case."""
    model, strains = run.model, run.model.loads.strains
    totals = np.zeros((len(run.members), len(model.loads.cases), 2))
    for own, member in zip(totals, run.members, strict=True):
        rows = strains.member == member
        np.add.at(own, strains.case[rows], strains.value[rows, :2])
    totals[..., 1] *= (model.axes[run.members, 1] @ model.axes[run.members[0], 1]).round()[:, None]
    return bool((totals != totals[0]).any())


def loads_on_runs(runs: list[Run], joined: Model) -> Loads:
    """Member i of `joined` is run i. The loads on nodes within a run stay there as well."""
    model, loads = runs[0].model, runs[0].model.loads
    owner, origin = np.zeros(len(model.members), dtype=int), np.zeros(len(model.members))
    for index, run in enumerate(runs):
        owner[run.members] = index
        origin[run.members] = np.where(run.forward, run.places[:-1], run.places[1:])
    # Each of a member's axes lies along the run's, or against it.
    signs = np.einsum("mij,mij->mi", model.axes, joined.axes[owner]).round()

    def moved(member: np.ndarray, places: Floats) -> Floats:
        along = origin[member, None] + signs[member, :1] * places
        return np.clip(along, 0, joined.lengths[owner[member], None])

    points, lines, strains = loads.points, loads.lines, loads.strains
    turned = np.where((points.axes == Axes.LOCAL)[:, None], np.tile(signs[points.member], 2), 1)
    at = moved(points.member, points.at[:, None])[:, 0]
    points = replace(points, member=owner[points.member], at=at, value=points.value * turned)
    span, backward = moved(lines.member, lines.span), signs[lines.member, :1] < 0
    value = np.where(backward, lines.value[:, ::-1], lines.value)
    value = value * np.where(lines.axes == Axes.LOCAL, signs[lines.member, lines.axis], 1)[:, None]
    lines = replace(lines, member=owner[lines.member], span=np.sort(span), value=value)
    # The misfits add up. Heat is even along a run, so its leading member's stands for all.
    leads = np.isin(strains.member, [min(run.members) for run in runs])
    value = np.where(leads[:, None], strains.value, strains.value * (0, 0, 1))
    strains = replace(strains, member=owner[strains.member], value=value)
    strains = strains.take(np.flatnonzero(value.any(axis=1)))
    points = points.joined(_from_nodes(runs))
    return replace(loads, points=points, lines=_merged(lines, model.size), strains=strains)


def _from_nodes(runs: list[Run]) -> PointLoads:
    model = runs[0].model
    owner, place = np.full(len(model.nodes), -1), np.zeros(len(model.nodes))
    for index, run in enumerate(runs):
        owner[run.nodes[1:-1]], place[run.nodes[1:-1]] = index, run.places[1:-1]
    rows = model.loads.nodal.take(owner[model.loads.nodal.node] >= 0)
    axes = np.full(len(rows), Axes.GLOBAL)
    return PointLoads(rows.case, rows.row, rows.value, owner[rows.node], place[rows.node], axes)


def _merged(lines: LineLoads, size: float) -> LineLoads:
    """A uniform load that goes on where an equal one stops is made one with it."""
    span, kept = lines.span.copy(), np.ones(len(lines), dtype=bool)
    latest: dict[tuple[float, ...], int] = {}
    keys = np.column_stack([lines.case, lines.member, lines.axis, lines.axes, lines.value])
    for row in np.argsort(span[:, 0], kind="stable").tolist():
        if lines.value[row, 0] == lines.value[row, 1]:
            before = latest.get(key := tuple(keys[row]))
            if before is not None and abs(span[before, 1] - span[row, 0]) < 1e-12 * size:
                span[before, 1], kept[row] = span[row, 1], False
            else:
                latest[key] = row
    return replace(lines, span=span).take(kept)
