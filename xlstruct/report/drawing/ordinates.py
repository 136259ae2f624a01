"""The values of a diagram at stations along the members, and those of them that get a label."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from xlstruct.members.diagrams import Diagrams
from xlstruct.model import Flags, Floats, Ints, Model
from xlstruct.report.drawing.sampling import crests, jumps, member_ends, stations, without_round_off
from xlstruct.report.drawing.vectors import spread

ROUND_OFF = 1e-9
_SLOPES = {"M": "V", "My": "Vz"}


@dataclass(frozen=True, eq=False)
class Marks:
    """Exact values that deserve a label. `x` and `value` are (sets, marks); NaN is no mark."""

    member: Ints
    x: Floats
    value: Floats


@dataclass(frozen=True, eq=False)
class Ordinates:
    """Sorted by member, then x, which repeats at a jump. `value` is (points,) or (sets, points)."""

    member: Ints
    x: Floats
    value: Floats
    marks: Marks | None = None

    @classmethod
    def linear(cls, model: Model, ends: Floats) -> Self:
        """Straight between the (members, 2) values at the ends."""
        member, end = spread(np.full(len(model.members), 2))
        return cls(member, model.lengths[member] * end, np.asarray(ends, dtype=float).ravel())

    @classmethod
    def of(
        cls,
        diagrams: Diagrams,
        quantity: str,
        loading: int | Ints,
        *,
        depth: float = 50.0,
        fewest: int = 1,
        force_scale: float | Floats = 0.0,
    ) -> Self:
        """Enough stations to look smooth `depth` pixels deep, and the exact extremes as marks.

        `force_scale` is a typical force of each loading, for those whose forces are all round-off.
        """
        loadings = np.atleast_1d(loading)
        curve = without_round_off(diagrams, quantity, loadings, force_scale)
        piece, member, x, after = stations(diagrams, [curve], depth, fewest)
        value = curve.at(member, x, after)
        steps = jumps(piece, member, value)
        if quantity in _SLOPES:
            slope = without_round_off(diagrams, _SLOPES[quantity], loadings, force_scale)
            steps |= jumps(piece, member, slope.at(member, x, after))
        notable = steps | member_ends(member)
        used, found = notable.any(axis=0), curve.extremes()
        every = np.arange(found.max.shape[1])
        crested, x_crest, crest = crests(curve)
        marks = Marks(
            np.concatenate([every, every, crested, member[used]]),
            np.hstack([found.x_max, found.x_min, x_crest, np.tile(x[used], (len(value), 1))]),
            np.hstack([found.max, found.min, crest, np.where(notable, value, np.nan)[:, used]]),
        )
        keep = after | used
        return cls(member[keep], x[keep], value[:, keep], marks)

    @property
    def sets(self) -> Floats:
        return np.atleast_2d(self.value)

    def marked(self) -> Marks:
        """The marks given, or else the ends, jumps and peaks among the points."""
        if self.marks is not None:
            return self.marks
        value = self.sets
        step = np.diff(value, axis=1)
        step = np.sign(step) * (abs(step) > ROUND_OFF * abs(value).max(initial=0.0))
        turns = np.pad(step[:, 1:] != step[:, :-1], ((0, 0), (1, 1)))
        jump = np.diff(self.x) == 0
        notable = turns | member_ends(self.member) | np.r_[jump, False] | np.r_[False, jump]
        x = np.broadcast_to(self.x, value.shape)
        return Marks(self.member, x, np.where(notable, value, np.nan))

    def only(self, members: Flags) -> Self:
        marks, keep = self.marked(), members[self.member]
        kept = members[marks.member]
        marks = Marks(marks.member[kept], marks.x[:, kept], marks.value[:, kept])
        return type(self)(self.member[keep], self.x[keep], self.sets[:, keep], marks)

    def bound(self, sign: int) -> Self:
        """The greatest (1) or least (-1) over the sets, marked at its ends and peaks."""
        marks = self.marked()
        outward = np.nan_to_num(sign * marks.value, nan=-np.inf)
        column = np.arange(len(marks.member))
        governing = outward.argmax(axis=0)
        x, size = marks.x[governing, column], outward[governing, column]
        edge = (sign * self.sets).max(axis=0)
        order = np.lexsort([-size, marks.member])
        peaks = order[np.r_[True, np.diff(marks.member[order]) != 0]]
        ends = member_ends(self.member)
        crested, x_crest, crest = _crests_of(replace(self, value=edge), marks, outward)
        size = np.concatenate([size[peaks], crest, edge[ends]])
        bounds = Marks(
            np.concatenate([marks.member[peaks], crested, self.member[ends]]),
            np.concatenate([x[peaks], x_crest, self.x[ends]])[None],
            np.where(size > 0, sign * size, np.nan)[None],
        )
        return replace(self, value=sign * edge, marks=bounds)

    def outer(self, sign: int) -> Self:
        """One set, where it has that sign; elsewhere zero."""
        value = self.sets[0]
        before = np.flatnonzero((value[:-1] * value[1:] < 0) & (np.diff(self.member) == 0))
        share = value[before] / (value[before] - value[before + 1])
        crossings = self.x[before] + share * np.diff(self.x)[before]
        return type(self)(
            np.insert(self.member, before + 1, self.member[before]),
            np.insert(self.x, before + 1, crossings),
            np.insert(np.where(sign * value > 0, value, 0.0), before + 1, 0.0),
            self.marked(),
        )

    def interpolated(self, member: Ints, x: Floats) -> Floats:
        """(sets, points), straight between the stations."""
        return self.own(member, np.broadcast_to(x, (len(self.sets), len(x))))

    def own(self, member: Ints, x: Floats) -> Floats:
        """Likewise, but each set at its own (sets, ...) points."""
        known, wanted = self._order(self.member, self.x), self._order(member, x)
        return np.array(
            [np.interp(at, known, row) for at, row in zip(wanted, self.sets, strict=True)]
        )

    def middles(self, member: Ints, x: Floats, value: Floats, tolerance: Floats) -> Floats:
        """For (sets, n) values at points: the middle of the stretch along which each holds."""
        opens = np.ones(self.sets.shape, dtype=bool)
        opens[:, 1:] = (abs(np.diff(self.sets)) > tolerance) | (np.diff(self.member) != 0)
        stations = np.broadcast_to(self.x, opens.shape)
        middle = (stations[opens] + stations[np.roll(opens, -1, axis=1)]) / 2
        run, rows = np.cumsum(opens).reshape(opens.shape) - 1, np.arange(len(opens))[:, None]
        known, wanted = self._order(self.member, self.x), self._order(member, x)
        for nearby in (wanted - 1e-9, wanted + 1e-9):  # each side of a jump
            point = np.searchsorted(known, nearby).clip(0, len(known) - 1)
            point -= known[point] > wanted + 2e-9
            same = abs(self.sets[rows, point] - value) <= tolerance
            x = np.where(same, middle[run[rows, point]], x)
        return x

    def _order(self, member: Ints, x: Floats) -> Floats:
        """One number that rises along each member, and from each to the next."""
        return member + x / (2 * float(self.x.max()) or 1.0)


def _crests_of(edge: Ordinates, marks: Marks, outward: Floats) -> tuple[Ints, Floats, Floats]:
    """Member, x and size of the marks, of any set, that stand above the edge on both sides."""
    ends = member_ends(edge.member)
    lengths = np.bincount(edge.member[ends], edge.x[ends], minlength=marks.member.max() + 1)
    share = marks.x / np.maximum(lengths[marks.member], 1e-300)
    case, column = np.nonzero((outward > 0) & (abs(share - 0.5) < 0.47))
    member, x, size = marks.member[column], marks.x[case, column], outward[case, column]
    around = x + np.array([[-0.03], [0.0], [0.03]]) * lengths[member]
    heights = edge.own(member, around[None])[0]
    is_crest = (size > heights[[0, 2]].max(axis=0)) & (size >= heights[1] * (1 - ROUND_OFF))
    return member[is_crest], x[is_crest], size[is_crest]
