"""The primary and secondary moments of prestress, its line of thrust and a concordant profile.

The primary forces, N = -P and M = -P e, strain each member freely. The secondary forces are those
with which the structure resists these strains. They are found here without the tendons' equivalent
loads, so that their sum with the primary ones is a check on the stiffness solution of those loads.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from xlstruct.analysis.stiffness import Solution
from xlstruct.members.basic import AXIAL, M_END, M_START
from xlstruct.members.properties import compliance
from xlstruct.model import Columns, Floats, Ints, Model, Structure
from xlstruct.model.requests.prestress import Stretches, shapes, slopes
from xlstruct.model.settings import M, N, V

_GAUSS, _WEIGHTS = np.polynomial.legendre.leggauss(6)
_THREE = np.array([0.0, 0.5, 1.0])
_SAME_PLACE = 1e-9  # of a member's length
_NIL = 1e-8  # of the greatest moment
_MOST_SHIFTED = 200  # members whose profile is searched for concordance


@dataclass(frozen=True, eq=False)
class Zones(Columns):
    """Every member, cut wherever a stretch starts or stops, with the sum of its tendons."""

    member: Ints
    span: Floats  # (zones, 2)
    force: Floats
    primary: Floats  # (zones, 3): the moment at its start, middle and end


@dataclass(frozen=True, eq=False)
class Points(Columns):
    """Eccentricities are toward -y, and NaN where there is none."""

    zone: Ints
    member: Ints
    x: Floats
    force: Floats
    e: Floats
    primary: Floats
    secondary: Floats
    resultant: Floats  # from the equivalent loads, as is `axial`
    axial: Floats
    secondary_axial: Floats
    thrust: Floats
    concordant: Floats


@dataclass(frozen=True, eq=False)
class Prestress:
    """Of one load case."""

    solution: Solution
    case: int
    stretches: Stretches

    @property
    def model(self) -> Model:
        return self.solution.model

    @property
    def name(self) -> str:
        return self.model.loads.cases[self.case]

    @cached_property
    def beams(self) -> Ints:
        """The frame members that have a tendon."""
        members = np.unique(self.stretches.member)
        return members[~self.model.members.is_bar[members]]

    @cached_property
    def bars(self) -> Ints:
        """The bars that have one."""
        return np.setdiff1d(self.stretches.member, self.beams)

    @cached_property
    def zones(self) -> Zones:
        stretches, lengths = self.stretches, self.model.lengths
        member = np.repeat(np.r_[np.arange(len(lengths)), stretches.member], 2)
        x = np.r_[np.outer(lengths, [0, 1]).ravel(), stretches.span.ravel()]
        order = np.lexsort((x, member))
        member, x = member[order], x[order]
        opens = np.flatnonzero(np.diff(x) > _SAME_PLACE * lengths[member[:-1]])
        member, span = member[opens], np.c_[x[opens], x[opens + 1]]
        force, primary = np.zeros(len(member)), np.zeros((len(member), 3))
        places = span[:, :1] + np.diff(span) * _THREE
        for i, (first, last) in enumerate(stretches.span):
            inside = (
                (member == stretches.member[i]) & (first < places[:, 1]) & (places[:, 1] < last)
            )
            e = shapes((places[inside] - first) / (last - first)) @ stretches.e[i]
            force[inside] += stretches.force[i]
            primary[inside] -= stretches.force[i] * e
        return Zones(member, span, force, primary)

    @cached_property
    def secondary(self) -> Floats:
        """(members, 6): the basic forces."""
        return self._resisting(self._stressed.force[None], self._stressed.primary[None])[0]

    @cached_property
    def secondary_axial(self) -> Floats:
        """(members,): along the chord, without round-off."""
        forces = self.secondary[:, AXIAL]
        return np.where(abs(forces) > _NIL * self.force_scale, forces, 0.0)

    @property
    def force_scale(self) -> float:
        return float(self.zones.force.max())

    @cached_property
    def moment_scale(self) -> float:
        least = 1e-4 * self.force_scale * self.model.size
        return max(abs(self.zones.primary).max(), abs(self._moments(self.secondary)).max(), least)

    @property
    def is_concordant(self) -> bool:
        return self._is_nil(self.secondary)

    @cached_property
    def shift(self) -> Floats | None:
        """(members, 2): the end moments to add to the resultant for it to be a concordant primary.

        On a beam with rigid supports they are zero. In a frame or on springs, the least are taken
        that cancel what secondary moments remain; None where none do.
        """
        zones, shift = self._stressed, np.zeros((len(self.model.members), 2))
        x = zones.span[:, :1] + np.diff(zones.span) * _THREE
        share = x / self.model.lengths[zones.member, None]
        ends = np.stack([1 - share, share])
        secondary = np.einsum("ezk,ze->zk", ends, self.secondary[zones.member, M_START : M_END + 1])
        left = self._resisting(zones.force[None], (zones.primary + secondary)[None])[0]
        if self._is_nil(left):
            return shift
        members = self.beams
        if not 0 < len(members) <= _MOST_SHIFTED:
            return None
        units = (members[:, None] == zones.member)[:, None, :, None] * ends
        units = units.reshape(-1, len(zones), 3)
        effects = self._resisting(np.zeros(units.shape[:2]), units)
        matrix = self._moments(effects).reshape(len(units), -1).T
        amounts = np.linalg.lstsq(matrix, -self._moments(left).ravel(), rcond=1e-8)[0]
        shift[members] = amounts.reshape(-1, 2)
        return shift if self._is_nil(left + np.tensordot(amounts, effects, 1)) else None

    def points(self, zone: Ints, share: Floats) -> Points:
        """At shares of the way along zones."""
        zones, diagrams = self.zones.take(zone), self.solution.diagrams
        member, x = zones.member, zones.span[:, 0] * (1 - share) + zones.span[:, 1] * share
        along = x / self.model.lengths[member]

        def between(ends: Floats) -> Floats:
            return ends[member, 0] * (1 - along) + ends[member, 1] * along

        def found(quantity: str) -> Floats:
            return diagrams[quantity].select([self.case]).at(member, x, share < 1)[0]

        primary = (shapes(share) * zones.primary).sum(axis=1)
        secondary, resultant = between(self.secondary[:, M_START:]), found("M")
        axial = -zones.force if self.model.structure is Structure.GRID else found("N")
        is_curved = self.model.members.is_curved[member]  # no tendon, so all is secondary
        secondary = np.where(is_curved, resultant, secondary)
        secondary_axial = np.where(is_curved, axial, self.secondary_axial[member])
        force = np.where(zones.force > 0, zones.force, np.nan)
        compression = np.where(-axial > 1e-3 * force, -axial, np.nan)
        shift = np.nan if self.shift is None else between(self.shift)
        return Points(
            zone, member, x, zones.force, -primary / force, primary, secondary, resultant, axial,
            secondary_axial, -resultant / compression,
            -(primary + secondary + shift) / force,
        )  # fmt: skip

    def stations(self, count: int) -> Points:
        """So many along each member that has a tendon or a curve, with the ends of every zone."""
        zones = self.zones
        regular = np.outer(self.model.lengths[zones.member], np.linspace(0, 1, count)[1:-1])
        share = (regular - zones.span[:, :1]) / np.diff(zones.span)
        varies = np.isin(zones.member, self.beams) | self.model.members.is_curved[zones.member]
        inside = (abs(share - 0.5) < 0.5 - 1e-7) & varies[:, None]
        ends = np.ones((len(zones), 1))
        zone, slot = np.nonzero(np.c_[ends, inside, ends])
        return self.points(zone, np.c_[0 * ends, share, ends][zone, slot])

    def error(self, points: Points) -> float:
        gaps = points.primary + points.secondary - points.resultant
        along = points.secondary_axial - points.force - points.axial
        return float(max(abs(gaps).max() / self.moment_scale, abs(along).max() / self.force_scale))

    def _is_nil(self, basic: Floats) -> bool:
        return bool(abs(self._moments(basic)).max() <= _NIL * self.moment_scale)

    def _moments(self, basic: Floats) -> Floats:
        """Of (..., members, 6) basic forces: one along the chord bends a curved member."""
        moments = basic.copy()
        moments[..., AXIAL] *= self.model.members.rise
        return moments

    @cached_property
    def _stressed(self) -> Zones:
        return self.zones.take(self.zones.force > 0)

    @cached_property
    def _integrals(self) -> tuple[Floats, Floats]:
        return free_deformations(self.solution, self._stressed.member, self._stressed.span)

    def _resisting(self, force: Floats, primary: Floats) -> Floats:
        """(sets, members, 6): the secondary forces of primary ones in the stressed zones."""
        stretching, turning = self._integrals
        free = np.zeros((*force.shape, 6))
        free[..., AXIAL] = -force * stretching
        free[..., M_START : M_END + 1] = np.einsum("szk,zek->sze", primary, turning)
        deformations = np.zeros((len(force), len(self.model.members), 6))
        np.add.at(deformations.swapaxes(0, 1), self._stressed.member, free.swapaxes(0, 1))
        frame = self.solution.frame
        nothing = np.zeros((len(force), frame.equations.size))
        # However large its EA, a member held at both ends hands the tendons' mean force on.
        zones, mean = self._stressed, np.zeros(deformations.shape[:2])
        np.add.at(mean.T, zones.member, force.T * np.diff(zones.span))
        held = (mean / self.model.lengths)[:, frame.constraints.member]
        return frame.respond(nothing, nothing, deformations, held).forces


def free_deformations(solution: Solution, members: Ints, spans: Floats) -> tuple[Floats, Floats]:
    """What forces within each span do to its member, as a simple span.

    (spans,): its extension under a unit tension. (spans, 2, 3): the sagging rotation of each end
    under a unit of each of a parabolic moment's three ordinates, shear strain included.
    """
    model, pieces = solution.model, solution.diagrams.pieces
    stretching, turning = np.zeros(len(members)), np.zeros((len(members), 2, 3))
    for i, (member, (first, last)) in enumerate(zip(members, spans, strict=True)):
        breaks = pieces.span[pieces.first[member] : pieces.last[member] + 1].clip(first, last)
        half = np.diff(breaks) / 2
        x, weight = (breaks[:, :1] + half * (1 + _GAUSS)).ravel(), (half * _WEIGHTS).ravel()
        soft = compliance(model, member, x, np.array([1.0, 0.0, 0.0])) * weight[:, None]
        length, share = model.lengths[member], (x - first) / (last - first)
        stretching[i] = soft[:, N].sum()
        turning[i] = np.stack([1 - x / length, x / length]) * soft[:, M] @ shapes(share)
        turning[i] += np.outer([-1, 1], soft[:, V] @ slopes(share)) / (length * (last - first))
    return stretching, turning
