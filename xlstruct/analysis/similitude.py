"""The scale factors of a structural model, each the model's value over the prototype's.

Every factor is a product of powers of a few free ones, so in logarithms the laws are linear. A
factor follows from those chosen if its powers are a combination of theirs; a chosen factor that
follows from earlier ones must agree with them.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from xlstruct.model import Floats

LAWS = ("true", "similar", "bending", "axial")
# Three figures are as many as a scale such as 1/3 is usually typed to.
_TOLERANCE = 2e-3
_FREER = {
    "similar": "its strains need not equal the prototype's",
    "bending": "its sections are not to scale, and it bends",
    "axial": "it is a truss whose sections are not to scale",
}


@dataclass(frozen=True)
class Factor:
    name: str
    value: float  # NaN where those chosen do not fix it
    source: str


def powers(law: str) -> dict[str, Floats]:
    """Of each factor, on the free ones."""
    length, load, modulus, area, inertia, depth = np.eye(6)
    if law in ("true", "similar"):
        area, inertia, depth = 2 * length, 4 * length, length
    if law == "true":
        load = modulus + 2 * length
    if law == "axial":
        stress, deflection = load - area, load + length - modulus - area
    else:
        stress, deflection = load + length + depth - inertia, load + 3 * length - modulus - inertia
    return {
        "length": length,
        "load": load,
        "line load": load - length,
        "moment": load + length,
        "stress": stress,
        "deflection": deflection,
        "density": load - area - length,  # for self weight to be to the scale of the other loads
        "modulus": modulus,
        "area": area,
        "inertia": inertia,
        "depth": depth,
        "pressure": load - 2 * length,
        "strain": stress - modulus,
        "rotation": deflection - length,
    }


def scale_factors(chosen: Sequence[tuple[str, float]], law: str) -> list[Factor]:
    """Raises ValueError, naming every chosen factor that contradicts earlier ones."""
    factors, faults = _derive(chosen, law)
    if not faults:
        return factors
    # The first freer kind of model, if any, that could have all these factors.
    freer = LAWS[LAWS.index(law) + 1 :] if law in LAWS[:2] else ()
    kinds = (kind for kind in freer if not _derive(chosen, kind)[1])
    hint = next((f" If {_FREER[kind]}, give the kind as {kind}." for kind in kinds), "")
    raise ValueError(f"these contradict each other: {'; '.join(faults)}.{hint}")


def _derive(chosen: Sequence[tuple[str, float]], law: str) -> tuple[list[Factor], list[str]]:
    """Every factor, and a clause for each contradiction."""
    laws, faults = powers(law), []
    free: dict[str, float] = {}

    def derived(name: str) -> tuple[Factor, float]:
        """With the number of typed factors whose rounding it carries."""
        basis = np.array([laws[other] for other in free]).reshape(-1, 6).T
        exponents = np.linalg.lstsq(basis, laws[name])[0]
        if not np.allclose(basis @ exponents, laws[name]):
            return Factor(name, np.nan, "not fixed by those chosen"), 0.0
        exact = [Fraction(power).limit_denominator(60) for power in exponents]
        logarithm = float(np.log(list(free.values())) @ np.array(exact, dtype=float))
        if abs(logarithm) > 700:
            raise ValueError(f"these make {name} too large or too small for a number")
        formula = _formula(dict(zip(free, exact, strict=True)))
        return Factor(name, float(f"{np.exp(logarithm):.14g}"), formula), abs(exponents).sum()

    for name, value in chosen:
        due, carried = derived(name)
        if np.isnan(due.value):
            free[name] = value
        elif abs(np.log(value / due.value)) > _TOLERANCE * (1 + carried) / 2:
            faults.append(f"{name} is {value:.4g}, but {due.source} makes it {due.value:.4g}")
    found = [Factor(x, free[x], "chosen") if x in free else derived(x)[0] for x in laws]
    return found, faults


def _formula(exponents: dict[str, Fraction]) -> str:
    def terms(sign: int) -> list[str]:
        raised = {name: sign * power for name, power in exponents.items() if sign * power > 0}
        return [name + _raised(power) for name, power in raised.items()]

    above, below = " × ".join(terms(1)) or "1", terms(-1)
    if not below:
        return above if exponents and above != "1" else "the law of a true model"
    return f"{above} / {below[0]}" if len(below) == 1 else f"{above} / ({' × '.join(below)})"


def _raised(power: Fraction) -> str:
    return {"1": "", "2": "²", "3": "³", "4": "⁴"}.get(str(power), f"^({power})")
