"""Fixed-end forces: each loaded member as a simple span, then with its deformations undone."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from xlstruct.members.basic import AXIAL, M_END, M_START, MY_END, MY_START, TORQUE
from xlstruct.members.elements import Elements, build_elements
from xlstruct.members.loading import mean_tension
from xlstruct.model import Floats
from xlstruct.report.formula import Expr, combine
from xlstruct.report.matrices.data import MatrixData
from xlstruct.report.matrices.member import MemberMatrices, times, transposed
from xlstruct.report.parts.lean_table import lean_table
from xlstruct.report.parts.load_block import LoadBlock
from xlstruct.report.parts.simple_span import SimpleSpan
from xlstruct.report.parts.sparse import ZERO, in_cell, is_zero, shown
from xlstruct.report.tabulation import Header
from xlstruct.report.working import Flow


@dataclass(frozen=True, eq=False)
class Clamped:
    """One member in one case."""

    deformations: list[Expr]  # the six of the simple span
    basic: list[Expr]  # the six forces that undo them
    local: list[Expr]  # what the nodes apply, along the member's freedoms
    turned: list[Expr]  # the same along the numbered freedoms


def place_clamping(
    flow: Flow, data: MatrixData, members: Sequence[MemberMatrices]
) -> list[list[Clamped]]:
    """(cases, members)."""
    found = [list(map(_Case(block).clamped, members)) for block in data.blocks]
    loaded = [m for m in members if any(block.on_member(m.member) for block in data.blocks)]
    if not loaded:
        return found
    flow.step(
        "Fixed-end forces",
        "As a simple span held along its length at a, a loaded member extends by e and its ends "
        "turn by θ, sagging positive: wL³/24EI under a uniform load, and Pc(L² − c²)/6EIL under "
        "a point load c from the other end. Clamping undoes those, and with the span's reactions "
        "makes f_{0}. For a plain member:",
        "M_{a} = −(4θ_{a} − 2θ_{b})EI/L,    M_{b} = −(4θ_{b} − 2θ_{a})EI/L,    N_{b} = −EAe/L",
    )
    if not data.closed_form[[m.member for m in loaded]].all():
        flow.note("On a curved or varying member, f_{0} is each load times an integrated factor.")
    headers: list[Header] = ["Member", ("e", data.length)]
    headers += [(name, "rad") for name in ("θ_{a}", "θ_{b}", "Twist", "θy_{a}", "θy_{b}")]
    headers += [("N_{b}", data.force)]
    headers += [(name, data.moment) for name in ("M_{a}", "M_{b}", "T_{b}", "My_{a}", "My_{b}")]
    for name, case in zip(data.loadings.names, found, strict=False):
        rows = [(m.name, case[m.member].deformations + case[m.member].basic) for m in loaded]
        listed = [[on, *map(shown, row)] for on, row in rows if not all(map(is_zero, row))]
        lean_table(flow, headers, listed, f"Case {name}: free deformations and clamping forces")
    if not all(is_zero(force) for case in found for own in case for force in own.local):
        _place_forces(flow, data, loaded, found)
    return found


def _place_forces(
    flow: Flow, data: MatrixData, loaded: list[MemberMatrices], found: list[list[Clamped]]
) -> None:
    cases = [i for i, b in enumerate(data.blocks) if any(load.member >= 0 for load in b.loads)]
    count, headers = len(cases), [data.headers[case] for case in cases]
    table = flow.table(
        ["Along", "Unit", *headers, "Freedom", *headers],
        title="Forces of the clamps on the members",
        groups=[("", 2), ("f_{0}", count), ("Tᵀf_{0}", count + 1)],
        formats="table",
    )
    for member in loaded:
        own = [found[case][member.member] for case in cases]
        if all(is_zero(force) for case in own for force in case.local):
            continue
        table.subheading(f"Member {member.name}")
        for i, (_, freedom) in enumerate(member.freedoms):
            table.row(
                member.labels[i],
                data.force_unit(freedom),
                *(shown(case.local[i]) for case in own),
                member.number_labels[i],
                *(shown(case.turned[i]) for case in own),
            )


@dataclass(frozen=True, eq=False)
class _Case:
    block: LoadBlock

    def clamped(self, member: MemberMatrices) -> Clamped:
        if not self.block.on_member(member.member):
            nothing = [ZERO] * len(member.freedoms)
            return Clamped([ZERO] * 6, [ZERO] * 6, nothing, nothing)
        work = self._closed_form if member.data.closed_form[member.member] else self._integrated
        deformations, basic, forces = work(member)
        local = [in_cell(force) for force in forces]
        turned = [in_cell(force) for force in times(transposed(member.turn), local)]
        return Clamped(deformations, basic, local, turned)

    def _closed_form(self, member: MemberMatrices) -> tuple[list[Expr], list[Expr], list[Expr]]:
        loads = self.block.on_member(member.member)
        span, sideways = (SimpleSpan(loads, member.length, about_y) for about_y in (False, True))
        free = zip(_deformations(member, span, sideways), member.unknown, strict=True)
        deformations = [in_cell(value) if counts else ZERO for value, counts in free]
        forces = member.resisted(deformations)
        if member.member in member.data.numbering.rigid:
            forces[AXIAL] = -span.carried_area(0) / member.length  # a mean of nil, as under any EA
        basic = [in_cell(force) for force in forces]
        (y_start, y_end), (z_start, z_end) = span.end_shears(), sideways.end_shears()
        reactions = {
            (0, 0): -span.carried(0), (0, 1): y_start, (0, 2): -z_start, (0, 3): -span.carried(3),
            (1, 1): -y_end, (1, 2): z_end,
        }  # fmt: skip
        pairs = zip(member.freedoms, member.from_basic(basic), strict=True)
        return deformations, basic, [reactions.get(freedom, ZERO) + x for freedom, x in pairs]

    def _integrated(self, member: MemberMatrices) -> tuple[list[Expr], list[Expr], list[Expr]]:
        units, deformations = self._unit_elements, [ZERO] * 6
        basic = units.clamped_forces.copy()
        if member.member in member.data.numbering.rigid:
            basic[:, member.member, AXIAL] = -mean_tension(units.model)[:, member.member]
            extensions = units.initial_deformations[:, member.member, AXIAL]
            deformations[AXIAL] = in_cell(self.block.linear(extensions))
        faces = _without_round_off(units.faces(basic)[:, member.member] * [[-1.0], [1.0]])
        forces = [self.block.linear(faces[:, end, freedom]) for end, freedom in member.freedoms]
        return deformations, [ZERO] * 6, forces

    @cached_property
    def _unit_elements(self) -> Elements:
        return build_elements(self.block.unit_model)


def _without_round_off(faces: Floats) -> Floats:
    return faces * (abs(faces) > 1e-14 * abs(faces).max(axis=(1, 2), keepdims=True))


def _deformations(member: MemberMatrices, span: SimpleSpan, sideways: SimpleSpan) -> list[Expr]:
    given, length = member.given, member.length

    def total(kind: str) -> Expr:
        return combine((1, load.value) for load in span.loads if load.kind == kind)

    def over(area: Expr, rigidity: str) -> Expr:
        return area / given[rigidity] if rigidity in given else ZERO

    alpha = given.get("α", ZERO)
    bow = over(-alpha * total("gradient") * length / 2, "Depth")
    slide = over(span.couples() / length, "GAs")
    (near, far), (near_y, far_y) = span.end_areas(), sideways.end_areas()
    found = {
        AXIAL: over(span.carried_area(0), "EA")
        + alpha * total("temperature") * length
        + total("misfit"),
        M_START: over(near, "EI") + bow - slide,
        M_END: over(far, "EI") + bow + slide,
        TORQUE: over(span.carried_area(3), "GJ"),
        MY_START: over(near_y, "EIy"),
        MY_END: over(far_y, "EIy"),
    }
    return [found[force] for force in range(6)]
