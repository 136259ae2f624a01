"""Finds the one loop of a model, by cutting off its overhangs and walking what is left."""

import numpy as np

from xlstruct.analysis.loop.loop import Loop
from xlstruct.analysis.straight_runs import straight_runs
from xlstruct.members.shape import centre_line
from xlstruct.model import AnalysisError, Model, Structure
from xlstruct.model.geometry import support_axes
from xlstruct.model.settings import N

MOST_MEMBERS = 100


def _restraints_of(model: Model) -> list[tuple[int, int]]:
    """(support, freedom) of every reaction in the plane."""
    acts = (model.supports.held | (model.supports.spring > 0)) & np.isin(np.arange(6), (0, 1, 5))
    acts &= np.isin(model.supports.node, model.members.ends)[:, None]
    return [(row, freedom) for row, freedom in np.argwhere(acts).tolist()]


def find_loop(model: Model) -> Loop:
    """Raises AnalysisError where the model is not one bay, arch or ring."""
    if model.structure is not Structure.PLANE:
        raise _unsuited(f"this is a {model.structure.value} structure")
    if model.members.is_bar.all():
        raise _unsuited("no member of this truss bends")
    restraints = _restraints_of(model)
    supported = {int(model.supports.node[row]) for row, _ in restraints}
    meeting, hung = _without_overhangs(model, supported)
    tips = [node for node, members in meeting.items() if len(members) == 1]
    if not meeting:
        raise _unsuited("this is a cantilever")
    if crowded := [node for node, members in meeting.items() if len(members) > 2]:
        raise _unsuited(f"more than two members lead on from {model.nodes.names[crowded[0]]}")
    if tips and (between := supported - set(tips)):
        raise _unsuited(f"this has a further support at {model.nodes.names[min(between)]}")
    loop = _walk(
        model, meeting, min(tips or meeting, key=lambda n: tuple(model.nodes.xyz[n])), hung
    )
    if len(loop.members) + len(hung) < len(model.members):
        raise _unsuited("this is in separate parts")
    if len(model.members) > MOST_MEMBERS:
        raise _unsuited(f"this has over {MOST_MEMBERS} members, too many to follow by hand")
    if not loop.closed:
        return loop
    restraints = _that_bend(model, restraints)
    if len(restraints) != 3:
        raise _unsuited("statics does not give the reactions of this ring")
    way = -1 if _area(loop) > 0 else 1
    return Loop(model, loop.nodes[::way], loop.members[::way], hung, restraints)


def _that_bend(model: Model, restraints: list[tuple[int, int]]) -> list[tuple[int, int]]:
    """Of two pins at the ends of a straight side, one force only stretches that side."""
    supports, members = model.supports, model.members
    pins = np.flatnonzero(supports.held[:, :2].all(axis=1))
    if len(restraints) != 4 or len(pins) != 2:
        return restraints
    yields = members.is_bar | members.is_curved | members.released[:, :, N].any(axis=1)
    for run in straight_runs(model):
        joins_them = {run.nodes[0], run.nodes[-1]} == set(supports.node[pins])
        if joins_them and not yields[run.members].any():
            along = support_axes(supports.angle)[pins[1], :2, :3] @ model.axes[run.members[0], 0]
            return [x for x in restraints if x != (pins[1], abs(along).argmax())]
    return restraints


def _unsuited(reason: str) -> AnalysisError:
    return AnalysisError(
        f"it is for one plane bay, arch or ring, and {reason}; the force method suits it."
    )


def _without_overhangs(
    model: Model, supported: set[int]
) -> tuple[dict[int, list[int]], dict[int, int]]:
    meeting: dict[int, list[int]] = {}
    for member, ends in enumerate(model.members.ends.tolist()):
        for node in ends:
            meeting.setdefault(node, []).append(member)
    hung, waiting = {}, list(meeting)
    while waiting:
        node = waiting.pop()
        if len(meeting[node]) == 1 and node not in supported:
            member = meeting[node].pop()
            hung[member] = node
            waiting.append(int(model.members.ends[member].sum()) - node)
            meeting[waiting[-1]].remove(member)
    return {node: members for node, members in meeting.items() if members}, hung


def _walk(model: Model, meeting: dict[int, list[int]], start: int, hung: dict[int, int]) -> Loop:
    nodes, members = [start], list[int]()
    while onward := [
        member for member in meeting[nodes[-1]] if member not in members[-1:] + members[:1]
    ]:
        members.append(onward[0])
        nodes.append(int(model.members.ends[onward[0]].sum()) - nodes[-1])
    return Loop(model, nodes, members, hung)


def _area(loop: Loop) -> float:
    """Twice that within a ring, roughly; positive if it runs anticlockwise."""
    model, xyz = loop.model, loop.model.nodes.xyz
    middles = centre_line(model, np.array(loop.members), np.array(0.5)).offset
    points = []
    for node, member, middle in zip(loop.nodes, loop.members, middles, strict=False):
        points += [xyz[node], xyz[model.members.start[member]] + middle @ model.axes[member]]
    x, y, _ = (np.array(points) - points[0]).T
    return float(x @ np.roll(y, -1) - y @ np.roll(x, -1))
