"""Fewer loads to draw and label: those at one place are summed, and equal ones named once."""

import numpy as np

from xlstruct.model import Floats, Ints
from xlstruct.model.loads import LoadRows
from xlstruct.report.drawing.paper import Paper
from xlstruct.report.drawing.wording import Words


def grouped(*keys: Ints | Floats) -> tuple[Ints, Ints]:
    """The first row of each distinct key, in the keys' order, and each row's group."""
    order = np.lexsort(keys[::-1])
    opens = np.r_[True, np.any([np.diff(key[order]) != 0 for key in keys], axis=0)]
    group = np.empty(len(order), dtype=int)
    group[order] = np.cumsum(opens) - 1
    return order[opens], group


def summed(rows: LoadRows, factors: Floats, *keys: Ints | Floats) -> tuple[Ints, Floats]:
    """The first row of each place, and the (sets, places, components) that act there."""
    first, group = grouped(*keys)
    by_case = np.zeros((factors.shape[1], len(first), rows.value.shape[1]))
    np.add.at(by_case, (rows.case, group), rows.value)
    return first, np.tensordot(factors, by_case, 1)


def once_each(paper: Paper, texts: Words) -> list[list[str]]:
    """Blanks the repeats in each set. Those that are left are spread apart."""
    kept = [[""] * len(row) for row in texts]
    for row, single in zip(texts, kept, strict=True):
        places: dict[str, list[int]] = {}
        for index, text in enumerate(row):
            if text:
                places.setdefault(text, []).append(index)
        for order, (text, indices) in enumerate(places.items()):
            single[indices[int((order + 0.5) / len(places) * len(indices))]] = text
        if any(len(indices) > 1 for indices in places.values()):
            paper.caption("Loads of equal size are labelled once.")
    return kept
