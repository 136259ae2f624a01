"""The Shape and Yield stress columns of Sections."""

import numpy as np
import pytest

from tests.support.cases import model_of, rows_of, study_of, value, with_settings
from xlstruct.model import ModelError
from xlstruct.model.requests.sections import Interactions

RECTANGLE = {"Shape": "rectangle 100x200 mm", "Yield stress": "300 MPa"}


def cantilever(section, **settings):
    section = {"Section": "S", "E": "200 GPa", **section}
    tables = {
        "Nodes": [["Node", "X", "Y"], ["A", 0, 0], ["B", 3, 0]],
        "Sections": rows_of([section]),
        "Members": [["Member", "Start", "End", "Section"], ["AB", "A", "B", section["Section"]]],
        "Supports": [["Node", "Type"], ["A", "fixed"]],
        "Loads": [["Type", "Node", "Value"], ["point", "B", 10]],
    }
    return with_settings(tables, **settings)


def test_a_shape_fills_the_row_and_adds_no_shear_strain():
    study = study_of(cantilever({**RECTANGLE, "G": "80 GPa"}))
    s = study.model.sections
    assert np.r_[s.A, s.Mp, s.Np, s.shape_factor, s.depth] == pytest.approx(
        [0.02, 300, 6000, 1.5, 0.2]
    )
    assert np.isnan([s.As, s.J, s.Iy, s.weight]).all()
    rigidity = 200e6 * 0.1 * 0.2**3 / 12
    assert value(study, "Displacements", "Uy", Node="B") == pytest.approx(-10 * 27 / (3 * rigidity))
    assert "Section 'S' is a rectangle: width 100, depth 200 mm." in study.notes
    assert not study.warnings


def test_a_typed_value_overrides():
    study = study_of(cantilever({**RECTANGLE, "A": 0.01, "Mp": 77}))
    s = study.model.sections
    assert np.r_[s.A, s.Mp, s.Np, s.I] == pytest.approx([0.01, 77, 3000, 0.1 * 0.2**3 / 12])
    assert any("A, Mp as typed" in note for note in study.notes)


def test_a_catalogue_section_in_feet_and_kips():
    tables = cantilever(
        {"Shape": "W14x90", "Yield stress": "50 ksi"}, Force_unit="kip", Length_unit="ft"
    )
    s = model_of(tables).sections
    assert np.r_[s.weight, s.Mp, s.I] == pytest.approx([0.09, 157 * 50 / 12, 999 / 12**4], rel=0.01)


def test_the_name_of_a_section_serves_only_where_it_has_no_properties():
    assert (
        pytest.approx(8356e-8, rel=1e-3) == model_of(cantilever({"Section": "IPE 300"})).sections.I
    )
    assert np.isnan(model_of(cantilever({"Section": "IPE 300", "I": 1e-4})).sections.A).all()


def test_the_unit_may_head_the_column():
    assert model_of(cantilever({"Shape [cm]": "rectangle 10x20"})).sections.depth == pytest.approx(
        0.2
    )


def test_torsion_needs_a_shear_modulus_and_zero_turns_it_off():
    def sections(**more):
        return model_of(cantilever({"Shape": "circle 0.2", **more}, Structure="space")).sections

    assert np.isnan(sections().J).all() and sections().Iy == pytest.approx(np.pi * 1e-4 / 4)
    assert pytest.approx(np.pi * 1e-4 / 2) == sections(G=8e7).J
    assert np.isnan(sections(G=8e7, J=0).J).all()


def test_the_interaction_of_a_rectangle():
    curve = model_of(cantilever(RECTANGLE)).request(Interactions).of(0)
    assert curve.m == pytest.approx(1 - curve.n**2, abs=1e-12)
    assert curve.reduced(np.array([-0.5, 2])) == pytest.approx([0.75, 0])
    assert model_of(cantilever({"I": 1})).request(Interactions).of(0) is None


@pytest.mark.parametrize("shape", ["IPE 300", "T 0.2x0.3x0.01x0.02", "plates 1x.1 + .01x1 + .2x.1"])
def test_every_point_of_an_interaction_is_on_its_boundary(shape):
    curve = model_of(cantilever({"Shape": shape})).request(Interactions).of(0)
    a, b = curve.sides()
    assert (a > 0).all() and (b > 0).all()
    assert (np.outer(curve.n, a) + np.outer(curve.m, b)).max(axis=1) == pytest.approx(1, abs=1e-9)


@pytest.mark.parametrize(
    ("section", "settings", "words"),
    [
        ({"Shape": "rectangle 300x600"}, {}, "more than the whole structure"),
        ({"Shape": "IPE 300", "Yield stress": 355}, {}, "0.355 MPa"),
        ({"I": 1e-4, "Yield stress": "355 MPa"}, {}, "gives no Mp"),
        ({"Shape": "UPE 200", "G": 8e7}, {"Structure": "grid"}, "gives no J"),
    ],
)
def test_slips_are_warned_of(section, settings, words):
    assert any(words in str(w) for w in study_of(cantilever(section, **settings)).warnings)


@pytest.mark.parametrize("shape", ["IPE 310", "hexagon 3", "box 100x100x60 mm", "circle", 12])
def test_a_bad_shape_is_one_fault_at_its_cell(shape):
    with pytest.raises(ModelError) as refusal:
        model_of(cantilever({"Shape": shape}))
    assert [(fault.sheet, fault.cell) for fault in refusal.value.faults] == [("Sections", "C2")]
