"""Warnings about a solution that is arithmetically right but probably not what was meant."""

import numpy as np

from xlstruct.analysis.stiffness import Solution
from xlstruct.members.basic import AXIAL
from xlstruct.model import Fault, Floats, Place
from xlstruct.report.ties import first_greatest

_LARGE_MOVEMENT = 1 / 20  # of the model's size
_TINY_MOVEMENT = 1e-9
_LARGE_FORCE = 200  # times all the applied load
_LOST_FIGURES = 1e-6


def warnings_about(solution: Solution) -> list[Fault]:
    found = list(solution.equilibrium.warnings)
    if solution.names:
        found += [*_movements(solution), *_forces(solution), *_conditioning(solution)]
    return found


def _movement_bound(solution: Solution) -> Floats:
    """(cases, members): roughly the most that a member can move, without its diagrams."""
    model, elements = solution.model, solution.elements
    basic = abs(solution.case_basic_forces)
    bent = basic * elements.flexibility.diagonal(axis1=1, axis2=2) + abs(elements.load_deformations)
    travel = abs(solution.case_movements[..., :3]) @ np.ones(3)
    ends = np.maximum(travel[:, model.members.start], travel[:, model.members.end])
    return ends + bent[..., 1:] @ np.ones(5) * model.lengths / 2


def _movements(solution: Solution) -> list[Fault]:
    model, units = solution.model, solution.model.settings.units
    bound = _movement_bound(solution)
    advice = "Check the units of E, I, A and the loads, and the supports."
    case, member = np.unravel_index(bound.argmax(), bound.shape)
    if (abs(model.loading_factors) @ bound.max(axis=1)).max() > _LARGE_MOVEMENT * model.size:
        diagrams, t = solution.diagrams, np.linspace(-1, 1, 5)
        travel = np.sqrt(sum(diagrams[name].sample(t) ** 2 for name in ("Dx", "Dy", "Dz")))
        case, piece, _ = np.unravel_index(int(first_greatest(travel)), travel.shape)
        if travel.max() <= _LARGE_MOVEMENT * model.size:
            return []
        member, size, verdict = diagrams.pieces.member[piece], travel.max(), "more"
    elif 0 < bound.max() < _TINY_MOVEMENT * model.size and _is_strained(solution):
        size, verdict = bound.max(), "less"
    else:
        return []
    message = (
        f"The greatest deflection, about {size * units.deflection_scale:.3g} {units.deflection} in "
        f"member {model.members.names[member]} under {solution.names[case]}, is far {verdict} than "
        f"is usual for a structure of this size. {advice}"
    )
    return [Fault(message, Place("Sections", int(model.members.section[member]), "E"))]


def _is_strained(solution: Solution) -> bool:
    """False where the load passes straight along members that keep their length."""
    elements = solution.elements
    per_force = np.where(np.arange(6) == AXIAL, 1.0, 1 / solution.model.size)
    elastic = elements.flexibility.diagonal(axis1=1, axis2=2) > 0
    force = (abs(solution.case_basic_forces) * per_force * elastic).max(axis=(1, 2))
    # A member clamped at both ends has basic forces, but a simple span has only its load.
    bends = elements.load_deformations[..., 1:].any(axis=2, keepdims=True)
    across = abs(elements.load_resultants[..., 1:3] * bends).max(axis=(1, 2))
    return bool((np.maximum(force, across) > 1e-6 * solution.case_force_scale).any())


def _forces(solution: Solution) -> list[Fault]:
    """A structure that is all but a mechanism carries its load by huge axial forces."""
    model, loads = solution.model, solution.model.loads
    lever = np.repeat([1.0, 1 / model.lengths.min()], 3)
    applied = (abs(solution.elements.load_resultants) @ lever).sum(axis=1)
    applied += np.bincount(loads.nodal.case, abs(loads.nodal.value) @ lever, len(applied))
    applied[np.concatenate([loads.strains.case, loads.settlements.case])] = 0
    axial = abs(solution.case_basic_forces[..., AXIAL])
    ratio = axial / np.where(applied > 0, applied, np.inf)[:, None]
    case, member = np.unravel_index(first_greatest(ratio), ratio.shape)
    if ratio.max() < _LARGE_FORCE:
        return []
    message = (
        f"Member {model.members.names[member]} carries {ratio.max():,.0f} times all the load of "
        f"case {loads.cases[case]}. Members that are nearly in line act as a very flat arch: "
        "check the coordinates, and give A to members that keep their length."
    )
    return [Fault(message, Place("Members", int(member), "Member"))]


def _conditioning(solution: Solution) -> list[Fault]:
    error = float(solution.response.error.max())
    if error <= _LOST_FIGURES:
        return []
    model = solution.model
    stiffness = solution.elements.stiffness.diagonal(axis1=1, axis2=2).max(axis=1)
    member = int(np.argmax(stiffness / model.lengths**2))
    message = (
        f"The equations are ill-conditioned: as few as {max(int(-np.log10(error)), 0)} figures "
        f"may be right. Soften very stiff members such as {model.members.names[member]}, stiffen "
        "very soft springs, or join very short members."
    )
    return [Fault(message, Place("Members", member, "Section"))]
