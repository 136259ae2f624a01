"""A set of member forces as given values, and the proof that they balance at every joint."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from xlstruct.analysis.plastic.strength import Strength
from xlstruct.members.basic import AXIAL, BASIC_FORCES, basic_forces_of
from xlstruct.model import REACTIONS, Floats
from xlstruct.report.formula import Cell, Expr, Given, as_expr, combine
from xlstruct.report.functions import MAXABS
from xlstruct.report.number_formats import to_figures
from xlstruct.report.parts.plastic.columns import moment_unit, tidy
from xlstruct.report.parts.sparse import is_zero
from xlstruct.report.working import Flow

_BLANK = "A blank is a direction that is supported, or in which nothing acts."
_SHEAR = "The shear across a member is (M end − M start) / L."
_MEMBER_LOADS = (
    "A load across a member reaches the joints as from a simple span, and one along it goes to "
    "its Start."
)
_INCLINED = "At an inclined support, the directions are its own."


@dataclass(frozen=True, eq=False)
class MemberForces:
    strength: Strength
    cells: dict[tuple[int, int], Cell]  # by member and basic force

    def effect(self, member: int, unit: Floats) -> Expr:
        """A formula of a member's forces, from what a unit of each of them causes."""
        kinds = basic_forces_of(self.strength.model.structure)
        unit = np.where(abs(unit) > 1e-12, unit, 0.0)
        return self._linear([(member, kind) for kind in kinds], unit)

    def on_joint(self, equation: Floats) -> Expr:
        """The load that they carry, from a row of the equilibrium matrix."""
        member, basic = self.strength.equilibrium.equations.unknowns
        return self._linear(list(zip(member.tolist(), basic.tolist(), strict=True)), equation)

    def _linear(self, forces: list[tuple[int, int]], factors: Floats) -> Expr:
        pairs = zip(tidy(factors).tolist(), forces, strict=True)
        return combine((float(f"{f:.14g}"), self.cells[on]) for f, on in pairs if on in self.cells)


def write_member_forces(
    flow: Flow, strength: Strength, unknown: Floats, title: str
) -> MemberForces:
    """A force that is zero in every member, as N is in a beam, is left out."""
    model, (member, basic) = strength.model, strength.equilibrium.equations.unknowns
    as_moments = np.where(basic == AXIAL, model.size, 1.0)
    values = tidy(unknown * as_moments) / as_moments
    kinds = np.unique(basic[values != 0]).tolist()
    cells: dict[tuple[int, int], Cell] = {
        (m, b): Given(value, f"{BASIC_FORCES[b]} {model.members.names[m]}")
        for m, b, value in zip(member.tolist(), basic.tolist(), values.tolist(), strict=True)
        if b in kinds
    }
    if not kinds:
        flow.text(f"{title}: all are zero at the ends of the members.")
        return MemberForces(strength, cells)
    force, moment = model.settings.units.force, moment_unit(model)
    headers = [(BASIC_FORCES[kind], force if kind == AXIAL else moment) for kind in kinds]
    table = flow.table(["Member", *headers], title=title)
    for index, name in enumerate(model.members.names):
        table.row(name, *(cells.get((index, kind)) for kind in kinds))
    return MemberForces(strength, cells)


def write_joints(
    flow: Flow, forces: MemberForces, load: Callable[[int], Expr] | None = None
) -> None:
    """`load` gives that on a row of the equations; without it, the forces balance alone."""
    strength, model = forces.strength, forces.strength.model
    sides = {
        row: [forces.on_joint(equation), load(row) if load else as_expr(0)]
        for row, equation in zip(strength.rows.tolist(), strength.matrix.toarray(), strict=True)
    }
    live = {
        row: [Cell(0.0 if is_zero(side) else side) for side in pair[: 2 if load else 1]]
        for row, pair in sides.items()
        if not all(map(is_zero, pair))
    }
    if not live:
        return
    freedoms, width = model.structure.freedoms, len(model.structure.freedoms)
    used = sorted({row % width for row in live})
    force, moment = model.settings.units.force, moment_unit(model)
    axes = [(REACTIONS[freedoms[i]], force if freedoms[i] < 3 else moment) for i in used]
    if load:
        headers = [(side, unit) for _, unit in axes for side in ("Members", "λ × loads")]
        groups = [("", 1), *((name, 2) for name, _ in axes)]
    else:
        headers, groups = [(f"Σ{name}", unit) for name, unit in axes], []
    title = "What the members carry at each joint" + ", against its load" * bool(load)
    table, blank = (
        flow.table(["Node", *headers], title=title, groups=groups),
        [None] * (2 if load else 1),
    )
    for node in sorted({row // width for row in live}):
        cells = (cell for i in used for cell in live.get(node * width + i, blank))
        table.row(model.nodes.names[node], *cells)
    notes = [_BLANK] * (len(live) < len(used) * len(table.column(0)))
    if freedoms[used[0]] < 3 and not model.members.is_bar.all():
        notes += [_SHEAR, *[_MEMBER_LOADS] * bool(load)]
    if notes := notes + [_INCLINED] * bool(model.supports.angle.any()):
        flow.note(" ".join(notes))
    gaps = [pair[0] - pair[1] if load else pair[0] for pair in live.values()]
    scale = max((abs(cell.number) for cell in forces.cells.values()), default=0.0) or 1.0
    verdict = flow.check("Every joint balances", MAXABS(gaps), 0, scale=to_figures(scale, 2))
    verdict.key = "joints"
