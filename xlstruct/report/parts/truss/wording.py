"""What forces, free bodies and their equations are called."""

from collections.abc import Sequence

import numpy as np

from xlstruct.analysis.truss import Equation, Truss
from xlstruct.analysis.wording import joined
from xlstruct.model import REACTIONS

PRIME = "A reaction with a prime acts along the turned axis of its support."
_MOST_NAMED = 8


def listed(names: Sequence[str], most: int = _MOST_NAMED) -> str:
    if len(names) > most:
        names = [*names[: most - 1], f"{len(names) - most + 1} more"]
    return joined(names)


def force_name(truss: Truss, force: int) -> str:
    """A reaction along a turned support's own axis has a prime."""
    model = truss.model
    if force in truss.bars:
        return model.members.names[force]
    if force in truss.substitutes:
        return f"Substitute {truss.substitutes.index(force) + 1}"
    support, axis = truss.restraints[truss.reactions.index(force)]
    prime = "′" if model.supports.angle[support] and axis < 2 else ""
    return f"{REACTIONS[axis]}{prime} at {model.nodes.names[model.supports.node[support]]}"


def force_names(truss: Truss, forces: Sequence[int], most: int = _MOST_NAMED) -> str:
    return listed([force_name(truss, force) for force in forces], most)


def is_whole(equation: Equation) -> bool:
    return bool(equation.body[:-1].all())


def body_name(truss: Truss, equation: Equation) -> str:
    names = [truss.model.nodes.names[node] for node in np.flatnonzero(equation.body)]
    if is_whole(equation):
        return "the whole truss"
    return f"joint {names[0]}" if len(names) == 1 else f"the part with joints {listed(names)}"


def symbol(truss: Truss, equation: Equation) -> str:
    """Of its sum: ΣF_{x}, ΣM_{B}."""
    axis = "xyz"[int(abs(equation.way).argmax())]
    if equation.centre is None:
        return f"ΣF_{{{'n' if equation.guides else axis}}}"
    if equation.node < 0:
        return "ΣM_{O}"
    about = f"ΣM_{{{axis}}}" if truss.axes == 3 else "ΣM"
    return f"{about} at {truss.model.nodes.names[equation.node]}"


def action(truss: Truss, equation: Equation) -> str:
    axis = "XYZ"[int(abs(equation.way).argmax())]
    if equation.centre is None:
        if equation.guides:
            return f"resolve along n, square to {force_names(truss, equation.guides)}"
        return f"resolve along {axis}"
    if equation.node < 0:
        return f"take moments about O, where {force_names(truss, equation.guides)} meet"
    node = truss.model.nodes.names[equation.node]
    return f"take moments about {f'{axis} through {node}' if truss.axes == 3 else node}"


def instruction(truss: Truss, equations: Sequence[Equation]) -> str:
    """A sentence for each body."""
    actions: dict[str, list[str]] = {}
    for equation in equations:
        actions.setdefault(body_name(truss, equation), []).append(action(truss, equation))
    return " ".join(f"For {body}, {listed(does)}." for body, does in actions.items())
