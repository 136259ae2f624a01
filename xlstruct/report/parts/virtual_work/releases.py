"""The step that names the redundants and draws the released structure."""

from xlstruct.analysis.force import ForceSolution
from xlstruct.model.requests.force import Redundants
from xlstruct.report.parts.lean_table import lean_table
from xlstruct.report.parts.virtual_work.equations import unit_of
from xlstruct.report.parts.virtual_work.pictures import named_picture, released_picture
from xlstruct.report.working import Flow

_REACTION = "A reaction is positive along its global axis."
_REACTION_MOMENT = "A support's moment is positive anticlockwise: right-handed about its axis."
_SECTION_FORCE = "In a member, N is positive in tension and M sagging."


def place_releases(flow: Flow, solution: ForceSolution, *, listing: bool = True) -> None:
    model, choice = solution.model, solution.choice
    if not choice.redundants:
        flow.text("The structure is statically determinate: equilibrium alone gives every force.")
        if listing:
            flow.chart(named_picture(model))
        return
    typed = model.request(Redundants).chosen == choice.redundants[: choice.listed] and choice.listed
    source = (
        "are those of the Redundants table"
        if typed
        else "were chosen automatically; a Redundants table names others"
    )
    listed = choice.redundants
    signs = (
        (any(force.member < 0 and not force.is_moment for force in listed), _REACTION),
        (any(force.member < 0 and force.is_moment for force in listed), _REACTION_MOMENT),
        (any(force.member >= 0 for force in listed), _SECTION_FORCE),
    )
    flow.step(
        "Released structure",
        f"Releasing the redundants leaves a stable, determinate structure. They {source}. "
        + " ".join(text for applies, text in signs if applies),
    )
    if choice.listed:
        flow.chart(released_picture(solution))
    if listing:
        _place_list(flow, solution)


def _place_list(flow: Flow, solution: ForceSolution) -> None:
    """The number is the subscript of f and δ."""
    choice, rows = solution.choice, []
    numbers = {index: str(number) for number, index in enumerate(choice.elastic.tolist(), 1)}
    for index, force in enumerate(choice.redundants):
        source = "compatibility" if index in numbers else "axial forces alone"
        about = force.describe(solution.model), unit_of(solution, force)
        rows.append([numbers.get(index), force.name, *about, source if len(choice.axial) else None])
    lean_table(flow, ["No.", "Redundant", "Force", "Unit", "Found from"], rows)
