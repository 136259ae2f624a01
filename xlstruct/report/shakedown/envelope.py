"""The table of the elastic envelope, at the sections that the working follows."""

from dataclasses import dataclass
from typing import Self

from xlstruct.analysis.plastic.inequalities import Points
from xlstruct.analysis.plastic.shakedown import Shakedown
from xlstruct.analysis.plastic.strength import Strength
from xlstruct.report.formula import Cell, Operand, combine
from xlstruct.report.functions import MAX, MIN
from xlstruct.report.parts.plastic.columns import moment_unit, tidy
from xlstruct.report.parts.plastic.wording import named
from xlstruct.report.tabulation import Header
from xlstruct.report.working import Flow

Ranges = list[tuple[Cell, Cell]]


@dataclass(frozen=True, eq=False)
class Section:
    """A place, with what one face of its yield surface limits: M, N, or M and a multiple of N."""

    label: list["Operand | None"]  # under the lead of its terms
    scale: float  # from a share of the limit to that quantity; signed as the face
    greatest: Cell
    least: Cell


@dataclass(frozen=True, eq=False)
class Terms:
    """The words of a table: for moments, for bar forces, or for a mix, named row by row."""

    lead: list[Header]
    force: str
    unit: str  # blank where each row has its own
    flow: tuple[str, str]  # its symbol and unit

    @classmethod
    def of(cls, strength: Strength, points: Points) -> Self:
        units, limits = strength.model.settings.units, strength.limits
        lead: list[Header] = ["Member", ("x", units.length), "Of"]
        bends = limits.bending[points.limit] != 0
        if not bends.any():
            return cls(lead[:1], "N", units.force, ("e", units.length))
        if not bends.all():
            return cls(lead, "M", "", ("θ", f"rad or {units.length}"))
        is_reduced = limits.axial[points.limit].any()
        return cls(lead if is_reduced else lead[:2], "M", moment_unit(strength.model), ("θ", "rad"))

    def written(self, text: str) -> str:
        """From the symbols of bending."""
        return text.replace("M_", f"{self.force}_").replace("θ", self.flow[0])

    def forces(self, *headers: str) -> list[Header]:
        return [(self.written(header), self.unit) for header in headers]


def write_envelope(
    flow: Flow, found: Shakedown, strength: Strength, points: Points, ranges: Ranges
) -> list[Section]:
    model, limits, terms = strength.model, strength.limits, Terms.of(strength, points)
    cases = [(named(model, case), terms.unit) for case in range(len(ranges))]
    table = flow.table(
        [*terms.lead, *cases, *terms.forces("M_{greatest}", "M_{least}")],
        title=f"Elastic {'moments' if terms.force == 'M' else 'forces'} at λ = 1",
        labels=len(terms.lead),
    )
    elastic = tidy(points.of(strength.elastic_demand(found.elastic).swapaxes(0, 1)))
    bending, axial = limits.bending[points.limit], points.of(limits.axial)
    sections = []
    for i, x in enumerate(strength.x(points).tolist()):
        scale = float(1 / (bending[i] or axial[i]))
        name = model.members.names[strength.member[points.limit[i]]]
        quantity = _quantity(axial[i] * scale) if bending[i] else "N"
        if not terms.unit:
            quantity += f", {moment_unit(model) if bending[i] else model.settings.units.force}"
        label: list[Operand | None] = [name, x if bending[i] else None, quantity]
        label = label[: len(terms.lead)]
        values = [Cell(value) for value in (elastic[:, i] * scale).tolist()]
        pairs = [(low * v, high * v) for (low, high), v in zip(ranges, values, strict=True)]
        greatest, least = (Cell(combine((1, pick(*pair)) for pair in pairs)) for pick in (MAX, MIN))
        table.row(*label, *values, greatest, least)
        sections.append(Section(label, scale, greatest, least))
    if "Of" in terms.lead:
        flow.note(
            "Where N enters, M stands for the quantity under Of, and M_{p} for its limit."
            + f" The multiple of N, in {model.settings.units.length}, is the slope of that side "
            "of the yield polygon." * bool((bending * axial).any())
        )
    return sections


def _quantity(multiple: float) -> str:
    return f"M {'+' if multiple > 0 else '−'} {abs(multiple):.4g} N" if multiple else "M"
