"""The calculation sheet of the failure load: Rankine's formula, then hinge by hinge."""

from collections.abc import Sequence

import numpy as np

from xlstruct.analysis.stability.failure import Event, Failure
from xlstruct.analysis.stability.fields import DeflectedDiagrams
from xlstruct.model import Model
from xlstruct.report.failure.limits import Limits
from xlstruct.report.failure.pictures import Gauge, curves_chart, failure_charts, gauge_of
from xlstruct.report.formula import Cell, Given, Operand
from xlstruct.report.number_formats import decimals_for
from xlstruct.report.parts import stability
from xlstruct.report.parts.tendons import tendon_notes
from xlstruct.report.sheet import Sheet
from xlstruct.report.tabulation import Header
from xlstruct.report.working import Flow, Working

_MOST_SHOWN = 3  # loadings
_SMALL = 30  # members; a larger frame shows one loading


def failure_sheet(found: Sequence[Limits], warnings: Sequence[str]) -> Sheet:
    sheet, model = Working("Failure", "Failure load"), found[0].buckling.model
    sheet.section("Answer")
    answer = sheet.reserve()
    for sentence in warnings:
        sheet.warning(sentence)
    bars = np.any([limits.buckling.unchecked for limits in found], axis=0)
    if bars.any():
        sheet.warning(stability.unchecked_sentence(model, bars))
    for sentence in tendon_notes(model):
        sheet.text(f"{sentence} λ scales the prestress too.")
    sheet.note(stability.SCOPE)
    rankine = _rankine(sheet, found)
    headers = ["Loading", "Rankine λ_{R}", "Elastic-plastic λ_{f}", "Hinges"]
    table = answer.table(headers, title="Load factors at failure")
    for limits, estimate in zip(found, rankine, strict=True):
        count = sum(h.is_open for h in limits.failure.stage.hinges) if limits.failure else None
        absent = "none" if estimate is None else "not found"
        factor = stability.factor_cell(limits.factor) if limits.failure else absent
        shown = absent if estimate is None else Cell(estimate, decimals=estimate.decimals)
        table.row(limits.name, shown, factor, count)
    names, most = [one.name for one in found], _MOST_SHOWN if len(model.members) <= _SMALL else 1
    worked = stability.to_show(model, names, [-one.factor for one in found], most)
    for limits in (found[index] for index in worked):
        if limits.failure:
            _hinge_by_hinge(sheet, limits, limits.failure)
    if len(worked) < len(found):
        sheet.note("Name a loading in the setting Diagram case to see its hinges.")
    return sheet.sheet()


def _rankine(flow: Flow, found: Sequence[Limits]) -> list[Cell | None]:
    flow.step(
        "Rankine-Merchant load",
        "An estimate from the rigid-plastic collapse factor and the elastic critical factor. A "
        "limit that does not exist is left blank, and drops out.",
        "1/λ_{R} = 1/λ_{p} + 1/λ_{cr}",
    )
    headers = ["Loading", "Collapse λ_{p}", "Critical λ_{cr}", "λ_{cr}/λ_{p}", "Rankine λ_{R}"]
    table, results = flow.table(headers), list[Cell | None]()
    for limits in found:
        collapse, critical = (
            Given(value, f"{key} {limits.name}", decimals_for(value)) if value > 0 else None
            for key, value in (("collapse", limits.collapse), ("critical", limits.critical))
        )
        estimate: Cell | None = critical if collapse is None else collapse
        ratio = None
        if collapse is not None and critical is not None:
            ratio = Cell(
                critical / collapse, decimals=decimals_for(critical.number / collapse.number)
            )
            formula = 1 / (1 / collapse + 1 / critical)
            estimate = Cell(formula, f"rankine {limits.name}", decimals_for(formula.number))
        table.row(limits.name, collapse, critical, ratio, estimate)
        results.append(estimate)
    return results


def _hinge_by_hinge(flow: Flow, limits: Limits, failure: Failure) -> None:
    model, gauge = limits.buckling.model, gauge_of(failure.path[-1])
    units = model.settings.units
    flow.step(
        f"Hinge by hinge, loading {limits.name}",
        "The load rises in proportion, with equilibrium on the deflected shape. Each hinge holds "
        "its plastic moment and takes stiffness away. The deteriorated critical factor is that of "
        "the structure with its hinges as pins, under its axial forces at the time, all scaled.",
    )
    flow.text(f"The structure fails because {failure.cause.value}.")
    flow.note(
        f"Movement: {gauge.name[0].lower()}{gauge.name[1:]}. x is where a hinge first forms; under "
        "a distributed load it then follows the peak of the moment. M and N act there at the time."
    )
    headers: list[Header] = ["Hinge", "Member", ("x", units.length), "Event"]
    headers += [("M", units.moment), ("N", units.force), "λ", ("Movement", units.deflection)]
    table = flow.table([*headers, "Critical λ"])
    table.row(None, None, None, "Elastic", None, None, 0.0, 0.0, _critical(limits.critical))
    for count, event in enumerate(failure.events, 1):
        factor = Cell(event.factor, f"event {limits.name} {count}")
        table.row(*_event_row(model, event, factor, failure, gauge))
    moved = gauge.of(failure.path[-1])
    factor = Cell(failure.factor, f"failure {limits.name}")
    table.total(None, None, None, "Failure", None, None, factor, moved)
    if failure.factor > 1.01 * limits.collapse:
        flow.note(
            "This is above the collapse factor: tension on the deflected shape carries the rest."
        )
    flow.chart(curves_chart(limits, failure, gauge))
    if failure.events:
        flow.charts(*failure_charts(failure))


def _event_row(
    model: Model, event: Event, factor: Cell, failure: Failure, gauge: Gauge
) -> "list[Operand | None]":
    hinge, site = event.hinge, event.hinge.site
    if event.unloads:
        what = "Unloads"
    elif site.bending:
        what = f"Hinge at {'+' if site.bending > 0 else '−'}Mp"
    else:
        what = f"Yields in {'tension' if site.axial > 0 else 'compression'}"
    state = next(state for state in failure.path if state.factor == event.factor)
    diagrams, place = DeflectedDiagrams.of([state]), (np.array([site.member]), np.array([hinge.x]))
    # A load at the hinge gives M or N two values; the one that yields uses more of the capacity.
    moment, force = max(
        ([float(diagrams[q].at(*place, after)[0, 0]) for q in "MN"] for after in (False, True)),
        key=lambda pair: site.bending * pair[0] + site.axial * pair[1],
    )
    moment *= model.settings.units.moment_scale
    force *= abs(force) > 1e-9 * state.factor * state.loading.scale
    return [
        str(hinge.number), model.members.names[site.member], hinge.x if site.bending else None,
        what, moment if site.bending else None, force, factor, gauge.of(state),
        _critical(event.critical_factor()),
    ]  # fmt: skip


def _critical(factor: float) -> Operand:
    return "none" if np.isnan(factor) else stability.factor_cell(factor)
