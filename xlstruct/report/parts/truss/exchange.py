"""The joints in their order; and for a complex truss, Henneberg's substitute bars."""

from xlstruct.analysis.truss import Plan
from xlstruct.report.formula import Cell, Expr, combine
from xlstruct.report.parts.truss.equations import Statics
from xlstruct.report.parts.truss.steps import place_steps
from xlstruct.report.parts.truss.wording import force_name, force_names
from xlstruct.report.tabulation import TableBuilder
from xlstruct.report.working import Flow


def place_joints(flow: Flow, statics: Statics, plan: Plan, done: int) -> dict[int, list[Expr]]:
    """The plan's steps after the first `done`. Returns each unknown, for each worked case."""
    place_steps(flow, statics, plan.steps[done : plan.before_exchange])
    return _Exchange(statics, plan).place(flow) if plan.removed else statics.values


class _Exchange:
    def __init__(self, statics: Statics, plan: Plan) -> None:
        self.statics, self.plan, self.truss, self.data = statics, plan, plan.truss, statics.data
        self.names = [f"X{number}" for number in range(1, len(plan.removed) + 1)]
        self.cases, per_length = len(self.data.cases), self.data.per_length
        self.symbol = "t" if per_length else "N"
        self.unit = self.data.force + f"/{self.data.length}" * per_length

    def place(self, flow: Flow) -> dict[int, list[Expr]]:
        truss, plan, statics = self.truss, self.plan, self.statics
        pairs = zip(self.names, plan.removed, strict=True)
        taken = ", ".join(f"{name} in {force_name(truss, bar)}" for name, bar in pairs)
        flow.step(
            "Substitute bars",
            "No joint that is left can be solved by itself"
            + (", and no section helps" if truss.axes == 2 else "")
            + f": the truss is complex. Take out {force_names(truss, plan.removed)}, and keep the "
            f"truss stable with what is listed below. Solve that truss under the loads, for "
            f"{self.symbol}_{{0}}, and for n under a unit {self.symbol} in place of what was taken "
            f"out ({taken}).",
        )
        self.data.place_bars(flow, truss.substitutes, "Substitute bars")
        settled = {force: values[:] for force, values in statics.values.items()}
        statics.take_out(plan.removed, self.names)
        joints = sum(step.kind == "joint" for step in plan.steps[: plan.before_exchange])
        place_steps(flow, statics, plan.steps[plan.before_exchange :], joints + 1)
        amounts = self._place_closure(flow)
        return settled | self._place_sums(flow, sorted(set(statics.values) - set(settled)), amounts)

    def _table(self, flow: Flow, *, totals: bool) -> TableBuilder:
        groups = [(f"{self.symbol}_{{0}} ({self.unit})", self.cases), ("n", len(self.names))]
        groups += [(f"{self.symbol} ({self.unit})", self.cases)] * totals
        headers = [*self.data.headers, *self.names, *self.data.headers * totals]
        return flow.table(["Force", *headers], groups=[("", 1), *groups])

    def _place_closure(self, flow: Flow) -> list[list[Cell]]:
        """(cases, bars taken out)."""
        flow.step(
            "The bars taken out",
            "A substitute is not really there, so it must end with no force.",
            f"{self.symbol}_{{0}} + Σ n X = 0",
        )
        table = self._table(flow, totals=False)
        rows = [
            table.row(force_name(self.truss, bar), *self.statics.values[bar])[1:]
            for bar in self.truss.substitutes
        ]
        if len(rows) == 1:
            symbol = f"X1 = −{self.symbol}_{{0}}/n"
            return [
                [
                    flow.result(
                        f"Case {name}", -value / rows[0][-1], self.unit, symbol=symbol, strong=True
                    )
                ]
                for name, value in zip(
                    self.data.loadings.names[: self.cases], rows[0], strict=False
                )
            ]
        matrix = [row[self.cases :] for row in rows]
        return [
            flow.solve(
                matrix,
                [r[case] for r in rows],
                self.names,
                units=self.unit,
                title=name,
                negate=True,
            )
            for case, name in enumerate(self.data.headers)
        ]

    def _place_sums(
        self, flow: Flow, forces: list[int], amounts: list[list[Cell]]
    ) -> dict[int, list[Expr]]:
        equation = f"{self.symbol} = {self.symbol}_{{0}} + Σ n X"
        flow.step("Superposition", "The solutions are added.", equation)
        table, final = self._table(flow, totals=True), dict[int, list[Expr]]()
        for force in forces:
            values = [Cell(value) for value in self.statics.values[force]]
            final[force] = [
                Cell(loaded + combine(zip(values[self.cases :], times, strict=True)))
                for loaded, times in zip(values, amounts, strict=False)
            ]
            table.row(force_name(self.truss, force), *values, *final[force])
        return {force: x for force, x in final.items() if force not in self.truss.substitutes}
