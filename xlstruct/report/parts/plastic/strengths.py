"""The given strengths and lengths of a sheet, and from them the capacity at any place."""

from dataclasses import dataclass

import numpy as np

from xlstruct.analysis.plastic.strength import Strength
from xlstruct.model import Model
from xlstruct.report.formula import Cell, Expr, Given
from xlstruct.report.parts.lean_table import Row, lean_table
from xlstruct.report.parts.plastic.columns import moment_unit, tidy
from xlstruct.report.tabulation import Header
from xlstruct.report.working import Flow


@dataclass(frozen=True, eq=False)
class Strengths:
    strength: Strength
    lengths: list[Cell]
    given: dict[tuple[str, int], Cell]  # by "Mp" or "Np", and section

    def x(self, piece: int, t: float) -> float:
        return float(self.strength.pieces.line(np.array([piece]), np.array([t])).x[0])

    def capacity(self, name: str, piece: int, t: float) -> Expr:
        """Mp or Np at a place."""
        members, member = self.strength.model.members, self.strength.pieces.member[piece]
        first = self.given[name, int(members.section[member])]
        last = self.given[name, int(members.end_section[member])]
        if first is last:
            return first
        if np.isfinite(members.step[member]):
            return first if self.x(piece, 0.0) < members.step[member] else last
        return first + (last - first) * self.x(piece, t) / self.lengths[member]


def write_strengths(flow: Flow, strength: Strength) -> Strengths:
    """Its keys are "Mp" or "Np" and the name of a section."""
    model = strength.model
    sections = model.sections
    used = np.union1d(model.members.section, model.members.end_section).tolist()
    given: dict[tuple[str, int], Cell] = {
        (name, section): Given(value, f"{name} {sections.names[section]}")
        for name in ("Mp", "Np")
        for section in used
        if np.isfinite(value := float(getattr(sections, name)[section]))
    }
    lean_table(
        flow,
        ["Section", ("M_{p}", moment_unit(model)), ("N_{p}", model.settings.units.force)],
        [[sections.names[s], given.get(("Mp", s)), given.get(("Np", s))] for s in used],
        "Strengths",
    )
    return Strengths(strength, _write_members(flow, model), given)


def _write_members(flow: Flow, model: Model) -> list[Cell]:
    members, sections, unit = model.members, model.sections.names, model.settings.units.length
    lengths, rows = [Cell(length) for length in model.lengths.tolist()], list[Row]()
    # Forces are resolved at the joints, which needs the slopes of any inclined members.
    spans = tidy(model.axes[:, 0] * model.lengths[:, None])
    axes = np.flatnonzero(spans.any(axis=0) & (np.count_nonzero(spans, axis=1) > 1).any())
    for member, name in enumerate(members.names):
        first, last, step = members.section[member], members.end_section[member], members.step
        rows.append([
            name, *(model.nodes.names[node] for node in members.ends[member]), lengths[member],
            *spans[member, axes].tolist(), float(members.rise[member]) or None,
            sections[first], sections[last] if last != first else None,
            float(step[member]) if np.isfinite(step[member]) else None,
        ])  # fmt: skip
    sizes = [(name, unit) for name in ("L", *(f"Δ{'XYZ'[axis]}" for axis in axes), "Rise")]
    headers: list[Header] = ["Member", "Start", "End", *sizes, "Section", "End section"]
    lean_table(flow, [*headers, ("Step at", unit)], rows, "Members")
    if ((members.section != members.end_section) & np.isnan(members.step)).any():
        flow.note("Along a tapered member the strength varies linearly.")
    return lengths
