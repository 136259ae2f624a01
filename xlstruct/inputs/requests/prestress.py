"""The Tendons table: each row is a length of tendon along one or more members."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from xlstruct.inputs.context import Context
from xlstruct.inputs.schema import TableSpec, choice, name, names, number
from xlstruct.inputs.spelling import quoted
from xlstruct.inputs.table import InputTable
from xlstruct.inputs.units import FORCE, LENGTH
from xlstruct.model import Floats, Ints, Loads, Model, Names
from xlstruct.model.paths import nodes_along
from xlstruct.model.requests.prestress import Stretches, Tendons, with_tendon_loads

_PROFILES = ("straight", "kinked", "parabolic")
_STRAIGHT, _KINKED, _PARABOLIC = range(3)
TABLES = (TableSpec("Tendons", (
    name("Tendon", "A name. Repeat it for each length of one tendon", required=True),
    name("Case", "A load case of its own. Blank: Prestress"),
    names("Members", "In order, with commas between", "Member", refers="Members", required=True),
    number("Force", "The tension in the tendon, after losses", FORCE, required=True),
    choice("Profile", "Blank: straight", _PROFILES,
           synonyms={"parabola": "parabolic", "harped": "kinked"}),
    number("Start e", "Eccentricity, positive below the centroid", LENGTH, "e", required=True),
    number("Mid e", "Of a kinked or parabolic profile", LENGTH),
    number("End e", "Blank: Start e", LENGTH),
    number("From", "Distance or percentage along Members. Blank: their start", LENGTH),
    number("At", "Where Mid e is, along Members. Blank: half way from From to To", LENGTH),
    number("To", "Distance or percentage along Members. Blank: their end", LENGTH),
), aliases=("Tendon",), runs="prestress", replaces_loads=True),)  # fmt: skip

_SAME_PLACE = 1e-9  # of a length
_STEEPEST = 0.5  # past this slope, the force along the member is 10% below the tendon's


@dataclass(frozen=True, eq=False)
class _Path:
    members: tuple[int, ...]
    stops: Floats  # the distance to each node
    forward: list[bool]  # each member is drawn the way the path runs
    side: list[int]  # +1 where its -y is the side on which e is positive


@dataclass(frozen=True, eq=False)
class _Profile:
    kind: int
    places: Floats  # From, At and To
    ordinates: Floats

    def at(self, distance: Floats) -> Floats:
        if self.kind == _PARABOLIC:
            return np.polynomial.Polynomial.fit(self.places, self.ordinates, 2)(distance)
        known = [0, 1, 2] if self.kind == _KINKED else [0, 2]
        return np.interp(distance, self.places[known], self.ordinates[known])


def add_loads(context: Context, loads: Loads) -> Loads:
    table = context.table("Tendons")
    if not len(table):
        return loads
    own, case = table.groups("Case", default="Prestress")
    taken = np.array([context.cases.find(text) >= 0 for text in own.names] + [False, False])
    table.refuse(taken[case], "Case", lambda row: (
        f"{quoted(own.names[case[row]])} is already a case in Loads. Give the tendons a case of "
        "their own, and add the two in Combinations."
    ))  # fmt: skip
    stretches = _stretches(context, len(loads.cases) + case)
    loads = replace(loads, cases=loads.cases + own.names)
    return with_tendon_loads(context.model, loads, stretches) if stretches else loads


def read(context: Context) -> Tendons | None:
    table = context.table("Tendons")
    if not len(table) or not context.sound:
        return None
    own, case = table.groups("Case", default="Prestress")
    if own.find(context.settings.names("Pattern case")[0]) >= 0:
        message = "A tendon's loads cannot be put on some spans alone. Name another case."
        context.settings.refuse(0, "Pattern case", message)
    stretches = _stretches(context, np.array([context.cases.find(n) for n in own.names])[case])
    if stretches:
        _warn_of_slips(table, context.model, stretches)
    return Tendons(stretches)


def _stretches(context: Context, case: Ints) -> Stretches | None:
    table = context.table("Tendons")
    tendons: Names = table.names("Tendon", required=True)
    force = table.numbers("Force", required=True)
    table.refuse(force <= 0, "Force", "Give the tension in the tendon as a positive force.")
    listed = table.index_lists("Members", context.members)
    table.refuse(~table.filled("Members"), "Members", "Name the members that the tendon runs in.")
    kind, ordinates = _ordinates(table)
    model = context.model
    paths = [_path(table, model, row, members) for row, members in enumerate(listed)]
    places = _places(table, kind, np.array([path.stops[-1] if path else np.nan for path in paths]))
    if not context.sound:
        return None
    found = [
        (row, *stretch)
        for row, path in enumerate(paths)
        if path
        for stretch in _cut(model, path, _Profile(kind[row], places[row], ordinates[row]))
    ]
    rows, member, span, e = map(np.array, zip(*found, strict=True))
    stretches = Stretches(
        tuple(tendons[i] for i in rows), rows, case[rows], member, span, force[rows], e
    )
    _refuse_bending_in_bars(table, model, stretches.take(model.members.is_bar[member]))
    return stretches if context.sound else None


def _refuse_bending_in_bars(table: InputTable, model: Model, in_bars: Stretches) -> None:
    rows, is_eccentric = np.arange(len(table)), in_bars.e.any(axis=1)
    is_short = np.diff(in_bars.span)[:, 0] < (1 - _SAME_PLACE) * model.lengths[in_bars.member]
    table.refuse(np.isin(rows, in_bars.row[is_eccentric]), "Start e", (
        "A bar does not bend, so a tendon in it is concentric. Give 0, or make it a frame member."
    ))  # fmt: skip
    table.refuse(np.isin(rows, in_bars.row[is_short & ~is_eccentric]), "Members", (
        "A tendon runs straight from end to end of a bar. Clear Profile, From and To, or make it "
        "a frame member."
    ))  # fmt: skip


def _ordinates(table: InputTable) -> tuple[Ints, Floats]:
    kind = table.choices("Profile", default="straight")
    first, middle = table.numbers("Start e", required=True), table.numbers("Mid e")
    last = table.numbers("End e")
    for other in ("Mid e", "End e"):
        table.match_units("Start e", other, LENGTH)
    message = "A kinked or parabolic profile needs Mid e. Give it."
    table.refuse((kind > _STRAIGHT) & ~table.filled("Mid e"), "Mid e", message)
    for column in ("Mid e", "At"):
        message = (
            f"A straight tendon has no {column}. Clear it, or set Profile kinked or parabolic."
        )
        table.refuse((kind == _STRAIGHT) & table.filled(column), column, message)
    return kind, np.c_[first, middle, np.where(np.isnan(last), first, last)]


def _places(table: InputTable, kind: Ints, lengths: Floats) -> Floats:
    first, middle, last = (table.positions(column, lengths) for column in ("From", "At", "To"))
    first, last = np.nan_to_num(first), np.where(np.isnan(last), lengths, last)
    middle = np.where(np.isnan(middle), (first + last) / 2, middle)
    least = 1e-6 * lengths
    table.refuse(last - first < 2 * least, "To", "To is not past From. Give the nearer end first.")
    outside = (np.minimum(middle - first, last - middle) < least) & (last - first >= 2 * least)
    table.refuse(outside & (kind > _STRAIGHT), "At", "At is not between From and To. Move it.")
    return np.c_[first, middle, last]


def _path(table: InputTable, model: Model, row: int, listed: tuple[int, ...]) -> _Path | None:
    if not listed:
        return None
    members, nodes = model.members, nodes_along(model.members, listed)
    for is_unfit, fault in (
        (members.is_curved, "is curved, and a tendon needs straight members. Draw it as several."),
        (members.may_go_slack, "can go slack, so it takes no tendon. Tighten it with a misfit."),
    ):
        if unfit := [m for m in listed if is_unfit[m]]:
            table.refuse(row, "Members", f"Member {quoted(members.names[unfit[0]])} {fault}")
            return None
    if len(nodes) <= len(listed) or len(set(listed)) < len(listed):
        message = "These members do not run end to end. List them in order along the tendon."
        table.refuse(row, "Members", message)
        return None
    forward = (members.start[list(listed)] == nodes[:-1]).tolist()
    # A member's y may turn over with the way it is drawn; the tendon stays on its own side.
    axes = model.axes[list(listed)]
    y, z = axes[:, 1], axes[:, 2] * np.where(forward, 1, -1)[:, None]
    turns = (y[1:] * y[:-1]).sum(axis=1) + (z[1:] * z[:-1]).sum(axis=1)
    side = np.cumprod(np.r_[1, np.where(turns < 0, -1, 1)]).tolist()
    return _Path(listed, np.r_[0, np.cumsum(model.lengths[list(listed)])], forward, side)


def _cut(model: Model, path: _Path, profile: _Profile) -> Iterator[tuple[int, Floats, Floats]]:
    """The member, span and three eccentricities of each stretch."""
    breaks = profile.places if profile.kind == _KINKED else profile.places[::2]
    for i, member in enumerate(path.members):
        length = model.lengths[member]
        within = breaks - path.stops[i]
        within[within < _SAME_PLACE * length] = 0
        within[within > (1 - _SAME_PLACE) * length] = length
        for first, last in pairwise(np.unique(within)):
            x = np.linspace(first, last, 3)
            e = path.side[i] * profile.at(path.stops[i] + x)
            e[abs(e) < 1e-13 * abs(np.nan_to_num(profile.ordinates)).max()] = 0.0
            yield (member, x[::2], e) if path.forward[i] else (member, length - x[::-2], e[::-1])


def _warn_of_slips(table: InputTable, model: Model, stretches: Stretches) -> None:
    member, e, length = stretches.member, stretches.e, np.diff(stretches.span)[:, 0]
    rows = np.arange(len(table))
    sections = model.members.section[member], model.members.end_section[member]
    depth = np.fmax(*(model.sections.depth[section] for section in sections))
    far = abs(e).max(axis=1) > np.where(depth > 0, depth, model.size / 4)
    table.warn(np.isin(rows, stretches.row[far]), "Start e", (
        "The eccentricity is more than the section can hold. Unless the tendon is external, check "
        "its unit."
    ))  # fmt: skip
    slope = abs(e @ np.array([[-3, 4, -1], [1, -4, 3]]).T).max(axis=1) / length
    table.warn(np.isin(rows, stretches.row[(slope > _STEEPEST) & ~far]), "Start e", (
        "The tendon slopes at more than 1 in 2, and the analysis takes slopes as small. Give as "
        "Force its component along the member."
    ))  # fmt: skip
    _warn_of_steps(table, model, stretches)


def _warn_of_steps(table: InputTable, model: Model, stretches: Stretches) -> None:
    """Where two rows of one tendon meet in line, they should meet at one height."""
    member = stretches.member
    start, axes = model.nodes.xyz[model.members.start[member]], model.axes[member]
    point = start[:, None] + stretches.span[..., None] * axes[:, None, 0]
    met: dict[tuple[object, ...], tuple[int, Floats]] = {}
    for i, end in np.ndindex(len(stretches), 2):
        place = np.round([*point[i, end] / model.size, *abs(axes[i, 0])], 6).tolist()
        key = (stretches.tendon[i], stretches.case[i], *place)
        offset = stretches.e[i, 2 * end] * axes[i, 1]
        row, other = met.setdefault(key, (int(stretches.row[i]), offset))
        if row != stretches.row[i] and abs(offset - other).max() > 1e-6 * model.size:
            table.warn(int(stretches.row[i]), "Start e", (
                "This length of the tendon meets another at a different eccentricity, so each is "
                "taken as anchored there. Match them, or give them different names."
            ))  # fmt: skip
