"""Moment distribution on half of a symmetric frame.

Any fixed-end moments are the sum of a symmetric and an antisymmetric set. In each, a member across
the axis has its far end turned with the near one, so it has a stiffness of its own and carries
nothing over. A joint on the axis is fixed in the first. In the second it turns, and half of
whatever lies along the axis belongs to each side.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from xlstruct.analysis.distribution.cycles import Cycles, Factors, Schedule, factors_of
from xlstruct.analysis.hand_frame.mirror import Mirror
from xlstruct.model import Flags, Floats

SYMMETRIC, ANTISYMMETRIC = -1, 1  # the moment at an end's image, over its own


@dataclass(frozen=True, eq=False)
class Half:
    """Its ends and joints keep the numbers that they have in the whole frame."""

    mirror: Mirror
    sign: int
    factors: Factors

    @cached_property
    def share(self) -> Floats:
        """(ends,): how much of each belongs to this half."""
        return np.where(self.mirror.on_axis, 0.5, 1.0) * self.factors.joints.bends

    def part(self, moments: Floats) -> Floats:
        return self.share * (moments + self.sign * moments[..., self.mirror.end]) / 2

    def couples(self, couples: Floats) -> Floats:
        image = self.mirror.joint
        share = self.factors.joints.turns * np.where(image == np.arange(len(image)), 0.5, 1.0)
        return share * (couples + self.sign * couples[..., image]) / 2

    def whole(self, moments: Floats) -> Floats:
        return moments + self.sign * moments[..., self.mirror.end]


def half_of(mirror: Mirror, sign: int, near: Floats, across: Floats, *, modified: bool) -> Half:
    joints, crosses = mirror.frame.joints, mirror.crosses
    kept = mirror.kept & ~(mirror.on_axis & (sign == SYMMETRIC))
    turns = joints.turns & np.isin(np.arange(len(joints.turns)), joints.joint[kept])
    if sign == SYMMETRIC:
        turns &= mirror.joint != np.arange(len(turns))
    # An end in the other half answers to its image: its own near end, unless it is a diagonal's.
    beyond = kept & ~kept[joints.far]
    across = np.where(beyond, sign * across, across)
    half = replace(
        joints,
        far=np.where(beyond, mirror.end[joints.far], joints.far),
        bends=joints.bends & kept,
        resists=joints.resists & kept,
        turns=turns,
    )
    share = kept * np.where(mirror.on_axis, 0.5, 1.0)
    near, across = share * (near + crosses * across), share * across * ~crosses
    return Half(mirror, sign, factors_of(half, near, across, modified=modified))


class HalfCycles:
    """As `Cycles`, taking and giving the moments of the whole frame."""

    def __init__(
        self, halves: Sequence[Half], fixed_end: Floats, couples: Floats, *, one_at_a_time: bool
    ) -> None:
        self.halves = {half.sign: half for half in halves}
        self._cycles = {
            half.sign: Cycles(
                half.factors,
                half.part(fixed_end),
                half.couples(couples),
                one_at_a_time=one_at_a_time,
            )
            for half in halves
        }

    @property
    def longest(self) -> int:
        return max(cycles.longest for cycles in self._cycles.values())

    def schedule(self, sign: int, table: int) -> Schedule:
        return self._cycles[sign].schedule(table)

    def advance(self, tables: Flags) -> None:
        """`tables` has a row for each half, as `left_over` has."""
        for cycles, own in zip(self._cycles.values(), tables, strict=True):
            cycles.advance(own)

    def moments(self) -> Floats:
        return np.sum([self.halves[s].whole(c.moments()) for s, c in self._cycles.items()], axis=0)

    def left_over(self) -> Floats:
        return np.array([cycles.left_over() for cycles in self._cycles.values()])
