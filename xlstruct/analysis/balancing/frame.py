"""The frame as moment balancing sees it, and first moments that are in equilibrium with its loads.

Springs never yield, so they are supports; a bar is a link that keeps its length.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from xlstruct.analysis.equilibrium import Equilibrium, build_equilibrium
from xlstruct.analysis.hand_frame import HandFrame, hand_frame
from xlstruct.members.basic import AXIAL
from xlstruct.members.diagrams import Diagrams
from xlstruct.members.properties import property_at
from xlstruct.model import AnalysisError, Floats, MemberType, Model, Structure
from xlstruct.model.requests.plastic import PlasticRequest, Reduction
from xlstruct.model.settings import M, N, V

INSTEAD = "the plastic analysis finds the collapse load."


@dataclass(frozen=True, eq=False)
class PlasticFrame:
    """Moments are clockwise, one for each member end as numbered in `hand.joints`."""

    model: Model  # whose cases are the factored loadings, forces alone
    hand: HandFrame

    @cached_property
    def equilibrium(self) -> Equilibrium:
        return build_equilibrium(self.model)

    @cached_property
    def mp(self) -> Floats:
        """(ends,); NaN where the section never yields."""
        members = self.model.members
        return self.model.sections.Mp[np.stack([members.section, members.end_section], 1)].ravel()

    @cached_property
    def weights(self) -> Floats:
        """(ends,): what moments are shared by. One that never yields counts as the strongest."""
        return np.nan_to_num(self.mp, nan=float(np.nanmax(self.mp)))

    @cached_property
    def chord_rotations(self) -> Floats:
        """(sways, ends): clockwise, as a share of the largest in each sway."""
        rotations = -self.hand.prop_per_moment.toarray().T
        return rotations / abs(rotations).max(axis=1, keepdims=True)

    @cached_property
    def conditions(self) -> Floats:
        """(joints and sways, ends): a change keeps equilibrium where these send it to zero."""
        joints = self.hand.joints
        return np.vstack([joints.meeting.toarray().T[joints.turns], self.chord_rotations])

    @cached_property
    def start(self) -> Floats:
        """(loadings, ends): fixed-end moments, balanced, then corrected for each sway."""
        hand = self.hand
        moments = self._balanced(hand.fixed_end, hand.couples)
        if not len(hand.sways):
            return moments
        trials = self._balanced(-self.weights * self.chord_rotations, 0.0)
        factors = np.linalg.solve((trials @ hand.prop_per_moment).T, -hand.prop_forces(moments).T)
        return moments + factors.T @ trials

    def statics(self, moments: Floats) -> tuple[Diagrams, Floats]:
        """The diagrams of (loadings, ends) moments, and how far each loading is from equilibrium.

        It uses the equations of the nodes, which the balancing does not.
        """
        equations, model = self.equilibrium.equations, self.model
        rows = self.equilibrium.active & ~equations.supported
        member, kind = equations.unknowns
        basic = np.zeros((len(moments), len(model.members), 6))
        basic[..., 1:3] = moments.reshape(len(moments), -1, 2) * self.hand.signs[:, 1:]
        as_forces = np.tile([1.0, 1.0, 1 / model.size], len(model.nodes))
        matrix = (equations.matrix.toarray() * as_forces[:, None])[rows]
        loads = equations.loads * as_forces
        left = loads[:, rows] - basic[:, member, kind] @ matrix.T
        # Where statics leaves axial forces open, the stronger members take more.
        shares = np.nan_to_num(self.squash / np.fmax.reduce(self.squash), nan=100.0)
        axial = matrix[:, kind == AXIAL] * shares
        pulls = np.linalg.lstsq(axial, left.T, rcond=1e-10)[0].T
        basic[..., AXIAL] = pulls * shares
        size = np.maximum(abs(loads).max(axis=1), abs(moments).max(axis=1) / model.size)
        error = abs(left - pulls @ axial.T).max(axis=1, initial=0) / np.where(size > 0, size, 1.0)
        return Diagrams(equations.elements, basic), error

    @cached_property
    def squash(self) -> Floats:
        """(members,): the least Np along each; NaN where it has none."""
        member = np.arange(len(self.model.members))
        ends = (property_at(self.model, "Np", member, x * self.model.lengths) for x in (0.0, 1.0))
        return np.fmin(*ends)

    def _balanced(self, moments: Floats, couples: Floats | float) -> Floats:
        joints = self.hand.joints
        weights = self.weights * (joints.resists & joints.turns[joints.joint])
        totals = np.bincount(joints.joint, weights, len(joints.turns))[joints.joint]
        unbalanced = moments @ joints.meeting - couples
        return moments - unbalanced[:, joints.joint] * weights / np.where(totals > 0, totals, 1.0)


def plastic_frame(model: Model) -> PlasticFrame:
    """Of a stable model. Raises AnalysisError where the method does not suit it."""
    if reason := _unsuited(model):
        raise AnalysisError(f"{reason}; {INSTEAD}")
    factored = model.factored()
    factored = factored.with_loads(factored.loads.forces_only())
    return PlasticFrame(factored, hand_frame(_without_stiffness(factored)))


def _unsuited(model: Model) -> str:
    members, sections = model.members, model.sections
    if model.structure is Structure.SPACE and not members.is_bar.all():
        raise AnalysisError(
            "it is for plane beams and frames, and this is a space frame; the stiffness method "
            "gives its elastic moments."
        )
    if (members.is_bar | members.released[:, :, M].all(axis=1)).all():
        return "every member is pinned at both ends, so there are no end moments to balance"
    if model.structure is not Structure.PLANE:
        return f"it is for plane beams and frames, and this is a {model.structure.value} structure"
    has_mp, has_np = (np.isfinite(x[members.section]) for x in (sections.Mp, sections.Np))
    if not has_mp.any():
        return "it compares moments with Mp, and no member has one"
    is_reduced = model.request(PlasticRequest).reduction is not Reduction.NONE
    for faulty, words in (
        (members.is_curved, "it is for straight members, and {} is curved"),
        (members.may_go_slack, "it weighs bending alone, and {} may go slack"),
        (
            members.released[:, :, [N, V]].any(axis=(1, 2)),
            "it allows for hinges only, and {} has a shear or axial release",
        ),
        (
            has_mp & has_np & ~members.is_bar & is_reduced,
            "it weighs bending alone, and axial force reduces the Mp of {}",
        ),
    ):
        if faulty.any():
            return words.format(f"member {members.names[int(faulty.argmax())]}")
    return ""


def _without_stiffness(model: Model) -> Model:
    """Uniform members of one section, rigidly joined or hinged, on rigid supports."""
    members, supports, ones = model.members, model.supports, np.ones(len(model.sections))
    released = members.released.copy()
    released[members.is_bar, :, M] = True
    plain = replace(
        members,
        type=np.full(len(members), MemberType.FRAME),
        released=released,
        spring=np.full_like(members.spring, np.inf),
        end_section=members.section,
        step=np.full(len(members), np.nan),
    )
    held = supports.held | (supports.spring > 0)
    return replace(
        model,
        members=plain,
        sections=replace(model.sections, E=ones, I=ones, A=ones * np.nan, As=ones * np.nan),
        supports=replace(supports, held=held, spring=0 * supports.spring),
    )
