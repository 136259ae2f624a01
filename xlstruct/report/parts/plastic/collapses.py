"""The check of the input, and the collapse loads, found once for all the plastic methods."""

from collections.abc import Sequence
from typing import TYPE_CHECKING
from weakref import WeakKeyDictionary

import numpy as np

from xlstruct.analysis.plastic.collapse import Collapse, collapse_of, plastic_strength
from xlstruct.analysis.plastic.strength import Strength
from xlstruct.model import Fault, Floats, Model, ModelError, Place
from xlstruct.report.outcome import Check
from xlstruct.report.parts.showing import require_loads

if TYPE_CHECKING:
    from xlstruct.report.study import Study

LIMIT = 1e-6
MOST_WORKED_MEMBERS = 60
_MOST_SHEETS = 4
_strengths: WeakKeyDictionary["Study", Strength] = WeakKeyDictionary()
_found: WeakKeyDictionary["Study", tuple[Strength, list[Collapse | None]]] = WeakKeyDictionary()


def validate(study: "Study") -> None:
    members, sections = study.model.members, study.model.sections
    if np.isnan(np.fmax(sections.Mp, sections.Np)[members.section]).all():
        message = (
            "A plastic analysis needs something that can yield, and no member has an Mp or an "
            "Np. Give Mp for the sections of frame members, and Np for those of bars."
        )
        column = "Np" if members.is_bar.all() else "Mp"
        raise ModelError(Fault(message, Place("Sections", int(members.section[0]), column)))


def strength_of(study: "Study") -> Strength:
    study = study.whole_section
    if study not in _strengths:
        require_loads(study.model)
        _strengths[study] = plastic_strength(study.model)
    return _strengths[study]


def collapses(study: "Study") -> tuple[Strength, list[Collapse | None]]:
    """Of each combination, or of each case where there are none; None where nothing collapses."""
    study = study.whole_section
    if study not in _found:
        strength = strength_of(study)
        cases = study.in_turn("Collapse", range(len(strength.model.loads.cases)))
        _found[study] = strength, [collapse_of(strength, case) for case in cases]
    return _found[study]


def factors_of(found: Sequence[Collapse | None]) -> Floats:
    return np.array([collapse.factor if collapse else np.nan for collapse in found])


def standing(found: Sequence[Collapse | None]) -> list[int]:
    """The loadings under which nothing collapses."""
    return [loading for loading, collapse in enumerate(found) if collapse is None]


def bound_checks(method: str, case: str, collapse: Collapse) -> list[Check]:
    return [
        Check(f"{method}: lower bound against upper bound", case, collapse.gap, LIMIT),
        Check(f"{method}: forces in equilibrium", case, collapse.imbalance, LIMIT),
        Check(f"{method}: mechanism fits together", case, collapse.mechanism.misfit, LIMIT),
    ]


def worked_loadings(model: Model, factors: Floats) -> list[int]:
    """Those that get a sheet: the setting Diagram case, then the lowest factors."""
    names = model.loads.cases
    order = sorted(
        np.flatnonzero(np.isfinite(factors)).tolist(),
        key=lambda case: (names[case] != model.settings.diagram_case, factors.round(9)[case]),
    )
    return order[: _MOST_SHEETS if len(model.members) <= MOST_WORKED_MEMBERS else 1]
