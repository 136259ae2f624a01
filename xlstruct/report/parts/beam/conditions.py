"""A beam's unknowns and the conditions that find them."""

from dataclasses import dataclass

from xlstruct.analysis.beam_line import Joint, Restraint
from xlstruct.report.formula import as_expr
from xlstruct.report.parts.beam import brackets as rank
from xlstruct.report.parts.beam.brackets import DEFLECTION, MOMENT, SHEAR, SLOPE, Place, Term
from xlstruct.report.parts.beam.data import BeamData


@dataclass(frozen=True, eq=False)
class Condition:
    """On V, M, the slope or the deflection at a section; a spring adds a term of its own."""

    text: str
    level: int
    section: Place
    source: Restraint | Joint | None = None


class BeamConditions:
    """Unknowns are terms of size 1, each named by its `cause`."""

    def __init__(self, data: BeamData) -> None:
        self.data = data
        line, beyond = data.line, data.stops[-1].at(rank.INSIDE_RIGHT)
        self.reactions = {x: self._reaction(x) for x in line.restraints}
        self.jumps = {x: self._jump(x) for x in line.joints}
        self.statics = [
            Condition("V = 0 past the end", SHEAR, beyond),
            Condition("M = 0 past the end", MOMENT, beyond),
            *(self._at_joint(x) for x in line.joints if not x.spring),
        ]
        self.geometry = [self._at_support(x) for x in line.restraints]
        self.geometry += [self._at_joint(x) for x in line.joints if x.spring]
        self.degree = len(self.reactions) - len(self.statics)

    @property
    def legend(self) -> str:
        """A clause on the symbols that the conditions use, if they have any."""
        settles = "; s is a settlement" * any(map(self._settles, self.data.line.restraints))
        return settles + "; k is a spring's stiffness" * bool(self.data.springs)

    def unit_of(self, reaction: Term) -> str:
        return self.data.force if reaction.power else self.data.moment

    def where(self, joint: Joint) -> str:
        """Its node; with its member, where the node has another joint like it."""
        model, slides = self.data.model, joint.kind == "slide"
        alike = [
            x for x in self.data.line.joints if (x.node, x.kind == "slide") == (joint.node, slides)
        ]
        node = model.nodes.names[joint.node]
        return f"{node}, {model.members.names[joint.member]}" if len(alike) > 1 else node

    def _reaction(self, restraint: Restraint) -> Term:
        name, place = self.data.model.nodes.names[restraint.node], self.data.at_node[restraint.node]
        if restraint.turns:
            return Term(f"Mz_{{{name}}}", as_expr(-1), place, 0)
        return Term(f"R_{{{name}}}", as_expr(1), place, 1)

    def _jump(self, joint: Joint) -> Term:
        place = self._side(joint, rank.LEFT_JOINT, rank.RIGHT_JOINT)
        symbol, power = ("Δy", -2) if joint.kind == "slide" else ("Δθ", -1)
        return Term(f"{symbol}_{{{self.where(joint)}}}", as_expr(1), place, power)

    def _side(self, joint: Joint, left: int, right: int) -> Place:
        line = self.data.line
        is_left = line.members.index(joint.member) < line.nodes.index(joint.node)
        return self.data.at_node[joint.node].at(left if is_left else right)

    def _at_joint(self, joint: Joint) -> Condition:
        text = {"hinge": "M = 0", "slide": "V = 0", "spring": "M − kΔθ = 0"}[joint.kind]
        section = self._side(joint, rank.LEFT_FACE, rank.RIGHT_FACE)
        level = SHEAR if joint.kind == "slide" else MOMENT
        return Condition(f"{text} at {self.where(joint)}", level, section, joint)

    def _settles(self, restraint: Restraint) -> bool:
        moved = self.data.model.loads.settlements
        return bool((moved.value[moved.node == restraint.node] @ restraint.settles).any())

    def _at_support(self, restraint: Restraint) -> Condition:
        model = self.data.model
        moves, force = ("θ", "Mz") if restraint.turns else ("y", "R")
        settles = self._settles(restraint)
        text = f"{moves} + {force}/k" if restraint.spring else moves
        return Condition(
            f"{text} = {'s' if settles else '0'} at {model.nodes.names[restraint.node]}",
            SLOPE if restraint.turns else DEFLECTION,
            self.data.at_node[restraint.node].at(rank.ON_NODE),
            restraint,
        )
