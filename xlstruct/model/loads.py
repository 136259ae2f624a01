"""Loads by kind, and their combinations.

In each kind, `case` indexes `Loads.cases`, `row` is the load's row in the Loads table (-1 where it
has none), and `value` is the one column that a load factor scales.
"""

from collections.abc import Callable
from dataclasses import dataclass, field, fields, replace
from enum import IntEnum
from typing import Self

import numpy as np

from xlstruct.model.arrays import Columns, Flags, Floats, Ints, Names


class Axes(IntEnum):
    """What the direction of a member load refers to."""

    GLOBAL = 0
    LOCAL = 1  # on a curved member, the tangent and its normals
    PROJECTED = 2  # global, per length of the member's projection across the load


def _no_ints() -> Ints:
    return np.zeros(0, dtype=int)


def _no_floats(*shape: int) -> Callable[[], Floats]:
    return lambda: np.zeros((0, *shape))


@dataclass(frozen=True, eq=False)
class LoadRows(Columns):
    case: Ints = field(default_factory=_no_ints)
    row: Ints = field(default_factory=_no_ints)
    value: Floats = field(default_factory=_no_floats())

    def factored(self, factors: Floats) -> Self:
        """The loads of new cases, each a row of `factors` on the present cases."""
        new_case, index = np.nonzero(factors[:, self.case])
        taken = self.take(index)
        scale = factors[new_case, taken.case].reshape(-1, *[1] * (self.value.ndim - 1))
        return replace(taken, case=new_case, value=taken.value * scale)


@dataclass(frozen=True, eq=False)
class NodeLoads(LoadRows):
    """Forces and moments on nodes, or movements of their supports, in global axes."""

    value: Floats = field(default_factory=_no_floats(6))
    node: Ints = field(default_factory=_no_ints)


@dataclass(frozen=True, eq=False)
class PointLoads(LoadRows):
    """Forces and moments on members. One at the very end acts on the member's side of a release."""

    value: Floats = field(default_factory=_no_floats(6))
    member: Ints = field(default_factory=_no_ints)
    at: Floats = field(default_factory=_no_floats())  # from Start, along the chord
    axes: Ints = field(default_factory=_no_ints)  # GLOBAL or LOCAL


@dataclass(frozen=True, eq=False)
class LineLoads(LoadRows):
    """Linearly varying loads along one axis. Self weight arrives here, a row a member."""

    value: Floats = field(default_factory=_no_floats(2))  # at the two ends of `span`
    member: Ints = field(default_factory=_no_ints)
    span: Floats = field(default_factory=_no_floats(2))  # along the chord, rising
    axis: Ints = field(default_factory=_no_ints)  # 0, 1 or 2
    axes: Ints = field(default_factory=_no_ints)


@dataclass(frozen=True, eq=False)
class StrainLoads(LoadRows):
    value: Floats = field(default_factory=_no_floats(3))  # temperature, gradient, misfit
    member: Ints = field(default_factory=_no_ints)


@dataclass(frozen=True, eq=False)
class PrimaryForces(LoadRows):
    """What bonded tendons put on the rest of the section, which it strains as heat would.

    A model has either these or the tendons' equivalent loads: see `as_self_strains`.
    """

    value: Floats = field(default_factory=_no_floats(4))  # N; M = a + bx + cx² along the chord
    member: Ints = field(default_factory=_no_ints)
    span: Floats = field(default_factory=_no_floats(2))


@dataclass(frozen=True, eq=False)
class Loads:
    cases: Names = ()
    nodal: NodeLoads = field(default_factory=NodeLoads)
    settlements: NodeLoads = field(default_factory=NodeLoads)
    points: PointLoads = field(default_factory=PointLoads)
    lines: LineLoads = field(default_factory=LineLoads)
    strains: StrainLoads = field(default_factory=StrainLoads)
    primary: PrimaryForces = field(default_factory=PrimaryForces)

    def factored(self, names: Names, factors: Floats) -> "Loads":
        """New cases called `names`, each a row of `factors` on the present cases."""
        kinds = [kind.name for kind in fields(self) if kind.name != "cases"]
        return Loads(names, **{kind: getattr(self, kind).factored(factors) for kind in kinds})

    def forces_only(self) -> "Loads":
        """Without settlement, temperature, gradient, misfit and primary forces."""
        return Loads(self.cases, self.nodal, points=self.points, lines=self.lines)


@dataclass(frozen=True, eq=False)
class Combinations(Columns):
    names: Names
    factors: Floats  # (combinations, cases)
    service: Flags

    @classmethod
    def none(cls, cases: int) -> Self:
        return cls((), np.zeros((0, cases)), np.zeros(0, dtype=bool))
