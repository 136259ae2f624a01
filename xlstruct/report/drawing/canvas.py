"""A drawing of a model. Points and directions are global; the canvas turns them into pixels."""

from collections.abc import Sequence
from copy import copy
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from xlstruct.members.diagrams import Diagrams
from xlstruct.model import Floats, Ints, Model
from xlstruct.report.chart import Chart, Font, Original, Pen
from xlstruct.report.drawing import actions, bars, forces, names, pens, shapes, structure, symbols
from xlstruct.report.drawing.dimensions import draw_dimensions
from xlstruct.report.drawing.loads import draw_loads
from xlstruct.report.drawing.ordinates import Ordinates
from xlstruct.report.drawing.paper import Paper
from xlstruct.report.drawing.peaks import label_peaks
from xlstruct.report.drawing.profiles import draw_profiles
from xlstruct.report.drawing.vectors import across, spread, unit
from xlstruct.report.drawing.view import CURVE_SEGMENTS, View, points_on

FULL, HALF, THIRD = 660, 325, 215  # pixels, for one, two and three abreast
UP = np.array([0.3, 1.0])


class Canvas:
    """With `cases`, values lead with an axis of those cases, and a drop-down picks among them."""

    def __init__(
        self,
        model: Model,
        title: str = "",
        *,
        width: int = FULL,
        max_height: int | None = None,
        cases: Sequence[str] = (),
    ) -> None:
        self.model = model
        height = max_height or int(150 + 0.4 * width)
        margin = min(30 + 0.045 * width, 60.0)
        self.view = View(model, width - 2 * margin, max(height - 2 * margin, 0.4 * height))
        self.paper = Paper(width, height, title, tuple(cases), keep_scale=self.view.is_beam)
        self.magnification = 1.0
        self._drawn = np.zeros(len(model.members), dtype=bool)

    def blank(self, title: str, cases: Sequence[str] = ()) -> "Canvas":
        """Another of the same model and size."""
        other = copy(self)
        paper, other._drawn = self.paper, np.zeros_like(self._drawn)
        other.paper = Paper(paper.width, paper.max_height, title, tuple(cases), paper.keep_scale)
        return other

    def at(self, member: ArrayLike, x: ArrayLike) -> Floats:
        """(n, 3) global points at distances x along the members' chords."""
        members, distances = np.broadcast_arrays(np.atleast_1d(member), x)
        return points_on(self.model, members.astype(int), distances.astype(float))

    def structure(self, pen: Pen = pens.MEMBER) -> None:
        self.members(pen=pen)
        self.supports()
        self.releases()

    def describe(self) -> None:
        """The structure with its changes of section, names and main dimensions."""
        self.sections()
        self.structure()
        structure.draw_plain_nodes(self.paper, self.view)
        self.node_names()
        self.member_names()
        self.dimensions()

    def members(self, which: ArrayLike | None = None, pen: Pen = pens.MEMBER) -> None:
        if pen == pens.MEMBER and self.view.spacing < 45:
            pen = pens.SLENDER if self.view.spacing > 15 else pens.THIN
        members = self._members(which)
        self._drawn[members] |= pen.colour == pens.INK  # an arrow shows well enough on a pale line
        structure.draw_members(self.paper, self.view, members, pen)

    def supports(self) -> None:
        structure.draw_supports(self.paper, self.view)

    def releases(self) -> None:
        structure.draw_releases(self.paper, self.view)

    def sections(self) -> None:
        """Steps, tapers and haunches, if there are any."""
        draw_profiles(self.paper, self.view)

    def dimensions(self) -> None:
        draw_dimensions(self.paper, self.view)

    def node_names(self, which: ArrayLike | None = None) -> None:
        """All of them only where there is room to tell which node a name belongs to."""
        nodes = _chosen(which, len(self.model.nodes))
        names.name_nodes(self.paper, self.view, nodes, chosen=which is not None)

    def member_names(self, which: ArrayLike | None = None) -> None:
        names.name_members(self.paper, self.view, self._members(which), chosen=which is not None)

    def member_texts(
        self, which: ArrayLike | None, texts: Sequence[str], font: Font = pens.VALUE
    ) -> None:
        bars.label_members(self.paper, self.view, self._members(which), [texts], font)

    def loads(self, case: int | Ints) -> None:
        """`case` indexes the model's cases, then its combinations."""
        draw_loads(self.paper, self.view, self.model.loading_factors[np.atleast_1d(case)])

    def force(
        self,
        point: ArrayLike,
        direction: ArrayLike,
        text: str = "",
        pen: Pen = pens.ACTION,
        *,
        leaving: bool = False,
    ) -> None:
        """An arrow whose head is at the point, or whose tail is where it is `leaving`."""
        seen = unit(self.view.vectors(_rows(direction)))
        at = self._pixels(point)
        actions.draw_forces(
            self.paper, self.view, at, seen, [[text]], pen, leaving=leaving, members=self._drawn
        )

    def moment(
        self, point: ArrayLike, axis: ArrayLike, text: str = "", pen: Pen = pens.ACTION
    ) -> None:
        """Right-handed about the axis."""
        actions.draw_moments(self.paper, self.view, self._pixels(point), _rows(axis), [[text]], pen)

    def reactions(self, values: Floats) -> None:
        """(supports, 6), in global axes."""
        nodes, view = self.model.supports.node, self.view
        values = np.nan_to_num(values if values.ndim == 3 else values[None])
        axes = np.broadcast_to(np.eye(3), (len(nodes), 3, 3))
        actions.draw_components(
            self.paper, view, view.nodes[nodes], axes, values, pens.REACTION,
            nodes=nodes, standoff=3 * view.symbol + 2,
        )  # fmt: skip

    def diagram(
        self,
        ordinates: Ordinates,
        quantity: str = "M",
        *,
        pen: Pen | None = None,
        scale: float = 1.0,
        peak: float | Floats | None = None,
        labels: bool | float = True,
        hatch: bool = True,
    ) -> None:
        """Moments go on the tension side. `peak` is the value drawn at full depth.

        Labels show the values times `scale`; a fraction for `labels` asks for fewer.
        """
        if not len(ordinates.member):
            return
        pen = pen or pens.DIAGRAMS[quantity]
        peaks = forces.peak_of(ordinates) if peak is None else abs(np.reshape(peak, (-1, 1)))
        peaks = np.broadcast_to(peaks, (len(ordinates.sets), 1))
        plot = forces.DiagramPlot(self.view, ordinates, quantity, peaks)
        plot.outline(self.paper, pen if self.view.depth > 8 else Pen(pen.colour, 0.75, pen.dash))
        if hatch:
            plot.hatch(self.paper, pen)
        if labels:
            label_peaks(self.paper, plot, pens.font_of(pen), scale, float(labels))

    def bar_forces(
        self, force: Floats, which: ArrayLike | None = None, *, zeros: bool = True
    ) -> None:
        """`force` has a value for every member of the model; tension is positive."""
        if len(chosen := self._members(which)):
            values = np.atleast_2d(force)[:, chosen]
            bars.draw_bar_forces(self.paper, self.view, chosen, values, zeros=zeros)

    def deflected(self, diagrams: Diagrams, loading: int | Ints, *, labels: bool = True) -> None:
        loadings = np.atleast_1d(loading)
        factors = shapes.draw_deflected(self.paper, self.view, diagrams, loadings, labels)
        self.magnification = float(factors[0])

    def thrust_line(self, diagrams: Diagrams, loading: int | Ints) -> None:
        shapes.draw_thrust(self.paper, self.view, diagrams, np.atleast_1d(loading))

    def swayed(self, movements: Floats, pen: Pen = pens.SHAPE) -> None:
        """From the translations of the nodes, with no bending between them."""
        members = self.model.members
        segments = np.where(members.is_curved, CURVE_SEGMENTS, 1)
        member, index = spread(segments + 1)
        t = (index / segments[member])[:, None]
        start, end = np.nan_to_num(movements[members.ends[member].T, :3])
        self.displaced(member, t[:, 0] * self.model.lengths[member], start + t * (end - start), pen)

    def displaced(self, member: Ints, x: Floats, movement: Floats, pen: Pen = pens.SHAPE) -> Floats:
        """Polylines through points sorted by member, then x. Returns the points as drawn."""
        factors = shapes.draw_displaced(self.paper, self.view, member, x, movement[None], pen)
        self.magnification = float(factors[0])
        return self.at(member, x) + self.magnification * movement

    def hinges(self, points: ArrayLike, texts: Sequence[str] = ()) -> None:
        """Plastic hinges."""
        self.dots(points, pens.PLASTIC_HINGE)
        self.paper.label(self._pixels(points) + 3 * UP, UP, [texts], pens.font_of(pens.LOAD))

    def cuts(
        self, member: ArrayLike, x: ArrayLike | None = None, texts: Sequence[str] = ()
    ) -> None:
        members = self._members(member)
        at = bars.most_open(self.view, members) if x is None else np.asarray(x, dtype=float)
        anchors, away = bars.outward(self.view, *np.broadcast_arrays(members, at))
        along = -across(away)
        self.paper.lines(pens.CUT, symbols.placed(symbols.CUT, anchors, along, 6.0))
        self.paper.label(anchors + 6 * away, away, [texts], pens.font_of(pens.CUT))

    def stroke(self, points: ArrayLike, pen: Pen = pens.THIN) -> None:
        """A polyline, in which a row of NaN is a gap."""
        self.paper.path(pen, self._pixels(points))

    def dots(self, points: ArrayLike, pen: Pen = pens.DOT) -> None:
        self.paper.path(pen, self._pixels(points))

    def text(self, point: ArrayLike, text: str, font: Font = pens.VALUE) -> None:
        self.paper.label(self._pixels(point), UP, [[text]], font)

    def caption(self, text: str) -> None:
        self.paper.caption(text)

    def chart(self) -> Chart:
        original = self.original()
        return replace(original.draw(original.fit), original=original)

    def original(self) -> Original:
        """Canvases of one size on which the structure is as large can share a scale."""
        paper = self.paper
        subject = (paper.width, paper.max_height, *self.view.extent.round(3).tolist())
        return Original(subject, paper.width, paper.fit(), paper.chart)

    def _members(self, which: ArrayLike | None) -> Ints:
        return _chosen(which, len(self.model.members))

    def _pixels(self, points: ArrayLike) -> Floats:
        return self.view.pixels(_rows(points))


def _rows(points: ArrayLike) -> Floats:
    return np.asarray(points, dtype=float).reshape(-1, 3)


def _chosen(which: ArrayLike | None, count: int) -> Ints:
    if which is None:
        return np.arange(count)
    chosen = np.atleast_1d(which)
    return np.flatnonzero(chosen) if chosen.dtype == bool else chosen.astype(int)
