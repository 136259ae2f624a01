"""The distribution sheet with every table worked on half of a symmetric frame."""

from collections.abc import Mapping
from dataclasses import fields, replace
from functools import cached_property
from typing import TypeVar

import numpy as np

from xlstruct.analysis.distribution import Distribution
from xlstruct.analysis.distribution.halves import ANTISYMMETRIC, SYMMETRIC, HalfCycles
from xlstruct.model import Loads
from xlstruct.model.loads import LoadRows
from xlstruct.report.chart import Chart
from xlstruct.report.distribution.sheet import Writer
from xlstruct.report.drawing import HALF, Canvas
from xlstruct.report.formula import Expr
from xlstruct.report.parts.cycles.halves import (
    NAMES,
    TWINS_NOTE,
    HalfTables,
    half_sketch,
    is_always_symmetric,
    twins_of,
)
from xlstruct.report.parts.frame.fixed_end import FixedEnd
from xlstruct.report.parts.frame.loads import FrameLoads
from xlstruct.report.parts.frame.member_constants import MemberConstants

Rows = TypeVar("Rows", bound=LoadRows)


class HalfWriter(Writer):
    title = "Moment distribution on half the structure"

    @cached_property
    def _cycles(self) -> HalfCycles:
        assert isinstance(self.found.cycles, HalfCycles)
        return self.found.cycles

    @cached_property
    def _tables(self) -> HalfTables:
        tables = HalfTables(self.constants, self._cycles, self.found.request)
        self.history = tables.history
        return tables

    def _prepare(self) -> None:
        mirror, flow = self._tables.mirror, self.flow
        flow.step(
            "Half the structure",
            "The moments are split into a symmetric and an antisymmetric part, and each is "
            "distributed on the left half. Clockwise moments at an end and its image are opposite "
            "in the first and equal in the second." + TWINS_NOTE,
        )
        table = flow.table(["", "Symmetric", "Antisymmetric"], title="Rules at the axis")
        if mirror.crosses.any():
            table.row("Uniform member across it", "K = 2EI/L", "K = 6EI/L")
            table.row("Any member across it, COF = 0", "K = k − k_{12}", "K = k + k_{12}")
        if not mirror.offset.all():
            table.row("Joint on it", "fixed", "turns, under half its couple")
            table.row("The same, with one member a side", "fixed", "a pin")
        if mirror.on_axis.any():
            table.row("Member or spring along it", "no moment", "half its K, FEM and moment")
        if (mirror.kept & ~mirror.kept[self.frame.joints.far] & ~mirror.crosses).any():
            table.row("Diagonal across it, carried to its image", "COF = −1/2", "COF = +1/2")
        flow.chart(half_sketch(mirror))
        super()._prepare()

    @staticmethod
    def width(found: Distribution) -> int:
        assert isinstance(found.cycles, HalfCycles)
        return int(found.cycles.halves[ANTISYMMETRIC].factors.joints.bends.sum())

    def _sways_in_words(self) -> str:
        sways = self.frame.sways
        moved = np.einsum("nij,snj->sni", sways.axes, sways.modes).reshape(len(sways), -1)
        if np.allclose(moved[:, sways.props], np.eye(len(sways))):
            return super()._sways_in_words()
        return (
            f"With its members keeping their length, the structure can still sway in {len(sways)} "
            "independent ways. Props hold it while the joints are balanced. They are moved "
            "together, as the table shows, so that each sway is symmetric or antisymmetric; R is "
            "the work that they do in a unit of it."
        )

    def _constants(self) -> MemberConstants:
        mirror = self._cycles.halves[SYMMETRIC].mirror
        return MemberConstants(self.flow, self.frame, twins_of(mirror))

    def _fixed_end(self, loads: FrameLoads) -> FixedEnd:
        fixed = super()._fixed_end(loads)
        if sketches := self._load_parts(loads.case):
            self.flow.charts(*sketches)
        return fixed

    def _table(
        self, name: str, index: int, fixed_end: Mapping[int, Expr], couples: Mapping[int, Expr]
    ) -> Mapping[int, Expr]:
        flow, tables = self.flow, self._tables
        signs = self._signs(index)
        if len(signs) == 1:
            flow.text(f"These moments are wholly {NAMES[signs[0]].lower()}.")
            parts = [tables.as_it_is(fixed_end, signs[0])]
        else:
            parts = tables.split(flow, fixed_end, couples)
        return tables.join(flow, {p.sign: tables.distribute(flow, p, name, index) for p in parts})

    def _signs(self, index: int) -> tuple[int, ...]:
        """The parts that a table can have, whatever the data."""
        if (sway := index - len(self.results.moments)) >= 0:
            moments = self.frame.sway_fixed_end[sway]
            sizes = {s: abs(half.part(moments)).max() for s, half in self._cycles.halves.items()}
            return tuple(sign for sign, size in sizes.items() if size > 1e-9 * abs(moments).max())
        loads = next(loads for loads in self.loads if loads.case == index)
        if is_always_symmetric(self._tables.mirror, loads):
            return (SYMMETRIC,)
        return SYMMETRIC, ANTISYMMETRIC

    def _load_parts(self, case: int) -> list[Chart]:
        """Sketches of the two parts of the forces, where there are two."""
        model, symmetry = self.frame.model, self._tables.mirror.symmetry
        own, charts = model.only_case(case).loads, []
        image = symmetry.mirrored(own)
        for sign, name in NAMES.items():
            kinds = {
                kind: _halved(getattr(own, kind), getattr(image, kind), -sign)
                for kind in ("nodal", "points", "lines")
            }
            if not any(map(len, kinds.values())):
                return []
            part = model.with_loads(Loads(own.cases, **kinds))
            canvas = Canvas(part, f"{name} part of the forces", width=HALF, max_height=240)
            canvas.structure()
            canvas.loads(0)
            charts.append(canvas.chart())
        return charts


def _halved(own: Rows, image: Rows, factor: int) -> Rows:
    """Half of own + factor × image, with loads in the same place added up."""
    rows = own.joined(replace(image, value=factor * image.value))
    if not len(rows):
        return rows
    places = [getattr(rows, f.name) for f in fields(rows) if f.name not in ("row", "value")]
    _, first, group = np.unique(
        np.column_stack(places).round(9), axis=0, return_index=True, return_inverse=True
    )
    value = np.zeros_like(rows.value[first])
    np.add.at(value, group.ravel(), rows.value / 2)
    return replace(rows.take(first), value=value).take(
        abs(value).max(axis=1) > 1e-12 * abs(rows.value).max()
    )
