"""The faults of a workbook whose parts are all there: its tabs, names, styles and formulas."""

import re

import formualizer

from tests.support.validity_sheet import sheet_faults
from tests.support.validity_terms import MAIN, NAME, REL, decoded, links, repeated, text_of

CHART = "{http://schemas.openxmlformats.org/drawingml/2006/chart}"
STRING = re.compile(r'"(?:[^"]|"")*"')
SHEET = re.compile(r"(?<![\w\]#/.])(?:'((?:[^']|'')+)'|([\w.]+))!")
TABLE = re.compile(r"([A-Za-z_][\w.]*)\[((?:'.|[^\[\]']|\[(?:'.|[^\[\]'])*\])*)\]")


class Book:
    def __init__(self, trees):
        self.trees = trees
        main = dict(links(trees, "").values())["officeDocument"]
        self.root, related = trees[main], links(trees, main)
        self.entries = self.root.findall(f"{MAIN}sheets/*")
        self.sheets = {e.get("name"): related[e.get(REL + "id")][1] for e in self.entries}
        by_kind = {kind: trees.get(part) for kind, part in related.values()}
        self.styles, self.chain = by_kind.get("styles"), by_kind.get("calcChain")
        self.has_metadata = "sheetMetadata" in by_kind
        self.strings = [text_of(item) for item in by_kind.get("sharedStrings", ())]
        self.tables = [
            (name, trees[target])
            for name, part in self.sheets.items()
            for kind, target in links(trees, part).values()
            if kind == "table"
        ]
        self.columns = {
            table.get("displayName").casefold(): [
                decoded(column.get("name")) for column in table.iter(MAIN + "tableColumn")
            ]
            for _, table in self.tables
        }
        self.formula_cells = set()

    def count(self, section):
        return 1 if self.styles is None else len(self.styles.findall(f"{MAIN}{section}/*"))

    def faults(self):
        yield from self.tab_faults()
        yield from self.name_faults()
        yield from self.style_faults()
        for name, part in self.sheets.items():
            yield from (f"{name}: {fault}" for fault in sheet_faults(self, name, self.trees[part]))
        for part, tree in self.trees.items():
            for formula in tree.iter(CHART + "f"):
                yield from (f"{part}: {fault}" for fault in self.formula_faults(formula.text))
        names, sheet = {e.get("sheetId"): e.get("name") for e in self.entries}, None
        for cell in () if self.chain is None else self.chain:
            sheet = cell.get("i", sheet)
            if (names.get(sheet), cell.get("r")) not in self.formula_cells:
                yield f"calcChain lists {cell.get('r')}, which holds no formula"

    def tab_faults(self):
        yield from repeated("sheet name", (entry.get("name") for entry in self.entries))
        yield from repeated("sheetId", (entry.get("sheetId") for entry in self.entries))
        for name in self.sheets:
            if not 0 < len(name) <= 31 or re.search(r"[\[\]:*?/\\]|^'|'$|^History$", name):
                yield f"illegal sheet name {name!r}"
        shown = [n for n, e in enumerate(self.entries) if e.get("state", "visible") == "visible"]
        for view in self.root.iter(MAIN + "workbookView"):
            if int(view.get("activeTab", 0)) not in shown:
                yield "activeTab is no visible sheet"
        views = (
            v for part in self.sheets.values() for v in self.trees[part].iter(MAIN + "sheetView")
        )
        if sum(view.get("tabSelected") in ("1", "true") for view in views) > 1:
            yield "several sheets are selected, so they open as a group"

    def name_faults(self):
        names = list(self.root.iter(MAIN + "definedName"))
        scoped = [
            n.get("name") + "!" * ("localSheetId" in n.attrib) + n.get("localSheetId", "")
            for n in names
        ]
        yield from repeated("name", scoped + [table.get("displayName") for _, table in self.tables])
        yield from repeated("table id", (table.get("id") for _, table in self.tables))
        for name in names:
            label, scope = name.get("name"), int(name.get("localSheetId", 0))
            if not NAME.match(label):
                yield f"illegal name {label!r}"
            if scope >= len(self.entries):
                yield f"{label}: localSheetId out of range"
            elif label.startswith("_xlnm.Print"):
                named = {(a or b).replace("''", "'") for a, b in SHEET.findall(name.text)}
                if named - {self.entries[scope].get("name")}:
                    yield f"{label}: localSheetId is another sheet's"
            yield from (f"{label}: {fault}" for fault in self.reference_faults(name.text))

    def style_faults(self):
        if self.styles is None:
            return
        for section in self.styles:
            if section.get("count") and int(section.get("count")) != len(section):
                yield f"wrong count in {section.tag.removeprefix(MAIN)}"
        formats = [f.get("numFmtId") for f in self.styles.findall(f"{MAIN}numFmts/*")]
        yield from repeated("number format", formats)
        sections = {
            "fontId": "fonts",
            "fillId": "fills",
            "borderId": "borders",
            "xfId": "cellStyleXfs",
        }
        limits = {key: self.count(section) for key, section in sections.items()}
        for style in self.styles.findall(f"{MAIN}cellXfs/*"):
            yield from (f"{k} out of range" for k in limits if int(style.get(k, -1)) >= limits[k])
            if int(style.get("numFmtId", 0)) >= 164 and style.get("numFmtId") not in formats:
                yield "numFmtId out of range"

    def reference_faults(self, formula):
        bare = STRING.sub('""', formula)
        tabs = {name.casefold() for name in self.sheets}
        for quoted, plain in SHEET.findall(bare):
            name = quoted.replace("''", "'") or plain
            if "[" not in name and ":" not in name and name.casefold() not in tabs:
                yield f"formula names the missing sheet {name}"
        for table, inside in TABLE.findall(SHEET.sub("", bare)):
            if table.casefold() not in self.columns:
                yield f"formula names the missing table {table}"
                continue
            headers = {header.casefold() for header in self.columns[table.casefold()]}
            for item in re.findall(r"(?<!')\[((?:'.|[^\[\]'])*)\]", inside) or [inside]:
                if item[:1] not in "#@" and re.sub("'(.)", r"\1", item).casefold() not in headers:
                    yield f"formula names the missing column {table}[{item}]"

    def formula_faults(self, formula):
        if len(formula) > 8192 or any(len(text) > 257 for text in STRING.findall(formula)):
            yield "formula, or text in it, too long"
        try:
            formualizer.parse("=" + re.sub(r"\[\d+\]!", "", formula))
        except (formualizer.ParserError, formualizer.TokenizerError):
            yield f"broken formula {formula}"
        if formula.startswith("=") or re.search(r"\b(nan|inf)\b", STRING.sub("", formula)):
            yield f"broken formula {formula}"
        yield from self.reference_faults(formula)
