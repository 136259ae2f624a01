"""Ritter's section: a cut through one bar, whose other unknown forces all meet or are parallel.

The cut must sever every other route between the bar's ends. So one of its forces lies on the
shortest such route, and a second on the shortest that is then left; those two fix the centre.
"""

from collections import deque
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from xlstruct.analysis.truss.bodies import NOTHING, Equation, Step, about, square_to, without
from xlstruct.analysis.truss.truss import Truss
from xlstruct.model import Flags

_CLEAR = 1e-6  # the least lever arm of the bar itself, beside the size of the truss


def section_through(truss: Truss, bar: int, unknown: Flags) -> Step | None:
    """The shortest cut through the fewest bars that finds this one, with its smaller side."""
    others = unknown & (np.arange(len(unknown)) != bar)
    found: list[Equation] = []
    for equation in _centres(truss, bar, others):
        arms = equation.arms(truss)
        if abs(arms[bar]) > _CLEAR * equation.reach(truss):
            for body in _sides(truss, bar, others & (arms != 0)):
                trial = replace(equation, body=body)
                if not trial.coefficients(truss)[others].any():
                    found.append(trial)
    if not found:
        return None
    return Step.of(truss, "section", [min(found, key=lambda e: _labour(truss, e, bar))], [bar])


def bars_cut(truss: Truss, equation: Equation) -> list[int]:
    severed = (equation.senses(truss) != 0) & (truss.ends[:, 1] != truss.ground)
    return [int(force) for force in np.flatnonzero(severed)]


def _labour(truss: Truss, equation: Equation, bar: int) -> tuple[float, ...]:
    cut = bars_cut(truss, equation)
    held = np.count_nonzero(equation.coefficients(truss)[cut])
    middles = truss.model.nodes.xyz[truss.ends[[bar, *cut]]].mean(axis=1) / truss.model.size
    spread = round(float(np.linalg.norm(middles - middles[0], axis=1).sum()), 9)
    joints, is_awkward = int(equation.body.sum()), bool(equation.guides)
    return int(held), len(cut), spread, joints, is_awkward, equation.centre is not None


def _centres(truss: Truss, bar: int, others: Flags) -> Iterator[Equation]:
    """Equations that may serve, as yet with no body."""
    nobody = np.zeros(truss.ground + 1, dtype=bool)
    route = _route(truss, bar, others)
    if not route:
        yield from (Equation(nobody, way) for way in np.eye(3)[:2])
    for first in route:
        onward = _route(truss, bar, others & ~_in_line(truss, first))
        yield from (without(truss, nobody, first, second) for second in onward)
        if not onward:
            yield square_to(truss, nobody, first)
            ends = truss.ends[first].tolist()
            yield from (about(truss, nobody, node) for node in ends if node != truss.ground)


def _in_line(truss: Truss, force: int) -> Flags:
    points, way = truss.model.nodes.xyz[truss.ends[:, 0]], truss.directions[force]
    offset = np.cross(points - points[force], way)[:, 2] / truss.model.size
    return np.asarray(np.maximum(abs(offset), abs(np.cross(truss.directions, way)[:, 2])) < NOTHING)


def _route(truss: Truss, bar: int, usable: Flags) -> list[int]:
    """The forces along the shortest way from one end of a bar to the other; none if it is cut."""
    start, end = truss.ends[bar].tolist()
    routes: dict[int, list[int]] = {start: []}
    waiting = deque([start])
    while waiting and end not in routes:
        node = waiting.popleft()
        for force in truss.meeting[node]:
            far = int(truss.ends[force].sum()) - node
            if usable[force] and far not in routes:
                routes[far] = [*routes[node], force]
                waiting.append(far)
    return routes.get(end, [])


def _sides(truss: Truss, bar: int, uncut: Flags) -> Iterator[Flags]:
    """Bodies that have one end of the bar, and that sever none of the `uncut` forces."""
    parts, ends = truss.parts(uncut), truss.ends[bar]
    if parts[ends[0]] == parts[ends[1]]:
        return
    bars = truss.ends[:, 1] != truss.ground
    for near, far in (ends, ends[::-1]):
        # All that the far end can reach without passing through the near end's part.
        own = parts == parts[near]
        beyond = truss.parts((bars | uncut) & ~own[truss.ends].any(axis=1))
        side = beyond == beyond[far]
        for body in (side, ~side, own):
            yield np.append(body[:-1], False)
