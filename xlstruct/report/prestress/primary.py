"""The tendons' data, their primary moments and their equivalent loads, in live formulas."""

from dataclasses import dataclass

import numpy as np

from xlstruct.analysis.prestress import Prestress
from xlstruct.model.requests.prestress import shapes
from xlstruct.report.formula import Cell, Expr, Given, combine
from xlstruct.report.working import Flow


@dataclass(frozen=True, eq=False)
class LiveStretch:
    number: str
    member: int
    first: Cell
    last: Cell
    length: Cell
    force: Cell
    moments: list[Cell]  # at its start, middle and end

    def covers(self, member: int, x: float) -> bool:
        return member == self.member and self.first.number < x < self.last.number

    def moment_at(self, x: Cell) -> Expr:
        share = (x - self.first) / self.length
        weights = shapes(np.array(share.number))
        if abs(weights.max() - 1) < 1e-12:
            return self.moments[weights.argmax()]
        live = [(1 - share) * (1 - 2 * share), 4 * share * (1 - share), share * (2 * share - 1)]
        return combine(zip(live, self.moments, strict=True))


def place_primary(flow: Flow, case: Prestress) -> list[LiveStretch]:
    """Givens have keys such as "P 1" and "e2 1", by the number of the length."""
    if not len(case.beams):
        return _place_concentric(flow, case)
    stretches, units = case.stretches, case.model.settings.units
    force, length, moment = units.force, units.length, f"{units.force}·{units.length}"
    flow.step(
        "Tendons",
        "Each part is a straight or parabolic length of tendon within one member, from a to b past "
        "the member's Start. Its eccentricity e is given at a, half way and b, and is positive "
        "below the centroid (toward the member's −y).",
    )
    places = [(name, length) for name in ("a", "b", "e_{a}", "e_{m}", "e_{b}")]
    data = flow.table(["Part", "Tendon", "Member", ("P", force), *places])
    flow.step(
        "Primary moments and equivalent loads",
        "Each part, of length l = b − a, presses on its member with a uniform load w, and at its "
        "ends with P along the member, F across it and the couple of P. Both w and F are positive "
        "upward (along y).",
        "M_{1} = −P e,   w = 4P (2e_{m} − e_{a} − e_{b}) / l²,   "
        "F_{a} = P (e_{a} − e_{b}) / l − wl/2,   F_{b} = −F_{a} − wl",
    )
    worked = flow.table(
        ["Part", ("l", length), *((f"M_{{1{at}}}", moment) for at in "amb"),
         ("w", f"{force}/{length}"), ("F_{a}", force), ("F_{b}", force)]
    )  # fmt: skip
    live = []
    for i, member in enumerate(stretches.member.tolist()):
        number = str(i + 1)
        P = Given(float(stretches.force[i]), f"P {number}")
        a, b = map(Given, stretches.span[i].tolist())
        e = [Given(value, f"e{k} {number}") for k, value in enumerate(stretches.e[i].tolist(), 1)]
        data.row(number, stretches.tendon[i], case.model.members.names[member], P, a, b, *e)
        l, moments = Cell(b - a), [Cell(-P * one) for one in e]
        w = Cell(4 * P * (2 * e[1] - e[0] - e[2]) / l**2, f"w {number}")
        at_start = Cell(P * (e[0] - e[2]) / l - w * l / 2, f"Fa {number}")
        worked.row(number, l, *moments, w, at_start, -at_start - w * l)
        live.append(LiveStretch(number, member, a, b, l, P, moments))
    return live


def _place_concentric(flow: Flow, case: Prestress) -> list[LiveStretch]:
    stretches, units = case.stretches, case.model.settings.units
    flow.step(
        "Tendons",
        "Each part runs along the axis of one bar, and pulls its two joints together with P.",
    )
    table = flow.table(["Part", "Tendon", "Member", ("P", units.force), ("l", units.length)])
    live = []
    for i, member in enumerate(stretches.member.tolist()):
        number = str(i + 1)
        force = Given(float(stretches.force[i]), f"P {number}")
        length = Given(float(case.model.lengths[member]))
        table.row(number, stretches.tendon[i], case.model.members.names[member], force, length)
        live.append(LiveStretch(number, member, Given(0.0), length, length, force, []))
    return live
