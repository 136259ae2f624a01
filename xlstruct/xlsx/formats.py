"""What a number format says of its number: a date, a time, a percentage, or one with a unit."""

import re

from xlstruct.xlsx.cells import SUFFIX
from xlstruct.xlsx.markup import Element, tag

_BUILT_IN_FORMATS = {
    **dict.fromkeys((9, 10), "percentage"),
    **dict.fromkeys((*range(14, 18), 22, *range(27, 37), *range(50, 59)), "date"),
    **dict.fromkeys((*range(18, 22), 45, 46, 47), "time"),
}
_SUFFIX = re.compile(r'[0#?l.] *((?:"[^"]*"|\\.)+)')  # the l is General's
_FORMAT_LITERALS = re.compile(r'"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]|general', re.IGNORECASE)


def format_kinds(styles: Element) -> dict[str, str]:
    """By the index of each cell style that has one."""
    kinds: dict[int, str | None] = dict(_BUILT_IN_FORMATS)
    for entry in styles.iterfind(f"{tag('numFmts')}/{tag('numFmt')}"):
        kinds[int(entry.attrib["numFmtId"])] = format_kind(entry.get("formatCode", ""))
    return {
        str(index): kind
        for index, style in enumerate(styles.iterfind(f"{tag('cellXfs')}/{tag('xf')}"))
        if (kind := kinds.get(int(style.get("numFmtId", 0))))
    }


def format_kind(code: str) -> str | None:
    """Only whole runs of date letters count, so that 0.0 mm typed without quotes is no date."""
    bare = _FORMAT_LITERALS.sub("", code).lower()
    if "%" in bare:
        return "percentage"
    if re.search(r"[0#?]", re.sub(r"s\]?\.0+", "s", bare)) or not bare.strip():
        suffix = _SUFFIX.search(code.partition(";")[0])
        return SUFFIX + re.sub(r'["\\]', "", suffix[1]).strip() if suffix else None
    if re.search("[hs]", bare) and not re.search("[dy]", bare):
        return "time"
    return "date" if re.search("[dmy]", bare) else None
