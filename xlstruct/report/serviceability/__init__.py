"""The deflection and drift check, under the service combinations."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from xlstruct.analysis.pattern import pattern
from xlstruct.analysis.serviceability import span_deflections, storey_movements, worst_patterns
from xlstruct.analysis.spans import Framing
from xlstruct.analysis.stiffness import solve
from xlstruct.model import AnalysisError, Ints, Model
from xlstruct.model.requests.pattern import Pattern
from xlstruct.model.requests.serviceability import Serviceability, Span, Storey
from xlstruct.report.drawing import figures
from xlstruct.report.outcome import Check, Headline, Outcome
from xlstruct.report.serviceability import doubts
from xlstruct.report.serviceability.items import Items
from xlstruct.report.serviceability.sheet import check_sheet
from xlstruct.report.study import Study
from xlstruct.report.table import Column, Labels, Table
from xlstruct.report.ties import first_greatest

TAKES_SLACK_MEMBERS = True
_SCOPE = {
    "deflection": "Spans are checked in their vertical planes: not for bending sideways.",
    "drift": "Drift is that of the linear analysis. Bowing of a column is not checked.",
}


def report(study: Study) -> Outcome:
    model, request = study.solution.model, study.model.request(Serviceability)
    spans, storeys = list(request.spans), list(request.storeys)
    framing = Framing(model)
    if not spans and request.deflection_ratio:
        spans = framing.spans(request.deflection_ratio)
    if not storeys and request.drift_ratio:
        storeys = framing.storeys(request.drift_ratio)
    failures = [
        f"The {setting} was not checked: no {noun} was found. Name each in a {table} table."
        for ratio, items, setting, noun, table in (
            (request.deflection_ratio, spans, "Deflection limit", "span", "SpanLimits"),
            (request.drift_ratio, storeys, "Drift limit", "storey of columns", "DriftLimits"),
        )
        if ratio and not items
    ]
    if not (spans or storeys or failures):
        raise AnalysisError("it has no limits; give the setting Deflection limit or Drift limit.")
    if not model.loading_names or (
        len(model.combinations) and not model.combinations.service.any()
    ):
        raise AnalysisError("there is no service combination; give one the Limit state service.")
    loadings = model.envelope_loadings(service=True)
    groups = [_spans(study, spans, framing, loadings)] if spans else []
    groups += [_storeys(study, storeys, loadings)] if storeys else []
    if not groups:
        return Outcome(failures=failures)
    warnings = doubts.never_added(model)
    if spans and not request.spans and groups[0].use.max() <= 1:
        warnings += doubts.overlooked(study, groups[0], framing, loadings)
        warnings += doubts.tilted(study, spans, framing, loadings)
    if storeys and groups[-1].use.max() <= 1:
        warnings += [] if request.storeys else doubts.leaning(study, storeys, loadings)
        warnings += doubts.amplified(study, groups[-1], storeys, loadings)
    return Outcome(
        tables={"Serviceability": lambda: _table(model, groups)},
        sheets=lambda: [
            check_sheet(model, groups, tuple(model.loading_names[i] for i in loadings))
        ],
        checks=[check for items in groups for check in _checks(model, items)],
        headlines=lambda: [_headline(model, items) for items in groups],
        notes=[_SCOPE[items.kind] for items in groups],
        warnings=warnings,
        failures=failures,
    )


def _spans(study: Study, spans: Sequence[Span], framing: Framing, loadings: Ints) -> Items:
    model, solution, is_tip = study.model, study.solution, framing.free_ends(spans)
    if (case := model.request(Pattern).case) is not None and not study.slack:
        patterned = pattern(model, case)  # with no combinations, it adds the cases together
        if len(model.combinations):
            names = tuple(model.loading_names[i] for i in loadings)
            patterned = replace(patterned, names=names, factors=model.loading_factors[loadings])
        solution = solve(worst_patterns(patterned, spans, is_tip))
        loadings = np.arange(len(solution.names))
    found = span_deflections(solution, spans, is_tip)
    units = model.settings.units
    worst = loadings[first_greatest(abs(found.deflection[loadings]), 0)], np.arange(len(spans))
    places = [
        f"{model.members.names[member]}, {figures(x)} {units.length}{', cantilever' * free}"
        for member, x, free in zip(
            found.member[worst], found.x[worst].tolist(), found.cantilever.tolist(), strict=True
        )
    ]
    scale, ratio = units.deflection_scale, np.array([span.ratio for span in spans])
    return Items(
        "deflection", [span.name for span in spans], places, found.length, ratio,
        [solution.names[i] for i in worst[0]], scale * found.deflection[worst],
        scale * found.ends[worst], found.share[worst], scale,
    )  # fmt: skip


def _storeys(study: Study, storeys: Sequence[Storey], loadings: Ints) -> Items:
    heights, moved = storey_movements(study.solution, storeys)
    scale, drift = study.model.settings.units.deflection_scale, np.diff(moved)[..., 0]
    worst = loadings[first_greatest(abs(drift[loadings]), 0)], np.arange(len(storeys))
    names, ratio = [s.name for s in storeys], np.array([s.ratio for s in storeys])
    return Items(
        "drift", names, [""] * len(names), heights, ratio,
        [study.solution.names[i] for i in worst[0]], scale * drift[worst],
        scale * moved[worst], 0 * heights, scale,
    )  # fmt: skip


def _checks(model: Model, items: Items) -> list[Check]:
    """The worst, and any other that fails, each as a fraction of its length."""
    order = np.argsort(-items.use, kind="stable")
    return [
        Check(
            f"serviceability: {items.kind} of {items.names[i]}",
            items.cases[i],
            float(items.use[i] / items.ratio[i]),
            float(1 / items.ratio[i]),
            of_length=True,
        )
        for i in order[: max(1, min(int((items.use > 1).sum()), 20))]
    ]


def _headline(model: Model, items: Items) -> Headline:
    i = int(first_greatest(items.use))
    where = f"{items.names[i]}: {items.use[i]:.0%} of length/{items.ratio[i]:g}"
    if (failing := int((items.use > 1).sum())) > 1:
        where += f"; {failing} of {len(items.names)} fail"
    unit, case = model.settings.units.deflection, items.cases[i]
    return Headline(f"Governing {items.kind}", float(items.movement[i]), unit, where, case)


def _table(model: Model, groups: list[Items]) -> Table:
    units = model.settings.units
    length, ratio, movement, use = (
        np.concatenate([getattr(items, name) for items in groups])
        for name in ("length", "ratio", "movement", "use")
    )
    columns = [
        Column("Kind", Labels.of([items.kind for items in groups for _ in items.names])),
        Column("Name", Labels.of([name for items in groups for name in items.names])),
        Column("Case", Labels.of([case for items in groups for case in items.cases])),
        Column("Length", length, units.length),
        Column("Movement", movement, units.deflection),
        Column("Allowed", length * units.deflection_scale / ratio, units.deflection),
        Column("Utilisation", use),
        Column("Status", Labels(("FAIL", "OK"), (use <= 1).astype(int))),
    ]
    return Table("Serviceability", "Deflection and drift against their limits", columns)
