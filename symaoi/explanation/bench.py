"""Where explanations are tried out: every question goes to the search and the kernel, under one step's hypotheses."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

import sympy as sp
from sympy.logic.boolalg import Boolean

from symaoi.explanation import shapes
from symaoi.explanation.chains import Chain, Reason, Reference
from symaoi.kernel.context import Context
from symaoi.kernel.models import model_of
from symaoi.kernel.operators import RELATIONS
from symaoi.kernel.proof import Proof
from symaoi.kernel.ratio import Ratio
from symaoi.kernel.refusals import Refused
from symaoi.kernel.scope import Scope
from symaoi.kernel.term import TRUE, Term, eq, le
from symaoi.notation.outward import outward
from symaoi.search import closed_forms, facts, zeros
from symaoi.search.goals import Inconsistent, Open, Search
from symaoi.search.naming import Naming
from symaoi.search.written import form
from symaoi.terms import Claim, InputError, Root

_NO = (Refused, Open, Inconsistent, InputError)
_ALGEBRA = frozenset(["num", "sym", "add", "mul", *RELATIONS])


class Known(NamedTuple):
    """A cited step or a hypothesis, with the words that point to it."""

    claim: Claim
    general: tuple[sp.Symbol, ...]
    by: Reason

    @property
    def is_hypothesis(self) -> bool:
        return self.by[0] == "since "


class Move(NamedTuple):
    """What an expression becomes, and why. `back` is the reason where the line is read the other way."""

    new: sp.Expr
    reason: Reason
    back: Reason = ()
    relation: str = "=="


class Split(Exception):
    """The argument has to take the cases of a condition apart."""

    def __init__(self, condition: Boolean) -> None:
        self.condition = condition


@dataclass(frozen=True)
class Bench:
    """`given` holds what one chain assumes besides: a case, or the range of an index."""

    scope: Scope
    hypotheses: tuple[Term, ...]
    facts: tuple[Term, ...]
    naming: Naming
    known: tuple[Known, ...]
    given: tuple[Boolean, ...] = ()
    _proofs: dict[tuple, Proof | None] = field(default_factory=dict)
    _forms: dict[sp.Expr, Ratio] = field(default_factory=dict)

    def under(self, *conditions: Any) -> "Bench":
        """The same bench, with more conditions given."""
        new = [each for each in conditions if each is not sp.true and each not in self.given]
        return replace(self, given=(*self.given, *new)) if new else self

    def without(self, *spent: Known) -> "Bench":
        """The same bench, on which no move uses these again."""
        return replace(self, known=tuple(each for each in self.known if not any(each is x for x in spent)))

    def forgetting(self, unwanted: Callable[[Term], bool]) -> "Bench":
        """A bench on which the kernel has fewer hypotheses and cited steps."""
        hypotheses, cited = (tuple(x for x in each if not unwanted(x)) for each in (self.hypotheses, self.facts))
        return replace(self, hypotheses=hypotheses, facts=cited, _proofs={})

    def context(self, *, cited: bool = False) -> Context:
        return self._search(TRUE, cited).context

    def _search(self, goal: Term, cited: bool) -> Search:
        """A case of the outcome is no hypothesis on the laws, so it comes after those."""
        extra = [self.scope.condition(each) for each in self.given]
        search = Search([*self.hypotheses, *(each for each in extra if not each.random), *(self.facts * cited)], goal)
        for each in (each for each in extra if each.random):
            search.context = search.known = search.context.assume(each)
        return search

    def proof(self, statement: Claim | Boolean, effort: int = 0, *, cited: bool = True) -> Proof | None:
        """The kernel's proof, from the hypotheses alone if those are enough."""
        with suppress(*_NO):
            goal = self.scope.claim(statement) if isinstance(statement, Claim) else self.scope.condition(statement)
            found = self._proof(goal, effort, False)
            return found or (self._proof(goal, effort, True) if cited and self._bears_on(goal) else None)
        return None

    def _bears_on(self, goal: Term) -> bool:
        """Whether the cited steps may help: not with plain algebra in symbols that no condition links to theirs."""
        conditions = [*self.hypotheses, *map(self.scope.condition, self.given)]
        linked, near = goal.free, [goal]
        while near:
            if any(not each.ops <= _ALGEBRA for each in near):
                return True
            linked = linked.union(*(each.free for each in near))
            near = [each for each in conditions if each.free & linked]
            conditions = [each for each in conditions if each not in near]
        return any(fact.free & linked for fact in self.facts)

    def proves(self, claim: Claim, reason: Reason, effort: int) -> bool:
        """Whether the kernel proves a line. The cited steps are brought in first if its reason rests on one."""
        refers = _rests_on_a_step(reason)
        with suppress(*_NO):
            goal, ways = self.scope.claim(claim), [(n, cited) for n in (0, effort) for cited in (refers, not refers)]
            if any(self._proofs.get((goal, self.given, *way)) for way in ways):
                return True
            if any(self._proof(goal, *way) for way in ways[:2]):
                return True
            wrong_way = goal.op != "eq" and self._proof(le(goal.right, goal.left), 0, False)
            return not wrong_way and any(self._proof(goal, *way) for way in ways[2:])
        return False

    def _proof(self, goal: Term, effort: int, cited: bool) -> Proof | None:
        key = (goal, self.given, effort, cited and bool(self.facts))
        if key not in self._proofs:
            self._proofs[key] = None
            with suppress(*_NO):
                search = self._search(goal, cited)
                found = search.prove(effort)
                self._proofs[key] = None if search.excluded else found
        return self._proofs[key]

    def holds(self, condition: Any) -> bool:
        """Whether the kernel proves a condition by algebra and signs."""
        if condition in (sp.true, sp.false):
            return bool(condition)
        if isinstance(condition, sp.And | sp.Or):
            return (all if isinstance(condition, sp.And) else any)(map(self.holds, condition.args))
        return bool(self.proof(condition))

    def settles(self, condition: Boolean) -> bool | None:
        """True or False if the hypotheses decide the condition, and else None."""
        return True if self.holds(condition) else False if self.holds(~condition) else None

    def value(self, e: sp.Expr, *, cited: bool = False) -> tuple[sp.Expr, Proof] | None:
        """A closed form with its proof. Raises `Split` where there is one for each of some cases."""
        with suppress(*_NO, TypeError):  # SymPy raises that for some cases that it cannot build.
            node = self.scope.value(e)
            search = self._search(eq(node, node), cited)
            found = outward(next(closed_forms.evaluated(search, self.naming)))
            names = [name for name, value in self.definitions(e) if isinstance(value, Root)]
            found = found.xreplace(
                {root: name for root in found.atoms(Root) for name in names if self.same(name, root)}
            )
            for denominator in search.excluded:
                raise Split(sp.Ne(self.shown(denominator), 0, evaluate=False))
            if isinstance(found, sp.Piecewise) and self.proof(Claim(e, "==", shapes.generic(found)), cited=cited):
                found = shapes.generic(found)
            if isinstance(found, sp.Piecewise):
                if found.args[0].cond.free_symbols <= e.free_symbols - set(shapes.varied(e)):
                    raise Split(found.args[0].cond)
                return None
            proof = self.proof(Claim(e, "==", found), cited=cited)
            return (found, proof) if proof else None
        return None

    def shown(self, node: Term) -> sp.Expr:
        """A term of the kernel, with the author's names brought back."""
        return outward(self.naming.folded(node))

    def form(self, e: sp.Expr) -> Ratio:
        """The expression as a rational function of its leaves, with every definition written out."""
        if e not in self._forms:
            self._forms[e] = form(self.scope.value(e), {})
        return self._forms[e]

    def ratio(self, a: sp.Expr, b: sp.Expr) -> sp.Expr | None:
        """a/b, if rational algebra and definitions make that a number."""
        with suppress(*_NO):
            top, bottom = self.form(a), self.form(b)
            if bottom and set(top.atoms) == set(bottom.atoms) and (found := (top / bottom).constant):
                return sp.Rational(found.numerator, found.denominator)
        return None

    def same(self, a: sp.Expr, b: sp.Expr) -> bool:
        """Whether the two differ by rational algebra and definitions alone."""
        with suppress(*_NO):
            return self.form(a) == self.form(b)
        return False

    @property
    def symbols(self) -> list[sp.Symbol]:
        """Those that the hypotheses, the cited steps and the conditions given speak of."""
        terms = (*self.hypotheses, *(each.provided if each.op == "forall" else each for each in self.facts))
        found = {x.symbol for each in terms for x in each.free if x.op == "sym"}
        return list(sp.ordered(found.union(*(each.free_symbols for each in self.given))))

    def ends(self, x: sp.Symbol) -> tuple[sp.Expr, sp.Expr]:
        """The range that the hypotheses give a symbol."""
        low, high = zeros.bounds(self.context(), self.scope.value(x))
        least = sp.Integer(bool(x.is_integer and x.is_positive)) if x.is_nonnegative else -sp.oo
        return outward(low) if low else least, outward(high) if high else sp.oo

    def zeros(self, e: sp.Expr, x: sp.Symbol) -> list[sp.Expr]:
        """Formulas for some of the values of x at which the expression is 0."""
        with suppress(*_NO):
            node, context = self.scope.value(e), self.context()
            return [outward(each) for each in zeros.solved(context, context.normal(node), self.scope.value(x))]
        return []

    def is_unknown(self, e: sp.Expr) -> bool:
        """Whether a quantity of the model stands in it."""
        return "quantity" in self.scope.value(e).ops

    @cached_property
    def _apart(self) -> Context:
        return facts.context([each for each in self.hypotheses if each.op == "independent"])

    def independent(self, *groups: Sequence[sp.Symbol] | set[sp.Symbol]) -> bool:
        """Whether the hypotheses make these groups of random variables independent, or what equations make them of."""
        equations = {k.claim.lhs: k.claim.rhs for k in self.known if k.claim.relation == "=="}
        return any(
            self._apart.independent(
                *(frozenset().union(*(self.scope.value(made.get(x, x)).random for x in group)) for group in groups)
            )
            for made in ({}, equations)
        )

    def definitions(self, e: sp.Expr) -> Iterator[tuple[Any, sp.Expr]]:
        """The defined names in an expression, each with its value; for a function, its head with a `Lambda`."""
        present = _names(e)
        for name, (value, arguments, _) in self.scope.names.definitions.items():
            key = name.function.head if name.op == "call" else outward(name)
            if key in present:
                yield key, sp.Lambda(arguments, value) if arguments else value
        for name, meaning in self.scope.names.meanings.items():
            if name.op != "call" and not model_of(meaning.body) and outward(name) in present:
                yield outward(name), outward(meaning.body)


def _rests_on_a_step(reason: Reason) -> bool:
    """Whether it refers to a cited step, itself or through lemmas."""
    return any(
        not isinstance(part.source, Chain) or any(_rests_on_a_step(line.reason) for line in part.source.lines)
        for part in reason
        if isinstance(part, Reference)
    )


@lru_cache(maxsize=5000)
def _names(e: sp.Expr) -> frozenset[Any]:
    if e.is_Add or e.is_Mul or e.is_Pow:
        return frozenset().union(*map(_names, e.args))
    return frozenset(e.free_symbols | {call.func for call in e.atoms(sp.core.function.AppliedUndef)})


def written_out(e: sp.Expr, name: Any, value: sp.Expr) -> sp.Expr:
    """The expression with a defined name replaced by its value."""
    return e.replace(name, value) if isinstance(value, sp.Lambda) else e.xreplace({name: value})


def by_definition(name: Any, value: sp.Expr) -> Reason:
    """The reason for writing out a name: the definition itself, if that is short."""
    if isinstance(value, sp.Lambda) or shapes.size(value) >= 8:
        return ("by the definition of ", name)
    return ("since ", Claim(name, "==", value))
