"""The sheet of secondary moments: pin-jointed forces, extensions, movements, one distribution."""

from collections.abc import Mapping

import numpy as np

from xlstruct.analysis.distribution import Distribution
from xlstruct.analysis.hand_frame.truss import TrussFrame
from xlstruct.model import Floats
from xlstruct.report.distribution.results import TrussResults
from xlstruct.report.drawing import Canvas, pens
from xlstruct.report.formula import Cell, Expr, Given, Operand
from xlstruct.report.functions import SUMPRODUCT
from xlstruct.report.parts.cycles.schemes import joint_couples, scheme_of
from xlstruct.report.parts.cycles.steps import (
    BALANCE_RULE,
    cases_to_work,
    order_in_words,
    place_settled,
)
from xlstruct.report.parts.frame.answer import place_results_alone
from xlstruct.report.parts.frame.fixed_end import place_fixed_end_moments
from xlstruct.report.parts.frame.loads import FrameLoads, along
from xlstruct.report.parts.frame.member_data import number, tidy
from xlstruct.report.parts.frame.sketches import loads_sketch, moment_sketch
from xlstruct.report.parts.frame.writer import FrameWriter
from xlstruct.report.parts.lean_table import Row, lean_table
from xlstruct.report.parts.sparse import ZERO, shown, weighted
from xlstruct.report.sheet import Sheet
from xlstruct.report.tabulation import Header
from xlstruct.report.working import Flow, Working

MOST_MEMBERS = 60  # the table of unit loads grows with their square


def truss_sheet(found: Distribution, results: TrussResults) -> Sheet:
    sheet = Working("Distribution", "Secondary moments, by moment distribution")
    releases = len(found.factors.cycled) if found.request.one_at_a_time else 1
    if len(found.frame.model.members) > MOST_MEMBERS:
        reason = f"The cycles are left out. They are shown for up to {MOST_MEMBERS} members."
        place_results_alone(sheet, results, reason)
    elif cases := cases_to_work(sheet, results, found.cycles.longest, releases, 0):
        _Writer(sheet, found, results).write(cases)
    return sheet.sheet()


class _MovedLoads(FrameLoads):
    """Its nodes move as those of the pin-jointed truss do."""

    moved: list[list[Expr]]  # by node, along X and Y

    @property
    def moves_nodes(self) -> bool:
        return True

    def movement(self, weights: dict[int, Floats]) -> Expr:
        return weighted((1, along(weight, self.moved[node])) for node, weight in weights.items())


class _Writer(FrameWriter):
    loads_kind = _MovedLoads

    def __init__(self, flow: Flow, found: Distribution, results: TrussResults) -> None:
        assert isinstance(found.frame, TrussFrame)
        super().__init__(flow, results)
        self.found, self.full = found, results.full
        self.model, self.pinned = found.frame.model, found.frame.pinned
        self.scheme = scheme_of(found, self.constants)
        self.flexibility = self._flexibilities()
        self.names = [*self.model.members.names, *map(self._link_name, self.pinned.links)]
        self.unit: dict[int, list[Cell]] = {}  # the column of n for each load
        self.self_stress: list[list[Cell]] = []
        self.matrix: list[list[Cell]] = []

    def _link_name(self, link: np.ndarray) -> str:
        supports = self.model.supports
        turned = "′" * bool(supports.angle[link[0]])
        return f"F{'xy'[link[1]]}{turned} at {self.model.nodes.names[supports.node[link[0]]]}"

    def _flexibilities(self) -> list[Cell]:
        constants, members, sections = self.constants, self.model.members, self.model.sections
        headers: list[Header] = ["Member", ("EA", constants.force)]
        headers.append(("f = L/EA", f"{constants.length}/{constants.force}"))
        table, found = self.flow.table(headers, title="Axial flexibility"), []
        for member, (name, section) in enumerate(zip(members.names, members.section, strict=True)):
            rigidity = (
                constants.rigidity[member]
                if members.is_bar[member]
                else Given(number(sections.E[section] * sections.A[section]), f"EA {name}")
            )
            found.append(table.row(name, rigidity, constants.lengths[member] / rigidity)[2])
        springs = (constants.ground.get((support, axis)) for support, axis in self.pinned.links)
        return found + [Cell(0 if spring is None else 1 / spring) for spring in springs]

    def _prepare(self) -> None:
        flow, pinned, nodes = self.flow, self.pinned, self.model.nodes.names
        cut = [self.names[redundant] for redundant in pinned.redundants]
        flow.step(
            "The truss with pinned joints",
            "Statics gives the tension n in each member, and the reactions, under a unit load at "
            "each node. The same numbers turn loads into forces and, by virtual work, extensions "
            "into movements."
            + f" The truss is made determinate by cutting {', '.join(cut)}."
            * bool(cut),
        )
        loads = np.flatnonzero(abs(pinned.unit).max(axis=0) > 0).tolist()
        groups = [("Unit load at", 1), *((nodes[load // 2], 2) for load in loads[::2])]
        table = flow.table(
            ["along", *("XY"[load % 2] for load in loads)],
            title="Forces n per unit load",
            groups=groups,
            formats="table",
        )
        for name, row in zip(self.names, pinned.unit[:, loads], strict=True):
            table.row(name, *map(tidy, row))
        self.unit = {load: table.column(column) for column, load in enumerate(loads, 1)}
        if cut:
            self._redundants(cut)

    def _redundants(self, cut: list[str]) -> None:
        flow, constants = self.flow, self.constants
        unit = f"{constants.length}/{constants.force}"
        headers: list[Header] = ["Force", ("f", unit), *(f"s, {name}" for name in cut)]
        table = flow.table(headers, title="Forces s under a unit tension in each redundant")
        for name, f, row in zip(self.names, self.flexibility, self.pinned.self_stress, strict=True):
            table.row(name, f, *map(tidy, row))
        soft, *self.self_stress = (table.column(column) for column in range(1, len(headers)))
        sums = [[SUMPRODUCT(a, b, soft) for b in self.self_stress] for a in self.self_stress]
        self.matrix = flow.matrix(sums, cut, cut, title=f"Flexibility of the cuts, Σssf ({unit})")

    def _case(self, loads: FrameLoads) -> Mapping[int, Expr]:
        assert isinstance(loads, _MovedLoads)
        flow, found = self.flow, self.found
        self._step(
            "Axial forces and extensions",
            loads,
            "With pinned joints. For a support, e is its movement against the reaction.",
            "N = ΣnP" + " + ΣsX" * bool(self.matrix) + ",    e = Nf + free extension",
        )
        flow.chart(loads_sketch(self.frame, loads.case))
        loads.place_node_forces(flow)
        loads.place_extensions(flow)
        extensions = self._extensions(loads)
        self._step("Movements of the nodes", loads, "By virtual work.", "u = Σne")
        self._movements(loads, extensions)
        self._step(
            "Fixed-end moments",
            loads,
            "The nodes are moved by those amounts with the joints clamped.",
            "Δ = [(u_{X} at End − at Start)ΔY − (u_{Y} at End − at Start)ΔX]/L",
        )
        fixed = place_fixed_end_moments(flow, loads)
        rules = "The nodes stay where they are, so there is no sway. "
        rules += order_in_words(found.request)
        self._step(
            "Distribution",
            loads,
            *(() if self.scheme.factors else (rules, BALANCE_RULE)),
        )
        schedule, name = found.schedule(loads.case), f"Case {loads.name}"
        moments = place_settled(
            flow, self.scheme, found.request, fixed.moments, joint_couples(loads), schedule, name
        ).moments
        self._step(
            "Comparison",
            loads,
            "The full stiffness solution lets bending carry some of the load. Its moments are "
            "those of the data as analysed, and nothing above uses them.",
        )
        self._comparison(moments, loads.case)
        flow.chart(moment_sketch(self.frame, self.results.diagrams, loads.case))
        return moments

    def _extensions(self, loads: _MovedLoads) -> list[Cell]:
        constants, case = self.constants, loads.name
        applied = {2 * n + a: pair[a] for n, pair in loads.node_forces.items() for a in (0, 1)}
        free = [loads.extensions.get(member, ZERO) for member in range(len(self.model.members))]
        nodes = self.model.supports.node[self.pinned.links[:, 0]].tolist()
        axes = self.pinned.links[:, 1].tolist()
        free += [weighted([(-1, loads.settlement(*at))]) for at in zip(nodes, axes, strict=True)]
        forces = [
            weighted(
                (n[row], applied.get(load, ZERO)) for load, n in self.unit.items() if n[row].number
            )
            for row in range(len(self.names))
        ]
        if self.matrix:
            forces = self._with_redundants(forces, free)
        rows: list[Row] = []
        extensions = []
        for name, force, f, e in zip(self.names, forces, self.flexibility, free, strict=True):
            tension, own = Cell(force, f"N {name} {case}"), Cell(f) if self.matrix else f
            extensions.append(Cell(tension * own + e))
            rows.append([name, tension, own, shown(e), extensions[-1]])
        length = constants.length
        headers: list[Header] = [
            "Force",
            ("N", constants.force),
            ("f", f"{length}/{constants.force}"),
        ]
        lean_table(self.flow, [*headers, ("Free", length), ("e", length)], rows, "Extensions")
        return extensions

    def _with_redundants(self, forces: list[Expr], free: list[Expr]) -> list[Expr]:
        flow, force, length = self.flow, self.constants.force, self.constants.length
        cut = [self.names[redundant] for redundant in self.pinned.redundants]
        table = flow.table(["Force", ("ΣnP", force), ("e_{0}", length)], title="With the cuts open")
        for name, value, f, e in zip(self.names, forces, self.flexibility, free, strict=True):
            table.row(name, tension := Cell(value), tension * f + e)
        gaps = flow.table(["Cut", ("Σse_{0}", length)], title="Gaps, which the redundants X close")
        for name, stress in zip(cut, self.self_stress, strict=True):
            gaps.row(name, SUMPRODUCT(stress, table.column(2)))
        values = flow.solve(self.matrix, gaps.column(1), cut, units=force, negate=True)
        return [
            released
            + weighted(
                (s[row], x) for s, x in zip(self.self_stress, values, strict=True) if s[row].number
            )
            for row, released in enumerate(table.column(1))
        ]

    def _movements(self, loads: _MovedLoads, extensions: list[Cell]) -> None:
        model, length, case = self.model, self.constants.length, loads.name
        table = self.flow.table(
            ["Node", ("u along X", length), ("u along Y", length)], formats="table"
        )
        loads.moved = [[ZERO, ZERO] for _ in model.nodes.names]
        for node in sorted({load // 2 for load in self.unit}):
            name = model.nodes.names[node]
            loads.moved[node] = [
                Cell(SUMPRODUCT(self.unit[2 * node + axis], extensions), f"{symbol} {name} {case}")
                for axis, symbol in enumerate(("Ux", "Uy"))
            ]
            table.row(name, *loads.moved[node])
        canvas = Canvas(model, "The pin-jointed truss, moved", max_height=220)
        canvas.structure(pens.FAINT)
        canvas.swayed(np.array([[x.number, y.number, 0.0] for x, y in loads.moved]))
        canvas.node_names()
        self.flow.chart(canvas.chart())

    def _comparison(self, moments: Mapping[int, Expr], case: int) -> None:
        table = self.scheme.table(self.flow, f"End moments ({self.scheme.unit})")
        values: dict[int, Operand] = {end: self.full[case, end] for end in self.results.ends}
        ours, full = table.row("Distribution", moments), table.row("Full solution", values)
        table.row("Difference", {end: ours[end] - full[end] for end in values}, total=True)
