"""The working: each line with its peaks and areas, and load × ordinate where a vehicle governs."""

from collections.abc import Sequence

import numpy as np

from xlstruct.analysis.influence import InfluenceLine
from xlstruct.model import MOVEMENTS, Model
from xlstruct.model.requests.influence import Effect
from xlstruct.report.drawing import figures
from xlstruct.report.formula import Cell
from xlstruct.report.functions import SUM
from xlstruct.report.influence.pictures import line_chart
from xlstruct.report.influence.products import VehicleCells, sum_of_loads
from xlstruct.report.influence.results import EXTREMES, Passage, Results
from xlstruct.report.influence.tables import envelope_rows
from xlstruct.report.influence.wording import area_unit, path_ends, travel
from xlstruct.report.parts.effects import described, ordinate_unit, place
from xlstruct.report.parts.envelope_chart import envelope_chart
from xlstruct.report.sheet import Sheet
from xlstruct.report.stiffness.tables import shown_unit
from xlstruct.report.working import Flow, Working

MOST_WORKED, _MOST_PASSAGES, _MOST_STRETCHES = 30, 8, 16
_MOST_PANEL_POINTS = 27
_DRAWN = 240  # sections along a path in the chart of an envelope
_SUM = "E = Σ P η + Σ w A"
_SYMBOLS = "An axle P takes the ordinate η beneath it, and a distributed load w the area A."


def influence_sheets(results: Results) -> list[Sheet]:
    passages = results.passages[:_MOST_PASSAGES]
    return [_lines_sheet(results), *(_passage_sheet(results, passage) for passage in passages)]


def _lines_sheet(results: Results) -> Sheet:
    model, worked = results.model, results.lines[:MOST_WORKED]
    working = Working("Influence working", "Influence lines")
    working.section("Answer")
    answer = working.reserve()
    if len(results.lines) > len(worked):
        working.note(f"The first {MOST_WORKED} lines are worked here. The look-up tables have all.")
    working.text(
        "An ordinate is the effect of a unit load acting down at that position. By the "
        "Müller-Breslau principle it is read from one deflected shape, exact between the nodes."
    )
    vehicles = [vehicle for line in worked if (vehicle := line.line.vehicle)]
    if vehicles:
        working.step("Vehicles", f"Each crosses both ways. {_SYMBOLS}", _SUM)
    loads = {vehicle: VehicleCells(working, model, vehicle) for vehicle in dict.fromkeys(vehicles)}
    totals: dict[InfluenceLine, list[Cell]] = {}
    for line in worked:
        asked = line.line
        purpose = f"{_principle(model, asked.effect)} {travel(line.route)}"
        # A beam's line and its two sums fill a page; a taller structure would leave a stray table.
        if asked.vehicle and not np.ptp(model.nodes.xyz[:, 1:], axis=0).any():
            working.page_break()
        working.step(f"{asked.name}: {described(model, asked.effect)}", purpose)
        working.chart(line_chart(line, dict(zip(EXTREMES, results.crossings(line), strict=False))))
        _panel_points(working, line)
        _stretches(working, line)
        if asked.vehicle:
            totals[line] = [
                sum_of_loads(
                    working, results, trial, loads[asked.vehicle], word, f"{asked.name} {word}"
                )
                for word, trial in zip(EXTREMES, results.moving[line], strict=True)
            ]
    _answer(answer, model, worked, totals)
    return working.sheet()


def _principle(model: Model, effect: Effect) -> str:
    if effect.member >= 0:
        gap = {"N": "extension", "V": "slip", "Vz": "slip", "T": "twist"}.get(effect.name, "kink")
        return f"The member is cut at the section and given a unit {gap}."
    node = model.nodes.names[effect.node]
    if effect.name in MOVEMENTS:
        return f"A unit {'force' if effect.name[0] == 'U' else 'moment'} acts at {node}."
    return f"The support at {node} is {'moved' if effect.name[0] == 'F' else 'turned'} by one unit."


def _answer(
    flow: Flow,
    model: Model,
    lines: Sequence[InfluenceLine],
    totals: dict[InfluenceLine, list[Cell]],
) -> None:
    if totals:
        headers = ["Line", "Effect", "Vehicle", *EXTREMES, "Unit"]
        table = flow.table(headers, title="Under the vehicles", formats="rows")
        for line, cells in totals.items():
            effect, vehicle = line.line.effect, line.line.vehicle
            about = described(model, effect), vehicle.name if vehicle else None
            table.row(line.line.name, *about, *cells, shown_unit(model, effect.name)[0])
    table = flow.table(["Line", "Effect", *EXTREMES, "Unit"], title="Ordinates", formats="rows")
    for line in lines:
        effect = line.line.effect
        values = shown_unit(model, effect.name)[1] * line.outline[1]
        extremes = float(values.max()), float(values.min())
        table.row(line.line.name, described(model, effect), *extremes, ordinate_unit(model, effect))


def _panel_points(flow: Flow, line: InfluenceLine) -> None:
    """The line is straight between them, so these give any other ordinate."""
    route, effect = line.route, line.line.effect
    if route.is_direct or len(route.stops) > _MOST_PANEL_POINTS:
        return
    model = route.model
    table = flow.table(
        ["Panel point", *(model.nodes.names[i] for i in route.nodes)], formats="rows"
    )
    table.row(f"Position ({model.settings.units.length})", *route.stops.tolist())
    # The last is reached from before it, and the others from after.
    ordinates = np.append(
        line.ordinates(route.stops[:-1]), line.ordinates(route.stops[-1:], after=False)
    )
    ordinates *= shown_unit(model, effect.name)[1]
    table.row(f"η ({ordinate_unit(model, effect)})", *ordinates.tolist())


def _stretches(flow: Flow, line: InfluenceLine) -> None:
    model, effect = line.route.model, line.line.effect
    if not len(line.stretches):
        flow.text("The line is zero: no load on this path has this effect.")
        return
    length, unit = model.settings.units.length, ordinate_unit(model, effect)
    scale = shown_unit(model, effect.name)[1]
    signs = [sign for sign in (1, -1) if (sign * line.stretches[:, 2] > 0).any()]
    table = flow.table([
        "Stretch", ("From", length), ("To", length), ("Peak at", length), ("Peak η", unit),
        *(("Area +" if sign > 0 else "Area −", area_unit(model, effect)) for sign in signs),
    ])  # fmt: skip
    shown = np.sort(np.argsort(-abs(line.stretches[:, 2]))[:_MOST_STRETCHES])
    for index in shown.tolist():
        (start, end, area), (s, peak) = line.stretches[index].tolist(), line.peaks[index].tolist()
        areas = (scale * area if sign * area > 0 else None for sign in signs)
        table.row(str(index + 1), start, end, s, scale * peak, *areas)
    if len(rest := scale * np.delete(line.stretches[:, 2], shown)):
        table.row("Others", *[None] * 4, *(float(rest[s * rest > 0].sum()) for s in signs))
    if len(line.stretches) > 1:
        table.total("Sum", *[None] * 4, *(SUM(table.column(5 + i)) for i in range(len(signs))))


def _passage_sheet(results: Results, passage: Passage) -> Sheet:
    model, envelope = results.model, passage.envelope
    vehicle, path = envelope.vehicle, envelope.route.path
    title = f"Moving load: {vehicle.name}, from {path_ends(model, path)}"
    working = Working(f"Moving {vehicle.name}", title)
    working.section("Answer")
    answer = working.reserve()
    working.step("Vehicle", f"{travel(envelope.route)} It crosses both ways. {_SYMBOLS}", _SUM)
    loads = VehicleCells(working, model, vehicle)
    count = envelope.count
    if count == model.settings.stations:
        count = max(count, min(_DRAWN // len(envelope.members), 80) // 2 * 2 + 1)
    working.step(
        "Envelopes",
        f"The exact greatest and least values at {count} sections of each member, and at the worst "
        "sections of all. XS_MovingEnvelope lists them at the stations.",
    )
    member, x, _, *values = envelope_rows(passage, count)
    for quantity, bounds in (("M", values[:2]), ("V", values[2:])):
        name = f"Envelope of {quantity} under {vehicle.name}"
        working.chart(
            envelope_chart(model, name, quantity, member.astype(int), x, np.array(bounds))
        )
    unit = shown_unit(model, "M")[0]
    for word, trial in zip(EXTREMES, passage.worst, strict=True):
        if not trial.crossing.value:
            answer.text(f"No section takes a {'sagging' if word == EXTREMES[0] else 'hogging'} M.")
            continue
        where = place(model, trial.line.line.effect)
        position = f"{figures(float(trial.line.section[0]))} {model.settings.units.length}"
        working.page_break()
        working.step(
            f"Absolute {word.lower()} moment",
            f"Of all sections along the path, the worst is {where}, at position {position}. "
            "Members off the path are not searched.",
        )
        working.chart(line_chart(trial.line, {word: trial.crossing}))
        total = sum_of_loads(working, results, trial, loads, word, word)
        answer.result(f"{word} M, {where}", total, unit, strong=True)
    return working.sheet()
