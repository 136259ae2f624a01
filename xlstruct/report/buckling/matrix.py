"""The stiffness matrix of a small frame, live in the stability functions, and its determinant."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from itertools import combinations_with_replacement

import numpy as np

from xlstruct.analysis.stability.classical import ClassicalFrame
from xlstruct.model import Floats
from xlstruct.report.formula import Cell, Expr, Given, Operand, as_expr, combine
from xlstruct.report.functions import MDETERM
from xlstruct.report.parts.lean_table import Row, lean_table
from xlstruct.report.parts.stability_functions import LiveFunctions
from xlstruct.report.tabulation import Header
from xlstruct.report.working import Flow

MOST_FREEDOMS = 10


@dataclass(frozen=True, eq=False)
class MemberCells:
    length: Cell
    force: Cell  # N at a factor of 1
    thrust: Cell  # P at the trial factor
    rigidity: Cell | None
    functions: LiveFunctions | None


@dataclass(frozen=True, eq=False)
class _Term:
    """A stiffness, under the load and under none, with the pattern that it puts in the matrix."""

    loaded: Expr
    unloaded: Expr | None
    pattern: Floats


def place_matrix(flow: Flow, frame: ClassicalFrame, cells: Mapping[int, MemberCells]) -> None:
    names = [_place_name(frame, place) for place in frame.freedoms.tolist()]
    flow.text(
        f"The structure has {len(names)} independent movement{'s' * (len(names) > 1)}; rotations θ "
        "are anticlockwise. A unit of each turns the ends of a member through θ_{1} and θ_{2}, "
        "moves End across it by δ, and stretches it by e. With a = θ_{1} − δ/L and "
        "b = θ_{2} − δ/L, each member adds to the matrix:"
    )
    flow.equation(
        "K_{ij} = (EI/L)[s(a_{i}a_{j} + b_{i}b_{j}) + sc(a_{i}b_{j} + b_{i}a_{j})] "
        "− (P/L)δ_{i}δ_{j} + (EA/L)e_{i}e_{j}"
    )
    _place_movements(flow, frame, names)
    units = frame.model.settings.units
    terms = _member_terms(flow, frame, cells) + _spring_terms(flow, frame)
    loaded = flow.matrix(
        _summed(terms, lambda t: t.loaded),
        names,
        names,
        title=f"K at λ ({units.force}, {units.length}, rad)",
    )
    title = "K_{0}, with no load: s = 4, sc = 2, P = 0"
    unloaded = flow.matrix(_summed(terms, lambda t: t.unloaded), names, names, title=title)
    ratio = flow.result(
        "Stiffness left", MDETERM(loaded) / MDETERM(unloaded), symbol="det K / det K_{0}",
        key="determinant", decimals=6,
    )  # fmt: skip
    flow.check("The determinant is zero, so λ is critical", ratio, 0, tolerance=1e-6, scale=1)


def _place_name(frame: ClassicalFrame, place: int) -> str:
    model = frame.model
    node, freedom = divmod(place, 3)
    if node < len(model.nodes):
        is_turned = model.supports.angle[model.supports.node == node].any() and freedom < 2
        return f"{('Ux', 'Uy', 'θ')[freedom]}{'′' * bool(is_turned)} {model.nodes.names[node]}"
    member, end = divmod(place - 3 * len(model.nodes), 2)
    return (
        f"θ {model.members.names[member]} at {model.nodes.names[model.members.ends[member, end]]}"
    )


def _place_movements(flow: Flow, frame: ClassicalFrame, names: list[str]) -> None:
    model, bends = frame.model, frame.rigidity[:, None] > 0
    rows = {
        "a": frame.turns[0].toarray() * bends,
        "b": frame.turns[1].toarray() * bends,
        "δ": frame.chord.toarray() * model.lengths[:, None],
        "e": frame.stretch.toarray() * (frame.axial[:, None] > 0),
    }
    title = "Deformations for a unit of each movement, from the geometry"
    table = flow.table(["Member", "", *names], title=title, labels=2, formats="matrix")
    for member, name in enumerate(model.members.names):
        shown = [(label, v[member]) for label, v in rows.items() if abs(v[member]).max() > 1e-11]
        for index, (label, values) in enumerate(shown):
            numbers = [value if abs(value) > 1e-11 else None for value in values.tolist()]
            table.row(None if index else name, label, *numbers, rule=not index)


def _member_terms(
    flow: Flow, frame: ClassicalFrame, cells: Mapping[int, MemberCells]
) -> list[_Term]:
    model, units, terms = frame.model, frame.model.settings.units, []
    moment, spring = f"{units.force}·{units.length}", f"{units.force}/{units.length}"
    headers: list[Header] = ["Member", ("EI/L", moment), ("sEI/L", moment), ("scEI/L", moment)]
    headers += [("P/L", spring), *[("EA/L", spring)] * bool(frame.axial.any())]
    rows: list[Row] = []
    a, b, chord, stretch = (part.toarray() for part in (*frame.turns, frame.chord, frame.stretch))
    for member, own in cells.items():
        name, row = model.members.names[member], list["Expr | None"]([None] * 3)
        if frame.rigidity[member] and own.rigidity is not None and own.functions:
            plain = Cell(own.rigidity / own.length)
            near, far = Cell(own.functions.s * plain), Cell(own.functions.sc * plain)
            ends = np.array([a[member], b[member]])
            terms.append(_Term(near, 4 * plain, ends.T @ ends))
            terms.append(_Term(far, 2 * plain, ends.T @ ends[::-1]))
            row = [plain, near, far]
        lean, across = Cell(own.thrust / own.length), chord[member] * model.lengths[member]
        terms.append(_Term(lean, None, -np.outer(across, across)))
        row.append(lean)
        if frame.axial[member]:
            axial = Given(float(frame.axial[member]), f"EA/L {name}")
            terms.append(_Term(axial, axial, np.outer(stretch[member], stretch[member])))
            row.append(axial)
        rows.append([name, *row, None][: len(headers)])
    lean_table(flow, headers, rows, "Stiffnesses of the members")
    return terms


def _spring_terms(flow: Flow, frame: ClassicalFrame) -> list[_Term]:
    units, terms, rows = frame.model.settings.units, [], 3 * len(frame.model.nodes)
    strains = frame.spring_strains.toarray()
    for place, value, strain in zip(frame.spring_places, frame.springs, strains, strict=True):
        turns = place >= rows or place % 3 == 2
        unit = f"{units.force}·{units.length}/rad" if turns else f"{units.force}/{units.length}"
        spring = flow.given(f"Spring against {_place_name(frame, place)}", float(value), unit)
        terms.append(_Term(spring, spring, np.outer(strain, strain)))
    return terms


def _summed(terms: list[_Term], stiffness: Callable[[_Term], Expr | None]) -> list[list[Operand]]:
    size = len(terms[0].pattern)
    matrix: list[list[Operand]] = [[0.0] * size for _ in range(size)]
    used = [(t.pattern, k) for t in terms if (k := stiffness(t)) is not None]
    for i, j in combinations_with_replacement(range(size), 2):
        shares = [
            (float(f"{p[i, j]:.13g}"), k) for p, k in used if abs(p[i, j]) > 1e-13 * abs(p).max()
        ]
        matrix[i][j] = matrix[j][i] = Cell(combine(shares) if shares else as_expr(0))
    return matrix
