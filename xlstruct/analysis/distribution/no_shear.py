"""No-shear distribution, of a symmetric single bay or a Vierendeel girder.

Under antisymmetric load, statics alone gives M₁ + r M₂ in each leg, where r is the panel's width at
the leg's Start over that at its End. The fixed-end moments are made to meet that, and each panel is
then left free to sway while the joints are balanced, so that no balance disturbs it. Rotations are
measured from the cross members, which inclined legs tilt. The symmetric part of the load causes no
sway, and takes an ordinary distribution.

A pitched or arched roof is one more cross member: under antisymmetric load its ridge is a point of
contraflexure that neither rises nor falls. But symmetric load spreads its eaves, so that part is
distributed with the eaves held, and corrected by one table for the spread.
"""

from dataclasses import dataclass

import numpy as np

from xlstruct.analysis.distribution.halves import ANTISYMMETRIC, SYMMETRIC, HalfCycles, half_of
from xlstruct.analysis.distribution.panels import Panels, find_panels
from xlstruct.analysis.distribution.sway import opening_tables, settle, superposed
from xlstruct.analysis.hand_frame import HandFrame
from xlstruct.model import Floats
from xlstruct.model.requests.distribution import DistributionRequest


@dataclass(frozen=True, eq=False)
class NoShear:
    """Its tables are those of the loadings, then that of any spread."""

    panels: Panels
    request: DistributionRequest
    cycles: HalfCycles
    spreads: Floats  # (loadings, 1 or 0): how far the eaves move apart
    moments: Floats  # (loadings, ends)
    error: Floats  # (loadings,): what further cycles would change, over the largest moment


def no_shear(frame: HandFrame, request: DistributionRequest) -> NoShear:
    """Raises AnalysisError for any other structure."""
    panels = find_panels(frame)
    mirror, ends = panels.mirror, panels.ends
    near, across = frame.near.copy(), frame.across.copy()
    near[ends] -= panels.shares * panels.swayed
    across[ends] -= panels.shares * panels.swayed[:, ::-1]
    halves = (
        half_of(mirror, SYMMETRIC, frame.near, frame.across, modified=request.modified),
        half_of(mirror, ANTISYMMETRIC, near, across, modified=request.modified),
    )
    present = (halves[1].part(frame.fixed_end)[:, ends] * panels.weights).sum(axis=2)
    added = np.zeros_like(frame.fixed_end)
    added[:, ends] = (-panels.work / 2 - present)[..., None] * panels.shares
    spreading, swayed = panels.spreading, frame.fixed_end + halves[1].whole(added)
    fixed_end, couples = opening_tables(frame, np.vstack([swayed, spreading.sway_fixed_end]))
    cycles = HalfCycles(halves, fixed_end, couples, one_at_a_time=request.one_at_a_time)

    def final() -> tuple[Floats, Floats]:
        return superposed(spreading, *np.split(cycles.moments()[:-1], [len(swayed)]))

    error = settle(frame, request, cycles, lambda: final()[1])
    return NoShear(panels, request, cycles, *final(), error)
