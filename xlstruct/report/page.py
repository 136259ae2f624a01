"""The printed page: what both A4 and Letter leave inside the margins, in pixels."""

MARGINS = {"left": 0.6, "right": 0.45, "top": 0.5, "bottom": 0.65}  # inches
SMALLEST_SCALE = 7 / 9  # at which 9 pt type prints at 7 pt
_A4, _LETTER = (8.27, 11.69), (8.5, 11.0)
_PER_INCH = 96
# A column's width is counted in digits of the workbook's font, so it prints wider than its pixels:
# by up to this much with the usual 11 pt font, and with a 12 pt one.
_USUAL_STRETCH, _MOST_STRETCH = 1.1, 1.18


def _side(is_long: bool, *margins: str) -> int:
    inches = min(_A4[is_long], _LETTER[is_long]) - sum(MARGINS[name] for name in margins)
    return int(inches * _PER_INCH)


def page_height(landscape: bool) -> int:
    return _side(not landscape, "top", "bottom")


def widest(landscape: bool, scale: float) -> int:
    """The most that is still printed at `scale` when it is fitted to the page's width."""
    return int(_side(landscape, "left", "right") / _USUAL_STRETCH / scale)


def safe_scale(width: float) -> float:
    """A fixed scale at which so many pixels are sure to fit across a landscape page."""
    return min(_side(True, "left", "right") / _MOST_STRETCH / width, 1.0)
