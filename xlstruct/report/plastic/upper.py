"""The upper bound: the work equation of the mechanism."""

from collections import defaultdict

import numpy as np

from xlstruct.analysis.plastic.collapse import Collapse
from xlstruct.analysis.plastic.mechanism import capacities, movements_along
from xlstruct.analysis.plastic.strength import Kind
from xlstruct.model import MOVEMENTS, Floats
from xlstruct.report.formula import Cell, Expr, Operand, combine
from xlstruct.report.functions import ABS, SUM
from xlstruct.report.parts.plastic.columns import moment_unit, tidy
from xlstruct.report.parts.plastic.pictures import mechanism_picture
from xlstruct.report.parts.precision import share_figures
from xlstruct.report.plastic.data import Data
from xlstruct.report.tabulation import Header
from xlstruct.report.working import Flow


def write_upper_bound(flow: Flow, data: Data, collapse: Collapse) -> Cell:
    mechanism, hinges = collapse.mechanism, collapse.mechanism.hinges
    stretches = bool(hinges.extension.any())
    internal = "Σ |M θ| + Σ |N e|" if stretches else "Σ M_{p} |θ|"
    parts, largest = "hinges", "rotation θ is taken as 1; θ has the sign of the moment"
    if not hinges.rotation.any():
        internal, parts, largest = "Σ |N e|", "bars", "extension e is taken as 1"
    flow.step(
        "Upper bound: the mechanism",
        "The structure must collapse once the loads do as much work in some mechanism as its "
        f"{parts} absorb. Its size is of no account, so its largest {largest}.",
        f"λ Σ W δ = {internal}",
    )
    flow.chart(mechanism_picture(data.strength, hinges, mechanism.node_movements, "Mechanism"))
    absorbed = _hinge_table(flow, data, collapse, stretches)
    _movement_table(flow, collapse)
    done = _load_table(flow, data, data.work(hinges, mechanism.movements))
    return flow.result("Upper bound", absorbed / done, symbol="λ_{u}", key="upper", strong=True)


def _hinge_table(flow: Flow, data: Data, collapse: Collapse, stretches: bool) -> Cell:
    model, hinges = data.strength.model, collapse.mechanism.hinges
    units, moment = model.settings.units, moment_unit(model)
    turns = bool(hinges.rotation.any())
    headers: list[Header] = ["No.", "Member"]
    headers += [
        ("x", units.length),
        ("θ", "rad"),
        ("|M|" if stretches else "M_{p}", moment),
    ] * turns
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


def _load_table(flow: Flow, data: Data, work: Floats) -> Cell:
    model, units = data.strength.model, data.strength.model.settings.units
    force, length, moment = units.force, units.length, moment_unit(model)
    headers: list[Header] = ["Load", "On", "W", "Unit", "δ", "Unit", "δ is", ("W δ", moment)]
    table = flow.table(headers, title="Work done by the loads, at λ = 1")
    words = {
        "point": (force, length, "the movement"),
        "moment": (moment, "rad", "the rotation"),
        "distributed": (f"{force}/{length}", f"{length}²", "the area swept"),
    }
    amounts, alike = iter(work.tolist()), defaultdict[tuple[str, str], list[Cell]](list)
    for load in data.block.loads:
        on = model.nodes.names[load.node] if load.member < 0 else model.members.names[load.member]
        parts = [(load.value, "")]
        if load.end_value is not load.value:
            parts = [(load.value, ", start"), (load.end_value, ", end")]
        of_size, of_movement, meaning = words[load.kind]
        for value, part in parts:
            size, moved = Cell(value), Cell(next(amounts))
            alike[load.kind, "W"].append(size)
            alike[load.kind, "δ"].append(moved)
            table.row(
                load.name + part, on, size, of_size, moved, of_movement, meaning, size * moved
            )
    for cells in alike.values():
        share_figures(cells)
    done = table.total("Sum", *[None] * 6, SUM(table.column(7)))[-1]
    if any(load.end_value is not load.value for load in data.block.loads):
        flow.note("A varying load is two triangles, and each weights the area by its own height.")
    return done
