"""`xlstruct run`: one workbook, or many on all cores."""

import argparse
import os
from collections import Counter
from pathlib import Path
from typing import Any

from xlstruct.cli.batch import Done, Job, Progress, do, workbooks
from xlstruct.cli.messages import FAILED, OK, counts, problems, summary


def register(commands: Any) -> None:
    parser = commands.add_parser("run", help="analyse workbooks and write the results into them")
    parser.add_argument("models", nargs="+", type=Path, metavar="MODEL", help="workbook or folder")
    parser.add_argument(
        "-o", "--output", help="write to this file instead; for many, into this folder"
    )
    parser.set_defaults(handler=_run)


def _run(options: argparse.Namespace) -> int:
    jobs = _jobs(options.models, options.output)
    return do(_analyse, jobs, {OK: "ok", FAILED: "written, with failures"})


def _jobs(places: list[Path], typed_output: str | None) -> list[Job]:
    from xlstruct.model import ModelError

    output = Path(typed_output) if typed_output else None
    into_folder = typed_output and (
        typed_output[-1] in ("/", os.sep) or os.path.isdir(typed_output)
    )
    models = workbooks(places)
    if output is None or (models == places and len(places) == 1 and not into_folder):
        return [Job(model, output or model) for model in models]
    if output.suffix.lower() in (".xlsx", ".xlsm") or output.is_file():
        raise ModelError(
            f"With several workbooks -o names a folder, and {output} is a file's name."
        )
    name, count = Counter(model.name.lower() for model in models).most_common(1)[0]
    if count > 1:
        raise ModelError(f"Two workbooks are called {name}. Run their folders one at a time.")
    try:
        output.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        message = f"The folder {output} could not be made ({error.strerror}). Name another."
        raise ModelError(message) from error
    return [Job(model, output / model.name) for model in models]


def _analyse(job: Job, progress: Progress) -> Done:
    from xlstruct.api import run

    study = run(job.model, job.output, progress)
    said = f"{job.output}: {counts(study)}\n{summary(study)}"
    return Done(FAILED if study.failures else OK, said, problems(study))
