"""Bracket terms on the page: in a live table, and written out in figures."""

from collections.abc import Sequence
from dataclasses import replace
from math import factorial

from xlstruct.report.drawing import figures
from xlstruct.report.formula import Cell
from xlstruct.report.parts.beam.brackets import Term
from xlstruct.report.parts.beam.data import BeamData
from xlstruct.report.parts.precision import four_figures
from xlstruct.report.working import Flow

POWERS = ("⁰", "", "²", "³", "⁴", "⁵")
_MOST_WRITTEN = 24  # terms in a written-out equation


def place_terms(flow: Flow, data: BeamData, terms: Sequence[Term], title: str) -> list[Term]:
    """Returns those that act, each with its size in a cell of the table."""
    terms = [term for term in terms if term.place.x is not data.stops[-1].x or term.power < 2]
    if not terms:
        return []
    per_length = f"{data.force}/{data.length}"
    units = (data.moment, data.force, per_length, f"{per_length}²")
    table = flow.table(["From", "c", "Unit", ("a", data.length), "n"], title=title)
    placed = []
    for term in terms:
        size = Cell(term.size)
        four_figures([size])  # its column mixes dimensions
        table.row(term.cause, size, units[term.power], term.place.x, term.power)
        placed.append(replace(term, size=size))
    return placed


def write_out(
    flow: Flow,
    data: BeamData,
    left: str,
    terms: Sequence[Term],
    level: int,
    unknown: Sequence[Term] = (),
) -> None:
    """In figures, like terms gathered; those that are zero all along the beam are left out."""
    span = data.stops[-1].x.number
    parts = [(term, term.size.number, term.cause) for term in unknown]
    parts += [(term, size, figures(abs(size))) for term, size in _gathered(terms, span)]
    parts = [
        (term, size, name)
        for term, size, name in parts
        if term.power + level >= 0 and term.place.x.number < span * (1 - 1e-9)
    ]
    parts.sort(key=lambda part: (part[0].power < 0, part[0].place.x.number))
    if len(parts) > _MOST_WRITTEN:
        flow.note(f"{left} has {len(parts)} terms, too many to write out.")
        return
    text = " ".join(
        f"{'−' if size < 0 else '+'}\u00a0{term_text(term, level, name)}"
        for term, size, name in parts
    )
    flow.equation(f"{left} = {text.removeprefix('+').strip() or '0'}")


def term_text(term: Term, level: int, size: str) -> str:
    power, start = term.power + level, term.place.x.number
    if not power and not start:
        return size
    bracket = f"⟨x\u00a0−\u00a0{figures(start)}⟩" if start else "\u00a0x"
    product = bracket.strip() if size == "1" else size + bracket
    return product + POWERS[power] + f"/{factorial(power)}" * (power > 1)


def _gathered(terms: Sequence[Term], span: float) -> list[tuple[Term, float]]:
    """One of each set of like terms, with their total size; round-off is left out."""
    like: dict[tuple[float, int], list[Term]] = {}
    for term in terms:
        like.setdefault((round(term.place.x.number / span, 9), term.power), []).append(term)
    totals = [(each[-1], sum(term.size.number for term in each)) for each in like.values()]
    weights = [abs(size) * span**term.power for term, size in totals]
    floor = 1e-10 * max(weights, default=0)
    return [pair for pair, weight in zip(totals, weights, strict=True) if weight > floor]
