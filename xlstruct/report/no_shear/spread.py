"""The spread of a gable's eaves: one symmetric table, with which every case is corrected."""

from collections.abc import Mapping

from xlstruct.analysis.distribution.halves import SYMMETRIC
from xlstruct.analysis.distribution.panels import Panels
from xlstruct.report.formula import Cell, Expr
from xlstruct.report.functions import SUM
from xlstruct.report.parts.cycles.halves import HalfTables
from xlstruct.report.parts.cycles.schemes import columns_of
from xlstruct.report.parts.frame.loads import FrameLoads
from xlstruct.report.parts.frame.member_constants import MemberConstants
from xlstruct.report.parts.frame.results import FrameResults
from xlstruct.report.parts.frame.sketches import sway_sketch
from xlstruct.report.parts.frame.sway_geometry import SwayGeometry, Tie
from xlstruct.report.working import Flow


class Spread:
    """It places its table on `flow`."""

    def __init__(
        self,
        flow: Flow,
        panels: Panels,
        constants: MemberConstants,
        tables: HalfTables,
        results: FrameResults,
    ) -> None:
        self._flow, self._constants = flow, constants
        geometry = self._geometry = SwayGeometry(constants, panels.spreading)
        (sway,), node, names = geometry.sways, panels.eaves[0] // 2, constants.model.nodes.names
        flow.step(
            "Spread of the eaves",
            f"Symmetric load moves {names[panels.mirror.symmetry.node[node]]} and {names[node]} "
            "apart. A prop between them stops that while each case is distributed. Here it is "
            "lengthened by an arbitrary Δ_{1} with the joints clamped, and they are then balanced "
            "with the symmetric factors: the usual ones, with a ridge fixed, and K = 2EI/L for a "
            "uniform cross member.",
        )
        flow.chart(sway_sketch(panels.spreading, 0, "The spread, joints clamped"))
        geometry.place(flow)
        self._size = geometry.place_size(flow, sway, float(results.scale.max()), "Spread")
        part = tables.as_it_is(geometry.place_fixed_end(flow, sway, self._size), SYMMETRIC)
        half = tables.distribute(flow, part, "Spread", len(results.moments))
        self._moments = tables.join(flow, {SYMMETRIC: half})
        flow.text("The thrust of the prop follows by virtual work through a unit spread:")
        flow.equation("R_{1} = −Σψ(M_{AB} + M_{BA})" + " + ΣHe" * bool(geometry.ties))
        ties = geometry.swayed_ties(sway, self._size)
        (self._prop,) = geometry.place_prop_forces(flow, self._moments, ties)

    def corrected(
        self, loads: FrameLoads, propped: Mapping[int, Expr]
    ) -> tuple[Mapping[int, Expr], dict[Tie, Expr]]:
        """The final moments of a case, and the tensions in any ties."""
        flow, geometry, constants = self._flow, self._geometry, self._constants
        loads.place_node_forces(flow)
        hinged = geometry.place_hinged_forces(flow, loads)
        flow.equation("R_{1} = −Σψ(M_{AB} + M_{BA})" + " + ΣHe" * bool(hinged) + " − ΣPu")
        (prop,) = geometry.place_prop_forces(flow, propped, hinged, loads)
        label = "Correction factor, −(this force)/(that of the spread)"
        factor = flow.result(label, -prop / self._prop, symbol="c")
        size = Cell(factor * self._size, f"spread {loads.name}")
        flow.result("True spread", size, constants.length, symbol="cΔ_{1}")
        scheme = columns_of(constants)
        table = scheme.table(flow, f"Superposition ({constants.moment})")
        rows = [
            table.row("Eaves held", propped),
            table.row("c × spread", {end: factor * m for end, m in self._moments.items()}),
        ]
        final = table.row("Final", {e: SUM([x[e] for x in rows]) for e in scheme.ends}, total=True)
        return final, geometry.final_ties(final, hinged, [size])
