"""Runs of members, end to end, such as a beam or a column that was entered in several lengths."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from xlstruct.model import Flags, Floats, Model
from xlstruct.model.paths import nodes_along

BEND = 0.1  # cosine; anything sharper is a corner
_IN_LINE = 0.9999  # cosine; a kink of under a degree is rounding or camber


class Run(NamedTuple):
    members: tuple[int, ...]
    nodes: tuple[int, ...]

    def part(self, first: int, last: int) -> "Run":
        return Run(self.members[first:last], self.nodes[first : last + 1])

    def parts(self, stops: Flags) -> list["Run"]:
        inner = (i for i in range(1, len(self.members)) if stops[self.nodes[i]])
        return [self.part(*pair) for pair in pairwise([0, *inner, len(self.members)])]


def find_runs(model: Model, chosen: Flags, stops: Flags) -> list[Run]:
    """A run passes straight through a node, or round a bend, such as a ridge, that has no fork."""
    ends, direction = model.members.ends.tolist(), model.axes[:, 0]
    meeting: dict[int, list[int]] = defaultdict(list)
    for member in np.flatnonzero(chosen).tolist():
        for node in ends[member]:
            meeting[node].append(member)
    left, runs = set(np.flatnonzero(chosen).tolist()), []

    def leaving(member: int, node: int) -> Floats:
        return direction[member] * (1 if ends[member][0] == node else -1)

    def following(member: int, node: int) -> int | None:
        arriving = -leaving(member, node)
        others = {other: leaving(other, node) for other in meeting[node] if other != member}
        ahead = [other for other, way in others.items() if arriving @ way > _IN_LINE]
        if not ahead:
            bent = [other for other, way in others.items() if abs(arriving @ way) > BEND]
            ahead = bent if len(bent) == 1 and arriving @ others[bent[0]] > 0 else []
        return next((other for other in ahead if other in left), None)

    def onward(member: int, node: int) -> Iterator[int]:
        while not stops[node] and (ahead := following(member, node)) is not None:
            member, node = ahead, sum(ends[ahead]) - node
            left.remove(member)
            yield member

    for member in sorted(left):
        if member in left:
            left.remove(member)
            before = list(onward(member, ends[member][0]))
            path = (*before[::-1], member, *onward(member, ends[member][1]))
            run = Run(path, nodes_along(model.members, path))
            runs += [run] if run.nodes[0] != run.nodes[-1] else run.parts(np.ones_like(stops))
    return runs
