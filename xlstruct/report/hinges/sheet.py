"""The sheet of a hinge-by-hinge analysis."""

from collections.abc import Sequence as Many

import numpy as np

from xlstruct.analysis.plastic.sequence import Event, Sequence
from xlstruct.analysis.plastic.strength import Kind
from xlstruct.members.piecewise import evaluate
from xlstruct.model import Floats, Model
from xlstruct.report.formula import Cell, Given, Operand
from xlstruct.report.hinges.movements import (
    furthest_movement,
    load_deflection,
    span_deflections,
    write_movements,
)
from xlstruct.report.parts.plastic import pictures
from xlstruct.report.parts.plastic.collapses import LIMIT, worked_loadings
from xlstruct.report.parts.plastic.columns import moment_unit
from xlstruct.report.parts.plastic.wording import BELOW_ONE, assumptions, named
from xlstruct.report.sheet import Sheet
from xlstruct.report.stiffness.tables import shown_unit
from xlstruct.report.tabulation import Header
from xlstruct.report.working import Flow, Working

_MOST_STAGED = 14  # hinges whose moments are worked stage by stage
_MOST_LISTED = 80


def hinge_sheets(sequences: Many[Sequence], programs: Floats) -> list[Sheet]:
    """`programs` are the collapse factors of the linear program."""
    strength = sequences[0].strength
    names = strength.model.loads.cases
    ends = np.array([one.factor if one.events else np.nan for one in sequences]) + 0 * programs
    worked, sheets = worked_loadings(strength.model, ends), []
    for case in worked:
        tab = f"Hinges {names[case]}" if len(worked) > 1 else "Hinge by hinge"
        page = Working(tab, f"Hinge by hinge under {named(strength.model, case)}")
        _write(page, sequences[case], float(programs[case]))
        if len(worked) < len(names):
            page.note("XS_Hinges has the other loadings. Name one in Diagram case to see it here.")
        page.section("Assumptions")
        growth = (
            "Everything in the loading grows with λ, settlement, temperature and misfit included."
        )
        elastic = "A section is elastic up to Mp, and a hinge has no length."
        if strength.model.members.is_bar.all():
            elastic = "A bar is elastic up to Np."
        page.bullets([growth, elastic, *assumptions(strength)])
        sheets.append(page.sheet())
    return sheets


def _write(page: Flow, sequence: Sequence, program: float) -> None:
    model, events = sequence.strength.model, sequence.events
    page.section("Answer")
    answer = page.reserve()
    member, x = np.array([e.member for e in events]), np.array([e.x for e in events])
    numbers = [str(number) for number in range(1, len(events) + 1)]
    bends = any(event.kind == Kind.HINGE for event in events)
    order = "The order in which " + ("hinges form" if bends else "bars yield")
    page.chart(pictures.order_picture(model, member, x, numbers, order))
    if bends:
        page.step("The hinges in order", "Rotations are those reached when the last hinge forms.")
    else:
        page.step("The bars in order", "Extensions are the plastic ones when the last bar yields.")
    _event_table(page, model, events)
    word = "hinge" if all(event.kind == Kind.HINGE for event in events) else "yield"
    page.step(
        "Load and deflection",
        f"Each {word} makes the structure softer, and the last makes it a mechanism.",
    )
    spans = span_deflections(sequence)
    name, furthest = furthest_movement(sequence, spans)
    page.chart(load_deflection(sequence, name, furthest))
    last: Operand = events[-1].factor
    if len(events) <= _MOST_STAGED:
        last = _stage_table(page, sequence)
    write_movements(page, sequence, spans)

    answer.result(f"Load factor at the first {word}", events[0].factor, symbol="λ_{1}")
    if sequence.factor > events[-1].factor * (1 + LIMIT / 10):
        answer.result("Load factor at the last hinge", last)
        answer.note("The hinges make a mechanism only after they have travelled further.")
        last = sequence.factor
    final = answer.result("Collapse load factor", last, symbol="λ_{c}", key="factor", strong=True)
    other = answer.result("The same by the linear program", program)
    answer.check("The two agree", final, other, tolerance=LIMIT)
    unit, scale = shown_unit(model, "Ux")
    answer.result(
        f"{name}, at the last {word}", float(furthest[sequence.last] * scale), unit, key="movement"
    )
    if sequence.factor < 1 - LIMIT:
        answer.warning(BELOW_ONE)


def _has_travelled(model: Model, event: Event) -> bool:
    moved = abs(event.final_x - event.x) > 1e-3 * model.lengths[event.member]
    return bool(moved) or event.final_member != event.member


def _event_table(flow: Flow, model: Model, events: list[Event]) -> None:
    units, (unit, scale) = model.settings.units, shown_unit(model, "Ux")

    def travelled(event: Event) -> str | None:
        if not _has_travelled(model, event):
            return None
        return f"{model.members.names[event.final_member]} at {event.final_x:.4g} {units.length}"

    def given(value: float, shown: bool = True) -> float | None:
        return value if shown and np.isfinite(value) else None

    headers: list[Header] = [
        "No.",
        "λ",
        "Member",
        ("x", units.length),
        ("M", moment_unit(model)),
    ]
    headers += [
        ("N", units.force),
        ("Rotation", "rad"),
        ("Extension", unit),
        "Unloads at λ",
        "Travels to",
    ]
    stretches = any(event.kind == Kind.HINGE and event.extension for event in events)
    rows: list[list[Operand | None]] = [
        [
            str(number), e.factor, model.members.names[e.member], given(e.x),
            given(e.moment, e.kind == Kind.HINGE),
            given(e.axial, e.kind != Kind.HINGE or stretches),
            given(e.rotation, e.kind == Kind.HINGE), given(e.extension * scale, bool(e.extension)),
            given(e.closed), travelled(e),
        ]
        for number, e in enumerate(events[:_MOST_LISTED], 1)
    ]  # fmt: skip
    used = [i for i in range(len(headers)) if any(row[i] is not None for row in rows)]
    table = flow.table([headers[i] for i in used])
    for row in rows:
        table.row(*(row[i] for i in used))
    if len(events) > _MOST_LISTED:
        flow.note(f"These are the first {_MOST_LISTED} of {len(events)}. All are in XS_Hinges.")


def _stage_table(flow: Flow, sequence: Sequence) -> Cell:
    """Returns the factor at which the last hinge forms."""
    model, events = sequence.strength.model, sequence.events
    bends = np.array([event.kind == Kind.HINGE for event in events])
    force, rate_of = ("M", "m") if bends.any() else ("N", "n")
    flow.step(
        "Stage by stage",
        "In each stage the hinges so far act as pins, and an elastic analysis gives the rise m in "
        "each moment for a unit rise in λ (its mean, where a hinge travels). The stage ends when "
        "one more section yields." + " For a bar, read N for M." * (not bends.all())
        if bends.any()
        else "In each stage the yielded bars take no more, and an elastic analysis gives the rise "
        "n in each force for a unit rise in λ. The stage ends when one more bar yields.",
        f"Δλ = ({force}_{{yield}} − {force}) / {rate_of}",
    )
    units = np.where(bends, moment_unit(model), model.settings.units.force).tolist()
    headers = [(f"No. {number}", unit) for number, unit in enumerate(units, 1)]
    table = flow.table(["Stage", "λ", *headers], labels=2)
    piece, t = np.array([e.piece for e in events]), np.array([e.t for e in events])
    limits = [
        Given(e.moment if e.kind == Kind.HINGE else e.axial, f"yield {i}")
        for i, e in enumerate(events, 1)
    ]
    table.row(f"{force}_{{yield}}", None, *limits)
    factor: Operand = 0
    forces: list[Operand] = [0] * len(events)
    before, reached = 0.0, np.zeros(len(events))
    for stage, state in enumerate(dict.fromkeys(event.state for event in events), 1):
        moment, axial = evaluate(sequence.section_forces(state)[:, piece], t)
        now = np.where(bends, moment, axial)
        rise = float(sequence.factors[state]) - before
        change = np.where(abs(now - reached) > 1e-9 * abs(now).max(), now - reached, 0.0)
        rates = [Cell(rate) for rate in (change / rise).tolist()]
        ending = next(i for i, event in enumerate(events) if event.state == state)
        live = abs(change[ending]) > 1e-4 * abs(now[ending])
        step = Cell((limits[ending] - forces[ending]) / rates[ending] if live else rise)
        table.row(f"{stage}: Δλ and {rate_of}", step, *rates, rule=True)
        totals = [Cell(old + step * rate) for old, rate in zip(forces, rates, strict=True)]
        factor = total = Cell(factor + step)
        table.row(f"{stage}: λ and {force}", total, *totals, strong=True)
        forces, before, reached = list(totals), before + rise, now
    if any(_has_travelled(model, event) for event in events):
        flow.note("Each M is where its hinge formed, so it falls below Mp as the hinge moves on.")
    if any(event.kind == Kind.HINGE and event.extension for event in events):
        flow.note("Axial force reduces Mp, so a hinge's moment goes on changing after it forms.")
    return total
