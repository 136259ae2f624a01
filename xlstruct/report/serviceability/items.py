"""What is checked: spans or storeys, with their movements and limits."""

from dataclasses import dataclass
from functools import cached_property

from xlstruct.model import Floats
from xlstruct.report.number_formats import decimals_for


@dataclass(frozen=True, eq=False)
class Items:
    """Spans or storeys, each under the loading that moves it most. Movements are as shown."""

    kind: str
    names: list[str]
    places: list[str]
    length: Floats
    ratio: Floats
    cases: list[str]
    movement: Floats  # from the chord, or of the top from the bottom
    ends: Floats  # (items, 2)
    share: Floats
    scale: float

    @property
    def use(self) -> Floats:
        return abs(self.movement) * self.ratio / (self.length * self.scale)

    @cached_property
    def decimals(self) -> int | None:
        """Of every movement: four figures on the least that is allowed."""
        return decimals_for(float((self.length * self.scale / self.ratio).min()))
