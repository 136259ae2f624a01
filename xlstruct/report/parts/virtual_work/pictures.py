"""Drawings of the released structure, and of its diagrams."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from xlstruct.analysis.force import ForceSolution
from xlstruct.members.basic import AXIAL
from xlstruct.members.diagrams import Diagrams
from xlstruct.members.elements import build_elements
from xlstruct.model import Floats, Loads, Model, Structure
from xlstruct.model.geometry import support_axes
from xlstruct.model.requests.force import Redundant
from xlstruct.model.settings import N
from xlstruct.report.chart import Chart
from xlstruct.report.drawing import Canvas, Ordinates, pens
from xlstruct.report.parts.load_sketches import sketch_canvas
from xlstruct.report.parts.showing import headers_of

_MOST_LABELLED, _MOST_ARROWS, _MOST_NAMED = 40, 8, 12
_BESIDE_M = {Structure.PLANE: (), Structure.GRID: ("T",), Structure.SPACE: ("My", "T")}


def released_model(solution: ForceSolution) -> Model:
    """For drawing. Redundants that were left out stay in place, as they do by hand."""
    model = solution.model
    supports, released = model.supports, model.members.released.copy()
    held, spring = supports.held.copy(), supports.spring.copy()
    for force in _listed(solution):
        if force.member < 0:
            support = int(np.flatnonzero(supports.node == force.node)[0])
            acts = held[support] | (spring[support] > 0)
            own = np.argmax(abs(support_axes(supports.angle)[support, :, force.force]) * acts)
            held[support, own], spring[support, own] = False, 0.0
        elif not model.members.is_bar[force.member]:
            released[force.member, force.end(model), force.force] = True
    supports = replace(supports, held=held, spring=spring).take(
        np.flatnonzero((held + spring).sum(axis=1))
    )
    return replace(model, supports=supports, members=replace(model.members, released=released))


def released_picture(solution: ForceSolution) -> Chart:
    canvas = sketch_canvas(released_model(solution), "The released structure, with its redundants")
    canvas.structure()
    listed = _listed(solution)
    for force in listed:
        _draw_redundant(canvas, force, len(listed))
    canvas.node_names()
    canvas.member_names()
    return canvas.chart()


def named_picture(model: Model) -> Chart:
    canvas = sketch_canvas(model, "The structure")
    canvas.describe()
    return canvas.chart()


def released_diagrams(solution: ForceSolution, cases: Sequence[int]) -> list[Chart]:
    """Under each case, then under each unit redundant."""
    drawn, elastic = released_model(solution), solution.choice.elastic
    names = tuple(solution.choice.redundants[i].name for i in elastic)
    loads = solution.model.loads
    forced = {*loads.nodal.case, *loads.points.case, *loads.lines.case}  # a strain gives no force
    cases = [case for case in cases if case in forced]
    charts = case_diagrams(solution, drawn, solution.loaded.basic, cases, "released, under")
    unloaded = build_elements(solution.model.with_loads(Loads(names)))
    diagrams = Diagrams(unloaded, solution.units.basic[elastic])
    return charts + [
        _diagram(drawn, diagrams, i, quantity, f"{quantity.lower()} under {name} = 1")
        for i, name in enumerate(names)
        for quantity in _drawn(drawn, diagrams, i)
    ]


def case_diagrams(
    solution: ForceSolution, drawn: Model, basic: Floats, cases: Sequence[int], words: str
) -> list[Chart]:
    diagrams, units = Diagrams(solution.elements, basic), drawn.settings.units
    moment, names = f"{units.force}·{units.length}", headers_of(drawn.loads.cases)
    unit = {"N": units.force, "M and N": f"{moment}, {units.force}"}
    return [
        _diagram(drawn, diagrams, case, q, f"{q} {words} {names[case]} ({unit.get(q, moment)})")
        for case in cases
        for q in _drawn(drawn, diagrams, case)
    ]


def _drawn(model: Model, diagrams: Diagrams, state: int) -> list[str]:
    """What each of a state's drawings shows. Of the moments, those that act."""
    bars = model.members.is_bar
    if bars.all():
        return ["N"]

    def acts(quantity: str) -> bool:
        return bool(Ordinates.of(diagrams, quantity, state).only(~bars).value.any())

    others = list(filter(acts, _BESIDE_M[model.structure]))
    if bars.any():
        return ["M and N", *others]
    return others if others and not acts("M") else ["M", *others]


def _diagram(model: Model, diagrams: Diagrams, state: int, quantities: str, title: str) -> Chart:
    bars, moment = model.members.is_bar, quantities.removesuffix(" and N")
    canvas = sketch_canvas(model, title, abreast=True)
    if quantities.endswith("N"):
        canvas.members(~bars)
        canvas.bar_forces(diagrams.basic_forces[state, :, AXIAL], bars)
    else:
        canvas.members()
    canvas.supports()
    canvas.releases()
    if not bars.all():
        canvas.diagram(Ordinates.of(diagrams, moment, state).only(~bars), moment)
    if model.structure is not Structure.PLANE and len(model.nodes) <= _MOST_NAMED:
        canvas.node_names()  # an oblique view is hard to match with the tables without them
    return canvas.chart()


def _listed(solution: ForceSolution) -> Sequence[Redundant]:
    return solution.choice.redundants[: solution.choice.listed]


def _draw_redundant(canvas: Canvas, force: Redundant, count: int) -> None:
    """A reaction on the structure; a section force on its member's cut end. Many get only names."""
    model, text = canvas.model, force.name if count <= _MOST_LABELLED else ""
    point, way = model.nodes.xyz[force.node], np.eye(3)[force.force % 3]
    if force.member >= 0:
        if force.force == N and model.members.is_bar[force.member]:
            canvas.cuts(force.member, 0.3 * model.lengths[force.member], [text])
            return
        outward = 2 * force.end(model) - 1
        way = (
            outward
            * model.axes[force.member, force.force % 3]
            * (-1 if force.force in (1, 2) else 1)
        )
        inside = 0.42 if count <= _MOST_ARROWS else 0.28
        point = canvas.at(force.member, model.lengths[force.member] * (0.5 + inside * outward))[0]
    if count <= _MOST_ARROWS:
        (canvas.moment if force.is_moment else canvas.force)(point, way, text)
    elif text:
        canvas.text(point, text, pens.font_of(pens.ACTION))
