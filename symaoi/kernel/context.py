"""A list of hypotheses, with what follows from them by algebra and by signs."""

from collections.abc import Hashable, Iterable
from functools import cached_property, lru_cache

import sympy as sp

from symaoi.kernel import algebra, signs
from symaoi.kernel.operators import COUNTED, MEANS, RELATIONS
from symaoi.kernel.ratio import Ratio
from symaoi.kernel.refusals import Need, Refused, check, time_left
from symaoi.kernel.term import Term, body_at, conjuncts, every, is_integer, le, lt, negation, ordered, subterms

_SENSITIVE = ("floor", "factorial", "gamma", "binomial", "log", "min", *COUNTED)
_REWRITTEN = ("sym", "rv", "quantity", "call", "root", *COUNTED, *MEANS)


class Context:
    """Hypotheses in order. Make one with `Context.of`, and longer ones with `assume`.

    A random variable outside E is read as one more unknown. What `of` says of it holds almost
    surely; what `assume` says of it is `local`, a case that no rule may use inside an expectation.
    An equation whose left side is one atom rewrites that atom from then on.
    """

    def __init__(self, parent: "Context | None", hypothesis: Term | None, local: bool) -> None:
        self.parent, self.last, self.is_local = parent, hypothesis, local
        self.root: Context = parent.root if parent else self
        self.hypotheses: tuple[Term, ...] = (*parent.hypotheses, hypothesis) if parent and hypothesis else ()
        self.local: frozenset[Term] = parent.local if parent else frozenset()
        self.free: frozenset[Term] = parent.free | hypothesis.free if parent and hypothesis else frozenset()
        self.rules: dict[Term, Term] = parent.rules if parent else {}
        self.constraints: tuple[signs.Formula, ...] = parent.constraints if parent else ()
        self.definitions: dict[signs.Formula, Term] = parent.definitions if parent else {}
        self.axioms: dict[Term, list[signs.Formula]] = {}
        self._normal: dict[Term, Ratio] = {}
        self._formulas: dict[Term, signs.Formula] = {}
        self._holds: dict[Term, bool] = {}
        self._opened: dict[Term, tuple[Term, Term, Context]] = {}
        if parent and hypothesis:
            self.local |= {hypothesis} if local else set()
            self._learn(parent, hypothesis)

    def _learn(self, parent: "Context", hypothesis: Term) -> None:
        try:
            self.constraints += (parent.formula(hypothesis),)
        except Refused:
            return  # Knowing less is always sound.
        if hypothesis.op == "eq" and hypothesis.left.op in _REWRITTEN:
            atom, value = (parent.normal(side).term for side in hypothesis.sides)
            if atom.op in _REWRITTEN and atom not in subterms(value):
                self.rules = {**self.rules, atom: value}
                self.definitions = {**self.definitions, self.constraints[-1]: atom}

    @staticmethod
    def of(hypotheses: Iterable[Term] = ()) -> "Context":
        context = _child(None, None, False)
        for hypothesis in hypotheses:
            context = context._extended(hypothesis, local=False)
        return context

    def assume(self, condition: Term) -> "Context":
        return self._extended(condition, local=True)

    def learn(self, lemma: Term) -> "Context":
        """With a condition that is proved here: outside any case, it holds almost surely."""
        return self._extended(lemma, local=bool(self.local))

    def _extended(self, condition: Term, *, local: bool) -> "Context":
        context = self
        for part in conjuncts(condition):
            if part not in context.hypotheses:
                context = _child(context, part, local and bool(part.random))
        return context

    def either(self, condition: Term) -> tuple["Context", "Context"]:
        return self.assume(condition), self.assume(negation(condition))

    def includes(self, other: "Context") -> bool:
        """Whether whatever holds in `other` holds here."""
        return other is self or (other._all <= self._all and self.local.isdisjoint(other._all - other.local))

    @cached_property
    def _all(self) -> frozenset[Term]:
        return frozenset(self.hypotheses)

    @cached_property
    def sure(self) -> "Context":
        """The hypotheses that may be used inside an expectation."""
        return Context.of(each for each in self.hypotheses if each not in self.local) if self.local else self

    @cached_property
    def plain(self) -> "Context":
        """The sure hypotheses that mention no expectation or sum."""
        return Context.of(
            each for each in self.sure.hypotheses if each.ops.isdisjoint((*MEANS, *COUNTED, "min", "copies"))
        )

    @cached_property
    def without_sums(self) -> "Context":
        if self.parent is None or self.last is None:
            return self
        earlier = self.parent.without_sums
        return earlier if self.last.ops & {*COUNTED, "min"} else earlier._extended(self.last, local=self.is_local)

    def fresh(self, name: str, integer: bool, *avoid: Term) -> Term:
        """A symbol that neither the hypotheses nor the terms in `avoid` mention."""
        taken = {each.symbol.name for each in self.free.union(*(t.free for t in avoid)) if each.op == "sym"}
        while name in taken:
            name += "'"
        return Term("sym", (), sp.Symbol(name, integer=True) if integer else sp.Symbol(name))

    def open(self, binder: Term) -> tuple[Term, Term, "Context"]:
        """A fresh symbol, the binder's body at it, and the context of its range, if it has a start and an end."""
        if binder not in self._opened:
            self._opened[binder] = self._open(binder)
        return self._opened[binder]

    def _open(self, binder: Term) -> tuple[Term, Term, "Context"]:
        _, name, integer = binder.variable.bound
        variable, inner = self.fresh(name, integer, binder), self
        if binder.op in (*COUNTED, "integral", "root"):
            start, end = binder.ends
            ends = [start] if end.op == "oo" else [start, end]
            for each in ends:
                self.normal(each)
                check(
                    binder.op not in COUNTED or self.is_integer(each),
                    "the bound {} is not known to be an integer",
                    each,
                )
            within = le if binder.op in COUNTED else lt
            inner = self.assume(every([within(start, variable), *(within(variable, each) for each in ends[1:])]))
        return variable, body_at(binder, variable), inner

    def normal(self, node: Term) -> Ratio:
        """The term as a rational function of atoms. Refuses unless the hypotheses show that it has a value."""
        if (found := self._normal.get(node)) is None:
            time_left()
            found = self._normal[node] = self._inherited(node) or algebra.normal(self, node)
        return found

    def _inherited(self, node: Term) -> Ratio | None:
        """The normal form under fewer hypotheses, for a term whose form only rewrites can change."""
        if not node.args or not node.ops.isdisjoint(_SENSITIVE):
            return None
        c = self.parent
        while c and c.rules is self.rules:
            if node in c._normal:
                found = c._normal[node]
                return None if any(atom.op == "pow" for atom in found.atoms) else found
            c = c.parent
        return None

    def atom(self, node: Term) -> Ratio:
        return self.normal(self.rules[node]) if node in self.rules else Ratio.of(node)

    def is_integer(self, node: Term) -> bool:
        """Whether the term is an integer wherever it has a value, as S (S + 1)/2 is."""
        return algebra.is_whole(self, node)

    def defines(self, node: Term) -> bool:
        """Whether the hypotheses are seen to give a term, or all of a condition, a value."""
        try:
            self.formula(node) if node.op in RELATIONS or node.op in ("and", "or") else self.normal(node)
        except Refused:
            return False
        return True

    def formula(self, condition: Term) -> signs.Formula:
        """The condition as signs of polynomials; refuses unless all of it is defined."""
        if condition not in self._formulas:
            self._formulas[condition] = self._formula(condition)
        return self._formulas[condition]

    def _formula(self, condition: Term) -> signs.Formula:
        if condition.op in ("and", "or"):
            return signs.joined(condition.op, [self.formula(part) for part in condition.conditions])
        check(condition.op in RELATIONS, "no rule decides {}", condition)
        return signs.compared(*map(self.normal, condition.sides), condition.op)

    def holds(self, condition: Term) -> bool:
        """Whether the condition is shown to be defined and true wherever the hypotheses hold."""
        if condition not in self._holds:
            known = condition in self.hypotheses or (self.parent and self.parent._holds.get(condition))
            self._holds[condition] = bool(known) or self._decide(condition)
        return self._holds[condition]

    def _decide(self, condition: Term) -> bool:
        if condition.op == "and":
            return all(map(self.holds, condition.conditions))
        if condition.op == "all":
            x, on, _ = self.open(condition)
            wider = (h for h in self.hypotheses if h.op == "all" and (is_integer(x) or not is_integer(h.variable)))
            stated = (body_at(each, x) for each in wider)
            return on in stated or self.assume(on.test).holds(on.body)
        if condition.op == "independent":
            return self.independent(*(group.random for group in condition.groups))
        return signs.impossible(self, self.formula(negation(condition)))

    def which(self, condition: Term) -> bool:
        """True or False as the hypotheses settle it, reading and/or from the left; else `Need`."""
        if condition.op in ("and", "or"):
            if condition in self.hypotheses:
                return True
            stop, needs = condition.op == "or", []
            for part in condition.conditions:
                try:
                    if self.which(part) == stop:
                        return stop
                except Need as need:
                    needs.append(need)
            if needs:
                raise needs[0]
            return not stop
        if condition.op == "all":
            check(self.holds(condition), "it needs {}", condition)
            return True
        for truth in (False, True) if condition.op == "eq" else (True, False):  # The likelier first.
            if self.holds(condition if truth else negation(condition)):
                return truth
        raise Need(condition)

    def require(self, condition: Term) -> None:
        check(self.which(condition), "it needs {}, which is false", condition)

    @cached_property
    def is_contradictory(self) -> bool:
        seen: set[signs.Formula] = set()
        for each in reversed(self.constraints):
            if each not in seen:
                if signs.impossible(self, each):
                    return True
                seen.update(signs.relevant(self, [each]))
        return False

    def independent(self, *groups: frozenset[Term]) -> bool:
        """Whether the declarations make these sets of random variables mutually independent."""
        names = [set(map(_family, group)) for group in groups]
        declared = [
            [set(map(_family, group.random)) for group in each.groups]
            for each in self.hypotheses
            if each.op == "independent"
        ]

        def apart(a: set[Hashable], b: set[Hashable], blocks: list[set[Hashable]]) -> bool:
            return a | b <= set().union(*blocks) and not any(a & block and b & block for block in blocks)

        def pair(a: set[Hashable], b: set[Hashable]) -> bool:
            return not a or not b or any(apart(a, b, blocks) for blocks in declared)

        return all(pair(first, set().union(*names[i + 1 :])) for i, first in enumerate(names))


@lru_cache(maxsize=2000)
def _family(variable: Term) -> Hashable:
    """A random variable, whatever the numbers among its parameters: independence is declared for all of those."""
    models = [each for each in variable.parameters if each.op == "quantity" and each.unknown.name is None]
    return variable.law, *(
        (model.unknown.system, *(tuple(map(_family, ordered(each.random))) for each in model.parameters))
        for model in models
    )


@lru_cache(maxsize=10_000)
def _child(parent: Context | None, hypothesis: Term | None, local: bool) -> Context:
    return Context(parent, hypothesis, local)
