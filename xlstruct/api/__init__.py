"""Whole jobs: from a file or rows to results, in memory or in the workbook."""

from xlstruct.api.workbook import check, is_stale, run, verify

__all__ = ["check", "is_stale", "run", "verify"]
