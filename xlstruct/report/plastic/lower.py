"""The lower bound: forces that balance the loads at every joint and are nowhere past yield."""

import numpy as np

from xlstruct.analysis.plastic.collapse import Collapse
from xlstruct.analysis.plastic.critical import critical_sections
from xlstruct.analysis.plastic.inequalities import Points
from xlstruct.analysis.plastic.strength import Kind
from xlstruct.members.basic import AXIAL, M_END, M_START
from xlstruct.members.piecewise import evaluate
from xlstruct.report.formula import Cell, Expr, Operand, combine
from xlstruct.report.functions import ABS, MAX
from xlstruct.report.parts.plastic.balance import MemberForces, write_joints, write_member_forces
from xlstruct.report.parts.plastic.columns import moment_unit, tidy
from xlstruct.report.parts.plastic.pictures import forces_picture
from xlstruct.report.parts.simple_span import SimpleSpan
from xlstruct.report.plastic.data import Data
from xlstruct.report.tabulation import Header
from xlstruct.report.working import Flow


def write_lower_bound(flow: Flow, data: Data, collapse: Collapse) -> Cell:
    flow.step(
        "Lower bound: forces in equilibrium",
        "The structure cannot collapse while some set of forces balances the loads and is nowhere "
        "past yield. This is such a set; in a partial collapse there are others.",
    )
    flow.chart(forces_picture(collapse))
    factor = flow.given("Load factor that these forces carry", collapse.lower, symbol="λ", key="λ")
    forces = _write_equilibrium(flow, data, collapse, factor)
    points = critical_sections(collapse)
    bends = data.strength.limits.kind[points.limit] == Kind.HINGE
    usage = _bending_table(flow, data, points.take(bends), forces, factor) if bends.any() else []
    usage += [] if bends.all() else _axial_table(flow, data, points.take(~bends), forces, factor)
    greatest = flow.result("Greatest share of a capacity", MAX(usage), symbol="u", decimals=4)
    symbol = "λ_{l} = λ / u"
    return flow.result("Lower bound", factor / greatest, symbol=symbol, key="lower", strong=True)


def _write_equilibrium(flow: Flow, data: Data, collapse: Collapse, factor: Cell) -> MemberForces:
    forces = write_member_forces(flow, data.strength, collapse.unknown, "Member forces")
    along = "along the chord " * bool(data.strength.model.members.is_curved.any())
    varies = along or data.strength.free[1].any()
    if varies and any(kind == AXIAL for _, kind in forces.cells):
        flow.note(f"N is the force {along}at the member's End.")
    loads = tidy(data.each_load.loads)
    write_joints(flow, forces, lambda row: factor * data.block.linear(loads[:, row]))
    return forces


def _from_ends(data: Data, forces: MemberForces, quantity: int, piece: int, t: float) -> Expr:
    """The part of M (0) or N (1) that the member's unknown forces give."""
    unit = evaluate(data.strength.unit[quantity, piece], np.array(t))
    return forces.effect(int(data.strength.pieces.member[piece]), unit)


def _axial(data: Data, forces: MemberForces, factor: Cell, piece: int, t: float) -> Expr:
    free = data.block.linear(data.free("N", piece, t))
    return _from_ends(data, forces, 1, piece, t) + factor * free


def _moments(data: Data, forces: MemberForces, x: Cell, piece: int, t: float) -> tuple[Expr, Expr]:
    """From the end forces, and from the loads; as formulas of x where the member is a plain one."""
    model, member = data.strength.model, int(data.strength.pieces.member[piece])
    loads, length = data.block.on_member(member), data.lengths[member]
    coupled = data.strength.equilibrium.equations.elements.releases.coupled[member]
    inside = 1e-9 < x.number / length.number < 1 - 1e-9
    if (
        coupled
        or model.members.is_curved[member]
        or not inside
        or any(p.kind == "moment" for p in loads)
    ):
        return _from_ends(data, forces, 0, piece, t), data.block.linear(data.free("M", piece, t))
    shares = {M_START: 1 - x / length, M_END: x / length}
    ends = combine((forces.cells.get((member, end), 0), share) for end, share in shares.items())
    return ends, SimpleSpan(loads, length).moment(x)


def _bending_table(
    flow: Flow, data: Data, points: Points, forces: MemberForces, factor: Cell
) -> list[Cell]:
    strength, model = data.strength, data.strength.model
    faces, unit, units = (
        abs(strength.limits.face[points.limit]),
        moment_unit(model),
        model.settings.units,
    )
    reduced = bool(faces[:, 1].any())
    flow.heading("Bending, at the ends of each member and at its peaks")
    flow.equation("M = M_{ends} + λ M_{0}" + ",   u = m |M|/M_{p} + n |N|/N_{p}" * reduced)
    headers: list[Header] = ["Member", ("x", units.length), ("M_{ends}", unit), ("M_{0}", unit)]
    headers += [("M", unit), ("M_{p}", unit), "|M|/M_{p}"]
    table = flow.table(headers + ["|N|/N_{p}", "m", "n", "u"] * reduced)
    pieces, ts = strength.on_piece(points)
    for piece, t, (m, n) in zip(pieces.tolist(), ts.tolist(), faces.tolist(), strict=True):
        x = Cell(data.x(piece, t))
        ends, free = map(Cell, _moments(data, forces, x, piece, t))
        moment, mp = Cell(ends + factor * free), Cell(data.capacity("Mp", piece, t))
        ratio = Cell(ABS(moment) / mp, decimals=3)
        more: list[Operand | None] = [None, None, None, ratio] * reduced
        if n:
            axial = _axial(data, forces, factor, piece, t)
            squash, a, b = (
                Cell(ABS(axial) / data.capacity("Np", piece, t), decimals=3),
                Cell(m),
                Cell(n),
            )
            more = [squash, a, b, Cell(a * ratio + b * squash, decimals=3)]
        name = model.members.names[strength.pieces.member[piece]]
        table.row(name, x, ends, free, moment, mp, ratio, *more)
    flow.note(
        "M_{ends} is on the line between the end moments, and M_{0} is the moment "
        "of the loads on the member as a simple span."
        + " On a curved member, M_{ends} includes that of the force along the chord."
        * bool(model.members.is_curved.any())
        + " m and n describe the nearest side of the yield polygon." * reduced
    )
    return table.column(10 if reduced else 6)


def _axial_table(
    flow: Flow, data: Data, points: Points, forces: MemberForces, factor: Cell
) -> list[Cell]:
    strength, unit = data.strength, data.strength.model.settings.units.force
    table = flow.table(["Member", ("N", unit), ("N_{p}", unit), "|N|/N_{p}"], title="Axial force")
    pieces, ts = strength.on_piece(points)
    for piece, t in zip(pieces.tolist(), ts.tolist(), strict=True):
        axial, squash = (
            Cell(_axial(data, forces, factor, piece, t)),
            Cell(data.capacity("Np", piece, t)),
        )
        name = strength.model.members.names[strength.pieces.member[piece]]
        table.row(name, axial, squash, Cell(ABS(axial) / squash, decimals=3))
    return table.column(3)
