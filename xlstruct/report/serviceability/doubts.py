"""Warnings that a check which passes may not tell the whole story."""

from collections.abc import Sequence

import numpy as np

from xlstruct.analysis.spans import Framing
from xlstruct.model import Fault, Ints, Model, Place
from xlstruct.model.requests.serviceability import Storey
from xlstruct.report.drawing import figures
from xlstruct.report.serviceability.items import Items
from xlstruct.report.study import Study


def never_added(model: Model) -> list[Fault]:
    if len(model.combinations) or model.combined_as_cases or len(model.loads.cases) < 2:
        return []
    message = (
        "Deflection and drift are checked for each load case alone, since there are no "
        "combinations. To check cases that act together, give a service combination."
    )
    return [Fault(message, Place("Loads", None, "Case"))]


def overlooked(study: Study, spans: Items, framing: Framing, loadings: Ints) -> list[Fault]:
    """Spans that each pass may yet add up to a movement that none of them would be allowed."""
    model, rise = study.model, abs(study.solution.displacements[loadings, :, 1]).max(axis=0)
    node, settled = int(rise.argmax()), rise[framing.rigid].max(initial=0)
    if spans.use.max() > 1 or rise[node] - settled <= (spans.length / spans.ratio).max():
        return []
    message = (
        f"Every span that was found passes, but node {model.nodes.names[node]} moves up or down by "
        f"{figures(rise[node] * spans.scale)} {model.settings.units.deflection}, more than the "
        "longest is allowed. See that this is acceptable, and name the spans in a SpanLimits table."
    )
    return [Fault(message, Place("Settings", None, "Deflection limit"))]


def amplified(
    study: Study, drifts: Items, storeys: Sequence[Storey], loadings: Ints
) -> list[Fault]:
    """Where a second-order analysis is run too, and its drift would not pass."""
    model = study.model
    if "second order" not in model.settings.analyses or drifts.use.max() > 1:
        return []
    build = study.outcome("second order").tables.get("SecondOrderDisplacements")
    if build is None or not len(table := build()):
        return []
    cells = {column.header: column.cells() for column in table.columns}
    names, count = cells["Case"][:: len(model.nodes)], len(model.nodes)
    sway = np.stack([np.reshape(cells[h], (-1, count)) for h in ("Ux", "Uz") if h in cells], -1)
    sway = sway[np.isin(names, [model.loading_names[i] for i in loadings])]
    drift = np.diff(sway[:, [(storey.bottom, storey.top) for storey in storeys]], axis=2)
    worst = np.linalg.norm(drift, axis=(2, 3)).max(axis=0, initial=0)
    use = worst * drifts.ratio / (drifts.length * drifts.scale)
    if use.max() <= 1:
        return []
    message = (
        f"The linear drift passes, but the second-order drift of {drifts.names[use.argmax()]} is "
        f"{use.max():.0%} of its limit. See which of the two your code asks for."
    )
    return [Fault(message, Place("Settings", None, "Drift limit"))]
