"""The sheet of plastic design."""

import numpy as np

from xlstruct.analysis.plastic.design import Design
from xlstruct.model import Model, Structure
from xlstruct.report.formula import Cell, Given
from xlstruct.report.functions import MIN, SUM
from xlstruct.report.parts.plastic.collapses import LIMIT
from xlstruct.report.parts.plastic.columns import moment_unit
from xlstruct.report.parts.plastic.wording import assumptions, named, no_collapse, self_strains
from xlstruct.report.plastic_design.interaction import write_interaction
from xlstruct.report.sheet import Sheet
from xlstruct.report.working import Flow, Working


def design_sheet(design: Design, model: Model) -> Sheet:
    """`model` has the cases as typed, for the interaction diagram."""
    strength = design.sizing.strength
    page = Working("Design for collapse", "Plastic design")
    page.section("Answer")
    if design.lowest == np.inf:
        page.text(" ".join(no_collapse(strength, design.loadings.tolist())))
    elif not design.lowest:
        name = named(strength.model, design.worst)
        page.warning(f"Members go slack under {name} and leave a mechanism.")
    else:
        _write_design(page, page.reserve(), design)
    write_interaction(page, model)
    page.section("Assumptions")
    weight = "Weight goes with strength, and the loads, self weight included, stay as typed."
    strains = "A self-strain changes no collapse load, so it asks for no strength."
    is_strained = any(self_strains(strength.model, i) for i in design.loadings.tolist())
    page.bullets([weight, *[strains] * is_strained, *assumptions(strength)])
    return page.sheet()


def _factors(flow: Flow, design: Design, factors: np.ndarray, key: str) -> Cell:
    names, table = (
        design.sizing.strength.model.loads.cases,
        flow.table(["Loading", "Collapse factor"]),
    )
    cells = [
        Given(f, f"{key} {names[i]}") if f < np.inf else None
        for i, f in zip(design.loadings, factors.tolist(), strict=True)
    ]
    for loading, cell in zip(design.loadings, cells, strict=True):
        table.row(names[loading], "none" if cell is None else cell)
    return table.total("Lowest", MIN([cell for cell in cells if cell is not None]))[1]


def _write_design(flow: Flow, answer: Flow, design: Design) -> None:
    sizing, model = design.sizing, design.sizing.strength.model
    units, sections = model.settings.units, np.flatnonzero(np.isfinite(sizing.given)).tolist()
    symbol, unit = ("N_{p}", units.force) if sizing.of_bars else ("M_{p}", moment_unit(model))
    names = [model.sections.names[section] for section in sections]
    given = [
        Given(float(sizing.given[s]), f"given {name}")
        for s, name in zip(sections, names, strict=True)
    ]
    lengths = [Cell(float(sizing.lengths[section])) for section in sections]

    def weighed(values: list[Cell], key: str, title: str) -> Cell:
        product = moment_unit(model) + "²" * (not sizing.of_bars)
        headers = [("L", units.length), (symbol, unit), (f"L × {symbol}", product)]
        table = flow.table(["Section", *headers], title=title)
        for name, length, value in zip(names, lengths, values, strict=True):
            table.row(name, length, value, length * value)
        return table.total("Sum", None, None, Cell(SUM(table.column(3)), key))[3]

    flow.step(
        "In the given ratios",
        "Scaling every strength alike scales each collapse factor, so dividing them by the lowest "
        f"factor brings it to 1. The lowest is under {named(model, design.worst)}.",
        f"required {symbol} = {symbol} / λ_{{lowest}}",
    )
    lowest = _factors(flow, design, design.factors, "factor")
    required = [
        Cell(value / lowest, f"required {name}") for value, name in zip(given, names, strict=True)
    ]
    columns = {"Given": given, "Required, in these ratios": required}
    weight = weighed(required, "weight", "Required strengths, and a measure of their weight")
    if design.scales is not None and design.final_factors is not None:
        flow.step(
            "For least weight",
            "One linear program chooses all the strengths together, with a set of forces in "
            "equilibrium and within yield for each loading."
            + " Bars keep their N_{p}."
            * bool(not sizing.of_bars and model.members.is_bar.any()),
            f"least Σ L × {symbol}",
        )
        lightest = [Cell(float(sizing.given[s] * design.scales[s])) for s in sections]
        columns["For least weight"] = lightest
        least = weighed(lightest, "least weight", "Strengths of least weight")
        saving = Cell(100 * (1 - least / weight), decimals=1)
        flow.result("Saving on the given ratios", saving, "%")
        if any(not cell.number for cell in lightest):
            flow.note("A strength of 0 means that collapse alone asks nothing of that section.")
        if np.isfinite(design.final_factors).any():
            flow.text("A fresh collapse analysis with these strengths gives:")
            final = _factors(flow, design, design.final_factors, "final")
            flow.check("They carry every loading", MIN(final, 1), 1, tolerance=LIMIT)
    table = answer.table(
        ["Section", *((header, unit) for header in columns)],
        title=f"{symbol} of each section",
        formats="table",
    )
    for row in zip(names, *columns.values(), strict=True):
        table.row(*row)
    if not sizing.of_bars:
        _axial_capacities(answer, design, lowest)


def _axial_capacities(flow: Flow, design: Design, lowest: Cell) -> None:
    """The Mp above hold only with these."""
    model = design.sizing.strength.model
    used = np.union1d(model.members.section, model.members.end_section)
    used = used[np.isfinite(model.sections.Np[used])]
    if not len(used) or model.structure is Structure.GRID:
        return
    headers = ["Given", "Required, in these ratios"] + ["For least weight"] * (
        design.scales is not None
    )
    table = flow.table(
        ["Section", *((header, model.settings.units.force) for header in headers)],
        title="N_{p} that goes with it",
        formats="table",
    )
    for section in used.tolist():
        name = model.sections.names[section]
        given = Given(float(model.sections.Np[section]), f"given Np {name}")
        row = [given, Cell(given / lowest, f"required Np {name}")]
        if design.scales is not None:
            kept = np.isnan(design.sizing.given[section])
            row.append(Cell(given.number * (1.0 if kept else float(design.scales[section]))))
        table.row(name, *row)
