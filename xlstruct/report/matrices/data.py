"""The data of the matrix sheet: geometry, rigidities, springs and loads, and their names."""

from collections.abc import Sequence

import numpy as np

from xlstruct.analysis.matrices import Numbering
from xlstruct.inputs.core import SPRINGS
from xlstruct.members.basic import AXIAL, M_END, M_START, MY_END, MY_START, TORQUE
from xlstruct.members.loading import ALONG_CHORD
from xlstruct.members.properties import compliance
from xlstruct.model import MOVEMENTS
from xlstruct.model.settings import MY, M, N, T, V
from xlstruct.report.formula import Cell, Expr, Given, combine
from xlstruct.report.parts.coordinates import DATA_NOTE, Coordinates
from xlstruct.report.parts.lean_table import Row, lean_table
from xlstruct.report.parts.load_block import LoadBlock, load_block
from xlstruct.report.parts.showing import Superposition
from xlstruct.report.parts.sparse import ZERO, is_zero, tidy
from xlstruct.report.parts.stretches import place_variations
from xlstruct.report.working import Flow


class MatrixData:
    """It places the step Data. Keys are the property and the name: "EI AB", "Ky B"."""

    def __init__(self, flow: Flow, numbering: Numbering, cases: Sequence[int]) -> None:
        model = self.model = numbering.model
        self.numbering, self.cases, members = numbering, cases, model.members
        self.force, self.length = model.settings.units.force, model.settings.units.length
        self.moment = f"{self.force}·{self.length}"
        self.closed_form = members.is_prismatic & ~numbering.elements.releases.coupled
        flow.step("Data", DATA_NOTE)
        self.coordinates = Coordinates(flow, model)
        self.chords = self.coordinates.place_chords(
            flow, members.ends.tolist(), list(members.names), "Members", cosines=True
        )
        self.properties = self._place_properties(flow)
        self.springs = self._place_springs(flow)
        lengths = [chord.length for chord in self.chords]
        self.blocks = [load_block(flow, model, c, lengths, movable=self.closed_form) for c in cases]
        self.loadings = Superposition(flow, model, cases)
        self.headers = self.loadings.headers[: len(cases)]

    def name(self, number: int) -> str:
        """Of a freedom; with a prime where it follows a turned support."""
        node, freedom = self.numbering.places[number]
        prime = "′" if self.coordinates.is_turned(node) and freedom % 3 < 2 else ""
        return f"{MOVEMENTS[freedom]}{prime} at {self.model.nodes.names[node]}"

    def force_unit(self, freedom: int) -> str:
        return self.force if freedom < 3 else self.moment

    def movement_unit(self, freedom: int) -> str:
        return self.length if freedom < 3 else "rad"

    def on_freedom(self, block: LoadBlock, number: int, *, settlement: bool = False) -> Expr:
        """The load on a node, or the ground's movement, along one of the node's own axes."""
        node, freedom = self.numbering.places[number]
        if settlement and number < self.numbering.free and number not in self.springs:
            return ZERO
        axis, first = self.coordinates.node_axes(node)[freedom % 3], freedom // 3 * 3
        return combine(
            (axis[i], block.at_node(node, first + i, settlement=settlement)) for i in range(3)
        )

    def in_global(self, values: dict[int, Expr], node: int, freedom: int) -> Expr | None:
        """From values by number; None where none of them has a part in it."""
        axes, first = self.coordinates.node_axes(node), freedom // 3 * 3
        pairs = [
            (axes[i][freedom % 3], values[number])
            for i in range(3)
            if (number := self.numbering.numbers.get((node, first + i))) in values
            and number is not None
            and not is_zero(axes[i][freedom % 3])
        ]
        return combine(pairs) if pairs else None

    def _place_properties(self, flow: Flow) -> list[dict[str, Cell]]:
        """Only those that the working uses."""
        model, rigid, turn = self.model, f"{self.moment}²", f"{self.moment}/rad"
        members, strains = model.members, model.loads.strains
        strains = strains.take(np.isin(strains.case, self.cases))
        soft = compliance(model, np.arange(len(members)), 0 * model.lengths, ALONG_CHORD)
        rigidity = np.divide(1, soft, out=np.full_like(soft, np.nan), where=soft > 0)
        unknown = self.numbering.elements.releases.unknown
        bends = unknown[:, M_START] | unknown[:, M_END]
        warmed, bowed = (
            np.isin(range(len(members)), strains.member[strains.value[:, i] != 0]) for i in (0, 1)
        )
        columns = {
            ("EA", self.force): (rigidity[:, N], unknown[:, AXIAL]),
            ("EI", rigid): (rigidity[:, M], bends),
            ("EIy", rigid): (rigidity[:, MY], unknown[:, MY_START] | unknown[:, MY_END]),
            ("GJ", rigid): (rigidity[:, T], unknown[:, TORQUE]),
            ("GAs", self.force): (rigidity[:, V], bends),
            ("Start spring", turn): (members.spring[:, 0], unknown[:, M_START]),
            ("End spring", turn): (members.spring[:, 1], unknown[:, M_END]),
            ("α", "1/degree"): (model.sections.alpha[members.section], warmed | bowed),
            ("Depth", self.length): (model.sections.depth[members.section], bowed),
        }
        found: list[dict[str, Cell]] = []
        rows: list[Row] = []
        for member, name in enumerate(members.names):
            # Where the constants come from integration, these are only a record.
            is_live = self.closed_form[member]
            cells: dict[str, Cell] = {}
            for (header, _), (values, used) in columns.items():
                if used[member] and np.isfinite(values[member]):
                    value = tidy(values[member])
                    cells[header] = Given(value, f"{header} {name}") if is_live else Cell(value)
            found.append(cells if is_live else {})
            if cells:
                rows.append([name, *(cells.get(header) for header, _ in columns)])
        title = "Properties" + "; at Start, where they vary" * (not members.is_prismatic.all())
        lean_table(flow, ["Member", *columns], rows, title)
        place_variations(flow, model, range(len(members)))
        return found

    def _place_springs(self, flow: Flow) -> dict[int, Cell]:
        """By the number of their freedom."""
        numbering, springs, rows = self.numbering, dict[int, Cell](), []
        for number, value in enumerate(numbering.equilibrium.equations.springs[numbering.rows]):
            if value:
                node, freedom = numbering.places[number]
                name, kind = self.model.nodes.names[node], SPRINGS[freedom]
                springs[number] = Given(value, f"{kind} {name}")
                unit = f"{self.force_unit(freedom)}/{self.movement_unit(freedom)}"
                rows.append((name, kind, springs[number], unit))
        lean_table(flow, ["Support", "Spring", "Stiffness", "Unit"], rows, "Springs to ground")
        return springs
