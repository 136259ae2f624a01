"""The public surface, against the list in surface.txt.

Users' formulas and scripts rest on each line, so none may be removed, and one may change only by
growing at its end. After adding to the surface: python -m tests.released.test_surface
"""

import argparse
import inspect
import tempfile
from pathlib import Path

import xlstruct
from xlstruct import templates
from xlstruct.api.workbook import read_workbook
from xlstruct.cli import build_parser, messages
from xlstruct.inputs.catalogue import catalogue
from xlstruct.inputs.reading import read_model
from xlstruct.inputs.sources import from_mapping
from xlstruct.methods import METHODS
from xlstruct.report.added import with_methods
from xlstruct.report.study import Study
from xlstruct_udfs.kit import catalogue as functions

LIST = Path(__file__).with_name("surface.txt")
# Between them these give every look-up table. Each has the methods that are added to its own.
EXAMPLES = {
    "propped-cantilever": ["distribution", "slope deflection"],
    "plastic-beam": ["plastic design", "buckling", "second order", "failure"],
    "shakedown-portal": [],
    "haunched-bridge": [],
    "model-test": [],
    "prestressed-beam": [],
}
CANTILEVER = {
    "Nodes": [["Node", "X"], ["A", 0], ["B", 2]],
    "Sections": [["Section", "E", "A", "I", "Iy", "J", "G"], ["S", 2e8, 0.01, *[1e-4] * 3, 8e7]],
    "Members": [["Member", "Start", "End", "Section"], ["AB", "A", "B", "S"]],
    "Supports": [["Node", "Type"], ["A", "fixed"]],
    "Loads": [["Type", "Node", "Value"], ["point", "B", 1]],
}
TIE = [
    ["Member", "Start", "End", "Section", "Type"],
    ["AB", *"ABS", None],
    ["T", *"ABS", "tension"],
]


def commands(parser, words):
    actions = parser._actions
    nested = next((a.choices for a in actions if isinstance(a, argparse._SubParsersAction)), {})
    places = [a for a in actions if not (a.option_strings or a.choices)]
    yield " ".join([f"command {words}", *(f"{a.metavar}{a.nargs or ''}" for a in places)])
    yield from (f"flag {words} {flag}" for action in actions for flag in action.option_strings)
    for name, inner in nested.items():
        yield from commands(inner, f"{words} {name}")


def python_names():
    for name in xlstruct.__all__:
        value = getattr(xlstruct, name)
        if inspect.isfunction(value):
            parameters = inspect.signature(value).parameters.values()
            name += f"({', '.join(str(p.replace(annotation=p.empty)) for p in parameters)})"
        yield f"python {name}"
    error = xlstruct.ModelError("A fault")
    for owner, value, members in (
        ("Results", xlstruct.Results, ("failures", "warnings", "keys", "items")),
        ("ModelError", error, ("faults",)),
        ("fault", error.faults[0], ("message", "sheet", "cell")),
    ):
        yield from (f"python {owner}.{name}" for name in members if hasattr(value, name))


def worksheet_functions():
    for name, function in functions().items():
        arguments = [*function.required, *(f"[{one}]" for one in function.optional)]
        arguments += [f"{function.repeated}..."] * bool(function.repeated)
        yield f"function {name}: {', '.join(arguments)}"


def inputs():
    tables = {f"column {name}.": spec.columns for name, spec in catalogue().tables.items()}
    yield from (f"table {name}" for name in catalogue().tables)
    for start, columns in (tables | {"setting ": catalogue().settings}).items():
        for column in columns:
            yield start + column.name
            yield from (f"{start}{column.name} = {choice}" for choice in column.choices)


def studies(folder):
    for name, methods in EXAMPLES.items():
        (path := folder / f"{name}.xlsx").write_bytes(templates.build(name))
        yield Study(with_methods(read_model(read_workbook(path)), methods))
    for setting, more in (
        (["Structure", "grid"], {}),
        (["Structure", "space"], {}),
        (["Deflection limit", 200], {}),
        (["Structure", "plane"], {"Members": TIE}),
    ):
        tables = CANTILEVER | more | {"Settings": [["Setting", "Value"], setting]}
        yield Study(read_model(from_mapping(tables)))


def results(folder):
    """In their order, which `xsTable` spills. Flexibility's other columns are the user's names."""
    for study in studies(folder):
        for name in study.table_names:
            headers = study.table(name).headers[: 1 if name == "Flexibility" else None]
            yield f"result XS_{name}, {study.model.structure.name.lower()}: {', '.join(headers)}"


def surface(folder):
    codes = (f"exit {n} {getattr(messages, n)}" for n in ("OK", "FAILED", "REFUSED", "INTERRUPTED"))
    parts = (commands(build_parser(), "xlstruct"), codes, python_names(), worksheet_functions())
    return sorted({line for part in (*parts, inputs(), results(folder)) for line in part})


def test_nothing_is_lost_and_nothing_is_added_unawares(tmp_path):
    found = surface(tmp_path)
    assert found == LIST.read_text(encoding="utf-8").splitlines(), __doc__
    tables = {line.split()[1].strip(",") for line in found if line.startswith("result ")}
    assert tables == {"XS_Checks", *(f"XS_{t}" for m in METHODS.values() for t in m.tables)}


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        LIST.write_text("\n".join(surface(Path(scratch))) + "\n", encoding="utf-8")
