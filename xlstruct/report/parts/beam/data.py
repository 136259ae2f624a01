"""A beam's given values on a sheet: its stops, its loads as bracket terms, and its points."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from xlstruct.analysis.beam_line import BeamLine, Joint, Restraint
from xlstruct.report.formula import Cell, Expr, Given, as_expr, combine
from xlstruct.report.parts.beam import brackets as rank
from xlstruct.report.parts.beam.brackets import BETWEEN, Place, Term
from xlstruct.report.parts.load_block import Load, LoadBlock, load_block
from xlstruct.report.parts.showing import Superposition
from xlstruct.report.parts.stretches import Stretch, place_members, stretches_of
from xlstruct.report.working import Flow

_SAME = 1e-11  # of the beam's length


@dataclass(frozen=True, eq=False)
class Point:
    """A stop, or where loads act between stops, with the sections on either side of it."""

    name: str
    before: Place
    after: Place
    places: Sequence[Place] = ()  # of its loads


@dataclass(frozen=True, eq=False)
class BeamCase:
    name: str
    block: LoadBlock
    terms: list[Term]  # of the moment
    curvatures: list[Expr]  # from temperature, one for each stretch
    points: list[Point]

    def settlement(self, restraint: Restraint) -> Expr:
        return combine(
            (float(share), self.block.at_node(restraint.node, freedom, settlement=True))
            for freedom, share in enumerate(restraint.settles.round(15))
        )


class BeamData:
    """Stretch i runs from stop i to the next. Keys are "L AB", "Ky B", "Krz B" and "k AB B"."""

    def __init__(self, flow: Flow, line: BeamLine, cases: Sequence[int]) -> None:
        self.line, self.model = line, line.model
        model, units = line.model, line.model.settings.units
        self.force, self.length = units.force, units.length
        self.moment = f"{units.force}·{units.length}"
        names = model.members.names
        self.lengths = [Given(x, f"L {names[m]}") for m, x in enumerate(model.lengths.tolist())]
        self.stretches: list[Stretch] = []
        self.stops = [Place(0, rank.NODE_LOADS, as_expr(0))]
        self.stop_names = [model.nodes.names[line.nodes[0]]]
        self.at_node = {line.nodes[0]: self.stops[0]}
        self.guards: list[Expr] = []  # each at least 0 while the working keeps its form
        self.springs: dict[Restraint | Joint, Cell] = {}

        flow.step(
            "Data",
            "Change a coloured value, and the rest of this sheet follows; other sheets, the "
            f"drawings and written-out equations do not. x runs from {self.stop_names[0]} along "
            f"the beam, and y {'upward' if line.across[1] > 1 - 1e-12 else 'to the left of x'}. "
            "Slopes and couples are positive anticlockwise, and M where it puts the −y face in "
            "tension. Shear strain is neglected, and forces along the axis do not bend the beam.",
        )
        self.sketch = flow.reserve()
        place_members(flow, model, self._lay_out(), self.lengths)
        self._place_positions(
            flow, [(name, stop.x) for name, stop in zip(self.stop_names, self.stops, strict=True)]
        )
        self._place_springs(flow)
        self.cases = [self._case(flow, case) for case in cases]
        self.loadings = Superposition(flow, model, cases)

    def on_member(self, member: int, distance: Expr, *, movable: bool = True) -> Place:
        """The place at a distance from a member's Start; one that is `movable` stays off stops."""
        model, forward = self.model, self.line.forward[member]
        start, end = (self.at_node[node] for node in model.members.ends[member].tolist())
        share = distance.number / model.lengths[member]
        if not movable and min(share, 1 - share) < 2e-12:
            is_left = (share < 0.5) == forward
            return (start if share < 0.5 else end).at(
                rank.RIGHT_LOADS if is_left else rank.LEFT_LOADS
            )
        x = start.x + distance if forward else start.x - distance
        first, last = sorted((start.stop, end.stop))
        passed = sum(x.number > stop.x.number for stop in self.stops[first + 1 : last])
        return Place(first + passed, BETWEEN, x)

    def guarded(self, place: Place) -> Place:
        """The same, with the sheet watching that it stays between its stops."""
        left, right = self.stops[place.stop : place.stop + 2]
        self.guards += [place.x - left.x, right.x - place.x]
        return place

    def in_model(self, place: Place) -> tuple[int, float]:
        """The member and the distance from its Start, of a section."""
        stretch = self.stretches[place.stop - (place.rank < rank.ON_NODE)]
        start = self.at_node[int(self.model.members.start[stretch.member])]
        return stretch.member, abs(place.x.number - start.x.number)

    def points(self, terms: Sequence[Term] = ()) -> list[Point]:
        points, near = [], _SAME * self.stops[-1].x.number
        for stop, name in zip(self.stops, self.stop_names, strict=True):
            points.append(Point(name, stop.at(rank.INSIDE_LEFT), stop.at(rank.INSIDE_RIGHT)))
            inside = [t for t in terms if (t.place.stop, t.place.rank) == (stop.stop, BETWEEN)]
            groups: list[list[Term]] = []
            for term in sorted(inside, key=lambda term: term.place.order):
                if not groups or term.place.x.number - groups[-1][0].place.x.number > near:
                    groups.append([])
                groups[-1].append(term)
            for group in groups:
                places = list(dict.fromkeys(term.place for term in group))
                before = replace(places[0], after=False)
                points.append(Point(group[0].cause, before, places[-1], places))
        return points

    def _lay_out(self) -> list[Stretch]:
        """Fill in the stops and stretches; returns these in the order of the data table."""
        listed, model = [], self.model
        for member, node in zip(self.line.members, self.line.nodes[1:], strict=True):
            length, left, forward = (
                self.lengths[member],
                self.stops[-1].x,
                self.line.forward[member],
            )
            own = stretches_of(model, member, length, axial=False)
            for stretch in own if forward else own[::-1]:
                self.stretches.append(self._sharing_rigidity(stretch))
            listed += self.stretches[-len(own) :][:: 1 if forward else -1]
            ends = [(model.nodes.names[node], left + length)]
            if len(own) > 1:
                step = own[1].start
                ends.insert(
                    0, (f"Step in {own[0].name}", left + (step if forward else length - step))
                )
            for name, x in ends:
                self.guards.append(x - self.stops[-1].x)
                self.stops.append(Place(len(self.stops), rank.NODE_LOADS, Cell(x)))
                self.stop_names.append(name)
            self.at_node[node] = self.stops[-1]
        return listed

    def _sharing_rigidity(self, stretch: Stretch) -> Stretch:
        """A run of one EI has one given value, so that no change of section can go unworked."""
        if self.stretches and self.stretches[-1].rigidity.number == stretch.rigidity.number:
            return replace(stretch, rigidity=self.stretches[-1].rigidity)
        return stretch

    def _place_positions(self, flow: Flow, positions: Sequence[tuple[str, Expr]]) -> None:
        table = flow.table(["Position of", *(name for name, _ in positions)], formats="rows")
        table.row(f"x ({self.length})", *(x for _, x in positions))

    def _place_springs(self, flow: Flow) -> None:
        nodes, rows = self.model.nodes.names, []
        for restraint in (x for x in self.line.restraints if x.spring):
            key = f"{'Krz' if restraint.turns else 'Ky'} {nodes[restraint.node]}"
            self.springs[restraint] = Given(restraint.spring, key)
            unit = f"{self.moment}/rad" if restraint.turns else f"{self.force}/{self.length}"
            rows.append((f"Support {nodes[restraint.node]}", self.springs[restraint], unit))
        for joint in (x for x in self.line.joints if x.spring):
            member, node = self.model.members.names[joint.member], nodes[joint.node]
            self.springs[joint] = Given(joint.spring, f"k {member} {node}")
            rows.append((f"{member} at {node}", self.springs[joint], f"{self.moment}/rad"))
        if rows:
            table = flow.table(["Spring", "k", "Unit"], title="Springs", formats="typed")
            for row in rows:
                table.row(*row)

    def _case(self, flow: Flow, case: int) -> BeamCase:
        model = self.model
        block = load_block(
            flow, model, case, self.lengths, movable=np.ones_like(model.lengths, bool)
        )
        self._positions: list[tuple[str, Cell]] = []
        terms = [term for load in block.loads for term in self._terms(load)]
        if self._positions:
            self._place_positions(flow, self._positions)
        terms.sort(key=lambda term: term.place.order)
        curvatures = [
            float(self.line.up[stretch.member]) * stretch.curvature(block.on_member(stretch.member))
            for stretch in self.stretches
        ]
        return BeamCase(model.loads.cases[case], block, terms, curvatures, self.points(terms))

    def _terms(self, load: Load) -> Iterator[Term]:
        if load.kind not in ("point", "moment", "distributed"):
            return
        if load.member < 0:
            force, couple = load.direction[:3] @ self.line.across, load.direction[5]
        else:
            force = load.direction[1] * self.line.up[load.member]
            couple = load.direction[5] * self.model.axes[load.member, 2, 2]
        factor = round(float(force - couple), 15)
        if not factor or (load.member < 0 and load.node not in self.at_node):
            return
        if load.kind != "distributed":
            yield Term(
                load.name, factor * load.value, self._place(load, load.start), int(not couple)
            )
            return
        ends = [
            (load.value, self._place(load, load.start)),
            (load.end_value, self._place(load, load.end)),
        ]
        (first, left), (last, right) = ends if self.line.forward[load.member] else ends[::-1]
        self.guards.append(right.x - left.x)
        for sign, word, value, place in ((1, "starts", first, left), (-1, "ends", last, right)):
            if place.x is self.stops[-1].x:
                continue  # its bracket is zero all along the beam
            yield Term(f"{load.name} {word}", sign * factor * value, place, 2)
            if first is not last:
                slope = sign * factor * (last - first) / (load.end - load.start)
                yield Term(f"{load.name} {word}", slope, place, 3)

    def _place(self, load: Load, distance: Expr) -> Place:
        if load.member < 0:
            return self.at_node[load.node]
        if isinstance(distance, Given) and distance is not self.lengths[load.member]:
            place = self.on_member(load.member, distance)
            word = "" if load.start is load.end else " from" if distance is load.start else " to"
            self._positions.append((load.name + word, Cell(place.x)))
            return self.guarded(replace(place, x=self._positions[-1][1]))
        return self.on_member(load.member, distance, movable=False)
