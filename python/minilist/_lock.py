"""The one lock around the library, and what becomes of it at a fork and at exit.

Nodes move between lists and lazy sequences read several, so a call cannot tell which lists it
will touch. The lock is held through callbacks: a list is then busy only to the thread that made
it so.
"""

import atexit
import os
import threading
from ctypes import c_ulong, py_object, pythonapi

LOCK = threading.RLock()
_EXIT_TRIES = 10
_EXIT_WAIT_SECONDS = 0.1


class Holder:
    """The last thread to make a call that could run Python code."""

    thread = 0


HOLDER = Holder()


def _take_from_lost_thread() -> None:
    LOCK._at_fork_reinit()  # type: ignore[attr-defined]


def _after_fork() -> None:
    if LOCK.acquire(blocking=False):
        LOCK.release()
    else:
        _take_from_lost_thread()


class _LastAtExit:
    """Takes the lock for good once `atexit` drops it, which is after every exit handler.

    Python ends a daemon thread by unwinding its stack, and unwinding through the library aborts
    the process. So no other thread may be inside it when the interpreter starts to finalize.
    """

    def __del__(self) -> None:
        if not _is_exiting():
            return
        for _ in range(_EXIT_TRIES):
            if LOCK.acquire(timeout=_EXIT_WAIT_SECONDS):
                return
            pythonapi.PyThreadState_SetAsyncExc(c_ulong(HOLDER.thread), py_object(SystemExit))
        _take_from_lost_thread()
        LOCK.acquire()


def _is_exiting() -> bool:
    """False if the handlers were only cleared, or run early."""
    return not threading.main_thread().is_alive()


atexit.register(id, _LastAtExit())
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_after_fork)
