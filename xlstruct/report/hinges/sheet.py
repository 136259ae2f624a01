"""The sheet of a hinge-by-hinge analysis."""

from collections.abc import Sequence as Many

import numpy as np

from xlstruct.analysis.plastic.sequence import Event, Sequence
from xlstruct.analysis.plastic.strength import Kind
from xlstruct.model import Floats
from xlstruct.report.formula import Operand
from xlstruct.report.hinges.movements import (
    furthest_movement,
    load_deflection,
    span_deflections,
    write_movements,
)
from xlstruct.report.hinges.stages import MOST_STAGED, write_stages
from xlstruct.report.parts.lean_table import Row, lean_table
from xlstruct.report.parts.plastic import pictures
from xlstruct.report.parts.plastic.collapses import LIMIT, MOST_WORKED_MEMBERS, worked_loadings
from xlstruct.report.parts.plastic.columns import moment_unit
from xlstruct.report.parts.plastic.wording import BELOW_ONE, assumptions, named, self_strains
from xlstruct.report.sheet import Sheet
from xlstruct.report.stiffness.tables import shown_unit
from xlstruct.report.tabulation import Header
from xlstruct.report.working import Flow, Working

_MOST_LISTED = 80
_LARGE_ROTATION = 0.2  # rad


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
        if len(worked) < np.isfinite(ends).sum():
            page.note("XS_Hinges has the other loadings. Name one in Diagram case to see it here.")
        page.section("Assumptions")
        strains = self_strains(strength.model, case)
        growth = (
            "The whole loading grows with λ" + f", its {strains} included" * bool(strains) + "."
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
    if len(model.members) <= MOST_WORKED_MEMBERS:
        page.chart(pictures.loads_picture(model, sequence.case))
    if bends:
        page.step("The hinges in order", "Rotations are those reached when the last hinge forms.")
    else:
        page.step("The bars in order", "Extensions are the plastic ones when the last bar yields.")
    _event_table(page, sequence)
    page.chart(pictures.order_picture(model, member, x, numbers, order))
    word = _word_for(events)
    page.step(
        "Load and deflection",
        f"Each {word} makes the structure softer, and the last makes it a mechanism.",
    )
    spans = span_deflections(sequence)
    name, furthest = furthest_movement(sequence, spans)
    page.chart(load_deflection(sequence, name, furthest))
    last: Operand = events[-1].factor
    if len(events) <= MOST_STAGED:
        last = write_stages(page, sequence)
    else:
        page.note(f"Past {MOST_STAGED} hinges, the stages are too many to be worked one by one.")
    write_movements(page, sequence, spans)
    _write_answer(answer, sequence, last, program)
    unit, scale = shown_unit(model, "Ux")
    movement = float(furthest[sequence.last] * scale)
    answer.result(f"{name}, at the last {word}", movement, unit, key="movement")
    _write_warnings(answer, sequence)


def _word_for(events: list[Event]) -> str:
    return "hinge" if all(event.kind == Kind.HINGE for event in events) else "yield"


def _write_answer(answer: Flow, sequence: Sequence, last: Operand, program: float) -> None:
    events, word = sequence.events, _word_for(sequence.events)
    answer.result(f"Load factor at the first {word}", events[0].factor, symbol="λ_{1}")
    if sequence.factor > events[-1].factor * (1 + LIMIT / 10):
        answer.result("Load factor at the last hinge", last)
        answer.note("The hinges make a mechanism only after they have travelled further.")
        last = sequence.factor
    final = answer.result("Collapse load factor", last, symbol="λ_{c}", key="factor", strong=True)
    other = answer.result("The same by the linear program", program)
    answer.check("The two agree", final, other, tolerance=LIMIT)


def _write_warnings(answer: Flow, sequence: Sequence) -> None:
    if sequence.factor < 1 - LIMIT:
        answer.warning(BELOW_ONE)
    if (rotation := max(abs(event.rotation) for event in sequence.events)) > _LARGE_ROTATION:
        answer.warning(
            f"Collapse needs a hinge to turn through {rotation:.2g} rad, which is no small "
            "deflection. The structure may fail before it."
        )


def _event_table(flow: Flow, sequence: Sequence) -> None:
    model, events = sequence.strength.model, sequence.events
    units, (unit, scale), names = model.settings.units, shown_unit(model, "Ux"), model.members.names

    def given(value: float, shown: bool = True) -> float | None:
        return value if shown and np.isfinite(value) else None

    headers: list[Header] = [
        "No.", "λ", "Member", ("x", units.length), ("M", moment_unit(model)), ("N", units.force),
        ("Rotation", "rad"), ("Extension", unit), "Unloads at λ", "Final member",
        ("Final x", units.length),
    ]  # fmt: skip
    stretches = any(event.kind == Kind.HINGE and event.extension for event in events)
    rows = list[Row]()
    for number, e in enumerate(events[:_MOST_LISTED], 1):
        bends = e.kind == Kind.HINGE
        rows.append([
            str(number), e.factor, names[e.member], given(e.x), given(e.moment, bends),
            given(e.axial, stretches or not bends), given(e.rotation, bends),
            given(e.extension * scale, stretches or not bends), given(e.closed),
            names[e.final_member] if e.final_member != e.member else None,
            given(e.final_x, sequence.has_travelled(e)),
        ])  # fmt: skip
    lean_table(flow, headers, rows)
    if any(map(sequence.has_travelled, events)):
        flow.note("A hinge under distributed load travels with the peak, from x to its final x.")
    if len(events) > _MOST_LISTED:
        flow.note(f"These are the first {_MOST_LISTED} of {len(events)}. All are in XS_Hinges.")
