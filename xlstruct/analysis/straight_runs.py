"""Straight runs: members that were typed end to end, but act as one.

A node within a run has two frame members in line, rigidly joined, and no support.
"""

from dataclasses import dataclass

import numpy as np

from xlstruct.model import Flags, Floats, Model

_IN_LINE = 1e-9  # the sine of a kink that is round-off


@dataclass(frozen=True, eq=False)
class Run:
    """It goes the way of whichever of its members comes first in the table."""

    model: Model
    members: list[int]
    nodes: list[int]  # one more than the members

    @property
    def name(self) -> str:
        names = [self.model.members.names[member] for member in self.members]
        return "+".join(names) if len(names) < 4 else f"{names[0]}+…+{names[-1]}"

    @property
    def forward(self) -> Flags:
        """Of each member: whether it is drawn the run's way."""
        return np.equal(self.model.members.start[self.members], self.nodes[:-1])

    @property
    def places(self) -> Floats:
        """Of the nodes, from the first."""
        return np.append(0.0, np.cumsum(self.model.lengths[self.members]))

    @property
    def ends(self) -> tuple[int, int]:
        """Its outer member ends, 2m being the Start of member m and 2m + 1 its End."""
        first, last = self.forward[[0, -1]].tolist()
        return 2 * self.members[0] + (not first), 2 * self.members[-1] + last


def clockwise_end_moments(model: Model, basic: Floats) -> Floats:
    """(loadings, member ends) of a plane frame, from its (loadings, members, 6) basic forces."""
    signs = np.outer(np.sign(model.axes[:, 2, 2]), [1, -1])
    return (basic[..., 1:3] * signs).reshape(len(basic), 2 * len(signs))


def straight_runs(model: Model, apart: Flags | None = None) -> list[Run]:
    """Every member is in one, perhaps alone. No run passes a node that is flagged `apart`."""
    onward, node_of = _onward(model, apart), model.members.ends.ravel().tolist()
    runs, taken = list[Run](), set[int]()
    for member in range(len(model.members)):
        if member not in taken:
            near = 2 * member
            while near in onward:
                near = onward[near] ^ 1
            ends = [near]
            while ends[-1] ^ 1 in onward:
                ends.append(onward[ends[-1] ^ 1])
            nodes = [node_of[end] for end in (*ends, ends[-1] ^ 1)]
            runs.append(Run(model, [end // 2 for end in ends], nodes))
            taken.update(runs[-1].members)
    return runs


def _onward(model: Model, apart: Flags | None) -> dict[int, int]:
    """From each member end within a run, to the end that it meets."""
    members, supports, node_of = model.members, model.supports, model.members.ends.ravel()
    passed = np.bincount(node_of, minlength=len(model.nodes)) == 2
    passed[supports.node[(supports.held | (supports.spring > 0)).any(axis=1)]] = False
    is_rigid = ~members.released.any(axis=2) & np.isinf(members.spring)
    is_rigid &= ~(members.is_bar | members.is_curved)[:, None]
    passed[node_of[~is_rigid.ravel()]] = False
    if apart is not None:
        passed &= ~apart
    ends = np.flatnonzero(passed[node_of])
    pairs = ends[np.argsort(node_of[ends], kind="stable")].reshape(-1, 2)
    away = model.axes[pairs // 2, 0] * (1 - 2 * (pairs % 2))[..., None]
    pairs = pairs[abs(away.sum(axis=1)).max(axis=1) < _IN_LINE]
    return dict(np.vstack([pairs, pairs[:, ::-1]]).tolist())
