"""Influence lines of a continuous beam, and the worst of a vehicle on it."""

from typing import TYPE_CHECKING

import numpy as np

from xlstruct.model.requests.influence import Effect, Line, Path, Vehicle
from xlstruct_udfs.kit import OMITTED, Argument, Result, continuous_beam, worksheet_function

if TYPE_CHECKING:
    from xlstruct.analysis.influence import InfluenceLine
    from xlstruct.analysis.influence.route import Route
    from xlstruct.analysis.stiffness.frame import Frame

_EFFECTS = ("M", "V", "V left", "reaction")
_MOST_SPANS, _MOST_AXLES = 50, 50


@worksheet_function
def xsInfluence(
    spans: Argument,
    EI: Argument,
    supports: Argument,
    effect: Argument,
    x: Argument,
    positions: Argument = OMITTED,
) -> Result:
    """The influence line of a moment, shear or reaction of a continuous beam, for a unit load down.

    The beam is given as for `xsBeam`. At a support, M and V are those just to its right, and
    `V left` is just to its left. Where the line jumps, a position that you give takes the value
    just to the right. For any other structure, use `xsTable("Influence", ...)`.

    Args:
        spans: The length of each span, from the left, in a row or a column.
        EI: The flexural rigidity: one value, or one for each span.
        supports: One more than the spans, each pinned, roller, fixed, free or a spring's
            stiffness. Blank for simple supports throughout.
        effect: M, V, V left or reaction.
        x: The distance of the section or the support from the left end of the beam.
        positions: Distances of the load from the left end, which give a column of ordinates.
            Blank for a table at every tenth of each span, with two rows at a jump.

    Example:
        =xsInfluence({6,6}, 20000, "", "reaction", 6, {3,6})
        gives {0.6875; 1}
        =xsInfluence(10, 1, "", "M", 4)
        gives {"Position","Ordinate"; 0,0; 1,0.6; 2,1.2}
    """
    line = _line(*_beam(spans, EI, supports), effect, x)
    if positions.is_blank:
        s, ordinates = line.tabulated(line.stations(11))
        return [["Position", "Ordinate"], *np.stack([s.round(11), ordinates], axis=1).tolist()]
    places = [_position(item, line.route) for item in positions.items()]
    return line.ordinates(np.array(places))[:, None]


@worksheet_function
def xsMovingMax(
    spans: Argument,
    EI: Argument,
    supports: Argument,
    effect: Argument,
    x: Argument,
    axles: Argument,
    offsets: Argument = OMITTED,
    lane: Argument = OMITTED,
) -> Result:
    """The exact greatest and least effect of a vehicle that crosses a continuous beam both ways.

    The beam and the effect are given as for `xsInfluence`. Each row has the value, the section,
    and the position and heading of the first axle. For any other structure, use
    `xsTable("Moving", ...)`.

    Args:
        spans: The length of each span, from the left, in a row or a column.
        EI: The flexural rigidity: one value, or one for each span.
        supports: One more than the spans, each pinned, roller, fixed, free or a spring's
            stiffness. Blank for simple supports throughout.
        effect: M, V, V left or reaction.
        x: The distance of the section or the support from the left end. Blank, with M, for the
            absolute greatest and least moment anywhere.
        axles: The load on each axle, down; 0 for a lane load alone.
        offsets: The distance of each axle behind the first, starting with 0. Blank for one axle.
        lane: A load per length, placed wherever it makes things worse.

    Example:
        =xsMovingMax(20, 1, "", "M", "", {100,100}, {0,4})
        gives {"Extreme","Value","x"; "Max",810,9}
        =xsMovingMax(40, 1, "", "V", 10, 10)
        gives {"Extreme","Value"; "Max",7.5; "Min",-2.5}
    """
    from xlstruct.analysis.influence import cross, influence_lines
    from xlstruct.analysis.influence.envelope import Envelope

    frame, route = _beam(spans, EI, supports)
    vehicle = _vehicle(axles, offsets, lane)
    if x.is_blank and effect.choice(_EFFECTS) == "M":
        envelope = Envelope(frame, route, vehicle)
        lines = influence_lines(frame, [Line("", e, route.path) for e in envelope.worst_sections])
    else:
        lines = [_line(frame, route, effect, x)] * 2
    rows: list[list[str | float | None]] = [["Extreme", "Value", "x", "First axle", "Heading"]]
    for index, (name, line) in enumerate(zip(("Max", "Min"), lines, strict=True)):
        crossing = cross(line, vehicle)[index]
        at = float(line.section[0]) if len(line.section) else _position(x, route)
        heading = None if np.isnan(crossing.front) else "right" if crossing.heading > 0 else "left"
        is_anywhere = x.is_blank and not crossing.value
        rows.append([name, crossing.value, None if is_anywhere else at, crossing.front, heading])
    return rows


def _beam(spans: Argument, EI: Argument, supports: Argument) -> tuple["Frame", "Route"]:
    from xlstruct.analysis.influence.route import Route

    count = len(spans.numbers(positive=True))
    if count > _MOST_SPANS:
        raise spans.fault(f"give at most {_MOST_SPANS}, or use an Influence table")
    # A load on every span has the solution checked before its stiffness is used.
    study = continuous_beam(spans, EI, supports, spans.cell(1.0, ""))
    path = Path(tuple(range(count + 1)), tuple(range(count)))
    return study.solution.frame, Route(study.model, path)


def _line(frame: "Frame", route: "Route", effect: Argument, x: Argument) -> "InfluenceLine":
    from xlstruct.analysis.influence import influence_lines

    name, s, near = effect.choice(_EFFECTS), np.array([_position(x, route)]), 1e-9 * route.length
    if not -near <= s[0] <= route.length + near:
        raise x.fault(f"give a distance from 0 to {route.length:g}")
    if name == "reaction":
        node = int(abs(route.stops - s).argmin())
        if abs(route.stops[node] - s[0]) > near or node not in route.model.supports.node:
            raise x.fault("there is no support there")
        wanted = Effect("Fy", node=node)
    else:
        leg = route.leg_at(s, -1 if name == "V left" else 1)
        wanted = Effect(name[0], member=int(leg[0]), at=float(route.distance(leg, s)[0]))
    return influence_lines(frame, [Line(name, wanted, route.path)])[0]


def _position(place: Argument, route: "Route") -> float:
    """A percentage is of the whole beam. A distance may lie off it, as a load's can."""
    return place.distance(route.length) if place.text().endswith("%") else place.number()


def _vehicle(axles: Argument, offsets: Argument, lane: Argument) -> Vehicle:
    forces, spread = axles.numbers(), lane.number(0.0)
    behind = [0.0] if offsets.is_blank else offsets.numbers()
    if len(forces) > _MOST_AXLES or min(forces) < 0:
        raise axles.fault(f"give at most {_MOST_AXLES} loads, positive downward")
    if len(behind) != len(forces):
        raise offsets.fault(f"give {len(forces)}, one for each axle, starting with 0")
    if behind[0] < 0 or (np.diff(behind) <= 0).any():
        raise offsets.fault("measure each from the first axle, so that they rise from 0")
    if spread < 0:
        raise lane.fault("give a load that is positive downward")
    if not (spread or any(forces)):
        raise axles.fault("give a load, or a lane load")
    return Vehicle("", tuple(zip(forces, behind, strict=True)), lane=spread)
