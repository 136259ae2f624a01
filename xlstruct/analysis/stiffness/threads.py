"""Keeping thin matrix products on one core.

BLAS shares out work that is too little to gain by it. Its threads then wait on each other, and
where another program has a core, a banded factorisation takes twenty times as long.
"""

from contextlib import AbstractContextManager, nullcontext
from functools import cache
from typing import Any

_NEVER_SHARED = 100_000  # entries


def one_thread(entries: int) -> AbstractContextManager[Any]:
    """For work on an array of so many entries."""
    return _pools().limit(limits=1, user_api="blas") if entries > _NEVER_SHARED else nullcontext()


@cache
def _pools() -> Any:
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController()
