"""A propped distribution for each loading, one for each sway, and the mix that frees the props.

Each table runs until it has settled. A sway correction can magnify what the tables leave undone, so
they then go on as far as the error of the final moments needs. That is measured against the limit
of the cycles, which the slope-deflection equations give.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from xlstruct.analysis.distribution.cycles import Cycles, Factors, Schedule, factors_of
from xlstruct.analysis.distribution.halves import ANTISYMMETRIC, SYMMETRIC, HalfCycles, half_of
from xlstruct.analysis.hand_frame import HandFrame
from xlstruct.analysis.hand_frame.mirror import Mirror
from xlstruct.analysis.slope_deflection import slope_deflection
from xlstruct.model import AnalysisError, Floats, Structure
from xlstruct.model.requests.distribution import DistributionRequest

MOST_CYCLES = 2000
_SPENT = 1e-17  # of the opening moments: an unbalance that can change no figure
SETTLED = 10  # tolerances: the unbalance, over its largest moment, that a sheet allows a table
_MARGIN = 0.5  # of what is allowed, so that neither round-off nor a small edit tips a check
_VANISHING = 1e-4  # of the fixed-end moments: final moments below this are judged against it


@dataclass(frozen=True, eq=False)
class Distribution:
    """Its tables are those of the loadings, then those of the sways."""

    frame: HandFrame
    request: DistributionRequest
    factors: Factors
    cycles: Cycles | HalfCycles
    sways: Floats  # (loadings, sways): the true size of each
    moments: Floats  # (loadings, ends)
    error: Floats  # (loadings,): what further cycles would change, over the largest moment

    def schedule(self, table: int) -> Schedule:
        """Where the whole frame was worked."""
        assert isinstance(self.cycles, Cycles)
        return self.cycles.schedule(table)


def moment_scale(frame: HandFrame, moments: Floats) -> Floats:
    """(loadings,): the largest moment, or where that vanishes a size that is not round-off."""
    largest = abs(moments[:, : frame.joints.member_ends]).max(axis=1)
    largest = np.maximum(largest, _VANISHING * abs(frame.fixed_end).max(axis=1))
    return np.maximum(largest, 1e-6 * frame.load_size * frame.model.size + 1e-300)


def distribute(
    frame: HandFrame, request: DistributionRequest, mirror: Mirror | None = None
) -> Distribution:
    """With a mirror of this frame, on half of it. Raises AnalysisError if it does not settle."""
    modified, in_turn, loadings = request.modified, request.one_at_a_time, len(frame.fixed_end)
    factors = factors_of(frame.joints, frame.near, frame.across, modified=modified)
    fixed_end, couples = opening_tables(frame, np.vstack([frame.fixed_end, frame.sway_fixed_end]))
    cycles: Cycles | HalfCycles
    if mirror:
        halves = [
            half_of(mirror, sign, frame.near, frame.across, modified=modified)
            for sign in (SYMMETRIC, ANTISYMMETRIC)
        ]
        cycles = HalfCycles(halves, fixed_end, couples, one_at_a_time=in_turn)
    else:
        cycles = Cycles(factors, fixed_end, couples, one_at_a_time=in_turn)

    def final() -> tuple[Floats, Floats]:
        return superposed(frame, *np.split(cycles.moments()[:-1], [loadings]))

    error = settle(frame, request, cycles, lambda: final()[1])
    return Distribution(frame, request, factors, cycles, *final(), error)


def opening_tables(frame: HandFrame, fixed_end: Floats) -> tuple[Floats, Floats]:
    """The fixed-end moments and couples of tables that begin with those of the loadings.

    One more unbalances every joint, so that the cycles also suit loads changed on the sheet.
    """
    couples = np.zeros((len(fixed_end) + 1, len(frame.joints.turns)))
    couples[: len(frame.couples)] = frame.couples
    # Of both signs and no pattern, like those of real loads.
    couples[-1] = np.sin(2.4 * np.arange(couples.shape[1]) + 1) * frame.joints.turns
    return np.vstack([fixed_end, np.zeros_like(frame.near)]), couples


def settle(
    frame: HandFrame,
    request: DistributionRequest,
    cycles: Cycles | HalfCycles,
    final: Callable[[], Floats],
) -> Floats:
    """Run the cycles as asked, and give the error of each loading's `final` moments."""
    limit = slope_deflection(frame).moments
    scale = moment_scale(frame, limit)

    def error() -> Floats:
        return abs(final() - limit)[:, : frame.joints.member_ends].max(axis=1) / scale

    if request.cycles:
        while cycles.longest < request.cycles and (left := cycles.left_over()).any():
            cycles.advance(np.ones(left.shape, dtype=bool))
        return error()
    loosest = SETTLED * request.tolerance
    allowed = _MARGIN * loosest
    while cycles.longest <= MOST_CYCLES and allowed > _SPENT:
        left = cycles.left_over()
        # No table stops before the last, which stands for changed data.
        unsettled = (left > allowed) | (left[..., -1:] > loosest)
        unsettled[..., -1] = left[..., -1] > loosest
        if unsettled.any():
            cycles.advance(unsettled)
        elif ((found := error()) <= _MARGIN * request.tolerance).all():
            return found
        else:
            allowed /= 2
    other = "the force method" if frame.model.structure == Structure.GRID else "slope deflection"
    raise AnalysisError(
        "the cycles do not settle to the tolerance, as happens where stiffnesses differ very "
        f"widely or a span is cut into very many members; {other} needs no cycles."
    )


def superposed(frame: HandFrame, propped: Floats, swayed: Floats) -> tuple[Floats, Floats]:
    """The true sways and the final moments, from the sums of the propped and the sway tables."""
    try:
        sways = np.linalg.solve(frame.sway_prop_forces(swayed).T, -frame.prop_forces(propped).T).T
    except np.linalg.LinAlgError:
        raise AnalysisError(
            "so few cycles leave the sway equations without a solution; ask for more."
        ) from None
    # Combinations are sums of the cases, as on the sheet, whatever the order of release.
    factors, cases = frame.loading_factors, frame.loading_factors.shape[1]
    return factors @ sways[:cases], factors @ (propped + sways @ swayed)[:cases]
