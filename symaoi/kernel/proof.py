"""The sealed proof type, and the rules of logic.

A proof says that its statement holds wherever its hypotheses do. A statement is a condition, and then all
of it is defined; or a reduction a → b, which says that wherever b has a value, a has the same one.
"""

from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import Any, NoReturn

from symaoi.kernel import signs
from symaoi.kernel.context import Context
from symaoi.kernel.operators import MEANS, RELATIONS
from symaoi.kernel.refusals import check
from symaoi.kernel.term import (
    Term,
    body_at,
    choice,
    conjuncts,
    eq,
    is_integer,
    le,
    make,
    ne,
    negation,
    substitute,
    subterms,
)


class Proof:
    """A frozen record of a statement and its reasons. Only the rules of this package make one."""

    __slots__ = ("context", "statement", "rule", "premises", "certificate")
    context: Context
    statement: Term
    rule: str
    premises: tuple["Proof", ...]
    certificate: tuple[Term, ...]

    def __new__(cls, *args: Any, **kwargs: Any) -> "Proof":
        raise TypeError("only the kernel's rules make a Proof")

    def __init_subclass__(cls) -> NoReturn:
        raise TypeError("Proof is sealed")

    def __setattr__(self, name: str, value: Any) -> NoReturn:
        raise TypeError("a Proof cannot be changed")

    @property
    def source(self) -> Term:
        """What a reduction starts from, what diverges, or the left side of a relation."""
        return self.statement.left if self.statement.op in RELATIONS else self.statement.source

    @property
    def target(self) -> Term:
        """What a reduction ends at, or the right side of a relation."""
        return self.statement.right if self.statement.op in RELATIONS else self.statement.target


def _issue(c: Context, statement: Term, rule: str, premises: Sequence[Proof] = (), *certificate: Term) -> Proof:
    proof = object.__new__(Proof)
    put = object.__setattr__
    put(proof, "context", c)
    put(proof, "statement", statement)
    put(proof, "rule", rule)
    put(proof, "premises", tuple(premises))
    put(proof, "certificate", certificate)
    return proof


def _reduces(c: Context, a: Term, b: Term, rule: str, premises: Sequence[Proof] = (), *certificate: Term) -> Proof:
    return _issue(c, Term("to", (a, b)), rule, premises, *certificate)


def _stated(c: Context, proof: Proof) -> Term:
    check(type(proof) is Proof and c.includes(proof.context), "a premise needs hypotheses that are not at hand")
    return proof.statement


def _target(c: Context, proof: Proof, source: Term) -> Term:
    """What `source` reduces to by `proof`. An equation serves as a reduction."""
    check(_stated(c, proof).op in ("to", "eq") and proof.source is source, "a premise is not about {}", source)
    return proof.target


@lru_cache(maxsize=5000)
def same(c: Context, a: Term) -> Proof:
    """a → a."""
    return _reduces(c, a, a, "same")


def decide(c: Context, condition: Term, effort: int = signs.THOROUGH) -> Proof:
    """A condition that follows by algebra and signs."""
    shown = c.holds(condition) or signs.impossible(c, c.formula(negation(condition)), effort)
    check(shown, "algebra and signs do not give {}", condition)
    return _issue(c, condition, "decide")


def algebra(c: Context, a: Term, b: Term) -> Proof:
    """a → b, where the two are equal by algebra and signs."""
    check(c.holds(eq(a, b)), "algebra does not turn {} into {}", a, b)
    return _reduces(c, a, b, "algebra")


def absurd(c: Context, statement: Term) -> Proof:
    """Anything, in a case that cannot occur."""
    check(c.is_contradictory, "the case may occur")
    return _issue(c, statement, "absurd")


def hypothesis(c: Context, fact: Term, values: Mapping[Term, Term] | None = None) -> Proof:
    """A hypothesis; for a general one, its instance at `values`, which must meet its conditions.

    A condition on random variables must hold almost surely, with each general symbol at one fixed number. So it is
    met neither in a case of the outcome, nor by a value that changes with the outcome. Only in a fact that
    `is_pathwise` does a condition on the general symbols speak of the outcome at hand.
    """
    check(fact in c.hypotheses, "{} is not a hypothesis", fact)
    if fact.op != "forall":
        return _issue(c, fact, "hypothesis")
    values = values or {}
    check(set(values) == set(fact.general), "each general symbol needs a value")
    for variable, value in values.items():
        check(variable.op == "sym" or value is variable, "{} is not a symbol", variable)
        c.normal(value)
        check(not is_integer(variable) or c.is_integer(value), "{} is not an integer", value)
    for condition in conjuncts(fact.provided):
        instance = substitute(condition, values)
        per_outcome = is_pathwise(fact) and not condition.free.isdisjoint(fact.general)
        if condition.op == "independent" or (condition.random and not per_outcome):
            fixed = not any(new.random for old, new in values.items() if old in condition.free and new is not old)
            check(fixed and c.sure.holds(instance), "it needs {}", instance if fixed else condition)
        else:
            c.require(instance)
    return _issue(c, substitute(fact.statement, values), "hypothesis")


def is_pathwise(fact: Term) -> bool:
    """Whether a general fact speaks of each outcome by itself, as "A(t) = t - Z for Z ≤ t ≤ Z + X" does.

    Its statement is random and holds no mean. And either it describes a path, a function of the general symbols;
    or nothing in it restricts a law, so that it covers the laws with just one outcome.
    """
    statement = fact.statement
    if not statement.random or not statement.ops.isdisjoint((*MEANS, "copies")):
        return False
    if any(each.op == "call" and not each.free.isdisjoint(fact.general) for each in subterms(statement)):
        return True
    arbitrary = all(x.law.family == "any" for x in fact.random)
    return arbitrary and fact.ops.isdisjoint((*MEANS, "quantity", "call"))


def then(c: Context, first: Proof, second: Proof) -> Proof:
    """a → b and b → d give a → d."""
    return _reduces(c, first.source, _target(c, second, _target(c, first, first.source)), "then", [first, second])


def inside(c: Context, node: Term, parts: Mapping[int, Proof]) -> Proof:
    """Reduce the parts at these places. What a binder binds or a mean averages has rules of its own."""
    check(node.op not in ("to", "diverges", "balance"), "cannot reduce inside {}", node)
    check(parts.keys() <= node.open_parts.keys(), "cannot reduce that part of {}", node)
    args = [_target(c, parts[i], arg) if i in parts else arg for i, arg in enumerate(node.args)]
    return _reduces(c, node, node.with_args(args), "inside", list(parts.values()))


def branch(c: Context, node: Term) -> Proof:
    """if(condition, a, b) → a or b, where the hypotheses settle the condition."""
    check(node.op == "if", "{} is not a choice", node)
    return _reduces(c, node, node.yes if c.which(node.test) else node.no, "branch")


def let(c: Context, node: Term) -> Proof:
    """A body at a point → the body with the point put in."""
    check(node.op == "let", "{} is not a substitution", node)
    c.normal(node.point)
    check(not node.variable.bound.integer or c.is_integer(node.point), "{} is not an integer", node.point)
    return _reduces(c, node, body_at(node, node.point), "let")


def floor(c: Context, node: Term, whole: Term) -> Proof:
    """⌊x⌋ → n + ⌊x - n⌋ for an integer n."""
    check(node.op == "floor" and c.is_integer(whole), "{} is not an integer", whole)
    c.normal(whole)
    return _reduces(c, node, whole + make("floor", node.argument - whole), "floor")


def conclude(c: Context, reduction: Proof, proof: Proof) -> Proof:
    """A condition that reduces to a proved one."""
    check(_target(c, reduction, reduction.source) is _stated(c, proof), "the proof is of something else")
    return _issue(c, reduction.source, "conclude", [reduction, proof])


def restate(c: Context, proof: Proof, reduction: Proof) -> Proof:
    """What a proved condition reduces to, where that is defined."""
    target = _target(c, reduction, _stated(c, proof))
    c.formula(target)
    return _issue(c, target, "restate", [proof, reduction])


@lru_cache(maxsize=10_000)
def denominators(node: Term) -> tuple[Term, ...]:
    """What a relation or a value divides by, outside any choice or binder; inner ones first."""
    if node.op not in RELATIONS and node.op not in ("add", "mul", "pow"):
        return ()
    own = node.op == "pow" and node.exponent.op == "num" and node.exponent.number < 0
    return (*(each for arg in node.args for each in denominators(arg)), *([node.base] if own else []))


def nonzero(c: Context, proof: Proof, denominator: Term) -> Proof:
    """What a proved relation divides by is not 0."""
    check(denominator in denominators(_stated(c, proof)), "{} is not a denominator", denominator)
    return _issue(c, ne(denominator, 0), "nonzero", [proof])


def rename(c: Context, a: Term, b: Term) -> Proof:
    """A sum → the same sum with another name for its index."""
    k = c.fresh("k", True, a, b)
    check(a.op == b.op == "sum" and body_at(a, k) is body_at(b, k), "{} is not {}", a, b)
    check(all(x is y or c.holds(eq(x, y)) for x, y in zip(a.ends, b.ends)), "the ranges differ")
    return _reduces(c, a, b, "rename")


def cases(c: Context, condition: Term, yes: Proof, no: Proof) -> Proof:
    """A statement proved on both sides of a condition; two reductions of one term give a choice."""
    c.formula(condition)
    a, b = (_stated(inner, proof) for inner, proof in zip(c.either(condition), (yes, no)))
    if a is not b:
        check(a.op == b.op == "to" and a.source is b.source, "the cases prove different things")
        a = make("to", a.source, choice(condition, a.target, b.target))
    return _issue(c, a, "cases", [yes, no], condition)


def cut(c: Context, lemma: Proof, proof: Proof) -> Proof:
    """A statement proved with the help of a proved condition."""
    return _issue(c, _stated(c.learn(_stated(c, lemma)), proof), "cut", [lemma, proof])


def tangent(c: Context, x: Term) -> Proof:
    """1 + x ≤ exp(x)."""
    c.normal(x)
    return _issue(c, le(x + 1, make("exp", x)), "tangent")
