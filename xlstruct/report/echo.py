"""The input as it was understood, in the model's own units, for the printed set."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from xlstruct.inputs.core import SPRINGS
from xlstruct.inputs.reading import Reading
from xlstruct.inputs.units import degree
from xlstruct.model import (
    MOVEMENTS,
    REACTIONS,
    SECTION_FORCES,
    Axes,
    Floats,
    Ints,
    MemberType,
    Model,
    Names,
)
from xlstruct.model.requests.prestress import Tendons
from xlstruct.report.echo_typed import EchoColumn, self_weights, settings_in_effect, typed_tables
from xlstruct.report.lettering import text_width
from xlstruct.report.sheet import Sheet
from xlstruct.report.working import Flow, Working

MOST_ROWS = 1000  # of one table; more is never read on paper
_AXES = tuple(kind.name.lower() for kind in Axes)
_SIGNS = "Signed along the axes: a downward load is negative."
_FOLDED_FROM = 12  # rows of a narrow table that is set in two halves, side by side


def input_sheet(reading: Reading) -> Sheet:
    w = Working("Input", "Input, as analysed")
    w.note("This is a record: to change the model, edit the input tables and analyse again.")
    names, values = zip(*settings_in_effect(reading).items(), strict=True)
    _table(w, "Settings", _folded([("Setting", "", names), ("Value", "", values)]))
    for describe in (_nodes, _sections, _members, _supports):
        describe(w, reading.model)
    _loads(w, reading.model, self_weights(reading))
    _combinations(w, reading.model)
    for name, columns in typed_tables(reading):
        _table(w, f"{name}, as typed", columns)
    return w.sheet()


def _folded(columns: Sequence[EchoColumn]) -> list[EchoColumn]:
    """The second half of the rows goes beside the first."""
    rows = len(columns[0][2])
    half = -(-rows // 2)
    second = [(h, unit, [*values[half:], *[None] * (rows % 2)]) for h, unit, values in columns]
    first = [(h, unit, values[:half]) for h, unit, values in columns]
    return [*first, ("", "", [" "] * half), *second]


def _table(w: Flow, title: str, columns: Sequence[EchoColumn], note: str = "") -> None:
    """Columns with nothing in them are left out."""
    if not columns or not len(columns[0][2]):
        return
    w.section(title)
    if len(columns[0][2]) > MOST_ROWS:
        w.text(f"{len(columns[0][2]):,} rows: too many to repeat here. See the input table.")
        return
    if note:
        w.note(note)
    listed = [(h, u, v.tolist() if isinstance(v, np.ndarray) else v) for h, u, v in columns]
    shown = [c for c in listed if any(x is not None and x != "" and x == x for x in c[2])]
    table = w.table([column[:2] for column in shown], formats="typed")
    for row in zip(*(column[2] for column in shown), strict=True):
        table.row(*row)


def _named(names: Names, index: Ints) -> list[str]:
    return [names[i] for i in index.tolist()]


def _unless(values: Floats, blank: Any) -> Floats:
    return np.where(blank, np.nan, values)


def _degree(model: Model) -> str:
    return "°C" if degree(model.settings.units) == 1 else "°F"


def _nodes(w: Flow, model: Model) -> None:
    xyz, length = model.nodes.xyz, model.settings.units.length
    axes = {"plane": (0, 1), "grid": (0, 2), "space": (0, 1, 2)}[model.structure.value]
    columns = [("Node", "", model.nodes.names), *(("XYZ"[i], length, xyz[:, i]) for i in axes)]
    is_narrow = max(map(text_width, model.nodes.names)) < 100
    is_folded = is_narrow and _FOLDED_FROM <= len(xyz) <= MOST_ROWS
    _table(w, "Nodes", _folded(columns) if is_folded else columns)


def _sections(w: Flow, model: Model) -> None:
    s, force, length = model.sections, model.settings.units.force, model.settings.units.length
    stress, area, inertia = f"{force}/{length}²", f"{length}²", f"{length}⁴"
    columns: list[EchoColumn] = [
        ("Section", "", s.names), ("E", stress, s.E), ("A", area, s.A), ("I", inertia, s.I),
        ("Iy", inertia, s.Iy), ("J", inertia, s.J), ("G", stress, s.G), ("As", area, s.As),
        ("Mp", f"{force}·{length}", s.Mp), ("Np", force, s.Np),
        ("Shape factor", "", _unless(s.shape_factor, s.shape_factor == 1)),
        ("Alpha", f"per {_degree(model)}", s.alpha), ("Depth", length, s.depth),
        ("Weight", f"{force}/{length}", s.weight),
    ]  # fmt: skip
    _table(w, "Sections", columns)


def _members(w: Flow, model: Model) -> None:
    m, units = model.members, model.settings.units
    nodes, sections = model.nodes.names, model.sections.names
    spring, straight = f"{units.force}·{units.length}/rad", ~m.is_curved
    uniform = m.section == m.end_section
    kinds = tuple(kind.name.lower() for kind in MemberType)
    kept = model.inextensible
    is_mixed = not kept[~m.is_bar].all()
    columns: list[EchoColumn] = [
        ("Member", "", m.names),
        ("Start", "", _named(nodes, m.start)),
        ("End", "", _named(nodes, m.end)),
        ("Section", "", _named(sections, m.section)),
        ("Length" if straight.all() else "Chord", units.length, model.lengths),
        ("Type", "", _named(kinds, m.type) if m.is_bar.any() else []),
        ("Keeps its length", "", _named(("", "yes"), kept.astype(int)) if is_mixed else []),
        ("Released at start", "", _releases(model, 0)),
        ("Released at end", "", _releases(model, 1)),
        ("Start spring", spring, _unless(m.spring[:, 0], np.isinf(m.spring[:, 0]))),
        ("End spring", spring, _unless(m.spring[:, 1], np.isinf(m.spring[:, 1]))),
        ("End section", "", _named((*sections, ""), np.where(uniform, -1, m.end_section))),
        ("Taper", "", _unless(m.taper, uniform | ~np.isnan(m.step))),
        ("Step at", units.length, m.step),
        ("Rise", units.length, _unless(m.rise, straight)),
        ("Curve", "", _named(("parabola", "circle", ""), np.where(straight, 2, m.circular))),
        ("Secant", "", _named(("", "yes"), m.secant.astype(int))),
        ("Roll", "°", _unless(np.degrees(m.roll), m.roll == 0)),
    ]
    _table(w, "Members", columns)


def _releases(model: Model, end: int) -> list[str]:
    forces = model.structure.section_forces
    return [
        ", ".join(SECTION_FORCES[i] for i in forces if released[i])
        for released in model.members.released[:, end].tolist()
    ]


def _supports(w: Flow, model: Model) -> None:
    s, units, freedoms = model.supports, model.settings.units, model.structure.freedoms
    per = (f"{units.force}/{units.length}", f"{units.force}·{units.length}/rad")
    states = np.where(s.held, 2, s.spring > 0)
    columns: list[EchoColumn] = [
        ("Node", "", _named(model.nodes.names, s.node)),
        *((MOVEMENTS[i], "", _named(("free", "spring", "held"), states[:, i])) for i in freedoms),
        *(
            (SPRINGS[i], per[i // 3], _unless(s.spring[:, i], s.spring[:, i] == 0))
            for i in freedoms
        ),
        ("Angle", "°", _unless(np.degrees(s.angle), s.angle == 0)),
    ]
    _table(w, "Supports", columns)


def _components(names: Names, values: Floats, units: Sequence[str]) -> list[EchoColumn]:
    return [
        (name, units[i // 3], _unless(values[:, i], values[:, i] == 0))
        for i, name in enumerate(names)
    ]


def _loads(w: Flow, model: Model, weights: list[str]) -> None:
    loads, force, length = model.loads, model.settings.units.force, model.settings.units.length
    actions = (force, f"{force}·{length}")
    tendons = model.request(Tendons).cases

    def listed(title: str, case: Ints, columns: list[EchoColumn], note: str = "") -> None:
        """Case by case."""
        order = np.argsort(case, kind="stable").tolist()
        columns = [("Case", "", _named(loads.cases, case)), *columns]
        if equivalent := [loads.cases[i] for i in tendons if i in case]:
            note += f" Those of {', '.join(equivalent)} are equivalent to the tendons."
        if len(order) <= MOST_ROWS:
            columns = [(h, unit, [values[i] for i in order]) for h, unit, values in columns]
        _table(w, title, columns, note)

    def on_node(node: Ints) -> EchoColumn:
        return "Node", "", _named(model.nodes.names, node)

    def on_member(member: Ints) -> EchoColumn:
        return "Member", "", _named(model.members.names, member)

    nodal, moved, points, strains = loads.nodal, loads.settlements, loads.points, loads.strains
    columns = [on_node(nodal.node), *_components(REACTIONS, nodal.value, actions)]
    listed("Loads on nodes", nodal.case, columns, _SIGNS)
    columns = [on_member(points.member), ("At", length, points.at)]
    columns += [("Axes", "", _named(_AXES, points.axes))]
    columns += _components(REACTIONS, points.value, actions)
    listed("Point loads on members", points.case, columns, _SIGNS)
    columns = [on_member(loads.lines.member), *_line_loads(model), ("Due to", "", weights)]
    note = f"{_SIGNS} Self weight acts only where it is listed here."
    listed("Distributed loads", loads.lines.case, columns, note)
    columns = [on_node(moved.node), *_components(MOVEMENTS, moved.value, (length, "rad"))]
    listed("Settlements", moved.case, columns)
    rise, gradient, misfit = _unless(strains.value, strains.value == 0).T
    columns = [on_member(strains.member), ("Temperature rise", _degree(model), rise)]
    columns += [("Gradient", _degree(model), gradient), ("Misfit", length, misfit)]
    listed("Temperature and misfit", strains.case, columns)


def _line_loads(model: Model) -> list[EchoColumn]:
    lines, units = model.loads.lines, model.settings.units
    directions = [
        f"{_AXES[kind]} {('xyz' if kind == Axes.LOCAL else 'XYZ')[axis]}"
        for kind, axis in zip(lines.axes.tolist(), lines.axis.tolist(), strict=True)
    ]
    (first, last), intensity = lines.value.T, f"{units.force}/{units.length}"
    return [
        ("Direction", "", directions),
        ("From", units.length, lines.span[:, 0]),
        ("To", units.length, lines.span[:, 1]),
        ("Value", intensity, first),
        ("End value", intensity, _unless(last, (first == last).all())),
    ]


def _combinations(w: Flow, model: Model) -> None:
    c = model.combinations
    factors = _unless(c.factors, c.factors == 0)
    columns: list[EchoColumn] = [
        ("Combination", "", c.names),
        ("Limit state", "", _named(("strength", "service"), c.service.astype(int))),
        *((case, "", factors[:, i]) for i, case in enumerate(model.loads.cases)),
    ]
    _table(w, "Combinations", columns)
