"""Results that all visitors share."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from typing import Generic, TypeVar

T = TypeVar("T")

_POLL_SECONDS = 0.25


class SharedCache(Generic[T]):
    """Keeps the `size` values used last. Of many who ask for one at once, only the first makes it."""

    def __init__(self, size: int) -> None:
        self._size = size
        self._values: OrderedDict[Hashable, T] = OrderedDict()
        self._in_the_making: dict[Hashable, threading.Event] = {}
        self._lock = threading.Lock()

    def get(self, key: Hashable, make: Callable[[], T], waiting: Callable[[], None] = lambda: None) -> T:
        """`key` must say all that `make` depends on. `waiting` is called now and then during a wait."""
        while True:
            with self._lock:
                if key in self._values:
                    self._values.move_to_end(key)
                    return self._values[key]
                done = self._in_the_making.get(key)
                if done is None:
                    done = self._in_the_making[key] = threading.Event()
                    break
            # If its maker fails or leaves, one of those who wait takes over.
            while not done.wait(_POLL_SECONDS):
                waiting()
        try:
            value = make()
            with self._lock:
                self._values[key] = value
                if len(self._values) > self._size:
                    self._values.popitem(last=False)
            return value
        finally:
            with self._lock:
                del self._in_the_making[key]
            done.set()
