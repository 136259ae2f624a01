"""The drawings of the prestress sheet."""

from dataclasses import replace

import numpy as np

from xlstruct.analysis.prestress import Points, Prestress
from xlstruct.model import Floats
from xlstruct.model.settings import N
from xlstruct.report.chart import Chart
from xlstruct.report.drawing import Canvas, Curve, Ordinates, graph, pens

_STATIONS = 41
_LINES = (
    ("Tendon", "e", pens.CURVES[0]),
    ("Line of thrust", "thrust", pens.CURVES[1]),
    ("Concordant profile", "concordant", pens.CURVES[2]),
)


def loads_picture(case: Prestress) -> Chart:
    canvas = Canvas(case.model, "The loads that the tendons put on the structure", max_height=280)
    canvas.structure()
    canvas.node_names()
    canvas.loads(case.case)
    return canvas.chart()


def answer_pictures(case: Prestress) -> list[Chart]:
    profiles = _profile_pictures(case) if len(case.beams) else []
    bends = len(case.beams) or not case.is_concordant
    moments = _moment_pictures(case) if bends else []
    return [*profiles, *moments, *([_bars_picture(case)] if len(case.bars) else [])]


def _bars_picture(case: Prestress) -> Chart:
    model, forces = case.model, case.solution.end_forces[case.case, :, 0, N]
    title = f"Resultant force in the bars ({model.settings.units.force})"
    canvas = Canvas(model, title, max_height=300)
    canvas.members(~model.members.is_bar)
    canvas.bar_forces(forces * (abs(forces) > 1e-9 * case.force_scale), model.members.is_bar)
    canvas.supports()
    canvas.releases()
    canvas.node_names()
    return canvas.chart()


def _moment_pictures(case: Prestress) -> list[Chart]:
    """Primary, secondary and resultant, to one scale."""
    model, units = case.model, case.model.settings.units
    points = _sampled(case)
    whole = Ordinates.of(case.solution.diagrams, "M", case.case)
    peak = max(case.moment_scale, abs(whole.value).max())
    bare = ~np.isin(whole.member, case.beams)
    stressed = points.take(np.isin(points.member, case.beams))
    # A member without a tendon may be curved, and its whole moment is secondary.
    member = np.r_[stressed.member, whole.member[bare]]
    order = np.argsort(member, kind="stable")
    values = np.r_[stressed.secondary, whole.sets[0, bare]]
    values[abs(values) < 1e-8 * peak] = 0.0
    member, x, values = member[order], np.r_[stressed.x, whole.x[bare]][order], values[order]
    secondary = Ordinates(member, x, values)
    charts = []
    primary = Ordinates(stressed.member, stressed.x, stressed.primary)
    three = [("Primary", primary), ("Secondary", secondary), ("Resultant", whole)]
    for title, ordinates in three if len(case.beams) else three[1:2]:
        canvas = Canvas(model, f"{title} moment ({units.force}·{units.length})", max_height=260)
        canvas.structure()
        canvas.diagram(ordinates, "M", peak=peak)
        if ordinates is secondary and not case.is_concordant:
            reactions = case.solution.reactions[case.case]
            canvas.reactions(reactions * (abs(reactions) > 1e-9 * case.force_scale))
        canvas.node_names()
        charts.append(canvas.chart())
    return charts


def _profile_pictures(case: Prestress) -> list[Chart]:
    """A graph for a level beam; for any other structure, each line on its own drawing."""
    model, points = case.model, _sampled(case)
    points = points.take(np.isin(points.member, case.beams))
    unit = model.settings.units.length
    lines = [(name, getattr(points, field), pen) for name, field, pen in _LINES]
    lines = [line for line in lines if np.isfinite(line[1]).any()]
    if np.allclose(points.thrust, points.concordant, 1e-7, 1e-9 * model.size, equal_nan=True):
        lines[1:] = [("Thrust, concordant", *line[1:]) for line in lines[1:2]]
    axes, start = model.axes[points.member], model.nodes.xyz[model.members.start[points.member]]
    place = start + points.x[:, None] * axes[:, 0]
    if np.ptp(place[:, 1:], axis=0).max() < 1e-9 * model.size and (axes[:, 1, 1] > 0.999).all():
        breaks = np.flatnonzero(np.diff(points.member)) + 1

        def parted(values: Floats) -> Floats:
            return np.insert(values, breaks, np.nan)

        x = parted(place[:, 0])
        curves = [Curve(x, parted(-e), name, pen) for name, e, pen in lines]
        curves.append(Curve(x, 0 * x, "Centroid", pens.THIN))
        height = f"Height, −e ({unit})"
        return [graph("Profiles", f"X ({unit})", height, curves, height=260)]
    peak, charts = max(float(np.nanmax(abs(e))) for _, e, _ in lines) or 1.0, []
    for name, e, pen in lines:
        canvas = Canvas(model, f"{name}: e ({unit}), magnified", max_height=260)
        canvas.structure()
        ordinates = Ordinates(points.member, points.x, np.nan_to_num(e))
        canvas.diagram(
            ordinates, "M", pen=replace(pen, dash=pens.THIN.dash), peak=peak, hatch=False
        )
        canvas.node_names()
        charts.append(canvas.chart())
    return charts


def _sampled(case: Prestress) -> Points:
    """Regular stations, and the vertex of each parabola, so that a labelled peak is exact."""
    points, zones = case.stations(_STATIONS), case.zones
    every = np.flatnonzero(zones.force > 0)
    three = case.points(np.repeat(every, 3), np.tile([0.0, 0.5, 1.0], len(every)))
    for values in (three.primary, three.resultant, three.concordant):
        first, middle, last = values.reshape(-1, 3).T
        with np.errstate(all="ignore"):
            share = (3 * first - 4 * middle + last) / (4 * (first - 2 * middle + last))
        inside = (abs(share - 0.5) < 0.499) & (abs(first - 2 * middle + last) > 1e-9 * abs(middle))
        points = points.joined(case.points(every[inside], share[inside]))
    points = points.take(np.lexsort((points.x, points.zone)))
    is_new = (np.diff(points.x) > 1e-7 * case.model.size) | (np.diff(points.zone) > 0)
    return points.take(np.r_[True, is_new])
