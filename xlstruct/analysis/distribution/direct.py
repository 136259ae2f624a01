"""Direct distribution, Lin's method: one release of each joint, with all the others free to turn.

A member whose far end is restrained by a stiffness R has the actual stiffness and carry-over factor

    K′ = k₁ − k₁₂² / (k₂ + R),    C′ = k₁₂ R / ((k₂ + R) K′)

R is the sum of K′ of the other ends at the far joint, so the joints must form no closed loop.
"""

from dataclasses import dataclass
from graphlib import CycleError, TopologicalSorter

import numpy as np

from xlstruct.analysis.hand_frame import HandFrame
from xlstruct.analysis.wording import listed
from xlstruct.model import AnalysisError, Floats

_NO_FORCE = 1e-9  # of the forces that a prop's own is the sum of


@dataclass(frozen=True, eq=False)
class Direct:
    frame: HandFrame
    # The ends that restrain each end's far joint, if that turns. Each is listed after those.
    beyond: dict[int, list[int]]
    stiffness: Floats  # (ends,): K′
    carry_over: Floats  # (ends,): C′
    moments: Floats  # (loadings, ends)


def direct_distribution(frame: HandFrame) -> Direct:
    """Raises AnalysisError where the frame sways or its joints form a loop."""
    joints, beyond = frame.joints, _beyond(frame)
    stiffness, carry_over, restraint = np.zeros((3, len(joints.far)))
    for end, others in beyond.items():
        near, across, far = frame.near[end], frame.across[end], joints.far[end]
        restraint[end] = stiffness[others].sum()
        turns = joints.turns[joints.joint[far]]
        yielded = frame.near[far] / (frame.near[far] + restraint[end]) if turns else 0.0
        actual = near - yielded * across**2 / frame.near[far]
        if actual > 1e-12 * near:
            stiffness[end], carry_over[end] = actual, (1 - yielded) * across / actual
    total = joints.meeting @ (stiffness @ joints.meeting)
    unbalance = (frame.fixed_end @ joints.meeting - frame.couples) @ joints.meeting.T
    sent = -unbalance * np.divide(stiffness, total, out=np.zeros_like(total), where=total > 0)
    moments = frame.fixed_end.copy()
    # All the releases travel at once, each end passing on what has reached it from behind.
    for end, others in reversed(beyond.items()):
        carried = carry_over[end] * sent[:, end]
        moments[:, joints.far[end]] += carried
        if restraint[end]:
            sent[:, others] -= np.outer(carried, stiffness[others] / restraint[end])
    _refuse_sway(frame, moments + sent)
    return Direct(frame, beyond, stiffness, carry_over, moments + sent)


def _beyond(frame: HandFrame) -> dict[int, list[int]]:
    joints, graph = frame.joints, dict[int, list[int]]()
    for end in np.flatnonzero(joints.resists & joints.turns[joints.joint]).tolist():
        far = joints.far[end]
        is_passed_on = far != end and joints.turns[joints.joint[far]]
        there = joints.columns[joints.joint[far]] if is_passed_on else []
        graph[end] = [other for other in there if other != far and joints.resists[other]]
    try:
        return {end: graph[end] for end in TopologicalSorter(graph).static_order()}
    except CycleError as error:
        names = [frame.model.nodes.names[joints.node[end]] for end in error.args[1][1:]]
        raise AnalysisError(
            f"the joints {listed(names, 6)} form a closed loop, round which the actual stiffnesses "
            "depend on each other; the analysis 'distribution' suits it."
        ) from None


def _refuse_sway(frame: HandFrame, moments: Floats) -> None:
    """A frame that could sway is taken if no loading makes it, as where both are symmetric."""
    size = (abs(moments) + abs(frame.fixed_end)) @ abs(frame.prop_per_moment)
    forces = abs(frame.prop_forces(moments))
    loaded = forces * (forces > _NO_FORCE * (size + frame.load_size[:, None]))
    if loaded.any():
        loading = loaded.any(axis=1).argmax()
        node = frame.model.nodes.names[frame.sways.props[loaded[loading].argmax()] // 2]
        raise AnalysisError(
            f"it is for structures whose joints only turn, and in case "
            f"{frame.model.loads.cases[loading]} node {node} sways or deflects; the analysis "
            "'distribution' corrects for that."
        )
