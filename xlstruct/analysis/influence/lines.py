"""The influence line of one effect: its ordinates, peaks, zero crossings and areas."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from xlstruct.analysis.influence.route import Route
from xlstruct.analysis.influence.shapes import (
    MOST_AT_ONCE,
    deflect,
    dislocation,
    plain_traces,
    section_traces,
)
from xlstruct.analysis.influence.traces import JUMP, NEAR, Traces
from xlstruct.analysis.stiffness.frame import Frame
from xlstruct.model import MOVEMENTS, REACTIONS, SECTION_FORCES, Floats, Ints, Model
from xlstruct.model.requests.influence import Effect, Line

_ROUND_OFF = 1e-10  # of a typical ordinate


@dataclass(frozen=True, eq=False)
class InfluenceLine:
    """Ordinates are in the model's units, for a unit of force acting down."""

    line: Line
    route: Route
    trace: Traces  # of one row

    def tidied(self, ordinates: Floats) -> Floats:
        return np.where(abs(ordinates) <= _ROUND_OFF * self.trace.scale, 0.0, ordinates)

    def ordinates(self, s: Floats, *, after: bool = True) -> Floats:
        """At positions along the path; at a jump, just after it or just before. 0 off the path."""
        before, on, beyond = self.trace.standing(np.asarray(s, dtype=float)[None])[0].T
        chosen = beyond if after else before
        return self.tidied(np.where(np.isnan(chosen), on, chosen))

    def tabulated(self, s: Floats) -> tuple[Floats, Floats]:
        """Positions in order and their ordinates, with a row for each side of a jump."""
        s = np.sort(s)
        s = s[np.diff(s, prepend=-np.inf) > 2 * NEAR * self.route.length]
        sides = self.trace.standing(s[None])[0]
        kept, last = ~np.isnan(sides), sides[:, 0]
        for side in (1, 2):
            kept[:, side] &= ~(abs(sides[:, side] - last) <= JUMP * self.trace.scale)
            last = np.where(kept[:, side], sides[:, side], last)
        return s[np.nonzero(kept)[0]], self.tidied(sides[kept])

    @cached_property
    def section(self) -> Floats:
        """The position of the section; empty where the load does not pass one."""
        effect = self.line.effect
        if effect.member < 0:
            return np.zeros(0)
        s = self.route.position(np.array([effect.member]), np.array([effect.at]))
        return s[~np.isnan(s)]

    def stations(self, count: int) -> Floats:
        """The nodes, the section, and `count` positions along each member that the load passes."""
        member, lengths = self.route.passed[:, None], self.route.model.lengths
        along = self.route.position(member, lengths[member] * np.linspace(0, 1, count)).ravel()
        return np.concatenate([self.route.stops, self.section, along[~np.isnan(along)]])

    @cached_property
    def stretches(self) -> Floats:
        """(n, 3): from, to and area of each stretch, which ends where the line meets zero."""
        bounds, areas = (part[0] for part in self.trace.parts())
        width = np.diff(bounds)
        # Round-off leaves slivers of the wrong sign where the line only touches zero.
        real = (width > 1e-7 * self.route.length) | (abs(areas) > JUMP * self.trace.scale * width)
        real &= width > NEAR * self.route.length
        start, area = bounds[:-1][real], areas[real]
        sign = np.sign(self.tidied(area / width[real]))
        # A sliver that was dropped may have moved a start off its node.
        stops, margin = self.route.stops, 1e-7 * self.route.length
        nearest = stops[np.searchsorted(stops, start - margin).clip(max=len(stops) - 1)]
        on_node = abs(nearest - start) <= margin
        start = np.where(on_node, nearest, start)
        on_node &= np.diff(start, prepend=-np.inf) > 0
        touches = on_node & (self.tidied(self.trace.sides(start[None])[0]) == 0).any(axis=1)
        opens = np.flatnonzero((np.diff(sign, prepend=np.nan) != 0) | touches)
        edges = np.concatenate([[0.0], start[opens[1:]], [self.route.length]])
        rows = np.stack([edges[:-1], edges[1:], np.add.reduceat(area, opens)], axis=1)
        return rows[sign[opens] != 0]

    @property
    def zero_crossings(self) -> Floats:
        """Where a stretch of one sign meets a stretch of the other."""
        start, end, area = self.stretches.T
        return start[1:][(start[1:] == end[:-1]) & (area[1:] * area[:-1] < 0)]

    @cached_property
    def outline(self) -> tuple[Floats, Floats]:
        """The positions and ordinates of every knot and turning point."""
        return self.tabulated(self.trace.turning_points()[0])

    @cached_property
    def peaks(self) -> Floats:
        """(stretches, 2): the position and the ordinate of each stretch's peak."""
        (s, value), near = self.outline, 1e-7 * self.route.length
        is_before, rows = np.diff(s, append=np.inf) == 0, []
        for start, end, area in self.stretches:
            inside = (s >= start - near) & (s <= end + near)
            # Of a jump at either end, the far side belongs to the next stretch.
            inside &= ~((s <= start + near) & is_before & (start > 0))
            inside &= ~((s >= end - near) & np.roll(is_before, 1) & (end < self.route.length))
            size = np.where(inside, np.sign(area) * value, -np.inf)
            first = np.argmax(size >= size.max() - _ROUND_OFF * self.trace.scale)
            rows.append([s[first], value[first]])
        return np.array(rows).reshape(-1, 2)


def influence_lines(frame: Frame, lines: Sequence[Line]) -> list[InfluenceLine]:
    """One solve for each line, on the factorisation that `frame` holds."""
    model = frame.equations.model
    found: dict[Line, InfluenceLine] = {}
    step = max(1, min(MOST_AT_ONCE // len(model.members), 100))
    for path in dict.fromkeys(line.path for line in lines):
        route, sharing = Route(model, path), [line for line in lines if line.path == path]
        for first in range(0, len(sharing), step):
            batch = sharing[first : first + step]
            traces = _traces(frame, route, [line.effect for line in batch])
            found.update(
                (line, InfluenceLine(line, route, trace))
                for line, trace in zip(batch, traces, strict=True)
            )
    return [found[line] for line in lines]


def _traces(frame: Frame, route: Route, effects: Sequence[Effect]) -> list[Traces]:
    model, equations = route.model, frame.equations
    actions, moves = np.zeros((2, len(effects), len(model.nodes), 6))
    cuts = np.zeros((len(effects), len(model.members), 6))
    for case, effect in enumerate(effects):
        if effect.member >= 0:
            cuts[case, effect.member] = dislocation(model, *_section(effect))[0]
        elif effect.name in MOVEMENTS:
            actions[case, effect.node, MOVEMENTS.index(effect.name)] = 1.0
        else:
            moves[case, effect.node, REACTIONS.index(effect.name)] = -1.0
    settlements = equations.to_rows(moves) * equations.supported
    shapes = deflect(frame, route, equations.to_rows(actions), settlements, cuts)
    traces = []
    for case, effect in enumerate(effects):
        shape = (shapes.coefficients[case : case + 1], shapes.at_nodes[case : case + 1])
        if effect.member >= 0:
            member, x, force = _section(effect)
            traces.append(section_traces(route, *shape, member, x, force))
        else:
            reach = max(float(shapes.reach[case]), float(abs(shape[0]).max()))
            traces.append(plain_traces(route, *shape, _typical(model, effect, reach)))
    return traces


def _section(effect: Effect) -> tuple[Ints, Floats, int]:
    return np.array([effect.member]), np.array([effect.at]), SECTION_FORCES.index(effect.name)


def _typical(model: Model, effect: Effect, reach: float) -> float:
    """An ordinate against which to judge round-off, even where the whole line is zero."""
    if effect.name in REACTIONS:
        return model.size if effect.name.startswith("M") else 1.0
    sections, section, lengths = model.sections, model.members.section, model.lengths
    bending = lengths**3 / (sections.E * sections.I)[section]
    softness = np.fmin(bending, lengths / (sections.E * sections.A)[section])
    lever = model.size if effect.name.startswith("R") else 1.0
    return max(reach, 1e-4 * float(np.nanmin(softness)) / lever)
