"""The M/EI load of one state, as simple shapes with their areas and centroids."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from xlstruct.report.formula import Cell, Expr
from xlstruct.report.functions import SUM
from xlstruct.report.parts.beam.brackets import BETWEEN, LOAD, MOMENT, SLOPE, Place, Term, total
from xlstruct.report.parts.beam.data import BeamData, Point
from xlstruct.report.parts.sparse import ZERO, is_zero
from xlstruct.report.tabulation import Header
from xlstruct.report.working import Flow


@dataclass(frozen=True, eq=False)
class State:
    """The real beam in equilibrium, under a case or a unit redundant."""

    terms: Sequence[Term]  # of the moment, reactions included
    points: Sequence[Point]
    curvatures: Sequence[Expr] = ()  # from temperature, by stretch
    hinges: Sequence[Place] = ()  # where M is known to be zero

    def moment(self, section: Place) -> Expr:
        couples = [term.place.order for term in self.terms if not term.power]
        for hinge in self.hinges:
            low, high = sorted((hinge.order, section.order))
            if hinge.x is section.x and not any(low < couple < high for couple in couples):
                return ZERO
        ahead = [x for x in self.terms if x.place.order > section.order]
        if not self.spread(section) and all(x.power == 1 and x.place.x is section.x for x in ahead):
            return ZERO  # an unloaded overhang
        return total(self.terms, section, MOMENT, live=False)

    def spread(self, section: Place) -> list[Term]:
        """The terms of the line loads that act just past a section."""
        behind = [x for x in self.terms if x.power > 1 and x.place.order <= section.order]
        ended = {x.cause.split()[0] for x in behind if x.cause.endswith("ends")}
        return [x for x in behind if x.cause.split()[0] not in ended]


class ElasticLoad:
    """Places the table. Parts with no moment are left out of a state that has no loads."""

    def __init__(self, flow: Flow, data: BeamData, state: State, title: str) -> None:
        self.data, self.state = data, state
        self._shapes: list[tuple[Place, Cell, Cell]] = []  # where it ends, W and W·x̄
        rows = [row for pair in pairwise(state.points) for row in self._rows(*pair)]
        if not rows:
            flow.text(f"{title}: none.")
            return
        length = data.length
        headers: list[Header] = ["Part", "Shape", ("l", length), ("M", data.moment)]
        headers += [("h", f"1/{length}"), ("Area W", "rad"), ("x̄", length), ("W x̄", length)]
        table = flow.table(headers, title=title)
        for row in rows:
            table.row(*row)
        table.total("Sum", *[None] * 4, SUM(table.column(5)), None, SUM(table.column(7)))

    def at(self, section: Place, level: int) -> Expr:
        """Its share of the conjugate shear or moment."""
        behind = [
            (area, moment) for end, area, moment in self._shapes if end.order <= section.order
        ]
        area, moment = (SUM([shape[i] for shape in behind]) for i in (0, 1))
        return (area if level == SLOPE else section.x * area - moment) + self._partly(
            section, level
        )

    def _partly(self, section: Place, level: int) -> Expr:
        """The same, of the part within which a section lies."""
        points = self.state.points
        if section.rank != BETWEEN or any(section in (x.before, x.after) for x in points):
            return ZERO
        left, right = next(x for x in pairwise(points) if section.order < x[1].before.order)
        start = left.after
        self.data.guards += [section.x - start.x, right.before.x - section.x]
        local = [
            Term("", total(self.state.terms, start, -n, live=False), start, n) for n in range(4)
        ]
        thermal = [
            Term("", x, start, 0) for x in self.state.curvatures[start.stop : start.stop + 1]
        ]
        bending = (
            total(local, section, level, live=False) / self.data.stretches[start.stop].rigidity
        )
        return bending + total(thermal, section, level, live=False)

    def _rows(self, left: Point, right: Point) -> list[list[Expr | str | None]]:
        state, start, end = self.state, left.after, right.before
        rigidity, length = self.data.stretches[start.stop].rigidity, Cell(end.x - start.x)
        near, far = state.moment(start), state.moment(end)
        if not state.curvatures and all(abs(x.number) <= 1e-12 * x.size for x in (near, far)):
            return []
        # Name, moment, area over l × height, and centroid over l, each as a fraction.
        shapes = [
            ("triangle, falling", near, (1, 2), (1, 3)),
            ("triangle, rising", far, (1, 2), (2, 3)),
        ]
        first, last = self._loads(start, end)
        if first is last:
            shapes.append(("parabola", first * length**2 / 8, (2, 3), (1, 2)))
        else:
            shapes.append(("cubic, early", first * length**2 / 16, (2, 3), (7, 15)))
            shapes.append(("cubic, late", last * length**2 / 16, (2, 3), (8, 15)))
        shapes += [
            ("rectangle, κ", x, (1, 1), (1, 2))
            for x in state.curvatures[start.stop : start.stop + 1]
        ]
        rows: list[list[Expr | str | None]] = []
        for name, size, fill, share in (x for x in shapes if not is_zero(x[1])):
            moment = None if name.endswith("κ") else Cell(size)
            height = Cell(size if moment is None else moment / rigidity)
            area = Cell(fill[0] * length * height / fill[1])
            centroid = Cell(start.x + share[0] * length / share[1])
            self._shapes.append((end, area, Cell(area * centroid)))
            part = None if rows else f"{left.name} to {right.name}"
            rows.append(
                [
                    part,
                    name,
                    None if rows else length,
                    moment,
                    height,
                    area,
                    centroid,
                    self._shapes[-1][2],
                ]
            )
        return rows

    def _loads(self, start: Place, end: Place) -> tuple[Expr, Expr]:
        """At both ends of a part: the very same where it is uniform, and ZERO where it has none."""
        acting = self.state.spread(start)
        first, last = (-total(acting, section, LOAD, live=False) for section in (start, end))
        return (first, last) if any(term.power == 3 for term in acting) else (first, first)
