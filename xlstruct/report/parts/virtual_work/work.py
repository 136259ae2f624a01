"""Virtual work of one state on another, as formulas, each with the factors that make it.

A diagram is a straight line between the ordinates plus the diagram of the loaded simple span. The
product of two straight lines is the trapezoid rule of the tables of integrals, and that of a
straight line with a span's diagram is Σ ordinate × area.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import IntEnum, auto
from typing import NamedTuple

import numpy as np

from xlstruct.members.basic import AXIAL, M_END, M_START, MY_START, TORQUE
from xlstruct.model.geometry import support_axes
from xlstruct.model.settings import MY, M, N, T, V
from xlstruct.report.formula import Expr, combine
from xlstruct.report.parts.load_block import STRAINS, Load
from xlstruct.report.parts.sparse import ZERO, is_zero, linear
from xlstruct.report.parts.virtual_work.data import ORDINATES, RIGIDITIES, Data
from xlstruct.report.parts.virtual_work.spans import effect_header
from xlstruct.report.parts.virtual_work.states import State
from xlstruct.report.parts.virtual_work.within import span_work

ELASTIC_TERMS = {M: "Bending", MY: "Bending y", N: "Axial", V: "Shear", T: "Torsion"}
_STRAIN_TERMS = dict(zip(STRAINS, ("Temp.", "Gradient", "Misfit"), strict=True))
TERMS = (*ELASTIC_TERMS.values(), "Springs", *_STRAIN_TERMS.values(), "Settlement", "In span")


class Kind(IntEnum):
    """Of a factor, in the order of a table's columns."""

    VIRTUAL = auto()
    REAL = auto()
    PROPERTY = auto()
    LOAD = auto()


class Factor(NamedTuple):
    kind: Kind
    order: int
    symbol: str
    unit: str = ""


Factors = dict[Factor, Expr]


@dataclass(frozen=True, eq=False)
class Part:
    """One term of the work, in a member or else at a support (where `member` is -1)."""

    term: str
    name: str
    member: int
    value: Expr
    factors: Factors


def parts_of(data: Data, virtual: State, real: State) -> list[Part]:
    """Only those that can be other than zero."""
    found: list[Part] = []
    for member in range(len(data.model.members)):
        found += _Member(data, member, virtual, real).parts()
    for support in range(len(data.model.supports)):
        found += _support_parts(data, support, virtual, real)
    return [part for part in found if not is_zero(part.value)]


class _Member:
    def __init__(self, data: Data, member: int, virtual: State, real: State) -> None:
        self.data, self.member, self.virtual, self.real = data, member, virtual, real
        self.u, self.v = virtual.basic[member], real.basic[member]
        self.name = data.model.members.names[member]
        self.is_plain = bool(data.model.members.is_prismatic[member])
        self.straining = [force for force in RIGIDITIES if data.strains(force, member)]

    def parts(self) -> Iterator[Part]:
        yield from filter(None, map(self._elastic, self.straining))
        yield from self._end_springs()
        for kind, term in _STRAIN_TERMS.items():
            work, factors = self._on_span(self.real, kind, 0)
            yield Part(term, self.name, self.member, work, factors)
        virtual, real = self.virtual.spans, self.real.spans
        if virtual and real and (loads := virtual.block.on_member(self.member)):
            yield self._in_span(loads, span_work(self.member, virtual, real))

    def _elastic(self, force: int) -> Part | None:
        data, member = self.data, self.member
        areas, factors = self._on_span(self.real, "area", force)
        lines = self._straight_lines(force)
        if is_zero(lines) and is_zero(areas):
            return None
        for b in data.ordinates_in(force, member):
            if self.is_plain or not (is_zero(self.u[b]) and is_zero(self.v[b])):
                factors |= self._ordinate(Kind.VIRTUAL, b) | self._ordinate(Kind.REAL, b)
        if self.is_plain:
            factors[Factor(Kind.PROPERTY, -1, "L", data.length)] = data.lengths[member]
        work = (lines + areas) / data.rigidity(force, member)
        return Part(ELASTIC_TERMS[force], self.name, member, work, factors | self._rigidity(force))

    def _straight_lines(self, force: int) -> Expr:
        """Still to be divided by the rigidity."""
        data, u, v, length = self.data, self.u, self.v, self.data.lengths[self.member]
        if not self.is_plain:
            pairs = [(i, j) for i in range(6) for j in range(6) if not is_zero(u[i] * v[j])]
            return combine((data.integral(force, self.member, i, j), u[i] * v[j]) for i, j in pairs)
        if force in (M, MY):
            a = M_START if force == M else MY_START
            return (u[a] * (2 * v[a] + v[a + 1]) + u[a + 1] * (v[a] + 2 * v[a + 1])) * length / 6
        if force == V:
            return (u[M_END] - u[M_START]) * (v[M_END] - v[M_START]) / length
        b = AXIAL if force == N else TORQUE
        return u[b] * v[b] * length

    def _on_span(self, loaded: State, kind: str, force: int) -> tuple[Expr, Factors]:
        """One state's areas or free deformations, times the other's ordinates."""
        work, factors = ZERO, Factors()
        others, side = (self.u, Kind.VIRTUAL) if loaded is self.real else (self.v, Kind.REAL)
        for b, ordinate in enumerate(others):
            effect = loaded.spans.get(self.member, (kind, force, b)) if loaded.spans else ZERO
            if not is_zero(effect) and (self.is_plain or not is_zero(ordinate)):
                symbol, unit = effect_header(self.data, (kind, force, b))
                symbol = symbol if loaded is self.real else symbol.replace("A", "A′", 1)
                factors |= self._ordinate(side, b) | {Factor(Kind.LOAD, b, symbol, unit): effect}
                work += ordinate * effect
        return work, factors

    def _end_springs(self) -> Iterator[Part]:
        model, member = self.data.model, self.member
        for end in np.flatnonzero(np.isfinite(model.members.spring[member])).tolist():
            r, real = self.u[M_START + end], self.v[M_START + end]
            if not is_zero(r * real):
                name = f"{self.name} at {model.nodes.names[model.members.ends[member, end]]}"
                stiffness = self.data.end_spring(member, end)
                yield _spring(name, member, (r, real, stiffness), self.data.units_along(5))

    def _in_span(self, loads: list[Load], within: dict[int | str, Expr]) -> Part:
        """What a unit load inside the member adds; `within` is the loaded span's own movement."""
        work, factors = ZERO, Factors()
        own = sum((within.get(kind, ZERO) for kind in STRAINS), ZERO)
        for force in self.straining:
            areas, beside = self._on_span(self.virtual, "area", force)
            if not is_zero(areas):
                work += areas / self.data.rigidity(force, self.member)
                factors |= beside | self._rigidity(force)
            if not is_zero(within.get(force)):
                own += within[force] / self.data.rigidity(force, self.member)
        if not is_zero(own):
            turns = loads[0].kind == "moment"
            factors[Factor(Kind.LOAD, 6, "y_{0}", "rad" if turns else self.data.length)] = own
        return Part("In span", self.name, self.member, work + own, factors)

    def _ordinate(self, kind: Kind, b: int) -> Factors:
        unit = self.data.force if b == AXIAL else self.data.moment
        if kind is Kind.VIRTUAL:
            return {Factor(kind, b, ORDINATES[b].lower(), unit): self.u[b]}
        return {Factor(kind, b, ORDINATES[b], unit): self.v[b]}

    def _rigidity(self, force: int) -> Factors:
        name = RIGIDITIES[force]
        factor = Factor(Kind.PROPERTY, force, name, self.data.unit_of(name))
        return {factor: self.data.rigidity(force, self.member)}


def _support_parts(data: Data, support: int, virtual: State, real: State) -> Iterator[Part]:
    supports = data.model.supports
    u, v = virtual.reactions[support], real.reactions[support]
    axes = support_axes(supports.angle)[support]
    for freedom in np.flatnonzero(supports.spring[support]).tolist():
        r, own = linear(axes[freedom], u), linear(axes[freedom], v)
        if not is_zero(r * own):
            name = data.reaction_label(support, freedom, own_axes=True)
            stiffness = data.support_spring(support, freedom)
            yield _spring(name, -1, (r, own, stiffness), data.units_along(freedom))
    if real.spans:
        for freedom, r in enumerate(u):
            s = real.spans.block.at_node(int(supports.node[support]), freedom, settlement=True)
            force, movement = data.units_along(freedom)
            factors = {
                Factor(Kind.VIRTUAL, 0, "r", force): r,
                Factor(Kind.LOAD, 0, "s", movement): s,
            }
            name = data.reaction_label(support, freedom)
            yield Part("Settlement", name, -1, ZERO - r * s, factors)


def _spring(
    name: str, member: int, values: tuple[Expr, Expr, Expr], units: tuple[str, str]
) -> Part:
    (virtual, real, stiffness), (force, movement) = values, units
    factors = {
        Factor(Kind.VIRTUAL, 0, "r", force): virtual,
        Factor(Kind.REAL, 0, "R", force): real,
        Factor(Kind.PROPERTY, 0, "k", f"{force}/{movement}"): stiffness,
    }
    return Part("Springs", name, member, virtual * real / stiffness, factors)
