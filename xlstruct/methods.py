"""The registry of methods: the Analyses setting, the ribbon and `xsTable` all read it."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Reach:
    """The largest model that a method takes, set so that it ends within a few minutes.

    A loading is a combination, or a case where there are none.
    """

    members: int
    with_twenty: int = 0  # the members at which it would take 20 loadings, each worked afresh
    growth: int = 1  # the work of one loading goes as this power of the members
    instead: str = "the stiffness method takes any size"

    def most_loadings(self, members: int) -> int:
        return max(int(20 * self.with_twenty**self.growth // members**self.growth), 1)

    def refusal(self, members: int, loadings: int) -> str:
        """Empty for a model that is taken."""
        if members > self.members:
            limit = f"it takes up to {self.members:,} members, and this model has {members:,}"
        elif self.with_twenty and loadings > (most := self.most_loadings(members)):
            limit = (
                f"with {members:,} members it takes up to {most:,} of the {loadings:,} "
                "combinations or cases, so keep those that govern"
            )
        else:
            return ""
        return f"{limit}; {self.instead}."


@dataclass(frozen=True)
class Method:
    name: str  # as typed in the Analyses setting
    module: str  # under xlstruct.report; imported only when the method runs
    group: str  # on the ribbon
    purpose: str
    table_list: str = ""  # its look-up tables, without the XS_ prefix, between spaces
    reach: Reach | None = None  # none where it takes any size, or counts something else

    @property
    def tables(self) -> tuple[str, ...]:
        return tuple(self.table_list.split())

    @property
    def label(self) -> str:
        return self.name.capitalize()


_COLLAPSE = Reach(6000, with_twenty=2500, growth=2)

# fmt: off
METHODS = {method.name: method for method in (
    Method("stiffness", "stiffness", "Elastic", "Reactions, forces, deflections and their diagrams",
           "Structure Reactions Displacements EndForces Extremes Stations Envelope "
           "ReactionEnvelope Slack"),
    Method("force", "force", "Elastic", "The force method, from a released structure",
           "Redundants Flexibility"),
    Method("unit load", "unit_load", "Elastic", "Chosen deflections, by virtual work", "UnitLoad"),
    Method("slope deflection", "slope_deflection", "Elastic",
           "Joint rotations and sways, by the slope-deflection equations", "SlopeDeflection"),
    Method("distribution", "distribution", "Elastic", "Moment distribution, with sway",
           "Distribution"),
    Method("serviceability", "serviceability", "Elastic",
           "Deflection of spans and drift of storeys, against their limits", "Serviceability"),
    Method("plastic", "plastic", "Plastic", "The collapse load, proved from above and below",
           "Collapse Mechanism", _COLLAPSE),
    Method("hinges", "hinges", "Plastic", "The order in which hinges form, up to collapse",
           "Hinges CollapseDisplacements HingeRotations",
           Reach(4000, with_twenty=450, growth=2, instead="'plastic' takes more")),
    Method("shakedown", "shakedown", "Plastic", "The limits under repeated loads", "Shakedown",
           Reach(6000)),
    Method("plastic design", "plastic_design", "Plastic", "The Mp that each section needs",
           "PlasticDesign", _COLLAPSE),
    Method("influence", "influence", "Moving loads", "Influence lines, and vehicles on them",
           "Influence Moving MovingEnvelope"),
    Method("pattern", "pattern", "Moving loads", "A load case placed on the worst spans",
           "PatternEnvelope"),
    Method("buckling", "buckling", "Stability", "Critical load factors and their modes",
           "Buckling EffectiveLengths", Reach(25_000, with_twenty=5000)),
    Method("second order", "second_order", "Stability", "Forces and deflections with P-Δ and P-δ",
           "SecondOrderReactions SecondOrderDisplacements SecondOrderEndForces "
           "SecondOrderExtremes Amplification", Reach(50_000, with_twenty=25_000)),
    Method("failure", "failure", "Stability", "The Rankine and elastic-plastic failure loads",
           "Failure", Reach(6000, with_twenty=2100, instead="'buckling' takes more")),
    Method("prestress", "prestress", "Elastic", "Primary and secondary moments of tendons",
           "Prestress"),
    Method("model test", "model_test", "Moving loads",
           "An influence line from a model's measured deflections", "ModelTest"),
    Method("joints", "joints", "Hand methods", "A determinate truss, joint by joint"),
    Method("sections", "method_of_sections", "Hand methods",
           "Chosen bars of a truss, each from one cut"),
    Method("force coefficients", "force_coefficients", "Hand methods",
           "A plane or space truss, by force per length"),
    Method("macaulay", "macaulay", "Hand methods", "A beam's deflection, in bracket terms"),
    Method("conjugate beam", "conjugate_beam", "Hand methods",
           "Slopes and deflections from the M/EI load"),
    Method("column analogy", "column_analogy", "Hand methods",
           "A single bay, arch or ring, as a short column"),
    Method("elastic centre", "elastic_centre", "Hand methods",
           "A bay, arch or ring, by uncoupled redundants"),
    Method("no-shear", "no_shear", "Hand methods", "Sway of a symmetric bay, in one distribution"),
    Method("direct distribution", "direct_distribution", "Hand methods",
           "Lin's method, with no iteration"),
    Method("plastic distribution", "plastic_distribution", "Hand methods",
           "A lower bound, by balancing moments",
           reach=Reach(200, with_twenty=1000, instead="'plastic' takes more")),
    Method("matrices", "matrices", "Hand methods", "The stiffness method laid open"),
)}
# fmt: on
