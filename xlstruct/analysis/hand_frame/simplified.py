"""A frame redrawn as an engineer would before a hand method, with the same end moments.

A node that was typed only to carry a load would count as a joint that sways, so its two members
are taken as one. An overhang is determinate, so it can give way to the loads that it passes on.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np

from xlstruct.analysis.hand_frame.frame import HandFrame, hand_frame
from xlstruct.analysis.hand_frame.joints import RZ, find_joints
from xlstruct.analysis.hand_frame.pieced import with_pieces
from xlstruct.analysis.hand_frame.run_loads import loads_on_runs, strained_unevenly
from xlstruct.analysis.straight_runs import Run, clockwise_end_moments, straight_runs
from xlstruct.analysis.wording import listed
from xlstruct.members.diagrams import Diagrams
from xlstruct.members.elements import build_elements
from xlstruct.model import AnalysisError, Floats, Ints, Members, Model, NodeLoads

Found = TypeVar("Found")
_MOST_NAMED = 8


@dataclass(frozen=True, eq=False)
class Simplified:
    typed: Model
    model: Model
    ends: Ints  # the typed end that each member end is
    changes: tuple[str, ...] = ()  # a sentence each
    # The typed ends within the members that were joined, each as (typed end, member, distance).
    inner: tuple[tuple[int, int, float], ...] = ()

    def end_moments(self, basic: Floats) -> Floats:
        """(loadings, member ends), clockwise, from the basic forces of the typed members."""
        return clockwise_end_moments(self.typed, basic)[:, self.ends]

    def other_moments(self, diagrams: Diagrams) -> tuple[Ints, Floats]:
        """The typed ends that redrawing did away with, and their (loadings, those) moments.

        They follow by statics: within a joined member from its `diagrams`, and on an overhang from
        the loads.
        """
        typed, node_of = self.typed, self.typed.members.ends.ravel()
        lost = np.setdiff1d(np.flatnonzero(~typed.members.is_bar.repeat(2)), self.ends)
        if not len(lost):
            return lost, np.zeros((len(typed.loading_names), 0))
        moments = hand_frame(typed).fixed_end.copy()
        for end, member, x in self.inner:
            away = typed.nodes.xyz[node_of[end ^ 1]] - typed.nodes.xyz[node_of[end]]
            way, facing = np.sign(away @ self.model.axes[member, 0]), self.model.axes[member, 2, 2]
            sagging = diagrams["M"].at(np.array([member]), np.array([x]), bool(way > 0))[:, 0]
            moments[:, end] = way * np.sign(facing) * sagging
        return lost, moments[:, lost]


def simplest_suited(model: Model, method: Callable[[HandFrame], Found]) -> tuple[Found, Simplified]:
    """The method's result on the model as typed, or else redrawn. Raises its last refusal."""
    refusals = []
    for simplified in _redrawings(model):
        frame = hand_frame(simplified.model)
        try:
            return method(frame), simplified
        except AnalysisError as error:
            refusals.append(error)
    raise refusals[-1]


def with_runs_joined(model: Model) -> Simplified:
    return _joined(_as_typed(model))


def _as_typed(model: Model) -> Simplified:
    return Simplified(model, model, np.arange(2 * len(model.members)))


def _redrawings(model: Model) -> Iterator[Simplified]:
    yield (typed := _as_typed(model))
    if (joined := _joined(typed)) is not typed:
        yield joined
    overhangs = find_joints(model).overhangs
    if overhangs and not np.delete(model.members.is_bar, np.array(overhangs) // 2).all():
        yield _joined(_without_overhangs(typed, overhangs))


def _joined(before: Simplified) -> Simplified:
    model = before.model
    runs = _runs_of_one_member(model)
    if len(runs) == len(model.members) or len(model.loads.primary):
        return before
    ends = np.array([run.ends for run in runs])
    joined = replace(model, members=_members_of(runs, ends))
    joined = replace(joined, loads=loads_on_runs(runs, joined))
    joined = with_pieces(joined, {i: run for i, run in enumerate(runs) if _is_pieced(run)})
    inner = [model.nodes.names[node] for run in runs for node in run.nodes[1:-1]]
    change = (
        f"Members that run straight on through an unsupported node ({listed(inner, _MOST_NAMED)}) "
        "are taken as one, named with +, and any load on that node as a load on the member."
    )
    within = tuple(
        (int(before.ends[end]), index, float(run.places[place + (side == run.forward[place])]))
        for index, run in enumerate(runs)
        for place, member in enumerate(run.members)
        for side, end in enumerate((2 * member, 2 * member + 1))
        if end not in run.ends
    )
    changes, joined = (*before.changes, change), _without_spare_nodes(joined)
    return Simplified(before.typed, joined, before.ends[ends.ravel()], changes, within)


def _runs_of_one_member(model: Model) -> list[Run]:
    """Those that a member can stand for, being evenly heated."""
    apart = np.zeros(len(model.nodes), dtype=bool)
    for run in straight_runs(model):
        if len(run.members) > 1 and strained_unevenly(run):
            apart[run.nodes] = True
    return straight_runs(model, apart)


def _is_pieced(run: Run) -> bool:
    """Whether its sections are more than one row of Members can hold."""
    members = run.model.members
    steps = int(np.count_nonzero(np.diff(members.section[run.members])))
    return len(run.members) > 1 and (steps > 1 or not members.is_prismatic[run.members].all())


def _members_of(runs: list[Run], ends: Ints) -> Members:
    typed = runs[0].model.members
    members = typed.take(np.array([min(run.members) for run in runs]))
    section, end_section, step = members.section, members.end_section, members.step
    for index, run in enumerate(runs):
        sections = typed.section[run.members]
        if sections[0] != sections[-1]:
            section[index], end_section[index] = sections[[0, -1]]
            step[index] = run.places[np.argmax(sections != sections[0])]
    start, end = typed.ends.ravel()[ends.T]
    return replace(
        members,
        names=tuple(run.name for run in runs),
        start=start,
        end=end,
        released=typed.released.reshape(-1, 6)[ends],
        spring=typed.spring.ravel()[ends],
    )


def _without_overhangs(before: Simplified, overhangs: tuple[int, ...]) -> Simplified:
    model, loads = before.model, before.model.loads
    kept = ~np.isin(np.arange(len(model.members)), np.array(overhangs) // 2)
    number, on_members = np.cumsum(kept) - 1, {}
    for kind in ("points", "lines", "strains", "primary"):
        rows = getattr(loads, kind).take(kept[getattr(loads, kind).member])
        on_members[kind] = replace(rows, member=number[rows.member])
    loads = replace(loads, nodal=loads.nodal.joined(_passed_on(model, overhangs)), **on_members)
    names = [model.members.names[member] for member in np.flatnonzero(~kept)]
    change = (
        f"Each overhang ({listed(names, _MOST_NAMED)}) is replaced by the force and the couple "
        "that it puts on the frame."
    )
    rest = _without_spare_nodes(replace(model, members=model.members.take(kept), loads=loads))
    return Simplified(before.typed, rest, before.ends[kept.repeat(2)], (*before.changes, change))


def _passed_on(model: Model, overhangs: tuple[int, ...]) -> NodeLoads:
    """By statics, from the tips inward."""
    nodal, xyz, node_of = model.loads.nodal, model.nodes.xyz, model.members.ends.ravel()
    typed = np.zeros((len(model.loads.cases), len(xyz), 6))
    np.add.at(typed, (nodal.case, nodal.node), nodal.value)
    passed, resultants = np.zeros_like(typed), build_elements(model).load_resultants
    for end in overhangs:
        member, tip, root = end // 2, node_of[end], node_of[end ^ 1]
        own = (resultants[:, member].reshape(-1, 2, 3) @ model.axes[member]).reshape(-1, 6)
        for node, load in ((tip, typed[:, tip] + passed[:, tip]), (node_of[2 * member], own)):
            passed[:, root] += load
            passed[:, root, RZ] += np.cross(xyz[node] - xyz[root], load[:, :3])[:, 2]
        passed[:, tip] = 0.0
    sizes = abs(passed) / np.repeat([1.0, model.size], 3)
    passed[sizes < 1e-12 * sizes.max(axis=(1, 2), keepdims=True)] = 0.0
    case, node = np.nonzero(passed.any(axis=2))
    return NodeLoads(case, np.full(len(case), -1), passed[case, node], node)


def _without_spare_nodes(model: Model) -> Model:
    """And without their loads, or the methods' requests, which count on the typed numbering."""
    members, loads = model.members, model.loads
    kept = np.isin(np.arange(len(model.nodes)), members.ends)
    number, supports = np.cumsum(kept) - 1, model.supports.take(kept[model.supports.node])
    nodal, settlements = (
        replace(rows, node=number[rows.node]).take(kept[rows.node])
        for rows in (loads.nodal, loads.settlements)
    )
    return replace(
        model,
        nodes=model.nodes.take(kept),
        members=replace(members, start=number[members.start], end=number[members.end]),
        supports=replace(supports, node=number[supports.node]),
        loads=replace(loads, nodal=nodal, settlements=settlements),
        requests={},
    )
