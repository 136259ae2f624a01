"""A method's module adds tables, columns, settings and loads without touching the core."""

from dataclasses import dataclass, replace
from types import SimpleNamespace

import numpy as np
import pytest

from tests.inputs.tables import faults, frame, read
from xlstruct.inputs import reading
from xlstruct.inputs.catalogue import Catalogue, catalogue
from xlstruct.inputs.headers import match
from xlstruct.inputs.schema import TableSpec, name, names, number, text
from xlstruct.inputs.sources import identify
from xlstruct.inputs.units import LENGTH
from xlstruct.model import Fault, Place

GAUGES = [["Gauge", "Member", "At [mm]", "Path"], ["G1", "ab", 1500, "CB, AB"]]


@dataclass(frozen=True)
class Gauges:
    at: tuple = ()
    paths: tuple = ()
    readings: int = 3
    size: float = 0.0


def read_gauges(context):
    table = context.table("Gauges")
    member = table.indices("Member", context.members, required=True)
    at = table.positions("At", context.lengths_of(member))
    paths = table.index_lists("Path", context.members)
    readings = context.settings.whole_numbers("Readings", 3, 1, 9)[0]
    return Gauges(tuple(at), tuple(paths), readings, context.model.size)


def fill_sections(context, properties):
    for row, side in enumerate(context.table("Sections").texts("Square")):
        if side and np.isnan(properties["I"][row]):
            properties["I"][row] = context.measure(side, LENGTH) ** 4 / 12


def add_loads(context, loads):
    return replace(loads, cases=(*loads.cases, f"Of {len(context.model.members)}"))


@pytest.fixture
def declare(monkeypatch):
    def declare(**module):
        known = Catalogue([SimpleNamespace(**module)])
        monkeypatch.setattr(reading, "catalogue", lambda: known)

    return declare


@pytest.fixture
def gauges(declare):
    columns = (name("Gauge", ""), name("Member", ""), number("At", "", LENGTH), names("Path", ""))
    table = TableSpec("Gauges", columns, runs="stiffness", replaces_loads=True)
    declare(TABLES=(table,), SETTINGS=(number("Readings", ""),), read=read_gauges)


def test_a_table_and_a_setting_become_a_request(gauges):
    tables = frame(settings={"Readings": 5}, Gauges=GAUGES)
    del tables["Loads"]
    found = read(tables)
    assert found.model.request(Gauges) == Gauges((1.5,), ((1, 0),), 5, pytest.approx(52**0.5))
    assert found.model.loads.cases == ()
    assert found.locate(Fault("", Place("Gauges", 0, "Path"))).cell == "D2"
    assert found.locate(Fault("", Place("Settings", None, "Readings"))).cell == "B2"


def test_its_faults_are_told_with_those_of_the_core(gauges):
    tables = frame({"E": -1}, Gauges=[GAUGES[0], ["G1", "AB", 7000, "AB, Q"]])
    assert [f.split(":")[0] for f in faults(tables)] == ["Sections!B2", "Gauges!C2", "Gauges!D2"]


def test_sections_are_filled_before_they_are_checked(declare):
    declare(COLUMNS={"Sections": (text("Square", ""),)}, fill_sections=fill_sections)
    model = read(frame({"I": None, "Square": "200 mm"})).model
    assert list(model.sections.I) == pytest.approx([0.2**4 / 12, 9e-5])


def test_added_cases_can_be_combined(declare):
    declare(add_loads=add_loads)
    combinations = [["Combination", "Of 2"], ["U", 2]]
    assert read(frame(Combinations=combinations)).model.combinations.factors.tolist() == [[0, 0, 2]]
    assert len(faults(frame({"E": -1}, Combinations=combinations))) == 1


def test_every_declared_header_means_its_own_column_and_table():
    known = catalogue()
    assert len({setting.name for setting in known.settings}) == len(known.settings)
    for spec in (*known.tables.values(), known.settings_spec):
        for column in spec.columns:
            assert column.hint and match(spec, column.name)[0] is column
    for title, spec in known.tables.items():
        assert identify([[column.name for column in spec.columns]]) == title
