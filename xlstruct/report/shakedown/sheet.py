"""The sheet of shakedown: the data, both limits, and the lower of them."""

import numpy as np

from xlstruct.analysis.plastic.shakedown import Alternation, Shakedown
from xlstruct.analysis.plastic.strength import Kind
from xlstruct.members.properties import property_at
from xlstruct.model import Model
from xlstruct.report.drawing import FULL, HALF
from xlstruct.report.formula import Cell, Expr, Given
from xlstruct.report.functions import MIN
from xlstruct.report.parts.plastic.collapses import LIMIT, MOST_WORKED_MEMBERS
from xlstruct.report.parts.plastic.columns import moment_unit
from xlstruct.report.parts.plastic.pictures import loads_picture
from xlstruct.report.parts.plastic.strengths import Strengths, write_strengths
from xlstruct.report.parts.plastic.wording import assumptions
from xlstruct.report.shakedown.envelope import Ranges, write_envelope
from xlstruct.report.shakedown.incremental import write_incremental
from xlstruct.report.sheet import Sheet
from xlstruct.report.working import Flow, Working

_MOST_DRAWN = 6  # cases
_MOST_HALVED = 8  # members whose loads can be read at half the width of a page


def shakedown_sheet(found: Shakedown) -> Sheet:
    model, page = found.strength.model, Working("Repeated loads", "Shakedown under repeated loads")
    page.section("Answer")
    answer, limits = page.reserve(), []
    ranges = _write_ranges(page, found)
    is_small = len(model.members) <= MOST_WORKED_MEMBERS
    strengths = write_strengths(page, found.strength) if is_small else None
    if found.incremental:
        factor = write_incremental(page, found, found.incremental, ranges, strengths)
        limits.append(answer.result("Incremental collapse", factor, symbol="λ_{s}"))
    else:
        answer.text("No mechanism can grow under these loads, so there is no incremental collapse.")
    if found.alternating:
        factor = _write_alternating(page, found, found.alternating, ranges, strengths)
        limits.append(answer.result("Alternating plasticity", factor, symbol="λ_{a}"))
    else:
        answer.text(
            "The force varies at no section that can yield, so there is no alternating plasticity."
        )
    if limits:
        label = "Shakedown load factor, the lower"
        answer.result(label, MIN(limits), symbol="λ", key="factor", strong=True)
    if found.factors[-1] < 1 - LIMIT:
        answer.warning("The factor is below 1: under these loads there is no shakedown.")
    page.section("Assumptions")
    page.bullets(assumptions(found.strength))
    return page.sheet()


def _write_ranges(flow: Flow, found: Shakedown) -> Ranges:
    model = found.strength.model
    flow.step("Data", "Each case varies freely between these factors, and λ multiplies them all.")
    table, ranges = flow.table(["Case", "Min", "Max"], title="Ranges", formats="typed"), Ranges()
    for name, (low, high) in zip(model.loads.cases, found.ranges.tolist(), strict=True):
        ranges.append((Given(low, f"min {name}"), Given(high, f"max {name}")))
        table.row(name, *ranges[-1])
    acting = np.flatnonzero(found.ranges.any(axis=1))
    # The tendons are drawn on their own sheet.
    _draw_cases(flow, model, np.setdiff1d(acting, model.loads.primary.case).tolist())
    return ranges


def _draw_cases(flow: Flow, model: Model, cases: list[int]) -> None:
    if len(cases) <= _MOST_DRAWN and len(model.members) <= MOST_WORKED_MEMBERS:
        width = HALF if len(cases) > 1 and len(model.members) <= _MOST_HALVED else FULL
        flow.charts(*(loads_picture(model, case, width) for case in cases))


def _write_alternating(
    flow: Flow, found: Shakedown, limit: Alternation, ranges: Ranges, strengths: Strengths | None
) -> Cell:
    strength, point, model = limit.strength, limit.point, limit.strength.model
    bends = strength.limits.kind[point.limit[0]] == Kind.HINGE
    flow.step(
        "Alternating plasticity",
        "A section yields to and fro once its elastic range is twice "
        + ("the moment at first yield" if bends else "its axial capacity")
        + ". This is the worst section of all.",
        "λ_{a} (M_{greatest} − M_{least}) = 2 M_{p} / shape factor"
        if bends
        else "λ_{a} (N_{greatest} − N_{least}) = 2 N_{p}",
    )
    (section,) = write_envelope(flow, found, strength, point, ranges)
    place = strength.member[point.limit], strength.x(point)
    shape = float(property_at(model, "shape_factor", *place)[0]) if bends else 1.0
    capacity: Expr
    if strengths:
        (piece,), (t,) = strength.on_piece(point)
        capacity = Cell(strengths.capacity("Mp" if bends else "Np", int(piece), float(t)))
    else:
        capacity = Given(shape * abs(section.scale) * float(point.of(strength.limits.capacity)[0]))
    if bends:
        capacity = flow.result("Plastic moment", capacity, moment_unit(model), symbol="M_{p}")
        capacity /= flow.given("Shape factor", shape, key="shape factor")
    else:
        unit = model.settings.units.force
        capacity = flow.result("Axial capacity", capacity, unit, symbol="N_{p}")
    factor = 2 * capacity / (section.greatest - section.least)
    return flow.result(
        "Limit of alternating plasticity", factor, symbol="λ_{a}", key="alternating", strong=True
    )
