"""The elastic centre: redundants on a rigid arm to the centroid of ds/EI, along its principal axes.

There a unit of one redundant opens no gap at another, so each comes from one division.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from xlstruct.analysis.loop import find_loop
from xlstruct.report.formula import Cell, Expr, as_expr, combine
from xlstruct.report.functions import ABS, ATAN2, COS, DEGREES, IF, RADIANS, SIN
from xlstruct.report.outcome import Outcome
from xlstruct.report.parts.loop.calculation import LoopMethod, LoopWorking
from xlstruct.report.parts.loop.data import LoopData, Pair
from xlstruct.report.parts.loop.loads import LoopLoad, explain
from xlstruct.report.parts.loop.moments import Plane
from xlstruct.report.parts.loop.pictures import centre_sketch
from xlstruct.report.parts.loop.results import report_loop
from xlstruct.report.parts.loop.section import LoopSection
from xlstruct.report.parts.loop.statics import Forces
from xlstruct.report.tabulation import Header
from xlstruct.report.working import Flow

if TYPE_CHECKING:
    from xlstruct.report.study import Study


@dataclass(frozen=True, eq=False)
class _Redundant:
    number: int
    what: str
    moment: str  # m under a unit of it, in symbols
    mode: tuple[Expr, Expr, Expr]  # the same, as multiples of 1, x and y
    flexibility: Cell

    @property
    def name(self) -> str:
        return f"X_{{{self.number}}}"

    @property
    def is_couple(self) -> bool:
        return bool(self.mode[0].number)


def report(study: "Study") -> Outcome:
    return report_loop(study, LoopMethod("elastic centre", True, _work), find_loop(study.model))


def _work(flow: Flow, data: LoopData, statics: Sequence[Forces]) -> LoopWorking:
    flow.step(
        "The elastic centre",
        "Each part has the elastic weight a = ∫ds/EI, and a rotational spring 1/k. The elastic "
        "centre O is their centroid.",
    )
    section = LoopSection(flow, data)
    redundants = _place_redundants(flow, section)
    picture = flow.reserve()
    loads: list[LoopLoad] = []
    values: list[list[Cell]] = [[] for _ in statics]
    if redundants:
        flow.step(
            "Gaps", "The released structure opens at O by the sum and the moments of its M_{s}/EI."
        )
        explain(flow, data)
        loads = [LoopLoad(flow, section, case, forces.read) for case, forces in enumerate(statics)]
        values = _place_values(flow, data, redundants, loads)
    flow.step(
        "Final moments",
        "The static moment, and that of each redundant.",
        " + ".join(["M = M_{s}", *(f"m_{{{x.number}}}{x.name}" for x in redundants)]),
    )
    headers: list[Header] = [("x", data.length), ("y", data.length), ("M_{s}", data.moment)]
    headers += [(f"m_{{{x.number}}}", data.length) for x in redundants if not x.is_couple]
    headers += [
        *((f"m_{{{x.number}}}{x.name}", data.moment) for x in redundants),
        ("M", data.moment),
    ]
    planes = [
        Plane(
            [
                combine((x.mode[i], value) for x, value in zip(redundants, own, strict=True))
                for i in range(3)
            ],
            headers,
            partial(_columns, redundants, own),
        )
        for own in values
    ]

    def draw() -> None:
        ways = [
            (f"X{x.number}", -np.array([x.mode[2].number, -x.mode[1].number, x.mode[0].number]))
            for x in redundants
        ]
        if ways:
            picture.chart(centre_sketch(section, "The redundants, on a rigid arm", ways, arms=True))

    return LoopWorking(section, loads, planes, [x.mode for x in redundants], draw)


def _place_redundants(flow: Flow, section: LoopSection) -> list[_Redundant]:
    data, zero = section.data, as_expr(0)
    found: list[tuple[str, str, tuple[Expr, Expr, Expr], Expr]] = []
    if section.slopes:
        flow.step(
            "Axes", "The second moments of the elastic weights fix the redundants' directions."
        )
        section.place_inertia(flow)
        cos, sin = (
            _place_principal(flow, section) if section.slopes == 2 else section.place_axis(flow)
        )
        found.append(
            ("force along u", "−v = x sin α − y cos α", (zero, sin, -cos), section.about(cos, sin))
        )
        if section.slopes == 2:
            found.append(
                (
                    "force along v",
                    "u = x cos α + y sin α",
                    (zero, cos, sin),
                    section.about(-sin, cos),
                )
            )
    if section.area is not None:
        found.append(("clockwise couple", "1", (as_expr(1), zero, zero), section.area))
    if not found:
        return []
    flow.step(
        "Flexibilities",
        "The redundants act at O, on a rigid arm from "
        f"{data.model.nodes.names[data.loop.nodes[0]]}, with equal and opposite forces on a like "
        "arm from the other end. Each gives a moment m, and opens no gap but its own.",
        "f = ∫m² ds/EI:   I_{x}cos²α + I_{y}sin²α − 2I_{xy} sin α cos α along u, "
        "the like along v, and A for the couple",
    )
    redundants = [
        _Redundant(i, what, m, mode, Cell(f, f"f{i}"))
        for i, (what, m, mode, f) in enumerate(found, 1)
    ]
    table = flow.table(["Redundant", "Is a", "m", "f", "Unit"], formats="rows")
    for x in redundants:
        table.row(
            x.name,
            x.what,
            x.moment,
            x.flexibility,
            section.per_area if x.is_couple else section.per_inertia,
        )
    return redundants


def _place_principal(flow: Flow, section: LoopSection) -> Pair:
    """The axis u nearer to X; X itself where the product of inertia is round-off."""
    ix, iy, ixy = section.ix, section.iy, section.ixy
    noise = 1e-12 * (ix + iy)
    double = ATAN2(ABS(iy - ix), 2 * ixy * IF(iy - ix < -noise, -1, 1))
    degrees = IF(ABS(ixy) <= noise, 0.0, DEGREES(double) / 2)
    angle = flow.result(
        "Principal axis u, from X",
        degrees,
        "degrees",
        symbol="α = ½ atan[2I_{xy}/(I_{y} − I_{x})]",
        key="α",
        decimals=2,
    )
    cos = flow.result("Direction of u; v is a quarter turn on", COS(RADIANS(angle)), symbol="cos α")
    sin = flow.result("", SIN(RADIANS(angle)), symbol="sin α")
    product = (ix - iy) * sin * cos + ixy * (cos**2 - sin**2)
    flow.check(
        "The product of inertia about u and v is zero", product, 0, tolerance=1e-9, scale=ix + iy
    )
    return cos, sin


def _place_values(
    flow: Flow, data: LoopData, redundants: Sequence[_Redundant], loads: Sequence[LoopLoad]
) -> list[list[Cell]]:
    """Keys are "X1 Dead"."""
    flow.step(
        "Redundants",
        "Each closes its own gap. A gap is m with ΣP, ΣPx and ΣPy in place of 1, x and y.",
        "δ = ∫m M_{s} ds/EI,    X = −δ/f",
    )
    headers, values = data.loadings.headers[: len(loads)], [list[Cell]() for _ in loads]
    table = flow.table(["Quantity", "Unit", *headers], labels=2, formats="rows")
    for x in redundants:
        sums = [combine(zip(x.mode, load.sums, strict=True)) for load in loads]
        gaps = table.row(
            f"δ_{{{x.number}}}", "rad" if x.is_couple else data.length, *sums, rule=True
        )[2:]
        for own, gap, name in zip(values, gaps, data.names, strict=True):
            own.append(Cell(-gap / x.flexibility, f"X{x.number} {name}"))
        table.row(
            x.name,
            data.moment if x.is_couple else data.force,
            *(own[-1] for own in values),
            strong=True,
        )
    return values


def _columns(
    redundants: Sequence[_Redundant], values: Sequence[Cell], x: Expr, y: Expr, static: Expr
) -> list[Expr]:
    x, y, static = Cell(x), Cell(y), Cell(static)
    arms = {r: Cell(r.mode[1] * x + r.mode[2] * y) for r in redundants if not r.is_couple}
    shares = [
        Cell(arms.get(r, as_expr(1)) * value) for r, value in zip(redundants, values, strict=True)
    ]
    return [x, y, static, *arms.values(), *shares, sum(shares, static + 0)]
