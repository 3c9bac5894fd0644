"""Values of the library that are shared by threads, and that outlive a fork or a pickle."""

from __future__ import annotations

import os
import threading
import weakref
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, Generic, TypeVar

T = TypeVar("T")


class Kept(Generic[T]):
    """A value that one thread uses at a time, and that is made again wherever it is missing.

    A pickle holds only the function that makes it. The same design and options always give the same bytes.
    """

    def __init__(self, make: Callable[[], T]) -> None:
        self._make = make
        self._value: T | None = None
        self._lock = threading.RLock()
        self._is_in_use = False
        _ALL.add(self)

    @contextmanager
    def use(self) -> Iterator[T]:
        """Gives the value, once no other thread uses it. Ctrl-C ends that wait."""
        with self._lock:
            self._is_in_use = True
            try:
                if self._value is None:
                    self._value = self._make()
                yield self._value
            finally:
                self._is_in_use = False

    def reset_in_child(self) -> None:
        """Frees it from a thread that a forked process does not have, and that may have left it half changed."""
        self._lock = threading.RLock()
        if self._is_in_use:
            self._value, self._is_in_use = None, False

    def __reduce__(self) -> tuple[Any, ...]:
        return Kept, (self._make,)


_ALL: weakref.WeakSet[Kept[Any]] = weakref.WeakSet()


def _reset_all() -> None:
    for kept in list(_ALL):
        kept.reset_in_child()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_reset_all)
