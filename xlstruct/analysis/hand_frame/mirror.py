"""The member ends of a symmetric frame, paired with their mirror images.

A clockwise moment has an anticlockwise image. So under a symmetric load an end and its image have
opposite moments, and under an antisymmetric one equal moments.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from xlstruct.analysis.hand_frame.frame import HandFrame
from xlstruct.analysis.hand_frame.joints import RZ
from xlstruct.analysis.hand_frame.sways import Sways
from xlstruct.analysis.symmetry import Symmetry, find_symmetry
from xlstruct.model import Flags, Floats, Ints, Model
from xlstruct.model.settings import MY, M

_ALIKE = 1e-6  # stiffnesses that were typed to be equal, to seven figures


@dataclass(frozen=True, eq=False)
class Mirror:
    frame: HandFrame
    symmetry: Symmetry
    is_level: bool  # the axis is horizontal, and `symmetry` is of the frame stood on end
    is_skew: bool  # it is symmetric in stiffness, but not in shape
    end: Ints  # the image of each end

    @cached_property
    def joint(self) -> Ints:
        """The image of each joint."""
        joints = self.frame.joints
        image = np.arange(len(joints.turns))
        image[joints.joint] = joints.joint[self.end]
        return image

    @cached_property
    def offset(self) -> Floats:
        """(nodes,): from the axis; negative on the left, or above a level one."""
        x = self.symmetry.model.nodes.xyz[:, 0]
        return (x - x[self.symmetry.node]) / 2

    @cached_property
    def on_axis(self) -> Flags:
        """(ends,): of the members and springs that lie along it."""
        return self.end == np.arange(len(self.end))

    @cached_property
    def crosses(self) -> Flags:
        """(ends,): of the members that it cuts in two."""
        return (self.end == self.frame.joints.far) & ~self.on_axis

    @cached_property
    def kept(self) -> Flags:
        """(ends,): those of the half that is worked."""
        joints = self.frame.joints
        own, far = self.offset[joints.node], self.offset[joints.node[joints.far]]
        return np.where(own == 0, far, own) <= 0


def find_mirror(frame: HandFrame, *, level: bool = False, skew: bool = False) -> Mirror | None:
    """Of the members' stiffnesses and of what holds the joints from turning.

    Other supports may differ. With `skew`, the nodes at each place along the axis are first
    centred on it.
    """
    joints = frame.joints
    symmetry = find_symmetry(_outline(frame.model, level, skew))
    if symmetry is None:
        return None
    count = joints.member_ends
    of_members = 2 * symmetry.member[:, None] + (np.arange(2) ^ symmetry.reversed[:, None])
    sprung = {node: end for end, node in enumerate(joints.node[count:].tolist(), count)}
    of_springs = [sprung.get(node, -1) for node in symmetry.node[joints.node[count:]].tolist()]
    end = np.append(of_members, of_springs).astype(int)
    outer = np.isin(np.arange(len(end)), joints.overhangs)
    alike = (joints.turns[joints.joint], joints.resists, outer, frame.near, frame.across)
    if end.min() < 0 or not all(np.allclose(x[end], x, rtol=_ALIKE, atol=0) for x in alike):
        return None
    return Mirror(frame, symmetry, level, skew, end)


def with_hinges_on_both_sides(model: Model) -> Model:
    """Where only two members meet, a hinge typed on either is the same hinge."""
    members, supports, nodal = model.members, model.supports, model.loads.nodal
    ends, released, count = members.ends, members.released.copy(), len(model.nodes)
    free = np.bincount(ends.ravel(), minlength=count) == 2
    free &= np.isin(np.arange(count), ends[released[:, :, M]])
    free[supports.node[supports.held[:, RZ] | (supports.spring[:, RZ] > 0)]] = False
    free[nodal.node[nodal.value[:, RZ] != 0]] = False
    released[free[ends] & np.isinf(members.spring) & ~members.is_bar[:, None], MY:] = True
    return replace(model, members=replace(members, released=released))


def _outline(model: Model, level: bool, skew: bool) -> Model:
    """Upright, and without its supports or the properties that the ends' stiffnesses stand for."""
    xyz = model.nodes.xyz[:, [1, 0, 2]] * [-1, 1, 1] if level else model.nodes.xyz.copy()
    if skew:
        row = np.unique((xyz[:, 1] / model.size).round(8), return_inverse=True)[1]
        xyz[:, 0] -= (np.bincount(row, xyz[:, 0]) / np.bincount(row))[row]
    ignored: dict[str, Any] = dict.fromkeys(
        ("A", "Iy", "J", "G", *["E", "I"] * skew), np.ones(len(model.sections))
    )
    return replace(
        model,
        nodes=replace(model.nodes, xyz=xyz),
        sections=replace(model.sections, **ignored),
        supports=model.supports.take(np.zeros(0, dtype=int)),
    )


@dataclass(frozen=True, eq=False)
class PairedFrame(HandFrame):
    """Its sways are recombined, where the supports allow, to be symmetric or antisymmetric."""

    images: Ints  # of the nodes

    @cached_property
    def sways(self) -> Sways:
        single = super().sways
        mix = _pairing(single.modes, self.images) if len(single) else None
        return single if mix is None else replace(single, modes=np.tensordot(mix, single.modes, 1))


def with_paired_sways(mirror: Mirror) -> Mirror:
    frame = mirror.frame
    parts = frame.model, frame.joints, frame.elements, frame.loading_factors
    return replace(mirror, frame=PairedFrame(*parts, mirror.symmetry.node))


def _pairing(modes: Floats, images: Ints) -> Floats | None:
    """(sways, sways): each new sway from the old ones. It moves its own prop by 1."""
    count = len(modes)
    flat, mirrored = modes.reshape(count, -1), (modes[:, images] * [-1, 1]).reshape(count, -1)
    # On a pin and a roller, the image of a sway is another sway and a slide of the whole frame.
    for basis in (flat, np.vstack([flat, np.tile([1.0, 0.0], len(images))])):
        shares = np.linalg.lstsq(basis.T, mirrored.T)[0].T
        if abs(shares @ basis - mirrored).max() < 1e-9:
            break
    else:
        return None
    mix = np.zeros((0, count))
    for sway, own in enumerate(np.eye(count)):
        for row in (own - shares[sway, :count], own + shares[sway, :count]):
            rest = row - np.linalg.lstsq(mix.T, row)[0] @ mix if abs(row[sway]) > 1e-3 else 0 * row
            if abs(rest).max() > 1e-3:
                mix = np.vstack([mix, np.where(abs(row) < 1e-11, 0.0, row / row[sway])])
                break
    return mix if len(mix) == count else None
