"""The sheet of the deflection and drift check: a line of formulas for each span and storey."""

import numpy as np

from xlstruct.model import Model, Names
from xlstruct.report.formula import Cell, Given
from xlstruct.report.functions import ABS, IF, MAX
from xlstruct.report.serviceability.items import Items
from xlstruct.report.sheet import Sheet
from xlstruct.report.tabulation import TableBuilder
from xlstruct.report.working import Flow, Working

_MOST_LINES = 120  # of each kind


def check_sheet(model: Model, groups: list[Items], loadings: Names) -> Sheet:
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


def _lines(working: Flow, model: Model, items: Items) -> list[Cell]:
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


def _line(table: TableBuilder, model: Model, items: Items, i: int) -> Cell:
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
    case = items.cases[i]
    table.row(name, case, *cells, moved, n, allowed, use, IF(use <= 1, "OK", "FAIL"))
    return use
