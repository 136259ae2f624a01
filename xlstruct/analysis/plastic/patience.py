"""Waiting for a long call into compiled code, which does not itself heed Ctrl+C."""

from collections.abc import Callable
from concurrent.futures import Future, wait
from threading import Thread
from typing import TypeVar

Answer = TypeVar("Answer")


def interruptibly(work: Callable[[], Answer]) -> Answer:
    """After an interruption the work is abandoned, and ends with the program at the latest."""
    outcome: Future[Answer] = Future()

    def run() -> None:
        try:
            outcome.set_result(work())
        except Exception as error:
            outcome.set_exception(error)

    Thread(target=run, daemon=True).start()
    while not outcome.done():
        wait([outcome], timeout=0.2)  # on Windows a wait with no end cannot be interrupted
    return outcome.result()
