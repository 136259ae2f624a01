"""Plastic analysis."""

from xlstruct.model import ModelError
from xlstruct_udfs.kit import Argument, Result, loading_of, study_of, worksheet_function
from xlstruct_udfs.kit.studies import remembered


@worksheet_function
def xsCollapse(load_case: Argument, *ranges: Argument) -> Result:
    """The load factor at which a model collapses plastically, under one case or combination.

    The cell is blank where no mechanism can collapse under those loads. For the hinges, use
    `xsTable("Mechanism", ...)`.

    Args:
        load_case: A case or combination; "" where the model has only one.
        ranges: The input tables with their headers, in any order. Sections needs Mp or Np.

    Example:
        =xsCollapse("Dead", Nodes, Sections, Members, Supports, Loads)
        gives 4.857
    """

    def factor() -> float | None:
        from xlstruct.analysis.equilibrium import build_equilibrium
        from xlstruct.analysis.plastic.collapse import collapse_of
        from xlstruct.analysis.plastic.limits import build_strength
        from xlstruct.report.parts.plastic.collapses import bound_checks, validate

        study = study_of(ranges).whole_section
        model = study.model
        loading = loading_of(load_case, model.loading_names)
        try:
            validate(study)
        except ModelError as error:
            raise ModelError(map(study.reading.locate, error.faults)) from None
        strength = build_strength(build_equilibrium(model))
        collapse = collapse_of(strength, model.loading_factors[loading])
        if collapse is None:
            return None
        for check in bound_checks("plastic", "", collapse):
            if not check.holds:
                raise ModelError(f"Check failed: {check.name}.")
        return collapse.factor

    return remembered("collapse", [load_case, *ranges], factor)
