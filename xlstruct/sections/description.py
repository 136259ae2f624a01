"""From text such as `rectangle 300x600 mm` or `IPE 300` to a section."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache

from xlstruct.sections.catalogue import is_catalogue_name, rolled_section
from xlstruct.sections.profile import Profile
from xlstruct.sections.shapes import SHAPES, Shape

Measure = Callable[[str], float]  # a number with or without a unit, to the length wanted

# RHS and SHS are left out on purpose: their corners are rounded, and a box's are not.
_OTHER_WORDS = {
    "rect": "rectangle", "rectangular": "rectangle", "round": "circle", "circular": "circle",
    "chs": "tube", "pipe": "tube", "tee": "t", "stack": "plates",
}  # fmt: skip
_WITH_ARTICLE = {"I": "an I section", "T": "a T section"}
_WORD_AND_REST = re.compile(r"([a-z]*)(?:[ -]section)?[\s:]*(.*)", re.IGNORECASE | re.DOTALL)
_TIMES = re.compile(r"[xX×*]")
_PLUS = re.compile(r"(?<![eE])\+|;|,\s+|\n")
_UNIT = re.compile(r"""(?<=[\d.])\s*([a-z]+|["'″′])$""", re.IGNORECASE)
_MOST_DIMENSIONS = 200


@dataclass(frozen=True)
class Described:
    shape: Shape
    sizes: tuple[float, ...]
    catalogue_name: str = ""

    @property
    def profile(self) -> Profile:
        """Raises ValueError for dimensions that make no such shape."""
        return _profile(self.shape, self.sizes)

    def in_words(self, scale: float, unit: str) -> str:
        """Each dimension by name, so that a reader can see how it was taken."""
        sizes = [f"{size * scale:.5g}" for size in self.sizes]
        if self.shape.name == "plates":
            plates = [" × ".join(pair) for pair in zip(sizes[::2], sizes[1::2], strict=True)]
            stack = f"a stack of {len(plates)} plates" if plates[1:] else "one plate"
            order = " from the top down" if plates[1:] else ""
            return f"{stack}, width × height{order}: {', '.join(plates)} {unit}"
        named = zip(self.shape.labels(len(sizes)), sizes, strict=True)
        listed = ", ".join(f"{label} {size}" for label, size in named)
        name = self.catalogue_name or _WITH_ARTICLE.get(self.shape.name, f"a {self.shape.name}")
        return f"{name}: {listed} {unit}"


def describe(text: str, measure: Measure, sizes: Sequence[float] = ()) -> Described:
    """`sizes` serve a shape that is only named. Raises ValueError, with the remedy."""
    if is_catalogue_name(text):
        if sizes:
            raise ValueError("A catalogue name has its own dimensions. Give no others.")
        rolled, millimetre = rolled_section(text), measure("1 mm")
        scaled = tuple(size * millimetre for size in rolled.sizes)
        return Described(SHAPES[rolled.shape], scaled, rolled.name)
    shape, typed = _split(text)
    if typed and sizes:
        raise ValueError("The dimensions are given twice. Give them once.")
    if len(typed or sizes) > _MOST_DIMENSIONS:
        raise ValueError(f"A shape may have {_MOST_DIMENSIONS} dimensions. Merge some plates.")
    unit = _last_unit(typed)
    measured = [measure(size if _UNIT.search(size) else f"{size} {unit}") for size in typed]
    return Described(shape, tuple(measured or sizes))


def own_unit(text: str) -> str:
    """The unit of length that the text is in; blank where it names none."""
    return rolled_section(text).unit if is_catalogue_name(text) else _last_unit(_split(text)[1])


@lru_cache(maxsize=512)
def _profile(shape: Shape, sizes: tuple[float, ...]) -> Profile:
    return shape.profile(sizes)


def _last_unit(sizes: Sequence[str]) -> str:
    found = _UNIT.search(sizes[-1]) if sizes else None
    return found[1] if found else ""


def _split(text: str) -> tuple[Shape, list[str]]:
    found = _WORD_AND_REST.fullmatch(text.strip())
    word, rest = (found[1].lower(), found[2]) if found else ("", "")
    shape = SHAPES.get(_OTHER_WORDS.get(word, word))
    if shape is None:
        raise ValueError(
            f"This is no known shape. Give one of {', '.join(s.name for s in SHAPES.values())} "
            "with its dimensions, as in rectangle 300x600 mm, or the name of an IPE, HE, HD, HP, "
            "UB, UC, UBP, UPE or W section."
        )
    groups = [_TIMES.split(group) for group in _PLUS.split(rest)] if rest else []
    sizes = [size.strip() for group in groups for size in group]
    in_pairs = all(len(group) == 2 for group in groups)
    if not all(sizes) or not (in_pairs if shape.name == "plates" else len(groups) <= 1):
        raise ValueError(f"The dimensions cannot be told apart. {shape.usage}")
    return shape, sizes
