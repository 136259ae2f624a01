"""The deflections of a hinge-by-hinge analysis: their chart, and their values at collapse."""

import numpy as np

from xlstruct.analysis.plastic.sequence import Sequence
from xlstruct.analysis.wording import listed
from xlstruct.model import MOVEMENTS, Floats
from xlstruct.report.chart import Chart
from xlstruct.report.drawing import Curve, Note, graph
from xlstruct.report.parts.plastic.collapses import MOST_WORKED_MEMBERS
from xlstruct.report.parts.plastic.wording import place_on
from xlstruct.report.parts.precision import share_figures
from xlstruct.report.stiffness.tables import shown_unit
from xlstruct.report.working import Flow

_MOST_LISTED = 80
_MOST_SPANS = 12
_MOST_NUMBERED = 15

Spans = dict[tuple[int, float], Floats]  # by member and x: the deflection in every state


def span_deflections(sequence: Sequence) -> Spans:
    """At the last hinges to form between nodes, where the movements of the nodes show nothing."""
    model = sequence.strength.model
    slides = sequence.strength.equilibrium.equations.elements.releases.coupled
    inner = [
        (e.final_member, e.final_x)
        for e in sequence.events
        if not slides[e.final_member] and 0.01 < e.final_x / model.lengths[e.final_member] < 0.99
    ]
    if len(model.members) > MOST_WORKED_MEMBERS:
        return {}
    return {place: sequence.deflections(*place) for place in inner[-_MOST_SPANS:]}


def furthest_movement(sequence: Sequence, spans: Spans) -> tuple[str, Floats]:
    """Its name and its value in every state, of a node or of a hinge within a span."""
    model, last, moved = sequence.strength.model, sequence.last, sequence.movements[..., :3]
    choices = [
        (f"{MOVEMENTS[axis]} of node {model.nodes.names[node]}", moved[:, node, axis])
        for node, axis in np.argwhere(abs(moved[last]) >= (1 - 1e-6) * abs(moved[last]).max())
    ]
    choices += [
        (f"Deflection of {place_on(model, member, x)}", d) for (member, x), d in spans.items()
    ]
    sizes = np.array([abs(values[last]) for _, values in choices])
    return choices[int(np.argmax(sizes >= (1 - 1e-6) * sizes.max()))]


def load_deflection(sequence: Sequence, name: str, values: Floats) -> Chart:
    last, (unit, scale) = sequence.last, shown_unit(sequence.strength.model, "Ux")
    if values[last] < 0:
        name, values = f"−{name}" if name[0] == "U" else name, -values
    shown = np.flatnonzero(abs(values) <= 3 * max(abs(values[: last + 1]).max(), 1e-300))
    x, y = values[shown] * scale, sequence.factors[shown]
    numbers: dict[int, list[str]] = {}
    for number, event in enumerate(sequence.events, 1):
        numbers.setdefault(event.state, []).append(str(number))
    marked = list(numbers) if len(numbers) <= _MOST_NUMBERED else [min(numbers), last]
    notes = [Note(values[s] * scale, sequence.factors[s], listed(numbers[s], 4)) for s in marked]
    curve = Curve(np.append(x, 1.25 * x[-1]), np.append(y, sequence.factor))
    title = "Load against deflection, numbered in the order of yield"
    return graph(title, f"{name} ({unit})", "Load factor λ", [curve], notes=notes)


def write_movements(flow: Flow, sequence: Sequence, spans: Spans) -> None:
    model, moved = sequence.strength.model, sequence.final_movements
    nodes = np.flatnonzero(np.nan_to_num(moved).any(axis=1))
    if not len(nodes) and not spans:
        return
    flow.step("Movements at collapse", "At the last yield. What does not move is left out.")
    if len(nodes) > _MOST_LISTED:
        flow.note("They are too many to list here: see XS_CollapseDisplacements.")
    elif len(nodes):
        axes = [axis for axis in model.structure.freedoms if np.nan_to_num(moved[:, axis]).any()]
        units = {axis: shown_unit(model, MOVEMENTS[axis]) for axis in axes}
        table = flow.table(
            ["Node", *((MOVEMENTS[axis], unit) for axis, (unit, _) in units.items())]
        )
        for node in nodes.tolist():
            values = (float(moved[node, axis] * scale) for axis, (_, scale) in units.items())
            table.row(model.nodes.names[node], *(None if np.isnan(v) else v for v in values))
        along = [i for i, axis in enumerate(axes, 1) if axis < 3]
        share_figures((cell for i in along for cell in table.column(i)), keep_small=False)
    if spans:
        unit, scale = shown_unit(model, "Ux")
        table = flow.table(
            ["Member", ("x", model.settings.units.length), ("Deflection", unit)],
            title="At hinges within members, along the member's y",
        )
        for (member, x), deflections in spans.items():
            table.row(model.members.names[member], x, float(deflections[sequence.last] * scale))
