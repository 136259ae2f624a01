"""A vehicle's loads as given cells, and load × ordinate summed where it governs."""

import math
from collections.abc import Sequence

from xlstruct.analysis.influence.direct import Trial
from xlstruct.model import Model
from xlstruct.model.requests.influence import Vehicle
from xlstruct.report.formula import Cell, Given, Operand
from xlstruct.report.functions import SUM
from xlstruct.report.influence.results import Results
from xlstruct.report.influence.wording import area_unit, standing
from xlstruct.report.parts.effects import described, ordinate_unit
from xlstruct.report.stiffness.tables import shown_unit
from xlstruct.report.tabulation import TableBuilder
from xlstruct.report.working import Flow

_MOST_LANES = 16
Row = dict[str, Operand]


class VehicleCells:
    """Given once on a sheet."""

    def __init__(self, flow: Flow, model: Model, vehicle: Vehicle) -> None:
        force, length = model.settings.units.force, model.settings.units.length
        key = vehicle.name
        self.axles = [Given(a[0], key=f"{key} axle {n}") for n, a in enumerate(vehicle.axles, 1)]
        self.patches = [Given(patch[0]) for patch in vehicle.patches]
        self.lane = Given(vehicle.lane, key=f"{key} lane")
        rows: list[Row] = [
            {"Load": f"Axle {n + 1}", "P": self.axles[n], "Offset": offset}
            for n, (_, offset) in enumerate(vehicle.axles)
        ]
        rows += [
            {"Load": f"Distributed {n + 1}", "w": self.patches[n], "Offset": lead, "Length": size}
            for n, (_, lead, size) in enumerate(vehicle.patches)
        ]
        rows += [{"Load": "Lane", "w": self.lane}] if vehicle.lane else []
        units = {"P": force, "w": f"{force}/{length}", "Offset": length, "Length": length}
        _table(flow, vehicle.name, units, rows)


def sum_of_loads(
    flow: Flow, results: Results, trial: Trial, loads: VehicleCells, word: str, key: str
) -> Cell:
    """A table with a row for each load. Returns its sum."""
    model, crossing, asked = results.model, trial.crossing, trial.line.line
    unit, scale = shown_unit(model, asked.effect.name)
    word = f"{word} {described(model, asked.effect)}"  # the table may start a page
    if not crossing.value:
        return flow.result(f"{word}: with nothing on the path", 0.0, unit, key=key)
    force, length = model.settings.units.force, model.settings.units.length
    units = {
        "At": length, "P": force, "η": ordinate_unit(model, asked.effect), "From": length,
        "To": length, "w": f"{force}/{length}", "A": area_unit(model, asked.effect), "Effect": unit,
    }  # fmt: skip
    rows = _axle_rows(trial, loads, scale) + _spread_rows(trial, loads, scale)
    table, width = _table(flow, f"{word}: {standing(model, asked.path, crossing)}", units, rows)
    total, blanks = Cell(SUM(table.column(width)), key=key), [None] * (width - 1)
    table.total("Sum E", *blanks, total)
    table.row("Direct analysis, as run", *blanks, scale * results.direct[trial])
    return total


def _axle_rows(trial: Trial, loads: VehicleCells, scale: float) -> list[Row]:
    rows: list[Row] = []
    length, axles = trial.line.route.length, trial.crossing.axles
    largest = scale * abs(axles[:, 2]).max(initial=0.0)
    for index, (_, s, ordinate) in enumerate(axles.tolist()):
        name = f"Axle {index + 1}" + ("" if -1e-9 <= s / length <= 1 + 1e-9 else ", off")
        load, factor = Cell(loads.axles[index]), _factor(scale * ordinate, largest)
        rows.append(
            {"Load": name, "At": round(s, 9), "P": load, "η": factor, "Effect": load * factor}
        )
    return rows


def _spread_rows(trial: Trial, loads: VehicleCells, scale: float) -> list[Row]:
    patches, lanes = trial.crossing.patches[:, 1:].tolist(), trial.crossing.lanes[:, 1:].tolist()
    spread = [(f"Distributed {n + 1}", loads.patches[n], row) for n, row in enumerate(patches)]
    name = "Lane"
    if len(lanes) > _MOST_LANES:
        name = f"Lane, {len(lanes)} stretches"
        lanes = [[lanes[0][0], lanes[-1][1], sum(lane[2] for lane in lanes)]]
    spread += [(name, loads.lane, row) for row in lanes]
    largest = scale * max((abs(row[2]) for _, _, row in spread), default=0.0)
    rows: list[Row] = []
    for name, given, (start, end, area) in spread:
        load, factor = Cell(given), _factor(scale * area, largest)
        rows.append(
            {
                "Load": name,
                "From": start,
                "To": end,
                "w": load,
                "A": factor,
                "Effect": load * factor,
            }
        )
    return rows


def _factor(value: float, largest: float) -> Cell:
    """With four figures in the largest, so that a calculator repeats the product."""
    cell = Given(value)
    if 1e-4 < largest < 1e4:
        cell.decimals = 3 - math.floor(math.log10(largest))
    return cell


def _table(
    flow: Flow, title: str, units: dict[str, str], rows: Sequence[Row]
) -> tuple[TableBuilder, int]:
    """With only the columns that some row fills; and how many of those there are."""
    used = [name for name in units if any(name in row for row in rows)]
    table = flow.table(["Load", *((name, units[name]) for name in used)], title=title)
    for row in rows:
        table.row(row["Load"], *map(row.get, used))
    return table, len(used)
