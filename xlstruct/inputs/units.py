"""Units as engineers write them.

A unit is a size in newtons, metres, radians and kelvins, with a power of each. Its text is read
left to right as an optional power of ten and then symbols; all that follows a slash divides.
"""

import math
import re
from dataclasses import dataclass
from functools import lru_cache

from xlstruct.inputs.spelling import quoted
from xlstruct.model import Units

Powers = tuple[int, int, int, int]  # of force, length, angle and temperature


class Unreadable(ValueError):
    """A cell cannot be taken as asked. The message says why, and the remedy."""


@dataclass(frozen=True)
class Unit:
    size: float
    powers: Powers


@dataclass(frozen=True)
class Quantity:
    name: str
    powers: Powers
    example: str
    bare: float = 1.0  # the model's value for a 1 typed with no unit

    def fits(self, unit: Unit) -> bool:
        force, length, angle, temperature = self.powers
        # "Per radian" often goes unsaid.
        return unit.powers in (self.powers, (force, length, max(angle, 0), temperature))

    def scale(self, unit: Unit, units: Units) -> float:
        """The model's value for one of `unit`."""
        force, length, _, temperature = self.powers
        ours = units.newtons**force * units.metres**length * degree(units) ** temperature
        return unit.size / ours


RATIO = Quantity("a plain number", (0, 0, 0, 0), "no unit")
DIVISOR = Quantity("a limit such as 360 or L/360", (0, 0, 0, 0), "no unit")
FORCE = Quantity("a force", (1, 0, 0, 0), "kN or kip")
LENGTH = Quantity("a length", (0, 1, 0, 0), "m or ft")
AREA = Quantity("an area", (0, 2, 0, 0), "cm2 or in2")
INERTIA = Quantity("a second moment of area", (0, 4, 0, 0), "cm4 or in4")
MOMENT = Quantity("a moment", (1, 1, 0, 0), "kN·m or kip·ft")
LINE_LOAD = Quantity("a force per length", (1, -1, 0, 0), "kN/m or kip/ft")
STRESS = Quantity("a stress", (1, -2, 0, 0), "GPa or ksi")
ROTATIONAL_STIFFNESS = Quantity("a moment per radian", (1, 1, -1, 0), "kN·m/rad")
ANGLE = Quantity("an angle", (0, 0, 1, 0), "deg or rad", bare=math.pi / 180)
ROTATION = Quantity("a rotation", (0, 0, 1, 0), "rad or deg")
TEMPERATURE = Quantity("a change of temperature", (0, 0, 0, 1), "°C or °F")
EXPANSION = Quantity("a strain per degree", (0, 0, 0, -1), "1/°C or 1/°F")

_POUND, _INCH, _FOOT, _GRAVITY = 4.4482216152605, 0.0254, 0.3048, 9.80665
FORCE_UNITS = {
    "N": 1.0, "kN": 1e3, "MN": 1e6, "kgf": _GRAVITY, "tf": 1e3 * _GRAVITY, "lbf": _POUND,
    "kip": 1e3 * _POUND,
}  # fmt: skip
LENGTH_UNITS = {"mm": 1e-3, "cm": 1e-2, "m": 1.0, "in": _INCH, "ft": _FOOT}

_SIZES = {
    FORCE: {
        "n newton newtons": 1.0, "dan": 10.0, "kn kilonewton kilonewtons": 1e3, "mn": 1e6,
        "kgf kg kp": _GRAVITY, "tf t tonne tonnes": 1e3 * _GRAVITY,
        "lbf lb lbs pound pounds": _POUND, "kip kips k": 1e3 * _POUND,
    },
    LENGTH: {
        "mm millimetre millimetres millimeter millimeters": 1e-3, "dm": 0.1, "km": 1e3,
        "cm centimetre centimetres centimeter centimeters": 1e-2,
        "m metre metres meter meters": 1.0, 'in inch inches "': _INCH, "ft foot feet '": _FOOT,
    },
    STRESS: {
        "pa": 1.0, "kpa": 1e3, "mpa": 1e6, "gpa": 1e9, "psi": _POUND / _INCH**2,
        "ksi": 1e3 * _POUND / _INCH**2, "psf": _POUND / _FOOT**2, "ksf": 1e3 * _POUND / _FOOT**2,
    },
    LINE_LOAD: {"plf": _POUND / _FOOT, "klf": 1e3 * _POUND / _FOOT},
    ANGLE: {"rad radian radians": 1.0, "mrad": 1e-3, "deg degree degrees °": math.pi / 180},
    TEMPERATURE: {"°c c degc celsius kelvin": 1.0, "°f f degf fahrenheit": 5 / 9},
}  # fmt: skip
_SYMBOLS = {
    symbol: Unit(size, quantity.powers)
    for quantity, sizes in _SIZES.items()
    for symbols, size in sizes.items()
    for symbol in symbols.split()
}
# Letter case is ignored, but for these.
_EXACT = {"K": _SYMBOLS["kelvin"], "mN": Unit(1e-3, FORCE.powers)}

_RAISED = re.compile("[⁺⁻]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+")
_LOWERED = str.maketrans("⁺⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "+-0123456789")
_PLAIN = str.maketrans(
    {"−": "-", "–": "-", "′": "'", "’": "'", "″": '"', "”": '"', "º": "°", "˚": "°", "℃": "°C",
     "℉": "°F"}
)  # fmt: skip
_REWRITES = [
    (re.compile(r"\*\*"), "^"),
    (re.compile(r"(?:°|\bdeg(?:rees?)?) ?([CF])\b", re.I), r"°\1"),
    (re.compile(r"\bper\b", re.I), "/"),
    (re.compile(r"\bsq\.? ?([a-z]+)", re.I), r"\g<1>2"),
    (re.compile(r"[()]"), ""),
]
_MULTIPLIER = re.compile(r"[x×*·]? ?(?:(?:10\^|1e)([+-]?\d{1,2})|(1(?:000)*))(?![\d^])", re.I)
_TERM = re.compile(r"""[ ·⋅•*×.-]*(/?) ?(°?[A-Za-z]+|[°'"])\.?(?:\^?(-?\d))?""")
_LONGEST = 40


def degree(units: Units) -> float:
    """The model's degree, in kelvins: Fahrenheit goes with pounds and kips."""
    return 5 / 9 if units.force in ("lbf", "kip") else 1.0


def plain(text: str) -> str:
    """With typographic signs as a keyboard has them."""
    return _RAISED.sub(lambda raised: "^" + raised[0].translate(_LOWERED), text).translate(_PLAIN)


@lru_cache(maxsize=1024)
def parse_unit(text: str) -> Unit | None:
    """The unit that the text names, if it names one."""
    rest = plain(text).strip()
    if rest == "%":
        return Unit(0.01, RATIO.powers)
    if not rest or len(rest) > _LONGEST:
        return None
    for pattern, replacement in _REWRITES:
        rest = pattern.sub(replacement, rest)
    unit, position, sign = Unit(1.0, RATIO.powers), 0, 1
    if ten := _MULTIPLIER.match(rest):
        unit, position = Unit(float(ten[2] or f"1e{ten[1]}"), RATIO.powers), ten.end()
    while position < len(rest):
        term = _TERM.match(rest, position)
        symbol = _symbol(term[2]) if term else None
        if not term or not symbol:
            return None
        sign = -1 if term[1] else sign
        unit, position = _times(unit, symbol, sign * int(term[3] or 1)), term.end()
        if not 1e-100 < unit.size < 1e100:
            return None
    return unit


def unit_for(text: str, quantity: Quantity) -> Unit:
    """The unit named, which must be of the quantity's kind or a bare power of ten."""
    unit = parse_unit(text)
    if unit and quantity.powers[0] and "K" in text:  # kips, not kelvins
        unit = parse_unit(text.replace("K", "k"))
    if quantity is TEMPERATURE and unit == _SYMBOLS["°"]:
        return Unit(1.0, RATIO.powers)
    if unit and (quantity.fits(unit) or (unit.powers == RATIO.powers and "%" not in text)):
        return unit
    if unit and quantity.powers == RATIO.powers:
        raise Unreadable(f"This is {quantity.name}, and takes no unit. Remove {quoted(text)}.")
    fault = f"is not a unit of {quantity.name}" if unit else "is not a unit that is known"
    raise Unreadable(f"{quoted(text)} {fault}. Use {quantity.example}, for example.")


def _symbol(text: str) -> Unit | None:
    lower = text.lower()
    if known := _EXACT.get(text) or _SYMBOLS.get(lower):
        return known
    for cut in range(1, len(lower)):  # a moment run together: kNm, ftkip
        first, second = _SYMBOLS.get(lower[:cut]), _SYMBOLS.get(lower[cut:])
        if first and second and {first.powers, second.powers} == {FORCE.powers, LENGTH.powers}:
            return _times(first, second, 1)
    return None


def _times(unit: Unit, other: Unit, power: int) -> Unit:
    a, b, c, d = (x + power * y for x, y in zip(unit.powers, other.powers, strict=True))
    return Unit(unit.size * other.size**power, (a, b, c, d))
