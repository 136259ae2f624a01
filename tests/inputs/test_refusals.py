"""Each fault is told once, at its cell; slips that leave a valid model are warned of."""

import datetime

import numpy as np
import pytest

from tests.inputs.tables import as_sheets, faults, frame, read
from xlstruct.inputs import limits
from xlstruct.inputs.cells import CellError, Grid, Source

COLUMN = {"Start": "C"}
NODAL = {"Member": None, "Node": "A"}
GRID = {
    "settings": {"Structure": "grid"},
    "Nodes": [["Node", "X", "Z"], ["A", 0, 4], ["B", 6, 4], ["C", 6, 0]],
    "Loads": [["Type", "Member", "Value"], ["UDL", "AB", 1]],
}
SPACE = {"settings": {"Structure": "space"}}
NODES = frame()["Nodes"]

REFUSED = [
    (
        {"Nodes": [["Node", "X", "Elevation"], ["A", 0, 4], ["B", 6, 4], ["C", 7, 0]]},
        "Nodes!C1",
        "Did you mean 'Y'",
    ),
    ({"Nodes": [[*NODES[0], "Hinge"], *NODES[1:]]}, "Nodes!D1", "Release column of Members"),
    ({"member": {"End fixity": "pinned"}}, "Members!E1", "Use a Release column"),
    ({"member": {"Tension only": "yes"}}, "Members!E1", "Use a Type column"),
    ({"section": {"Shape factor": "1.15 mm"}}, "Sections!E2", "takes no unit. Remove 'mm'"),
    ({"member": {"Section": "SS"}}, "Members!D2", "Did you mean 'S'?"),
    ({"member": {"End": None}}, "Members!C2", "blank"),
    ({"member": {"End": "A"}}, "Members!C2", "no length"),
    ({"member": {"Start": datetime.datetime(2026, 1, 2)}}, "Members!B2", "as Text"),
    ({"member": {"Type": "trus"}}, "Members!E2", "'truss'"),
    ({"member": {"Relase": "end"}}, "Members!E1", "'Release'"),
    ({"member": {"Rel.": "end"}}, "Members!E1", "'Release'"),
    ({"member": {"Member release": "end"}}, "Members!E1", "'Release'"),
    ({"member": {"Release": "end", "Hinge": "start"}}, "Members!F1", "both give Release"),
    ({"member": {"Start release": "axail"}}, "Members!E2", "'axial'"),
    ({"member": {"Type": "truss", "End release": "N"}}, "Members!F2", "bar"),
    ({"member": {"Release": "end", "End spring": 5}}, "Members!F2", "hinge and a spring"),
    ({"member": {"Type": "truss", "End spring": 5}}, "Members!F2", "pin-ended"),
    ({"member": {"Rise": 3.1, "Curve": "circle"}}, "Members!E2", "semicircle"),
    ({"member": COLUMN | {"Rise": 1}}, "Members!E2", "vertical"),
    ({"member": COLUMN | {"Secant": "yes"}}, "Members!E2", "vertical"),
    ({"member": {"Rise": 1, "Type": "truss"}}, "Members!E2", "straight"),
    (GRID | {"member": {"Rise": 1}}, "Members!E2", "grid"),
    ({"member": {"Roll": 90}}, "Members!E2", "space"),
    ({"member": {"Step": 2}}, "Members!E2", "End section"),
    ({"member": {"Step": 6, "End section": "T"}}, "Members!E2", "between"),
    ({"member": {"End section": "T"}, "section": {"E": 3e7}}, "Members!E2", "differ in E"),
    ({"member": {"End section": "T"}, "section": {"Mp": 9}}, "Sections!E3", "no Mp"),
    ({"section": {"E": None}}, "Sections!B2", "no E"),
    ({"section": {"E": CellError("#DIV/0!")}}, "Sections!B2", "#DIV/0!"),
    ({"section": {"E": True}}, "Sections!B2", "not a number"),
    ({"section": {"E": float("inf")}}, "Sections!B2", "too large"),
    ({"section": {"I": 0}}, "Sections!D2", "no I"),
    ({"section": {"I": "5 kN"}}, "Sections!D2", "second moment"),
    ({"section": {"A": 0}}, "Sections!C2", "keeps its length"),
    ({"section": {"A": None}, "member": {"Type": "truss"}}, "Sections!C2", "no A"),
    ({"section": {"As": 0.004}}, "Sections!A2", "no G"),
    ({"section": {"EI": 5}}, "Sections!E1", "of their own"),
    (GRID | {"section": {"J": 1}}, "Sections!A2", "no G"),
    (SPACE, "Sections!A2", "no Iy"),
    (SPACE | {"section": {"Iy": 1}, "member": {"Rise": 1}}, "Sections!A2", "no J"),
    ({"load": {"Type": "temperature"}}, "Sections!A2", "no Alpha"),
    ({"load": {"Type": "gradient"}, "section": {"Alpha": 1}}, "Sections!A2", "no Depth"),
    ({"load": {"Type": "self weight", "Member": None}}, "Sections!A2", "no Weight"),
    ({"load": {"Type": "self weight"}, "section": {"Weight": 1}}, "Loads!C2", "every member"),
    ({"load": {"Value": None}}, "Loads!D2", "blank"),
    ({"load": {"Type": None}}, "Loads!B2", "blank"),
    ({"load": {"Direction": "-Y"}}, "Loads!E2", "down"),
    ({"load": {"Direction": "Z"}}, "Loads!E2", "plane"),
    ({"load": {"Direction": "RZ"}}, "Loads!E2", "does not suit"),
    ({"load": {"From": 4, "To": 2}}, "Loads!F2", "no length"),
    ({"load": {"From": -1}}, "Loads!E2", "off the member"),
    ({"load": {"To": "101%"}}, "Loads!E2", "off the member"),
    ({"load": {"From [mm]": 500, "To": 3}}, "Loads!F2", "no unit"),
    ({"load": {"Unit": "N/m"}}, "Loads!E1", "header"),
    ({"load": {"Node": "A"}}, "Loads!E2", "Clear Node"),
    ({"load": {"Type": "point"}}, "Loads!A2", "From"),
    ({"load": {"Type": "point", "From": 1, "To": 2}}, "Loads!F2", "one place"),
    ({"load": {"Type": "point", "From": 1, "End value": 2}}, "Loads!F2", "End value"),
    ({"load": {"Type": "misfit", "To": 2}}, "Loads!E2", "no place"),
    ({"load": NODAL | {"Type": "point", "Direction": "local y"}}, "Loads!F2", "local axes"),
    ({"load": NODAL | {"Type": "settlement", "Direction": "X"}}, "Loads!F2", "free in Ux"),
    ({"load": NODAL | {"Type": "settlement", "Node": "B"}}, "Loads!E2", "no support"),
    ({"support": {"Node": "c"}}, "Supports!A3", "repeated"),
    ({"support": {"Ux": 0.5}}, "Supports!C2", "yes or no"),
    ({"support": {"Kx": -1}}, "Supports!C2", "negative"),
    ({"support": {"Kz": 1}}, "Supports!C2", "no Uz"),
    ({"support": {"Kzr": 1}}, "Supports!C1", "Did you mean"),
    (GRID | {"support": {"Angle": 10}}, "Supports!C2", "grid"),
    ({"Nodes": [*NODES, ["a", 1, 1]]}, "Nodes!A5", "repeated from row 2"),
    ({"Nodes": [["Node", "X", "Y", "Z"], *NODES[1:], ["D", 0, 0, 1]]}, "Nodes!D5", "plane"),
    ({"Nodes": NODES[1:]}, "Nodes!A1", "no header"),
    ({"Nodes": NODES[:1]}, "Nodes!A1", "no rows"),
    ({"settings": {"Force unti": "kip"}}, "Settings!A2", "'Force unit'"),
    ({"settings": {"Units": "US"}}, "Settings!A2", "Force unit"),
    ({"settings": {"Length unit": "yard"}}, "Settings!B2", "mm, cm"),
    ({"settings": {"Moment unit": "kN"}}, "Settings!B2", "moment"),
    ({"settings": {"Analyses": "stifness"}}, "Settings!B2", "'stiffness'"),
    ({"settings": {"Stations": 1e9}}, "Settings!B2", "1,001"),
    ({"settings": {"Diagram case": "ULS"}}, "Settings!B2", "no case or combination"),
    ({"Combinatons": [["Combination", "D"], ["U", 1]]}, "Combinatons!A1", "'Combinations'"),
    ({"Combinations": [["Combination", "D"], ["w", 1]]}, "Combinations!A2", "name of a case"),
    ({"Combinations": [["Combination", "D", "d"], ["U", 1, 2]]}, "Combinations!C1", "two columns"),
    ({"Combinations": [["Name", "D", "LS"], ["U", 1, "SLS"]]}, "Combinations!C1", "'Limit state'"),
    ({"Combinations": [["Name", "D", None], ["U", 1, 1.5]]}, "Combinations!C1", "no header"),
]


@pytest.mark.parametrize(("change", "where", "words"), REFUSED)
def test_one_fault_is_told_once_at_its_cell(change, where, words):
    for source in (frame(**change), as_sheets(frame(**change))):
        (fault,) = faults(source)
        assert fault.startswith(f"{where}: ") and words in fault


def test_all_faults_come_at_once_in_the_order_of_the_cells():
    tables = frame({"I": -1, "E": "x"}, {"End": "Q"}, {"Type": "?"}, {"Value": "#N/A"})
    cells = [fault.split(":")[0] for fault in faults(tables)]
    assert cells == ["Sections!B2", "Sections!D2", "Members!C2", "Supports!B2", "Loads!D2"]


@pytest.mark.parametrize("name", ["Nodes", "Sections", "Members", "Supports", "Loads"])
def test_a_missing_table_is_one_fault(name):
    (fault,) = faults({key: cells for key, cells in frame().items() if key != name})
    assert f"no {name} table" in fault


def test_a_flood_of_faults_is_counted():
    told = faults(frame(Loads=[["Type", "Member", "Value"]] + [["UDL", "Q", 1]] * 5000))
    assert len(told) == limits.LISTED and "4,950 more rows" in told[-1]


def test_limits():
    many = [["Member", "Start", "End", "Section"]] + [["M", "A", "B", "S"]] * (limits.ROWS + 1)
    assert faults(frame(Members=many)) == [
        "Members!A1: Members has 200,001 rows; the limit is 200,000. Split the model."
    ]
    loads = [["Case", "Type", "Node", "Value"]] + [[i, "point", "B", 1] for i in range(1001)]
    assert "1,001 load cases" in faults(frame(Loads=loads))[0]
    wide = [[*NODES[0], *[None] * 16_000, "Stray"], *NODES[1:]]
    assert "too wide" in faults(as_sheets(frame(Nodes=wide)))[0]
    padded = frame()["Members"] + [()] * (limits.ROWS + 1)
    assert len(read(frame(Members=padded)).model.members) == 2


def with_post(x, y):
    tables = frame()
    tables["Nodes"] += [["D", x, y], ["E", x, 9]]
    tables["Members"] += [["DE", "D", "E", "S"]]
    return tables


def titled(table, title):
    tables = frame()
    return as_sheets(tables | {table: [title, *tables[table]]})


def leaning(x, z, **changes):
    """With the foot of the column moved."""
    nodes = [["Node", "X", "Y", "Z"], ["A", 0, 4, 0], ["B", 6, 4, 0], ["C", 6 + x, 0, z]]
    return frame(Nodes=nodes, **changes)


SLENDER = {"Iy": 6e-6}
SINKING = {"Type": "settlement", "Member": None, "Node": "C", "Value": 10}
BARS = [[*row, "truss" if i else "Type"] for i, row in enumerate(frame()["Members"])]


@pytest.mark.parametrize(
    ("tables", "where", "words"),
    [
        (frame({"E": 200}), "Sections!B2", "GPa"),
        (frame(load={"Case": None}), "Loads!A2", "in case 1"),
        (frame(load={"Value": -5}), "Loads!D2", "upward"),
        (frame({"G": 80}), "Sections!E2", "times G"),
        (frame({"Iy": 1}), "Sections!E2", "strong axis"),
        (frame(support={"Ky": 5}), "Supports!C2", "does nothing"),
        (frame(Nodes=[*NODES, ["D", 9, 9]]), "Nodes!A5", "No member"),
        (with_post(6, 4), "Nodes!A5", "'B' and 'D' are at the same place"),
        (with_post(2, 4.0001), "Nodes!A5", "lies on member 'AB'"),
        (frame(Members=[*frame()["Members"], ["X", "B", "A", "T"]]), "Members!A4", "same nodes"),
        (frame(Combinations=[["Combination", "D"], ["U", 1]]), "Combinations!A1", "'W' is in no"),
        (frame(**{"Wind loads": frame()["Loads"]}), "Wind loads!A1", "not read"),
        (as_sheets(frame(Nodes=[*NODES[:3], ["C", 6, 0, 2]])), "Nodes!D1", "no header"),
        (frame({"I": 8356, "A": 54}), "Sections!D2", "I [cm4]"),
        (frame({"A": 20}, Members=BARS), "Sections!C2", "A [mm2]"),
        (frame({"Mp": 90}, settings={"Moment unit": "N·m"}), "Sections!E2", "read in kN·m"),
        (frame(load=SINKING, settings={"Deflection unit": "mm"}), "Loads!D2", "read in m:"),
        (leaning(0.001, 0, load={"Member": "CB", "Direction": "local y"}), "Members!A3", "180°"),
        (leaning(0, 1e-6, section=SLENDER, settings={"Structure": "space"}), "Members!A3", "90°"),
        (frame({"Alpha": 12}), "Sections!E2", "0.000012"),
        (frame({"Depth": 400}), "Sections!E2", "Depth [mm]"),
        (frame({"Weight": 42}), "Sections!E2", "kg/m"),
        (frame(support={"Rx": 1}), "Supports!C2", "use Ux"),
        (frame(load={"Include": "no"}), "Loads!E1", "Every row is read"),
        (frame(load={"Tributary width [m]": 3}), "Loads!E1", "already include"),
        (frame(member={"Connection": "pinned"}), "Members!E1", "rigid"),
        (frame(Springs=[["Node", "Kx"], ["A", 5]]), "Springs!A1", "named Supports"),
        (as_sheets(frame(Units=[["Length", "ft"]])), "Units!A1", "named Settings"),
        (as_sheets(frame(LC=[["Combination", "D"], ["U", 1]])), "LC!A1", "named Combinations"),
        (as_sheets(frame(Nodes=[["Coordinates (mm)"], *NODES])), "Nodes!A1", "names mm"),
        (titled("Loads", ["All loads in kip and ft"]), "Loads!A1", "names kip"),
        (titled("Sections", ["Units: N, mm"]), "Sections!A1", "names N"),
    ],
)
def test_slips_are_warned_of(tables, where, words):
    (warning,) = map(str, read(tables).warnings)
    assert warning.startswith(f"{where}: ") and words in warning


@pytest.mark.parametrize(
    "tables",
    [
        titled("Nodes", ["Coordinates (m)"]),
        leaning(0.001, 0),
        leaning(-0.001, 0, load={"Member": "CB", "Direction": "local y"}),
        frame({"Mp": "90 kN·m"}, settings={"Moment unit": "N·m"}),
        titled("Nodes", [None, "m", "[m]"]),
        titled("Loads", ["Loads in the roof (see sheet 2)"]),
        frame(Members=[*frame()["Members"][:2], ["CB", "C", "B", "R"]],
              Sections=[*frame()["Sections"], ["R", 2e8, 100, 1000]]),
        as_sheets(frame(**{"Support reactions": [["Node", "Fy"], ["A", 5]]})),
        as_sheets(frame(Takedown=[["Node", "Fy"], ["A", 5]])),
    ],
)  # fmt: skip
def test_what_only_resembles_a_slip_gets_no_warning(tables):
    assert not read(tables).warnings


def test_a_unit_that_stands_apart_from_its_number_is_not_passed_over():
    assert [fault[:8] for fault in faults(titled("Nodes", [None, "ft", "m"]))] == ["Nodes!B1"]
    sheet = Grid("Model", [[None, "ft"], *NODES], top=2, left=1)
    others = [Grid(name, cells, table=name) for name, cells in frame().items() if name != "Nodes"]
    source = Source([Grid("Model", NODES, 3, 1, table="Nodes"), *others], [sheet])
    assert [fault[:8] for fault in faults(source)] == ["Model!C3"]
    settings = [["Setting", "Value", "Unit"], ["Deflection limit", 20, "mm"], ["Span", 6, "m"]]
    assert [fault[:11] for fault in faults(frame(Settings=settings))] == ["Settings!B2"]


@pytest.mark.parametrize("seed", range(20))
def test_missed_joints_are_those_that_a_full_search_finds(seed):
    rng = np.random.default_rng(seed)
    xyz = np.unique(rng.integers(0, 5, (25, 3)), axis=0) * rng.uniform(0.5, 3, 3) + rng.normal()
    ends = np.array([rng.choice(len(xyz), 2, replace=False) for _ in range(30)]).tolist()
    expected = {
        f"Nodes!A{node + 2}"
        for a, b in ends
        for node in set(range(len(xyz))) - {a, b}
        if np.linalg.norm(xyz[[a, b]] - xyz[node], axis=1).sum()
        < np.linalg.norm(xyz[a] - xyz[b]) + 1e-9
    }
    tables = frame(
        **SPACE,
        Nodes=[["Node", "X", "Y", "Z"], *([i, *at] for i, at in enumerate(xyz.tolist()))],
        Members=[["Member", "Start", "End", "Section", "Type"]]
        + [[i, a, b, "S", "truss"] for i, (a, b) in enumerate(ends)],
        Supports=[["Node", "Type"], [0, "pinned"]],
        Loads=[["Type", "Node", "Value"], ["point", 1, 1]],
    )
    told = map(str, read(tables).warnings)
    assert {warning.split(":")[0] for warning in told if "lies on" in warning} == expected
