"""What the names in a formula stand for."""

import re
from collections.abc import Callable
from copy import copy, deepcopy
from dataclasses import dataclass, field, fields, replace
from typing import Any

import sympy as sp

from symaoi.errors import InputError
from symaoi.notation import names
from symaoi.notation.names import LETTERS, Name
from symaoi.terms import RandomVariable, RealVariable
from symaoi.tex.source.tokens import Token


def key(name: Name) -> Name:
    """One spelling for each name."""
    sub, sup = (re.sub(r"\\text|\\mathrm|[\\{}\s]", "", each) for each in (name.sub, name.sup))
    return name._replace(sub=sub, sup=sup)


def written(name: Name) -> str:
    """The name of the SymPy symbol."""
    scripts = (
        mark + (text if text.isalnum() or text == "*" else f"{{{text}}}") for mark, text in zip("_^", name[2:4]) if text
    )
    return (f"\\{name.accent}{{{name.base}}}" if name.accent else name.base) + "".join(scripts) + name.primes


def in_latex(name: object) -> str:
    """A name or a symbol as a declaration spells it, with the backslashes of its Greek letters."""
    text = written(name) if isinstance(name, Name) else str(name)
    return re.sub(r"(?<![\\A-Za-z])[A-Za-z]+", lambda word: "\\" * (word[0] in LETTERS) + word[0], text)


class Supposed(str):
    """A doubt that bears on a proof too: the reader has supplied what may make the claim true."""


@dataclass
class Usage:
    """How a formula uses the names that nothing declares; a first reading gathers it for the second."""

    bare: set[Name] = field(default_factory=set)
    called: set[Name] = field(default_factory=set)
    numbers: set[Name] = field(default_factory=set)  # Used as values, declared or not.
    indexed: set[Name] = field(default_factory=set)  # Letters whose index a sum or a limit runs over.
    indices: dict[Name, set[str]] = field(default_factory=dict)  # For each letter, its subscripts that may be indices.
    general: set[Name] = field(default_factory=set)  # Letters whose general term a hypothesis speaks of.
    running: set[Name] = field(default_factory=set)  # The whole indices that hypotheses hold for all values of.
    single: dict[Name, set[str]] = field(default_factory=dict)  # For a letter, the indices that hypotheses hold at.
    at_a_point: dict[Any, Any] = field(default_factory=dict)  # For f(x) in a hypothesis on one x, that x.
    free: dict[str, set[Name]] = field(default_factory=dict)  # For each formula, the letters that nothing runs over.
    sets: set[Name] = field(default_factory=set)  # Those that an index runs over, and that are only named.
    run_over: set[Name] = field(default_factory=set)  # The indices of sums and products.
    on_integers: set[Any] = field(default_factory=set)  # The functions of which a hypothesis speaks at integers only.
    spans: dict[tuple[str, str], tuple[list[Token], list[Token]]] = field(default_factory=dict)  # Printed ranges.
    bounds: dict[Name, list[Any]] = field(default_factory=dict)  # The bounds that hypotheses put on each name.
    integers: set[Name] = field(default_factory=set)
    in_means: set[Name] = field(default_factory=set)
    outside: set[Name] = field(default_factory=set)
    constants: set[Name] = field(default_factory=set)  # Small letters in a mean.
    from_zero: set[Name] = field(default_factory=set)
    real: set[Name] = field(default_factory=set)  # With a range that is not one of integers, such as (0, 1).
    not_counts: set[Name] = field(default_factory=set)  # With a range, such as S > 0, that a real-valued law may have.
    tested_at_zero: set[Name] = field(default_factory=set)  # As in P[S = 0], which would be idle if S started at 1.
    nonnegative: set[Name] = field(default_factory=set)
    spread: set[Name] = field(default_factory=set)  # Said to lie in an interval or a set of reals, as laws are stated.
    alone: set[Name] = field(default_factory=set)  # All that can be random in some mean.
    known_values: set[Name] = field(default_factory=set)  # Conditioned on, so that they may stand outside a mean too.
    summed: set[Name] = field(default_factory=set)  # Letters whose terms are random, and that a sum runs over.
    counts: set[Name] = field(default_factory=set)  # The numbers of terms in such sums, which are whole and may be 0.
    joint: set[str] = field(default_factory=set)  # The subscripts of copies that stand beside other random variables.
    heads: dict[Name, set[Name]] = field(
        default_factory=dict
    )  # For S, those like F_S that its law gives if it has one.
    unread: list[InputError] = field(default_factory=list)  # Why each mean that stands as an unknown was not read.
    integrators: set[Name] = field(default_factory=set)  # The F of each dF(x).
    notes: list[str] = field(default_factory=list)  # How a notation was taken that authors use in several ways.
    doubts: list[str] = field(default_factory=list)  # Other readings, under which a refuted claim may be true.


@dataclass(frozen=True)
class Vocabulary:
    """`known` maps a name to a symbol, a random variable, a function or an expression; `same` to another name.

    With `transforms`, L_X is the PGF of any random variable X, and not only of a declared one. A vocabulary that is
    `literal` serves to compare formulas and not to decide them, so it may read what the prover cannot state.
    """

    known: dict[Name, Any] = field(default_factory=dict)
    same: dict[Name, Name] = field(default_factory=dict)
    # Integers that nothing declares to be constant, each with the 0 or 1 that its values start from, if they do.
    unsure: dict[Name, int | None] = field(default_factory=dict)
    abbreviations: dict[Name, list[Token]] = field(default_factory=dict)  # Names that are read as these formulas.
    sequences: set[Name] = field(default_factory=set)
    named: set[Name] = field(default_factory=set)  # Letters whose terms are names, since formulas give them.
    counters: set[Name] = field(default_factory=set)  # Indices that are integers throughout a paper.
    stated: set[Name] = field(default_factory=set)  # The names in hypotheses that are read apart from the formula.
    ranges: Usage = field(default_factory=Usage)  # How the declared hypotheses use the names.
    made_of: dict[str, set[str]] = field(default_factory=dict)  # The names on which a paper makes a name depend.
    laws: dict[Name, Callable[["Vocabulary"], RandomVariable]] = field(default_factory=dict)  # Read anew at each use.
    copies: set[Name] = field(default_factory=set)  # Letters whose terms are independent copies of one variable.
    random_terms: set[Name] = field(default_factory=set)  # Letters whose terms a paper calls independent.
    arguments: dict[str, str] = field(default_factory=dict)  # For G, the z of a paper's formula for G(z).
    distributions: dict[Name, Name] = field(default_factory=dict)  # For F, the S of `S \sim F`.
    constants: set[Name] = field(default_factory=set)  # Not random, though they may be capitals in a mean.
    guessed: set[Name] = field(default_factory=set)  # Known to be random, with values that nothing declares.
    notes: dict[str, list[str]] = field(default_factory=dict)  # For a symbol's name, how its declaration was taken.
    doubts: dict[str, str] = field(default_factory=dict)  # For a symbol's name, how else it may be meant.
    approaches: list[list[Token]] = field(default_factory=list)  # Each x → a in the sentence around a formula.
    elsewhere: Usage = field(default_factory=Usage)  # Which names a paper has had as numbers, and as functions.
    usage: Usage | None = None
    unknowns: bool = False  # Whether to read on past a mean or a side that cannot be read.
    centred: bool = False  # Whether a variance is read as the mean of a square, for a derivation that writes it so.
    infima: bool = False  # Whether a minimum over l ≥ 0 is an `Infimum`, for a derivation that writes it so.
    harmonic: bool | None = None  # Whether H_n is stated to be the harmonic number; None if it cannot be.
    transforms: bool = False
    literal: bool = False

    @classmethod
    def of(cls, things: Any) -> "Vocabulary":
        """From SymPy's symbols and functions, by their names."""
        found = {thing: names.parts(thing.name) for thing in things}
        return cls({key(name): thing for thing, name in found.items() if name})

    def copy(self) -> "Vocabulary":
        """One that can be added to, and leaves this as it is."""
        shallow: dict[str, Any] = {each.name: copy(getattr(self, each.name)) for each in fields(self)}
        return replace(Vocabulary(**shallow), ranges=deepcopy(self.ranges))

    def _uses(self, way: str) -> set[Name]:
        """The names that the hypotheses or the formula use in this way, which is a field of `Usage`."""
        return getattr(self.ranges, way) | (getattr(self.usage, way) if self.usage else set())

    def is_real(self, name: Name) -> bool:
        """Whether a stated range keeps the name from being taken as an integer."""
        return name in self._uses("real")

    def has_real_range(self, name: Name) -> bool:
        """Whether a stated range allows values other than 0, 1, 2, …."""
        return self.is_real(name) or name in self._uses("not_counts") - self._uses("counts")

    def random_variable(self, name: Name) -> RandomVariable:
        """The variable for a name whose use alone says that it is random. No stated range may go against that."""
        bounded = self._uses("nonnegative")
        if self.has_real_range(name):
            return RealVariable(written(name), signed=name not in bounded)
        from_zero = self._uses("from_zero") | (self._uses("counts") | self._uses("tested_at_zero")) - bounded
        return RandomVariable(written(name), start=int(name not in from_zero))

    def make_random(self, name: Name) -> None:
        """Take a name as random, with the values that its stated range allows."""
        x = written(name)
        if name in self.unsure:
            if (start := self.unsure.pop(name)) is None:
                raise InputError(f"declare `random {in_latex(x)}` to say that it is random, and where its values start")
            self.known[name] = RandomVariable(x, start=start)
        elif name not in self.known:
            self.known[name] = self.random_variable(name)
            self.guessed.update(() if self.has_real_range(name) else [name])

    def is_inferred_random(self, name: Name) -> bool:
        return bool(self.usage and name in self.usage.in_means and name not in self.known)

    def symbol(self, name: Name) -> Any:
        if name in self.laws:  # What its parameters are may depend on the formula.
            return self.laws[name](self)
        if name in self.known:
            return self.known[name]
        if self.is_inferred_random(name):
            return self.random_variable(name)
        whole = (name in self.counters or (self.usage and name in self.usage.integers)) and not self.is_real(name)
        return sp.Symbol(written(name), integer=True) if whole else sp.Symbol(written(name))
