"""A state of the structure in live cells, and the few operations on it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from xlstruct.model import Floats
from xlstruct.report.formula import Expr, as_expr, combine
from xlstruct.report.parts.sparse import in_cells, tidy

if TYPE_CHECKING:
    from xlstruct.report.parts.virtual_work.spans import Spans


@dataclass(frozen=True, eq=False)
class State:
    """A force that is zero whatever the data is a plain 0, so it drops out of every formula."""

    name: str
    basic: list[list[Expr]]  # (members, 6)
    reactions: list[list[Expr]]  # (supports, 6), global
    spans: "Spans | None" = None  # its loads


def constants(name: str, basic: Floats, reactions: Floats) -> State:
    def cells(values: Floats) -> list[list[Expr]]:
        return in_cells([as_expr(tidy(x)) for x in row] for row in values.tolist())

    return State(name, cells(basic), cells(reactions))


def superposed(first: State, amounts: Sequence[Expr], others: Sequence[State]) -> State:
    """As expressions, not yet in cells."""

    def total(own: list[list[Expr]], theirs: list[list[list[Expr]]]) -> list[list[Expr]]:
        return [
            [
                x
                + combine(
                    (amount, other[i][j]) for amount, other in zip(amounts, theirs, strict=True)
                )
                for j, x in enumerate(row)
            ]
            for i, row in enumerate(own)
        ]

    basic = total(first.basic, [other.basic for other in others])
    return State(
        first.name,
        basic,
        total(first.reactions, [other.reactions for other in others]),
        first.spans,
    )
