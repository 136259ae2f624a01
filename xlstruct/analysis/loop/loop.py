"""A model as one loop of members: a ring, or a bay that closes through the ground.

Whatever acts on the part behind a section has a resultant H, V and C about the origin, and gives
the moment V·x − H·y − C there, positive where it puts the right-hand face in tension. A self-stress
is one such plane of moment all the way round. Slot 2i is node i and slot 2i + 1 the member after
it; station k has the first k slots behind it.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from xlstruct.members.shape import centre_line
from xlstruct.model import Floats, Model
from xlstruct.model.geometry import support_axes
from xlstruct.model.settings import M, N, V

_CLEAR = 0.1  # how far a further release must be from leaving a mechanism


@dataclass(frozen=True, eq=False)
class Gauge:
    """The moment at a node or, given a direction, that part of H and V; at a station."""

    label: str
    station: int
    node: int
    direction: Floats | None = None  # (2,)
    stiffness: float = np.inf  # 0 at a release
    support: int = -1
    freedom: int = -1  # of the support, in its own axes
    sense: float = 1.0  # the reaction, over this value


@dataclass(frozen=True, eq=False)
class Loop:
    model: Model
    nodes: list[int]  # one more than the members; a ring's last is its first
    members: list[int]
    hung: dict[int, int] = field(default_factory=dict)  # an overhang's members: their outer nodes
    restraints: list[tuple[int, int]] = field(default_factory=list)  # a ring's: support, freedom

    @property
    def closed(self) -> bool:
        return self.nodes[0] == self.nodes[-1]

    def forward(self, index: int) -> bool:
        return bool(self.model.members.start[self.members[index]] == self.nodes[index])

    def sign(self, index: int) -> float:
        """The loop's moment over the member's own."""
        return float(np.sign(self.model.axes[self.members[index], 2, 2])) * (
            1 if self.forward(index) else -1
        )

    def slot(self, node: int, member: int = -1) -> int:
        """Of a load on a node or a member; an overhang's is that of the node that carries it."""
        if member in self.members:
            return 2 * self.members.index(member) + 1
        inner = {
            outer: int(self.model.members.ends[m].sum()) - outer for m, outer in self.hung.items()
        }
        node = self.hung[member] if member >= 0 else node
        while node in inner:
            node = inner[node]
        return 2 * self.nodes.index(node)

    @cached_property
    def gauges(self) -> list[Gauge]:
        """Every freedom of a bay's supports, and every release or spring at a member's end."""
        found = [x for index in range(len(self.members)) for x in self._member_gauges(index)]
        if not self.closed:
            found += self._support_gauges(self.nodes[0], 0, 1.0)
            found += self._support_gauges(self.nodes[-1], 2 * len(self.members) + 1, -1.0)
        return sorted(found, key=lambda gauge: gauge.station)

    @cached_property
    def straight(self) -> Floats | None:
        """The direction of a straight run whose axial force, bending nothing, is left open."""
        model, along = self.model, self.model.axes[self.members[0], 0, :2]
        crooked = abs(model.axes[self.members, 1, :2] @ along).max() > 1e-9
        yielding = [
            x.direction for x in self.gauges if x.direction is not None and np.isfinite(x.stiffness)
        ]
        odd = (model.members.is_curved | model.members.is_bar)[self.members].any()
        return None if crooked or odd or any(abs(x @ along) > 1e-9 for x in yielding) else along

    @cached_property
    def releases(self) -> list[Gauge]:
        """Those that are independent, hinges first."""
        found = sorted(
            (x for x in self.gauges if not x.stiffness), key=lambda x: x.direction is not None
        )
        if self.straight is not None:
            station = 2 * len(self.members) + 1
            found.append(Gauge("axial force", station, self.nodes[-1], self.straight, 0.0))
        return self._independent([], found, 1e-9)

    def cuts(self, *, cantilever: bool) -> list[Gauge]:
        """What more to release, to leave a simple span or a cantilever where that can be."""
        node = self.nodes[0]
        if self.closed:
            where = (
                f"in {self.model.members.names[self.members[-1]]} at {self.model.nodes.names[node]}"
            )
            options = [Gauge(f"M {where}", 0, node)]
            options += [
                Gauge(f"F{x} {where}", 0, node, way) for x, way in zip("xy", np.eye(2), strict=True)
            ]
        else:
            options = sorted(
                (x for x in self.gauges if x.support >= 0),
                key=lambda x: (0, x.station) if cantilever else (x.freedom < 5, -x.station),
            )
        return self._independent(self.releases, options, _CLEAR)

    def _independent(self, taken: list[Gauge], options: list[Gauge], least: float) -> list[Gauge]:
        chosen: list[Gauge] = []
        for option in options:
            rows = np.array([self._row(x) for x in (*taken, *chosen, option)])
            if len(rows) <= 3 and abs(np.linalg.qr(rows.T).R[-1, -1]) > least:
                chosen.append(option)
        return chosen

    def _row(self, gauge: Gauge) -> Floats:
        if gauge.direction is not None:
            return np.array([0.0, gauge.direction[1], -gauge.direction[0]])
        xyz = self.model.nodes.xyz
        return np.array([1.0, *(xyz[gauge.node] - xyz[self.nodes[0]])[:2] / self.model.size])

    def _member_gauges(self, index: int) -> Iterator[Gauge]:
        model, member = self.model, self.members[index]
        for side in (0, 1):
            end, node = side if self.forward(index) else 1 - side, self.nodes[index + side]
            where = f"in {model.members.names[member]} at {model.nodes.names[node]}"
            released, station = model.members.released[member, end], 2 * index + 1 + side
            hinged = released[M] or model.members.is_bar[member]
            stiffness = 0.0 if hinged else float(model.members.spring[member, end])
            if np.isfinite(stiffness):
                yield Gauge(f"M {where}", station, node, None, stiffness)
            line = centre_line(model, np.array([member]), np.array([float(end)]))
            x, y = (line.tangent[0] @ model.axes[member])[:2]
            for force, name, way in ((N, "N", (x, y)), (V, "V", (-y, x))):
                if released[force]:
                    yield Gauge(f"{name} {where}", station, node, np.array(way), 0.0)

    def _support_gauges(self, node: int, station: int, sense: float) -> Iterator[Gauge]:
        supports = self.model.supports
        row = int(np.flatnonzero(supports.node == node)[0])
        axes, turned = support_axes(supports.angle)[row], "′" * bool(supports.angle[row])
        for freedom, name in ((5, "Mz"), (0, f"Fx{turned}"), (1, f"Fy{turned}")):
            stiffness = (
                np.inf if supports.held[row, freedom] else float(supports.spring[row, freedom])
            )
            way, sign = (None, -sense) if freedom == 5 else (axes[freedom, :2], sense)
            label = f"{name} at {self.model.nodes.names[node]}"
            yield Gauge(label, station, node, way, stiffness, row, freedom, sign)
