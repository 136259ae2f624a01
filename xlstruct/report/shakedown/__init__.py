"""Shakedown: its table, its checks and its sheet."""

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from xlstruct.analysis.plastic.shakedown import Shakedown, shake_down
from xlstruct.analysis.wording import listed
from xlstruct.model import Fault, Model, Place
from xlstruct.model.requests.plastic import PlasticRequest
from xlstruct.report.outcome import Headline, Outcome
from xlstruct.report.parts.plastic.collapses import LIMIT, bound_checks, validate
from xlstruct.report.parts.plastic.wording import assumptions
from xlstruct.report.parts.showing import require_loads
from xlstruct.report.table import Column, Table

if TYPE_CHECKING:
    from xlstruct.report.sheet import Sheet
    from xlstruct.report.study import Study

__all__ = ["report", "validate"]

_BELOW_ONE = "The shakedown factor is less than 1: under these ranges, yielding never stops."


def report(study: "Study") -> Outcome:
    study = study.whole_section
    require_loads(study.model)
    found = shake_down(study.solution)

    def sheets() -> Sequence["Sheet"]:
        from xlstruct.report.shakedown.sheet import shakedown_sheet

        return [shakedown_sheet(found)]

    return Outcome(
        tables={"Shakedown": partial(_table, found)},
        sheets=sheets,
        checks=bound_checks("shakedown", "", found.incremental) if found.incremental else (),
        headlines=partial(_headlines, found),
        notes=assumptions(found.strength, 8),
        warnings=_unranged(study.model) + [Fault(_BELOW_ONE)] * (found.factors[-1] < 1 - LIMIT),
    )


def _unranged(model: Model) -> list[Fault]:
    ranged = {given.case for given in model.request(PlasticRequest).ranges}
    names = [name for case, name in enumerate(model.loads.cases) if case not in ranged]
    message = (
        f"Ranges has no row for {listed(names, 8)}, so shakedown takes each from 0 to 1. "
        "Give Min and Max: both 1 for a permanent load, both 0 to leave a case out."
    )
    return [Fault(message, Place("Ranges", column="Case") if ranged else None)] if names else []


def _table(found: Shakedown) -> Table:
    headers = ("Incremental", "Alternating", "Factor")
    columns = [Column(h, np.array([f])) for h, f in zip(headers, found.factors, strict=True)]
    return Table(
        "Shakedown", "Load factors under repeated loads; blank where there is no limit", columns
    )


def _headlines(found: Shakedown) -> list[Headline]:
    incremental, _, factor = found.factors
    if np.isnan(factor):
        return [Headline("Shakedown load factor", "none")]
    cause = "incremental collapse" if factor == incremental else "alternating plasticity"
    return [Headline("Shakedown load factor", factor, where=cause)]
