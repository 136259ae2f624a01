"""The assumptions of plastic analysis, and sentences that several of its sheets use."""

from collections.abc import Sequence

import numpy as np

from xlstruct.analysis.plastic.strength import Strength
from xlstruct.analysis.wording import listed
from xlstruct.model import Model, Structure
from xlstruct.model.requests.plastic import PlasticRequest, Reduction
from xlstruct.report.parts.tendons import tendon_notes

BELOW_ONE = "The factor is below 1: the structure collapses before these loads are reached."
_RULES = {
    Reduction.NONE: "Axial force does not reduce Mp, and is limited to Np where that is given.",
    Reduction.SHAPE: "Axial force reduces Mp: by the section's Shape where it has one, and "
    "otherwise by M/Mp + N/Np ≤ 1, which is safe for any shape.",
    Reduction.LINEAR: "Axial force reduces Mp by M/Mp + N/Np ≤ 1, which is safe for any shape.",
    Reduction.I_SECTION: "Axial force above 0.15 Np reduces Mp to Mp (1 − N/Np) / 0.85, the rule "
    "for an I section bent about its strong axis.",
}


def named(model: Model, loading: int) -> str:
    """For a sentence, in which a bare number would not read as a name."""
    name = model.loads.cases[loading]
    kind = "combination" if model.combined_as_cases else "case"
    return f"{kind} {name}" if name[:1].isdigit() else name


def no_collapse(names: Sequence[str]) -> str:
    kind = "loading " * listed(names, 40)[:1].isdigit()
    return (
        f"No mechanism can collapse under {kind}{listed(names, 40)}: the loads, if any, are "
        "carried entirely by actions that never yield."
    )


def assumptions(strength: Strength, most: int = 40) -> list[str]:
    model = strength.model
    members, sections = model.members, model.sections
    reduction = model.request(PlasticRequest).reduction
    rule = "A bar yields at Np, and then carries no more." if members.is_bar.all() else ""
    lines = [
        "Plastic analysis assumes ductile sections and small deflections, with no local, lateral "
        "or frame buckling. It makes no code checks.",
        "Torsion and shear never yield, and do not reduce Mp."
        if model.structure is Structure.GRID
        else rule or _RULES[reduction],
    ]
    if model.supports.spring.any() or np.isfinite(members.spring).any():
        lines.append("Springs and semi-rigid connections never yield.")
    no_mp, no_np = (
        np.isnan(values[members.section] + values[members.end_section])
        for values in (sections.Mp, sections.Np)
    )
    reduces = reduction is not Reduction.NONE and model.structure is Structure.PLANE
    for chosen, words in (
        (
            no_np & (no_mp | members.is_bar),
            "These members have no Mp (bars: no Np) and never yield",
        ),
        (no_mp & ~no_np & ~members.is_bar, "These members have no Mp, and never yield in bending"),
        (no_np & ~no_mp & ~members.is_bar & reduces, "These members have no Np to reduce their Mp"),
    ):
        if chosen.any():
            names = [members.names[member] for member in np.flatnonzero(chosen)]
            lines.append(f"{words}: {listed(names, most)}.")
    return lines + tendon_notes(model)
