"""Rolled steel sections by name, from their dimensions in millimetres (see data/NOTICE).

For many UB, UC and W sections the table's root radius is larger than the published one, which would
add up to a few per cent to the strength. Where a name ends in a mass per metre that the dimensions
exceed by more than its rounding, the radius is reduced until they give that mass.
"""

import math
import re
from dataclasses import dataclass, replace
from difflib import get_close_matches
from functools import cache
from pathlib import Path

from xlstruct.sections.american import w_shapes
from xlstruct.sections.shapes import FILLET_AREA

STEEL_DENSITY = 7850.0  # kg/m³
_NAME = re.compile(r"(IPE|HE[ABM]|HD|HP|UBP|UB|UC|W|UPE)\d[\d.x]*")
_RESPELLINGS = (
    (r"[\s_#-]", ""),
    (r"[X×*]", "x"),
    (r"^([\d.x]+)([A-Z]+)$", r"\2\1"),  # 457x191x67 UB
    (r"^HE(\d+)([ABM])$", r"HE\2\1"),  # HE 300 B
    (r"^UK([BC])", r"U\1"),
    (r"\.0$", ""),
)


@dataclass(frozen=True)
class Rolled:
    name: str  # as the table has it
    shape: str
    sizes: tuple[float, ...]  # depth, width, web, flange and root radius, in mm
    unit: str = "mm"  # in which the users of its name work


def is_catalogue_name(text: str) -> bool:
    """By its form alone, so that the table need not be loaded."""
    return bool(_NAME.fullmatch(_key(text)))


def rolled_section(text: str) -> Rolled:
    """Raises ValueError, with the nearest names."""
    key, known = _key(text), _sections()
    if key in known:
        return known[key]
    family = re.split(r"\d", key)[0]
    near = get_close_matches(
        key[:40], [name for name in known if name.startswith(family)], cutoff=0
    )
    raise ValueError(
        f"{key[:40]} is not in the catalogue. The nearest names are {', '.join(near)}. Choose one, "
        "or give its dimensions, as in I 400x200x8x12 mm."
    )


def _key(text: str) -> str:
    key = text.upper()
    for pattern, replacement in _RESPELLINGS:
        key = re.sub(pattern, replacement, key)
    return key


@cache
def _sections() -> dict[str, Rolled]:
    tables = (Path(__file__).parent / "data" / name for name in ("rolled.csv", "heavy_columns.csv"))
    lines = [line for table in tables for line in table.read_text("utf-8").splitlines()[1:]]
    known: dict[str, Rolled] = {}
    metric: dict[int, dict[float, Rolled]] = {}
    for name, *given in (line.split(",") for line in lines):
        sizes = _with_named_mass(name, *map(float, given))
        rolled = Rolled(name.strip("#"), "channel" if name.startswith("UPE") else "i", sizes)
        known[_key(name)] = rolled
        if name.startswith("W") and not name.endswith("#"):  # those marked are not American sizes
            serial, _, kilograms = name[1:].split("x")
            metric.setdefault(int(serial), {})[float(kilograms)] = rolled
            known[_key(f"W{serial}x{kilograms}")] = rolled
    for name, depth, mass in w_shapes():
        _, nearest = min((abs(other - mass), other) for other in metric[depth])
        known[name] = replace(metric[depth][nearest], unit="in")
    return known


def _with_named_mass(
    name: str, depth: float, width: float, web: float, flange: float, root: float
) -> tuple[float, ...]:
    if "x" in name:
        mass = name.strip("#").rsplit("x")[-1]
        per_kilogram = 1e6 / STEEL_DENSITY
        for_fillets = float(mass) * per_kilogram - 2 * width * flange - (depth - 2 * flange) * web
        rounding = (0.05 if "." in mass else 0.5) * per_kilogram
        if 4 * FILLET_AREA * root**2 > for_fillets + rounding:
            root = math.sqrt(max(for_fillets, 0) / (4 * FILLET_AREA))
    return depth, width, web, flange, root
