"""Pattern loading: the envelope with one case placed on whichever spans make things worst.

The case is divided into a part for each span, and the parts are solved together. At any point the
greatest effect takes every part that adds to it, and the least takes the rest. The pattern changes
only where some part's diagram crosses zero, so a few patterns hold a piece's exact extremes.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from xlstruct.analysis.stiffness import Solution, solve
from xlstruct.members.piecewise import crossings, derivative, evaluate
from xlstruct.model import AnalysisError, Flags, Floats, Ints, Model, Names
from xlstruct.model.geometry import is_vertical

MOST_SPANS = 200
ALL_CASES = "All cases"
_NOISE = 1e-11


@dataclass(frozen=True, eq=False)
class Worst:
    """Each starts (2, loadings, members): the greatest, then the least."""

    value: Floats
    x: Floats
    after: Flags  # the side of x, where the diagram jumps there
    loaded: Flags  # (..., spans)


@dataclass(frozen=True, eq=False)
class Patterned:
    """The cases of `solution` are the model's own, less what is patterned, and then the spans'."""

    solution: Solution
    spans: Names
    names: Names  # the combinations; or, where there are none, all the cases together
    factors: Floats  # (loadings, the model's cases)
    case: int

    @property
    def _first(self) -> int:
        return self.factors.shape[1]

    def terms(self, by_case: Floats) -> tuple[Floats, Floats]:
        """Of (cases, ...) effects: (loadings, ...) of what stays, and (spans, ...) unfactored."""
        return np.tensordot(self.factors, by_case[: self._first], 1), by_case[self._first :]

    def bounds(self, by_case: Floats) -> Floats:
        """(2, loadings, ...): the greatest and the least."""
        fixed, parts = self.terms(by_case)
        sums = np.array([parts.clip(0).sum(axis=0), parts.clip(None, 0).sum(axis=0)])
        factored = np.multiply.outer(self.factors[:, self.case], sums)
        return fixed + np.array([factored.max(axis=1), factored.min(axis=1)])

    def placed(self, loading: int, loaded: Flags) -> Model:
        """With one case: a loading, and the patterned case on these spans."""
        model, factors = self.solution.model, self.factors[loading]
        row = np.concatenate([factors, factors[self.case] * loaded])[None]
        return model.with_loads(model.loads.factored((self.names[loading],), row))

    @cached_property
    def _found(self) -> dict[str, Worst]:
        return {}

    def worst(self, quantity: str) -> Worst:
        if quantity not in self._found:
            self._found[quantity] = self._search(quantity)
        return self._found[quantity]

    def _search(self, quantity: str) -> Worst:
        diagram = self.solution.diagrams[quantity]
        pieces, size = diagram.pieces, abs(diagram.coefficients)
        terms = int(np.flatnonzero(size.max(axis=(0, 1)) > 1e-13 * size.max()).max(initial=1)) + 1
        cleaned = np.where(size > 1e-14 * size.max(), diagram.coefficients, 0.0)
        fixed, parts = self.terms(cleaned[..., : max(terms, 2)])
        factor, signs = self.factors[:, self.case], np.array([1.0, -1.0])[:, None, None]
        piece, sums = _patterns(parts)
        shape = (2, len(factor), len(pieces.first))
        chosen, t = np.zeros(shape, dtype=int), np.zeros(shape)
        starts = np.searchsorted(piece, pieces.first)
        for index, loading in np.ndindex(2, len(factor)):
            sign = float(signs[index, 0, 0])
            curves = sign * (
                fixed[loading, piece] + factor[loading] * sums[int(sign * factor[loading] < 0)]
            )
            ends = np.ones((len(curves), 1))
            tried = np.hstack([-ends, crossings(derivative(curves)), ends])
            heights = evaluate(curves[:, None], tried)
            peak = heights.max(axis=1)
            best = np.maximum.reduceat(peak, starts)[pieces.member[piece]]
            slots = np.where(peak >= best - 1e-13 * size.max(), np.arange(len(peak)), len(peak))
            slot = np.minimum.reduceat(slots, starts)
            chosen[index, loading] = piece[slot]
            t[index, loading] = tried[slot, heights[slot].argmax(axis=1)]
        added = np.moveaxis(evaluate(parts[:, chosen], t), 0, -1) * factor[:, None, None]
        loaded = signs[..., None] * added > _NOISE * size.max()
        stays = evaluate(fixed[np.arange(len(factor))[:, None], chosen], t)
        return Worst(stays + (added * loaded).sum(axis=-1), pieces.line(chosen, t).x, t < 0, loaded)


def _patterns(parts: Floats) -> tuple[Ints, Floats]:
    """For each stretch between zero crossings: its piece, and the (2, n, terms) sums of the parts
    that are positive there and of those that are not."""
    spans, count, terms = parts.shape
    roots = crossings(parts.swapaxes(0, 1).reshape(-1, terms)).reshape(count, -1)
    owners, sums = [], []
    for piece in range(count):
        bounds = np.unique(np.concatenate([[-1.0, 1.0], roots[piece]]))
        middles = (bounds[1:] + bounds[:-1])[:, None] / 2
        positive = (evaluate(parts[:, piece], middles) > 0).reshape(-1, spans)
        owners.append(np.full(len(positive), piece))
        sums.append([positive @ parts[:, piece], ~positive @ parts[:, piece]])
    return np.concatenate(owners), np.concatenate(sums, axis=1)


def find_spans(model: Model) -> tuple[Ints, Ints]:
    """The span of each member and of each node; a node between spans is one of its own.

    A span runs on through a node with no vertical support where just two beams meet.
    """
    members, supports, count = model.members, model.supports, len(model.members)
    nodes, owner = members.ends.ravel(), np.repeat(np.arange(count), 2)
    inner = np.bincount(nodes, minlength=len(model.nodes)) <= 2
    inner[members.ends[is_vertical(model.axes[:, 0]) | members.is_bar]] = False
    holds = supports.held | (supports.spring > 0)
    inner[supports.node[holds[:, 1] | (holds[:, 0] & (supports.angle != 0))]] = False
    links = (owner[inner[nodes]], count + nodes[inner[nodes]])
    size = count + len(model.nodes)
    graph = sparse.coo_array((np.ones(len(links[0])), links), (size, size))
    group = connected_components(graph, directed=False)[1]
    return group[:count], group[count:]


def pattern(model: Model, case: int) -> Patterned:
    """Settlement, temperature and misfit in the patterned case stay as they are."""
    loads, (of_member, of_node) = model.loads, find_spans(model)
    kinds = {
        "nodal": (loads.nodal, of_node[loads.nodal.node]),
        "points": (loads.points, of_member[loads.points.member]),
        "lines": (loads.lines, of_member[loads.lines.member]),
    }
    used = np.unique(np.concatenate([span[rows.case == case] for rows, span in kinds.values()]))
    if not len(used):
        raise AnalysisError(f"case {loads.cases[case]} has no forces to place; name another.")
    if len(used) > MOST_SPANS:
        raise AnalysisError(
            f"case {loads.cases[case]} loads {len(used):,} spans, and it takes {MOST_SPANS}; "
            "analyse one floor at a time."
        )
    spans = tuple(_span_name(model, of_member == span, of_node == span) for span in used)
    first = len(loads.cases)

    def cases(kind: str) -> Ints:
        rows, span = kinds[kind]
        return np.where(rows.case == case, first + np.searchsorted(used, span), rows.case)

    divided = replace(
        loads,
        cases=loads.cases + spans,
        nodal=replace(loads.nodal, case=cases("nodal")),
        points=replace(loads.points, case=cases("points")),
        lines=replace(loads.lines, case=cases("lines")),
    )
    names, factors = model.combinations.names, model.combinations.factors
    if not names:
        names, factors = (ALL_CASES if first > 1 else loads.cases[0],), np.ones((1, first))
    return Patterned(solve(model.with_loads(divided)), spans, names, factors, case)


def _span_name(model: Model, members: Flags, nodes: Flags) -> str:
    """One of several members goes by its end nodes, whatever the order of the rows."""
    names = [model.members.names[member] for member in np.flatnonzero(members)]
    if not names:
        return f"node {model.nodes.names[int(nodes.argmax())]}"
    meeting = np.bincount(model.members.ends[members].ravel())
    ends = sorted(np.flatnonzero(meeting == 1), key=lambda node: tuple(model.nodes.xyz[node]))
    if len(names) == 1 or not ends:
        return names[0] if len(names) == 1 else f"ring of {names[0]}"
    return " to ".join(model.nodes.names[node] for node in ends)
