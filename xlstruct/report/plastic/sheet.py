"""The sheet of a collapse: the answer, then its proof from above and from below."""

from collections.abc import Sequence

import numpy as np

from xlstruct.analysis.plastic.collapse import Collapse, eased
from xlstruct.analysis.plastic.independent import independent_mechanisms
from xlstruct.analysis.plastic.strength import Kind, Strength
from xlstruct.analysis.wording import joined
from xlstruct.report.formula import Cell
from xlstruct.report.parts.plastic import pictures
from xlstruct.report.parts.plastic.collapses import (
    LIMIT,
    MOST_WORKED_MEMBERS,
    factors_of,
    standing,
    worked_loadings,
)
from xlstruct.report.parts.plastic.columns import moment_unit
from xlstruct.report.parts.plastic.wording import (
    BELOW_ONE,
    assumptions,
    named,
    no_collapse,
)
from xlstruct.report.plastic.data import write_data
from xlstruct.report.plastic.independent import write_independent
from xlstruct.report.plastic.lower import write_lower_bound
from xlstruct.report.plastic.upper import write_upper_bound
from xlstruct.report.sheet import Sheet
from xlstruct.report.working import Flow, Working

_MOST_LOADS = 150


def collapse_sheets(strength: Strength, found: Sequence[Collapse | None]) -> list[Sheet]:
    model, names = strength.model, strength.model.loads.cases
    worked = worked_loadings(model, factors_of(found))
    sheets: list[Sheet] = []
    for case in worked or [0]:
        collapse = found[case]
        tab = f"Collapse {names[case]}" if len(worked) > 1 else "Collapse load"
        under = f" under {named(model, case)}" * bool(collapse)
        page = Working(tab, f"Plastic collapse{under}")
        page.section("Answer")
        answer = page.reserve()
        if not sheets:
            _overview(page, strength, found, len(worked))
        if collapse:
            _prove(page, answer, collapse, case)
        page.section("Assumptions")
        page.bullets(assumptions(strength))
        sheets.append(page.sheet())
    return sheets


def _overview(
    flow: Flow, strength: Strength, found: Sequence[Collapse | None], worked: int
) -> None:
    names = strength.model.loads.cases
    if len(names) > 1 and worked:
        table = flow.table(
            ["Loading", "Collapse factor", "Places that yield"], title="All loadings"
        )
        for name, collapse in zip(names, found, strict=True):
            if collapse:
                table.row(name, collapse.factor, Cell(len(collapse.mechanism.hinges), decimals=0))
    for sentence in no_collapse(strength, standing(found)):
        flow.text(sentence)
    if len(names) - len(standing(found)) > worked:
        flow.note(
            "Only the lowest factors are worked. All are in XS_Collapse and XS_Mechanism; name one "
            "in the setting Diagram case to see its working."
        )


def _prove(page: Flow, answer: Flow, collapse: Collapse, case: int) -> None:
    model = collapse.strength.model
    loads = sum(
        (rows.case == case).sum()
        for rows in (model.loads.nodal, model.loads.points, model.loads.lines)
    )
    if not collapse.lower:
        answer.result("Collapse load factor", 0.0, symbol="λ_{c}", key="factor", strong=True)
        answer.warning(
            "Members go slack and leave a mechanism, so these loads cannot be carried at all."
        )
        return
    page.chart(pictures.loads_picture(model, case, forces_only=True))
    if len(model.members) > MOST_WORKED_MEMBERS or loads > _MOST_LOADS:
        upper, lower = _in_brief(page, collapse, case)
    else:
        data = write_data(page, collapse.strength, case)
        upper = write_upper_bound(page, data, collapse)
        if (independent := independent_mechanisms(collapse)) and len(independent.names) > 1:
            write_independent(page, data, independent)
        lower = write_lower_bound(page, data, eased(collapse))
    answer.result("Collapse load factor", lower, symbol="λ_{c}", key="factor", strong=True)
    answer.result("Upper bound, from the mechanism", upper, symbol="λ_{u}")
    answer.result("Lower bound, from equilibrium", lower, symbol="λ_{l}")
    answer.check("The bounds meet, so the factor is exact", upper, lower, tolerance=LIMIT)
    answer.text(_described(collapse))
    if collapse.factor < 1 - LIMIT:
        answer.warning(BELOW_ONE)


def _in_brief(flow: Flow, collapse: Collapse, case: int) -> tuple[Cell, Cell]:
    mechanism, unit = collapse.mechanism, moment_unit(collapse.strength.model)
    flow.step(
        "Upper bound: the mechanism",
        "The structure is too large for its working to be followed line by line, so only the sums "
        "are given. Every hinge is in XS_Mechanism.",
        "λ Σ W δ = Σ M_{p} |θ|",
    )
    shape = mechanism.hinges, mechanism.node_movements
    flow.chart(pictures.mechanism_picture(collapse.strength, *shape, "Mechanism"))
    absorbed = flow.result("Work absorbed", mechanism.dissipation, unit)
    done = flow.result("Work done by the loads, at λ = 1", float(mechanism.work[case]), unit)
    upper = flow.result("Upper bound", absorbed / done, symbol="λ_{u}", key="upper", strong=True)
    flow.step("Lower bound: forces in equilibrium", "In parts that stay rigid, one set of many.")
    flow.chart(pictures.forces_picture(collapse))
    factor = flow.result("Load factor that these forces carry", collapse.lower, symbol="λ")
    usage = flow.result("Greatest share of a capacity", float(collapse.usage[1].max()), symbol="u")
    return upper, flow.result(
        "Lower bound", factor / usage, symbol="λ_{l}", key="lower", strong=True
    )


def _described(collapse: Collapse) -> str:
    mechanism, degree = collapse.mechanism, collapse.strength.equilibrium.indeterminacy
    counts = np.bincount(mechanism.hinges.kind, minlength=len(Kind)).tolist()
    parts = [
        f"{count} {word}{'s' * (count > 1)}"
        for count, word in zip(counts, ("hinge", "yielded bar", "slack bar"), strict=True)
        if count
    ]
    text = f"The mechanism has {joined(parts)}; the degree of indeterminacy is {degree}."
    if mechanism.freedoms > 1:
        return f"{text} The collapse is over-complete: this is a mix of mechanisms that tie."
    if len(mechanism.points) <= degree:
        return f"{text} Some forces stay indeterminate, as in any partial collapse."
    return f"{text} The collapse is complete: statics alone gives every force."
