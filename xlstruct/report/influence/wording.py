"""Paths, vehicles and the unit of an area, in words."""

import numpy as np

from xlstruct.analysis.influence import Crossing
from xlstruct.analysis.influence.route import Route
from xlstruct.analysis.wording import joined
from xlstruct.model import Model
from xlstruct.model.requests.influence import Effect, Path
from xlstruct.report.drawing import figures
from xlstruct.report.stiffness.tables import shown_unit

_MOST_LISTED = 12


def area_unit(model: Model, effect: Effect) -> str:
    units = model.settings.units
    unit, scale = shown_unit(model, effect.name)
    if scale == 1 and unit in (units.force, units.moment):
        return units.length if unit == units.force else f"{units.length}²"
    return f"{unit}·{units.length}/{units.force}"


def path_ends(model: Model, path: Path) -> str:
    return f"{model.nodes.names[path.nodes[0]]} to {model.nodes.names[path.nodes[-1]]}"


def travel(route: Route) -> str:
    """How the load moves, and from where positions are measured."""
    model, path = route.model, route.path
    nodes = [model.nodes.names[i] for i in path.nodes]
    names = [model.members.names[i] for i in path.members] or nodes
    listed = ", ".join(names if len(names) <= _MOST_LISTED else [*names[:3], "…", names[-1]])
    how = f"along {listed}" if path.members else f"through the panel points {listed}"
    origin = nodes[0] + " along the chords" * bool(
        model.members.is_curved[list(path.members)].any()
    )
    if 0 < len(path.members) <= _MOST_LISTED:
        places = zip(nodes[1:], route.stops[1:].tolist(), strict=True)
        origin += f": {joined([f'{node} at {figures(s)}' for node, s in places])}"
        origin += f" {model.settings.units.length}"
    slopes = np.ptp(model.nodes.xyz[list(path.nodes), 1]) > 1e-6 * model.size
    sloping = " Distances, and loads per length, follow the slope: they are not in plan."
    return f"The load moves {how}. Positions are from node {origin}.{sloping * bool(slopes)}"


def standing(model: Model, path: Path, crossing: Crossing) -> str:
    """Where a vehicle is."""
    if crossing.front != crossing.front:
        return "lane load alone" if len(crossing.lanes) else "nothing on the path"
    toward = model.nodes.names[path.nodes[-1 if crossing.heading > 0 else 0]]
    front = figures(round(crossing.front, 9))
    return f"front at {front} {model.settings.units.length}, heading for node {toward}"
