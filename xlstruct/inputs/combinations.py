"""The Combinations table, whose headers are the names of the cases."""

from dataclasses import replace

import numpy as np

from xlstruct.inputs import limits
from xlstruct.inputs.context import Context
from xlstruct.inputs.field import Field
from xlstruct.inputs.measures import read_figure
from xlstruct.inputs.names import NameIndex
from xlstruct.inputs.schema import number
from xlstruct.inputs.spelling import did_you_mean, keyword, quoted
from xlstruct.inputs.table import InputTable
from xlstruct.inputs.units import Unreadable
from xlstruct.model import Combinations, Fault

_LABELS = ("id", "no", "number", "ref", "reference", "clause", "equation", "note", "notes", "total")


def read_combinations(context: Context) -> Combinations:
    cases = context.cases
    table, columns = _with_case_columns(context)
    own = table.unique_names("Combination")
    context.loadings = NameIndex(
        "case or combination",
        "Loads or Combinations",
        cases.names + own.names,
        whole=cases.whole and own.whole,
    )
    if not _within_limits(context, len(own)):
        return Combinations.none(len(cases))
    clashes = np.array([cases.find(name) >= 0 for name in own.names], dtype=bool)
    table.refuse(clashes, "Combination", lambda row: (
        f"{quoted(own.names[row])} is already the name of a case. Give the combination another."
    ))  # fmt: skip
    factors = np.zeros((len(table), len(cases)))
    for case, column in columns.items():
        factors[:, case] = table.numbers(column, default=0.0)
    empty = np.count_nonzero(factors, axis=1) == 0
    table.warn(empty, "Combination", "This combination has no factors, so it carries no load.")
    for case in np.flatnonzero(~factors.any(axis=0))[: limits.LISTED] if len(table) else ():
        message = f"Case {quoted(cases.names[case])} is in no combination. Give it a factor if due."
        table.warn(None, None, message)
    return Combinations(own.names, factors, table.choices("Limit state") == 1)


def _with_case_columns(context: Context) -> tuple[InputTable, dict[int, str]]:
    """The table with a declared column for each case that it names, and those columns."""
    layout, cases = context.table("Combinations").layout, context.cases
    fields, others = dict(layout.fields), list(layout.others)
    if "Limit state" in fields and cases.find(fields["Limit state"].header) >= 0:
        others.append(fields.pop("Limit state"))
    columns: dict[int, str] = {}
    for field in others:
        case = cases.find(field.header)
        if case in columns:
            _refuse(context, field, f"Case {quoted(field.header)} has two columns. Remove one.")
        elif case >= 0:
            columns[case] = f"The factor on {cases.names[case]}"
            fields[columns[case]] = field
        elif cases.whole:
            _stranger(context, field, "Limit state" in fields)
    declared = (*layout.spec.columns, *(number(column, "") for column in columns.values()))
    spec = replace(layout.spec, columns=declared)
    return context.put(replace(layout, spec=spec, fields=fields, others=[])), columns


def _stranger(context: Context, field: Field, has_limit_state: bool) -> None:
    """A column that names no case is refused if it holds factors or limit states."""
    header = quoted(field.header)
    states = context.known.tables["Combinations"].by_name["Limit state"].options
    texts = {keyword(cell) for cell in field.cells if isinstance(cell, str)} - {""}
    if keyword(field.header) not in _LABELS and any(map(_is_factor, field.cells)):
        guess = did_you_mean(field.header, context.cases.names[: limits.CASES])
        _refuse(context, field, (
            f"There is no case {header} in Loads. {guess}Give it a load, or remove this column."
            if field.header else "These factors have no header. Head them with the name of a case."
        ))  # fmt: skip
    elif not has_limit_state and texts and texts <= set(states):
        _refuse(
            context, field, f"{header} is not a column. Did you mean 'Limit state'? Head it so."
        )
    elif field.header:
        context.note(f"Combinations: the column {header} is ignored.")


def _is_factor(cell: object) -> bool:
    try:
        return abs(read_figure(cell, lambda: {"."})[0]) > 0
    except Unreadable:
        return not isinstance(cell, str) or cell.startswith("#")


def _refuse(context: Context, field: Field, message: str) -> None:
    grid = context.table("Combinations").layout.grid
    context.log.faults.append(Fault(message, None, grid.sheet if grid else None, field.header_cell))


def _within_limits(context: Context, combinations: int) -> bool:
    cases, members = len(context.cases), len(context.members)
    results = members * (cases + combinations)
    for table, count, limit, what in (
        ("Loads", cases, limits.CASES, "load cases"),
        ("Combinations", combinations, limits.COMBINATIONS, "combinations"),
        ("Members", results, limits.RESULTS, "results (members times cases and combinations)"),
    ):
        if count > limit:
            message = f"The model has {count:,} {what}; the limit is {limit:,}. Split it."
            context.table(table).refuse(None, None, message)
            return False
    return True
