"""The limits under loads that vary freely between bounds, by Melan's theorem.

A structure shakes down if one set of residual forces keeps the elastic envelope within yield
everywhere. That is the program of collapse with the envelope in place of the load, and its
multipliers are the mechanism of incremental collapse. Alternating plasticity sets in where the
elastic range passes twice the moment at first yield.
"""

from dataclasses import dataclass, replace

import numpy as np

from xlstruct.analysis.plastic.collapse import Collapse, limit_of
from xlstruct.analysis.plastic.inequalities import Points, greatest_ratio
from xlstruct.analysis.plastic.limits import build_strength
from xlstruct.analysis.plastic.strength import Strength
from xlstruct.analysis.stiffness import Solution
from xlstruct.members.piecewise import crossings, evaluate
from xlstruct.model import Floats, Model
from xlstruct.model.requests.plastic import PlasticRequest


@dataclass(frozen=True, eq=False)
class Alternation:
    factor: float
    strength: Strength
    point: Points  # where it sets in


@dataclass(frozen=True, eq=False)
class Shakedown:
    ranges: Floats  # (cases, 2)
    strength: Strength
    elastic: Floats  # (cases, unknowns)
    incremental: Collapse | None  # its unknown forces are the residual ones
    alternating: Alternation | None

    @property
    def factors(self) -> tuple[float, float, float]:
        """Incremental, alternating and the lower; NaN where there is no limit."""
        first, second = (
            part.factor if part else np.nan for part in (self.incremental, self.alternating)
        )
        return first, second, float(np.fmin(first, second))

    @property
    def elastic_forces(self) -> Floats:
        """(2, cases, pieces, powers): M and N."""
        cases = zip(self.elastic, np.eye(len(self.elastic)), strict=True)
        return np.stack([self.strength.forces(*case) for case in cases], axis=1)


def load_ranges(model: Model) -> Floats:
    """(cases, 2). A case with no row comes and goes, which covers both absent and permanent."""
    ranges = np.tile([0.0, 1.0], (len(model.loads.cases), 1))
    for given in model.request(PlasticRequest).ranges:
        ranges[given.case] = given.low, given.high
    return ranges


def shake_down(solution: Solution) -> Shakedown:
    equilibrium, ranges = solution.equilibrium, load_ranges(solution.model)
    elastic = solution.response.forces[:, *equilibrium.equations.unknowns]
    sizes = np.where(equilibrium.equations.unknowns[1] == 0, 1.0, solution.model.size)
    elastic = np.where(
        abs(elastic) > 1e-12 * np.outer(solution.case_force_scale, sizes), elastic, 0
    )
    strength, greatest, _ = _enveloped(build_strength(equilibrium), elastic, ranges)
    no_loads = np.zeros(len(strength.rows))
    force = float(abs(ranges).max(axis=1) @ solution.case_force_scale)
    limits = strength.under(greatest)
    incremental = limit_of(strength, np.ones(len(ranges)), limits, no_loads, force)
    alternating = _alternation(build_strength(equilibrium, first_yield=True), elastic, ranges)
    if alternating and alternating.factor > strength.endless(force):
        alternating = None
    return Shakedown(ranges, strength, elastic, incremental, alternating)


def _alternation(strength: Strength, elastic: Floats, ranges: Floats) -> Alternation | None:
    strength, greatest, least = _enveloped(strength, elastic, ranges)
    t, ratio = greatest_ratio(greatest - least, 2 * strength.limits.capacity)
    if ratio.max(initial=0) <= 1e-10 * abs(greatest).max(initial=0):
        return None
    worst = np.argmax(ratio >= ratio.max() * (1 - 1e-12), keepdims=True)
    return Alternation(float(1 / ratio.max()), strength, Points(worst, t[worst]))


def _enveloped(
    strength: Strength, elastic: Floats, ranges: Floats
) -> tuple[Strength, Floats, Floats]:
    """Limits split where any case changes sign, so that the envelope is a polynomial on each."""
    demand = strength.elastic_demand(elastic)
    count, _, powers = demand.shape
    varying = demand[:, ranges[:, 0] != ranges[:, 1]]
    roots = crossings(varying.reshape(-1, powers)).reshape(count, varying.shape[1] * (powers - 1))
    roots = np.sort(np.where(abs(roots) < 1 - 1e-9, roots, 1.0), axis=1)
    knots = np.hstack([-np.ones((count, 1)), roots, np.ones((count, 1))])
    limit, slot = np.nonzero(np.diff(knots) > 1e-9)
    span = np.stack([knots[limit, slot], knots[limit, slot + 1]], axis=1)
    limits, change = strength.limits.take(limit), _restriction(span, powers)
    parts = {
        name: np.einsum("l...p,lpq->l...q", getattr(limits, name), change)
        for name in ("axial", "capacity", "unit", "free")
    }
    strength = strength.with_limits(replace(limits, span=span, **parts))
    demand = strength.elastic_demand(elastic)
    adds = evaluate(demand, np.array(0.3)) + evaluate(demand, np.array(-0.4)) > 0
    greatest, least = (
        np.einsum("lc,lcp->lp", np.where(adds, first, second), demand)
        for first, second in (ranges.T[::-1], ranges.T)
    )
    return strength, greatest, least


def _restriction(span: Floats, powers: int) -> Floats:
    """(n, powers, powers): each power of t, in the t of a part of its range."""
    middle, half = span.mean(axis=1)[:, None], np.diff(span) / 2
    change = np.zeros((len(span), powers, powers))
    change[:, 0, 0] = 1.0
    for power in range(1, powers):
        change[:, power] = middle * change[:, power - 1]
        change[:, power, 1:] += half * change[:, power - 1, :-1]
    return change
