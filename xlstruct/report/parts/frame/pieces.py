"""The pieces of the members that were typed in several, and what each adds to the flexibility."""

import numpy as np

from xlstruct.analysis.hand_frame.frame import locked
from xlstruct.analysis.hand_frame.pieced import flexibility_shares, runs_of
from xlstruct.members.elements import build_elements
from xlstruct.model import Model
from xlstruct.report.drawing import Canvas
from xlstruct.report.parts.lean_table import Row, lean_table
from xlstruct.report.tabulation import Header
from xlstruct.report.working import Flow


def place_pieces(flow: Flow, model: Model) -> None:
    runs, rows = runs_of(model), list[Row]()
    if not runs:
        return
    typed = next(iter(runs.values())).model
    members, elements = typed.members, build_elements(locked(typed))
    rigidity = (typed.sections.E * typed.sections.I)[
        np.stack([members.section, members.end_section], axis=1)
    ]
    for run in runs.values():
        at_start = rigidity.ravel()[run.ends[0]]
        shares = flexibility_shares(run, elements) * at_start / run.places[-1]
        for index, piece in enumerate(run.members):
            way = 1 if run.forward[index] else -1
            step = float(run.places[index + (way < 0)] + way * members.step[piece])
            tapers = members.section[piece] != members.end_section[piece] and np.isnan(step)
            rows.append([
                members.names[piece], *run.places[index : index + 2].tolist(),
                *(rigidity[piece, ::way] / at_start).tolist(),
                step if np.isfinite(step) else None,
                float(members.taper[piece]) if tapers else None, *shares[index].tolist(),
            ])  # fmt: skip
        rows.append([f"Σ {run.name}", *[None] * 6, *shares.sum(axis=0).tolist()])
    flow.heading("Members typed in pieces")
    canvas = Canvas(typed, "The pieces", max_height=260)
    canvas.describe()
    flow.chart(canvas.chart())
    flow.text(
        "x runs from the Start of the whole member, and r is EI over its value there; along a "
        "taper the nth root of I is linear. With s = x/L, each piece adds these factors on L/EI "
        "to the end rotations of the simple span, with any shear flexibility:"
    )
    flow.equation("c_{1} = ∫(1 − s)²/r ds,    c_{2} = ∫s²/r ds,    c_{12} = ∫s(1 − s)/r ds")
    length = model.settings.units.length
    headers: list[Header] = ["Piece", ("From x", length), ("To x", length)]
    headers += ["First r", "Last r", ("Step at x", length), "Taper n"]
    lean_table(flow, [*headers, "c_{1}", "c_{2}", "c_{12}"], rows)
