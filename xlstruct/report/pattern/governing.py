"""The patterned results as they are shown, and the combination that governs each."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from xlstruct.analysis.pattern import Patterned
from xlstruct.analysis.wording import listed
from xlstruct.model import SECTION_FORCES, Flags, Floats, Ints, Model
from xlstruct.report.stiffness.tables import shown_unit
from xlstruct.report.ties import first_greatest

EXTREMES = ("Greatest", "Least")
_MOST_LISTED = 24


@dataclass(frozen=True, eq=False)
class Governing:
    model: Model
    patterned: Patterned

    @property
    def case(self) -> str:
        return self.model.loads.cases[self.patterned.case]

    @property
    def quantities(self) -> list[str]:
        present = [SECTION_FORCES[force] for force in self.model.structure.section_forces]
        return [name for name in ("M", "V", "N", "D", "T", "Vz", "My") if name in [*present, "D"]]

    @cached_property
    def worked(self) -> list[str]:
        """The forces that the sheet sums. The first is drawn, checked and put on the Summary."""
        if self.model.members.is_bar.all():
            return ["N"]
        pulled = "N" in self.quantities and self.shown("N", self.patterned.worst("N").value).any()
        return ["M", "V", *["N"] * bool(pulled)]

    @cached_property
    def strength(self) -> Ints:
        """The loadings over which forces are enveloped."""
        if not len(self.model.combinations):
            return np.zeros(1, dtype=int)
        return self.model.envelope_loadings(service=False) - len(self.model.loads.cases)

    def scale(self, quantity: str) -> float:
        """A typical value, against which round-off is judged."""
        if quantity == "D":
            return float(abs(self.patterned.worst("D").value).max())
        force = self.patterned.solution.case_force_scale.max() * abs(self.patterned.factors).max()
        return float(force * (self.model.size if quantity[0] in "MT" else 1.0))

    def shown(self, quantity: str, values: Floats) -> Floats:
        real = abs(values) > 1e-10 * self.scale(quantity)
        return np.where(real, values * shown_unit(self.model, quantity)[1], 0.0)

    def loading(self, values: Floats, index: int) -> Ints:
        """Of (2, loadings, n) bounds: the loading that governs each greatest (0) or least (1)."""
        return self.strength[first_greatest((1 - 2 * index) * values[index, self.strength], 0)]

    def overall(self, quantity: str, index: int) -> tuple[int, int, int]:
        """Where in the arrays of `Worst` the greatest of all (0) or the least (1) stands."""
        values = self.patterned.worst(quantity).value
        loading = self.loading(values, index)
        size = (1 - 2 * index) * values[index, loading, np.arange(len(loading))]
        member = int(np.argmax(size >= size.max() - 1e-12 * self.scale(quantity)))
        return index, int(loading[member]), member

    @cached_property
    def reactions(self) -> Floats:
        """(cases of the divided model, supports): Fy, as shown."""
        return self.shown("Fy", self.patterned.solution.case_reactions[..., 1])

    def listed(self, loaded: Flags) -> str:
        names = [self.patterned.spans[span] for span in np.flatnonzero(loaded)]
        return listed(names, _MOST_LISTED) or "none"
