"""Keeping a second core busy while chores keep coming: when one child process has finished, the next takes over."""

import time
from collections.abc import Iterable
from contextlib import ExitStack

from symaoi.derivation.chores import Batch, Chore, Joining, meanwhile

_WORTHWHILE = 10  # chores
_PAUSE = 0.5  # Seconds from one child to the next, since each slows this process down for a while.


class Relay(ExitStack):
    """A child sees only what was there when it began, so the chores that come later wait for the next."""

    def __init__(self) -> None:
        super().__init__()
        self._batch: Batch | None = None
        self._began = -_PAUSE
        self._known: set[Chore] = set()
        self._waiting: list[Chore] = []
        self._shared: list[object] = []

    def start(self, chores: Iterable[Chore]) -> None:
        """Give these to a child now, however few they are."""
        self.join()
        self._batch, self._began = self.enter_context(meanwhile(chores, self._shared)), time.monotonic()

    def add(self, chore: Chore, shared: Iterable[object] = ()) -> None:
        """Keep it for the next child. Its value may point to the objects in `shared`."""
        if chore not in self._known:
            self._known.add(chore)
            self._waiting.append(chore)
            self._shared += shared

    def pass_on(self, pause: float = _PAUSE) -> None:
        """Start the next child, if the core is free and there is enough to do."""
        due = len(self._waiting) >= _WORTHWHILE and time.monotonic() - self._began >= pause
        if due and (self._batch is None or self._batch.is_over()):
            waiting, self._waiting = self._waiting, []
            self.start(waiting)

    def join(self, joining: Joining | None = None) -> None:
        """Wait for the child that is at work, as `Batch.wait` does."""
        if self._batch:
            self._batch.wait(joining)
            self._batch = None
            self.close()

    def finish(self, joining: Joining) -> None:
        """Do what no child has been given, and then join the last one."""
        while self._waiting:
            self._waiting.pop(0).attempt(joining)
            self.pass_on()
        self.join(joining)
