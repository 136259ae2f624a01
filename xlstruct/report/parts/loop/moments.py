"""The final moments round a loop: the static moment, plus one plane of moment."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from xlstruct.analysis.loop import Gauge, Loop
from xlstruct.members.shape import centre_line, parameter
from xlstruct.report.formula import Cell, Expr, combine
from xlstruct.report.parts.loop.data import LoopData, Pair
from xlstruct.report.parts.loop.section import LoopSection
from xlstruct.report.parts.loop.statics import Forces
from xlstruct.report.tabulation import Header
from xlstruct.report.working import Flow

_MOST_UNDER_LOADS = 4  # sections on one member


@dataclass(frozen=True, eq=False)
class Plane:
    """The moment that a method adds in one case: its value at O, and its slopes along x and y.

    `columns` gives a section's row under `headers`, from its x, y and M_s; the last is M.
    """

    terms: Sequence[Expr]
    headers: Sequence[Header]
    columns: Callable[[Expr, Expr, Expr], Sequence[Expr]]


@dataclass(frozen=True)
class Cut:
    """A section at which the moment is listed: on a member's face, or a share of the way along."""

    label: str
    index: int  # of the member in the loop
    share: float  # of the chord, from Start
    stations: tuple[int, ...] = ()  # those of the faces that have this moment


def listed_cuts(data: LoopData) -> list[Cut]:
    loop, model, cuts = data.loop, data.model, list[Cut]()
    count = len(loop.members)
    for index, member in enumerate(loop.members):
        name, forward = model.members.names[member], loop.forward(index)
        inner = [Cut(f"{name} at {x:.0%}", index, x) for x in _shares(data, member)]
        for side in (0, 1):
            node, station = loop.nodes[index + side], 2 * index + 1 + side
            label, share = model.nodes.names[node], float(side == forward)
            is_tip = not loop.closed and station in (1, 2 * count)
            if is_tip or _may_jump(data, node):
                cuts.append(
                    Cut(label if is_tip else f"{name} at {label}", index, share, (station,))
                )
            elif not side:
                cuts.append(Cut(label, index, share, (station, station - 1 or 2 * count)))
            cuts += [] if side else inner if forward else inner[::-1]
    return cuts


def _may_jump(data: LoopData, node: int) -> bool:
    model, nodal = data.model, data.model.loads.nodal
    turned = model.supports.held[:, 5] | (model.supports.spring[:, 5] > 0)
    carries = node in model.members.ends[list(data.loop.hung)]
    return bool(
        carries or nodal.value[nodal.node == node, 5].any() or node in model.supports.node[turned]
    )


def _shares(data: LoopData, member: int) -> list[float]:
    """Mid-length and under point loads, or a curve's quarter points; never at a couple."""
    model, points = data.model, data.model.loads.points
    own = points.take(points.member == member)
    at, shares = own.at / model.lengths[member], []
    if model.members.is_curved[member]:
        shares = [0.25, 0.5, 0.75]
    elif member in model.loads.lines.member:
        shares = [0.5]
    for share in at[:_MOST_UNDER_LOADS].tolist():
        shares = [x for x in shares if abs(x - share) > 0.011] + [share] * (0.011 < share < 0.989)
    couples = at[own.value[:, 5] != 0]
    return sorted(x for x in shares if not (abs(couples - x) < 1e-6).any())


def reaction_gauges(loop: Loop) -> dict[tuple[int, int], Gauge]:
    """Of a bay, by support and global freedom; less those that a straight run leaves open."""
    found = {}
    for gauge in (x for x in loop.gauges if x.support >= 0 and x.stiffness):
        if gauge.direction is None:
            found[gauge.support, 5] = gauge
            continue
        for axis in np.flatnonzero(abs(gauge.direction) > 1e-12).tolist():
            if loop.straight is None or abs(loop.straight[axis]) < 1e-9:
                found[gauge.support, axis] = replace(gauge, direction=np.eye(2)[axis])
    return dict(sorted(found.items()))


def tension_gauges(data: LoopData) -> dict[int, Gauge]:
    """In each bar of the loop, at its End."""
    bars = [(index, own[0]) for index, own in enumerate(data.strips) if own[0].is_bar]
    return {bar.member: data.faces(index)[0] for index, bar in bars}


class LoopMoments:
    """Places the table of one case. Keys are "M B Dead" and "M AB at 50% Dead"."""

    def __init__(
        self, flow: Flow, section: LoopSection, case: int, static: Forces, plane: Plane
    ) -> None:
        self.section, self.data, self.static, self.plane = section, section.data, static, plane
        self._case, name = case, section.data.names[case]
        table = flow.table(["Section", *plane.headers], title=f"Case {name}")
        self.moments: dict[Cut, Cell] = {}
        self._faces: dict[int, Cell] = {}
        for cut in listed_cuts(self.data):
            (x, y), moment = self._locate(cut)
            *working, final = plane.columns(x - section.centre[0], y - section.centre[1], moment)
            self.moments[cut] = Cell(final, f"M {cut.label} {name}")
            table.row(cut.label, *working, self.moments[cut])
            self._faces |= dict.fromkeys(cut.stations, self.moments[cut])

    def read(self, gauge: Gauge) -> Expr:
        if gauge.direction is None and gauge.station in self._faces:
            return self._faces[gauge.station]
        return self.static.read(gauge) + self.added(gauge)

    def added(self, gauge: Gauge) -> Expr:
        """By the plane."""
        arms = self.data.arms(gauge, self.section.centre)
        return combine(zip(self.plane.terms, arms, strict=True))

    def _locate(self, cut: Cut) -> tuple[Pair, Expr]:
        """Its X and Y, and the static moment there."""
        data, loop = self.data, self.data.loop
        axial, *faces = data.faces(cut.index)
        start, end = faces if loop.forward(cut.index) else faces[::-1]
        if cut.stations:
            face = end if cut.share else start
            return data.xy[face.node], self.static.read(face)
        member, sign = loop.members[cut.index], loop.sign(cut.index)
        at, length = np.array([member]), data.lengths[member]
        line = centre_line(
            data.model, at, parameter(data.model, at, np.array([cut.share * length.number]))
        )
        along, offset = (
            float(f"{value:.14g}") for value in line.offset[0, :2] / (length.number, sign)
        )
        _, *normal = data.arms(axial)
        x, y = (
            a + (b - a) * along + offset * n
            for a, b, n in zip(data.xy[start.node], data.xy[end.node], normal, strict=True)
        )
        ends = (1 - along) * self.static.read(start) + along * self.static.read(end)
        own = data.cases[self._case].span_moment(member, length, cut.share * length)
        return (x, y), ends + offset * self.static.read(axial) + sign * own
