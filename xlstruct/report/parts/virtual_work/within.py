"""The work of a unit load inside a member on the real loads of the same simple span.

That is the span's own movement at the point, which Macaulay's brackets give in closed form.
"""

from collections import defaultdict

import numpy as np

from xlstruct.analysis.unit_load import appended
from xlstruct.members.basic import AXIAL, M_END, M_START, MY_START
from xlstruct.members.elements import build_elements
from xlstruct.members.pieces import cut
from xlstruct.members.statics import Statics
from xlstruct.model.settings import MY, VZ, M, N, T, V
from xlstruct.report.formula import Expr
from xlstruct.report.parts.load_block import STRAINS
from xlstruct.report.parts.sparse import ZERO, linear
from xlstruct.report.parts.virtual_work.data import RIGIDITIES
from xlstruct.report.parts.virtual_work.spans import Spans, integrated

# By section force, still to be divided by its rigidity; and by kind of strain.
Work = dict[int | str, Expr]


def span_work(member: int, virtual: Spans, real: Spans) -> Work:
    if not virtual.block.on_member(member) or not real.block.on_member(member):
        return {}
    if real.model.members.is_prismatic[member]:
        return _closed_forms(member, virtual, real)
    return _integrated(member, virtual, real)


def _closed_forms(member: int, virtual: Spans, real: Spans) -> Work:
    work: Work = defaultdict(lambda: ZERO)
    span, length = real.span(member), real.data.lengths[member]
    for load in virtual.block.on_member(member):
        x, (px, py, pz, cx, cy, cz) = load.start, load.direction.tolist()
        for force, across, couple in ((M, py, cz), (MY, -pz, cy)):
            bent = real.span(member, about_y=force == MY)
            turn = real.get(member, ("area", force, M_START if force == M else MY_START))
            shear = (
                real.get(member, ("end", 0, V))
                if force == M
                else ZERO - real.get(member, ("end", 0, VZ))
            )
            movements = [
                bent.integrated(x, 2, shear) - turn * x,
                bent.integrated(x, 1, shear) - turn,
            ]
            work[force] += load.value * linear([across, couple], movements)
        tilt = span.couples() / length
        slip = tilt * x - span.shear_area(x, real.get(member, ("end", 0, V)))
        work[V] += load.value * linear([py, cz], [slip, tilt])
        work[N] += load.value * linear([px], [span.carried_area(0, x)])
        work[T] += load.value * linear([cx], [span.carried_area(3, x)])
    own = virtual.span(member)
    for kind in STRAINS:
        stretch = real.get(member, (kind, 0, AXIAL)) * own.carried_area(0)
        bow = real.get(member, (kind, 0, M_END)) * (2 * sum(own.end_areas(), ZERO))
        work[kind] = (stretch + bow) / length
    return work


def _integrated(member: int, virtual: Spans, real: Spans) -> Work:
    block, units = real.block, virtual.block.unit_model.loads
    model = real.model.with_loads(appended(block.unit_model.loads, units))
    statics, count = Statics(cut(model)), len(block.values)
    forces = statics.forces(build_elements(model).simple_span[:, :, 0])
    unit = np.tensordot([cell.number for cell in virtual.block.values], forces[count:], axes=1)
    elastic = integrated(statics, unit * forces[:count] * real.data.weights(statics))[:, member]
    free = integrated(statics, unit * statics.free_strains[:count])[:, member].sum(axis=1)
    work: Work = {force: block.linear(elastic[:, force]) for force in RIGIDITIES}
    for kind in STRAINS:
        loads = [load for load in block.on_member(member) if load.kind == kind]
        work[kind] = sum((block.linear(free, load) for load in loads), ZERO)
    return work
