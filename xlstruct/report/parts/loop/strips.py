"""A stretch of a member as a strip of the analogous column, of width 1/EI, and the load on it.

A strip runs from a to b. Its M/EI load is replaced by P_a and P_b at its ends, which have the same
sum and moment; a curved strip's load lies off its chord, and its moment about the chord is e.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from xlstruct.members.diagrams import Diagrams
from xlstruct.members.elements import Elements, build_elements
from xlstruct.model import Floats, Loads, Model
from xlstruct.report.formula import Cell, Expr, combine
from xlstruct.report.parts.bending_only import without_shear
from xlstruct.report.parts.load_block import LoadBlock
from xlstruct.report.parts.simple_span import SimpleSpan
from xlstruct.report.parts.sparse import ZERO
from xlstruct.report.parts.stretches import Stretch, has_closed_form, place_variations
from xlstruct.report.working import Flow

FORCES = ("point", "moment", "distributed")
_INTEGRALS = {
    "f_{aa}": (1, 1),
    "f_{ab}": (1, 2),
    "f_{bb}": (2, 2),
    "f_{an}": (0, 1),
    "f_{bn}": (0, 2),
    "f_{nn}": (0, 0),
}


def in_bending_alone(model: Model) -> Model:
    """With no releases or end springs and no shear strain; only bars stretch."""
    members = model.members
    members = replace(members, spring=members.spring + np.inf, released=members.released & False)
    return replace(without_shear(model).without_axial_strain(), members=members)


def _bare_elements(model: Model) -> Elements:
    return build_elements(in_bending_alone(model))


@dataclass(frozen=True, eq=False)
class StripLoads:
    """A load block, with the effects of a unit of each value where there is no closed form."""

    block: LoadBlock

    @cached_property
    def elements(self) -> Elements:
        return _bare_elements(self.block.unit_model)

    def linear(self, member: int, effects: Floats, kinds: Sequence[str] = FORCES) -> Expr:
        loads = [x for x in self.block.on_member(member) if x.kind in kinds]
        return sum((self.block.linear(effects, load) for load in loads), ZERO)

    def span_moment(self, member: int, length: Expr, x: Expr) -> Expr:
        """In the member as a simple span, held along its chord at Start."""
        loads = self.block.on_member(member)
        if not loads or not self.block.model.members.is_curved[member]:
            return SimpleSpan(loads, length).moment(x)
        diagram = Diagrams(self.elements, 0 * self.elements.load_deformations)["M"]
        return self.linear(member, diagram.at(np.array([member]), np.array([x.number]))[:, 0])


@dataclass(frozen=True)
class Free:
    """What a strip's own loads do to it as a simple span. Each is for e, P_a and P_b."""

    areas: Sequence[Expr]  # EI times the share of the forces
    strains: Sequence[Expr]  # the share of temperature and misfit


class Strip:
    """`sign` turns the member's moments into the strip's; if not `forward`, a is toward End."""

    def __init__(
        self, model: Model, stretch: Stretch, length: Expr, forward: bool = True, sign: float = 1.0
    ) -> None:
        self.stretch, self.name, self.member = stretch, stretch.name, stretch.member
        self.chord, self.forward, self.sign = length, forward, sign
        self.is_bar = bool(model.members.is_bar[self.member])
        self.is_curved = bool(model.members.is_curved[self.member])
        self.closed = has_closed_form(model, self.member)
        self.length = stretch.end - stretch.start
        self._order, self._signs = [0, 1, 2] if forward else [0, 2, 1], np.array([1.0, sign, sign])
        # ∫ of products of the offset, 1 − t and t, over EI/EI at Start.
        self.shape = np.zeros((3, 3))
        self._cells: dict[tuple[int, int], Cell] = {}
        if not self.closed:
            alone = replace(
                model.with_loads(Loads()), members=model.members.take(np.array([self.member]))
            )
            shape = _bare_elements(alone).flexibility[0, :3, :3] * stretch.rigidity.number
            self.shape = shape[self._order][:, self._order] * np.outer(self._signs, self._signs)
            self._cells = {at: Cell(self.shape[at]) for at in _INTEGRALS.values() if self.shape[at]}

    def between(self, first: Expr, last: Expr) -> tuple[Expr, Expr]:
        """At a and b, of what varies linearly between the member's two ends."""
        at_start, at_end = (first, last) if self.forward else (last, first)
        start, end = self.stretch.start, self.stretch.end
        near = (
            at_start + (at_end - at_start) * start / self.chord
            if isinstance(start, Cell)
            else at_start
        )
        far = at_end if end is self.chord else at_start + (at_end - at_start) * end / self.chord
        return (near, far) if self.forward else (far, near)

    def reduced_length(self) -> Expr:
        """Its elastic area, times its rigidity."""
        return self.length if self.closed else self.f(1, 1) + 2 * self.f(1, 2) + self.f(2, 2)

    def f(self, row: int, column: int) -> Expr:
        return self._cells.get((min(row, column), max(row, column)), ZERO)

    def free(self, loads: StripLoads) -> Free:
        own = loads.block.on_member(self.member)
        if not own:
            return Free([ZERO] * 3, [ZERO] * 3)
        if self.closed:
            span, turn = SimpleSpan(own, self.chord), self.stretch.curvature(own) * self.length / 2
            areas = (
                [span.carried_area(0), ZERO, ZERO] if self.is_bar else [ZERO, *self._areas(span)]
            )
            strains = [self.stretch.extension(own, self.chord), turn, turn]
        else:
            effects = loads.elements.load_deformations[:, self.member, :3].T
            sizes = abs(effects) / [[self.chord.number], [1], [1]]
            effects = np.where(sizes > 1e-12 * sizes.max(axis=0), effects, 0.0)
            areas = [loads.linear(self.member, x * self.stretch.rigidity.number) for x in effects]
            strains = [self._strain(loads, x) for x in effects]
        if self.is_bar:
            return Free([ZERO] * 3, [areas[0] / self.stretch.rigidity + strains[0], ZERO, ZERO])
        signs = self._signs.tolist()
        return Free(
            *(
                [sign * each[i] for sign, i in zip(signs, self._order, strict=True)]
                for each in (areas, strains)
            )
        )

    def loads(self, forces: Sequence[Expr], free: Free) -> list[Expr]:
        """e, P_a and P_b, given N and the ordinates M_a and M_b."""
        axial, a, b = forces
        if not self.closed:
            bending = [combine((self.f(i, j), x) for j, x in enumerate(forces)) for i in range(3)]
        elif self.is_bar:
            bending = [axial * self.length, ZERO, ZERO]
        else:
            bending = [ZERO, self.length * (2 * a + b) / 6, self.length * (a + 2 * b) / 6]
        terms = zip(bending, free.areas, free.strains, strict=True)
        return [(own + area) / self.stretch.rigidity + strain for own, area, strain in terms]

    def _strain(self, loads: StripLoads, effects: Floats) -> Expr:
        """Integrated effects, in proportion to the given α and depth at Start."""
        alpha, depth = self.stretch.alpha, self.stretch.depth
        total = loads.linear(self.member, effects, ["misfit"])
        if alpha is not None and alpha.number:
            total += alpha * loads.linear(self.member, effects / alpha.number, ["temperature"])
            if depth is not None:
                shares = effects * depth.number / alpha.number
                total += alpha * loads.linear(self.member, shares, ["gradient"]) / depth
        return total

    def _areas(self, span: SimpleSpan) -> tuple[Expr, Expr]:
        if self.length is self.chord:
            return span.end_areas()
        ends = (self.stretch.start, self.stretch.end)
        (once_a, once_b), (twice_a, twice_b) = (
            [span.integrated(x, times) if isinstance(x, Cell) else ZERO for x in ends]
            for times in (1, 2)
        )
        mean = (twice_b - twice_a) / self.length
        return mean - once_a, once_b - mean


def place_integrals(flow: Flow, model: Model, strips: Sequence[Strip]) -> None:
    """Of the strips that have no closed form."""
    strips = [strip for strip in strips if not strip.closed]
    if not strips:
        return
    length = model.settings.units.length
    place_variations(flow, model, [strip.member for strip in strips])
    flow.note(
        "A curved or tapered member is quoted by its chord and its EI at Start. Along it t runs "
        "from 0 at a to 1 at b, and n is its offset to the left of the chord. Each f is the "
        "integral of a product of 1 − t (a), t (b) and n, weighted by EI at Start over EI, and "
        "is taken along the true centre line by Gauss's rule; so are the areas of its loads."
    )
    used = {name: at for name, at in _INTEGRALS.items() if any(x.shape[at] for x in strips)}
    headers = [(name, length + ("", "²", "³")[at.count(0)]) for name, at in used.items()]
    table = flow.table(["Member", *headers], title="Integrals of curved and tapered members")
    for strip in strips:
        table.row(strip.name, *(strip.f(*at) for at in used.values()))


def place_strip_equations(flow: Flow, strips: Sequence[Strip]) -> None:
    """For P_a, P_b and e, in the forms that these strips need."""
    if any(strip.closed for strip in strips):
        flow.equation(
            "P_{a} = [s(2M_{a} + M_{b})/6 + A_{a}]/EI,    P_{b} = [s(M_{a} + 2M_{b})/6 + A_{b}]/EI"
        )
    if all(strip.closed for strip in strips):
        return
    is_curved = any(strip.is_curved for strip in strips)
    flow.text(
        "On a curved or tapered member, with N the tension along its chord at End:"
        if is_curved
        else "On a tapered member:"
    )
    rows = {"P_{a}": "aa ab an a", "P_{b}": "ab bb bn b"} | (
        {"e": "an bn nn n"} if is_curved else {}
    )
    for symbol, row in rows.items():
        a, b, n, area = (f"_{{{x}}}" for x in row.split())
        axial = f" + f{n}N" * is_curved
        flow.equation(f"{symbol} = (f{a}M_{{a}} + f{b}M_{{b}}{axial} + A{area})/EI")
