"""No-shear and direct distribution, half structures, rigid trusses and grids."""

from functools import partial

import numpy as np
import pytest

from tests.distribution import classes
from tests.distribution.frames import (
    assert_sheet_agrees,
    beam,
    changed_rows,
    sheet_of,
    texts,
    udl,
    with_other_data,
)
from tests.support.cases import load_case, records_of, rows_of, study_of, value, with_settings
from tests.support.office import assert_recomputes
from xlstruct.analysis.distribution import distribute
from xlstruct.analysis.hand_frame import HandFrame
from xlstruct.analysis.hand_frame.grid import grid_frame
from xlstruct.members.diagrams import Diagrams
from xlstruct.model.requests.distribution import DistributionRequest
from xlstruct.templates import catalogue

CLASSES = {
    "bay": (classes.ladder, "no-shear"),
    "girder": (partial(classes.ladder, girder=True), "no-shear"),
    "gable": (classes.gable, "no-shear"),
    "tree": (classes.tree, "direct distribution"),
    "split bay": (partial(classes.ladder, split=True), "no-shear"),
    "split tree": (partial(classes.tree, split=True), "direct distribution"),
    "haunched tree": (partial(classes.tree, split="haunched"), "direct distribution"),
    "half": (classes.symmetric_frame, "distribution"),
    "truss": (classes.rigid_truss, "distribution"),
    "grid": (classes.random_grid, "distribution"),
}
GRID = load_case("shapes/fixed_edge_grid_with_torsion")["tables"]


def example(name, **settings):
    return with_settings(catalogue()[name].rows(), **settings)


def frame(nodes, members, supports, loads, **settings):
    """Nodes by name, members as pairs of letters; EI = 20,000 and GJ = 8,000."""
    second = "Z" if settings.get("Structure") == "grid" else "Y"
    tables = {
        "Nodes": [["Node", "X", second], *([name, *place] for name, place in nodes.items())],
        "Sections": [["Section", "E", "I", "G", "J"], ["S", 2e8, 1e-4, 8e7, 1e-4]],
        "Members": [
            ["Member", "Start", "End", "Section"],
            *([m, *m, "S"] for m in members.split()),
        ],
        "Supports": [["Node", "Type"], *map(list, supports.items())],
        "Loads": rows_of(loads),
    }
    return with_settings(tables, **settings)


def push(node, size, direction="X"):
    return {"Type": "point", "Node": node, "Direction": direction, "Value": size}


def portal(feet="fixed", loads=None, **settings):
    nodes = {"A": (0, 0), "B": (0, 4), "C": (8, 4), "D": (8, 0)}
    supports = {"A": feet, "D": feet}
    return frame(nodes, "AB BC DC", supports, loads or [push("B", 10)], **settings)


def assert_agrees(kind, sheet, tables, tolerance, read=None):
    """The sheet's keyed cells, against a stiffness solution on the method's assumptions."""
    if kind not in ("truss", "grid"):
        return assert_sheet_agrees(sheet, tables, tolerance, read)
    study, wanted = study_of(tables), {}
    solution = study.solution if kind == "grid" else classes.with_pinned_movements(tables)
    model = solution.model
    for (loading, member, side), _ in np.ndenumerate(solution.end_forces[..., 0]):
        node = model.nodes.names[model.members.ends[member, side]]
        key = f"{model.members.names[member]} {node} {solution.names[loading]}"
        for symbol, force, axis in (("M", 5, 2), ("T", 3, 0)):
            sign = (1 - 2 * side) * np.sign(model.axes[member, axis].sum())
            wanted[f"{symbol} {key}"] = sign * solution.end_forces[loading, member, side, force]
    if kind == "grid":
        for row in records_of(study.table("Reactions").rows()):
            wanted |= {f"{x} {row['Node']} {row['Case']}": row[x] for x in ("Fy", "Mx", "Mz")}
    keys = [key for key in wanted if key in sheet.keys]
    assert len(keys) >= 2 * len(model.members) - 4
    limit = tolerance * max(abs(wanted[key]) for key in keys)
    found = [(read or sheet.value)(key) for key in keys]
    assert found == pytest.approx([wanted[key] for key in keys], abs=limit)
    return None


@pytest.mark.parametrize("kind", CLASSES)
def test_random_structures_agree_with_the_stiffness_method(kind):
    make, method = CLASSES[kind]
    for seed in range(8 if " " in kind or kind == "gable" else 10):
        study = study_of(tables := make(seed))
        outcome = study.outcome(method)
        assert not outcome.failures, seed
        assert [check.case for check in outcome.checks] == ["D", "L", "ULS"]
        assert all(c.holds and c.name.startswith(method) for c in outcome.checks), seed
        if seed % 5 == 1:
            sheet = sheet_of(study, method)
            assert_agrees(kind, sheet, tables, 1e-3)
            assert "FAIL" not in texts(sheet)


def test_libreoffice_recomputes_each_sheet_and_follows_changed_data():
    seeds = {"bay": 8, "gable": 2, "girder": 0, "tree": 2, "half": 2, "truss": 1, "grid": 2}
    models = [(kind, CLASSES[kind][0](seed), CLASSES[kind][1]) for kind, seed in seeds.items()]
    models += [
        ("bay", example("trestle"), "no-shear"),
        ("half", example("pitched-portal", Half_structure="yes"), "distribution"),
    ]
    sheets = [sheet_of(study_of(tables), method) for _, tables, method in models]
    edits = [with_other_data(m[1], sheet) for m, sheet in zip(models, sheets, strict=True)]
    sheets.append(sheet_of(study_of(example("haunched-bridge")), "direct distribution"))
    for number, sheet in enumerate([*sheets, *(sheet for _, sheet in edits)]):
        object.__setattr__(sheet, "name", f"Sheet {number}")
    values = assert_recomputes([sheets], also=[[sheet for _, sheet in edits]])[-1]
    for (kind, *_), (tables, sheet) in zip(models, edits, strict=True):
        assert_agrees(kind, sheet, tables, 1e-3, partial(values.of, sheet))


@pytest.mark.parametrize("kind", CLASSES)
def test_the_check_fails_where_a_member_constant_is_wrong(kind, monkeypatch):
    make, method = CLASSES[kind]
    study, across = study_of(make(2)), HandFrame.across.func
    monkeypatch.setattr(HandFrame, "across", property(lambda self: 1.02 * across(self)))
    assert not any(check.holds for check in study.outcome(method).checks)


def test_a_swaying_portal_has_its_closed_forms():
    k = (1 / 8) / (1 / 4)  # the beam's I/L over the leg's
    sheet = sheet_of(study_of(portal()), "no-shear")
    found = [sheet.value(f"M AB {node} 1") for node in "AB"]
    assert found == pytest.approx([-20 * (3 * k + 1) / (6 * k + 1), -20 * 3 * k / (6 * k + 1)])
    assert "Balance 2" not in texts(sheet)
    assert sheet_of(study_of(portal("pinned")), "no-shear").value("M AB B 1") == pytest.approx(-20)


def test_no_shear_reaches_the_printed_moments_of_a_vierendeel_girder():
    case = load_case("distribution/vierendeel_three_panels")
    sheet = sheet_of(study_of(case["tables"]), "no-shear")
    moments = [row for row in case["expect"] if row[2] == "Moment"]
    assert moments
    for _, keys, _, wanted, tolerance in moments:
        key = f"M {keys['Member']} {keys['Node']} {keys['Case']}"
        assert sheet.value(key) == pytest.approx(wanted, abs=tolerance)


def test_no_shear_takes_a_sloping_top_chord_as_stiff_as_the_bottom_one():
    nodes = {"A": (0, 0), "B": (4, 0), "C": (8, 0), "D": (0, 2), "E": (4, 5), "F": (8, 2)}
    loads = [push("B", 30, "down"), push("D", 8), udl("DE")]
    tables = frame(nodes, "AB BC DE EF AD BE CF", {"A": "pinned", "C": "roller"}, loads)
    tables["Sections"].append(["Top", 2e8, 1.25e-4])
    tables = changed_rows(tables, "Members", DE={"Section": "Top"}, EF={"Section": "Top"})
    assert_sheet_agrees(sheet_of(study_of(tables), "no-shear"), tables, 1e-3)


def test_gravity_sways_a_bay_that_is_held_at_one_foot_and_at_its_head():
    nodes = {"A": (0, 0), "B": (0, 4), "C": (8, 4), "D": (8, 0)}
    tables = frame(nodes, "AB BC DC AD", {"A": "pinned", "C": None}, [udl("BC")])
    tables = changed_rows(tables, "Supports", C={"Ux": "yes"})
    assert_sheet_agrees(sheet_of(study_of(tables), "no-shear"), tables, 1e-3)


def test_the_diagrams_of_a_grid_are_those_of_the_stiffness_method():
    model = (study := study_of(classes.random_grid(2))).model
    found = distribute(grid := grid_frame(model), DistributionRequest(tolerance=1e-8))
    ours = Diagrams(grid.elements, grid.basic_forces(found.moments, found.sways))
    for quantity in "MT":
        at = np.arange(len(model.members)), 0.6 * model.lengths
        wanted = study.solution.diagrams[quantity].at(*at)
        assert ours[quantity].at(*at) == pytest.approx(wanted, abs=1e-4)


def test_direct_distribution_of_three_equal_spans_is_exact_in_one_release():
    sheet = sheet_of(
        study_of(beam([6] * 3, ["pinned", *["roller"] * 3], [udl("AB")])), "direct distribution"
    )
    found = [sheet.value(key) for key in ("M AB B 1", "M BC C 1")]
    assert found == pytest.approx([12 * 36 / 15, -12 * 36 / 60], rel=1e-12)
    assert [text for text in texts(sheet) if text.startswith("Release")] == [
        "Release A",
        "Release B",
    ]


def test_direct_distribution_takes_a_portal_that_its_load_does_not_sway():
    sheet = sheet_of(study_of(portal(loads=[udl("BC")])), "direct distribution")
    assert sheet.value("M AB B 1") == pytest.approx(12 * 64 / (6 * 2.5))
    assert "The props carry nothing" in texts(sheet)
    assert "FAIL" not in texts(sheet)


def test_a_node_under_a_load_is_no_joint():
    loads = [push("B", 32, "down"), udl("AB", 3), udl("BC", 3)]
    loads += [{"Type": "gradient", "Member": member, "Value": 10} for member in ("AB", "BC")]
    tables = beam([4, 4], ["fixed", None, "roller"], loads)
    study = study_of(changed_rows(tables, "Members", BC={"Start": "C", "End": "B"}))
    sheet = sheet_of(study, "direct distribution")
    # 3PL/16 and wL²/8 hog, and 3EIαΔt/2d sags.
    assert sheet.value("M AB+BC A 1") == pytest.approx(-48 - 24 + 1.5 * 20_000 * 1e-4 / 0.5)
    assert "∓wL²/12" in texts(sheet)
    assert "unsupported node (B)" in study.outcome("direct distribution").notes[0]


def test_members_that_are_heated_unlike_are_not_taken_as_one():
    tables = beam(
        [4, 4], ["fixed", None, "roller"], [{"Type": "gradient", "Member": "AB", "Value": 9}]
    )
    assert "node B" in study_of(tables).outcome("direct distribution").failures[0]


def test_no_shear_takes_a_bracket_on_one_leg_and_legs_stepped_at_a_node():
    nodes = {"A": (0, 0), "B": (0, 4), "C": (8, 4), "D": (8, 0), "E": (0, 3), "F": (8, 3)}
    loads = [push("G", 50, "down"), push("G", 4), udl("GE")]
    tables = frame(nodes | {"G": (1, 3)}, "AE EB BC CF DF GE", dict.fromkeys("AD", "fixed"), loads)
    tables["Sections"].append(["Lower", 2e8, 3e-4])
    tables = changed_rows(tables, "Members", AE={"Section": "Lower"}, DF={"Section": "Lower"})
    study = study_of(tables)
    assert all(check.holds for check in study.outcome("no-shear").checks)
    assert_sheet_agrees(sheet_of(study, "no-shear"), tables, 1e-3)


@pytest.mark.parametrize("method", ["no-shear", "direct distribution"])
def test_the_largest_end_moment_may_be_on_an_overhang_that_was_redrawn(method):
    nodes = {"A": (0, 0), "B": (0, 4), "C": (8, 4), "D": (8, 0), "E": (0, 2), "G": (3, 2)}
    tables = frame(nodes, "AE EB BC DC EG", dict.fromkeys("AD", "fixed"), [push("G", 50, "down")])
    if method == "direct distribution":
        tables["Supports"].append(["C", "pinned"])
    study = study_of(tables)
    (headline,) = study.outcome(method).headlines()
    assert (headline.value, headline.where) == (pytest.approx(-150), "EG at E")
    assert {"EG at E", "AE at E", "EB at E"} <= set(texts(sheet_of(study, method)))


def test_the_largest_end_moment_may_be_at_a_node_within_a_joined_member():
    study = study_of(beam([2, 6], ["pinned", None, "roller"], [push("B", 32, "down")]))
    (headline,) = study.outcome("direct distribution").headlines()
    assert abs(headline.value) == pytest.approx(32 * 2 * 6 / 8)
    assert headline.where.endswith("at B")


def gable(feet, loads):
    nodes = {"A": (0, 0), "B": (0, 4), "C": (4, 7), "D": (8, 4), "E": (8, 0)}
    return frame(nodes, "AB BC CD DE", dict.fromkeys("AE", feet), loads)


def test_the_ridge_of_a_swaying_gable_is_a_pin_and_its_eaves_do_not_spread():
    sheet = sheet_of(study_of(gable("fixed", [push("C", 10)])), "no-shear")
    share = (3 / 5) / (3 / 5 + 1 / 4)  # the rafter's 3EI/L, and the leg's EI/L
    found = [sheet.value(key) for key in ("M AB A 1", "M AB B 1", "M BC C 1", "spread 1")]
    assert found == pytest.approx([-20 + 10 * share, -10 * share, 0, 0], abs=1e-12)


def test_no_shear_takes_a_gable_with_haunched_rafters():
    nodes = {"A": (0, 0), "B": (0, 5), "C": (8, 7), "D": (16, 5), "E": (16, 0)}
    nodes |= {"P": (2, 5.5), "Q": (14, 5.5)}
    loads = [push("B", 9), push("P", 20, "down"), udl("CQ")]
    tables = frame(nodes, "AB BP PC CQ QD DE", dict.fromkeys("AE", "pinned"), loads)
    tables["Sections"].append(["Deep", 2e8, 4e-4])
    haunches = {"BP": {"Section": "Deep", "End section": "S"}, "QD": {"End section": "Deep"}}
    study = study_of(tables := changed_rows(tables, "Members", **haunches))
    assert_sheet_agrees(sheet_of(study, "no-shear"), tables, 1e-3)


def test_no_shear_takes_a_three_hinged_gable_whose_crown_hinge_is_typed_once():
    tables = gable("pinned", [push("C", 28, "down")])
    study = study_of(changed_rows(tables, "Members", BC={"Release": "end"}))
    assert sheet_of(study, "no-shear").value("M AB B 1") == pytest.approx(4 * 14 * 4 / 7)


def test_a_span_in_three_steps_has_the_closed_form_and_takes_heat_by_each_depth():
    heat = [{"Case": "T", "Type": "gradient", "Member": m, "Value": 9} for m in ("AB", "BC", "CD")]
    loads = [udl(member) | {"Case": "W"} for member in ("AB", "BC", "CD")]
    tables = beam([2, 4, 2], ["fixed", None, None, "fixed"], loads + heat)
    (section,) = records_of(tables["Sections"])
    deep = section | {"Section": "Deep", "I": 2 * section["I"], "Depth": 0.7}
    tables["Sections"] = rows_of([section, deep])
    tables = changed_rows(tables, "Members", AB={"Section": "Deep"}, CD={"Section": "Deep"})
    study = study_of(tables)
    assert all(check.holds for check in study.outcome("direct distribution").checks)
    # The end moment is the mean of the free moment 6x(8 − x), weighted by 1/I.
    found = sheet_of(study, "direct distribution").value("M AB+BC+CD A W")
    assert found == pytest.approx(-(80 / 2 + 176) / (2 / 2 + 2))


def test_half_a_three_hinged_portal_needs_its_crown_hinge_typed_once():
    nodes = {"A": (0, 0), "B": (0, 4), "C": (4, 6), "D": (8, 4), "E": (8, 0)}
    tables = frame(nodes, "AB BC CD DE", dict.fromkeys("AE", "pinned"), [push("C", 30, "down")])
    tables = changed_rows(tables, "Members", BC={"Release": "end"})
    study = study_of(with_settings(tables, Analyses="distribution", Half_structure="yes"))
    assert value(study, "Distribution", "Moment", Member="AB", Node="B") == pytest.approx(40)


def test_a_truss_stops_its_cycles_while_they_still_show():
    sheet = sheet_of(study_of(example("welded-truss")), "distribution")
    last = max(e.row for e in sheet.entries if str(e.value).startswith("Balance "))
    late = [e for e in sheet.entries if e.row == last and isinstance(e.value, float)]
    assert any(round(e.value, len(e.style.number_format.split(".")[1])) for e in late)


def test_half_a_portal_under_gravity_needs_one_balance_and_keeps_the_look_up_table():
    whole, half = (
        study_of(portal(loads=[udl("BC")], Analyses="distribution", Half_structure=word))
        for word in ("no", "yes")
    )
    sheet = sheet_of(half, "distribution")
    assert sheet.value("M AB B 1") == pytest.approx(12 * 64 / (6 * 2.5), rel=1e-12)
    assert "Balance 2" not in texts(sheet)
    assert "EI DC" not in sheet.keys
    for column in ("Stiffness", "DF", "COF", "FEM"):
        ours, theirs = (
            value(s, "Distribution", column, Member="BC", Node="B") for s in (half, whole)
        )
        assert ours == theirs


def test_half_a_pitched_portal_has_one_sway_of_each_kind():
    found = texts(
        sheet_of(study_of(example("pitched-portal", Half_structure="yes")), "distribution")
    )
    assert sum(text.startswith("These moments are wholly") for text in found) == 2


def triangle(**settings):
    nodes = {"A": (0, 0), "B": (4, 0), "C": (2, 2 * 3**0.5)}
    misfit = {"Type": "misfit", "Member": "AB", "Value": 0.004}
    tables = frame(
        nodes,
        "AB BC CA",
        {"A": "pinned", "B": "roller"},
        [misfit],
        Analyses="distribution",
        **settings,
    )
    return changed_rows(tables, "Sections", S={"A": 0.01})


@pytest.mark.parametrize("kind", [None, "truss"])
def test_secondary_moments_of_an_equilateral_triangle(kind):
    # The angle at C opens by 2e/(√3 L) and the others close by half that; each takes 2EI/L of it.
    tables = triangle(**({"Secondary_moments": "yes"} if kind else {}))
    study = study_of(
        changed_rows(tables, "Members", **{m: {"Type": kind} for m in ("AB", "BC", "CA")})
    )
    found = [abs(value(study, "Distribution", "Moment", Member="BC", Node=node)) for node in "CB"]
    moment = 2 * 20_000 / 4 * 2 * 0.004 / (3**0.5 * 4)
    assert found == pytest.approx([moment, moment / 2], rel=2e-4)
    assert "secondary moments" in study.outcome("distribution").checks[0].name
    assert "Full solution" in texts(sheet_of(study, "distribution"))


def triangle_with_a_node_along_a_bar(load):
    nodes = {"A": (0, 0), "B": (4, 0), "C": (2, 2 * 3**0.5), "P": (1, 0)}
    supports = {"A": "pinned", "B": "roller"}
    tables = frame(nodes, "AP BP BC CA", supports, [load], Analyses="distribution")
    return changed_rows(tables, "Sections", S={"A": 0.01, "Alpha": 1e-5})


def test_a_node_along_a_bar_of_a_truss_changes_no_secondary_moment():
    load = {"Type": "point", "Member": "AB", "Value": 20, "From": 1}
    whole = study_of(triangle() | {"Loads": rows_of([load])})
    split = study_of(triangle_with_a_node_along_a_bar(push("P", 20, "down")))
    (check,) = split.outcome("distribution").checks
    assert check.holds
    assert "secondary moments" in check.name
    ends = [value(whole, "Distribution", "Moment", Member="AB", Node=node) for node in "AB"]
    under_load = 20 * 3 / 4 + (3 * ends[0] - ends[1]) / 4
    rows = records_of(split.table("Distribution").rows())[:4]
    assert [row["Member"] + row["Node"] for row in rows] == ["APA", "APP", "BPB", "BPP"]
    wanted = [ends[0], -under_load, ends[1], under_load]
    assert [row["Moment"] for row in rows] == pytest.approx(wanted)
    assert "FAIL" not in texts(sheet_of(split, "distribution"))


def test_a_truss_that_cannot_have_its_secondary_moments_is_told_so():
    heat = {"Type": "temperature", "Member": "AP", "Value": 20}
    study = study_of(triangle_with_a_node_along_a_bar(heat))
    caution = study.outcome("distribution").notes[0]
    assert "leaves out the secondary moments" in caution
    assert any("triangulated" in text for text in texts(sheet_of(study, "distribution")))


@pytest.mark.parametrize("setting", ["Secondary_moments", "Axial_deformation"])
def test_secondary_moments_can_be_turned_off(setting):
    study = study_of(example("welded-truss", **{setting: "no"}))
    assert value(study, "Distribution", "Moment", Member="AC", Node="C") == 0
    assert not study.failures


def test_a_bent_cantilever_twists_by_statics():
    nodes, loads = {"A": (0, 0), "B": (3, 0), "C": (3, 2)}, [push("C", 10, "down")]
    study = study_of(
        frame(nodes, "AB BC", {"A": "fixed"}, loads, Structure="grid", Analyses="distribution")
    )
    found = [value(study, "Distribution", x, Member="AB", Node="A") for x in ("Moment", "Torque")]
    assert found == pytest.approx([-30, 20], rel=2e-4)


@pytest.mark.parametrize(
    "name",
    [
        "fixed_edge_grid_with_torsion",
        "stringer_on_cross_beams_grid",
        "grillage_on_corner_supports",
        "torsionless_grid_collapse",
    ],
)
def test_the_printed_grids_run(name):
    study = study_of(with_settings(load_case(f"shapes/{name}")["tables"], Analyses="distribution"))
    assert not study.failures
    assert "FAIL" not in texts(sheet_of(study, "distribution"))


@pytest.mark.parametrize(
    ("tables", "method", "reason", "instead"),
    [
        (example("two-storey-frame"), "no-shear", "like feet", "'distribution'"),
        (example("three-span-beam"), "no-shear", "nothing here can sway", "'distribution'"),
        (GRID, "no-shear", "grid", "force method"),
        (portal(), "direct distribution", "node C sways", "'distribution'"),
        (example("trestle"), "direct distribution", "closed loop", "'distribution'"),
        (example("two-storey-frame", Half_structure="yes"), "distribution", "symmetric", "whole"),
        (
            beam([3], ["fixed", None], [udl("AB")], Half_structure="yes"),
            "distribution",
            "symmetric",
            "whole",
        ),
        (with_settings(GRID, Half_structure="yes"), "distribution", "plane", "whole"),
        (
            example("trestle", Half_structure="no", Secondary_moments="yes"),
            "distribution",
            "pinned joints",
            "ordinary",
        ),
        (portal(Secondary_moments="yes"), "distribution", "A given", "ordinary"),
        (
            example("redundant-truss", Secondary_moments="yes"),
            "distribution",
            "need I",
            "force method",
        ),
        (changed_rows(GRID, "Nodes", A2={"Z": 7}), "distribution", "member A2-B2", "force method"),
    ],
)
def test_an_unsuitable_model_gets_one_sentence(tables, method, reason, instead):
    (failure,) = study_of(tables).outcome(method).failures
    assert reason in failure
    assert instead in failure
    assert failure.count(". ") == 0
