"""The governing values and the assumptions, for the Summary."""

import numpy as np

from xlstruct.analysis.stiffness import Solution
from xlstruct.members.piecewise import Extremes, Piecewise
from xlstruct.model import REACTIONS, Floats, Ints, Model, Structure
from xlstruct.report.outcome import Headline
from xlstruct.report.stiffness.tables import ResultTables

_UPRIGHT = 0.87  # steeper than 60°, a member neither sags nor hogs
# Label, and the sign looked for; 0 looks for the larger of the two.
_MEMBER_VALUES = {
    "M": (
        ("Greatest sagging moment", 1), ("Greatest hogging moment", -1),
        ("Greatest moment in a column", 0),
    ),
    "My": (("Greatest moment about y", 0),),
    "T": (("Greatest torque", 0),),
    "V": (("Greatest shear", 0),),
    "Vz": (("Greatest shear along z", 0),),
    "N": (("Greatest tension", 1), ("Greatest compression", -1)),
    "D": (("Greatest movement across a member", 0),),
    "Dz": (("Greatest movement across a member, along z", 0),),
}  # fmt: skip


def headlines(solution: Solution, results: ResultTables) -> list[Headline]:
    degree = solution.equilibrium.indeterminacy
    found = [Headline("Degree of indeterminacy", str(degree) if degree else "0 (determinate)")]
    if solution.names:
        found += _in_members(results, _peaks(solution, results)) + _at_nodes(results)
    return found


def _worst(values: Floats, loadings: Ints, sign: int) -> tuple[int, int]:
    """The loading and item; of values equal but for round-off, the first."""
    size = sign * values[loadings] if sign else abs(values[loadings])
    loading, item = np.argwhere(size >= size.max() - 1e-10 * abs(size).max())[0]
    return int(loadings[loading]), int(item)


def _peaks(solution: Solution, results: ResultTables) -> dict[str, Extremes]:
    """The tables give movement along a member's y alone, and in space it may bend sideways."""
    model, peaks = solution.model, dict(results.peaks)
    if model.members.is_bar.all():
        del peaks["D"]
    elif model.structure is Structure.SPACE:
        pieces = solution.diagrams.pieces
        along_z = sum(
            solution.diagrams[name].coefficients * model.axes[pieces.member, 2, axis, None]
            for axis, name in enumerate(("Dx", "Dy", "Dz"))
        )
        found = Piecewise(pieces, np.asarray(along_z)).extremes()
        greatest, least = results.shown("D", np.stack([found.max, found.min], 1)).swapaxes(0, 1)
        peaks["Dz"] = Extremes(greatest, found.x_max, least, found.x_min)
    return peaks


def _in_members(results: ResultTables, peaks: dict[str, Extremes]) -> list[Headline]:
    model, found = results.model, []
    is_column = np.tile((abs(model.axes[:, 0, 1]) > _UPRIGHT) & ~model.members.is_curved, 2)
    for name, wanted in _MEMBER_VALUES.items():
        if name not in peaks:
            continue
        peak, loadings = peaks[name], model.envelope_loadings(service=name[0] == "D")
        values, places = np.hstack([peak.max, peak.min]), np.hstack([peak.x_max, peak.x_min])
        for label, sign in wanted:
            counted = values * (is_column == (not sign)) if name == "M" else values
            loading, item = _worst(counted, loadings, sign)
            value, member = float(counted[loading, item]), item % len(model.members)
            where = f"member {model.members.names[member]}"
            if not (name == "N" and model.members.is_bar[member]):
                x = _distance(places[loading, item])
                where += f", x = {x} {model.settings.units.length}"
            if value * (sign or value) > 0:
                case = results.solved.names[loading]
                found.append(Headline(label, value, results.unit(name), where, case))
    return found


def _distance(x: float) -> str:
    """Four figures, or as many more as its whole part has."""
    return (
        f"{x:,.0f}" if x >= 1000 else np.format_float_positional(x, 4, fractional=False, trim="-")
    )


def _at_nodes(results: ResultTables) -> list[Headline]:
    model, solved, found = results.model, results.solved, []
    travel = results.shown("D", np.linalg.norm(solved.displacements[..., :3], axis=-1))
    every: Ints = np.arange(len(model.nodes))
    items = [("Greatest movement of a node", "D", travel, every)]
    for freedom in model.structure.freedoms:
        name = REACTIONS[freedom]
        values = results.shown(name, solved.reactions[..., freedom])
        items.append((f"Greatest reaction {name}", name, values, model.supports.node))
        if (
            name == "Fy"
            and (counted := values[model.envelope_loadings(service=False)]).max() > -counted.min()
        ):
            items.append(("Greatest uplift, Fy", name, values.clip(None, 0), model.supports.node))
    for label, name, values, nodes in items:
        loading, item = _worst(values, model.envelope_loadings(service=name == "D"), 0)
        if value := float(values[loading, item]):
            where = f"node {model.nodes.names[nodes[item]]}"
            found.append(Headline(label, value, results.unit(name), where, solved.names[loading]))
    return found


def assumptions(solution: Solution) -> list[str]:
    model = solution.model
    frame, section = ~model.members.is_bar, model.members.section
    notes = [
        "The stiffness analysis is linear elastic, with small deflections. It makes no check of "
        "strength or stability."
    ]
    if model.inextensible.any() and 0 in model.structure.freedoms:
        notes.append(f"Axial strain is neglected in {_some(model, model.inextensible)}.")
    if frame.any():
        sheared = frame & ~np.isnan(model.sections.As[section])
        notes.append(
            f"Shear deformation is included in {_some(model, sheared)}."
            if sheared.any()
            else "Shear deformation is neglected."
        )
    loads = model.loads
    loaded = np.concatenate([loads.points.member, loads.lines.member])
    if (model.members.is_bar & np.isnan(model.sections.I[section]))[loaded].any():
        notes.append(
            "Loaded truss members span simply between their nodes. Those with no I are taken to "
            "stay straight."
        )
    if solution.equilibrium.undetermined[model.members.ends[frame]].any():
        notes.append("A rotation that nothing resists is left blank.")
    return notes


def _some(model: Model, chosen: np.ndarray) -> str:
    if (chosen == ~model.members.is_bar).all():
        return "all frame members"
    names = [model.members.names[member] for member in np.flatnonzero(chosen)]
    return f"{len(names)} members" if len(names) > 8 else ", ".join(names)
