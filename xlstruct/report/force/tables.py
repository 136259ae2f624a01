"""XS_Redundants and XS_Flexibility, in the look-up tables' units, and the governing values."""

from typing import NamedTuple

import numpy as np

from xlstruct.analysis.force import ForceSolution
from xlstruct.model import Floats
from xlstruct.report.outcome import Headline
from xlstruct.report.stiffness.tables import key_columns, shown_unit
from xlstruct.report.table import Column, Labels, Table
from xlstruct.report.ties import first_greatest

_MOST_HEADLINES = 3
_ROUND_OFF = 1e-12  # of a loading's greatest value


class _Units(NamedTuple):
    names: list[str]
    scales: Floats


def redundants_table(solution: ForceSolution) -> Table:
    model, listed = solution.model, solution.choice.redundants[: solution.choice.listed]
    gap, value = _units(solution, "Rz", "Uy"), _units(solution, "M", "N")
    gaps = model.loading_factors @ solution.gaps[:, : len(listed)] * gap.scales
    each = np.tile(np.arange(len(listed)), len(gaps))
    names = [redundant.name for redundant in listed]
    columns = [
        *key_columns(model.loading_names, Redundant=(names, np.arange(len(listed)))),
        Column("Gap", gaps.ravel() + 0.0, _shared(gap.names)),
        Column("Value", (_values(solution) * value.scales).ravel(), _shared(value.names)),
        Column("Force", Labels([redundant.describe(model) for redundant in listed], each)),
        Column("Gap unit", Labels(gap.names, each)),
        Column("Value unit", Labels(value.names, each)),
    ]
    return Table("Redundants", "Redundants, with Gap + Flexibility × Value = 0", columns)


def flexibility_table(solution: ForceSolution) -> Table:
    count = solution.choice.listed
    names = [redundant.name for redundant in solution.choice.redundants[:count]]
    gap, value = _units(solution, "Rz", "Uy"), _units(solution, "M", "N")
    matrix = solution.flexibility[:count, :count] * gap.scales[:, None] / value.scales
    above = _shared(gap.names, between=" or ")
    columns = [Column("Redundant", Labels.of(names))]
    columns += [
        Column(names[j], matrix[:, j], f"{above} per {value.names[j]}") for j in range(count)
    ]
    return Table(
        "Flexibility",
        "The gap at each row's redundant, in its Gap unit, per unit of each column's",
        columns,
    )


def headlines(solution: ForceSolution) -> list[Headline]:
    model, count = solution.model, solution.choice.listed
    if not 0 < count <= _MOST_HEADLINES or not model.loading_names:
        return [Headline("Redundants of the force method", count)]
    loadings, value = model.envelope_loadings(service=False), _units(solution, "M", "N")
    values = (_values(solution) * value.scales)[loadings]
    return [
        Headline(
            f"Redundant {redundant.name}",
            float(values[worst, i]),
            value.names[i],
            redundant.describe(model),
            model.loading_names[loadings[worst]],
        )
        for i, (redundant, worst) in enumerate(
            zip(solution.choice.redundants, first_greatest(abs(values), 0), strict=False)
        )
    ]


def _values(solution: ForceSolution) -> Floats:
    choice = solution.choice
    values = solution.model.loading_factors @ solution.values
    size = abs(values) / solution.system.scales(choice.redundants)
    real = size > _ROUND_OFF * size.max(axis=1, keepdims=True, initial=0)
    return np.where(real, values, 0.0)[:, : choice.listed]


def _units(solution: ForceSolution, of_moment: str, of_force: str) -> _Units:
    listed = solution.choice.redundants[: solution.choice.listed]
    pairs = [shown_unit(solution.model, of_moment if r.is_moment else of_force) for r in listed]
    return _Units([name for name, _ in pairs], np.array([scale for _, scale in pairs]))


def _shared(units: list[str], between: str = ", ") -> str:
    return between.join(sorted(set(units)))
