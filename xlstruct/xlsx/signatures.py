"""What the translation must know of Excel's functions: which arguments take one value, and which
functions give arrays."""

from collections.abc import Container


def _names(text: str) -> frozenset[str]:
    return frozenset(text.split())


# A script cannot mark a formula as one that spills, so calling one of these is taken to mean it.
GIVE_ARRAYS = _names("""{ ANCHORARRAY BYCOL BYROW CHOOSECOLS CHOOSEROWS DROP EXPAND FILTER FREQUENCY
    HSTACK LET LINEST MAKEARRAY MAP MINVERSE MMULT MUNIT RANDARRAY SCAN SEQUENCE SORT SORTBY TAKE
    TEXTSPLIT TOCOL TOROW TRANSPOSE TREND UNIQUE VSTACK WRAPCOLS WRAPROWS XLOOKUP""")
PASS_ARRAYS_ON = _names("IF IFS CHOOSE SWITCH")
# These see a number as Excel shows it, to 15 figures.
SEE_FIFTEEN_FIGURES = _names("CONCAT CONCATENATE INT LEFT LEN MID RIGHT TEXT TEXTJOIN")
# Which argument each of these sums or ranks.
CONDITIONAL = {
    **dict.fromkeys(_names("SUMIF AVERAGEIF"), 2),
    **dict.fromkeys(_names("SUMIFS AVERAGEIFS MAXIFS MINIFS"), 0),
}
LOOK_UP = _names("MATCH VLOOKUP HLOOKUP LOOKUP XLOOKUP XMATCH")
EXACT_AT = {"MATCH": 2, "VLOOKUP": 3, "HLOOKUP": 3}  # where 0 asks for an exact match
# These ask about the program, or about the formulas themselves, which the evaluator sees rewritten.
BEYOND_A_FILE = _names("CELL INFO FORMULATEXT ISFORMULA GETPIVOTDATA RTD WEBSERVICE")
# The evaluator knows only some of their units and references, so an error from one proves nothing.
PARTLY_KNOWN = _names("CONVERT INDIRECT")

# Any function that is not listed in this module is refused an array, rather than trusted with one.
TAKE_ARRAYS = (
    GIVE_ARRAYS
    | PASS_ARRAYS_ON
    | _names("""AGGREGATE AND AVEDEV AVERAGE AVERAGEA COLUMN
    COLUMNS CONCAT CORREL COUNT COUNTA COUNTBLANK DEVSQ GCD GEOMEAN HYPERLINK INDIRECT INTERCEPT IRR
    LAMBDA LCM MAX MAXA MDETERM MEDIAN MIN MINA MODE NPV OFFSET OR PERCENTILE.INC PRODUCT QUARTILE
    ROW ROWS RSQ SLOPE STDEV STDEV.P STDEV.S STDEVP SUBTOTAL SUM SUMPRODUCT SUMSQ SUMX2MY2 SUMX2PY2
    SUMXMY2 TEXTJOIN VAR VAR.P VAR.S VARP XOR""")
)

_ALL = range(255)
_ELEMENTWISE = _names("""ABS ACOS ACOSH ASIN ASINH ATAN ATAN2 ATANH CEILING CEILING.MATH CHAR CLEAN
    CODE COMBIN CONCATENATE CONVERT COS COSH COT CSC DATE DATEVALUE DAY DAYS DEGREES EVEN EXACT EXP
    FACT FIND FIXED FLOOR FLOOR.MATH HOUR IFERROR IFNA INT ISBLANK ISERR ISERROR ISEVEN ISLOGICAL
    ISNA ISNONTEXT ISNUMBER ISODD ISTEXT LEFT LEN LN LOG LOG10 LOWER MID MINUTE MOD MONTH MROUND
    N NOT NUMBERVALUE ODD POWER PROPER QUOTIENT RADIANS REPLACE REPT RIGHT ROUND ROUNDDOWN ROUNDUP
    SEARCH SEC SECOND SIGN SIN SINH SQRT SUBSTITUTE TAN TANH TEXT TIME TRIM TRUNC UNICHAR UNICODE
    UPPER VALUE WEEKDAY YEAR NORMSDIST NORMSINV NORM.S.DIST NORM.S.INV NORM.DIST NORM.INV""")
# Each criterion follows the range that it tests.
CRITERIA_AT: dict[str, Container[int]] = {
    **dict.fromkeys(_names("SUMIF AVERAGEIF COUNTIF"), (1,)),
    **dict.fromkeys(_names("SUMIFS AVERAGEIFS MAXIFS MINIFS"), _ALL[2::2]),
    "COUNTIFS": _ALL[1::2],
}
# Given an array in one of these places, Excel applies the function to each of its elements.
ONE_VALUE_AT: dict[str, Container[int]] = {
    **dict.fromkeys(_ELEMENTWISE, _ALL),
    **dict.fromkeys(
        _names("MATCH XMATCH XLOOKUP LOOKUP RANK RANK.EQ FORECAST FORECAST.LINEAR"), (0,)
    ),
    **dict.fromkeys(_names("LARGE SMALL PERCENTILE"), (1,)),
    **CRITERIA_AT,
    **dict.fromkeys(_names("VLOOKUP HLOOKUP"), (0, 2)),
    "INDEX": (1, 2),
}
