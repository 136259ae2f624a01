"""The properties of a cross-section."""

import math
from functools import partial

import numpy as np

from xlstruct.inputs.measures import read_figure
from xlstruct.inputs.units import LENGTH, LENGTH_UNITS, unit_for
from xlstruct.sections.description import describe, own_unit
from xlstruct.sections.profile import Profile
from xlstruct_udfs.kit import OMITTED, Argument, Result, worksheet_function

_Row = list[str | float]


@worksheet_function
def xsSection(
    shape: Argument,
    dimensions: Argument = OMITTED,
    yield_stress: Argument = OMITTED,
    axial_force: Argument = OMITTED,
    length_unit: Argument = OMITTED,
) -> Result:
    """The elastic and plastic properties of a shape or a catalogue section, a row for each.

    The rows are A, I, Elastic modulus, Plastic modulus, Shape factor, Depth, Centroid and Plastic
    axis (heights above the bottom), Iy and J; with a yield stress, My, Mp and Np; and with an axial
    force, Reduced Mp (the lesser), then its sagging and hogging values. The third column gives the
    unit where it is known. [Sections](sections.md) lists the shapes.

    Args:
        shape: As in the Shape column: "IPE 300", "tube 168.3x8 mm"; or only the shape's name.
        dimensions: The dimensions in order, where the shape is only named. Plates: a row for each.
        yield_stress: In any force per square length unit; moments are in that force and length.
        axial_force: At the centroid, tension positive, in the same unit of force.
        length_unit: mm, cm, m, in or ft. Blank: that of the shape; mm for IPE 300, in for W14x90.

    Example:
        =xsSection("rectangle", {100,200})
        gives {"A",20000;"I",66666667;"Elastic modulus",666667;"Plastic modulus",1000000}
        =xsSection("circle 100 mm", "", 355, 0, "cm")
        gives {"A",78.54;"I",490.87}
    """
    text = shape.text()
    sizes = _sizes(dimensions)
    asked = "" if length_unit.is_blank else length_unit.choice(LENGTH_UNITS)
    try:
        unit = asked or own_unit(text)
        profile = describe(text, partial(_measure, unit), sizes).profile
    except ValueError as fault:
        raise (dimensions if sizes and text.isalpha() else shape).fault(str(fault)) from None
    rows = _geometry(profile, unit)
    if not (yield_stress.is_blank and axial_force.is_blank):
        rows += _strength(profile, yield_stress.number(positive=True), axial_force, unit)
    return rows


def _sizes(dimensions: Argument) -> list[float]:
    """A gap, or pairs laid across, would shift each size into another's place."""
    rows = [row for row in dimensions.rows() if any(cell is not None for cell in row)]
    width = max((n for row in rows for n, cell in enumerate(row, 1) if cell is not None), default=0)
    if len(rows) > 1 and width > 2:
        raise dimensions.fault("give one row, one column, or two columns with a row for each plate")
    typed = (cell for row in (rows if width > 1 else dimensions.rows()) for cell in row[:width])
    return [dimensions.cell(cell, f"item {n}").number() for n, cell in enumerate(typed, 1)]


def _measure(wanted: str, size: str) -> float:
    value, unit = read_figure(size, set)
    if unit and not wanted:
        raise ValueError("Only some dimensions have a unit. Type one after the last.")
    return value * unit_for(unit, LENGTH).size / unit_for(wanted, LENGTH).size if unit else value


def _geometry(profile: Profile, unit: str) -> list[_Row]:
    properties = [
        ("A", profile.area, "²"),
        ("I", profile.inertia, "⁴"),
        ("Elastic modulus", profile.elastic_modulus, "³"),
        ("Plastic modulus", profile.plastic_modulus, "³"),
        ("Shape factor", profile.shape_factor, None),
        ("Depth", profile.depth, ""),
        ("Centroid", profile.centroid, ""),
        ("Plastic axis", profile.plastic_axis, ""),
        ("Iy", profile.Iy, "⁴"),
        ("J", profile.J, "⁴"),
    ]
    return [
        [name, value, unit + power if unit and power is not None else ""]
        for name, value, power in properties
    ]


def _strength(profile: Profile, stress: float, axial_force: Argument, unit: str) -> list[_Row]:
    moment, squash = f"force·{unit}" if unit else "", stress * profile.area
    rows: list[_Row] = [
        ["My", stress * profile.elastic_modulus, moment],
        ["Mp", stress * profile.plastic_modulus, moment],
        ["Np", squash, "force" if unit else ""],
    ]
    if axial_force.is_blank:
        return rows
    n = axial_force.number() / squash
    if abs(n) > 1 and not math.isclose(abs(n), 1):
        raise axial_force.fault(f"is more than the section can carry, Np = {squash:.6g}")
    sagging, hogging = (stress * profile.sagging_modulus(np.array([n, -n]))).tolist()
    reduced = {"": min(sagging, hogging), ", sagging": sagging, ", hogging": hogging}
    return rows + [[f"Reduced Mp{sense}", value, moment] for sense, value in reduced.items()]
