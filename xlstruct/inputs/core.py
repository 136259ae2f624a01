"""The tables and settings that every model shares, with the other names that people give them."""

from dataclasses import replace

from xlstruct.inputs import units as u
from xlstruct.inputs.schema import (
    Column,
    TableSpec,
    choice,
    flag,
    meaning,
    name,
    names,
    number,
    text,
)
from xlstruct.methods import METHODS
from xlstruct.model import MOVEMENTS, REACTIONS

# Headers that stand for a column only where nothing better does.
VAGUE = (
    "ID",
    "Name",
    "No",
    "Number",
    "Label",
    "Mark",
    "Load",
    "Load name",
    "Profile",
    "Support",
    "Point",
    "Beam",
)
_OWN = VAGUE[:6]

LOAD_TYPES = (
    "point", "moment", "distributed", "settlement", "temperature", "gradient", "misfit",
    "self weight",
)  # fmt: skip
DIRECTIONS = (
    "down", "X", "Y", "Z", "local x", "local y", "local z", "projected down", "projected X",
    "projected Y", "projected Z", "RX", "RY", "RZ",
)  # fmt: skip
SPRINGS = ("Kx", "Ky", "Kz", "Krx", "Kry", "Krz")


def _also(*nouns: str) -> tuple[str, ...]:
    """Joint, Joint ID, Joint name and so on."""
    return tuple(f"{noun} {tail}" for noun in nouns for tail in ("", *_OWN))


def _doubtful(*groups: tuple[str, str]) -> dict[str, str]:
    return {header: remedy for headers, remedy in groups for header in headers.split(", ")}


_NODE, _MEMBER = _also("Node", "Joint"), _also("Member", "Element", "Bar", "Beam")
_SWITCHES = ("Include, Included, Active, Enabled, Use, Apply, On, Ignore, Exclude, Skip",
             "Every row is read: delete those that do not apply.")  # fmt: skip
_UNITS = ("Unit, Units", "Put the unit in the header, as in [kN], or after the number.")

SETTINGS = (
    text("Project", "For the title block", "Project name", "Job name"),
    text("Title", "For the title block"),
    text("Job", "For the title block", "Job no", "Job number"),
    text("Engineer", "For the title block", "Designer", "Designed by", "By"),
    text("Checker", "For the title block", "Checked by", "Checked"),
    text("Revision", "For the title block", "Rev"),
    choice("Structure", "A plane structure lies in X-Y, a grid in X-Z", ("plane", "grid", "space"),
           "Structure type", synonyms=meaning(
               plane="2D, plane frame, plane truss, planar", grid="grillage",
               space="3D, space frame, space truss")),
    choice("Force unit", "Of results, and of numbers typed with no unit", tuple(u.FORCE_UNITS),
           "Force units", "Force", synonyms=meaning(
               N="newton, newtons", kN="kilonewton, kilonewtons", kgf="kg", tf="t, tonne, tonnes",
               lbf="lb, lbs, pound, pounds", kip="kips, k")),
    choice("Length unit", "Of results, and of numbers typed with no unit", tuple(u.LENGTH_UNITS),
           "Length units", "Length", synonyms=meaning(
               mm="millimetre, millimetres, millimeter, millimeters", ft="foot, feet",
               m="metre, metres, meter, meters", **{"in": "inch, inches"})),
    text("Deflection unit", "For result tables and diagrams, such as mm", "Deflection units",
         "Displacement unit", "Displacement units"),
    text("Moment unit", "For result tables and diagrams, such as kip·ft", "Moment units"),
    replace(names("Analyses", "Methods, with commas between", "Analysis", "Methods", "Method"),
            choices=tuple(METHODS)),
    flag("Axial deformation", "no: frame members keep their length", "Axial deformations"),
    number("Stations", "Points reported along each member, ends included"),
    name("Diagram case", "The case or combination that the diagrams show first"),
)  # fmt: skip
DOUBTFUL_SETTINGS = _doubtful(
    ("Unit, Units, Unit system", "Use the settings Force unit and Length unit."),
    ("Self weight", "Add a row of Type self weight to Loads."),
    ("Shear deformation", "Give As and G in Sections, or leave As blank."),
    ("P-delta", "Name second order in the Analyses setting."),
)

_SETTINGS = TableSpec("Settings", (
    text("Setting", "What is set", "Settings", "Name", "Parameter", "Option", "Key", "Item",
         required=True),
    text("Value", "Blank takes the default", "Values", required=True),
    replace(text("Unit", "Of a number under Value", "Units"), listed=False),
), ("Setting", "Options"))  # fmt: skip

_NODES = TableSpec("Nodes", (
    name("Node", "A name for the joint", *_NODE, *_OWN, "Point", required=True),
    *(number(axis, hint, u.LENGTH, f"{axis} coordinate", f"{axis} coord", f"Coord {axis}")
      for axis, hint in (("X", "To the right"), ("Y", "Up"), ("Z", "Toward the viewer"))),
), ("Node", "Joints", "Joint", "Coordinates"), doubtful=_doubtful(
    _UNITS, ("Support, Restraint, Fixity", "Supports go in the Supports table."),
    ("Hinge, Hinged, Internal hinge, Pin, Pinned, Release",
     "For a hinge, use the Release column of Members."),
), suspect=_doubtful(
    _SWITCHES, (", ".join((*REACTIONS, "Px, Py, Load")), "Loads go in the Loads table."),
    (", ".join((*MOVEMENTS, *SPRINGS)), "Supports go in the Supports table."),
))  # fmt: skip

_SECTIONS = TableSpec("Sections", (
    name("Section", "A name for the section", *_also("Section", "Property"), *_OWN, required=True),
    number("E", "Young's modulus", u.STRESS, "Modulus", "Young's modulus", "Elastic modulus",
           "Modulus of elasticity", "E modulus"),
    number("A", "Area. Blank: a frame member keeps its length", u.AREA, "Area", "Ax"),
    number("I", "Second moment of area about z", u.INERTIA, "Iz", "Izz", "Inertia",
           "Moment of inertia", "Second moment of area", "Second moment"),
    replace(number("Ix", "Taken as I in a plane structure", u.INERTIA, "Ixx"), listed=False),
    number("Iy", "Second moment of area about y, for space frames", u.INERTIA, "Iyy"),
    number("J", "Torsion constant. Blank: no torsional stiffness", u.INERTIA, "It",
           "Torsion constant"),
    number("G", "Shear modulus, needed with As or J", u.STRESS, "Shear modulus"),
    number("As", "Shear area along y. Blank: no shear deformation", u.AREA, "Shear area", "Av",
           "Asy", "Avy"),
    number("Mp", "Plastic moment. Blank: never yields", u.MOMENT, "Plastic moment", "Mpl"),
    number("Np", "Axial capacity. Blank: never yields", u.FORCE, "Axial capacity", "Npl",
           "Squash load"),
    number("Shape factor", "Plastic over elastic modulus. Blank: 1"),
    number("Alpha", "Thermal strain per degree", u.EXPANSION, "α", "Thermal expansion", "CTE"),
    number("Depth", "Between the faces, for a temperature gradient", u.LENGTH),
    number("Weight", "Force per length, for self weight", u.LINE_LOAD, "Self weight"),
), ("Section", "Properties", "Section properties"), doubtful=_doubtful(
    _UNITS, ("EI, EA, GJ", "Give E, A, I, G and J in columns of their own."),
))  # fmt: skip


def _member_end(end: str, *others: str) -> Column:
    """Also Node i, Joint 1, N1, From node and so on."""
    tags, nouns = (end, *others), ("node", "joint", "N")
    spelt = [f"{tag} {noun}" for tag in tags for noun in nouns]
    spelt += [f"{noun} {tag}" for tag in tags for noun in nouns]
    hint = f"The node at its {end.lower()}"
    return name(end, hint, *others[:2], *spelt, refers="Nodes", required=True)


_RELEASES = "Any of axial, shear, torsion, moment, with commas between"
_MEMBERS = TableSpec("Members", (
    name("Member", "A name for the member", *_MEMBER, *_OWN, required=True),
    _member_end("Start", "i", "From", "1", "A"),
    _member_end("End", "j", "To", "2", "B"),
    name("Section", "Its section", *_also("Section", "Property"), "Start section", "Profile",
         refers="Sections", required=True),
    choice("Type", "Blank: frame. Tension and compression members go slack",
           ("frame", "truss", "tension", "compression"), "Member type", "Element type", "Kind",
           synonyms=meaning(frame="beam, column", truss="bar, pin-ended, pin-jointed",
                            tension="tension only, cable", compression="compression only")),
    choice("Release", "A bending hinge at this end", ("start", "end", "both", "none"), "Releases",
           "Hinge", "Hinges", "Moment release",
           synonyms=meaning(start="i", end="j", both="both ends, start end, start and end, ij",
                            none="no, rigid")),
    names("Start release", _RELEASES, "Start releases", "Release start", "Release i"),
    names("End release", _RELEASES, "End releases", "Release end", "Release j"),
    number("Start spring", "Moment per radian. Blank: rigid", u.ROTATIONAL_STIFFNESS),
    number("End spring", "Moment per radian. Blank: rigid", u.ROTATIONAL_STIFFNESS),
    name("End section", "For a tapered or stepped member", refers="Sections"),
    number("Taper", "I^(1/Taper) varies linearly. Blank: 3"),
    number("Step", "Distance or percentage at which End section takes over", u.LENGTH),
    number("Rise", "Of a curved member, at mid-chord", u.LENGTH),
    choice("Curve", "Blank: parabola", ("parabola", "circle"),
           synonyms=meaning(parabola="parabolic", circle="circular, arc")),
    flag("Secant", "yes: I grows with the secant of the slope"),
    number("Roll", "Degrees about the member's x, in space", u.ANGLE, "Roll angle", "Beta"),
), ("Member", "Elements", "Bars", "Beams"), doubtful=_doubtful(
    ("E, A, I, Iz, EI, EA, Mp", "Properties go in the Sections table."),
    ("Pin, Pins, Pinned, Start hinge, End hinge, Hinge start, Hinge end, Fixity, Hinged, "
     "Start fixity, End fixity, Start pin, End pin, Pin start, Pin end, Hinge i, Hinge j",
     "Use a Release column of start, end or both."),
    ("Truss, Tension only, Compression only", "Use a Type column."),
    ("Radius", "Use Rise, with Curve circle."),
    ("Spring, Springs", "Use Start spring and End spring."),
    ("UDL, Load", "Loads go in the Loads table."),
), suspect=_doubtful(
    _SWITCHES,
    ("Connection, Connections, End condition, End conditions, End fixities, Joint type",
     "Joints are rigid unless Release or Type says otherwise."),
    ("Offset, Offsets, Eccentricity, Rigid zone", "Model it with a short stiff member."),
    ("Prestress, Pretension, Preload", "Use the Tendons table, or a misfit in Loads."),
))  # fmt: skip

_HOLDS = meaning(yes="fixed, held, restrained", no="free")
_SUPPORTS = TableSpec("Supports", (
    name("Node", "The supported node", *_NODE, refers="Nodes", required=True),
    choice("Type", "fixed holds everything, pinned the translations, roller Uy",
           ("fixed", "pinned", "roller", "free"), "Support", "Support type", "Restraint", "Kind",
           synonyms=meaning(fixed="fix, clamped, encastre, encastré, built in",
                            pinned="pin, hinge, hinged", roller="rollers", free="none, spring")),
    *(flag(movement, "yes holds, no frees, blank keeps the Type's", f"Fix {movement}",
           *([f"D{movement[1]}", f"T{movement[1]}", f"Fix {movement[1]}"] if movement[0] == "U"
             else [f"Rot {movement[1]}", f"θ{movement[1]}"]), synonyms=_HOLDS)
      for movement in MOVEMENTS),
    *(number(spring, "Spring to ground: force per length", u.LINE_LOAD) for spring in SPRINGS[:3]),
    *(number(spring, "Spring to ground: moment per radian", u.ROTATIONAL_STIFFNESS)
      for spring in SPRINGS[3:]),
    number("Angle", "Degrees anticlockwise about Z, for an inclined roller", u.ANGLE,
           "Inclination", "Slope"),
), ("Support", "Restraints", "Boundary conditions"), doubtful=_doubtful(
    (", ".join(("X", "Y", "Z", "Rotation", "Direction", *REACTIONS)),
     "Use Ux, Uy, Uz, Rx, Ry or Rz."),
    ("K, Kr, Kθ, Spring, Stiffness", "Use Kx, Ky, Kz, Krx, Kry or Krz."),
    ("Settlement", "Add a row of Type settlement to Loads."), _UNITS,
))  # fmt: skip

_LOADS = TableSpec("Loads", (
    name("Case", "The load case. Blank: 1", *_also("Case", "Load case"), "LC"),
    choice("Type", "The kind of load", LOAD_TYPES, "Load type", "Kind", required=True,
           synonyms=meaning(
               point="point load, force, concentrated, nodal", moment="couple, point moment",
               distributed="UDL, uniform, line, line load, distributed load, trapezoidal",
               settlement="displacement, support movement, support settlement",
               temperature="thermal, temp", gradient="temperature gradient, thermal gradient",
               misfit="lack of fit", self_weight="own weight")),
    name("Node", "For a load on a node", *_NODE, refers="Nodes"),
    name("Member", "For a load on a member", *_MEMBER, refers="Members"),
    choice("Direction", "Blank: down, or about Z for a moment", DIRECTIONS, "Dir", "Axis",
           synonyms=meaning(down="downward, downwards, gravity", X="global X, Fx, Ux",
                            Y="global Y, Fy, Uy, up", Z="global Z, Fz, Uz",
                            RX="Mx", RY="My", RZ="Mz")),
    number("Value", "Its size; at From, if it varies", None, "Magnitude", "Start value", "Value 1",
           "w1", "Load", "Intensity", required=True),
    number("End value", "At To, for a load that varies", None, "Value 2", "w2", "Value end"),
    number("From", "Distance or percentage from Start", u.LENGTH, "At", "Position", "Distance",
           "x1"),
    number("To", "Distance or percentage from Start. Blank: the end", u.LENGTH, "x2"),
), ("Load", "Loading", "Loadings"), doubtful=_doubtful(
    (", ".join((*REACTIONS, "Angle")), "Give each component a row, with Direction and Value."),
    ("Factor, Load factor", "Factors go in the Combinations table."),
    ("a, b, x, Offset, Length", "Use From and To."),
    ("Start, End", "Use From and To for places, or Value and End value for sizes."), _UNITS,
), suspect=_doubtful(
    _SWITCHES,
    ("Tributary width, Trib width, Trib, Tributary area, Load width, Width, Spacing, Multiplier",
     "Value must already include it."),
    ("Eccentricity", "Add the moment that it causes as a load."),
))  # fmt: skip

_COMBINATIONS = TableSpec("Combinations", (
    name("Combination", "A name; then a column of factors for each case",
         *_also("Combination", "Combo", "Load combination"), *_OWN, required=True),
    choice("Limit state", "Blank: strength", ("strength", "service"), "Type", "State",
           synonyms=meaning(strength="ULS, ultimate", service="SLS, serviceability")),
), ("Combination", "Combos", "Load combinations", "Load combos"), open_ended=True)  # fmt: skip

TABLES = (_SETTINGS, _NODES, _SECTIONS, _MEMBERS, _SUPPORTS, _LOADS, _COMBINATIONS)

NEEDED = ("Nodes", "Sections", "Members", "Supports", "Loads")

# Words in the name of a sheet that suggest input, and the table in which that input belongs.
TOPICS = {
    **dict.fromkeys(("load", "udl", "settlement", "temperature", "misfit"), "Loads"),
    **dict.fromkeys(("spring", "support", "restraint"), "Supports"),
    **dict.fromkeys(("release", "hinge"), "Members"),
    "unit": "Settings",
}
# Words that mark a sheet as the user's own work on the results, as in "Support reactions".
OWN_WORK = ("reaction", "result", "output", "check", "design", "summary", "foundation")
