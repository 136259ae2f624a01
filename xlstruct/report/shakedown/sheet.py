"""The sheet of shakedown: the elastic envelope, both limits, and the residual moments."""

from dataclasses import dataclass

import numpy as np

from xlstruct.analysis.plastic.collapse import Collapse, eased
from xlstruct.analysis.plastic.critical import critical_sections
from xlstruct.analysis.plastic.inequalities import Points
from xlstruct.analysis.plastic.shakedown import Alternation, Shakedown
from xlstruct.analysis.plastic.strength import Kind, Strength
from xlstruct.members.properties import property_at
from xlstruct.model import Floats
from xlstruct.report.formula import Cell, Expr, Given, Operand, combine
from xlstruct.report.functions import ABS, IF, MAX, MIN, SUM
from xlstruct.report.parts.plastic import pictures
from xlstruct.report.parts.plastic.collapses import LIMIT, MOST_WORKED_MEMBERS
from xlstruct.report.parts.plastic.columns import moment_unit, tidy
from xlstruct.report.parts.plastic.wording import assumptions, named
from xlstruct.report.shakedown.pictures import envelope_pictures
from xlstruct.report.sheet import Sheet
from xlstruct.report.tabulation import Header
from xlstruct.report.working import Flow, Working

_MOST_ROWS = 150
Ranges = list[tuple[Cell, Cell]]


@dataclass(frozen=True, eq=False)
class _Section:
    """A place, with what one face of its yield surface limits: M, N, or M and a multiple of N."""

    label: list["Operand | None"]  # under the lead of its terms
    scale: float  # from a share of the limit to that quantity; signed as the face
    capacity: Cell
    greatest: Cell
    least: Cell


@dataclass(frozen=True, eq=False)
class _Terms:
    """The words of a table: for moments, for bar forces, or for a mix, named row by row."""

    lead: list[Header]
    force: str
    flow: str
    unit: str

    @classmethod
    def of(cls, strength: Strength, points: Points) -> "_Terms":
        units, limits = strength.model.settings.units, strength.limits
        lead: list[Header] = ["Member", ("x", units.length), "Of"]
        if not limits.bending[points.limit].any():
            return cls(lead[:1], "N", "e", units.force)
        if not limits.axial[points.limit].any():
            return cls(lead[:2], "M", "θ", moment_unit(strength.model))
        return cls(lead, "M", "θ", "")

    def written(self, text: str) -> str:
        """From the symbols of bending."""
        return text.replace("M_", f"{self.force}_").replace("θ", self.flow)

    def forces(self, *headers: str) -> list[Header]:
        return [(header, self.unit) for header in headers]


def shakedown_sheet(found: Shakedown) -> Sheet:
    model, page = found.strength.model, Working("Repeated loads", "Shakedown under repeated loads")
    page.section("Answer")
    answer = page.reserve()
    page.step("Ranges", "Each case varies freely between these factors, and λ multiplies them all.")
    table, ranges = page.table(["Case", "Min", "Max"], formats="typed"), Ranges()
    for name, (low, high) in zip(model.loads.cases, found.ranges.tolist(), strict=True):
        ranges.append((Given(low, f"min {name}"), Given(high, f"max {name}")))
        table.row(name, *ranges[-1])
    limits = []
    if found.incremental:
        limits.append(
            answer.result(
                "Incremental collapse",
                _incremental(page, found, found.incremental, ranges),
                symbol="λ_{s}",
            )
        )
    else:
        answer.text("No mechanism can grow under these loads, so there is no incremental collapse.")
    if found.alternating:
        limits.append(
            answer.result(
                "Alternating plasticity",
                _alternating(page, found, found.alternating, ranges),
                symbol="λ_{a}",
            )
        )
    else:
        answer.text(
            "The force varies at no section that can yield, so there is no alternating plasticity."
        )
    if limits:
        answer.result(
            "Shakedown load factor, the lower", MIN(limits), symbol="λ", key="factor", strong=True
        )
    if found.factors[-1] < 1 - LIMIT:
        answer.warning(
            "The factor is below 1: the structure does not shake down under these loads."
        )
    page.section("Assumptions")
    page.bullets(assumptions(found.strength, 400))
    return page.sheet()


def _envelope(
    flow: Flow, found: Shakedown, strength: Strength, points: Points, ranges: Ranges
) -> list[_Section]:
    model, limits = strength.model, strength.limits
    unit, force = moment_unit(model), model.settings.units.force
    terms, cases = _Terms.of(strength, points), range(len(model.loads.cases))
    headers = terms.forces(*(named(model, case) for case in cases), "Greatest", "Least")
    table = flow.table([*terms.lead, *headers], labels=len(terms.lead))
    elastic = tidy(points.of(strength.elastic_demand(found.elastic).swapaxes(0, 1)))
    bending, axial = limits.bending[points.limit], points.of(limits.axial)
    sections = []
    for i, x in enumerate(strength.x(points).tolist()):
        scale = float(1 / (bending[i] or axial[i]))
        mixed = f"M {axial[i] * scale:+.4g} N".replace("-", "−") if axial[i] else "M"
        name = model.members.names[strength.member[points.limit[i]]]
        label: list[Operand | None] = (
            [name, x, f"{mixed}, {unit}"] if bending[i] else [name, None, f"N, {force}"]
        )[: len(terms.lead)]
        values = [Cell(value) for value in (elastic[:, i] * scale).tolist()]
        pairs = [
            (low * value, high * value) for (low, high), value in zip(ranges, values, strict=True)
        ]
        greatest, least = (Cell(combine((1, pick(*pair)) for pair in pairs)) for pick in (MAX, MIN))
        table.row(*label, *values, greatest, least)
        capacity = Given(abs(scale) * float(points.of(limits.capacity)[i]))
        sections.append(_Section(label, scale, capacity, greatest, least))
    if not terms.unit:
        flow.note("Where N enters, M stands for the quantity under Of, and M_{p} for its limit.")
    return sections


def _incremental(flow: Flow, found: Shakedown, limit: Collapse, ranges: Ranges) -> "Operand":
    strength, mechanism = found.strength, limit.mechanism
    small = len(strength.model.members) <= MOST_WORKED_MEMBERS
    limit = eased(limit) if small else limit
    points, turns = _with_hinges(limit)
    flow.step(
        "Elastic envelope",
        "The elastic forces of each case at λ = 1, and the worst that the ranges make of them.",
    )
    envelope, residual = envelope_pictures(found, limit)
    shape = mechanism.hinges, mechanism.node_movements
    title = "Mechanism of incremental collapse"
    drawn = pictures.mechanism_picture(strength, *shape, title, numbered=False)
    for chart in envelope:
        flow.chart(chart)
    if not small or len(points) > _MOST_ROWS:
        flow.note("The structure is too large for its working to be followed line by line.")
        for chart in (drawn, *residual):
            flow.chart(chart)
        return limit.factor
    sections, terms = _envelope(flow, found, strength, points, ranges), _Terms.of(strength, points)
    flow.step(
        "Incremental collapse: upper bound",
        "Each hinge of a mechanism may turn a little whenever its own moment is at its worst."
        if terms.force == "M"
        else "Each bar of a mechanism may yield a little whenever its own force is at its worst.",
        terms.written("λ Σ M_{worst} θ = Σ M_{p} |θ|"),
    )
    flow.chart(drawn)
    work, lead = moment_unit(strength.model), len(terms.lead)
    length = strength.model.settings.units.length * (terms.force == "N")
    headers = [*terms.lead, (terms.flow, length)]
    headers += terms.forces(*map(terms.written, ("M_{p}", "M_{worst}")))
    table = flow.table(headers + [(terms.written(h), work) for h in ("M_{p} |θ|", "M_{worst} θ")])
    for section, amount in zip(sections, turns.tolist(), strict=True):
        if amount:
            turn = Cell(amount / section.scale)
            worst = Cell(IF(turn > 0, section.greatest, section.least))
            table.row(
                *section.label,
                turn,
                section.capacity,
                worst,
                section.capacity * ABS(turn),
                worst * turn,
            )
    sums = SUM(table.column(lead + 3)), SUM(table.column(lead + 4))
    absorbed, done = table.total("Sum", *[None] * (lead + 2), *sums)[-2:]
    upper = flow.result(
        "Limit of incremental collapse",
        absorbed / done,
        symbol="λ_{s}",
        key="incremental",
        strong=True,
    )
    if abs(np.append(mechanism.hinges.rotation, mechanism.hinges.extension)).max() < 1e-6:
        flow.note("Here the limit is one section that yields to and fro, and nothing accumulates.")
    flow.step(
        "Incremental collapse: lower bound",
        "These residual forces r balance with no load, and keep the envelope within yield, so the "
        "structure shakes down.",
        terms.written("−M_{p} ≤ r + λ_{s} M_{least},   r + λ_{s} M_{greatest} ≤ M_{p}"),
    )
    for chart in residual:
        flow.chart(chart)
    _residual_table(flow, limit, points, sections, upper)
    return upper


def _with_hinges(limit: Collapse) -> tuple[Points, Floats]:
    """The mechanism's points and the other critical sections, in order, with the flow at each."""
    strength, mechanism = limit.strength, limit.mechanism
    points = mechanism.points.joined(critical_sections(limit))
    flow = np.pad(mechanism.flow, (0, len(points) - len(mechanism.flow)))
    bends = strength.limits.kind[points.limit] == Kind.HINGE
    place = (
        strength.member[points.limit] + np.where(bends, strength.share(points).round(4), 1.5) / 2
    )
    first = np.unique(place, return_index=True)[1]
    kept = np.union1d(first, np.flatnonzero(flow))
    kept = kept[np.argsort(place[kept], kind="stable")]
    return points.take(kept), flow[kept]


def _residual_table(
    flow: Flow, limit: Collapse, points: Points, sections: list[_Section], factor: Expr
) -> None:
    residuals = tidy(points.of(limit.limits.demand(np.append(limit.unknown, 0.0))), 1.0)
    terms = _Terms.of(limit.strength, points)
    headers = terms.forces("r", "Greatest", "Least", terms.written("M_{p}"))
    table = flow.table([*terms.lead, *headers, "Share"])
    for section, share in zip(sections, residuals.tolist(), strict=True):
        residual = Cell(share * section.scale)
        high, low = (
            Cell(residual + factor * section.greatest),
            Cell(residual + factor * section.least),
        )
        usage = Cell(MAX(high, -low) / section.capacity, decimals=3)
        table.row(*section.label, residual, high, low, section.capacity, usage)
    flow.check(
        "Yield is reached and nowhere passed",
        MAX(table.column(len(terms.lead) + 4)),
        1,
        tolerance=LIMIT,
    )


def _alternating(flow: Flow, found: Shakedown, alternation: Alternation, ranges: Ranges) -> Cell:
    strength, point = alternation.strength, alternation.point
    bends = strength.limits.kind[point.limit[0]] == Kind.HINGE
    flow.step(
        "Alternating plasticity",
        "A section yields to and fro once its elastic range is twice "
        + ("the moment at first yield" if bends else "its axial capacity")
        + ". This is the worst section of all.",
        "λ_{a} (M_{greatest} − M_{least}) = 2 M_{p} / shape factor"
        if bends
        else "λ_{a} (N_{greatest} − N_{least}) = 2 N_{p}",
    )
    (section,) = _envelope(flow, found, strength, point, ranges)
    shape = float(
        property_at(
            strength.model, "shape_factor", strength.member[point.limit], strength.x(point)
        )[0]
    )
    if bends:
        unit = moment_unit(strength.model)
        plastic = flow.given(
            "Plastic moment", section.capacity.number * shape, unit, symbol="M_{p}"
        )
        first: Expr = plastic / flow.given("Shape factor", shape, key="shape factor")
    else:
        unit = strength.model.settings.units.force
        first = flow.given("Axial capacity", section.capacity.number, unit, symbol="N_{p}")
    factor = 2 * first / (section.greatest - section.least)
    return flow.result(
        "Limit of alternating plasticity", factor, symbol="λ_{a}", key="alternating", strong=True
    )
