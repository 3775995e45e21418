"""The laws of gaps, services and vacations, as the command line spells them."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import sympy as sp

from symaoi.errors import InputError
from symaoi.queues.spelling import arithmetic, by_name, split

FORMS = (
    "geometric:3/10, deterministic:4, uniform:1,7 or pmf:1=1/2,4=1/2, or in continuous time like "
    "exponential:RATE, erlang:K,RATE, gamma:SHAPE,RATE or continuous-uniform:LEAST,GREATEST"
)
MAX_VALUE = 10**6
GAMMAS = ("exponential", "erlang", "gamma")

# The kinds that make time continuous, with the names of their parameters.
_CONTINUOUS = {
    "exponential": ("rate",),
    "erlang": ("number of phases", "rate"),
    "gamma": ("shape", "rate"),
    "continuous-uniform": ("least value", "greatest value"),
    "at-will": ("threshold",),
}
_ARITY = {"geometric": 1, "deterministic": 1, "uniform": 2}


@dataclass(frozen=True)
class Law:
    """`kind` is geometric (p), deterministic (value), uniform (least, greatest) or pmf (value, probability, …), or
    one that makes time continuous: exponential (rate), erlang or gamma (shape, rate), or continuous-uniform.

    The kind at-will (threshold) stands in place of a law of arrivals; see `Queue`.
    """

    kind: str
    parameters: tuple[sp.Expr, ...]

    @classmethod
    def of(cls, text: "str | Law", *, continuous: bool = False) -> "Law":
        """Read a law. For `continuous` time, deterministic and pmf are not held to whole numbers.

        >>> Law.of("erlang:2,3").mean, Law.of("pmf:0=1/2,1.5=1/2", continuous=True).mean
        (2/3, 3/4)
        """
        if isinstance(text, Law) and (continuous or text.kind not in ("deterministic", "pmf") or text._in_slots):
            return text
        kind, items = split(str(text), continuous)
        try:
            return cls(kind, _parameters(kind, items, continuous))
        except InputError as error:
            shown = re.sub(r"\s+", " ", str(text)).strip()
            raise InputError(f"{shown if len(shown) < 60 else shown[:57] + '...'}: {error.cause}") from None

    def __str__(self) -> str:
        items = [f"{v}={p}" for v, p in self.masses] if self.kind == "pmf" else map(str, self.parameters)
        return f"{self.kind}:{','.join(items)}".replace(" ", "")

    def at(self, values: Mapping[str, sp.Expr]) -> "Law":
        """The law with values for the symbols of these names. They are checked only when its text is read."""
        law = Law(self.kind, tuple(by_name(each, values) for each in self.parameters))
        if any(each.has(sp.zoo, sp.nan) for each in law.parameters):
            raise InputError(f"{self} divides by 0")
        return law

    @cached_property
    def symbols(self) -> frozenset[sp.Symbol]:
        return frozenset().union(*(each.free_symbols for each in self.parameters))

    @cached_property
    def _in_slots(self) -> bool:
        return all(value.is_integer and value != 0 for value, _ in self.masses)

    @property
    def has_density(self) -> bool:
        return self.kind in (*GAMMAS, "continuous-uniform")

    @property
    def is_listed(self) -> bool:
        """Whether `masses` can list it."""
        return self.kind in ("deterministic", "pmf") or (self.kind == "uniform" and not self.symbols)

    @cached_property
    def masses(self) -> tuple[tuple[sp.Expr, sp.Expr], ...]:
        """The (value, probability) pairs."""
        if self.kind == "pmf":
            return tuple(zip(self.parameters[::2], self.parameters[1::2]))
        if self.kind == "deterministic":
            return ((self.parameters[0], sp.S.One),)
        least, greatest = map(int, self.parameters)
        share = sp.Rational(1, greatest - least + 1)
        return tuple((sp.Integer(value), share) for value in range(least, greatest + 1))

    @property
    def shape_and_rate(self) -> tuple[sp.Expr, sp.Expr]:
        """An exponential, Erlang or gamma law as a gamma law."""
        return sp.S.One if self.kind == "exponential" else self.parameters[0], self.parameters[-1]

    @cached_property
    def mean(self) -> sp.Expr:
        if self.kind == "at-will":
            raise InputError("an at-will source has no rate of its own: its gaps depend on the service")
        if self.kind in GAMMAS:
            shape, rate = self.shape_and_rate
            return shape / rate
        if self.kind == "pmf":
            return sp.Add(*(value * mass for value, mass in self.masses))
        return 1 / self.parameters[0] if self.kind == "geometric" else (self.parameters[0] + self.parameters[-1]) / 2

    @property
    def support(self) -> tuple[sp.Expr, sp.Expr]:
        """The least and the greatest value."""
        if self.kind in GAMMAS:
            return sp.S.Zero, sp.oo
        if self.kind == "geometric":
            return sp.S.One, sp.S.One if self.parameters[0] == 1 else sp.oo
        values = self.parameters[::2] if self.kind == "pmf" else self.parameters
        return values[0], values[-1]


def makes_time_continuous(law: str | Law) -> bool:
    return (law.kind if isinstance(law, Law) else split(law)[0]) in _CONTINUOUS


def _parameters(kind: str, items: list[str], continuous: bool) -> tuple[sp.Expr, ...]:
    if kind in _CONTINUOUS:
        return _continuous(kind, items)
    if kind == "pmf" and items and all(item.count("=") == 1 for item in items):
        pairs = (item.split("=") for item in items)
        return _listed([(_nonnegative(v, "value") if continuous else _whole(v), arithmetic(p)) for v, p in pairs])
    if kind == "poisson":
        raise InputError("only arrivals can be Poisson; for a time with no memory, write exponential:RATE")
    if len(items) != _ARITY.get(kind):
        raise InputError(f"a law looks like {FORMS}")
    if kind == "geometric":
        p = arithmetic(items[0])
        if p.is_number and not 0 < p <= 1:
            raise InputError(f"the probability must lie in (0, 1], and {p} does not")
        return (p,)
    if kind == "deterministic":
        return (_positive(items[0], "value") if continuous else _whole(items[0]),)
    try:
        least, greatest = map(_whole, items)
    except InputError as error:
        raise InputError(f"{error.cause}; the law on a whole interval is continuous-uniform") from None
    if (greatest - least).is_negative:
        raise InputError("the least value comes first")
    return least, greatest


def _continuous(kind: str, items: list[str]) -> tuple[sp.Expr, ...]:
    names = _CONTINUOUS[kind]
    if len(items) != len(names):
        raise InputError(f"{kind} takes the {' and the '.join(names)} after a colon")
    if kind == "erlang":
        phases = _number(items[0], integer=True)
        if not phases.is_integer or phases.is_nonpositive:
            raise InputError(f"the number of phases must be one of 1, 2, ..., not {phases}; gamma takes any shape")
        return phases, _positive(items[1], "rate")
    values = tuple(map(_positive if kind in GAMMAS else _nonnegative, items, names))
    if kind == "continuous-uniform" and (values[1] - values[0]).is_nonpositive:
        raise InputError("the least value comes first, and must be below the greatest")
    return values


def _number(text: str, **assumptions: bool) -> sp.Expr:
    """A number, or an expression whose names are positive."""
    value = arithmetic(text)
    return value.xreplace({each: sp.Symbol(each.name, positive=True, **assumptions) for each in value.free_symbols})


def _positive(text: str, name: str) -> sp.Expr:
    if (value := _number(text)).is_nonpositive:
        raise InputError(f"the {name} must be positive, and {value} is not")
    return value


def _nonnegative(text: str, name: str) -> sp.Expr:
    if (value := _number(text)).is_negative:
        raise InputError(f"the {name} must be 0 or more, and {value} is not")
    return value


def _whole(text: str) -> sp.Expr:
    value = _number(text, integer=True)
    if value.is_number and value < 1:
        raise InputError(f"the support must start at 1 or above, and it holds {value}")
    if not value.is_integer:
        raise InputError(f"values are whole numbers of slots, and {value} is not")
    if value.is_number and value > MAX_VALUE:
        raise InputError(f"values above {MAX_VALUE:,} slots are not supported")
    return value


def _listed(pairs: list[tuple[sp.Expr, sp.Expr]]) -> tuple[sp.Expr, ...]:
    if len({value for value, _ in pairs}) < len(pairs):
        raise InputError("a value is listed twice")
    if negative := [mass for _, mass in pairs if mass.is_negative]:
        raise InputError(f"the probability {negative[0]} is negative")
    if (total := sp.cancel(sp.Add(*(mass for _, mass in pairs)))) != 1:
        raise InputError(f"the probabilities sum to {total}, not to 1")
    if all(value == 0 or mass == 0 for value, mass in pairs):
        raise InputError("some value must be above 0")
    pairs.sort(key=lambda pair: sp.default_sort_key(pair[0]))
    return tuple(each for pair in pairs if pair[1] != 0 for each in pair)
