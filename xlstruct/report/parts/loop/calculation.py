"""The steps that the column analogy and the elastic centre share.

A method supplies those between the statics and the final moments.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from xlstruct.analysis.loop import Gauge, Loop
from xlstruct.analysis.wording import joined
from xlstruct.members.basic import face_actions
from xlstruct.members.elements import Elements
from xlstruct.model import Floats
from xlstruct.report.formula import Expr
from xlstruct.report.parts.loop.data import LoopData
from xlstruct.report.parts.loop.loads import LoopLoad
from xlstruct.report.parts.loop.moments import LoopMoments, Plane
from xlstruct.report.parts.loop.section import LoopSection
from xlstruct.report.parts.loop.statics import Forces, place_statics
from xlstruct.report.working import Flow


@dataclass(frozen=True, eq=False)
class LoopWorking:
    """It has opened the step in which the final moments are listed."""

    section: LoopSection
    loads: Sequence[LoopLoad]
    planes: Sequence[Plane]
    modes: Sequence[Sequence[Expr | float]]  # the planes of moment that the releases allow
    draw: Callable[[], None]


@dataclass(frozen=True)
class LoopMethod:
    name: str
    cantilever: bool  # released at one end, and not to a simple span
    work: Callable[[Flow, LoopData, Sequence[Forces]], LoopWorking]


class Calculation:
    def __init__(self, flow: Flow, method: LoopMethod, loop: Loop, cases: Sequence[int]) -> None:
        self.data, self.cuts = LoopData(flow, loop, cases), loop.cuts(cantilever=method.cantilever)
        flow.step("Released structure", _releases_in_words(loop, self.cuts))
        self.released = flow.reserve()
        statics = place_statics(flow, self.data, self.cuts)
        self.working = method.work(flow, self.data, statics)
        self.finals = [
            LoopMoments(flow, self.working.section, case, *pair)
            for case, pair in enumerate(zip(statics, self.working.planes, strict=True))
        ]

    def basic_forces(self, elements: Elements) -> Floats:
        """(cases, members, 6); on a straight run, without the axial force that is left open."""
        loop = self.data.loop
        basic = np.zeros((len(self.finals), len(loop.model.members), 6))
        for index, member in enumerate(loop.members):
            faces, sign = self.data.faces(index), loop.sign(index)
            values = np.array([[final.read(x).number for x in faces] for final in self.finals])
            basic[:, member, [0, 1, 2] if loop.forward(index) else [0, 2, 1]] = values * (
                1,
                sign,
                sign,
            )
        _hang(loop, elements, basic)
        return basic


def _hang(loop: Loop, elements: Elements, basic: Floats) -> None:
    """Fill in the overhangs by statics, from their tips inward."""
    model, nodal = loop.model, loop.model.loads.nodal
    carried = np.zeros((len(basic), len(model.nodes), 2, 3))
    np.add.at(carried, (nodal.case, nodal.node), nodal.value.reshape(-1, 2, 3))
    plane, unit = [0, 1, 5], face_actions(model.lengths, np.eye(6)[:3, None])
    for member, outer in loop.hung.items():
        end, axes = int(model.members.end[member] == outer), model.axes[member]
        sense, simple = 2 * end - 1, elements.simple_span[:, member]
        face = sense * (carried[:, outer] @ axes.T).reshape(-1, 6) - simple[:, end]
        basic[:, member, :3] = face[:, plane] @ np.linalg.inv(unit[:, member, end][:, plane])
        inner = basic[:, member, :3] @ unit[:, member, 1 - end] + simple[:, 1 - end]
        carried[:, model.members.ends[member, 1 - end]] += sense * inner.reshape(-1, 2, 3) @ axes


def _releases_in_words(loop: Loop, cuts: Sequence[Gauge]) -> str:
    own = [
        x.label for x in loop.releases if x.direction is None or x.direction is not loop.straight
    ]
    kind = "ring" if loop.closed else "bay or arch"
    text = f"A {kind} has three redundants, less one for each release. "
    text += f"Here {_listed(own)} zero already. " * bool(own)
    text += "The axial force in a straight run bends nothing, and is left out. " * (
        loop.straight is not None
    )
    if not cuts:
        return text + "So statics alone gives the moments."
    return text + f"The structure is determinate once {_listed([x.label for x in cuts])} released."


def _listed(labels: Sequence[str]) -> str:
    return f"{joined(labels)} {'are' if labels[1:] else 'is'}"
