"""`xlstruct new`, `check`, `verify` and `pdf`."""

import argparse
import sys
from pathlib import Path
from typing import Any

from xlstruct.cli.batch import Done, Job, Progress, do, workbooks
from xlstruct.cli.messages import FAILED, OK, counts

_MOST_DIFFERENCES = 200


def register(commands: Any) -> None:
    new = commands.add_parser("new", help="start a workbook from a template, or list the templates")
    new.add_argument("template", nargs="?", metavar="TEMPLATE")
    new.add_argument("output", nargs="?", type=Path, metavar="OUT.xlsx")
    new.set_defaults(handler=_new)
    for name, purpose, handler in (
        ("check", "list a model's faults, and change nothing", _check_all),
        ("verify", "analyse again, and report stored results that differ", _verify_all),
    ):
        parser = commands.add_parser(name, help=purpose)
        parser.add_argument("books", nargs="+", type=Path, metavar="BOOK", help="or a folder")
        parser.set_defaults(handler=handler)
    pdf = commands.add_parser("pdf", help="print the results through Excel or LibreOffice")
    pdf.add_argument("book", type=Path, metavar="BOOK")
    pdf.add_argument("-o", "--output", type=Path, help="by default, BOOK's name with .pdf")
    pdf.set_defaults(handler=_pdf)


def _new(options: argparse.Namespace) -> int:
    from difflib import get_close_matches

    from xlstruct import templates
    from xlstruct.inputs.spelling import either
    from xlstruct.model import ModelError
    from xlstruct.xlsx.saving import save_bytes

    catalogue = templates.catalogue()
    if options.template is None:
        width = max(map(len, catalogue))
        print("\n".join(f"{name:{width}}  {entry.purpose}" for name, entry in catalogue.items()))
        return OK
    name = "-".join(options.template.lower().replace("_", " ").split())
    if name not in catalogue:
        alike = [one for one in catalogue if name in one] or get_close_matches(name, catalogue)
        guess = f"Did you mean {either(alike)}? " if alike else ""
        raise ModelError(
            f"There is no template {options.template}. {guess}`xlstruct new` lists them all."
        )
    output = options.output or Path(f"{name}.xlsx")
    if output.suffix.lower() != ".xlsx":
        raise ModelError(f"{output} must end in .xlsx.")
    if output.exists():
        raise ModelError(f"{output} exists already. Choose another name, or delete it first.")
    save_bytes(output, templates.build(name))
    print(f"Wrote {output}. Edit its tables, then: xlstruct run {output}")
    return OK


def _check_all(options: argparse.Namespace) -> int:
    return do(_check, list(map(Job, workbooks(options.books))), {OK: "ok"})


def _check(job: Job, progress: Progress) -> Done:
    from xlstruct.api import check

    study = check(job.model, progress)
    said = [f"{job.model}: no faults in {counts(study)}.", *map(str, study.reading.notes)]
    found = map(study.reading.locate, study.outcome("stiffness").warnings)
    warnings = (f"Warning: {warning}" for warning in (*study.reading.warnings, *found))
    return Done(OK, "\n  ".join(said), "\n".join(warnings))


def _verify_all(options: argparse.Namespace) -> int:
    jobs = list(map(Job, workbooks(options.books)))
    return do(_verify, jobs, {OK: "ok", FAILED: "with differences"})


def _verify(job: Job, progress: Progress) -> Done:
    from xlstruct.api import verify

    differences = verify(job.model, progress)
    if not differences:
        return Done(OK, f"{job.model}: the stored results and working agree with a fresh analysis.")
    lines = [f"{job.model} differs from a fresh analysis:"]
    lines += map(str, differences[:_MOST_DIFFERENCES])
    if len(differences) > _MOST_DIFFERENCES:
        lines.append(f"and at least {len(differences) - _MOST_DIFFERENCES:,} more")
    return Done(FAILED, problems="\n  ".join(lines))


def _pdf(options: argparse.Namespace) -> int:
    import xlstruct_udfs
    from xlstruct.api import is_stale
    from xlstruct.excel.printing import print_with_excel
    from xlstruct.xlsx.pdf import print_pdf

    output = options.output or options.book.with_suffix(".pdf")
    if not print_with_excel(options.book, output):
        print_pdf(options.book, output, functions=xlstruct_udfs.functions())
    print(f"Wrote {output}.")
    if is_stale(options.book):
        remedy = f"Every page says so. Before you issue it: xlstruct run {options.book}"
        print(f"Warning: inputs have changed since the last analysis. {remedy}", file=sys.stderr)
    return OK
