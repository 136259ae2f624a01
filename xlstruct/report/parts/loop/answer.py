"""The answer at the head of a loop's sheet, and the live check that closes it."""

from xlstruct.model import REACTIONS
from xlstruct.report.formula import Cell, Expr, combine
from xlstruct.report.functions import ABS, IF, MAX, MAXABS, MIN
from xlstruct.report.parts.loop.calculation import Calculation
from xlstruct.report.parts.loop.loads import place_sums
from xlstruct.report.parts.loop.moments import reaction_gauges, tension_gauges
from xlstruct.report.parts.showing import keyed
from xlstruct.report.tabulation import VERDICTS
from xlstruct.report.working import Flow

_MOST_ANSWERED = 24  # sections; of more, the answer gives the extremes


def place_answer(flow: Flow, answer: Flow, shown: Calculation) -> None:
    """Keys are "answer B ULS" and "Fx A ULS"."""
    data, loadings, model = shown.data, shown.data.loadings, shown.data.model
    cuts = list(shown.finals[0].moments)
    if len(cuts) > _MOST_ANSWERED:
        flow.heading("Every case and combination")
    table = (flow if len(cuts) > _MOST_ANSWERED else answer).table(
        ["Moment at", *((name, data.moment) for name in loadings.headers)], formats="table"
    )
    for cut in cuts:
        values = zip(
            loadings.of([x.moments[cut] for x in shown.finals]), loadings.names, strict=True
        )
        table.row(cut.label, *(Cell(x, f"answer {cut.label} {name}") for x, name in values))
    if len(cuts) > _MOST_ANSWERED:
        columns = [table.column(i + 1) for i in range(len(loadings.names))]
        table = answer.table(
            ["Listed moments", *((name, data.moment) for name in loadings.headers)]
        )
        table.row("Greatest", *map(MAX, columns))
        table.row("Least", *map(MIN, columns))
    answer.note("M is positive with tension inside: on the right-hand face, going the way listed.")
    _place_forces(flow, answer, shown)
    if shown.working.modes:
        answer.result(
            "Compatibility check on the final moments", _place_closure(flow, shown), key="closure"
        )
    if data.guards:
        holds = IF(MIN(data.guards) >= -1e-9 * model.size, *VERDICTS)
        answer.result(
            "Members keep their directions, and loads lie on them", holds, key="directions"
        )


def _place_forces(flow: Flow, answer: Flow, shown: Calculation) -> None:
    """A bay's reactions, and the tension in a tie."""
    data, loadings, model = shown.data, shown.data.loadings, shown.data.model
    gauges = {
        (REACTIONS[freedom], model.nodes.names[model.supports.node[support]]): gauge
        for (support, freedom), gauge in reaction_gauges(data.loop).items()
    }
    gauges |= {("N", model.members.names[bar]): x for bar, x in tension_gauges(data).items()}
    if not gauges:
        return
    first = model.nodes.names[data.loop.nodes[0]]
    flow.step(
        "Tension in the tie" if data.loop.closed else "Reactions",
        "Each force is that in the released structure, plus that which gives the added moments, "
        "M − M_{s}. Their rise per unit x is an added V, and their fall per unit y an added H."
        + f" These act at {first}, and their opposites at the other support. Mz is anticlockwise."
        * (not data.loop.closed),
    )
    groups = [("", 2), *((name, 3) for name in loadings.headers[: len(shown.finals)])]
    headers = ["Force", "Unit", *["Released", "Added", "Final"] * len(shown.finals)]
    working = flow.table(headers, groups=groups, labels=2, formats="table")
    table = answer.table(["Force", "Unit", *loadings.headers], labels=2, formats="table")
    for (force, where), gauge in gauges.items():
        cells = []
        for final in shown.finals:
            parts = [Cell(gauge.sense * x) for x in (final.static.read(gauge), final.added(gauge))]
            cells += [*parts, Cell(parts[0] + parts[1])]
        label = f"Tension in {where}" if force == "N" else f"{force} at {where}"
        unit = data.moment if force == "Mz" else data.force
        working.row(label, unit, *cells, like=unit)
        table.row(label, unit, *keyed(loadings, cells[2::3], f"{force} {where}"), like=unit)


def _place_closure(flow: Flow, shown: Calculation) -> Cell:
    data, working = shown.data, shown.working
    flow.step(
        "Check",
        "The final M/EI must close the loop: its sum and its moments vanish, but for what a hinge "
        "or a slide takes up.",
    )
    rows: dict[str, list[Expr]] = {}
    for load, final in zip(working.loads, shown.finals, strict=True):
        for name, values in load.again(final.read):
            rows[name] = (
                [a + b for a, b in zip(rows[name], values, strict=True)]
                if name in rows
                else list(values)
            )
    title = "The final M/EI" + ", all the cases together" * (len(shown.finals) > 1)
    sums = place_sums(flow, data, list(rows.items()), title)
    size = data.model.size
    gaps = [
        ABS(combine(zip(mode, [sums[0] * size, *sums[1:]], strict=True))) for mode in working.modes
    ]
    opened = [x for load in working.loads for x in load.sums[1:]]
    turned = [load.sums[0] for load in working.loads]
    terms = float(f"{max(x.size for x in opened):.1g}")  # the sums themselves may all be zero
    scale = MAX(MAXABS(opened), MAXABS(turned) * size, terms)
    gap = flow.result("Greatest gap that no release takes up", MAX(gaps), data.length)
    return flow.check("The loop closes", gap, 0, scale=scale)
