"""When the working is too long for a person to follow."""

import numpy as np

from xlstruct.analysis.force import ForceSolution

MOST_REDUNDANTS = 12
MOST_MEMBERS = 80
MOST_EQUATIONS = 300  # an ordinate may have a term for each, and a formula 8,192 characters
MOST_LOADS = 160  # in one case


def why_brief(solution: ForceSolution) -> str:
    """A clause that says what there is too much of; empty where the working is shown in full."""
    model, loads = solution.model, solution.model.loads
    kinds = (loads.nodal, loads.settlements, loads.points, loads.lines, loads.strains)
    by_case = np.bincount(np.concatenate([kind.case for kind in kinds]), minlength=len(loads.cases))
    for count, most, what in (
        (len(solution.choice.elastic), MOST_REDUNDANTS, "redundants"),
        (len(model.members), MOST_MEMBERS, "members"),
        (solution.system.equations.size, MOST_EQUATIONS, "equations of equilibrium"),
        (int(by_case.max(initial=0)), MOST_LOADS, "loads in one case"),
    ):
        if count > most:
            return f"there are {count:,} {what}, and the working is shown for up to {most}"
    return ""
