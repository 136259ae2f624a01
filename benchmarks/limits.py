"""The stated limits, from inside and from past them, under a cap on memory and time.

    python benchmarks/limits.py             # the quick trials, by check and run
    python benchmarks/limits.py WORDS ...   # any whose name holds one; verify and recalc too

Each cell has the exit code, the CPU seconds and the peak memory. A trial that is killed, runs out
of memory or gives a traceback is marked BAD, as is one past a limit that is not refused. Linux.
"""

import os
import resource
import subprocess
import sys
import tempfile
from pathlib import Path

import limit_books as books
from harness import print_table
from limit_books import by_every_method as every

MOST_BYTES, MOST_SECONDS = 4_000_000_000, 300
QUICK_COMMANDS = ("check", "run")
COMMANDS = (*QUICK_COMMANDS, "verify", "recalc")
_BAD_WORDS = ("Traceback", "Out of memory", "error of its own")


def padded(megabytes):
    return {"more_parts": [("xl/media/padding.bin", [" " * 10_000] * 100 * megabytes)]}


def in_parts(count):
    return {"more_parts": [(f"xl/media/{n}.bin", ["."]) for n in range(count)]}


# By name: what makes the tables, then any options for writing them.
TRIALS = {
    "a plain beam": [books.beam],
    "the same, 10 columns formatted to the last row": [books.beam, {"formatted": 10}],
    "members written, past: 50,085": [lambda: books.frame(157, 159, 3)],
    "input cells written, past: 755,000": [lambda: books.point_loads(151_000, places=100)],
    "members, past: 200,001": [lambda: books.many_members(200_001)],
    "nodes, far past: 1,048,000": [lambda: books.many_nodes(1_048_000)],
    "self weight, past: 1,000 × 1,001": [lambda: books.self_weight(1000, 1001)],
    "self weight, far past: 20,000 × 20,000": [lambda: books.self_weight(20_000, 20_000)],
    "columns, inside: 1,100": [lambda: books.wide_nodes(1100)],
    "columns, past: 1,101": [lambda: books.wide_nodes(1101)],
    "table cells, past: 1,000 × 30,001": [lambda: books.wide_nodes(1000, 30_001)],
    "cases, inside: 1,000": [lambda: books.beam(2, 1000)],
    "cases, past: 1,001": [lambda: books.beam(2, 1001)],
    "combinations, inside: 2,000 of 1,000 cases": [lambda: books.beam(2, 1000, 2000)],
    "combinations, past: 2,001": [lambda: books.beam(2, 1, 2001)],
    "results, past: 2,499 × 2,001": [lambda: books.beam(2499, 1, 2000)],
    "results written, past: 2,050 × 244": [lambda: books.frame(20, 50, 241)],
    "lengths, past: 7,500 × 101": [lambda: books.point_loads(7500, 100)],
    "lengths, far past: 100,000 × 2,001": [lambda: books.point_loads(100_000, 2000)],
    "stations, inside: 1,001 on 49 members": [lambda: books.beam(49, Stations=1001)],
    "stations, past: 1,002": [lambda: books.beam(Stations=1002)],
    "stations, far past: 10⁹": [lambda: books.beam(Stations=10**9)],
    "rows written, past: 1,060,000": [lambda: books.influence_lines(20, 53)],
    "rows written, far past: 200,000,000": [lambda: books.influence_lines(200, 1000)],
    "cells written, past: 499 × 1,001 in space": [lambda: books.space_beam(499, 1000)],
    "size written, past: long names": [lambda: books.beam(2000, 1, 220, prefix="\U0001d440" * 195)],
    "name, past: 201 characters": [lambda: books.beam(prefix="M" * 200)],
    "unpacked, past: 1,001 MB": [books.beam, padded(1001)],
    "parts, past: 20,001": [books.beam, in_parts(20_001)],
    "ties, past: 2,002": [lambda: books.truss(1001, "tension")],
    "every method, beam of 20,000 spans": [lambda: every(books.beam(20_000))],
    "every method, frame of 20,200 members": [lambda: every(books.frame(50, 200))],
}
# These take from a quarter of a minute to several minutes each.
SLOW_TRIALS = {
    "members written, inside: 49,770": [lambda: books.frame(157, 158, 3)],
    "input cells written, inside: 745,000": [lambda: books.point_loads(149_000, places=100)],
    "loads, past: 1,000,001": [lambda: books.point_loads(1_000_001)],
    "self weight, inside: 1,000 × 1,000": [lambda: books.self_weight(1000, 1000)],
    "results written, inside: 2,050 × 243": [lambda: books.frame(20, 50, 240)],
    "lengths, inside: 7,400 × 101": [lambda: books.point_loads(7400, 100)],
    "rows written, inside: 980,000": [lambda: books.influence_lines(20, 49)],
    "values read, inside: 4,990,000": [lambda: books.with_values(4_990_000)],
    "values read, past: 5,000,010": [lambda: books.with_values(5_000_010)],
    "unpacked, inside: 999 MB": [books.beam, padded(999)],
    "parts, inside: 19,900": [books.beam, in_parts(19_900)],
    "ties, inside: 2,000": [lambda: books.truss(1000, "tension")],
    "every method, frame of 189 members": [lambda: every(books.frame(10, 9))],
    "every method, frame of 1,312 members": [lambda: every(books.frame(20, 32))],
    "every method, frame of 5,978 members": [lambda: every(books.frame(30, 98))],
    "every method, truss of 20,001 bars": [lambda: every(books.truss(5000))],
}


def _cap():
    resource.setrlimit(resource.RLIMIT_AS, (MOST_BYTES, MOST_BYTES))
    resource.setrlimit(resource.RLIMIT_CPU, (MOST_SECONDS, MOST_SECONDS))


def attempt(*arguments):
    """The exit code, what it cost, and what it said on standard error."""
    with tempfile.TemporaryFile("w+") as said:
        process = subprocess.Popen(
            [sys.executable, "-m", "xlstruct", *arguments],
            stdout=subprocess.DEVNULL,
            stderr=said,
            preexec_fn=_cap,
            env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
        )
        _, status, used = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
        said.seek(0)
        cost = f"{used.ru_utime + used.ru_stime:.1f} s, {used.ru_maxrss / 1024:,.0f} MB"
        return process.returncode, cost, said.read()


def trial(name, commands, folder):
    """`verify` and `recalc` are given the analysed workbook, if there is one."""
    path, cells, refusal = folder / "book.xlsx", [], ""
    # Apart, since a process that is forked starts with its parent's peak of memory.
    subprocess.run([sys.executable, __file__, "--write", name, path], check=True)
    for command in commands:
        code, cost, said = attempt(command, path)
        is_bad = code not in (0, 1, 2) or any(words in said for words in _BAD_WORDS)
        is_bad |= command in QUICK_COMMANDS and "past" in name and code == 0
        cells.append(f"{'BAD ' * is_bad}{code}: {cost}")
        if code and said.strip() and not refusal and (is_bad or command != "verify"):
            refusal = said.strip().splitlines()[-1].strip()[:110]
    return [name, *cells, refusal]


if __name__ == "__main__":
    if sys.argv[1:2] == ["--write"]:
        make, *options = (TRIALS | SLOW_TRIALS)[sys.argv[2]]
        books.write(sys.argv[3], make(), **dict(*options))
        sys.exit()
    chosen, commands = TRIALS, QUICK_COMMANDS
    if asked := sys.argv[1:]:
        chosen = [name for name in TRIALS | SLOW_TRIALS if any(words in name for words in asked)]
        commands = COMMANDS
    with tempfile.TemporaryDirectory() as scratch:
        print_table(["Trial", *commands, "Said"], [])
        for name in chosen:
            print("| " + " | ".join(trial(name, commands, Path(scratch))) + " |", flush=True)
