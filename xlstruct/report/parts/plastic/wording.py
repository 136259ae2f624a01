"""The assumptions of plastic analysis, and sentences that several of its sheets use."""

from collections.abc import Sequence

import numpy as np

from xlstruct.analysis.plastic.strength import Strength
from xlstruct.analysis.wording import joined, listed
from xlstruct.model import Fault, Floats, Model, Structure
from xlstruct.model.requests.plastic import PlasticRequest, Reduction
from xlstruct.report.parts.plastic.collapses import LIMIT
from xlstruct.report.parts.tendons import tendon_notes

BELOW_ONE = "The factor is below 1: the structure collapses before these loads are reached."
DUCTILE = (
    "Plastic analysis assumes ductile sections and small deflections, with no local, lateral or "
    "frame buckling. It makes no code checks."
)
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


def place_on(model: Model, member: int, x: float) -> str:
    """As in "AB at 2.5 m"; the member alone where x is NaN."""
    if np.isnan(x):
        return model.members.names[member]
    distance = np.format_float_positional(x, 4, fractional=False, trim="-")
    return f"{model.members.names[member]} at {distance} {model.settings.units.length}"


def overloads(model: Model, factors: Floats) -> list[Fault]:
    """A warning, if any of these collapse factors is below 1."""
    names = [named(model, loading) for loading in np.flatnonzero(factors < 1 - LIMIT).tolist()]
    message = (
        f"The collapse factor is less than 1 under {listed(names, 8)}: the structure collapses "
        "before it carries that load."
    )
    return [Fault(message)] if names else []


def self_strains(model: Model, case: int) -> str:
    """What a case holds besides forces, as in "settlement and prestress"; blank if nothing."""
    loads = model.loads
    warm, bent, misfit = loads.strains.value[loads.strains.case == case].any(axis=0)
    kinds = {
        "settlement": case in loads.settlements.case,
        "temperature": warm or bent,
        "misfit": misfit,
        "prestress": case in loads.primary.case,
    }
    return joined([kind for kind, is_there in kinds.items() if is_there])


def no_collapse(strength: Strength, loadings: Sequence[int]) -> list[str]:
    """Why nothing collapses under these: a sentence for each reason."""
    model, sentences = strength.model, []
    for has_forces, reason in (
        (True, "the loads are carried entirely by actions that never yield"),
        (False, "no outside force acts, and a self-strain alone causes no collapse"),
    ):
        names = [named(model, i) for i in loadings if bool(strength.load_sizes[i]) == has_forces]
        if names:
            sentences.append(f"No mechanism can collapse under {listed(names, 40)}: {reason}.")
    return sentences


def assumptions(strength: Strength, most: int = 400) -> list[str]:
    """`most` members are named in a list."""
    model = strength.model
    members, sections = model.members, model.sections
    reduction = model.request(PlasticRequest).reduction
    rule = (
        "A bar yields at Np, in tension or compression, and then carries no more."
        if members.is_bar.all()
        else ""
    )
    lines = [
        DUCTILE,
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
