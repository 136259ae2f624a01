"""A triangular lattice girder: two top chords and one bottom chord."""

from itertools import pairwise

from xlstruct.templates.kit import Dimension, Template

_BAYS = 4
_LEFT, _RIGHT = ([f"{side}{i}" for i in range(_BAYS + 1)] for side in "LR")
_BOTTOM = [f"B{i + 1}" for i in range(_BAYS)]
_CHORDS = [pair for chord in (_LEFT, _RIGHT, _BOTTOM) for pair in pairwise(chord)]
_WEB = [
    *(
        (top[i + step], low)
        for top in (_LEFT, _RIGHT)
        for i, low in enumerate(_BOTTOM)
        for step in (0, 1)
    ),
    *zip(_LEFT, _RIGHT, strict=True),
    *zip(_LEFT, _RIGHT[1:], strict=False),
]

TEMPLATE = Template(
    label="Space truss",
    purpose="A triangular lattice girder in space, with a hoist running under it",
    settings={"Structure": "space", "Stations": 2},
    dimensions=[
        Dimension("Span", 12, "m"),
        Dimension("Girder width", 2.4, "m"),
        Dimension("Girder depth", 1.8, "m"),
    ],
    tables={
        "Nodes": [
            ["Node", "X", "Y", "Z"],
            *(
                [node, f"={{Span}}*{i}/{_BAYS}", "={Girder depth}", f"={sign}{{Girder width}}/2"]
                for chord, sign in ((_LEFT, "-"), (_RIGHT, ""))
                for i, node in enumerate(chord)
            ),
            *([node, f"={{Span}}*{i + 0.5}/{_BAYS}", 0, 0] for i, node in enumerate(_BOTTOM)),
        ],
        "Sections": [["Section", "E [GPa]", "A [cm^2]"], ["Chord", 210, 21], ["Web", 210, 8.6]],
        "Members": [
            ["Member", "Start", "End", "Section", "Type"],
            *([f"{a}-{b}", a, b, "Chord", "truss"] for a, b in _CHORDS),
            *([f"{a}-{b}", a, b, "Web", "truss"] for a, b in _WEB),
        ],
        "Supports": [
            ["Node", "Type", "Uz"],
            [_LEFT[0], "pinned"],
            [_RIGHT[0], "roller"],
            [_LEFT[-1], "roller", "yes"],
            [_RIGHT[-1], "roller"],
        ],
        "Loads": [
            ["Case", "Type", "Node", "Direction", "Value"],
            *(["Roof", "point", node, "down", 12] for node in _LEFT[1:-1] + _RIGHT[1:-1]),
            *(["Wind", "point", node, "Z", 4] for node in _BOTTOM),
        ],
        "Combinations": [["Combination", "Roof", "Wind"], ["ULS", 1.35, 1.5]],
        "Influence": [
            ["Line", "Effect", "Member", "Panel points", "Vehicle"],
            ["Bottom chord", "N", "B2-B3", ", ".join(_BOTTOM), "Hoist"],
            ["Diagonal", "N", "R2-B2", ", ".join(_BOTTOM), "Hoist"],
        ],
        "Vehicles": [["Vehicle", "Load", "Offset"], ["Hoist", 15, 0], ["Hoist", 15, 0.8]],
    },
    notes=["The hoist's rail hangs from the bottom joints, so its load arrives at panel points."],
)
