"""Which load cases a sheet works in full, and combinations of them by live superposition."""

from collections.abc import Iterable, Sequence

import numpy as np

from xlstruct.model import AnalysisError, Model
from xlstruct.report.formula import Cell, Expr, Given, Operand, combine
from xlstruct.report.working import Flow

MOST_WORKED = 4
MOST_COMBINED = 10


def require_loads(model: Model) -> None:
    if not model.loads.cases:
        raise AnalysisError("it works from loads, and there are none; add some, or use influence.")


def worked_cases(model: Model, most: int = MOST_WORKED) -> list[int]:
    """The first few cases; those of the setting Diagram case are sure to be among them."""
    cases, chosen = range(len(model.loads.cases)), model.settings.diagram_case
    wanted: list[int] = []
    if chosen in model.loading_names:
        wanted = np.flatnonzero(model.loading_factors[model.loading_names.index(chosen)]).tolist()
    return sorted(list(dict.fromkeys([*wanted, *cases]))[:most])


def left_out_note(model: Model, worked: Sequence[int], tables: str) -> str:
    """A sentence on the loadings that the sheet does not show; empty where it shows them all."""
    shown = len(worked) + len(_combinations(model, worked))
    if shown == len(model.loading_names):
        return ""
    return (
        f"This sheet shows {shown} of the {len(model.loading_names)} cases and combinations. All "
        f"are in {tables}; name one in the setting Diagram case to see its working."
    )


def headers_of(names: Iterable[str]) -> list[str]:
    """Over a column of numbers, a case that is called 1 must say that it is a case."""
    return [f"Case {name}" if name.isdigit() else name for name in names]


class Superposition:
    """The worked cases, then the combinations that are made of them alone.

    It places their factors as given values, with keys such as "factor ULS Dead".
    """

    def __init__(self, flow: Flow, model: Model, worked: Sequence[int]) -> None:
        combinations = _combinations(model, worked)
        self.loadings = [*worked, *combinations]  # indices into model.loading_names
        self.names = [model.loading_names[index] for index in self.loadings]
        self.headers = headers_of(self.names)
        self._factors: list[list[Given]] = []
        cases = self.names[: len(worked)]
        if combinations:
            table = flow.table(
                ["Combination", *headers_of(cases)], title="Load factors", formats="typed"
            )
            for index, name in zip(combinations, self.names[len(worked) :], strict=True):
                values = zip(cases, model.loading_factors[index, list(worked)], strict=True)
                self._factors.append([Given(x, f"factor {name} {case}") for case, x in values])
                table.row(name, *self._factors[-1])

    def combined(self, by_case: Sequence[Operand]) -> list[Expr]:
        """Of each combination, from one value for each worked case."""
        return [combine(zip(factors, by_case, strict=True)) for factors in self._factors]

    def of(self, by_case: Sequence[Operand]) -> list[Operand]:
        """A value for each of `names`."""
        return [*by_case, *self.combined(by_case)]


def _combinations(model: Model, worked: Sequence[int]) -> list[int]:
    names, cases = model.loading_names, len(model.loads.cases)
    others = np.delete(model.loading_factors, list(worked), axis=1)
    found = [index for index in range(cases, len(names)) if not others[index].any()]
    found.sort(key=lambda index: names[index] != model.settings.diagram_case)
    return sorted(found[:MOST_COMBINED])


def keyed(loadings: Superposition, by_case: Sequence[Operand], key: str) -> list[Cell]:
    """A cell for each loading, whose key ends in the loading's name."""
    cells = [Cell(x, f"{key} {name}") for x, name in zip(by_case, loadings.names, strict=False)]
    combined = zip(loadings.combined(cells), loadings.names[len(cells) :], strict=True)
    return cells + [Cell(x, f"{key} {name}") for x, name in combined]
