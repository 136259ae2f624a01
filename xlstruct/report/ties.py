"""Choosing among values that are equal but for round-off, which differs between machines."""

from typing import Any

import numpy as np

from xlstruct.model import Floats

_EQUAL = 1e-10


def first_greatest(values: Floats, axis: int | None = None) -> Any:
    """As `argmax`, but the first of those that tie."""
    values = np.where(np.isnan(values), np.inf, values)
    size = np.where(np.isinf(values), 0.0, abs(values)).max(axis=axis, keepdims=True)
    return (values >= values.max(axis=axis, keepdims=True) - _EQUAL * size).argmax(axis=axis)
