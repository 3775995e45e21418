"""Descriptions of slotted queues, and the conventions for reading an age."""

from dataclasses import dataclass
from fractions import Fraction

import sympy as sp

from symaoi.errors import InputError
from symaoi.queues.laws import Law

DISCIPLINES = ("fcfs", "lcfs", "infinite")

# What each convention adds to the peak and to the average age read at the start of a slot.
CONVENTIONS = {
    "slot-start": {"peak": Fraction(0), "average": Fraction(0)},
    "slot-end": {"peak": Fraction(1), "average": Fraction(1)},
    "sawtooth": {"peak": Fraction(1), "average": Fraction(1, 2)},
}


def offsets(convention: str) -> dict[str, Fraction]:
    if convention not in CONVENTIONS:
        raise InputError(f"the convention must be one of {', '.join(CONVENTIONS)}, not {convention!r}")
    return CONVENTIONS[convention]


@dataclass(frozen=True, init=False)
class Queue:
    """`fcfs` (with or without vacations), preemptive `lcfs`, or `infinite` servers.

    >>> print(Queue("fcfs", "geometric:0.3", "deterministic:2"))
    fcfs, arrivals geometric:3/10, service deterministic:2
    """

    discipline: str
    arrivals: Law
    service: Law
    vacation: Law | None

    def __init__(
        self, discipline: str, arrivals: str | Law, service: str | Law, vacation: str | Law | None = None
    ) -> None:
        laws = {"arrivals": arrivals, "service": service, "vacation": vacation}
        vars(self)["discipline"] = discipline = discipline.strip().lower()
        if discipline not in DISCIPLINES:
            raise InputError(f"the queue must be one of {', '.join(DISCIPLINES)}, not {discipline!r}")
        for role, law in laws.items():
            try:
                vars(self)[role] = None if law is None and role == "vacation" else Law.of(law or "")
            except InputError as error:
                raise InputError(f"{role} {error.cause}") from None
        if vacation is not None and discipline != "fcfs":
            raise InputError(f"vacations apply to fcfs only, not to {discipline}")
        load = sp.cancel(self.service.mean / self.arrivals.mean)
        if discipline == "fcfs" and (load - 1).is_nonnegative:
            raise InputError(f"the queue is unstable: its load rho = E[S]/E[X] is {load}, and must be below 1")
        if discipline == "lcfs" and not self.symbols and self.service.support[0] > self.arrivals.support[1]:
            raise InputError("P[S <= X] = 0: every packet is preempted, so the age grows for ever")

    @property
    def laws(self) -> list[Law]:
        return [law for law in (self.arrivals, self.service, self.vacation) if law]

    @property
    def symbols(self) -> frozenset[sp.Symbol]:
        return frozenset().union(*(law.symbols for law in self.laws))

    def __str__(self) -> str:
        return ", ".join([self.discipline, *map("{} {}".format, ("arrivals", "service", "vacation"), self.laws)])
