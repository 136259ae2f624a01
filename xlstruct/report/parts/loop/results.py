"""The outcome of the column analogy or the elastic centre: its check, headline and sheet.

The working is run once on every case, for the check, and again on the cases that the sheet shows.
"""

from typing import TYPE_CHECKING

import numpy as np

from xlstruct.analysis.loop import Gauge, Loop
from xlstruct.analysis.stiffness import Solution
from xlstruct.members.diagrams import Diagrams
from xlstruct.model import Floats
from xlstruct.report.outcome import Outcome
from xlstruct.report.parts import bending_only
from xlstruct.report.parts.load_sketches import load_sketches
from xlstruct.report.parts.loop import pictures
from xlstruct.report.parts.loop.answer import place_answer
from xlstruct.report.parts.loop.calculation import Calculation, LoopMethod
from xlstruct.report.parts.loop.moments import reaction_gauges, tension_gauges
from xlstruct.report.parts.showing import require_loads, worked_cases
from xlstruct.report.sheet import Sheet
from xlstruct.report.working import Working

if TYPE_CHECKING:
    from xlstruct.report.study import Study


def report_loop(study: "Study", method: LoopMethod, loop: Loop) -> Outcome:
    model, title = study.model, method.name.capitalize()
    require_loads(model)
    reference = bending_only.reference_solution(study, inextensible=loop.straight is None)
    ours = Calculation(Working(title), method, loop, range(len(model.loads.cases)))
    elements = reference.elements
    diagrams = Diagrams(elements, ours.basic_forces(elements), factors=model.loading_factors)
    errors = _errors(ours, diagrams, reference)
    notes = bending_only.neglect_notes(method.name, study, reference, "M")

    def sheets() -> list[Sheet]:
        sheet, cases = Working(title), worked_cases(model)
        sheet.section("Answer")
        answer = sheet.reserve()
        shown = Calculation(sheet, method, loop, cases)
        shown.data.sketch.charts(*load_sketches(model, cases))
        shown.released.chart(pictures.released_sketch(loop, shown.cuts))
        shown.working.draw()
        sheet.text("Moments are drawn on the tension side, with each member's own sign.")
        sheet.charts(*pictures.moment_sketches(loop, diagrams, cases, reference.force_scale))
        place_answer(sheet, answer, shown)
        bending_only.place_verdict(answer, model, cases, float(errors.max()), notes)
        return [sheet.sheet()]

    name = f"{method.name}: moments and reactions against the stiffness method, in bending alone"
    return Outcome(
        sheets=sheets,
        checks=bending_only.checks_of(name, model, errors),
        headlines=lambda: [bending_only.largest_headline(method.name, diagrams, deflection=False)],
        notes=notes,
    )


def _errors(ours: Calculation, diagrams: Diagrams, reference: Solution) -> Floats:
    """(loadings,): of the moments all along and as listed, the reactions and the ties."""
    loop, model, theirs = ours.data.loop, ours.data.model, reference.diagrams["M"]
    t = np.linspace(-1, 1, 3)
    errors = [abs(diagrams["M"].sample(t) - theirs.sample(t)).max(axis=(1, 2))]
    for cut in (x for x in ours.finals[0].moments if not x.stations):
        member = np.array([loop.members[cut.index]])
        listed = reference.superposed(
            np.array([final.moments[cut].number for final in ours.finals])
        )
        errors.append(
            listed * loop.sign(cut.index)
            - theirs.at(member, cut.share * model.lengths[member])[:, 0]
        )

    def found(gauge: Gauge) -> Floats:
        by_case = [gauge.sense * final.read(gauge).number for final in ours.finals]
        return reference.superposed(np.array(by_case))

    for (support, freedom), gauge in reaction_gauges(loop).items():
        lever = 1.0 if freedom == 5 else model.size
        errors.append((found(gauge) - reference.reactions[:, support, freedom]) * lever)
    for bar, gauge in tension_gauges(ours.data).items():
        errors.append((found(gauge) - reference.basic_forces[:, bar, 0]) * model.size)
    return bending_only.relative(np.abs(errors).max(axis=0), reference.force_scale * model.size)
