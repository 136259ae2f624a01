"""The calculation sheet of slope deflection.

A pinned end's moment is known by statics, so its rotation is no unknown: the member's other end
takes the modified equation. The coefficients are written once, and each case adds its constants.
"""

from collections.abc import Mapping

import numpy as np

from xlstruct.analysis.hand_frame import HandFrame
from xlstruct.report.drawing import model_picture
from xlstruct.report.formula import Cell, Expr, combine
from xlstruct.report.parts.frame import sketches
from xlstruct.report.parts.frame.answer import place_results_alone
from xlstruct.report.parts.frame.loads import FrameLoads
from xlstruct.report.parts.frame.results import FrameResults
from xlstruct.report.parts.frame.sway_geometry import SwayGeometry, Tie
from xlstruct.report.parts.frame.writer import FrameWriter
from xlstruct.report.parts.lean_table import Row, lean_table
from xlstruct.report.parts.showing import worked_cases
from xlstruct.report.parts.sparse import ZERO, in_cell, is_zero, shown
from xlstruct.report.sheet import Sheet
from xlstruct.report.tabulation import Header
from xlstruct.report.working import Flow, Working

MOST_UNKNOWNS, MOST_ENDS = 30, 400
_MOST_DRAWN = 12
_UNKNOWNS_UPRIGHT = 8  # more than these turn the page


def slope_deflection_sheet(results: FrameResults) -> Sheet:
    frame = results.frame
    count = len(_rotating(frame)) + len(frame.sways)
    sheet = Working("Slope deflection", landscape=count > _UNKNOWNS_UPRIGHT)
    if count > MOST_UNKNOWNS or len(results.ends) > MOST_ENDS:
        reason = (
            f"The equations are left out. This frame has {count:,} unknowns and "
            f"{len(results.ends):,} member ends; they are shown up to {MOST_UNKNOWNS} unknowns "
            f"and {MOST_ENDS} ends."
        )
        place_results_alone(sheet, results, reason)
    else:
        _Writer(sheet, results).write(worked_cases(results.study.model))
    return sheet.sheet()


def _rotating(frame: HandFrame) -> list[int]:
    """The nodes whose rotations are unknowns."""
    joints = frame.joints
    return np.setdiff1d(np.flatnonzero(joints.turns), joints.joint[joints.pinned]).tolist()


class _Writer(FrameWriter):
    def __init__(self, flow: Flow, results: FrameResults) -> None:
        super().__init__(flow, results)
        self.joints = self.frame.joints
        self.geometry = SwayGeometry(self.constants)
        self.rotating, nodes = _rotating(self.frame), self.frame.model.nodes.names
        self.symbols = [f"θ_{{{nodes[node]}}}" for node in self.rotating]
        self.symbols += [f"Δ_{{{sway.name}}}" for sway in self.geometry.sways]
        self.equations = [f"Joint {nodes[node]}" for node in self.rotating]
        self.equations += [f"Sway {sway.name}" for sway in self.geometry.sways]
        self.ends = np.flatnonzero(self.joints.bends).tolist()
        self.unit_moments: list[dict[int, Expr]] = []  # for each unknown, by end
        self.matrix: list[list[Cell]] = []

    def _prepare(self) -> None:
        self._unknowns()
        if self.symbols:
            self._member_equations()
            self._equilibrium()

    def _unknowns(self) -> None:
        flow, frame, nodes = self.flow, self.frame, self.frame.model.nodes.names
        if not self.symbols:
            flow.step("Unknowns", "There are none: every end is fixed, pinned or overhanging.")
            return
        words = f"The unknowns are {', '.join(self.symbols)}. A joint's rotation θ is clockwise."
        if self.geometry.sways:
            words += " Each Δ is an independent sway, in which the members keep their length."
        if self.joints.pinned.any():
            words += " A pinned end needs no unknown, since statics gives its moment."
        flow.step("Unknowns and their unit cases", words)
        if len(self.symbols) <= _MOST_DRAWN:
            charts = [
                sketches.rotation_sketch(frame, n, f"θ at {nodes[n]} = 1") for n in self.rotating
            ]
            charts += [
                sketches.sway_sketch(frame, index, f"Δ{index + 1} = 1", pins_free=True)
                for index in range(len(frame.sways))
            ]
            flow.charts(*charts)
        else:
            flow.chart(
                sketches.props_sketch(frame, "Δ")
                if len(frame.sways)
                else model_picture(frame.model)
            )
        self.geometry.place(flow)

    def _member_equations(self) -> None:
        flow, constants = self.flow, self.constants
        flow.step("Member equations", "For a uniform member, with ψ = Σ(δ/L)Δ:")
        flow.equation("M_{AB} = M^{F}_{AB} + (2EI/L)(2θ_{A} + θ_{B} − 3ψ)")
        if self.joints.pinned.any():
            flow.text("and where its end B is pinned, with a known moment M_{BA}:")
            flow.equation("M_{AB} = M^{F}_{AB} + (M_{BA} − M^{F}_{BA})/2 + (3EI/L)(θ_{A} − ψ)")
        if not all(map(constants.is_plain, constants.across)):
            flow.text("Other members have their own k and k_{12} in place of 4EI/L and 2EI/L.")
        units = [self._turned(node) for node in self.rotating]
        units += [self._swayed(self.geometry.fixed_end(sway, 1)) for sway in self.geometry.sways]
        self.unit_moments = [{end: Cell(x) for end, x in unit.items()} for unit in units]
        per = [constants.moment] * len(self.rotating) + [constants.force] * len(self.geometry.sways)
        headers: list[Header] = ["End", *zip(self.symbols, per, strict=True)]
        rows: list[Row] = [
            [constants.names[end], *(unit.get(end) for unit in self.unit_moments)]
            for end in self.ends
            if any(end in unit for unit in self.unit_moments)
        ]
        lean_table(flow, headers, rows, "End moments per unit of each unknown")

    def _turned(self, node: int) -> dict[int, Expr]:
        constants, moments = self.constants, {}
        for end in self.joints.columns[node]:
            if end in constants.across and self.joints.pinned[end ^ 1]:
                moments[end] = constants.modified(end)
            elif end in constants.across:
                moments[end], moments[end ^ 1] = constants.near[end], constants.across[end]
            elif end in constants.near:
                moments[end] = constants.near[end]
        return moments

    def _swayed(self, clamped: dict[int, Expr]) -> dict[int, Expr]:
        pinned, carry_over = self.joints.pinned, self.constants.carry_over
        return {
            end: moment - carry_over(end ^ 1) * clamped[end ^ 1] if pinned[end ^ 1] else moment
            for end, moment in clamped.items()
            if not pinned[end]
        }

    def _equilibrium(self) -> None:
        flow, geometry = self.flow, self.geometry
        purpose = "At each joint the end moments add up to the applied couple, clockwise."
        flow.step(
            "Equilibrium of the joints" + " and sways" * bool(geometry.sways), purpose, "ΣM = C"
        )
        if geometry.sways:
            flow.text(
                "In each unit sway the virtual work is zero. For upright columns, this is the "
                "shear equation:"
            )
            flow.equation("−Σψ(M_{AB} + M_{BA})" + " + ΣHe" * bool(geometry.ties) + " = ΣPu")
        ties = [dict[Tie, Expr]() for _ in self.rotating]
        ties += [geometry.swayed_ties(sway, 1) for sway in geometry.sways]
        columns = [self._left_sides(*unit) for unit in zip(self.unit_moments, ties, strict=True)]
        units = f"{self.constants.force}, {self.constants.length} and radians"
        title = f"Coefficients of the unknowns, in {units}"
        self.matrix = flow.matrix(
            zip(*columns, strict=True), self.equations, self.symbols, title=title
        )

    def _left_sides(self, moments: Mapping[int, Expr], ties: Mapping[Tie, Expr]) -> list[Expr]:
        columns, geometry = self.joints.columns, self.geometry
        joints = [sum((moments.get(e, ZERO) for e in columns[n]), ZERO) for n in self.rotating]
        return joints + [geometry.internal_work(sway, moments, ties) for sway in geometry.sways]

    def _case(self, loads: FrameLoads) -> Mapping[int, Expr]:
        flow, fixed = self.flow, self._fixed_end(loads)
        constant = self._constant_terms(loads, fixed.moments)
        if self.geometry.sways:
            loads.place_node_forces(flow)
        hinged, unknowns = self.geometry.place_hinged_forces(flow, loads), list[Cell]()
        if self.symbols:
            self._step("Solution", loads, "The known terms go to the right-hand side.")
            unknowns = self._solve(loads, constant, hinged)
        self._step("End moments", loads, "The unknowns go back into the member equations.")
        moments = self._end_moments(constant, unknowns)
        ties = self.geometry.final_ties(moments, hinged, unknowns[len(self.rotating) :])
        self._statics(loads, moments, fixed, ties)
        return moments

    def _constant_terms(self, loads: FrameLoads, fixed: Mapping[int, Expr]) -> dict[int, Expr]:
        """The end moments while every unknown is zero, with the pinned ends released."""
        joints, constants, terms, rows = self.joints, self.constants, dict(fixed), list[Row]()
        pins = np.flatnonzero(joints.pinned).tolist()
        for end in pins:
            joint = int(joints.joint[end])
            hanging = sum((fixed.get(e, ZERO) for e in joints.columns[joint] if e != end), ZERO)
            terms[end] = in_cell(loads.couple(joint) - hanging)
        for end in pins:
            near, carried = end ^ 1, ZERO
            if not joints.pinned[near]:
                carried = in_cell(constants.carry_over(end) * (terms[end] - fixed.get(end, ZERO)))
                terms[near] = in_cell(fixed.get(near, ZERO) + carried)
            if not (is_zero(terms[end]) and is_zero(carried) and near not in fixed):
                other: Row = [None] * 3
                if not joints.pinned[near]:
                    other = [constants.names[near], carried, terms[near]]
                rows.append([constants.names[end], terms[end], fixed.get(end, ZERO), *other])
        unit = constants.moment
        headers: list[Header] = ["Pinned end", ("Its moment", unit), ("Its M^{F}", unit)]
        headers += ["Other end", ("Carried over", unit), ("Modified M^{F}", unit)]
        lean_table(self.flow, headers, rows, "Pinned ends released", "table")
        return terms

    def _solve(
        self, loads: FrameLoads, constant: Mapping[int, Expr], hinged: Mapping[Tie, Expr]
    ) -> list[Cell]:
        constants, sways = self.constants, self.geometry.sways
        applied = [loads.couple(node) for node in self.rotating]
        applied += [self.geometry.load_work(sway, loads) for sway in sways]
        units = [constants.moment] * len(self.rotating) + [constants.force] * len(sways)
        table = self.flow.table(["Equation", "C or ΣPu", "Fixed-end terms", "Right side", "Unit"])
        sides = []
        for name, load, known, unit in zip(
            self.equations, applied, self._left_sides(constant, hinged), units, strict=True
        ):
            first, second = Cell(load), Cell(known)
            sides.append(table.row(name, first, second, first - second, unit, like=unit)[3])
        return self.flow.solve(
            self.matrix,
            sides,
            self.symbols,
            title="The unknowns",
            units=["rad"] * len(self.rotating) + [constants.length] * len(sways),
            keys=[f"{name.lower()[0]}{name[1:]} {loads.name}" for name in self.equations],
        )

    def _end_moments(self, constant: Mapping[int, Expr], unknowns: list[Cell]) -> dict[int, Expr]:
        moments, rows, split = dict[int, Expr](), list[Row](), len(self.rotating)
        for end in self.ends:
            terms = [
                (unit.get(end, ZERO), x)
                for unit, x in zip(self.unit_moments, unknowns, strict=True)
            ]
            parts = [constant.get(end, ZERO), combine(terms[:split]), combine(terms[split:])]
            cells = [in_cell(part) for part in parts]
            moments[end] = Cell(sum(cells, ZERO))
            rows.append([self.constants.names[end], *map(shown, cells), moments[end]])
        unit = self.constants.moment
        headers: list[Header] = ["End", ("M^{F}", unit), ("From θ", unit), ("From Δ", unit)]
        lean_table(self.flow, [*headers, ("Moment", unit)], rows, formats="table")
        return moments
