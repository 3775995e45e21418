"""How the kernel says no, and the clock that stops a step which overruns."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from symaoi.kernel.term import Term


class Refused(Exception):
    """A rule does not apply. `about` holds the terms that the `{}` of the message stand for."""

    def __init__(self, message: str, *about: "Term") -> None:
        super().__init__(message)
        self.message, self.about = message, about


class Need(Refused):
    """A side condition that the hypotheses leave open. With `pole`, it is that a denominator is not 0."""

    def __init__(self, condition: "Term", *, pole: bool = False) -> None:
        super().__init__("the hypotheses do not settle whether {}", condition)
        self.condition, self.pole = condition, pole


class OutOfTime(Exception):
    pass


def check(condition: object, message: str, *about: "Term") -> None:
    """Like `assert`, but `python -O` keeps it."""
    if not condition:
        raise Refused(message, *about)


_deadline: ContextVar[float] = ContextVar("deadline", default=float("inf"))


@contextmanager
def time_limit(seconds: float) -> Iterator[None]:
    token = _deadline.set(min(_deadline.get(), time.monotonic() + seconds))
    try:
        yield
    finally:
        _deadline.reset(token)


def time_left() -> float:
    """The seconds that remain; raises once none do."""
    left = _deadline.get() - time.monotonic()
    if left <= 0:
        raise OutOfTime
    return left
