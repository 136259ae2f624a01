"""What the sheets of cycles have in common: how much they show, and how each table is closed."""

import math
from collections.abc import Mapping, Sequence
from itertools import chain

from xlstruct.analysis.distribution import Schedule
from xlstruct.analysis.distribution.sway import SETTLED
from xlstruct.model.requests.distribution import DistributionRequest
from xlstruct.report.drawing import HALF, Curve, graph
from xlstruct.report.formula import Expr
from xlstruct.report.functions import MAX, MAXABS
from xlstruct.report.number_formats import decimals_for, is_number
from xlstruct.report.parts.cycles.table import Distributed, Scheme, place_cycles
from xlstruct.report.parts.frame.answer import place_results_alone
from xlstruct.report.parts.frame.results import FrameResults
from xlstruct.report.parts.showing import MOST_WORKED, worked_cases
from xlstruct.report.working import Flow

MOST_CELLS = 60_000  # in the rows of the cycles
_CELLS_FOR_MORE_CASES = 30_000  # past this, only one case is worked
MOST_ENDS, MOST_SWAYS = 400, 20
ENDS_UPRIGHT = 9  # more than these turn the page
BALANCE_RULE = "Balance = −DF × (unbalanced moment at the joint),    Carry-over = COF × Balance"
_MOST_CURVES = 4
_MOST_DECIMALS = 5


def cases_to_work(
    flow: Flow, results: FrameResults, cycles: int, releases: int, sways: int
) -> list[int]:
    """`releases` are those of a cycle. Where no case fits, it places the results alone."""
    ends = int(results.frame.joints.bends.sum())
    cells = 2 * cycles * max(releases, 1) * ends
    if cells * (sways + 1) > MOST_CELLS or ends > MOST_ENDS or sways > MOST_SWAYS:
        reason = (
            f"The cycles are left out. This structure has {ends:,} member ends and {sways:,} sway "
            f"tables, and its {cycles} cycles would fill {cells * (sways + 1):,} cells. They are "
            f"shown up to {MOST_ENDS} ends, {MOST_SWAYS} sways and {MOST_CELLS:,} cells."
        )
        place_results_alone(flow, results, reason)
        return []
    room = min(max(_CELLS_FOR_MORE_CASES // cells - sways, 1), MOST_WORKED)
    return worked_cases(results.study.model, room)


def order_in_words(request: DistributionRequest) -> str:
    order = "one at a time, largest first" if request.one_at_a_time else "together"
    return (
        f"The joints are balanced {order}. The table closes on a balance, carried over to fixed "
        "ends only."
    )


def place_settled(
    flow: Flow,
    scheme: Scheme,
    request: DistributionRequest,
    fixed_end: Mapping[int, Expr],
    couples: Mapping[int, Expr],
    schedule: Schedule,
    name: str,
) -> Distributed:
    """A table of cycles, and a live check that they have settled."""
    title, cycles = f"{name} ({scheme.unit})", schedule.cycles
    table = place_cycles(
        flow, scheme, fixed_end, cycles, couples=couples, order=schedule.order, title=title
    )
    if not table.left_out:
        return table
    if cycles > 3 and table.unbalance[2] <= 1e-12 * table.unbalance[0]:
        flow.note("The joints balance early; the later cycles are there for other data.")
    moments = [*fixed_end.values(), *couples.values(), *table.moments.values()]
    decimals = _show_late_cycles(table, max(abs(moment.number) for moment in moments))
    left = flow.result(
        "Largest unbalance that more cycles would start from",
        MAXABS(table.left_out),
        scheme.unit,
        decimals=decimals and decimals + 1,
    )
    if not request.cycles:
        limit = float(f"{SETTLED * request.tolerance:.3g}")
        round_off = float(f"{1e-9 * max(moment.size for moment in moments):.1g}")
        label = f"It is under {100 * limit:.3g}% of the table's largest moment"
        flow.check(label, left, 0, tolerance=limit, scale=MAX(MAXABS(moments), round_off))
    return table


def _show_late_cycles(table: Distributed, largest: float) -> int | None:
    """Five figures, since four would show the last cycles as rows of zeros. Gives the decimals."""
    is_round_off = largest <= 1e-9 * max(moment.size for moment in table.moments.values())
    decimals = None if is_round_off else decimals_for(largest, 5)
    if decimals is None or decimals > _MOST_DECIMALS:
        return None
    opening = next(i for i, row in enumerate(table.rows) if row[0].value == "COF") + 1
    for cell in filter(is_number, chain.from_iterable(table.rows[opening:])):
        cell.decimals = decimals
    return decimals


def place_convergence(flow: Flow, history: Mapping[str, Sequence[float]]) -> None:
    """A chart of the largest unbalance of each table, by its name."""
    curves = [
        Curve(
            list(map(float, range(len(sizes)))),
            [100 * x / sizes[0] if x > 1e-12 * sizes[0] else math.nan for x in sizes],
            name,
            markers=True,
        )
        for name, sizes in history.items()
        if len(sizes) > 2 and sizes[1] > 1e-12 * sizes[0] > 0
    ][:_MOST_CURVES]
    if curves:
        title, axes = "The largest unbalance, cycle by cycle", ("Cycles done", "% of the first")
        flow.chart(graph(title, *axes, curves, width=HALF + 100, height=230, log_y=True))
