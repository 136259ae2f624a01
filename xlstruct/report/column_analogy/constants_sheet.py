"""The working for a non-prismatic member's constants: its analogous section, and loads on it.

A unit rotation of one end is a unit load on that edge of the analogous column.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from xlstruct.members.properties import property_at
from xlstruct.model import Model
from xlstruct.report.chart import Chart
from xlstruct.report.drawing import FULL, HALF, Curve, Note, figures, graph, pens
from xlstruct.report.formula import Cell, Expr, Given
from xlstruct.report.functions import IF, MIN, SUM
from xlstruct.report.parts.load_block import load_block
from xlstruct.report.parts.loop.strips import Strip, StripLoads, place_integrals
from xlstruct.report.parts.showing import Superposition
from xlstruct.report.parts.sparse import ZERO, is_zero
from xlstruct.report.parts.stretches import has_closed_form, place_members, stretches_of
from xlstruct.report.tabulation import VERDICTS
from xlstruct.report.working import Flow


@dataclass(frozen=True, eq=False)
class _Column:
    """The analogous column of one member."""

    strips: Sequence[Strip]
    area: Cell
    centroid: Cell  # from Start
    inertia: Cell

    @property
    def edges(self) -> tuple[Expr, Expr]:
        """x of Start and of End, from the centroid."""
        return -self.centroid, self.strips[0].chord - self.centroid


class Constants:
    """Keys are "K AB A", "COF AB A" (from A to the far end) and "FEM AB A Dead"."""

    def __init__(
        self, flow: Flow, model: Model, members: Sequence[int], cases: Sequence[int]
    ) -> None:
        self.flow, self.model, self.members = flow, model, members
        units = model.settings.units
        self.length, self.moment = units.length, f"{units.force}·{units.length}"
        self.per_inertia = f"{units.length}/{units.force}"
        flow.step(
            "Data",
            "Each member is taken alone, clamped at Start (a) and End (b), whatever its "
            "releases. Change a coloured value, and the rest of this sheet follows. Shear strain "
            "is neglected.",
        )
        closed = np.isin(
            np.arange(len(model.members)), [m for m in members if has_closed_form(model, m)]
        )
        lengths = [
            (Given if live else Cell)(x, f"L {name}")
            for x, name, live in zip(
                model.lengths.tolist(), model.members.names, closed, strict=True
            )
        ]
        stretches = [stretches_of(model, m, lengths[m], axial=False) for m in members]
        place_members(flow, model, [x for own in stretches for x in own], lengths)
        strips = [[Strip(model, x, lengths[x.member]) for x in own] for own in stretches]
        place_integrals(flow, [x for own in strips for x in own], self.length)
        self.loads = [
            StripLoads(load_block(flow, model, case, lengths, movable=closed)) for case in cases
        ]
        self.loadings = Superposition(flow, model, cases)
        self.guards = [x.length for own in strips for x in own]
        for load in (x for case in self.loads for x in case.block.loads):
            self.guards += [load.start, load.end - load.start, lengths[load.member] - load.end]
        flow.step(
            "The analogous sections",
            "Each is as long as its member and 1/EI wide. A part has the area a = ∫dx/EI, at x "
            "from Start, and its own second moment i: al²/12 where it is uniform.",
        )
        self.sketch = flow.reserve()
        self.columns = [self._place_section(own) for own in strips]
        self.stiffnesses = self._place_stiffnesses()
        self.fixed_end = self._place_fixed_end_moments()

    def place_answer(self, answer: Flow) -> None:
        model, loadings = self.model, self.loadings
        self.sketch.charts(*(_outline(model, column, len(self.columns)) for column in self.columns))
        table = answer.table(
            [
                "Member",
                "End",
                ("K", f"{self.moment}/rad"),
                "COF",
                *((x, self.moment) for x in loadings.headers),
            ],
            groups=[("", 4), ("Fixed-end moment", len(loadings.names))],
            labels=2,
        )
        for index, (member, row) in enumerate(zip(self.members, self.stiffnesses, strict=True)):
            for end, node in enumerate(model.members.ends[member]):
                names = model.members.names[member], model.nodes.names[node]
                key = " ".join(names)
                moments = loadings.of([case[index][end] for case in self.fixed_end])
                cells = [
                    Cell(x, f"FEM {key} {name}")
                    for x, name in zip(moments, loadings.names, strict=True)
                ]
                table.row(
                    *names, Cell(row[end], f"K {key}"), Cell(row[3 + end], f"COF {key}"), *cells
                )
        answer.note(
            "End moments act on the member, clockwise. COF is from this end to the far one."
        )
        holds = IF(MIN([x for x in self.guards if not is_zero(x)]) >= -1e-9 * model.size, *VERDICTS)
        answer.result("Every load and step lies on its member", holds, key="order")

    def _place_section(self, strips: Sequence[Strip]) -> _Column:
        length, inertia = self.length, self.per_inertia
        table = self.flow.table(
            [
                "Part",
                ("a", f"1/({self.moment})"),
                ("x", length),
                ("ax", f"1/{self.model.settings.units.force}"),
                ("i", inertia),
                ("a(x − x̄)² + i", inertia),
            ],
            title=f"Member {strips[0].name}",
        )
        parts = []
        for strip in strips:
            size, (start, end) = strip.reduced_length(), (strip.stretch.start, strip.stretch.end)
            area = Cell(size / strip.stretch.rigidity)
            if strip.closed:
                x, spread = Cell((start + end) / 2), strip.length**2 / 12
            else:
                x = Cell(end * (strip.f(1, 2) + strip.f(2, 2)) / size)
                spread = end**2 * strip.f(2, 2) / size - x**2
            parts.append((area, x, Cell(area * x), Cell(area * spread)))
        area, moment = (Cell(SUM([part[i] for part in parts])) for i in (0, 2))
        centroid = Cell(moment / area)
        for strip, (a, x, ax, own) in zip(strips, parts, strict=True):
            table.row(strip.name, a, x, ax, own, a * (x - centroid) ** 2 + own)
        total = table.total("A, x̄ and I", area, centroid, moment, None, SUM(table.column(5)))[5]
        return _Column(strips, area, centroid, total)

    def _place_stiffnesses(self) -> list[list[Cell]]:
        self.flow.step(
            "Stiffness and carry-over",
            "A unit rotation is a unit load on that edge of the column, and the stresses at the "
            "two edges are the end moments. The edges lie c_{a} and c_{b} from the centroid.",
            "K_{a} = 1/A + c_{a}²/I,    K_{b} = 1/A + c_{b}²/I,    "
            "K_{ab} = c_{a}c_{b}/I − 1/A,    COF = K_{ab}/K",
        )
        headers = [(f"K_{{{x}}}", f"{self.moment}/rad") for x in ("a", "b", "ab")]
        table = self.flow.table(
            [
                "Member",
                ("c_{a}", self.length),
                ("c_{b}", self.length),
                *headers,
                "COF a to b",
                "COF b to a",
            ]
        )
        rows = []
        for column in self.columns:
            a, b = Cell(column.centroid), Cell(column.edges[1])
            near, far = (Cell(1 / column.area + c**2 / column.inertia) for c in (a, b))
            across = Cell(a * b / column.inertia - 1 / column.area)
            rows.append(
                table.row(
                    column.strips[0].name, a, b, near, far, across, across / near, across / far
                )[3:]
            )
        return rows

    def _place_fixed_end_moments(self) -> list[list[Sequence[Expr]]]:
        if any(case.block.loads for case in self.loads):
            self.flow.step(
                "Fixed-end moments",
                "The load on the column is the simple span's M_{s}/EI, with the curvature of any "
                "gradient. On each part it is shared between the ends by the lever rule, as "
                "P_{a} and P_{b}. The sagging moment at an end is minus the stress there.",
                "M_{i} = P/A + ΣPx·x/I,    with x from the centroid",
            )
        return [
            self._place_case(case, name)
            for case, name in zip(self.loads, self.loadings.names, strict=False)
        ]

    def _place_case(self, loads: StripLoads, name: str) -> list[Sequence[Expr]]:
        if not loads.block.loads:
            return [(ZERO, ZERO)] * len(self.columns)
        headers = [(x, "rad") for x in ("P_{a}", "P_{b}", "P")] + [("Px", self.length)]
        headers += [(x, self.moment) for x in ("M_{i} at a", "M_{i} at b")]
        table, found = (
            self.flow.table(["Part", *headers], title=f"Case {name}"),
            list[Sequence[Expr]](),
        )
        for member, column in zip(self.members, self.columns, strict=True):
            if not loads.block.on_member(member):
                found.append((ZERO, ZERO))
                continue
            rows = []
            for strip in column.strips:
                a, b = map(Cell, strip.loads([ZERO] * 3, strip.free(loads))[1:])
                moment = a * (strip.stretch.start - column.centroid) + b * (
                    strip.stretch.end - column.centroid
                )
                rows.append(table.row(strip.name, a, b, a + b, moment))
            load, moment = (Cell(SUM([row[i] for row in rows])) for i in (3, 4))
            stresses = [load / column.area + moment * x / column.inertia for x in column.edges]
            start, end = table.total("Sum", None, None, load, moment, *stresses)[5:]
            facing = float(np.sign(self.model.axes[member, 2, 2]))
            found.append((-facing * start, facing * end))
        return found


def _outline(model: Model, column: _Column, count: int) -> Chart:
    member, units = column.strips[0].member, model.settings.units
    x = np.concatenate(
        [
            np.linspace(s.stretch.start.number, s.stretch.end.number * (1 - 1e-9), 25)
            for s in column.strips
        ]
    )
    rigidity = property_at(model, "E", np.array([member]), x) * property_at(
        model, "I", np.array([member]), x
    )
    outline = Curve(np.r_[0, x, x[-1]], np.r_[0, rigidity[0] / rigidity, 0], pen=pens.SHAPE)
    centroid = Note(column.centroid.number, 0.0, f"centroid, {figures(column.centroid.number)}")
    return graph(
        f"Width of the column, {model.members.names[member]}",
        f"x from Start ({units.length})",
        "EI at Start / EI",
        [outline],
        notes=[centroid],
        width=HALF if count > 1 else FULL,
        height=200,
    )
