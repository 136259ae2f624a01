"""The calculation sheet of second-order analysis: results beside the linear ones, and a check."""

from collections.abc import Sequence

import numpy as np

from xlstruct.analysis.stability.hand_check import HandCheck
from xlstruct.report.chart import Chart
from xlstruct.report.drawing import FULL, HALF, Canvas, Ordinates, pens
from xlstruct.report.formula import Cell, Operand
from xlstruct.report.parts import stability
from xlstruct.report.second_order.comparison import Comparison, Pair
from xlstruct.report.second_order.distribution import DistributionCheck
from xlstruct.report.sheet import Sheet
from xlstruct.report.tabulation import Header
from xlstruct.report.working import Flow, Working

_MOST_SHOWN = 4  # loadings


def second_order_sheet(comparison: Comparison, warnings: Sequence[str]) -> Sheet:
    sheet, solved = Working("Second order", "Second-order analysis"), comparison.solved
    sheet.section("Answer")
    for sentence in warnings:
        sheet.warning(sentence)
    if not solved.states:
        return sheet.sheet()
    model = solved.model
    sheet.text(
        "Equilibrium is taken on the deflected shape: the sway of the joints (P-Δ) and the bow of "
        f"each member (P-δ), with the axial forces iterated. {stability.lean_note(model)}"
    )
    for sentence in stability.tendon_sentences(solved.states[0].system.mesh.model):
        sheet.text(f"{sentence} Moments are resultants: they include the primary moment −Pe.")
    _answer(sheet, comparison)
    sheet.note(stability.SCOPE)
    if comparison.leans:
        sheet.note(
            "A ratio includes what the lean adds, so it can exceed the amplification "
            "1/(1 − 1/λ_{cr}). Clear the setting Out of plumb to see the amplification alone."
        )
    severity = abs(comparison.moments.second).max(axis=1).tolist()
    most = _MOST_SHOWN if len(model.members) <= stability.MOST_LISTED else 1
    shown = stability.to_show(model, solved.names, severity, most)
    for loading in shown:
        sheet.step(f"Amplification, loading {solved.names[loading]}")
        sheet.charts(*_charts(comparison, loading))
        _members(sheet, comparison, loading)
    check = HandCheck(solved.states[shown[0]])
    if check.obstacle:
        sheet.note(
            f"The hand check by moment distribution is left out: {check.obstacle}. XS_Checks "
            "confirms equilibrium on the deflected shape."
        )
    else:
        DistributionCheck(sheet, check).place(solved.names[shown[0]])
    if len(solved.names) > 1:
        sheet.note(
            "The XS_SecondOrder tables and XS_Amplification hold every loading. Name one in the "
            "setting Diagram case to see it first."
        )
    return sheet.sheet()


def _three(pair: Pair, loading: int, item: int) -> "list[Operand | None]":
    """The sizes, linear and second order, and their ratio as a formula."""
    linear, second = (
        Cell(abs(float(values[loading, item]))) for values in (pair.linear, pair.second)
    )
    has_ratio = pair.ratio[loading, item] >= 0
    return [linear, second, Cell(second / linear, decimals=3) if has_ratio else None]


def _headers(unit: str) -> list[Header]:
    return [("Linear", unit), ("2nd order", unit), "Ratio"]


def _answer(flow: Flow, comparison: Comparison) -> None:
    model, unit = comparison.solved.model, comparison.results.unit
    parts = [("Greatest moment", "Member", "M", comparison.moments, model.members.names)]
    if not comparison.moments.second.any():
        parts = [
            ("Greatest movement D", "Member", "D", comparison.deflections, model.members.names)
        ]
    if comparison.sways.second.any():
        parts.append(("Greatest sway Ux", "Node", "Ux", comparison.sways, model.nodes.names))
    headers: list[Header] = ["Loading"]
    for _, item, quantity, _, _ in parts:
        headers += [item, *_headers(unit(quantity))]
    table = flow.table(headers, groups=[("", 1), *((part[0], 4) for part in parts)])
    for loading, name in enumerate(comparison.solved.names):
        row: list[Operand | None] = [name]
        for *_, pair, names in parts:
            greatest = pair.greatest(loading)
            row += [names[greatest], *_three(pair, loading, greatest)]
        table.row(*row)


def _members(flow: Flow, comparison: Comparison, loading: int) -> None:
    model, unit = comparison.solved.model, comparison.results.unit
    sizes = abs(comparison.moments.second[loading])
    bends = bool(sizes.any())
    chosen = stability.listed(sizes if bends else abs(comparison.deflections.second[loading]))
    of_moment = [*_headers(unit("M")), ("At x", model.settings.units.length)] * bends
    groups = [("", 1), *[("Greatest moment |M|", 4)] * bends, ("Greatest movement |D|", 3)]
    table = flow.table(["Member", *of_moment, *_headers(unit("D"))], groups=groups)
    for member in chosen.tolist():
        place = float(comparison.places[loading, member]) if sizes[member] else None
        moments = [*_three(comparison.moments, loading, member), place] * bends
        movements = _three(comparison.deflections, loading, member)
        table.row(model.members.names[member], *moments, *movements)
    if len(chosen) < len(sizes):
        flow.note(f"Of {len(sizes):,} members, the {len(chosen)} with the greatest values.")


def _charts(comparison: Comparison, loading: int) -> list[Chart]:
    solved, model = comparison.solved, comparison.solved.model
    units, index, scale = (
        model.settings.units,
        solved.loadings[loading],
        solved.force_scale[loading],
    )
    wide, high = np.ptp(model.nodes.xyz[:, :2], axis=0)
    width = HALF if wide <= 2.2 * high and len(model.members) <= stability.MOST_LISTED else FULL
    own = solved.diagrams.of(solved.states[loading : loading + 1], resultant=True)
    second = Ordinates.of(own, "M", 0, force_scale=scale)
    linear = Ordinates.of(solved.linear.diagrams, "M", index, force_scale=scale)
    peak = max(abs(second.value).max(), abs(linear.value).max())
    charts = []
    if peak:
        canvas = Canvas(
            model, f"Second-order moments ({units.moment})", width=width, max_height=420
        )
        canvas.structure()
        canvas.diagram(second, "M", scale=units.moment_scale, peak=peak, hatch=False)
        canvas.diagram(linear, "M", pen=pens.CURVES[1], peak=peak, labels=False, hatch=False)
        canvas.node_names()
        canvas.caption("On the tension side. Dashed: linear.")
        member = comparison.moments.greatest(loading)
        if (ratio := comparison.moments.ratio[loading, member]) > 0:
            canvas.caption(f"Greatest, in {model.members.names[member]}: {ratio:.3f} × linear.")
        charts.append(canvas.chart())
    canvas = Canvas(
        model, f"Second-order deflections ({units.deflection})", width=width, max_height=420
    )
    canvas.structure(pens.FAINT)
    canvas.deflected(own, 0)
    canvas.node_names()
    return [*charts, canvas.chart()]
