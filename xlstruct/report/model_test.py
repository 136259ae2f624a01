"""An influence line from an indirect model's deflections, beside the computed one."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from xlstruct.analysis.influence import InfluenceLine, influence_lines
from xlstruct.model import AnalysisError, Floats, Model
from xlstruct.model.requests.model_test import ModelTest, ModelTests, is_movement, is_turning
from xlstruct.report.chart import Chart, Pen
from xlstruct.report.drawing import Curve, graph, pens
from xlstruct.report.formula import Cell, Expr, Given
from xlstruct.report.functions import IF, MAXABS
from xlstruct.report.outcome import Check, Headline, Outcome
from xlstruct.report.parts.effects import described, ordinate_unit
from xlstruct.report.sheet import Sheet
from xlstruct.report.stiffness.tables import shown_unit
from xlstruct.report.study import Study
from xlstruct.report.table import Column, Labels, Table
from xlstruct.report.working import Flow, Working

_MEASURED = Pen(pens.RED, 0, marker="circle", marker_size=6)
_MOST_READINGS = 600  # on the sheet


@dataclass(frozen=True, eq=False)
class _Compared:
    """Ordinates are in the unit that the influence tables show."""

    model: Model
    test: ModelTest
    found: InfluenceLine

    @property
    def name(self) -> str:
        return self.test.line.name

    @property
    def scale(self) -> float:
        return shown_unit(self.model, self.test.line.effect.name)[1]

    @property
    def measured(self) -> Floats:
        return self.test.ordinates * self.scale

    @cached_property
    def computed(self) -> Floats:
        """At a jump, on the side nearer to what was measured."""
        before, after = (
            self.found.ordinates(self.test.position, after=side) * self.scale
            for side in (False, True)
        )
        return np.where(abs(before - self.measured) < abs(after - self.measured), before, after)

    @cached_property
    def outline(self) -> tuple[Floats, Floats]:
        places = np.union1d(self.found.stations(41), self.found.peaks[:, 0])
        position, ordinates = self.found.tabulated(places)
        return position, ordinates * self.scale

    @cached_property
    def peak(self) -> float:
        """Where the computed line is nil, whatever was measured is wholly in error."""
        return float(abs(self.outline[1]).max() or abs(self.measured).max() or 1.0)

    @property
    def differences(self) -> Floats:
        return (self.measured - self.computed) / self.peak

    @property
    def error(self) -> float:
        return float(abs(self.differences).max())


def report(study: Study) -> Outcome:
    model, tests = study.model, study.model.request(ModelTests).tests
    if not tests:
        raise AnalysisError("there are no measured deflections; add a ModelTest table.")
    found = influence_lines(study.solution.frame, [test.line for test in tests])
    lines = [_Compared(model, *pair) for pair in zip(tests, found, strict=True)]
    worst = max(lines, key=lambda line: line.error)
    label = "Model test: greatest difference"
    return Outcome(
        tables={"ModelTest": lambda: _table(model, lines)},
        sheets=lambda: [_sheet(lines)],
        checks=[
            Check(f"model test: line {line.name}", "", line.error, line.test.tolerance)
            for line in lines
        ],
        headlines=lambda: [Headline(label, 100 * worst.error, "% of the peak", worst.name)],
    )


def _table(model: Model, lines: list[_Compared]) -> Table:
    units = model.settings.units
    index = np.repeat(np.arange(len(lines)), [len(line.measured) for line in lines])
    shown = [ordinate_unit(model, line.test.line.effect) for line in lines]
    deflection = np.concatenate([line.test.deflection for line in lines]) * units.deflection_scale
    columns = [
        Column("Line", Labels([line.name for line in lines], index)),
        Column("Position", np.concatenate([line.test.position for line in lines]), units.length),
        Column("Deflection", deflection, units.deflection),
        Column("Measured", np.concatenate([line.measured for line in lines])),
        Column("Computed", np.concatenate([line.computed for line in lines])),
        Column("Unit", Labels(shown, index)),
        Column("Difference", np.concatenate([line.differences for line in lines])),
    ]
    title = "Ordinates from the model and by analysis; Difference is a share of the greatest"
    return Table("ModelTest", title, columns)


def _sheet(lines: list[_Compared]) -> Sheet:
    working = Working("Model test", "Influence lines from an indirect model")
    working.section("Answer")
    answer = working.table(
        ["Line", "Effect", ("Greatest difference", "% of peak"), ("Tolerance", "%"), "Status"]
    )
    working.text(
        "By the reciprocal theorem, the deflected shape of the model is the influence line of the "
        "prototype, to some scale. The model's members must have the same ratios of stiffness "
        "as the prototype's. Ordinates are for a unit load acting down."
    )
    readings = 0
    for line in lines:
        is_first, readings = not readings, readings + len(line.measured)
        if not is_first and readings <= _MOST_READINGS:
            working.page_break()
        greatest = _work(working, line) if readings <= _MOST_READINGS else Cell(100 * line.error)
        tolerance = Given(100 * line.test.tolerance)
        effect = described(line.model, line.test.line.effect)
        answer.row(line.name, effect, greatest, tolerance, IF(greatest <= tolerance, "OK", "FAIL"))
    if readings > _MOST_READINGS:
        working.note("The other lines have too many readings to show. XS_ModelTest has them all.")
    return working.sheet()


def _work(flow: Flow, line: _Compared) -> Cell:
    """Returns the greatest difference, in per cent."""
    test, units = line.test, line.model.settings.units
    unit = ordinate_unit(line.model, test.line.effect)
    factor = _place_factor(flow, line, unit)
    peak = flow.given("Greatest computed ordinate", line.peak, unit, symbol="peak")
    flow.chart(_chart(line, unit))
    table = flow.table(
        ["Reading", ("Position", units.length), ("Deflection d", units.deflection),
         ("From the model, η", unit), ("Computed", unit), ("Difference", "% of peak")],
    )  # fmt: skip
    for i, (position, computed) in enumerate(np.c_[test.position, line.computed].tolist()):
        deflection = Given(float(test.deflection[i] * units.deflection_scale))
        measured, due = Cell(factor * deflection, f"{line.name} {i + 1}"), Given(computed)
        difference = Cell(100 * (measured - due) / peak, decimals=2)
        table.row(str(i + 1), position, deflection, measured, due, difference)
    greatest = Cell(MAXABS(table.column(5)), f"difference {line.name}", decimals=2)
    table.total("Greatest", *[None] * 4, greatest)
    return greatest


def _place_factor(flow: Flow, line: _Compared, unit: str) -> Cell:
    """The ordinate for a unit of measured deflection, each in the unit shown."""
    test, units, key = line.test, line.model.settings.units, f"imposed {line.name}"
    title = f"Line {line.name}: {described(line.model, test.line.effect)}"
    turning, conversion = is_turning(test.line), line.scale / units.deflection_scale
    factor: Expr
    if is_movement(test.line):
        purpose = "The model is loaded at the node, in the sense of the movement; d is upward."
        flow.step(title, purpose, f"η = −d k_{{EI}} / (F k_{{L}}^{{{3 - turning}}})")
        load_unit = f"{units.force}·{units.length}" if turning else units.force
        load = flow.given("Load on the model", test.imposed, load_unit, symbol="F", key=key)
        length = flow.given("Length scale", test.length_scale, symbol="k_{L}")
        rigidity = flow.given("Rigidity scale", test.rigidity_scale, symbol="k_{EI}")
        factor = -conversion * rigidity / (load * length ** (3 - turning))
    else:
        purpose = "The model is released there, and moved as the effect would move it; d is upward."
        flow.step(title, purpose, "η = d / (θ k_{L})" if turning else "η = d / Δ")
        if turning:
            angle = flow.given("Rotation imposed", test.imposed, "rad", symbol="θ", key=key)
            length = flow.given("Length scale", test.length_scale, symbol="k_{L}")
            factor = conversion / (angle * length)
        else:
            moved = test.imposed * units.deflection_scale
            factor = 1 / flow.given(
                "Movement imposed", moved, units.deflection, symbol="Δ", key=key
            )
    return flow.result(
        f"Ordinate for 1 {units.deflection} of deflection", factor, unit, symbol="η / d"
    )


def _chart(line: _Compared, unit: str) -> Chart:
    curves = [
        Curve(*line.outline, "Computed"),
        Curve(line.test.position, line.measured, "From the model", _MEASURED),
    ]
    origin = line.model.nodes.names[line.test.line.path.nodes[0]]
    along = f"Position of the load, from {origin} ({line.model.settings.units.length})"
    return graph(f"Influence line {line.name}", along, f"Ordinate ({unit})", curves, height=260)
