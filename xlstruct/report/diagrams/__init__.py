"""The sheets of diagrams: the model and its loads, the section forces, the deflected shape and the
envelopes. The diagrams hold every case and combination, and a drop-down picks the one shown.
"""

from xlstruct.analysis.stiffness import Solution
from xlstruct.model import Ints, Structure
from xlstruct.report.diagrams.pictures import Pictures
from xlstruct.report.sheet import Sheet
from xlstruct.report.working import Working

MOST_NAMED_COMBINATIONS = 12


def diagram_sheets(solution: Solution) -> list[Sheet]:
    """The Diagrams sheet, and the Envelope diagrams where there are several loadings to cover."""
    if not solution.names:
        return []
    pictures = Pictures(solution)
    sheets = [_case_sheet(pictures)]
    if len(covered := solution.model.envelope_loadings(service=False)) > 1:
        sheets.append(_envelope_sheet(pictures, covered))
    return sheets


def _case_sheet(pictures: Pictures) -> Sheet:
    names, opening = pictures.solution.names, pictures.opening
    work = Working("Diagrams", "Diagrams of loads, forces and deflections")
    if len(pictures.loadings) > 1:
        work.picker("Case shown", names[opening])
    elif len(names) > 1:
        work.text(
            f"This model is large, so only {names[opening]} is drawn. To draw another case or "
            "combination, name it as the Diagram case in Settings and run again."
        )
    charts = pictures.of_cases()
    work.note(_conventions(pictures))
    work.charts(*charts)
    return work.sheet()


def _conventions(pictures: Pictures) -> str:
    sentences = ["Axial force is positive in tension."] if "N" in pictures.quantities else []
    if pictures.bends.any():
        sentences.insert(0, "Moments are drawn on the tension side; sagging is positive.")
        sideways = " (Vz toward +z)" * (pictures.model.structure is Structure.SPACE)
        sentences.append(f"Other positive values are drawn toward the member's +y{sideways}.")
    sentences.append(
        "Each diagram has its own scale. Its extreme values are written along their members, "
        "and others where there is room."
    )
    if pictures.absent:
        sentences.append(
            f"Zero or negligible everywhere, and not drawn: {', '.join(pictures.absent)}."
        )
    return " ".join(sentences)


def _envelope_sheet(pictures: Pictures, chosen: Ints) -> Sheet:
    model = pictures.model
    service = model.combinations.service
    kind = f"{'service' if service.all() else 'strength'} combination" if len(service) else "case"
    names = [model.loading_names[index] for index in chosen]
    listed = f": {'; '.join(names)}" if len(names) <= MOST_NAMED_COMBINATIONS else ""
    work = Working("Envelope diagrams", "Diagrams of the greatest and least forces")
    work.text(
        f"The greatest and least values over {len(names)} {kind}s{listed}. "
        "The Envelope table names the one that governs each member."
    )
    work.charts(*pictures.envelopes(chosen))
    return work.sheet()
