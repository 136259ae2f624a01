"""Tables of virtual work: a row a member, a column a term, and a total for each pair of states."""

from collections.abc import Sequence
from dataclasses import dataclass

from xlstruct.members.basic import AXIAL, M_END, M_START, TORQUE
from xlstruct.model.settings import M, N
from xlstruct.report.formula import Cell, Expr
from xlstruct.report.functions import IF, MAXABS, SUM
from xlstruct.report.lettering import columns_for, text_width
from xlstruct.report.parts.sparse import is_zero, shown
from xlstruct.report.parts.virtual_work.data import Data
from xlstruct.report.parts.virtual_work.precision import share_figures
from xlstruct.report.parts.virtual_work.states import State
from xlstruct.report.parts.virtual_work.work import TERMS, Share, shares
from xlstruct.report.sheet import page_columns
from xlstruct.report.tabulation import Header
from xlstruct.report.working import Flow

_OF_BARS = ("n", "N", "L/EA")
_OF_TORSION = ("t", "T")
_OF_FRAMES = ("m_{a}", "m_{b}", "M_{a}", "M_{b}", "L/EI", "A_{a}", "A_{b}")


@dataclass(frozen=True, eq=False)
class Product:
    symbol: str
    heading: str
    virtual: State
    real: State


def place_products(
    flow: Flow, data: Data, title: str, products: Sequence[Product], *, percentages: bool = False
) -> list[Cell]:
    """The total of each product. The ordinates are repeated beside the terms where they fit."""
    found = [shares(data, product.virtual, product.real) for product in products]
    terms = [t for t in TERMS if any(t in share.terms for group in found for share in group)]
    sums = ["Sum"] if len(terms) != 1 else []
    ordinates = [
        [_ordinates(data, share, product) for share in group]
        for product, group in zip(products, found, strict=True)
    ]
    used = {name for group in ordinates for row in group for name in row}
    names = [share.name for group in found for share in group] + [p.symbol for p in products]
    room = page_columns(landscape=False) - columns_for(1.04 * max(map(text_width, names)))
    repeated = _fitting(used, room - len(terms) - len(sums) - percentages)
    headers: list[Header] = ["Member", *repeated, *terms, *sums, *[("Share", "%")] * percentages]
    table, totals = flow.table(headers, title=title, formats="matrix"), []
    for product, group, beside in zip(products, found, ordinates, strict=True):
        if product.heading and group:
            table.subheading(product.heading)
        cells = [{term: Cell(expr) for term, expr in share.terms.items()} for share in group]
        row_sums = [Cell(SUM(list(row.values()))) if sums else row[terms[0]] for row in cells]
        total = Cell(SUM(row_sums))
        placed = []
        for share, own, row, row_sum in zip(group, beside, cells, row_sums, strict=True):
            copies = (Cell(own[name]) if name in own else None for name in repeated)
            part = [_percentage(row_sum, total, row_sums)] if percentages else []
            work = *map(row.get, terms), *[row_sum] * len(sums)
            placed.append(table.row(share.name, *copies, *work, *part))
        by_term = [shown(SUM([row[t] for row in cells if t in row])) for t in terms] if sums else []
        placed.append(table.total(product.symbol, *[None] * len(repeated), *by_term, total))
        _fix_figures(placed, [*repeated, *[""] * (len(terms) + len(sums))])
        totals.append(total)
    return totals


def _fix_figures(rows: list[list[Cell]], headers: list[str]) -> None:
    """A quantity's two ends are read together, and so are the terms, whose headers are blank."""
    kinds = [header.partition("_")[0] for header in headers]
    for kind in set(kinds):
        share_figures(row[1 + i] for row in rows for i, own in enumerate(kinds) if own == kind)


def _percentage(part: Cell, total: Cell, parts: list[Cell]) -> Cell:
    """A total that is only round-off has no shares."""
    floor = 1e-10 * MAXABS(parts) + float(f"{1e-12 * total.size:.1g}")
    return Cell(IF(abs(total) <= floor, 0, 100 * part / total), decimals=1)


def _fitting(used: set[str], room: int) -> list[str]:
    """Those of both kinds of member, or failing that of one, or none."""
    frames, bars, torsion = (
        [name for name in names if name in used] for names in (_OF_FRAMES, _OF_BARS, _OF_TORSION)
    )
    ends = [name for name in frames if name != "L/EI"]
    options = (frames + torsion + bars, frames + bars, frames or bars, ends)
    return next((names for names in options if len(names) <= room), [])


def _ordinates(data: Data, share: Share, product: Product) -> dict[str, Expr]:
    members, member = data.model.members, share.member
    if member < 0:
        return {}
    u, v = product.virtual.basic[member], product.real.basic[member]
    is_plain = members.is_prismatic[member]
    found: dict[str, Expr] = {}
    if members.is_bar[member] or members.is_curved[member]:
        found |= {"n": u[AXIAL], "N": v[AXIAL]}
    if members.is_bar[member] and is_plain:
        found["L/EA"] = data.ratio(N, member)
    if "Torsion" in share.terms:
        found |= {"t": u[TORQUE], "T": v[TORQUE]}
    if "Bending" not in share.terms:
        return found
    values = [u[M_START], u[M_END], v[M_START], v[M_END]]
    if not is_plain:  # its integrals are among the data
        return found | dict(zip(_OF_FRAMES, values, strict=False))
    values.append(data.ratio(M, member))
    if spans := product.real.spans:
        areas = [spans.get(member, "area", M, end) for end in (M_START, M_END)]
        values += [] if all(map(is_zero, areas)) else areas
    return found | dict(zip(_OF_FRAMES, values, strict=False))
