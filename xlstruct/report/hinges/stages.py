"""The stages of a hinge-by-hinge analysis, each of which is an elastic analysis."""

import numpy as np

from xlstruct.analysis.plastic.sequence import Sequence
from xlstruct.analysis.plastic.strength import Kind
from xlstruct.analysis.stiffness import solve
from xlstruct.members.piecewise import evaluate
from xlstruct.model import Floats
from xlstruct.report.formula import Cell, Given, Operand
from xlstruct.report.number_formats import decimals_for
from xlstruct.report.parts.plastic.columns import moment_unit, tidy
from xlstruct.report.parts.plastic.wording import self_strains
from xlstruct.report.tabulation import TableBuilder
from xlstruct.report.working import Flow

MOST_STAGED = 14  # hinges


def write_stages(flow: Flow, sequence: Sequence) -> Cell:
    """Returns the factor at which the last hinge forms."""
    model, events = sequence.strength.model, sequence.events
    bends = [event.kind == Kind.HINGE for event in events]
    force, rate_of = ("M", "m") if any(bends) else ("N", "n")
    flow.step("Stage by stage", _purpose(bends), f"Δλ = ({force}_{{yield}} − {force}) / {rate_of}")
    headers = [
        (f"Hinge {number}", moment_unit(model))
        if is_hinge
        else (f"Bar {number}", model.settings.units.force)
        for number, is_hinge in enumerate(bends, 1)
    ]
    table = flow.table(["Stage", "λ", *headers], labels=2)
    limits = [
        Given(e.moment if e.kind == Kind.HINGE else e.axial, f"yield {i}")
        for i, e in enumerate(events, 1)
    ]
    table.row(f"{force}_{{yield}}", None, *limits)
    factor: Operand = 0
    forces: list[Operand] = [0] * len(events)
    before = 0.0
    reached: Floats = np.zeros(len(events))
    for stage, state in enumerate(dict.fromkeys(event.state for event in events), 1):
        now, rise = (
            _at_hinges(sequence, sequence.section_forces(state)),
            sequence.factors[state] - before,
        )
        change = tidy(now - reached, abs(now).max())
        rates = [Cell(rate) for rate in (change / rise).tolist()]
        if stage == 1:
            rates = _by_cause(table, sequence, change / rise, rate_of) or rates
        ending = next(i for i, event in enumerate(events) if event.state == state)
        live = abs(change[ending]) > 1e-4 * abs(now[ending])
        step = Cell((limits[ending] - forces[ending]) / rates[ending] if live else float(rise))
        table.row(f"{stage}: Δλ and {rate_of}", step, *rates, rule=True)
        totals = [Cell(old + step * rate) for old, rate in zip(forces, rates, strict=True)]
        factor = total = Cell(factor + step)
        table.row(f"{stage}: λ and {force}", total, *totals, strong=True)
        forces, before, reached = list(totals), before + rise, now
    # A short stage must keep enough figures for its line to be checked.
    for cell in table.column(1):
        cell.decimals = decimals_for(sequence.factor, 5)
    _write_notes(flow, sequence)
    return total


def _purpose(bends: list[bool]) -> str:
    if not any(bends):
        return (
            "In each stage the yielded bars take no more, and an elastic analysis gives the rise "
            "n in each force for a unit rise in λ. The stage ends when one more bar yields."
        )
    return (
        "In each stage the hinges so far act as pins, and an elastic analysis gives the rise m in "
        "each moment for a unit rise in λ. The stage ends when one more section yields."
        + " For a bar, read N for M."
        * (not all(bends))
    )


def _at_hinges(sequence: Sequence, forces: Floats) -> Floats:
    """M where each hinge forms, and N in each bar, from the (2, pieces, powers) of both."""
    events = sequence.events
    moment, axial = evaluate(forces[:, [e.piece for e in events]], np.array([e.t for e in events]))
    return np.where([event.kind == Kind.HINGE for event in events], moment, axial)


def _by_cause(table: TableBuilder, sequence: Sequence, rates: Floats, symbol: str) -> list[Cell]:
    """The first stage's rates, as those of the forces plus those of any self-strain."""
    strength, model, case = sequence.strength, sequence.strength.model, sequence.case
    cause = self_strains(model, case)
    if not cause or model.members.may_go_slack.any():
        return []
    forces = solve(model.with_loads(model.loads.forces_only())).response.forces[case]
    unknown, loading = (
        forces[strength.equilibrium.equations.unknowns],
        np.eye(len(model.loads.cases)),
    )
    loaded = tidy(_at_hinges(sequence, strength.forces(unknown, loading[case])), abs(rates).max())
    strained = tidy(rates - loaded, abs(rates).max())
    of_loads = table.row(f"{symbol} of the loads", None, *loaded.tolist(), rule=True)[2:]
    cells = [Cell(value, f"self-strain {i}") for i, value in enumerate(strained.tolist(), 1)]
    table.row(f"{symbol} of {cause if ' ' not in cause else 'self-strain'}", None, *cells)
    return [Cell(a + b) for a, b in zip(of_loads, cells, strict=True)]


def _write_notes(flow: Flow, sequence: Sequence) -> None:
    model, events = sequence.strength.model, sequence.events
    if sequence.case in model.loads.primary.case:
        flow.note(
            "Of prestress, only the secondary forces count. The primary ones, −P and −P e, are "
            "internal to a section whose strength includes its tendon."
        )
    if any(map(sequence.has_travelled, events)):
        flow.note(
            "Each M is where its hinge formed, so it falls below M_{p} as the hinge travels on, "
            "and m is then the mean over the stage."
        )
    if any(event.kind == Kind.HINGE and event.extension for event in events):
        flow.note("Axial force reduces M_{p}, so a hinge's moment goes on changing after it forms.")
