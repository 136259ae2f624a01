"""The step that names the redundants and draws the released structure."""

from xlstruct.analysis.force import ForceSolution
from xlstruct.model.requests.force import Redundants
from xlstruct.report.parts.virtual_work.equations import unit_of
from xlstruct.report.parts.virtual_work.pictures import released_picture
from xlstruct.report.working import Flow


def place_releases(flow: Flow, solution: ForceSolution, *, listing: bool = True) -> None:
    model, choice = solution.model, solution.choice
    if not choice.redundants:
        flow.text("The structure is statically determinate: equilibrium alone gives every force.")
        return
    typed = model.request(Redundants).chosen == choice.redundants[: choice.listed] and choice.listed
    source = (
        "are those of the Redundants table"
        if typed
        else "were chosen automatically; a Redundants table names others"
    )
    flow.step(
        "Released structure",
        f"Releasing the redundants leaves a stable, determinate structure. They {source}. "
        "A reaction is positive along its global axis, or right-handed about it (anticlockwise); "
        "N in tension, and M sagging.",
    )
    if listing:
        table = flow.table(["No.", "Redundant", "Force", "Unit", "Found from"])
        numbers = {index: str(number) for number, index in enumerate(choice.elastic.tolist(), 1)}
        for index, force in enumerate(choice.redundants):
            source = "compatibility" if index in numbers else "axial forces alone"
            table.row(
                numbers.get(index),
                force.name,
                force.describe(model),
                unit_of(solution, force),
                source,
            )
    if choice.listed:
        flow.chart(released_picture(solution))
