"""The bounds of a balancing beside the collapse factors; and its moments, with no working."""

import math
from collections.abc import Sequence

import numpy as np

from xlstruct.analysis.balancing import Balancing
from xlstruct.report.formula import Cell, Operand
from xlstruct.report.functions import IF, OR
from xlstruct.report.plastic_distribution.data import scheme_of
from xlstruct.report.plastic_distribution.pictures import moments_picture
from xlstruct.report.tabulation import Header
from xlstruct.report.working import Flow

MOST_ENDS, MOST_SWAYS, MOST_LOADS = 60, 10, 120  # past these the working is left out
NONE = "none"


def place_answer(
    flow: Flow, found: Balancing, collapse: Sequence[float], worked: dict[int, tuple[Cell, Cell]]
) -> None:
    flow.section("Answer")
    flow.text(
        "Moments that are in equilibrium with the loads, and nowhere above M_{p}, are safe. So the "
        "loads can be multiplied by at least the lower bound. The collapse factor comes from the "
        "plastic analysis of the data as analysed, and plays no part in the working:"
    )
    headers = ["Loading", "Steps", "Greatest M/M_{p}", "Lower bound", "Collapse factor"]
    table = flow.table([*headers, ("Bound over collapse", "%")])
    names = found.frame.model.loads.cases
    for case, (name, run, factor) in enumerate(zip(names, found.runs, collapse, strict=True)):
        ratio, bound = worked.get(case, (Cell(run.ratio), Cell(finite(run.bound))))
        exact, steps = Cell(finite(factor)), Cell(len(run.steps), decimals=0)
        share = None
        if math.isfinite(factor + run.bound):
            is_text = OR(bound.eq(NONE), bound.eq("FAIL"))
            share = Cell(IF(is_text, bound, 100 * bound / exact), decimals=1)
        table.row(name, steps, ratio, bound, exact, share)
    if any(run.ratio > 1 + 1e-9 for run in found.runs):
        flow.warning("As analysed, a bound is under 1: those loads are not shown to be carried.")
    if any(not run.ratio for run in found.runs):
        flow.note("None: the loads can be carried without bending any section that yields.")
    if 0 < len(worked) < sum(bool(run.ratio) for run in found.runs):
        flow.note(
            f"{len(worked)} of the {len(names)} loadings {'are' if len(worked) > 1 else 'is'} "
            "worked below, the worst first. Name another in the setting Diagram case to see it."
        )


def finite(factor: float) -> Operand:
    return factor if math.isfinite(factor) else NONE


def place_results_alone(flow: Flow, found: Balancing, case: int) -> None:
    frame, run = found.frame, found.runs[case]
    flow.note(
        f"The working would be too long to follow. It is shown up to {MOST_ENDS} member ends, "
        f"{MOST_SWAYS} sways and {MOST_LOADS} loads on members. These are the final moments of the "
        "worst loading."
    )
    flow.chart(moments_picture(frame, found.diagrams, case, run, -1, "Final moments"))
    unit = scheme_of(frame).unit
    headers: list[Header] = ["Member", ("At Start", unit), ("At End", unit), "Greatest M/M_{p}"]
    table = flow.table(headers, title=f"End moments, clockwise, {frame.model.loads.cases[case]}")
    ratios = np.full(len(frame.model.members), np.nan)
    np.fmax.at(ratios, run.usage.member, run.usage.peaks(run.moments[-1])[1])
    moments = run.moments[-1] * (abs(run.moments[-1]) > 1e-9 * abs(run.moments[-1]).max())
    for name, pair, ratio in zip(
        frame.model.members.names, moments.reshape(-1, 2), ratios, strict=True
    ):
        table.row(name, *pair, Cell(round(ratio, 12), decimals=3))
