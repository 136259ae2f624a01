"""Models that mix the features of the format, against an independent analysis on a fine mesh."""

import numpy as np
import pytest

from tests.plastic.mixtures import mixed_model
from tests.plastic.statics import Structure
from tests.support.cases import study_of, value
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
