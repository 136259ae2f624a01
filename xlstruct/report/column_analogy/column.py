"""The analogous column of a bay, arch or ring: its section, its load and its stresses."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from xlstruct.report.formula import Cell, Expr, as_expr
from xlstruct.report.parts.loop.calculation import LoopWorking
from xlstruct.report.parts.loop.data import LoopData, Pair
from xlstruct.report.parts.loop.loads import LoopLoad, explain
from xlstruct.report.parts.loop.moments import Plane
from xlstruct.report.parts.loop.pictures import centre_sketch
from xlstruct.report.parts.loop.section import LoopSection
from xlstruct.report.parts.loop.statics import Forces
from xlstruct.report.parts.sparse import ZERO
from xlstruct.report.tabulation import Header
from xlstruct.report.working import Flow


def work(flow: Flow, data: LoopData, statics: Sequence[Forces]) -> LoopWorking:
    flow.step(
        "The analogous section",
        "It has the outline of the structure and the width 1/EI, so a part's area is a = ∫ds/EI; a "
        "rotational spring is an area 1/k. O is the centroid.",
    )
    picture = flow.reserve()
    section = LoopSection(flow, data)
    if section.slopes:
        section.place_inertia(flow)
    axis = section.place_axis(flow) if section.slopes == 1 else None
    modes: list[Sequence[Expr | float]] = [(1, 0, 0)] * (section.area is not None)
    modes += [(0, -axis[1], axis[0])] if axis else [(0, 1, 0), (0, 0, 1)][: section.slopes]
    loads: list[LoopLoad] = []
    stresses: Sequence[Sequence[Expr]] = [(ZERO,) * 3] * len(statics)
    if modes:
        flow.step(
            "The load on the column",
            "Its intensity is M_{s}/EI, and it presses where M_{s} is positive.",
        )
        explain(flow, data)
        loads = [LoopLoad(flow, section, case, forces.read) for case, forces in enumerate(statics)]
        stresses = _place_stresses(flow, section, axis, loads)
    flow.step(
        "Final moments",
        "The stress in the column is the moment M_{i} that continuity takes from the static moment."
        if modes
        else "With three releases the column has no stress, and the static moments stand.",
        "M = M_{s} − M_{i}",
    )
    names = ["P/A"] * (section.area is not None) + ["b·x", "c·y"] * bool(section.slopes)
    headers: list[Header] = [("x", data.length), ("y", data.length)]
    headers += [(name, data.moment) for name in (*names, "M_{i}", "M_{s}", "M")]
    planes = [Plane([-x for x in own], headers, partial(_columns, own)) for own in stresses]

    def draw() -> None:
        axes = [("x", np.eye(3)[0]), ("y", np.eye(3)[1])]
        picture.chart(
            centre_sketch(section, "The section of the analogous column", axes, arms=False)
        )

    return LoopWorking(section, loads, planes, modes, draw)


def _place_stresses(
    flow: Flow, section: LoopSection, axis: Pair | None, loads: Sequence[LoopLoad]
) -> list[list[Expr]]:
    """P/A, b and c of each case, with keys "P/A Dead", "b Dead" and "c Dead"."""
    data = section.data
    flow.step(
        "Stresses in the column",
        "As in any short column under an eccentric load."
        + " The hinge makes P/A zero." * (section.area is None),
        "M_{i} = P/A + b·x + c·y",
    )
    slopes = (
        _about_one_axis(flow, section, axis, loads) if axis else _about_both(flow, section, loads)
    )
    table = flow.table(
        ["Term", "Unit", *data.loadings.headers[: len(loads)]], labels=2, formats="rows"
    )
    direct = [ZERO if section.area is None else load.sums[0] / section.area for load in loads]
    found: list[list[Expr]] = [[] for _ in loads]
    for symbol, unit, values in zip(
        ("P/A", "b", "c"), (data.moment, data.force, data.force), (direct, *slopes), strict=True
    ):
        cells = [
            x if x is ZERO else Cell(x, f"{symbol} {name}")
            for x, name in zip(values, data.names, strict=True)
        ]
        if cells[0] is not ZERO:
            table.row(symbol, unit, *cells)
        for own, cell in zip(found, cells, strict=True):
            own.append(cell)
    return found


def _about_both(
    flow: Flow, section: LoopSection, loads: Sequence[LoopLoad]
) -> tuple[list[Expr], list[Expr]]:
    if not section.slopes:
        return [ZERO] * len(loads), [ZERO] * len(loads)
    ix, iy, ixy, unit = section.ix, section.iy, section.ixy, section.per_inertia
    flow.text("The terms in I_{xy} allow for lack of symmetry:")
    flow.equation("b = (ΣPx − ΣPy·I_{xy}/I_{x})/I′_{y},    c = (ΣPy − ΣPx·I_{xy}/I_{y})/I′_{x}")
    about_x = flow.result(
        "Corrected second moments", ix - ixy**2 / iy, unit, symbol="I′_{x} = I_{x} − I_{xy}²/I_{y}"
    )
    about_y = flow.result("", iy - ixy**2 / ix, unit, symbol="I′_{y} = I_{y} − I_{xy}²/I_{x}")
    sums = [load.sums[1:] for load in loads]
    return [(px - py * ixy / ix) / about_y for px, py in sums], [
        (py - px * ixy / iy) / about_x for px, py in sums
    ]


def _about_one_axis(
    flow: Flow, section: LoopSection, axis: Pair, loads: Sequence[LoopLoad]
) -> tuple[list[Expr], list[Expr]]:
    cos, sin = axis
    flow.equation(
        "I_{u} = I_{x}cos²α + I_{y}sin²α − 2I_{xy} sin α cos α,    ΣPv = ΣPy cos α − ΣPx sin α"
    )
    flow.equation("b = −sin α·ΣPv/I_{u},    c = cos α·ΣPv/I_{u}")
    inertia = flow.result(
        "Second moment about u", section.about(cos, sin), section.per_inertia, symbol="I_{u}"
    )
    rates = [(load.sums[2] * cos - load.sums[1] * sin) / inertia for load in loads]
    return [-sin * rate for rate in rates], [cos * rate for rate in rates]


def _columns(stress: Sequence[Expr], x: Expr, y: Expr, static: Expr) -> list[Expr]:
    x, y, static = Cell(x), Cell(y), Cell(static)
    terms = [
        Cell(rate * arm)
        for rate, arm in zip(stress, (as_expr(1), x, y), strict=True)
        if rate is not ZERO
    ]
    taken = Cell(sum(terms, ZERO))
    return [x, y, *terms, taken, static, static - taken]
