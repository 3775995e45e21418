"""Laws on 1, 2, … as the command line spells them."""

import re
from dataclasses import dataclass
from functools import cached_property

import sympy as sp

from symaoi.errors import InputError
from symaoi.terms.arithmetic import arithmetic

FORMS = "geometric:3/10, deterministic:4, uniform:1,7 or pmf:1=1/2,4=1/2"
MAX_VALUE = 10**6
_ARITY = {"geometric": 1, "deterministic": 1, "uniform": 2}
_ALIASES = {"bernoulli": "geometric", "constant": "deterministic"}


@dataclass(frozen=True)
class Law:
    """`kind` is geometric (p), deterministic (n), uniform (least, greatest) or pmf (value, probability, …)."""

    kind: str
    parameters: tuple[sp.Expr, ...]

    @classmethod
    def of(cls, text: "str | Law") -> "Law":
        if isinstance(text, Law):
            return text
        kind, _, rest = (part.strip() for part in str(text).partition(":"))
        kind, items = _ALIASES.get(kind.lower(), kind.lower()), rest.rstrip(", ").split(",")
        try:
            if kind == "pmf" and all(item.count("=") == 1 for item in items):
                pairs = [(_whole(value), arithmetic(mass)) for value, mass in (item.split("=") for item in items)]
                return cls(kind, _listed(pairs))
            if not rest or len(items) != _ARITY.get(kind):
                raise InputError(f"a law looks like {FORMS}")
            if kind == "geometric":
                p = arithmetic(items[0])
                if p.is_number and not 0 < p <= 1:
                    raise InputError(f"the probability must lie in (0, 1], and {p} does not")
                return cls(kind, (p,))
            ends = tuple(map(_whole, items))
            if (ends[-1] - ends[0]).is_negative:
                raise InputError("the least value comes first")
            return cls(kind, ends)
        except InputError as error:
            shown = re.sub(r"\s+", " ", str(text)).strip()
            raise InputError(f"{shown if len(shown) < 60 else shown[:57] + '...'}: {error.cause}") from None

    def __str__(self) -> str:
        items = [f"{v}={p}" for v, p in self.masses] if self.kind == "pmf" else map(str, self.parameters)
        return f"{self.kind}:{','.join(items)}".replace(" ", "")

    @cached_property
    def symbols(self) -> frozenset[sp.Symbol]:
        return frozenset().union(*(each.free_symbols for each in self.parameters))

    @property
    def is_listed(self) -> bool:
        """Whether `masses` can list it."""
        return self.kind != "geometric" and not (self.kind == "uniform" and self.symbols)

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

    @cached_property
    def mean(self) -> sp.Expr:
        if self.kind == "pmf":
            return sp.Add(*(value * mass for value, mass in self.masses))
        return 1 / self.parameters[0] if self.kind == "geometric" else (self.parameters[0] + self.parameters[-1]) / 2

    @property
    def support(self) -> tuple[sp.Expr, sp.Expr]:
        """The least and the greatest value."""
        if self.kind == "geometric":
            return sp.S.One, sp.S.One if self.parameters[0] == 1 else sp.oo
        values = self.parameters[::2] if self.kind == "pmf" else self.parameters
        return values[0], values[-1]


def _whole(text: str) -> sp.Expr:
    value = arithmetic(text)
    value = value.xreplace({each: sp.Symbol(each.name, integer=True, positive=True) for each in value.free_symbols})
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
    pairs.sort(key=lambda pair: sp.default_sort_key(pair[0]))
    return tuple(each for pair in pairs if pair[1] != 0 for each in pair)
