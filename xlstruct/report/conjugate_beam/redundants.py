"""The redundants of an indeterminate beam, for its conjugate to find."""

import numpy as np

from xlstruct.report.parts.beam import brackets as rank
from xlstruct.report.parts.beam.brackets import MOMENT, SHEAR, total
from xlstruct.report.parts.beam.conditions import BeamConditions, Condition


def choose_redundants(conditions: BeamConditions) -> list[Condition]:
    """Moments at and over the supports, so that each reaches only the spans beside it."""
    data, reactions = conditions.data, list(conditions.reactions.values())
    span = data.stops[-1].x.number

    def row(condition: Condition) -> list[float]:
        section, level = condition.section, condition.level
        return [total([x], section, level).number / span ** (x.power + level) for x in reactions]

    rows, chosen = [row(condition) for condition in conditions.statics], []
    nodes = dict.fromkeys(restraint.node for restraint in data.line.restraints)
    for level, symbol in ((MOMENT, "M"), (SHEAR, "V")):
        for node in nodes:
            clamped = any(x.turns for x in data.line.restraints if x.node == node)
            sided = (clamped or level == SHEAR) and node in data.line.nodes[1:-1]
            for side, word in ((rank.LEFT_FACE, "before"), (rank.RIGHT_FACE, "after")):
                text = f"{symbol} {word if sided else 'at'} {data.model.nodes.names[node]}"
                candidate = Condition(text, level, data.at_node[node].at(side))
                if np.linalg.matrix_rank([*rows, row(candidate)], tol=1e-10) > len(rows):
                    rows.append(row(candidate))
                    chosen.append(candidate)
    return chosen
