"""Empty tables, with the columns that most plane structures need."""

from xlstruct.templates.kit import Template

TEMPLATE = Template(
    label="Blank model",
    purpose="Empty tables for a plane beam, frame or truss",
    settings={"Deflection limit": None, "Drift limit": None},
    tables={
        "Nodes": [["Node", "X", "Y"]],
        "Sections": [["Section", "E [GPa]", "A [cm²]", "I [cm⁴]", "Mp", "Weight", "Shape"]],
        "Members": [["Member"]],
        "Supports": [["Node", "Kx", "Ky", "Krz", "Angle"]],
        "Loads": [["Case"]],
        "Combinations": [["Combination", "Limit state"]],
    },
    notes=["Combinations is optional. To use it, add a column of factors headed by each case."],
)
