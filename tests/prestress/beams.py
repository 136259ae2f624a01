"""Prestressed structures for the tests."""

from itertools import pairwise

import numpy as np

from tests.support.cases import rows_of, with_settings


def beam(spans, tendons, *, supports=None, reversed_=(), members=None, **more):
    """Nodes A, B, C...; members AB, BC..., which keep their names when drawn backward."""
    nodes = "ABCDEFGH"[: len(spans) + 1]
    rows = [
        {"Member": a + b, "Start": a, "End": b, "Section": "S"}
        | ({"Start": b, "End": a} if a + b in reversed_ else {})
        | (members or {}).get(a + b, {})
        for a, b in pairwise(nodes)
    ]
    supports = supports or dict.fromkeys(nodes, "roller") | {"A": "pinned"}
    places = zip(nodes, np.cumsum([0, *spans]).tolist(), strict=True)
    return {
        "Nodes": [["Node", "X", "Y"], *([node, x, 0] for node, x in places)],
        "Sections": [
            ["Section", "E", "A", "I", "G", "As", "Mp"],
            ["S", 3e7, 0.5, 0.04, None, None, 900],
            ["Deep", 3e7, 0.7, 0.11, None, None, 900],
            ["Shear", 3e7, 0.5, 0.04, 1.2e7, 0.05, 900],
        ],
        "Members": rows_of(rows),
        "Supports": rows_of(
            [{"Node": n} | (s if isinstance(s, dict) else {"Type": s}) for n, s in supports.items()]
        ),
        "Tendons": rows_of([{"Tendon": "T", "Force": 1000} | tendon for tendon in tendons]),
        **more,
    }


def tendon(members, profile, *e, **more):
    names = ("Start e", "End e") if profile == "straight" else ("Start e", "Mid e", "End e")
    return {"Members": members, "Profile": profile, **dict(zip(names, e, strict=False)), **more}


def portal(tendons, feet="fixed", **more):
    return beam([1], tendons) | {
        "Nodes": [["Node", "X", "Y"], ["A", 0, 0], ["B", 0, 6], ["C", 15, 6], ["D", 15, 0]],
        "Members": [
            ["Member", "Start", "End", "Section"],
            *([m, *m, "S"] for m in ("AB", "BC", "DC")),
        ],
        "Supports": [["Node", "Type"], ["A", feet], ["D", feet]],
        **more,
    }


def awkward_beam(seed):
    """Tapers, steps, shear strain, springs and a hinge, under tendons that overlap."""
    rng = np.random.default_rng(seed)
    names = ["AB", "BC", "CD"]
    kinds = [
        {}, {"End section": "Deep"}, {"End section": "Deep", "Step": "35%"}, {"Section": "Shear"},
        {"Start spring": 2e5},
    ]  # fmt: skip
    members = {name: dict(kinds[rng.integers(len(kinds))]) for name in names}
    members["BC"] |= {"Release": "end"} if seed % 3 == 0 else {}
    tendons = [
        tendon(
            ", ".join(names[:: rng.choice([1, -1])]), profile, *rng.uniform(-0.4, 0.4, 3).tolist(),
            Tendon=profile, Force=rng.uniform(500, 2000),
            From=f"{rng.choice([0, 12, 20])}%", To=f"{rng.choice([85, 100])}%",
        )
        for profile in ("straight", "kinked", "parabolic")
    ]  # fmt: skip
    supports = {
        "A": "fixed",
        "B": {"Ky": 1e5} if seed % 2 else "roller",
        "C": "roller",
        "D": "roller",
    }
    backward = [name for name in names if rng.random() < 0.5]
    spans = rng.uniform(8, 20, 3).tolist()
    return beam(spans, tendons, supports=supports, reversed_=backward, members=members)


def panel(diagonals):
    """Four bars round a 4 by 3 rectangle, with a tendon in the first diagonal."""
    return beam([1], [tendon(diagonals[0], "straight", 0)]) | {
        "Nodes": [["Node", "X", "Y"], ["A", 0, 0], ["B", 4, 0], ["C", 4, 3], ["D", 0, 3]],
        "Members": [
            ["Member", "Start", "End", "Section", "Type"],
            *([m, *m, "S", "truss"] for m in ("AB", "BC", "CD", "DA", *diagonals)),
        ],
    }


def tied_arch():
    return with_settings(beam([20], [tendon("Tie", "straight", 0)]), Axial_deformation="no") | {
        "Members": [
            ["Member", "Start", "End", "Section", "Type", "Rise", "Secant"],
            ["Rib", "A", "B", "S", None, 4, "yes"],
            ["Tie", "A", "B", "S", "truss"],
        ]
    }


def braced_portal(braces, wind):
    tables = portal(
        [tendon("BC", "parabolic", 0, 0.3, 0)],
        Loads=[["Case", "Type", "Node", "Direction", "Value"], ["Wind", "point", "B", "X", wind]],
        Combinations=[["Combination", "Wind", "Prestress"], ["Both", 1, 0.9]],
    )
    tables["Sections"].append(["Rod", 2e8, 0.01])
    tables["Members"][0].append("Type")
    tables["Members"] += [[name, *name, "Rod", kind] for name, kind in braces.items()]
    return tables
