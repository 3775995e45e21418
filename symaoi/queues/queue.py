"""Descriptions of queues, and the conventions for reading an age."""

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import sympy as sp

from symaoi.errors import InputError
from symaoi.queues.laws import Law, makes_time_continuous
from symaoi.queues.spelling import as_gaps, by_name, number

DISCIPLINES = ("fcfs", "lcfs", "infinite", "blocking", "replace")

# What each convention adds to the peak and to the average age read at the start of a slot.
CONVENTIONS = {
    "slot-start": {"peak": Fraction(0), "average": Fraction(0)},
    "slot-end": {"peak": Fraction(1), "average": Fraction(1)},
    "sawtooth": {"peak": Fraction(1), "average": Fraction(1, 2)},
}


class Unsettled(InputError):
    """The age of the queue grows for ever."""


def offsets(convention: str, continuous: bool = False) -> dict[str, Fraction]:
    """In `continuous` time the age is a sawtooth already, so nothing is added."""
    if convention not in CONVENTIONS:
        raise InputError(f"the convention must be one of {', '.join(CONVENTIONS)}, not {convention!r}")
    if continuous and convention == "slot-end":
        raise InputError("the slot-end convention needs slots, and this queue runs in continuous time")
    return CONVENTIONS["slot-start" if continuous else convention]


def threshold_of(at: Any, symbols: Iterable[sp.Symbol] = ()) -> sp.Expr:
    """The age at which a tail is taken. A name in it means the one of `symbols` that has that name."""
    value = by_name(number(at), {each.name: each for each in symbols})
    if value.is_negative or (value.is_number and not (value.is_Rational and value <= 10**18)):
        raise InputError(f"a tail is taken at a fraction or a decimal from 0 to 10^18, not at {at}")
    return value


def share_of(share: Any) -> sp.Rational:
    """The share of time that a quantile covers."""
    if not ((value := number(share)).is_Rational and 0 < value < 1):
        raise InputError(f"a quantile's share lies strictly between 0 and 1, as 0.99 or 99% does, and {share} does not")
    return value


def sawtooth_level(at: sp.Expr, convention: str) -> sp.Expr:
    """In slots, the age that the convention reads is above `at` exactly while the sawtooth is above this level."""
    if not at.is_Rational:
        raise InputError(f"in slots the tail is taken at a number, not at {at}")
    return at if convention == "sawtooth" else sp.floor(at) + int(convention == "slot-start")


@dataclass(frozen=True, init=False)
class Queue:
    """`fcfs` (with or without vacations), preemptive `lcfs`, `infinite` servers, `blocking`, which drops what arrives
    during a service, or `replace`, which keeps the newest arrival in its one waiting place.

    Time is continuous if a law is. So it is with the arrivals `at-will:THRESHOLD`: after a delivery whose service
    took S, the source waits (THRESHOLD - S)⁺ and sends a fresh packet. No packet then meets another, so the
    discipline makes no difference.

    >>> print(Queue("fcfs", "geometric:0.3", "deterministic:2"))
    fcfs, arrivals geometric:3/10, service deterministic:2
    >>> Queue("blocking", "exponential:2", "deterministic:3/2").continuous
    True
    """

    discipline: str
    arrivals: Law
    service: Law
    vacation: Law | None

    def __init__(
        self, discipline: str, arrivals: str | Law, service: str | Law, vacation: str | Law | None = None
    ) -> None:
        arrivals = as_gaps(arrivals) if isinstance(arrivals, str) else arrivals
        laws = {"arrivals": arrivals, "service": service, "vacation": vacation}
        vars(self)["discipline"] = discipline = discipline.strip().lower()
        if discipline not in DISCIPLINES:
            raise InputError(f"the queue must be one of {', '.join(DISCIPLINES)}, not {discipline!r}")
        continuous = any(makes_time_continuous(law) for law in laws.values() if law)
        for role, law in laws.items():
            try:
                absent = law is None and role == "vacation"
                vars(self)[role] = None if absent else Law.of(law or "", continuous=continuous)
            except InputError as error:
                raise InputError(f"{role} {error.cause}") from None
        if self.symbols:  # A name that is whole or positive in one place is so in all.
            named = {each.name: each for each in sorted(self.symbols, key=lambda each: len(each.assumptions0))}
            vars(self).update({role: law.at(named) for role, law in zip(laws, self.laws)})
        if vacation is not None and discipline != "fcfs":
            raise InputError(f"vacations apply to fcfs only, not to {discipline}")
        if any(law.kind == "at-will" for law in self.laws[1:]):
            raise InputError("at-will describes arrivals only")
        if vacation is not None and self.at_will:
            raise InputError("vacations do not apply to an at-will source")
        if not self.at_will:
            self._check_that_the_age_settles()

    def _check_that_the_age_settles(self) -> None:
        load = sp.cancel(self.service.mean / self.arrivals.mean)
        if self.discipline == "fcfs" and (load - 1).is_nonnegative:
            raise Unsettled(f"the queue is unstable: its load rho = E[S]/E[X] is {load}, and must be below 1")
        if self.discipline == "lcfs" and not self.symbols:
            shortest, longest_gap = self.service.support[0], self.arrivals.support[1]
            if shortest > longest_gap or (shortest == longest_gap and any(law.has_density for law in self.laws)):
                raise Unsettled("P[S <= X] = 0: every packet is preempted, so the age grows for ever")

    @property
    def continuous(self) -> bool:
        return any(map(makes_time_continuous, self.laws))

    @property
    def at_will(self) -> bool:
        return self.arrivals.kind == "at-will"

    @property
    def threshold(self) -> sp.Expr:
        if not self.at_will:
            raise InputError(f"only an at-will source has a threshold, and the arrivals are {self.arrivals}")
        return self.arrivals.parameters[0]

    @property
    def pace(self) -> float:
        """The mean gap between packets; for an at-will source, between half of it and all of it."""
        return float(max(self.threshold, self.service.mean) if self.at_will else self.arrivals.mean)

    def duration(self, slots: int) -> float:
        """How long a run of `slots` lasts. Continuous time has no unit of its own, so there a slot is one `pace`."""
        if not self.continuous:
            return slots
        for law in self.laws:
            size = law.parameters[0] if law.kind == "at-will" else law.mean
            if size != 0 and not 1e-15 <= size <= 1e15:
                raise InputError(f"the mean of {law} is too {'long' if size > 1 else 'short'} to simulate")
        return slots * self.pace

    @property
    def laws(self) -> list[Law]:
        return [law for law in (self.arrivals, self.service, self.vacation) if law]

    @property
    def symbols(self) -> frozenset[sp.Symbol]:
        return frozenset().union(*(law.symbols for law in self.laws))

    def __str__(self) -> str:
        return ", ".join([self.discipline, *map("{} {}".format, ("arrivals", "service", "vacation"), self.laws)])
