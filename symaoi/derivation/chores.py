"""Slow work that a second core may do, with the same outcome as without one."""

import mmap
import os
import pickle
import select
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from ctypes import Structure, c_int, sizeof
from functools import cached_property
from typing import Generic, NamedTuple, TypeVar

from symaoi.derivation.carrying import Carrier
from symaoi.kernel.processes import child

T = TypeVar("T")
Joining = Callable[["Chore"], None]


def has_second_core() -> bool:
    return sys.platform == "linux" and len(os.sched_getaffinity(0)) > 1


class Chore(Generic[T]):
    """A value that is worked out once. Working it out changes nothing else."""

    def __init__(self, compute: Callable[[], T]) -> None:
        self.compute = compute

    @cached_property
    def value(self) -> T:
        return self.compute()

    @property
    def is_done(self) -> bool:
        return "value" in vars(self)

    def attempt(self, announce: Joining) -> None:
        """Work it out now, and leave any fault to whoever asks for the value."""
        announce(self)
        with suppress(Exception):
            _ = self.value


class Places(Structure):
    """How far a process and its child have come in one list, which they go through from its two ends."""

    _fields_ = (("parent", c_int), ("child", c_int))

    @classmethod
    def shared(cls, parent: int, child: int) -> "Places":
        """In memory that a fork shares."""
        places = cls.from_buffer(mmap.mmap(-1, sizeof(cls)))
        places.parent, places.child = parent, child
        return places


class Batch(NamedTuple):
    """Chores that a child process has been given. `wait` waits for their values, and `is_over` says that it need not.

    Given a function `joining`, `wait` first does chores itself until the two meet, and calls `joining` before each.
    """

    wait: Callable[..., None]
    is_over: Callable[[], bool]


@contextmanager
def meanwhile(chores: Iterable[Chore], shared: Sequence[object] = ()) -> Iterator[Batch]:
    """A child process does the chores while this lasts, from the last.

    A chore that fails is left undone, so whoever asks for its value meets the fault.
    The values may point to the objects in `shared`, which are not copied.
    """
    waiting = [each for each in dict.fromkeys(chores) if not each.is_done]
    places = Places.shared(-1, len(waiting))

    def join(joining: Joining | None = None) -> None:
        while joining and places.parent + 1 < places.child:
            places.parent += 1
            waiting[places.parent].attempt(joining)

    if not waiting or not has_second_core():
        yield Batch(join, lambda: not waiting)
        return
    ends, carrier = os.pipe(), Carrier(shared)
    with open(ends[0], "rb") as reader, open(ends[1], "wb") as writer:

        def work() -> None:
            done = {}
            while places.parent + 1 < places.child:
                places.child -= 1
                with suppress(Exception):
                    done[places.child] = carrier.packed(waiting[places.child].value)
            pickle.dump(done, writer)
            writer.flush()

        def wait(joining: Joining | None = None) -> None:
            join(joining)
            with suppress(EOFError, pickle.UnpicklingError):  # The child was killed, as for want of memory.
                for number, data in pickle.load(reader).items():
                    if not waiting[number].is_done:
                        waiting[number].value = carrier.unpacked(data)

        with child(work):
            writer.close()
            answer = select.poll()
            answer.register(reader, select.POLLIN)
            yield Batch(wait, lambda: bool(answer.poll(0)))
