"""The deflection and drift check, under the service combinations."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from xlstruct.analysis.serviceability import span_deflections, storey_movements
from xlstruct.analysis.spans import Framing, find_storeys
from xlstruct.model import AnalysisError, Floats, Ints, Model, Names
from xlstruct.model.requests.serviceability import Serviceability, Span, Storey
from xlstruct.report.drawing import figures
from xlstruct.report.formula import Cell, Given
from xlstruct.report.functions import ABS, IF, MAX
from xlstruct.report.number_formats import decimals_for
from xlstruct.report.outcome import Check, Headline, Outcome
from xlstruct.report.sheet import Sheet
from xlstruct.report.study import Study
from xlstruct.report.table import Column, Labels, Table
from xlstruct.report.tabulation import TableBuilder
from xlstruct.report.working import Flow, Working

TAKES_SLACK_MEMBERS = True
_MOST_LINES = 120  # of each kind on the sheet


@dataclass(frozen=True, eq=False)
class _Items:
    """Spans or storeys, each under the loading that moves it most. Movements are as shown."""

    kind: str
    names: list[str]
    places: list[str]
    length: Floats
    ratio: Floats
    loading: Ints
    movement: Floats  # from the chord, or of the top from the bottom
    ends: Floats  # (items, 2)
    share: Floats
    scale: float

    @property
    def use(self) -> Floats:
        return abs(self.movement) * self.ratio / (self.length * self.scale)

    @cached_property
    def decimals(self) -> int | None:
        """Of every movement: four figures on the least that is allowed."""
        return decimals_for(float((self.length * self.scale / self.ratio).min()))


def report(study: Study) -> Outcome:
    model, request = study.solution.model, study.model.request(Serviceability)
    spans, storeys = list(request.spans), list(request.storeys)
    framing = Framing(model)
    if not spans and request.deflection_ratio:
        spans = framing.spans(request.deflection_ratio)
    if not storeys and request.drift_ratio:
        storeys = find_storeys(model, request.drift_ratio)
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
    return Outcome(
        tables={"Serviceability": lambda: _table(model, groups)},
        sheets=lambda: [_sheet(model, groups, tuple(model.loading_names[i] for i in loadings))],
        checks=[check for items in groups for check in _checks(model, items)],
        headlines=lambda: [_headline(model, items) for items in groups],
        failures=failures,
    )


def _spans(study: Study, spans: Sequence[Span], framing: Framing, loadings: Ints) -> _Items:
    found, model = span_deflections(study.solution, spans, framing.free_ends(spans)), study.model
    units = model.settings.units
    worst = loadings[abs(found.deflection[loadings]).argmax(axis=0)], np.arange(len(spans))
    places = [
        f"{model.members.names[member]}, {figures(x)} {units.length}{', cantilever' * free}"
        for member, x, free in zip(
            found.member[worst], found.x[worst].tolist(), found.cantilever.tolist(), strict=True
        )
    ]
    scale, ratio = units.deflection_scale, np.array([span.ratio for span in spans])
    return _Items(
        "deflection", [span.name for span in spans], places, found.length, ratio, worst[0],
        scale * found.deflection[worst], scale * found.ends[worst], found.share[worst], scale,
    )  # fmt: skip


def _storeys(study: Study, storeys: Sequence[Storey], loadings: Ints) -> _Items:
    heights, moved = storey_movements(study.solution, storeys)
    scale, drift = study.model.settings.units.deflection_scale, np.diff(moved)[..., 0]
    worst = loadings[abs(drift[loadings]).argmax(axis=0)], np.arange(len(storeys))
    names, ratio = [s.name for s in storeys], np.array([s.ratio for s in storeys])
    return _Items(
        "drift", names, [""] * len(names), heights, ratio, worst[0], scale * drift[worst],
        scale * moved[worst], 0 * heights, scale,
    )  # fmt: skip


def _checks(model: Model, items: _Items) -> list[Check]:
    """The worst, and any other that fails, each as a fraction of its length."""
    order = np.argsort(-items.use, kind="stable")
    return [
        Check(
            f"serviceability: {items.kind} of {items.names[i]}",
            model.loading_names[items.loading[i]],
            float(items.use[i] / items.ratio[i]),
            float(1 / items.ratio[i]),
            of_length=True,
        )
        for i in order[: max(1, min(int((items.use > 1).sum()), 20))]
    ]


def _headline(model: Model, items: _Items) -> Headline:
    i = int(np.argmax(items.use))
    where = f"{items.names[i]}: {items.use[i]:.0%} of length/{items.ratio[i]:g}"
    unit, case = model.settings.units.deflection, model.loading_names[items.loading[i]]
    return Headline(f"Governing {items.kind}", float(items.movement[i]), unit, where, case)


def _table(model: Model, groups: list[_Items]) -> Table:
    units = model.settings.units
    length, ratio, loading, movement, use = (
        np.concatenate([getattr(items, name) for items in groups])
        for name in ("length", "ratio", "loading", "movement", "use")
    )
    columns = [
        Column("Kind", Labels.of([items.kind for items in groups for _ in items.names])),
        Column("Name", Labels.of([name for items in groups for name in items.names])),
        Column("Case", Labels(model.loading_names, loading)),
        Column("Length", length, units.length),
        Column("Movement", movement, units.deflection),
        Column("Allowed", length * units.deflection_scale / ratio, units.deflection),
        Column("Utilisation", use),
        Column("Status", Labels(("FAIL", "OK"), (use <= 1).astype(int))),
    ]
    return Table("Serviceability", "Deflection and drift against their limits", columns)


def _sheet(model: Model, groups: list[_Items], loadings: Names) -> Sheet:
    working = Working("Serviceability", "Deflection and drift check", landscape=True)
    answer = working.reserve()
    kind = "service combinations" if len(model.combinations) else "load cases"
    answer.section("Answer")
    working.note(
        f"Each line is for whichever of the {kind} moves it most: {', '.join(loadings)}. "
        "The movements are those of the linear stiffness analysis."
    )
    for items in groups:
        uses = _lines(working, model, items)
        label = f"Greatest {items.kind}, as a share of its limit"
        answer.result(label, MAX(uses), key=items.kind, strong=True, decimals=3)
    return working.sheet()


def _lines(working: Flow, model: Model, items: _Items) -> list[Cell]:
    length, moved = model.settings.units.length, model.settings.units.deflection
    middle: list[str | tuple[str, str]]
    if is_span := items.kind == "deflection":
        working.step(
            "Deflection of each span",
            "Movement d across the chord, up positive, at the point furthest from it, a fraction s "
            "of the way along. For a cantilever both ends take the movement of its root.",
            "δ = d − (1 − s) d_{1} − s d_{2},   |δ| ≤ L / n",
        )
        middle = ["Place", ("L", length), "s", ("d_{1}", moved), ("d_{2}", moved), ("d", moved)]
    else:
        working.step(
            "Drift of each storey",
            "The sideways movement of the top, less that of the bottom.",
            "δ = d_{top} − d_{bottom},   |δ| ≤ L / n",
        )
        middle = [("Height L", length), ("d_{bottom}", moved), ("d_{top}", moved)]
    first_header = "Span" if is_span else "Storey"
    table = working.table(
        [first_header, "Case", *middle, ("δ", moved), "n", ("L / n", moved), "Share", "Status"]
    )
    shown = np.sort(np.argsort(-items.use)[:_MOST_LINES]).tolist()
    uses = [_line(table, model, items, i) for i in shown]
    if len(items.names) > _MOST_LINES:
        working.note(
            f"These are the {_MOST_LINES} nearest their limits. XS_Serviceability has all."
        )
    return uses


def _line(table: TableBuilder, model: Model, items: _Items, i: int) -> Cell:
    """Returns its share of the limit."""
    name, share, ends = items.names[i], float(items.share[i]), items.ends[i].tolist()
    decimals, ratio = items.decimals, float(items.ratio[i])
    size = Given(float(items.length[i]))
    first, second = (Given(end, decimals=decimals) for end in ends)
    cells: list[Cell | str] = [size, first, second]
    delta = second - first
    if items.kind == "deflection":
        s = Given(share, decimals=3)
        d = Given(float(items.movement[i] + np.dot([1 - share, share], ends)), decimals=decimals)
        cells = [items.places[i], size, s, first, second, d]
        delta = d - (1 - s) * first - s * second
    moved = Cell(delta, decimals=decimals)
    n = Given(ratio, key=f"limit {name}", decimals=0 if ratio.is_integer() else None)
    allowed = Cell(items.scale * size / n, decimals=decimals)
    use = Cell(ABS(moved) / allowed, decimals=3)
    case = model.loading_names[items.loading[i]]
    table.row(name, case, *cells, moved, n, allowed, use, IF(use <= 1, "OK", "FAIL"))
    return use
