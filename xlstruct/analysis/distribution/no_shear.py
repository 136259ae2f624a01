"""No-shear distribution, of a symmetric single bay or a Vierendeel girder.

Under antisymmetric load, statics alone gives M₁ + r M₂ in each leg, where r is the panel's width at
the leg's Start over that at its End. The fixed-end moments are made to meet that, and each panel is
then left free to sway while the joints are balanced, so that no balance disturbs it. Rotations are
measured from the cross members, which inclined legs tilt. The symmetric part of the load causes no
sway, and takes an ordinary distribution.
"""

from dataclasses import dataclass
from functools import cached_property
from itertools import product

import numpy as np

from xlstruct.analysis.distribution.halves import ANTISYMMETRIC, SYMMETRIC, HalfCycles, half_of
from xlstruct.analysis.distribution.sway import opening_tables, settle
from xlstruct.analysis.hand_frame import HandFrame
from xlstruct.analysis.hand_frame.mirror import Mirror, find_mirror
from xlstruct.model import AnalysisError, Floats, Ints
from xlstruct.model.requests.distribution import DistributionRequest

_ROUND_OFF = 1e-8


@dataclass(frozen=True, eq=False)
class Panels:
    """In a panel's own sway its legs turn clockwise by 1 from the cross member at their Start."""

    mirror: Mirror
    legs: Ints  # the member of each panel, in the half that is worked
    mix: Floats  # (panels, sways): its sway, from those of the frame
    tilts: Floats  # (panels, joints): the clockwise turn of the cross member there

    @cached_property
    def ends(self) -> Ints:
        """(panels, 2)."""
        return 2 * self.legs[:, None] + np.arange(2)

    @cached_property
    def widths(self) -> Floats:
        """(panels, 2): at the leg's Start and End."""
        return -2 * self.mirror.offset[self.mirror.frame.joints.node[self.ends]]

    @cached_property
    def weights(self) -> Floats:
        """(panels, 2): 1 and r."""
        return self.widths[:, :1] / self.widths

    @cached_property
    def swayed(self) -> Floats:
        """(panels, 2): the leg's moments, anticlockwise, in the panel's sway."""
        stiffness = self.mirror.frame.stiffness[self.legs, 1:, 1:]
        return np.einsum("pij,pj->pi", stiffness, self.weights)

    @cached_property
    def shares(self) -> Floats:
        """(panels, 2): the moments that a sway adds, per unit that it adds to M₁ + r M₂."""
        return self.swayed / (self.swayed * self.weights).sum(axis=1, keepdims=True)

    @cached_property
    def modes(self) -> Floats:
        """(panels, nodes, 2)."""
        return np.tensordot(self.mix, self.mirror.frame.sways.modes, 1)

    @cached_property
    def work(self) -> Floats:
        """(loadings, panels): W, of the loads through each sway. Then M₁ + r M₂ = −W/2."""
        frame = self.mirror.frame
        forces = frame.fixed_end @ frame.prop_per_moment - frame.clamped_props
        hung = (frame.fixed_end * ~frame.joints.resists) @ frame.joints.meeting
        return forces @ self.mix.T + (frame.couples - hung) @ self.tilts.T


@dataclass(frozen=True, eq=False)
class NoShear:
    panels: Panels
    request: DistributionRequest
    cycles: HalfCycles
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
    fixed_end, couples = opening_tables(frame, frame.fixed_end + halves[1].whole(added))
    cycles = HalfCycles(halves, fixed_end, couples, one_at_a_time=request.one_at_a_time)
    factors = frame.loading_factors

    def final() -> Floats:
        return factors @ cycles.moments()[: factors.shape[1]]

    error = settle(frame, request, cycles, final)
    return NoShear(panels, request, cycles, final(), error)


def find_panels(frame: HandFrame) -> Panels:
    ways = product((False, True), repeat=2)
    mirrors = [m for skew, level in ways if (m := find_mirror(frame, level=level, skew=skew))]
    for mirror in mirrors:
        if panels := _panels(mirror):
            return panels
    raise AnalysisError(
        "it is for one row of open four-sided panels, as in a symmetric bay or a Vierendeel "
        f"girder, and {_obstacle(frame, has_axis=bool(mirrors))}; the analysis 'distribution' "
        "suits any plane beam or frame."
    )


def _obstacle(frame: HandFrame, *, has_axis: bool) -> str:
    model, joints, stretching = frame.model, frame.joints, frame.spans & ~frame.rigid
    meeting = np.bincount(
        joints.node[np.flatnonzero(joints.resists[: joints.member_ends])], None, 1
    )
    if not len(frame.sways):
        return "nothing here can sway"
    if stretching.any():
        return f"the ends of member {model.members.names[stretching.argmax()]} can move apart"
    if _stretches_springs(frame):
        return "a sway would stretch a spring here"
    if meeting.max() > 3:
        return f"{meeting.max()} members meet at {model.nodes.names[meeting.argmax()]}"
    if not has_axis:
        return "this lacks like feet, like hinges or the same EI/L on the two sides of a panel"
    return (
        "here a panel's two sides differ in EI/L, or statics does not give its shear, as with a "
        "pitched roof or a third support"
    )


def _panels(mirror: Mirror) -> Panels | None:
    frame, joints = mirror.frame, mirror.frame.joints
    count, sways = joints.member_ends, frame.sways
    legs = np.flatnonzero((joints.resists & mirror.kept & ~mirror.crosses)[:count:2])
    is_open = frame.rigid[frame.spans].all() and mirror.offset[joints.node[joints.resists]].all()
    if not (is_open and 0 < len(legs) == len(sways)) or _stretches_springs(frame):
        return None
    chord = -frame.prop_per_moment.T.toarray()
    at_nodes = np.zeros((len(sways), len(frame.model.nodes)))
    at_nodes[:, joints.node[mirror.crosses]] = chord[:, mirror.crosses]
    tilts = np.zeros((len(sways), len(joints.turns)))
    tilts[:, joints.joint] = at_nodes[:, joints.node] * joints.turns[joints.joint]
    bent = (chord - tilts[:, joints.joint]) * joints.resists
    mix = np.linalg.pinv(bent[:, 2 * legs], 1e-10)
    panels = Panels(mirror, legs, mix, mix @ tilts)
    wanted = np.zeros_like(bent)
    np.put_along_axis(wanted, panels.ends, panels.weights, axis=1)
    is_separate = abs(mix @ bent - wanted - wanted[:, mirror.end]).max() < _ROUND_OFF
    resisted = (panels.swayed * panels.weights).sum(axis=1) > _ROUND_OFF * frame.near[2 * legs]
    return panels if is_separate and resisted.all() else None


def _stretches_springs(frame: HandFrame) -> bool:
    supports, sways = frame.model.supports, frame.sways
    moved = np.einsum("nij,snj->sni", sways.axes[supports.node], sways.modes[:, supports.node])
    return bool((abs(moved) * (supports.spring[:, :2] > 0) > _ROUND_OFF).any())
