"""What the working says, fitted to what the model holds."""

from collections.abc import Collection, Iterable, Sequence

from xlstruct.model import Model, Structure
from xlstruct.report.parts.load_block import Load
from xlstruct.report.parts.virtual_work.work import ELASTIC_TERMS, Kind, Part

FIXED_GEOMETRY = (
    "Each ordinate is the sum, over the joint loads, of the load times the ordinate that a unit "
    "load there gives. Those multipliers and the unit states come from the joints' equilibrium, "
    "for the geometry as analysed."
)
FLEXIBILITY = (
    "f_{i,j} = f_{j,i} is the gap at redundant i per unit of redundant j, by virtual work. Small "
    "letters are the forces of state i, and capitals those of state j. What is blank or left out "
    "is zero."
)
GAPS = (
    "The released structure's movement under the load, in the sense in which each redundant does "
    "work, less any settlement there. Small letters are the unit state's forces, and capitals "
    "the load's."
)
SUPERPOSITION = (
    "Every force is its value in the loaded released structure, plus each redundant times its "
    "value in that unit state."
)
TERM_NAMES = {
    "Bending y": "Bending about y",
    "Temp.": "Temperature",
    "In span": "Unit load within a span",
}
# Each term on a straight member of one section; and what a load on the span adds to it.
_EQUATIONS = {
    "Bending": (
        "∫mM/EI dx = [m_{a}(2M_{a} + M_{b}) + m_{b}(M_{a} + 2M_{b})] L/6EI",
        " + (m_{a}A_{a} + m_{b}A_{b})/EI",
    ),
    "Bending y": ("as for bending, with the ordinates My_{a} and My_{b}, and EIy", ""),
    "Axial": ("∫nN/EA dx = nNL/EA", " + n A(N, N)/EA"),
    "Shear": (
        "∫vV/GAs dx = (m_{b} − m_{a})(M_{b} − M_{a})/(L GAs)",
        " + [m_{a}A(V, M_{a}) + m_{b}A(V, M_{b})]/GAs",
    ),
    "Torsion": ("∫tT/GJ dx = tTL/GJ", " + t A(T, T)/GJ"),
    "Springs": ("rR/k, where r and R are the spring's force or moment", ""),
    "Temp.": ("n e", ""),
    "Gradient": ("m_{a}θ_{a} + m_{b}θ_{b}", ""),
    "Misfit": ("n e", ""),
    "Settlement": ("−r s, where the reaction r and the movement s are along the global axis", ""),
    "In span": (
        "Σ real ordinate × A′ / rigidity + y_{0}, where A′ are the unit load's areas and y_{0} is "
        "the movement there of the loaded simple span",
        "",
    ),
}
_AT_END = {
    Structure.PLANE: "the tension N",
    Structure.GRID: "the torque T",
    Structure.SPACE: "the tension N and the torque T",
}
_SENSES = {
    Structure.PLANE: "",
    Structure.GRID: " On the face toward End, T is right-handed about the member's x.",
    Structure.SPACE: (
        " My_{a} and My_{b} are the moments about its other axis. On the face toward End, T, My "
        "and M are right-handed about the member's x, y and z."
    ),
}


def data(live_lengths: bool) -> str:
    text = "Change a coloured value, and the rest of this sheet follows; other sheets do not."
    if live_lengths:
        return f"{text} Members keep their directions, and a load its distance from Start."
    return f"{text} The geometry, in black, is fixed: to alter it, change the model and run again."


def live_geometry(*, has_redundants: bool) -> str:
    unit = " For a unit redundant the right side is 1 in its own equation, and 0 in the others."
    return (
        f"These equations give the reactions.{unit * has_redundants} Each ordinate then follows "
        "from the forces on one side of it."
    )


def pictures(model: Model) -> str:
    bars = model.members.is_bar
    moments = "" if bars.all() else "Moments are drawn on the tension side. "
    tension = "Tension is positive. " if bars.any() else ""
    return f"{moments}{tension}The drawings show the model as analysed, and do not follow the data."


def statics(model: Model, *, has_spans: bool) -> str:
    if model.members.is_bar.all():
        passed = " A load along a bar passes to the joints as from a simple span." * has_spans
        return f"Equilibrium alone gives the reactions and the tension N in each bar.{passed}"
    passed = (
        " A loaded member adds the diagram M_{0} of a simple span, and passes that span's end "
        "forces to the joints."
    )
    return (
        "Equilibrium alone gives the reactions and each member's ordinates: the sagging moments "
        f"M_{{a}} and M_{{b}} at Start and End, and at End {_AT_END[model.structure]}."
        f"{_SENSES[model.structure]}{passed * has_spans}"
    )


def span_formulas(loads: Iterable[Load], symbols: Collection[str]) -> list[str]:
    """How the `symbols` that head the tables of simple spans follow from these loads."""
    kinds = {"uniform" if x.whole and x.end_value is x.value else x.kind for x in loads}
    bends = "A_{a}" in symbols or "A_{b}" in symbols
    formulas = (
        (bends, "Areas:  A_{a} = ∫M_{0}(1 − x/L) dx,   A_{b} = ∫M_{0}(x/L) dx"),
        (
            bends and "uniform" in kinds,
            "A uniform load w, square to the member:  A_{a} = A_{b} = wL³/24",
        ),
        (
            bends and "point" in kinds,
            "A force P, square to it, a from Start and b from End:  A_{a} = Pab(L + b)/6L,   "
            "A_{b} = Pab(L + a)/6L",
        ),
        (
            bends and "moment" in kinds,
            "A couple C, a from Start and b from End:  A_{a} = C(L² − 3b²)/6L,   "
            "A_{b} = C(3a² − L²)/6L",
        ),
        (
            any(symbol.startswith("A(") for symbol in symbols),
            "A(F, S) = ∫(the simple span's F) × (the F that a unit ordinate S gives) dx",
        ),
        ("temperature" in kinds, "A rise t:  e = αtL"),
        ("gradient" in kinds, "A gradient Δt:  θ_{a} = θ_{b} = −αΔt L/(2 Depth)"),
    )
    return [text for applies, text in formulas if applies]


def final_forces(model: Model) -> str:
    if model.members.is_bar.all():
        return pictures(model)
    shear = "A shear is the simple span's, plus (M_{b} − M_{a})/L"
    shear += " for V, or (My_{a} − My_{b})/L for Vz" * (model.structure is Structure.SPACE)
    turned = ", turned to the tangent on a curved member" if model.members.is_curved.any() else ""
    return f"{shear}{turned}. {pictures(model)}"


def work_equations(model: Model, parts: Sequence[Part]) -> list[str]:
    """Of the terms that some parts have."""
    members, found = model.members, []
    elastic = [part for part in parts if part.term in ELASTIC_TERMS.values()]
    shaped = [part for part in elastic if not members.is_prismatic[part.member]]
    for term, (lines, areas) in _EQUATIONS.items():
        if own := [part for part in parts if part.term == term and part not in shaped]:
            found.append(f"{TERM_NAMES.get(term, term)}:  {lines}{areas * _has_areas(own)}")
    if shaped:
        areas = " + Σ ordinate × area" * _has_areas(shaped)
        found.append(f"Curved or tapered:  [Σ ordinate × ordinate × integral{areas}] / rigidity")
    return found


def _has_areas(parts: Sequence[Part]) -> bool:
    return any(factor.kind is Kind.LOAD for part in parts for factor in part.factors)


def axial(names: Sequence[str]) -> str:
    return (
        f"{', '.join(names)} can act without bending anything, through members that keep their "
        "length, and so far counts as zero. The amount to add is the limit when those members "
        "share one very large EA, which cancels."
    )
