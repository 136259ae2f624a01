"""The upper bound: the work equation of the mechanism, and of the independent ones that make it."""

import numpy as np

from xlstruct.analysis.plastic.collapse import Collapse
from xlstruct.analysis.plastic.independent import Independent
from xlstruct.analysis.plastic.mechanism import Hinges, capacities, movements_along
from xlstruct.analysis.plastic.strength import Kind, Strength
from xlstruct.model import MOVEMENTS, Floats
from xlstruct.report.drawing import THIRD
from xlstruct.report.formula import Cell, Expr, Operand, combine
from xlstruct.report.functions import ABS, IF, SUM, SUMPRODUCT
from xlstruct.report.parts.plastic.columns import moment_unit, tidy
from xlstruct.report.parts.plastic.pictures import mechanism_picture
from xlstruct.report.plastic.data import Data
from xlstruct.report.tabulation import Header
from xlstruct.report.working import Flow


def write_upper_bound(flow: Flow, data: Data, collapse: Collapse) -> Cell:
    mechanism, hinges = collapse.mechanism, collapse.mechanism.hinges
    stretches = bool(hinges.extension.any())
    internal = "Σ |M θ| + Σ |N e|" if stretches else "Σ M_{p} |θ|"
    internal, parts = (internal, "hinges") if hinges.rotation.any() else ("Σ |N e|", "bars")
    flow.step(
        "Upper bound: the mechanism",
        "The structure must collapse once the loads do as much work in some mechanism as its "
        f"{parts} absorb.",
        f"λ Σ W δ = {internal}",
    )
    flow.chart(mechanism_picture(data.strength, hinges, mechanism.node_movements, "Mechanism"))
    absorbed = _hinge_table(flow, data, collapse, stretches)
    _movement_table(flow, collapse)
    done = _load_table(flow, data, _work_of_each(data, hinges, mechanism.movements))
    return flow.result("Upper bound", absorbed / done, symbol="λ_{u}", key="upper", strong=True)


def _hinge_table(flow: Flow, data: Data, collapse: Collapse, stretches: bool) -> Cell:
    model, hinges = data.strength.model, collapse.mechanism.hinges
    units, moment = model.settings.units, moment_unit(model)
    turns = bool(hinges.rotation.any())
    headers: list[Header] = ["No.", "Member"]
    headers += [("x", units.length), "θ", ("|M|" if stretches else "M_{p}", moment)] * turns
    headers += [("e", units.length), ("|N|", units.force)] * stretches
    table = flow.table([*headers, ("Work", moment)], title="Work absorbed")
    shares = abs(hinges.of(collapse.forces) / capacities(data.strength, hinges.piece, hinges.t))
    for i in range(len(hinges)):
        place = int(hinges.piece[i]), float(hinges.t[i])
        row: list[Operand | None] = [str(i + 1), model.members.names[hinges.member[i]]]
        row += [None if np.isnan(hinges.x[i]) else float(hinges.x[i])] * turns
        terms: list[tuple[Expr, Expr]] = []
        amounts = hinges.rotation[i], hinges.extension[i]
        for name, amount, share, shown in zip(
            ("Mp", "Np"), amounts, shares[:, i], (turns, stretches), strict=True
        ):
            if not amount:
                row += [None, None] * shown
                continue
            share = 1 if abs(share - 1) < 1e-6 else float(share)
            slack = hinges.kind[i] == Kind.SLACK
            pair = Cell(float(amount)), Cell(0.0 if slack else share * data.capacity(name, *place))
            row += pair
            terms.append((pair[1], ABS(pair[0])))
        table.row(*row, combine(terms))
    blanks = [None] * (len(headers) - 1)
    return table.total("Sum", *blanks, SUM(table.column(len(headers))))[-1]


def _movement_table(flow: Flow, collapse: Collapse) -> None:
    """From which a checker finds each δ: between these points the members are rigid."""
    strength, model, mechanism = collapse.strength, collapse.strength.model, collapse.mechanism
    hinges, nodes = mechanism.hinges, mechanism.node_movements
    slides = strength.equilibrium.equations.elements.releases.coupled[hinges.member]
    within = abs(hinges.x / model.lengths[hinges.member] - 0.5) < 0.5 - 1e-9
    inner = np.flatnonzero(within & ~slides)
    kinks = movements_along(strength, hinges, nodes, hinges.member[inner], hinges.x[inner])
    moved = tidy(np.vstack([nodes[:, :3], kinks]), model.size * abs(hinges.rotation).max())
    if not moved.any():
        return
    names = [f"Node {name}" for name in model.nodes.names] + [f"Hinge {i + 1}" for i in inner]
    axes, unit = np.flatnonzero(moved.any(axis=0)), model.settings.units.length
    headers = [(MOVEMENTS[axis], unit) for axis in axes]
    table = flow.table(["Point", *headers], title="Points that move", formats="table")
    for point in np.flatnonzero(moved.any(axis=1)):
        table.row(names[point], *moved[point, axes].tolist())


def _work_of_each(data: Data, hinges: Hinges, movements: Floats) -> Floats:
    """Of a unit of each value in the table of loads."""
    work = data.each_load.loads @ movements
    for i in range(len(hinges)):
        place = int(hinges.piece[i]), float(hinges.t[i])
        work = work + hinges.rotation[i] * data.free("M", *place)
        if hinges.kind[i] == Kind.SLACK:
            work = work + hinges.extension[i] * data.mean_axial(int(hinges.member[i]))
        elif hinges.extension[i]:
            work = work + hinges.extension[i] * data.free("N", *place)
    return tidy(work)


def _load_table(flow: Flow, data: Data, work: Floats) -> Cell:
    model, length = data.strength.model, data.strength.model.settings.units.length
    headers: list[Header] = ["Load", "On", "W", "δ", "δ is", ("Work", moment_unit(model))]
    table = flow.table(headers, title="Work done by the loads, at λ = 1")
    meanings = {
        "point": f"movement, {length}",
        "moment": "rotation",
        "distributed": f"area swept, {length}²",
    }
    amounts = iter(work.tolist())
    for load in data.block.loads:
        on = model.nodes.names[load.node] if load.member < 0 else model.members.names[load.member]
        varies = load.end_value is not load.value
        parts = (
            [(load.value, ", start"), (load.end_value, ", end")] if varies else [(load.value, "")]
        )
        for value, part in parts:
            size, moved = Cell(value), Cell(next(amounts))
            meaning = meanings[load.kind] + ", weighted" * varies
            table.row(load.name + part, on, size, moved, meaning, size * moved)
    return table.total("Sum", *[None] * 4, SUM(table.column(5)))[-1]


def write_independent(flow: Flow, data: Data, found: Independent) -> None:
    strength, model = data.strength, data.strength.model
    numbers = [f"({number})" for number in range(1, len(found.names) + 1)]
    flow.step(
        "Independent mechanisms",
        "Every mechanism with hinges at these sections is a mix of the ones below, and each gives "
        "an upper bound of its own. The last column is the mix that governs.",
    )
    each = [_hinges_of(strength, found, column) for column in range(len(numbers))]
    nodes = strength.equilibrium.equations.to_global(found.movements.T)
    flow.charts(*(
        mechanism_picture(strength, hinges, moved, f"{number} {name}", THIRD, numbered=False)
        for hinges, moved, number, name in zip(each, nodes, numbers, found.names, strict=True)
    ))  # fmt: skip
    unit = moment_unit(model)
    headers: list[Header] = ["Member", ("x", model.settings.units.length), ("M_{p}", unit)]
    table = flow.table(
        [*headers, *numbers, "Mix"], title="Rotations θ, and the work equations", labels=3
    )
    mix = [Cell(float(share)) for share in found.mix]
    table.row("Multiple in the mix", None, None, *mix, strong=True, like="θ")
    absorbed: list[list[tuple[Expr, Expr]]] = [[] for _ in range(len(mix) + 1)]
    for piece, t, mp, rotations in zip(
        found.piece.tolist(), found.t.tolist(), found.mp, found.rotations, strict=True
    ):
        turns = [Cell(float(turn)) if turn else None for turn in rotations]
        turns.append(
            Cell(combine((a, b) for a, b in zip(mix, turns, strict=True) if b is not None))
        )
        capacity = Cell(data.capacity("Mp", piece, t) if np.isfinite(mp) else "none")
        name = model.members.names[strength.pieces.member[piece]]
        table.row(name, data.x(piece, t), capacity, *turns)
        for terms, turn in zip(absorbed, turns, strict=True):
            if turn is not None and np.isfinite(mp):
                terms.append((capacity, ABS(turn)))
    possible = np.append(~found.rotations[np.isnan(found.mp)].any(axis=0), True)
    internal = [
        Cell(combine(terms) if can else "–") for terms, can in zip(absorbed, possible, strict=True)
    ]
    external = [
        Cell(data.block.linear(_work_of_each(data, hinges, moved)))
        for hinges, moved in zip(each, found.movements.T, strict=True)
    ]
    external.append(Cell(SUMPRODUCT(mix, external)))
    table.row(f"Σ M_{{p}} |θ| ({unit})", None, None, *internal, rule=True, like="work")
    table.row(f"Σ W δ ({unit})", None, None, *external, like="work")
    small = 1e-9 * max(abs(cell.number) for cell in external)
    factors = [
        Cell(IF(abs(done) > small, taken / abs(done), "–") if can else "–", decimals=3)
        for taken, done, can in zip(internal[:-1], external, possible, strict=False)
    ]
    table.total("λ", None, None, *factors, Cell(internal[-1] / external[-1], "mix", decimals=3))
    if any(isinstance(factor.value, str) for factor in factors):
        flow.note(
            "A dash marks a mechanism in which the loads do no work, or whose hinges cannot form."
        )


def _hinges_of(strength: Strength, found: Independent, column: int) -> Hinges:
    used = found.rotations[:, column] != 0
    piece, t, rotation = found.piece[used], found.t[used], found.rotations[used, column]
    member, x = strength.pieces.member[piece], strength.pieces.line(piece, t).x
    return Hinges(member, x, np.full(len(t), Kind.HINGE), rotation, 0 * rotation, piece, t)
