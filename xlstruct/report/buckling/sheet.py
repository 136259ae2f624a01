"""The calculation sheet of buckling: every loading's factors, and the working for one."""

from collections.abc import Sequence

import numpy as np

from xlstruct.analysis.stability.buckling import MODES, Buckling
from xlstruct.analysis.stability.classical import classical_frame, plain_members
from xlstruct.model import Ints
from xlstruct.report.buckling.matrix import MOST_FREEDOMS, MemberCells, place_matrix
from xlstruct.report.buckling.pictures import mode_charts, stiffness_chart
from xlstruct.report.formula import Cell, Given
from xlstruct.report.functions import PI, SQRT
from xlstruct.report.parts import stability
from xlstruct.report.parts.lean_table import Row, lean_table
from xlstruct.report.parts.stability_functions import LiveFunctions, place_functions
from xlstruct.report.sheet import Sheet
from xlstruct.report.tabulation import Header
from xlstruct.report.working import Flow, Working

_POLE = 1e5  # of f: the member is at the load that buckles it clamped, where s and c have no value
_MOST_DRAWN = 4  # loadings


def buckling_sheet(found: Sequence[Buckling], warnings: Sequence[str]) -> Sheet:
    sheet, model = Working("Buckling", "Elastic buckling"), found[0].model
    most = _MOST_DRAWN if len(model.members) <= stability.MOST_LISTED else 1
    order = stability.to_show(model, [f.name for f in found], [-f.lowest for f in found], most)
    drawn = [found[index] for index in order if len(found[index].factors)]
    _answer(sheet, found)
    for sentence in warnings:
        sheet.warning(sentence)
    if not drawn:
        return sheet.sheet()
    worked, *others = drawn
    sheet.heading(f"Modes, loading {worked.name}")
    sheet.charts(*mode_charts(worked))
    _working(sheet, worked)
    if others:
        sheet.section("Modes under other loadings")
    for one in others:
        sheet.heading(f"Loading {one.name}")
        sheet.charts(*mode_charts(one))
    if len(found) > 1:
        sheet.note(
            f"The working is for {worked.name}. Name another loading in the setting Diagram case "
            "to see its working; XS_Buckling and XS_EffectiveLengths hold them all."
        )
    return sheet.sheet()


def _answer(flow: Flow, found: Sequence[Buckling]) -> None:
    flow.section("Answer")
    flow.text("The structure buckles when the whole of a loading is multiplied by λ.")
    flow.note(stability.SCOPE)
    remarks = [_remark(one) for one in found]
    headers = ["Loading", *(f"λ, mode {mode + 1}" for mode in range(MODES)), *[""] * any(remarks)]
    table = flow.table(headers, title="Critical load factors")
    lowest = np.fmin.reduce([one.lowest for one in found])
    for one, remark in zip(found, remarks, strict=True):
        roots = enumerate(one.factors.tolist(), 1)
        factors = [stability.factor_cell(root, f"mode {mode} {one.name}") for mode, root in roots]
        blanks = [None] * (MODES - len(factors))
        is_lowest = len(found) > 1 and one.lowest == lowest
        table.row(one.name, *factors, *blanks, *[remark] * bool(remark), strong=bool(is_lowest))
    bars = np.any([one.unchecked for one in found], axis=0)
    if bars.any():
        flow.warning(stability.unchecked_sentence(found[0].model, bars))


def _remark(found: Buckling) -> str:
    if not found.compression.any():
        return "Nothing is in compression: no buckling load"
    if not len(found.factors):
        return "No buckling load of the structure as a whole"
    return "Buckles below this load" * (found.lowest <= 1)


def _working(flow: Flow, found: Buckling) -> None:
    model, mesh, units = found.model, found.system.mesh, found.model.settings.units
    flow.step(
        f"Axial forces, loading {found.name}",
        "N is from the linear analysis, tension positive. Change the trial factor to see the "
        "stiffness fall; compression P is positive from here on.",
        "P = −λN",
    )
    for sentence in stability.tendon_sentences(model):
        flow.text(f"{sentence} λ scales the secondary force too.")
    factor = flow.given("Trial load factor", found.lowest, symbol="λ", key="factor")
    cells = _members(flow, found, factor, _chosen(found))
    functions = {model.members.names[m]: c.functions for m, c in cells.items() if c.functions}
    if functions:
        flow.step("Stability functions", "Compression softens a member, and tension stiffens it.")
        place_functions(flow, functions, units.force)
        others = ~plain_members(mesh, found.force) & ~mesh.has_no_inertia
        if others.any():
            flow.note(
                f"For {stability.named(model, others)} these are a guide only, from the greatest "
                "force and EI at mid-length. The factors above allow in full for taper, curve, "
                "shear and a force that varies along a member."
            )
    flow.step(
        "Stiffness of the structure", "At a critical factor the structure has no stiffness left."
    )
    _matrix(flow, found, cells)
    flow.chart(stiffness_chart(found))
    _effective_lengths(flow, found, cells)


def _chosen(found: Buckling) -> Ints:
    """All the members, or of a large structure those nearest their Euler load."""
    severity = np.nan_to_num(found.compression * found.lengths**2 / found.rigidity)
    return stability.listed(severity)


def _members(flow: Flow, found: Buckling, factor: Cell, chosen: Ints) -> dict[int, MemberCells]:
    model, units, first = found.model, found.model.settings.units, found.system.mesh.first
    forces = np.where(
        found.compression > 0, -found.compression, np.maximum.reduceat(found.force, first)
    )
    headers: list[Header] = ["Member", ("L", units.length)]
    headers += [("EI", f"{units.force}·{units.length}²"), ("N", units.force), ("P", units.force)]
    rows: list[Row] = []
    cells = {}
    for member in chosen.tolist():
        name, value = model.members.names[member], float(found.rigidity[member])
        length, force = (
            Cell(float(found.lengths[member])),
            Given(float(forces[member]), f"N {name}"),
        )
        rigidity, thrust = Given(value, f"EI {name}") if value > 0 else None, Cell(-factor * force)
        rows.append([name, length, rigidity, force, thrust])
        live = None if rigidity is None else LiveFunctions.of(name, thrust, rigidity, length)
        if live and abs(live.f.number) > _POLE:
            live = None
        cells[member] = MemberCells(length, force, thrust, rigidity, live)
    lean_table(flow, headers, rows)
    if len(chosen) < len(model.members):
        flow.note(f"Of {len(model.members):,} members, the {len(chosen)} with the highest P/PE.")
    return cells


def _matrix(flow: Flow, found: Buckling, cells: dict[int, MemberCells]) -> None:
    frame = classical_frame(found.system.mesh, found.force, found.slack_members)
    if frame is None or len(frame.freedoms) > MOST_FREEDOMS or len(cells) < len(frame.force):
        flow.text(
            f"The matrix is written out for up to {MOST_FREEDOMS} independent movements, where s "
            "and c describe every member. XS_Checks confirms these factors by counting the roots."
        )
    elif frame.functions(found.lowest * (1 + 1e-4)).clamped_roots.any():
        flow.text(
            "A member buckles between nodes that do not move, at P = 4P_{E}, where its s is "
            "infinite. The stiffness matrix of the nodes does not show that, so it is left out."
        )
    else:
        place_matrix(flow, frame, cells)


def _effective_lengths(flow: Flow, found: Buckling, cells: dict[int, MemberCells]) -> None:
    pushed = [
        (member, own, own.rigidity)
        for member, own in cells.items()
        if found.compression[member] and own.rigidity is not None
    ]
    if not pushed:
        return
    units = found.model.settings.units
    flow.step(
        "Effective lengths",
        "Each is the length of a pin-ended strut that buckles at the member's force in mode 1. A "
        "lightly loaded member has a long one, because it takes little part in the mode.",
        "L_{e} = π√(EI/P_{cr}),   P_{cr} = −λ_{cr}N",
    )
    critical = flow.given("Critical load factor", found.lowest, symbol="λ_{cr}")
    table = flow.table(["Member", ("P_{cr}", units.force), ("L_{e}", units.length), "K = L_{e}/L"])
    for member, own, rigidity in pushed:
        name = found.model.members.names[member]
        thrust = Cell(-critical * own.force)
        effective = Cell(PI() * SQRT(rigidity / thrust), f"Le {name}")
        table.row(name, thrust, effective, Cell(effective / own.length, decimals=2))
