"""Doing one piece of work on a workbook, or on many at once, with one process to a core."""

import gc
import glob
import os
import signal
import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

from xlstruct.cli.messages import INTERRUPTED, REFUSED, refusal

_MOST_WORKERS = 60  # Windows allows no more


class Job(NamedTuple):
    model: Path
    output: Path | None = None


class Done(NamedTuple):
    code: int
    said: str = ""
    problems: str = ""


Progress = Callable[[str], None]
Work = Callable[[Job, Progress], Done]


def workbooks(places: Sequence[Path]) -> list[Path]:
    """Each once, however often it is named."""
    from xlstruct.model import ModelError

    found = [path for place in places for path in _workbooks(place)]
    if not found:
        raise ModelError(f"There is no .xlsx or .xlsm workbook in {', '.join(map(str, places))}.")
    return list({os.path.realpath(path): path for path in found}.values())


def _workbooks(place: Path) -> list[Path]:
    """A workbook itself, those in a folder, or those that match: Windows leaves * to us."""
    from xlstruct.model import ModelError

    if os.path.isdir(place):
        try:
            paths = list(place.iterdir())
        except OSError as error:
            raise ModelError(f"The folder {place} could not be read ({error.strerror}).") from error
    elif {"*", "?"} & set(str(place)) and not os.path.exists(place):
        paths = list(map(Path, glob.glob(str(place).replace("[", "[[]"))))
    else:
        return [place]
    return [
        path
        for path in sorted(paths)
        if path.suffix.lower() in (".xlsx", ".xlsm") and not path.name.startswith(("~$", "."))
    ]


def do(work: Work, jobs: Sequence[Job], verdicts: Mapping[int, str]) -> int:
    """Returns the worst exit code. `verdicts` are the words for each code, where there are many."""
    if len(jobs) > 1:
        return _do_many(work, jobs, {**verdicts, REFUSED: "refused"})
    try:
        done = _attempt(work, jobs[0], _show_stage)
    finally:
        _show_stage("")
    if done.said:
        print(done.said)
    if done.problems:
        print(done.problems, file=sys.stderr)
    return done.code


def _attempt(work: Work, job: Job, progress: Progress) -> Done:
    try:
        return work(job, progress)
    except MemoryError:
        pass  # its traceback holds all that filled the memory, so nothing can be done in here
    except Exception as error:
        return Done(REFUSED, problems=refusal(error))
    gc.collect()
    return Done(REFUSED, problems=refusal(MemoryError()))


def _show_stage(stage: str) -> None:
    if sys.stderr.isatty():
        print(f"\r{stage + '...' * bool(stage):50.50}\r", end="", file=sys.stderr, flush=True)


def _do_many(work: Work, jobs: Sequence[Job], verdicts: Mapping[int, str]) -> int:
    from tqdm import tqdm

    codes = []
    with tqdm(total=len(jobs), unit="book", disable=None, leave=False) as bar:
        for job, done in _in_parallel(work, jobs):
            if done.code == INTERRUPTED:
                raise KeyboardInterrupt
            codes.append(done.code)
            bar.write(f"{job.model}: {verdicts[done.code]}")
            if done.problems:
                named = done.problems.startswith(str(job.model))
                bar.write(f"{job.model}: " * (not named) + done.problems, file=sys.stderr)
            bar.update()
    print(", ".join(f"{codes.count(code)} {verdicts[code]}" for code in sorted(set(codes))))
    return max(codes)


def _in_parallel(work: Work, jobs: Sequence[Job]) -> Iterator[tuple[Job, Done]]:
    """A worker that dies takes its pool with it, so what was left then runs a pool to a job."""
    from concurrent.futures import ProcessPoolExecutor, as_completed
    from concurrent.futures.process import BrokenProcessPool
    from multiprocessing import get_context

    for variable in ("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
        os.environ.setdefault(variable, "1")
    cores = len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1
    workers = min(len(jobs), cores, _MOST_WORKERS)
    pool = ProcessPoolExecutor(workers, get_context("spawn"), _Worker.start)
    broken = []
    try:
        with _interrupts_held():
            futures = {pool.submit(_Worker.do, work, job): job for job in jobs}
        for future in as_completed(futures):
            try:
                yield futures[future], future.result()
            except BrokenProcessPool:
                broken.append(futures[future])
    finally:
        pool.shutdown(cancel_futures=True)
    for job in broken:
        if len(jobs) == 1:
            yield job, Done(REFUSED, problems="It was stopped, perhaps for lack of memory.")
        else:
            yield from _in_parallel(work, [job])


@contextmanager
def _interrupts_held() -> Iterator[None]:
    """A worker inherits this, or Ctrl+C as it starts would make it print a traceback."""
    _hold_interrupts(True)
    try:
        yield
    finally:
        _hold_interrupts(False)


def _hold_interrupts(hold: bool) -> None:
    if sys.platform != "win32":
        signal.pthread_sigmask(signal.SIG_BLOCK if hold else signal.SIG_UNBLOCK, {signal.SIGINT})


class _Worker:
    """Ctrl+C reaches every process. A worker drops the workbook under way and begins no other."""

    is_busy = is_interrupted = False

    @classmethod
    def start(cls) -> None:
        signal.signal(signal.SIGINT, cls._interrupt)
        _hold_interrupts(False)

    @classmethod
    def _interrupt(cls, *_: Any) -> None:
        cls.is_interrupted = True
        if cls.is_busy:
            raise KeyboardInterrupt

    @classmethod
    def do(cls, work: Work, job: Job) -> Done:
        try:
            cls.is_busy = True
            return Done(INTERRUPTED) if cls.is_interrupted else _attempt(work, job, lambda _: None)
        except KeyboardInterrupt:
            return Done(INTERRUPTED)
        finally:
            cls.is_busy = False
