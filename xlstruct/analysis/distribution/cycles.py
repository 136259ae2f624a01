"""Hardy Cross's cycles of balance and carry-over, for many tables at once.

With modified stiffness the pinned ends are released first, once and for all. A table always closes
on a balance, carried over to fixed ends alone, so every joint is in equilibrium however early it
stops.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from xlstruct.analysis.hand_frame import Joints
from xlstruct.model import Flags, Floats, Ints


@dataclass(frozen=True, eq=False)
class Factors:
    joints: Joints
    stiffness: Floats  # (ends,)
    distribution: Floats  # (ends,)
    carry_over: Floats  # (ends,): from this end to the far one
    released_once: Flags  # (joints,): pinned ends to which nothing is carried

    @cached_property
    def cycled(self) -> Ints:
        """The joints that are balanced in every cycle."""
        return np.flatnonzero(self.joints.turns & ~self.released_once)

    @cached_property
    def balancing(self) -> sparse.csr_array:
        """(joints, ends): the balancing moments for a unit unbalance."""
        return (self.joints.meeting.T @ sparse.diags_array(-self.distribution)).tocsr()

    @cached_property
    def carrying(self) -> sparse.csr_array:
        """(joints, ends): what those carry over."""
        far = self.joints.far
        places = np.arange(len(far)), far
        return self.balancing @ sparse.csr_array((self.carry_over, places), (len(far),) * 2)

    @cached_property
    def passing(self) -> sparse.csr_array:
        """(joints, joints): the unbalance that this leaves at the neighbours."""
        return (self.carrying @ self.joints.meeting).tocsr()


def factors_of(joints: Joints, near: Floats, across: Floats, *, modified: bool) -> Factors:
    """From (ends,) moments at the near and far ends per radian, the far end being fixed."""
    toward_pin = joints.pinned[joints.far] & modified
    stiffness = near - toward_pin * _ratio(across**2, near[joints.far])
    stiffness[abs(stiffness) < 1e-12 * abs(near)] = 0.0
    total = joints.meeting @ (stiffness @ joints.meeting)
    released_once = np.zeros_like(joints.turns)
    released_once[joints.joint[joints.pinned]] = modified
    carry_over = np.where(toward_pin, 0.0, _ratio(across, near))
    return Factors(joints, stiffness, _ratio(stiffness, total), carry_over, released_once)


def _ratio(part: Floats, whole: Floats) -> Floats:
    return np.divide(part, whole, out=np.zeros_like(part), where=whole != 0)


@dataclass(frozen=True)
class Schedule:
    """How one table was run."""

    cycles: int
    order: list[list[int]] | None  # one at a time: the joints of each cycle but the last


class Cycles:
    """Tables in progress, a row of each array for each. They start with one cycle, closed."""

    def __init__(
        self, factors: Factors, fixed_end: Floats, couples: Floats, *, one_at_a_time: bool = False
    ) -> None:
        self._factors, self._fixed_end, self._one_at_a_time = factors, fixed_end, one_at_a_time
        self._unbalance = fixed_end @ factors.joints.meeting - couples
        self._released = np.zeros_like(self._unbalance)
        self._release(self._unbalance * factors.released_once)
        self._opening = abs(np.hstack([fixed_end, couples])).max(axis=1)
        self._counts = np.ones(len(fixed_end), dtype=int)
        self._orders: list[tuple[Flags, Ints]] = []  # the tables that went on, and their joints

    @property
    def longest(self) -> int:
        return int(self._counts.max())

    def schedule(self, table: int) -> Schedule:
        order = [joints[table].tolist() for went_on, joints in self._orders if went_on[table]]
        return Schedule(int(self._counts[table]), order if self._one_at_a_time else None)

    def advance(self, tables: Flags) -> None:
        """One more cycle of some tables, ahead of their closing one."""
        self._counts += tables
        if self._one_at_a_time:
            self._release_in_turn(tables)
        else:
            self._release(self._unbalance * tables[:, None])

    def moments(self) -> Floats:
        """(tables, ends): the sums."""
        factors, joints = self._factors, self._factors.joints
        closing = (self._unbalance @ factors.carrying) * ~joints.turns[joints.joint]
        balanced = (self._released + self._unbalance) @ factors.balancing
        return self._fixed_end + balanced + self._released @ factors.carrying + closing

    def left_over(self) -> Floats:
        """(tables,): the most that the closing cycle would pass on, over the opening moments."""
        return _ratio(abs(self._unbalance @ self._factors.passing).max(axis=1), self._opening)

    def _release(self, amounts: Floats) -> None:
        self._released += amounts
        self._unbalance += amounts @ self._factors.passing - amounts

    @cached_property
    def _neighbours(self) -> tuple[Ints, Floats]:
        """(joints, most) neighbours and their shares, padded with the joint itself."""
        passing = self._factors.passing
        counts = np.diff(passing.indptr)
        filled = np.arange(counts.max(initial=0)) < counts[:, None]
        joints, shares = np.indices(filled.shape)[0], np.zeros(filled.shape)
        joints[filled], shares[filled] = passing.indices, passing.data
        return joints, shares

    def _release_in_turn(self, going_on: Flags) -> None:
        """Each joint once; of those still to go, the one most out of balance."""
        cycled, unbalance = self._factors.cycled, self._unbalance
        neighbours, shares = self._neighbours
        tables = np.arange(len(unbalance))
        order = np.zeros((len(tables), len(cycled)), dtype=int)
        done = np.zeros(order.shape, dtype=bool)
        for turn in range(len(cycled)):
            # Single precision keeps round-off from deciding between equals.
            sizes = abs(unbalance[:, cycled]).astype(np.float32)
            chosen = np.where(done, -1.0, sizes).argmax(axis=1)
            done[tables, chosen] = True
            joint = order[:, turn] = cycled[chosen]
            amount = unbalance[tables, joint] * going_on
            unbalance[tables[:, None], neighbours[joint]] += amount[:, None] * shares[joint]
            unbalance[tables, joint] -= amount
            self._released[tables, joint] += amount
        self._orders.append((going_on, order))
