"""The working: its own answers, LibreOffice's, and those after its data are typed over."""

from dataclasses import replace

import numpy as np
import pytest

from tests.force.models import (
    beam,
    braced_truss,
    edited,
    every_kind,
    plain_frame,
    udl,
    with_deflections,
)
from tests.support.cases import load_case, records_of, rows_of, study_of, value, with_settings
from tests.support.office import assert_recomputes, changed
from xlstruct.analysis.equilibrium import build_equilibrium
from xlstruct.analysis.force import solve_forces
from xlstruct.model import SECTION_FORCES, Loads
from xlstruct.report.force.sheet import force_sheet
from xlstruct.templates import catalogue

LONGEST_FORMULA = 8192


def sheets_of(study):
    methods = [name for name in ("force", "unit load") if name in study.model.settings.analyses]
    return [sheet for name in methods for sheet in study.outcome(name).sheets()]


def assert_answers(study, sheets, read=lambda sheet, key: sheet.value(key)):
    """The sheets' end forces against the stiffness method's, and their deflections."""
    expected = [
        {
            f"{force} {row['Member']} {row['Node']} {row['Case']}": row[force]
            for row in records_of(study.table("EndForces").rows())
            for force in SECTION_FORCES
            if force in row
        }
    ]
    if len(sheets) > 1:
        rows = records_of(study.table("UnitLoad").rows())
        expected.append({f"{row['Deflection']} {row['Case']}": row["Value"] for row in rows})
    for sheet, values in zip(sheets, expected, strict=True):
        shown = {key: read(sheet, key) for key in values if key in sheet.keys}
        assert len(shown) >= len(values) / 6
        size = max(map(abs, values.values()))
        assert shown == pytest.approx({key: values[key] for key in shown}, abs=1e-8 * size)
    assert "closed" not in sheets[0].keys or read(sheets[0], "closed") == "OK"


def texts(sheet):
    return " ".join(entry.value for entry in sheet.entries if isinstance(entry.value, str))


def loaded_ends():
    """Loads at the very ends of members, a hinge released twice, and a pull along the beam."""
    loads = [
        {"Type": "moment", "Member": "AB", "Value": 7, "From": "100%"},
        {"Type": "point", "Member": "AB", "Value": 9, "From": 0},
        {"Type": "point", "Member": "CD", "Value": 11, "From": 0, "Direction": "X"},
        udl("BC", From=1, **{"End value": 4}),
    ]
    typed = [{"Redundant": "X", "Member": "AB", "Force": "V"}]
    tables = beam([4, 5, 3], ["fixed", None, "roller", "pinned"], loads, Redundants=typed)
    return edited(
        tables, "Members", lambda m: {"Release": {"AB": "end", "BC": "start"}.get(m["Member"])}
    )


@pytest.mark.parametrize("seed", [1, 3, 5, 6, 9, 11, 16])
def test_the_working_reaches_the_solver_s_answer(seed):
    study = study_of(with_deflections(every_kind(seed), seed))
    sheets = sheets_of(study)
    assert_answers(study, sheets)
    assert max(len(e.formula or "") for s in sheets for e in s.entries) < LONGEST_FORMULA


def test_loads_at_the_very_ends():
    study = study_of(with_deflections(loaded_ends(), 0))
    assert not study.failures
    assert_answers(study, sheets_of(study))


def other_data(tables, seed, stretch):
    """Other loads and rigidities, and with `stretch` other lengths."""
    rng = np.random.default_rng(seed)

    def scaled(*columns):
        return lambda row: {c: row[c] * rng.uniform(0.7, 1.4) for c in columns if row.get(c)}

    def reloaded(load):
        # A load that changes sign along its length keeps its shape, and so its direction's name.
        first, last = rng.uniform(0.7, 1.4, 2)
        end = load.get("End value")
        last = last if end and end * load["Value"] > 0 else first
        return {"Value": load["Value"] * first, "End value": end and end * last}

    tables = edited(tables, "Loads", reloaded)
    tables = edited(tables, "Supports", scaled("Ky", "Krz"))
    young = rng.uniform(1.5, 2)
    tables = edited(
        tables, "Sections", lambda s: {c: s[c] * young for c in s if c[0] == "E" and s[c]}
    )
    if stretch:
        moved = dict(zip(("X", "Y"), stretch, strict=True))
        tables = edited(tables, "Nodes", lambda node: {c: moved[c](node) for c in moved})
    return tables


def givens(sheet):
    entries = {key: sheet.entry(key) for key in sheet.keys}
    return {key: entry.value for key, entry in entries.items() if entry.style.role == "given"}


def live_models():
    portal, propped = (catalogue()[name].rows() for name in ("fixed-portal", "propped-cantilever"))
    uneven = (lambda n: 1.3 * n["X"], lambda n: n["Y"] - (n["Node"] == "D"))
    longer = (lambda n: n["X"] + 0.1 * n["X"] ** 2, lambda n: 0)
    without_weight = [
        tables
        | {"Loads": rows_of([r for r in records_of(tables["Loads"]) if r["Type"] != "self weight"])}
        for tables in (plain_frame(7, bays=1, storeys=1), every_kind(9), braced_truss(1, panels=1))
    ]
    return [
        (with_settings(portal, Axial_deformation="yes"), uneven),
        (edited(propped, "Deflections", lambda row: {"At": 2.5}), longer),
        (loaded_ends(), longer),
        (with_deflections(without_weight[0], 1), None),
        *((tables, None) for tables in without_weight[1:]),
    ]


def undrawn(sheets):
    """Charts hold no formula of the working, and take LibreOffice most of its time."""
    return [replace(sheet, charts=()) for sheet in sheets]


def test_libreoffice_recomputes_the_working_and_follows_changed_data():
    books, altered, truths = [], [], []
    for seed, (tables, stretch) in enumerate(live_models()):
        sheets, truth = (
            undrawn(sheets_of(study_of(tables))),
            study_of(other_data(tables, seed, stretch)),
        )
        typed = [
            {key: new.value(key) for key in givens(old)}
            for old, new in zip(sheets, sheets_of(truth), strict=True)
        ]
        assert typed[0] != givens(sheets[0])
        books.append(sheets)
        altered.append([changed(*each) for each in zip(sheets, typed, strict=True)])
        truths.append(truth)
    brief = undrawn(sheets_of(study_of(braced_truss(0, panels=13))))
    shortened = changed(books[1][0], {"L AB": 2.0})
    results = assert_recomputes([*books, brief], also=[*altered, [shortened]])
    for truth, sheets, values in zip(truths, altered, results[len(books) + 1 :], strict=False):
        assert_answers(truth, sheets, values.of)
    assert results[-1].of(shortened, "within") == "FAIL"


def test_past_twelve_redundants_the_sheet_says_what_it_leaves_out():
    study = study_of(with_deflections(braced_truss(0, panels=13), 0))
    sheet, deflections = sheets_of(study)
    wanted = value(study, "UnitLoad", "Value", Case="D", Deflection="d1")
    assert deflections.value("d1 D") == pytest.approx(wanted)
    assert "there are 13 redundants" in texts(sheet)
    assert any("without each integral" in note for note in study.notes)
    rows = records_of(study.table("Redundants").rows())
    shown = [sheet.value(f"{row['Redundant']} {row['Case']}") for row in rows]
    assert shown == pytest.approx([row["Value"] for row in rows], abs=1e-8)


def test_symmetry_is_stated_truly():
    text = texts(sheets_of(study_of(catalogue()["fixed-portal"].rows()))[0])
    assert "Case Roof is symmetric, so any antisymmetric set of redundants is zero" in text
    assert "Case Wind is antisymmetric, but the released structure" in text
    assert "X1 = 1, X3 = -1" in text


def test_of_many_cases_the_diagram_case_is_worked():
    loads = [udl("AB", Case=f"C{i}") for i in range(7)]
    (sheet,) = sheets_of(
        study_of(with_settings(beam([6], ["fixed", "roller"], loads), Diagram_case="C6"))
    )
    assert sheet.value("X1 C6") == pytest.approx(45)
    assert "4 of the 7" in texts(sheet)


@pytest.mark.parametrize("name", ["fixed_portal_sway", "spandrel_braced_arch_redundant_bar"])
def test_with_no_loads_it_finds_the_flexibility(name):
    model = study_of(load_case(f"force/{name}")["tables"]).model.with_loads(Loads())
    assert "only the flexibility" in texts(force_sheet(solve_forces(build_equilibrium(model)), 0))
