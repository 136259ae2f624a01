"""The first step of the force method: the degree of indeterminacy."""

from xlstruct.analysis.force import ForceSolution
from xlstruct.analysis.force.counting import count
from xlstruct.report.formula import Cell
from xlstruct.report.functions import SUM
from xlstruct.report.working import Flow


def place_count(flow: Flow, solution: ForceSolution) -> None:
    found = count(solution.system)
    flow.step("Degree of indeterminacy", "Unknown forces, less the equations of equilibrium.")
    table = flow.table(["Counted", "Number", "Each", "Total"])
    pinned = found.width - sum(f >= 3 for f in solution.model.structure.freedoms)
    is_truss = not found.frames and found.idle == found.joints * (found.width - pinned)

    def rows(*lines: tuple[str, int, int]) -> list[Cell]:
        cells = [(label, Cell(number), Cell(each)) for label, number, each in lines if number]
        return [table.row(label, number, each, number * each)[3] for label, number, each in cells]

    forces = rows(
        ("Frame members", found.frames, found.width),
        ("Bars", found.bars, 1),
        ("Reactions, springs included", found.reactions, 1),
        ("Releases at members' ends", found.releases, -1),
    )
    unknowns = table.total("Unknown forces", None, None, SUM(forces))[3]
    joints = rows(
        ("Joints", found.joints, pinned if is_truss else found.width),
        ("Rotations of joints that nothing resists", 0 if is_truss else found.idle, -1),
    )
    equations = table.total("Equations", None, None, SUM(joints))[3]
    degree = flow.result("Degree of indeterminacy", unknowns - equations, key="degree", strong=True)
    external = flow.result("External: reactions that statics leaves open", found.external)
    flow.result("Internal", degree - external)
    rank = flow.result("Rank of the equations", found.rank)
    flow.check("The rank confirms the count: there is no mechanism", rank, equations)
