"""Every stated limit: just inside it, just past it and far past it, under a cap on memory and time.

    python benchmarks/limits.py [WORDS ...]     # only the trials whose names hold one of these

Each cell has the exit code, the CPU seconds and the peak memory. A trial that is killed, runs out
of memory or gives a traceback is marked BAD, as is a run past a limit that is not refused. Linux.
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
COMMANDS = ("check", "run", "verify", "recalc")
_BAD_WORDS = ("Traceback", "Out of memory", "error of its own")


def padded(megabytes):
    return {"more_parts": [("xl/media/padding.bin", [" " * 10_000] * 100 * megabytes)]}


def in_parts(count):
    return {"more_parts": [(f"xl/media/{n}.bin", ["."]) for n in range(count)]}


# By name: what makes the tables, then any options for writing them.
TRIALS = {
    "members, inside: 198,330": [lambda: books.frame(300, 330, 0) | one_case()],
    "members written, inside: 49,770": [lambda: books.frame(157, 158, 3)],
    "members written, past: 50,085": [lambda: books.frame(157, 159, 3)],
    "input cells written, inside: 745,000": [lambda: books.point_loads(149_000, places=100)],
    "input cells written, past: 755,000": [lambda: books.point_loads(151_000, places=100)],
    "members, past: 200,001": [lambda: books.many_members(200_001)],
    "members, far past: 1,000,000": [lambda: books.many_members(1_000_000)],
    "nodes, past: 200,001": [lambda: books.many_nodes(200_001)],
    "nodes, far past: 1,048,000": [lambda: books.many_nodes(1_048_000)],
    "loads, inside: 990,000 at 100 places": [lambda: books.point_loads(990_000, places=100)],
    "loads, past: 1,000,001": [lambda: books.point_loads(1_000_001)],
    "self weight, inside: 1,000 × 1,000": [lambda: books.self_weight(1000, 1000)],
    "self weight, past: 1,000 × 1,001": [lambda: books.self_weight(1000, 1001)],
    "self weight, far past: 20,000 × 20,000": [lambda: books.self_weight(20_000, 20_000)],
    "columns, inside: 1,100": [lambda: books.wide_nodes(1100)],
    "columns, past: 1,101": [lambda: books.wide_nodes(1101)],
    "columns, far past: 16,384": [lambda: books.wide_nodes(16_384)],
    "table cells, past: 1,000 × 30,001": [lambda: books.wide_nodes(1000, 30_001)],
    "table cells, far past: 16,384 × 200,000": [lambda: books.wide_nodes(16_384, 200_000)],
    "cases, inside: 1,000": [lambda: books.beam(2, 1000)],
    "cases, past: 1,001": [lambda: books.beam(2, 1001)],
    "cases, far past: 100,000": [lambda: books.beam(2, 100_000)],
    "combinations, inside: 2,000 of 1,000 cases": [lambda: books.beam(2, 1000, 2000)],
    "combinations, past: 2,001": [lambda: books.beam(2, 1, 2001)],
    "combinations, far past: 100,000": [lambda: books.beam(2, 1, 100_000)],
    "results, inside: 2,498 × 2,001": [lambda: books.beam(2498, 1, 2000)],
    "results, past: 2,499 × 2,001": [lambda: books.beam(2499, 1, 2000)],
    "results, far past: 50,000 × 3,000": [lambda: books.beam(50_000, 1000, 2000)],
    "results written, inside: 2,050 × 243": [lambda: books.frame(20, 50, 240)],
    "results written, past: 2,050 × 244": [lambda: books.frame(20, 50, 241)],
    "lengths, inside: 7,400 × 101": [lambda: books.point_loads(7400, 100)],
    "lengths, past: 7,500 × 101": [lambda: books.point_loads(7500, 100)],
    "lengths, far past: 100,000 × 2,001": [lambda: books.point_loads(100_000, 2000)],
    "stations, inside: 1,001 on 49 members": [lambda: books.beam(49, Stations=1001)],
    "stations, inside: 1,001 on 500 × 101": [lambda: books.beam(500, 1, 100, Stations=1001)],
    "stations, past: 1,002": [lambda: books.beam(Stations=1002)],
    "stations, far past: 10⁹": [lambda: books.beam(Stations=10**9)],
    "rows written, inside: 980,000": [lambda: books.influence_lines(20, 49)],
    "rows written, past: 1,060,000": [lambda: books.influence_lines(20, 53)],
    "rows written, far past: 200,000,000": [lambda: books.influence_lines(200, 1000)],
    "cells written, past: 499 × 1,001 in space": [lambda: books.space_beam(499, 1000)],
    "size written, past: long names": [lambda: books.beam(2000, 1, 220, prefix="\U0001d440" * 195)],
    "name, past: 201 characters": [lambda: books.beam(prefix="M" * 200)],
    "values read, inside: 4,990,000": [lambda: books.with_values(4_990_000)],
    "values read, past: 5,000,010": [lambda: books.with_values(5_000_010)],
    "unpacked, inside: 999 MB": [books.beam, padded(999)],
    "unpacked, past: 1,001 MB": [books.beam, padded(1001)],
    "unpacked, far past: 3,000 MB": [books.beam, padded(3000)],
    "parts, inside: 19,900": [books.beam, in_parts(19_900)],
    "parts, past: 20,001": [books.beam, in_parts(20_001)],
    "a plain beam": [books.beam],
    "the same, 10 columns formatted to the last row": [books.beam, {"formatted": 10}],
    "every method, beam of 100 spans": [lambda: every(books.beam(100))],
    "every method, beam of 201 spans": [lambda: every(books.beam(201))],
    "every method, beam of 20,000 spans": [lambda: every(books.beam(20_000))],
    "every method, frame of 189 members": [lambda: every(books.frame(10, 9))],
    "every method, frame of 1,312 members": [lambda: every(books.frame(20, 32))],
    "every method, frame of 20,200 members": [lambda: every(books.frame(50, 200))],
    "every method, truss of 2,001 bars": [lambda: every(books.truss(500))],
    "every method, truss of 20,001 bars": [lambda: every(books.truss(5000))],
    "ties, inside: 2,000": [lambda: books.truss(1000, "tension")],
    "ties, past: 2,002": [lambda: books.truss(1001, "tension")],
}


def one_case():
    loads = [["Type", "Node", "Direction", "Value"], ["point", "N0.1", "X", 10]]
    return {"Loads": loads, "Combinations": []}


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


def trial(name, folder):
    """`verify` and `recalc` are given the analysed workbook, if there is one."""
    path, cells, refusal = folder / "book.xlsx", [], ""
    # Apart, since a process that is forked starts with its parent's peak of memory.
    subprocess.run([sys.executable, __file__, "--write", name, path], check=True)
    for command in COMMANDS:
        code, cost, said = attempt(command, path)
        is_bad = code not in (0, 1, 2) or any(words in said for words in _BAD_WORDS)
        is_bad |= command == "run" and "past" in name and code == 0
        cells.append(f"{'BAD ' * is_bad}{code}: {cost}")
        if code and said.strip() and not refusal and (is_bad or command != "verify"):
            refusal = said.strip().splitlines()[-1].strip()[:110]
    return [name, *cells, refusal]


if __name__ == "__main__":
    if sys.argv[1:2] == ["--write"]:
        make, *options = TRIALS[sys.argv[2]]
        books.write(sys.argv[3], make(), **dict(*options))
        sys.exit()
    chosen = [name for name in TRIALS if any(words in name for words in sys.argv[1:] or [""])]
    with tempfile.TemporaryDirectory() as scratch:
        print_table(["Trial", *COMMANDS, "Said"], [])
        for name in chosen:
            print("| " + " | ".join(trial(name, Path(scratch))) + " |", flush=True)
