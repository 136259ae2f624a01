"""A long linear program does not keep Ctrl+C waiting."""

import _thread
from threading import Event

import pytest

from xlstruct.analysis.plastic.patience import interruptibly


def test_the_answer_or_the_error_comes_back():
    assert interruptibly(lambda: 7) == 7
    with pytest.raises(ZeroDivisionError):
        interruptibly(lambda: 1 / 0)


def test_an_interruption_does_not_wait_for_the_work():
    release, finished = Event(), Event()

    def work():
        _thread.interrupt_main()
        release.wait(30)
        finished.set()

    with pytest.raises(KeyboardInterrupt):
        interruptibly(work)
    assert not finished.is_set()
    release.set()
