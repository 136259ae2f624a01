"""The Hardy Cross table: a column for each member end, grouped by joint, and every cell a formula.

It knows nothing of members, so any stiffnesses, carry-over factors and fixed-end moments will do.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from xlstruct.report.formula import Cell, Expr, Operand, as_expr
from xlstruct.report.functions import SUM
from xlstruct.report.tabulation import TableBuilder
from xlstruct.report.working import Flow


@dataclass(frozen=True, eq=False)
class Joint:
    name: str
    ends: Sequence[int]
    turns: bool = True
    released_once: bool = False  # a pinned end to which nothing is carried


@dataclass(frozen=True, eq=False)
class Scheme:
    """What the tables of one structure share. Ends are any numbers; joints are keyed likewise."""

    joints: Mapping[int, Joint]
    names: Mapping[int, str] | Sequence[str]  # of the ends
    far: Mapping[int, int]  # where each end carries over to; one that is left out carries nothing
    stiffness: Mapping[int, Operand]  # an end that is left out has none
    carry_over: Mapping[int, Operand]
    unit: str  # of the moments
    # The first table's rows of factors, to which the later tables refer.
    factors: list[Mapping[int, Cell]] = field(default_factory=list, init=False)

    @cached_property
    def ends(self) -> list[int]:
        return [end for joint in self.joints.values() for end in joint.ends]

    @cached_property
    def joint_of(self) -> dict[int, int]:
        return {end: key for key, joint in self.joints.items() for end in joint.ends}

    def table(self, flow: Flow, title: str = "") -> "EndTable":
        groups = [("Joint", 1), *((joint.name, len(joint.ends)) for joint in self.joints.values())]
        headers = ["End", *(self.names[end] for end in self.ends)]
        return EndTable(self.ends, flow.table(headers, title=title, groups=groups, formats="rows"))


@dataclass(frozen=True, eq=False)
class EndTable:
    """A table with a column for each end."""

    ends: list[int]
    builder: TableBuilder
    rows: list[list[Cell]] = field(default_factory=list)  # so far, each with its label first

    def row(
        self,
        label: str,
        items: Mapping[int, Operand],
        like: str = "moments",
        *,
        rule: bool = False,
        total: bool = False,
    ) -> dict[int, Cell]:
        """The cells of all the ends, blank where `items` has nothing."""
        add: Callable[..., list[Cell]] = self.builder.total if total else self.builder.row
        options = {} if total else {"rule": rule}
        cells = add(label, *map(items.get, self.ends), like=like, **options)
        self.rows.append(cells)
        return dict(zip(self.ends, cells[1:], strict=True))


@dataclass(frozen=True, eq=False)
class Distributed:
    moments: dict[int, Cell]  # the sums, by end
    unbalance: list[float]  # the largest at any joint, before each cycle and after the last
    left_out: list[Expr]  # the unbalance of each joint, with which one more cycle would open
    rows: list[list[Cell]]  # the whole table, each row with its label first


def place_cycles(
    flow: Flow,
    scheme: Scheme,
    fixed_end: Mapping[int, Operand],
    cycles: int,
    *,
    couples: Mapping[int, Operand] | None = None,
    order: Sequence[Sequence[int]] | None = None,
    title: str = "",
) -> Distributed:
    """`couples` are clockwise, by joint. `order` lists the joints of each cycle but the last, to
    release them one at a time. The last cycle carries over to fixed ends only.
    """
    table = scheme.table(flow, title)
    work = _Cycles(scheme, table, fixed_end, couples or {})
    turning = {key: joint for key, joint in scheme.joints.items() if joint.turns}
    cycled = [key for key, joint in turning.items() if not joint.released_once]
    work.release([key for key in turning if key not in cycled], "Release pins", "Carry-over")
    unbalance = []
    for cycle in range(1, cycles + 1):
        unbalance.append(work.largest_unbalance())
        if order is None or cycle == cycles:
            work.release(cycled, f"Balance {cycle}", f"Carry-over {cycle}", closing=cycle == cycles)
        else:
            for key in order[cycle - 1]:
                work.release([key], f"Balance {turning[key].name}", "Carry-over")
    unbalance.append(work.largest_unbalance())
    return Distributed(work.total(), unbalance, work.left_out(), table.rows)


class _Cycles:
    def __init__(
        self,
        scheme: Scheme,
        table: EndTable,
        fixed_end: Mapping[int, Operand],
        couples: Mapping[int, Operand],
    ) -> None:
        self._scheme, self._table = scheme, table
        self._shares, self._carry = self._place_factors()
        first = {scheme.joints[key].ends[0]: couple for key, couple in couples.items()}
        placed = table.row("Joint couple", first) if first else {}
        self._couples = {key: placed[scheme.joints[key].ends[0]] for key in couples}
        opening = table.row("FEM", {end: fixed_end.get(end, 0.0) for end in scheme.ends}, rule=True)
        self._rows = [opening]
        # What has reached each joint since it was last balanced.
        self._waiting: dict[int, list[Expr]] = {key: [] for key in couples}
        self._receive({end: opening[end] for end in scheme.ends if end in fixed_end})

    def release(self, joints: Iterable[int], label: str, then: str, closing: bool = False) -> None:
        scheme, balances = self._scheme, {}
        for key in joints:
            if key in self._waiting:
                unbalance = _total(self._waiting.pop(key)) - self._couples.pop(key, 0)
                for end in scheme.joints[key].ends:
                    if end in scheme.stiffness:
                        balances[end] = -self._shares[end] * unbalance
        if not balances:
            return
        row = self._table.row(label, balances, rule=True)
        self._rows.append(row)
        carried = {scheme.far[e]: self._carry[e] * row[e] for e in balances if e in scheme.far}
        if closing:
            self._receive(carried)
            carried = {e: x for e, x in carried.items() if not self._turns(e)}
        if carried:
            self._rows.append(self._table.row(then, carried))
        if not closing:
            self._receive({end: self._rows[-1][end] for end in scheme.ends if end in carried})

    def largest_unbalance(self) -> float:
        couples = {key: cell.number for key, cell in self._couples.items()}
        sums = (
            sum(x.number for x in xs) - couples.get(key, 0) for key, xs in self._waiting.items()
        )
        return max(map(abs, sums), default=0.0)

    def left_out(self) -> list[Expr]:
        return [_total(moments) for moments in self._waiting.values() if moments]

    def total(self) -> dict[int, Cell]:
        sums = {end: SUM([row[end] for row in self._rows]) for end in self._scheme.ends}
        return self._table.row("Sum", sums, total=True)

    def _turns(self, end: int) -> bool:
        return self._scheme.joints[self._scheme.joint_of[end]].turns

    def _receive(self, moments: Mapping[int, Expr]) -> None:
        for end, moment in moments.items():
            if self._turns(end):
                self._waiting.setdefault(self._scheme.joint_of[end], []).append(moment)

    def _place_factors(self) -> tuple[Mapping[int, Cell], Mapping[int, Cell]]:
        scheme, table = self._scheme, self._table
        if scheme.factors:
            shares, carry = scheme.factors
            return table.row("DF", shares, "factors"), table.row("COF", carry, "factors")
        items = {end: scheme.stiffness.get(end, 0.0) for end in scheme.ends}
        stiffness = table.row("Stiffness K", items, "stiffness")
        ratios: dict[int, Operand] = dict.fromkeys(scheme.ends, 0.0)
        for joint in scheme.joints.values():
            if joint.turns:
                total = SUM([stiffness[end] for end in joint.ends])
                ratios.update((end, stiffness[end] / total) for end in joint.ends)
        shares = table.row("DF = K/ΣK", ratios, "factors")
        items = {end: scheme.carry_over[end] if end in scheme.far else 0.0 for end in scheme.ends}
        scheme.factors.extend([shares, table.row("COF", items, "factors")])
        return shares, scheme.factors[1]


def _total(moments: list[Expr]) -> Expr:
    return SUM(moments) if len(moments) > 2 else sum(moments, as_expr(0))
