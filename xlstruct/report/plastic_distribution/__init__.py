"""Plastic moment distribution: its lower bounds, their checks and its sheet."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

from xlstruct.analysis.balancing import Balancing, balance, plastic_frame
from xlstruct.report.outcome import Check, Headline, Outcome
from xlstruct.report.parts.plastic.collapses import LIMIT, collapses, factors_of, validate
from xlstruct.report.parts.plastic.wording import DUCTILE, overloads
from xlstruct.report.parts.showing import require_loads
from xlstruct.report.parts.tendons import tendon_notes

if TYPE_CHECKING:
    from xlstruct.report.sheet import Sheet
    from xlstruct.report.study import Study

__all__ = ["report", "validate"]

TAKES_SLACK_MEMBERS = True  # so as to refuse them in its own words
_CLOSE = 0.99  # of the collapse factor
_ASSUMED = (
    "Plastic distribution is first order and weighs bending alone. Springs and supports never "
    "yield. Settlement, temperature, misfit and prestress change no collapse load, and are left "
    "out."
)


def report(study: "Study") -> Outcome:
    study = study.whole_section
    require_loads(study.model)
    found = balance(plastic_frame(study.model))
    names = found.frame.model.loads.cases
    strength, exact = collapses(study)
    factors = [each.factor if each else math.inf for each in exact]
    assumed = [_ASSUMED, *tendon_notes(study.model)]

    def sheets() -> Sequence["Sheet"]:
        from xlstruct.report.plastic_distribution.sheet import balancing_sheet

        return [balancing_sheet(found, factors, [DUCTILE, *assumed])]

    checks, notes = [], list(assumed)
    for name, run, factor, error in zip(names, found.runs, factors, found.imbalance, strict=True):
        excess = run.bound / factor - 1 if run.bound > factor else 0.0
        checks += [
            Check("plastic distribution: not above the collapse factor", name, excess, LIMIT),
            Check("plastic distribution: moments in equilibrium", name, float(error), LIMIT),
        ]
        if run.bound < _CLOSE * factor:
            notes.append(
                f"Under {name} the balancing stopped short of collapse: its bound is safe, and "
                "the plastic analysis gives a higher one."
            )
    return Outcome(
        sheets=sheets,
        checks=checks,
        headlines=lambda: _headlines(found),
        notes=notes,
        warnings=overloads(strength.model, factors_of(exact)),
    )


def _headlines(found: Balancing) -> list[Headline]:
    pairs = zip(found.runs, found.frame.model.loads.cases, strict=True)
    run, name = max(pairs, key=lambda pair: pair[0].ratio)
    label = "Lower bound by moment balancing"
    return [Headline(label, run.bound, case=name) if run.ratio else Headline(label, "no collapse")]
