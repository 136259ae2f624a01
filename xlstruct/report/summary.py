"""The Summary: the answer first, then what a checker needs to know before trusting it."""

import math
from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from typing import TYPE_CHECKING

from xlstruct.model import Model, Structure
from xlstruct.report.chart import Chart
from xlstruct.report.drawing import model_picture
from xlstruct.report.lookup import UNPRINTED
from xlstruct.report.number_formats import to_figures
from xlstruct.report.outcome import Check, Headline
from xlstruct.report.sheet import Sheet
from xlstruct.report.title_block import dated
from xlstruct.report.working import Flow, Working
from xlstruct.version import __version__

if TYPE_CHECKING:
    from xlstruct.report.study import Study

_MOST_LISTED, _MOST_FAILURES = 40, 10
_USUAL_PAGES = 2
_NOT_IN_PDF = " (given above, so not in the PDF)"
_OVER: dict[frozenset[bool], str] = {  # by whether there are service combinations, and others
    frozenset(): "Each load case is taken alone, since there are no combinations.",
    frozenset(
        [False]
    ): "Over the combinations. None is for service, so movements are factored too.",
    frozenset([True]): "Over the combinations. None is for strength, so forces are at service too.",
    frozenset(
        [False, True]
    ): "Forces are over the strength combinations, and movements over the service ones.",
}
_CLOCKWISE = {"distribution", "direct distribution", "no-shear", "slope deflection"}
_KINDS = {
    Structure.PLANE: "Plane structure in X-Y",
    Structure.GRID: "Grid in X-Z",
    Structure.SPACE: "Space structure",
}


def summary_sheet(study: "Study", contents: Sequence[Sheet], day: date) -> Sheet:
    """The contents give page numbers, which depend on how many pages this sheet itself takes."""
    picture = model_picture(study.model)
    sheet = _sheet(study, picture, contents, day, _USUAL_PAGES)
    if sheet.pages != _USUAL_PAGES:
        sheet = _sheet(study, picture, contents, day, sheet.pages)
    return replace(sheet, varying=("version", "date"))


def _sheet(
    study: "Study", picture: Chart, contents: Sequence[Sheet], day: date, pages: int
) -> Sheet:
    w = Working("Summary")
    _verdict(w, study.checks, study.failures, len(study.warnings))
    for line in _description(study.model):
        w.text(line)
    w.chart(picture)
    _headlines(w, study.headlines, study.model)
    _checks(w, study.checks)
    _listed(w, "Warnings", [str(warning) for warning in study.warnings])
    _listed(w, "Assumptions and notes", study.notes)
    _listed(w, "Sign convention", _signs(study.model))
    _contents(w, contents, pages + 1)
    w.section("Record")
    w.record("Program", f"xlstruct {__version__}", "version")
    w.record("Analysed on", dated(day), "date")
    return w.sheet()


def _contents(w: Flow, contents: Sequence[Sheet], page: int) -> None:
    """How many pages a look-up table takes depends on the paper, so only the first has a number."""
    w.section("Contents")
    for sheet in contents:
        if sheet.table is None:
            w.link(sheet.name, sheet.name, sheet.title, page)
            page += sheet.pages
    w.heading("Look-up tables, in order")
    first: int | None = page
    for sheet in contents:
        if sheet.table is not None and sheet.name == UNPRINTED:
            w.link(sheet.name, sheet.name, sheet.table.title + _NOT_IN_PDF)
        elif sheet.table is not None:
            w.link(sheet.name, sheet.name, sheet.table.title, first)
            first = None
    w.note("Any page numbers count from this Summary, with these sheets in order and none hidden.")


def _counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def _verdict(w: Flow, checks: Sequence[Check], failures: Sequence[str], warnings: int) -> None:
    """Checks that fail come last, and the table below has them all."""
    shown = max(_MOST_FAILURES, len(failures) - sum(not check.holds for check in checks))
    for failure in failures[:shown]:
        w.warning(failure)
    if failures[shown:]:
        w.warning(f"And {_counted(len(failures) - shown, 'more failed check')}: see below.")
    if warnings:
        w.warning(f"{_counted(warnings, 'warning')}: see below.")
    if checks and not failures:
        w.heading("The analysis is complete, and all its checks hold.")


def _description(model: Model) -> tuple[str, str]:
    counts = {
        "node": len(model.nodes),
        "member": len(model.members),
        "support": len(model.supports),
        "load case": len(model.loads.cases),
        "combination": len(model.combinations),
    }
    parts = ", ".join(_counted(number, noun) for noun, number in counts.items() if number)
    units = model.settings.units
    return (
        f"{_KINDS[model.structure]}: {parts}.",
        f"Units: {units.force} and {units.length}. Analyses: {', '.join(model.settings.analyses)}.",
    )


def _headlines(w: Flow, headlines: Sequence[Headline], model: Model) -> None:
    if headlines:
        w.section("Governing values")
        if model.loading_names[1:]:
            w.note(_OVER[frozenset(model.combinations.service.tolist())])
        table = w.table(["Quantity", "Value", "Unit", "Where", "Case"], formats="rows", fill=True)
        for line in headlines:
            table.row(line.label, line.value, line.unit, line.where, line.case)


def _checks(w: Flow, checks: Sequence[Check]) -> None:
    if not checks:
        return
    by_name: dict[str, list[Check]] = {}
    for check in checks:
        by_name.setdefault(check.name, []).append(check)
    w.section("Checks")
    note = "The worst case of each. Errors are relative; XS_Checks lists every case."
    if any(check.of_length for check in checks):
        note += " A deflection or drift is given as a share of its length."
    w.note(note)
    table = w.table(["Check", "Case", "Error", "Limit", "Status"], fill=True)
    for name, cases in by_name.items():
        worst = max(cases, key=lambda check: (not check.holds, _counts(check.error)))
        error, limit = _counts(worst.error), f"{worst.limit:.2E}".replace(".00E", "E")
        rounded = f"{to_figures(error, 2):.1E}"
        shown = "no value" if math.isnan(worst.error) else rounded if error else "< 1E-12"
        if worst.of_length and math.isfinite(error):
            shown, limit = _one_in(error, worst.limit), f"1/{1 / worst.limit:,g}"
        table.row(
            name, worst.case if error else "all", shown, limit, "OK" if worst.holds else "FAIL"
        )


def _one_in(share: float, limit: float) -> str:
    """With a decimal where a whole number would be the limit's own, or too coarse."""
    if share < 1e-6:
        return "0"
    decimals = 2 if share > 0.1 else int(abs(1 / share - 1 / limit) < 1)
    return f"1/{1 / share:,.{decimals}f}"


def _counts(error: float) -> float:
    """Round-off differs from one machine to the next, and says nothing."""
    return math.inf if math.isnan(error) else error if error >= 1e-12 else 0.0


def _listed(w: Flow, title: str, texts: Sequence[str]) -> None:
    if texts:
        w.section(title)
        w.bullets(texts[:_MOST_LISTED])
        if texts[_MOST_LISTED:]:
            w.note(f"And {len(texts) - _MOST_LISTED:,} more.")


def _signs(model: Model) -> list[str]:
    structure = model.structure
    is_plane = structure is Structure.PLANE
    turning = "anticlockwise is positive" if is_plane else "by the right-hand rule"
    forces = {
        Structure.PLANE: "N is positive in tension and M in sagging; V = dM/dx.",
        Structure.GRID: "M is positive in sagging; V = dM/dx; T is right-handed about x.",
        Structure.SPACE: "On the face toward End, N acts along +x, V along -y and Vz along -z; "
        "T, My and M are right-handed about x, y and z. Tension and sagging are positive.",
    }
    column = " On a column drawn upward, a positive M puts the right face in tension."
    clockwise = (
        "End moments by distribution or slope deflection act on the member, clockwise positive."
    )
    return [
        f"X is to the right, Y up and Z toward the viewer. Moments and rotations: {turning}.",
        "A member's x runs from Start to End, and its y points up."
        + column * (structure is not Structure.GRID),
        f"{forces[structure]} D is the movement along y.",
        *([clockwise] if _CLOCKWISE.intersection(model.settings.analyses) else []),
        "Reactions are what the supports apply to the structure, in global axes. Moments are drawn "
        "on the tension side.",
        "In the working, given values are blue and formulas black. Changing a given value "
        "changes that sheet's formulas alone.",
    ]
