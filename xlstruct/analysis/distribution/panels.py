"""The panels of a symmetric single bay or a Vierendeel girder, each with a sway of its own.

A leg lies wholly on one side of the axis. A cross member passes through it, or is a pair of rafters
that meet on it. The frame's sways are recombined into one for each panel, which bends only that
panel's legs, and at most one that is symmetric: the spread of a roof.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product

import numpy as np

from xlstruct.analysis.hand_frame import HandFrame
from xlstruct.analysis.hand_frame.mirror import Mirror, find_mirror
from xlstruct.analysis.hand_frame.sways import Sways
from xlstruct.model import AnalysisError, Floats, Ints

_ROUND_OFF = 1e-8


@dataclass(frozen=True, eq=False)
class _Spreading(HandFrame):
    chosen: Sways

    @cached_property
    def sways(self) -> Sways:
        return self.chosen


@dataclass(frozen=True, eq=False)
class Panels:
    """In a panel's own sway its legs turn clockwise by 1 from the cross member at their Start."""

    mirror: Mirror
    legs: Ints  # the member of each panel, in the half that is worked
    mix: Floats  # (panels, sways): its sway, from those of the frame
    tilts: Floats  # (panels, joints): the clockwise turn of the cross member there
    spread: Floats  # (1 or 0, sways): the symmetric sway that widens the bay by 1
    eaves: Ints  # (1 or 0,): a translation that it moves outward

    @cached_property
    def spreading(self) -> HandFrame:
        """The frame with no sway but the spread."""
        frame = self.mirror.frame
        modes = np.tensordot(self.spread, frame.sways.modes, 1)
        parts = frame.model, frame.joints, frame.elements, frame.loading_factors
        return _Spreading(*parts, replace(frame.sways, props=self.eaves, modes=modes))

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


def find_panels(frame: HandFrame) -> Panels:
    ways = product((False, True), repeat=2)
    mirrors = [m for skew, level in ways if (m := find_mirror(frame, level=level, skew=skew))]
    for mirror in mirrors:
        if panels := _panels(mirror):
            return panels
    raise AnalysisError(
        "it is for one row of open panels, as in a symmetric bay or a Vierendeel "
        f"girder, and {_obstacle(frame, has_axis=bool(mirrors))}; the analysis 'distribution' "
        "suits any plane beam or frame."
    )


def _obstacle(frame: HandFrame, *, has_axis: bool) -> str:
    model, joints = frame.model, frame.joints
    stretching = frame.spans & model.members.is_bar & (abs(model.axes[:, 0, :2]) > 1e-9).all(axis=1)
    meeting = np.bincount(
        joints.node[np.flatnonzero(joints.resists[: joints.member_ends])], None, 1
    )
    if not len(frame.sways):
        return "nothing here can sway"
    if stretching.any():
        return f"member {model.members.names[stretching.argmax()]} braces one"
    if _stretches_springs(frame):
        return "a sway would stretch a spring here"
    if meeting.max() > 3:
        return f"{meeting.max()} members meet at {model.nodes.names[meeting.argmax()]}"
    if not has_axis:
        return "this lacks like feet, like hinges or the same EI/L on the two sides of a panel"
    return (
        "here a panel's two sides differ in EI/L, or statics does not give its shear, as with a "
        "third support or a kink that no cross member holds"
    )


def _panels(mirror: Mirror) -> Panels | None:
    frame, joints = mirror.frame, mirror.frame.joints
    count, sways = joints.member_ends, frame.sways
    at_ridge = mirror.offset[joints.node] == 0
    across = joints.resists & (mirror.crosses | at_ridge | at_ridge[joints.far])
    legs = np.flatnonzero((joints.resists & mirror.kept & ~across)[:count:2])
    is_open = len(legs) > 0 and not (mirror.on_axis & joints.resists).any()
    if not (is_open and len(sways) - len(legs) in (0, 1)) or _stretches_springs(frame):
        return None
    chord = -frame.prop_per_moment.T.toarray()
    leaning = (chord + chord[:, mirror.end]) / 2 * joints.resists  # the antisymmetric part
    at_nodes = np.zeros((len(sways), len(frame.model.nodes)))
    at_nodes[:, joints.node[across]] = leaning[:, across]
    tilts = np.zeros((len(sways), len(joints.turns)))
    tilts[:, joints.joint] = at_nodes[:, joints.node] * joints.turns[joints.joint]
    bent = (chord - tilts[:, joints.joint]) * joints.resists
    stretched = frame.sway_deformations[..., 0] * (frame.spans & ~frame.rigid) / frame.model.size
    if (spread := _spread(mirror, leaning, len(sways) - len(legs))) is None:
        return None
    panels = Panels(mirror, legs, np.zeros(0), np.zeros(0), *spread)
    wanted = np.zeros((len(legs), len(joints.node)))
    np.put_along_axis(wanted, panels.ends, panels.weights, axis=1)
    wanted = np.hstack([wanted + wanted[:, mirror.end], 0 * stretched[: len(legs)]])
    caused = np.hstack([bent, stretched])
    mix = wanted @ np.linalg.pinv(caused, 1e-10)
    is_separate = abs(mix @ caused - wanted).max() < _ROUND_OFF
    resisted = (panels.swayed * panels.weights).sum(axis=1) > _ROUND_OFF * frame.near[2 * legs]
    return replace(panels, mix=mix, tilts=mix @ tilts) if is_separate and resisted.all() else None


def _spread(mirror: Mirror, leaning: Floats, count: int) -> tuple[Floats, Ints] | None:
    """`Panels.spread` and `eaves`; None where the sway that is left over is no spread."""
    model, image, axis = mirror.frame.model, mirror.symmetry.node, int(mirror.is_level)
    if not count:
        return np.zeros((0, len(leaning))), np.zeros(0, dtype=int)
    mix = np.linalg.svd(leaning)[0][:, -1]
    moved, place = mix @ mirror.frame.sways.modes[..., axis], model.nodes.xyz[:, axis]
    widening = (moved - moved[image]) * (place > place[image])
    node = int(abs(widening).round(9).argmax())
    if abs(mix @ leaning).max() * model.size > _ROUND_OFF or abs(widening[node]) < 1e-6:
        return None
    return mix[None] / widening[node], np.array([2 * node + axis])


def _stretches_springs(frame: HandFrame) -> bool:
    supports, sways = frame.model.supports, frame.sways
    moved = np.einsum("nij,snj->sni", sways.axes[supports.node], sways.modes[:, supports.node])
    return bool((abs(moved) * (supports.spring[:, :2] > 0) > _ROUND_OFF).any())
