"""The independent mechanisms, each with its work equation, and the mix of them that governs."""

import numpy as np

from xlstruct.analysis.plastic.independent import Independent
from xlstruct.analysis.plastic.mechanism import Hinges
from xlstruct.analysis.plastic.strength import Kind, Strength
from xlstruct.report.drawing import THIRD
from xlstruct.report.formula import Cell, Expr, combine
from xlstruct.report.functions import ABS, IF, SUMPRODUCT
from xlstruct.report.parts.plastic.columns import moment_unit
from xlstruct.report.parts.plastic.pictures import mechanism_picture
from xlstruct.report.plastic.data import Data
from xlstruct.report.tabulation import Header
from xlstruct.report.working import Flow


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
        [*headers, *numbers, "Mix"], title="Rotations θ (rad), and the work equations", labels=3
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
        Cell(data.block.linear(data.work(hinges, moved)))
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
