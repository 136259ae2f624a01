"""Faults in the Influence and Vehicles tables are refused with their cells."""

import pytest

from tests.influence.models import at_node, axles, beam, section, structure, with_lines
from tests.support.cases import look_up, study_of, with_settings
from xlstruct.model import ModelError

BEAM = beam([4, 5, 6], ["pinned", None, "roller", "roller"])
MOMENT = section("M", "AB", 1)


def refusal(tables):
    with pytest.raises(ModelError) as error:
        study_of(tables).validate()
    return str(error.value)


@pytest.mark.parametrize(
    ("line", "wanted"),
    [
        (
            MOMENT | {"Path": "AB, CD"},
            "Influence!B2: The Path is broken: CD does not carry on from AB",
        ),
        (MOMENT | {"Path": "AB, BC, BC"}, "B2: The Path has BC twice"),
        (MOMENT | {"Path": "AB, XY"}, "B2"),
        (MOMENT | {"Path": None}, "B2: Say where the load moves"),
        (MOMENT | {"Panel points": "A, B"}, "F2: Give a Path or Panel points"),
        (MOMENT | {"Path": None, "Panel points": "A"}, "F2: Panel points are two or more"),
        (MOMENT | {"Path": None, "Panel points": "A, C, B"}, "F2: These Panel points double back"),
        (MOMENT | {"At": 9}, "E2: At is 9 m, which is off the member"),
        (MOMENT | {"Effect": "T"}, "C2: A plane structure has no T"),
        (MOMENT | {"Vehicle": "Bus"}, "F2"),
        ({"Effect": "M", "Member": None}, "D2: M needs a Member"),
        ({"Effect": "M", "Member": "AB", "Node": "D"}, "E2: This node is not an end"),
        (at_node("Fy", "B"), "D2: Node B has no support"),
        (at_node("Fy", "A") | {"Member": "AB"}, "E2: Fy belongs to a Node"),
        (at_node("Uz", "A"), "C2: A plane structure has no Uz"),
    ],
)
def test_a_faulty_line(line, wanted):
    assert wanted in refusal(with_lines(BEAM, [line]))


@pytest.mark.parametrize(
    ("vehicle", "wanted"),
    [
        (axles([10, -5], [0, 1]), "Vehicles!B3: Load is negative"),
        (axles([10, 5], [0, -1]), "Vehicles!C3: Offset is negative"),
        (axles([0], [0]), "B2: T weighs nothing"),
        ([{"Lane": 1}, {"Lane": 2}], "B3: T has more than one Lane"),
        ([{"Distributed": 1, "Length": None}], "C2: Give the Length"),
        ([{"Load": 1, "Length": 2}], "C2: Length goes with Distributed"),
        ([{"Load": None, "Offset": 2}], "B2: This row has no load"),
    ],
)
def test_a_faulty_vehicle(vehicle, wanted):
    assert wanted in refusal(with_lines(BEAM, [MOMENT], vehicle))


def test_a_rotation_that_nothing_resists_has_no_line():
    bars = {name: {"Type": "truss"} for name in ("AB", "BC")}
    truss = structure([(0, 0), (2, 2), (4, 0)], bars, {"A": "pinned", "C": "pinned"})
    assert "C2: Nothing resists Rz" in refusal(with_lines(truss, [at_node("Rz", "B")]))


def test_spacings_typed_as_offsets_are_warned_of_and_a_repeated_lane_counts_once():
    vehicle = [row | {"Lane": 2} for row in axles([10, 10, 10], [0, 1, 1])]
    study = study_of(with_lines(beam([10], ["fixed", None]), [at_node("Fy", "A")], vehicle))
    assert {warning.cell for warning in study.warnings} == {"D3", "C4"}
    assert look_up(study.table("Moving").rows(), "Max") == pytest.approx([50])


def test_a_model_with_slack_members_is_told_why_it_has_no_lines_or_patterns():
    members = {"AB": {}, "BC": {"Type": "tension"}}
    tables = structure([(0, 0), (4, 0), (0, 3)], members, {"A": "fixed", "C": "pinned"})
    tables = with_lines(tables, [MOMENT], path={"Path": "AB"})
    assert ["superposition" in failure for failure in study_of(tables).failures] == [True]
    tables["Loads"] = [["Type", "Node", "Value"], ["point", "B", 1]]
    failures = study_of(with_settings(tables, Pattern_case="1")).failures
    assert ["superposition" in failure for failure in failures] == [True, True]


def test_an_unknown_pattern_case_is_refused():
    tables = BEAM | {"Loads": [["Type", "Node", "Value"], ["point", "B", 1]]}
    assert "Settings!B3" in refusal(with_settings(tables, Pattern_case="Snow"))


def test_too_many_ordinates_are_refused_at_the_line_that_passes_the_limit():
    tables = with_settings(with_lines(beam([5] * 10), [MOMENT] * 101), Stations=1001)
    message = refusal(tables)
    assert "Influence!A101" in message and "1,011,010 ordinates" in message
