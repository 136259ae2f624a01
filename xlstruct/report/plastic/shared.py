from xlstruct.report.parts.plastic.collapses import bound_checks, validate

__all__ = ["bound_checks", "validate"]
