"""The pens and fonts of every drawing. Those that share a picture differ in black and white too."""

from xlstruct.report.chart import Font, Pen

INK, GREY, PALE = "#222222", "#6B6B6B", "#A8A8A8"
BLUE, RED, GREEN, PURPLE, ORANGE = "#1F5FA8", "#C0392B", "#1E7B4B", "#6C3FA0", "#B85C00"

MEMBER = Pen(INK, 1.75)
SLENDER = Pen(INK, 1.0)
THIN = Pen(INK, 0.75)
FAINT = Pen(PALE, 1.0)
BACKDROP = Pen("#B4B4B4", 0.5)  # members that are only there to show the place
DASHED = Pen(GREY, 1.0, "dash")
HIGHLIGHT = Pen(ORANGE, 2.5)
TENSION = Pen(BLUE, 1.25)
COMPRESSION = Pen(RED, 2.75)
LEAST = Pen(RED, 1.25, "dash")  # the lower line of an envelope
LIMIT = Pen(GREY, 0.75, "dash")
SHAPE = Pen(BLUE, 1.5)
THRUST = Pen(RED, 1.25)
SUPPORT = Pen("#444444", 0.75)
PROFILE = Pen(GREY, 0.75)
DIMENSION = Pen(PALE, 0.5)
LOAD = Pen(RED, 1.25)
LINE_LOAD = Pen(RED, 0.5)
ACTION = Pen(PURPLE, 1.25)
REACTION = Pen(GREEN, 1.25)
CUT = Pen(ORANGE, 1.5)

DOT = Pen(INK, 0, marker="circle", marker_size=3)
NODE = Pen(INK, 0, marker="circle", marker_size=4)
PEAK = Pen(BLUE, 0, marker="circle", marker_size=4)
HINGE = Pen(INK, 0, marker="circle", marker_size=6, hollow=True)
SMALL_HINGE = Pen(INK, 0, marker="circle", marker_size=4, hollow=True)
PLASTIC_HINGE = Pen(RED, 0, marker="circle", marker_size=7)

DIAGRAMS = {
    "M": Pen(BLUE, 1.25),
    "My": Pen(BLUE, 1.25),
    "V": Pen(GREEN, 1.25),
    "Vz": Pen(GREEN, 1.25),
    "N": Pen(PURPLE, 1.25),
    "T": Pen(ORANGE, 1.25),
}
CURVES = (
    Pen(BLUE, 1.5),
    Pen(RED, 1.5, "dash"),
    Pen(GREEN, 1.5, "dash_dot"),
    Pen(PURPLE, 1.5, "square_dot"),
    Pen(ORANGE, 2.25),
    Pen(GREY, 0.75),
)

VALUE = Font(INK)
NODE_NAME = Font(INK, bold=True)
MEMBER_NAME = Font(GREY, italic=True)
CAPTION = Font(GREY)
CASE = Font(INK, 9.0, bold=True)


def hatching(pen: Pen) -> Pen:
    """A hairline in a tint of the pen's colour."""
    channels = (int(pen.colour[i : i + 2], 16) for i in (1, 3, 5))
    return Pen("#" + "".join(f"{round(255 - 0.45 * (255 - c)):02X}" for c in channels), 0.5)


def is_hatching(pen: Pen) -> bool:
    """Such lines go under the others, and labels may lie on them."""
    return pen.width == 0.5 and pen not in (LINE_LOAD, DIMENSION)


def font_of(pen: Pen) -> Font:
    return Font(pen.colour)
