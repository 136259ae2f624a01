"""Influence lines and moving loads: their tables, checks, governing values and sheets."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from xlstruct.model import MOVEMENTS, AnalysisError, Fault, Model, ModelError, Place
from xlstruct.model.requests.influence import Influence
from xlstruct.report.influence.results import EXTREMES, Results, work_out
from xlstruct.report.influence.tables import envelope_table, influence_table, moving_table
from xlstruct.report.outcome import Check, Headline, Outcome
from xlstruct.report.parts.effects import described, ordinate_unit, place
from xlstruct.report.stiffness.tables import shown_unit
from xlstruct.report.study import Study
from xlstruct.report.table import Table

if TYPE_CHECKING:
    from xlstruct.report.sheet import Sheet

LIMIT = 1e-6
MOST_ORDINATES = 1_000_000
_MOST_HEADLINES = 8


def validate(study: Study) -> None:
    model, undetermined = study.model, study.solution.equilibrium.undetermined
    faults = [
        Fault(
            f"Nothing resists {effect.name} at node {model.nodes.names[effect.node]}, so it has no "
            "value. Choose another effect, or join a member rigidly there.",
            Place("Influence", row, "Effect"),
        )
        for row, effect in enumerate(line.effect for line in model.request(Influence).lines)
        if effect.name in MOVEMENTS and undetermined[effect.node, MOVEMENTS.index(effect.name)]
    ]
    if faults := faults + _size_faults(model):
        raise ModelError(faults)


def _size_faults(model: Model) -> list[Fault]:
    """At the line that passes the limit. The stations of a panel are those of its member."""
    paths = (line.path for line in model.request(Influence).lines)
    counts = np.cumsum([(len(path.nodes) - 1) * model.settings.stations for path in paths])
    if not (counts > MOST_ORDINATES).any():
        return []
    message = (
        f"These lines have {counts[-1]:,} ordinates, and the limit is {MOST_ORDINATES:,}. Ask for "
        "fewer lines, shorter paths or fewer Stations."
    )
    return [Fault(message, Place("Influence", int((counts > MOST_ORDINATES).argmax()), "Line"))]


def report(study: Study) -> Outcome:
    if not study.model.request(Influence).lines:
        raise AnalysisError("it has no lines; add an Influence table with a row for each.")
    results = work_out(study.model, study.solution.frame)
    tables: dict[str, Callable[[], Table]] = {"Influence": partial(influence_table, results)}
    notes = ["Influence lines are for a unit load acting down.", *results.notes]
    if results.moving:
        tables["Moving"] = partial(moving_table, results)
        notes.append(
            "A vehicle crosses its path both ways and may be partly off it. Its effects include "
            "no load case, no load factor and no allowance for impact."
        )
    if results.passages:
        tables["MovingEnvelope"] = partial(envelope_table, results)
        notes.append("The greatest and least moving-load M are of the members along the path only.")

    def sheets() -> Sequence["Sheet"]:
        from xlstruct.report.influence.sheets import influence_sheets

        return influence_sheets(results)

    return Outcome(tables, sheets, _checks(results), partial(_headlines, results), notes)


def _checks(results: Results) -> list[Check]:
    groups = [("ordinates", t.line.line.name, [t]) for t in results.samples]
    groups += [("the vehicle placed", line.line.name, t) for line, t in results.moving.items()]
    groups += [("the absolute moments", p.name, p.worst) for p in results.passages]
    return [
        Check(f"influence: {what}, against a direct analysis", name, results.error(trials), LIMIT)
        for what, name, trials in groups
    ]


def _headlines(results: Results) -> list[Headline]:
    model, headlines = results.model, []
    unit, scale = shown_unit(model, "M")
    for passage in results.passages[:_MOST_HEADLINES]:
        for word, trial in zip(EXTREMES, passage.worst, strict=True):
            if value := scale * trial.crossing.value:
                where = place(model, trial.line.line.effect).removeprefix("in ")
                vehicle = passage.envelope.vehicle.name
                headlines.append(Headline(f"{word} moving-load M", value, unit, where, vehicle))
    for line in results.lines[:_MOST_HEADLINES]:
        asked = line.line
        (unit, scale), where = shown_unit(model, asked.effect.name), described(model, asked.effect)
        if asked.vehicle:
            value = scale * max((crossing.value for crossing in results.crossings(line)), key=abs)
            label = f"Line {asked.name}: worst effect"
            headlines.append(Headline(label, value, unit, where, asked.vehicle.name))
        else:
            peak = scale * max(line.peaks[:, 1].tolist(), key=abs, default=0.0)
            unit = ordinate_unit(model, asked.effect)
            headlines.append(Headline(f"Line {asked.name}: peak ordinate", peak, unit, where))
    return headlines
