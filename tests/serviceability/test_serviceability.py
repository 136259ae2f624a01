"""The deflection and drift check, against closed forms."""

import pytest

from tests.support.cases import load_case, look_up, study_of, value, with_settings
from tests.support.office import assert_recomputes, changed
from xlstruct.model import ModelError

EI = 2e4
BEAM = {
    "Settings": [["Setting", "Value"], ["Deflection limit", 250], ["Deflection unit", "mm"]],
    "Nodes": [["Node", "X", "Y"], ["A", 0, 0], ["B", 2, 0], ["C", 8, 0]],
    "Sections": [["Section", "E", "I"], ["S", 2e8, 1e-4]],
    "Members": [
        ["Member", "Start", "End", "Section"],
        ["AB", "A", "B", "S"],
        ["CB", "C", "B", "S"],
    ],
    "Supports": [["Node", "Type", "Ky"], ["A", "pinned"], ["C", None, 500]],
    "Loads": [
        ["Case", "Type", "Member", "Value"],
        *(["D", "distributed", m, 6] for m in ("AB", "CB")),
    ],
    "Combinations": [
        ["Combination", "Limit state", "D"],
        ["ULS", None, 1.5],
        ["SLS", "service", 1],
    ],
}
COLUMN = {
    "Nodes": [["Node", "X", "Y"], ["A", 0, 0], ["B", 0, 1], ["C", 0, 4], ["D", 2, 4]],
    "Sections": BEAM["Sections"],
    "Members": [BEAM["Members"][0], *([a + b, a, b, "S"] for a, b in ("AB", "CB", "CD"))],
    "Supports": [["Node", "Type"], ["A", "fixed"]],
    "Loads": [["Type", "Node", "Direction", "Value"], ["point", "C", "X", 9]],
}


def test_a_span_of_two_members_is_measured_from_its_sunken_chord():
    study = study_of(BEAM)
    assert not study.failures
    sag = 1e3 * 5 * 6 * 8**4 / (384 * EI)
    assert value(study, "Serviceability", "Movement", Name="A to C", Case="SLS") == pytest.approx(
        -sag
    )
    assert value(study, "Serviceability", "Utilisation") == pytest.approx(sag / 32)


def test_a_span_past_its_limit_fails_the_run():
    study = study_of(
        {**BEAM, "SpanLimits": [["Span", "Members", "Limit"], ["Main", "CB, AB", 600]]}
    )
    assert "deflection of Main" in study.failures[0]
    assert value(study, "Serviceability", "Status") == "FAIL"


def test_drift_and_a_cantilever_that_turns_with_its_root():
    study = study_of(with_settings(COLUMN, Drift_limit=300, Deflection_limit=180))
    rows = study.table("Serviceability").rows()
    assert look_up(rows, "Movement", Name="A to C") == pytest.approx([9 * 4**3 / (3 * EI)])
    assert look_up(rows, "Movement", Name="C to D") == pytest.approx([-2 * 9 * 4**2 / (2 * EI)])


def test_strength_combinations_alone_are_not_checked():
    study = study_of({**BEAM, "Combinations": BEAM["Combinations"][:2]})
    assert "no service combination" in study.failures[0]


def test_a_limit_with_nothing_to_check_says_so():
    assert "no storey" in study_of(with_settings(BEAM, Drift_limit=300)).failures[0]


def test_faults_name_their_cells():
    limits = {
        "SpanLimits": [["Span", "Members", "Limit"], ["S", "AB, CD", 200]],
        "DriftLimits": [["Storey", "Bottom", "Top", "Limit"], ["1", "C", "A", 300]],
    }
    with pytest.raises(ModelError, match=r"(?s)DriftLimits!C2.*SpanLimits!B2"):
        study_of(COLUMN | limits)
    with pytest.raises(ModelError, match=r"Settings!B2: .*360"):
        study_of(with_settings(COLUMN, Drift_limit=0.003))


def test_the_sheet_is_live():
    study = study_of(with_settings(COLUMN, Drift_limit=300, Deflection_limit=180))
    (sheet,) = study.outcome("serviceability").sheets()
    stored, tighter = assert_recomputes([[sheet]], also=[[changed(sheet, {"limit A to C": 600})]])
    assert stored.of(sheet, "drift") == pytest.approx(0.0096 * 300 / 4)
    assert tighter.of(sheet, "drift") == pytest.approx(0.0096 * 600 / 4)


def test_a_truss_is_checked_along_its_chord():
    tables = load_case("influence/warren_truss_deflection_influence")["tables"]
    study = study_of(with_settings(tables, Deflection_limit="L/500"))
    sag = min(look_up(study.table("Displacements").rows(), "Uy")[:7])
    assert value(study, "Serviceability", "Movement", Name="1 to 7") == pytest.approx(sag)


def framed_tables(nodes, members, supports, loads):
    """Members are pairs of one-letter nodes; a third letter makes a bar."""
    return {
        "Nodes": [["Node", "X", "Y", "Z"], *([name, *at] for name, at in nodes.items())],
        "Sections": [["Section", "E", "I", "A"], ["S", 2e8, 1e-4], ["T", 2e8, None, 1e-3]],
        "Members": [
            ["Member", "Start", "End", "Section", "Type"],
            *([m[:2], m[0], m[1], *(["T", "truss"] if m[2:] else "S")] for m in members.split()),
        ],
        "Supports": [["Node", "Type"], *map(list, supports.items())],
        "Loads": [["Type", "Node", "Member", "Value"], *loads],
    }


def framed(*model, **settings):
    return study_of(with_settings(framed_tables(*model), Deflection_limit=360, **settings))


def movements(study):
    _, *rows = study.table("Serviceability").rows()
    return {row[1]: row[4] for row in rows}


def test_a_post_that_stands_on_a_beam_does_not_shorten_its_span():
    nodes = {"A": (0, 0), "B": (5, 0), "C": (10, 0), "D": (5, 3)}
    study = framed(nodes, "AB BC BD", {"A": "pinned", "C": "roller"}, [["point", "D", None, 50]])
    assert movements(study)["A to C"] == pytest.approx(-50 * 10**3 / (48 * EI))
    assert "deflection of A to C" in study.failures[0]


def test_a_cantilever_with_an_upstand_is_still_a_cantilever():
    nodes = {"A": (0, 0), "B": (3, 0), "C": (3, 1)}
    study = framed(nodes, "BA BC", {"A": "fixed"}, [["point", "C", None, 40]])
    assert movements(study) == pytest.approx({"B to A": -40 * 3**3 / (3 * EI)})


def test_a_balcony_is_two_cantilevers_and_a_span():
    nodes = {"A": (0, 0, 0), "B": (3, 0, 0), "C": (3, 0, 4), "D": (0, 0, 4)}
    loads = [["distributed", None, "BC", 10]]
    study = framed(nodes, "AB BC DC", dict.fromkeys("AD", "fixed"), loads, Structure="grid")
    tip, sag = -20 * 3**3 / (3 * EI), -5 * 10 * 4**4 / (384 * EI)
    assert movements(study) == pytest.approx({"A to B": tip, "D to C": tip, "B to C": sag})


def test_a_beam_across_girders_spans_between_them():
    nodes = {name: (4 * (i // 3), 0, 3 * (i % 3)) for i, name in enumerate("ABCDEFGHI")}
    supports, loads = dict.fromkeys("ACDFGI", "pinned"), [["point", "E", None, 1]]
    study = framed(nodes, "AB BC DE EF GH HI BE EH", supports, loads, Structure="grid")
    assert set(movements(study)) == {"A to C", "D to F", "G to I", "B to H", "B to E", "E to H"}


def test_a_bracket_of_bars_is_measured_from_its_wall():
    nodes = {"A": (0, 0), "B": (4, 0), "C": (0, 3)}
    study = framed(nodes, "ABt CBt", dict.fromkeys("AC", "pinned"), [["point", "B", None, 30]])
    by_virtual_work = -30 * ((4 / 3) ** 2 * 4 + (5 / 3) ** 2 * 5) / 2e5
    assert movements(study)["A to B"] == pytest.approx(by_virtual_work)


def test_steep_rafters_are_spans():
    nodes = {"A": (0, 0), "B": (3, 4), "C": (6, 0)}
    loads = [["distributed", None, member, 10] for member in ("AB", "BC")]
    found = movements(framed(nodes, "AB BC", dict.fromkeys("AC", "pinned"), loads))
    propped = -6 * 5**4 / (184.63 * EI)  # by symmetry the ridge does not turn
    assert found == pytest.approx({"A to B": propped, "B to C": propped}, rel=1e-4)


def test_a_movement_that_no_span_accounts_for_draws_a_warning():
    assert "node C moves up or down by 48 mm" in str(study_of(BEAM).warnings)  # wL/2 over Ky
    stiff = [*BEAM["Supports"][:2], ["C", None, 5000]]
    assert study_of(BEAM | {"Supports": stiff}).warnings == []


def test_a_patterned_case_is_placed_on_the_worst_spans():
    nodes, loads = {"A": (0, 0), "B": (6, 0), "C": (12, 0)}, [["distributed", None, "AB", 10]]
    supports = {"A": "pinned", "B": "roller", "C": "roller"}
    study = framed(
        nodes, "AB BC", supports, [*loads, ["distributed", None, "BC", 10]], Pattern_case=1
    )
    one_span = -0.00915 * 10 * 6**4 / EI  # the tabulated 0.0092 wL⁴/EI
    assert movements(study) == pytest.approx({"A to B": one_span, "B to C": one_span}, rel=1e-3)
    assert value(study, "Serviceability", "Case", Name="B to C") == "1, 1 on BC"


def test_a_roller_against_a_wall_does_not_hold_up_a_cantilever():
    tables = BEAM | {
        "Supports": [["Node", "Type", "Angle"], ["A", "fixed"], ["C", "roller", 90]],
        "Settings": BEAM["Settings"][:2],
    }
    assert movements(study_of(tables)) == pytest.approx({"A to C": -6 * 8**4 / (8 * EI)})


def test_a_beam_is_checked_across_a_spring_as_well_as_up_to_it():
    supports = [["Node", "Type", "Ky"], ["A", "pinned"], ["B", None, 1e-3], ["C", "roller"]]
    found = movements(study_of(BEAM | {"Supports": supports}))
    assert set(found) == {"A to C", "A to B", "B to C"}
    assert found["A to C"] == pytest.approx(-1e3 * 5 * 6 * 8**4 / (384 * EI), rel=1e-5)


def test_a_braced_storey_of_bars_drifts():
    tables = {
        "Nodes": [["Node", "X", "Y"], ["A", 0, 0], ["B", 0, 3], ["C", 4, 0]],
        "Sections": [["Section", "E", "A"], ["T", 2e8, 1e-3]],
        "Members": [
            [*BEAM["Members"][0], "Type"],
            *([a + "B", a, "B", "T", "truss"] for a in "AC"),
        ],
        "Supports": [["Node", "Type"], ["A", "pinned"], ["C", "pinned"]],
        "Loads": [COLUMN["Loads"][0], ["point", "B", "X", 40]],
    }
    by_virtual_work = 40 * (0.75**2 * 3 + 1.25**2 * 5) / 2e5
    found = movements(study_of(with_settings(tables, Drift_limit=300)))
    assert found == pytest.approx({"A to B": by_virtual_work})


@pytest.mark.parametrize(("weight", "is_warned"), [(100, False), (1500, True)])
def test_a_drift_that_passes_only_while_linear_draws_a_warning(weight, is_warned):
    tables = COLUMN | {"Loads": [*COLUMN["Loads"], ["point", "C", "down", weight]]}
    study = study_of(with_settings(tables, Drift_limit=300, Analyses="second order"))
    assert not study.failures
    assert ("second-order drift of A to C" in str(study.warnings)) == is_warned


def test_cases_that_are_never_added_draw_a_warning():
    loads = [*BEAM["Loads"], ["L", "distributed", "AB", 1]]
    tables = {name: rows for name, rows in BEAM.items() if name != "Combinations"}
    assert "each load case alone" in str(study_of(tables | {"Loads": loads}).warnings)
    assert "each load case alone" not in str(study_of(tables).warnings)


def test_a_truss_on_props_is_checked_whole_though_a_web_member_is_a_frame_member():
    nodes = {"A": (0, 3), "B": (4, 3), "C": (8, 3), "D": (4, 5), "E": (0, 0), "F": (8, 0)}
    members, loads = "ABt BCt ADt DCt BD EAt FCt FAt", [["point", "B", None, 10]]
    study = framed(nodes, members, dict.fromkeys("EF", "pinned"), loads)
    by_virtual_work = -10 * (2 * 4 + 2 * 1.25 * 20**0.5) / 2e5
    assert movements(study)["A to C along AB"] == pytest.approx(by_virtual_work)


def test_a_jib_that_tilts_on_its_strut_draws_a_warning():
    nodes = {"A": (0, 4), "B": (3, 4), "C": (0, 0)}
    study = framed(nodes, "ABt CB", dict.fromkeys("AC", "pinned"), [["point", "B", None, 2000]])
    assert "Span C to B is measured from its chord" in str(study.warnings)


def test_a_lattice_that_sways_beside_a_stiff_column_draws_a_warning():
    nodes = {"A": (0, 0), "B": (2, 0), "C": (1, 6), "D": (9, 0), "E": (9, 6)}
    supports = {"A": "pinned", "B": "pinned", "D": "fixed"}
    tables = framed_tables(nodes, "ACt BCt DE", supports, [])
    tables["Loads"] = [COLUMN["Loads"][0], ["point", "C", "X", 60]]
    study = study_of(with_settings(tables, Drift_limit=300))
    assert "Node C is in no storey that was found, but sways by 169%" in str(study.warnings)
