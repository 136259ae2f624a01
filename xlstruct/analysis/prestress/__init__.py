"""The forces of prestress, split into primary and secondary."""

from xlstruct.analysis.prestress.cases import prestress_cases, prestress_with_slack
from xlstruct.analysis.prestress.split import Points, Prestress, free_deformations

__all__ = ["Points", "Prestress", "free_deformations", "prestress_cases", "prestress_with_slack"]
