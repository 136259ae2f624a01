"""Whether a structure is open, with no closed ring of members, and the order of its branches."""

import numpy as np

from xlstruct.analysis.force import ForceSolution
from xlstruct.model import Model

# Beyond these the equations outgrow the page, and the formulas what Excel takes.
_MOST_REACTIONS, _MOST_ORDINATES = 15, 42


def is_open(solution: ForceSolution) -> bool:
    model = solution.model
    return bool(
        model.members.is_prismatic.all()
        and len(model.nodes) - 1 == len(model.members)
        and solution.system.member_unknowns <= _MOST_ORDINATES
        and len(solution.system.reaction_rows) <= _MOST_REACTIONS
        and len(branches_of(model, 0)) == len(model.members)
    )


def branches_of(model: Model, root: int) -> list[tuple[int, int]]:
    """The members joined to the root, outermost first, each with its further end."""
    reached, found = [root], []
    for node in reached:
        for member, end in np.argwhere(model.members.ends == node).tolist():
            if (far := int(model.members.ends[member, 1 - end])) not in reached:
                reached.append(far)
                found.append((member, 1 - end))
    return found[::-1]
