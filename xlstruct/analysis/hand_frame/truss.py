"""A rigid-jointed truss as moment distribution sees it, for its secondary moments.

The nodes move as they would with pinned joints, and those movements give the fixed-end moments.
They come from the bars' extensions by unit loads, after the force method has found any redundants.
The unknown forces are the tension in each member, then the reaction along each link to ground.
"""

from collections import defaultdict
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.linalg import qr

from xlstruct.analysis.hand_frame.frame import HandFrame, hand_frame, locked
from xlstruct.analysis.hand_frame.joints import find_joints
from xlstruct.analysis.hand_frame.sways import Sways, node_axes
from xlstruct.analysis.straight_runs import straight_runs
from xlstruct.members.basic import AXIAL
from xlstruct.members.elements import build_elements
from xlstruct.model import AnalysisError, Flags, Floats, Ints, MemberType, Model
from xlstruct.model.settings import N, V

MOST_NODES = 1000  # the unit loads fill a dense matrix


@dataclass(frozen=True, eq=False)
class Pinned:
    """The statics of the truss with pinned joints. Load 2n + a is on node n, along X or Y."""

    links: Ints  # (links, 2): the support, and which of its axes
    directions: Floats  # (links, 2)
    redundants: Ints  # among the forces
    unit: Floats  # (forces, loads): under each unit load, with the redundants cut
    self_stress: Floats  # (forces, redundants): under a unit of each


@dataclass(frozen=True, eq=False)
class TrussFrame(HandFrame):
    pinned: Pinned

    @cached_property
    def rigid(self) -> Flags:
        return self.spans

    @cached_property
    def sways(self) -> Sways:
        count = len(self.model.nodes)
        nothing = sparse.csr_array((2 * count, 2 * count + len(self.model.members)))
        return Sways(np.zeros(0, int), np.zeros((0, count, 2)), nothing, node_axes(self.model))

    @cached_property
    def _propped(self) -> Floats:
        pinned, supports = self.pinned, self.model.supports
        support, axis = pinned.links.T
        stiffness = np.where(supports.held, np.inf, supports.spring)[support, axis]
        flexibility = np.append(self.elements.flexibility[:, AXIAL, AXIAL], 1 / stiffness)
        ground = (self._settlements[:, supports.node[support], :2] * pinned.directions).sum(axis=2)
        free = np.hstack([self.elements.load_deformations[..., AXIAL], -ground])
        loads = self._loads_at_nodes[..., :2].reshape(len(free), -1)
        extensions = loads @ pinned.unit.T * flexibility + free
        per_redundant = pinned.self_stress.T * flexibility
        gaps = extensions @ pinned.self_stress
        extensions -= np.linalg.solve(per_redundant @ pinned.self_stress, gaps.T).T @ per_redundant
        return (extensions @ pinned.unit).reshape(len(free), -1, 2)


def is_rigid_truss(model: Model) -> bool:
    """Every member is a side of a triangle and can stretch, and some joint is rigid."""
    if _obstacle(model) or model.members.released[~model.members.is_bar].any(axis=2).all():
        return False
    return _are_triangles(model.members.ends.tolist()) and _pinned(model) is not None


def resembles_truss(model: Model) -> bool:
    """Members that stretch form triangles, but for nodes along their sides and for overhangs."""
    hanging = {end // 2 for end in find_joints(model).overhangs}
    rest = model.members.take(~np.isin(np.arange(len(model.members)), list(hanging)))
    if model.inextensible.any() or rest.released[~rest.is_bar].any(axis=2).all():
        return False
    runs = straight_runs(replace(model, members=rest))
    return _are_triangles([[run.nodes[0], run.nodes[-1]] for run in runs])


def _are_triangles(sides: list[list[int]]) -> bool:
    near: dict[int, set[int]] = defaultdict(set)
    for start, end in sides:
        near[start].add(end)
        near[end].add(start)
    return all(near[start] & near[end] for start, end in sides)


def with_rigid_joints(model: Model) -> Model:
    """A truss of bars alone, made of frame members; any other model as it is."""
    members = model.members
    if not members.is_bar.all():
        return model
    blank = ~(model.sections.I[members.section] > 0)
    if blank.any():
        raise AnalysisError(
            f"secondary moments need I, which section "
            f"{model.sections.names[members.section[blank.argmax()]]} lacks; the force method "
            "suits a pin-jointed truss."
        )
    return replace(model, members=replace(members, type=0 * members.type + MemberType.FRAME))


def truss_frame(model: Model) -> TrussFrame:
    """Raises AnalysisError where the structure is no truss."""
    obstacle = _obstacle(model)
    pinned = None if obstacle else _pinned(model)
    if pinned is None:
        raise AnalysisError(
            f"secondary moments need {obstacle or 'a truss that would stand with pinned joints'}; "
            "set Secondary moments to no for the ordinary distribution."
        )
    hand_frame(model)  # for what it refuses
    by_hand = model.with_loadings_as_cases()
    elements = build_elements(locked(by_hand))
    return TrussFrame(by_hand, find_joints(by_hand), elements, model.loading_factors, pinned)


def _obstacle(model: Model) -> str:
    """What the model would need, or nothing."""
    members = model.members
    if model.inextensible.any():
        return "members that stretch, with A given and Axial deformation on"
    if not members.is_prismatic.all() or members.released[:, :, [N, V]].any():
        return "straight, uniform members with no axial or shear release"
    return f"a truss of at most {MOST_NODES:,} nodes" if len(model.nodes) > MOST_NODES else ""


def _pinned(model: Model) -> Pinned | None:
    """None for a mechanism."""
    supports, count = model.supports, len(model.members)
    links = np.argwhere((supports.held | (supports.spring > 0))[:, :2])
    nodes = supports.node[links[:, 0]]
    directions = node_axes(model)[nodes, links[:, 1]]
    matrix = np.zeros((len(model.nodes), 2, count + len(links)))
    for node, sign in zip(model.members.ends.T, (-1, 1), strict=True):
        matrix[node, :, np.arange(count)] = sign * model.axes[:, 0, :2]
    matrix[nodes, :, count + np.arange(len(links))] = -directions
    equations = matrix.reshape(-1, matrix.shape[2])
    used = np.flatnonzero(
        equations.any(axis=1) | np.isin(range(len(matrix)), model.members.ends).repeat(2)
    )
    # The weights keep the links, and break ties in favour of the members that come first.
    weights = np.append(np.linspace(1.001, 1, count), np.full(len(links), 10.0))
    triangle, order = qr(equations[used] * weights, mode="r", pivoting=True)
    if len(order) < len(used) or abs(triangle.diagonal()).min() < 1e-7:
        return None
    kept, redundants = order[: len(used)], np.sort(order[len(used) :])
    unit = np.zeros(equations.shape[::-1])
    unit[np.ix_(kept, used)] = np.linalg.inv(equations[np.ix_(used, kept)])
    self_stress = np.eye(len(unit))[:, redundants] - unit @ equations[:, redundants]
    return Pinned(links, directions, redundants, unit, self_stress)
