"""Fixed-end moments, clockwise, each as the formula that a textbook tabulates."""

from dataclasses import dataclass, replace

import numpy as np

from xlstruct.analysis.hand_frame.joints import RZ
from xlstruct.report.formula import Cell, Expr
from xlstruct.report.functions import SUM
from xlstruct.report.number_formats import decimals_for
from xlstruct.report.parts.frame.loads import FrameLoads, Pair, along
from xlstruct.report.parts.frame.member_constants import MemberConstants
from xlstruct.report.parts.frame.member_data import Make, tidy
from xlstruct.report.parts.lean_table import Row, lean_table
from xlstruct.report.parts.load_block import STRAINS, Load
from xlstruct.report.parts.simple_span import SimpleSpan
from xlstruct.report.parts.sparse import ZERO, in_cell, is_zero, negated, shown
from xlstruct.report.tabulation import Header
from xlstruct.report.working import Flow

_ACROSS = "w and P are the parts across the member, positive if they turn it clockwise about Start."
_LEGEND = {
    "w": _ACROSS,
    "P": _ACROSS,
    "C": "A couple C is clockwise.",
    "Δ": "Δ is how far End moves across the chord, clockwise, relative to Start.",
    "θ": "θ is a clockwise turn of the support.",
}
_MORE_LEGEND = {
    "w′": "The load varies from w at Start to w′ at End.",
    "b²": "A load lies a from Start and b from End.",
    "Cb": "A load lies a from Start and b from End.",
    "m_{1}Δ": "In a spread it is how far the ends move apart.",
    "simple-span": "θ_{1} and θ_{2} are the clockwise turns of its ends as a simple span.",
}


@dataclass(frozen=True, eq=False)
class Term:
    """One cause of fixed-end moment in one member."""

    cause: str
    formula: str
    moments: Pair  # at Start and End
    symbol: str = ""  # the one in the formula whose value is listed
    value: "Expr | None" = None
    rotations: tuple["Expr | None", "Expr | None"] = (None, None)  # of the simple span


@dataclass(frozen=True, eq=False)
class FixedEnd:
    moments: dict[int, Expr]  # by end; an end that is left out has none
    hung: dict[int, Expr]  # H in each overhang


def place_fixed_end_moments(flow: Flow, loads: FrameLoads) -> FixedEnd:
    """With the tables that they draw on: free extensions, and the loads on any overhangs."""
    constants, model = loads.constants, loads.model
    loads.place_extensions(flow)
    loads.place_movements(flow)
    if loads.frame.joints.overhangs:
        loads.place_node_forces(flow)
    result, listed = FixedEnd({}, {}), list[tuple[str, Term]]()

    def add(member: int, terms: list[Term]) -> None:
        terms = [
            replace(term, moments=(Cell(term.moments[0]), Cell(term.moments[1])))
            for term in terms
            if not all(map(is_zero, term.moments))
        ]
        if len(terms) > 1:
            first, last = (Cell(SUM([term.moments[side] for term in terms])) for side in (0, 1))
            terms.append(Term("all", "sum", (first, last)))
        listed.extend((model.members.names[member], term) for term in terms)
        result.moments.update(enumerate(terms[-1].moments if terms else (), 2 * member))

    for member, make in enumerate(constants.makes):
        if make != Make.OVERHANG and not model.members.is_bar[member]:
            add(member, [*_load_terms(loads, member), *_movement_terms(loads, member)])
    carried = dict(loads.node_forces)
    for end in loads.frame.joints.overhangs:
        add(end // 2, [_overhang_term(loads, end, carried, result)])
    for end in range(loads.frame.joints.member_ends, len(loads.frame.joints.node)):
        if not is_zero(turn := in_cell(loads.ground_rotation_at(end))):
            result.moments[end] = moment = Cell(-constants.near[end] * turn)
            listed.append(
                (constants.names[end], Term("rotation", "−Kθ", (moment, ZERO), "θ", turn))
            )
    _place_terms(flow, constants, listed)
    return result


def _place_terms(flow: Flow, constants: MemberConstants, listed: list[tuple[str, Term]]) -> None:
    if not listed:
        flow.text("No member has a fixed-end moment in this case.")
        return
    force, length, moment = constants.force, constants.length, constants.moment
    units = {"w": f"{force}/{length}", "P": force, "C": moment, "Δ": length, "θ": "rad"}
    units["Δt"] = "degrees"
    legend = [_LEGEND.get(term.symbol, "") for _, term in listed]
    legend += [text for x, text in _MORE_LEGEND.items() if any(x in t.formula for _, t in listed)]
    if any(legend):
        flow.text(" ".join(filter(None, dict.fromkeys(legend))))
    rows: list[Row] = []
    for name, term in listed:
        _keep_figures(term.value)
        value = (None, None) if term.value is None else (term.value, units[term.symbol])
        rows.append(
            [name, term.cause, term.formula, *value, *term.rotations, *map(shown, term.moments)]
        )
    headers: list[Header] = ["Member", "Due to", "Formula", "Value", "Unit"]
    headers += [("θ_{1}", "rad"), ("θ_{2}", "rad"), ("At Start", moment), ("At End", moment)]
    lean_table(flow, headers, rows, "Fixed-end moments")


def _load_terms(loads: FrameLoads, member: int) -> list[Term]:
    """Of the loads on a member, with both its ends clamped."""
    make = loads.constants.makes[member]
    term = {Make.PLAIN: _plain, Make.FLEXIBLE: _flexible, Make.INTEGRATED: _integrated}[make]
    return [term(loads, load) for load in loads.on_member[member]]


def _standard_term(load: Load, length: Expr, facing: float) -> Term:
    """Of a force or couple on a prismatic member; `facing` is -1 where it is drawn leftward."""
    factor = tidy(-facing * load.direction[RZ if load.kind == "moment" else 1])
    if not factor:
        return Term(load.name, "", (ZERO, ZERO))
    w, a, b = Cell(factor * load.value), load.start, length - load.start
    if load.kind == "moment":
        moments = w * b * (2 * a - b) / length**2, w * a * (2 * b - a) / length**2
        return Term(load.name, "Cb(2a − b)/L², Ca(2b − a)/L²", moments, "C", w)
    if load.kind == "point":
        moments = negated(w * a * b**2 / length**2), w * a**2 * b / length**2
        return Term(load.name, "−Pab²/L², +Pa²b/L²", moments, "P", w)
    if load.whole and load.end_value is load.value:
        return Term(load.name, "∓wL²/12", (-w * length**2 / 12, w * length**2 / 12), "w", w)
    if load.whole:
        last = factor * load.end_value
        moments = -(3 * w + 2 * last) * length**2 / 60, (2 * w + 3 * last) * length**2 / 60
        return Term(load.name, "−(3w + 2w′)L²/60, +(2w + 3w′)L²/60", moments, "w", w)
    unit = replace(load, direction=-np.eye(6)[1] * factor)
    first, last = SimpleSpan([unit], length).end_areas()
    moments = -(4 * first - 2 * last) / length, (4 * last - 2 * first) / length
    return Term(load.name, "−∫wab²/L² da, +∫wa²b/L² da", moments, "w", w)


def _plain(loads: FrameLoads, load: Load) -> Term:
    constants, member = loads.constants, load.member
    facing = float(loads.frame.facing[member])
    if load.kind == "gradient":
        curvature = constants.alpha[member] * load.value / constants.depth[member]
        moment = facing * constants.rigidity[member] * curvature
        formula = "±EIαΔt/d" if facing > 0 else "∓EIαΔt/d"
        return Term(load.name, formula, (moment, -moment), "Δt", Cell(load.value))
    return _standard_term(load, constants.lengths[member], facing)


def _flexible(loads: FrameLoads, load: Load) -> Term:
    """The moments that undo the end rotations of the simple span."""
    constants, start = loads.constants, 2 * load.member
    signs = loads.frame.signs[load.member, 1:].tolist()
    pairs = zip(signs, _sagging_rotations(loads, load), strict=True)
    first, last = (in_cell(sign * turn) for sign, turn in pairs)
    near, across = constants.near, constants.across[start]
    moments = near[start] * first + across * last, across * first + near[start + 1] * last
    formula = "−(k_{1}θ_{1} + k_{12}θ_{2}), simple-span θ"
    return Term(
        load.name, formula, (negated(moments[0]), negated(moments[1])), "", None, (first, last)
    )


def _sagging_rotations(loads: FrameLoads, load: Load) -> Pair:
    constants, member = loads.constants, load.member
    length, rigidity = constants.lengths[member], constants.rigidity[member]
    if not loads.model.members.is_prismatic[member]:
        turns = loads.unit_elements.load_deformations[:, member, 1:3].T
        if load.kind in STRAINS:
            return loads.block.linear(turns[0], load), loads.block.linear(turns[1], load)
        first, last = (loads.block.linear(turn * rigidity.number, load) for turn in turns)
        return first / rigidity, last / rigidity
    if load.kind == "gradient":
        turn = -constants.alpha[member] * load.value * length / (2 * constants.depth[member])
        return turn, turn
    span = SimpleSpan([load], length)
    first, last = span.end_areas()
    slide = span.couples() / (constants.shear[member] * length) if member in constants.shear else 0
    return first / rigidity - slide, last / rigidity + slide


def _integrated(loads: FrameLoads, load: Load) -> Term:
    first, last = (loads.clamped(load.member, load, weights) for weights in np.eye(3)[1:])
    return Term(load.name, "load × factor, by integration", (first, last))


def _movement_terms(loads: FrameLoads, member: int) -> list[Term]:
    """Of settlement, and of the changes of length that move the nodes."""
    constants, joints, terms = loads.constants, loads.frame.joints, []
    start, end, plain = 2 * member, 2 * member + 1, constants.is_plain(2 * member)
    if loads.moves_nodes:
        across, spread = map(in_cell, loads.apart(member))
        moments = constants.displaced(start, across), constants.displaced(end, across)
        formula = "−6EIΔ/L²" if plain else "−(k + k_{12})Δ/L"
        terms.append(Term("movement", formula, moments, "Δ", across))
        if start in constants.spread:
            moments = constants.spread[start] * spread, constants.spread[end] * spread
            terms.append(Term("spread", "m_{1}Δ, m_{2}Δ", moments, "Δ", spread))
    for own in (start, end):
        if not joints.turns[joints.joint[own]]:
            turn = in_cell(loads.ground_rotation_at(own))
            near, far = constants.near[own] * turn, constants.across[own] * turn
            words = ("4EIθ/L", "2EIθ/L") if plain else ("kθ", "k_{12}θ")
            formula = ", ".join(words if own == start else words[::-1])
            terms.append(
                Term("rotation", formula, (near, far) if own == start else (far, near), "θ", turn)
            )
    return terms


def _overhang_term(loads: FrameLoads, end: int, carried: dict[int, Pair], so_far: FixedEnd) -> Term:
    """`carried` is the force on each node from all that hangs beyond it. It is passed inward."""
    joints, (member, side) = loads.frame.joints, divmod(end, 2)
    tip, root = int(joints.node[end]), int(joints.node[end ^ 1])
    force, (x, y) = carried.get(tip, (ZERO, ZERO)), loads.model.axes[member, :2]
    outward = 1.0 if side else -1.0
    beyond = [so_far.moments.get(other, ZERO) for other in joints.columns[tip] if other != end]
    at_tip = loads.couple(tip) - sum(beyond, ZERO)
    across = in_cell(along(-outward * loads.frame.facing[member] * y, force))
    at_root = negated(across * loads.constants.lengths[member] + at_tip)
    so_far.hung[member] = along(outward * x, force)
    before = carried.get(root, (ZERO, ZERO))
    carried[root] = before[0] + force[0], before[1] + force[1]
    moments = (at_root, at_tip) if side else (at_tip, at_root)
    return Term("overhang", "statics: −PL, P at the outer node", moments, "P", shown(across))


def _keep_figures(value: Expr | None) -> None:
    """A settlement shares its column with loads, and couples, of quite another size."""
    if isinstance(value, Cell) and abs(value.number) > 1e-9 * value.size:
        value.decimals = decimals_for(abs(value.number))
        if value.decimals is None and abs(value.number) < 1:
            value.decimals = 6
