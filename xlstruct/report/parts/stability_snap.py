"""The warnings that a structure is too shallow for the theory of small deflections."""

from collections.abc import Mapping, Sequence

from xlstruct.analysis import wording
from xlstruct.analysis.stability.buckling import Buckling
from xlstruct.analysis.stability.flattening import Flattening, flattening_at_buckling, flattening_of
from xlstruct.analysis.stability.iteration import Departure
from xlstruct.model import Model
from xlstruct.report.parts.stability import named


def snap_before_buckling(found: Sequence[Buckling]) -> list[str]:
    flat = {one.name: flattening_at_buckling(one) for one in found}
    return _sentences(found[0].model, flat, "by the critical load, so that factor is too high")


def snap_in(model: Model, states: Sequence[Departure], consequence: str) -> list[str]:
    flat = {model.loading_names[state.loading.index]: flattening_of(state) for state in states}
    return _sentences(model, flat, consequence)


def _sentences(model: Model, found: Mapping[str, Flattening | None], consequence: str) -> list[str]:
    """One, of the loading that flattens the structure most; or none."""
    flat = {name: one for name, one in found.items() if one}
    if not flat:
        return []
    worst, *others = sorted(flat, key=lambda name: -round(flat[name].share, 6))
    share = f"about {flat[worst].share:.0%}" if flat[worst].share < 0.95 else "all"
    also = f" (and {wording.listed(others, 4)})" if others else ""
    members = named(model, flat[worst].members)
    return [
        f"Under loading {worst}{also}, {members} would lose {share} of the rise {consequence}: the "
        "structure is shallow enough to snap through, which the theory of small deflections "
        "misses. Use a large-deflection analysis, or give it more rise."
    ]
