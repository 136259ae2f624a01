"""The sheet of the stiffness method laid open, and its sketches."""

from collections.abc import Sequence

import numpy as np

from xlstruct.analysis.matrices import MatrixSolution, Numbering
from xlstruct.members.diagrams import Diagrams
from xlstruct.model import MOVEMENTS, Structure
from xlstruct.model.geometry import support_axes
from xlstruct.report.chart import Chart
from xlstruct.report.drawing import Canvas, pens
from xlstruct.report.matrices.clamping import place_clamping
from xlstruct.report.matrices.data import MatrixData
from xlstruct.report.matrices.member import MemberMatrices
from xlstruct.report.matrices.results import Results
from xlstruct.report.matrices.system import System
from xlstruct.report.parts.load_sketches import load_sketches, sketch_canvas
from xlstruct.report.parts.showing import headers_of, left_out_note, worked_cases
from xlstruct.report.sheet import Sheet
from xlstruct.report.working import Flow, Working

_ONLY_LANDSCAPE = range(11, 15)  # columns of a matrix that is whole only on a page turned
_MOST_ARROWS = 24


def matrices_sheet(solution: MatrixSolution, *, agrees: bool) -> Sheet:
    numbering, model = solution.numbering, solution.numbering.model
    wide = model.structure is Structure.SPACE and not model.members.is_bar.all()
    wide |= numbering.free + len(numbering.rigid) in _ONLY_LANDSCAPE
    sheet = Working("Matrices", "The stiffness method, in matrices", landscape=wide)
    cases = worked_cases(model)
    sheet.section("Answer")
    answer = sheet.reserve()
    _place_freedoms(sheet, numbering)
    data = MatrixData(sheet, numbering, cases)
    sheet.charts(*load_sketches(model, cases))
    sheet.step(
        "Each member's matrices",
        "A member's x runs from a to b, and rx, ry and rz are rotations about its axes. k gives "
        "the forces on its ends from their movements, and T gives those from the numbered "
        f"freedoms. Units are {data.force}, {data.length} and radians; a blank is zero.",
        "f = k T d",
    )
    members = [MemberMatrices(sheet, data, member) for member in range(len(model.members))]
    system = System(data, members)
    system.place_matrix(sheet)
    if not cases:
        answer.text("There are no loads, so this sheet ends with the structure's matrix.")
        return sheet.sheet()
    clamped = place_clamping(sheet, data, members)
    results = Results(system, clamped, system.place_solution(sheet, clamped))
    results.place_end_forces(sheet)
    verdict = results.place_reactions(sheet)
    results.place_section_forces(sheet)
    sheet.charts(*_shape_pictures(solution, cases))
    results.place_answer(answer)
    answer.result("Checks of the working", verdict)
    if agrees:
        answer.note("As analysed, these agree with the main solver's results; see XS_Checks.")
    else:
        answer.warning(
            "These differ from the main solver's results. Do not use them; see XS_Checks."
        )
    if note := left_out_note(model, cases, "XS_Displacements, XS_Reactions and XS_EndForces"):
        answer.note(note)
    return sheet.sheet()


def _place_freedoms(flow: Flow, numbering: Numbering) -> None:
    model, free = numbering.model, numbering.free
    purpose = (
        f"The {free} that can move are numbered first, and then those that are held. "
        if free > 1
        else "Any that can move is numbered first, and then those that are held. "
    )
    purpose += "Each follows a global axis"
    purpose += ", or that of a turned support." if model.supports.angle.any() else "."
    if numbering.equilibrium.idle.any():
        purpose += " A rotation that nothing resists has no number."
    flow.step("Freedoms", purpose)
    flow.chart(_freedom_picture(numbering))
    used = sorted({freedom for _, freedom in numbering.places})
    table = flow.table(["Node", *(MOVEMENTS[freedom] for freedom in used)])
    for node, name in enumerate(model.nodes.names):
        numbers = [numbering.numbers.get((node, freedom)) for freedom in used]
        table.row(name, *(n if n is None else f"({n + 1}){' held' * (n >= free)}" for n in numbers))


def _freedom_picture(numbering: Numbering) -> Chart:
    model = numbering.model
    free = numbering.places[: numbering.free]
    # In space the arrow of a rotation would lie on that of a translation.
    overlap = model.structure is Structure.SPACE and any(freedom > 2 for _, freedom in free)
    as_lists = overlap or len(free) > _MOST_ARROWS
    title = "The freedoms that can move" + ("" if as_lists else ", in their positive senses")
    canvas = Canvas(model, title, max_height=320)
    canvas.members(pen=pens.SLENDER)
    canvas.supports()
    canvas.releases()
    angles = np.zeros(len(model.nodes))
    angles[model.supports.node] = model.supports.angle
    if as_lists:
        for node in dict.fromkeys(node for node, _ in free):
            numbers = ", ".join(str(n) for n, place in enumerate(free, 1) if place[0] == node)
            canvas.text(model.nodes.xyz[node], numbers, pens.font_of(pens.ACTION))
    else:
        for number, (node, freedom) in enumerate(free, 1):
            point, way = model.nodes.xyz[node], support_axes(angles)[node, freedom % 3, :3]
            if freedom < 3:
                canvas.force(point, way, str(number), leaving=True)
            else:
                canvas.moment(point, way, str(number))
    canvas.node_names()
    canvas.member_names()
    return canvas.chart()


def _shape_pictures(solution: MatrixSolution, cases: Sequence[int]) -> list[Chart]:
    diagrams = Diagrams(solution.numbering.elements, solution.basic_forces, solution.movements)
    model, charts = solution.numbering.model, []
    for case, name in zip(cases, headers_of(model.loads.cases[c] for c in cases), strict=True):
        title = f"Deflected shape ({model.settings.units.deflection}): {name}"
        canvas = sketch_canvas(model, title, abreast=len(cases) > 1)
        canvas.structure(pens.FAINT)
        canvas.deflected(diagrams, case)
        charts.append(canvas.chart())
    return charts
