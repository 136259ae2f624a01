"""The M/EI load of one state, as simple shapes with their areas and centroids."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from xlstruct.report.formula import Cell, Expr
from xlstruct.report.functions import SUM
from xlstruct.report.parts.beam.brackets import BETWEEN, LOAD, MOMENT, SLOPE, Place, Term, total
from xlstruct.report.parts.beam.data import BeamCase, BeamData, Point
from xlstruct.report.parts.sparse import ZERO, is_zero
from xlstruct.report.tabulation import Header, TableBuilder
from xlstruct.report.working import Flow

_THERMAL = "rectangle, κ"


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


def shapes_in_words(cases: Sequence[BeamCase]) -> str:
    """Of the shapes that these cases have."""
    powers = {term.power for case in cases for term in case.terms}
    is_heated = any(not is_zero(x) for case in cases for x in case.curvatures)
    return (
        "Each shape has a height h = M/EI, an area W and its centroid at x̄. Between two points, "
        "the end moments give two triangles (area lh/2)."
        + " A uniform load w adds a parabola with M = wl²/8 (area 2lh/3)." * (2 in powers)
        + (
            " A varying load adds a cubic for its value w at each end, with M = wl²/16 at "
            "mid-length (area 2lh/3, centroid 7l/15 from that end)."
        )
        * (3 in powers)
        + " A gradient adds a rectangle of height κ = −αΔt/depth." * is_heated
    )


class _Shape(NamedTuple):
    name: str
    size: Expr  # its moment; for a gradient, its curvature
    fill: tuple[int, int]  # its area over l × height, as a fraction
    centre: tuple[int, int]  # its centroid over l


class ElasticLoad:
    """Places the table. Parts with no moment are left out of a state that has no loads."""

    def __init__(self, flow: Flow, data: BeamData, state: State, title: str) -> None:
        self.data, self.state = data, state
        self._sums: list[tuple[Place, Expr, Expr]] = []  # ΣW and ΣWx̄, up to each part's end
        parts = [(pair, self._shapes(*pair)) for pair in pairwise(state.points)]
        if not any(shapes for _, shapes in parts):
            flow.text(f"{title}: none.")
            return
        length = data.length
        headers: list[Header] = ["Part", "Shape", ("l", length), ("M", data.moment)]
        headers += [("h", f"1/{length}"), ("Area W", "rad"), ("x̄", length), ("W x̄", length)]
        table = flow.table(headers, title=title)
        for pair, shapes in parts:
            if shapes:
                self._place_part(table, *pair, shapes)

    def at(self, section: Place, level: int) -> Expr:
        """Its share of the conjugate shear or moment."""
        behind = [sums for end, *sums in self._sums if end.order <= section.order]
        area, moment = behind[-1] if behind else (ZERO, ZERO)
        whole = area if level == SLOPE else section.x * area - moment
        return whole + self._partly(section, level)

    def _partly(self, section: Place, level: int) -> Expr:
        """The same, of the part within which a section lies."""
        points = self.state.points
        if section.rank != BETWEEN or any(section in (x.before, x.after) for x in points):
            return ZERO
        left, right = next(x for x in pairwise(points) if section.order < x[1].before.order)
        start = left.after
        self.data.guards += [section.x - start.x, right.before.x - section.x]
        if section.order < start.order:  # another case's load, just before one of this case
            self.data.guards.append(start.x - section.x)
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

    def _shapes(self, left: Point, right: Point) -> list[_Shape]:
        state, start, end = self.state, left.after, right.before
        near, far, length = state.moment(start), state.moment(end), end.x - start.x
        if not state.curvatures and all(abs(x.number) <= 1e-12 * x.size for x in (near, far)):
            return []
        shapes = [
            _Shape("triangle, falling", near, (1, 2), (1, 3)),
            _Shape("triangle, rising", far, (1, 2), (2, 3)),
        ]
        first, last = self._loads(start, end)
        if first is last:
            shapes.append(_Shape("parabola", first * length**2 / 8, (2, 3), (1, 2)))
        else:
            shapes.append(_Shape("cubic, early", first * length**2 / 16, (2, 3), (7, 15)))
            shapes.append(_Shape("cubic, late", last * length**2 / 16, (2, 3), (8, 15)))
        for curvature in state.curvatures[start.stop : start.stop + 1]:
            shapes.append(_Shape(_THERMAL, curvature, (1, 1), (1, 2)))
        return [shape for shape in shapes if not is_zero(shape.size)]

    def _place_part(
        self, table: TableBuilder, left: Point, right: Point, shapes: list[_Shape]
    ) -> None:
        start, end = left.after, right.before
        rigidity, length = self.data.stretches[start.stop].rigidity, Cell(end.x - start.x)
        areas, moments = list[Cell](), list[Cell]()
        for name, size, fill, centre in shapes:
            moment = None if name == _THERMAL else Cell(size)
            height = Cell(size if moment is None else moment / rigidity)
            area = Cell(fill[0] * length * height / fill[1])
            centroid = Cell(start.x + centre[0] * length / centre[1])
            part, span = (None, None) if areas else (f"{left.name} to {right.name}", length)
            areas.append(area)
            moments.append(Cell(area * centroid))
            table.row(part, name, span, moment, height, area, centroid, moments[-1])
        before = self._sums[-1][1:] if self._sums else (ZERO, ZERO)
        sums = Cell(before[0] + SUM(areas)), Cell(before[1] + SUM(moments))
        table.row(f"Σ up to {right.name}", *[None] * 4, sums[0], None, sums[1], strong=True)
        self._sums.append((end, *sums))

    def _loads(self, start: Place, end: Place) -> tuple[Expr, Expr]:
        """At both ends of a part: the very same where it is uniform, and ZERO where it has none."""
        acting = self.state.spread(start)
        first, last = (-total(acting, section, LOAD, live=False) for section in (start, end))
        return (first, last) if any(term.power == 3 for term in acting) else (first, first)
