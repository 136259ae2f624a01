"""Second-order analysis: its look-up tables, its checks and its sheet."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from xlstruct.analysis.stability.checks import deflected_errors, joint_errors
from xlstruct.analysis.stability.fields import DeflectedDiagrams
from xlstruct.analysis.stability.flattening import flattening_at_buckling
from xlstruct.analysis.stability.second_order import SecondOrder, solve_second_order
from xlstruct.model import AnalysisError, Fault
from xlstruct.model.requests.stability import StabilityRequest
from xlstruct.report.outcome import Check, Outcome
from xlstruct.report.parts import stability
from xlstruct.report.parts.stability_snap import snap_in
from xlstruct.report.second_order.comparison import Comparison

if TYPE_CHECKING:
    from xlstruct.report.sheet import Sheet
    from xlstruct.report.study import Study

TAKES_SLACK_MEMBERS = True
JOINT_LIMIT, SHAPE_LIMIT = 1e-7, 1e-4
_RESULTANT = (
    "Second-order forces are resultants, as the linear ones are: they include the tendons' primary "
    "forces, which no slope magnifies."
)


def report(study: "Study") -> Outcome:
    whole = study.whole_section
    loadings, model = stability.loadings_of(whole), whole.solution.model
    lean = model.request(StabilityRequest).out_of_plumb
    one_way, in_turn = stability.one_way_of(whole), partial(study.in_turn, "Second order")
    solved = solve_second_order(whole.solution, loadings, lean, one_way, in_turn)
    solved = replace(solved, linear=study.solution)
    failures = _failures(whole, solved)
    snaps = snap_in(model, solved.states, "under that load, so the results are too small")
    comparison = Comparison(solved)

    def sheets() -> Sequence["Sheet"]:
        from xlstruct.report.second_order.sheet import second_order_sheet

        return [second_order_sheet(comparison, [*failures, *snaps])]

    outcome = Outcome(sheets=sheets, failures=failures)
    if not solved.states:
        return outcome
    results = comparison.results
    return replace(
        outcome,
        tables={
            "SecondOrderReactions": results.reactions,
            "SecondOrderDisplacements": results.displacements,
            "SecondOrderEndForces": results.end_forces,
            "SecondOrderExtremes": results.extremes,
            "Amplification": comparison.table,
        },
        checks=_checks(solved),
        headlines=comparison.headlines,
        notes=[
            *stability.assumptions(model),
            stability.lean_note(model),
            "Second-order N and V are along and across the member as drawn, so that dM/dx is V "
            "plus N times the slope. These results cannot be superposed.",
            *[_RESULTANT] * (whole is not study),
        ],
        warnings=[*_warnings(solved), *map(Fault, snaps)],
    )


def _failures(study: "Study", solved: SecondOrder) -> list[str]:
    names, sentences = solved.linear.names, []
    for index in sorted([*solved.critical, *solved.limits]):
        try:
            buckling = stability.buckling_of(study, index)
        except AnalysisError as error:
            sentences.append(f"The analysis 'second order' was not done: {error}")
            continue
        factor = buckling.lowest
        if index in solved.critical:
            reason = f"is at or above the elastic critical load (critical factor {factor:.4g})"
        else:
            reason = (
                f"has no stable equilibrium past {solved.limits[index]:.3g} times its loads, once "
                "the axial forces follow the deflected shape"
            )
            reason += f" (critical factor {factor:.4g})" if factor > 0 else ""
        sooner = " It is shallow, and snaps through sooner still." * bool(
            flattening_at_buckling(buckling)
        )
        sentences.append(
            f"The loading {names[index]} {reason}, so it has no second-order results.{sooner} "
            "Stiffen the structure or reduce the load."
        )
    return sentences


def _checks(solved: SecondOrder) -> list[Check]:
    balance, curvature = deflected_errors(DeflectedDiagrams.of(solved.states))
    return [
        Check(f"second order: {name}", case, error, limit)
        for name, errors, limit in (
            ("equilibrium of each joint", joint_errors(solved), JOINT_LIMIT),
            ("equilibrium of each member as deflected", balance, SHAPE_LIMIT),
            ("deflected shape against M/EI", curvature, SHAPE_LIMIT),
        )
        for case, error in zip(solved.names, errors.tolist(), strict=True)
    ]


def _warnings(solved: SecondOrder) -> list[Fault]:
    bars = [state.compressed & state.system.mesh.has_no_inertia for state in solved.states]
    warnings = stability.unchecked_warnings(solved.model, bars)
    slopes = [float(abs(state.slope).max()) for state in solved.states]
    by_name = dict(zip(solved.names, slopes, strict=True))
    return warnings + stability.slope_warnings(by_name, "a second-order slope")
