"""One model, with the outcome of every analysis that it asks for."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import cached_property
from importlib import import_module
from time import monotonic
from types import ModuleType
from typing import TYPE_CHECKING

import numpy as np

from xlstruct.analysis.slack import solve_with_slack
from xlstruct.analysis.stiffness import Solution, solve
from xlstruct.methods import METHODS
from xlstruct.model import AnalysisError, Fault, Model, ModelError
from xlstruct.model.requests.prestress import Tendons, as_self_strains
from xlstruct.report.outcome import Check, Headline, Outcome
from xlstruct.report.table import Column, Labels, Table

if TYPE_CHECKING:
    from xlstruct.inputs.reading import Reading
    from xlstruct.report.sheet import Sheet

Progress = Callable[[str], None]
_SECONDS_APART = 0.5


class Study:
    """The stiffness solution is found at once, and the other methods when first needed.

    Either raises ModelError, with its cells, for a model that cannot be analysed.
    """

    def __init__(self, reading: "Reading", progress: Progress = lambda stage: None) -> None:
        self.reading = reading
        self.model: Model = reading.model
        self.progress = progress
        self.saving_warnings: list[Fault] = []  # met after the sheets were laid out
        self._outcomes: dict[str, Outcome] = {}
        self._tables: dict[str, Table] = {}
        with self._locating_faults():
            one_way = self.model.members.may_go_slack.any()
            self.slack = solve_with_slack(self.model) if one_way else None
            self.solution: Solution = self.slack.solution if self.slack else solve(self.model)

    @cached_property
    def inextensible_solution(self) -> Solution:
        """The stiffness solution on the assumption of the hand methods: no axial strain.

        Raises AnalysisError where that assumption leaves a force without limit.
        """
        model = self.model.without_axial_strain()
        if (model.inextensible == self.model.inextensible).all():
            return self.solution
        try:
            return solve(model)
        except ModelError:
            raise AnalysisError(
                "it neglects axial strain, and this temperature, misfit or settlement cannot be "
                "taken up unless members stretch; the force method allows for that."
            ) from None

    @property
    def whole_section(self) -> "Study":
        """With tendons as self-strains: its forces are those on member and tendon together.

        The plastic and stability methods start from this. Without tendons it is this study.
        """
        return self._with_self_strains if Tendons in self.model.requests else self

    def validate(self) -> None:
        """Raise every fault that the methods find in their own input, without running them."""
        faults: list[Fault] = []
        for name in self.model.settings.analyses:
            try:
                if validate := getattr(_module(name), "validate", None):
                    validate(self)
            except ModelError as error:
                faults += error.faults
            except AnalysisError:
                continue  # no fault of the input: the run reports it
        if faults:
            raise ModelError(map(self.reading.locate, dict.fromkeys(faults)))

    def outcome(self, method: str) -> Outcome:
        """Of any method in the registry, whether or not the settings name it."""
        if method not in self._outcomes:
            self.progress(METHODS[method].label)
            with self._locating_faults():
                self._outcomes[method] = self._run(method)
        return self._outcomes[method]

    def in_turn(self, stage: str, loadings: Sequence[int]) -> Iterator[int]:
        """The loadings, each shown as progress when its turn comes."""
        for number, loading in enumerate(loadings, 1):
            self.progress(f"{stage}: loading {number} of {len(loadings)}")
            yield loading

    def at_factor(self, stage: str) -> Callable[[float], None]:
        """Shows as progress the load factor that a method has reached, every half second."""
        due = monotonic() + _SECONDS_APART

        def show(factor: float) -> None:
            nonlocal due
            if monotonic() >= due:
                due = monotonic() + _SECONDS_APART
                self.progress(f"{stage} at {factor:.4g}")

        return show

    @cached_property
    def outcomes(self) -> dict[str, Outcome]:
        self.validate()
        return {name: self.outcome(name) for name in self.model.settings.analyses}

    @property
    def checks(self) -> list[Check]:
        return [check for outcome in self.outcomes.values() for check in outcome.checks]

    @cached_property
    def headlines(self) -> list[Headline]:
        return [line for outcome in self.outcomes.values() for line in outcome.headlines()]

    @property
    def notes(self) -> list[str]:
        notes = [note for outcome in self.outcomes.values() for note in outcome.notes]
        return list(dict.fromkeys([*notes, *map(str, self.reading.notes)]))

    @property
    def warnings(self) -> list[Fault]:
        found = [warning for outcome in self.outcomes.values() for warning in outcome.warnings]
        return list(dict.fromkeys([*self.reading.warnings, *map(self.reading.locate, found)]))

    @property
    def failures(self) -> list[str]:
        """Analyses that could not be done, and checks that do not hold."""
        failed = [_failure(check) for check in self.checks if not check.holds]
        return [text for outcome in self.outcomes.values() for text in outcome.failures] + failed

    @property
    def table_names(self) -> list[str]:
        first, *rest = self._builders
        return [first, "Checks", *rest]

    def table(self, name: str) -> Table:
        """Raises KeyError for a name that is not among `table_names`."""
        if name not in self._tables:
            self._tables[name] = self.build_table(name)
        return self._tables[name]

    def build_table(self, name: str) -> Table:
        """The same, afresh and not kept."""
        return self._checks_table() if name == "Checks" else self._builders[name]()

    def tables(self) -> list[Table]:
        """Those that go into the workbook."""
        left_out = {name for outcome in self.outcomes.values() for name in outcome.left_out}
        return [self.table(name) for name in self.table_names if name not in left_out]

    def sheets(self) -> list["Sheet"]:
        """The diagrams and the working."""
        sheets: list[Sheet] = []
        for name, outcome in self.outcomes.items():
            self.progress(f"{METHODS[name].label}: sheets")
            sheets += outcome.sheets()
        return sheets

    @cached_property
    def _with_self_strains(self) -> "Study":
        return Study(replace(self.reading, model=as_self_strains(self.model)), self.progress)

    @cached_property
    def _builders(self) -> dict[str, Callable[[], Table]]:
        outcomes = self.outcomes.values()
        return {name: build for outcome in outcomes for name, build in outcome.tables.items()}

    def _run(self, name: str) -> Outcome:
        module, reach = _module(name), METHODS[name].reach
        try:
            loadings = len(self.model.combinations) or len(self.model.loads.cases)
            if reach and (reason := reach.refusal(len(self.model.members), loadings)):
                raise AnalysisError(reason)
            if self.slack and not hasattr(module, "TAKES_SLACK_MEMBERS"):
                raise AnalysisError(
                    "it rests on superposition, which does not hold where members go slack; the "
                    "stiffness method suits them, or make truss members of those that act."
                )
            if name not in self.model.settings.analyses and hasattr(module, "validate"):
                module.validate(self)
            return module.report(self)
        except AnalysisError as error:
            return Outcome(failures=[f"The analysis '{name}' was not done: {error}"])

    def _checks_table(self) -> Table:
        checks = self.checks
        holds = np.array([check.holds for check in checks], dtype=int)
        columns = [
            Column("Check", Labels.of([check.name for check in checks])),
            Column("Case", Labels.of([check.case for check in checks])),
            Column("Error", np.array([check.error for check in checks], dtype=float)),
            Column("Limit", np.array([check.limit for check in checks], dtype=float)),
            Column("Status", Labels(("FAIL", "OK"), holds)),
        ]
        return Table("Checks", "Relative errors of the checks, against their limits", columns)

    @contextmanager
    def _locating_faults(self) -> Iterator[None]:
        try:
            yield
        except ModelError as error:
            raise ModelError(map(self.reading.locate, error.faults)) from None


def _failure(check: Check) -> str:
    if check.of_length:
        figures = f"length/{1 / check.error:,.0f}, limit length/{1 / check.limit:,g}"
    else:
        figures = f"error {check.error:.2g}, limit {check.limit:.2g}"
    return f"Check failed: {check.name}{f', case {check.case}' * bool(check.case)} ({figures})."


def _module(method: str) -> ModuleType:
    return import_module(f"xlstruct.report.{METHODS[method].module}")
