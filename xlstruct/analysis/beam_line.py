"""A model as one straight beam: its members in order, and what holds or breaks it across its axis.

The beam runs from left to right, or upward if it is vertical, and y is a quarter turn
anticlockwise from that. Forces along the axis do not bend it, and are left out.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np

from xlstruct.model import AnalysisError, Flags, Floats, Ints, Model, Structure
from xlstruct.model.geometry import PLUMB, support_axes
from xlstruct.model.settings import M, N, V

MOST_MEMBERS = 100
MOST_RESTRAINTS = 24  # with hinges; past this, moments taken from one end lose their figures
_TURN = np.eye(6)[5]


@dataclass(frozen=True, eq=False)
class Restraint:
    """Of a node's deflection or, where it `turns`, of its slope."""

    node: int
    support: int
    turns: bool
    spring: float  # 0 where it is rigid
    settles: Floats  # (6,): its movement under a unit of each global settlement


@dataclass(frozen=True)
class Joint:
    """A break between a member's end and its node."""

    node: int
    member: int
    kind: Literal["hinge", "slide", "spring"]
    spring: float = 0.0


@dataclass(frozen=True, eq=False)
class BeamLine:
    model: Model
    nodes: list[int]  # in order
    members: list[int]  # in order
    along: Floats  # (3,)
    across: Floats  # (3,)
    restraints: list[Restraint]
    joints: list[Joint]
    oblique: bool  # a roller is inclined to the beam, so axial strain would bend it

    @property
    def forward(self) -> Flags:
        """(members,): drawn the way that the beam runs."""
        return self.model.axes[:, 0] @ self.along > 0

    @property
    def up(self) -> Floats:
        """(members,): 1 where the member's y is the beam's, and -1 where it is opposite."""
        return np.sign(self.model.axes[:, 1] @ self.across)


def beam_line(model: Model) -> BeamLine:
    """Raises AnalysisError where the model is no such beam."""
    _refuse_other_members(model)
    along = model.axes[0, 0] * np.sign(model.axes[0, 0, int(abs(model.axes[0, 0, 0]) <= PLUMB)])
    across = np.array([-along[1], along[0], 0.0])
    nodes, members = _in_order(model, along, across)
    if len(members) > MOST_MEMBERS:
        raise _too_long()
    found = sorted(_restraints(model, along, across), key=lambda x: nodes.index(x[0].node))
    restraints, oblique = [x for x, _ in found], any(leans for _, leans in found)
    if oblique and _may_move_along(model, along):
        raise AnalysisError(
            "it takes the beam to stay where it is along its axis, and this one can move up an "
            "inclined roller; use force."
        )
    joints = _joints(model, nodes, members, restraints)
    if len(restraints) + len(joints) > MOST_RESTRAINTS:
        raise _too_long()
    return BeamLine(model, nodes, members, along, across, restraints, joints, oblique)


def _too_long() -> AnalysisError:
    return AnalysisError(
        f"it is followed by hand up to {MOST_MEMBERS} members and {MOST_RESTRAINTS} reactions "
        "and hinges, and this beam has more; use distribution."
    )


def _refuse_other_members(model: Model) -> None:
    members = model.members
    if model.structure is not Structure.PLANE:
        raise AnalysisError(
            f"it is for a plane beam, and this is a {model.structure.value} structure; use force."
        )
    tapered = (members.section != members.end_section) & np.isnan(members.step)
    kinds = {"a truss member": members.is_bar, "curved": members.is_curved, "tapered": tapered}
    for what, wrong in kinds.items():
        if wrong.any():
            raise AnalysisError(
                "it is for a straight beam whose section changes only in steps, and "
                f"{members.names[wrong.argmax()]} is {what}; use force."
            )


def _in_order(model: Model, along: Floats, across: Floats) -> tuple[list[int], list[int]]:
    ends, xyz = model.members.ends, model.nodes.xyz
    x = xyz @ along
    ends = np.where((x[ends[:, 0]] < x[ends[:, 1]])[:, None], ends, ends[:, ::-1])
    members: Ints = np.argsort(x[ends[:, 0]])
    in_line = (abs(model.axes[:, 0] @ across) <= 1e-9).all()
    if not in_line or (ends[members[1:], 0] != ends[members[:-1], 1]).any():
        raise AnalysisError(
            "it is for one straight beam, and these members do not run end to end in a line; "
            "use force, with unit load for deflections."
        )
    return [int(ends[members[0], 0]), *ends[members, 1].tolist()], members.tolist()


def _restraints(model: Model, along: Floats, across: Floats) -> Iterator[tuple[Restraint, bool]]:
    """Each with whether it is inclined to the beam."""
    supports = model.supports
    for row, axes in enumerate(support_axes(supports.angle)):
        node, held, spring = int(supports.node[row]), supports.held[row], supports.spring[row]
        if node not in model.members.ends:
            continue
        if held[:2].all():
            yield Restraint(node, row, False, 0.0, np.append(across, np.zeros(3))), False
        for axis in () if held[:2].all() else np.flatnonzero(held[:2] | (spring[:2] > 0)):
            share = float(axes[axis, :3] @ across)
            leans = min(abs(share), abs(axes[axis, :3] @ along)) > 1e-9
            if leans and not held[axis]:
                raise AnalysisError(
                    f"it takes springs square to the beam, and that at {model.nodes.names[node]} "
                    "is inclined to it; use force."
                )
            if abs(share) > 1e-9:
                yield Restraint(node, row, False, float(spring[axis]), axes[axis] / share), leans
        if held[5] or spring[5] > 0:
            yield Restraint(node, row, True, float(spring[5]), _TURN), False


def _may_move_along(model: Model, along: Floats) -> bool:
    supports, loads = model.supports, model.loads
    parallel = abs(support_axes(supports.angle)[:, :2, :3] @ along) > 1 - 1e-12
    held = supports.held[:, :2]
    anchors = supports.node[held.all(axis=1) | (held & parallel).any(axis=1)]
    moved = loads.settlements.value[np.isin(loads.settlements.node, anchors), :3] @ along
    return bool(
        not len(anchors)
        or moved.any()
        or loads.strains.value[:, ::2].any()
        or model.members.released[..., N].any()
    )


def _joints(
    model: Model, nodes: list[int], members: list[int], restraints: list[Restraint]
) -> list[Joint]:
    joints: list[Joint] = []
    clamped = {restraint.node for restraint in restraints if restraint.turns}
    for index, node in enumerate(nodes):
        meeting, here = members[max(index - 1, 0) : index + 1], []
        for member in meeting:
            end = int(model.members.end[member] == node)
            released, spring = model.members.released[member, end], model.members.spring[member]
            if released[M]:
                here.append(Joint(node, member, "hinge"))
            elif np.isfinite(spring[end]):
                here.append(Joint(node, member, "spring", float(spring[end])))
            if released[V]:
                here.append(Joint(node, member, "slide"))
        hinges = [joint for joint in here if joint.kind == "hinge"]
        if len(hinges) == len(meeting) and node not in clamped:
            here.remove(hinges[0])  # nothing else turns the node, so it goes with this member
        joints += here
    return joints
