"""The strengths of least weight that carry every loading, as one linear program.

Each section is scaled as a whole, and weighs its length times its Mp. Bars keep their Np, unless
nothing else can yield; then they are what is designed, and weigh their length times Np.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from xlstruct.analysis.plastic.collapse import bare_factor
from xlstruct.analysis.plastic.inequalities import Inequalities
from xlstruct.analysis.plastic.mechanism import force_sizes
from xlstruct.analysis.plastic.program import Program, minimise
from xlstruct.analysis.plastic.strength import Kind, Strength
from xlstruct.members.statics import NODES, TO_COEFFICIENTS, WEIGHTS, Statics
from xlstruct.model import Flags, Floats, Ints

MOST_UNKNOWNS = 30_000  # over all the loadings


@dataclass(frozen=True, eq=False)
class Sizing:
    """What can be designed. Arrays are by section."""

    strength: Strength
    of_bars: bool
    given: Floats  # Mp, or Np where `of_bars`; NaN for a section that is not designed
    lengths: Floats  # a tapered member counts half to each of its sections
    members: Flags  # those that are designed
    far_share: Floats  # (pieces, Gauss points): how much of the strength is the End section's

    def capacities(self) -> tuple[Ints, Floats, Floats]:
        """For each limit: its two sections, the capacity each gives, and what is not designed."""
        strength = self.strength
        limits, ends = strength.limits, strength.model.members.take(strength.member)
        sections = np.stack([ends.section, ends.end_section], axis=1)
        own = strength.model.sections
        value = np.where((limits.kind == Kind.HINGE)[:, None], own.Mp[sections], own.Np[sections])
        far = self.far_share[limits.piece]
        shares = np.nan_to_num(value)[..., None] * np.stack([1 - far, far], axis=1)
        total = shares.sum(axis=1).mean(axis=1)
        fitted = (shares @ TO_COEFFICIENTS.T)[..., : limits.capacity.shape[1]]
        scaled = self.members[strength.member] & (limits.kind != Kind.SLACK)
        fitted *= (scaled / np.where(total > 0, total, 1.0))[:, None, None]
        parts = np.where(abs(fitted) > 1e-12, fitted, 0.0)
        return sections, parts, limits.capacity * ~scaled[:, None]

    def factor_with(self, scales: Floats, loading: int, level: float) -> float:
        """The collapse factor with each section scaled; infinite where there is none."""
        sections, parts, fixed = self.capacities()
        capacity = level * (fixed + np.einsum("lsp,ls->lp", parts, scales[sections]))
        limits = replace(self.strength.limits, capacity=capacity)
        return bare_factor(self.strength.with_limits(limits), loading) / level


@dataclass(frozen=True, eq=False)
class Design:
    sizing: Sizing
    loadings: Ints  # the strength combinations, or all
    factors: Floats  # of collapse under each of them, as typed; infinite where there is none
    scales: Floats | None  # of each section, for least weight
    final_factors: Floats | None  # of collapse, with those

    @property
    def lowest(self) -> float:
        return float(self.factors.min())

    @property
    def worst(self) -> int:
        return int(self.loadings[self.factors.argmin()])

    @property
    def governing(self) -> str:
        return self.sizing.strength.model.loads.cases[self.worst]


def sizing_of(strength: Strength) -> Sizing:
    model, pieces = strength.model, strength.pieces
    members, sections = model.members, model.sections
    bends = ~members.is_bar & np.isfinite(
        sections.Mp[members.section] + sections.Mp[members.end_section]
    )
    designed = bends if bends.any() else ~strength.never_yields
    statics, member = Statics(pieces), pieces.member[:, None]
    x, step = statics.line.x, members.step[member]
    far = np.where(np.isnan(step), x / model.lengths[member], x >= step)
    far = far * (members.section != members.end_section)[member] + 0 * NODES
    lengths = np.zeros(len(sections))
    for section, share in ((members.section, 1 - far), (members.end_section, far)):
        along = (statics.stretch * share) @ WEIGHTS * designed[pieces.member]
        np.add.at(lengths, section[pieces.member], along)
    given = np.where(lengths > 0, sections.Mp if bends.any() else sections.Np, np.nan)
    return Sizing(strength, not bends.any(), given, lengths, designed, far)


def least_weight(sizing: Sizing, loadings: Ints, level: float) -> Floats:
    """The scale of each section. Raises InfeasibleError where what is not designed is too weak.

    `level` is the lowest collapse factor as typed. Working at it keeps the scales near 1.
    """
    strength, count = sizing.strength, len(sizing.given)
    limits, unknowns = strength.limits, strength.unknowns
    sections, parts, fixed = sizing.capacities()
    terms, own = np.concatenate([-parts, limits.unit], axis=1), strength.columns[strength.member]
    inequalities = Inequalities(
        np.vstack(
            [np.hstack([sections, count + i * unknowns + own]) for i in range(len(loadings))]
        ),
        np.tile(terms, (len(loadings), 1, 1)),
        level * np.vstack([fixed - limits.free[:, loading] for loading in loadings]),
    )
    balance = sparse.block_diag([strength.matrix] * len(loadings), format="csr")
    bounds = np.tile([-np.inf, np.inf], (count + unknowns * len(loadings), 1))
    bounds[:count] = np.where(np.isnan(sizing.given)[:, None], level, [0.0, np.inf])
    program = Program(
        np.append(np.nan_to_num(sizing.given * sizing.lengths), np.zeros(balance.shape[1])),
        sparse.hstack([sparse.csr_array((balance.shape[0], count)), balance]),
        level * strength.equilibrium.equations.loads[loadings][:, strength.rows].ravel(),
        inequalities,
        bounds,
        np.append(np.ones(count), np.tile(force_sizes(strength), len(loadings))),
    )
    scales = minimise(program).variables[:count]
    return np.where(scales > 1e-12, scales / level, 0.0)
