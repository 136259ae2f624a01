"""The lower bound: forces that balance the loads at every joint and are nowhere past yield."""

import numpy as np

from xlstruct.analysis.plastic.collapse import Collapse
from xlstruct.analysis.plastic.critical import critical_sections
from xlstruct.analysis.plastic.inequalities import Points
from xlstruct.analysis.plastic.strength import Kind
from xlstruct.members.basic import BASIC_FORCES, M_END, M_START, basic_forces_of
from xlstruct.members.piecewise import evaluate
from xlstruct.model import REACTIONS, Floats
from xlstruct.report.formula import Cell, Expr, Given, Operand, combine
from xlstruct.report.functions import ABS, MAX, MAXABS
from xlstruct.report.parts.plastic.columns import moment_unit, tidy
from xlstruct.report.parts.plastic.pictures import forces_picture
from xlstruct.report.parts.simple_span import SimpleSpan
from xlstruct.report.plastic.data import Data
from xlstruct.report.tabulation import Header
from xlstruct.report.working import Flow

Forces = dict[tuple[int, int], Cell]  # by member and basic force


def write_lower_bound(flow: Flow, data: Data, collapse: Collapse) -> Cell:
    flow.step(
        "Lower bound: forces in equilibrium",
        "The structure cannot collapse while some set of forces balances the loads and is nowhere "
        "past yield. In parts that stay rigid many sets will do, and this is one of them.",
    )
    model = data.strength.model
    what = f"Bar forces ({model.settings.units.force})"
    what = what if model.members.is_bar.all() else f"Moments ({moment_unit(model)})"
    flow.chart(forces_picture(collapse, f"{what} at collapse"))
    factor = flow.given("Load factor that these forces carry", collapse.lower, symbol="λ", key="λ")
    forces = _force_table(flow, data, collapse)
    _joint_table(flow, data, forces, factor)
    points = critical_sections(collapse)
    bends = data.strength.limits.kind[points.limit] == Kind.HINGE
    usage = _bending_table(flow, data, points.take(bends), forces, factor) if bends.any() else []
    usage += [] if bends.all() else _axial_table(flow, data, points.take(~bends), forces, factor)
    greatest = flow.result("Greatest share of a capacity", MAX(usage), symbol="u", decimals=4)
    symbol = "λ_{l} = λ / u"
    return flow.result("Lower bound", factor / greatest, symbol=symbol, key="lower", strong=True)


def _force_table(flow: Flow, data: Data, collapse: Collapse) -> Forces:
    model, (member, basic) = data.strength.model, data.strength.equilibrium.equations.unknowns
    as_moments = np.where(basic == 0, model.size, 1.0)
    values = (tidy(collapse.unknown * as_moments) / as_moments).tolist()
    forces: Forces = {
        (m, b): Given(value, f"{BASIC_FORCES[b]} {model.members.names[m]}")
        for m, b, value in zip(member.tolist(), basic.tolist(), values, strict=True)
    }
    kinds = np.unique(basic).tolist()
    units = [moment_unit(model) if kind else model.settings.units.force for kind in kinds]
    headers = [(BASIC_FORCES[kind], unit) for kind, unit in zip(kinds, units, strict=True)]
    along = "along the chord " * bool(model.members.is_curved.any())
    note = f"; N is {along}at End" * bool(0 in kinds and (along or _has_member_loads(data)))
    table = flow.table(["Member", *headers], title=f"Member forces{note}")
    for index, name in enumerate(model.members.names):
        table.row(name, *(forces.get((index, kind)) for kind in kinds))
    return forces


def _has_member_loads(data: Data) -> bool:
    return any(load.member >= 0 for load in data.block.loads)


def _linear(factors: Floats, cells: list[Cell]) -> Expr:
    return combine((float(f"{f:.14g}"), cell) for f, cell in zip(tidy(factors), cells, strict=True))


def _joint_table(flow: Flow, data: Data, forces: Forces, factor: Cell) -> None:
    strength, model = data.strength, data.strength.model
    if not len(strength.rows):
        return
    freedoms, cells = model.structure.freedoms, list(forces.values())
    loads = tidy(data.each_load.loads)
    left = {
        row: Cell(
            _linear(coefficients, cells) - factor * data.block.linear(loads[:, row]), decimals=3
        )
        for row, coefficients in zip(strength.rows.tolist(), strength.matrix.toarray(), strict=True)
    }
    used = np.unique(strength.rows % len(freedoms)).tolist()
    force, moment = model.settings.units.force, moment_unit(model)
    headers = [(f"Σ{REACTIONS[freedoms[i]]}", force if freedoms[i] < 3 else moment) for i in used]
    table = flow.table(
        ["Node", *headers], title="Out of balance at the joints; blank where supported"
    )
    for node in np.unique(strength.rows // len(freedoms)).tolist():
        own = (left.get(node * len(freedoms) + i) for i in used)
        table.row(model.nodes.names[node], *own)
    scale = max(abs(cell.number) for cell in cells) or 1.0
    flow.check("Every joint balances", MAXABS(list(left.values())), 0, scale=float(f"{scale:.2g}"))


def _from_ends(data: Data, forces: Forces, quantity: int, piece: int, t: float) -> Expr:
    """The part of M (0) or N (1) that the member's unknown forces give."""
    strength, member = data.strength, int(data.strength.pieces.member[piece])
    unit = evaluate(strength.unit[quantity, piece], np.array(t))
    kinds = basic_forces_of(strength.model.structure)
    own = [i for i, kind in enumerate(kinds) if (member, kind) in forces]
    return _linear(
        np.where(abs(unit) > 1e-12, unit, 0.0)[own], [forces[member, kinds[i]] for i in own]
    )


def _axial(data: Data, forces: Forces, factor: Cell, piece: int, t: float) -> Expr:
    free = data.block.linear(data.free("N", piece, t))
    return _from_ends(data, forces, 1, piece, t) + factor * free


def _moments(data: Data, forces: Forces, x: Cell, piece: int, t: float) -> tuple[Expr, Expr]:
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
    ends = combine((forces[member, end], s) for end, s in shares.items() if (member, end) in forces)
    return ends, SimpleSpan(loads, length).moment(x)


def _bending_table(
    flow: Flow, data: Data, points: Points, forces: Forces, factor: Cell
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
        "M_{0} is the moment of the loads on the member as a simple span."
        + " On a curved member, M_{ends} includes that of the force along the chord."
        * bool(model.members.is_curved.any())
        + " m and n describe the side of the yield polygon that is nearest." * reduced
    )
    return table.column(10 if reduced else 6)


def _axial_table(
    flow: Flow, data: Data, points: Points, forces: Forces, factor: Cell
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
