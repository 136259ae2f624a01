"""The interaction diagram of two load cases, each side labelled with its mechanism."""

import numpy as np

from xlstruct.analysis.equilibrium import build_equilibrium
from xlstruct.analysis.plastic.independent import shape_name
from xlstruct.analysis.plastic.interaction import Side, interaction_diagram
from xlstruct.analysis.plastic.limits import build_strength
from xlstruct.analysis.plastic.mechanism import Mechanism
from xlstruct.analysis.plastic.strength import Kind
from xlstruct.analysis.wording import listed
from xlstruct.model import Model, Structure
from xlstruct.model.requests.plastic import PlasticRequest
from xlstruct.report.chart import Chart
from xlstruct.report.drawing import THIRD, Curve, Note, graph, pens
from xlstruct.report.formula import Cell
from xlstruct.report.parts.plastic import pictures
from xlstruct.report.parts.plastic.collapses import MOST_WORKED_MEMBERS
from xlstruct.report.parts.plastic.columns import moment_unit, tidy
from xlstruct.report.working import Flow

_MOST_DRAWN = 12


def _cases_with_forces(model: Model) -> list[int]:
    loads = model.loads
    return np.unique(
        np.concatenate([loads.nodal.case, loads.points.case, loads.lines.case])
    ).tolist()


def _chosen_pair(model: Model) -> tuple[int, ...]:
    """The cases named in Settings; or else, on a small model, all that have forces in them."""
    pair = model.request(PlasticRequest).interaction_cases
    if pair or len(model.members) > MOST_WORKED_MEMBERS:
        return pair
    return tuple(_cases_with_forces(model))


def write_interaction(flow: Flow, model: Model) -> None:
    pair = _chosen_pair(model)
    if len(pair) != 2:
        if len(_cases_with_forces(model)) > 1:
            flow.note(
                "For an interaction diagram, name two cases in the setting Interaction cases."
            )
        return
    strength, names = (
        build_strength(build_equilibrium(model)),
        [model.loads.cases[case] for case in pair],
    )
    flow.step(
        "Interaction diagram",
        f"The structure carries any factors α on {names[0]} and β on {names[1]} inside the "
        "boundary, with no other case acting. Each side is the work equation of one mechanism, in "
        "which the two cases do the work W and the sections that yield absorb U.",
        "α W_{α} + β W_{β} = U",
    )
    sides = interaction_diagram(strength, (pair[0], pair[1]))
    if not sides:
        flow.text("There is no boundary to draw: some mix of the two cases has no collapse load.")
        return
    labels = [f"{number}: {mechanism_name(side.mechanism)}" for number, side in enumerate(sides, 1)]
    flow.chart(_chart(model, pair, sides, labels))
    if _combinations_of(model, pair):
        flow.note("Named points are the combinations of these two cases.")
    unit = moment_unit(model)
    table = flow.table(
        ["Side", ("W_{α}", unit), ("W_{β}", unit), ("U", unit), "α", "β", "α", "β"],
        groups=[("", 4), ("From", 2), ("To", 2)],
    )
    for label, side in zip(labels, sides, strict=True):
        work = tidy(side.mechanism.work[list(pair)]).tolist()
        corners = [Cell(value, decimals=3) for value in side.points[[0, -1]].ravel().tolist()]
        table.row(label + ", curved" * side.is_curved, *work, side.mechanism.dissipation, *corners)
    if any(side.is_curved for side in sides):
        flow.note(
            "On a curved side a hinge moves as the ratio changes. The equation given is the "
            "tangent half way along."
        )
    shapes = [
        (side.mechanism.hinges, side.mechanism.node_movements) for side in sides[:_MOST_DRAWN]
    ]
    flow.charts(*(
        pictures.mechanism_picture(strength, *shape, label, THIRD, numbered=False)
        for label, shape in zip(labels, shapes, strict=False)
    ))  # fmt: skip


def mechanism_name(mechanism: Mechanism) -> str:
    model, hinges = mechanism.strength.model, mechanism.hinges
    if (hinges.kind != Kind.HINGE).all():
        return "bars " + listed([model.members.names[member] for member in hinges.member], 3)
    inside = abs(hinges.x / model.lengths[hinges.member] - 0.5) < 0.5 - 1e-9
    moved = mechanism.node_movements[:, :3]
    if abs(moved).max() < 1e-2 * model.lengths.min() or model.structure is not Structure.PLANE:
        kinked = dict.fromkeys(model.members.names[member] for member in hinges.member[inside])
        return f"beam {listed(list(kinked), 2)}" if kinked else f"{len(hinges)} hinges"
    shape = shape_name(model, moved).lower()
    rises = abs(moved[:, 1]).max() > 1e-7 * abs(moved).max()
    mixed = (shape != "beam" and inside.any()) or (shape == "sway" and rises)
    return "combined" if mixed else shape


def _chart(model: Model, pair: tuple[int, ...], sides: list[Side], labels: list[str]) -> Chart:
    boundary = np.vstack([side.points for side in sides])
    curves = [Curve(boundary[:, 0], boundary[:, 1], pen=pens.SHAPE)]
    notes = []
    for side, label in zip(sides, labels, strict=True):
        half = (len(side.points) - 1) / 2
        x, y = (side.points[int(half)] + side.points[int(half + 0.5)]) / 2
        notes.append(Note(float(x), float(y), label))
    notes += _combinations_of(model, pair)
    across, up = (
        f"{symbol}, the factor on {model.loads.cases[case]}"
        for symbol, case in zip("αβ", pair, strict=True)
    )
    return graph("Factors at collapse", across, up, curves, notes=notes, height=380)


def _combinations_of(model: Model, pair: tuple[int, ...]) -> list[Note]:
    """Those whose forces are of these two cases alone; a self-strain does not move the point."""
    others, combinations = np.setdiff1d(_cases_with_forces(model), pair), model.combinations
    return [
        Note(float(factors[pair[0]]), float(factors[pair[1]]), name)
        for name, factors in zip(combinations.names, combinations.factors, strict=True)
        if factors[list(pair)].min() >= 0 < factors[list(pair)].max() and not factors[others].any()
    ]
