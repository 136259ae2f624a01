"""The steps of Macaulay's method: the moment, its integration, the unknowns and the curve."""

from dataclasses import replace
from functools import partial

from xlstruct.analysis.beam_line import Restraint
from xlstruct.report.formula import Cell, Expr, as_expr, combine
from xlstruct.report.macaulay.curvature import Curvature
from xlstruct.report.macaulay.writing import POWERS, place_terms, term_text, write_out
from xlstruct.report.parts.beam import brackets as rank
from xlstruct.report.parts.beam.answer import BeamWorking, Solved
from xlstruct.report.parts.beam.brackets import DEFLECTION, MOMENT, SLOPE, Place, Term, total
from xlstruct.report.parts.beam.conditions import BeamConditions, Condition
from xlstruct.report.parts.beam.data import BeamCase
from xlstruct.report.parts.equation_table import place_and_solve
from xlstruct.report.working import Flow


def work(flow: Flow, conditions: BeamConditions) -> BeamWorking:
    return _Macaulay(flow, conditions).work()


class _Macaulay:
    def __init__(self, flow: Flow, conditions: BeamConditions) -> None:
        self.flow, self.conditions, self.data = flow, conditions, conditions.data
        data = self.data
        self.curvature = Curvature(data)
        self.rigidity, self.symbol = self.curvature.rigidity, self.curvature.symbol
        self._place_terms = partial(place_terms, flow, data)
        self._write = partial(write_out, flow, data)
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
        bent = self._integrate(loads)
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

    def _integrate(self, loads: list[list[Term]]) -> list[list[Term]]:
        flow, data, symbol = self.flow, self.data, self.symbol
        flow.step(
            "Integration",
            "Each bracket is integrated whole, so two constants serve the whole beam."
            + " A joint adds its jump in slope or deflection." * bool(self.conditions.jumps),
        )
        jumps = "".join(
            f" + {term_text(term, DEFLECTION, term.cause)}" for term in self.constants[2:]
        )
        kinks = "".join(
            f" + {term_text(x, SLOPE, x.cause)}" for x in self.constants[2:] if x.power == -1
        )
        flow.equation(f"{symbol} θ = Σ c⟨x − a⟩^{{n+1}}/(n + 1)! + K_{{1}}{kinks}")
        flow.equation(f"{symbol} y = Σ c⟨x − a⟩^{{n+2}}/(n + 2)! + K_{{1}}x + K_{{2}}{jumps}")
        if self.curvature.steps:
            self.curvature.place_ratios(flow)
            for term in (x for x in self.reactions if x.place.stop < len(data.stretches)):
                left = f"Under {term.cause} = 1:  {symbol} y″"
                self._write(left, self.curvature.of_moment([term]), MOMENT)
        heated = [self.curvature.of_gradient(case) for case in data.cases]
        if any(heated):
            flow.text(
                f"A gradient adds the curvature κ = −αΔt/depth: terms {symbol} κ, with n = 0."
            )
        return [
            self._place_terms(
                self.curvature.of_moment(terms) + heat,
                f"Case {case.name}: known terms of {symbol} y″",
            )
            if self.curvature.steps or heat
            else terms
            for case, terms, heat in zip(data.cases, loads, heated, strict=True)
        ]

    def _solve(self, loads: list[list[Term]], bent: list[list[Term]]) -> list[list[Cell]]:
        """The reactions, then the constants, of each case."""
        conditions, data = self.conditions, self.data
        headers = data.loadings.headers[: len(data.cases)]
        reactions = [(term.cause, conditions.unit_of(term)) for term in self.reactions]
        constants = [(x.cause, f"{data.moment}{POWERS[1 - x.power]}") for x in self.constants]
        everything = [*conditions.statics, *conditions.geometry]
        rows = [
            (
                x.text,
                self._coefficients(x),
                [self._known(x, *each) for each in zip(data.cases, loads, bent, strict=True)],
            )
            for x in everything
        ]
        scaled = f"Conditions on y and θ are multiplied by {self.symbol}{conditions.legend}."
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
            total(self.curvature.of_moment([x]) if level > MOMENT else [x], section, level)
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
        if self.curvature.steps:
            curve = self._place_terms(
                self.curvature.of_moment(forces), f"The reactions' terms of {self.symbol} y″"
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
