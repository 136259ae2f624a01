"""Half of a symmetric frame on a sheet: its factors, and a load split in two and rejoined."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from xlstruct.analysis.distribution.halves import ANTISYMMETRIC, SYMMETRIC, Half, HalfCycles
from xlstruct.analysis.hand_frame.mirror import Mirror
from xlstruct.model.requests.distribution import DistributionRequest
from xlstruct.report.chart import Chart
from xlstruct.report.drawing import Canvas, pens
from xlstruct.report.formula import Expr, as_expr
from xlstruct.report.functions import SUM
from xlstruct.report.parts.cycles.schemes import columns_of, scheme_with
from xlstruct.report.parts.cycles.steps import place_settled
from xlstruct.report.parts.cycles.table import Scheme
from xlstruct.report.parts.frame.loads import FrameLoads
from xlstruct.report.parts.frame.member_constants import MemberConstants
from xlstruct.report.parts.frame.member_data import SIDES
from xlstruct.report.parts.sparse import ZERO, is_zero
from xlstruct.report.working import Flow

NAMES = {SYMMETRIC: "Symmetric", ANTISYMMETRIC: "Antisymmetric"}
TWINS_NOTE = (
    " Each mirror image takes its stiffness from its twin, so the structure stays symmetric."
)


@dataclass(frozen=True, eq=False)
class Part:
    """The symmetric or the antisymmetric part of a table's opening moments, on the half."""

    sign: int
    fixed_end: Mapping[int, Expr]
    couples: Mapping[int, Expr]


def twins_of(mirror: Mirror) -> dict[str, str]:
    """The keys of the given values that must stay alike, for `MemberConstants`."""
    model, symmetry, pairs = mirror.frame.model, mirror.symmetry, []
    for member, name in enumerate(model.members.names):
        image = model.members.names[symmetry.member[member]]
        pairs += [(f"{x} {name}", f"{x} {image}") for x in ("L", "EI", "EA", "GAs")]
        sides = zip(SIDES, SIDES[::-1] if symmetry.reversed[member] else SIDES, strict=True)
        pairs += [(f"{own} spring {name}", f"{other} spring {image}") for own, other in sides]
    for name, node in zip(model.nodes.names, symmetry.node, strict=True):
        pairs.append((f"Krz {name}", f"Krz {model.nodes.names[node]}"))
    return {key: min(key, other) for key, other in pairs}


def is_always_symmetric(mirror: Mirror, loads: FrameLoads) -> bool:
    """Whatever their values: the loads are all uniform, and square to members across the axis."""
    return not (mirror.is_level or mirror.is_skew) and all(
        load.member >= 0
        and mirror.crosses[2 * load.member]
        and not loads.model.members.rise[load.member]
        and load.whole
        and load.end_value is load.value
        and not load.direction[0]
        for load in loads.block.loads
    )


def half_sketch(mirror: Mirror) -> Chart:
    model, kept = mirror.frame.model, mirror.kept[: mirror.frame.joints.member_ends]
    canvas = Canvas(model, "The half that is worked", max_height=240 + 100 * (len(kept) > 24))
    canvas.supports()
    canvas.releases()
    for end, is_kept in enumerate(kept):
        x = model.lengths[end // 2] * abs(end % 2 - np.linspace(0, 0.5, 9))
        canvas.stroke(
            canvas.at(np.full(len(x), end // 2), x), pens.MEMBER if is_kept else pens.FAINT
        )
    xyz, along = model.nodes.xyz, np.eye(3)[0 if mirror.is_level else 1]
    middles = (xyz + xyz[mirror.symmetry.node]) / 2
    middles, beyond = middles[np.argsort(middles @ along)], 0.07 * model.size * along
    axis = middles if mirror.is_skew else middles[[0, -1]]
    canvas.stroke(np.vstack([axis[0] - beyond, axis, axis[-1] + beyond]), pens.DASHED)
    canvas.node_names()
    return canvas.chart()


class HalfTables:
    def __init__(
        self, constants: MemberConstants, cycles: HalfCycles, request: DistributionRequest
    ) -> None:
        self._constants, self._cycles, self._request = constants, cycles, request
        self.mirror = cycles.halves[SYMMETRIC].mirror
        self.schemes = {sign: _scheme(half, constants) for sign, half in cycles.halves.items()}
        self.history: dict[str, list[float]] = {}

    def split(
        self, flow: Flow, fixed_end: Mapping[int, Expr], couples: Mapping[int, Expr]
    ) -> list[Part]:
        """Into its two parts; one that is nil whatever the data is left out."""
        signs = (SYMMETRIC, ANTISYMMETRIC)
        scheme, mirror = self.schemes[ANTISYMMETRIC], self.mirror
        if not fixed_end and not couples:
            return []
        table = scheme.table(flow, f"Split into parts ({scheme.unit})")

        def parts(
            label: str, values: Mapping[int, Expr], places: Mapping[int, int], image: np.ndarray
        ) -> dict[int, dict[int, Expr]]:
            """`places` is the column of each key of `values`."""
            places = {k: end for k, end in places.items() if k in values or image[k] in values}
            if not places:
                return {sign: {} for sign in signs}
            nil = dict.fromkeys(scheme.ends, ZERO)
            ours = {end: values.get(key, ZERO) for key, end in places.items()}
            theirs = {end: values.get(image[key], ZERO) for key, end in places.items()}
            own = table.row(f"{label}, a", nil | ours, rule=True)
            other = table.row("Image, b", nil | theirs)
            found: dict[int, dict[int, Expr]] = {}
            for sign in signs:
                halved = {
                    end: own[end] / 2 if image[key] == key else (own[end] + sign * other[end]) / 2
                    for key, end in places.items()
                    if image[key] != key or sign == ANTISYMMETRIC
                }
                row = table.row(f"{NAMES[sign]}, (a {'+' if sign > 0 else '−'} b)/2", halved)
                found[sign] = {key: row[end] for key, end in places.items() if end in halved}
            return found

        moments = parts("FEM", fixed_end, {end: end for end in scheme.ends}, mirror.end)
        firsts = {key: joint.ends[0] for key, joint in scheme.joints.items()}
        turning = parts("Couple", couples, firsts, mirror.joint)
        return [Part(s, moments[s], turning[s]) for s in signs if moments[s] or turning[s]]

    def as_it_is(self, fixed_end: Mapping[int, Expr], sign: int) -> Part:
        """Of moments that have only the one part."""
        ends, on_axis = self.schemes[sign].joint_of, self.mirror.on_axis
        return Part(
            sign, {e: m / 2 if on_axis[e] else m for e, m in fixed_end.items() if e in ends}, {}
        )

    def distribute(self, flow: Flow, part: Part, name: str, index: int) -> Mapping[int, Expr]:
        """`index` is the table's, among those of the cycles."""
        name = f"{name}, {NAMES[part.sign].lower()}"
        scheme, schedule = self.schemes[part.sign], self._cycles.schedule(part.sign, index)
        table = place_settled(
            flow, scheme, self._request, part.fixed_end, part.couples, schedule, name
        )
        opening = [*part.fixed_end.values(), *part.couples.values()]
        if all(abs(moment.number) <= 1e-11 * moment.size for moment in opening):
            flow.note("This part is nil for the data as analysed; it is here for other data.")
        else:
            self.history[name] = table.unbalance
        return table.moments

    def join(self, flow: Flow, parts: Mapping[int, Mapping[int, Expr]]) -> Mapping[int, Expr]:
        """The moments of the whole frame, from those of the half by the sign of each part."""
        scheme, image = columns_of(self._constants), self.mirror.end
        table, rows = scheme.table(flow, f"The whole structure ({scheme.unit})"), []
        for sign, half in parts.items():
            whole = {int(image[end]): sign * moment for end, moment in half.items()}
            whole |= {end: 2 * m if image[end] == end else m for end, m in half.items()}
            if len(parts) == 1:
                return table.row(NAMES[sign], dict.fromkeys(scheme.ends, ZERO) | whole, total=True)
            rows.append(table.row(NAMES[sign], whole))
        sums = {end: SUM([row[end] for row in rows]) if rows else ZERO for end in scheme.ends}
        return table.row("Sum", sums, total=True)


def _scheme(half: Half, constants: MemberConstants) -> Scheme:
    scheme, mirror = scheme_with(half.factors, constants), half.mirror
    stiffness, carry_over = dict(scheme.stiffness), dict(scheme.carry_over)
    for end in (end for end in scheme.ends if not is_zero(constants.near.get(end))):
        if mirror.crosses[end] and constants.is_plain(end):
            rigidity, length = constants.rigidity[end // 2], constants.lengths[end // 2]
            stiffness[end] = (4 + 2 * half.sign) * rigidity / length
        elif mirror.crosses[end]:
            stiffness[end] = constants.near[end] + half.sign * constants.across[end]
        elif mirror.on_axis[end]:
            stiffness[end] = as_expr(stiffness[end]) / 2
        elif scheme.far.get(end, end ^ 1) != end ^ 1:
            carry_over[end] = half.sign * constants.carry_over(end)
    return replace(scheme, stiffness=stiffness, carry_over=carry_over)
