"""One load case of a beam or rigid frame: what reaches its nodes, and how the propped frame moves.

Each member passes its loads to its nodes as a simple span does. On a straight member the lever
rule shares out the load along it too, so its axial force H is the mean of N.
"""

from collections import defaultdict
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product

import numpy as np

from xlstruct.analysis.hand_frame.frame import locked
from xlstruct.analysis.hand_frame.joints import RZ
from xlstruct.analysis.hand_frame.pieced import elements_of
from xlstruct.members.elements import Elements
from xlstruct.model import Floats
from xlstruct.model.settings import N
from xlstruct.report.formula import Cell, Expr
from xlstruct.report.parts.frame.member_constants import MemberConstants
from xlstruct.report.parts.frame.member_data import Make, tidy
from xlstruct.report.parts.lean_table import Row, lean_table
from xlstruct.report.parts.load_block import STRAINS, Load, LoadBlock, load_block
from xlstruct.report.parts.simple_span import SimpleSpan
from xlstruct.report.parts.sparse import ZERO, in_cell, is_zero, negated, shown, weighted
from xlstruct.report.tabulation import Header
from xlstruct.report.working import Flow

Pair = tuple[Expr, Expr]


def along(direction: Floats, vector: "Pair | list[Expr]") -> Expr:
    return weighted(zip(map(tidy, direction[:2]), vector, strict=True))


@dataclass(frozen=True, eq=False)
class Passed:
    """What a simple span puts on its Start and End nodes, along the x and y of its chord."""

    x: Pair
    y: Pair


class FrameLoads:
    """It places the case's loads on `data`; the `place_` methods add what follows from them."""

    def __init__(self, data: Flow, constants: MemberConstants, case: int) -> None:
        self.constants, self.frame, self.case = constants, constants.frame, case
        self.model = model = constants.model
        self.name = model.loads.cases[case]
        integrated = np.array([make == Make.INTEGRATED for make in constants.makes])
        movable = model.members.is_prismatic & ~integrated
        self.block: LoadBlock = load_block(data, model, case, constants.lengths, movable=movable)
        self.on_member: dict[int, list[Load]] = defaultdict(list)
        self.loaded_nodes = {load.node for load in self.block.loads if load.node >= 0}
        for load in self.block.loads:
            self.on_member[load.member].append(load)
        self.extensions: dict[int, Expr] = {}  # free, of straight members
        self.passed: dict[int, Passed] = {}
        self.node_forces: dict[int, Pair] = {}  # along X and Y
        self._is_placed = False
        self._pass_on()

    @cached_property
    def unit_elements(self) -> Elements:
        """A case for a unit of each load, for the members that have no closed form."""
        return elements_of(locked(self.block.unit_model))

    def clamped(self, member: int, load: Load, weights: Floats) -> Expr:
        """A weighted sum of a member's three forces with its ends clamped, by integration."""
        forces = self.unit_elements.clamped_forces[:, member, :3] * self.frame.signs[member]
        total = self.block.linear(_cleaned(forces @ weights), load)
        rigidity = self.constants.rigidity[member]
        return total * rigidity / rigidity.number if load.kind in STRAINS else total

    def simple_span(self, member: int) -> SimpleSpan:
        return SimpleSpan(self.on_member[member], self.constants.lengths[member])

    @property
    def moves_nodes(self) -> bool:
        """Whether any node can move while the sways are propped."""
        return bool(self.frame.sways.influence.nnz)

    def couple(self, node: int, freedom: int = RZ) -> Expr:
        """Applied to a node, clockwise."""
        return self._clockwise(node, freedom, False)

    def ground_rotation(self, node: int, freedom: int = RZ) -> Expr:
        """Clockwise."""
        return self._clockwise(node, freedom, True)

    def ground_rotation_at(self, end: int) -> Expr:
        return self.ground_rotation(int(self.frame.joints.node[end]), self.frame.freedom(end))

    def settlement(self, node: int, axis: int) -> Expr:
        """Along an axis of the node's support."""
        if node not in self.loaded_nodes:
            return ZERO
        moved = [self.block.at_node(node, i, settlement=True) for i in (0, 1)]
        return along(self.frame.sways.axes[node, axis], moved)

    def movement(self, weights: dict[int, Floats]) -> Expr:
        """A weighted sum of some nodes' movements along X and Y, in the propped frame."""
        influence, count = self.frame.sways.influence, 2 * len(self.model.nodes)
        factors: dict[int, float] = defaultdict(float)
        for node, weight in weights.items():
            for axis in (0, 1):
                row = slice(*influence.indptr[2 * node + axis :][:2])
                for cause, value in zip(influence.indices[row], influence.data[row], strict=True):
                    factors[int(cause)] += weight[axis] * value
        settled = [(f, self.settlement(*divmod(i, 2))) for i, f in factors.items() if i < count]
        grown = [(f, self.extensions.get(i - count, ZERO)) for i, f in factors.items()]
        return weighted((tidy(factor), cause) for factor, cause in settled + grown)

    def apart(self, member: int) -> Pair:
        """In the propped frame: how far End moves across the chord (clockwise), and along it."""
        start, end = self.model.members.ends[member].tolist()
        x, y = self.model.axes[member, :2]
        across = -self.frame.facing[member] * y
        return self.movement({end: across, start: -across}), self.movement({end: x, start: -x})

    def hinged_thrust(self, member: int) -> Expr:
        """H in the propped frame, with no end moments, of a member that may change its length."""
        constants, loads = self.constants, self.on_member[member]
        if member not in constants.thrust:  # an axial release leaves it to statics
            first, last = self.passed[member].x if member in self.passed else (ZERO, ZERO)
            return negated(first) if self.model.members.released[member, 0, N] else last
        stretch = self.apart(member)[1]
        if constants.makes[member] == Make.BAR:
            return constants.thrust[member] * (stretch - self.extensions.get(member, 0))
        weights = np.append(1.0, -self.frame.thrust_per_moment[member])
        loaded = sum((self.clamped(member, load, weights) for load in loads), ZERO)
        return loaded + constants.thrust[member] * stretch

    def place_node_forces(self, flow: Flow) -> None:
        """Once; it does nothing when called again."""
        if self._is_placed:
            return
        self._is_placed, model, unit = True, self.model, self.constants.force
        rows = [
            [model.members.names[member], *map(shown, (*passed.y, *passed.x))]
            for member, passed in self.passed.items()
        ]
        headers: list[Header] = ["Member"]
        headers += [(f"{axis} at {side}", unit) for axis in "yx" for side in ("Start", "End")]
        title = "Loads that each member passes to its nodes as a simple span, in its own axes"
        lean_table(flow, headers, rows, title, "table")
        rows = [[model.nodes.names[n], *map(shown, pair)] for n, pair in self.node_forces.items()]
        title = "Total loads P at the nodes"
        lean_table(flow, ["Node", ("Along X", unit), ("Along Y", unit)], rows, title, "table")

    def _pass_on(self) -> None:
        model = self.model
        terms: dict[int, list[list[tuple[float, Expr]]]] = defaultdict(lambda: [[], []])
        for node, axis in product(self.loaded_nodes, (0, 1)):
            terms[node][axis].append((1.0, self.block.at_node(node, axis)))
        for member, ends in enumerate(model.members.ends.tolist()):
            if any(load.kind not in STRAINS for load in self.on_member[member]):
                passed = self.passed[member] = self._passed(member)
                for side, axis in product((0, 1), (0, 1)):
                    x, y = map(tidy, model.axes[member, :2, axis])
                    terms[ends[side]][axis] += [(x, passed.x[side]), (y, passed.y[side])]
        for node, (along_x, along_y) in sorted(terms.items()):
            pair = in_cell(weighted(along_x)), in_cell(weighted(along_y))
            if not all(map(is_zero, pair)):
                self.node_forces[node] = pair

    def _clockwise(self, node: int, freedom: int, settlement: bool) -> Expr:
        if node not in self.loaded_nodes:
            return ZERO
        return negated(self.block.at_node(node, freedom, settlement=settlement))

    def _passed(self, member: int) -> Passed:
        is_bar = self.model.members.is_bar[member]
        if self.model.members.rise[member] or (is_bar and self.constants.makes[member] != Make.BAR):
            faces = self.unit_elements.simple_span[:, member, :, :2] * [[1.0], [-1.0]]
            faces = np.where(abs(faces) < 1e-13 * abs(faces).max(), 0.0, faces)
            x, y = ([self.block.linear(faces[:, side, i]) for side in (0, 1)] for i in (0, 1))
        else:
            span = self.simple_span(member)
            first, last = span.end_shears()
            y = [negated(first), last]
            # Loads along the chord are shared out just as loads across it are.
            turned = [_across(load) for load in span.loads if load.direction[0]]
            first, last = SimpleSpan(turned, span.length).end_shears()
            x = [negated(first), last]
        return Passed((in_cell(x[0]), in_cell(x[1])), (in_cell(y[0]), in_cell(y[1])))

    def place_extensions(self, flow: Flow) -> None:
        """Once; it does nothing when called again."""
        if self.extensions:
            return
        constants, rows = self.constants, list[Row]()
        for member, name in enumerate(self.model.members.names):
            loads = [x for x in self.on_member[member] if x.kind in ("temperature", "misfit")]
            if loads and (self.frame.rigid[member] or constants.makes[member] == Make.BAR):
                self.extensions[member] = Cell(sum((self._extension(x) for x in loads), ZERO))
                rows.append([name, self.extensions[member]])
        headers: list[Header] = ["Member", ("αtL + e", constants.length)]
        lean_table(flow, headers, rows, "Free extensions, from temperature and misfit")

    def place_movements(self, flow: Flow) -> None:
        """Of the propped frame, unless the settlements are all that moves."""
        if not self.frame.sways.influence.nnz:
            return
        settled = {load.node for load in self.block.loads if load.kind == "settlement"}
        moved = {
            node: [self.movement({node: axis}) for axis in np.eye(2)]
            for node in range(len(self.model.nodes))
        }
        moved = {node: pair for node, pair in moved.items() if not all(map(is_zero, pair))}
        if moved.keys() - settled:
            rows = [[self.model.nodes.names[n], *map(shown, pair)] for n, pair in moved.items()]
            headers = [(f"u along {axis}", self.constants.length) for axis in "XY"]
            title = "Movements from settlement and free extension" + ", with the props held" * bool(
                self.frame.sways
            )
            lean_table(flow, ["Node", *headers], rows, title, "table")

    def _extension(self, load: Load) -> Expr:
        constants, member = self.constants, load.member
        if load.kind == "misfit":
            return load.value
        if member in constants.alpha:
            return constants.alpha[member] * load.value * constants.lengths[member]
        return self.block.linear(self.unit_elements.load_deformations[:, member, 0], load)


def _across(load: Load) -> Load:
    return replace(load, direction=np.eye(6)[1] * load.direction[0])


def _cleaned(effects: Floats) -> Floats:
    return np.where(abs(effects) < 1e-14 * abs(effects).max(initial=0), 0.0, effects)
