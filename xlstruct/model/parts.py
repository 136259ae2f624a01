"""Nodes, sections, members and supports, a row each, in the order of their input tables."""

from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property

import numpy as np

from xlstruct.model.arrays import Columns, Flags, Floats, Ints, Names


class MemberType(IntEnum):
    FRAME = 0
    TRUSS = 1
    TENSION = 2
    COMPRESSION = 3


@dataclass(frozen=True, eq=False)
class Nodes(Columns):
    names: Names
    xyz: Floats  # (nodes, 3)


@dataclass(frozen=True, eq=False)
class Sections(Columns):
    """A blank property is NaN."""

    names: Names
    E: Floats
    A: Floats
    I: Floats
    Iy: Floats
    J: Floats
    G: Floats
    As: Floats
    Mp: Floats
    Np: Floats
    shape_factor: Floats  # 1 where blank
    alpha: Floats
    depth: Floats
    weight: Floats


@dataclass(frozen=True, eq=False)
class Members(Columns):
    names: Names
    start: Ints
    end: Ints
    section: Ints
    type: Ints  # a MemberType
    released: Flags  # (members, 2 ends, 6 section forces), as typed; a bar's hinges are implied
    spring: Floats  # (members, 2 ends): moment per radian about z; inf where rigid
    end_section: Ints  # equal to `section` on a prismatic member
    taper: Floats
    step: Floats  # distance from Start at which End section takes over; NaN for a taper
    rise: Floats  # 0 on a straight member
    circular: Flags
    secant: Flags
    roll: Floats  # radians

    @cached_property
    def ends(self) -> Ints:
        """(members, 2): the Start and End nodes."""
        return np.stack([self.start, self.end], axis=1)

    @property
    def is_bar(self) -> Flags:
        """Pin-ended by type: truss, tension or compression."""
        return self.type != MemberType.FRAME

    @property
    def may_go_slack(self) -> Flags:
        return self.type >= MemberType.TENSION

    @property
    def is_curved(self) -> Flags:
        return self.rise != 0

    @property
    def is_prismatic(self) -> Flags:
        """Straight, and of one section."""
        return (self.rise == 0) & (self.section == self.end_section)


@dataclass(frozen=True, eq=False)
class Supports(Columns):
    """At most one row a node. Directions are the support's own: global, turned by `angle`."""

    node: Ints
    held: Flags  # (supports, 6)
    spring: Floats  # (supports, 6); 0 where there is none, and where held
    angle: Floats  # radians
