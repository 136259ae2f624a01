"""Primary plus secondary, beside the stiffness solution of the equivalent loads."""

import numpy as np

from xlstruct.analysis.prestress import Prestress
from xlstruct.model.settings import N
from xlstruct.report.formula import Cell, Given, Operand, as_expr, combine
from xlstruct.report.functions import MAX, MAXABS, MIN
from xlstruct.report.prestress.primary import LiveStretch
from xlstruct.report.prestress.secondary import Secondary
from xlstruct.report.working import Flow


def place_moments(
    flow: Flow, answer: Flow, case: Prestress, stretches: list[LiveStretch], secondary: Secondary
) -> None:
    """Cells have keys such as "M2 AB 3", by the count of the point along its member."""
    model, units = case.model, case.model.settings.units
    moment = f"{units.force}·{units.length}"
    is_shifted = case.shift is not None and bool(case.shift.any())
    concordant = (
        "" if case.shift is None else f",   e_{{c}} = −{'(M + S)' if is_shifted else 'M'} / P"
    )
    flow.step(
        "Resultant moment and line of thrust",
        "At the ends and the middle of each part; between them each is a parabola. The thrust "
        "passes e_{t} below the centroid. M′ is the stiffness solution of the equivalent loads."
        + " S is the least shift, found numerically, that makes the profile e_{c} concordant."
        * is_shifted,
        f"M = M_{{1}} + M_{{2}},   e_{{t}} = −M / (P − N_{{2}}){concordant}",
    )
    table = flow.table(
        ["Member", ("x", units.length), ("P", units.force),
         *((name, moment) for name in ("M_{1}", "M_{2}", "M", "M′")), ("e_{t}", units.length),
         *[("S", moment)] * is_shifted, *[("e_{c}", units.length)] * (case.shift is not None)]
    )  # fmt: skip
    zones = np.flatnonzero((case.zones.force > 0) & np.isin(case.zones.member, case.beams))
    points = case.points(np.repeat(zones, 3), np.tile([0.0, 0.5, 1.0], len(zones)))
    for i, member in enumerate(points.member.tolist()):
        name, x = model.members.names[member], Given(float(points.x[i]))
        count = i + 1 - int(np.searchsorted(points.member, member))
        within = [s for s in stretches if s.covers(member, points.x[i - i % 3 + 1])]
        start, end, axial = map(as_expr, secondary.forces[member])
        force = Cell(combine((1, s.force) for s in within))
        first = Cell(combine((1, s.moment_at(x)) for s in within))
        second = Cell(start + (end - start) * x / secondary.lengths[member], f"M2 {name} {count}")
        total = Cell(first + second, f"M {name} {count}")
        thrust = Cell(-total / (force - axial), f"thrust {name} {count}")
        last: list[Operand | None] = [thrust if np.isfinite(points.thrust[i]) else None]
        if is_shifted:
            shift = Given(float(-points.concordant[i] * points.force[i] - total.number))
            last += [shift, -(total + shift) / force]
        elif case.shift is not None:
            last.append(-total / force)
        found = float(points.resultant[i]) * (abs(points.resultant[i]) > 1e-11 * case.moment_scale)
        row = name if count == 1 else None, x, force, first, second, total, Given(found + 0.0)
        table.row(*row, *last, rule=count == 1 and i > 0)
    seconds, totals, references = (table.column(i) for i in (4, 5, 6))
    gap = combine((1, abs(a - b)) for a, b in zip(totals, references, strict=True))
    gap = flow.result("Sum of the differences", gap, moment, symbol="Σ |M − M′|", key="difference")
    flow.check("M agrees with M′", gap, 0, scale=case.moment_scale)
    label = "secondary moment along the tendons"
    answer.result(f"Greatest {label}", MAX(seconds), moment, symbol="M_{2}", key="max", strong=True)
    answer.result(f"Least {label}", MIN(seconds), moment, symbol="M_{2}", key="min", strong=True)


def place_bar_forces(
    flow: Flow, answer: Flow, case: Prestress, stretches: list[LiveStretch], secondary: Secondary
) -> None:
    """Cells have keys such as "N AB"."""
    unit, names = case.model.settings.units.force, case.model.members.names
    flow.step(
        "Resultant force in the bars that have a tendon",
        "N acts on the bar itself, without its tendon, and is positive in tension. N′ is the "
        "stiffness solution of the equivalent loads.",
        "N = N_{2} − P",
    )
    table = flow.table(["Member", *((name, unit) for name in ("P", "N_{2}", "N", "N′"))])
    gaps = []
    for bar in case.bars.tolist():
        force = Cell(combine((1, s.force) for s in stretches if s.member == bar))
        second = Cell(as_expr(secondary.forces[bar][2]))
        total = Cell(second - force, f"N {names[bar]}")
        found = Given(float(case.solution.end_forces[case.case, bar, 0, N]))
        table.row(names[bar], force, second, total, found)
        gaps.append((1, abs(total - found)))
    gap = flow.result(
        "Sum of the differences", combine(gaps), unit, symbol="Σ |N − N′|", key="bar difference"
    )
    flow.check("N agrees with N′", gap, 0, scale=case.force_scale)
    label = "Greatest secondary force in a bar that has a tendon"
    answer.result(label, MAXABS(table.column(2)), unit, symbol="|N_{2}|", strong=True)
