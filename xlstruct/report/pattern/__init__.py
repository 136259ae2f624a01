"""Pattern loading: its table, check, governing values and sheet."""

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from xlstruct.analysis.pattern import pattern
from xlstruct.analysis.stiffness import solve
from xlstruct.model import AnalysisError
from xlstruct.model.requests.pattern import Pattern
from xlstruct.report.drawing import figures
from xlstruct.report.outcome import Check, Headline, Outcome
from xlstruct.report.pattern.governing import EXTREMES, Governing
from xlstruct.report.stiffness.tables import key_columns, shown_unit, tidy_places
from xlstruct.report.study import Study
from xlstruct.report.table import Column, Labels, Table
from xlstruct.report.ties import first_greatest

if TYPE_CHECKING:
    from xlstruct.report.sheet import Sheet

LIMIT = 1e-7


def report(study: Study) -> Outcome:
    model, case = study.model, study.model.request(Pattern).case
    if case is None:
        raise AnalysisError("no case is named; give the setting Pattern case.")
    found = Governing(model, pattern(model, case))
    if not found.patterned.factors[:, case].any():
        raise AnalysisError(f"no combination includes case {found.case}; give it a factor.")

    def sheets() -> Sequence["Sheet"]:
        from xlstruct.report.pattern.sheet import pattern_sheet

        return [pattern_sheet(found)]

    note = (
        f"Case {found.case} is placed on the worst spans in XS_PatternEnvelope, on its sheet and "
        "in any deflection check. Everything else has it as typed."
    )
    tables = {"PatternEnvelope": partial(_table, found)}
    return Outcome(tables, sheets, _checks(found, study), partial(_headlines, found), [note])


def _checks(found: Governing, study: Study) -> list[Check]:
    patterned, quantity, checks = found.patterned, found.worked[0], []
    worst, size = patterned.worst(quantity), found.scale("M") or 1.0
    for index, word in enumerate(EXTREMES):
        at = found.overall(quantity, index)
        forces = solve(patterned.placed(at[1], worst.loaded[at])).diagrams[quantity].extremes()
        direct = (forces.max, forces.min)[index][0, at[2]]
        name = f"pattern: {word.lower()} {quantity}, against a direct analysis"
        error = float(abs(direct - worst.value[at]) / (found.scale(quantity) or 1.0))
        checks.append(Check(name, patterned.names[at[1]], error, LIMIT))
    # The parts must add up to the case that was typed.
    parts = patterned.solution.case_end_forces
    whole = parts[patterned.case] + patterned.terms(parts)[1].sum(axis=0)
    gap = abs(whole - study.solution.case_end_forces[patterned.case])
    error = float((gap * np.repeat([found.model.size, 1.0], 3)).max() / size)
    return [*checks, Check("pattern: the spans add up to the case", found.case, error, LIMIT)]


def _headlines(found: Governing) -> list[Headline]:
    model, quantity, headlines = found.model, found.worked[0], []
    worst = found.patterned.worst(quantity)
    for index, word in enumerate(EXTREMES):
        at = found.overall(quantity, index)
        x = f"{figures(float(worst.x[at]))} {model.settings.units.length}"
        headlines.append(
            Headline(
                f"{word} {quantity}, {found.case} patterned",
                float(found.shown(quantity, worst.value)[at]),
                shown_unit(model, quantity)[0],
                f"{model.members.names[at[2]]}, {x}",
                found.patterned.names[at[1]],
            )
        )
    return headlines + _reaction_headlines(found)


def _reaction_headlines(found: Governing) -> list[Headline]:
    """The greatest upward reaction, and any uplift."""
    model, bounds, headlines = found.model, found.patterned.bounds(found.reactions), []
    for index, (label, sign) in enumerate((("Greatest reaction", 1), ("Greatest uplift", -1))):
        loading = found.loading(bounds, index)
        values = bounds[index, loading, np.arange(len(loading))]
        support = int(first_greatest(sign * values))
        if sign * values[support] > 1e-10 * found.scale("Fy"):
            headlines.append(
                Headline(
                    f"{label} Fy, {found.case} patterned",
                    float(values[support]),
                    shown_unit(model, "Fy")[0],
                    f"node {model.nodes.names[model.supports.node[support]]}",
                    found.patterned.names[loading[support]],
                )
            )
    return headlines


def _table(found: Governing) -> Table:
    model, patterned = found.model, found.patterned
    members = (model.members.names, np.arange(len(model.members)))
    columns, patterns = key_columns(patterned.names, Member=members), []
    for quantity in found.quantities:
        worst, unit = patterned.worst(quantity), shown_unit(model, quantity)[0]
        values = found.shown(quantity, worst.value)
        for index, name in enumerate((f"{quantity}max", f"{quantity}min")):
            columns.append(Column(name, values[index].ravel(), unit))
            if quantity == "M":
                x = tidy_places(worst.x[index].ravel())
                columns.append(Column(f"x{name}", x, model.settings.units.length))
                loaded = worst.loaded[index].reshape(len(x), -1)
                patterns.append(Column(f"{name} spans", Labels.of(list(map(found.listed, loaded)))))
    title = f"Exact extremes with case {found.case} on the worst spans"
    return Table("PatternEnvelope", title, columns + patterns)
