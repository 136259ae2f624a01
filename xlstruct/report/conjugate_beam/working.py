"""The conjugate beam's steps: statics of the real beam, the M/EI load, and its equilibrium."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from itertools import pairwise

from xlstruct.analysis.beam_line import Restraint
from xlstruct.members.diagrams import Diagrams
from xlstruct.report.conjugate_beam.areas import ElasticLoad, State, shapes_in_words
from xlstruct.report.conjugate_beam.redundants import choose_redundants
from xlstruct.report.conjugate_beam.supports import loaded_picture, place_supports
from xlstruct.report.formula import Cell, Expr, as_expr, combine
from xlstruct.report.parts.beam import brackets as rank
from xlstruct.report.parts.beam.answer import BeamWorking, Solved
from xlstruct.report.parts.beam.brackets import DEFLECTION, MOMENT, SLOPE, Place, Term, total
from xlstruct.report.parts.beam.conditions import BeamConditions, Condition
from xlstruct.report.parts.beam.data import BeamCase
from xlstruct.report.parts.equation_table import place_and_solve
from xlstruct.report.parts.precision import figures_by_unit
from xlstruct.report.parts.sparse import ZERO
from xlstruct.report.working import Flow

_SUMS = "θ = ΣF* + ΣW,    y = ΣC* + ΣF*(x − a) + xΣW − ΣWx̄"


def work(flow: Flow, conditions: BeamConditions) -> BeamWorking:
    data, steps = conditions.data, _Steps(flow, conditions)
    flow.step(
        "The conjugate beam",
        "It carries the load M/EI, along y where M is positive. Its shear is then the real slope "
        "and its moment the real deflection, so its supports allow a shear wherever the real beam "
        "can turn, and a moment wherever it can deflect.",
        "V* = θ,    M* = y",
    )
    place_supports(flow, data.line)
    pictures = flow.reserve()
    solved = steps.solve()
    flow.step(
        "Slopes and deflections",
        "The shear and the moment in the conjugate beam, from the areas and the conjugate forces "
        "F* and couples C* before the section. A part is cut short at a section within it.",
        _SUMS,
    )

    def draw(diagrams: Diagrams) -> None:
        cases = data.loadings.loadings[: len(data.cases)]
        pictures.charts(*(loaded_picture(data.line, diagrams, case) for case in cases))

    return BeamWorking(solved, draw)


class _Steps:
    def __init__(self, flow: Flow, conditions: BeamConditions) -> None:
        self.flow, self.conditions, self.data = flow, conditions, conditions.data
        self.reactions = list(conditions.reactions.values())
        self.redundants = choose_redundants(conditions)
        self.names = [f"X_{{{i + 1}}}" for i in range(len(self.redundants))]
        self.headers = self.data.loadings.headers[: len(self.data.cases)]
        origin, first = self.data.stops[0].at(rank.INSIDE_LEFT), self.data.stop_names[0]
        starts = {
            SLOPE: Term(f"F*_{{{first}}} = θ", as_expr(1), origin, -1),
            DEFLECTION: Term(f"C*_{{{first}}} = y", as_expr(1), origin, -2),
        }
        # What a rigid first support fixes is a load on the conjugate beam, and no unknown.
        self.settled: dict[Restraint, Term] = {}
        self.open: list[Condition] = []
        for condition in conditions.geometry:
            source = condition.source
            if isinstance(source, Restraint) and not source.spring and not condition.section.stop:
                self.settled[source] = starts.pop(condition.level)
            else:
                self.open.append(condition)
        self.forces = [*starts.values()]
        self.forces += [
            replace(term, cause=f"{'F' if term.power == -1 else 'C'}* = {term.cause}")
            for term in conditions.jumps.values()
        ]

    def solve(self) -> list[Solved]:
        cases, count = self.data.cases, len(self.data.cases)
        for case in cases:
            self._guard(case)
        reactions = self._statics()
        loads = self._elastic_loads(reactions)
        values = self._equilibrium(loads, reactions)
        final: Sequence[Sequence[Expr]] = reactions
        if self.redundants:
            self.flow.step(
                "The final M/EI load", "With the redundants in their places.", "R = R_{0} + Σ r X"
            )
            final = self._superposed(reactions[:count], reactions[count:], values)
            loads = [self._load(case, each, []) for case, each in zip(cases, final, strict=True)]
        solved = []
        for case, load, forces, found in zip(cases, loads, final, values, strict=True):
            own = zip(self.forces, found[len(self.redundants) :], strict=True)
            terms = self._settlements(case) + [term.times(value) for term, value in own]
            solved.append(Solved(forces, partial(_at, load, terms)))
        return solved

    def _guard(self, case: BeamCase) -> None:
        """The parts are cut where the loads now lie."""
        self.data.guards += [
            b.before.x - a.after.x for a, b in pairwise(case.points) if a.places and b.places
        ]
        for point in case.points:
            self.data.guards += [-abs(place.x - point.after.x) for place in point.places[:-1]]

    def _statics(self) -> list[list[Cell]]:
        """The reactions under each case, and then under each unit redundant."""
        conditions, count = self.conditions, len(self.redundants)
        listed = ", ".join(
            f"{name} = {x.text}" for name, x in zip(self.names, self.redundants, strict=True)
        )
        purpose = (
            f"The beam is indeterminate to degree {count}. Take {listed}. Equilibrium "
            "gives the reactions under each case with no redundant, and under a unit of each."
            if count
            else "The beam is determinate, so equilibrium gives its reactions."
        )
        self.flow.step(
            "Statics of the real beam", f"{purpose} R and Mz are the supports' forces and couples."
        )
        rows = [(x.text, x, -1) for x in conditions.statics]
        rows += [(f"{x.text} = {self.names[i]}", x, i) for i, x in enumerate(self.redundants)]
        equations = [
            (
                text,
                [total([term], x.section, x.level) for term in self.reactions],
                [total(case.terms, x.section, x.level) for case in self.data.cases]
                + [as_expr(-float(i == own)) for i in range(count)],
            )
            for text, x, own in rows
        ]
        unknowns = [(term.cause, conditions.unit_of(term)) for term in self.reactions]
        states = self.headers + [f"{name} = 1" for name in self.names]
        return place_and_solve(self.flow, equations, unknowns, states, "Reactions")

    def _elastic_loads(self, reactions: list[list[Cell]]) -> list[ElasticLoad]:
        data, count = self.data, len(self.data.cases)
        title = "The M/EI load" + " of the released beam" * bool(self.redundants)
        self.flow.step(title, shapes_in_words(data.cases))
        loads = [
            self._load(case, each, self.redundants)
            for case, each in zip(data.cases, reactions, strict=False)
        ]
        for name, own, each in zip(self.names, self.redundants, reactions[count:], strict=True):
            hinges = self._hinges([x for x in self.redundants if x is not own])
            state = State(self._acting(each), data.points(), hinges=hinges)
            loads.append(ElasticLoad(self.flow, data, state, f"Under {name} = 1"))
        return loads

    def _load(
        self, case: BeamCase, reactions: Sequence[Expr], released: list[Condition]
    ) -> ElasticLoad:
        terms = self._acting(reactions) + case.terms
        state = State(terms, case.points, case.curvatures, self._hinges(released))
        return ElasticLoad(self.flow, self.data, state, f"Case {case.name}")

    def _acting(self, reactions: Sequence[Expr]) -> list[Term]:
        return [term.times(value) for term, value in zip(self.reactions, reactions, strict=True)]

    def _hinges(self, released: list[Condition]) -> list[Place]:
        return [x.section for x in (*self.conditions.statics, *released) if x.level == MOMENT]

    def _settlements(self, case: BeamCase) -> list[Term]:
        return [term.times(case.settlement(restraint)) for restraint, term in self.settled.items()]

    def _equilibrium(
        self, loads: list[ElasticLoad], reactions: list[list[Cell]]
    ) -> list[list[Cell]]:
        """The redundants, then the conjugate forces, of each case."""
        data, count = self.data, len(self.data.cases)
        if not self.open:
            return [[] for _ in data.cases]
        self.flow.step(
            "Equilibrium of the conjugate beam",
            "At each real support, the moment of the conjugate loads before it is the deflection "
            f"there, and their sum is the slope{self.conditions.legend}. These conditions give "
            + " and ".join(
                ["the redundants"] * bool(self.redundants)
                + ["the conjugate reactions: forces F* and couples C*"] * bool(self.forces)
            )
            + ".",
            _SUMS,
        )
        equations = []
        for x in self.open:
            effects = [self._effect(x, *pair) for pair in zip(loads, reactions, strict=True)]
            forces = [total([term], x.section, x.level) for term in self.forces]
            if isinstance(x.source, Restraint):
                for i, case in enumerate(data.cases):
                    moved = total(self._settlements(case), x.section, x.level)
                    effects[i] += moved - case.settlement(x.source)
            elif x.source:
                forces[data.line.joints.index(x.source) - len(data.line.joints)] -= data.springs[
                    x.source
                ]
            equations.append((x.text, effects[count:] + forces, effects[:count]))
        unknowns = [
            (name, data.moment if x.level == MOMENT else data.force)
            for name, x in zip(self.names, self.redundants, strict=True)
        ]
        unknowns += [(x.cause, "rad" if x.power == -1 else data.length) for x in self.forces]
        return place_and_solve(self.flow, equations, unknowns, self.headers)

    def _effect(self, condition: Condition, load: ElasticLoad, reactions: list[Cell]) -> Expr:
        source = condition.source
        if not isinstance(source, Restraint):
            return load.state.moment(condition.section)
        reaction = reactions[self.data.line.restraints.index(source)]
        gives = reaction / self.data.springs[source] if source.spring else ZERO
        return load.at(condition.section, condition.level) + gives

    def _superposed(
        self, released: list[list[Cell]], units: list[list[Cell]], values: list[list[Cell]]
    ) -> list[list[Cell]]:
        final = [
            [
                Cell(own + combine((unit[i], x) for unit, x in zip(units, found, strict=False)))
                for i, own in enumerate(reactions)
            ]
            for reactions, found in zip(released, values, strict=True)
        ]
        table = self.flow.table(["Reaction", "Unit", *self.headers], labels=2)
        rows = [
            table.row(term.cause, self.conditions.unit_of(term), *cells)
            for term, *cells in zip(self.reactions, *final, strict=True)
        ]
        figures_by_unit(rows, 1)
        return final


def _at(load: ElasticLoad, forces: list[Term], section: Place, level: int) -> Expr:
    if level == MOMENT:
        return load.state.moment(section)
    return total(forces, section, level) + load.at(section, level)
