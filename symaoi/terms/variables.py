"""Integer-valued random variables. Each is a SymPy symbol that carries its law."""

from collections.abc import Mapping
from typing import Any

import sympy as sp

from symaoi.errors import InputError
from symaoi.terms.claims import exact, expression, float_hint


class RandomVariable(sp.Symbol):
    """A variable with an arbitrary law on `start`, `start` + 1, …; `start` is 1 or 0."""

    __slots__ = ("parameters", "start")
    parameters: tuple[sp.Expr, ...]
    start: int

    def __new__(cls, name: str, *, start: int = 1) -> "RandomVariable":
        if start not in (0, 1):
            raise InputError(f"the random variable {name} must start at 0 or 1, not at {start}")
        return cls._make(name, start, ())

    @classmethod
    def _make(cls, name: str, start: int, parameters: tuple[sp.Expr, ...]) -> Any:
        if not isinstance(name, str) or not name:
            raise InputError(f"a random variable needs a name in quotes first, not {name!r}")
        if any(parameter.has(RandomVariable) for parameter in parameters):
            raise InputError(f"the law of {name} may not depend on a random variable")
        sign = {"positive": True} if start else {"nonnegative": True}
        variable = sp.Symbol.__xnew__(cls, name, integer=True, **sign)
        variable.start, variable.parameters = start, parameters
        return variable

    def with_parameters(self, parameters: tuple[sp.Expr, ...]) -> "RandomVariable":
        """The variable of the same name and family with other parameters."""
        return self if parameters == self.parameters else self._make(self.name, self.start, parameters)

    def _hashable_content(self) -> tuple[Any, ...]:
        return (self.name, self.start, *self.parameters)

    def __reduce_ex__(self, protocol: Any) -> tuple[Any, ...]:
        return self._make, (self.name, self.start, self.parameters)

    @property
    def free_symbols(self) -> set[sp.Basic]:
        return {self}.union(*(parameter.free_symbols for parameter in self.parameters))

    def _eval_subs(self, old: sp.Basic, new: sp.Basic) -> "RandomVariable":
        return self.with_parameters(tuple(parameter._subs(old, new) for parameter in self.parameters))


class Geometric(RandomVariable):
    """P[X = x] = p (1 - p)^(x - 1) on 1, 2, …. Using it adds the hypothesis 0 < p ≤ 1."""

    __slots__ = ()

    def __new__(cls, name: str, p: Any) -> "Geometric":
        p = exact(expression(p))
        if p.is_Rational and not 0 < p <= 1:
            raise InputError(f"the parameter of the geometric variable {name} must lie in (0, 1], not at {p}")
        return cls._make(name, 1, (p,))

    @property
    def p(self) -> sp.Expr:
        return self.parameters[0]


class Finite(RandomVariable):
    """A variable with listed values and probabilities: `Finite("S", {1: p, 4: 1 - p})`.

    Using it adds the hypotheses that no value lies below `start` and no probability below 0.
    """

    __slots__ = ()

    def __new__(cls, name: str, masses: Mapping[Any, Any], *, start: int = 1) -> "Finite":
        pairs = [(exact(expression(value)), exact(expression(mass))) for value, mass in masses.items()]
        for value, mass in pairs:
            if not value.is_integer or (value - start).is_negative:
                raise InputError(f"the values of {name} must be integers from {start} on; {value} is not")
            if mass.is_negative:
                raise InputError(f"{name} has the negative probability {mass}")
        total = sp.cancel(sp.Add(*(mass for _, mass in pairs)))
        if total != 1:
            raise InputError(f"the probabilities of {name} sum to {total}, not to 1{float_hint(total)}")
        pairs.sort(key=lambda pair: sp.default_sort_key(pair[0]))
        return cls._make(name, RandomVariable(name, start=start).start, sum(pairs, ()))

    @property
    def masses(self) -> tuple[tuple[sp.Expr, sp.Expr], ...]:
        """The (value, probability) pairs."""
        return tuple(zip(self.parameters[::2], self.parameters[1::2]))
