"""Prestress: the table of its moments, its check and its sheet."""

from collections.abc import Sequence
from functools import reduce

import numpy as np

from xlstruct.analysis.prestress import Points, Prestress, prestress_cases, prestress_with_slack
from xlstruct.model import AnalysisError, Fault, Floats, Model, Place
from xlstruct.model.requests.prestress import Tendons
from xlstruct.report.drawing import figures
from xlstruct.report.outcome import Check, Headline, Outcome
from xlstruct.report.sheet import Sheet
from xlstruct.report.study import Study
from xlstruct.report.table import Column, Labels, Table

TAKES_SLACK_MEMBERS = True
_LIMIT = 1e-7
_MOST_SHEETS = 4
_MUCH_LOST = 0.1  # of the tendons' force
_ASSUMPTIONS = (
    "Tendons act as loads at the force given, with small slopes; friction, creep and other losses "
    "are not worked out. The M of their cases is the resultant: primary plus secondary."
)
_WITH_SLACK = (
    "Where members go slack, XS_Prestress gives the tendons' share of each loading, on the members "
    "that act in it."
)


def report(study: Study) -> Outcome:
    model = study.model
    if not (stretches := model.request(Tendons).stretches):
        raise AnalysisError("there are no tendons; add a Tendons table.")
    if study.slack:
        cases = prestress_with_slack(model, study.slack, stretches)
    else:
        cases = prestress_cases(study.solution, stretches)
    if not cases:
        return Outcome(notes=["No loading that was solved has tendons, so there is no prestress."])
    found = [(case, case.stations(model.settings.stations)) for case in cases]

    def sheets() -> Sequence[Sheet]:
        from xlstruct.report.prestress.sheet import prestress_sheet

        return [prestress_sheet(case, len(cases) > 1) for case in cases[:_MOST_SHEETS]]

    name = "prestress: primary plus secondary against the equivalent loads"
    rest = f"The first {_MOST_SHEETS} cases of prestress have a sheet. XS_Prestress has them all."
    return Outcome(
        tables={"Prestress": lambda: _table(model, found)},
        sheets=sheets,
        checks=[Check(name, case.name, case.error(case.stations(9)), _LIMIT) for case in cases],
        headlines=lambda: [_headline(*pair) for pair in found[:_MOST_SHEETS]],
        notes=[
            _ASSUMPTIONS,
            *[_WITH_SLACK] * bool(study.slack),
            *[rest] * (len(cases) > _MOST_SHEETS),
        ],
        warnings=[warning for pair in found for warning in _held_apart(*pair)],
    )


def _headline(case: Prestress, points: Points) -> Headline:
    units, label = case.model.settings.units, "Greatest secondary moment"
    if case.model.members.is_bar.all():
        forces = case.secondary_axial
        i = int(np.argmax(np.round(abs(forces) / case.force_scale, 9)))
        where = case.model.members.names[i] if forces[i] else "the bars are free to shorten"
        return Headline("Greatest secondary force", float(forces[i]), units.force, where, case.name)
    if case.is_concordant:
        return Headline(label, 0.0, units.moment, "the tendons are concordant", case.name)
    i = int(np.argmax(np.round(abs(points.secondary) / case.moment_scale, 9)))
    where = (
        f"{case.model.members.names[points.member[i]]}, x = {figures(points.x[i])} {units.length}"
    )
    value = float(points.secondary[i] * units.moment_scale)
    return Headline(label, value, units.moment, where, case.name)


def _held_apart(case: Prestress, points: Points) -> list[Fault]:
    """A bar is passed over: it is prestressed in order to strain the members round it."""
    stressed = points.take((points.force > 0) & ~case.model.members.is_bar[points.member])
    lost = 1 + stressed.axial / stressed.force
    if lost.max(initial=0) <= _MUCH_LOST:
        return []
    member = stressed.member[np.argmax(lost.round(9))]
    message = (
        f"In case {case.name}, {lost.max():.0%} of the tendons' force does not reach member "
        f"{case.model.members.names[member]}: the supports or other members keep it from "
        "shortening. If it is free to, release them along it."
    )
    row = case.stretches.row[case.stretches.member == member][0]
    return [Fault(message, Place("Tendons", int(row), "Force"))]


def _without_repeats(case: Prestress, points: Points) -> Points:
    """Two zones share a point, which keeps both its rows only where something jumps."""
    repeats = (np.diff(points.zone) > 0) & (np.diff(points.member) == 0)
    repeats &= abs(np.diff(points.force)) <= 1e-9 * points.force.max()
    repeats &= abs(np.diff(points.primary)) <= 1e-9 * case.moment_scale
    return points.take(np.r_[True, ~repeats])


def _table(model: Model, found: list[tuple[Prestress, Points]]) -> Table:
    units = model.settings.units
    parts = [_without_repeats(*pair) for pair in found]
    points, counts = reduce(Points.joined, parts), list(map(len, parts))
    noise = 1e-11 * np.repeat([case.moment_scale for case, _ in found], counts)

    def moment(header: str, values: Floats) -> Column:
        shown = np.where(abs(values) < noise, 0.0, values * units.moment_scale)
        return Column(header, shown, units.moment)

    def offset(header: str, values: Floats) -> Column:
        return Column(
            header, np.where(abs(values * points.force) < noise, 0.0, values), units.length
        )

    cases = np.repeat(np.arange(len(found)), counts)
    columns = [
        Column("Case", Labels([case.name for case, _ in found], cases)),
        Column("Member", Labels(model.members.names, points.member)),
        Column("x", points.x, units.length),
        Column("Force", points.force, units.force),
        offset("e", points.e),
        moment("Primary", points.primary),
        moment("Secondary", points.secondary),
        moment("Resultant", points.resultant),
        offset("Thrust", points.thrust),
        offset("Concordant", points.concordant),
        Column("SecondaryN", points.secondary_axial, units.force),
    ]
    title = "Moments of prestress; e, Thrust and Concordant are below the centroid"
    return Table("Prestress", title, columns)
