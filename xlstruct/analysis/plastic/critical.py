"""The sections at which a checker tests a set of forces against yield."""

import numpy as np

from xlstruct.analysis.plastic.collapse import Collapse
from xlstruct.analysis.plastic.inequalities import Points
from xlstruct.analysis.plastic.strength import Kind
from xlstruct.model import Ints


def critical_sections(collapse: Collapse) -> Points:
    """In order along each member: its ends, hinges and worst place in each sense; a bar's worst."""
    strength, (t, _) = collapse.strength, collapse.usage
    limits, every = strength.limits, np.flatnonzero(strength.limits.kind != Kind.SLACK)
    ends = np.ones(len(every))
    points = Points(np.tile(every, 3), np.concatenate([-ends, ends, t[every]]))
    usage = points.of(collapse.limits.demand(collapse.variables)) / points.of(limits.capacity)
    share, member = strength.share(points), strength.member[points.limit]
    bends, at_end = limits.kind[points.limit] == Kind.HINGE, np.minimum(share, 1 - share) < 1e-12

    def worst(group: Ints) -> Ints:
        order = np.lexsort((~at_end, -usage.round(9), group))
        return order[np.unique(group[order], return_index=True)[1]]

    peaks = worst(3 * member + np.where(bends, limits.face[points.limit, 0] > 0, 2))
    sides = worst(np.where(bends & at_end, 2 * member + (share > 0.5), -1))
    chosen = np.append(peaks[~(bends & at_end)[peaks]], sides[(bends & at_end)[sides]])
    chosen = chosen[usage[chosen] > 1e-9]
    # A member that carries nothing still gets a row, and so does every hinge.
    idle = np.unique(member, return_index=True)[1]
    chosen = np.append(chosen, idle[~np.isin(member[idle], member[chosen])])
    hinges, listed = collapse.mechanism.points, chosen[bends[chosen]]
    hinges = hinges.take(limits.kind[hinges.limit] == Kind.HINGE)
    place = 2 * strength.member[hinges.limit] + strength.share(hinges)
    fresh = (abs(place[:, None] - (2 * member + share)[listed]) > 1e-4).all(axis=1)
    first = np.unique(place[fresh].round(9), return_index=True)[1]
    points = points.take(chosen).joined(hinges.take(np.flatnonzero(fresh)[first]))
    return points.take(np.lexsort((strength.share(points), strength.member[points.limit])))
