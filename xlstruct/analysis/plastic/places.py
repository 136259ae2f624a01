"""Which yielding points are one and the same hinge.

The two sides of a load, and the ends of two members that meet alone at a joint, carry one moment
and make one hinge. A straight bar yields as a whole.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from xlstruct.analysis.plastic.inequalities import Points
from xlstruct.analysis.plastic.strength import Kind, Strength
from xlstruct.members.piecewise import evaluate
from xlstruct.model import Flags, Floats, Ints

_SAME = 1e-3  # of a member's length


@dataclass(frozen=True, eq=False)
class Places:
    strength: Strength
    factors: Floats  # on each case; a moment applied at a joint makes its two sides differ

    @cached_property
    def joints(self) -> Ints:
        """(members, 2): a label that ends share where equilibrium makes their moments equal."""
        strength, pieces = self.strength, self.strength.pieces
        moment = strength.forces(self._any_balanced_forces(), self.factors)[0]
        ends = evaluate(moment[np.stack([pieces.first, pieces.last], 1)], np.array([-1.0, 1.0]))
        size, node = abs(ends).ravel(), strength.model.members.ends.ravel()
        order = np.lexsort((size, node))
        differs = (np.diff(node[order]) != 0) | (np.diff(size[order]) > 1e-9 * size[order][1:])
        labels = np.zeros(len(order), dtype=int)
        labels[order[1:]] = np.cumsum(differs)
        return labels.reshape(-1, 2)

    def _any_balanced_forces(self) -> Floats:
        """Random forces that balance the moments on every joint, and need do no more."""
        from scipy.sparse.linalg import spsolve

        strength, equations = self.strength, self.strength.equilibrium.equations
        turning = np.array(strength.model.structure.freedoms)[strength.rows % equations.width] >= 3
        matrix = strength.matrix[np.flatnonzero(turning)]
        loads = (self.factors @ equations.loads)[strength.rows[turning]]
        size = max(abs(loads).max(initial=0), abs(self.factors @ strength.free).max()) or 1.0
        forces = size * np.random.default_rng(0).standard_normal(strength.unknowns)
        if not len(loads):
            return forces
        return forces + matrix.T @ spsolve(
            sparse.csc_array(matrix @ matrix.T), loads - matrix @ forces
        )

    @cached_property
    def _track(self) -> Floats:
        """Of each limit: a number shared by those along one member that yield in one sense."""
        limits = self.strength.limits
        sense = np.where(limits.kind == Kind.HINGE, limits.face[:, 0], limits.face[:, 1]) > 0
        return 2.0 * (6 * self.strength.member + 2 * limits.kind + sense)

    @cached_property
    def is_whole(self) -> Flags:
        """Limits on the axial force of a straight member, which have no one place."""
        curved = self.strength.model.members.is_curved[self.strength.member]
        return (self.strength.limits.kind != Kind.HINGE) & ~curved

    def position(self, points: Points) -> Floats:
        """One number for each point: close together only along the same member, in one sense."""
        share = np.where(self.is_whole[points.limit], 0.0, self.strength.share(points))
        return self._track[points.limit] + share

    @cached_property
    def _face(self) -> Floats:
        """Of each limit: a number for its face of the yield surface, clear of every position."""
        faces = np.unique(self.strength.limits.face, axis=0, return_inverse=True)[1].ravel()
        return faces * (self._track.max(initial=0) + 2.0)

    def nearest(
        self, points: Points, others: Points, *, faces: bool = False
    ) -> tuple[Ints, Floats]:
        """For each point the nearest of the others, and how far, as a share of the member.

        With `faces`, points on different faces of the yield surface are far apart.
        """
        if not len(others):
            return np.zeros(len(points), dtype=int), np.full(len(points), np.inf)
        ours, theirs = (self.position(p) + faces * self._face[p.limit] for p in (points, others))
        order = np.argsort(theirs)
        index = order[np.searchsorted((theirs[order][1:] + theirs[order][:-1]) / 2, ours)]
        return index, abs(ours - theirs[index])

    def hinges(self, points: Points) -> Ints:
        """A label for each point, shared by those that are one hinge."""
        position, member = self.position(points), self.strength.member[points.limit]
        order = np.argsort(position)
        labels = np.zeros(len(points), dtype=int)
        labels[order[1:]] = np.cumsum(np.diff(position[order]) > _SAME)
        share = position % 2
        bends = self.strength.limits.kind[points.limit] == Kind.HINGE
        at_end = np.flatnonzero(bends & (np.minimum(share, abs(1 - share)) < 1e-9))
        joint = self.joints[member[at_end], np.rint(share[at_end]).astype(int)]
        merged, first = np.arange(len(points)), dict[int, int]()
        for place, label in zip(joint.tolist(), labels[at_end].tolist(), strict=True):
            merged[label] = merged[first.setdefault(place, label)]
        return merged[labels]

    def leaders(self, points: Points, excess: Floats, labels: Ints, *, faces: bool = False) -> Ints:
        """The point that stands for each hinge: the most stressed, then the first in the model.

        With `faces`, one for each face of the yield surface that the hinge is on.
        """
        limits = self.strength.limits
        key = labels.astype(float)
        if faces:
            m, n = limits.face[points.limit].T
            own = np.arctan2(n, m) / 8 + len(labels) * (1 + self.strength.member[points.limit])
            key = key + np.where(m * n != 0, own, 0.0)
        best = np.full(len(points), -np.inf)
        group = np.unique(key, return_inverse=True)[1]
        np.maximum.at(best, group, excess)
        order = np.lexsort((points.t, points.limit, excess < best[group] - 1e-10, group))
        chosen = order[np.unique(group[order], return_index=True)[1]]
        return chosen[np.lexsort((points.t[chosen], points.limit[chosen]))]
