"""The independent sways of a frame whose members keep their length.

Each such member ties one translation to the others. Those that are left over are the sways, and a
prop goes on each. The elimination spares the translations that an engineer would prop, and it
carries settlements and free extensions along as symbols, so that a sheet can keep them live.
"""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from xlstruct.model import AnalysisError, Flags, Floats, Ints, Model
from xlstruct.model.geometry import support_axes

Terms = dict[int, float]
_ROUND_OFF = 1e-11
_IN_LINE = 1e-8  # a condition with no larger coefficient repeats the others
_FAIR_PIVOT = 0.05  # of the largest coefficient in a condition
_MOST_SWAY_TERMS = 1_000_000  # sways × members, which the memory goes with
_STEEP = 0.7  # the sine of the slope above which a member counts as a column


@dataclass(frozen=True, eq=False)
class Sways:
    """Translation 2n + a is that of node n along axis a of its support, or along X or Y."""

    props: Ints  # the translation that each sway moves by one, while the other props hold
    modes: Floats  # (sways, nodes, 2), in global axes
    # (nodes × 2, causes): the propped frame's global movement per unit of each cause. The causes
    # are the settlement of every translation, then the free extension of every member.
    influence: sparse.csr_array
    axes: Floats  # (nodes, 2, 2), whose rows are the directions of a node's translations

    def __len__(self) -> int:
        return len(self.props)

    def direction(self, sway: int) -> Floats:
        return self.axes.reshape(-1, 2)[self.props[sway]]


def node_axes(model: Model) -> Floats:
    axes = np.tile(np.eye(2), (len(model.nodes), 1, 1))
    axes[model.supports.node] = support_axes(model.supports.angle)[:, :2, :2]
    return axes


def find_sways(model: Model, rigid: Flags, overhangs: tuple[int, ...], causes: Floats) -> Sways:
    """`rigid` members keep their length; `causes` is (loadings, causes), as in `Sways.influence`.

    Raises AnalysisError where the causes cannot be taken up without stretching those members.
    """
    axes, ends, count = node_axes(model), model.members.ends, 2 * len(model.nodes)
    held = np.zeros((len(model.nodes), 2), dtype=bool)
    held[model.supports.node] = model.supports.held[:, :2]
    free = ~held & np.isin(np.arange(len(held)), ends)[:, None]
    free[ends.ravel()[list(overhangs)]] = False
    acting = abs(causes).max(axis=0) > 0
    acting[:count] &= held.ravel()
    system = _Elimination(free.ravel(), acting, _preference(model, axes))
    along = np.einsum("meij,mj->mei", axes[ends], model.axes[:, 0, :2]) * [[-1.0], [1.0]]
    rows = (2 * ends[..., None] + np.arange(2)).reshape(-1, 4)
    for member in np.flatnonzero(rigid).tolist():
        terms = zip(rows[member].tolist(), along[member].ravel().tolist(), strict=True)
        _refuse_stretch(system.impose(dict(terms) | {count + member: -1.0}), causes)
    props = np.array(system.independent(), dtype=int)
    refuse_many_sways(len(props), len(ends))
    props = props[np.lexsort((model.nodes.xyz[props // 2, 0], model.nodes.xyz[props // 2, 1]))]
    moves = _with_overhangs(model, overhangs, axes) @ system.matrix()
    modes = moves[:, props].toarray().T.reshape(len(props), len(held), 2)
    return Sways(props, modes, (moves @ sparse.diags_array(acting * 1.0)).tocsr(), axes)


def refuse_many_sways(sways: int, members: int) -> None:
    if sways * members > _MOST_SWAY_TERMS:
        raise AnalysisError(
            f"{sways:,} sways of {members:,} members are too many for a hand method; the "
            "stiffness method has the moments."
        )


def _preference(model: Model, axes: Floats) -> list[int]:
    """A rank for each translation: sideways at the head of a column is the best to prop."""
    on_column = np.zeros(len(model.nodes), dtype=bool)
    on_column[model.members.ends[abs(model.axes[:, 0, 1]) > _STEEP]] = True
    sideways = abs(axes[:, :, 0]) > _STEEP
    kind = np.where(sideways, np.where(on_column, 2, 0)[:, None], 1).ravel()
    order = np.lexsort((np.repeat(model.nodes.xyz[:, 0], 2), kind))
    return np.argsort(order).tolist()


def _with_overhangs(model: Model, overhangs: tuple[int, ...], axes: Floats) -> sparse.csr_array:
    """From translations to global movements, each overhang moving with its root."""
    node_of, root = model.members.ends.ravel(), np.arange(len(model.nodes))
    for end in reversed(overhangs):
        root[node_of[end]] = root[node_of[end ^ 1]]
    blocks = (axes[root].mT.copy(), root, np.arange(len(root) + 1))
    return sparse.bsr_array(blocks, shape=(2 * len(root), 2 * len(root))).tocsr()


def _refuse_stretch(left_over: Terms, causes: Floats) -> None:
    parts = causes[:, list(left_over)] * list(left_over.values())
    if (abs(parts.sum(axis=1)) > 1e-7 * abs(causes).max(axis=1)).any():
        raise AnalysisError(
            "it neglects axial strain, and this temperature, misfit or settlement cannot be taken "
            "up unless members stretch; the force method allows for that."
        )


class _Elimination:
    """Every variable as a sum of independent ones. Only a `free` one may be made dependent."""

    def __init__(self, free: Flags, acting: Flags, preference: list[int]) -> None:
        self._free, self._preference = set(np.flatnonzero(free).tolist()), preference
        self._shape = (len(free), len(acting))
        variables = [*self._free, *np.flatnonzero(acting).tolist()]
        self._sums = {variable: {variable: 1.0} for variable in variables}
        self._users = defaultdict(set, {variable: {variable} for variable in variables})

    def impose(self, condition: Terms) -> Terms:
        """Make the sum zero. What comes back is a condition that no free variable can meet."""
        total: Terms = {}
        for variable, factor in condition.items():
            _add(total, self._sums.get(variable, {}), factor)
        sizes = {v: abs(factor) for v, factor in total.items() if v in self._free}
        largest = max(sizes.values(), default=0.0)
        if largest < _IN_LINE:
            return {v: factor for v, factor in total.items() if v not in self._free}
        fair = (v for v, size in sizes.items() if size >= _FAIR_PIVOT * largest)
        pivot = min(fair, key=self._preference.__getitem__)
        scale = -1 / total.pop(pivot)
        self._free.remove(pivot)
        for user in self._users.pop(pivot):
            if pivot in self._sums[user]:
                _add(self._sums[user], total, scale * self._sums[user].pop(pivot))
                for variable in total:
                    self._users[variable].add(user)
        return {}

    def independent(self) -> list[int]:
        return sorted(self._free)

    def matrix(self) -> sparse.csr_array:
        """(translations, variables)."""
        entries = [
            (row, column, factor)
            for row, terms in self._sums.items()
            if row < self._shape[0]
            for column, factor in terms.items()
        ]
        rows, columns, factors = np.array(entries).reshape(-1, 3).T
        return sparse.csr_array((factors, (rows.astype(int), columns.astype(int))), self._shape)


def _add(total: Terms, terms: Terms, factor: float) -> None:
    for variable, value in terms.items():
        total[variable] = total.get(variable, 0.0) + factor * value
        if abs(total[variable]) < _ROUND_OFF:
            del total[variable]
