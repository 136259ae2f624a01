"""The calculation sheet of no-shear distribution."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from xlstruct.analysis.distribution.halves import ANTISYMMETRIC, SYMMETRIC
from xlstruct.analysis.distribution.no_shear import NoShear
from xlstruct.report.formula import Cell, Expr, as_expr
from xlstruct.report.functions import SUMPRODUCT
from xlstruct.report.no_shear.spread import Spread
from xlstruct.report.parts.cycles.halves import (
    TWINS_NOTE,
    HalfTables,
    Part,
    half_sketch,
    is_always_symmetric,
    twins_of,
)
from xlstruct.report.parts.cycles.schemes import joint_couples
from xlstruct.report.parts.cycles.steps import BALANCE_RULE, cases_to_work, order_in_words
from xlstruct.report.parts.frame.loads import FrameLoads
from xlstruct.report.parts.frame.member_constants import MemberConstants
from xlstruct.report.parts.frame.member_data import number, tidy
from xlstruct.report.parts.frame.results import FrameResults
from xlstruct.report.parts.frame.writer import FrameWriter
from xlstruct.report.parts.lean_table import Row, lean_table
from xlstruct.report.parts.sparse import ZERO, is_zero, shown
from xlstruct.report.sheet import Sheet
from xlstruct.report.tabulation import Header
from xlstruct.report.working import Flow, Working

_ENDS_UPRIGHT = 20  # of the whole structure; more than these turn the page
_RIDGE = (
    " A pair of rafters sways as one cross member. The ridge is then a point of contraflexure, so "
    "it acts as a pin, toward which a uniform rafter has K = 3EI/L."
)


def no_shear_sheet(found: NoShear, results: FrameResults) -> Sheet:
    ends = int(results.frame.joints.bends.sum())
    sheet = Working("No-shear", "No-shear distribution", landscape=ends > _ENDS_UPRIGHT)
    releases = len(found.panels.legs) + 1 if found.request.one_at_a_time else 1
    spreads = len(found.panels.spread)
    if cases := cases_to_work(sheet, results, found.cycles.longest, releases, spreads):
        _Writer(sheet, found, results).write(cases)
    return sheet.sheet()


@dataclass(frozen=True, eq=False)
class _Leg:
    name: str
    start: int  # its first end
    ratio: Expr | int  # r
    shares: tuple[Expr, Expr]  # g


class _Writer(FrameWriter):
    data_note = FrameWriter.data_note + TWINS_NOTE
    clamping = "Every joint is clamped, and no panel sways."

    def __init__(self, flow: Flow, found: NoShear, results: FrameResults) -> None:
        self.found, self.panels, self.mirror = found, found.panels, found.panels.mirror
        super().__init__(flow, results)
        self.word = "chord" if self.mirror.is_level else "leg"
        self.tables = HalfTables(self.constants, found.cycles, found.request)
        self.legs: list[_Leg] = []
        self.spread: Spread | None = None
        self.is_simple = np.allclose(self.panels.weights, 1, rtol=1e-12, atol=0) and all(
            self.constants.is_plain(2 * member) for member in self.panels.legs
        )

    def _constants(self) -> MemberConstants:
        return MemberConstants(self.flow, self.frame, twins_of(self.mirror))

    def _prepare(self) -> None:
        flow, constants, word = self.flow, self.constants, self.word
        flow.step(
            "No-shear stiffnesses",
            "Under antisymmetric load both ends of a cross member turn alike, so half the "
            "structure is worked, with K = 6EI/L for a uniform cross member. Each panel is free to "
            f"sway while a joint turns, so its {word}s take no new shear: a uniform, parallel "
            f"{word} has K = EI/L and COF = −1." + _RIDGE * self._has_ridge(),
        )
        flow.chart(half_sketch(self.mirror))
        scheme, rows = self.tables.schemes[ANTISYMMETRIC], list[Row]()
        stiffness, carry_over = dict(scheme.stiffness), dict(scheme.carry_over)
        for member, widths in zip(self.panels.legs.tolist(), self.panels.widths, strict=True):
            name, start = self.frame.model.members.names[member], 2 * member
            if self.is_simple:
                r, half = as_expr(1), as_expr(1) / 2
                at_start = at_end = constants.rigidity[member] / constants.lengths[member]
                leg = _Leg(name, start, 1, (half, half))
            else:
                first, last = (Cell(number(width)) for width in widths)
                at_end, share = self._condensed(start, r := Cell(first / last))
                at_start, leg = (
                    Cell(r**2 * at_end),
                    _Leg(name, start, r, (share, Cell((1 - share) / r))),
                )
                rows.append([name, first, last, r, at_start, at_end, *leg.shares])
            self.legs.append(leg)
            for end, own, factor in ((start, at_start, -1 / r), (start + 1, at_end, -r)):
                stiffness[end], carry_over[end] = own if end in scheme.far else ZERO, factor
        self.tables.schemes[ANTISYMMETRIC] = replace(
            scheme, stiffness=stiffness, carry_over=carry_over
        )
        if rows:
            self._general_factors(rows)
        if len(scheme.far) < 2 * len(self.legs):
            flow.text(f"A {word} whose far end is pinned has K = 0: statics gives its moment.")
        if len(self.panels.spread):
            self.spread = Spread(flow, self.panels, constants, self.tables, self.results)

    def _has_ridge(self) -> bool:
        joints = self.frame.joints
        return not self.mirror.offset[joints.node[joints.resists]].all()

    def _general_factors(self, rows: list[Row]) -> None:
        flow, constants = self.flow, self.constants
        flow.text(
            f"For any {self.word}, let 1 be its Start and 2 its End, and b the width of the panel "
            "there. A uniform one has k = 4EI/L and k_{12} = 2EI/L. Each end takes a share g of "
            "the moment that a sway adds."
        )
        flow.equation("r = b_{1}/b_{2},    D = k_{1} + 2rk_{12} + r²k_{2}")
        flow.equation(
            "K_{2} = (k_{1}k_{2} − k_{12}²)/D,    K_{1} = r²K_{2},    "
            "COF_{1} = −1/r,    COF_{2} = −r"
        )
        flow.equation("g_{1} = (k_{1} + rk_{12})/D,    g_{2} = (1 − g_{1})/r")
        headers: list[Header] = [self.word.capitalize()]
        headers += [*((f"b_{{{i}}}", constants.length) for i in (1, 2)), "r"]
        headers += [*((f"K_{{{i}}}", constants.moment) for i in (1, 2)), "g_{1}", "g_{2}"]
        lean_table(flow, headers, rows)

    def _condensed(self, start: int, r: Expr) -> tuple[Cell, Cell]:
        """K at End, and g at Start."""
        constants, member = self.constants, start // 2
        if constants.is_plain(start):
            spread = 1 + r + r**2
            stiffness = 3 * constants.rigidity[member] / constants.lengths[member] / spread
            return Cell(stiffness), Cell((2 + r) / (2 * spread))
        first, last, across = (
            constants.near[start],
            constants.near[start + 1],
            constants.across[start],
        )
        divisor = first + 2 * r * across + r**2 * last
        return Cell((first * last - across**2) / divisor), Cell((first + r * across) / divisor)

    def _case(self, loads: FrameLoads) -> Mapping[int, Expr]:
        flow, request, name = self.flow, self.found.request, loads.name
        fixed, couples = self._fixed_end(loads), joint_couples(loads)
        # Supports that are not alike can tilt the whole bay, so that a symmetric load does work.
        rise = self.panels.modes[..., 1]
        tilts = not np.allclose(rise[:, self.mirror.symmetry.node], -rise)
        sways = tilts or not is_always_symmetric(self.mirror, loads)
        if sways:
            parts = {part.sign: part for part in self.tables.split(flow, fixed.moments, couples)}
        else:
            parts = {SYMMETRIC: self.tables.as_it_is(fixed.moments, SYMMETRIC)}
        found = {}
        if sways:
            part = parts.get(ANTISYMMETRIC, Part(ANTISYMMETRIC, {}, {}))
            works = self._works(loads, fixed.moments, couples)
            part = replace(part, fixed_end=self._swayed(part.fixed_end, works))
            self._step(
                "No-shear distribution",
                loads,
                f"No sway correction follows. {order_in_words(request)}",
                BALANCE_RULE,
            )
            found[ANTISYMMETRIC] = self.tables.distribute(flow, part, f"Case {name}", loads.case)
        if SYMMETRIC in parts:
            self._step(
                "Symmetric part",
                loads,
                "With the eaves held, it takes the factors of the spread."
                if self.spread
                else "It causes no sway, so it takes the usual factors, with K = 2EI/L for a "
                "uniform cross member.",
            )
            part = parts[SYMMETRIC]
            found[SYMMETRIC] = self.tables.distribute(flow, part, f"Case {name}", loads.case)
        self._step(
            "Moments with the eaves held" if self.spread else "Final moments",
            loads,
            "An end's mirror image has the same antisymmetric moment, and the opposite symmetric "
            "one.",
        )
        moments, ties = self.tables.join(flow, found), None
        if self.spread:
            self._step("Final moments", loads, "The spread is scaled until the prop is unloaded.")
            moments, ties = self.spread.corrected(loads, moments)
        # The carry-overs that the table leaves out disturb the panels' shears by as much.
        tolerance = float(f"{50 * max(request.tolerance, self.found.error.max()):.1g}")
        self._statics(loads, moments, fixed, ties, tolerance)
        return moments

    def _works(
        self, loads: FrameLoads, fixed: Mapping[int, Expr], couples: Mapping[int, Expr]
    ) -> list[Expr]:
        flow, constants, joints = self.flow, self.constants, self.frame.joints
        self._step(
            "Sway moments",
            loads,
            f"One panel is swayed alone, until its {self.word}s have turned clockwise by 1 from "
            "the cross member at their Start. Each load P moves by u and does work W, which for "
            f"parallel {self.word}s is the panel's shear times its length. By virtual work the "
            f"moments at Start (1) and End (2) of each {self.word} must satisfy:",
            "M_{1} + " + "r" * (not self.is_simple) + "M_{2} = −W/2,    W = ΣPu",
        )
        loads.place_node_forces(flow)
        names, terms = self.frame.model.nodes.names, []
        for node, pair in loads.node_forces.items():
            for axis in (0, 1):
                label = f"{names[node]}, along {'XY'[axis]}"
                terms.append((label, pair[axis], constants.force, self.panels.modes[:, node, axis]))
        for joint, ends in joints.columns.items():
            hung = sum((fixed.get(end, ZERO) for end in ends if not joints.resists[end]), ZERO)
            label = f"{names[joints.node[ends[0]]]}, clockwise"
            couple = couples.get(joint, ZERO) - hung
            terms.append((label, couple, constants.moment, self.panels.tilts[:, joint]))
        terms = [term for term in terms if not is_zero(term[1]) and abs(term[3]).max() > 1e-11]
        if not terms:
            flow.text("No load does work in any sway, so W = 0.")
            return [ZERO] * len(self.legs)
        title = f"Movements u in the sway of each panel ({constants.length}, or rad for a couple)"
        table = flow.table(["Load at", "P", "Unit", *(leg.name for leg in self.legs)], title=title)
        for label, load, unit, moved in terms:
            table.row(label, load, unit, *map(tidy, np.asarray(moved)))
        works = [SUMPRODUCT(table.column(1), table.column(3 + i)) for i in range(len(self.legs))]
        return [*table.total("W = ΣPu", None, constants.moment, *works, like="W")[3:]]

    def _swayed(self, clamped: Mapping[int, Expr], works: list[Expr]) -> dict[int, Expr]:
        """The fixed-end moments once each panel has swayed, with its joints still clamped."""
        moments, rows = dict(clamped), list[Row]()
        for leg, work in zip(self.legs, works, strict=True):
            before = [clamped.get(leg.start + side, ZERO) for side in (0, 1)]
            wanted = -work / 2 - before[0]
            lacking = Cell(wanted if is_zero(before[1]) else wanted - leg.ratio * before[1])
            after = [Cell(m + g * lacking) for m, g in zip(before, leg.shares, strict=True)]
            moments.update(enumerate(after, leg.start))
            rows.append([leg.name, work, *map(shown, before), lacking, *after])
        self.flow.text(
            "With the joints still clamped, each panel sways until that holds. F is the "
            "antisymmetric fixed-end moment before it does:"
        )
        self.flow.equation(
            "S = −W/2 − F_{1} − F_{2},    FEM = F + S/2"
            if self.is_simple
            else "S = −W/2 − F_{1} − rF_{2},    FEM = F + gS"
        )
        symbols = ("W", "F_{1}", "F_{2}", "S", "FEM_{1}", "FEM_{2}")
        headers: list[Header] = [self.word.capitalize()]
        headers += [(symbol, self.constants.moment) for symbol in symbols]
        lean_table(self.flow, headers, rows, formats="table")
        return moments
