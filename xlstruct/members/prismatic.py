"""Closed forms for straight members of one section, all at once."""

import numpy as np

from xlstruct.members.basic import AXIAL, M_END, M_START, MY_END, MY_START, TORQUE
from xlstruct.members.loading import line_direction, line_value, point_actions
from xlstruct.members.properties import free_strain
from xlstruct.model import Floats, LineLoads, Model, PointLoads, StrainLoads
from xlstruct.model.arrays import zeros_by_entry
from xlstruct.model.settings import MY, M, N, T, V

# Three points integrate a linear load against a cubic influence line exactly.
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(3)


def flexibility(lengths: Floats, compliance: Floats) -> Floats:
    """(members, 6, 6), from (members, 6) compliances."""
    matrix = zeros_by_entry(lengths.shape, (6, 6))
    matrix[:, AXIAL, AXIAL] = lengths * compliance[:, N]
    matrix[:, TORQUE, TORQUE] = lengths * compliance[:, T]
    for near, far, bending, shear in (
        (M_START, M_END, compliance[:, M], compliance[:, V] / lengths),
        (MY_START, MY_END, compliance[:, MY], 0.0),
    ):
        matrix[:, near, near] = matrix[:, far, far] = lengths * bending / 3 + shear
        matrix[:, near, far] = matrix[:, far, near] = lengths * bending / 6 - shear
    return matrix


def load_effects(model: Model, compliance: Floats) -> tuple[Floats, Floats]:
    """(cases, members, 6) each: the loads' resultant about Start, and a simple span's deformations.

    Both are zero for members that are not prismatic.
    """
    loads, prismatic = model.loads, model.members.is_prismatic
    points, lines, strains = (
        loads.points.take(prismatic[loads.points.member]),
        loads.lines.take(prismatic[loads.lines.member]),
        loads.strains.take(prismatic[loads.strains.member]),
    )
    none = np.zeros((12, 0))
    rows = [
        _of_points(model, points, compliance) if len(points) else none,
        _of_lines(model, lines, compliance) if len(lines) else none,
        _of_strains(model, strains) if len(strains) else none,
    ]
    case = np.concatenate([points.case, lines.case, strains.case])
    member = np.concatenate([points.member, lines.member, strains.member])
    shape = (len(loads.cases), len(prismatic))
    slot, total = case * shape[1] + member, zeros_by_entry(shape, (12,))
    for entry, values in enumerate(np.hstack(rows)):
        if values.any():
            total[..., entry] = np.bincount(slot, values, shape[0] * shape[1]).reshape(shape)
    return total[..., :6], total[..., 6:]


def _of_forces(force: Floats, share: Floats, at: Floats, span: Floats, soft: Floats) -> Floats:
    """(12, loads), for (3, loads) forces shared out among (points, loads) places."""
    whole, lever = share.sum(axis=0), (share * at).sum(axis=0)
    sag = share * at * (span - at) / (6 * span)
    near, far = (sag * (2 * span - at)).sum(axis=0), (sag * (span + at)).sum(axis=0)
    x, y, z = force
    zero, about_z, about_y = 0 * x, -y * soft[M], z * soft[MY]
    resultant = [x * whole, y * whole, z * whole, zero, -z * lever, y * lever]
    bending = [about_z * near, about_z * far, zero, about_y * near, about_y * far]
    return np.array([*resultant, x * lever * soft[N], *bending])


def _of_points(model: Model, points: PointLoads, compliance: Floats) -> Floats:
    actions = point_actions(model, points)[0].T
    at, span, soft = points.at, model.lengths[points.member], compliance[points.member].T
    rows = _of_forces(actions[:3], np.ones((1, len(at))), at[None], span, soft)
    rows[3:6] += actions[3:]
    about_x, about_y, about_z = actions[3:]
    near, far = (span**2 - 3 * (span - at) ** 2) / (6 * span), (3 * at**2 - span**2) / (6 * span)
    deformation = rows[6:]
    deformation[TORQUE] += about_x * at * soft[T]
    deformation[M_START] += about_z * (near * soft[M] - soft[V] / span)
    deformation[M_END] += about_z * (far * soft[M] + soft[V] / span)
    deformation[MY_START] += about_y * near * soft[MY]
    deformation[MY_END] += about_y * far * soft[MY]
    return rows


def _of_lines(model: Model, lines: LineLoads, compliance: Floats) -> Floats:
    half = (lines.span[:, 1] - lines.span[:, 0]) / 2
    at = lines.span[:, 0] + half * (1 + _NODES[:, None])
    share = line_value(lines, at) * half * _WEIGHTS[:, None]
    span, soft = model.lengths[lines.member], compliance[lines.member].T
    return _of_forces(line_direction(model, lines).T, share, at, span, soft)


def _of_strains(model: Model, strains: StrainLoads) -> Floats:
    span = model.lengths[strains.member]
    strain, curvature = free_strain(model, strains.member, 0 * span, strains.value, span)
    rows = np.zeros((12, len(span)))
    rows[6 + AXIAL] = strain * span
    rows[6 + M_START] = rows[6 + M_END] = curvature * span / 2
    return rows
