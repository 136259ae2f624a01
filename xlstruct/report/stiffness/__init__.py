"""The stiffness method's tables, checks, governing values and diagrams."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING

from xlstruct.analysis.stiffness.balance import joint_error, overall_error
from xlstruct.model import Model
from xlstruct.report.outcome import Check, Outcome
from xlstruct.report.stiffness.envelopes import envelope_table, reaction_envelope_table
from xlstruct.report.stiffness.headlines import assumptions, headlines
from xlstruct.report.stiffness.plausibility import warnings_about
from xlstruct.report.stiffness.slack import with_slack
from xlstruct.report.stiffness.stations import stations_table
from xlstruct.report.stiffness.tables import ResultTables, structure_table
from xlstruct.report.table import Table

if TYPE_CHECKING:
    from xlstruct.report.sheet import Sheet
    from xlstruct.report.study import Study

TAKES_SLACK_MEMBERS = True
MOST_STATION_ROWS = 50_000
EQUILIBRIUM_LIMIT = 1e-8


def is_large(model: Model) -> bool:
    """Too large for a workbook to hold Stations, or diagrams of every case."""
    rows = len(model.members) * model.settings.stations
    if rows * len(model.loading_names) <= MOST_STATION_ROWS:
        points = model.loads.points
        rows += 2 * len(set(zip(points.member.tolist(), points.at.tolist(), strict=True)))
    return rows * len(model.loading_names) > MOST_STATION_ROWS


def report(study: "Study") -> Outcome:
    solution = study.solution
    results = ResultTables(solution)
    checks = [
        Check(f"stiffness: {name}", case, error, EQUILIBRIUM_LIMIT)
        for name, errors in (
            ("equilibrium of the whole structure", overall_error(solution)),
            ("equilibrium of each joint", joint_error(solution)),
        )
        for case, error in zip(solution.names, errors.tolist(), strict=True)
    ]

    def sheets() -> Sequence["Sheet"]:
        from xlstruct.report.diagrams import diagram_sheets

        return diagram_sheets(solution) if solution.names else ()

    notes, large = assumptions(solution), is_large(solution.model)
    if large:
        notes.append(
            f"Stations would pass {MOST_STATION_ROWS:,} rows, so the workbook leaves it out and "
            "charts the envelopes and one case, which the setting Diagram case names."
        )
    of_loads: dict[str, Callable[[], Table]] = {
        "Reactions": results.reactions,
        "Displacements": results.displacements,
        "EndForces": results.end_forces,
        "Extremes": results.extremes,
        "Stations": partial(stations_table, results),
        "Envelope": partial(envelope_table, results),
        "ReactionEnvelope": partial(reaction_envelope_table, results),
    }
    outcome = Outcome(
        tables={"Structure": partial(structure_table, solution), **of_loads},
        sheets=sheets,
        checks=checks,
        headlines=partial(headlines, solution, results),
        notes=notes,
        warnings=warnings_about(solution),
        left_out=tuple(of_loads) if not solution.names else ("Stations",) if large else (),
    )
    return with_slack(outcome, study.slack) if study.slack else outcome
