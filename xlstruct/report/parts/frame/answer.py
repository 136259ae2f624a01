"""The answer at the head of a sheet that finds the end moments of a beam or rigid frame."""

from collections.abc import Mapping, Sequence

from xlstruct.report.formula import Cell, Operand
from xlstruct.report.parts.frame.end_names import column_names, joint_name
from xlstruct.report.parts.frame.results import FrameResults
from xlstruct.report.parts.frame.sketches import moment_sketch
from xlstruct.report.parts.showing import left_out_note, worked_cases
from xlstruct.report.working import Flow

_SERIOUS = 0.05  # of the largest moment
_MOST_REDRAWN = 40  # typed ends that the frame, as redrawn, lacks
MOST_LISTED = 600  # member ends, on a sheet that gives results alone


def place_answer(
    flow: Flow,
    results: FrameResults,
    loadings: Sequence[int],
    moments: Mapping[int, Sequence[Operand]],
) -> None:
    """`moments` has, for each end, one for each loading. Keys are such as "M AB A Dead"."""
    frame, model = results.frame, results.frame.model
    units, names = model.settings.units, column_names(frame)
    cases = [model.loads.cases[loading] for loading in loadings]
    flow.section("Answer")
    flow.text(results.convention)
    title = f"Final end moments ({units.force}·{units.length})"
    rows = {}
    for end in results.ends.tolist():
        member, node = (
            model.members.names[frame.member_of(end)],
            model.nodes.names[frame.joints.node[end]],
        )
        pairs = zip(cases, moments[end], strict=True)
        symbol = "T" if frame.twists[end] else "M"
        rows[end] = [Cell(moment, f"{symbol} {member} {node} {case}") for case, moment in pairs]
    groups = {j: [end for end in ends if end in rows] for j, ends in frame.joints.columns.items()}
    ends = [end for group in groups.values() for end in group]
    table = flow.table(
        ["End", *(names[end] for end in ends)],
        title=title,
        groups=[("Joint", 1), *((joint_name(frame, j), len(g)) for j, g in groups.items())],
        formats="table",
    )
    for index, case in enumerate(cases):
        table.row(f"Case {case}" if case.isdigit() else case, *(rows[end][index] for end in ends))
    _place_remarks(flow, results, loadings)


def place_results_alone(flow: Flow, results: FrameResults, reason: str) -> None:
    """For a structure whose working nobody would follow."""
    flow.text(reason)
    if len(results.ends) > MOST_LISTED:
        flow.section("Answer")
        flow.text(f"The end moments are in {results.table_name}. {results.convention}")
        _place_remarks(flow, results, range(len(results.moments)))
        return
    loadings, values = worked_cases(results.study.model), results.cleaned(results.moments)
    moments = {end: values[loadings, end].tolist() for end in results.ends.tolist()}
    place_answer(flow, results, loadings, moments)
    flow.chart(moment_sketch(results.frame, results.diagrams, loadings[0]))


def _place_remarks(flow: Flow, results: FrameResults, loadings: Sequence[int]) -> None:
    for change in results.changes:
        flow.text(change)
    _place_redrawn(flow, results, loadings)
    for caution in results.cautions:
        flow.warning(caution)
    alike = f", also {results.assumption}," if results.assumption else ""
    flow.text(
        f"As analysed, the end moments differ from those of the stiffness method{alike} "
        f"by {_share(float(results.errors.max()))} of the largest."
    )
    share, words = results.area_effect
    if words:
        (flow.warning if share >= _SERIOUS else flow.text)(words)
    if len(loadings) < len(results.moments):
        model, table = results.study.model, results.table_name
        worked = [loading for loading in loadings if loading < len(model.loads.cases)]
        flow.note(left_out_note(model, worked, table) or f"The rest are in {table}.")


def _place_redrawn(flow: Flow, results: FrameResults, loadings: Sequence[int]) -> None:
    """One of these may well be the largest."""
    (names, moments), model = results.redrawn, results.frame.model
    if not 0 < len(names) <= _MOST_REDRAWN or len(results.ends) > MOST_LISTED:
        return
    units = model.settings.units
    title = f"The other typed ends, by statics, as analysed ({units.force}·{units.length})"
    cases = (model.loads.cases[loading] for loading in loadings)
    headers = ["End", *(f"Case {case}" if case.isdigit() else case for case in cases)]
    table = flow.table(headers, title=title, formats="table")
    for name, row in zip(names, moments[list(loadings)].T.tolist(), strict=True):
        table.row(name, *row)


def _share(error: float) -> str:
    return "less than a millionth" if error < 1e-6 else f"up to {100 * error:.2g}%"
