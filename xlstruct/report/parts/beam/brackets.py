"""Bracket terms c⟨x − a⟩ⁿ/n! along a beam, and their derivatives and integrals at any section."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from math import factorial

from xlstruct.report.formula import Expr, as_expr, combine
from xlstruct.report.functions import IF, MAX

# How many times the moment is integrated.
LOAD, SHEAR, MOMENT, SLOPE, DEFLECTION = range(-2, 3)
# What lies at one node, from left to right. Between each two things is a section.
(
    INSIDE_LEFT, LEFT_LOADS, LEFT_FACE, LEFT_JOINT, ON_NODE, NODE_LOADS, RIGHT_FACE, RIGHT_JOINT,
    PAST_JOINT, RIGHT_LOADS, INSIDE_RIGHT, BETWEEN,
) = range(1, 13)  # fmt: skip


@dataclass(frozen=True, eq=False)
class Place:
    """At a stop, which is a node or a step; or BETWEEN that stop and the next."""

    stop: int
    rank: int
    x: Expr
    after: bool = True  # as a section between stops, it lies past whatever acts at the same x

    @property
    def order(self) -> tuple[int, int, float, bool]:
        return self.stop, self.rank, self.x.number if self.rank == BETWEEN else 0.0, self.after

    def at(self, rank: int) -> "Place":
        return replace(self, rank=rank)


@dataclass(frozen=True, eq=False)
class Term:
    """A power of -1 is a jump in slope, and -2 a jump in deflection."""

    cause: str
    size: Expr
    place: Place
    power: int

    def times(self, factor: Expr) -> "Term":
        return replace(self, size=self.size * factor)


def total(terms: Iterable[Term], section: Place, level: int, *, live: bool = True) -> Expr:
    """Terms are left out where they lie ahead; if `live`, a load may be moved past the section."""
    return combine((term.size, _bracket(term, section, level, live)) for term in terms)


def _bracket(term: Term, section: Place, level: int, live: bool) -> Expr:
    place, power = term.place, term.power + level
    if power < 0:
        return as_expr(0)
    if place.x is section.x and power:
        return as_expr(0)
    beside = place.stop == section.stop and place.rank == section.rank == BETWEEN
    if live and beside and place.x is not section.x:
        if power:
            return MAX(section.x - place.x, 0) ** power / factorial(power)
        return IF(section.x >= place.x if section.after else section.x > place.x, 1, 0)
    if place.order > section.order:
        return as_expr(0)
    return (section.x - place.x) ** power / factorial(power) if power else as_expr(1)
