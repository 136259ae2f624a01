"""Moment distribution: the cycles of one table, and their superposition for sway."""

from xlstruct.analysis.distribution.cycles import Factors, Schedule
from xlstruct.analysis.distribution.sway import Distribution, distribute

__all__ = ["Distribution", "Factors", "Schedule", "distribute"]
