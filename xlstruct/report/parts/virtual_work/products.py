"""Tables of virtual work: one for each term, whose rows hold the factors beside their product."""

from collections.abc import Sequence
from dataclasses import dataclass

from xlstruct.report.formula import Cell
from xlstruct.report.functions import IF, MAXABS, SUM
from xlstruct.report.lettering import columns_for, text_width
from xlstruct.report.parts.precision import share_figures
from xlstruct.report.parts.sparse import is_zero, shown
from xlstruct.report.parts.virtual_work import wording
from xlstruct.report.parts.virtual_work.data import Data
from xlstruct.report.parts.virtual_work.states import State
from xlstruct.report.parts.virtual_work.uniform import UNIFORM_TERMS, UniformForces
from xlstruct.report.parts.virtual_work.work import TERMS, Factor, Kind, Part, parts_of
from xlstruct.report.sheet import page_columns
from xlstruct.report.tabulation import Header
from xlstruct.report.working import Flow

_SHARE = ("Share", "%")


@dataclass(frozen=True, eq=False)
class Product:
    symbol: str
    meaning: str  # empty where the table's title gives it
    unit: str
    virtual: State
    real: State


@dataclass(frozen=True, eq=False)
class _Sum:
    """Of one term of one product."""

    product: Product
    rows: list[tuple[Part, Cell]]
    total: Cell

    @classmethod
    def of(cls, product: Product, parts: Sequence[Part], term: str) -> "_Sum":
        rows = [(part, Cell(part.value)) for part in parts if part.term == term]
        return cls(product, rows, Cell(SUM([cell for _, cell in rows])))


class WorkTables:
    """Those of one step. `state_equations` then heads them with the formulas that they used.

    `compact` ones, for many redundants, give no product a heading or a row for its total.
    """

    def __init__(self, flow: Flow, data: Data, *, compact: bool = False) -> None:
        self.flow, self.data, self._compact = flow, data, compact
        self._equations = flow.reserve()
        self._parts: list[Part] = []

    def state_equations(self) -> None:
        for text in wording.work_equations(self.data.model, self._parts):
            self._equations.equation(text)

    def totals(self, title: str, products: Sequence[Product]) -> list[Cell]:
        terms, place = (
            self._terms(products),
            self._place_runs if self._compact else self._place_term,
        )
        if len(terms) == 1:
            ((term, sums),) = terms.items()
            place(title, term, sums)
            return [each.total if each.rows or not self._compact else Cell(0) for each in sums]
        columns = [self._term_totals(_titled(title, term), term, x) for term, x in terms.items()]
        headers = ["", "Unit", *terms, "Sum"]
        table = self.flow.table(headers, title=_titled(title, "Sum"), labels=2, formats="matrix")
        totals = []
        for i, product in enumerate(products):
            own = [column[i] for column in columns]
            totals.append(Cell(SUM([cell for cell in own if cell is not None])))
            if not self._compact or any(cell is not None for cell in own):
                share_figures(table.row(product.symbol, product.unit, *own, totals[-1]))
        return totals

    def _term_totals(self, title: str, term: str, sums: Sequence[_Sum]) -> list[Cell | None]:
        """It places the term's table, and leaves these cells for the table of sums."""
        members = sorted({part.member for each in sums for part, _ in each.rows})
        states = list(dict.fromkeys(x for s in sums for x in (s.product.virtual, s.product.real)))
        is_uniform = term in UNIFORM_TERMS and self.data.model.members.is_prismatic[members].all()
        if self._compact and is_uniform and not any(state.spans for state in states):
            forces = UniformForces(self.flow, self.data, term, members, states)
            works = (forces.work(each.product.virtual, each.product.real) for each in sums)
            return [None if is_zero(work) else Cell(work) for work in works]
        place = self._place_runs if self._compact else self._place_term
        place(title, term, [each for each in sums if each.rows])
        return [Cell(each.total) if each.rows else None for each in sums]

    def shares(self, title: str, product: Product) -> Cell:
        """The total, with each member's percentage of it."""
        terms = {term: own for term, (own,) in self._terms([product]).items()}
        if len(terms) == 1:
            ((term, own),) = terms.items()
            self._place_term(title, term, [own], with_shares=True)
            return own.total
        rows: dict[str, dict[str, Cell]] = {}
        for term, own in terms.items():
            self._place_term(_titled(title, term), term, [own])
            for part, cell in own.rows:
                rows.setdefault(part.name, {})[term] = Cell(cell)
        headers: list[Header] = ["Member", *((x, product.unit) for x in (*terms, "Sum")), _SHARE]
        table = self.flow.table(headers, title=_titled(title, "Sum"), formats="matrix")
        sums = [Cell(SUM(list(row.values()))) for row in rows.values()]
        total, placed = Cell(SUM(sums)), []
        for (name, row), cell in zip(rows.items(), sums, strict=True):
            share = _percentage(cell, total, sums)
            placed += table.row(name, *map(row.get, terms), cell, share)[:-1]
        placed += table.total(product.symbol, *(Cell(x.total) for x in terms.values()), total)
        share_figures(placed)
        return total

    def _terms(self, products: Sequence[Product]) -> dict[str, list[_Sum]]:
        found = [parts_of(self.data, product.virtual, product.real) for product in products]
        parts = [part for group in found for part in group]
        self._parts += parts
        return {
            term: [_Sum.of(*pair, term) for pair in zip(products, found, strict=True)]
            for term in TERMS
            if any(part.term == term for part in parts)
        }

    def _place_term(
        self, title: str, term: str, sums: Sequence[_Sum], *, with_shares: bool = False
    ) -> None:
        parts = [part for each in sums for part, _ in each.rows]
        factors = _fitting(parts, spare=1 + with_shares)
        units = {each.product.unit for each in sums}
        headers: list[Header] = ["Member" if parts[0].member >= 0 else "Reaction"]
        headers += [(factor.symbol, factor.unit) for factor in factors]
        headers += [(term, units.pop() if len(units) == 1 else ""), *[_SHARE] * with_shares]
        table = self.flow.table(headers, title=title, formats="matrix")
        rows: list[list[Cell]] = []
        for each in sums:
            product, cells = each.product, [cell for _, cell in each.rows]
            if product.meaning and cells:
                table.subheading(f"{product.symbol}: {product.meaning} ({product.unit})")
            for part, cell in each.rows:
                copies = [shown(part.factors.get(factor)) for factor in factors]
                share = [_percentage(cell, each.total, cells)] if with_shares else []
                own = [None if x is None else Cell(x) for x in copies]
                rows.append(table.row(part.name, *own, cell, *share))
            table.total(product.symbol, *[None] * len(factors), each.total)
            _fix_figures(rows[len(rows) - len(cells) :], factors)
            share_figures([*cells, each.total])

    def _place_runs(self, title: str, term: str, sums: Sequence[_Sum]) -> None:
        """Each product is a run of rows, with its total beside the last."""
        parts = [part for each in sums for part, _ in each.rows]
        factors, units = _fitting(parts, spare=3), {each.product.unit for each in sums}
        unit = units.pop() if len(units) == 1 else ""
        headers: list[Header] = ["For", "Member" if parts[0].member >= 0 else "Reaction"]
        headers += [*((x.symbol, x.unit) for x in factors), (term, unit), ("Total", unit)]
        table = self.flow.table(headers, title=title, labels=2, formats="matrix")
        for each in sums:
            rows: list[list[Cell]] = []
            for part, cell in each.rows:
                copies = [shown(part.factors.get(factor)) for factor in factors]
                own = [None if x is None else Cell(x) for x in copies]
                total = each.total if len(rows) == len(each.rows) - 1 else None
                row = table.row(each.product.symbol, part.name, *own, cell, total, rule=not rows)
                rows.append(row[1:])
            _fix_figures(rows, factors)
            share_figures([*(cell for _, cell in each.rows), each.total])


def _titled(title: str, term: str) -> str:
    words = wording.TERM_NAMES.get(term, term)
    return f"{title}. {words}" if title else words


def _fitting(parts: Sequence[Part], spare: int) -> list[Factor]:
    """Where the page is too narrow for all, lengths and rigidities are read from the data."""
    factors = sorted({f for part in parts for f, x in part.factors.items() if not is_zero(x)})
    names = min(columns_for(1.04 * max(text_width(part.name) for part in parts)), 2)
    if names + len(factors) + spare <= page_columns(landscape=False):
        return factors
    return [factor for factor in factors if factor.kind is not Kind.PROPERTY]


def _fix_figures(rows: list[list[Cell]], factors: list[Factor]) -> None:
    """A quantity's two ends are read together."""
    groups: dict[tuple[Kind, str], list[Cell]] = {}
    for column, factor in enumerate(factors, 1):
        groups.setdefault((factor.kind, factor.unit), []).extend(row[column] for row in rows)
    for cells in groups.values():
        share_figures(cells)


def _percentage(part: Cell, total: Cell, parts: list[Cell]) -> Cell:
    """A total that is only round-off has no shares."""
    floor = 1e-10 * MAXABS(parts) + float(f"{1e-12 * total.size:.1g}")
    return Cell(IF(abs(total) <= floor, 0, 100 * part / total), decimals=1)
