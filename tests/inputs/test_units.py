"""Units and numbers as text, against the conversion factors of NIST SP 811."""

import math

import pytest

from tests.inputs.tables import faults, frame, read
from xlstruct.inputs import units as u
from xlstruct.inputs.field import Field
from xlstruct.inputs.layout import Layout
from xlstruct.inputs.log import Conventions, Log
from xlstruct.inputs.measures import read_figure
from xlstruct.inputs.schema import TableSpec, number
from xlstruct.inputs.table import InputTable


@pytest.mark.parametrize(
    ("spellings", "quantity", "size"),
    [
        ("kN; KN; kn; kilonewtons", u.FORCE, 1e3),
        ("kip; kips; k; K", u.FORCE, 4.448222e3),
        ("tf; t; tonnes", u.FORCE, 9806.65),
        ("kNm; kN m; kN·m; kN-m; kN.m; kN*m; KNM", u.MOMENT, 1e3),
        ("kip-ft; ft·kips; kipft; K-ft", u.MOMENT, 1.355818e3),
        ("N/mm2; N/mm²; N mm^-2; MPa; MPA; MN/m**2", u.STRESS, 1e6),
        ("ksi; kip/in2; kips per sq in; 10^3 psi; 1000 psi", u.STRESS, 6.894757e6),
        ("kgf/cm2; kg/cm^2", u.STRESS, 9.80665e4),
        ("plf; lb/ft; lbf/ft", u.LINE_LOAD, 14.59390),
        ("in^4; in4; in.^4; in⁴", u.INERTIA, 4.162314e-7),
        ("10^6 mm4; ×10⁶ mm⁴; x 10^6 mm^4; 1e6 mm4", u.INERTIA, 1e-6),
        ("kNm/rad; kN·m; kN m per radian", u.ROTATIONAL_STIFFNESS, 1e3),
        ("kNm/deg", u.ROTATIONAL_STIFFNESS, 1e3 * 180 / math.pi),
        ("1/°C; /K; K^-1; per deg C; 1/℃", u.EXPANSION, 1.0),
        ("10^-6/°F; 10⁻⁶ /degF", u.EXPANSION, 1.8e-6),
    ],
)
def test_each_spelling_has_its_size(spellings, quantity, size):
    for spelling in spellings.split("; "):
        unit = u.unit_for(spelling, quantity)
        assert quantity.fits(unit), spelling
        assert unit.size == pytest.approx(size, rel=1e-6), spelling


@pytest.mark.parametrize("spelling", ["kN", "mm3", "106 mm4", "ton", "%", "m^", "m/"])
def test_other_units_are_refused(spelling):
    with pytest.raises(u.Unreadable):
        u.unit_for(spelling, u.INERTIA)


@pytest.mark.parametrize(
    ("typed", "value", "unit"),
    [
        (" 7,5\u00a0", 7.5, ""), ("−2.5e3", -2500, ""), ("1,250.5", 1250.5, ""),
        ("1.250,5", 1250.5, ""), ("1 250 000", 1.25e6, ""), ("1,250,000", 1.25e6, ""),
        ("0,125", 0.125, ""), ("1.250", 1.25, ""), (".5m", 0.5, "m"), ("12'", 12, "'"),
        ("12'-6\"", 150, "in"), ("-12′ 6 1/2″", -150.5, "in"), ("12 ft 6 in", 150, "in"),
        ("6½ in", 6.5, "in"), ("3/4\"", 0.75, "in"), ("2 ft4", 2, "ft4"), ("50 %", 50, "%"),
    ],
)  # fmt: skip
def test_numbers_typed_as_text(typed, value, unit):
    assert read_figure(typed, set) == (value, unit)


@pytest.mark.parametrize(
    "typed",
    ["1,250", "1.2.3", "1/3", "1 1/2", "6 1000", "5 1", "2+3", "1-2", "nan", "1e999", "12'-13\""],
)
def test_doubtful_text_is_never_a_number(typed):
    with pytest.raises(u.Unreadable):
        read_figure(typed, set)


@pytest.mark.parametrize(("area", "value"), [("0,01", 1.25), ("0.01", 1250)])
def test_the_rest_of_the_workbook_decides_a_comma(area, value):
    model = read(frame({"A": area}, load={"Value": "1,250"})).model
    assert model.loads.lines.value[0, 0] == -value


def test_mixed_evidence_decides_nothing():
    assert "may mean" in faults(frame({"A": "0,01", "I": "0.001"}, load={"Value": "1,250"}))[0]
    assert "may mean" in faults(frame({"A": "0,01"}, load={"Value": "1.250"}))[0]


def test_a_cell_overrides_its_header_and_both_reach_the_models_units():
    sections = [
        ["Section", "E [ksi]", "A, in2", "I (10^6 mm4)"],
        ["S", 29000, 144, "20736 in4"],
        ["T", "2.9×10^4", "1 ft2", 304.8**4 / 1e6],
    ]
    settings = {"Force unit": "kips", "Length unit": "FT", "Deflection unit": "inches"}
    model = read(frame(settings=settings | {"Moment unit": "kip-in"}, Sections=sections)).model
    assert list(model.sections.E) == pytest.approx([29000 * 144] * 2)
    assert [*model.sections.A, *model.sections.I] == pytest.approx([1] * 4)
    shown = model.settings.units
    assert (shown.deflection_scale, shown.moment_scale, shown.moment) == (12, 12, "kip·in")


def test_each_load_row_has_its_own_kind_of_unit():
    loads = [
        ["Type", "Node", "Member", "Direction", "Value [N, N/m]"],
        ["point", "B", None, None, 2000],
        ["distributed", None, "AB", None, 3000],
        ["settlement", "C", None, None, "5 mm"],
        ["settlement", "C", None, "RZ", "180 deg"],
        ["self weight", None, None, None, 2],
    ]
    found = read(frame({"Weight": "100 kg/m"}, Loads=loads)).model.loads
    assert found.nodal.value[0, 1] == -2
    assert list(found.lines.value[:, 0]) == pytest.approx([-3, -1.96133, -1.96133])
    assert found.settlements.value[[0, 1], [1, 5]] == pytest.approx([-0.005, math.pi])
    loads[3][4] = 5
    assert faults(frame({"Weight": 1}, Loads=loads))[0].startswith("Loads!E4: In the header")


@pytest.mark.parametrize(
    ("force", "alpha", "rise"),
    [("kN", 9e-6, 50), ("kN", "5e-6/°F", "50 K"), ("kip", "5e-6/°F", 90), ("kN", "9e-6/K", "90°F")],
)
def test_thermal_strain_is_the_same_in_any_scale(force, alpha, rise):
    load = {"Type": "temperature", "Value": rise}
    model = read(frame({"Alpha": alpha}, load=load, settings={"Force unit": force})).model
    assert model.sections.alpha[0] * model.loads.strains.value[0, 0] == pytest.approx(4.5e-4)


def test_a_bare_temperature_beside_a_foreign_scale_is_refused():
    (fault,) = faults(frame({"Alpha": "5e-6/°F"}, load={"Type": "temperature"}))
    assert fault.startswith("Loads!D2: Value has no unit")


@pytest.mark.parametrize("typed", [360, "360", "L/360", "span / 360", "H/360", "1/360"])
def test_a_limit_may_be_typed_as_a_share_of_the_length(typed):
    spec = TableSpec("Limits", (number("Limit", "", u.DIVISOR),))
    layout = Layout(spec, rows=[1], fields={"Limit": Field("Limit", "", [typed], [1], 0, "A1")})
    table = InputTable(layout, Log(), Conventions())
    assert table.numbers("Limit").tolist() == [360]
