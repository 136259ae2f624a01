"""Models for these tests, and the comparison of a sheet with the stiffness method."""

from itertools import pairwise

import numpy as np

from tests.support.cases import records_of, rows_of, study_of, with_settings
from tests.support.office import changed
from tests.support.structures import random_frame, random_loads

METHODS = ("distribution", "slope deflection")


def beam(spans, supports, loads, **settings):
    """Nodes A, B, C... and EI = 20,000; `supports` and `loads` are lists of records."""
    names, places = "ABCDEFGH"[: len(spans) + 1], np.cumsum([0, *spans]).tolist()
    tables = {
        "Nodes": rows_of([{"Node": n, "X": x, "Y": 0} for n, x in zip(names, places, strict=True)]),
        "Sections": [["Section", "E", "I", "Alpha", "Depth"], ["S", 2e8, 1e-4, 1e-5, 0.5]],
        "Members": rows_of(
            [{"Member": a + b, "Start": a, "End": b, "Section": "S"} for a, b in pairwise(names)]
        ),
        "Supports": rows_of(
            [
                {"Node": node, **({"Type": kind} if isinstance(kind, str) else kind)}
                for node, kind in zip(names, supports, strict=True)
                if kind
            ]
        ),
        "Loads": rows_of(loads),
    }
    return with_settings(tables, **{"Analyses": ", ".join(METHODS)} | settings)


def udl(member, value=12.0):
    return {"Type": "distributed", "Member": member, "Value": value}


def changed_rows(tables, table, **by_name):
    """A copy with more columns in the rows that are named."""
    records = [r | by_name.get(str(r[tables[table][0][0]]), {}) for r in records_of(tables[table])]
    return tables | {table: rows_of(records)}


def awkward_frame(seed):
    """A random frame with overhangs, and tapered, curved, semi-rigid or released members."""
    rng = np.random.default_rng([seed, 1])
    tables = random_frame(seed, skew=bool(seed % 3))
    nodes, members = records_of(tables["Nodes"]), records_of(tables["Members"])
    heights = {node["Node"]: node["Node"].split(".")[1] for node in nodes}
    for member in members:
        if member.get("Type"):
            continue
        kinds = [{}, {}, {"Section": "S1", "End section": "S2"}]
        kinds += [{"Section": "S1", "End section": "S2", "Step": "40%"}]
        if not member.get("Release"):
            kinds += [{"Start spring": 2e4}, {"Start spring": 5e4, "End spring": 9e3}]
        if heights[member["Start"]] == heights[member["End"]] and seed % 2:
            kinds += [{"Rise": 1.0}, {"Rise": -0.8, "Curve": "circle"}]
        member.update(kinds[rng.integers(len(kinds))])
    beams = [m for m in members if heights[m["Start"]] == heights[m["End"]]]
    if seed % 4 == 0 and len(beams) == 1 and not beams[0].get("Release"):
        beams[0][str(rng.choice(["Start release", "End release"]))] = str(
            rng.choice(["axial", "shear"])
        )
    root = nodes[-1]
    for step in range(rng.integers(3)):
        tip = {"Node": f"T{step}", "X": root["X"] + 1.5, "Y": root["Y"] + rng.uniform(-1, 1)}
        ends = rng.permutation([root["Node"], tip["Node"]]).tolist()
        members.append({"Member": f"O{step}", "Start": ends[0], "End": ends[1], "Section": "S1"})
        nodes.append(root := tip)
    tables |= {"Nodes": rows_of(nodes), "Members": rows_of(members)}
    loads = records_of(random_loads(rng, tables))
    loads.append({"Case": "D", "Type": "moment", "Node": nodes[-1]["Node"], "Value": 7.0})
    return tables | {"Loads": rows_of(loads)}


def sheet_of(study, method):
    (sheet,) = study.outcome(method).sheets()
    return sheet


def solver_values(tables):
    """What the keyed cells of a sheet should hold, by the stiffness method without axial strain."""
    solution = study_of(with_settings(tables, Axial_deformation="no")).solution
    model, values = solution.model, {}
    for loading, case in enumerate(solution.names):
        for member, name in enumerate(model.members.names):
            for side, word in enumerate(("Start", "End")):
                n, v, *_, m = solution.end_forces[loading, member, side]
                node = model.nodes.names[model.members.ends[member, side]]
                values[f"M {name} {node} {case}"] = m * (1 - 2 * side) * model.axes[member, 2, 2]
                if not model.members.rise[member]:
                    values |= {f"V {name} {word} {case}": v, f"N {name} {word} {case}": n}
        for support, node in enumerate(model.supports.node):
            for symbol, freedom in (("Fx", 0), ("Fy", 1), ("Mz", 5)):
                key = f"{symbol} {model.nodes.names[node]} {case}"
                values[key] = solution.reactions[loading, support, freedom]
    return values


def assert_sheet_agrees(sheet, tables, tolerance, read=None):
    """Its end moments, shears, axial forces and reactions."""
    values = solver_values(tables)
    wanted = {key: value for key, value in values.items() if key in sheet.keys}
    for key in (key for key in sheet.keys if key.startswith("M ") and "+" in key):
        _, joined, place = key.split(" ", 2)
        typed = (f"M {piece} {place}" for piece in joined.split("+"))
        wanted[key] = next(values[own] for own in typed if own in values)
    assert {"M", "Fy"} <= {key.split()[0] for key in wanted}
    found = {key: (read or sheet.value)(key) for key in wanted}
    limit = tolerance * max(*map(abs, wanted.values()), 1e-3)
    assert not {k: (found[k], x) for k, x in wanted.items() if not abs(found[k] - x) <= limit}


def texts(sheet):
    return [entry.value for entry in sheet.entries if isinstance(entry.value, str)]


def with_other_data(tables, sheet):
    """The model with every E and every load changed, and its sheet with the same changes."""
    sections, loads = records_of(tables["Sections"]), records_of(tables["Loads"])
    stiffer = {record["Section"]: 1.1 + 0.3 * i for i, record in enumerate(sections)}
    if "End section" in tables["Members"][0]:
        # A taper keeps its shape, and an EI that was integrated together with shear is fixed.
        stiffer |= {"S0": 1.0, "S1": 1.6, "S2": 1.6}
    factors = {}
    for record in sections:
        record[next(key for key in record if key.split()[0] == "E")] *= stiffer[record["Section"]]
    for member in records_of(tables["Members"]):
        factors |= {f"{x} {member['Member']}": stiffer[member["Section"]] for x in ("EI", "EA")}
    for index, load in enumerate(loads):
        if f"load {index}" in sheet.keys:
            factor = factors[f"load {index}"] = factors[f"load {index} end"] = 1.7 - 0.45 * index
            load.update(
                {key: load[key] * factor for key in ("Value", "End value") if load.get(key)}
            )
    givens = {key: sheet.value(key) * x for key, x in factors.items() if key in sheet.keys}
    return tables | {"Sections": rows_of(sections), "Loads": rows_of(loads)}, changed(sheet, givens)
