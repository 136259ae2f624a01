"""A single bay, arch or ring, as the column analogy and the elastic centre see it."""

from xlstruct.analysis.loop.finding import find_loop
from xlstruct.analysis.loop.loop import Gauge, Loop

__all__ = ["Gauge", "Loop", "find_loop"]
