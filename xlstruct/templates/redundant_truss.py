"""A cross-braced truss with a diagonal made too long, by the force method."""

from xlstruct.templates.kit import Dimension, Template

_CHORDS = ("AB", "BC", "DE", "EF", "AD", "BE", "CF")
_DIAGONALS = ("AE", "BD", "BF", "CE")

TEMPLATE = Template(
    label="Redundant truss",
    purpose="A cross-braced truss under load and lack of fit, by the force method",
    settings={"Analyses": "force", "Stations": 2},
    dimensions=[Dimension("Panel", 4, "m"), Dimension("Depth", 3, "m")],
    tables={
        "Nodes": [
            ["Node", "X", "Y"],
            ["A", 0, 0],
            ["B", "={Panel}", 0],
            ["C", "=2*{Panel}", 0],
            ["D", 0, "={Depth}"],
            ["E", "={Panel}", "={Depth}"],
            ["F", "=2*{Panel}", "={Depth}"],
        ],
        "Sections": [["Section", "E [GPa]", "A [cm^2]"], ["Chord", 210, 20], ["Diagonal", 210, 10]],
        "Members": [
            ["Member", "Start", "End", "Section", "Type"],
            *([name, *name, "Chord", "truss"] for name in _CHORDS),
            *([name, *name, "Diagonal", "truss"] for name in _DIAGONALS),
        ],
        "Supports": [["Node", "Type"], ["A", "pinned"], ["C", "roller"]],
        "Loads": [
            ["Case", "Type", "Node", "Member", "Direction", "Value"],
            ["Load", "point", "B", None, "down", 120],
            ["Fit", "misfit", None, "BD", None, 0.002],
        ],
        "Combinations": [["Combination", "Load", "Fit"], ["Both", 1, 1]],
        "Redundants": [["Redundant", "Member", "Force"], ["X1", "BD", "N"], ["X2", "BF", "N"]],
        "Deflections": [["Deflection", "Movement", "Node"], ["Sag", "Uy", "B"]],
    },
    notes=["Diagonal BD was made 2 mm too long, which stresses the truss before any load acts."],
)
