"""Fixed-end moments, clockwise, each as the formula that a textbook tabulates."""

from dataclasses import dataclass, replace

import numpy as np

from xlstruct.analysis.hand_frame.joints import RZ
from xlstruct.report.formula import Cell, Expr
from xlstruct.report.functions import SUM
from xlstruct.report.number_formats import decimals_for
from xlstruct.report.parts.frame.loads import FrameLoads, Pair, along
from xlstruct.report.parts.frame.member_constants import Make, tidy
from xlstruct.report.parts.lean_table import Row, lean_table
from xlstruct.report.parts.load_block import STRAINS, Load
from xlstruct.report.parts.simple_span import SimpleSpan
from xlstruct.report.parts.sparse import ZERO, in_cell, is_zero, negated, shown
from xlstruct.report.tabulation import Header
from xlstruct.report.working import Flow

_LEGEND = (
    "Value is the formula's w, P, C, Δ or θ: the part across the member, positive where it turns "
    "the member clockwise about Start. A load lies at distances a from Start and b from End:"
)


@dataclass(frozen=True, eq=False)
class Term:
    """One cause of fixed-end moment in one member."""

    cause: str
    formula: str
    moments: Pair  # at Start and End
    value: "Expr | None" = None  # of the formula's symbol
    rotations: tuple["Expr | None", "Expr | None"] = (None, None)  # of the simple span


@dataclass(frozen=True, eq=False)
class FixedEnd:
    moments: dict[int, Expr]  # by end; an end that is left out has none
    hung: dict[int, Expr]  # H in each overhang


def place_fixed_end_moments(flow: Flow, loads: FrameLoads) -> FixedEnd:
    """With the tables that they draw on: free extensions, and the loads on any overhangs."""
    constants, model = loads.constants, loads.model
    loads.place_extensions(flow)
    if loads.frame.joints.overhangs:
        loads.place_node_forces(flow)
    result, rows = FixedEnd({}, {}), list[Row]()

    def add(member: int, terms: list[Term]) -> None:
        name, cells = model.members.names[member], []
        for term in terms:
            if not all(map(is_zero, term.moments)):
                cells.append([Cell(moment) for moment in term.moments])
                if term.value is not None and abs(term.value.number) < 1:
                    _keep_figures(term.value)
                rows.append(
                    [name, term.cause, term.formula, term.value, *term.rotations, *cells[-1]]
                )
        if len(cells) > 1:
            cells.append([Cell(SUM(column)) for column in zip(*cells, strict=True)])
            rows.append([name, "all", "sum", None, None, None, *cells[-1]])
        result.moments.update(enumerate(cells[-1] if cells else [], 2 * member))

    for member, make in enumerate(constants.makes):
        if make != Make.OVERHANG and not model.members.is_bar[member]:
            add(member, [*member_terms(loads, member), *_movement_terms(loads, member)])
    carried = dict(loads.node_forces)
    for end in loads.frame.joints.overhangs:
        add(end // 2, [_overhang_term(loads, end, carried, result)])
    _add_springs(loads, result, rows)
    headers: list[Header] = [
        "Member",
        "Due to",
        "Formula",
        "Value",
        ("θ_{1}", "rad"),
        ("θ_{2}", "rad"),
    ]
    headers += [(f"At {side}", constants.moment) for side in ("Start", "End")]
    flow.text(_LEGEND if rows else "No member has a fixed-end moment in this case.")
    lean_table(flow, headers, rows, "Fixed-end moments")
    return result


def member_terms(loads: FrameLoads, member: int) -> list[Term]:
    """Of the loads on a member, with both its ends clamped."""
    make = loads.constants.makes[member]
    term = {Make.PLAIN: _plain, Make.FLEXIBLE: _flexible, Make.INTEGRATED: _integrated}[make]
    return [term(loads, load) for load in loads.on_member[member]]


def standard_term(load: Load, length: Expr, facing: float) -> Term:
    """Of a force or couple on a prismatic member; `facing` is -1 where it is drawn leftward."""
    factor = tidy(-facing * load.direction[RZ if load.kind == "moment" else 1])
    if not factor:
        return Term(load.name, "", (ZERO, ZERO))
    w, a, b = Cell(factor * load.value), load.start, length - load.start
    if load.kind == "moment":
        moments = w * b * (2 * a - b) / length**2, w * a * (2 * b - a) / length**2
        return Term(load.name, "Cb(2a − b)/L², Ca(2b − a)/L²", moments, w)
    if load.kind == "point":
        moments = negated(w * a * b**2 / length**2), w * a**2 * b / length**2
        return Term(load.name, "−Pab²/L², +Pa²b/L²", moments, w)
    if load.whole and load.end_value is load.value:
        return Term(load.name, "∓wL²/12", (-w * length**2 / 12, w * length**2 / 12), w)
    if load.whole:
        last = factor * load.end_value
        moments = -(3 * w + 2 * last) * length**2 / 60, (2 * w + 3 * last) * length**2 / 60
        return Term(load.name, "−(3w + 2w′)L²/60, +(2w + 3w′)L²/60", moments, w)
    unit = replace(load, direction=-np.eye(6)[1] * factor)
    first, last = SimpleSpan([unit], length).end_areas()
    moments = -(4 * first - 2 * last) / length, (4 * last - 2 * first) / length
    return Term(load.name, "−∫wab²/L² da, +∫wa²b/L² da", moments)


def _plain(loads: FrameLoads, load: Load) -> Term:
    constants, member = loads.constants, load.member
    facing = float(loads.frame.facing[member])
    if load.kind == "gradient":
        curvature = constants.alpha[member] * load.value / constants.depth[member]
        moment = facing * constants.rigidity[member] * curvature
        return Term(load.name, "±EIαΔt/d" if facing > 0 else "∓EIαΔt/d", (moment, -moment))
    return standard_term(load, constants.lengths[member], facing)


def _flexible(loads: FrameLoads, load: Load) -> Term:
    """The moments that undo the end rotations of the simple span."""
    constants, start = loads.constants, 2 * load.member
    signs = loads.frame.signs[load.member, 1:].tolist()
    pairs = zip(signs, _sagging_rotations(loads, load), strict=True)
    first, last = (in_cell(sign * turn) for sign, turn in pairs)
    near, across = constants.near, constants.across[start]
    moments = near[start] * first + across * last, across * first + near[start + 1] * last
    formula = "−(k_{1}θ_{1} + k_{12}θ_{2}), simple-span θ"
    return Term(load.name, formula, (negated(moments[0]), negated(moments[1])), None, (first, last))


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
        terms.append(Term("movement", formula, moments, across))
        if start in constants.spread:
            moments = constants.spread[start] * spread, constants.spread[end] * spread
            terms.append(Term("spread", "m_{1}Δ, m_{2}Δ", moments, spread))
    for own in (start, end):
        if not joints.turns[joints.joint[own]]:
            turn = in_cell(loads.ground_rotation_at(own))
            near, far = constants.near[own] * turn, constants.across[own] * turn
            words = ("4EIθ/L", "2EIθ/L") if plain else ("kθ", "k_{12}θ")
            formula = ", ".join(words if own == start else words[::-1])
            terms.append(
                Term("rotation", formula, (near, far) if own == start else (far, near), turn)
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
    return Term("overhang", "statics: −PL, P at the outer node", moments, shown(across))


def _add_springs(loads: FrameLoads, result: FixedEnd, rows: list[Row]) -> None:
    constants, joints = loads.constants, loads.frame.joints
    for end in range(joints.member_ends, len(joints.node)):
        turn = in_cell(loads.ground_rotation_at(end))
        if not is_zero(turn):
            result.moments[end] = Cell(-constants.near[end] * turn)
            rows.append(
                [
                    constants.names[end],
                    "rotation",
                    "−Kθ",
                    turn,
                    None,
                    None,
                    result.moments[end],
                    None,
                ]
            )


def _keep_figures(value: Expr) -> None:
    """A settlement shares its column with loads a thousand times larger."""
    if isinstance(value, Cell) and abs(value.number) > 1e-9 * value.size:
        value.decimals = decimals_for(abs(value.number)) or 6
