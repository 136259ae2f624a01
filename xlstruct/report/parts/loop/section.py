"""A loop's elastic area ∫ds/EI, its centroid, which is the elastic centre, and its second moments.

A rotational spring is an area 1/k at a point, and a hinge an infinite one. A spring or a tie that
gives along a line adds to the second moment about that line, and a slide makes that infinite.
"""

from dataclasses import dataclass

from xlstruct.analysis.loop import Gauge
from xlstruct.report.formula import Cell, Expr
from xlstruct.report.functions import SQRT, SUM
from xlstruct.report.parts.loop.data import LoopData, Pair
from xlstruct.report.parts.loop.strips import Strip
from xlstruct.report.parts.sparse import ZERO, is_zero
from xlstruct.report.working import Flow


@dataclass(frozen=True, eq=False)
class _Part:
    name: str
    area: Cell | None  # None where it only gives along a line
    centre: Pair
    own: tuple[Expr, ...]  # I_x, I_y and I_xy about its own centre


class LoopSection:
    """Keys are "A", "X0", "Y0", "Ix", "Iy" and "Ixy"."""

    def __init__(self, flow: Flow, data: LoopData) -> None:
        self.data = data
        loop = data.loop
        self.hinges = [x for x in loop.releases if x.direction is None]
        # Releases past the first hinge each forbid the plane of moment to slope one way.
        self._ties = loop.releases[1:] if self.hinges else loop.releases
        self.slopes = 2 - len(self._ties)
        self.per_area = f"1/({data.moment})"
        self.per_inertia = f"{data.length}/{data.force}"
        self._parts = self._find_parts()
        self.area: Cell | None = None
        self.centre = self._place_centre(flow, [x for x in self._parts if x.area is not None])
        self.ix = self.iy = self.ixy = ZERO

    def place_inertia(self, flow: Flow) -> None:
        """About axes through the centre, along X and Y."""
        data, (x0, y0) = self.data, self.centre
        flow.text(
            "With x and y measured from O, a part adds a·y², a·x² and a·x·y. A straight one adds "
            "its own a·Δy²/12, a·Δx²/12 and a·Δx·Δy/12 too, and a curved or tapered one the like "
            "from its integrals. A spring or a tie that gives along a line adds its flexibility "
            "about that line."
        )
        inertias = [(name, self.per_inertia) for name in ("I_{x}", "I_{y}", "I_{xy}")]
        table = flow.table(
            ["Part", ("x", data.length), ("y", data.length), *inertias, *inertias],
            groups=[("", 3), ("Its own", 3), ("About O", 3)],
        )
        for part in self._parts:
            own = [Cell(0.0 if is_zero(value) else value) for value in part.own]
            if part.area is None:
                table.row(part.name, None, None, *own, *own)
                continue
            x, y = Cell(part.centre[0] - x0), Cell(part.centre[1] - y0)
            shifts = (part.area * y**2, part.area * x**2, part.area * x * y)
            table.row(part.name, x, y, *own, *(a + b for a, b in zip(own, shifts, strict=True)))
        sums = [Cell(SUM(table.column(6 + i)), key) for i, key in enumerate(("Ix", "Iy", "Ixy"))]
        table.total("Sum", *[None] * 5, *sums)
        self.ix, self.iy, self.ixy = sums

    def place_axis(self, flow: Flow) -> Pair:
        """The cosine and sine of the line u, where the plane can turn about that alone."""
        (tie,) = self._ties
        _, x, y = self.data.arms(tie, self.centre)
        if tie.direction is None:
            flow.text("The second hinge leaves only bending about the line u through both hinges.")
            x, y = x / SQRT(x**2 + y**2), y / SQRT(x**2 + y**2)
        else:
            why = (
                "An axial force bends nothing"
                if tie.direction is self.data.loop.straight
                else f"{tie.label} is zero"
            )
            flow.text(
                f"{why}, which leaves only bending about the line u through O, square to that "
                "force."
            )
        x, y = (-x, -y) if (x.number, y.number) < (0, 0) else (x, y)
        return flow.result("Direction of u", x, symbol="cos α"), flow.result("", y, symbol="sin α")

    def about(self, cos: Expr, sin: Expr) -> Expr:
        """The second moment about a line through the centre."""
        return self.ix * cos**2 + self.iy * sin**2 - 2 * self.ixy * sin * cos

    def _place_centre(self, flow: Flow, areas: list[_Part]) -> Pair:
        data, first = self.data, f"1/{self.data.force}"
        headers = [("a", self.per_area), ("X", data.length), ("Y", data.length)]
        table = flow.table(["Part", *headers, *[("aX", first), ("aY", first)] * (not self.hinges)])
        for part in areas:
            moments = (
                [] if self.hinges or part.area is None else [part.area * x for x in part.centre]
            )
            table.row(part.name, part.area, *part.centre, *moments)
        if self.hinges:
            node = self.hinges[0].node
            flow.text(
                f"The hinge at {data.model.nodes.names[node]} has no stiffness, so its a is "
                "infinite and O lies there."
            )
            x, y = data.xy[node]
        else:
            sums = [
                Cell(SUM(table.column(1)), "A"),
                None,
                None,
                SUM(table.column(4)),
                SUM(table.column(5)),
            ]
            _, self.area, _, _, x, y = table.total("Sum, A", *sums)
            x, y = x / self.area, y / self.area
        return (
            flow.result(
                "Position of O",
                x,
                data.length,
                symbol="X_{0}" + " = ΣaX/A" * (not self.hinges),
                key="X0",
            ),
            flow.result(
                "", y, data.length, symbol="Y_{0}" + " = ΣaY/A" * (not self.hinges), key="Y0"
            ),
        )

    def _find_parts(self) -> list[_Part]:
        data = self.data
        parts = [self._strip(i, strip) for i, strips in enumerate(data.strips) for strip in strips]
        for gauge, stiffness in data.springs.items():
            name = f"Spring, {gauge.label}"
            if gauge.direction is None:
                parts.append(_Part(name, Cell(1 / stiffness), data.xy[gauge.node], (ZERO,) * 3))
            else:
                parts.append(self._along_line(name, gauge, 1 / stiffness))
        return parts

    def _along_line(self, name: str, gauge: Gauge, flexibility: Expr) -> _Part:
        _, x, y = (arm.number for arm in self.data.arms(gauge))
        return _Part(
            name,
            None,
            (ZERO, ZERO),
            (y * y * flexibility, x * x * flexibility, x * y * flexibility),
        )

    def _strip(self, index: int, strip: Strip) -> _Part:
        data, rigidity = self.data, strip.stretch.rigidity
        axial, first, last = data.faces(index)
        if strip.is_bar:
            return self._along_line(
                strip.name, axial, (strip.length if strip.closed else strip.f(0, 0)) / rigidity
            )
        (xa, xb), (ya, yb) = (
            strip.between(data.xy[first.node][i], data.xy[last.node][i]) for i in (0, 1)
        )
        area, dx, dy = Cell(strip.reduced_length() / rigidity), xb - xa, yb - ya
        if strip.closed:
            plain = (area * dy**2 / 12, area * dx**2 / 12, area * dx * dy / 12)
            return _Part(strip.name, area, (Cell((xa + xb) / 2), Cell((ya + yb) / 2)), plain)
        # The means of t and n, and their mean squares and product about those means.
        f, size = strip.f, strip.reduced_length()
        t, n = (f(1, 2) + f(2, 2)) / size, (f(0, 1) + f(0, 2)) / size
        tt, tn, nn = (
            f(2, 2) / size - t**2,
            f(0, 2) / size - t * n,
            f(0, 0) / size - (n**2 if strip.is_curved else 0),
        )
        _, nx, ny = data.arms(axial)
        own = tuple(
            area * (tt * p * q + tn * (p * s + q * r) + nn * r * s)
            for p, r, q, s in ((dy, ny, dy, ny), (dx, nx, dx, nx), (dx, nx, dy, ny))
        )
        return _Part(
            strip.name, area, (Cell(xa + t * dx + n * nx), Cell(ya + t * dy + n * ny)), own
        )
