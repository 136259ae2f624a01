"""Warnings that a check which passes may not tell the whole story."""

from collections.abc import Sequence

import numpy as np

from xlstruct.analysis.spans import Framing
from xlstruct.model import Fault, Ints, Model, Place
from xlstruct.model.requests.serviceability import Span, Storey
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
    """Spans that each pass may yet add up to a movement that none of them would be allowed.

    Settlement and the shortening of columns are left out of it.
    """
    model, rise = study.model, abs(study.solution.displacements[loadings, :, 1]).max(axis=0)
    node, settled = int(rise.argmax()), rise[framing.firm].max(initial=0)
    if rise[node] - settled <= (spans.length / spans.ratio).max():
        return []
    message = (
        f"Every span that was found passes, but node {model.nodes.names[node]} moves up or down by "
        f"{figures(rise[node] * spans.scale)} {model.settings.units.deflection}, more than the "
        "longest is allowed. See that this is acceptable, and name the spans in a SpanLimits table."
    )
    return [Fault(message, Place("Settings", None, "Deflection limit"))]


def tilted(study: Study, spans: Sequence[Span], framing: Framing, loadings: Ints) -> list[Fault]:
    """A span on a raking strut, or on a prop that goes slack, may be a cantilever in effect."""
    model, ends = study.model, np.array([(span.nodes[0], span.nodes[-1]) for span in spans])
    on_posts = framing.grounded[ends].all(axis=1) & ~np.isin(ends, model.supports.node).all(axis=1)
    tilt = abs(np.diff(study.solution.displacements[loadings, :, 1][:, ends])).max(axis=(0, 2))
    length = np.linalg.norm(np.diff(model.nodes.xyz[ends], axis=1), axis=(1, 2))
    use = on_posts * tilt * [span.ratio for span in spans] / length
    if use.max() <= 1:
        return []
    message = (
        f"Span {spans[use.argmax()].name} is measured from its chord, but one end moves up or down "
        f"past the other by {use.max():.0%} of its limit. See whether it acts as a cantilever."
    )
    return [Fault(message, Place("Settings", None, "Deflection limit"))]


def leaning(study: Study, storeys: Sequence[Storey], loadings: Ints) -> list[Fault]:
    """A part with no columns, such as a lattice tower, has no storeys and yet may sway."""
    model, members = study.model, study.model.members
    sway = np.linalg.norm(study.solution.displacements[loadings][..., [0, 2]], axis=-1).max(axis=0)
    height = model.nodes.xyz[:, 1] - model.nodes.xyz[:, 1].min()
    is_free = height > 0.1 * height.max()
    is_free[members.ends[~members.is_bar]] = False
    is_free[[node for storey in storeys for node in (storey.bottom, storey.top)]] = False
    relative = sway - sway[model.supports.node].max()
    use = relative * storeys[0].ratio / np.where(is_free, height, np.inf)
    if use.max() <= 1:
        return []
    message = (
        f"Node {model.nodes.names[use.argmax()]} is in no storey that was found, but sways by "
        f"{use.max():.0%} of the limit for its height. Name the storeys in a DriftLimits table."
    )
    return [Fault(message, Place("Settings", None, "Drift limit"))]


def amplified(
    study: Study, drifts: Items, storeys: Sequence[Storey], loadings: Ints
) -> list[Fault]:
    """Where a second-order analysis is run too, and its drift would not pass."""
    model = study.model
    if "second order" not in model.settings.analyses:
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
