"""Virtual work of one state on another, as formulas, member by member and term by term.

A diagram is a straight line between the ordinates plus the diagram of the loaded simple span. The
product of two straight lines is the trapezoid rule of the tables of integrals, and that of a
straight line with a span's diagram is Σ ordinate × area.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from xlstruct.members.basic import AXIAL, M_END, M_START, MY_START, TORQUE
from xlstruct.model.geometry import support_axes
from xlstruct.model.settings import MY, M, N, T, V
from xlstruct.report.formula import Expr, combine
from xlstruct.report.parts.load_block import STRAINS
from xlstruct.report.parts.sparse import ZERO, is_zero, linear
from xlstruct.report.parts.virtual_work.data import RIGIDITIES, Data
from xlstruct.report.parts.virtual_work.states import State
from xlstruct.report.parts.virtual_work.within import span_work

TERMS = (
    "Bending",
    "Bending y",
    "Axial",
    "Shear",
    "Torsion",
    "Springs",
    "Temp.",
    "Gradient",
    "Misfit",
    "Settlement",
)
_TERM_OF = {M: "Bending", MY: "Bending y", N: "Axial", V: "Shear", T: "Torsion"}


_STRAIN_TERMS = dict(zip(STRAINS, ("Temp.", "Gradient", "Misfit"), strict=True))


@dataclass(frozen=True, eq=False)
class Share:
    """Of a member, or else of a support."""

    name: str
    member: int
    terms: dict[str, Expr]

    @property
    def total(self) -> Expr:
        return sum(self.terms.values(), ZERO)


def shares(data: Data, virtual: State, real: State) -> list[Share]:
    """Only those that can be other than zero."""
    model = data.model
    found = [
        Share(name, m, _gathered(_member_terms(data, m, virtual, real)))
        for m, name in enumerate(model.members.names)
    ]
    found += [
        Share(
            f"Support {data.support_name(s)}", -1, _gathered(_support_terms(data, s, virtual, real))
        )
        for s in range(len(model.supports))
    ]
    return [share for share in found if share.terms]


def _gathered(terms: Iterator[tuple[str, Expr]]) -> dict[str, Expr]:
    totals: dict[str, Expr] = defaultdict(lambda: ZERO)
    for name, term in terms:
        if not is_zero(term):
            totals[name] += term
    return dict(totals)


def _member_terms(
    data: Data, member: int, virtual: State, real: State
) -> Iterator[tuple[str, Expr]]:
    u, v = virtual.basic[member], real.basic[member]
    within = span_work(member, virtual.spans, real.spans) if virtual.spans and real.spans else {}
    for force in RIGIDITIES:
        if data.strains(force, member):
            yield _TERM_OF[force], _straight_lines(data, force, member, u, v)
            areas = _on_span(member, u, real, "area", force) + _on_span(
                member, v, virtual, "area", force
            )
            areas += within.get(force, ZERO)
            if not is_zero(areas):
                yield _TERM_OF[force], areas / data.rigidity(force, member)
    for end, spring in enumerate(data.model.members.spring[member]):
        product = u[M_START + end] * v[M_START + end]
        if np.isfinite(spring) and not is_zero(product):
            yield "Springs", product / data.end_spring(member, end)
    for kind in STRAINS:
        yield _STRAIN_TERMS[kind], _on_span(member, u, real, kind, 0) + within.get(kind, ZERO)


def _on_span(member: int, ordinates: list[Expr], loaded: State, kind: str, force: int) -> Expr:
    if loaded.spans is None:
        return ZERO
    return combine((x, loaded.spans.get(member, kind, force, b)) for b, x in enumerate(ordinates))


def _straight_lines(data: Data, force: int, member: int, u: list[Expr], v: list[Expr]) -> Expr:
    if not data.model.members.is_prismatic[member]:
        pairs = [(i, j) for i in range(6) for j in range(6) if not is_zero(u[i] * v[j])]
        product = combine((data.integral(force, member, i, j), u[i] * v[j]) for i, j in pairs)
        return product if is_zero(product) else product / data.rigidity(force, member)
    if force in (M, MY):
        a = M_START if force == M else MY_START
        product = u[a] * (2 * v[a] + v[a + 1]) + u[a + 1] * (v[a] + 2 * v[a + 1])
    elif force == V:
        product = (u[M_END] - u[M_START]) * (v[M_END] - v[M_START])
    else:
        b = AXIAL if force == N else TORQUE
        product = u[b] * v[b]
    if is_zero(product):
        return ZERO
    length, divisor = data.lengths[member], 6 if force in (M, MY) else 1
    if force in (M, N):
        return product * data.ratio(force, member) / divisor
    rigidity = data.rigidity(force, member)
    return product / (length * rigidity) if force == V else product * length / (divisor * rigidity)


def _support_terms(
    data: Data, support: int, virtual: State, real: State
) -> Iterator[tuple[str, Expr]]:
    supports = data.model.supports
    u, v = virtual.reactions[support], real.reactions[support]
    axes = support_axes(supports.angle)[support]
    for freedom in np.flatnonzero(supports.spring[support]).tolist():
        product = linear(axes[freedom], u) * linear(axes[freedom], v)
        if not is_zero(product):
            yield "Springs", product / data.support_spring(support, freedom)
    if real.spans:
        moved = [
            real.spans.block.at_node(int(supports.node[support]), f, settlement=True)
            for f in range(6)
        ]
        yield "Settlement", ZERO - combine(zip(u, moved, strict=True))
