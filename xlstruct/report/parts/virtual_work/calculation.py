"""The force method in live cells, a step a method. The unit-load sheet runs the same steps."""

from collections.abc import Sequence

from xlstruct.analysis.force import ForceSolution
from xlstruct.report.formula import Cell, Expr
from xlstruct.report.functions import AND, IF
from xlstruct.report.parts.load_block import LoadBlock, load_block
from xlstruct.report.parts.load_sketches import load_sketches
from xlstruct.report.parts.showing import headers_of
from xlstruct.report.parts.sparse import ZERO, in_cells, linear
from xlstruct.report.parts.virtual_work import wording
from xlstruct.report.parts.virtual_work.axial import place_axial
from xlstruct.report.parts.virtual_work.branches import is_open
from xlstruct.report.parts.virtual_work.data import Data
from xlstruct.report.parts.virtual_work.equations import place_equations, unit_of
from xlstruct.report.parts.virtual_work.ordinates import loaded_state, place_states
from xlstruct.report.parts.virtual_work.products import Product, WorkTables
from xlstruct.report.parts.virtual_work.spans import Spans
from xlstruct.report.parts.virtual_work.states import State, constants, superposed
from xlstruct.report.parts.virtual_work.tree import Tree
from xlstruct.report.tabulation import VERDICTS
from xlstruct.report.working import Flow

_MOST_SPELT_OUT = 3  # redundants; with more, the tables of work are compact


class Calculation:
    """Call the steps in order; each fills in its own lists, which by case follow `cases`.

    The model's cases from `first_unit` on are unit loads.
    """

    def __init__(self, solution: ForceSolution, cases: Sequence[int], first_unit: int) -> None:
        self.solution, self.cases, self.model = solution, cases, solution.model
        integrates = bool(solution.choice.redundants) or max(cases, default=-1) >= first_unit
        self.data = Data(self.model, live_lengths=is_open(solution), integrates=integrates)
        self.names = [self.model.loads.cases[case] for case in cases]
        self.redundants = [solution.choice.redundants[i] for i in solution.choice.elastic]
        self._is_real = [case < first_unit for case in cases]
        self._titles = [
            f"Case {name}" if real else name
            for name, real in zip(self.names, self._is_real, strict=True)
        ]
        self.blocks: list[LoadBlock] = []
        self.loaded: list[State] = []
        self.units: list[State] = []
        self.flexibility: list[list[Cell]] = []
        self.gaps: list[list[Cell]] = []
        self.values: list[list[Cell]] = [[] for _ in cases]  # the elastic redundants
        self.answers: list[list[Expr]] = []  # every redundant
        self.final: list[State] = []

    def given(self, flow: Flow) -> None:
        flow.step("Data", wording.data(self.data.live_lengths))
        flow.charts(*load_sketches(self.model, self.cases))
        self._members = flow.reserve()
        self.blocks = [
            load_block(
                flow, self.model, case, self.data.lengths, title=f"{title}: loads", given=given
            )
            for case, title, given in zip(self.cases, self._titles, self._is_real, strict=True)
        ]

    def statics(self, flow: Flow) -> None:
        solution, data = self.solution, self.data
        loads = [load for block in self.blocks for load in block.loads if load.member >= 0]
        has_spans = any(load.direction.any() for load in loads)
        heading = "Statics of the released structure" if solution.choice.redundants else "Statics"
        flow.step(heading, wording.statics(self.model, has_spans=has_spans))
        formulas = flow.reserve()
        loadings = [
            (name, Spans(flow, data, block, title))
            for name, block, title in zip(self.names, self.blocks, self._titles, strict=True)
        ]
        plain = [load for load in loads if self.model.members.is_prismatic[load.member]]
        for text in wording.span_formulas(plain, {x for _, s in loadings for x in s.symbols}):
            formulas.equation(text)
        if data.live_lengths:
            self.loaded, self.units = Tree(solution, data).states(flow, loadings)
            flow.text(wording.live_geometry(has_redundants=bool(self.redundants)))
        else:
            flow.text(wording.FIXED_GEOMETRY)
            self.loaded = [loaded_state(solution.released, *loading) for loading in loadings]
            self.units = [
                constants(force.name, solution.units.basic[i], solution.units.reactions[i])
                for force, i in zip(self.redundants, solution.choice.elastic, strict=True)
            ]
        headers = [*headers_of(self.names), *(f"{state.name} = 1" for state in self.units)]
        place_states(flow, data, "Reactions and ordinates", [*self.loaded, *self.units], headers)

    def compatibility(self, flow: Flow, *, paired: bool = False) -> None:
        if not self.redundants:
            return
        self._place_flexibility(flow)
        if self.cases:
            self._place_gaps(flow)
        self.values = place_equations(
            flow, self.solution, self.cases, self.flexibility, self.gaps, paired=paired
        )

    def superposition(self, flow: Flow) -> None:
        choice = self.solution.choice
        states = [
            superposed(*each, self.units) for each in zip(self.loaded, self.values, strict=True)
        ]
        amounts: list[list[Expr]] = [[] for _ in states]
        if len(choice.axial):
            unstrained, amounts = place_axial(flow, self.solution, self.data, states)
            states = [superposed(*each, unstrained) for each in zip(states, amounts, strict=True)]
        for values, axial in zip(self.values, amounts, strict=True):
            elastic = dict[int, Expr](zip(choice.elastic.tolist(), values, strict=True))
            columns = enumerate(choice.axial_values.T)
            self.answers.append([elastic.get(i, ZERO) + linear(part, axial) for i, part in columns])
        if not choice.redundants:
            self.final = self.loaded
            return
        self.final = [
            State(s.name, in_cells(s.basic), in_cells(s.reactions), s.spans) for s in states
        ]
        flow.step("Superposition", wording.SUPERPOSITION, "S = S_{0} + Σ s_{i} X_{i}")
        place_states(
            flow, self.data, "Final reactions and ordinates", self.final, headers_of(self.names)
        )

    def finish(self, answer: Flow) -> None:
        """Call it last: the members' table holds only what some formula uses."""
        self.data.place(self._members)
        # A length or a position that is typed over could leave a load off its member.
        within = [
            AND(load.start >= 0, load.start <= load.end, load.end <= self.data.lengths[load.member])
            for block in self.blocks
            for load in block.loads
            if not load.whole
            and isinstance(load.end, Cell)
            and self.model.members.is_prismatic[load.member]
        ]
        if within:
            answer.result("Every load lies on its member", IF(AND(within), *VERDICTS), key="within")

    def gap_unit(self, i: int) -> str:
        return "rad" if self.redundants[i].is_moment else self.data.length

    def _work_tables(self, flow: Flow) -> WorkTables:
        return WorkTables(flow, self.data, compact=len(self.units) > _MOST_SPELT_OUT)

    def _place_flexibility(self, flow: Flow) -> None:
        flow.step("Flexibility coefficients", wording.FLEXIBILITY)
        tables, every = self._work_tables(flow), range(len(self.units))
        pairs = [(i, j) for i in every for j in every[i:]]
        totals = tables.totals("", [self._coefficient(*pair) for pair in pairs])
        found = dict(zip(pairs, totals, strict=True))
        self.flexibility = [[found[min(i, j), max(i, j)] for j in every] for i in every]
        tables.state_equations()

    def _place_gaps(self, flow: Flow) -> None:
        flow.step("Gaps", wording.GAPS)
        tables = self._work_tables(flow)
        for title, state in zip(self._titles, self.loaded, strict=True):
            products = [self._gap(i, state) for i in range(len(self.units))]
            self.gaps.append(tables.totals(title, products))
        tables.state_equations()

    def _coefficient(self, i: int, j: int) -> Product:
        first, second = self.units[i], self.units[j]
        meaning = f"the gap at {first.name} under {second.name} = 1"
        unit = f"{self.gap_unit(i)} per {unit_of(self.solution, self.redundants[j])}"
        return Product(f"f_{{{i + 1},{j + 1}}}", meaning, unit, first, second)

    def _gap(self, i: int, state: State) -> Product:
        unit = self.units[i]
        return Product(f"δ_{{{i + 1}}}", f"the gap at {unit.name}", self.gap_unit(i), unit, state)
