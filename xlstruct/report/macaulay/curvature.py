"""The bracket terms of EI₀ times the curvature, from those of the moment and from a gradient."""

from collections.abc import Sequence

from xlstruct.report.formula import Cell, Expr, as_expr
from xlstruct.report.parts.beam import brackets as rank
from xlstruct.report.parts.beam.brackets import Term, total
from xlstruct.report.parts.beam.data import BeamCase, BeamData
from xlstruct.report.parts.sparse import is_zero
from xlstruct.report.working import Flow


class Curvature:
    """EI₀ is the first rigidity, and ρ = EI₀/EI."""

    def __init__(self, data: BeamData) -> None:
        self.data, stretches = data, data.stretches
        self.rigidity = stretches[0].rigidity
        self._ratios: list[Expr] = [as_expr(1)] * len(stretches)
        self.steps: dict[int, Cell] = {}  # Δρ at each stop where the section changes
        for stop in range(1, len(stretches)):
            ratio = self._ratios[stop - 1]
            if stretches[stop].rigidity is not stretches[stop - 1].rigidity:
                ratio = Cell(self.rigidity / stretches[stop].rigidity)
                self.steps[stop] = Cell(ratio - self._ratios[stop - 1])
            self._ratios[stop] = ratio
        self.symbol = "EI_{0}" if self.steps else "EI"

    def place_ratios(self, flow: Flow) -> None:
        flow.text(
            "The curvature is ρM/EI_{0}, where EI_{0} is the first rigidity and ρ = EI_{0}/EI. "
            "So each term is multiplied by ρ where it begins; and where ρ changes by Δρ, new "
            "terms begin: Δρ times the moment there (n = 0), the shear (1), the load (2) and its "
            "slope (3)."
        )
        data = self.data
        table = flow.table(["From", ("x", data.length), "ρ", "Δρ"])
        table.row(data.stop_names[0], 0.0, 1.0)
        for stop, change in self.steps.items():
            table.row(data.stop_names[stop], data.stops[stop].x, self._ratios[stop], change)

    def of_moment(self, terms: Sequence[Term]) -> list[Term]:
        last = len(self._ratios) - 1
        found = [term.times(self._ratios[min(term.place.stop, last)]) for term in terms]
        for stop, change in self.steps.items():
            section, name = self.data.stops[stop].at(rank.INSIDE_LEFT), self.data.stop_names[stop]
            for power, what in enumerate(("M", "V", "load", "load's slope")):
                if not is_zero(size := change * total(terms, section, -power)):
                    found.append(Term(f"Δρ × {what} at {name}", size, section, power))
        return sorted(found, key=lambda term: term.place.order)

    def of_gradient(self, case: BeamCase) -> list[Term]:
        data, befores = self.data, [as_expr(0), *case.curvatures]
        return [
            Term(f"κ at {data.stop_names[stop.stop]}", self.rigidity * (after - before), stop, 0)
            for stop, before, after in zip(data.stops, befores, case.curvatures, strict=False)
            if not is_zero(after - before)
        ]
