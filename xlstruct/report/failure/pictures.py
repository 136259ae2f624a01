"""The hinges at failure, and the four load-deflection curves."""

from dataclasses import dataclass

import numpy as np

from xlstruct.analysis.stability.failure import Failure
from xlstruct.analysis.stability.fields import DeflectedDiagrams
from xlstruct.analysis.stability.iteration import Departure, Openings, settle
from xlstruct.analysis.stability.system import System
from xlstruct.model import Floats
from xlstruct.report.chart import Chart
from xlstruct.report.drawing import FULL, HALF, Canvas, Curve, Note, Ordinates, figures, graph, pens
from xlstruct.report.failure.limits import Limits
from xlstruct.report.ties import first_greatest

_SWAY_SHARE = 0.15  # of the greatest movement: a sway as large is the one to plot
_MOST_POINTS, _MOST_NOTES = 80, 12
_NO_SITES = Openings(np.zeros(0, dtype=bool), np.zeros(0), np.zeros(0))


@dataclass(frozen=True)
class Gauge:
    """The movement that the curves plot, in the Deflection unit and positive at failure."""

    name: str
    quantity: str
    member: int
    x: float
    scale: float

    def of(self, state: Departure) -> float:
        curve = DeflectedDiagrams.of([state])[self.quantity]
        return self.scale * float(curve.at(np.array([self.member]), np.array([self.x]))[0, 0])


def gauge_of(state: Departure) -> Gauge:
    model, diagrams = state.system.mesh.model, DeflectedDiagrams.of([state])
    peaks = {}
    for quantity in ("Dx", "Dy"):
        found = diagrams[quantity].extremes()
        values, places = np.append(found.max, found.min), np.append(found.x_max, found.x_min)
        slot = int(np.argmax(abs(values) >= (1 - 1e-9) * abs(values).max()))
        peaks[quantity] = (slot % len(model.members), float(places[slot]), float(values[slot]))
    every = np.arange(len(model.members))
    sways = diagrams["Dx"].at(np.tile(every, 2), np.append(0 * every, model.lengths))[0]
    quantity = max(peaks, key=lambda name: abs(peaks[name][2]))
    member, x, value = peaks[quantity]
    if abs(sways).max() >= _SWAY_SHARE * abs(value):
        slot = int(first_greatest(abs(sways)))
        end, member = divmod(slot, len(every))
        quantity, x, value = "Dx", end * model.lengths[member], sways[slot]
    share, units = x / model.lengths[member], model.settings.units
    where = f"in {model.members.names[member]}, {figures(x)} {units.length} from Start"
    if abs(share - round(share)) < 1e-9:
        where = f"at {model.nodes.names[model.members.ends[member, round(share)]]}"
    name = f"{'Sway' if quantity == 'Dx' else 'Vertical movement'} {where} ({units.deflection})"
    return Gauge(name, quantity, member, x, units.deflection_scale * (-1 if value < 0 else 1))


def failure_charts(failure: Failure) -> list[Chart]:
    state = failure.path[-1]
    model, diagrams = state.system.mesh.model, DeflectedDiagrams.of([state])
    units, (wide, high) = model.settings.units, np.ptp(model.nodes.xyz[:, :2], axis=0)
    width = HALF if wide <= 2.2 * high else FULL
    shape = Canvas(model, "Hinges at failure, in order", width=width, max_height=400)
    shape.structure()
    hinges = [hinge for hinge in failure.stage.hinges if hinge.is_open]
    places = [(h.site.member, h.x, model.lengths[h.site.member]) for h in hinges]
    if places:
        member, x, length = np.array(places).T
        is_axial = np.array([not hinge.site.bending for hinge in hinges])
        # Drawn just inside its member, to show which side of a joint has yielded.
        x = np.where(is_axial, length / 2, np.clip(x, 0.06 * length, 0.94 * length))
        shape.members(member[is_axial].astype(int), pens.HIGHLIGHT)
        shape.hinges(shape.at(member.astype(int), x), [str(hinge.number) for hinge in hinges])
    shape.node_names()
    if model.members.is_bar.all():
        return [shape.chart()]
    moments = Canvas(model, f"Moments at failure ({units.moment})", width=width, max_height=400)
    moments.structure()
    ordinates = Ordinates.of(diagrams, "M", 0, force_scale=state.factor * state.loading.scale)
    moments.diagram(ordinates, "M", scale=units.moment_scale)
    return [shape.chart(), moments.chart()]


def curves_chart(limits: Limits, failure: Failure, gauge: Gauge) -> Chart:
    at_events = {event.factor for event in failure.events} | {failure.factor}
    step = 1 + len(failure.path) // _MOST_POINTS
    path = [s for i, s in enumerate(failure.path) if not i % step or s.factor in at_events]
    moved = {state.factor: gauge.of(state) for state in path}
    reach = 1.25 * max(moved.values()) or 1.0
    top = 1.25 * float(np.fmax(failure.factor, np.fmin(limits.collapse, 3 * failure.factor)))
    state = failure.path[0]
    whole = state.system.mesh.linear.diagrams[gauge.quantity]
    rate = (
        gauge.scale
        * whole.at(np.array([gauge.member]), np.array([gauge.x]))[state.loading.index, 0]
    )
    linear_top = min(top, reach / abs(rate)) if rate else top
    curves = [
        Curve([0.0, rate * linear_top], [0.0, linear_top], "Linear elastic", pens.CURVES[5]),
        Curve(
            *_elastic(state, gauge, top, limits.critical, reach),
            "Second-order elastic",
            pens.CURVES[2],
        ),
    ]
    if limits.collapse > 0:
        level = [0.0, limits.collapse, limits.collapse]
        curves.append(Curve([0.0, 0.0, reach], level, "Rigid-plastic", pens.CURVES[1]))
    curves.append(Curve(list(moved.values()), list(moved), "Elastic-plastic", pens.CURVES[0]))
    numbers: dict[float, list[str]] = {}
    for event in failure.events:
        if not event.unloads and event.factor in moved:
            numbers.setdefault(event.factor, []).append(str(event.hinge.number))
    texts = {factor: ", ".join(names[:4]) for factor, names in list(numbers.items())[:_MOST_NOTES]}
    last = texts.pop(failure.factor, "")
    notes = [Note(moved[factor], factor, text) for factor, text in texts.items()]
    text = f"{last}: " * bool(last) + f"failure at {figures(failure.factor)}"
    notes.insert(0, Note(moved[failure.factor], failure.factor, text))
    return graph(
        "Load against deflection", gauge.name, "Load factor λ", curves, notes=notes, height=360
    )


def _elastic(
    first: Departure, gauge: Gauge, top: float, critical: float, reach: float
) -> tuple[Floats, Floats]:
    """As far as the chart goes."""
    system, points, guess = System(first.system.mesh), [(0.0, 0.0)], None
    shares = 1 - np.linspace(1, 0, 17)[1:] ** 1.5
    for factor in (shares * np.fmin(top, 0.995 * critical)).tolist():
        state = settle(system, first.loading, factor, _NO_SITES, guess)
        if state is None:
            break
        moved, guess = gauge.of(state), state.carried
        if abs(moved) > reach:
            (before, lower), edge = points[-1], np.copysign(reach, moved)
            points.append((edge, lower + (factor - lower) * (edge - before) / (moved - before)))
            break
        points.append((moved, factor))
    movements, factors = np.array(points).T
    return movements, factors
