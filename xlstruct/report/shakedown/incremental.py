"""The limit of incremental collapse: from above by its mechanism, from below by residual forces."""

from dataclasses import dataclass

import numpy as np

from xlstruct.analysis.plastic.collapse import Collapse, eased
from xlstruct.analysis.plastic.critical import critical_sections
from xlstruct.analysis.plastic.inequalities import Points
from xlstruct.analysis.plastic.shakedown import Shakedown
from xlstruct.analysis.plastic.strength import Kind
from xlstruct.members.piecewise import evaluate
from xlstruct.model import Floats
from xlstruct.report.chart import Chart
from xlstruct.report.formula import Cell, Expr, Operand
from xlstruct.report.functions import ABS, IF, MAX, SUM
from xlstruct.report.parts.plastic.balance import write_joints, write_member_forces
from xlstruct.report.parts.plastic.collapses import LIMIT
from xlstruct.report.parts.plastic.columns import moment_unit
from xlstruct.report.parts.plastic.pictures import mechanism_picture
from xlstruct.report.parts.plastic.strengths import Strengths
from xlstruct.report.shakedown.envelope import Ranges, Section, Terms, write_envelope
from xlstruct.report.shakedown.pictures import envelope_pictures
from xlstruct.report.working import Flow

_MOST_ROWS = 150


def write_incremental(
    flow: Flow, found: Shakedown, limit: Collapse, ranges: Ranges, strengths: Strengths | None
) -> Operand:
    """With no `strengths`, the pictures alone."""
    limit = eased(limit) if strengths else limit
    strength, mechanism = found.strength, limit.mechanism
    flow.step(
        "Elastic envelope",
        "The elastic forces of each case, and the worst that the ranges make of them."
        + " Those of a tendon are its secondary ones." * bool(len(strength.model.loads.primary)),
        "greatest = Σ max(Min × force, Max × force),    least = Σ min(Min × force, Max × force)",
    )
    envelope, residual = envelope_pictures(found, limit)
    shape = mechanism.hinges, mechanism.node_movements
    drawn = mechanism_picture(strength, *shape, "Mechanism of incremental collapse", numbered=False)
    flow.charts(*envelope)
    points, turns = _with_hinges(limit)
    if not strengths or len(points) > _MOST_ROWS:
        flow.step(
            "Incremental collapse",
            "The structure is too large for the working to be followed line by line. These are "
            "the mechanism, and residual forces that keep the envelope within yield.",
        )
        flow.charts(drawn, *residual)
        return limit.factor
    sections = write_envelope(flow, found, strength, points, ranges)
    proof = _Proof(flow, limit, points, sections, Terms.of(strength, points), strengths)
    upper = proof.from_above(drawn, turns)
    proof.from_below(residual, upper)
    return upper


def _with_hinges(limit: Collapse) -> tuple[Points, Floats]:
    """The mechanism's points and the other critical sections, in order, with the flow at each."""
    strength, mechanism = limit.strength, limit.mechanism
    points = mechanism.points.joined(critical_sections(limit))
    flow = np.pad(mechanism.flow, (0, len(points) - len(mechanism.flow)))
    bends = strength.limits.kind[points.limit] == Kind.HINGE
    along = np.where(bends, strength.share(points).round(4), 1.5)
    place = strength.member[points.limit] + along / 2
    first = np.unique(place, return_index=True)[1]
    kept = np.union1d(first, np.flatnonzero(flow))
    kept = kept[np.argsort(place[kept], kind="stable")]
    return points.take(kept), flow[kept]


@dataclass(frozen=True, eq=False)
class _Proof:
    flow: Flow
    limit: Collapse
    points: Points
    sections: list[Section]  # at those points
    terms: Terms
    strengths: Strengths

    def from_above(self, picture: Chart, turns: Floats) -> Cell:
        flow, terms, hinges = self.flow, self.terms, self.limit.mechanism.hinges
        flow.step(
            "Incremental collapse: upper bound",
            "Each hinge of a mechanism may turn a little whenever its own moment is at its worst."
            if terms.force == "M"
            else "Each bar of a mechanism may yield a little whenever its force is at its worst.",
            terms.written("λ Σ M_{worst} θ = Σ M_{p} |θ|"),
        )
        flow.chart(picture)
        work, lead = moment_unit(self.limit.strength.model), len(terms.lead)
        headers = [*terms.lead, terms.flow, *terms.forces("M_{p}", "M_{worst}")]
        headers += [(terms.written(header), work) for header in ("M_{p} |θ|", "M_{worst} θ")]
        table = flow.table(headers, title="Work in one cycle, to any scale")
        for i in np.flatnonzero(turns).tolist():
            section, capacity = self.sections[i], self._capacity(i)
            turn = Cell(float(turns[i]) / section.scale)
            worst = Cell(IF(turn > 0, section.greatest, section.least))
            table.row(*section.label, turn, capacity, worst, capacity * ABS(turn), worst * turn)
        sums = SUM(table.column(lead + 3)), SUM(table.column(lead + 4))
        absorbed, done = table.total("Sum", *[None] * (lead + 2), *sums)[-2:]
        label = "Limit of incremental collapse"
        upper = flow.result(label, absorbed / done, symbol="λ_{s}", key="incremental", strong=True)
        if abs(np.append(hinges.rotation, hinges.extension)).max() < 1e-6:
            flow.note("Here one section yields to and fro, and nothing accumulates.")
        return upper

    def from_below(self, pictures: list[Chart], factor: Expr) -> None:
        flow, terms, strength = self.flow, self.terms, self.limit.strength
        flow.step(
            "Incremental collapse: lower bound",
            "These residual forces r balance with no load, and keep the envelope within yield, so "
            "the structure shakes down. Away from the mechanism, many sets will do.",
            terms.written("−M_{p} ≤ r + λ_{s} M_{least},   r + λ_{s} M_{greatest} ≤ M_{p}"),
        )
        flow.charts(*pictures)
        forces = write_member_forces(flow, strength, self.limit.unknown, "Residual forces")
        write_joints(flow, forces)
        headers = [*terms.lead, *terms.forces("r", "Greatest", "Least", "M_{p}"), "Share"]
        table = flow.table(headers, title="Residual forces plus λ_{s} times the envelope")
        units = evaluate(strength.limits.unit[self.points.limit], self.points.t[:, None])
        for i, section in enumerate(self.sections):
            member = int(strength.member[self.points.limit[i]])
            residual = Cell(forces.effect(member, units[i] * section.scale))
            high, low = (Cell(residual + factor * x) for x in (section.greatest, section.least))
            capacity = self._capacity(i)
            share = Cell(MAX(high, -low) / capacity, decimals=3)
            table.row(*section.label, residual, high, low, capacity, share)
        greatest = MAX(table.column(len(headers) - 1))
        flow.check("Yield is reached and nowhere passed", greatest, 1, tolerance=LIMIT).key = "safe"

    def _capacity(self, i: int) -> Cell:
        """The limit of a section's quantity: Mp or Np, over its share in that face."""
        strength, point = self.limit.strength, self.points.take(np.array([i]))
        (piece,), (t,) = strength.on_piece(point)
        m, n = abs(strength.limits.face[point.limit[0]]).tolist()
        capacity = self.strengths.capacity("Mp" if m else "Np", int(piece), float(t))
        return Cell(capacity if (m or n) == 1 else capacity / (m or n))
