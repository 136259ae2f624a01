"""What the diagram sheets show, against closed forms and the exact extremes."""

import numpy as np
import pytest

from tests.charts import models
from tests.charts.models import at_node, solved, tables_of, udl
from tests.charts.reading import charts_of, drawn, gallery, words
from xlstruct.report.diagrams import diagram_sheets
from xlstruct.report.diagrams.pictures import Pictures
from xlstruct.report.drawing import pens
from xlstruct.report.drawing.wording import shortened_apart

MOMENT = "Bending moment M (kN·m)"


def sheet_text(sheet):
    return " ".join(str(entry.value) for entry in sheet.entries)


@pytest.mark.parametrize("backward", [False, True])
def test_a_sagging_moment_is_drawn_under_the_beam(backward):
    chart = charts_of(solved(models.simple_beam(backward=backward)))[MOMENT]
    beam, outline = drawn(chart, pens.INK), drawn(chart, pens.BLUE)
    sag = beam[0, 1] - outline[:, 1]
    t = (outline[:, 0] - beam[:, 0].min()) / np.ptp(beam[:, 0])
    assert sag.max() > 30
    assert sag == pytest.approx(4 * t * (1 - t) * sag.max(), abs=0.4)
    assert words(chart) == ["45"]


@pytest.mark.parametrize("ends", ["AB", "BA"])
@pytest.mark.parametrize(
    ("structure", "push", "tension_side"),
    [("plane", "X", (MOMENT, -1)), ("space", "X", (MOMENT, -1)),
     ("space", "Z", ("Bending moment My (kN·m)", 1))],
)  # fmt: skip
def test_a_column_is_in_tension_on_the_side_that_is_pushed(ends, structure, push, tension_side):
    """In isometric view +X runs to the right and +Z to the left."""
    nodes, load = [("A", 0, 0), ("B", 0, 4)], [at_node("1", "B", 10, push)]
    tables = tables_of(nodes, [("C", *ends)], [("A", "fixed")], load, Structure=structure)
    title, side = tension_side
    chart = charts_of(solved(tables))[title]
    offsets = side * (drawn(chart, pens.BLUE)[:, 0] - drawn(chart, pens.INK)[0, 0])
    assert offsets.min() > -0.2 and offsets.max() > 15
    assert [abs(float(word)) for word in words(chart)] == [40]


def test_every_chart_of_a_portal_is_at_true_proportions_and_one_scale():
    spans = []
    for chart in gallery("portal")[1].values():
        frame = np.vstack([drawn(chart, pens.INK), drawn(chart, pens.PALE, width=1.0)])
        assert (chart.x.high - chart.x.low, chart.y.high - chart.y.low) == (
            chart.width,
            chart.height,
        )
        assert np.ptp(frame[:, 0]) / np.ptp(frame[:, 1]) == pytest.approx(20 / 8, rel=2e-3)
        spans += [np.ptp(frame[:, 0])] * ("envelope" not in chart.title)
    assert np.ptp(spans) < 0.3


def test_the_diagrams_of_a_beam_stack_along_its_length():
    charts = gallery("beam")[1].values()
    beams = [np.vstack([drawn(c, pens.INK), drawn(c, pens.PALE, width=1.0)]) for c in charts]
    assert len(beams) == 7
    assert len({(beam[:, 0].min(), beam[:, 0].max()) for beam in beams}) == 1


@pytest.mark.parametrize("name", ["beam", "portal", "frame", "tower", "space", "arch"])
def test_the_exact_extremes_of_every_case_are_labelled(name):
    solution, charts = gallery(name)
    for quantity, title in (("M", MOMENT), ("V", "Shear force V (kN)")):
        found = solution.diagrams[quantity].extremes()
        for case in range(len(solution.names)):
            shown = [float(word) for word in words(charts[title], case)]
            greatest, least = found.max[case].max(), found.min[case].min()
            for exact, label in ((greatest, max(shown)), (least, min(shown))):
                if abs(exact) > 0.03 * max(greatest, -least):
                    assert label == pytest.approx(exact, rel=5e-3 if abs(exact) < 1 else 5e-4)


@pytest.mark.parametrize("name", models.GALLERY)
def test_a_drawing_is_a_few_series_with_the_same_gaps_in_every_case(name):
    for chart in gallery(name)[1].values():
        assert len(chart.series) <= 12
        for series in chart.series:
            gaps = np.isnan(series.points).reshape(-1, *series.points.shape[-2:])
            assert (gaps == gaps[0]).all() and not np.isinf(series.points).any()


def test_the_moment_and_deflection_units_are_respected():
    charts = charts_of(solved(models.simple_beam(Moment_unit="N·m", Deflection_unit="mm")))
    assert words(charts["Bending moment M (N·m)"]) == ["45000"]
    assert words(charts["Shear force V (kN)"]) == ["-30", "30"]
    sag = 5 * 10 * 6**4 / (384 * 2e8 * 2e-4) * 1000
    assert words(charts["Deflected shape (mm)"]) == [f"{-sag:.3f}"]


def test_tension_and_compression_change_places_with_the_load():
    charts = gallery("truss")[1]
    chart = charts["Bar forces (kN)"]
    assert MOMENT not in charts
    assert (words(chart, 0), words(chart, 1)) == (["-50", "-50", "40"], ["-20", "25", "25"])
    for case, tie, rafters in ((0, pens.BLUE, pens.RED), (1, pens.RED, pens.BLUE)):
        assert np.ptp(drawn(chart, tie, case)[:, 1]) < 0.2
        assert np.ptp(drawn(chart, rafters, case)[:, 1]) > 100
    assert words(charts["Bar forces: greatest tension (kN)"]) == ["25", "25", "40"]
    assert words(charts["Bar forces: greatest compression (kN)"]) == ["-20", "-50", "-50"]


def test_the_thrust_of_a_crown_load_runs_straight_to_the_springings():
    chart = charts_of(solved(models.arch([at_node("1", "C", 100)])))["Line of thrust"]
    rib = drawn(chart, pens.INK)
    scale = np.ptp(rib[:, 0]) / 20
    x, y = ((drawn(chart, pens.RED) - rib.min(axis=0)) / scale).T
    assert np.ptp(x) == pytest.approx(20, abs=0.02)
    assert y == pytest.approx(5 - abs(x - 10) / 2, abs=0.02)


def test_the_envelope_covers_the_strength_combinations_alone():
    tables = models.simple_beam(cases=("G", "Q"))
    tables["Combinations"] = [
        ["Combination", "Limit state", "G", "Q"],
        ["Down", "strength", 1.2, 1.5],
        ["Up", "strength", 1, -1.5],
        ["Huge", "service", 9, 9],
    ]
    chart = charts_of(solved(tables))["Bending moment M: envelope (kN·m)"]
    assert words(chart) == ["-90", "189"]
    level = drawn(chart, pens.INK)[0, 1]
    below, above = level - drawn(chart, pens.BLUE)[:, 1], drawn(chart, pens.RED)[:, 1] - level
    assert below.max() / above.max() == pytest.approx(189 / 90, rel=0.02)


def test_an_envelope_labels_each_peak_within_a_member():
    """Pab/L under a load of 30 at 1 from A, or of 20 at 1.5 from B."""
    tables = models.simple_beam()
    tables["Loads"] = [["Case", "Type", "Member", "Value", "From"]]
    tables["Loads"] += [["1", "point", "AB", 30, 1], ["2", "point", "AB", 20, 4.5]]
    assert words(charts_of(solved(tables))["Bending moment M: envelope (kN·m)"]) == ["22.5", "25"]


def test_one_combination_has_no_envelope():
    tables = models.simple_beam(cases=("G", "Q"))
    tables["Combinations"] = [["Combination", "G", "Q"], ["ULS", 1.2, 1.5]]
    assert [sheet.name for sheet in diagram_sheets(solved(tables))] == ["Diagrams"]


def test_the_envelope_of_a_frame_keeps_each_sign_to_its_own_colour():
    chart = gallery("portal")[1]["Bending moment M: envelope (kN·m)"]
    left = drawn(chart, pens.INK)[:, 0].min()  # a column drawn upward: negative is to its left
    assert drawn(chart, pens.RED)[:, 0].min() < left - 10
    assert drawn(chart, pens.BLUE)[:, 0].min() > left - 1


def test_crossing_beams_get_a_chart_for_each_direction():
    solution, charts = gallery("floor-grid")
    peaks, case = solution.diagrams["M"].extremes().max, solution.names.index("ULS")
    for name, axis in (("X", 0), ("Z", 2)):
        shown = words(charts[f"Bending moment M, members along {name} (kN·m)"], case)
        own = abs(solution.model.axes[:, 0, axis]) > 0.9
        assert max(map(float, shown)) == pytest.approx(peaks[case, own].max(), rel=5e-4)


def test_a_step_is_outlined_where_it_is_and_dimensioned():
    chart = gallery("stepped-beam")[1]["Model"]
    beam, outline = drawn(chart, pens.INK), drawn(chart, pens.GREY)
    x = (outline[:, 0] - beam[:, 0].min()) * 10 / np.ptp(beam[:, 0])
    depth = abs(outline[:, 1] - beam[0, 1])
    assert depth[x < 1.99].min() > depth[x > 2.01].max() + 3
    assert x[depth > depth.max() - 0.3].max() == pytest.approx(2, abs=0.01)
    assert words(chart) == ["2 m", "2 m", "6 m", "A", "AB", "B", "BC", "C"]


def test_a_haunch_is_deepest_over_its_pier_and_a_uniform_beam_has_no_outline():
    chart = gallery("haunched-bridge")[1]["Model"]
    beam, outline = drawn(chart, pens.INK), drawn(chart, pens.GREY)
    deepest = outline[outline[:, 1] == outline[:, 1].max(), 0]
    piers = (deepest - beam[:, 0].min()) * 84 / np.ptp(beam[:, 0])
    assert set(piers.round()) == {24, 60}
    assert not len(drawn(gallery("beam")[1]["Model"], pens.GREY))


def test_loads_are_factored_and_summed():
    solution, charts = gallery("beam")
    shown = words(charts["Loads"], solution.names.index("ULS1"))
    assert set(shown) == {"16.2 kN/m", "16.2 to 53.7 kN/m", "90 kN", "45 kN·m"}


def test_every_kind_of_load_is_labelled():
    assert set(words(gallery("symbols")[1]["Loads"])) == {
        "Δ 10 mm", "θ 0.002 rad", "ΔT 25°", "gradient -15°", "misfit 3 mm", "20 kN·m",
        "4 to -8 kN/m", "5 kN/m", "10 kN",
    }  # fmt: skip


def test_the_strains_of_one_member_share_a_label():
    tables = models.simple_beam()
    tables["Loads"] = [
        ["Type", "Member", "Value"],
        ["temperature", "AB", 30],
        ["gradient", "AB", 5],
    ]
    assert words(charts_of(solved(tables))["Loads"]) == ["ΔT 30°, gradient 5°"]


def test_the_dot_of_a_deflection_is_at_its_peak():
    chart = charts_of(solved(models.simple_beam()))["Deflected shape (m)"]
    (dot,) = next(series.points for series in chart.series if series.pen == pens.PEAK)
    shape = drawn(chart, pens.BLUE)
    assert dot == pytest.approx([chart.width / 2, shape[:, 1].min()], abs=0.6)


def test_round_off_is_not_drawn_as_a_diagram():
    """A settlement only tilts a determinate frame."""
    tables = tables_of(
        [("A", 0, 0), ("B", 3.1, 2.3), ("C", 7.7, 0.4)],
        [("AB", "A", "B"), ("BC", "B", "C")],
        [("A", "pinned"), ("C", "roller")],
        [["Sinks", "settlement", "C", None, "down", 0.013], at_node("Load", "B", 10)],
    )
    chart = charts_of(solved(tables))[MOMENT]
    assert words(chart, 0) == ["Zero throughout"] != words(chart, 1)


def test_a_member_that_keeps_its_length_is_not_shown_to_shorten():
    nodes, load = [("A", 0, 0), ("B", 0, 4)], [at_node("1", "B", 1000)]
    tables = tables_of(nodes, [("C", "A", "B")], [("A", "fixed")], load, Axial_deformation="no")
    assert words(charts_of(solved(tables))["Deflected shape (m)"]) == []


def test_the_sheet_opens_on_the_named_case_or_the_heaviest_strength_combination():
    tables = models.continuous_beam()
    assert diagram_sheets(solved(tables))[0].picker[2] == "ULS1"
    tables["Settings"].append(["Diagram case", "Wind"])
    assert diagram_sheets(solved(tables))[0].picker[2] == "Wind"


def test_a_large_model_gets_one_case_and_its_envelopes_and_says_so():
    tables = models.frame(10, 20)
    tables["Settings"].append(["Diagram case", "C7"])
    cases, envelopes = diagram_sheets(solved(tables))
    assert cases.picker is None and "only C7 is drawn" in sheet_text(cases)
    assert {tuple(chart.cases) for chart, *_ in cases.charts} == {(), ("C7",)}
    assert len(envelopes.charts) == 2


def test_a_diagram_that_is_zero_in_one_case_says_so():
    loads = [udl("1", "AB", 10), at_node("2", "B", 5, "X")]
    tables = models.simple_beam()
    tables["Loads"] = tables_of({}, [], {}, loads)["Loads"]
    chart = charts_of(solved(tables))[MOMENT]
    assert (words(chart, 0), words(chart, 1)) == (["45"], ["Zero throughout"])


@pytest.mark.parametrize(
    "names",
    [
        [f"Grid line {i} at level {j} north elevation" for i in "AB" for j in "12"],
        [
            f"{side} wing of the hall, bay {i}, upper chord"
            for side in ("East", "West")
            for i in "12"
        ],
    ],
)
def test_shortened_names_can_be_told_apart(names):
    assert len(set(shortened_apart([*names, "A"], 12))) == len(names) + 1


def test_point_loads_too_many_to_draw_are_counted_by_place():
    tables = models.simple_beam()
    tables["Loads"] = [["Type", "Member", "Value", "From"]]
    tables["Loads"] += [["point", "AB", 1, i / 200] for i in range(700)]
    chart = charts_of(solved(tables))["Loads"]
    assert any("too many to draw" in text for group in chart.texts for text in group.texts[0])


def test_the_sheet_opens_on_the_combination_that_governs_not_the_heaviest():
    tables = tables_of(
        [("A", 0, 0), ("B", 0, 4)],
        [("AB", "A", "B")],
        [("A", "fixed")],
        [at_node("G", "B", 1000), at_node("W", "B", 20, "X")],
        [["Combination", "G", "W"], ["Gravity", 1.4, 0], ["Sway", 1.2, 1.5]],
    )
    solution = solved(tables)
    assert solution.names[Pictures(solution).opening] == "Sway"
