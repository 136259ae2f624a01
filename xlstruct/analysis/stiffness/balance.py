"""Equilibrium checked from the loads as typed and the forces as reported."""

import numpy as np

from xlstruct.analysis.stiffness.solution import Solution
from xlstruct.analysis.stiffness.threads import one_thread
from xlstruct.members.loading import about_origin, line_direction, point_actions, summed, trapezia
from xlstruct.members.shape import centre_line
from xlstruct.members.statics import chord_actions
from xlstruct.model import Floats, Ints, Model


def overall_error(solution: Solution) -> Floats:
    """(loadings,): what loads and reactions together leave over, relative to their size."""
    model, nodal = solution.model, solution.model.loads.nodal
    centred = model.nodes.xyz - model.nodes.xyz.mean(axis=0)
    reactions = about_origin(solution.case_reactions, centred[model.supports.node])
    case, member, local = _member_load_resultants(solution)
    turned = (local.reshape(-1, 2, 3) @ model.axes[member]).reshape(-1, 6)
    nodes = np.concatenate([nodal.node, model.members.start[member]])
    applied = about_origin(np.vstack([nodal.value, turned]), centred[nodes])
    case = np.concatenate([nodal.case, case])
    total = summed(applied, case, 0 * case, (len(model.loads.cases), 1))[:, 0]
    size = np.maximum(solution.case_force_scale, abs(total[:, :3]).max(axis=1))
    return _relative(model, (total + reactions.sum(axis=1))[:, None], size)


def joint_error(solution: Solution) -> Floats:
    """(loadings,): the most that any joint is out of balance, relative to the forces."""
    model, equations = solution.model, solution.frame.equations
    faces = np.copy(solution.case_end_forces)
    faces[..., 1:3] *= -1  # both shears point against their axes
    if len(curved := np.flatnonzero(model.members.is_curved)):
        ends = centre_line(model, curved[:, None], np.array([0.0, 1.0]))
        faces[:, curved] = chord_actions(ends, solution.case_end_forces[:, curved])
    if len(model.loads.points):
        faces += solution.elements.end_loads * np.array([[1.0], [-1.0]])
    residual = equations.from_members(faces)
    residual += equations.at_nodes(model.loads.nodal)
    residual[:, model.supports.node] += solution.case_reactions
    return _relative(model, residual, solution.case_force_scale)


def _relative(model: Model, residual: Floats, size: Floats) -> Floats:
    """The largest of (cases, points, 6) residuals in each loading, over its size of force."""
    factors = model.loading_factors
    scale, largest = abs(factors) @ size, np.zeros(len(factors))
    with one_thread(factors.size * residual.shape[1]):
        for freedom in model.structure.freedoms:
            left = abs(factors @ residual[..., freedom]).max(axis=1)
            largest = np.maximum(largest, left / (1.0 if freedom < 3 else model.size))
    return largest / np.where(scale > 0, scale, 1.0)


def _member_load_resultants(solution: Solution) -> tuple[Ints, Ints, Floats]:
    """Case, member, and resultant about Start in the chord's axes.

    On straight members they are worked afresh, as trapezia; a curve has only its own integral.
    """
    model, loads = solution.model, solution.model.loads
    curved = model.members.is_curved
    points = loads.points.take(~curved[loads.points.member])
    on_points: Floats = np.zeros((0, 6))
    if len(points):
        actions, line = point_actions(model, points)
        on_points = about_origin(actions, line.offset)
    lines = loads.lines.take(~curved[loads.lines.member])
    area, moment = trapezia(lines)
    x, y, z = line_direction(model, lines).T
    on_lines = np.array([x * area, y * area, z * area, 0 * x, -z * moment, y * moment]).T
    case, member = np.nonzero(np.tile(curved, (len(loads.cases), 1)))
    on_curves = solution.elements.load_resultants[case, member]
    return (
        np.concatenate([points.case, lines.case, case]),
        np.concatenate([points.member, lines.member, member]),
        np.vstack([on_points, on_lines, on_curves]),
    )
