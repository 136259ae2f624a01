"""Member constants, fixed-end moments and prop forces, for every loading and every sway.

A member has three forces, (H, M start, M end): the tension along its chord and its two clockwise
end moments. They work through its extension e and its end rotations θ − ψ, where ψ is the
clockwise rotation of the chord. The force in a prop follows by virtual work through its sway.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import sparse

from xlstruct.analysis.equilibrium.equations import Equations
from xlstruct.analysis.hand_frame.joints import RZ, Joints, find_joints
from xlstruct.analysis.hand_frame.pieced import elements_of
from xlstruct.analysis.hand_frame.sways import Sways, find_sways
from xlstruct.members.basic import AXIAL, nodal_actions
from xlstruct.members.elements import Elements
from xlstruct.model import AnalysisError, Flags, Floats, Model, Structure
from xlstruct.model.settings import M

_PLANE = [0, 1, RZ]


@dataclass(frozen=True, eq=False)
class HandFrame:
    """Moments are arrays of (..., ends), numbered as in `Joints`."""

    model: Model  # every loading is a case of it
    joints: Joints
    elements: Elements  # with the hinges at member ends locked
    loading_factors: Floats  # (loadings, cases as typed); those cases are the first loadings

    @cached_property
    def spans(self) -> Flags:
        """(members,): all but the overhangs."""
        return ~np.isin(np.arange(len(self.model.members)), np.array(self.joints.overhangs) // 2)

    @cached_property
    def rigid(self) -> Flags:
        """(members,): spans that hold their ends a fixed distance apart."""
        return self.elements.keeps_length & self.spans

    @cached_property
    def twists(self) -> Flags:
        """(ends,): those whose moment is a torque, which only a grid has."""
        ends = np.arange(len(self.joints.node))
        return (ends >= 2 * len(self.spans)) & (ends < self.joints.member_ends)

    def freedom(self, end: int) -> int:
        """The global rotation about which an end's moment acts."""
        return RZ

    def member_of(self, end: int) -> int:
        return end // 2 % len(self.spans)

    @cached_property
    def facing(self) -> Floats:
        """(members,): 1 where the member's z is Z, and -1 where it is drawn leftward."""
        return np.sign(self.model.axes[:, 2, 2])

    @cached_property
    def signs(self) -> Floats:
        """(members, 3): they turn basic forces, which sag, into these forces, and back."""
        return np.stack([self.facing**2, self.facing, -self.facing], axis=1)

    @cached_property
    def stiffness(self) -> Floats:
        """(members, 3, 3); zero for an overhang."""
        signs = self.signs * self.spans[:, None]
        return self.elements.stiffness * signs[:, :, None] * signs[:, None]

    @cached_property
    def near(self) -> Floats:
        """(ends,): the moment that turns an end through a radian, its far end being fixed."""
        springs = self.model.supports.spring[self.joints.springs, RZ]
        return np.concatenate([self.stiffness[:, [1, 2], [1, 2]].ravel(), springs])

    @cached_property
    def across(self) -> Floats:
        """(ends,): the moment that then arises at the far end."""
        return self._padded(self.stiffness[:, [1, 2], [2, 1]])

    @cached_property
    def thrust_per_moment(self) -> Floats:
        """(members, 2): the change in H with each end moment, as the joints turn."""
        curved, result = self.model.members.is_curved, np.zeros((len(self.spans), 2))
        stiffness = self.stiffness[curved]
        result[curved] = (stiffness[:, :1, 1:] @ np.linalg.pinv(stiffness[:, 1:, 1:], 1e-10))[:, 0]
        return result

    @cached_property
    def sways(self) -> Sways:
        return find_sways(self.model, self.rigid, self.joints.overhangs, self._causes)

    @cached_property
    def sway_deformations(self) -> Floats:
        """(sways, members, 3): e, −ψ and −ψ in each unit sway."""
        deformations = self._deformations(self.sways.modes)
        reach = abs(self.sways.modes).max(axis=(1, 2), initial=0)[:, None, None]
        lever = np.where(np.arange(3) == AXIAL, 1.0, self.model.lengths[:, None])
        deformations[abs(deformations) * lever < 1e-11 * reach] = 0.0
        return deformations

    @cached_property
    def couples(self) -> Floats:
        """(loadings, joints): the clockwise couple applied to each joint that turns."""
        couples = np.zeros((len(self._node_loads), len(self.joints.turns)))
        couples[:, : len(self.model.nodes)] = -self._node_loads[..., RZ]
        return couples * self.joints.turns

    @cached_property
    def fixed_end(self) -> Floats:
        """(loadings, ends): with every joint clamped and every sway propped."""
        springs, count = self.joints.springs, self.joints.member_ends
        moments = self._padded(self._clamped[..., 1:])
        ground = self._settlements[:, self.model.supports.node[springs], RZ]
        moments[:, count:] = self.near[count:] * ground
        return moments

    @cached_property
    def sway_fixed_end(self) -> Floats:
        """(sways, ends): of each unit sway, with every joint clamped."""
        return self._padded(self._sway_forces[..., 1:])

    @cached_property
    def prop_per_moment(self) -> sparse.csr_array:
        """(ends, sways): the change in each prop force with each end moment."""
        deformations = self.sway_deformations
        shares = deformations[..., 1:] + deformations[..., :1] * self.thrust_per_moment
        return sparse.csr_array(self._padded(shares).T)

    @cached_property
    def clamped_props(self) -> Floats:
        """(loadings, sways): the force of each prop, along its sway, with the joints clamped."""
        springs = self._ground_springs @ (self._propped - self._settlements[..., :2])[..., None]
        return self._work(self._clamped, springs[..., 0] - self._loads_at_nodes[..., :2])

    @cached_property
    def sway_clamped_props(self) -> Floats:
        """(sways, sways): the same, a row for each unit sway."""
        springs = self._ground_springs @ self.sways.modes[..., None]
        return self._work(self._sway_forces, springs[..., 0])

    @cached_property
    def load_size(self) -> Floats:
        """(loadings,): a typical force, against which round-off is judged."""
        moved = abs(self._causes).max(axis=1) / self.model.size**2
        bending = self.near[self.near > 0]
        least = bending.min() if len(bending) else 0.0
        return np.maximum(abs(self._loads_at_nodes[..., :2]).max(axis=(1, 2)), moved * least)

    def end_moments(self, basic: Floats) -> Floats:
        """(loadings, member ends), from (loadings, members, 6) basic forces."""
        return (basic[..., :3] * self.signs)[..., 1:].reshape(len(basic), -1)

    def prop_forces(self, moments: Floats) -> Floats:
        """(loadings, sways), once the propped frame's joints have turned and left `moments`."""
        return self.clamped_props + (moments - self.fixed_end) @ self.prop_per_moment

    def sway_prop_forces(self, moments: Floats) -> Floats:
        """(sways, sways): the same for the unit sways, a row each."""
        return self.sway_clamped_props + (moments - self.sway_fixed_end) @ self.prop_per_moment

    def basic_forces(self, moments: Floats, sways: Floats) -> Floats:
        """(loadings, members, 6) for `Diagrams`, but for N in members that keep their length."""
        forces = self._clamped + np.tensordot(sways, self._sway_forces, axes=1)
        final = moments[:, : 2 * len(self.spans)].reshape(len(forces), -1, 2)
        forces[..., 0] += ((final - forces[..., 1:]) * self.thrust_per_moment).sum(axis=2)
        forces[..., 1:] = final
        return np.concatenate([forces * self.signs, 0 * forces], axis=2)

    @cached_property
    def _equations(self) -> Equations:
        return Equations(self.elements)

    @cached_property
    def _node_loads(self) -> Floats:
        return self._equations.at_nodes(self.model.loads.nodal)

    @cached_property
    def _loads_at_nodes(self) -> Floats:
        """With those that the members pass on as simple spans."""
        return self._node_loads + self._equations.from_members(self.elements.simple_span)

    @cached_property
    def _settlements(self) -> Floats:
        return self._equations.to_global(self._equations.settlements)

    @cached_property
    def _causes(self) -> Floats:
        loadings = len(self.model.loads.cases)
        settled = self._equations.settlements.reshape(loadings, -1, 3)[..., :2]
        extensions = self.elements.initial_deformations[..., AXIAL] * self.rigid
        return np.hstack([settled.reshape(loadings, -1), extensions])

    @cached_property
    def _propped(self) -> Floats:
        """(loadings, nodes, 2): the translations while every sway is propped."""
        return (self._causes @ self.sways.influence.T).reshape(len(self._causes), -1, 2)

    @cached_property
    def _ground_springs(self) -> Floats:
        """(nodes, 2, 2), in global axes."""
        axes, springs = self.sways.axes, self._equations.springs.reshape(-1, 3)[:, :2]
        return axes.mT @ (springs[..., None] * axes)

    @cached_property
    def _turned(self) -> Floats:
        """(loadings, ends): clockwise, with a support that holds them."""
        joints, supports = self.joints, self.model.supports
        held = np.zeros((len(self.model.nodes), 6), dtype=bool)
        held[supports.node] = supports.held
        freedoms = [self.freedom(end) for end in range(len(joints.node))]
        return -(self._settlements * held)[:, joints.node, freedoms] * ~joints.turns[joints.joint]

    @cached_property
    def _clamped(self) -> Floats:
        """(loadings, members, 3)."""
        deformations, turned = self._deformations(self._propped), self._turned
        deformations[..., 1:] += turned[:, : 2 * len(self.spans)].reshape(len(turned), -1, 2)
        forces = self.elements.clamped_forces[..., :3] * self.signs
        forces += np.einsum("mij,cmj->cmi", self.stiffness, deformations)
        self._hang(forces)
        return forces

    def _hang(self, forces: Floats) -> None:
        """Give each overhang its forces by statics, from the tips inward."""
        loads, node = self._loads_at_nodes[..., _PLANE], self.joints.node
        actions = nodal_actions(self.model.lengths, self.model.axes)[:, :, _PLANE, :3]
        actions *= self.signs[:, None, None]
        for end in self.joints.overhangs:
            member, side = divmod(end, 2)
            forces[:, member] = np.linalg.solve(actions[member, side], loads[:, node[end]].T).T
            loads[:, node[end ^ 1]] -= forces[:, member] @ actions[member, 1 - side].T

    @cached_property
    def _sway_forces(self) -> Floats:
        return np.einsum("mij,smj->smi", self.stiffness, self.sway_deformations)

    def _deformations(self, movements: Floats) -> Floats:
        model = self.model
        apart = movements[:, model.members.end] - movements[:, model.members.start]
        extension, across = np.einsum("mij,cmj->icm", model.axes[:, :2, :2], apart)
        turn = across * self.facing / model.lengths
        return np.stack([extension, turn, turn], axis=2)

    def _work(self, member_forces: Floats, node_forces: Floats) -> Floats:
        in_members = np.tensordot(member_forces, self.sway_deformations, axes=((1, 2), (1, 2)))
        return in_members + np.tensordot(node_forces, self.sways.modes, axes=((1, 2), (1, 2)))

    def _padded(self, by_member: Floats) -> Floats:
        """From (..., members, 2) to (..., ends), with nothing at the springs."""
        result = np.zeros((*by_member.shape[:-2], len(self.joints.node)))
        count = 2 * len(self.spans)
        result[..., :count] = by_member.reshape(*by_member.shape[:-2], count)
        return result


def hand_frame(model: Model) -> HandFrame:
    """Of a stable model. Raises AnalysisError where it is no plane beam or rigid frame."""
    if model.structure != Structure.PLANE:
        raise AnalysisError(
            f"it is for plane beams and frames, and this is a {model.structure.value} structure; "
            "the force method suits it."
        )
    members = model.members
    if (members.is_bar | members.released[:, :, M].all(axis=1)).all():
        raise AnalysisError(
            "every member is pinned at both ends, so there are no end moments to find; the force "
            "method suits a truss."
        )
    if not model.loading_names:
        raise AnalysisError("there are no loads; add some, or use influence.")
    by_hand = model.without_axial_strain().with_loadings_as_cases()
    elements = elements_of(locked(by_hand))
    return HandFrame(by_hand, find_joints(by_hand), elements, model.loading_factors)


def locked(model: Model) -> Model:
    """With no hinges at the ends of its frame members."""
    released = model.members.released.copy()
    released[:, :, M] = False
    return replace(model, members=replace(model.members, released=released))
