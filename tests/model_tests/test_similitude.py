"""The scale factors, against analyses of both the prototype and its model."""

import numpy as np
import pytest

from tests.support.cases import study_of
from tests.support.udfs import call


def factors(kind, **chosen):
    found = call("xsSimilitude", [list(pair) for pair in chosen.items()], kind)
    return found if isinstance(found, str) else {name: value for name, value, _ in found}


def frame(k, axial):
    """Under a point load, a line load, a couple and its own weight; or the same as a truss."""
    length, area = k["length"], 0.02 * k["area"]
    ends = ["AB", "BC", "DC", *["AC", "BD"] * (axial == "truss")]
    loads = [
        ["point", "B", None, "X", 30 * k["load"]],
        ["self weight"],
        ["distributed", None, "BC", "down", 12 * k["line load"]],
        ["moment", "C", None, None, 25 * k["moment"]],
    ]
    places = {"A": (0, 0), "B": (0, 4), "C": (7, 5), "D": (7, 0)}
    return study_of(
        {
            "Settings": [
                ["Setting", "Value"],
                ["Axial deformation", "no" if axial == "no" else "yes"],
            ],
            "Nodes": [
                ["Node", "X", "Y"],
                *([n, x * length, y * length] for n, (x, y) in places.items()),
            ],
            "Sections": [
                ["Section", "E", "A", "I", "Weight"],
                ["S", 2e8 * k["modulus"], area, 3e-4 * k["inertia"], 77 * k["density"] * area],
            ],
            "Members": [
                ["Member", "Start", "End", "Section", "Type"],
                *([m, *m, "S", "truss" if axial == "truss" else "frame"] for m in ends),
            ],
            "Supports": [["Node", "Type"], ["A", "pinned"], ["D", "pinned"]],
            "Loads": [
                ["Type", "Node", "Member", "Direction", "Value"],
                *loads[: 2 if axial == "truss" else 4],
            ],
        }
    ).solution


@pytest.mark.parametrize(
    ("kind", "axial", "names"),
    [
        ("true", "yes", "length modulus"),
        ("true", "yes", "density stress"),
        ("similar", "yes", "inertia modulus deflection"),
        ("bending", "no", "length modulus inertia area depth load"),
        ("distorted", "no", "length modulus inertia area stress deflection"),
        ("axial", "truss", "length modulus area moment inertia depth"),
    ],
)
def test_model_and_prototype(kind, axial, names):
    values = np.random.default_rng(len(names)).uniform(0.1, 0.9, 6).tolist()
    chosen = dict(zip(names.split(), values, strict=False))
    k = factors(kind, **chosen)
    assert {name: k[name] for name in chosen} == chosen
    model, prototype = frame(k, axial), frame(dict.fromkeys(k, 1), axial)
    assert model.displacements[0, 1, 0] / prototype.displacements[0, 1, 0] == pytest.approx(
        k["deflection"]
    )
    ratio = model.end_forces[0, 1, 0, 0] / prototype.end_forces[0, 1, 0, 0]
    assert ratio == pytest.approx(k["load"])
    if axial == "truss":
        assert ratio / k["area"] == pytest.approx(k["stress"])
        return
    ratio = model.end_forces[0, 1, 0, 5] / prototype.end_forces[0, 1, 0, 5]
    assert (ratio, ratio * k["depth"] / k["inertia"]) == pytest.approx((k["moment"], k["stress"]))
    assert model.displacements[0, 1, 5] / prototype.displacements[0, 1, 5] == pytest.approx(
        k["rotation"]
    )


def test_the_law_of_bending_is_written_out():
    rows = call("xsSimilitude", [["W", "L", "E", "I"], [0.01, 0.1, 0.5, 2e-4]], "bending")
    assert rows[5] == ["deflection", pytest.approx(0.1), "load × length³ / (modulus × inertia)"]
    assert rows[4] == ["stress", "", "not fixed by those chosen"]


def test_a_true_model_must_be_denser():
    k = factors(None, length=0.1, modulus=1)
    assert (k["density"], k["strain"], k["deflection"]) == pytest.approx((10, 1, 0.1))


def test_contradictions_are_named():
    message = factors("true", length=0.1, modulus=1, density=1, area=0.02)
    assert "density is 1, but modulus / length makes it 10" in message
    assert "area is 0.02, but length² makes it 0.01" in message
    assert "strain is 2" in factors("true", strain=2)
    assert factors("true", length=0.333, inertia=1 / 81)["area"] == pytest.approx(0.333**2)


def test_a_contradiction_names_a_kind_only_if_that_would_mend_it():
    assert factors(None, length=0.1, modulus=0.5, load=0.02).endswith("the kind as similar.")
    assert factors(None, length=0.1, modulus=0.5, inertia=2e-4).endswith("the kind as bending.")
    assert "kind" not in factors(None, length=0.1, load=0.01, moment=0.5)


@pytest.mark.parametrize(
    "chosen", [{"size": 1}, {"length": -1}, {"length": "a"}, {"length": 1e-200}]
)
def test_faults(chosen):
    assert factors("true", **chosen).startswith("#xlstruct: chosen")
