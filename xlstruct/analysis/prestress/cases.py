"""The loadings whose prestress is split: each case of tendons, where cases superpose.

Where members go slack they do not. But with its slack members left out, the structure is linear
within one combination, so the tendons' share of that combination can be found on what is left.
"""

from dataclasses import replace

import numpy as np

from xlstruct.analysis.prestress.split import Prestress
from xlstruct.analysis.slack import SlackSolution
from xlstruct.analysis.stiffness import Solution, solve
from xlstruct.model import AnalysisError, Floats, Ints, MemberType, Model
from xlstruct.model.requests.prestress import Stretches
from xlstruct.model.settings import N


def prestress_cases(solution: Solution, stretches: Stretches) -> list[Prestress]:
    return [
        Prestress(solution, case, stretches.take(stretches.case == case))
        for case in np.unique(stretches.case).tolist()
    ]


def prestress_with_slack(
    model: Model, slack: SlackSolution, stretches: Stretches
) -> list[Prestress]:
    """Of each loading that has tendons and an equilibrium. Raises AnalysisError."""
    factors = dict(zip(model.loading_names, model.loading_factors, strict=True))
    is_tendon = np.isin(np.arange(len(model.loads.cases)), stretches.case)
    return [
        _share(_without(model, slack.member[gaps > 0]), name, factors[name] * is_tendon, stretches)
        for name, gaps in zip(slack.solution.names, slack.slack, strict=True)
        if factors[name][is_tendon].any()
    ]


def _without(model: Model, slack: Ints) -> Model:
    """The slack members are released along their length, and the others act both ways."""
    members, released = model.members, model.members.released.copy()
    released[slack, 0, N] = True
    kind = np.where(members.may_go_slack, MemberType.TRUSS, members.type)
    return replace(model, members=replace(members, type=kind, released=released))


def _share(model: Model, name: str, factors: Floats, stretches: Stretches) -> Prestress:
    if (factors < 0).any():
        raise AnalysisError(
            f"{name} has a negative factor on tendons, which beside members that go slack cannot "
            "be split into primary and secondary; give the lesser force a case of its own."
        )
    acting = stretches.take(factors[stretches.case] > 0)
    acting = replace(acting, force=acting.force * factors[acting.case], case=0 * acting.case)
    return Prestress(
        solve(model.with_loads(model.loads.factored((name,), factors[None]))), 0, acting
    )
