"""Pattern loading against printed coefficients, and against every pattern listed."""

from itertools import product

import numpy as np
import pytest

from tests.hand_methods.trusses import pratt
from tests.influence.models import beam, structure
from tests.support.cases import look_up, records_of, rows_of, study_of, value, with_settings
from xlstruct.analysis import pattern


def udl(case, member, load, **more):
    return {"Case": case, "Type": "distributed", "Member": member, "Value": float(load), **more}


def three_spans():
    loads = [udl("Live", member, 1) for member in ("AB", "BC", "CD")]
    return with_settings(beam([10, 10, 10]) | {"Loads": rows_of(loads)}, Pattern_case="Live")


def test_three_equal_spans_give_the_tabled_coefficients():
    study = study_of(three_spans())
    assert not study.failures
    first, middle, _ = records_of(study.table("PatternEnvelope").rows())
    assert (first["Mmax"], first["xMmax"]) == pytest.approx((10.125, 4.5))
    assert (first["Mmin"], first["Vmin"]) == pytest.approx((-35 / 3, -37 / 6))
    assert middle["Mmax"] == pytest.approx(7.5)
    assert (first["Mmax spans"], first["Mmin spans"], middle["Mmax spans"]) == (
        "AB, CD",
        "AB, BC",
        "BC",
    )


@pytest.mark.parametrize("seed", range(4))
def test_the_envelope_is_that_of_every_pattern_listed(seed):
    rng = np.random.default_rng(seed)
    x = np.cumsum([0, *rng.uniform(2, 8, 5)]).tolist()
    tables = structure(
        [*((at, 0) for at in x), (x[4], -4)],
        {"AB": {}, "BC": {"End section": "Deep"}, "DC": {}, "DE": {}, "EF": {}, "GE": {}},
        {"B": "roller", "D": "roller", "F": "roller", "G": "fixed"},
    )
    spans = [
        [udl("Live", "AB", 4), {"Type": "point", "Node": "A", "Value": 9}],
        [
            udl("Live", "BC", 7),
            udl("Live", "DC", 5, To="60%"),
            {"Type": "point", "Node": "C", "Value": 20},
        ],
        [{"Type": "moment", "Member": "DE", "Value": rng.uniform(-40, 40), "From": "35%"}],
        [udl("Live", "EF", rng.uniform(3, 9), **{"End value": -2})],
    ]
    dead = [udl("Dead", member, rng.uniform(1, 4)) for member in ("AB", "BC", "DE", "EF")]
    factors = {"ULS": (1.35, 1.5), "Reversed": (0.9, -1.2)}
    asked = tables | {
        "Loads": rows_of(dead + [load | {"Case": "Live"} for span in spans for load in span]),
        "Combinations": [["Combination", "Dead", "Live"], *([n, *f] for n, f in factors.items())],
    }
    study = study_of(with_settings(asked, Pattern_case="Live"))
    assert not study.failures
    apart = dead + [load | {"Case": f"S{i}"} for i, span in enumerate(spans) for load in span]
    for name, (on_dead, on_live) in factors.items():
        listed = [[f"P{i}", on_dead, *on] for i, on in enumerate(product((0, on_live), repeat=4))]
        header = ["Combination", "Dead", "S0", "S1", "S2", "S3"]
        every = study_of(tables | {"Loads": rows_of(apart), "Combinations": [header, *listed]})
        for column in ("Mmax", "Mmin", "Vmax", "Vmin", "Nmax", "Nmin", "Dmax", "Dmin"):
            ours = look_up(study.table("PatternEnvelope").rows(), column, Case=name)
            assert ours == pytest.approx(look_up(every.table("Envelope").rows(), column), abs=1e-7)


def test_with_no_combinations_the_cases_act_together():
    loads = [udl(case, member, 1) for case in ("Dead", "Live") for member in ("AB", "BC")]
    study = study_of(with_settings(beam([8, 8]) | {"Loads": rows_of(loads)}, Pattern_case="Live"))
    reaction = 3 + 3.5
    found = value(study, "PatternEnvelope", "Mmax", Case="All cases", Member="AB")
    assert found == pytest.approx(reaction**2 / 4)


def test_a_truss_is_patterned_by_its_bars_forces():
    study = study_of(with_settings(pratt(), Pattern_case="P"))
    assert not study.failures
    assert "pattern: least N, against a direct analysis" in [check.name for check in study.checks]
    (sheet,) = study.outcome("pattern").sheets()
    assert sheet.value("Least N") == pytest.approx(-135 / 4)
    # The second panel's shear is greatest with the joints beyond it loaded; least with L1 alone.
    found = [value(study, "PatternEnvelope", x, Member="U1-L2") for x in ("Nmax", "Nmin")]
    assert found == pytest.approx([1.25 * 10 * (4 + 3 + 2 + 1) / 6, -1.25 * 10 / 6])


def test_uplift_under_a_loaded_overhang_reaches_the_summary():
    tables = beam([6, 3], ["pinned", "roller", None])
    tables["Loads"] = rows_of([udl("Live", "AB", 8), udl("Live", "BC", 8)])
    lines = study_of(with_settings(tables, Pattern_case="Live")).outcome("pattern").headlines()
    assert [(line.value, line.where) for line in lines[-2:]] == [
        (pytest.approx(24 + 24 * 7.5 / 6), "node B"),
        (pytest.approx(-24 * 1.5 / 6), "node A"),
    ]


def test_a_span_of_several_members_goes_by_its_ends_in_any_order_of_rows():
    members = {"DC": {}, "AB": {}, "CB": {}}
    tables = structure([(0, 0), (2, 0), (5, 0), (9, 0)], members, {"A": "pinned", "D": "roller"})
    tables["Loads"] = rows_of([udl("Live", "CB", 1)])
    rows = study_of(with_settings(tables, Pattern_case="Live")).table("PatternEnvelope").rows()
    assert set(look_up(rows, "Mmax spans")) == {"A to D"}


def test_the_check_fails_where_a_load_is_lost(monkeypatch):
    solve = pattern.solve
    lighter = np.diag([1, 1, 0.99, 1])
    monkeypatch.setattr(
        pattern, "solve", lambda m: solve(m.with_loads(m.loads.factored(m.loads.cases, lighter)))
    )
    assert any("add up" in failure for failure in study_of(three_spans()).failures)
