"""What the prover answers."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal

import sympy as sp
from sympy.logic.boolalg import Boolean

from symaoi.terms import Claim

Status = Literal["proved", "conditional", "refuted", "tested", "undecided", "assumed", "defined"]


@dataclass(frozen=True)
class Worked:
    """One line of working, taken from the proof that the kernel accepted."""

    reason: str
    claim: Claim
    case: tuple[Boolean, ...] = ()


@dataclass(frozen=True)
class Witness:
    """A point that meets every hypothesis and where the claim fails.

    `values` pairs a symbol with a number, an arbitrary function with a `Lambda`, and a random variable
    with its law (a `Finite` or `Geometric` of the same name), with an expression in other variables, or
    with the value that it takes. `derived` holds what the steps used then make of the model's quantities.
    A side that diverges is None; the other is then `nan` if it divides by 0.
    """

    values: tuple[tuple[Any, sp.Expr], ...]
    left: sp.Expr | None
    right: sp.Expr | None
    derived: tuple[tuple[sp.Expr, sp.Expr], ...] = ()


@dataclass(frozen=True)
class Verdict:
    """The outcome for one claim; docs/verdicts.md says what each `status` means."""

    status: Status
    claim: Claim
    given: tuple[Boolean, ...] = ()
    reason: str = ""
    denominators: tuple[sp.Expr, ...] = ()
    witness: Witness | None = None
    assumptions: tuple[str, ...] = ()
    _working: Callable[[], tuple[Worked, ...]] = field(default=tuple, repr=False, compare=False)
    _residual: Callable[[], sp.Expr | None] = field(default=lambda: None, repr=False, compare=False)

    @cached_property
    def residual(self) -> sp.Expr | None:
        """The left side less the right, for a refuted claim: in general if that is short, else at the witness."""
        return self._residual()

    @cached_property
    def worked(self) -> tuple[Worked, ...]:
        """How a proved claim checks out."""
        return self._working()

    def __bool__(self) -> bool:
        """True for `proved` and `conditional`, so that `assert prove(…)` can fail."""
        return self.status in ("proved", "conditional")
