"""One case's member loads on simple spans: end forces, areas, free deformations and joint loads.

Prismatic members take closed forms of the given values. The rest take each value times a
coefficient, integrated along the member.
"""

from collections import defaultdict
from functools import cached_property

import numpy as np

from xlstruct.analysis.force import Released
from xlstruct.members.basic import AXIAL, M_END, M_START, MY_END, MY_START, TORQUE
from xlstruct.members.elements import build_elements
from xlstruct.members.pieces import cut
from xlstruct.members.statics import SENSE, Statics
from xlstruct.model import REACTIONS, SECTION_FORCES, Floats
from xlstruct.model.settings import MY, VZ, M, N, T, V
from xlstruct.report.formula import Cell, Expr
from xlstruct.report.functions import SUM
from xlstruct.report.parts.end_forces import at_section
from xlstruct.report.parts.load_block import STRAINS, Load, LoadBlock
from xlstruct.report.parts.simple_span import SimpleSpan
from xlstruct.report.parts.sparse import ZERO, in_cells, is_zero, linear, shown
from xlstruct.report.parts.virtual_work.data import ORDINATES, RIGIDITIES, Data
from xlstruct.report.working import Flow

# ("end", end, section force), ("area", section force, ordinate) or (a strain, 0, ordinate).
Key = tuple[str, int, int]
_DEFORMATIONS = {
    AXIAL: "e", M_START: "θ_{a}", M_END: "θ_{b}", TORQUE: "φ", MY_START: "θy_{a}", MY_END: "θy_{b}",
}  # fmt: skip


class Spans:
    def __init__(self, flow: Flow, data: Data, block: LoadBlock, name: str) -> None:
        self.data, self.block, self.model = data, block, data.model
        self._totals: dict[int, dict[Key, Expr]] = defaultdict(dict)
        self.symbols: set[str] = set()  # over its tables' columns
        on_members = [load for load in block.loads if load.member >= 0]
        forces = [load for load in on_members if load.kind not in STRAINS]
        strains = [load for load in on_members if load.kind in STRAINS]
        self._place(flow, f"{name}: member loads on simple spans", forces)
        self._place(flow, f"{name}: free extensions e and end rotations θ", strains)
        self.joint_loads = self._joint_loads(flow, name)

    def get(self, member: int, key: Key) -> Expr:
        return self._totals[member].get(key, ZERO)

    def span(self, member: int, *, about_y: bool = False) -> SimpleSpan:
        return SimpleSpan(self.block.on_member(member), self.data.lengths[member], about_y)

    def chord_forces(self, member: int, end: int, *, inside: bool) -> list[Expr]:
        """Section forces in the chord's axes: on the face at the node, or past any load there."""
        forces = [self.get(member, ("end", end, force)) for force in range(6)]
        place = end * self.model.lengths[member]
        for load in self.block.on_member(member) if inside else ():
            if load.kind in ("point", "moment") and abs(load.start.number - place) <= 1e-12 * place:
                signs = (2 * end - 1) * SENSE * load.direction
                forces = [x + linear([s], [load.value]) for x, s in zip(forces, signs, strict=True)]
        return forces

    def offsets(self, released: Released) -> list[Expr]:
        """What the loaded simple spans already give of each released force and each redundant."""
        offsets = [ZERO] * len(released.conditions)
        for index, force in enumerate(released.conditions):
            if force.member >= 0:
                end, inside = force.end(self.model), index >= len(released.system.releases)
                forces = self.chord_forces(force.member, end, inside=inside)
                offsets[index] = at_section(self.model, force.member, end, forces)[force.force]
        return offsets

    def _place(self, flow: Flow, title: str, loads: list[Load]) -> None:
        rows = [(load, self._effects(load)) for load in sorted(loads, key=lambda x: x.member)]
        keys = sorted({key for _, row in rows for key in row}, key=_order)
        if not keys:
            return
        columns = list(dict.fromkeys(map(_column, keys)))
        headers = [effect_header(self.data, column) for column in columns]
        self.symbols |= {symbol for symbol, _ in headers}
        table = flow.table(["Member", "Load", *headers], title=title, labels=2)
        for member in dict.fromkeys(load.member for load, _ in rows):
            name, parts = self.model.members.names[member], defaultdict(list)
            own = [(load, row) for load, row in rows if load.member == member]
            for load, row in own:
                cells = {key: Cell(expr) for key, expr in row.items()}
                by_column = {_column(key): cell for key, cell in cells.items()}
                table.row(name, load.name, *map(by_column.get, columns))
                for key, cell in cells.items():
                    parts[key].append(cell)
            summed = len(own) > 1 and own[0][0].kind not in STRAINS
            totals: dict[Key, Expr] = {
                key: Cell(SUM(x)) if summed else sum(x, ZERO) for key, x in parts.items()
            }
            if summed:
                table.row(name, "all", *map(totals.get, columns), strong=True)
            self._totals[member] |= totals

    def _effects(self, load: Load) -> dict[Key, Expr]:
        if not self.model.members.is_prismatic[load.member]:
            found = self._integrated(load)
        else:
            found = self._free(load) if load.kind in STRAINS else self._closed_forms(load)
        return {
            key: expr
            for key, expr in found.items()
            if not is_zero(expr) and (key[0] != "area" or self._matters(key[1], load.member))
        }

    def _matters(self, force: int, member: int) -> bool:
        """The area of N also settles axial forces in straight members that keep their length."""
        if not self.data.integrates:
            return False
        is_straight = not self.model.members.is_curved[member]
        if self.model.members.is_bar[member] and force != N and not self._has_point_in(member):
            return False
        return self.data.strains(force, member) or (force == N and is_straight)

    def _has_point_in(self, member: int) -> bool:
        """A bar bends only for a deflection that is sought within it."""
        points = self.model.loads.points
        return bool(((points.member == member) & (points.row < 0)).any())

    def _closed_forms(self, load: Load) -> dict[Key, Expr]:
        length = self.data.lengths[load.member]
        span, sideways = SimpleSpan([load], length), SimpleSpan([load], length, about_y=True)
        found = {
            ("end", 0, N): span.carried(0),
            ("end", 0, T): span.carried(3),
            ("area", N, AXIAL): span.carried_area(0),
            ("area", T, TORQUE): span.carried_area(3),
            ("area", V, M_START): ZERO - span.couples() / length,
            ("area", V, M_END): span.couples() / length,
        }
        for end in (0, 1):
            found["end", end, V] = span.end_shears()[end]
            found["end", end, VZ] = ZERO - sideways.end_shears()[end]
            found["area", M, M_START + end] = span.end_areas()[end]
            found["area", MY, MY_START + end] = sideways.end_areas()[end]
        return found

    def _free(self, load: Load) -> dict[Key, Expr]:
        member, data = load.member, self.data
        if load.kind == "misfit":
            return {("misfit", 0, AXIAL): load.value}
        growth = data.alpha(member) * load.value * data.lengths[member]
        if load.kind == "temperature":
            return {("temperature", 0, AXIAL): growth}
        return {
            ("gradient", 0, end): -growth / (2 * data.depth(member)) for end in (M_START, M_END)
        }

    def _integrated(self, load: Load) -> dict[Key, Expr]:
        return {
            key: self.block.linear(values[:, load.member], load)
            for key, values in self._coefficients.items()
            if (key[0] == load.kind if load.kind in STRAINS else key[0] not in STRAINS)
        }

    @cached_property
    def _coefficients(self) -> dict[Key, Floats]:
        """(values, members) of each effect."""
        model = self.block.unit_model
        statics, faces = Statics(cut(model)), build_elements(model).simple_span
        shapes = self.data.unit_shapes(statics)
        weighted = statics.forces(faces[:, :, 0]) * self.data.weights(statics)
        ends = without_noise(faces * SENSE, abs(faces).max(axis=(2, 3), keepdims=True))
        found: dict[Key, Floats] = {
            ("end", e, f): ends[:, :, e, f] for e in (0, 1) for f in (N, V, VZ, T)
        }
        for ordinate, shape in enumerate(shapes):
            areas = integrated(statics, shape * weighted)
            free = integrated(statics, shape * statics.free_strains).sum(axis=2)
            found |= {("area", force, ordinate): areas[..., force] for force in RIGIDITIES}
            found |= {(kind, 0, ordinate): free for kind in STRAINS}
        return found

    def _joint_loads(self, flow: Flow, name: str) -> list[list[Expr]]:
        """(nodes, 6), global: the loads on them, and what the simple spans pass on."""
        model, freedoms = self.model, self.model.structure.freedoms
        loads = [
            [self.block.at_node(node, f) for f in range(6)] for node in range(len(model.nodes))
        ]
        for member in list(self._totals):
            for end, node in enumerate(model.members.ends[member]):
                forces = self.chord_forces(member, end, inside=False)
                turn = np.kron(np.eye(2), model.axes[member].T) * SENSE * (1 - 2 * end)
                for freedom in freedoms:
                    loads[node][freedom] += linear(turn[freedom], forces)
        if not any(self._totals.values()):
            return loads
        cells = in_cells(loads)
        rows = [
            (label, row)
            for label, row in zip(model.nodes.names, cells, strict=True)
            if not all(map(is_zero, row))
        ]
        used = [f for f in freedoms if any(not is_zero(row[f]) for _, row in rows)]
        if rows:
            headers = [(REACTIONS[f], self.data.force if f < 3 else self.data.moment) for f in used]
            table = flow.table(["Node", *headers], title=f"{name}: loads on the joints")
            for label, row in rows:
                table.row(label, *(shown(row[f]) for f in used))
        return cells


def effect_header(data: Data, key: Key) -> tuple[str, str]:
    """Its symbol and unit."""
    kind, first, second = key
    if kind == "end":
        unit = data.moment if second == T else data.force
        return f"{SECTION_FORCES[second]}_{{{'ab'[first]}}}", unit
    if kind != "area":
        return _DEFORMATIONS[second], data.length if second == AXIAL else "rad"
    # Lengths: one for the integral, two for a moment and its weight, less one for a moment's unit.
    power = 1 + 2 * (first >= T) - (second != AXIAL)
    unit = data.force + ("", f"·{data.length}", f"·{data.length}²", f"·{data.length}³")[power]
    if first == M and second in (M_START, M_END):
        return f"A_{{{'ab'[second - M_START]}}}", unit
    return f"A({SECTION_FORCES[first]}, {ORDINATES[second]})", unit


def integrated(statics: Statics, per_length: Floats) -> Floats:
    return without_noise(statics.total(per_length), statics.total(abs(per_length)))


def without_noise(values: Floats, size: Floats) -> Floats:
    return values * (abs(values) > 1e-12 * size)


def _column(key: Key) -> Key:
    return (STRAINS[0], *key[1:]) if key[0] in STRAINS else key


def _order(key: Key) -> tuple[bool, int, int]:
    kind, first, second = key
    return (False, second, first) if kind == "end" else (True, -first, second)
