"""The working of pattern loading: each span's effect at each governing section, summed live."""

from dataclasses import dataclass

import numpy as np

from xlstruct.model import Floats
from xlstruct.report.drawing import figures
from xlstruct.report.formula import Cell, Given, combine
from xlstruct.report.functions import MAX, MIN
from xlstruct.report.pattern.governing import EXTREMES, Governing
from xlstruct.report.pattern.pictures import envelope_charts, pattern_chart
from xlstruct.report.sheet import Sheet
from xlstruct.report.stiffness.tables import shown_unit
from xlstruct.report.tabulation import Header
from xlstruct.report.working import Flow, Working

_MOST_ROWS, _MOST_COLUMNS = 40, 12
_TITLES = {"M": "Moments", "V": "Shears", "N": "Axial forces, tension positive"}


@dataclass(frozen=True, eq=False)
class _Row:
    name: str
    x: float | None
    loading: int
    by_case: Floats  # the effect of each case of the divided model, as shown


def pattern_sheet(found: Governing) -> Sheet:
    model, patterned = found.model, found.patterned
    working = Working("Pattern loading", f"Pattern loading of case {found.case}")
    working.section("Answer")
    answer = working.reserve()
    working.charts(*(pattern_chart(found, index) for index in range(2)))
    together = "" if len(model.combinations) else " With no combinations, all cases act together."
    working.step(
        "Method",
        f"Case {found.case} is analysed on each span alone, giving an effect E_{{i}}. A span is "
        "loaded where that makes things worse. E_{0} is the factored effect of all other loads, "
        f"and γ the factor on the patterned case.{together}",
        "E_{max} = E_{0} + Σ max(0, γ E_{i}),   E_{min} = E_{0} + Σ min(0, γ E_{i})",
    )
    factors = {}
    for loading in found.strength.tolist():
        name, factor = patterned.names[loading], float(patterned.factors[loading, patterned.case])
        label = f"Factor on {found.case}" + f" in {name}" * bool(len(model.combinations))
        factors[loading] = working.given(label, factor, symbol="γ", key=f"factor {name}")
    combined = "" if together else ", and every combination above"
    working.step("Envelopes", f"Over every pattern{combined}.")
    working.charts(*envelope_charts(found))
    for quantity in found.worked:
        _place_force(working, answer, found, quantity, factors)
    working.step("Vertical reactions", "Upward is positive.")
    for index in range(2):
        _table(working, found, "Fy", index, _reaction_rows(found, index), factors)
    if max(len(model.members), len(model.supports)) > _MOST_ROWS:
        working.note(f"Each table has its {_MOST_ROWS} worst. XS_PatternEnvelope has every member.")
    return working.sheet()


def _place_force(
    working: Flow, answer: Flow, found: Governing, quantity: str, factors: dict[int, Cell]
) -> None:
    model, patterned = found.model, found.patterned
    working.step(_TITLES[quantity], "At the worst section of each member; any x is from Start.")
    for index, word in enumerate(EXTREMES):
        rows, at = _member_rows(found, quantity, index), found.overall(quantity, index)
        sums = _table(working, found, quantity, index, list(rows.values()), factors)
        row = rows[at[2]]
        x = "" if row.x is None else f" at {figures(row.x)} {model.settings.units.length}"
        answer.result(
            f"{word} {quantity}: {row.name}{x}, {patterned.names[row.loading]}",
            sums[list(rows).index(at[2])],
            shown_unit(model, quantity)[0],
            key=f"{word} {quantity}",
            strong=True,
        )


def _member_rows(found: Governing, quantity: str, index: int) -> dict[int, _Row]:
    worst, diagram = found.patterned.worst(quantity), found.patterned.solution.diagrams[quantity]
    loading = found.loading(worst.value, index)
    size = (1 - 2 * index) * worst.value[index, loading, np.arange(len(loading))]
    size[~found.shown(quantity, worst.value).any(axis=(0, 1))] = -np.inf  # it never has this force
    size[found.overall(quantity, index)[2]] = np.inf
    member = np.argsort(-size, kind="stable")[:_MOST_ROWS]
    member = np.sort(member[size[member] > -np.inf])
    at = index, loading[member], member
    effects = found.shown(quantity, diagram.at(member, worst.x[at], worst.after[at])).T
    loads = found.model.loads
    is_uniform = quantity == "N" and not len(loads.lines) + len(loads.points)
    places = [None] * len(member) if is_uniform else worst.x[at].tolist()
    return {
        one: _Row(found.model.members.names[one], x, int(loading[one]), effect)
        for one, x, effect in zip(member.tolist(), places, effects, strict=True)
    }


def _reaction_rows(found: Governing, index: int) -> list[_Row]:
    model, effects = found.model, found.reactions
    bounds = found.patterned.bounds(effects)
    loading = found.loading(bounds, index)
    size = (1 - 2 * index) * bounds[index, loading, np.arange(len(loading))]
    return [
        _Row(model.nodes.names[model.supports.node[i]], None, int(loading[i]), effects[:, i])
        for i in np.sort(np.argsort(-size, kind="stable")[:_MOST_ROWS])
    ]


def _table(
    flow: Flow,
    found: Governing,
    quantity: str,
    index: int,
    rows: list[_Row],
    factors: dict[int, Cell],
) -> list[Cell]:
    """Returns each row's sum."""
    patterned, unit = found.patterned, shown_unit(found.model, quantity)[0]
    is_grouped = len(patterned.spans) > _MOST_COLUMNS
    spans = ["Σ positive", "Σ negative"] if is_grouped else patterned.spans
    several = len(factors) > 1
    keys: list[Header] = ["Support" if quantity == "Fy" else "Member", *["Case"] * several]
    keys += [("x", found.model.settings.units.length)] * (rows[0].x is not None)
    name = f"{quantity}_{{{('max', 'min')[index]}}}"
    table = flow.table(
        [*keys, (name, unit), ("E_{0}", unit), *((span, unit) for span in spans)],
        title=f"{EXTREMES[index]} {quantity}",
        groups=[("", len(keys) + 2), (f"E_{{i}}: {found.case} on", len(spans))],
    )
    sums, worse = [], (MAX, MIN)[index]
    for row in rows:
        fixed, parts = patterned.terms(row.by_case)
        if is_grouped:
            parts = np.array([parts.clip(0).sum(), parts.clip(None, 0).sum()])
        stays, effects = Given(float(fixed[row.loading])), [Given(e) for e in parts.tolist()]
        added = combine([(1, worse(0, factors[row.loading] * effect)) for effect in effects])
        sums.append(Cell(stays + added))
        place = [] if row.x is None else [row.x]
        table.row(
            row.name, *[patterned.names[row.loading]] * several, *place, sums[-1], stays, *effects
        )
    return sums
