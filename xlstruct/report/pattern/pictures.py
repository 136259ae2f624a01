"""The governing patterns, and the envelopes over all of them."""

import numpy as np

from xlstruct.model import Flags, Floats, Ints
from xlstruct.report.chart import Chart
from xlstruct.report.drawing import Canvas
from xlstruct.report.parts.envelope_chart import envelope_chart
from xlstruct.report.parts.load_sketches import sketch_canvas
from xlstruct.report.pattern.governing import EXTREMES, Governing
from xlstruct.report.stiffness.tables import shown_unit

_DRAWN = 300  # points along all the members


def pattern_chart(found: Governing, index: int) -> Chart:
    """The patterned case alone, on the spans that give the greatest or the least force."""
    patterned, quantity = found.patterned, found.worked[0]
    at = found.overall(quantity, index)
    worst, divided = patterned.worst(quantity), patterned.solution.model
    factors = np.concatenate([0 * patterned.factors[0], worst.loaded[at]])[None]
    model = divided.with_loads(divided.loads.factored((found.case,), factors))
    title = f"{found.case} for the {EXTREMES[index].lower()} {quantity}"
    canvas = Canvas(model, title, max_height=300)
    canvas.structure()
    canvas.loads(0)
    canvas.cuts([at[2]], None if quantity == "N" else [float(worst.x[at])])
    canvas.node_names()
    return canvas.chart()


def envelope_charts(found: Governing) -> list[Chart]:
    if found.worked == ["N"]:
        return [_bar_chart(found, index) for index in range(2)]
    return [_envelope_chart(found, quantity) for quantity in ("M", "V")]


def _bar_chart(found: Governing, index: int) -> Chart:
    model, values = found.model, found.patterned.worst("N").value
    forces = values[index, found.loading(values, index), np.arange(len(model.members))]
    title = f"{EXTREMES[index]} N in each bar, tension positive ({shown_unit(model, 'N')[0]})"
    canvas = sketch_canvas(model, title)
    canvas.bar_forces(found.shown("N", forces))
    canvas.supports()
    return canvas.chart()


def _envelope_chart(found: Governing, quantity: str) -> Chart:
    model, patterned = found.model, found.patterned
    diagram, worst = patterned.solution.diagrams[quantity], patterned.worst(quantity)
    pieces, every = diagram.pieces, np.arange(len(model.members))
    count = int(np.clip(_DRAWN // len(every), 3, 41))
    inside = np.repeat(every, count - 2)
    shares = np.tile(np.linspace(0, 1, count)[1:-1], len(every))
    # Member, x and side: along each member, at both ends of each piece, and at the peaks.
    places: list[tuple[Ints, Floats, Flags]] = []
    places += [(inside, shares * model.lengths[inside], np.ones(len(inside), dtype=bool))]
    places += [(pieces.member, pieces.span[:, e], np.full(len(pieces), not e)) for e in (0, 1)]
    peaks = [(index, found.loading(worst.value, index), every) for index in range(2)]
    places += [(every, worst.x[peak], worst.after[peak]) for peak in peaks]
    member, x, after = map(np.concatenate, zip(*places, strict=True))
    order = np.lexsort([after, x, member])
    member, x = member[order], x[order]
    bounds = patterned.bounds(diagram.at(member, x, after[order]))[:, found.strength]
    both = np.array([bounds[0].max(axis=0), bounds[1].min(axis=0)])
    both[abs(both) <= 1e-10 * found.scale(quantity)] = 0.0
    return envelope_chart(model, f"Envelope of {quantity}", quantity, member, x, both)
