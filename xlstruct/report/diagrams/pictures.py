"""Which charts a solution gets, at what size, and what is drawn on each."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from xlstruct.analysis.stiffness import Solution
from xlstruct.model import SECTION_FORCES, Flags, Floats, Ints, Structure
from xlstruct.report.chart import Chart
from xlstruct.report.diagrams.arrangement import chart_size, families
from xlstruct.report.drawing import Canvas, Ordinates, pens
from xlstruct.report.drawing.forces import peak_of
from xlstruct.report.drawing.ordinates import ROUND_OFF
from xlstruct.report.drawing.scales import shared_fits
from xlstruct.report.stiffness import is_large

NAMES = {
    "M": "Bending moment M",
    "V": "Shear force V",
    "N": "Axial force N",
    "T": "Torsion T",
    "My": "Bending moment My",
    "Vz": "Shear force Vz",
}
MOMENTS = ("M", "My", "T")
ENVELOPE_SEGMENTS = 12  # an envelope has corners even where every diagram is straight
MOST_CASES = 200  # in the drop-down


@dataclass(eq=False)
class Pictures:
    """The charts of one solution, all of one width so that a beam's stack up."""

    solution: Solution

    def __post_init__(self) -> None:
        self.model = self.solution.model
        self.absent: list[str] = []

    @cached_property
    def opening(self) -> int:
        """The case that Settings names, or else the strength combination with the worst peaks."""
        names, wanted = self.solution.names, self.model.settings.diagram_case
        if wanted in names:
            return names.index(wanted)
        if not len(self.model.combinations):
            return 0
        strength = self.model.envelope_loadings(service=False)
        per_force = np.repeat([1.0, 1 / self.model.lengths.max()], 3)
        peaks = abs(self.solution.end_forces[strength]).max(axis=(1, 2)) * per_force
        greatest = peaks.max(axis=0)
        kinds = greatest > 1e-3 * greatest.max()
        nearness = (peaks[:, kinds] / greatest[kinds]).sum(axis=1)
        return int(strength[nearness.round(9).argmax()])

    @cached_property
    def loadings(self) -> Ints:
        every = np.arange(len(self.solution.names))
        return every[[self.opening]] if is_large(self.model) or len(every) > MOST_CASES else every

    @cached_property
    def bends(self) -> Flags:
        """Frame members, and bars that carry loads along their length."""
        loads, bends = self.model.loads, ~self.model.members.is_bar
        bends[np.r_[loads.points.member, loads.lines.member]] = True
        return bends

    @cached_property
    def is_truss(self) -> bool:
        return bool(self.model.members.is_bar.all())

    @cached_property
    def quantities(self) -> list[str]:
        exist = {SECTION_FORCES[index] for index in self.model.structure.section_forces}
        names = [name for name in NAMES if name in exist and (name == "N" or self.bends.any())]
        return sorted(names, key=lambda name: name != "N") if self.is_truss else names

    def of_cases(self) -> list[Chart]:
        canvases = [self._model(), self._loads()]
        for quantity in self.quantities:
            canvases += self._forces(quantity)
        if self.model.structure is Structure.PLANE and self.model.members.is_curved.any():
            canvases.append(self._thrust())
        return _at_one_scale([*canvases, self._deflected()])

    def envelopes(self, loadings: Ints) -> list[Chart]:
        canvases: list[Canvas] = []
        for quantity in self.quantities:
            if quantity == "N" and self.model.members.is_bar.any():
                canvases += self._bar_envelopes(loadings)
            elif quantity != "N":
                canvases += self._envelope(quantity, loadings)
        return _at_one_scale(canvases)

    def _model(self) -> Canvas:
        canvas = self._canvas("Model", switched=False)
        canvas.describe()
        return canvas

    def _loads(self) -> Canvas:
        canvas = self._canvas("Loads")
        canvas.structure()
        canvas.loads(self.loadings)
        return canvas

    def _forces(self, quantity: str) -> Iterator[Canvas]:
        unit, scale = self._unit(quantity)
        ordinates, bars = self._ordinates(quantity, self.loadings), self.model.members.is_bar
        if not peak_of(ordinates).any():
            self.absent.append(quantity)
        elif quantity == "N" and bars.any():
            yield from self._with_bars(ordinates)
        else:
            for words, members, part in self._families(quantity, ordinates):
                canvas = self._canvas(f"{NAMES[quantity]}{words} ({unit})")
                _say_where_zero(canvas, part)
                canvas.members(~members, pens.BACKDROP)
                self._frame(canvas, members)
                canvas.diagram(part, quantity, scale=scale, peak=peak_of(ordinates))
                yield canvas

    def _with_bars(self, ordinates: Ordinates) -> Iterator[Canvas]:
        """Axial forces: a diagram on the frame members, and a value on each bar."""
        name, bars = "Bar forces" if self.is_truss else NAMES["N"], self.model.members.is_bar
        for words, members, part in self._families("N", ordinates):
            canvas = self._canvas(f"{name}{words} ({self._unit('N')[0]})")
            _say_where_zero(canvas, part)
            canvas.members(~members, pens.BACKDROP)
            self._frame(canvas, members & ~bars)
            if (members & bars).any():
                canvas.bar_forces(self._governing_axial_force(), members & bars)
                canvas.caption("Bars in tension (+): thin, blue. In compression (-): thick, red.")
            canvas.diagram(part.only(~bars), "N")
            yield canvas

    def _families(
        self, quantity: str, ordinates: Ordinates
    ) -> Iterator[tuple[str, Flags, Ordinates]]:
        """Words for a title, members, and their part of a diagram where it is not all zero."""
        for words, members in families(self._blank.view, quantity).items():
            part = ordinates.only(members) if words else ordinates
            if not words or peak_of(part).any():
                yield words, members, part

    @staticmethod
    def _frame(canvas: Canvas, members: Flags) -> None:
        canvas.members(members)
        canvas.supports()
        canvas.releases()

    def _thrust(self) -> Canvas:
        canvas = self._canvas("Line of thrust")
        canvas.structure()
        canvas.thrust_line(self.solution.diagrams, self.loadings)
        canvas.caption("To scale, at M/N from each curved member; left out where N is no thrust.")
        return canvas

    def _deflected(self) -> Canvas:
        canvas = self._canvas(f"Deflected shape ({self.model.settings.units.deflection})")
        canvas.members(pen=pens.FAINT)
        canvas.supports()
        canvas.deflected(self.solution.diagrams, self.loadings)
        canvas.caption("Magnified. Values are at the dots, along the global axes.")
        return canvas

    def _envelope(self, quantity: str, loadings: Ints) -> Iterator[Canvas]:
        (unit, scale), view = self._unit(quantity), self._blank.view
        fewest = int(np.clip(view.usual_length / 12, 1, ENVELOPE_SEGMENTS))
        ordinates = self._ordinates(quantity, loadings, fewest)
        peak = float(peak_of(ordinates).max())
        for words, members, part in self._families(quantity, ordinates) if peak else ():
            canvas = self._canvas(f"{NAMES[quantity]}{words}: envelope ({unit})", switched=False)
            canvas.members(~members, pens.BACKDROP)
            self._frame(canvas, members)
            for sign, pen in ((1, pens.DIAGRAMS["M"]), (-1, pens.LEAST)):
                # Round the joints of a frame, four lines would hide the two that matter.
                bound = part.bound(sign) if view.is_beam else part.bound(sign).outer(sign)
                canvas.diagram(bound, quantity, pen=pen, scale=scale, peak=peak, labels=0.6)
            kinds = ("Greatest", "Least") if view.is_beam else ("Positive", "Negative")
            canvas.caption("{}: solid, blue. {}: dashed, red.".format(*kinds))
            yield canvas

    def _bar_envelopes(self, loadings: Ints) -> Iterator[Canvas]:
        greatest, least = self._axial_range(loadings)
        bars, unit = self.model.members.is_bar, self._unit("N")[0]
        kinds = {
            "tension": greatest.max(axis=0).clip(0),
            "compression": least.min(axis=0).clip(None, 0),
        }
        for kind, force in kinds.items():
            if not force[bars].any():
                continue
            canvas = self._canvas(f"Bar forces: greatest {kind} ({unit})", switched=False)
            self._frame(canvas, ~bars)
            canvas.bar_forces(force, bars, zeros=False)
            if not force[bars].all():
                canvas.caption(f"A grey bar is never in {kind}.")
            yield canvas

    def _axial_range(self, loadings: Ints) -> tuple[Floats, Floats]:
        found = self.solution.diagrams["N"].select(loadings).extremes()
        floor = ROUND_OFF * self.solution.force_scale[loadings, None]
        return found.max * (abs(found.max) > floor), found.min * (abs(found.min) > floor)

    def _governing_axial_force(self) -> Floats:
        """Under its own weight a bar's force varies; this is its largest."""
        greatest, least = self._axial_range(self.loadings)
        return np.where(greatest > -least, greatest, least)

    def _ordinates(self, name: str, loadings: Ints, fewest: int = 1) -> Ordinates:
        typical, depth = self.solution.force_scale[loadings], self._blank.view.depth
        diagrams = self.solution.diagrams
        return Ordinates.of(
            diagrams, name, loadings, depth=depth, fewest=fewest, force_scale=typical
        )

    def _unit(self, quantity: str) -> tuple[str, float]:
        units = self.model.settings.units
        return (units.moment, units.moment_scale) if quantity in MOMENTS else (units.force, 1.0)

    def _canvas(self, title: str, *, switched: bool = True) -> Canvas:
        cases = [self.solution.names[index] for index in self.loadings] if switched else []
        return self._blank.blank(title, cases)

    @cached_property
    def _blank(self) -> Canvas:
        width, height = chart_size(self.model)
        return Canvas(self.model, width=width, max_height=height)


def _say_where_zero(canvas: Canvas, ordinates: Ordinates) -> None:
    """A bare structure would pass for a chart that failed to draw."""
    texts = [["" if peak else "Zero throughout"] for peak in peak_of(ordinates)[:, 0].tolist()]
    canvas.paper.label(np.zeros(2), np.array([0.0, 1.0]), texts, pens.VALUE)


def _at_one_scale(canvases: list[Canvas]) -> list[Chart]:
    fits = shared_fits([canvas.original() for canvas in canvases])
    return [canvas.paper.chart(fit) for canvas, fit in zip(canvases, fits, strict=True)]
