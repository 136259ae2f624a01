"""Stiffnesses, carry-over factors and fixed-end moments of non-prismatic members, checked."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from xlstruct.analysis.stiffness import solve
from xlstruct.analysis.straight_runs import Run, clockwise_end_moments, straight_runs
from xlstruct.model import Floats, Loads, Model, NodeLoads, Structure, Supports
from xlstruct.report.column_analogy.constants_sheet import Constants
from xlstruct.report.outcome import Check, Outcome
from xlstruct.report.parts import bending_only
from xlstruct.report.parts.loop.strips import in_bending_alone
from xlstruct.report.parts.showing import worked_cases
from xlstruct.report.sheet import Sheet
from xlstruct.report.working import Working

MOST_MEMBERS, MOST_PIECES = 12, 100
_TITLE = "Member constants"


def varying_spans(model: Model) -> list[Run]:
    """Straight frame members, or runs of them, whose EI varies, in a plane structure."""
    members = model.members
    if model.structure is not Structure.PLANE:
        return []
    rigidity = (model.sections.E * model.sections.I)[members.section]
    varying = ~(members.is_prismatic | members.is_curved | members.is_bar)
    return [
        run
        for run in straight_runs(model)
        if len(run.members) <= MOST_PIECES
        and (varying[run.members].any() or np.diff(rigidity[run.members]).any())
    ]


def report_constants(spans: Sequence[Run]) -> Outcome:
    notes = [
        f"The analysis 'column analogy' gives the constants of the first {MOST_MEMBERS} of the "
        f"{len(spans)} members that are not prismatic."
    ] * (len(spans) > MOST_MEMBERS)
    model = _under_own_loads(spans[:MOST_MEMBERS])
    spans = [replace(span, model=model) for span in spans[:MOST_MEMBERS]]
    ours = Constants(Working(_TITLE), spans, range(len(model.loads.cases)))
    clamped = _clamped(spans)
    of_stiffness, of_moments = _stiffness_error(ours, clamped), _moment_errors(ours, clamped)

    def sheets() -> list[Sheet]:
        sheet = Working(_TITLE, "Member constants, by the column analogy")
        cases = worked_cases(model)
        sheet.section("Answer")
        answer = sheet.reserve()
        constants = Constants(sheet, spans, cases)
        constants.place_answer(answer)
        error = float(of_moments.max(initial=of_stiffness))
        bending_only.place_verdict(answer, model, cases, error, notes)
        return [sheet.sheet()]

    name = "column analogy: {} of non-prismatic members against the stiffness method"
    checks = [Check(name.format("stiffness and carry-over"), "", of_stiffness, bending_only.LIMIT)]
    checks += bending_only.checks_of(name.format("fixed-end moments"), model, of_moments)
    return Outcome(sheets=sheets, checks=checks, notes=notes)


def _under_own_loads(spans: Sequence[Run]) -> Model:
    model, loads = spans[0].model, spans[0].model.loads
    members = [member for span in spans for member in span.members]
    points = loads.points.take(np.isin(loads.points.member, members))
    lines = loads.lines.take(np.isin(loads.lines.member, members))
    strains = loads.strains.take(np.isin(loads.strains.member, members))
    strains = replace(strains, value=strains.value * (0, 1, 0))
    nodal = loads.nodal.take(np.isin(loads.nodal.node, _inner_nodes(spans)))
    return replace(
        model, loads=Loads(loads.cases, nodal, points=points, lines=lines, strains=strains)
    )


def _inner_nodes(spans: Sequence[Run]) -> list[int]:
    return [node for span in spans for node in span.nodes[1:-1]]


def _clamped(spans: Sequence[Run]) -> Model:
    """For the stiffness method: every node is fixed but those within the spans."""
    model = in_bending_alone(spans[0].model)
    nodes = np.setdiff1d(np.arange(len(model.nodes)), _inner_nodes(spans))
    nothing = np.zeros((len(nodes), 6))
    return replace(model, supports=Supports(nodes, nothing == 0, nothing, nothing[:, 0]))


def _stiffness_error(ours: Constants, clamped: Model) -> float:
    """Against the moments that turn each end through a radian, a case for each."""
    spans = [column.run for column in ours.columns]
    nodes = np.array([span.nodes[i] for span in spans for i in (0, -1)])
    cases = np.arange(len(nodes))
    turns = NodeLoads(cases, 0 * cases - 1, np.tile(-np.eye(6)[5], (len(nodes), 1)), nodes)
    turned = solve(clamped.with_loads(Loads(tuple(map(str, cases)), settlements=turns)))
    moments = clockwise_end_moments(clamped, turned.basic_forces).reshape(len(spans), 2, -1)
    wanted = [
        own[[0, 1, 0], [*span.ends, span.ends[1]]] for own, span in zip(moments, spans, strict=True)
    ]
    found = np.array([[x.number for x in row[:3]] for row in ours.stiffnesses])
    return float(abs(found / wanted - 1).max())


def _moment_errors(ours: Constants, clamped: Model) -> Floats:
    """(loadings,)."""
    if not clamped.loads.cases:
        return np.zeros(0)
    solution, ends = solve(clamped), [end for column in ours.columns for end in column.run.ends]
    wanted = clockwise_end_moments(clamped, solution.basic_forces)[:, ends]
    found = np.array([[x.number for pair in case for x in pair] for case in ours.fixed_end])
    longest = max(column.run.places[-1] for column in ours.columns)
    scale = np.maximum(abs(wanted).max(axis=1), solution.force_scale * longest)
    return bending_only.relative(abs(solution.superposed(found) - wanted).max(axis=1), scale)
