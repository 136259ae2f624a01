"""What the working says, fitted to what the model holds."""

from collections.abc import Sequence

import numpy as np

from xlstruct.model import Model, Structure

FIXED_GEOMETRY = (
    "Each ordinate is the sum, over the joint loads, of the load times the ordinate that a unit "
    "load there gives. Those multipliers and the unit states come from the joints' equilibrium, "
    "for the geometry as analysed."
)
LIVE_GEOMETRY = (
    "The reactions are the inverse of these coefficients times a right side, which for a unit "
    "redundant is 1 in its own equation. Each ordinate follows from the forces on one side of it."
)
FLEXIBILITY = (
    "The gap that a unit of one redundant opens at another, by virtual work. Small letters are the "
    "first state's forces and capitals the second's; f_{j,i} = f_{i,j}. A member that adds nothing "
    "is left out."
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
_AT_END = {
    Structure.PLANE: "the tension N",
    Structure.GRID: "the torque T",
    Structure.SPACE: "the tension N and the torque T",
}


def data(live_lengths: bool) -> str:
    text = "Change a coloured value, and the rest of this sheet follows; other sheets do not."
    if live_lengths:
        return f"{text} Members keep their directions, and a load its distance from Start."
    return f"{text} The geometry, in black, is fixed: to alter it, change the model and run again."


def pictures(model: Model) -> str:
    bars = model.members.is_bar
    moments = "" if bars.all() else "Moments are drawn on the tension side. "
    tension = "Tension is positive. " if bars.any() else ""
    return f"{moments}{tension}The drawings show the model as analysed, and do not follow the data."


def statics(model: Model, *, has_spans: bool, areas: bool) -> str:
    if model.members.is_bar.all():
        passed = " A load along a bar passes to the joints as from a simple span." * has_spans
        return f"Equilibrium alone gives the reactions and the tension N in each bar.{passed}"
    text = (
        "Equilibrium alone gives the reactions and each member's ordinates: the sagging moments "
        f"M_{{a}} and M_{{b}} at Start and End, and at End {_AT_END[model.structure]}."
    )
    if has_spans:
        text += (
            " A loaded member adds the diagram M_{0} of a simple span, and passes that span's end "
            "forces to the joints."
        )
    if has_spans and areas:
        text += (
            " The diagram enters the integrals as two areas, A_{a} = "
            "∫M_{0}(1 − x/L)dx and A_{b} = ∫M_{0}(x/L)dx: each is wL³/24 under a uniform load. Any "
            "other area A(F, S) is the span's F, weighted by the F that a unit ordinate S gives."
        )
    return text


def final_forces(model: Model) -> str:
    if model.members.is_bar.all():
        return pictures(model)
    shear = "A shear is the simple span's, plus (M_{b} − M_{a})/L"
    turned = ", turned to the tangent on a curved member" if model.members.is_curved.any() else ""
    return f"{shear}{turned}. {pictures(model)}"


def work_equations(model: Model, *, loaded: bool, stretches: bool) -> list[str]:
    """The terms that this model has."""
    members, loads = model.members, model.loads
    frames = ~members.is_bar
    on_spans = loaded and len(loads.lines) + len(loads.points) > 0
    bending = "∫mM/EI dx = [m_{a}(2M_{a} + M_{b}) + m_{b}(M_{a} + 2M_{b})] L/6EI"
    bending += " + (m_{a}A_{a} + m_{b}A_{b})/EI" * on_spans
    shaped = "[Σ ordinate × ordinate × integral" + " + Σ ordinate × area" * on_spans + "] / EI"
    sprung = model.supports.spring.any() or np.isfinite(members.spring).any()
    strains = [loaded and column.any() for column in loads.strains.value.T]
    terms = (
        ((frames & members.is_prismatic).any(), f"Bending:  {bending}"),
        (
            model.structure is Structure.SPACE and frames.any(),
            "Bending y:  the same, with the ordinates My_{a} and My_{b}, and EIy",
        ),
        (not members.is_prismatic.all(), f"Curved or tapered:  ∫mM/EI ds = {shaped}"),
        (stretches, "Axial:  ∫nN/EA dx = nNL/EA" + " + n A(N, N)/EA" * on_spans),
        ((model.sections.As[members.section[frames]] > 0).any(), "Shear:  ∫vV/GAs dx"),
        (
            model.structure is not Structure.PLANE and frames.any(),
            "Torsion:  ∫tT/GJ dx = tTL/GJ" + " + t A(T, T)/GJ" * on_spans,
        ),
        (sprung, "Springs:  rR/k at a support, and mM/k at a member's end"),
        (strains[0], "Temperature:  n αtL"),
        (strains[1], "Gradient:  m_{a}θ_{a} + m_{b}θ_{b}, with θ = −αΔt L/(2 Depth)"),
        (strains[2], "Misfit:  n e"),
        (loaded and len(loads.settlements), "Settlement:  −r s, for every reaction r"),
    )
    return [text for applies, text in terms if applies]


def axial(names: Sequence[str]) -> str:
    return (
        f"{', '.join(names)} can act without bending anything, through members that keep their "
        "length, and so far counts as zero. The amount to add is the limit when those members "
        "share one very large EA, which cancels."
    )
