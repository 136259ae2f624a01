"""The stiffness solution against which a method that counts bending alone is checked."""

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from xlstruct.analysis.stiffness import Solution, solve
from xlstruct.members.diagrams import Diagrams
from xlstruct.model import Floats, Model
from xlstruct.report.outcome import Check, Headline
from xlstruct.report.parts.showing import left_out_note
from xlstruct.report.ties import first_greatest
from xlstruct.report.working import Flow

if TYPE_CHECKING:
    from xlstruct.report.study import Study

LIMIT = 1e-6
_NOTICEABLE = 0.01


def without_shear(model: Model) -> Model:
    return replace(model, sections=replace(model.sections, As=model.sections.As * np.nan))


def reference_solution(study: "Study", *, inextensible: bool) -> Solution:
    """With no shear strain and, where that would change the bending, no axial strain."""
    solution = study.inextensible_solution if inextensible else study.solution
    model = solution.model
    if np.isnan(model.sections.As[model.members.section]).all():
        return solution
    return solve(without_shear(model))


def relative(error: Floats, scale: Floats) -> Floats:
    return error / np.maximum(scale, np.where(error > 0, error, 1.0) * (scale == 0))


def checks_of(name: str, model: Model, errors: Floats) -> list[Check]:
    rows = zip(model.loading_names, errors.tolist(), strict=True)
    return [Check(name, case, error, LIMIT) for case, error in rows]


def neglect_notes(method: str, study: "Study", reference: Solution, quantity: str) -> list[str]:
    """A sentence, where the strains that were left out change M or D noticeably."""
    if reference is study.solution:
        return []
    real, ours = (solution.diagrams[quantity] for solution in (study.solution, reference))
    t = np.linspace(-1, 1, 5)
    change = abs(real.sample(t) - ours.sample(t)).max(axis=(1, 2))
    size = np.maximum(abs(real.sample(t)), abs(ours.sample(t))).max(axis=(1, 2))
    if quantity == "M":
        floor = 1e-7 * study.solution.force_scale * study.model.size
    else:
        floor = 1e-7 * abs(study.solution.displacements[..., :3]).max(axis=(1, 2))
    share = relative(change, np.maximum(size, floor))
    if share.max() < _NOTICEABLE:
        return []
    return [
        f"The analysis '{method}' counts the bending of frame members alone. Their axial and shear "
        f"strain changes the {'moments' if quantity == 'M' else 'deflections'} by up to "
        f"{share.max():.0%} of the largest, in case {reference.names[first_greatest(share)]}."
    ]


def place_verdict(
    flow: Flow, model: Model, cases: list[int], error: float, notes: list[str]
) -> None:
    """What closes the answer: the comparison with the stiffness method, and what is not shown."""
    if error <= LIMIT:
        flow.note(
            "As analysed, these agree with the stiffness method on the same assumptions; see "
            "XS_Checks."
        )
    else:
        flow.warning(
            f"These differ from the stiffness method's by {error:.1g} of a typical value. Do not "
            "use them; see XS_Checks."
        )
    for note in filter(None, [*notes, left_out_note(model, cases, "the look-up tables")]):
        flow.note(note)


def largest_headline(method: str, diagrams: Diagrams, *, deflection: bool) -> Headline:
    """The largest deflection in service, or else the largest moment for strength."""
    model, found = diagrams.elements.model, diagrams["D" if deflection else "M"].extremes()
    among, units = model.envelope_loadings(service=deflection), model.settings.units
    values = np.stack([found.max, found.min])[:, among]
    side, row, member = np.unravel_index(first_greatest(abs(values)), values.shape)
    scale = units.deflection_scale if deflection else units.moment_scale
    return Headline(
        f"Largest {'deflection' if deflection else 'moment'} by {method}",
        float(values[side, row, member]) * scale,
        units.deflection if deflection else units.moment,
        model.members.names[member],
        model.loading_names[among[row]],
    )
