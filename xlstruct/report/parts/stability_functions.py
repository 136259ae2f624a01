"""P/PE and the stability functions of members, as live formulas."""

from dataclasses import dataclass

from xlstruct.analysis.stability.functions import SERIES
from xlstruct.report.formula import Cell, Expr, as_expr
from xlstruct.report.functions import ABS, IF, PI, SQRT, TAN, TANH
from xlstruct.report.working import Flow

EQUATIONS = (
    "ρ = P/P_{E},    P_{E} = π²EI/L²,    u = (π/2)√|ρ|",
    "f = 3(1 − u/tan u)/u² in compression,    f = 3(u/tanh u − 1)/u² in tension",
    "s = 1 + 3/f − π²ρf/12,    sc = 6/f − s",
)
_TINY = 0.02  # of u; below it two terms of the series are exact to 1e-9


@dataclass(frozen=True, eq=False)
class LiveFunctions:
    euler: Cell
    ratio: Cell
    u: Cell
    f: Cell
    s: Cell
    sc: Cell

    @classmethod
    def of(cls, name: str, thrust: Expr, rigidity: Expr, length: Expr) -> "LiveFunctions":
        euler = Cell(PI() ** 2 * rigidity / length**2)
        ratio = Cell(thrust / euler, f"ratio {name}", 4)
        u = Cell(PI() / 2 * SQRT(ABS(ratio)), decimals=4)
        closed = 3 * IF(ratio > 0, 1 - u / TAN(u), u / TANH(u) - 1) / u**2
        f = Cell(IF(u < _TINY, 1 + PI() ** 2 * ratio / round(4 / SERIES[1]), closed), decimals=4)
        s = Cell(1 + 3 / f - PI() ** 2 * ratio * f / 12, f"s {name}", 4)
        return cls(euler, ratio, u, f, s, Cell(6 / f - s, f"sc {name}", 4))

    @property
    def carry_over(self) -> Expr:
        """c, which has a pole where s is zero."""
        return IF(ABS(self.s) < 1e-6, as_expr("∞"), self.sc / self.s)


def place_functions(flow: Flow, functions: dict[str, LiveFunctions], force_unit: str) -> None:
    for equation in EQUATIONS:
        flow.equation(equation)
    table = flow.table(["Member", ("P_{E}", force_unit), "ρ = P/P_{E}", "u", "f", "s", "sc", "c"])
    for name, live in functions.items():
        carry_over = Cell(live.carry_over, f"c {name}", 4)
        table.row(name, live.euler, live.ratio, live.u, live.f, live.s, live.sc, carry_over)
    flow.note(
        "With its far end fixed, a member's stiffness is sEI/L and its carry-over factor c; with "
        "no axial force these are 4EI/L and 0.5."
    )
