"""The rigid-plastic collapse load, by the static theorem as a linear program.

The greatest factor at which forces in equilibrium stay within yield is a lower bound. The
program's multipliers are a mechanism, whose work equation is an upper bound. Each bound is worked
out afresh from its own half of the answer. Settlement, temperature and misfit do not enter.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import sparse

from xlstruct.analysis.equilibrium import build_equilibrium
from xlstruct.analysis.plastic.inequalities import Inequalities, greatest_ratio, highest
from xlstruct.analysis.plastic.limits import build_strength
from xlstruct.analysis.plastic.mechanism import (
    Mechanism,
    evenest_mechanism,
    force_sizes,
    mechanism_of,
)
from xlstruct.analysis.plastic.places import Places
from xlstruct.analysis.plastic.program import Optimum, Program, minimise
from xlstruct.analysis.plastic.strength import Kind, Strength
from xlstruct.members.diagrams import Diagrams
from xlstruct.model import AnalysisError, Floats, Model

# Past this many times the load that would bend the strongest member to Mp, nothing collapses.
_ENDLESS = 1e7


@dataclass(frozen=True, eq=False)
class Collapse:
    """The limit of one loading. Its `unknown` forces are within yield everywhere, at `lower`."""

    strength: Strength
    factors: Floats  # the loading, as a factor on each case
    limits: Inequalities
    loads: Floats  # on the equations that have no reaction
    lower: float
    unknown: Floats
    mechanism: Mechanism

    @property
    def factor(self) -> float:
        return self.lower

    @property
    def variables(self) -> Floats:
        return np.append(self.unknown, self.lower)

    @cached_property
    def upper(self) -> float:
        return self.upper_bound(self.mechanism)

    def upper_bound(self, mechanism: Mechanism) -> float:
        work = self.loads @ mechanism.movements[self.strength.rows]
        work += mechanism.flow @ mechanism.points.of(self.limits.terms[:, -1])
        return mechanism.dissipation / float(work)

    @property
    def gap(self) -> float:
        return abs(self.upper - self.lower) / (self.upper or 1.0)

    @cached_property
    def imbalance(self) -> float:
        """The worst error in a node's equilibrium or a slack member's sign, relatively."""
        strength = self.strength
        left = strength.matrix @ self.unknown - self.lower * self.loads
        sizes = abs(strength.matrix) @ np.maximum(force_sizes(strength), abs(self.unknown))
        wrong = self.limits.excess(self.variables)[strength.limits.kind == Kind.SLACK, 0]
        return float(max(abs(left / sizes).max(initial=0), wrong.max(initial=0)))

    @cached_property
    def forces(self) -> Floats:
        """(2, pieces, powers): M and N at collapse."""
        return self.strength.forces(self.unknown, self.lower * self.factors)

    @cached_property
    def usage(self) -> tuple[Floats, Floats]:
        """For each limit, the t and the value of the greatest demand over capacity."""
        return _usage(self.limits, self.variables)

    def diagrams(self) -> Diagrams:
        """Of the forces at collapse, as its one loading."""
        equations = self.strength.equilibrium.equations
        # Any split of the unknown forces among the cases will do, so long as it adds up.
        factors = self.lower * self.factors
        shares = np.outer(factors / (factors @ factors or 1.0), self.unknown)
        return Diagrams(equations.elements, equations.basic_forces(shares), None, factors[None])


def plastic_strength(model: Model) -> Strength:
    """Whose cases are the loadings that a plastic analysis runs on."""
    return build_strength(build_equilibrium(model.factored()))


def collapse_of(strength: Strength, loading: int | Floats) -> Collapse | None:
    """Of one case, or of a factor on each. None where no mechanism can collapse under it."""
    cases = len(strength.model.loads.cases)
    factors = np.eye(cases)[loading] if isinstance(loading, int) else loading
    loads = (factors @ strength.equilibrium.equations.loads)[strength.rows]
    limits = strength.under(factors @ strength.limits.free)
    return limit_of(strength, factors, limits, loads, float(abs(factors) @ strength.load_sizes))


def bare_factor(strength: Strength, loading: int) -> float:
    """The program's own answer, which serves even where a capacity is zero; infinite if none."""
    loads = strength.equilibrium.equations.loads[loading, strength.rows]
    program = _program(strength, strength.under(strength.limits.free[:, loading]), loads)
    optimum = _optimum(program, strength.endless(strength.load_sizes[loading]))
    return float(optimum.variables[-1]) if optimum else np.inf


def _optimum(program: Program | None, endless: float) -> Optimum | None:
    if program is None:
        return None
    optimum = minimise(program)
    return optimum if optimum.variables[-1] < min(0.999 * program.bounds[-1, 1], endless) else None


def limit_of(
    strength: Strength, factors: Floats, limits: Inequalities, loads: Floats, force: float
) -> Collapse | None:
    """The greatest factor on `loads` and on the last term of the limits; `force` is their size."""
    program = _program(strength, limits, loads)
    optimum = _optimum(program, strength.endless(force))
    if program is None or optimum is None:
        return None
    places = Places(strength, factors)
    safe = _within_yield(limits, optimum.variables)
    lower = float(safe[-1]) if safe[-1] > 1e-9 * program.sizes[-1] else 0.0
    found = Collapse(
        strength, factors, limits, loads, lower, safe[:-1], mechanism_of(places, optimum)
    )
    even = evenest_mechanism(places, limits, optimum.variables) if lower else None
    if even and even.misfit < 1e-8 and abs(found.upper_bound(even) - lower) < 1e-7 * lower:
        return replace(found, mechanism=even)
    return found


def eased(collapse: Collapse) -> Collapse:
    """With the parts that stay rigid stressed as little as may be.

    Their forces are not unique, and the program leaves them at a corner, with many sections at Mp
    for no reason.
    """
    strength, limits = collapse.strength, collapse.limits
    program, count = _program(strength, limits, collapse.loads), len(strength.model.members)
    if program is None or not collapse.lower:
        return collapse
    own = len(program.cost) + strength.member[:, None]  # the share of its capacity that it uses
    shares = Inequalities(
        np.hstack([limits.columns, own]),
        np.concatenate([limits.terms, -limits.capacity[:, None]], axis=1),
        0 * limits.capacity,
    )
    relaxed = Program(
        np.append(program.cost, np.full(count, 1e-5 * collapse.lower)),
        sparse.hstack([program.equalities, sparse.csr_array((len(program.loads), count))]),
        program.loads,
        shares,
        np.vstack([program.bounds, np.tile([0.0, 1.0], (count, 1))]),
        np.append(program.sizes, np.ones(count)),
    )
    try:
        safe = _within_yield(limits, minimise(relaxed).variables[:-count])
    except AnalysisError:
        return collapse
    if safe[-1] < (1 - 1e-8) * collapse.lower:
        return collapse
    return replace(collapse, unknown=safe[:-1] * collapse.lower / safe[-1])


def _program(strength: Strength, limits: Inequalities, loads: Floats) -> Program | None:
    sizes = force_sizes(strength)
    on_nodes = abs(loads) / (abs(strength.matrix) @ sizes)
    effect = max(on_nodes.max(initial=0), highest(limits.terms[:, -1])[1].max(initial=0))
    if not effect or not len(limits):
        return None
    own = abs(limits.terms[:, :-1] * np.append(sizes, 0)[limits.columns[:, :-1], None]).max(
        axis=(1, 2)
    )
    strongest = 1 / own[own > 0].min(initial=1.0)
    bounds = np.tile([-np.inf, np.inf], (len(sizes) + 1, 1))
    bounds[-1] = 0.0, _ENDLESS * strongest / effect
    cost = np.append(np.zeros(len(sizes)), -1.0)
    equalities = sparse.hstack([strength.matrix, sparse.csr_array(-loads[:, None])])
    return Program(cost, equalities, 0 * loads, limits, bounds, np.append(sizes, 1 / effect))


def _usage(limits: Inequalities, variables: Floats) -> tuple[Floats, Floats]:
    t, ratio = np.zeros(len(limits)), np.zeros(len(limits))
    yields = limits.capacity[:, 0] > 0
    t[yields], ratio[yields] = greatest_ratio(
        limits.demand(variables)[yields], limits.capacity[yields]
    )
    return t, ratio


def _within_yield(limits: Inequalities, variables: Floats) -> Floats:
    return variables / max(_usage(limits, variables)[1].max(), 1.0)
