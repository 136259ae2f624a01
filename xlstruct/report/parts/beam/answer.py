"""The end of a beam's sheet: values along it, the greatest deflections, drawings and the answer."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from xlstruct.analysis.beam_line import Joint, Restraint
from xlstruct.members.diagrams import Diagrams
from xlstruct.report.formula import Cell, Expr, Given, as_expr
from xlstruct.report.functions import ABS, AND, IF, MAX, MAXABS, MIN
from xlstruct.report.parts.beam import brackets as rank
from xlstruct.report.parts.beam import pictures
from xlstruct.report.parts.beam.brackets import DEFLECTION, MOMENT, SLOPE, Place
from xlstruct.report.parts.beam.conditions import BeamConditions
from xlstruct.report.parts.beam.data import BeamCase, BeamData, Point
from xlstruct.report.tabulation import VERDICTS, Header
from xlstruct.report.working import Flow

_LEVELS = (MOMENT, SLOPE, DEFLECTION)


@dataclass(frozen=True, eq=False)
class Solved:
    """One case. `at` gives V, M, the slope or the deflection at a section, by its level."""

    reactions: Sequence[Expr]
    at: Callable[[Place, int], Expr]


@dataclass(frozen=True, eq=False)
class BeamWorking:
    """It has opened the step in which the values along the beam are listed."""

    solved: Sequence[Solved]
    draw: Callable[[Diagrams], None] = lambda diagrams: None


class _Row(NamedTuple):
    name: str
    section: Place
    cells: list[Cell]  # M, θ and y

    @classmethod
    def of(cls, name: str, section: Place, loading: str, values: Sequence[Expr]) -> "_Row":
        """At a stop, keys are "M B Dead", "θ B, after Dead" and "y B Dead"."""
        keys = [f"{x} {name} {loading}" if section.rank != rank.BETWEEN else None for x in "Mθy"]
        return cls(name, section, [Cell(*pair) for pair in zip(values, keys, strict=True)])


def rows_of(data: BeamData, points: Sequence[Point]) -> list[tuple[str, Place]]:
    """Each point's section, or both where anything can jump."""
    line, rows = data.line, []
    couples = [t.place for each in data.cases for t in each.terms if not t.power]
    broken = {data.at_node[x.node].stop for x in line.joints}
    broken |= {data.at_node[x.node].stop for x in line.restraints if x.turns}
    broken |= {place.stop for place in couples if place.rank != rank.BETWEEN}
    for point in points:
        jumps = (
            any(x in couples for x in point.places) if point.places else point.after.stop in broken
        )
        if point is points[-1]:
            rows.append((point.name, point.before))
        elif jumps and point is not points[0]:
            rows += [(f"{point.name}, before", point.before), (f"{point.name}, after", point.after)]
        else:
            rows.append((point.name, point.after))
    return rows


def place_answer(
    flow: Flow, answer: Flow, conditions: BeamConditions, working: BeamWorking, diagrams: Diagrams
) -> None:
    data, loadings = conditions.data, conditions.data.loadings
    # Combinations add up the cases row by row, so each case then lists the others' points too.
    shared = _every_point(data) if len(loadings.names) > len(data.cases) else None
    listed = [
        _place_case(flow, data, case, solved, shared or case.points)
        for case, solved in zip(data.cases, working.solved, strict=True)
    ]
    _place_combinations(flow, data, listed)
    peaks = _place_peaks(flow, data, working.solved, diagrams)
    flow.step("Diagrams", "Moments are drawn on the tension side, and deflections are magnified.")
    for loading in loadings.loadings[: len(data.cases)]:
        sketches = pictures.moment_sketch, pictures.deflection_sketch
        flow.charts(*(sketch(data, diagrams, loading) for sketch in sketches))
    data.sketch.charts(*pictures.load_sketches(data))
    working.draw(diagrams)

    table = answer.table(["Result", "Unit", *loadings.headers], labels=2, formats="rows")
    for index, (restraint, term) in enumerate(conditions.reactions.items()):
        node, symbol = data.model.nodes.names[restraint.node], "Mz" if restraint.turns else "R"
        values = loadings.of([solved.reactions[index] for solved in working.solved])
        cells = [
            Cell(x, f"{symbol} {node} {name}")
            for x, name in zip(values, loadings.names, strict=True)
        ]
        table.row(f"Reaction {term.cause}", conditions.unit_of(term), *cells)
    unit = data.model.settings.units.deflection
    table.row("Greatest deflection", unit, *(y for _, y, _ in peaks), strong=True, rule=True)
    table.row("at x", data.length, *(x for x, _, _ in peaks))
    _place_peak_watch(answer, data, peaks, listed)
    answer.result(
        "The final curve meets every support", _closure(conditions, working, listed), key="closure"
    )
    holds = MIN(data.guards) >= -1e-9 * data.stops[-1].x
    answer.result(
        "Loads and sections keep their order along the beam", IF(holds, *VERDICTS), key="order"
    )


def _every_point(data: BeamData) -> list[Point]:
    if len(data.cases) == 1:
        return list(data.cases[0].points)
    named = [replace(x, cause=f"{x.cause}, {case.name}") for case in data.cases for x in case.terms]
    return data.points(named)


def _headers(data: BeamData) -> list[Header]:
    unit = data.model.settings.units.deflection
    return ["Point", ("x", data.length), ("M", data.moment), ("θ", "rad"), ("y", unit)]


def _place_case(
    flow: Flow, data: BeamData, case: BeamCase, solved: Solved, points: Sequence[Point]
) -> list[_Row]:
    scale = data.model.settings.units.deflection_scale
    table, rows = flow.table(_headers(data), title=f"Case {case.name}"), []
    for name, section in rows_of(data, points):
        moment, slope, deflection = (solved.at(section, level) for level in _LEVELS)
        rows.append(_Row.of(name, section, case.name, (moment, slope, deflection * scale)))
        table.row(name, section.x, *rows[-1].cells)
    return rows


def _place_combinations(flow: Flow, data: BeamData, listed: Sequence[list[_Row]]) -> None:
    names = data.loadings.names[len(listed) :]
    tables = [flow.table(_headers(data), title=f"Combination {name}") for name in names]
    for rows in zip(*listed, strict=True) if names else ():
        label, section = rows[0].name, rows[0].section
        by_case = zip(*(row.cells for row in rows), strict=True)
        combined = [data.loadings.combined(cells) for cells in by_case]
        for name, table, *values in zip(names, tables, *combined, strict=True):
            table.row(label, section.x, *_Row.of(label, section, name, values).cells)


def _place_peaks(
    flow: Flow, data: BeamData, solved: Sequence[Solved], diagrams: Diagrams
) -> list[tuple[Cell, Cell, Expr]]:
    """x, y, and the slope if it should be zero. Keys are "x peak Dead" and "y peak Dead"."""
    loadings, units = data.loadings, data.model.settings.units
    flow.step(
        "Greatest deflections",
        "Each lies where the slope is zero, or else at an end or a hinge. Its x is that of the "
        "beam as analysed: after changing the data, adjust x until the slope is zero again.",
    )
    shares: list[Header] = [(f"y of {case.name}", units.deflection) for case in data.cases]
    shares = shares if len(loadings.names) > len(solved) else []
    headers = ["Loading", ("x", data.length), *shares, ("θ", "rad"), ("y", units.deflection)]
    table, peaks = flow.table(headers), []
    for row, (loading, name) in enumerate(zip(loadings.loadings, loadings.names, strict=True)):
        member, distance = pictures.peak_of(diagrams, loading)
        if 1e-9 < distance / data.model.lengths[member] < 1 - 1e-9:
            near = data.on_member(member, as_expr(distance))
            section = data.guarded(replace(near, x=Given(near.x.number, f"x peak {name}")))
        else:
            at_end = round(distance / data.model.lengths[member]) * data.model.lengths[member]
            place = data.on_member(member, as_expr(at_end), movable=False)
            section = place.at(rank.INSIDE_LEFT if place.rank < rank.ON_NODE else rank.INSIDE_RIGHT)
        used = [row >= len(solved) or case == row for case in range(len(solved))]
        slopes, parts = (
            [
                each.at(section, level) if use else as_expr(0)
                for each, use in zip(solved, used, strict=True)
            ]
            for level in (SLOPE, DEFLECTION)
        )
        parts = [part * units.deflection_scale for part in parts]
        parts = [Cell(part) for part in parts] if row >= len(solved) else parts
        shown = parts if row >= len(solved) else [None] * len(shares)
        y = Cell(loadings.of(parts)[row], f"y peak {name}")
        cells = table.row(loadings.headers[row], section.x, *shown, loadings.of(slopes)[row], y)
        peaks.append((cells[1], y, cells[-2] if section.rank == rank.BETWEEN else as_expr(0)))
    return peaks


def _place_peak_watch(
    flow: Flow,
    data: BeamData,
    peaks: Sequence[tuple[Cell, Cell, Expr]],
    listed: Sequence[list[_Row]],
) -> None:
    """No formula finds x, so the sheet says when changed data have moved a peak."""
    span = data.stops[-1].x * data.model.settings.units.deflection_scale
    tests = [
        ABS(slope) * span <= 0.01 * ABS(y) + 1e-12 * span
        for _, y, slope in peaks
        if isinstance(slope, Cell)
    ]
    for (_, y, _), rows in zip(peaks, listed, strict=False):
        tests.append(MAXABS([row.cells[2] for row in rows]) <= 1.001 * ABS(y) + 1e-12 * span)
    flow.result(
        "The deflections are still greatest at these x", IF(AND(tests), "yes", "no"), key="peaks"
    )


def _closure(
    conditions: BeamConditions,
    working: BeamWorking,
    listed: Sequence[list[_Row]],
) -> Expr:
    """The listed deflection of each support, against its settlement and its spring."""
    data, tests = conditions.data, []
    scale = data.model.settings.units.deflection_scale
    for case, solved, rows in zip(data.cases, working.solved, listed, strict=True):
        gaps, cells = [], {(row.section.stop, row.section.rank): row.cells for row in rows}
        for restraint, reaction in zip(data.line.restraints, solved.reactions, strict=True):
            section = data.at_node[restraint.node].at(rank.ON_NODE)
            if not restraint.turns:
                gap = _listed(data.line.joints, restraint, cells, section, solved, scale)
                gap = gap + reaction / data.springs[restraint] if restraint.spring else gap
                gaps.append(ABS(gap - case.settlement(restraint)))
        size = MAXABS([row[1] for row in cells.values()]) + 1e-6
        tests.append(MAX(gaps) <= 1e-6 * size * data.stops[-1].x)
    return IF(AND(tests), *VERDICTS)


def _listed(
    joints: Sequence[Joint],
    restraint: Restraint,
    cells: dict[tuple[int, int], list[Cell]],
    section: Place,
    solved: Solved,
    scale: float,
) -> Expr:
    if any(joint.node == restraint.node and joint.kind == "slide" for joint in joints):
        return solved.at(section, DEFLECTION)  # the support's own lies between the listed ones
    row = cells.get((section.stop, rank.INSIDE_RIGHT)) or cells[section.stop, rank.INSIDE_LEFT]
    return row[2] / scale
