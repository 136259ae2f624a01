"""A linear program whose inequalities hold everywhere along the members, solved by HiGHS.

Each bulging limit has a set of knots. While it is idle it is guarded: the Bernstein coefficients
between its knots are bounded, which is a little too safe. Once it governs it is open: it is imposed
at its knots alone, which is a little too lax. Knots are added at the peaks until no guard governs
and no open limit is exceeded, and the answer is then both safe and the best.
"""

from dataclasses import dataclass
from functools import cache, partial
from math import comb

import numpy as np
from scipy import sparse

from xlstruct.analysis.plastic.inequalities import Inequalities, Points, highest
from xlstruct.analysis.plastic.patience import interruptibly
from xlstruct.model import AnalysisError, Flags, Floats, Ints

TOLERANCE = 2e-9  # of a capacity
_MOST_ROUNDS = 60
_QUICK = 3000  # unknowns
MOST_SECONDS = 120.0  # of one call to HiGHS
_SPLITS = 6  # of the interval in which a governing peak lies
_OPTIONS = {"primal_feasibility_tolerance": 1e-9, "dual_feasibility_tolerance": 1e-9}


class InfeasibleError(AnalysisError):
    """No values of the variables meet the limits."""


@dataclass(frozen=True, eq=False)
class Program:
    """The least cost @ variables, with equalities @ variables = loads."""

    cost: Floats
    equalities: sparse.sparray
    loads: Floats
    limits: Inequalities
    bounds: Floats  # (variables, 2)
    sizes: Floats  # (variables,): a typical value of each


@dataclass(frozen=True, eq=False)
class Optimum:
    variables: Floats
    points: Points  # where limits govern
    flow: Floats  # their multipliers
    movements: Floats  # the multipliers of the equalities


def minimise(program: Program, tolerance: float = TOLERANCE) -> Optimum:
    """Raises InfeasibleError, or AnalysisError if the solver fails."""
    bulges = _bulges(program)
    count, powers = program.limits.capacity.shape
    start = np.linspace(-1, 1, 5 if powers <= 4 else 3)
    bent, plain = np.flatnonzero(bulges), np.flatnonzero(~bulges)
    knots = _sorted(
        Points(np.repeat(bent, len(start)), np.tile(start, len(bent))),
        Points(np.repeat(plain, 2), np.tile([-1.0, 1.0], len(plain))),
    )
    guarded = bulges.copy()
    for attempt in range(_MOST_ROUNDS):
        points = knots.take(~guarded[knots.limit] | (abs(knots.t) == 1))
        owner, guards = _guards(knots.take(guarded[knots.limit]), powers)
        limit = np.concatenate([points.limit, owner])
        weights = np.vstack([np.vander(points.t, powers, increasing=True), guards])
        try:
            variables, flow, movements = _solve(program, limit, weights)
        except InfeasibleError:
            if not guarded.any():
                raise
            guarded[:] = False
            continue
        excess = program.limits.excess(variables)
        t, peak = highest(excess)
        governs = flow > 1e-9 * flow.max(initial=0)
        held_back = governs[len(points) :].any()
        exceeded = bulges & (peak > tolerance * max(1.0, 1e-3 * abs(excess).max(initial=0)))
        if not held_back and not exceeded.any():
            chosen = governs[: len(points)]
            return Optimum(variables, points.take(chosen), flow[: len(points)][chosen], movements)
        governing = bulges & _any(limit[governs], count)
        tight = _any(owner[np.einsum("rp,rp->r", guards, excess[owner]) > -1e-7], count)
        knots = _refined(knots, t, (tight | exceeded | governing) & (abs(t) < 1), governing)
        # Late on, nothing is guarded again, which rules out going round in circles.
        guarded |= exceeded & (attempt < _MOST_ROUNDS // 4)
        guarded &= ~governing & ~(held_back & tight & (peak > -1e-5) & ~exceeded)
    raise AnalysisError("its linear program did not settle; look for a member of almost no length.")


def _any(index: Ints, count: int) -> Flags:
    return np.bincount(index, minlength=count) > 0


def _bulges(program: Program) -> Flags:
    """Limits whose worst place may lie between their ends."""
    limits = program.limits
    terms = np.concatenate([limits.terms, -limits.capacity[:, None]], axis=1)[..., 2:]
    positive = np.pad(program.bounds[limits.columns, 0] >= 0, ((0, 0), (0, 1)), constant_values=1)
    power = np.arange(2, terms.shape[-1] + 2)
    bend = terms * power * (power - 1)
    convex = positive & (bend[..., 0] >= abs(bend[..., 1:]).sum(axis=-1))
    return np.asarray((terms.any(axis=-1) & ~convex).any(axis=1))


def _sorted(*parts: Points) -> Points:
    limit, t = np.concatenate([p.limit for p in parts]), np.concatenate([p.t for p in parts])
    order = np.lexsort((t, limit))
    points = Points(limit[order], t[order])
    apart = np.ones(len(points), dtype=bool)
    apart[1:] = (np.diff(points.limit) != 0) | (np.diff(points.t) > 1e-10)
    return points.take(apart)


def _refined(knots: Points, t: Floats, marked: Flags, governing: Flags) -> Points:
    """With the marked peaks, and the interval around each governing one split."""
    limit = np.flatnonzero(governing)
    after = np.searchsorted(4 * knots.limit + knots.t, 4 * limit + np.clip(t[limit], -1 + 1e-9, 1))
    between = np.linspace(knots.t[after - 1], knots.t[after], _SPLITS + 1)[1:-1]
    wide = np.tile(knots.t[after] - knots.t[after - 1] > 1e-5, len(between))
    splits = Points(np.tile(limit, len(between)), between.ravel()).take(wide)
    return _sorted(knots, Points(np.flatnonzero(marked), t[marked]), splits)


def _guards(knots: Points, powers: int) -> tuple[Ints, Floats]:
    """The limit, and the weights on its coefficients, of each inner Bernstein coefficient."""
    first = np.flatnonzero(np.diff(knots.limit) == 0)
    low, high = (np.vander(knots.t[i], powers, increasing=True) for i in (first, first + 1))
    weights = np.einsum("ia,ib,jpab->ijp", low, high, _blossoms(powers - 1))
    return np.repeat(knots.limit[first], powers - 2), weights.reshape(-1, powers)


@cache
def _blossoms(degree: int) -> Floats:
    """[j, p, a, b]: the share of low^a × high^b in the j-th inner coefficient of t^p."""
    table = np.zeros((degree - 1, *[degree + 1] * 3))
    for j in range(1, degree):
        for a, b in np.ndindex(degree - j + 1, j + 1):
            table[j - 1, a + b, a, b] = comb(degree - j, a) * comb(j, b) / comb(degree, a + b)
    return table


def _solve(program: Program, limit: Ints, weights: Floats) -> tuple[Floats, Floats, Floats]:
    """The variables and both sets of multipliers, with each limit's coefficients so weighted."""
    from scipy.optimize import linprog

    limits, sizes = program.limits, program.sizes
    coefficients = np.einsum("rwp,rp->rw", limits.terms[limit], weights)
    rows = limits.matrix(limit, coefficients * sizes[limits.columns[limit]], len(sizes))
    capacity = np.einsum("rp,rp->r", limits.capacity[limit], weights)
    equalities = sparse.csr_array(program.equalities @ sparse.diags_array(sizes))
    norms = np.sqrt((equalities**2).sum(axis=1))
    norms[norms == 0] = 1.0
    cost = program.cost * sizes
    worth = abs(cost).max()
    for options in (_OPTIONS, {**_OPTIONS, "presolve": False}, {}):
        solve = partial(
            linprog, cost / worth, rows, capacity, sparse.diags_array(1 / norms) @ equalities,
            program.loads / norms, program.bounds / sizes[:, None], "highs-ds",
            options={**options, "time_limit": MOST_SECONDS},
        )  # fmt: skip
        result = interruptibly(solve) if len(cost) > _QUICK else solve()
        if result.status == 1:
            raise AnalysisError(
                f"its linear program was not solved in {MOST_SECONDS:g} s; keep fewer combinations "
                "or members."
            )
        if result.status == 0:
            flow, movements = -result.ineqlin.marginals, result.eqlin.marginals / norms
            return result.x * sizes, worth * flow, worth * movements
    if result.status == 2:
        raise InfeasibleError("no forces within the limits can carry the loads.")
    raise AnalysisError("its linear program could not be solved; look for extreme values of Mp.")
