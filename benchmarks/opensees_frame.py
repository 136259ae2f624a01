"""A regular frame's input tables, solved by OpenSeesPy at its best.

It factorises once, and its cases are superposed in numpy.
"""

import numpy as np
import openseespy.opensees as ops
from harness import CASES


def end_forces(tables, system="SparseSYM", numberer="RCM"):
    """(loadings, members, 6 or 12) local end forces, of a plane frame or a space frame."""
    in_space = "Z" in tables["Nodes"][0]
    nodes, members = _build(tables, in_space)
    ops.system(system)
    ops.numberer(numberer)
    ops.constraints("Plain")
    ops.integrator("LoadControl", 1.0)
    ops.algorithm("Linear", "-factorOnce")
    ops.analysis("Static")
    _load(tables, nodes, members, in_space)
    forces = []
    for _ in CASES:
        ops.analyze(1)
        forces.append([ops.eleResponse(tag, "localForce") for tag in members.values()])
    factors = np.vstack([np.eye(len(CASES)), [row[1:] for row in tables["Combinations"][1:]]])
    return np.tensordot(factors, np.array(forces), axes=1)


def _build(tables, in_space):
    """The tags of the nodes and of the members."""
    freedoms = 6 if in_space else 3
    ops.wipe()
    ops.model("basic", "-ndm", 3 if in_space else 2, "-ndf", freedoms)
    nodes, members = {}, {}
    for tag, (name, *place) in enumerate(tables["Nodes"][1:], 1):
        nodes[name] = tag
        ops.node(tag, *place)
    for name, _ in tables["Supports"][1:]:
        ops.fix(nodes[name], *[1] * freedoms)
    sections = {name: values for name, *values in tables["Sections"][1:]}
    if in_space:
        ops.geomTransf("Linear", 1, 0.0, 0.0, 1.0)
        ops.geomTransf("Linear", 2, -1.0, 0.0, 0.0)  # for members along Z, which are named so
    else:
        ops.geomTransf("Linear", 1)
        sections = {name: (area, young, i) for name, (young, area, i, _) in sections.items()}
    for tag, (name, start, end, section) in enumerate(tables["Members"][1:], 1):
        members[name], axes = tag, 2 if name[0] == "Z" else 1
        ops.element("elasticBeamColumn", tag, nodes[start], nodes[end], *sections[section], axes)
    return nodes, members


def _load(tables, nodes, members, in_space):
    """Each case acts at one time step: adding a pattern between steps would discard the factors."""
    for pattern, case in enumerate(CASES, 1):
        acting = [float(step == pattern) for step in range(len(CASES) + 2)]
        ops.timeSeries("Path", pattern, "-dt", 1.0, "-values", *acting)
        ops.pattern("Plain", pattern, pattern)
        uniform = {}
        for name, _, node, member, _, value in tables["Loads"][1:]:
            if name == case and node:
                ops.load(nodes[node], value, *[0.0] * (5 if in_space else 2))
            elif name == case:
                uniform.setdefault(value, []).append(members[member])
        for value, tags in uniform.items():
            ops.eleLoad("-ele", *tags, "-type", "-beamUniform", -value, *[0.0] * in_space)
