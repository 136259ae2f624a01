"""The ribbon uses only what xlwings implements both on Windows and on a Mac.

Whatever the commands call must exist in the LibreOffice engine, or their tests would fail. So that
engine's members are held against the source of the two real ones.
"""

import ast
import re
from decimal import Decimal
from pathlib import Path
from types import SimpleNamespace

import pytest
import xlwings
from xlwings import mac_dict

import xlstruct.excel
from tests.support import engine, engine_cells, engine_names, engine_sheets, engine_tables
from xlstruct.excel import native
from xlstruct.excel.refilling import arrange
from xlstruct.inputs.cells import CellError

OURS = Path(xlstruct.excel.__file__).parent
CLASSES = "Engine App Books Book Sheets Sheet Range Table PageSetup Note Names Name".split()  # noqa: SIM905
# What the engine holds in plain attributes, or in objects too small for a class.
ATTRIBUTES = {
    "App": ["screen_updating=", "display_alerts=", "enable_events="],
    "Books": ["app"],
    "Book": ["app", "name", "fullname"],
    "Sheet": ["book"],
    "Range": ["sheet", "row", "column", "shape"],
    "Table": ["name"],
    "Name": ["name"],
    "Chart": ["delete"],
    "Shape": ["type"],
    "AutoFilter": ["clear"],
}


def implemented(module):
    """By class, the members that do something; `name=` is a setter."""
    tree = ast.parse((Path(xlwings.__file__).parent / module).read_text(encoding="utf-8"))
    found = {}
    for kind in (node for node in tree.body if isinstance(node, ast.ClassDef)):
        members = found[kind.name] = set().union(
            *(found.get(ast.unparse(b), ()) for b in kind.bases)
        )
        members |= set(re.findall(r"self\.(\w+) = ", ast.unparse(kind)))
        members |= {ast.unparse(a.targets[0]) for a in kind.body if isinstance(a, ast.Assign)}
        for member in (node for node in kind.body if isinstance(node, ast.FunctionDef)):
            is_setter = any(ast.unparse(d).endswith(".setter") for d in member.decorator_list)
            if not isinstance(member.body[-1], ast.Pass) and not isinstance(
                member.body[0], ast.Raise
            ):
                members.add(member.name + "=" * is_setter)
    return found


def used():
    for name in CLASSES:
        modules = (engine, engine_cells, engine_names, engine_sheets, engine_tables)
        kind = next(vars(module)[name] for module in modules if name in vars(module))
        for member, value in vars(kind).items():
            if not member.startswith(("_", "max_cells", "snapshot")) and member != "at":
                yield name, member
                if isinstance(value, property) and value.fset:
                    yield name, f"{member}="
    yield from ((name, member) for name, members in ATTRIBUTES.items() for member in members)


@pytest.mark.parametrize("module", ["_xlwindows.py", "_xlmac.py"])
def test_both_engines_implement_what_is_called(module):
    real = implemented(module)
    assert [(name, member) for name, member in used() if member not in real[name]] == []
    assert "characters" not in implemented("base_classes.py")["Range"]  # a refusal is seen as one


def test_only_one_module_goes_beneath_xlwings():
    reaching = [
        p.name for p in OURS.glob("*.py") if re.search(r"\.(api|impl)\b", p.read_text("utf-8"))
    ]
    assert reaching == ["native.py"]


def test_the_mac_branch_speaks_excels_dictionary():
    chains = re.findall(r"\.api\.([a-z][][\w.]+)\(", (OURS / "native.py").read_text("utf-8"))
    terms = {term for chain in chains for term in chain.replace("[name]", "").split(".")} - {
        "get",
        "set",
    }
    known = {entry[0] for entry in (*mac_dict.properties, *mac_dict.elements, *mac_dict.commands)}
    assert len(terms) > 5 and terms | set(native._MAC_PAGE_SETUP) <= known


def test_a_refilled_table_takes_the_new_pages(monkeypatch):
    def sheet(**setup):
        page = SimpleNamespace(**dict.fromkeys(native._PAGE_SETUP, False) | setup)
        breaks = ["old"]
        more = {"ResetAllPageBreaks": breaks.clear, "breaks": breaks}
        api = SimpleNamespace(
            PageSetup=page, VPageBreaks=SimpleNamespace(Add=breaks.append), **more
        )
        return SimpleNamespace(api=api)

    monkeypatch.setattr(native, "IS_MAC", False)
    old, new = sheet(FitToPagesWide=1), sheet(Zoom=80, Orientation=2)
    native.copy_page_setup(new, old, [SimpleNamespace(api="H1")])
    assert (old.api.PageSetup, old.api.breaks) == (new.api.PageSetup, ["H1"])


def test_windows_gives_new_errors_as_numbers_and_rounds_currency(monkeypatch):
    monkeypatch.setattr(native, "IS_MAC", False)
    block = SimpleNamespace(
        options=lambda **_: SimpleNamespace(value=[[Decimal("0.0001"), -2146826243, "#N/A", "#1"]]),
        api=SimpleNamespace(Value2=((0.000123, -2146826243, -2146826246, "#1"),)),
    )
    assert native.values(block) == [[0.000123, CellError("an error"), CellError("#N/A"), "#1"]]


@pytest.mark.parametrize(
    ("old", "new", "named", "expected"),
    [
        ("Fx Fy Mz", "Fx Fy Fz Mx Mz", "", "Fx Fy Fz Mx Mz"),
        ("Fx Fy Mz", "Fx Fy Fz Mx Mz", "Mz", "Fx Fy Mz Fz Mx"),
        ("Fx Fy Fz Mz", "Fx Fy Mz", "Fz", "Fx Fy Fz Mz"),
        ("X1 X2 X3", "X3", "X3", "(unused 1) (unused 2) X3"),
    ],
)
def test_a_column_that_formulas_name_keeps_its_place(old, new, named, expected):
    assert " ".join(arrange(old.split(), new.split(), named.split().__contains__)) == expected
