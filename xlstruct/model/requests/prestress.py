"""Tendons, and the loads that they put on the members.

A stretch is a length of tendon within one member, of one force, whose eccentricity e (toward -y)
is at most quadratic. Its loads are those that give N = -P and M = -P e within it and nothing
outside, so they balance by themselves. Where two stretches meet, their anchor forces cancel and
leave the force of the kink.
"""

from collections import defaultdict
from dataclasses import dataclass, replace

import numpy as np

from xlstruct.model.arrays import Columns, Floats, Ints, Names
from xlstruct.model.loads import Axes, LineLoads, Loads, NodeLoads, PointLoads, PrimaryForces
from xlstruct.model.model import Model
from xlstruct.model.settings import Structure

_ROUND_OFF = 1e-11


def shapes(share: Floats) -> Floats:
    """(..., 3): the weights of a parabola's first, middle and last ordinates, part way along."""
    s = np.asarray(share)
    return np.stack([(1 - s) * (1 - 2 * s), 4 * s * (1 - s), s * (2 * s - 1)], axis=-1)


def slopes(share: Floats) -> Floats:
    """The derivatives of `shapes`."""
    s = np.asarray(share)
    return np.stack([4 * s - 3, 4 - 8 * s, 4 * s - 1], axis=-1)


@dataclass(frozen=True, eq=False)
class Stretches(Columns):
    tendon: Names
    row: Ints  # of the Tendons table
    case: Ints
    member: Ints
    span: Floats  # (stretches, 2): from the member's Start, rising
    force: Floats
    e: Floats  # (stretches, 3): at the start, middle and end of the span


@dataclass(frozen=True, eq=False)
class Tendons:
    """Their cases hold no other loads."""

    stretches: Stretches | None = None

    @property
    def cases(self) -> list[int]:
        return [] if self.stretches is None else np.unique(self.stretches.case).tolist()


def as_self_strains(model: Model) -> Model:
    """With the strains of the tendons' primary forces in place of their equivalent loads.

    Its movements are the same, but its forces are those on the whole section, member and tendon
    together. They are what buckles a member, and what a strength that counts the tendon resists.
    """
    tendons, loads = model.request(Tendons), model.loads
    if not (stretches := tendons.stretches):
        return model
    others = np.eye(len(loads.cases))
    others[tendons.cases] = 0.0
    first, length = stretches.span[:, 0], np.diff(stretches.span)[:, 0]
    before = -first / length  # the share of each stretch at which its member starts
    e = [
        (shapes(before) * stretches.e).sum(axis=1),
        (slopes(before) * stretches.e).sum(axis=1) / length,
        stretches.e @ [2.0, -4.0, 2.0] / length**2,
    ]
    axial = np.full(len(first), model.structure is not Structure.GRID)
    value = -stretches.force[:, None] * np.column_stack([axial, *e])
    primary = PrimaryForces(
        stretches.case, np.full(len(first), -1), value, stretches.member, stretches.span
    )
    requests = {kind: request for kind, request in model.requests.items() if kind is not Tendons}
    loads = replace(loads.factored(loads.cases, others), primary=primary)
    return replace(model, loads=loads, requests=requests)


def with_tendon_loads(model: Model, loads: Loads, stretches: Stretches) -> Loads:
    length = np.diff(stretches.span)[:, 0]
    sag = stretches.e @ [-0.5, 1.0, -0.5]
    uplift = 8 * stretches.force * sag / length**2
    curved = abs(sag) > _ROUND_OFF * abs(stretches.e).max(axis=1)
    ones = np.ones(len(stretches), dtype=int)
    lines = LineLoads(
        stretches.case, -ones, np.c_[uplift, uplift], stretches.member, stretches.span, ones,
        Axes.LOCAL * ones,
    )  # fmt: skip
    nodal, points = _anchor_loads(model, stretches)
    return replace(
        loads,
        nodal=loads.nodal.joined(nodal),
        points=loads.points.joined(points),
        lines=loads.lines.joined(lines.take(curved)),
    )


def _anchor_loads(model: Model, stretches: Stretches) -> tuple[NodeLoads, PointLoads]:
    """Summed by place. At a rigid end they go on the node; at any other, inside the release."""
    members = model.members
    rigid = ~members.released.any(axis=2) & np.isinf(members.spring)
    rigid[members.is_bar] = True  # its tendon is concentric, so its pins pass the whole force
    on_nodes: dict[tuple[float, ...], list[Floats]] = defaultdict(list)
    on_members: dict[tuple[float, ...], list[Floats]] = defaultdict(list)
    for i, member in enumerate(stretches.member.tolist()):
        case, (first, last), e = stretches.case[i], stretches.span[i], stretches.e[i]
        for end, x in enumerate((first, last)):
            slope = slopes(np.array(end)) @ e / (last - first)
            action = (1 - 2 * end) * stretches.force[i] * np.array([1, -slope, 0, 0, 0, e[2 * end]])
            action[0] *= model.structure is not Structure.GRID
            if x == end * model.lengths[member] and rigid[member, end]:
                node = (members.start, members.end)[end][member]
                on_nodes[case, node].append((action.reshape(2, 3) @ model.axes[member]).ravel())
            else:
                on_members[case, member, x].append(action)
    noise = _ROUND_OFF * stretches.force.min() * np.repeat([1.0, model.lengths.min()], 3)
    (case, node), value = _components(on_nodes, noise, 2)
    nodal = NodeLoads(case.astype(int), np.full(len(case), -1), value, node.astype(int))
    (case, member, at), value = _components(on_members, noise, 3)
    ones = np.ones(len(case), dtype=int)
    points = PointLoads(case.astype(int), -ones, value, member.astype(int), at, Axes.LOCAL * ones)
    return nodal, points


def _components(
    actions: dict[tuple[float, ...], list[Floats]], noise: Floats, keys: int
) -> tuple[Floats, Floats]:
    """The places and values of loads with one component each, as typed loads have."""
    totals = np.array([np.sum(parts, axis=0) for parts in actions.values()]).reshape(-1, 6)
    place, freedom = np.nonzero(abs(totals) > noise)
    places = np.array(list(actions), dtype=float).reshape(-1, keys)
    return places[place].T, np.eye(6)[freedom] * totals[place] + 0.0
