"""An influence line under its structure, with the vehicle where it governs; and the envelopes."""

from collections.abc import Mapping

import numpy as np

from xlstruct.analysis.influence import Crossing, InfluenceLine
from xlstruct.model import MOVEMENTS, REACTIONS, Floats
from xlstruct.report.chart import Chart, Font, Pen
from xlstruct.report.drawing import Canvas, figures, pens
from xlstruct.report.parts.effects import described, ordinate_unit
from xlstruct.report.stiffness.tables import shown_unit

_DEPTH = 85.0  # pixels from the least ordinate to the greatest
_ARROW, _ROW = 18.0, 52.0
_MOST_LABELS = 14
_UP = np.array([0.0, 1.0])
_LINE, _PATH = Pen(pens.BLUE, 1.5), Pen(pens.BLUE, 2.25)
_PANEL_POINT = Pen(pens.BLUE, 0, marker="circle", marker_size=9)
_ZERO = Pen(pens.INK, 0, marker="circle", marker_size=5, hollow=True)


def line_chart(line: InfluenceLine, crossings: Mapping[str, Crossing]) -> Chart:
    """`crossings` are drawn beneath the line, each in a row with its name."""
    model, effect = line.route.model, line.line.effect
    title = f"Influence line of {described(model, effect)} ({ordinate_unit(model, effect)})"
    canvas = Canvas(model, title, max_height=240)
    canvas.paper.max_height = 640
    _structure(canvas, line)
    plot = _Plot(canvas, line)
    plot.draw()
    level = plot.bottom
    for name, crossing in crossings.items():
        if crossing.value:
            level -= _ROW
            plot.vehicle(name, crossing, level)
    return canvas.chart()


def _structure(canvas: Canvas, line: InfluenceLine) -> None:
    model, route, effect = canvas.model, line.route, line.line.effect
    every = np.arange(len(model.members))
    aside = route.leg_of(every) < 0
    canvas.members(aside & (every != effect.member))
    if (measured_aside := aside & (every == effect.member)).any():
        canvas.members(measured_aside, pens.HIGHLIGHT)
    if route.is_direct:
        canvas.members(route.members, _PATH)
    else:
        canvas.dots(model.nodes.xyz[route.nodes], _PANEL_POINT)
    canvas.supports()
    canvas.releases()
    if effect.member >= 0:
        is_bar = effect.name == "N" and model.members.is_bar[effect.member] and effect.at == 0
        canvas.cuts([effect.member], None if is_bar else [effect.at], [effect.name])
    else:
        freedom = (REACTIONS + MOVEMENTS).index(effect.name) % 6
        point, axis = model.nodes.xyz[effect.node], np.eye(3)[freedom % 3]
        if freedom < 3:
            canvas.force(point, axis, effect.name, leaving=True)
        else:
            canvas.moment(point, axis, effect.name)
    measured = model.members.ends[effect.member] if effect.member >= 0 else effect.node
    along = route.nodes if len(route.nodes) <= 20 else route.nodes[[0, -1]]
    canvas.node_names(np.union1d(along, measured))


class _Plot:
    """In the canvas's pixels: straight beneath the path where that never turns back."""

    def __init__(self, canvas: Canvas, line: InfluenceLine) -> None:
        self.paper, self.view, self.line = canvas.paper, canvas.view, line
        route = line.route
        smooth = np.linspace(0, route.length, 121)
        self.s, self.value = line.tabulated(np.concatenate([smooth, route.stops, line.section]))
        self.s, self.value = line.tabulated(np.concatenate([self.s, line.peaks[:, 0]]))
        steps = np.diff(self.view.pixels(route.points(smooth))[:, 0])
        is_wide = abs(steps.sum()) > 120 and ((steps > 0).all() or (steps < 0).all())
        self.is_beneath = self.view.is_plane and bool(is_wide)
        high, low = max(self.value.max(), 0.0), min(self.value.min(), 0.0)
        self.gain = _DEPTH / (high - low) if high > low else 0.0
        self.base = -self.view.extent[1] / 2 - 50 - self.gain * high
        self.bottom = self.base + self.gain * low - 8

    def x(self, s: Floats) -> Floats:
        route = self.line.route
        if self.is_beneath:
            return self.view.pixels(route.points(s))[..., 0]
        return 540 * (s / route.length - 0.5)

    def at(self, s: Floats, value: Floats | float = 0.0) -> Floats:
        return np.stack([self.x(s), self.base + self.gain * value + 0 * s], axis=-1)

    def draw(self) -> None:
        line, paper, route = self.line, self.paper, self.line.route
        ends = self.at(route.stops[[0, -1]])
        paper.path(pens.THIN, ends)
        paper.path(_LINE, np.vstack([ends[0], self.at(self.s, self.value), ends[1]]))
        hatched = np.linspace(0, route.length, 70)[1:-1]
        strokes = np.stack([self.at(hatched), self.at(hatched, line.ordinates(hatched))], axis=1)
        paper.lines(pens.hatching(_LINE), strokes[None])
        if len(route.stops) <= 40:
            paper.lines(pens.THIN, (self.at(route.stops)[:, None] + np.outer([-3, 3], _UP))[None])
        self._label()
        length = route.model.settings.units.length
        how = "" if self.is_beneath else " The base is the path, straightened."
        zeros = f" ○ is a change of sign, with its position ({length})."
        path = "path is" if route.is_direct else "panel points are"
        paper.caption(
            f"The {path} blue. Positive is up.{zeros * bool(line.zero_crossings.size)}{how}"
        )

    def _label(self) -> None:
        line, route = self.line, self.line.route
        scale = shown_unit(route.model, line.line.effect.name)[1]
        largest = np.argsort(-abs(line.peaks[:, 1]), kind="stable")[:_MOST_LABELS]
        s, value = line.peaks[largest].T
        texts = [figures(scale * one) for one in value.tolist()]
        self._write(self.at(s, value), np.sign(value), texts, pens.font_of(_LINE), len(texts))
        start, end, area = line.stretches[largest].T
        middle = self.at((start + end) / 2)
        texts = [f"area {figures(scale * one)}" for one in area.tolist()]
        self._write(middle, -np.sign(area), texts, pens.MEMBER_NAME)
        if len(zeros := line.zero_crossings[:_MOST_LABELS]):
            self.paper.path(_ZERO, self.at(zeros))
            rising = np.sign(line.ordinates(zeros + 1e-4 * route.length))
            away = np.stack([0.8 + 0 * rising, -rising], axis=1)
            self.paper.label(
                self.at(zeros), away, [list(map(figures, zeros.tolist()))], pens.CAPTION
            )
        if not self.is_beneath and len(route.stops) <= 20:
            names = [route.model.nodes.names[node] for node in route.nodes]
            self._write(self.at(route.stops), -np.ones(len(names)), names, pens.NODE_NAME)

    def _write(
        self, points: Floats, side: Floats, texts: list[str], font: Font, essential: int = 0
    ) -> None:
        away = np.outer(side, _UP)
        self.paper.label(points + away, away, [texts], font, essential=essential)

    def vehicle(self, name: str, crossing: Crossing, level: float) -> None:
        route, paper = self.line.route, self.paper
        shift = (level - self.base) * _UP
        ends = self.at(route.stops[[0, -1]]) + shift
        paper.path(pens.FAINT, ends)
        unit, scale = shown_unit(route.model, self.line.line.effect.name)
        text = f"{name}: {figures(scale * crossing.value)} {unit}"
        self._write((ends.mean(axis=0) - _UP)[None], -np.ones(1), [text], pens.VALUE, 1)
        for spread, height in ((crossing.lanes, 5.0), (crossing.patches, 11.0)):
            for bounds in spread[spread[:, 2] > spread[:, 1], 1:3]:
                feet = self.at(bounds) + shift
                paper.path(pens.LINE_LOAD, np.vstack([feet[0], feet + height * _UP, feet[1]]))
        force, s, ordinate = crossing.axles.T
        on = ((s > 0) & (s < route.length)) | (ordinate != 0)
        if on.any():
            tips = self.at(s[on]) + shift
            arrow = np.array([[0, _ARROW], [0, 0], [-2.5, 6], [2.5, 6], [0, 0]])
            paper.lines(pens.LOAD, (tips[:, None] + arrow)[None])
            paper.caption(f"Axle loads are in {route.model.settings.units.force}.")
            texts = list(map(figures, force[on].tolist()))
            self._write(tips + _ARROW * _UP, np.ones(len(tips)), texts, pens.font_of(pens.LOAD))
