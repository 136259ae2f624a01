"""Brings drawings of one structure to one scale."""

from collections.abc import Sequence
from dataclasses import replace

from xlstruct.report.chart import Chart, Fit, Original

_WIDEST_ABREAST = 330  # pixels


def at_one_scale(charts: Sequence[Chart]) -> list[Chart]:
    """For charts that are set together. Any that is not a drawing of a model stays as it is."""
    originals = [chart.original for chart in charts if chart.original]
    fits = iter(shared_fits(originals))
    return [_redrawn(chart, next(fits)) if chart.original else chart for chart in charts]


def shared_fits(originals: Sequence[Original]) -> list[Fit]:
    """The least zoom among those of one subject. Side by side, they stand at one level too."""
    fits = []
    for original in originals:
        alike = [other.fit for other in originals if other.subject == original.subject]
        fit = replace(original.fit, zoom=min(other.zoom for other in alike))
        if original.width <= _WIDEST_ABREAST:
            fit = replace(fit, top=max(other.top for other in alike))
        fits.append(fit)
    return fits


def _redrawn(chart: Chart, fit: Fit) -> Chart:
    if chart.original is None or chart.original.fit == fit:
        return chart
    drawn = chart.original.draw(fit)
    return replace(chart, height=drawn.height, y=drawn.y, series=drawn.series, texts=drawn.texts)
