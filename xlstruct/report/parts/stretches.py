"""Members as stretches of one section each, with their given values: a stepped member has two."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from xlstruct.members.loading import ALONG_CHORD
from xlstruct.members.properties import compliance, property_at
from xlstruct.model import Model
from xlstruct.model.settings import M, N
from xlstruct.report.formula import Cell, Expr, Given, Operand, as_expr
from xlstruct.report.parts.lean_table import Row, lean_table
from xlstruct.report.parts.load_block import Load
from xlstruct.report.tabulation import Header
from xlstruct.report.working import Flow


@dataclass(frozen=True, eq=False)
class Stretch:
    """Keys are "EI AB", "EI AB (2)" past a step, "EA AB" for a bar, "α AB" and "Depth AB"."""

    member: int
    name: str
    start: Expr  # from the member's Start
    end: Expr
    rigidity: Cell  # EI, at Start on a taper; EA of a bar
    alpha: Cell | None  # where a load needs it
    depth: Cell | None

    def curvature(self, loads: Sequence[Load]) -> Expr:
        """That of the temperature gradients among the member's loads, sagging positive."""
        if self.alpha is None or self.depth is None:
            return as_expr(0)
        gradient = sum((x.value for x in loads if x.kind == "gradient"), as_expr(0))
        return -self.alpha * gradient / self.depth

    def extension(self, loads: Sequence[Load], length: Expr) -> Expr:
        """Its share of the temperature and misfit; `length` is the member's."""
        rise = sum((x.value for x in loads if x.kind == "temperature"), as_expr(0))
        misfit = sum((x.value for x in loads if x.kind == "misfit"), as_expr(0))
        own = self.end - self.start
        heat = as_expr(0) if self.alpha is None else self.alpha * rise * own
        return heat + (misfit if own is length else misfit * own / length)


def has_closed_form(model: Model, member: int) -> bool:
    """Straight, and uniform or stepped."""
    members = model.members
    stepped = np.isfinite(members.step[member]) and not (members.is_curved | members.is_bar)[member]
    return bool(members.is_prismatic[member] or stepped)


def stretches_of(model: Model, member: int, length: Expr, *, axial: bool) -> list[Stretch]:
    """From Start to End. `axial` says whether a uniform temperature matters."""
    members, name, strains = model.members, model.members.names[member], model.loads.strains
    closed, is_bar = has_closed_form(model, member), bool(members.is_bar[member])
    heated, bent, _ = strains.value[strains.member == member].any(axis=0)
    bounds = [as_expr(0), length]
    if closed and not members.is_prismatic[member]:
        bounds.insert(1, Given(members.step[member], f"Step {name}"))
    # A curved member's I is quoted without its secant, which its integrals allow for.
    quoted = replace(model, members=replace(members, secant=members.secant & ~members.is_curved))
    found = []
    for index, start in enumerate(bounds[:-1]):
        label, at = f"{name} (2)" if index else name, (np.array([member]), np.array([start.number]))
        soft = compliance(quoted, *at, ALONG_CHORD)[0, N if is_bar else M]
        rigidity = Given(float(f"{1 / soft:.15g}"), f"{'EA' if is_bar else 'EI'} {label}")
        alpha = Given(property_at(model, "alpha", *at)[0], f"α {label}")
        depth = Given(property_at(model, "depth", *at)[0], f"Depth {label}")
        thermal = (alpha if bent or (heated and axial) else None, depth if bent else None)
        found.append(Stretch(member, label, start, bounds[index + 1], rigidity, *thermal))
    return found


def place_members(
    flow: Flow, model: Model, stretches: Sequence[Stretch], lengths: Sequence[Operand]
) -> None:
    """A row for each stretch; a column that none needs is left out."""
    units, members, nodes = model.settings.units, model.members, model.nodes.names
    headers: list[Header] = ["Member", "Start", "End", ("L", units.length)]
    headers += [
        ("Rise", units.length),
        ("Step at", units.length),
        ("EI", f"{units.force}·{units.length}²"),
    ]
    headers += [("EA", units.force), ("α", "1/degree"), ("Depth", units.length)]
    rows: list[list[Operand | None]] = []
    for stretch in stretches:
        member, rigidity = stretch.member, stretch.rigidity
        ends = [nodes[node] for node in members.ends[member]]
        rise = float(members.rise[member]) or None
        rows.append([stretch.name])
        is_second = isinstance(stretch.start, Cell)
        rows[-1] += (
            [*[None] * 4, stretch.start] if is_second else [*ends, lengths[member], rise, None]
        )
        rows[-1] += [None, rigidity] if members.is_bar[member] else [rigidity, None]
        rows[-1] += [stretch.alpha, stretch.depth]
    lean_table(flow, headers, rows, "Members")


def place_variations(flow: Flow, model: Model, among: Iterable[int]) -> None:
    """What went into the integrals of those members whose section varies."""
    members, sections, rows = model.members, model.sections, list[Row]()
    for member in among:
        first, last = members.section[member], members.end_section[member]
        if first != last and not members.is_bar[member]:
            ratio = sections.E[last] * sections.I[last] / (sections.E[first] * sections.I[first])
            step, taper = float(members.step[member]), float(members.taper[member])
            law = (step, None) if np.isfinite(step) else (None, taper)
            rows.append([members.names[member], float(ratio), *law])
    headers: list[Header] = ["Member", "End EI / Start EI"]
    headers += [("Step at", model.settings.units.length), "Taper n"]
    is_tapered = any(row[-1] is not None for row in rows)
    title = "Varying sections" + "; along a taper the nth root of I is linear" * is_tapered
    lean_table(flow, headers, rows, title)
