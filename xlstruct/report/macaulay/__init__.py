"""Macaulay's method: one expression in bracket terms for the moment, integrated twice.

Reactions, the two constants and the jump at each hinge are the unknowns. At a change of section the
moment so far is expanded about that point, so that EI₀·M/EI is again a sum of bracket terms.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from math import factorial
from typing import TYPE_CHECKING

from xlstruct.analysis.beam_line import Restraint
from xlstruct.report.drawing import figures
from xlstruct.report.formula import Cell, Expr, as_expr, combine
from xlstruct.report.outcome import Outcome
from xlstruct.report.parts.beam import brackets as rank
from xlstruct.report.parts.beam.answer import BeamWorking, Solved
from xlstruct.report.parts.beam.brackets import DEFLECTION, MOMENT, SLOPE, Place, Term, total
from xlstruct.report.parts.beam.conditions import BeamConditions, Condition
from xlstruct.report.parts.beam.data import BeamCase
from xlstruct.report.parts.beam.results import report_beam
from xlstruct.report.parts.equation_table import place_and_solve
from xlstruct.report.parts.sparse import is_zero
from xlstruct.report.working import Flow

if TYPE_CHECKING:
    from xlstruct.report.study import Study

_POWERS = ("⁰", "", "²", "³", "⁴", "⁵")
_MOST_WRITTEN = 24  # terms in a written-out equation


def report(study: "Study") -> Outcome:
    return report_beam(study, "macaulay", "Macaulay's method", _work)


def _work(flow: Flow, conditions: BeamConditions) -> BeamWorking:
    return _Macaulay(flow, conditions).work()


class _Macaulay:
    def __init__(self, flow: Flow, conditions: BeamConditions) -> None:
        self.flow, self.conditions, self.data = flow, conditions, conditions.data
        data = self.data
        self.rigidity = data.stretches[0].rigidity
        self.ratios: list[Expr] = [as_expr(1)] * len(data.stretches)
        self.changes = [i for i in range(1, len(data.stretches)) if self._changes_at(i)]
        self.steps: dict[int, Cell] = {}  # Δρ at each change
        self.symbol = "EI_{0}" if self.changes else "EI"
        origin = data.stops[0].at(rank.INSIDE_LEFT)
        self.reactions = list(conditions.reactions.values())
        self.constants = [
            Term("K_{1}", as_expr(1), origin, -1),
            Term("K_{2}", as_expr(1), origin, -2),
        ]
        self.constants += [
            replace(x, cause=f"{self.symbol}·{x.cause}") for x in conditions.jumps.values()
        ]

    def work(self) -> BeamWorking:
        loads = self._moment()
        bent = self._curvature(loads)
        solutions = self._solve(loads, bent)
        self.flow.step("The equations of the beam", "With the unknowns in their places.")
        solved = [
            self._finish(*each)
            for each in zip(self.data.cases, loads, bent, solutions, strict=True)
        ]
        self.flow.step(
            "Moments, slopes and deflections",
            "Each is the sum of the terms whose brackets are not negative.",
        )
        return BeamWorking(solved)

    def _changes_at(self, stop: int) -> bool:
        before, after = self.data.stretches[stop - 1 : stop + 1]
        return after.rigidity is not before.rigidity

    def _moment(self) -> list[list[Term]]:
        self.flow.step(
            "The moment in bracket terms",
            "Take moments of everything before the section. A bracket is zero while its contents "
            "are negative. A couple gives n = 0, a force 1, a uniform load 2 and a rising one 3; "
            "a load that stops is cancelled from there on. R and Mz are the supports' forces and "
            "couples.",
            "M = Σ c⟨x − a⟩^{n}/n!",
        )
        found = []
        for case in self.data.cases:
            found.append(self._place_terms(case.terms, f"Case {case.name}: terms of the loads"))
            self._write(f"Case {case.name}:  M", found[-1], MOMENT, self.reactions)
        return found

    def _curvature(self, loads: list[list[Term]]) -> list[list[Term]]:
        flow, data, symbol = self.flow, self.data, self.symbol
        flow.step(
            "Integration",
            "Each bracket is integrated whole, so two constants serve the whole beam."
            + " A joint adds its jump in slope or deflection." * bool(self.conditions.jumps),
        )
        jumps = "".join(f" + {_text(term, DEFLECTION, term.cause)}" for term in self.constants[2:])
        kinks = "".join(
            f" + {_text(x, SLOPE, x.cause)}" for x in self.constants[2:] if x.power == -1
        )
        flow.equation(f"{symbol} θ = Σ c⟨x − a⟩^{{n+1}}/(n + 1)! + K_{{1}}{kinks}")
        flow.equation(f"{symbol} y = Σ c⟨x − a⟩^{{n+2}}/(n + 2)! + K_{{1}}x + K_{{2}}{jumps}")
        if self.changes:
            self._place_ratios()
        heated = [self._thermal(case) for case in data.cases]
        if any(heated):
            flow.text(
                f"A gradient adds the curvature κ = −αΔt/depth: terms {symbol} κ, with n = 0."
            )
        return [
            self._place_terms(
                self._bent(terms) + heat, f"Case {case.name}: known terms of {symbol} y″"
            )
            if self.changes or heat
            else terms
            for case, terms, heat in zip(data.cases, loads, heated, strict=True)
        ]

    def _place_ratios(self) -> None:
        self.flow.text(
            "The curvature is ρM/EI_{0}, where EI_{0} is the first rigidity and ρ = EI_{0}/EI. "
            "So each term is multiplied by ρ where it begins; and where ρ changes by Δρ, new "
            "terms begin: Δρ times the moment there (n = 0), the shear (1), the load (2) and its "
            "slope (3)."
        )
        data = self.data
        table = self.flow.table(["From", ("x", data.length), "ρ", "Δρ"])
        table.row(data.stop_names[0], 0.0, 1.0)
        for stop in self.changes:
            ratio = Cell(self.rigidity / data.stretches[stop].rigidity)
            table.row(
                data.stop_names[stop], data.stops[stop].x, ratio, ratio - self.ratios[stop - 1]
            )
            self.ratios[stop:] = [ratio] * (len(self.ratios) - stop)
        self.steps = dict(zip(self.changes, table.column(3)[1:], strict=True))
        for term in self.reactions:
            if term.place.stop < len(self.ratios):
                self._write(f"Under {term.cause} = 1:  EI_{{0}} y″", self._bent([term]), MOMENT)

    def _bent(self, terms: Sequence[Term]) -> list[Term]:
        """Terms of EI₀·M/EI, from those of M."""
        last = len(self.ratios) - 1
        found = [term.times(self.ratios[min(term.place.stop, last)]) for term in terms]
        for stop in self.changes:
            section = self.data.stops[stop].at(rank.INSIDE_LEFT)
            for power, what in enumerate(("M", "V", "load", "load's slope")):
                size = self.steps[stop] * total(terms, section, -power)
                if not is_zero(size):
                    found.append(
                        Term(f"Δρ × {what} at {self.data.stop_names[stop]}", size, section, power)
                    )
        return sorted(found, key=lambda term: term.place.order)

    def _thermal(self, case: BeamCase) -> list[Term]:
        found = []
        for stop, before, after in zip(
            self.data.stops, [as_expr(0), *case.curvatures], case.curvatures, strict=False
        ):
            if not is_zero(change := after - before):
                found.append(
                    Term(f"κ at {self.data.stop_names[stop.stop]}", self.rigidity * change, stop, 0)
                )
        return found

    def _solve(self, loads: list[list[Term]], bent: list[list[Term]]) -> list[list[Cell]]:
        """The reactions, then the constants, of each case."""
        conditions, data = self.conditions, self.data
        headers = data.loadings.headers[: len(data.cases)]
        reactions = [(term.cause, conditions.unit_of(term)) for term in self.reactions]
        constants = [(x.cause, f"{data.moment}{_POWERS[1 - x.power]}") for x in self.constants]
        everything = [*conditions.statics, *conditions.geometry]
        rows = [
            (
                x.text,
                self._coefficients(x),
                [self._known(x, *each) for each in zip(data.cases, loads, bent, strict=True)],
            )
            for x in everything
        ]
        scaled = f"Conditions on y and θ are multiplied by {self.symbol}; s is a settlement."
        if conditions.degree:
            self.flow.step(
                "Reactions and constants",
                f"The beam is indeterminate to degree {conditions.degree}, so equilibrium and the "
                f"supports' conditions are solved together. {scaled}",
            )
            return place_and_solve(self.flow, rows, reactions + constants, headers)
        count = len(reactions)
        self.flow.step("Reactions", "The beam is determinate, so equilibrium gives them.")
        statics = [(text, factors[:count], known) for text, factors, known in rows[:count]]
        forces = place_and_solve(self.flow, statics, reactions, headers)
        self.flow.step("Constants", f"The known terms now include the reactions'. {scaled}")
        geometry = [
            (
                text,
                factors[count:],
                [
                    x + combine(zip(each, factors, strict=False))
                    for x, each in zip(known, forces, strict=True)
                ],
            )
            for text, factors, known in rows[count:]
        ]
        found = place_and_solve(self.flow, geometry, constants, headers)
        return [first + second for first, second in zip(forces, found, strict=True)]

    def _coefficients(self, condition: Condition) -> list[Expr]:
        section, level, source = condition.section, condition.level, condition.source
        found = [
            total(self._bent([x]) if level > MOMENT else [x], section, level)
            for x in self.reactions
        ]
        found += [total([term], section, level) for term in self.constants]
        if isinstance(source, Restraint) and source.spring:
            found[self.data.line.restraints.index(source)] += (
                self.rigidity / self.data.springs[source]
            )
        elif source and not isinstance(source, Restraint) and source.spring:
            index = len(self.reactions) + 2 + self.data.line.joints.index(source)
            found[index] -= self.data.springs[source] / self.rigidity
        return found

    def _known(
        self, condition: Condition, case: BeamCase, loads: list[Term], bent: list[Term]
    ) -> Expr:
        if not isinstance(condition.source, Restraint):
            return total(loads, condition.section, condition.level)
        moved = self.rigidity * case.settlement(condition.source)
        return total(bent, condition.section, condition.level) - moved

    def _finish(
        self, case: BeamCase, loads: list[Term], bent: list[Term], values: list[Cell]
    ) -> Solved:
        terms = [
            x.times(value) for x, value in zip(self.reactions + self.constants, values, strict=True)
        ]
        forces, constants = terms[: len(self.reactions)], terms[len(self.reactions) :]
        self.flow.heading(f"Case {case.name}")
        curve = forces
        if self.changes:
            curve = self._place_terms(
                self._bent(forces), f"The reactions' terms of {self.symbol} y″"
            )
        moment, curve = forces + loads, curve + bent + constants
        self._write("M", moment, MOMENT)
        self._write(f"{self.symbol} θ", curve, SLOPE)
        self._write(f"{self.symbol} y", curve, DEFLECTION)
        return Solved(values[: len(forces)], partial(self._at, moment, curve))

    def _at(self, moment: list[Term], curve: list[Term], section: Place, level: int) -> Expr:
        if level <= MOMENT:
            return total(moment, section, level)
        return total(curve, section, level) / self.rigidity

    def _place_terms(self, terms: Sequence[Term], title: str) -> list[Term]:
        terms = [
            term for term in terms if term.place.x is not self.data.stops[-1].x or term.power < 2
        ]
        if not terms:
            return []
        data = self.data
        units = (
            data.moment,
            data.force,
            f"{data.force}/{data.length}",
            f"{data.force}/{data.length}²",
        )
        table = self.flow.table(["From", "c", "Unit", ("a", data.length), "n"], title=title)
        return [
            replace(x, size=table.row(x.cause, x.size, units[x.power], x.place.x, x.power)[1])
            for x in terms
        ]

    def _write(
        self, left: str, terms: Sequence[Term], level: int, unknown: Sequence[Term] = ()
    ) -> None:
        """In figures, like terms gathered; those that are zero all along the beam are left out."""
        span, gathered = self.data.stops[-1].x.number, dict[tuple[float, int], tuple[Term, float]]()
        for term in terms:
            key = (round(term.place.x.number / span, 9), term.power)
            gathered[key] = term, term.size.number + gathered.get(key, (term, 0.0))[1]
        weight = {key: abs(size) * span ** key[1] for key, (_, size) in gathered.items()}
        floor = 1e-10 * max(weight.values(), default=0)
        parts = [(x, x.size.number, x.cause) for x in unknown]
        parts += [
            (x, size, figures(abs(size)))
            for key, (x, size) in gathered.items()
            if weight[key] > floor
        ]
        parts = [
            p for p in parts if p[0].power + level >= 0 and p[0].place.x.number < span * (1 - 1e-9)
        ]
        parts.sort(key=lambda part: (part[0].power < 0, part[0].place.x.number))
        if len(parts) > _MOST_WRITTEN:
            self.flow.note(f"{left} has {len(parts)} terms, too many to write out.")
            return
        text = " ".join(
            f"{'−' if size < 0 else '+'}\u00a0{_text(x, level, name)}" for x, size, name in parts
        )
        self.flow.equation(f"{left} = {text.removeprefix('+').strip() or '0'}")


def _text(term: Term, level: int, size: str) -> str:
    power, start = term.power + level, term.place.x.number
    if not power and not start:
        return size
    bracket = f"⟨x\u00a0−\u00a0{figures(start)}⟩" if start else "\u00a0x"
    return f"{size}{bracket}{_POWERS[power]}" + f"/{factorial(power)}" * (power > 1)
