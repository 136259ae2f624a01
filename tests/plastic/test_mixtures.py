"""Models that mix the features of the format, against an independent analysis on a fine mesh."""

import numpy as np
import pytest

from tests.plastic.mixtures import mixed_model
from tests.plastic.statics import Structure
from tests.support.cases import records_of, rows_of, study_of, value
from xlstruct.analysis.plastic.sequence import follow
from xlstruct.analysis.stiffness.frame import Frame
from xlstruct.report.parts.plastic.collapses import collapses

MESH = 1.5e-3  # the error of the judge's stations


# In 117 a column is squashed at a joint; in 325 a hinge moves to another face of its polygon.
@pytest.mark.parametrize("seed", [*range(12), 117, 325])
def test_collapse_hinges_and_shakedown(seed):
    tables = mixed_model(seed)
    study, judge = study_of(tables), Structure(tables)
    factors = np.array(tables["Combinations"][1][1:])
    strength, (collapse,) = collapses(study)
    sequence = follow(strength, Frame(strength.equilibrium), 0)
    assert collapse.factor == pytest.approx(judge.collapse(factors), rel=MESH)
    assert sequence.factor == pytest.approx(collapse.factor, rel=1e-6)
    if study.slack:
        return
    assert sequence.events[0].factor == pytest.approx(judge.first_yield(factors), rel=MESH)
    level = 0.97 * collapse.factor
    theirs = judge.movements(factors, level, steps=150)
    moved = sequence.movements[..., judge.kept].reshape(len(sequence.factors), -1).T
    ours = np.reshape([np.interp(level, sequence.factors, path) for path in moved], theirs.shape)
    along = np.array(judge.kept) < 3
    assert ours[:, along] == pytest.approx(theirs[:, along], abs=0.01 * abs(theirs[:, along]).max())
    limits = [value(study, "Shakedown", column) for column in ("Incremental", "Alternating")]
    ranges = np.array([row[1:] for row in tables["Ranges"][1:]], dtype=float)
    assert [limit or np.inf for limit in limits] == pytest.approx(judge.shakedown(ranges), rel=MESH)


def test_hinges_that_travel_under_a_self_strain_stay_open_and_are_not_followed_for_ever():
    tables, strains = mixed_model(56), ("settlement", "temperature", "gradient", "misfit")
    loads = [x | {"Case": "S"} for x in records_of(tables["Loads"]) if x["Type"] in strains]
    kept = {name: tables[name] for name in ("Nodes", "Sections", "Members", "Supports")}
    strength, (collapse,) = collapses(study_of(kept | {"Loads": rows_of(loads)}))
    sequence = follow(strength, Frame(strength.equilibrium), 0)
    assert collapse is None
    assert np.isnan(sequence.factor)
    assert any(map(sequence.has_travelled, sequence.events))
    early = [event for event in sequence.events if event.factor < 2 * sequence.events[0].factor]
    assert [np.isnan(event.closed) or event.closed > 20 for event in early] == [True] * 3
