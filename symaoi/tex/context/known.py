"""The kinds of thing that a paper has stated, each with where it did."""

import re
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain
from typing import Any, Literal, NamedTuple

import sympy as sp
from sympy.core.function import AppliedUndef
from sympy.core.relational import Relational

from symaoi.notation import plain
from symaoi.prover import wording
from symaoi.terms import Claim, Described, RandomVariable
from symaoi.tex.context import shapes
from symaoi.tex.prose import remarks
from symaoi.tex.prose.models import Model
from symaoi.tex.source.tokens import Token

Lasting = Literal["sentence", "block", "theorem", "section", "paper"]
VARIABLES = shapes.COUNTING | set("stuxyz")  # Letters that stand for any value by custom.


class Place(NamedTuple):
    """How many of each have begun. A later place compares as greater."""

    section: int = 0
    block: int = 0
    paragraph: int = 0
    sentence: int = 0
    display: int = 0
    statement: int = 0
    theorem: int = 0


@dataclass(eq=False, kw_only=True)
class Known:
    """`link` is the id of the link that states it, unless the prose or a declaration does.

    A `guess` is how the text is likely to be meant. What is `declared` gives way to nothing.
    """

    at: Token
    place: Place
    lasts: Lasting = "paper"
    link: str = ""
    guess: bool = False
    declared: bool = False
    model: Model = field(default_factory=dict)  # The one that the text was about.

    def is_in_force(self, now: Place) -> bool:
        return self.lasts == "paper" or getattr(self.place, self.lasts) == getattr(now, self.lasts)


@dataclass(eq=False)
class Range(Known):
    """With `every`, the text claims something of all the values in it, so it may not be narrowed."""

    condition: Any
    every: bool = False

    def __str__(self) -> str:
        if self.condition.args[1:] == (sp.S.NegativeInfinity,):
            return f"{plain(self.condition.lhs, unicode=False)} is real"
        return plain(self.condition, unicode=False)

    @cached_property
    def names(self) -> set[str]:
        return shapes.names(self.condition)

    @cached_property
    def term(self) -> sp.Basic | None:
        """The one value of a function or a sequence that it compares with numbers, as in Q(t) ≥ 0."""
        sides = {side for each in self.condition.atoms(Relational) for side in each.args if not side.is_number}
        term = sides.pop() if len(sides) == 1 else sp.S.Zero
        return term if isinstance(term, AppliedUndef) or (term.is_Symbol and "_" in term.name) else None

    @cached_property
    def bound(self) -> tuple[str, sp.Expr] | None:
        """For a number that bounds one name: whether it is a `lower` or an `upper` bound, and the number."""
        if isinstance(self.condition, sp.Lt | sp.Le | sp.Gt | sp.Ge):
            low, high = self.condition.lts, self.condition.gts
            for side, name, number in (("lower", high, low), ("upper", low, high)):
                if (name.is_Symbol or isinstance(name, AppliedUndef)) and number.is_number:
                    return side, number.doit()
        return None


@dataclass(eq=False)
class Values(Known):
    """That a name is whole, or that it ranges over the reals."""

    name: str
    whole: bool

    def __str__(self) -> str:
        return f"{self.name} is {'an integer' if self.whole else 'real'}"


@dataclass(eq=False)
class Remark(Known):
    """Something said of a name, or with no name of any formula, that is no hypothesis."""

    name: str
    kind: remarks.Kind

    def __str__(self) -> str:
        return remarks.WORDS[self.kind].format(self.name or "something")


@dataclass(eq=False)
class Law(Known):
    variable: RandomVariable

    def __str__(self) -> str:
        if not isinstance(self.variable, Described):
            return f"{self.variable} is a random variable"
        said = wording.said([self.variable, " is ", *wording.described(self.variable)])
        return said + " on 1, 2, ..." * (self.variable.family == "geometric")


@dataclass(eq=False)
class Independence(Known):
    groups: list[list[str]]

    def __str__(self) -> str:
        return (
            " and ".join(each[0] if len(each) == 1 else f"({', '.join(each)})" for each in self.groups)
            + " are independent"
        )

    def among(self, names: set[str]) -> list[list[str]]:
        """The groups, with only these members. The bare X stands for the general term X_i, as it does in a sum."""
        spellings = (
            [x for name in group for x in dict.fromkeys((name, name.removesuffix("_i")))] for group in self.groups
        )
        found = [kept for group in spellings if (kept := [name for name in group if name in names])]
        return found if len(set(chain(*found))) == sum(map(len, found)) else []


@dataclass(eq=False)
class IndependentTerms(Independence):
    """Its one name is the general term X_i of a sequence. Terms that are `alike` have one law."""

    alike: bool = False

    def __str__(self) -> str:
        return f"the {self.general} are independent"

    @property
    def general(self) -> str:
        return self.groups[0][0]

    def among(self, names: set[str]) -> list[list[str]]:
        """Terms that surely differ: X_1 and X_2, or X_i and X_{i+1}, but not X_1 and X_i."""
        terms = sorted(name for name in names if shapes.general_term(name) == self.general and "_" in name)
        letters = {re.sub(r"[-+{}0-9]", "", name.partition("_")[2]) for name in terms}
        return [[name] for name in terms] * (len(letters) == 1)


@dataclass(eq=False)
class Equation(Known):
    """It holds under its `conditions`, and while the values `under` are in force.

    One that is `hedged` may hold in a special case only, and a `failed` one was refuted. `display` names where it is.
    """

    lhs: sp.Expr
    rhs: sp.Expr
    conditions: tuple[Any, ...] = ()
    under: tuple["Equation", ...] = ()
    display: str = ""
    hedged: bool = False
    failed: bool = False
    proved: bool = False
    concluded: bool = False  # Whether it is what a theorem claims.
    fixed: set[str] = field(default_factory=set)  # Names that it is not stated for all values of.

    def __str__(self) -> str:
        return plain(Claim(self.lhs, "==", self.rhs), unicode=False)

    @cached_property
    def gives(self) -> str:
        """The quantity that it gives a value, or the family if it gives all of those. Empty for another relation."""
        if not shapes.is_quantity(self.lhs):
            return ""
        own, whole = shapes.label(self.lhs), shapes.family(self.lhs) if self._covers else ""
        if own in map(shapes.label, shapes.quantities(self.rhs)):
            return ""
        return whole or own

    @cached_property
    def _covers(self) -> bool:
        """Whether it gives a function or a sequence everywhere, and not by a recursion."""
        head = shapes.as_term(self.lhs)
        points = head.indices if isinstance(head, sp.Indexed) else head.args if isinstance(head, AppliedUndef) else ()
        if not points or not all(type(x) is sp.Symbol for x in points) or len(set(points)) < len(points):
            return False
        free = {x.name for x in points}
        others = (each for each in shapes.quantities(self.rhs) if shapes.family(each) == shapes.family(head))
        if free & self.fixed or any(free & shapes.names(shapes.as_term(each)) for each in others):
            return False
        return isinstance(head, AppliedUndef) or free <= shapes.COUNTING & self._spread

    @cached_property
    def _spread(self) -> set[str]:
        """The names in its right side and conditions, with the indices that are printed as parts of names."""
        terms = map(shapes.as_term, shapes.quantities(self.rhs))
        return shapes.names(self.rhs, *self.conditions, *terms)

    @cached_property
    def general(self) -> set[str]:
        """The names for all of whose values it holds."""
        if self.gives and self.gives == shapes.family(self.lhs):
            return shapes.names(shapes.as_term(self.lhs))
        if isinstance(self.lhs, shapes.MEANS):
            laws = shapes.names(*(each for x in self.lhs.atoms(RandomVariable) for each in x.parameters))
            return shapes.names(self.lhs) & VARIABLES - laws - self.fixed - shapes.random_names(self.lhs)
        if self.gives:
            return set()
        calls = (each for side in (self.lhs, self.rhs) for each in side.atoms(sp.Indexed, AppliedUndef))
        return shapes.names(*calls) & self.names & shapes.COUNTING - self.fixed

    @cached_property
    def names(self) -> set[str]:
        return shapes.names(self.lhs, self.rhs)

    @cached_property
    def quantities(self) -> set[sp.Basic]:
        """Those that it is about, other than the variables."""
        found = shapes.quantities(self.lhs) | shapes.quantities(self.rhs)
        return {each for each in found if shapes.label(each) not in self.general}

    @property
    def is_definition(self) -> bool:
        """Whether it makes a plain name short for a formula."""
        return isinstance(self.lhs, sp.Symbol) and self.gives == self.lhs.name

    @property
    def is_recurrence(self) -> bool:
        """As `u_{j+1} = r u_j` is, with a printed range of j."""
        family, ranged = shapes.family(self.lhs), shapes.names(self.lhs) & shapes.names(*self.conditions)
        return bool(self.gives and family and ranged & shapes.COUNTING) and family in map(
            shapes.family, shapes.quantities(self.rhs)
        )

    @property
    def is_value(self) -> bool:
        """As `c = 2` and `\\lambda = \\mu` are, which papers set for a while."""
        return self.is_definition and bool(self.rhs.is_number or self.rhs.is_Symbol)

    def is_in_force(self, now: Place) -> bool:
        return super().is_in_force(now) and not self.failed
