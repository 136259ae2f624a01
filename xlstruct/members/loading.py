"""Member loads as vectors in the axes of the chord."""

import numpy as np

from xlstruct.members.shape import CentreLine, centre_line, parameter
from xlstruct.model import Axes, Floats, Ints, LineLoads, Model, PointLoads

ALONG_CHORD = np.array([1.0, 0.0, 0.0])


def point_actions(model: Model, points: PointLoads) -> tuple[Floats, CentreLine]:
    """(loads, 6): each point load's force and moment, and where on the centre line it acts."""
    line = centre_line(model, points.member, parameter(model, points.member, points.at))
    pairs = points.value.reshape(-1, 2, 3).transpose(1, 0, 2)
    from_global = np.einsum("nij,knj->kni", model.axes[points.member], pairs)
    actions = np.where((points.axes == Axes.LOCAL)[:, None], line.to_chord(pairs), from_global)
    return actions.transpose(1, 0, 2).reshape(-1, 6), line


def line_direction(model: Model, lines: LineLoads, tangent: Floats = ALONG_CHORD) -> Floats:
    """(..., loads, 3): the force on a unit length of member when the load's value is 1."""
    direction = model.axes[lines.member, :, lines.axis]
    direction = np.array(np.broadcast_arrays(direction, tangent)[0])
    tangent = np.broadcast_to(tangent, direction.shape)
    projected, local = lines.axes == Axes.PROJECTED, lines.axes == Axes.LOCAL
    if projected.any():
        across = np.cross(direction[..., projected, :], tangent[..., projected, :])
        direction[..., projected, :] *= np.linalg.norm(across, axis=-1, keepdims=True)
    if local.any():
        along = tangent[..., local, :]
        out = np.broadcast_to([0.0, 0.0, 1.0], along.shape)
        axis = lines.axis[local, None]
        direction[..., local, :] = np.where(
            axis == 0, along, np.where(axis == 1, np.cross(out, along), out)
        )
    return direction


def line_value(lines: LineLoads, x: Floats) -> Floats:
    """(..., loads): each load's intensity at distances along its chord."""
    share = (x - lines.span[:, 0]) / (lines.span[:, 1] - lines.span[:, 0])
    return lines.value[:, 0] + share * (lines.value[:, 1] - lines.value[:, 0])


def trapezia(lines: LineLoads) -> tuple[Floats, Floats]:
    """The area under each load's intensity, and its first moment about Start."""
    (near, far), (first, last) = lines.span.T, lines.value.T
    moment = (far - near) * (first * (2 * near + far) + last * (near + 2 * far)) / 6
    return (far - near) * (first + last) / 2, moment


def mean_tension(model: Model) -> Floats:
    """(cases, members): of a straight member held at Start alone, under the loads along it.

    It is what strains the member, so a tendon's primary force counts.
    """
    points, lines, primary = model.loads.points, model.loads.lines, model.loads.primary
    shape = (len(model.loads.cases), len(model.members))
    of_points = point_actions(model, points)[0][:, 0] * points.at
    of_lines = line_direction(model, lines)[:, 0] * trapezia(lines)[1]
    of_tendons = primary.value[:, 0] * np.diff(primary.span)[:, 0]
    total = summed(of_points, points.case, points.member, shape)
    total += summed(of_tendons, primary.case, primary.member, shape)
    return (total + summed(of_lines, lines.case, lines.member, shape)) / model.lengths


def about_origin(actions: Floats, offset: Floats) -> Floats:
    """(..., 6) forces and moments that act at `offset`, moved to the origin."""
    force = actions[..., :3]
    moment = actions[..., 3:] + np.cross(offset, force)
    return np.concatenate([np.broadcast_to(force, moment.shape), moment], axis=-1)


def summed(values: Floats, case: Ints, index: Ints, shape: tuple[int, int]) -> Floats:
    """Rows of `values` added up into an array of (cases, indices, ...)."""
    width = int(np.prod(values.shape[1:]))
    slots = ((case * shape[1] + index) * width)[:, None] + np.arange(width)
    total = np.bincount(slots.ravel(), values.ravel(), shape[0] * shape[1] * width)
    return total.astype(float, copy=False).reshape(*shape, *values.shape[1:])
