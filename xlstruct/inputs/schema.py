"""How a table, a column or a setting is declared."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import Enum
from functools import cached_property

from xlstruct.inputs.spelling import keyword
from xlstruct.inputs.units import RATIO, Quantity


class Kind(Enum):
    NAME = "name"
    TEXT = "text"
    NUMBER = "number"
    CHOICE = "choice"
    FLAG = "yes or no"
    LIST = "comma list"


@dataclass(frozen=True, eq=False)
class Column:
    """A column of a table, or a setting."""

    name: str
    kind: Kind
    hint: str
    aliases: tuple[str, ...] = ()
    required: bool = False  # the table must have this column
    quantity: Quantity | None = None  # None on a number column whose kind differs by row
    choices: tuple[str, ...] = ()
    synonyms: Mapping[str, str] = field(default_factory=dict)  # other words for the choices
    refers: str | None = None  # the table whose names it takes
    listed: bool = True  # False: understood, but not offered

    @property
    def is_name(self) -> bool:
        """Best formatted as text, so that Excel does not turn 1-2 into a date."""
        return self.kind in (Kind.NAME, Kind.LIST)

    @cached_property
    def options(self) -> dict[str, int]:
        """From the keyword of each choice and synonym to the choice's index."""
        spelt = {**self.synonyms, **{choice: choice for choice in self.choices}}
        return {keyword(word): self.choices.index(choice) for word, choice in spelt.items()}


@dataclass(frozen=True, eq=False)
class TableSpec:
    name: str
    columns: tuple[Column, ...]
    aliases: tuple[str, ...] = ()
    runs: str | None = None  # the analysis that its rows switch on
    replaces_loads: bool = False  # with rows here, the model needs no Loads
    doubtful: Mapping[str, str] = field(default_factory=dict)  # headers to refuse, with the remedy
    suspect: Mapping[str, str] = field(default_factory=dict)  # the same, to warn of
    open_ended: bool = False  # other headers are the user's names, each over a column of numbers

    @cached_property
    def by_name(self) -> dict[str, Column]:
        return {column.name: column for column in self.columns}

    @cached_property
    def by_keyword(self) -> dict[str, Column]:
        aliases = {keyword(alias): column for column in self.columns for alias in column.aliases}
        return aliases | {keyword(column.name): column for column in self.columns}

    @cached_property
    def keywords(self) -> tuple[str, ...]:
        """Of the table's own name, then of its other names."""
        return tuple(keyword(name) for name in (self.name, *self.aliases))


def name(
    header: str, hint: str, *aliases: str, refers: str | None = None, required: bool = False
) -> Column:
    return Column(header, Kind.NAME, hint, aliases, required, refers=refers)


def names(
    header: str, hint: str, *aliases: str, refers: str | None = None, required: bool = False
) -> Column:
    return Column(header, Kind.LIST, hint, aliases, required, refers=refers)


def text(header: str, hint: str, *aliases: str, required: bool = False) -> Column:
    return Column(header, Kind.TEXT, hint, aliases, required)


def number(
    header: str, hint: str, quantity: Quantity | None = RATIO, *aliases: str, required: bool = False
) -> Column:
    return Column(header, Kind.NUMBER, hint, aliases, required, quantity)


def choice(
    header: str,
    hint: str,
    choices: tuple[str, ...],
    *aliases: str,
    synonyms: Mapping[str, str] | None = None,
    required: bool = False,
) -> Column:
    return Column(header, Kind.CHOICE, hint, aliases, required, None, choices, synonyms or {})


def flag(
    header: str, hint: str, *aliases: str, synonyms: Mapping[str, str] | None = None
) -> Column:
    spelt = meaning(yes="y, true, on, 1, x", no="n, false, off, 0") | dict(synonyms or {})
    return Column(header, Kind.FLAG, hint, aliases, choices=("yes", "no"), synonyms=spelt)


def meaning(**synonyms: str) -> dict[str, str]:
    """Synonyms from a comma list for each choice; an underscore in a choice is a space."""
    return {
        word: chosen.replace("_", " ")
        for chosen, listed in synonyms.items()
        for word in listed.split(", ")
    }
