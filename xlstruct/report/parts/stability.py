"""What the three stability reports share: the critical loads, found once, and some wording."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING
from weakref import WeakKeyDictionary

import numpy as np

from xlstruct.analysis import wording
from xlstruct.analysis.stability.buckling import MODES, Buckling, buckle
from xlstruct.analysis.stability.checks import BRACKETS, bracket_error
from xlstruct.analysis.stability.classical import classical_frame
from xlstruct.analysis.stability.insides import slides
from xlstruct.analysis.stability.mesh import factored_loadings, require_plane
from xlstruct.analysis.stability.one_way import OneWay
from xlstruct.model import Fault, Flags, Floats, Ints, Model, Place
from xlstruct.model.requests.stability import StabilityRequest
from xlstruct.report.formula import Cell
from xlstruct.report.number_formats import decimals_for
from xlstruct.report.outcome import Check

if TYPE_CHECKING:
    from xlstruct.report.study import Study

MOST_LISTED = 60  # members on a sheet; a larger structure shows the worst few
SCOPE = (
    "Stability is analysed in the plane only, with small deflections and loads that keep their "
    "direction. Buckling out of the plane, lateral-torsional buckling and local buckling are not "
    "checked."
)
_WORST = 20
_LARGE_SLOPE = 0.1
_MOST_NAMED = 12
_found: "WeakKeyDictionary[Study, dict[int, Buckling]]" = WeakKeyDictionary()


def loadings_of(study: "Study") -> list[int]:
    """Raises AnalysisError for a structure that is not plane."""
    require_plane(study.solution.model)
    return factored_loadings(study.solution.model)


def buckling_of(study: "Study", loading: int) -> Buckling:
    known = _found.setdefault(study, {})
    if loading not in known:
        known[loading] = buckle(study.solution, loading, one_way_of(study), MODES)
    return known[loading]


def root_checks(method: str, found: Buckling) -> list[Check]:
    if not len(found.factors):
        return []
    classical = classical_frame(found.system.mesh, found.force, found.slack_members)
    way = "the stability functions" if classical else "the signs of the pivots"
    error = bracket_error(found, classical)
    return [Check(f"{method}: critical loads counted by {way}", found.name, error, BRACKETS[-1])]


def one_way_of(study: "Study") -> OneWay:
    return OneWay.of(study.solution, study.slack)


def to_show(model: Model, names: Sequence[str], severity: Sequence[float], most: int) -> list[int]:
    """Positions in `names`: the Diagram case, then the most severe. NaN is the least severe."""
    order = np.argsort(-np.nan_to_num(np.round(severity, 9), nan=-np.inf), kind="stable").tolist()
    return sorted(order, key=lambda index: names[index] != model.settings.diagram_case)[:most]


def listed(severity: Floats) -> Ints:
    """The members that a sheet lists, in the model's order."""
    worst = np.argsort(-severity, kind="stable")
    return np.sort(worst if len(worst) <= MOST_LISTED else worst[:_WORST])


def factor_cell(factor: float, key: str | None = None) -> Cell:
    """With four figures of its own, however large the factors beside it are."""
    return Cell(factor, key, decimals_for(factor))


def named(model: Model, chosen: Flags) -> str:
    return wording.listed(
        [model.members.names[member] for member in np.flatnonzero(chosen)], _MOST_NAMED
    )


def unchecked_sentence(model: Model, bars: Flags) -> str:
    return (
        f"Compressed bars that have no I are not checked for buckling between their ends: "
        f"{named(model, bars)}. Give their sections an I."
    )


def unchecked_warnings(model: Model, by_loading: Sequence[Flags]) -> list[Fault]:
    bars = np.any(by_loading, axis=0)
    if not bars.any():
        return []
    place = Place("Sections", int(model.members.section[bars.argmax()]), "I")
    return [Fault(unchecked_sentence(model, bars), place)]


def slope_warnings(slopes: Mapping[str, float], which: str) -> list[Fault]:
    """`slopes` holds the greatest under each loading."""
    name = max(slopes, key=lambda name: slopes[name], default=None)
    if name is None or slopes[name] <= _LARGE_SLOPE:
        return []
    return [
        Fault(
            f"Under {name} {which} reaches {slopes[name]:.2g} rad, which is too large for the "
            "theory of small deflections."
        )
    ]


def assumptions(model: Model) -> list[str]:
    notes = [SCOPE, *tendon_sentences(model)]
    if slides(model).any():
        notes.append("The slip at a shear release gives the axial force no lever arm.")
    return notes


def tendon_sentences(model: Model) -> list[str]:
    if not len(model.loads.primary):
        return []
    return [
        "A bonded tendon bends with its member and cannot buckle it, so the axial force that "
        "affects stability is that of the loads plus the secondary force, without the tendon's own "
        "compression."
    ]


def lean_note(model: Model) -> str:
    lean = model.request(StabilityRequest).out_of_plumb
    if not lean:
        return "Second-order effects are those of the structure as drawn, with no initial lean."
    return (
        f"Second-order effects include an initial lean of 1 in {1 / lean:.4g}, in the direction of "
        "each loading's net side load; with none, the way that it sways the structure, or else +X. "
        "Movements are measured from the leaning position. The linear results have no lean."
    )
