"""The `xlstruct` command. Each module here registers its own commands."""

import argparse
import gc
import io
import sys
from collections.abc import Sequence

from xlstruct.cli import addin, books, recalc, run
from xlstruct.cli.messages import INTERRUPTED, REFUSED, refusal
from xlstruct.version import __version__


def program() -> int:
    """`main` in a process of its own, which need not search its modules for garbage."""
    gc.set_threshold(200_000, 50, 50)
    try:
        return main()
    finally:
        gc.freeze()


def build_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="xlstruct", description="Structural analysis in Excel.")
    parser.add_argument("--version", action="version", version=f"xlstruct {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for module in (run, books, recalc, addin):
        module.register(commands)
    return parser


def main(arguments: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # a console may lack · or a user's alphabet
    parser = build_parser()
    if not (sys.argv[1:] if arguments is None else arguments):
        parser.print_help(sys.stderr)
        return REFUSED
    options = parser.parse_args(arguments)
    try:
        return int(options.handler(options))
    except KeyboardInterrupt:
        print("Interrupted. A workbook is saved whole or not at all.", file=sys.stderr)
        return INTERRUPTED
    except Exception as error:
        print(refusal(error), file=sys.stderr)
        return REFUSED
