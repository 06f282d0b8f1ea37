"""Who computes first. Pages go before drafts, and drafts before the band of other seeds."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager


class Activity:
    """Work that others give way to. A piece older than `most_seconds` has to share the processor."""

    def __init__(self, most_seconds: float) -> None:
        self._most_seconds = most_seconds
        self._deadlines: dict[object, float] = {}
        self._changed = threading.Condition()

    @contextmanager
    def running(self) -> Iterator[None]:
        token = object()
        with self._changed:
            self._deadlines[token] = time.monotonic() + self._most_seconds
        try:
            yield
        finally:
            with self._changed:
                del self._deadlines[token]
                self._changed.notify_all()

    def wait(self, until: float) -> bool:
        """Sleep while there is such work; false if there still is at `until`, by `time.monotonic`."""
        if not self._deadlines:
            return True
        with self._changed:
            while (end := max(self._deadlines.values(), default=0.0)) > (now := time.monotonic()):
                if now >= until:
                    return False
                self._changed.wait(min(end, until) - now)
        return True


PAGES = Activity(most_seconds=1.0)
DRAFTS = Activity(most_seconds=1.0)
